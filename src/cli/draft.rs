//! A file that is written under no name, so that a run which is stopped leaves nothing behind.

use std::fs::File;
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

pub(super) struct Draft {
    pub file: File,
    target: PathBuf,
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

impl Draft {
    pub fn of(target: PathBuf) -> io::Result<Draft> {
        Ok(Draft { file: tempfile::tempfile_in(folder_of(&target))?, target })
    }

    /// Takes the target's place in one step, and keeps its permissions.
    pub fn publish(self) -> io::Result<()> {
        let named = tempfile::Builder::new()
            .prefix(".derivant")
            .make_in(folder_of(&self.target), |name| self.link(name).or_else(|_| self.copy(name)))?;
        if let Ok(existing) = self.target.metadata() {
            std::fs::set_permissions(named.path(), existing.permissions())?;
        }
        named.persist(&self.target).map_err(|failure| failure.error)
    }

    #[cfg(target_os = "linux")]
    fn link(&self, name: &Path) -> io::Result<()> {
        use rustix::fs::{AtFlags, CWD, linkat};
        let open = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(&self.file));
        Ok(linkat(CWD, open, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    #[cfg(not(target_os = "linux"))]
    fn link(&self, _name: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    fn copy(&self, name: &Path) -> io::Result<()> {
        (&self.file).rewind()?;
        let mut copy = File::create_new(name)?;
        let copied = io::copy(&mut &self.file, &mut copy);
        copied.map(drop).inspect_err(|_| drop(std::fs::remove_file(name)))
    }
}
