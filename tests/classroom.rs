//! `exercise`, `grade` and `test`.

mod support;

use std::path::Path;

use serde_json::Value;
use support::{output, run, run_in};

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

fn folder_of(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

fn succeed(folder: &Path, line: &str) -> String {
    let done = run_in(folder, &words(line), "");
    assert_eq!(done.status, 0, "{line}\n{}", done.err);
    done.out
}

fn assignment(language: &str, goal: &str, points: u32) -> String {
    format!("[[problem]]\nid = 'p'\nlanguage = '{language}'\ngoal = '{goal}'\npoints = {points}\n")
}

fn points(language: &str, goal: &str, out_of: u32, proof: &str) -> String {
    let folder = folder_of(&[("hw.toml", &assignment(language, goal, out_of)), ("class/a.proof", proof)]);
    succeed(folder.path(), "grade hw.toml class").trim().rsplit(',').next().unwrap().to_owned()
}

#[test]
fn exercises_have_the_wanted_size_and_rule() {
    let call =
        |seed| output(&words(&format!("exercise -l expr --size 6..9 --uses case-neg -f json --seed {seed}")));
    let sheet = call(1);
    assert!(sheet == call(1) && sheet != call(2));
    let sheet: Value = serde_json::from_str(&sheet).unwrap();
    assert_eq!(sheet["exercises"].as_array().unwrap().len(), 5);
    for exercise in sheet["exercises"].as_array().unwrap() {
        let derived =
            output(&["derive", "-l", "expr", "-f", "json", "-e", exercise["goal"].as_str().unwrap()]);
        let derived: Value = serde_json::from_str(&derived).unwrap();
        let nodes = derived["runs"][0]["nodes"].as_array().unwrap();
        assert!((6..=9).contains(&nodes.len()) && nodes.iter().any(|node| node["rule"] == "Case-Neg"));
    }
}

#[test]
fn wishes_that_cannot_be_met_are_refused() {
    let done = run(&words("exercise -l expr --size 1..2 --uses Add"), "");
    assert!(done.status == 1 && done.err.contains("only 0 of the 5"), "{}", done.err);
    assert_eq!(run(&words("exercise -l expr --uses Ad"), "").status, 2);
    assert_eq!(run(&words("exercise -l expr --size 9..3"), "").status, 2);
}

#[test]
fn the_solutions_earn_full_marks() {
    for language in ["arith -s small", "stlc", "imp -s small", "copl-nat"] {
        let folder = folder_of(&[("class/.keep", "")]);
        succeed(
            folder.path(),
            &format!("exercise -l {language} --solutions class/key.tex --assignment hw.toml"),
        );
        assert!(
            succeed(folder.path(), "grade hw.toml class").ends_with("key,10,10,10,10,10,50\n"),
            "{language}"
        );
    }
}

#[test]
fn each_planted_mistake_is_one_wrong_step() {
    for language in ["expr", "stlc", "arith -s small", "logic", "copl-comparenat2"] {
        let sheet = output(&words(&format!("exercise -l {language} --kind mistake -f latex")));
        let verdict = run(&words(&format!("check -l {language} -")), &sheet).out;
        assert!(verdict.contains("invalid, 5 errors"), "{language}: {verdict}");
    }
}

#[test]
fn blanks_are_holes() {
    let sheet = output(&words("exercise -l expr --kind blanks -f latex"));
    assert_eq!(run(&words("check -l expr -"), &sheet).status, 3, "{sheet}");
}

#[test]
fn the_example_class_gets_its_marks() {
    let table = output(&words("grade examples/assignment/assignment.toml examples/assignment/submissions"));
    assert_eq!(table, "student,product,trace,total\nstudent-1,5,3,8\nstudent-2,4,2,6\nstudent-3,2,0,2\n");
}

#[test]
fn padding_and_easier_goals_earn_nothing() {
    let earned = |proof| points("expr", "1 + 2 ⇓ ?", 3, proof);
    assert_eq!(earned("1 + 2 ⇓ 3\n  1 ⇓ 1\n  1 ⇓ 1\n  1 ⇓ 1\n"), "1");
    assert_eq!(earned("1 + 2 ⇓ 3\n  5 ⇓ 5\n  6 ⇓ 6\n"), "0");
    assert_eq!(earned("1 ⇓ 1\n2 ⇓ 2\n"), "0");
    assert_eq!(earned("1 + 2 ⇓ 4\n  1 ⇓ 1\n  2 ⇓ 2\n1 + 2 ⇓ 3\n  1 ⇓ 1\n  2 ⇓ 2\n"), "3");
}

#[test]
fn a_slip_costs_once_wherever_it_is_carried() {
    let environment = "|- let x = 1 in x + x evalto 4\n  |- 1 evalto 1\n  x = 2 |- x + x evalto 4\n    \
        x = 2 |- x evalto 2\n    x = 2 |- x evalto 2\n    2 plus 2 is 4\n";
    assert_eq!(points("copl-evalml2", "|- let x = 1 in x + x evalto ?", 6, environment), "5");
    let trace = "(1 + 2) * 5 → 4 * 5\n  1 + 2 → 4 by S-Add\n4 * 5 → 20\n";
    assert_eq!(points("expr", "(1 + 2) * 5 ->* ?", 3, trace), "2");
    let lemma = "1 + 2 + 3 ⇓ 7\n  1 + 2 ⇓ 3\n  3 ⇓ 3\n1 + 2 ⇓ 3\n  1 ⇓ 1\n  2 ⇓ 2\n";
    assert_eq!(points("expr", "1 + 2 + 3 ⇓ ?", 5, lemma), "4");
}

#[test]
fn one_submission_cannot_use_or_spoil_another() {
    let folder = folder_of(&[
        ("hw.toml", &assignment("expr", "1 ⇓ ?", 2)),
        ("class/=A1.tex", r"\[ \frac{}{1 \Downarrow 1} \]"),
        ("class/beside.tex", r"\input{=A1.tex}"),
        ("class/climber/a.tex", r"\input{../=A1.tex}"),
        ("class/huge/a.proof", &"1 ⇓ 1\n".repeat(400_000)),
        ("class/linker/.keep", ""),
        ("class/scan/a.pdf", "%PDF-1.4\n\0"),
    ]);
    #[cfg(unix)]
    std::os::unix::fs::symlink("../=A1.tex", folder.path().join("class/linker/a.tex")).unwrap();
    let done = run_in(folder.path(), &words("grade hw.toml class --feedback reports"), "");
    assert_eq!(
        done.out,
        "student,p,total\n'=A1,2,2\nbeside,0,0\nclimber,0,0\nhuge,0,0\nlinker,0,0\nscan,0,0\n"
    );
    assert!(["beside", "climber", "huge", "scan"].iter().all(|name| done.err.contains(name)), "{}", done.err);
    assert_eq!(folder.path().join("reports").read_dir().unwrap().count(), 6);
}

#[test]
fn gradescope_gets_a_score_and_the_mistake() {
    let call =
        "grade examples/assignment/assignment.toml examples/assignment/submissions/student-2 -f gradescope";
    assert_eq!(run(&words(call), "").status, 2);
    let results: Value = serde_json::from_str(&output(&words(&format!("{call} --single")))).unwrap();
    assert_eq!(results["score"], 6.0);
    assert!(results["tests"][0]["output"].as_str().unwrap().contains("first.proof:4:"));
}

#[test]
fn a_wrong_assignment_is_a_located_error() {
    let right = assignment("expr", "1 ⇓ ?", 1);
    for (text, place) in [
        (right.replace("points", "pionts"), "hw.toml:5:1"),
        (right.replace("1 ⇓", "1 + true ⇓"), "hw.toml:4:8"),
        (right.replace("expr", "exp"), "hw.toml:3:12"),
        (right.replace("= 1", "= -1"), "hw.toml:5:10"),
        (right.repeat(2), "hw.toml:7:6"),
    ] {
        let folder = folder_of(&[("hw.toml", &text), ("class/a", "1 ⇓ 1")]);
        let done = run_in(folder.path(), &words("grade hw.toml class"), "");
        assert!(done.status == 2 && done.out.is_empty() && done.err.contains(place), "{text}\n{}", done.err);
    }
}

#[test]
fn dynamic_scope_is_told_from_lexical() {
    let done = run(&words("test -l javascripty --agree big,small"), "");
    let program = done.out.lines().next().unwrap().strip_prefix("counterexample: ").unwrap();
    let result = |semantics| output(&["eval", "-l", "javascripty", "-s", semantics, "-e", program]);
    assert!(done.status == 1 && program.len() < 100 && result("big") != result("lexical"), "{}", done.out);
}

#[test]
fn a_planted_wrong_rule_is_found() {
    let rules = output(&words("rules -l stlc --source"));
    for (right, wrong, claim, found) in [
        ("Γ ⊢ t2 : T11\n", "Γ ⊢ t2 : T2\n", "--sound small", "fails"),
        ("Γ ⊢ t3 : T\n", "Γ ⊢ t3 : T3\n", "--sound small", "preservation fails"),
        ("Γ ⊢ t1 : Bool ", "Γ ⊢ t1 : T1 ", "--sound small", "progress fails"),
        ("else t3 → t3", "else t3 → t2", "--agree big,small", "but small gives"),
        ("v1 t2 → v1 t2'", "t1 t2 → t1 t2'", "--deterministic small", "two different terms"),
    ] {
        let folder = folder_of(&[("mine.rules", &rules.replacen(right, wrong, 1))]);
        let done = run_in(folder.path(), &words(&format!("test -l mine.rules {claim}")), "");
        assert!(done.status == 1 && done.out.contains(found), "{wrong}\n{}{}", done.out, done.err);
    }
}

#[test]
fn a_search_that_finds_nothing_says_what_it_missed() {
    let summary = output(&words("test -l expr --sound small --count 3"));
    assert!(summary.contains("among 3 terms") && summary.contains("never used"), "{summary}");
}

#[test]
fn the_bundled_type_systems_are_sound() {
    for language in ["tapl", "tapl-ref", "tapl-sub", "system-f"] {
        let summary = output(&["test", "-l", language, "--sound", "small", "--count", "150"]);
        assert!(summary.contains("among 150 terms"), "{language}: {summary}");
    }
}
