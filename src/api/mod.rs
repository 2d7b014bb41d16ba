//! The library.

mod derive;
mod language;

pub use crate::base::error::{Diagnostic, Error, ErrorKind, Result, Severity};
pub use crate::base::source::Source;
pub use crate::check::{CheckOptions, Report, Verdict};
pub use crate::present::RenderOptions;
pub use crate::render::{Format, Package, Width};
pub use crate::rules::Language;
pub use derive::{Derivations, DeriveOptions};
