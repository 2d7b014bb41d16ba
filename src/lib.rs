//! Derive, typeset and check the inference-rule trees of programming-language semantics.
//!
//! Start from [`Language::load`]. A language [derives](Language::derive) programs and
//! [checks](Language::check) proofs, both given as a [`Source`], and each result can be rendered.
//!
//! ```
//! use derivant::{CheckOptions, DeriveOptions, Language, RenderOptions, Source, Verdict};
//!
//! let language = Language::load("expr")?;
//! let mut tree = Vec::new();
//! let mut derived = language.derive(&Source::new("program", "1 + 2 * 3"), &DeriveOptions::default())?;
//! derived.render(&RenderOptions::default(), &mut tree)?;
//! let report = language.check(&Source::read("proof", &tree[..])?, &CheckOptions::default())?;
//! assert_eq!(report.verdict(), Verdict::Valid);
//! # Ok::<(), derivant::Error>(())
//! ```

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
