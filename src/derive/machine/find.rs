//! Finding a derivation that has wanted outputs.

use super::{Machine, Search};
use crate::base::error::Result;
use crate::derive::goal::Goal;
use crate::derive::tree::NodeId;
use crate::term::Term;

/// The second, complete search is a courtesy, so it gets a small budget.
const SECOND_SEARCH: u64 = 200_000;

pub(crate) enum Found {
    Wanted(NodeId),
    /// There are derivations, such as this one, but none with the wanted outputs.
    Other(NodeId),
    Nothing,
}

impl Machine<'_> {
    /// A derivation with these outputs. Where the first that the rules give will not do, and a
    /// premise might have had another result, every result is tried.
    pub fn find(&mut self, goal: Goal, wanted: &[Term]) -> Result<Found> {
        let mark = self.matcher.unifier.mark();
        let first = self.solve(goal, Search::First)?.pop();
        if let Some(node) = first.filter(|&node| self.matcher.all_same(wanted, self.tree.outputs(node))) {
            return Ok(Found::Wanted(node));
        }
        let max_nodes = self.max_nodes;
        let printed = self.printed.len();
        self.max_nodes = max_nodes.min(SECOND_SEARCH);
        self.reset_budget();
        // Guesses that one answer made are undone before the next, so they rule the search out.
        let all = if self.matcher.unifier.mark() == mark && self.matcher.semantics.inferred.is_empty() {
            self.solve(goal, Search::All)
        } else {
            Ok(Vec::new())
        };
        self.max_nodes = max_nodes;
        self.printed.truncate(printed);
        self.is_incomplete = all.is_err();
        let other = all
            .unwrap_or_default()
            .into_iter()
            .find(|&node| self.matcher.all_same(wanted, self.tree.outputs(node)));
        Ok(other.map(Found::Wanted).or(first.map(Found::Other)).unwrap_or(Found::Nothing))
    }
}
