//! Testing a claim about a semantics on generated programs.

mod search;
#[cfg(test)]
mod tests;
mod trial;

pub(crate) use search::{Findings, search};
pub(crate) use trial::Property;
