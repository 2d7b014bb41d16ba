#![no_main]

use std::path::Path;
use std::sync::{Arc, LazyLock};

use derivant::{Assignment, Gradebook, MemoryFiles, Monitor, Roster, Source, Submission};
use derivant_fuzz::pick;

const ASSIGNMENT_TEXT: &str = r#"
title = "Homework"
[[problem]]
id = "tree"
language = "expr"
goal = "(1 + 2) * (3 + 4) ⇓ ?"
[[problem]]
id = "trace"
language = "arith"
goal = "pred (pred (succ 0)) ->* ?"
"#;
const NAMES: [&str; 6] = ["a.zip", "a.tar", "a.tar.gz", "a_12_text.html", "a.txt", "submission_metadata.yml"];

static ASSIGNMENT: LazyLock<Assignment> =
    LazyLock::new(|| Assignment::read(&Source::new("hw.toml", ASSIGNMENT_TEXT)).unwrap());

// The first byte picks the name of a file in a download. The rest is that file, and the roster too.
libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [name, content @ ..] = data else { return };
    let mut files = MemoryFiles::default();
    files.insert(Path::new("class").join(pick(&NAMES, *name)), content);
    let roster = Source::read("roster.csv", content).and_then(|it| Roster::read(&it)).ok();
    let submissions = match &roster {
        Some(roster) => roster.submissions(Arc::new(files), Path::new("class"), &[]),
        None => Submission::all(Arc::new(files), Path::new("class"), &[]),
    };
    let mark = |it| ASSIGNMENT.mark(it, &Monitor::default()).unwrap();
    let class: Vec<_> = submissions.iter().flatten().map(mark).collect();
    let out = &mut std::io::sink();
    for marks in &class {
        assert!((0.0..=ASSIGNMENT.points()).contains(&marks.total()));
        marks.write_report(&ASSIGNMENT, out).unwrap();
        marks.write_html_report(&ASSIGNMENT, out).unwrap();
    }
    let gradebooks =
        roster.iter().flat_map(|it| [Gradebook::canvas(&ASSIGNMENT, it), Gradebook::moodle(&ASSIGNMENT, it)]);
    gradebooks.flatten().for_each(|it| drop(it.write(&class, out)));
});
