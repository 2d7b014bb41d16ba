//! A row of trees and texts: telling labels from premises, and giving each label to its bar.

use super::Reader;
use super::flat::{Flat, FlatKind, Text};
use super::label_rows::has_label_rows;
use crate::proof::StepId;
use crate::proof::labels::{Label, bare, is_connective_name, is_like_name, is_number, labels};
use crate::proof::marks::{derivation_name, heading, is_derivation_name, is_dots};

pub(super) enum Part {
    Tree(StepId),
    Text { text: Text, spacing: Spacing },
}

impl Part {
    pub fn tree(&self) -> Option<StepId> {
        if let Part::Tree(step) = self { Some(*step) } else { None }
    }

    pub fn into_text(self) -> Option<Text> {
        if let Part::Text { text, .. } = self { Some(text) } else { None }
    }
}

/// How a text stands to what is before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spacing {
    /// After a tree, with no wide space between.
    TouchesTree,
    Apart,
}

/// What a row is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Row {
    /// Over a bar, where a condition that stands apart from the trees is a premise.
    Premises,
    Whole,
}

impl Reader<'_, '_, '_> {
    /// Splits at trees and wide spaces. A run of small spaces is a wide one, outside strings.
    pub fn parts(&self, flats: &[Flat]) -> Vec<Part> {
        let mut parts = Vec::new();
        let mut start = 0;
        let mut end_text = |parts: &mut Vec<Part>, end: usize| {
            let own = &flats[start..end];
            if let Some(first) = own.iter().find(|it| it.is_ink()) {
                let follows_tree = start > 0 && flats[start - 1].is_tree();
                let spacing = if follows_tree { Spacing::TouchesTree } else { Spacing::Apart };
                parts.push(Part::Text { text: self.text(own, first.token), spacing });
            }
            start = end + 1;
        };
        let mut spaces = 0;
        let mut is_quoted = false;
        let mut previous = ' ';
        for (index, flat) in flats.iter().enumerate() {
            let is_cut = match flat.kind {
                FlatKind::Character(' ') => {
                    spaces += 1;
                    spaces == 2 && !is_quoted
                }
                FlatKind::Character(character) => {
                    is_quoted ^= character == '"' && (previous != '\\' || spaces > 0);
                    spaces = 0;
                    previous = character;
                    false
                }
                FlatKind::Gap | FlatKind::NewRow => previous != '↩',
                kind => matches!(kind, FlatKind::Tree(_)),
            };
            if is_cut {
                end_text(&mut parts, index);
                is_quoted = false;
            }
            if let FlatKind::Tree(step) = flat.kind {
                parts.push(Part::Tree(step));
            }
        }
        end_text(&mut parts, flats.len());
        parts
    }

    /// Whether text beside a bar is a rule's name, and no judgment or condition.
    pub fn is_name(&self, text: &str) -> bool {
        let dialect = self.forest.dialect;
        let is_mark = ["?", "!", "? !", "(?)"].contains(&text);
        is_mark
            || dialect.is_rule_name(bare(text))
            || is_connective_name(bare(text)) && !dialect.is_step(text) && text.len() > 3
            || is_like_name(text)
                && !dialect.has_mark(text.trim_end_matches(':'))
                && !(text.contains(' ') && dialect.is_condition(text))
    }

    /// Whether it has a name and a condition or number, as in `Add (3 = 1 + 2)`.
    fn is_compound_label(&self, text: &Text) -> bool {
        let is_compound =
            |all: Vec<Label>| all.len() > 1 && all.iter().any(|it| matches!(it, Label::Name(_)));
        has_label_rows(text)
            || !self.is_whole(text.as_str())
                && labels(&text.snippet, self.forest.dialect).is_some_and(is_compound)
    }

    /// Gives the trees of a row their labels, and returns the other parts. A name stands right of its
    /// bar, unless the row starts with one.
    pub fn attach_labels(&mut self, parts: Vec<Part>, row: Row) -> Vec<Part> {
        let is_name =
            |reader: &Self, text: &Text| reader.is_name(text.as_str()) || reader.is_compound_label(text);
        let is_filler = |reader: &Self, text: &Text| {
            text.refused.is_none()
                && is_number(text.as_str())
                && !is_dots(text.as_str())
                && !reader.is_name(text.as_str())
        };
        let Some(last_tree) = parts.iter().rposition(|it| matches!(it, Part::Tree(_))) else { return parts };
        let mut kept = Vec::new();
        let mut before = None;
        let mut waiting = Vec::new();
        let mut names_are_left = false;
        let mut parts = parts.into_iter().enumerate().peekable();
        while let Some((index, part)) = parts.next() {
            let (text, spacing) = match part {
                Part::Text { text, spacing } => (text, spacing),
                Part::Tree(step) => {
                    waiting.drain(..).for_each(|label| self.label(step, &label));
                    before = Some(step);
                    kept.push(part);
                    continue;
                }
            };
            let precedes_tree = matches!(parts.peek(), Some((_, Part::Tree(_))));
            // `T₁ = tree` names it.
            if let (Some((_, Part::Tree(step))), Some(name), Row::Whole) =
                (parts.peek(), heading(&text.snippet), row)
                && text.as_str().ends_with('=')
                && !name.text.contains(' ')
                && !is_derivation_name(&name.text)
            {
                self.forest.name(*step, Some(name));
                continue;
            }
            let is_connective =
                text.as_str() == "and" && index < last_tree && (spacing == Spacing::Apart || precedes_tree);
            let is_near = before.is_some() || precedes_tree;
            if is_connective
                || is_near
                    && is_filler(self, &text)
                    && (row == Row::Whole || !text.as_str().starts_with(char::is_numeric))
            {
                continue;
            }
            names_are_left |= kept.is_empty() && precedes_tree && is_name(self, &text);
            match before {
                _ if names_are_left && precedes_tree && is_name(self, &text) => waiting.push(text),
                Some(step) if is_name(self, &text) || self.is_own_condition(&text, spacing, row) => {
                    self.label(step, &text)
                }
                _ => {
                    if row == Row::Premises {
                        before = None;
                    }
                    kept.push(Part::Text { text, spacing });
                }
            }
        }
        kept
    }

    /// Among premises, only a bracketed condition right beside a bar is that bar's.
    fn is_own_condition(&self, text: &Text, spacing: Spacing, row: Row) -> bool {
        let is_bracketed =
            text.as_str().starts_with(['(', '[']) && text.as_str().ends_with([')', ']', '.', ',']);
        let is_placed = match row {
            Row::Premises => spacing == Spacing::TouchesTree && is_bracketed && is_one_group(text.as_str()),
            Row::Whole => is_bracketed,
        };
        is_placed && !self.forest.dialect.is_judgment(text.as_str()) && self.has_condition(text)
    }

    pub fn has_condition(&self, text: &Text) -> bool {
        labels(&text.snippet, self.forest.dialect)
            .is_some_and(|all| all.iter().any(|it| matches!(it, Label::Condition(_))))
    }

    /// Whether it could be all of one premise.
    pub fn is_whole(&self, text: &str) -> bool {
        let text = match text.split_once("::") {
            Some((name, judgment)) if derivation_name(name).is_some() => judgment,
            _ => text,
        };
        let text = text.trim_end_matches(',').trim();
        let dialect = self.forest.dialect;
        is_dots(text) || is_derivation_name(text) || dialect.is_step(text) || dialect.is_condition(text)
    }
}

/// Whether the first bracket is closed only at the end, unlike that of `(1 + 2) = (2 + 1)`.
fn is_one_group(text: &str) -> bool {
    let mut depth = 0_usize;
    let closes = |character: char| {
        depth += usize::from("([".contains(character));
        depth = depth.saturating_sub(usize::from(")]".contains(character)));
        depth == 0
    };
    text.find(closes) == text.rfind([')', ']'])
}
