//! What the fuzz targets share. Errors are fine: only a panic or a hang is a fault.

use std::sync::LazyLock;

use derivant::{DeriveOptions, Format, Language, RenderOptions, Source, Width};

const NAMES: [&str; 10] = ["ruse", "arith", "uae", "expr", "el-error", "jsy", "imp", "stlc", "copl-evalml3", "copl-typingml4"];

static LANGUAGES: LazyLock<[Language; 10]> = LazyLock::new(|| NAMES.map(|name| Language::load(name).unwrap()));

/// The first byte picks the language, the second the format, and the rest is the text.
pub fn split(data: &[u8]) -> Option<(&'static Language, RenderOptions, Source)> {
    let [language, format, text @ ..] = data else { return None };
    let mut options = RenderOptions::default();
    options.format = [Format::Text, Format::Latex, Format::Braces, Format::Dot, Format::Json][usize::from(*format) % 5];
    options.width = if options.format == Format::Text { Width::Columns(30) } else { Width::Usual };
    Some((&LANGUAGES[usize::from(*language) % NAMES.len()], options, Source::read("fuzz", text).ok()?))
}

/// Derives the text by each of the language's semantics, and writes what comes of it.
pub fn derive(language: &Language, text: &Source, render: &RenderOptions) {
    for semantics in language.semantics() {
        let mut options = DeriveOptions::default();
        (options.semantics, options.max_nodes) = (Some(semantics.to_owned()), 200);
        match language.derive(text, &options) {
            Ok(mut derived) => {
                derived.errors().for_each(|error| drop(error.to_string()));
                drop(derived.render(render, &mut std::io::sink()));
            }
            Err(error) => return drop(error.to_string()),
        }
    }
}
