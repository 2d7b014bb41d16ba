//! Spelling a phrase out, and breaking it over lines so that it reads back.
//!
//! A broken line ends in `↩`, or in `↩↩` where the next goes on with no space. A string is closed
//! before the break and opened again after it.

use super::{Atom, Line, Pass};
use crate::phrase::{Piece, Style, Token, TokenId};

impl Pass<'_> {
    fn token_id(&mut self, style: Style, text: &str) -> TokenId {
        self.layout.document.phrases.token_id(Token { style, text: text.to_owned(), latex: None })
    }

    fn atom_width(&self, atom: Atom) -> f64 {
        match atom {
            Atom::Token(token, _) => (self.metrics.token)(self.layout.token(token)),
            Atom::Space => self.metrics.space,
        }
    }

    fn line(&self, atoms: Vec<Atom>) -> Line {
        Line { width: atoms.iter().map(|&atom| self.atom_width(atom)).sum(), atoms }
    }

    fn atoms(&mut self, pieces: &[Piece]) -> Vec<Atom> {
        let (mut atoms, mut pending): (Vec<_>, Vec<_>) =
            (Vec::new(), pieces.iter().rev().map(|&piece| (piece, false)).collect());
        while let Some((piece, is_marked)) = pending.pop() {
            let is_marked = is_marked || matches!(piece, Piece::Marked(_));
            match (piece, piece.phrase().and_then(|id| self.name_of(id))) {
                (Piece::Token(token), _) | (_, Some(token)) => atoms.push(Atom::Token(token, is_marked)),
                (Piece::Space, _) => atoms.push(Atom::Space),
                (Piece::Phrase(id) | Piece::Marked(id) | Piece::Bracketed(id), _) => {
                    if piece == Piece::Bracketed(id) {
                        atoms.push(Atom::Token(self.token_id(Style::Symbol, "("), is_marked));
                        pending.push((Piece::Token(self.token_id(Style::Symbol, ")")), is_marked));
                    }
                    pending.extend(
                        self.layout.document.phrases.pieces(id).iter().rev().map(|&piece| (piece, is_marked)),
                    );
                }
            }
        }
        atoms
    }

    /// A token in parts that each fit. An escape stays whole.
    fn split(&mut self, id: TokenId, room: f64) -> Vec<TokenId> {
        let token = self.layout.token(id).clone();
        let quote = if token.style == Style::String { "\"" } else { "" };
        let measure = |text: &str| {
            (self.metrics.token)(&Token { style: token.style, text: text.to_owned(), latex: None })
        };
        let mut parts = vec![String::new()];
        let mut width = 0.0;
        let mut escape = 0_u8;
        for character in token.text[quote.len()..token.text.len() - quote.len()].chars() {
            let own = measure(character.encode_utf8(&mut [0; 4]));
            if width + own + 7.0 * measure("0") > room && escape == 0 && width > 0.0 {
                parts.push(String::new());
                width = 0.0;
            }
            escape = match (escape, character) {
                (0, '\\') => 5,
                (5, 'u') => 4,
                (5, _) => 0,
                _ => escape.saturating_sub(1),
            };
            width += own;
            parts.last_mut().into_iter().for_each(|part| part.push(character));
        }
        parts.iter().map(|part| self.token_id(token.style, &format!("{quote}{part}{quote}"))).collect()
    }

    /// The space to break at: the last, unless one after a judgment's own symbol is far enough along.
    fn best_break(&self, atoms: &[Atom]) -> Option<usize> {
        let is_relation =
            |atom: Atom| matches!(atom, Atom::Token(id, _) if self.layout.token(id).style == Style::Math);
        let mut spaces = (1..atoms.len()).rev().filter(|&at| atoms[at] == Atom::Space);
        spaces
            .clone()
            .find(|&at| is_relation(atoms[at - 1]) && at > atoms.len() / 2)
            .or_else(|| spaces.next())
    }

    pub(super) fn lines(&mut self, pieces: &[Piece], room: f64) -> Vec<Line> {
        let atoms = self.atoms(pieces);
        let whole = self.line(atoms);
        if whole.width <= room {
            return vec![whole];
        }
        let mark =
            Atom::Token(self.token_id(Style::Math, if self.metrics.ascii { "\\" } else { "↩" }), false);
        let room =
            (room - 2.0 * self.atom_width(mark) - 5.0 * self.metrics.space).max(12.0 * self.metrics.space);
        let mut lines = Vec::new();
        let mut atoms = Vec::new();
        let mut width = 0.0;
        for atom in whole.atoms {
            let parts = match atom {
                Atom::Token(id, is_marked) if self.atom_width(atom) > room => {
                    self.split(id, room).into_iter().map(|it| Atom::Token(it, is_marked)).collect()
                }
                _ => vec![atom],
            };
            for (index, part) in parts.into_iter().enumerate() {
                while (width + self.atom_width(part) > room || index > 0 && width > 0.0)
                    && !atoms.is_empty()
                    && part != Atom::Space
                {
                    let space = if index == 0 { self.best_break(&atoms) } else { None };
                    let rest = atoms.split_off(space.map_or(atoms.len(), |at| at + 1));
                    atoms.extend(std::iter::repeat_n(mark, if space.is_some() { 1 } else { 2 }));
                    lines.push(self.line(std::mem::replace(&mut atoms, rest)));
                    width = atoms.iter().map(|&it| self.atom_width(it)).sum();
                }
                width += self.atom_width(part);
                atoms.push(part);
            }
        }
        lines.push(self.line(atoms));
        lines
    }
}
