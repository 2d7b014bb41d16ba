//! Alignments whose rows are no premises: one judgment that goes on, or a display in an inline formula.

use std::ops::Range;

use super::Reader;
use super::flat::{Edge, Flat, FlatKind};
use crate::base::error::Result;

impl Reader<'_, '_, '_> {
    /// Takes `& \quad {}`, with which a row goes on from the one before. Whether that came next.
    pub(super) fn take_continuation(&self, rest: &mut Range<usize>) -> bool {
        let tokens = self.tokens;
        let take_nothing = |rest: &mut Range<usize>| tokens.group(rest).is_some_and(|it| it.is_empty());
        let mut after = rest.clone();
        if !take_nothing(&mut after) {
            after = rest.clone();
        }
        let Some(indent) = tokens.take(&mut after, '&').then(|| tokens.peek(&after)).flatten() else {
            return false;
        };
        after.start = indent + 1;
        let goes_on = tokens.all[indent].command() == "quad" && take_nothing(&mut after);
        if goes_on {
            *rest = after;
        }
        goes_on
    }

    /// Takes the `[b]` of an alignment, which says where it stands.
    pub(super) fn skip_position(&self, rest: &mut Range<usize>) {
        let mut after = rest.clone();
        if self
            .tokens
            .optional(&mut after)
            .is_some_and(|it| ["b", "t", "c"].contains(&&*self.tokens.spelled(&it)))
        {
            *rest = after;
        }
    }

    /// Reads an inline formula that is all one alignment as a display, which is how it is meant.
    /// Whether it was one.
    pub(super) fn inline_display(
        &mut self,
        token: usize,
        rest: &mut Range<usize>,
        out: &mut Vec<Flat>,
    ) -> Result<bool> {
        let tokens = self.tokens;
        let starts_rows = |at: usize| matches!(tokens.all[at].command(), "begin gathered" | "begin aligned");
        let is_end = |&at: &usize| matches!(tokens.all[at].command(), "(" | ")");
        let end = tokens
            .peek(rest)
            .filter(|&it| starts_rows(it))
            .and_then(|_| tokens.outermost(rest.clone()).find(is_end));
        let Some(end) = end.filter(|&it| tokens.all[it].command() == ")") else { return Ok(false) };
        out.push(Flat { kind: FlatKind::Edge(Edge::OpenDisplay), token });
        self.flatten(rest.start..end, out)?;
        out.push(Flat { kind: FlatKind::Edge(Edge::CloseDisplay), token: end });
        rest.start = end + 1;
        Ok(true)
    }
}
