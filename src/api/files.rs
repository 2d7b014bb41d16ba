//! The two usual kinds of [`Files`]. No other code of the library touches the disk.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use crate::base::error::Result;
use crate::base::files::{FileKind, Files};
use crate::base::source::Source;

/// The machine's own files.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl Files for Disk {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(std::fs::File::open(path)?))
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        std::fs::canonicalize(path)
    }

    fn kind(&self, path: &Path) -> io::Result<FileKind> {
        let found = std::fs::symlink_metadata(path)?;
        Ok(match found.file_type() {
            kind if kind.is_file() => FileKind::File(found.len()),
            kind if kind.is_dir() => FileKind::Folder,
            kind if kind.is_symlink() => FileKind::Link,
            _ => FileKind::Other,
        })
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect()
    }
}

impl Source {
    /// Reads a file from the disk, however it was saved.
    pub fn open(path: impl AsRef<Path>) -> Result<Source> {
        Source::open_in(Arc::new(Disk), path)
    }
}

/// Files that are held in memory, such as an editor's buffers. A folder is there if a file is in it.
///
/// ```
/// use std::sync::Arc;
/// use derivant::{CheckOptions, Language, MemoryFiles, Source, Verdict};
///
/// let mut files = MemoryFiles::default();
/// files.insert("hw/main.tex", r"\input{macros} \[ \frac{}{1 \gives 1} \]");
/// files.insert("hw/macros.tex", r"\newcommand{\gives}{\Downarrow}");
/// let proof = Source::open_in(Arc::new(files), "hw/main.tex")?;
/// let report = Language::load("expr")?.check(&proof, &CheckOptions::default())?;
/// assert_eq!(report.verdict(), Verdict::Valid);
/// # Ok::<(), derivant::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles {
    by_path: BTreeMap<PathBuf, Vec<u8>>,
}

impl MemoryFiles {
    /// Adds a file, or replaces the one at that path.
    pub fn insert(&mut self, path: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) {
        self.by_path.insert(from_top(path.as_ref()), bytes.into());
    }

    /// The rest of the path of each file that is at this path or under it.
    fn under(&self, path: &Path) -> impl Iterator<Item = &Path> {
        let top = from_top(path);
        self.by_path.range(top.clone()..).map_while(move |(path, _)| path.strip_prefix(&top).ok())
    }
}

/// There is no working folder, so every path starts at the top.
fn from_top(path: &Path) -> PathBuf {
    let mut whole = PathBuf::from("/");
    for component in path.components() {
        match component {
            Component::Normal(name) => whole.push(name),
            Component::ParentDir => drop(whole.pop()),
            Component::Prefix(_) | Component::RootDir | Component::CurDir => {}
        }
    }
    whole
}

impl Files for MemoryFiles {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        let bytes = self.by_path.get(&from_top(path)).ok_or(io::ErrorKind::NotFound)?;
        Ok(Box::new(bytes.as_slice()))
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        self.kind(path).map(|_| from_top(path))
    }

    fn kind(&self, path: &Path) -> io::Result<FileKind> {
        match self.by_path.get(&from_top(path)) {
            Some(bytes) => Ok(FileKind::File(bytes.len() as u64)),
            None if self.under(path).next().is_some() => Ok(FileKind::Folder),
            None => Err(io::ErrorKind::NotFound.into()),
        }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        if self.kind(folder)? != FileKind::Folder {
            return Err(io::ErrorKind::NotADirectory.into());
        }
        let names: BTreeSet<_> = self.under(folder).filter_map(|rest| rest.iter().next()).collect();
        Ok(names.into_iter().map(|name| folder.join(name)).collect())
    }
}
