//! A label in two rows, with a rule's name over its conditions.

use std::ops::Range;

use super::Reader;
use super::flat::{Flat, FlatKind, Refusal, Text};
use super::tokens::{Kind, Token};
use crate::base::error::Result;
use crate::proof::StepId;

/// It stands between a name and its conditions in the text of a label. No term has it.
const NEXT_LABEL: char = '␞';

impl Reader<'_, '_, '_> {
    /// Reads `{}^{\text{Name}}_{conditions}` from its `^`, as one label. Whether it was that.
    pub(super) fn name_over_conditions(
        &mut self,
        token: usize,
        rest: &mut Range<usize>,
        out: &mut Vec<Flat>,
    ) -> Result<bool> {
        let tokens = self.tokens;
        let has_no_base = matches!(
            tokens.all[..token],
            [.., Token { kind: Kind::Open, .. }, Token { kind: Kind::Close, .. }]
        );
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
