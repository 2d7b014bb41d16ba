//! The one way that the library reaches a file.

use std::io::{self, Read};
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Where rule files, included LaTeX and submissions come from: [`Disk`](crate::Disk),
/// [`MemoryFiles`](crate::MemoryFiles), or a front end's own.
pub trait Files: Send + Sync + RefUnwindSafe {
    /// A file's bytes.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>>;

    /// The one path of whatever is at this path, with no link, `.` or `..` in it.
    fn canonical(&self, path: &Path) -> io::Result<PathBuf>;

    /// What is at a path. A link at its end is not followed.
    fn kind(&self, path: &Path) -> io::Result<FileKind>;

    /// The path of each thing in a folder, in any order.
    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>>;
}

/// What a path names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// An ordinary file, and its length in bytes.
    File(u64),
    /// A folder.
    Folder,
    /// A symbolic link.
    Link,
    /// A device, a pipe or a socket.
    Other,
}

/// A path among some files.
#[derive(Clone)]
pub(crate) struct Location {
    pub files: Arc<dyn Files>,
    pub path: PathBuf,
}

impl Location {
    /// Another path among the same files.
    pub fn at(&self, path: PathBuf) -> Location {
        Location { files: Arc::clone(&self.files), path }
    }

    pub fn join(&self, name: &str) -> Location {
        self.at(self.path.join(name))
    }

    /// The folder that it is in.
    pub fn folder(&self) -> Location {
        self.at(self.path.parent().unwrap_or(Path::new("")).to_owned())
    }

    pub fn canonical(&self) -> io::Result<Location> {
        let path = if self.path.as_os_str().is_empty() { Path::new(".") } else { &self.path };
        Ok(self.at(self.files.canonical(path)?))
    }

    pub fn kind(&self) -> Option<FileKind> {
        self.files.kind(&self.path).ok()
    }

    /// Whether it is an ordinary file, or a link to one.
    pub fn leads_to_file(&self) -> bool {
        self.canonical().is_ok_and(|it| matches!(it.kind(), Some(FileKind::File(_))))
    }
}

impl std::fmt::Debug for Location {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.path.fmt(formatter)
    }
}
