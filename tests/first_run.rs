//! A newcomer's calls either work or say what to type, and no output spoils what was there.

mod support;

use std::path::Path;

use support::{Done, run_in};

fn desk() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("hw.tex", r"\[\frac{}{1 \Downarrow 1}\]"),
        ("answer", "1 + 2 ⇓ 3 by Add\n  1 ⇓ 1\n  2 ⇓ 2\n"),
        ("sum.expr", "1 + 2\n"),
        ("broken.expr", "1 +\n"),
        ("mine.rules", "format 1\nextends expr\n"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn call(folder: &Path, words: &str) -> Done {
    run_in(folder, &words.split(' ').collect::<Vec<_>>(), "")
}

fn names_in(folder: &Path) -> Vec<String> {
    let name = |it: std::io::Result<std::fs::DirEntry>| it.unwrap().file_name().into_string().unwrap();
    folder.read_dir().unwrap().map(name).collect()
}

#[test]
fn a_wrong_call_says_what_to_type() {
    let desk = desk();
    for (words, advice) in [
        ("derive 1+2", "-e '1+2'"),
        ("derive -l lambda \\x.x", r"-e '\x.x'"),
        ("hw.tex", "`derivant check hw.tex`"),
        ("sum.expr", "`derivant derive sum.expr`"),
        ("mine.rules", "`derivant rules -l mine.rules`"),
        ("1+2", "-e '1+2'"),
        ("chekc", "check"),
        ("derive hw.tex", "`derivant check hw.tex`"),
        ("derive answer", "`derivant check answer`"),
        ("eval -l expr answer", "`derivant check answer`"),
        ("check sum.expr", "`derivant derive sum.expr`"),
        ("check .", "./*.tex"),
        ("derive -l mine -e 1", "`mine.rules`"),
        ("derive sum.expr -o no/a.tex", "there is no folder no"),
        ("derive sum.expr -o .", "it is a folder"),
        ("derive sum.expr -o tree.JPG", "tree.png"),
    ] {
        let done = call(desk.path(), words);
        assert!(done.status == 2 && done.err.contains(advice), "{words}: {}", done.err);
    }
    assert_eq!(names_in(desk.path()).len(), 5);
}

#[test]
fn a_proof_in_any_format_is_known_where_a_command_or_a_program_should_be() {
    let notebook = r#"{"cells": [{"cell_type": "markdown", "source": ["$$\\frac{}{1 \\Downarrow 1}$$"]}]}"#;
    let files = [("hw.org", "#+begin_example\n1 ⇓ 1 by Num\n#+end_example\n"), ("hw.ipynb", notebook)];
    let folder = support::folder_with(&files);
    for (name, _) in files {
        for words in [name.to_owned(), format!("derive {name}")] {
            let done = call(folder.path(), &words);
            assert!(
                done.err.contains(&format!("`derivant check {name}` judges it")),
                "{words}: {}",
                done.err
            );
        }
    }
}

#[test]
fn advice_is_not_given_where_it_would_mislead() {
    let desk = desk();
    for words in ["derive broken.expr", "check broken.expr", "derive absent.expr"] {
        let done = call(desk.path(), words);
        assert!(
            done.status == 2 && !done.err.contains("`derivant") && !done.err.contains("-e"),
            "{}",
            done.err
        );
    }
}

#[test]
fn an_extension_names_a_format_and_a_language_needs_no_flag() {
    let desk = desk();
    for (short, long) in
        [("derive sum.expr -f tex", "derive sum.expr -f latex"), ("rules expr", "rules -l expr")]
    {
        let done = call(desk.path(), short);
        assert_eq!((done.status, done.out), (0, call(desk.path(), long).out));
    }
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::process::Command;

    use super::*;

    #[test]
    fn a_log_is_added_to() {
        let desk = desk();
        let script = r#"echo earlier > log; ("$0" eval sum.expr -o /dev/stdout; "$0" eval sum.expr -o /dev/fd/3 3>&1; echo later) >> log"#;
        Command::new("sh")
            .args(["-c", script, env!("CARGO_BIN_EXE_derivant")])
            .current_dir(&desk)
            .status()
            .unwrap();
        assert_eq!(std::fs::read_to_string(desk.path().join("log")).unwrap(), "earlier\n3\n3\nlater\n");
    }

    #[test]
    fn a_link_is_written_through_even_if_it_dangles() {
        let desk = desk();
        let at = |name| desk.path().join(name);
        symlink("result", at("link")).unwrap();
        symlink("circle", at("circle")).unwrap();
        assert_eq!(call(desk.path(), "eval sum.expr -o link").status, 0);
        assert!(at("link").is_symlink());
        assert_eq!(std::fs::read_to_string(at("result")).unwrap(), "3\n");
        let mode = |name| at(name).metadata().unwrap().permissions().mode();
        assert_eq!(mode("result"), mode("sum.expr"));
        assert!(call(desk.path(), "eval sum.expr -o circle").err.contains("circle"));
        assert!(at("circle").is_symlink());
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_run_that_is_killed_while_it_writes_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let program = "const f = function f(n) { return n < 2 ? n : f(n-1) + f(n-2) }; f(19)";
        let mut child = Command::new(env!("CARGO_BIN_EXE_derivant"))
            .args(["derive", "-l", "jsy", "-e", program, "-o", "out.json"])
            .current_dir(&folder)
            .spawn()
            .unwrap();
        let open_files = format!("/proc/{}/fd", child.id());
        let is_here = |it: std::fs::DirEntry| it.path().read_link().is_ok_and(|it| it.starts_with(&folder));
        while !std::fs::read_dir(&open_files).unwrap().flatten().any(is_here) {
            assert!(child.try_wait().unwrap().is_none(), "it was never seen writing");
        }
        child.kill().unwrap();
        child.wait().unwrap();
        assert_eq!(names_in(folder.path()), [""; 0]);
    }

    #[test]
    fn a_name_does_not_drive_the_terminal() {
        let desk = desk();
        std::fs::write(desk.path().join("a\x1b[31m.proof"), "1 ⇓ 2").unwrap();
        let done = call(desk.path(), "check -l expr a\x1b[31m.proof");
        for text in [done.out, done.err] {
            assert!(text.contains("a\u{FFFD}[31m.proof") && !text.contains('\x1b'), "{text}");
        }
    }
}

#[test]
fn a_program_with_an_arrow_is_not_taken_for_a_proof() {
    let folder = support::folder_with(&[("id.jsy", "const id = y => y;")]);
    assert!(call(folder.path(), "eval -s smal id.jsy").err.contains("did you mean `small`?"));
    assert!(call(folder.path(), "check id.jsy").err.contains("`derivant derive id.jsy`"));
}

#[test]
fn a_stray_word_is_named_rather_than_the_space_before_it() {
    let done = support::with_rules("format 1\nextends expr please\n", &["rules"]);
    assert!(done.err.contains("found `please`"), "{}", done.err);
}
