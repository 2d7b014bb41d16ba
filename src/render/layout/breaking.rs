//! Breaking a line where a careful author would: at a judgment's arrow, or at a keyword.
//!
//! A break inside a token is marked `↩↩`, so that it reads back with no space. A string is closed
//! before such a break and opened again after it.

use super::line::{Atom, Gap, Line, Role, is_closer, is_opener};
use super::metrics::{Fit, Size};
use super::speller::Speller;
use crate::phrase::{Style, Token, TokenId};

/// What a line costs, and what it costs besides if it is empty.
const LINE: f64 = 12.0;
const EMPTY_LINE: f64 = 8.0;
/// What each open bracket adds to a break, and each level of the phrase.
const BRACKET: f64 = 2.0;
const LEVEL: f64 = 0.7;
/// Past so many, they add no more.
const MOST_BRACKETS: usize = 8;
const MOST_LEVELS: u8 = 10;
/// What a break costs where it needs the mark.
const MARKED_BREAK: f64 = 100.0;
/// No line is narrower than this many ems.
const NARROWEST: f64 = 5.0;
/// Where a reader can scroll, a token stays whole unless it is as long as this many lines.
const LINES_OF_TOKEN: f64 = 3.0;

/// The place before an atom.
#[derive(Clone, Copy, PartialEq)]
enum Joint {
    Free {
        cost: f64,
    },
    /// A break here needs the mark.
    Glued,
    /// Between two parts of one token, where there must be a break.
    Split,
}

/// The best breaks before some atom.
#[derive(Clone, Copy)]
struct Best {
    cost: f64,
    last_start: usize,
}

/// Where a character of a string leaves an escape, such as `\n` or `\u00e9`.
#[derive(Clone, Copy, PartialEq)]
enum Escape {
    Outside,
    AfterBackslash,
    DigitsDue(u8),
}

impl Escape {
    fn after(self, character: char) -> Escape {
        match (self, character) {
            (Escape::Outside, '\\') => Escape::AfterBackslash,
            (Escape::AfterBackslash, 'u') => Escape::DigitsDue(4),
            (Escape::DigitsDue(due @ 2..), _) => Escape::DigitsDue(due - 1),
            _ => Escape::Outside,
        }
    }
}

/// The atoms of a line, with those that are too long in parts.
#[derive(Default)]
struct Jointed {
    atoms: Vec<Atom>,
    /// Before each atom.
    joints: Vec<Joint>,
}

impl Speller<'_> {
    /// A token in parts that each fit. An escape stays whole.
    fn split(&mut self, id: TokenId, room: f64) -> Vec<TokenId> {
        let token = self.phrases.token(id).clone();
        let quote = if token.style == Style::String { "\"" } else { "" };
        let measure = |text: &str| self.metrics.token(&Token::new(token.style, text), Size::Normal);
        let room = room - if quote.is_empty() { 0.0 } else { measure(r#""\u000""#) };
        let mut parts = Vec::new();
        let mut part = String::new();
        let mut width = 0.0;
        let mut escape = Escape::Outside;
        for character in token.text[quote.len()..token.text.len() - quote.len()].chars() {
            let own = measure(character.encode_utf8(&mut [0; 4]));
            if width + own > room && escape == Escape::Outside && width > 0.0 {
                parts.push(std::mem::take(&mut part));
                width = 0.0;
            }
            escape = escape.after(character);
            width += own;
            part.push(character);
        }
        parts.push(part);
        parts.iter().map(|part| self.token(token.style, &format!("{quote}{part}{quote}"))).collect()
    }

    fn joint(&self, before: &Atom, after: &Atom, brackets: usize) -> Joint {
        let [left, right] = [before, after].map(|it| self.phrases.token(it.token));
        let is_own = |token: &Token| after.depth <= 1 && matches!(token.style, Style::Math | Style::Word);
        let cost = match (before.role, after.role) {
            _ if after.gap == Gap::None && (is_opener(left) || is_closer(right)) => 25.0,
            _ if after.gap == Gap::None => return Joint::Glued,
            // The turnstile stays with its context, and the arrow goes with the result.
            _ if left.text == "⊢" || left.text == "|-" => 1.0,
            _ if right.text == "⊢" || right.text == "|-" => 4.0,
            (_, Role::Relation | Role::Operand) if is_own(right) && !is_opener(right) => 0.0,
            (Role::Punctuation, _) if left.text == ";" => 0.5,
            (Role::Operand, _) if right.style == Style::Keyword && left.style != Style::Keyword => 2.0,
            (Role::Punctuation, _) => 3.0,
            (_, Role::Operator | Role::Relation) => 4.0,
            (Role::Operand, _) if left.style != Style::Keyword => 6.0,
            _ => 9.0,
        };
        Joint::Free {
            cost: cost
                + BRACKET * brackets.min(MOST_BRACKETS) as f64
                + LEVEL * f64::from(after.depth.min(MOST_LEVELS)),
        }
    }

    /// `marks` is the width of what ends a line inside a token.
    fn jointed(&mut self, whole: &Line, longest: f64, marks: f64) -> Jointed {
        let Jointed { mut atoms, mut joints } = Jointed::default();
        let mut brackets = 0_usize;
        for &atom in &whole.atoms {
            joints.push(atoms.last().map_or(Joint::Free { cost: 0.0 }, |it| self.joint(it, &atom, brackets)));
            let token = self.phrases.token(atom.token);
            brackets =
                (brackets + usize::from(is_opener(token))).saturating_sub(usize::from(is_closer(token)));
            let is_users =
                matches!(token.style, Style::String | Style::Number | Style::Variable | Style::Word);
            if !is_users || self.token_width(atom.token, Size::Normal) <= longest {
                atoms.push(atom);
                continue;
            }
            atoms.extend(
                self.split(atom.token, longest - marks).into_iter().map(|token| Atom { token, ..atom }),
            );
            joints.resize(atoms.len(), Joint::Split);
        }
        Jointed { atoms, joints }
    }

    /// The best breaks before each atom, and then before the end.
    fn best_breaks(&mut self, Jointed { atoms, joints }: &Jointed, room: f64, marks: f64) -> Vec<Best> {
        let indent = self.metrics.indent();
        let widths: Vec<_> = atoms.iter().map(|it| self.token_width(it.token, Size::Normal)).collect();
        let mut best = vec![Best { cost: 0.0, last_start: 0 }];
        for end in 1..=atoms.len() {
            let (mut width, own) = match joints.get(end) {
                Some(Joint::Free { cost }) => (0.0, *cost),
                Some(Joint::Glued | Joint::Split) => (marks, MARKED_BREAK),
                None => (0.0, 0.0),
            };
            let mut found = Best { cost: f64::INFINITY, last_start: end - 1 };
            for start in (0..end).rev() {
                width += widths[start];
                let slack = (room - width - if start > 0 { indent } else { 0.0 }) / room;
                let cost = best[start].cost + LINE + own + EMPTY_LINE * slack * slack;
                if (slack >= 0.0 || start + 1 == end) && cost < found.cost {
                    found = Best { cost, last_start: start };
                }
                if width > room || joints[start] == Joint::Split {
                    break;
                }
                width += self.metrics.space(atoms[start].gap, Size::Normal);
            }
            best.push(found);
        }
        best
    }

    pub(super) fn broken(&mut self, whole: Line, room: f64) -> Vec<Line> {
        let room = room.max(NARROWEST * self.metrics.em);
        if whole.width <= room {
            return vec![whole];
        }
        let mark = Atom::new(self.token(Style::Math, if self.metrics.ascii { "\\" } else { "↩" }), Gap::None);
        let marks = 2.0 * self.token_width(mark.token, Size::Normal);
        let indent = self.metrics.indent();
        let longest = if self.metrics.fit == Fit::Lines { LINES_OF_TOKEN * room } else { room - indent };
        let jointed = self.jointed(&whole, longest, marks);
        let best = self.best_breaks(&jointed, room, marks);
        let Jointed { atoms, joints } = jointed;
        let is_glued = |at: usize| matches!(joints.get(at), Some(Joint::Glued | Joint::Split));
        let mut lines = Vec::new();
        let mut end = atoms.len();
        while end > 0 {
            let start = best[end].last_start;
            let mut own = atoms[start..end].to_vec();
            own[0].gap = Gap::None;
            own.extend(std::iter::repeat_n(mark, if is_glued(end) { 2 } else { 0 }));
            let line = self.measured(own, Size::Normal);
            lines.push(if start > 0 {
                Line { width: line.width + indent, is_continued: true, ..line }
            } else {
                line
            });
            end = start;
        }
        lines.reverse();
        lines
    }
}
