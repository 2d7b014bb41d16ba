//! What to type, after the wrong calls that a newcomer makes.

use std::path::Path;

use clap::error::{ContextKind, ContextValue};

use crate::api::{
    CheckOptions, DeriveOptions, Diagnostic, Error, ErrorKind, Format, Language, LanguageChooser, Source,
    Verdict,
};

/// In bytes. A longer text is not read a second time only to give advice.
const LONGEST_FOR_ADVICE: usize = 256 << 10;

/// Pictures and documents that no format writes, and the nearest that one does.
const LACKING: [(&[&str], &str); 3] = [
    (&["jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp", "avif", "heic"], "png"),
    (&["eps", "ps", "emf", "wmf", "dvi"], "pdf"),
    (&["doc", "docx", "odt", "ppt", "pptx"], "svg"),
];

/// A word as a shell takes it.
fn quoted(word: &str) -> String {
    if word.chars().all(|it| it.is_alphanumeric() || "._-/".contains(it)) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// Whether its name says that it is in a format that `render` writes proofs in.
fn is_named_as_proof(path: &Path) -> bool {
    matches!(Format::of_file(path), Some(Format::Latex | Format::Outline | Format::Markdown | Format::Typst))
}

/// The readers know more formats than that, and tell them by their content.
fn reads_as_proof(source: &Source, language: Option<&Language>) -> bool {
    let check = || LanguageChooser::default().check(source, language, &CheckOptions::default());
    source.text().len() <= LONGEST_FOR_ADVICE && check().is_ok_and(|it| it.verdict() != Verdict::Unreadable)
}

/// Only a short, plain file is opened.
fn holds_proof(path: &Path) -> bool {
    let is_short = path.metadata().is_ok_and(|it| it.is_file() && it.len() <= LONGEST_FOR_ADVICE as u64);
    is_short && Source::open(path).is_ok_and(|it| reads_as_proof(&it, None))
}

/// The error for a file or a program that stands where the command should.
pub(super) fn missing_command(error: &clap::Error) -> Option<Error> {
    let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand) else { return None };
    let path = Path::new(word);
    let is_mistyped_command = word.chars().all(char::is_alphabetic) && !path.is_file();
    if is_mistyped_command {
        return None;
    }
    let word = quoted(word);
    let help = if path.extension().is_some_and(|it| it == "rules") {
        format!("`derivant rules -l {word}` shows its rules")
    } else if Language::of_file(Some(path)).is_ok() {
        format!("`derivant derive {word}` shows its derivation")
    } else if is_named_as_proof(path) || holds_proof(path) {
        format!("`derivant check {word}` judges its derivations")
    } else if path.exists() {
        format!(
            "`derivant check {word}` judges a proof, and `derivant derive -l NAME {word}` derives a program"
        )
    } else {
        format!("`derivant derive -l NAME -e {word}` derives a program; `derivant languages` lists the names")
    };
    Some(Error::new(ErrorKind::Input, "a command comes first").with_help(help))
}

/// The error for an input that cannot be opened, which may be the program itself.
pub(super) fn no_such_program(error: Error, path: &Path) -> Error {
    let text = path.to_string_lossy();
    let has_extension = path.extension().and_then(|it| it.to_str()).is_some_and(|it| {
        it.starts_with(char::is_alphabetic)
            && it.chars().all(char::is_alphanumeric)
            && !text.contains(['\\', 'λ'])
    });
    if path.exists() || has_extension {
        return error;
    }
    error.with_help(format!("if that is the program itself, write -e {}", quoted(&text)))
}

/// The error for a text that is no program, if it is a proof.
pub(super) fn proof_for_program(source: &Source, language: Option<&Language>) -> Option<Error> {
    let path = source.path()?;
    let is_proof = is_named_as_proof(path) || reads_as_proof(source, language);
    let name = quoted(source.name());
    is_proof.then(|| {
        Error::new(ErrorKind::Input, format!("{} looks like a proof, and not a program", source.name()))
            .with_help(format!("`derivant check {name}` judges it, and `derivant render {name}` typesets it"))
    })
}

/// Has the first finding of a text that is no proof say so, if it is a program.
pub(super) fn program_for_proof(source: &Source, language: &Language, findings: &mut [Diagnostic]) {
    let is_program = || {
        let mut options = DeriveOptions::default();
        options.max_nodes = 1;
        language.derive(source, &options).is_ok_and(|it| it.errors().all(|it| it.kind() != ErrorKind::Input))
    };
    if let Some(first) = findings.first_mut()
        && source.path().is_some()
        && source.text().len() <= LONGEST_FOR_ADVICE
        && is_program()
    {
        let help = format!("it is a program, which `derivant derive {}` derives", quoted(source.name()));
        *first = first.clone().with_help(help);
    }
}

/// The error for a folder among the proofs.
pub(super) fn folder_for_proof(path: &Path) -> Error {
    let files = quoted(&path.join("").to_string_lossy());
    Error::new(ErrorKind::Input, format!("{} is a folder", path.display())).with_help(format!(
        "name its files, as in {files}*.tex; `derivant grade` marks a folder of submissions"
    ))
}

/// The error for an output whose name promises what no format writes.
pub(super) fn lacking_format(path: &Path) -> Option<Error> {
    let extension = path.extension()?.to_str()?.to_lowercase();
    let (_, nearest) = LACKING.iter().find(|(extensions, _)| extensions.contains(&extension.as_str()))?;
    let help = format!("the pictures are svg, pdf and png; try {}", path.with_extension(nearest).display());
    Some(Error::new(ErrorKind::Input, format!("there is no writer for .{extension} files")).with_help(help))
}
