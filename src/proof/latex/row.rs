//! A row of trees and texts: telling labels from premises, and giving each label to its bar.

use super::Reader;
use super::flat::{Flat, FlatKind, Text};
use super::rows::has_label_rows;
use crate::proof::StepId;
use crate::proof::labels::{Label, bare, is_connective_name, is_like_name, is_number, labels};
use crate::proof::marks::{derivation_name, heading, is_derivation_name, is_dots};

/// Each place to cut a row of crowded premises costs a parse, so a longer row is not cut.
const LONGEST_CROWDED: usize = 300;
/// Into how many pieces wide spaces may have cut one judgment.
const MOST_PIECES: usize = 20;

pub(super) enum Part {
    Tree(StepId),
    Text { text: Text, spacing: Spacing },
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

    fn is_whole(&self, text: &str) -> bool {
        let text = match text.split_once("::") {
            Some((name, judgment)) if derivation_name(name).is_some() => judgment,
            _ => text,
        };
        let text = text.trim_end_matches(',').trim();
        let dialect = self.forest.dialect;
        is_dots(text) || is_derivation_name(text) || dialect.is_step(text) || dialect.is_condition(text)
    }

    /// Premises with only a comma or a thin space between them, if that is what the text is.
    fn crowded(&self, text: &Text) -> Option<Vec<Text>> {
        // Two premises have two signs or relations.
        let is_turnstiled = text.as_str().contains('⊢');
        let signs = text
            .as_str()
            .matches(|it: char| {
                "⊢⇓∈∉=≠≤≥<>".contains(it) || !is_turnstiled && "→⇒↦:".contains(it) || it == '⋮'
            })
            .count();
        let has_words = text.as_str().contains(" is ") || text.as_str().contains(['D', '𝒟']);
        if signs < 2 && !has_words
            || text.as_str().len() > LONGEST_CROWDED
            || text.refused.is_some()
            || self.is_whole(text.as_str())
        {
            return None;
        }
        let mut rest = text.snippet.clone();
        let mut premises = Vec::new();
        while !rest.text.is_empty() {
            let inner_cuts = rest.text.rmatch_indices([',', ' ']).map(|(at, _)| at);
            let mut cuts = std::iter::once(rest.text.len()).chain(inner_cuts);
            let cut = cuts.find(|&cut| cut > 0 && self.is_whole(&rest.text[..cut]))?;
            premises.push(Text {
                snippet: rest.narrowed(|it| it[..cut].trim_end_matches([',', ' '])),
                refused: None,
            });
            rest = rest.narrowed(|it| it[cut..].trim_start_matches([',', ' ']));
        }
        (!premises.is_empty()).then_some(premises)
    }

    /// The steps over one bar.
    pub fn premises(&mut self, flats: &[Flat]) -> Vec<StepId> {
        let mut steps = Vec::<StepId>::new();
        let mut parts = self.attach_labels(self.parts(flats), Row::Premises).into_iter().peekable();
        while let Some(part) = parts.next() {
            let mut text = match part {
                Part::Tree(step) => {
                    steps.push(step);
                    continue;
                }
                Part::Text { text, .. } if text.as_str() == "," && text.refused.is_none() => continue,
                Part::Text { text, .. } => text,
            };
            // A premise with no bar may have its rule's name in brackets after it.
            if let Some(&leaf) = steps.last()
                && text.as_str().starts_with(['(', '['])
                && self.forest.dialect.is_rule_name(bare(text.as_str()))
                && text.as_str().ends_with([')', ']'])
                && !matches!(parts.peek(), Some(Part::Text { text, .. }) if !self.is_whole(text.as_str()))
            {
                self.label(leaf, &text);
                continue;
            }
            // A wide space inside a judgment leaves pieces, which are rejoined.
            for _ in 0..MOST_PIECES {
                match parts.next_if(|next| matches!(next, Part::Text { .. }) && !self.is_whole(text.as_str()))
                {
                    Some(Part::Text { text: next, .. }) => text.join(&next),
                    _ => break,
                }
            }
            text.snippet.truncate(text.as_str().trim_end_matches(',').len());
            let dots = steps.pop_if(|above| self.forest.steps[*above].text.text == "⋮");
            for text in self.crowded(&text).unwrap_or_else(|| vec![text]) {
                let step = self.add(text);
                dots.into_iter().for_each(|dots| self.forest.attach(dots, step));
                steps.push(step);
            }
        }
        steps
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
