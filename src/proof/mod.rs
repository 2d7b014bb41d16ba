//! Readers of hand-written proofs. Each format has one, and all give the same located tree.
//!
//! A reader finds the shape of the trees and the plain text of each judgment. It parses no term
//! and knows no rule.

mod braces;
mod json;
mod latex;
mod markdown;
mod outline;
mod picture;
mod plain;
mod written;

use std::ops::Range;

pub(crate) use written::{Definition, Dialect, Header, Written, WrittenStep};

use crate::base::error::Result;
use crate::base::source::Source;

/// The language and semantics that a proof names for itself.
pub(crate) fn header(source: &Source) -> Header {
    if json::is_json(source.text()) {
        return json::header(source);
    }
    let value = |key: &str| {
        plain::lines(source.text(), 0..source.text().len()).take(200).find_map(|line| {
            let text = source.text()[line.clone()].trim_start_matches(|it| plain::is_blank(it) || it == '%');
            let value = plain::header_value(text, key)?;
            let value = plain::trimmed(
                source.text(),
                line.end - value.len()..line.end - value.len() + value.find("//").unwrap_or(value.len()),
            );
            (!value.is_empty()).then(|| source.snippet(value))
        })
    };
    Header { language: value("language"), semantics: value("semantics") }
}

/// Reads every derivation in a file, in whichever format it is.
///
/// A fault that spoils one derivation goes in [`Written::faults`]. Only a fault that spoils the
/// whole file, such as a limit, is an `Err`.
pub(crate) fn read(source: &Source, dialect: &dyn Dialect) -> Result<Written> {
    let (mut written, text) = (Written::default(), source.text());
    if json::is_json(text) {
        json::read(source, 0..text.len(), &mut written)?;
    } else if markdown::is_markdown(text) {
        markdown::read(source, dialect, &mut written)?;
    } else if latex::is_latex(text, dialect.lexicon()) {
        latex::read(source, std::slice::from_ref(&(0..text.len())), dialect, &mut written)?;
    } else {
        read_plain(source, 0..text.len(), dialect, &mut written)?;
    }
    Ok(written)
}

/// One of the three formats that are plain text.
fn read_plain(source: &Source, span: Range<usize>, dialect: &dyn Dialect, into: &mut Written) -> Result<()> {
    let mut text = plain::Plain::new(source, span, dialect.lexicon());
    text.take_definitions(into);
    if picture::is_picture(&text) {
        picture::read(&text, dialect, into);
    } else if braces::is_braces(&text) {
        braces::read(&text, dialect, into)?;
    } else {
        outline::read(&text, dialect, into);
    }
    Ok(())
}
