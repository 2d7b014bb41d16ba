//! One layout pass, then thin writers. Nothing here knows a language, a term or a rule.

pub(crate) mod document;
mod options;
pub(crate) mod phrase;

use std::io::Write;

pub(crate) use options::Page;
pub use options::{Format, Package, Width};

use crate::error::Result;
use document::Document;

/// Writes a document. Past a limit it fails before it writes anything.
pub(crate) fn write(_document: Document, _page: &Page, _out: &mut dyn Write) -> Result<()> {
    todo!()
}
