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

impl Speller<'_> {
    /// A token in parts that each fit. An escape stays whole.
    fn split(&mut self, id: TokenId, room: f64) -> Vec<TokenId> {
        let token = self.phrases.token(id).clone();
        let quote = if token.style == Style::String { "\"" } else { "" };
        let measure = |text: &str| {
            self.metrics
                .token(&Token { style: token.style, text: text.to_owned(), latex: None }, Size::Normal)
        };
        let room = room - if quote.is_empty() { 0.0 } else { measure(r#""\u000""#) };
        let mut parts = vec![String::new()];
        let mut width = 0.0;
        let mut escape = 0_u8;
        for character in token.text[quote.len()..token.text.len() - quote.len()].chars() {
            let own = measure(character.encode_utf8(&mut [0; 4]));
            if width + own > room && escape == 0 && width > 0.0 {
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
        Joint::Free { cost: cost + BRACKET * brackets.min(8) as f64 + LEVEL * f64::from(after.depth.min(10)) }
    }

    /// The atoms of a line, with those that are too long in parts, and the joint before each.
    fn jointed(&mut self, whole: &Line, longest: f64, marks: f64) -> (Vec<Atom>, Vec<Joint>) {
        let mut atoms = Vec::<Atom>::new();
        let mut joints = Vec::new();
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
        (atoms, joints)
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
        let (atoms, joints) = self.jointed(&whole, longest, marks);
        let is_glued = |at: usize| matches!(joints.get(at), Some(Joint::Glued | Joint::Split));
        let mut best = vec![Best { cost: 0.0, last_start: 0 }];
        for end in 1..=atoms.len() {
            let (mut width, own) = match joints.get(end) {
                Some(Joint::Free { cost }) => (0.0, *cost),
                Some(Joint::Glued | Joint::Split) => (marks, 100.0),
                None => (0.0, 0.0),
            };
            let mut found = Best { cost: f64::INFINITY, last_start: end - 1 };
            for start in (0..end).rev() {
                width += self.token_width(atoms[start].token, Size::Normal);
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
