//! Derive, typeset and check the inference-rule trees of programming-language semantics.

mod check;
#[doc(hidden)]
pub mod cli;
mod course;
mod derivations;
mod derive;
mod error;
mod language;
mod present;
mod proof;
mod render;
mod source;
mod syntax;
mod term;

pub use check::{CheckOptions, Report, Verdict};
pub use derivations::{Derivations, DeriveOptions};
pub use error::{Diagnostic, Error, ErrorKind, Result, Severity};
pub use language::Language;
pub use present::RenderOptions;
pub use render::{Format, Package, Width};
pub use source::Source;

/// Runs one level of a recursion whose depth the input controls. When the stack runs low, the
/// recursion carries on in a new segment on the heap.
fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
