//! Hand-written proofs in every format. A file's name starts with its verdict, and a line that
//! earns a finding says so in a comment: `ERROR:` or `HOLE:`, then words of the message.
//! Each file is a test of its own, and its whole diagnostics are a snapshot.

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

fn gets_the_findings_written_in_it(name: &str) {
    let proof = Source::open(format!("tests/proofs/{name}")).unwrap();
    let header = proof.text().lines().find_map(|line| line.split_once("language: ")).unwrap().1;
    let language = Language::load(header).unwrap();
    let report = language.check(&proof, &CheckOptions::default()).unwrap();
    let diagnostics: Vec<_> = report.findings().iter().map(ToString::to_string).collect();
    let diagnostics = diagnostics.join("\n\n");
    assert!(name.starts_with(&format!("{}-", report.verdict())), "{}\n{diagnostics}", report.verdict());
    assert_eq!(surprises(proof.text(), &report), [""; 0]);
    if !diagnostics.is_empty() {
        insta::assert_snapshot!(name, diagnostics);
    }
}

macro_rules! fixtures {
    ($($test:ident: $file:literal,)*) => {
        $(
            #[test]
            fn $test() {
                gets_the_findings_written_in_it($file);
            }
        )*

        #[test]
        fn every_file_is_a_test() {
            for entry in std::fs::read_dir("tests/proofs").unwrap() {
                let name = entry.unwrap().file_name().into_string().unwrap();
                assert!(name.ends_with(".sty") || [$($file),*].contains(&name.as_str()), "{name} is not listed");
            }
        }
    };
}

fixtures! {
    incomplete_outline: "incomplete-outline.proof",
    invalid_braces: "invalid-braces.proof",
    invalid_bussproofs: "invalid-bussproofs.tex",
    invalid_ebproof: "invalid-ebproof.tex",
    invalid_labels: "invalid-labels.tex",
    invalid_mathpartir: "invalid-mathpartir.tex",
    invalid_metavariables: "invalid-metavariables.proof",
    invalid_notes: "invalid-notes.md",
    invalid_outline: "invalid-outline.proof",
    invalid_picture: "invalid-picture.txt",
    invalid_proof_sty: "invalid-proof-sty.tex",
    invalid_semantic_prftree: "invalid-semantic-prftree.tex",
    invalid_side_condition: "invalid-side-condition.tex",
    unreadable_macro: "unreadable-macro.tex",
    valid_conditions: "valid-conditions.tex",
    valid_homework: "valid-homework.tex",
    valid_lemma: "valid-lemma.proof",
    valid_metavariables: "valid-metavariables.proof",
}
