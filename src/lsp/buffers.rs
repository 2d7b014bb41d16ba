//! The disk, with the editor's unsaved texts over it.

use std::collections::HashMap;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use percent_encoding::percent_decode_str;

use crate::api::{Disk, FileKind, Files};

#[derive(Default)]
pub(super) struct Buffers {
    texts: HashMap<PathBuf, Arc<str>>,
}

/// A text that is in no file gets the last part of its address as its name.
pub(super) fn path_of(uri: &str) -> PathBuf {
    let decoded = percent_decode_str(uri).decode_utf8_lossy();
    match decoded.strip_prefix("file:").map(|it| it.trim_start_matches('/')) {
        Some(path) if cfg!(windows) => PathBuf::from(path),
        Some(path) => Path::new("/").join(path),
        None => PathBuf::from(decoded.rsplit([':', '/']).next().unwrap_or_default()),
    }
}

fn key(path: &Path) -> PathBuf {
    Disk.canonical(path).unwrap_or_else(|_| path.to_owned())
}

impl Buffers {
    pub fn insert(&mut self, path: &Path, text: Arc<str>) {
        self.texts.insert(key(path), text);
    }
}

impl Files for Buffers {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        match self.texts.get(&key(path)) {
            Some(text) => Ok(Box::new(text.as_bytes())),
            None => Disk.open(path),
        }
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        Disk.canonical(path)
            .or_else(|error| self.texts.contains_key(path).then(|| path.to_owned()).ok_or(error))
    }

    fn kind(&self, path: &Path) -> io::Result<FileKind> {
        Disk.kind(path)
            .or_else(|error| self.texts.get(path).map(|it| FileKind::File(it.len() as u64)).ok_or(error))
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        Disk.list(folder)
    }
}
