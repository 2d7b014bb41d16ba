//! The library.

pub(crate) mod bundled;
mod check;
mod derive;
mod files;
mod language;

pub use crate::base::diagnostic::{Diagnostic, Setting, Severity};
pub use crate::base::error::{Error, ErrorKind, Result};
pub use crate::base::files::{FileKind, Files};
pub use crate::base::monitor::Monitor;
pub use crate::base::source::Source;
pub use crate::base::span::TextRange;
pub use crate::check::{CheckOptions, Verdict};
pub use crate::present::RenderOptions;
pub use crate::render::{Format, Package, Width};
pub use crate::rules::Language;
pub use check::{DerivationReport, Report};
pub use derive::{Derivations, DeriveOptions};
pub use files::{Disk, MemoryFiles};
