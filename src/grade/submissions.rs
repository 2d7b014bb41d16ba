//! Whose files are whose, in a folder of submissions.

use std::collections::{BTreeMap, VecDeque};
use std::path::Path;
use std::sync::Arc;

use crate::base::error::{Error, Result};
use crate::base::files::{FileKind, Files, Location};
use crate::base::source::Source;

const MOST_FILES: usize = 200;
const MOST_BYTES: u64 = 2 << 20;

/// One student's files.
#[derive(Debug)]
pub struct Submission {
    pub(super) student: String,
    /// Files and folders.
    entries: Vec<Location>,
}

/// One of a student's files.
pub(super) struct Handed {
    pub file: Location,
    /// The student's own folder, which is as far as `\input` may reach.
    folder: Option<Location>,
}

fn name_of(entry: &Location) -> String {
    entry.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// What a folder holds, in order, without what operating systems and editors leave behind.
fn entries(folder: &Location) -> Result<Vec<Location>> {
    let cannot = |cause| Error::input(format!("cannot read the folder {}: {cause}", folder.path.display()));
    let mut paths = folder.files.list(&folder.path).map_err(cannot)?;
    paths.sort();
    let is_litter =
        |name: &str| name.starts_with('.') || ["__MACOSX", "Thumbs.db", "desktop.ini"].contains(&name);
    Ok(paths.into_iter().map(|path| folder.at(path)).filter(|it| !is_litter(&name_of(it))).collect())
}

fn is_folder(entry: &Location) -> bool {
    entry.kind() == Some(FileKind::Folder)
}

/// The student's name, and the number that Moodle or Canvas tells namesakes apart by.
fn owner(name: &str, is_folder: bool) -> (&str, &str) {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
    let moodle = name.split_once("_assignsubmission_").and_then(|it| it.0.rsplit_once('_'));
    let words: Vec<_> = name.split('_').filter(|word| !word.eq_ignore_ascii_case("late")).collect();
    match (moodle, &words[..]) {
        (Some((student, number)), _) if is_number(number) => (student, number),
        _ if is_folder => (name, ""),
        (_, &[student, number, file, _, ..]) if is_number(number) && is_number(file) && number.len() > 2 => {
            (student, number)
        }
        _ => (name.rsplit_once('.').map_or(name, |it| it.0), ""),
    }
}

impl Submission {
    /// One for each student in a folder, in order of name. `ignored` are the grader's own files.
    pub fn all(files: Arc<dyn Files>, folder: &Path, ignored: &[&Path]) -> Result<Vec<Submission>> {
        let ignored: Vec<_> = ignored.iter().filter_map(|path| files.canonical(path).ok()).collect();
        let mut students = BTreeMap::<String, BTreeMap<String, Vec<Location>>>::new();
        for entry in entries(&Location { files, path: folder.to_owned() })? {
            if entry.kind() == Some(FileKind::Link)
                || !entry.canonical().is_ok_and(|it| ignored.contains(&it.path))
            {
                let name = name_of(&entry);
                let (student, number) = owner(&name, is_folder(&entry));
                let namesakes = students.entry(student.to_owned()).or_default();
                namesakes.entry(number.to_owned()).or_default().push(entry);
            }
        }
        let submissions = students.into_iter().flat_map(|(name, namesakes)| {
            let is_shared = namesakes.len() > 1;
            namesakes.into_iter().map(move |(number, entries)| Submission {
                student: if is_shared && !number.is_empty() {
                    format!("{name}_{number}")
                } else {
                    name.clone()
                },
                entries,
            })
        });
        Ok(submissions.collect())
    }

    /// A file or a folder that is all one student's.
    pub fn single(files: Arc<dyn Files>, path: &Path) -> Result<Submission> {
        let entry = Location { files, path: path.to_owned() };
        let whole = entry
            .canonical()
            .map_err(|cause| Error::input(format!("cannot read {}: {cause}", path.display())))?;
        let student = name_of(&whole);
        Ok(Submission {
            student,
            entries: vec![if entry.kind() == Some(FileKind::Link) { whole } else { entry }],
        })
    }

    /// No link is followed.
    pub(super) fn files(&self) -> Vec<Result<Handed>> {
        let own = |entry: &Location| Handed {
            file: entry.clone(),
            folder: is_folder(entry).then(|| entry.clone()),
        };
        let mut pending: VecDeque<_> = self.entries.iter().map(own).collect();
        let mut files = Vec::new();
        for _ in 0..MOST_FILES {
            let Some(next) = pending.pop_front() else { break };
            if !is_folder(&next.file) {
                files.push(Ok(next));
                continue;
            }
            match entries(&next.file) {
                Ok(inner) => {
                    pending.extend(inner.into_iter().map(|file| Handed { file, folder: next.folder.clone() }))
                }
                Err(error) => files.push(Err(error)),
            }
        }
        if let Some(next) = pending.front() {
            let name = next.file.path.display();
            files.push(Err(Error::limit(format!(
                "{name} and what follows it are past the limit of {MOST_FILES} files"
            ))));
        }
        files
    }
}

impl Handed {
    pub fn read(&self) -> Result<Source> {
        let name = self.file.path.display();
        match self.file.kind() {
            Some(FileKind::Folder | FileKind::Link | FileKind::Other) => {
                Err(Error::input(format!("{name} is a link or a device, so it is not read")))
            }
            Some(FileKind::File(bytes)) if bytes > MOST_BYTES => Err(Error::limit(format!(
                "{name} is past the limit of {} MiB for a submission",
                MOST_BYTES >> 20
            ))),
            _ if self.folder.is_some() => Source::open_at(self.file.clone()),
            // Its neighbours are other students' files, and a text with no path includes nothing.
            _ => Source::open_at(self.file.clone()).map(|source| Source::new(source.name(), source.text())),
        }
    }

    /// Whether a text that the proof drew on is the student's own.
    pub fn owns(&self, source: &Source) -> bool {
        let is_inside = |file: &Location| {
            Some(file.canonical().ok()?.path.starts_with(self.folder.as_ref()?.canonical().ok()?.path))
        };
        source.location().is_none_or(|file| file.path == self.file.path || is_inside(file) == Some(true))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn download_names_give_the_student() {
        for (name, is_folder, owner) in [
            ("Ada King_4711_assignsubmission_file_", true, ("Ada King", "4711")),
            ("Ada King_4711_assignsubmission_file_hw_3.tex", false, ("Ada King", "4711")),
            ("kingada_LATE_4711_90210_hw_3-1.tex", false, ("kingada", "4711")),
            ("ada.king.tex", false, ("ada.king", "")),
            ("ada.king", true, ("ada.king", "")),
        ] {
            assert_eq!(super::owner(name, is_folder), owner);
        }
    }
}
