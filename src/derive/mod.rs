//! Deriving: one evaluator for every language. Traces and graphs are loops around it.

mod failure;
mod graph;
mod input;
mod machine;
mod run;
mod tree;

pub(crate) use graph::Reductions;
pub(crate) use input::{Problem, find_star, read, read_goal};
pub(crate) use machine::{Goal, Machine, Search};
pub(crate) use run::{Budget, Found, Run, spelled};
pub(crate) use tree::{NodeId, Tree};
