//! Lines that stand right under one another, with no bar between: one judgment, or several leaves.

use super::Reader;
use super::pieces::{Piece, under};
use crate::base::span::Snippet;
use crate::proof::StepId;
use crate::proof::labels::{bare, split_off_rule};
use crate::proof::marks::{CONTINUATION_INDENT, is_derivation_name, is_dots, join};

/// Each further line costs a parse.
const MOST_LINES: usize = 80;
const MOST_LOOSE_LINES: usize = 6;

impl Reader<'_, '_, '_> {
    fn is_whole(&self, text: &Snippet) -> bool {
        let dialect = self.forest.dialect;
        let words = text.text.as_str();
        dialect.is_step(words)
            || dialect.is_condition(words)
            || split_off_rule(&mut text.clone(), dialect).is_some()
    }

    /// Whether a name over this step is its own. Over a condition or another leaf, it is one more premise.
    pub(super) fn may_be_named(&self, step: StepId) -> bool {
        let own = &self.forest.steps[step];
        let dialect = self.forest.dialect;
        own.has_bar
            || own.rule_names.is_empty()
                && !is_derivation_name(&own.text.text)
                && (dialect.is_step(&own.text.text) || !dialect.is_condition(&own.text.text))
    }

    /// How many lines under a text go on from it.
    pub(super) fn wrapped_lines(&self, row: usize, first: &Piece, is_under_bar: bool) -> usize {
        match self.indented_lines(row, first) {
            0 if is_under_bar => self.completing_lines(row, first),
            count => count,
        }
    }

    /// Wherever they start: as few as make a judgment of a conclusion that is none without them.
    fn completing_lines(&self, row: usize, first: &Piece) -> usize {
        let mut text = self.plain.snippet(first.bytes.clone());
        let mut columns = first.columns.clone();
        for (index, below) in self.rows[row + 1..].iter().take(MOST_LOOSE_LINES).enumerate() {
            let [piece] = &below[under(below, &columns)] else { break };
            let line = self.plain.snippet(piece.bytes.clone());
            let starts_with_sign = line.text.starts_with(['<', '⇓', '→', '⇒', ':']);
            if piece.is_bar
                || piece.step.is_some()
                || index == 0 && !starts_with_sign && self.is_whole(&text)
                || self.is_whole(&line)
            {
                break;
            }
            join(&mut text, &line);
            if self.forest.dialect.is_step(&text.text) {
                return index + 1;
            }
            columns = piece.columns.clone();
        }
        0
    }

    /// Those with the usual indent: as many as make one judgment or condition.
    fn indented_lines(&self, row: usize, first: &Piece) -> usize {
        let start = first.columns.start + CONTINUATION_INDENT;
        let next_line = |below: &Vec<Piece>| {
            let piece = below[under(below, &(start..start + 1))].first()?;
            (piece.columns.start == start && !piece.is_bar && piece.step.is_none())
                .then(|| self.plain.snippet(piece.bytes.clone()))
        };
        let lines: Vec<_> = self.rows[row + 1..].iter().take(MOST_LINES).map_while(next_line).collect();
        let mut text = self.plain.snippet(first.bytes.clone());
        let is_mark = is_dots(&text.text) || is_derivation_name(bare(&text.text));
        if lines.is_empty() || is_mark || self.is_whole(&text) && self.is_whole(&lines[0]) {
            return 0;
        }
        let mut count = 0;
        for (index, line) in lines.iter().enumerate() {
            join(&mut text, line);
            count = if self.is_whole(&text) { index + 1 } else { count };
        }
        count
    }
}
