//! Random terms of a language, from its grammar alone or from the phrases that its rule file gives.

mod generator;
mod grammar;
mod phrases;

pub(crate) use generator::Generator;
pub(crate) use grammar::Grammar;
pub(crate) use phrases::{Composed, Composer};
