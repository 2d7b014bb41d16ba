//! Hand-written proofs in every format. A file's name starts with its verdict, and a line that
//! earns a finding says so in a comment: `ERROR:` or `HOLE:`, then words of the message.

use std::collections::HashMap;
use std::path::Path;

use derivant::{CheckOptions, Language, Report, Severity, Source};

/// The findings that are expected and missing, or found and not expected.
fn surprises(text: &str, report: &Report) -> Vec<String> {
    let mut found: Vec<_> = report.findings().iter().filter(|it| it.severity() != Severity::Note).collect();
    let mut surprises = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        for (mark, severity) in [("ERROR:", Severity::Error), ("HOLE:", Severity::Hole)] {
            let Some((_, words)) = line.split_once(mark) else { continue };
            let position = found.iter().position(|it| {
                it.severity() == severity
                    && it.line_and_column().is_some_and(|place| place.0 == number)
                    && format!("{} {:?}", it.message(), it.help()).contains(words.trim())
            });
            match position {
                Some(position) => drop(found.remove(position)),
                None => surprises.push(format!("line {number} lacks {mark}{words}")),
            }
        }
    }
    surprises.extend(found.iter().map(|it| format!("{:?} has {}", it.line_and_column(), it.message())));
    surprises
}

#[test]
fn each_proof_gets_the_findings_written_in_it() {
    let (mut languages, mut failures) = (HashMap::new(), Vec::new());
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/proofs").read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|it| it == "sty") {
            continue;
        }
        let (name, text) =
            (path.file_name().unwrap().to_str().unwrap(), std::fs::read_to_string(&path).unwrap());
        let header = text.lines().find_map(|line| line.split_once("language: ")).unwrap().1;
        let language = languages.entry(header.to_owned()).or_insert_with(|| Language::load(header).unwrap());
        let report = language.check(&Source::open(&path).unwrap(), &CheckOptions::default()).unwrap();
        if !name.starts_with(&format!("{}-", report.verdict())) {
            failures.push(format!("{name} is {}", report.verdict()));
        }
        failures.extend(surprises(&text, &report).iter().map(|it| format!("{name}: {it}")));
    }
    assert!(!languages.is_empty() && failures.is_empty(), "{}", failures.join("\n"));
}
