//! Derive, typeset and check the inference-rule trees of programming-language semantics.

mod error;
mod proof;
mod render;
mod source;
mod syntax;

pub use error::{Diagnostic, Error, ErrorKind, Result, Severity};
pub use source::Source;
