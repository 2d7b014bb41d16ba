#![no_main]

use derivant::{Language, RenderOptions, Source};

// The first line is a program, and the rest is its rule file.
libfuzzer_sys::fuzz_target!(|text: &str| {
    let (program, rules) = text.split_once('\n').unwrap_or_default();
    // A path after `extends` would have the fuzzer open files that are not its own.
    if rules.lines().any(|line| line.contains("extends") && line.contains(['/', '.', '\\'])) {
        return;
    }
    match Language::from_rules(&Source::new("fuzz", rules)) {
        Ok(language) => derivant_fuzz::derive(&language, &Source::new("program", program), &RenderOptions::default()),
        Err(error) => drop(error.to_string()),
    }
});
