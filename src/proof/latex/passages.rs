//! Cutting a document into lines of prose, inline formulas and rows of displays.

use std::ops::Range;

use super::flat::{Edge, Flat, FlatKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Prose,
    Inline,
    Display,
}

/// One line of prose, one inline formula, or one row of a display.
pub(super) struct Passage<'f> {
    pub mode: Mode,
    pub flats: &'f [Flat],
    /// Where those start among all.
    pub start: usize,
    pub has_tree: bool,
    pub end: End,
    /// The token that ends the passage before.
    pub opener: Option<usize>,
}

impl<'f> Passage<'f> {
    fn new(mode: Mode, all: &'f [Flat], own: Range<usize>, end: End, opener: Option<usize>) -> Passage<'f> {
        let flats = &all[own.clone()];
        Passage { mode, flats, start: own.start, has_tree: flats.iter().any(Flat::is_tree), end, opener }
    }

    pub fn has_ink(&self) -> bool {
        self.flats.iter().any(Flat::is_ink)
    }
}

/// What ends a passage, from the slightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum End {
    /// The edge of an inline formula.
    Formula,
    /// The end of a line of the source.
    Line,
    /// The end of a typeset line, or of a row of a display.
    Row,
    Display,
    Paragraph,
}

pub(super) fn passages(flats: &[Flat]) -> Vec<Passage<'_>> {
    let mut passages = Vec::new();
    let mut start = 0;
    let mut opener = None;
    let mut is_inline = false;
    let mut displays = 0_usize;
    for (index, flat) in flats.iter().enumerate() {
        let mode = if displays > 0 {
            Mode::Display
        } else if is_inline {
            Mode::Inline
        } else {
            Mode::Prose
        };
        let end = match (flat.kind, mode) {
            (FlatKind::Edge(Edge::End), _) => {
                (is_inline, displays) = (false, 0);
                End::Paragraph
            }
            (FlatKind::Edge(Edge::OpenDisplay), Mode::Inline)
            | (FlatKind::Edge(Edge::CloseDisplay), Mode::Inline) => continue,
            (FlatKind::Edge(Edge::OpenDisplay), _) | (FlatKind::Edge(Edge::DoubleDollar), Mode::Prose) => {
                displays += 1;
                if displays > 1 { continue } else { End::Paragraph }
            }
            (FlatKind::Edge(Edge::CloseDisplay | Edge::DoubleDollar), Mode::Display) => {
                displays -= 1;
                if displays > 0 { continue } else { End::Display }
            }
            // `$a$$b$` is two formulas.
            (FlatKind::Edge(Edge::DoubleDollar), Mode::Inline) => End::Formula,
            (
                FlatKind::Edge(Edge::Dollar | Edge::OpenInline | Edge::CloseInline),
                Mode::Prose | Mode::Inline,
            ) => {
                is_inline = !is_inline && flat.kind != FlatKind::Edge(Edge::CloseInline);
                End::Formula
            }
            (FlatKind::Edge(Edge::Paragraph), Mode::Prose | Mode::Inline) => {
                is_inline = false;
                End::Paragraph
            }
            (FlatKind::NewRow | FlatKind::Edge(Edge::Paragraph), Mode::Display)
                if !is_continued(flats, index) =>
            {
                End::Row
            }
            (FlatKind::NewRow, Mode::Prose) => End::Row,
            (FlatKind::LineEnd, Mode::Prose) => End::Line,
            _ => continue,
        };
        passages.push(Passage::new(mode, flats, start..index, end, opener));
        start = index + 1;
        opener = Some(flat.token);
    }
    passages.push(Passage::new(Mode::Prose, flats, start..flats.len(), End::Paragraph, opener));
    passages
}

/// Whether the next row of a display carries this one on, as `&\to t'` does.
fn is_continued(flats: &[Flat], row_end: usize) -> bool {
    let counts = |it: &&Flat| it.is_ink() || matches!(it.kind, FlatKind::NewRow | FlatKind::Edge(_));
    let carries_on = |it: &Flat| is_sign(it) || it.is_one_of("↦↛=≡|");
    matches!(flats[..row_end].iter().rfind(counts), Some(Flat { kind: FlatKind::Character(_), .. }))
        && flats[row_end + 1..].iter().find(counts).is_some_and(carries_on)
}

/// Whether it is one of the signs that most judgments have.
pub(super) fn is_sign(flat: &Flat) -> bool {
    flat.is_one_of("→⇓⇒⊢")
}
