//! Whose files are whose, in a folder of submissions.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::base::error::{Error, Result};
use crate::base::source::Source;

const MOST_FILES: usize = 200;
const MOST_BYTES: u64 = 2 << 20;

#[derive(Default)]
pub(crate) struct Submission {
    pub student: String,
    /// Files and folders.
    entries: Vec<PathBuf>,
}

/// One of a student's files.
pub(super) struct Handed {
    pub path: PathBuf,
    /// The student's own folder, which is as far as `\input` may reach.
    pub folder: Option<PathBuf>,
}

/// What a folder holds, in order, without what operating systems and editors leave behind.
fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listed = folder.read_dir().and_then(|all| all.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<_> = listed
        .map_err(|cause| Error::input(format!("cannot read the folder {}: {cause}", folder.display())))?;
    entries.retain(|path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        !name.starts_with('.') && !["__MACOSX", "Thumbs.db", "desktop.ini"].contains(&&*name)
    });
    entries.sort();
    Ok(entries)
}

fn is_folder(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|it| it.is_dir())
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
    /// One for each student, in order of name. `ignored` are the grader's own files.
    pub fn all(folder: &Path, ignored: &[&Path]) -> Result<Vec<Submission>> {
        let ignored: Vec<_> = ignored.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let mut students = BTreeMap::<String, BTreeMap<String, Vec<PathBuf>>>::new();
        for path in entries(folder)? {
            if path.is_symlink() || !path.canonicalize().is_ok_and(|it| ignored.contains(&it)) {
                let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
                let (student, number) = owner(&name, is_folder(&path));
                students
                    .entry(student.to_owned())
                    .or_default()
                    .entry(number.to_owned())
                    .or_default()
                    .push(path);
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
    pub fn single(path: &Path) -> Result<Submission> {
        let whole = path
            .canonicalize()
            .map_err(|cause| Error::input(format!("cannot read {}: {cause}", path.display())))?;
        let student = whole.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Submission { student, entries: vec![if path.is_symlink() { whole } else { path.to_owned() }] })
    }

    /// No link is followed.
    pub(super) fn files(&self) -> Vec<Result<Handed>> {
        let own = |path: &PathBuf| (path.clone(), is_folder(path).then(|| path.clone()));
        let (mut pending, mut files) =
            (self.entries.iter().map(own).collect::<std::collections::VecDeque<_>>(), Vec::new());
        for _ in 0..MOST_FILES {
            let Some((path, folder)) = pending.pop_front() else { break };
            match is_folder(&path).then(|| entries(&path)) {
                Some(Ok(inner)) => pending.extend(inner.into_iter().map(|path| (path, folder.clone()))),
                Some(Err(error)) => files.push(Err(error)),
                None => files.push(Ok(Handed { path, folder })),
            }
        }
        files.extend(pending.front().map(|(path, _)| {
            Err(Error::limit(format!(
                "{} and what follows it are past the limit of {MOST_FILES} files",
                path.display()
            )))
        }));
        files
    }
}

impl Handed {
    pub fn read(&self) -> Result<Source> {
        let name = self.path.display();
        match self.path.symlink_metadata() {
            Ok(it) if !it.is_file() => {
                Err(Error::input(format!("{name} is a link or a device, so it is not read")))
            }
            Ok(it) if it.len() > MOST_BYTES => Err(Error::limit(format!(
                "{name} is past the limit of {} MiB for a submission",
                MOST_BYTES >> 20
            ))),
            _ if self.folder.is_some() => Source::open(&self.path),
            // Its neighbours are other students' files, and a text with no path includes nothing.
            _ => Source::open(&self.path).map(|source| Source::new(source.name(), source.text())),
        }
    }

    /// Whether a text that the proof drew on is the student's own.
    pub fn owns(&self, source: &Source) -> bool {
        let is_inside = |path: &Path| {
            Some(path.canonicalize().ok()?.starts_with(self.folder.as_ref()?.canonicalize().ok()?))
        };
        source.path().is_none_or(|path| path == self.path || is_inside(path) == Some(true))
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
