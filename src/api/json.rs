//! What the JSON outputs hold, as types that serde writes and reads.
//!
//! ```
//! use derivant::{DeriveOptions, Format, Language, RenderOptions, Source, json};
//!
//! let mut derived = Language::load("expr")?.derive(&Source::new("example", "1 + 2"), &DeriveOptions::default())?;
//! let mut options = RenderOptions::default();
//! options.format = Format::Json;
//! let mut text = Vec::new();
//! derived.render(&options, &mut text)?;
//! let read: json::Runs = serde_json::from_slice(&text).unwrap();
//! assert_eq!(read.runs[0].nodes[0].conclusion, "1 + 2 ⇓ 3");
//! # Ok::<(), derivant::Error>(())
//! ```

use serde::{Deserialize, Serialize};

use super::{DerivationReport, Diagnostic, Report, Severity, TextRange, Verdict};
pub use crate::render::document::Ending;
pub use crate::render::json::{Edge, FORMAT, Graph, Node, Rule, Rules, Run, Runs};

/// The reports on some proofs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Checks {
    /// See [`FORMAT`].
    pub format: u64,
    /// One for each proof.
    pub files: Vec<CheckedFile>,
}

/// The report on one proof.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CheckedFile {
    /// What the caller calls it.
    pub file: String,
    /// What it comes to.
    pub verdict: Verdict,
    /// Each mistake, hole and note.
    pub findings: Vec<Finding>,
    /// What its valid derivations prove.
    pub proved: Vec<String>,
    /// Each derivation, with its own verdict.
    pub derivations: Vec<DerivationReport>,
}

/// A [`Diagnostic`] as plain data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// How much it matters.
    pub severity: Severity,
    /// What kind of message it is.
    pub code: String,
    /// The name of the source that it is about.
    pub file: Option<String>,
    /// The part of that source. A finding about no part is at the start.
    #[serde(flatten)]
    pub range: TextRange,
    /// What happened and why.
    pub message: String,
    /// What to try.
    pub help: Option<String>,
}

/// Exercises, without their solutions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Problems {
    /// See [`FORMAT`].
    pub format: u64,
    /// The smallest first.
    pub exercises: Vec<Problem>,
}

/// One exercise.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Problem {
    /// What there is to derive.
    pub program: String,
    /// The goal that an answer is checked against.
    pub goal: String,
}

impl Checks {
    /// The reports together, in the current format.
    pub fn new(files: Vec<CheckedFile>) -> Checks {
        Checks { format: FORMAT, files }
    }
}

impl CheckedFile {
    /// The report on a file of this name.
    pub fn new(file: String, report: &Report) -> CheckedFile {
        CheckedFile {
            file,
            verdict: report.verdict(),
            findings: report.findings().iter().map(Finding::from).collect(),
            proved: report.proved().to_vec(),
            derivations: report.derivations(),
        }
    }

    /// For a file that could not be checked at all.
    pub fn unreadable(file: String, why: &Diagnostic) -> CheckedFile {
        CheckedFile {
            file,
            verdict: Verdict::Unreadable,
            findings: std::iter::once(why).chain(why.further()).map(Finding::from).collect(),
            proved: Vec::new(),
            derivations: Vec::new(),
        }
    }
}

impl From<&Diagnostic> for Finding {
    fn from(diagnostic: &Diagnostic) -> Finding {
        Finding {
            severity: diagnostic.severity(),
            code: diagnostic.code().to_owned(),
            file: diagnostic.file().map(str::to_owned),
            range: diagnostic.range().unwrap_or(TextRange { line: 1, column: 1, end_line: 1, end_column: 1 }),
            message: diagnostic.message(),
            help: diagnostic.help().map(str::to_owned),
        }
    }
}
