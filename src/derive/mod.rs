//! Deriving: one evaluator for every language, and a search for the rules that it cannot use.
//! Traces and graphs are loops around them.

mod explain;
mod failure;
mod goal;
mod graph;
mod input;
mod machine;
mod run;
mod search;
mod tree;

pub(crate) use goal::Goal;
pub use graph::TermKind;
pub(crate) use graph::{ReachedTerm, Reductions};
pub(crate) use input::{Problem, read, read_goal};
#[cfg(test)]
pub(crate) use machine::Search;
pub(crate) use machine::{Found, Machine, Usable, is_final};
pub(crate) use run::{Budget, Run};
pub(crate) use tree::{NodeId, Tree};
