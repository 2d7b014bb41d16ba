//! Programs with their right results, which together use every rule of every bundled semantics.
//!
//! A table has one `program ==> result` a line. What a program prints comes before its result.

mod classics;
mod copl;
mod courses;
mod pierce;
#[path = "../support/mod.rs"]
mod support;

use std::collections::BTreeSet;

use serde_json::Value;
use support::output;

/// The rules that deriving never needs, with their language and semantics.
const ONLY_IN_PROOFS: [(&str, &str, &str); 4] = [
    ("uae", "small", "E-Value"),
    ("while", "fine", "LAdd"),
    ("while", "fine", "RAdd"),
    ("while", "fine", "Add"),
];

fn json(arguments: &[&str]) -> Value {
    serde_json::from_str(&output(&[arguments, &["-f", "json"]].concat())).unwrap()
}

fn texts<'a>(list: &'a Value, field: impl Fn(&'a Value) -> &'a Value) -> impl Iterator<Item = &'a str> {
    list.as_array().unwrap().iter().map(move |item| field(item).as_str().unwrap())
}

/// A label may go on with a position, as in `eval-tuple (2,1)`.
fn rule_name(label: &str) -> &str {
    label.split(' ').next().unwrap()
}

#[test]
fn pictures_have_a_letter_for_each_symbol() {
    for language in derivant::Language::bundled_names().filter(|it| !it.starts_with("copl")) {
        assert!(!output(&["rules", "-l", language, "-f", "svg"]).contains("‹U+"), "{language}");
    }
}

fn rule_names(language: &str, semantics: &str) -> BTreeSet<String> {
    let sheet = json(&["rules", "-l", language, "-s", semantics]);
    texts(&sheet["rules"], |rule| &rule["name"]).map(|label| rule_name(label).to_owned()).collect()
}

/// Each line is a goal that the rules do not derive.
fn assert_underivable(language: &str, semantics: &str, goals: &str) {
    for goal in goals.trim().lines().map(str::trim) {
        let done = support::run(&["eval", "-l", language, "-s", semantics, "-e", goal], "");
        assert_eq!(done.status, 1, "{language} {semantics}: {goal}\n{}{}", done.out, done.err);
    }
}

fn assert_covers(language: &str, semantics: &[&str], tables: &[&str]) {
    assert_covers_beyond(None, language, semantics, tables);
}

/// The rules that the language shares with `base` are left to the tables of that one.
fn assert_covers_beyond(base: Option<&str>, language: &str, semantics: &[&str], tables: &[&str]) {
    for semantics in semantics {
        let inherited = base.map(|base| rule_names(base, semantics)).unwrap_or_default();
        let mut unused = &rule_names(language, semantics) - &inherited;
        for line in tables.iter().flat_map(|table| table.trim().lines()) {
            let (program, wanted) = line.trim().rsplit_once(" ==> ").unwrap();
            let run = &json(&["derive", "-l", language, "-s", semantics, "-e", program])["runs"][0];
            let found: Vec<_> = texts(&run["output"], |it| it).chain(run["result"].as_str()).collect();
            assert_eq!(found.join(" "), wanted, "{language} {semantics}: {program}");
            for label in texts(&run["nodes"], |node| &node["rule"]) {
                unused.remove(rule_name(label));
            }
        }
        for (.., rule) in ONLY_IN_PROOFS.iter().filter(|it| (it.0, it.1) == (language, *semantics)) {
            assert!(unused.remove(*rule), "only proofs may use {rule}");
        }
        assert!(unused.is_empty(), "{language} {semantics}: no program uses {unused:?}");
    }
}
