//! What `grade` and `exercise` write for each student, and what they must not replace.

use std::collections::HashSet;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::api::{Error, ErrorKind, Result};

/// File systems take names of 255 bytes, and a file has a number and an extension too.
const LONGEST_NAME: usize = 230;
/// This much of a file tells whether `grade` wrote it.
const SAMPLE: u64 = 64 << 10;

/// A file in the folder for each student. No two are the same, even where case does not count.
pub(super) fn student_files<'a>(
    folder: &Path,
    students: impl Iterator<Item = &'a str>,
    extension: &str,
) -> Vec<PathBuf> {
    let mut taken = HashSet::new();
    let path = |student: &str| {
        let is_unfit = |it: char| it.is_control() || r#"/\:*?"<>|"#.contains(it);
        let name = student[..student.floor_char_boundary(LONGEST_NAME)].replace(is_unfit, "_");
        let name = if name.is_empty() || name.starts_with('.') { format!("_{name}") } else { name };
        let mut names = std::iter::once(name.clone()).chain((2..).map(|number| format!("{name}_{number}")));
        let free = names.find(|it| taken.insert(it.to_lowercase())).unwrap_or_default();
        folder.join(format!("{free}.{extension}"))
    };
    students.map(path).collect()
}

pub(super) fn make_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).map_err(|cause| {
        Error::new(
            ErrorKind::Output(cause.kind()),
            format!("cannot make the folder {}: {cause}", folder.display()),
        )
    })
}

/// Refuses a file or a folder that is among the submissions, unless an earlier run wrote all of it.
pub(super) fn spare_submissions(output: &Path, submissions: &Path, flag: &str) -> Result<()> {
    let (Ok(target), Ok(submissions)) = (output.canonicalize(), submissions.canonicalize()) else {
        return Ok(());
    };
    let is_own = match target.read_dir() {
        Ok(entries) => entries.flatten().all(|it| is_written_by_grade(&it.path()) || is_hidden(&it.path())),
        Err(_) => is_written_by_grade(&target),
    };
    if target == submissions || target.starts_with(&submissions) && !is_own {
        let title = format!("{} is among the submissions, so nothing is written there", output.display());
        return Err(Error::new(ErrorKind::Input, title).with_help(format!("give {flag} another name")));
    }
    Ok(())
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|it| it.to_string_lossy().starts_with('.'))
}

fn is_written_by_grade(path: &Path) -> bool {
    let mut bytes = Vec::new();
    if !path.is_file()
        || std::fs::File::open(path).and_then(|it| it.take(SAMPLE).read_to_end(&mut bytes)).is_err()
    {
        return false;
    }
    let text = String::from_utf8_lossy(&bytes);
    let mut lines = text.lines();
    let [first, second] = [lines.next(), lines.next()].map(Option::unwrap_or_default);
    let is_table = first.starts_with("student,") && first.contains(",total");
    let is_json =
        first.starts_with('{') && (first.contains("\"students\":") || first.contains("\"max_score\":"));
    let is_for_a_site =
        second.starts_with("    Points Possible,") || first.contains(",Last modified (grade),");
    let is_report_or_summary = second.contains(" of ")
        && second.ends_with(" points")
        && lines.nth(1).is_some_and(|it| it.starts_with("Problem "));
    is_table
        || is_json
        || is_for_a_site
        || is_report_or_summary
        || text.contains("content=\"derivant grade\"")
}
