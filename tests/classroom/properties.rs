//! `test`.

use crate::support::{output, run, run_in};
use crate::{folder_of, words};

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
