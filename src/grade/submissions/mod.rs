//! Whose files are whose, in a folder or an archive of submissions.

#[cfg_attr(target_arch = "wasm32", path = "formats/absent.rs")]
mod formats;
mod names;
mod unpack;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

pub(super) use unpack::Unpacked;

use super::roster::{Found, Owner, Roster};
use crate::base::error::{Error, Result};
use crate::base::files::{FileKind, Files, Location};
use crate::base::source::Source;
use names::Listed;

/// What Gradescope puts beside the submissions that it exports.
const METADATA: &str = "submission_metadata.yml";
/// The archive of a whole class, and what it unpacks to where it must be unpacked whole.
const LARGEST_DOWNLOAD: u64 = 1 << 30;
/// How many folders may stand around the submissions.
const MOST_WRAPPERS: usize = 4;

/// One student's files.
#[derive(Debug)]
pub struct Submission {
    pub(super) student: String,
    pub(super) owner: Owner,
    /// The student's place on the roster.
    pub(super) listed: Option<usize>,
    /// What is unsure about whose it is.
    pub(super) doubts: Vec<String>,
    entries: Vec<Entry>,
}

/// A file or a folder at the top of a download.
#[derive(Clone, Debug)]
struct Entry {
    location: Location,
    /// What the student called it, where a site put something before that.
    own_name: Option<String>,
}

/// An archive, as a folder at the path of its file.
struct OpenArchive {
    folder: Location,
    /// The memory that it takes.
    bytes: u64,
}

/// What a page of HTML shows.
struct PageText {
    text: String,
    has_pictures: bool,
}

fn name_of(entry: &Location) -> String {
    entry.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn is_folder(entry: &Location) -> bool {
    entry.kind() == Some(FileKind::Folder)
}

fn listed(entry: &Location) -> Listed {
    Listed { name: name_of(entry), is_folder: is_folder(entry) }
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

/// The students' files and folders, from inside any folders that only wrap them.
fn top_entries(download: Location, ignored: &[&Path], roster: Option<&Roster>) -> Result<Vec<Location>> {
    let ignored: Vec<_> = ignored.iter().filter_map(|path| download.files.canonical(path).ok()).collect();
    let is_ignored = |entry: &Location| {
        entry.kind() != Some(FileKind::Link) && entry.canonical().is_ok_and(|it| ignored.contains(&it.path))
    };
    let is_archive = download.leads_to_file();
    let folder =
        if is_archive { formats::open_archive(&download, LARGEST_DOWNLOAD)?.folder } else { download };
    let mut top = entries(&folder)?;
    top.retain(|it| is_archive || !is_ignored(it));
    for _ in 0..MOST_WRAPPERS {
        let [only] = &top[..] else { break };
        let is_a_students = listed(only).is_from_a_site()
            || roster.is_some_and(|it| it.directory.only(&Owner::named(&name_of(only))).is_some());
        if !is_folder(only) || is_a_students {
            break;
        }
        let mut inner = entries(only)?;
        inner.retain(|it| is_archive || !is_ignored(it));
        let is_download = inner.iter().any(|it| name_of(it) == METADATA)
            || !inner.is_empty() && inner.iter().all(|it| listed(it).is_from_a_site());
        if !is_archive && !is_download {
            break;
        }
        top = inner;
    }
    Ok(top)
}

/// Each entry under its owner, and a group's under each of its members where Gradescope lists them.
fn by_owner(mut top: Vec<Location>, roster: Option<&Roster>) -> Result<BTreeMap<Owner, Vec<Entry>>> {
    let metadata = top.extract_if(.., |it| name_of(it) == METADATA).next();
    let submitters =
        metadata.map(|it| formats::submitters(&Source::open_at(it)?)).transpose()?.unwrap_or_default();
    let names: Vec<_> = top.iter().map(listed).collect();
    let mut owned = BTreeMap::<Owner, Vec<Entry>>::new();
    for (location, named) in top.into_iter().zip(names::owners(&names, roster.map(|it| &it.directory))) {
        let owners = submitters.get(&name_of(&location)).cloned().unwrap_or_else(|| vec![named.owner]);
        let entry = Entry { location, own_name: named.own_name };
        owners.into_iter().for_each(|owner| owned.entry(owner).or_default().push(entry.clone()));
    }
    Ok(owned)
}

/// Namesakes have an id added.
fn unlisted(owned: BTreeMap<Owner, Vec<Entry>>, doubts: &[String]) -> Vec<Submission> {
    let mut namesakes = BTreeMap::<String, usize>::new();
    owned.keys().for_each(|owner| *namesakes.entry(owner.name.clone()).or_default() += 1);
    let submission = |(owner, entries): (Owner, Vec<Entry>)| {
        let student = match owner.ids.first() {
            Some(id) if namesakes[&owner.name] > 1 => format!("{}_{id}", owner.name),
            _ => owner.name.clone(),
        };
        Submission { student, owner, listed: None, doubts: doubts.to_vec(), entries }
    };
    owned.into_iter().map(submission).collect()
}

impl Submission {
    /// One for each student in a folder or an archive, in order of name. `ignored` are the grader's own files.
    pub fn all(files: Arc<dyn Files>, folder: &Path, ignored: &[&Path]) -> Result<Vec<Submission>> {
        let top = top_entries(Location { files, path: folder.to_owned() }, ignored, None)?;
        Ok(unlisted(by_owner(top, None)?, &[]))
    }

    /// A file, a folder or an archive that is all one student's.
    pub fn single(files: Arc<dyn Files>, path: &Path) -> Result<Submission> {
        let entry = Location { files, path: path.to_owned() };
        let whole = entry
            .canonical()
            .map_err(|cause| Error::input(format!("cannot read {}: {cause}", path.display())))?;
        let student = name_of(&whole);
        let location = if entry.kind() == Some(FileKind::Link) { whole } else { entry };
        let entries = vec![Entry { location, own_name: None }];
        Ok(Submission { owner: Owner::named(&student), student, listed: None, doubts: Vec::new(), entries })
    }

    /// The same files as the work of the student with this name or id, whose own goals then count.
    pub fn by(self, student: &str) -> Submission {
        Submission { student: student.to_owned(), owner: Owner::named(student), listed: None, ..self }
    }
}

impl Roster {
    /// As [`Submission::all`], where the roster settles whose each file is. Its students come first, in its order.
    pub fn submissions(
        &self,
        files: Arc<dyn Files>,
        folder: &Path,
        ignored: &[&Path],
    ) -> Result<Vec<Submission>> {
        let top = top_entries(Location { files, path: folder.to_owned() }, ignored, Some(self))?;
        let mut listed = BTreeMap::<usize, Submission>::new();
        let mut strangers = BTreeMap::new();
        for (owner, entries) in by_owner(top, Some(self))? {
            let (people, doubt) = match self.directory.find(&owner) {
                Found::Person(person) => (vec![person], None),
                Found::Group(people) => (people, None),
                Found::ByNumberAlone(person) => (
                    vec![person],
                    Some(format!("the files have this student's number, and the name `{}`", owner.name)),
                ),
                Found::Nobody => {
                    strangers.insert(owner, entries);
                    continue;
                }
            };
            for person in people {
                let submission = listed.entry(person).or_insert_with(|| self.empty_submission(person));
                submission.entries.extend_from_slice(&entries);
                submission.doubts.extend(doubt.clone());
            }
        }
        let strangers = unlisted(strangers, &["not on the roster".to_owned()]);
        Ok(listed.into_values().chain(strangers).collect())
    }

    fn empty_submission(&self, index: usize) -> Submission {
        let person = &self.directory.people[index];
        Submission {
            student: self.label(index).to_owned(),
            owner: Owner { name: person.name.clone(), ids: person.ids.clone(), site: None },
            listed: Some(index),
            doubts: Vec::new(),
            entries: Vec::new(),
        }
    }
}
