//! Typeset lines outside the displays: which are sentences, and which set out a step.

use super::flat::{Flat, FlatKind};
use super::passages::{Mode, Passage, is_sign};
use super::{Placement, Reader};
use crate::base::error::Error;
use crate::proof::dialect::has_telling_sign;
use crate::proof::forest::unread;
use crate::proof::labels::{bare, is_number};
use crate::proof::stops::unstopped;

/// What may stand around a rule's name.
const FILLERS: [&str; 3] = ["by", "the", "rule"];

/// How the passages from one `\\` or paragraph to the next are to be read.
pub(super) enum Layout {
    /// As the rest of their paragraph is.
    Usual,
    /// Their formulas stand apart from any prose.
    SetOff,
    /// Together, as this row of a display: they are one judgment, with only a part of it in a formula.
    Joined(Vec<Flat>),
    /// Not at all: they are a step whose premises or rule are shown in a way that is not read.
    Refused(Error),
}

impl Reader<'_, '_, '_> {
    /// Whether some passages have only formulas and names of rules. An item of a list needs such a
    /// name, since it may only set a problem.
    pub(super) fn is_set_off(&self, passages: &[Passage]) -> bool {
        let mut formulas = passages.iter().filter(|it| it.mode == Mode::Inline);
        let Some(formula) = formulas.find_map(|it| it.flats.first()) else { return false };
        if self.placement(formula) == Placement::InSentence {
            return false;
        }
        let mut has_name = false;
        for passage in passages.iter().filter(|it| it.mode == Mode::Prose) {
            let text = self.text(passage.flats, formula.token);
            for word in text.as_str().split(' ') {
                if word.contains(char::is_alphabetic) && !FILLERS.contains(&word) {
                    let is_marked = word.contains(|it: char| it.is_uppercase() || "-([".contains(it));
                    if !is_marked || !self.forest.dialect.is_rule_name(bare(word)) {
                        return false;
                    }
                    has_name = true;
                }
            }
        }
        has_name || !self.is_item(passages)
    }

    /// Whether a formula is all that an item of a list has. With more after it, it may only set a problem.
    pub(super) fn is_whole_item(&self, paragraph: &[Passage], later: &[Passage]) -> bool {
        let words = |passage: &Passage| self.text(passage.flats, 0).snippet.text;
        let is_numbered = |passage: &Passage| {
            let words = words(passage);
            let first = words.split(' ').next().unwrap_or_default();
            passage.mode == Mode::Prose && first.ends_with([')', '.']) && is_number(first)
        };
        let is_stop = |it: &Passage| it.mode == Mode::Prose && unstopped(&words(it)).is_empty();
        let mut shown = paragraph.iter().filter(|it| it.has_ink() && !is_stop(it));
        let is_alone = match (shown.next(), shown.next(), shown.next()) {
            (Some(formula), None, _) => formula.mode == Mode::Inline && self.opener(&paragraph[0]) == "item",
            (Some(number), Some(formula), None) => {
                formula.mode == Mode::Inline && is_numbered(number) && !words(number).contains(' ')
            }
            _ => false,
        };
        let ends_item = |it: &Passage| {
            let opener = self.opener(it);
            opener == "item" || opener.starts_with("end ") || opener.ends_with("section") || is_numbered(it)
        };
        is_alone && later.iter().find(|it| ends_item(it) || it.has_ink()).is_none_or(ends_item)
    }

    fn is_item(&self, passages: &[Passage]) -> bool {
        ["item", "part", "question"].contains(&self.opener(&passages[0]))
    }

    /// The command that ends the passage before.
    pub(super) fn opener(&self, passage: &Passage) -> &str {
        passage.opener.map_or("", |token| self.tokens.all[token].command())
    }

    fn placement(&self, flat: &Flat) -> Placement {
        match self.region_of(flat) {
            _ if self.context.is_in_tabbing => Placement::Drawn,
            Some(region) => region.placement,
            None => Placement::Apart,
        }
    }

    pub(super) fn layout(&self, line: &[Passage]) -> Layout {
        let flats = || line.iter().flat_map(|it| it.flats);
        let Some(first) = flats().find(|it| it.is_ink()) else { return Layout::Usual };
        let placement = self.placement(first);
        if placement == Placement::InSentence || line.iter().any(|it| it.has_tree) {
            return Layout::Usual;
        } else if placement == Placement::Drawn {
            return self.drawn(line, first.token);
        } else if line.iter().any(|it| it.mode == Mode::Display) {
            return Layout::Usual;
        }
        let has_cells = flats().any(|it| self.ends_cell(it));
        let is_cut = line.iter().any(is_part_of_judgment);
        let opening = line.iter().find(|it| it.mode == Mode::Inline || it.flats.iter().any(Flat::is_letter));
        if !has_cells && !is_cut && opening.is_none_or(|it| it.mode == Mode::Prose) {
            return Layout::Usual;
        }
        let dialect = self.forest.dialect;
        let flats = as_one_row(line);
        let whole = self.text(&flats, first.token);
        let words = whole.as_str();
        let rule = dialect.named_step(words).map(|judgment| words[judgment.end..].trim_matches([' ', ',']));
        let is_plain = rule.is_none_or(|rule| dialect.is_rule_name(bare(rule)));
        let is_named = rule.is_some() || has_cells && self.has_step_in_cells(&flats, first.token);
        if is_cut
            && (self.is_work(words) || dialect.starts_chain(words) && !dialect.is_prose(words, None, false))
            && is_plain
            && (is_named || !self.is_item(line))
        {
            Layout::Joined(flats)
        } else if is_plain && (rule.is_some() || has_cells && !is_named) && self.is_set_off(line) {
            Layout::SetOff
        } else if is_named {
            Layout::Refused(
                unread("this line sets out a step in a way that is not read", whole.snippet.span).with_help(
                    "write the step as \\frac{premises}{conclusion}, with its rule's name beside it",
                ),
            )
        } else {
            Layout::Usual
        }
    }

    fn drawn(&self, line: &[Passage], near: usize) -> Layout {
        let whole = self.text(&as_one_row(line), near);
        let is_work = |it: &Passage| {
            self.is_work(self.text(it.flats, near).as_str())
                || it.mode != Mode::Prose && self.hidden_judgment(it.flats).is_some()
        };
        let is_cut = line.iter().any(is_part_of_judgment)
            && has_telling_sign(whole.as_str())
            && !self.forest.dialect.is_schematic(whole.as_str());
        if !is_cut && !line.iter().any(is_work) {
            return Layout::Usual;
        }
        let layout = if self.context.is_in_tabbing { "`tabbing`" } else { "HTML" };
        Layout::Refused(
            unread(&format!("a tree that is drawn in {layout} is not read"), whole.snippet.span)
                .with_help("write each step as \\frac{premises}{conclusion}"),
        )
    }

    /// Whether it is a judgment about a program, or plainly meant as one.
    fn is_work(&self, text: &str) -> bool {
        let dialect = self.forest.dialect;
        dialect.looks_like_work(text)
            && !dialect.is_schematic(text)
            && (has_telling_sign(text) || dialect.is_judgment(unstopped(text)))
    }

    fn ends_cell(&self, flat: &Flat) -> bool {
        flat.kind == FlatKind::Gap && self.tokens.all[flat.token].is('&')
    }

    /// Whether one cell of a table's row names a rule, and another has a judgment.
    fn has_step_in_cells(&self, row: &[Flat], near: usize) -> bool {
        let cells = || row.split(|it| self.ends_cell(it));
        cells().any(|cell| self.forest.dialect.cites_rule(self.text(cell, near).as_str()))
            && cells().any(|cell| {
                self.is_work(self.text(cell, near).as_str()) || self.hidden_judgment(cell).is_some()
            })
    }
}

/// Whether it is a formula that starts or ends with a judgment's sign.
fn is_part_of_judgment(passage: &Passage) -> bool {
    let ink = || passage.flats.iter().filter(|it| it.is_ink());
    passage.mode == Mode::Inline && ink().next().into_iter().chain(ink().next_back()).any(is_sign)
}

/// The flats of a line, with a gap before each passage.
fn as_one_row(line: &[Passage]) -> Vec<Flat> {
    let mut flats = Vec::new();
    for passage in line {
        flats.extend(passage.opener.map(|token| Flat { kind: FlatKind::Gap, token }));
        flats.extend(passage.flats);
    }
    flats
}
