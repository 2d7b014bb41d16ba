//! Terms as whole texts.

use super::print::Printer;
use crate::base::error::{Error, Result};
use crate::term::{Term, Terms};

/// The longest result, and the most output, that is spelled out.
pub(crate) const MOST_CHARACTERS: u64 = 256 << 20;

/// A term as text. Sharing can make that far longer than the memory that the term takes.
pub(crate) fn spelled(printer: &mut Printer, term: Term, terms: &mut Terms) -> Result<String> {
    let phrase = printer.phrase(term, terms);
    if printer.phrases.columns(phrase) > MOST_CHARACTERS {
        return Err(too_long("this term"));
    }
    Ok(printer.phrases.text(phrase))
}

pub(crate) fn too_long(what: &str) -> Error {
    Error::limit(format!("{what} is past the limit of {} million characters", MOST_CHARACTERS >> 20))
}
