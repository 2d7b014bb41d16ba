//! The grammar as it is declared, kept for the rule sheet.

use crate::syntax::Notation;
use crate::term::{Head, Layout, SortId};

#[derive(Clone, Debug)]
pub(crate) struct Production {
    pub sort: SortId,
    pub description: Option<String>,
    pub alternatives: Vec<Shown>,
}

#[derive(Clone, Debug)]
pub(crate) enum Shown {
    Sort(SortId),
    /// A kind of literal.
    Words(String),
    Constant(Head),
    Form(Notation),
    Environment {
        entries: Vec<Notation>,
        layout: Layout,
    },
}
