//! What the fuzz targets share. Errors are fine: a fault is a panic, a hang, or a derivation that is rejected.

use std::sync::LazyLock;

use derivant::{
    CheckOptions, Derivations, DeriveOptions, Format, Language, RenderOptions, Source, Verdict, Width,
};

const FORMATS: [Format; 9] = [
    Format::Text,
    Format::Latex,
    Format::Braces,
    Format::Dot,
    Format::Json,
    Format::Markdown,
    Format::Typst,
    Format::Svg,
    Format::Html,
];

/// A proof's extension has a say in how it is read.
const EXTENSIONS: [&str; 7] = ["txt", "tex", "md", "typ", "ipynb", "json", "org"];

static LANGUAGES: LazyLock<Vec<Language>> =
    LazyLock::new(|| Language::bundled_names().map(|name| Language::load(name).unwrap()).collect());

pub fn pick<T>(choices: &[T], byte: u8) -> &T {
    &choices[usize::from(byte) % choices.len()]
}

/// The first byte picks the language, the second the format and the extension, and the rest is the text.
pub fn split(data: &[u8]) -> Option<(&'static Language, RenderOptions, Source)> {
    let &[language, format, ref text @ ..] = data else { return None };
    let mut options = RenderOptions::default();
    options.format = *pick(&FORMATS, format);
    options.width = if options.format == Format::Text { Width::Columns(30) } else { Width::Usual };
    let name = format!("fuzz.{}", pick(&EXTENSIONS, format));
    Some((pick(&LANGUAGES, language), options, Source::read(name, text).ok()?))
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
                assert_accepted(language, semantics, &mut derived);
            }
            Err(error) => return drop(error.to_string()),
        }
    }
}

/// The kernel finds no wrong step in what was derived, once that is written and read back.
fn assert_accepted(language: &Language, semantics: &str, derived: &mut Derivations) {
    let mut render = RenderOptions::default();
    render.format = Format::Json;
    let mut json = Vec::new();
    if derived.errors().next().is_some() || derived.render(&render, &mut json).is_err() {
        return;
    }
    let mut options = CheckOptions::default();
    options.semantics = Some(semantics.to_owned());
    let proof = Source::read("derived.json", json.as_slice()).unwrap();
    let report = language.check(&proof, &options).unwrap();
    assert_ne!(report.verdict(), Verdict::Invalid, "{}\n{}", proof.text(), report.findings()[0]);
}
