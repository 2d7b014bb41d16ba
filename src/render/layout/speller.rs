//! From phrases to measured lines, with names in place of what they stand for.

use super::line::{Atom, Gap, Line, space_out};
use super::metrics::{Metrics, Size};
use super::names::{Names, subscripted};
use crate::phrase::{PhraseId, Phrases, Piece, Style, Token, TokenId};

pub(crate) struct Speller<'a> {
    pub(super) phrases: &'a mut Phrases,
    pub(super) metrics: &'a Metrics,
    pub(super) names: &'a Names,
    widths: &'a mut Widths,
}

/// What each token has been measured as, in each size. It is as long as the document has tokens, so
/// it outlives a speller.
#[derive(Default)]
pub(super) struct Widths(Vec<[Option<f64>; 2]>);

/// A piece that is still to be spelled.
#[derive(Clone, Copy)]
struct Pending {
    piece: Piece,
    depth: u8,
    is_marked: bool,
    is_in_full: bool,
}

impl<'a> Speller<'a> {
    pub(super) fn new(
        phrases: &'a mut Phrases,
        metrics: &'a Metrics,
        names: &'a Names,
        widths: &'a mut Widths,
    ) -> Speller<'a> {
        Speller { phrases, metrics, names, widths }
    }

    pub(super) fn token(&mut self, style: Style, text: &str) -> TokenId {
        self.phrases.token_id(Token::new(style, text))
    }

    pub(super) fn token_width(&mut self, token: TokenId, size: Size) -> f64 {
        let index = token.0 as usize;
        let Widths(widths) = self.widths;
        if widths.len() <= index {
            widths.resize(index + 1, [None; 2]);
        }
        *widths[index][size as usize]
            .get_or_insert_with(|| self.metrics.token(self.phrases.token(token), size))
    }

    pub(super) fn measured(&mut self, atoms: Vec<Atom>, size: Size) -> Line {
        let width =
            atoms.iter().map(|it| self.metrics.space(it.gap, size) + self.token_width(it.token, size)).sum();
        Line { atoms, width, is_continued: false }
    }

    /// A line of one token.
    pub(super) fn single(&mut self, style: Style, text: &str) -> Line {
        let token = self.token(style, text);
        self.line(&[Piece::Token(token)])
    }

    pub(super) fn part_name(&mut self, number: usize) -> Line {
        let ascii = self.metrics.ascii;
        self.single(Style::Metavariable, &subscripted(if ascii { "D" } else { "𝒟" }, number, ascii))
    }

    pub fn line(&mut self, pieces: &[Piece]) -> Line {
        self.line_with(pieces, None, Size::Normal)
    }

    /// The phrase `in_full` has no names in it, the first time that it occurs.
    pub(super) fn line_with(&mut self, pieces: &[Piece], mut in_full: Option<PhraseId>, size: Size) -> Line {
        let mut atoms = Vec::new();
        let start = |&piece| Pending { piece, depth: 0, is_marked: false, is_in_full: false };
        let mut pending: Vec<_> = pieces.iter().rev().map(start).collect();
        let mut space = None;
        while let Some(mut next) = pending.pop() {
            next.is_marked |= matches!(next.piece, Piece::Marked(_));
            next.is_in_full |= in_full.take_if(|it| next.piece.phrase() == Some(*it)).is_some();
            let name = next.piece.phrase().filter(|_| !next.is_in_full).and_then(|id| self.names.of(id));
            match (next.piece, name) {
                (Piece::Token(token), _) | (_, Some(token)) => {
                    let gap = if space.is_some() { Gap::Word } else { Gap::None };
                    let depth = space.take().unwrap_or(next.depth);
                    atoms.push(Atom { depth, is_marked: next.is_marked, ..Atom::new(token, gap) });
                }
                (Piece::Space, _) => space = Some(next.depth),
                (Piece::Bracketed(id), None) => {
                    let [open, close] = ["(", ")"].map(|it| Piece::Token(self.token(Style::Symbol, it)));
                    pending.extend([close, Piece::Phrase(id), open].map(|piece| Pending { piece, ..next }));
                }
                (Piece::Phrase(id) | Piece::Marked(id), None) => {
                    let depth = next.depth.saturating_add(1);
                    pending.extend(self.phrases.pieces(id).iter().rev().map(|&piece| Pending {
                        piece,
                        depth,
                        ..next
                    }));
                }
            }
        }
        space_out(&mut atoms, self.phrases);
        self.measured(atoms, size)
    }

    /// Puts another line at the end of one.
    pub(super) fn append(&self, line: &mut Line, gap: Gap, mut next: Line) {
        if let Some(first) = next.atoms.first_mut().filter(|_| !line.atoms.is_empty()) {
            first.gap = gap;
            line.width += self.metrics.space(gap, Size::Normal);
        }
        line.atoms.append(&mut next.atoms);
        line.width += next.width;
    }
}
