//! `exercise`, `grade` and `test`.

mod credit;
mod exercises;
mod gradebooks;
mod properties;
mod reports;
mod submissions;
#[path = "../support/mod.rs"]
mod support;

use std::path::Path;

use support::run_in;

const SUM: &str = "1 + 2 ⇓ 3\n  1 ⇓ 1\n  2 ⇓ 2\n";

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

fn add_file(folder: &Path, name: &str, content: impl AsRef<[u8]>) {
    let path = folder.join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, content).unwrap();
}

fn folder_of(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| add_file(folder.path(), name, text));
    folder
}

fn succeed(folder: &Path, line: &str) -> String {
    let done = run_in(folder, &words(line), "");
    assert_eq!(done.status, 0, "{line}\n{}", done.err);
    done.out
}

/// The message of a call that must be refused.
fn refusal(folder: &Path, line: &str) -> String {
    let done = run_in(folder, &words(line), "");
    assert!(done.status == 2 && done.out.is_empty(), "{line}\n{}{}", done.out, done.err);
    done.err
}

fn assignment(language: &str, goal: &str, points: u32) -> String {
    format!("[[problem]]\nid = 'p'\nlanguage = '{language}'\ngoal = '{goal}'\npoints = {points}\n")
}

/// A folder with these files, and an assignment `hw.toml` for which [`SUM`] earns 6 points.
fn class_of(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = folder_of(files);
    add_file(folder.path(), "hw.toml", format!("title = 'Week 3'\n{}", assignment("expr", "1 + 2 ⇓ ?", 6)));
    folder
}
