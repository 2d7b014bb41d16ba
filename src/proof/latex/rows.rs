//! What stands in rows and is no premises: one judgment that goes on, a name over its conditions, or a display.

use std::ops::Range;

use super::Reader;
use super::flat::{Edge, Flat, FlatKind, Refusal, Text};
use super::tokens::Kind;
use crate::base::error::Result;
use crate::proof::StepId;

/// It stands between a name and its conditions in the text of a label. No term has it.
const NEXT_LABEL: char = '␞';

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

    /// Reads `{}^{\text{Name}}_{conditions}` from its `^`, as one label. Whether it was that.
    pub(super) fn name_over_conditions(
        &mut self,
        token: usize,
        rest: &mut Range<usize>,
        out: &mut Vec<Flat>,
    ) -> Result<bool> {
        let tokens = self.tokens;
        let has_no_base = matches!(&tokens.all[..token], [.., open, close] if open.kind == Kind::Open && close.kind == Kind::Close);
        let is_words = |it: &Range<usize>| {
            tokens.peek(it).is_some_and(|it| matches!(tokens.all[it].command(), "dvRule" | "text"))
        };
        let mut after = rest.clone();
        let Some(name) = tokens.group(&mut after).filter(|it| has_no_base && is_words(it)) else {
            return Ok(false);
        };
        if !tokens.take(&mut after, '_') {
            return Ok(false);
        }
        let name = self.flats(name)?;
        let conditions = self.flats(tokens.argument(&mut after))?;
        // A name may have scripts that are not read, but a condition may not.
        let is_whole = self.text(&name, token).as_str().contains(char::is_alphabetic)
            && self.text(&conditions, token).refused.is_none();
        let kind =
            if is_whole { FlatKind::Character(NEXT_LABEL) } else { FlatKind::Refused(Refusal::Mathematics) };
        out.extend(name.into_iter().chain([Flat { kind, token }]).chain(conditions));
        *rest = after;
        Ok(true)
    }

    /// Gives a step the name and the conditions of such a label. Whether it was one.
    pub(super) fn label_by_rows(&mut self, step: StepId, text: &Text) -> bool {
        let Some((name, conditions)) = text.as_str().split_once(NEXT_LABEL) else { return false };
        let [name, conditions] = [name, conditions].map(|it| text.snippet.part(it.trim()));
        self.label(step, &Text { snippet: name, refused: text.refused });
        self.forest.label(step, &conditions);
        true
    }
}

pub(super) fn has_label_rows(text: &Text) -> bool {
    text.as_str().contains(NEXT_LABEL)
}
