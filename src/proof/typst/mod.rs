//! Typst, which is translated for the LaTeX reader and never run: how to tell it, and how to word
//! what that reader refuses.

mod translate;

pub(super) use translate::read;

use super::forest::unread;
use crate::base::code::Code;
use crate::base::error::Error;
use crate::base::search::occurs;
use crate::base::source::Source;
use crate::base::span::Span;

/// It starts the command for an unknown name, which is then none of LaTeX's.
const UNKNOWN_MARK: char = '#';

/// No other format starts a line with one of these.
const OPENINGS: [&str; 8] =
    ["#import \"", "#let ", "#set ", "#show ", "#show:", "#prooftree(", "#proof-tree(", "#align("];
/// Nor has it one of these in a formula.
const WORDS: [&str; 5] = ["frac(", "arrow.b.double", "arrow.r", "tack.r", " tack "];

pub(super) fn is_typst(source: &Source) -> bool {
    let text = source.text();
    if source.has_extension("typ") {
        return true;
    } else if !occurs(text, "#") && !occurs(text, "$")
        || ["md", "tex", "org"].iter().any(|it| source.has_extension(it))
    {
        return false;
    }
    // Other formats may quote Typst.
    let is_quoting = |line: &str| ["```", "~~~", "#+", "\\begin{"].iter().any(|it| line.starts_with(it));
    let unquoted = || text.lines().map(str::trim_start).take_while(|it| !is_quoting(it));
    let is_opening = |line: &str| {
        OPENINGS.iter().any(|it| line.starts_with(it)) && line.contains(['(', '=', ':', '"'])
            || line.starts_with("#include \"") && line.contains(".typ\"")
    };
    let has_command = || text.split('\\').skip(1).any(|it| it.starts_with(char::is_alphabetic));
    let mut formulas = text.split('$').skip(1).step_by(2);
    unquoted().any(is_opening)
        || formulas.any(|formula| WORDS.iter().any(|it| formula.contains(it)))
            && !has_command()
            && unquoted().any(|it| it.contains('$'))
}

/// The error for a command that the LaTeX reader refuses in a step.
pub(super) fn unknown_in_derivation(command: &str, span: Span) -> Error {
    let error = match command.strip_prefix(UNKNOWN_MARK) {
        Some(name) => Error::input(format!("`{name}` is unknown, or is not read in a derivation")).with_help(
            "put a word in quotes, or define it with `#let` in this file or in a file of the same folder",
        ),
        None => Error::input("this notation is not read in a derivation")
            .with_help("write the term in the language's own syntax"),
    };
    error.with_code(Code::UnknownMacro).at(span)
}

/// The error for a function that holds judgments, or makes one of its terms.
pub(super) fn unknown_around_judgments(command: &str, span: Span) -> Error {
    let title = match command.strip_prefix(UNKNOWN_MARK) {
        Some(name) => format!("the judgments in `{name}` are not read, since what it shows is unknown"),
        None => "the judgments in this notation are not read".to_owned(),
    };
    unread(&title, span)
        .with_code(Code::UnknownMacro)
        .with_help("write a tree with curryst's `rule` or with `frac`, and define your own names with `#let`")
}
