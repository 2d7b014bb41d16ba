//! The layering that docs/architecture.md describes.

use std::path::{Path, PathBuf};

/// Each folder of `src/` imports only those before it.
const LAYERS: [&str; 21] = [
    "base", "term", "phrase", "syntax", "rules", "load", "kernel", "derive", "proof", "check", "render",
    "present", "mend", "generate", "exercise", "grade", "property", "api", "serve", "lsp", "cli",
];

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

/// Each line of a layer with its file and number, but for comments and unit tests.
fn code_of(layer: &str) -> Vec<(String, String)> {
    let mut code = Vec::new();
    for path in files_in(&Path::new("src").join(layer)).iter().filter(|path| !path.ends_with("tests.rs")) {
        let text = std::fs::read_to_string(path).unwrap();
        let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.trim_start().starts_with("//")) {
            code.push((format!("{}:{number}", path.display()), line.to_owned()));
        }
    }
    code
}

#[test]
fn every_folder_is_a_layer() {
    for entry in Path::new("src").read_dir().unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(
            LAYERS.contains(&name.as_str()) || name == "lib.rs" || name == "main.rs",
            "{name} has no layer"
        );
    }
}

#[test]
fn each_folder_imports_only_those_before_it() {
    for (index, layer) in LAYERS.into_iter().enumerate() {
        for (at, line) in code_of(layer) {
            assert!(!line.contains("super::super"), "{at} hides which folder it imports");
            for path in line.split("crate::").skip(1) {
                let imported = path.split(|it: char| !it.is_alphanumeric()).next().unwrap();
                assert!(LAYERS[..=index].contains(&imported), "{at} imports `{path}`");
            }
        }
    }
}

#[test]
fn nothing_below_the_api_opens_a_file_or_names_a_flag_or_a_language() {
    // `lambda` is a command of LaTeX too.
    let names: Vec<_> = derivant::Language::bundled_names()
        .filter(|&it| it != "lambda")
        .chain(["jsy"])
        .map(|it| format!("\"{it}\""))
        .collect();
    let disk = [
        "std::fs",
        "fs::",
        " File::",
        ".canonicalize(",
        ".exists(",
        ".is_file(",
        ".read_dir(",
        "metadata(",
        "std::env",
    ];
    for layer in LAYERS.into_iter().take_while(|&layer| layer != "api") {
        for (at, line) in code_of(layer) {
            let has_flag = line.match_indices("--").any(|(at, _)| {
                line[..at].ends_with([' ', '"', '`']) && line[at + 2..].starts_with(char::is_lowercase)
            });
            assert!(!has_flag && !line.contains("clap::"), "{at} names a flag");
            assert!(!disk.iter().any(|it| line.contains(it)), "{at} reaches the disk");
            assert!(!names.iter().any(|it| line.contains(it)), "{at} names a language");
        }
    }
}
