//! Readers of hand-written proofs. Each format has one, and all give the same located tree.
//!
//! A reader finds the shape of the trees and the plain text of each judgment. It parses no term
//! and knows no rule.

mod written;

pub(crate) use written::{Definition, Dialect, Header, Step, Written};

use crate::error::Result;
use crate::source::Source;

/// The language and semantics that a proof names for itself.
pub(crate) fn header(_source: &Source) -> Header {
    todo!()
}

/// Reads every derivation in a file, in whichever format it is.
///
/// A fault that spoils one derivation goes in [`Written::faults`]. Only a fault that spoils the
/// whole file, such as a limit, is an `Err`.
pub(crate) fn read(_source: &Source, _dialect: &dyn Dialect) -> Result<Written> {
    todo!()
}
