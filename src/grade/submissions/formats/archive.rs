//! A zip or tar archive in memory, as a folder. A zip's file is inflated only as far as it is read.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::WINDOWS_1252;
use flate2::bufread::{DeflateDecoder, MultiGzDecoder};
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};
use tar::EntryType;

use crate::base::error::{Error, Result};
use crate::base::files::{FileKind, Files, Location};
use crate::grade::submissions::OpenArchive;

const MOST_MEMBERS: usize = 200_000;
/// Where a tar archive says what it is.
const TAR_MARK: Range<usize> = 257..262;

struct Archive {
    contents: Contents,
    members: Members,
}

enum Contents {
    Zip(ZipSliceArchive<Vec<u8>>),
    Tar(Vec<u8>),
}

/// By their paths under that of the archive.
type Members = BTreeMap<PathBuf, Member>;

enum Member {
    Zipped { entry: ZipArchiveEntryWayfinder, method: CompressionMethod, is_encrypted: bool },
    Stored(Range<usize>),
    Link,
}

/// `most` bounds the bytes of the file, and of a tar archive once it is inflated.
pub(in crate::grade::submissions) fn open_archive(file: &Location, most: u64) -> Result<OpenArchive> {
    let name = file.path.display();
    let cannot = |cause: io::Error| match cause.kind() {
        io::ErrorKind::FileTooLarge => Error::limit(format!("{name} is past the limit of {cause}")),
        _ => Error::input(format!("cannot read the archive {name}: {cause}")),
    };
    let mut bytes = read_up_to(most, file.files.open(&file.path).map_err(cannot)?).map_err(cannot)?;
    if bytes.starts_with(b"\x1F\x8B") {
        bytes = read_up_to(most, MultiGzDecoder::new(&bytes[..])).map_err(cannot)?;
    }
    let length = bytes.len() as u64;
    let archive = if bytes.starts_with(b"PK") {
        zip(bytes, &file.path).map_err(cannot)?
    } else if bytes.get(TAR_MARK) == Some(b"ustar") {
        tar(bytes, &file.path).map_err(cannot)?
    } else {
        return Err(Error::input(format!("{name} is no folder, and no zip or tar archive")));
    };
    Ok(OpenArchive { folder: Location { files: Arc::new(archive), path: file.path.clone() }, bytes: length })
}

fn read_up_to(most: u64, stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(most + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > most {
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, format!("{} MiB for archives", most >> 20)));
    }
    Ok(bytes)
}

/// Whatever its name says, a member stays under the archive's own path.
fn add(members: &mut Members, top: &Path, name: &[u8], member: Member) -> io::Result<()> {
    if members.len() == MOST_MEMBERS {
        return Err(io::Error::new(
            io::ErrorKind::FileTooLarge,
            format!("{MOST_MEMBERS} files in an archive"),
        ));
    }
    let name = str::from_utf8(name).map_or_else(|_| WINDOWS_1252.decode(name).0, Into::into);
    let parts = name.split(['/', '\\']).filter(|it| !["", ".", ".."].contains(it) && !it.ends_with(':'));
    let mut path = top.to_owned();
    path.extend(parts);
    if members.contains_key(&path) {
        let extension = path.extension().unwrap_or_default().to_string_lossy().into_owned();
        path.set_extension(format!("{}.{extension}", members.len()));
    }
    if path != top {
        members.insert(path, member);
    }
    Ok(())
}

fn zip(bytes: Vec<u8>, top: &Path) -> io::Result<Archive> {
    let archive = ZipArchive::from_slice(bytes).map_err(io::Error::other)?;
    let mut members = Members::new();
    for record in archive.entries() {
        let record = record.map_err(io::Error::other)?;
        let name = record.file_path().as_bytes();
        let member = match record.mode().is_symlink() {
            true => Member::Link,
            false => Member::Zipped {
                entry: record.wayfinder(),
                method: record.compression_method(),
                is_encrypted: record.flags().is_encrypted(),
            },
        };
        if !name.ends_with(b"/") && !name.ends_with(b"\\") {
            add(&mut members, top, name, member)?;
        }
    }
    Ok(Archive { contents: Contents::Zip(archive), members })
}

fn tar(bytes: Vec<u8>, top: &Path) -> io::Result<Archive> {
    let mut members = Members::new();
    for entry in tar::Archive::new(&bytes[..]).entries()? {
        let entry = entry?;
        let kind = entry.header().entry_type();
        let start = entry.raw_file_position() as usize;
        if matches!(kind, EntryType::Regular | EntryType::Continuous) {
            let stored = Member::Stored(start..start.saturating_add(entry.size() as usize));
            add(&mut members, top, &entry.path_bytes(), stored)?;
        } else if !kind.is_dir() && !kind.is_pax_global_extensions() {
            add(&mut members, top, &entry.path_bytes(), Member::Link)?;
        }
    }
    Ok(Archive { contents: Contents::Tar(bytes), members })
}

impl Files for Archive {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        match (&self.contents, self.members.get(path).ok_or(io::ErrorKind::NotFound)?) {
            (_, Member::Zipped { is_encrypted: true, .. }) => Err(io::Error::other("it needs a password")),
            (Contents::Zip(archive), &Member::Zipped { entry, method, .. }) => {
                let entry = archive.get_entry(entry).map_err(io::Error::other)?;
                match method {
                    CompressionMethod::STORE => Ok(Box::new(entry.verifying_reader(entry.data()))),
                    CompressionMethod::DEFLATE => {
                        Ok(Box::new(entry.verifying_reader(DeflateDecoder::new(entry.data()))))
                    }
                    _ => Err(io::Error::other(format!(
                        "it is compressed by {method}, and only Deflate is read"
                    ))),
                }
            }
            (Contents::Tar(bytes), Member::Stored(range)) => {
                Ok(Box::new(bytes.get(range.clone()).ok_or(io::ErrorKind::UnexpectedEof)?))
            }
            _ => Err(io::ErrorKind::Unsupported.into()),
        }
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        self.kind(path).map(|_| path.to_owned())
    }

    fn kind(&self, path: &Path) -> io::Result<FileKind> {
        match self.members.get(path) {
            Some(Member::Zipped { entry, .. }) => Ok(FileKind::File(entry.uncompressed_size_hint())),
            Some(Member::Stored(range)) => Ok(FileKind::File(range.len() as u64)),
            Some(Member::Link) => Ok(FileKind::Link),
            // Only paths that a listing gave are asked about.
            None => Ok(FileKind::Folder),
        }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let under =
            self.members.range(folder.to_owned()..).map_while(|(path, _)| path.strip_prefix(folder).ok());
        let names: BTreeSet<_> = under.filter_map(|rest| rest.iter().next()).collect();
        Ok(names.into_iter().map(|name| folder.join(name)).collect())
    }
}
