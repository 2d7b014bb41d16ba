//! Derive, typeset and check the inference-rule trees of programming-language semantics.
//!
//! Start from a [`Language`], which is bundled or comes from a rule file. Its rules derive programs,
//! and the same rules check proofs. Both are given as a [`Source`].
//!
//! ```
//! use derivant::{CheckOptions, DeriveOptions, Format, Language, RenderOptions, Source, Verdict};
//!
//! let language = Language::load("expr")?;
//!
//! // Derive a program.
//! let mut derived = language.derive(&Source::new("program", "1 + 2 * 3"), &DeriveOptions::default())?;
//! assert_eq!(derived.results()?, [Some("7".to_owned())]);
//!
//! // Typeset its tree. Options may gain fields, so start from the default.
//! let mut options = RenderOptions::default();
//! options.format = Format::Latex;
//! let mut latex = Vec::new();
//! derived.render(&options, &mut latex)?;
//!
//! // Check a proof, whose format is told from its text.
//! let report = language.check(&Source::read("tree.tex", &latex[..])?, &CheckOptions::default())?;
//! assert_eq!(report.verdict(), Verdict::Valid);
//!
//! // A mistake is no `Err`, but a finding with its place.
//! let homework = Source::new("homework", "6 * 7 ⇓ 41\n  6 ⇓ 6\n  7 ⇓ 7\n");
//! let report = language.check(&homework, &CheckOptions::default())?;
//! assert_eq!(report.verdict(), Verdict::Invalid);
//! assert_eq!(report.findings()[0].line_and_column(), Some((1, 9)));
//! # Ok::<(), derivant::Error>(())
//! ```
//!
//! | To | Start from |
//! | --- | --- |
//! | check a proof that names its own language, or none | [`LanguageChooser`] |
//! | show the rules, or every small step | [`Language::rule_sheet`], [`Language::graph`] |
//! | set and mark homework | [`Language::exercises`], [`Assignment`] |
//! | look for a counterexample | [`Language::test`] |
//! | serve an editor | [`Report::steps`], [`Report::fixes`], [`EditorLines`] |
//! | work without a disk, or cancel work | [`MemoryFiles`], [`Monitor`] |
//! | read the JSON outputs | [`json`] |

mod api;
mod base;
mod check;
#[cfg(not(target_arch = "wasm32"))]
#[doc(hidden)]
pub mod cli;
mod derive;
mod exercise;
mod generate;
mod grade;
mod kernel;
mod load;
#[cfg(not(target_arch = "wasm32"))]
mod lsp;
mod mend;
mod phrase;
mod present;
mod proof;
mod property;
mod render;
mod rules;
#[cfg(not(target_arch = "wasm32"))]
mod serve;
mod syntax;
mod term;

pub use api::*;
