//! Deriving: one evaluator for every language. Traces and graphs are loops around it.

mod explain;
mod failure;
mod goal;
mod graph;
mod input;
mod machine;
mod run;
mod tree;

pub(crate) use goal::Goal;
pub use graph::TermKind;
pub(crate) use graph::{ReachedTerm, Reductions};
pub(crate) use input::{Problem, read, read_goal};
pub(crate) use machine::{Found, Machine, Search, Usable};
pub(crate) use run::{Budget, Run};
pub(crate) use tree::{NodeId, Tree};
