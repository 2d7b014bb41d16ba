//! The commands that the tutorial and the languages' pages show give the output shown.

mod support;

use std::path::Path;

/// Splits a command at spaces outside single quotes.
fn words(command: &str) -> Vec<&str> {
    let parts = command.split('\'').enumerate();
    parts
        .flat_map(|(at, part)| if at % 2 == 1 { vec![part] } else { part.split_whitespace().collect() })
        .collect()
}

#[test]
fn transcripts_are_true() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let languages = root.join("docs/languages").read_dir().unwrap().map(|entry| entry.unwrap().path());
    for page in languages.chain([root.join("docs/tutorial.md")]) {
        let text = std::fs::read_to_string(&page).unwrap();
        let transcripts: Vec<_> = text.split("$ derivant ").skip(1).collect();
        assert!(!transcripts.is_empty(), "{} shows no command", page.display());
        for transcript in transcripts {
            let (command, shown) = transcript.split("```").next().unwrap().split_once('\n').unwrap();
            let done = support::run_in(&root.join("examples/tutorial"), &words(command), "");
            assert_eq!(done.out, shown, "{}: {command}\n{}", page.display(), done.err);
        }
    }
}
