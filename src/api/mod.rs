//! The library. Its results own their data, and every front end uses only this.

mod bundled;
mod check;
mod derive;
mod exercise;
mod files;
mod graph;
mod guess;
pub mod json;
mod language;
mod property;
mod report;
mod rule_sheet;

pub use crate::base::diagnostic::{Diagnostic, Setting, Severity};
pub use crate::base::error::{Error, ErrorKind, Result};
pub use crate::base::files::{FileKind, Files};
pub use crate::base::monitor::Monitor;
pub use crate::base::source::Source;
pub use crate::base::span::TextRange;
pub use crate::check::{CheckOptions, Verdict};
pub use crate::derive::TermKind;
pub use crate::exercise::{ExerciseKind, ExerciseOptions};
pub use crate::grade::{Assignment, Gradebook, Marks, Roster, Submission};
pub use crate::present::RenderOptions;
pub use crate::render::{Conditions, Format, Package, Width};
pub use check::LanguageChooser;
pub use derive::{Derivations, DeriveOptions};
pub use exercise::{ClassExercises, Exercises};
pub use files::{Disk, MemoryFiles};
pub use graph::{GraphOptions, ReductionGraph};
pub use language::{BundledLanguage, Language};
pub use property::{Counterexample, Property, TestOptions, TestReport, UnusedRules};
pub use report::{DerivationReport, Report, StepOutcome, StepReport};
pub use rule_sheet::{RuleSheet, RuleSheetOptions};
