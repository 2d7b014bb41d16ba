//! One student's texts, copied into memory. What they include can so come only from one another.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::{Entry, Submission, entries, formats, name_of, names};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::files::{FileKind, Files, Location};
use crate::base::source::Source;

const MOST_FILES: usize = 200;
const LARGEST_TEXT: u64 = 2 << 20;
/// Of all one student's texts, and of all their archives.
const MOST_TEXT_BYTES: u64 = 16 << 20;
const MOST_ARCHIVE_BYTES: u64 = 128 << 20;
/// How deep a student's archives may be inside one another.
const DEEPEST_ARCHIVE: usize = 3;
/// This much of a file tells whether it is text.
const SAMPLE: u64 = 4096;

const ARCHIVES: [&str; 4] = [".zip", ".tar", ".tar.gz", ".tgz"];
/// What typesetting leaves beside a document.
const BY_PRODUCTS: [&str; 9] =
    [".aux", ".log", ".out", ".toc", ".fls", ".fdb_latexmk", ".synctex.gz", ".nav", ".snm"];

pub(in crate::grade) struct Unpacked {
    pub texts: Vec<Source>,
    pub refused: Vec<Refused>,
    own: Arc<OwnFiles>,
}

pub(in crate::grade) struct Refused {
    pub error: Error,
    /// Whether it is the PDF of a document that is handed in too.
    pub is_printout: bool,
}

impl From<Error> for Refused {
    fn from(error: Error) -> Refused {
        Refused { error, is_printout: false }
    }
}

#[derive(Default)]
struct OwnFiles {
    /// By their plain paths.
    texts: BTreeMap<PathBuf, String>,
    /// The path of each file that a site renamed, by the name that its student gave it.
    renamed: BTreeMap<String, PathBuf>,
    opened: Mutex<BTreeSet<PathBuf>>,
}

struct Pending {
    entry: Entry,
    /// How many archives it is inside.
    depth: usize,
}

#[derive(Default)]
struct Unpacker {
    own: OwnFiles,
    /// As messages show them, in the order that they were found.
    paths: Vec<PathBuf>,
    refused: Vec<Refused>,
    pending: VecDeque<Pending>,
    text_bytes: u64,
    archive_bytes: u64,
}

/// With no `.`, and `..` only at its start.
fn plain(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components().filter(|it| *it != Component::CurDir) {
        if component == Component::ParentDir && plain.file_name().is_some() {
            plain.pop();
        } else {
            plain.push(component);
        }
    }
    plain
}

fn has_ending(name: &str, endings: &[&str]) -> bool {
    endings.iter().any(|it| name.to_lowercase().ends_with(it))
}

impl Entry {
    fn name(&self) -> String {
        self.own_name.clone().unwrap_or_else(|| name_of(&self.location))
    }

    /// Whether it has one of these endings, and is otherwise named as one of the documents is.
    fn is_made_from(&self, documents: &BTreeSet<String>, endings: &[&str]) -> bool {
        let name = self.name();
        endings.iter().filter_map(|it| name.strip_suffix(it)).any(|stem| documents.contains(stem))
    }
}

impl Submission {
    /// No link is followed.
    pub(in crate::grade) fn unpack(&self) -> Unpacked {
        let mut unpacker = Unpacker::default();
        unpacker.add(self.entries.clone(), 0);
        for _ in 0..MOST_FILES {
            let Some(next) = unpacker.pending.pop_front() else { break };
            if let Err(error) = unpacker.take(&next) {
                unpacker.refused.push(error.into());
            }
        }
        if let Some(next) = unpacker.pending.front() {
            let name = next.entry.location.path.display();
            let error =
                Error::limit(format!("{name} and what follows it are past the limit of {MOST_FILES} files"));
            unpacker.refused.push(error.into());
        }
        let Unpacker { own, paths, refused, .. } = unpacker;
        let own = Arc::new(own);
        let mut unpacked = Unpacked { texts: Vec::new(), refused, own: Arc::clone(&own) };
        for path in paths {
            match Source::open_in(own.clone(), path) {
                Ok(text) => unpacked.texts.push(text),
                Err(error) => unpacked.refused.push(error.into()),
            }
        }
        unpacked.take_opened();
        unpacked
    }
}

impl Unpacked {
    /// The keys of the files that were opened since this was last asked.
    pub fn take_opened(&self) -> BTreeSet<PathBuf> {
        std::mem::take(&mut self.own.opened.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn key_of(&self, text: &Source) -> PathBuf {
        text.path().map(plain).unwrap_or_default()
    }
}

impl Unpacker {
    /// The entries of one folder.
    fn add(&mut self, entries: Vec<Entry>, depth: usize) {
        let documents = entries.iter().map(Entry::name).filter(|it| has_ending(it, &[".tex", ".typ", ".md"]));
        let documents: BTreeSet<_> = documents.map(|it| names::stem(&it).to_owned()).collect();
        for entry in entries.into_iter().filter(|it| !it.is_made_from(&documents, &BY_PRODUCTS)) {
            if entry.is_made_from(&documents, &[".pdf"]) {
                let title =
                    format!("{} is a PDF, so only its source is marked", entry.location.path.display());
                self.refused.push(Refused { error: Error::input(title), is_printout: true });
            } else {
                self.pending.push_back(Pending { entry, depth });
            }
        }
    }

    fn add_folder(&mut self, folder: &Location, depth: usize) -> Result<()> {
        let inner = entries(folder)?.into_iter().map(|location| Entry { location, own_name: None });
        self.add(inner.collect(), depth);
        Ok(())
    }

    fn take(&mut self, &Pending { ref entry, depth }: &Pending) -> Result<()> {
        let file = &entry.location;
        let name = file.path.display();
        match file.kind() {
            Some(FileKind::Folder) => self.add_folder(file, depth),
            Some(FileKind::Link | FileKind::Other) => {
                Err(Error::input(format!("{name} is a link or a device, so it is not read")))
            }
            _ if !has_ending(&name_of(file), &ARCHIVES) => self.add_text(entry),
            _ if depth == DEEPEST_ARCHIVE => Err(Error::limit(format!(
                "{name} is past the limit of {DEEPEST_ARCHIVE} archives inside one another"
            ))),
            _ => {
                let room = MOST_ARCHIVE_BYTES.saturating_sub(self.archive_bytes);
                let archive = formats::open_archive(file, room).inspect_err(|error| {
                    // It took that much to find out.
                    if error.kind() == ErrorKind::Limit {
                        self.archive_bytes += room / 2;
                    }
                })?;
                self.archive_bytes += archive.bytes;
                self.add_folder(&archive.folder, depth + 1)
            }
        }
    }

    fn add_text(&mut self, entry: &Entry) -> Result<()> {
        let file = &entry.location;
        let mut text = self.read(file)?;
        if text.has_extension("html") || text.has_extension("htm") {
            let page = formats::text_of_page(text.text())?;
            if page.has_pictures {
                let error = Error::input(format!("{} has a picture, which is not read", text.name()));
                self.refused.push(error.into());
            }
            text = Source::new(text.name(), page.text);
        }
        self.text_bytes += text.text().len() as u64;
        self.own.texts.insert(plain(&file.path), text.text().to_owned());
        self.paths.push(file.path.clone());
        if let Some(name) = &entry.own_name {
            self.own.renamed.insert(name.clone(), plain(&file.path));
            if let Some(first) = before_resubmission(name) {
                self.own.renamed.entry(first).or_insert_with(|| plain(&file.path));
            }
        }
        Ok(())
    }

    fn read(&self, file: &Location) -> Result<Source> {
        let name = file.path.display().to_string();
        let cannot = |cause: io::Error| Error::input(format!("cannot read {name}: {cause}"));
        let mut stream = file.files.open(&file.path).map_err(cannot)?;
        let mut bytes = Vec::new();
        stream.by_ref().take(SAMPLE).read_to_end(&mut bytes).map_err(cannot)?;
        // What is no text is refused as that, however large it is.
        Source::read(&name, &bytes[..])?;
        stream.take(LARGEST_TEXT + 1 - SAMPLE).read_to_end(&mut bytes).map_err(cannot)?;
        let past = |most: u64, what| {
            Error::limit(format!("{name} is past the limit of {} MiB for {what}", most >> 20))
        };
        match bytes.len() as u64 {
            length if length > LARGEST_TEXT => Err(past(LARGEST_TEXT, "a submitted file")),
            length if length + self.text_bytes > MOST_TEXT_BYTES => {
                Err(past(MOST_TEXT_BYTES, "one student's texts"))
            }
            _ => Source::read(&name, &bytes[..]),
        }
    }
}

/// Canvas calls a second `macros.tex` `macros-1.tex`.
fn before_resubmission(name: &str) -> Option<String> {
    let (stem, extension) = name.rsplit_once('.')?;
    let (first, count) = stem.rsplit_once('-')?;
    count.parse::<u8>().ok().map(|_| format!("{first}.{extension}"))
}

impl OwnFiles {
    /// A site that renames files also takes them out of their folders.
    fn key(&self, path: &Path) -> PathBuf {
        let key = plain(path);
        let renamed = key.file_name().and_then(|it| self.renamed.get(it.to_str()?));
        let is_meant = |it: &&PathBuf| {
            it.parent().is_some_and(|folder| key.starts_with(folder) && key != folder)
                && !self.texts.contains_key(&key)
        };
        renamed.filter(is_meant).cloned().unwrap_or(key)
    }
}

impl Files for OwnFiles {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        let key = self.key(path);
        let text = self.texts.get(&key).ok_or(io::ErrorKind::NotFound)?;
        self.opened.lock().unwrap_or_else(PoisonError::into_inner).insert(key);
        Ok(Box::new(text.as_bytes()))
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        self.kind(path).map(|_| self.key(path))
    }

    fn kind(&self, path: &Path) -> io::Result<FileKind> {
        let key = self.key(path);
        match self.texts.range(key.clone()..).next() {
            Some((first, text)) if *first == key => Ok(FileKind::File(text.len() as u64)),
            Some((first, _)) if first.starts_with(&key) => Ok(FileKind::Folder),
            _ => Err(io::ErrorKind::NotFound.into()),
        }
    }

    /// No proof can ask what a folder holds.
    fn list(&self, _: &Path) -> io::Result<Vec<PathBuf>> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
