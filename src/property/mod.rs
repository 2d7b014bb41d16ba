//! Testing a claim about a semantics on generated programs.

mod search;
#[cfg(test)]
mod tests;
mod trial;

pub(crate) use search::search;
pub(crate) use trial::{Property, Violation};
