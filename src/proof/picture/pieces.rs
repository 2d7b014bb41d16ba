//! One line of a picture, cut into bars and texts.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use crate::proof::marks::{is_blank, is_derivation_name};
use crate::proof::plain::Plain;
use crate::proof::{Dialect, StepId};

/// So many columns of space part two texts.
const GAP: usize = 2;

/// The shortest bar of each kind.
pub(super) const BAR_STARTS: [&str; 9] = ["─", "━", "═", "——", "‾‾", "---", "___", "–––", "===="];

/// A bar, or some text with a gap or a bar on each side.
pub(super) struct Piece {
    pub bytes: Range<usize>,
    pub columns: Range<usize>,
    pub is_bar: bool,
    /// The text that touches a bar, or the name that stands near it.
    pub label: Option<Range<usize>>,
    /// For text, the step that it is or is part of. For a bar, the one that it concludes.
    pub step: Option<StepId>,
}

impl Piece {
    /// How many of these columns it has.
    pub fn overlap(&self, columns: &Range<usize>) -> usize {
        self.columns.end.min(columns.end).saturating_sub(self.columns.start.max(columns.start))
    }
}

/// How long the bar at the start of the text is. `-->`, `===` and `- -` are none.
pub(in crate::proof) fn bar_length(text: &str) -> Option<usize> {
    let mark = BAR_STARTS.iter().find(|start| text.starts_with(*start))?.chars().next()?;
    let rest = text.trim_start_matches(mark);
    (!rest.starts_with('>')).then_some(text.len() - rest.len())
}

pub(super) fn pieces(plain: &Plain, line: Range<usize>, tab_stop: usize, dialect: &Dialect) -> Vec<Piece> {
    let is_label = |text: &Piece, bar: &Piece| {
        let words = &plain.text[text.bytes.clone()];
        let touches = text.bytes.start > bar.bytes.start && text.columns.start < bar.columns.end + GAP;
        let is_name = || {
            words.starts_with(|it: char| it.is_alphabetic() || "([".contains(it))
                && !words.contains([' ', '='])
                && !dialect.has_mark(words)
                && !is_derivation_name(words)
        };
        !text.is_bar && bar.is_bar && bar.label.is_none() && (touches || is_name())
    };
    let mut kept: Vec<Piece> = Vec::new();
    for mut piece in cut(plain, line, tab_stop) {
        if let Some(bar) = kept.last_mut().filter(|bar| is_label(&piece, bar)) {
            bar.label = Some(piece.bytes);
            continue;
        }
        piece.label = kept.pop_if(|text| is_label(text, &piece)).map(|text| text.bytes);
        kept.push(piece);
    }
    kept
}

fn cut(plain: &Plain, line: Range<usize>, tab_stop: usize) -> Vec<Piece> {
    let mut pieces = Vec::<Piece>::new();
    let mut column = 0;
    let mut gap = GAP;
    for (offset, character) in plain.text[line.clone()].char_indices() {
        let at = line.start + offset;
        let is_tab = character == '\t';
        let next =
            if is_tab { (column / tab_stop + 1) * tab_stop } else { column + character.width().unwrap_or(0) };
        let is_in_string = plain.shape.as_bytes()[at] != plain.text.as_bytes()[at];
        if is_blank(character) && !is_in_string {
            gap += if is_tab { GAP } else { next - column };
        } else if let Some(bar) = pieces.last_mut().filter(|it| it.is_bar && at < it.bytes.end) {
            bar.columns.end = next;
        } else {
            let may_start_bar = gap > 0 || plain.text[..at].ends_with([']', ')']);
            let bar =
                if may_start_bar && !is_in_string { bar_length(&plain.shape[at..line.end]) } else { None };
            match pieces.last_mut() {
                Some(text) if !text.is_bar && gap < GAP && bar.is_none() => {
                    text.bytes.end = at + character.len_utf8();
                    text.columns.end = next;
                }
                _ => pieces.push(Piece {
                    bytes: at..at + bar.unwrap_or(character.len_utf8()),
                    columns: column..next,
                    is_bar: bar.is_some(),
                    label: None,
                    step: None,
                }),
            }
            gap = 0;
        }
        column = next;
    }
    pieces
}

/// Which pieces of a row share a column with these.
pub(super) fn under(row: &[Piece], columns: &Range<usize>) -> Range<usize> {
    let first = row.partition_point(|it| it.columns.end <= columns.start);
    first..row.partition_point(|it| it.columns.start < columns.end).max(first)
}
