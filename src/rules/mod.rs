//! What a rule is, and matching its patterns against terms.

mod binders;
pub(crate) mod builtins;
pub(crate) mod code;
mod condition;
mod instance;
mod language;
mod matcher;
pub(crate) mod operators;
mod production;
mod rule;
mod schemes;
mod semantics;
mod shapes;
pub(crate) mod steering;
mod unify;

pub(crate) use condition::Condition;
pub(crate) use instance::{differences, plain_rule_name, same_name};
pub(crate) use language::Language;
pub(crate) use matcher::{ChosenMatch, Guesses, Matcher};
pub(crate) use production::{Production, Shown};
pub(crate) use rule::*;
pub(crate) use semantics::*;
