//! A phrase spelled out on a line, and spaced as mathematics is.

use std::ops::Range;

use crate::phrase::{Phrases, Style, Token, TokenId};

/// What TeX and Typst space as relations of their own accord.
pub(crate) const USUAL_RELATIONS: &str = "=<>:⇓⇑↓→←↦⇒⊢⊨≠≤≥∈∉≡⊆↩";
const OPENERS: &str = "([{⟨⟦";
const CLOSERS: &str = ")]}⟩⟧";
const OTHER_RELATIONS: &str = "?|▷≫";
/// These are operands or prefixes, wherever they stand.
const NO_INFIXES: &str = "·∅…⊥⊤¬∀∃!#_.•↩";

/// What a token is to its neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Also a sign that is written tight, as the colon of `x:T` is.
    Operand,
    Operator,
    Relation,
    Punctuation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gap {
    None,
    /// After a comma.
    Thin,
    /// Around an operator.
    Medium,
    /// Around a relation.
    Thick,
    Word,
    /// Between two formulas.
    Wide,
}

impl Gap {
    /// In eighteenths of an em, as TeX has it.
    pub fn math_units(self) -> u8 {
        match self {
            Gap::None => 0,
            Gap::Thin => 3,
            Gap::Medium => 4,
            Gap::Thick => 5,
            Gap::Word => 6,
            Gap::Wide => 36,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Atom {
    pub token: TokenId,
    pub role: Role,
    /// Before it.
    pub gap: Gap,
    /// How deep in the phrase that gap is.
    pub depth: u8,
    /// Whether it is part of a redex.
    pub is_marked: bool,
}

impl Atom {
    pub(super) fn new(token: TokenId, gap: Gap) -> Atom {
        Atom { token, role: Role::Operand, gap, depth: 0, is_marked: false }
    }

    pub fn is_infix(&self) -> bool {
        matches!(self.role, Role::Operator | Role::Relation)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    pub atoms: Vec<Atom>,
    /// With the indent, if it has one.
    pub width: f64,
    /// Whether it goes on from the line before, and so is indented.
    pub is_continued: bool,
}

impl Line {
    /// Its atoms that are marked.
    pub fn redex(&self) -> Option<Range<usize>> {
        let is_marked = |it: &Atom| it.is_marked;
        Some(self.atoms.iter().position(is_marked)?..self.atoms.iter().rposition(is_marked)? + 1)
    }

    /// Whether a typesetter takes an operator at this atom for a prefix, and so does not space it.
    pub fn is_prefix_place(&self, index: usize, phrases: &Phrases) -> bool {
        match index.checked_sub(1).map(|it| &self.atoms[it]) {
            Some(before) => before.role != Role::Operand || is_opener(phrases.token(before.token)),
            None => !self.is_continued,
        }
    }

    /// Without its indent.
    pub fn text(&self, phrases: &Phrases) -> String {
        let mut text = String::new();
        for atom in &self.atoms {
            text += match atom.gap {
                Gap::None => "",
                Gap::Wide => "   ",
                _ => " ",
            };
            text += &phrases.token(atom.token).text;
        }
        text
    }
}

pub(super) fn widest(lines: &[Line]) -> f64 {
    lines.iter().map(|it| it.width).fold(0.0, f64::max)
}

fn is_sign(token: &Token) -> bool {
    matches!(token.style, Style::Symbol | Style::Math) && !token.text.contains(char::is_alphanumeric)
}

pub(super) fn is_opener(token: &Token) -> bool {
    is_sign(token) && token.text.ends_with(|it| OPENERS.contains(it))
}

pub(super) fn is_closer(token: &Token) -> bool {
    is_sign(token) && token.text.starts_with(|it| CLOSERS.contains(it))
}

/// The role that a token has where there are spaces around it.
fn spaced_role(token: &Token) -> Role {
    let text = token.text.as_str();
    match text {
        _ if !is_sign(token) || text.contains(|it| OPENERS.contains(it) || CLOSERS.contains(it)) => {
            Role::Operand
        }
        "," | ";" => Role::Punctuation,
        _ if text.chars().all(|it| NO_INFIXES.contains(it)) => Role::Operand,
        "||" => Role::Operator,
        _ if text.contains(|it| USUAL_RELATIONS.contains(it) || OTHER_RELATIONS.contains(it)) => {
            Role::Relation
        }
        _ => Role::Operator,
    }
}

/// Gives each atom its role, and each space the gap that goes with the roles beside it.
pub(super) fn space_out(atoms: &mut [Atom], phrases: &Phrases) {
    let token = |atom: &Atom| phrases.token(atom.token);
    for index in 0..atoms.len() {
        let before = index.checked_sub(1).map(|it| atoms[it]);
        let after = atoms.get(index + 1).filter(|it| it.gap != Gap::None);
        let is_between_operands = atoms[index].gap != Gap::None
            && before.is_some_and(|it| it.role == Role::Operand && !is_opener(token(&it)))
            && after.is_some_and(|it| !is_closer(token(it)));
        let role = match spaced_role(token(&atoms[index])) {
            Role::Punctuation if after.is_some() && before.is_some_and(|it| !it.is_infix()) => {
                Role::Punctuation
            }
            // A turnstile may have nothing before it.
            Role::Relation
                if before.is_none() && after.is_some_and(|it| spaced_role(token(it)) == Role::Operand) =>
            {
                Role::Relation
            }
            role @ (Role::Relation | Role::Operator) if is_between_operands => role,
            _ => Role::Operand,
        };
        atoms[index].role = role;
        atoms[index].gap = match (before.map(|it| it.role), role) {
            (None, _) => Gap::None,
            _ if atoms[index].gap == Gap::None => Gap::None,
            (Some(Role::Relation), _) | (_, Role::Relation) => Gap::Thick,
            (Some(Role::Operator), _) | (_, Role::Operator) => Gap::Medium,
            (Some(Role::Punctuation), _) if before.is_some_and(|it| token(&it).text == ",") => Gap::Thin,
            _ => Gap::Word,
        };
    }
}
