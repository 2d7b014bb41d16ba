//! Running a pest parser safely, and saying in the language's words why it failed.

use std::num::NonZeroUsize;

use pest::error::{ErrorVariant, InputLocation};

use super::clean::Cleaned;
use crate::base::code::Code;
use crate::base::error::{Error, Result};

/// How deep brackets may nest. A browser gives WebAssembly about a megabyte of stack.
const DEEPEST: usize = if cfg!(target_arch = "wasm32") { 100 } else { 10_000 };
/// One program, judgment or rule file.
const MOST_BYTES: usize = 16 << 20;
/// Bounds the backtracking that an unlucky notation can cause.
const MOST_CALLS: usize = 200_000_000;

/// The stack that pest may need for the deepest text. With less left, a parse gets its own.
const PARSER_STACK: usize = 192 << 20;
const STACK_PER_BYTE: usize = 32 << 10;
const LEAST_STACK: usize = 1 << 20;

#[derive(Clone, Copy)]
pub(super) enum ParserLimit {
    Depth,
    Steps,
}

impl ParserLimit {
    pub fn error(self, what: &str, cleaned: &Cleaned, at: usize) -> Error {
        let problem = match self {
            ParserLimit::Depth => "nests too deeply for the parser's stack",
            ParserLimit::Steps => "takes the parser too many steps",
        };
        Error::limit(format!("{what} {problem}")).at(cleaned.locate(at..at))
    }
}

/// Refuses a text that is too long or too deep for any parser.
pub(super) fn check_size(cleaned: &Cleaned) -> Result<()> {
    if cleaned.text.len() <= DEEPEST {
        return Ok(());
    }
    if cleaned.text.len() > MOST_BYTES {
        let title =
            format!("this text is past the limit of {} MiB for one term or rule file", MOST_BYTES >> 20);
        return Err(Error::limit(title).at(cleaned.locate(0..0)));
    }
    let mut depth = 0_usize;
    let mut is_quoted = false;
    for (at, byte) in cleaned.text.bytes().enumerate() {
        match byte {
            b'"' => is_quoted = !is_quoted,
            b'(' | b'[' | b'{' if !is_quoted => depth += 1,
            b')' | b']' | b'}' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > DEEPEST {
            return Err(Error::limit(format!("brackets nest past the limit of {DEEPEST}"))
                .at(cleaned.locate(at..at + 1)));
        }
    }
    Ok(())
}

/// Runs a pest parser with enough stack for this text. pest's own guard catches the rest.
pub(crate) fn with_room<T>(cleaned: &Cleaned, parse: impl FnOnce() -> T) -> Result<T> {
    check_size(cleaned)?;
    pest::set_call_limit(NonZeroUsize::new(MOST_CALLS));
    let room =
        cleaned.text.len().saturating_mul(STACK_PER_BYTE).saturating_add(LEAST_STACK).min(PARSER_STACK);
    Ok(crate::base::with_stack(room, room, parse))
}

pub(crate) fn position<R>(error: &pest::error::Error<R>) -> usize {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    at
}

/// `words` says what a rule of the grammar looks for, if that is worth telling.
pub(crate) fn failure<R>(
    error: &pest::error::Error<R>,
    cleaned: &Cleaned,
    what: &str,
    words: impl Fn(&R) -> Option<String>,
) -> Error {
    // What stands after a space is more telling than the space.
    let at = cleaned.text.len() - cleaned.text[position(error)..].trim_start_matches([' ', '\t']).len();
    let positives = match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => positives,
        ErrorVariant::CustomError { message } => {
            let limit = if message.starts_with("stack") { ParserLimit::Depth } else { ParserLimit::Steps };
            return limit.error(what, cleaned, at);
        }
    };
    let mut expected: Vec<String> = Vec::new();
    for it in positives.iter().filter_map(words) {
        if !expected.contains(&it) && expected.len() < 8 {
            expected.push(it);
        }
    }
    let rest = &cleaned.text[at..];
    let word = rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len());
    let found = &rest[..rest.floor_char_boundary(word.min(40)).max(rest.ceil_char_boundary(1))];
    // At the end, the caret goes just after the last thing written.
    let span = if rest.is_empty() {
        cleaned.text.trim_end().len()..cleaned.text.trim_end().len()
    } else {
        at..at + found.len()
    };
    let found = match found {
        "" => "the end".to_owned(),
        "\n" => "the end of the line".to_owned(),
        _ => format!(
            "`{}`",
            found.escape_debug().to_string().replace("\\\"", "\"").replace("\\'", "'").replace("\\\\", "\\")
        ),
    };
    let label = match expected.split_last() {
        None => format!("did not expect {found}"),
        Some((only, [])) => format!("expected {only}, found {found}"),
        Some((last, others)) => format!("expected {} or {last}, found {found}", others.join(", ")),
    };
    unreadable(what).at(cleaned.locate(span)).with_label(label)
}

pub(super) fn unreadable(what: &str) -> Error {
    Error::input(format!("cannot read {what}")).with_code(Code::Syntax)
}
