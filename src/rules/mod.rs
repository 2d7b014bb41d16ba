//! What a rule is, and matching its patterns against terms.

mod instance;
mod language;
mod matcher;
pub(crate) mod operators;
mod production;
mod rule;
mod unify;

pub use language::Language;
pub(crate) use language::{same_name, takes_program};
pub(crate) use matcher::Matcher;
pub(crate) use production::{Production, Shown};
pub(crate) use rule::*;
