//! What a rule is, and matching its patterns against terms.

mod instance;
mod language;
mod matcher;
pub(crate) mod operators;
mod production;
mod rule;
mod semantics;
mod unify;

pub(crate) use instance::same_name;
pub use language::Language;
pub(crate) use matcher::Matcher;
pub(crate) use production::{Production, Shown};
pub(crate) use rule::*;
pub(crate) use semantics::*;
