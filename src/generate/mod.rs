//! Random terms of a language, from its grammar alone.

mod generator;
mod grammar;

pub(crate) use generator::Generator;
pub(crate) use grammar::Grammar;
