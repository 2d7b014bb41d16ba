//! Reading a notation such as `"if e1 then e2 else e3"` into tokens and holes.

use super::mistakes::fault;
use crate::base::error::Result;
use crate::base::span::Snippet;
use crate::rules::MOST_HOLES;
use crate::syntax::{Element, PUNCTUATION, Repeat};
use crate::term::{Signature, SortId};

#[derive(Clone, Debug, Default)]
pub(super) struct Template {
    pub elements: Vec<Element>,
    pub holes: Vec<TemplateHole>,
}

#[derive(Clone, Debug)]
pub(super) struct TemplateHole {
    pub name: String,
    pub sort: SortId,
    pub repeat: Option<Repeat>,
    /// As `e^20` gives it.
    pub level: Option<u32>,
    /// As `e^(20)` gives it.
    pub printed_level: Option<u32>,
}

impl Template {
    pub fn parse(snippet: &Snippet, signature: &Signature) -> Result<Template> {
        let fault = |title: &str, help: &str| fault(snippet, title, help);
        let mut template = Template::default();
        let mut rest = snippet.text.trim();
        let mut is_glued = false;
        while let Some(first) = rest.chars().next() {
            let length = word_length(rest);
            let mut piece = &rest[..length.max(first.len_utf8())];
            let was_glued = std::mem::replace(&mut is_glued, false);
            if first.is_whitespace() {
                if template.elements.last() != Some(&Element::Space) {
                    template.elements.push(Element::Space);
                }
            } else if first == '`' {
                piece =
                    &rest[..rest[1..].find('`').filter(|&at| at > 0).ok_or_else(|| {
                        fault("this ` is never closed", "put a second one after the token")
                    })? + 2];
                template.elements.push(Element::Token(piece.trim_matches('`').to_owned()));
            } else if first == '…' || rest.starts_with("...") {
                piece = &rest[..3];
                template
                    .repeat_last_hole()
                    .ok_or_else(|| fault("dots must follow a hole", "write `e …` or `e, …`; an item of several parts is a sort of its own, as in `f ::= \"l=t\" Field`"))?;
            } else if length > 0
                && let Some(sort) = signature.sort_of_metavariable(piece)
            {
                let mark = level_mark(&rest[length..]);
                template.elements.push(Element::Hole(template.holes.len()));
                template.holes.push(TemplateHole {
                    name: piece.to_owned(),
                    sort,
                    repeat: None,
                    level: mark.trim_start_matches('^').parse().ok(),
                    printed_level: mark
                        .strip_prefix("^(")
                        .and_then(|it| it.trim_end_matches(')').parse().ok()),
                });
                piece = &rest[..length + mark.len()];
            } else {
                is_glued = !PUNCTUATION.contains(first);
                match template.elements.last_mut() {
                    Some(Element::Token(token)) if was_glued && is_glued => token.push_str(piece),
                    _ => template.elements.push(Element::Token(piece.to_owned())),
                }
            }
            rest = &rest[piece.len()..];
        }
        if template.holes.len() > MOST_HOLES || template.elements.len() > 10 * MOST_HOLES {
            return Err(fault(
                &format!("this notation is too long: the limit is {MOST_HOLES} holes"),
                "make a sort of some of its parts",
            ));
        }
        Ok(template)
    }

    /// Turns the `e, e,` at the end into a sequence of at least two.
    fn repeat_last_hole(&mut self) -> Option<()> {
        let last = self.elements.iter().rposition(|element| matches!(element, Element::Hole(_)))?;
        let between = self.elements.split_off(last + 1);
        let separator = match between.iter().filter(|it| **it != Element::Space).collect::<Vec<_>>()[..] {
            [] => None,
            [Element::Token(token)] => Some(token.clone()),
            _ => return None,
        };
        let mut fewest = 1;
        while let [.., earlier, later] = &self.holes[..]
            && earlier.name == later.name
            && self.elements[..self.elements.len() - 1].ends_with(&between)
        {
            self.elements.truncate(self.elements.len() - 1 - between.len());
            self.holes.pop();
            fewest += 1;
        }
        self.holes.last_mut()?.repeat = Some(Repeat { separator, fewest });
        Some(())
    }

    /// Whether two templates have the same tokens, with holes in the same places.
    pub fn is_written_like(&self, other: &Template) -> bool {
        let is_written = |element: &&Element| **element != Element::Space;
        let repeats =
            |template: &Template| template.holes.iter().map(|it| it.repeat.is_some()).collect::<Vec<_>>();
        self.elements.iter().filter(is_written).eq(other.elements.iter().filter(is_written))
            && repeats(self) == repeats(other)
    }

    pub fn hole_named(&self, name: &Snippet) -> Result<usize> {
        let mut named = (0..self.holes.len()).filter(|&index| self.holes[index].name == name.text);
        let title = match (named.next(), named.next()) {
            (Some(index), None) => return Ok(index),
            (None, _) => format!("the notation has no hole `{}`", name.text),
            _ => format!("the notation has several holes `{0}`: number them, as in `{0}1`", name.text),
        };
        let holes: Vec<_> = self.holes.iter().map(|hole| hole.name.as_str()).collect();
        Err(fault(name, title, format!("its holes are {}", holes.join(", "))))
    }
}

/// A word is ASCII letters, or one other letter, and then its subscript and primes.
fn word_length(text: &str) -> usize {
    let stem = match text.chars().next() {
        Some(first) if first.is_ascii_alphabetic() => {
            text.trim_start_matches(|c: char| c.is_ascii_alphabetic())
        }
        Some(first) if first.is_alphabetic() => &text[first.len_utf8()..],
        _ => return 0,
    };
    text.len() - stem.trim_start_matches(|c: char| c.is_ascii_digit() || c == '\'').len()
}

/// The `^20` or `^(20)` that a text starts with, or nothing.
fn level_mark(text: &str) -> &str {
    let marked = |open: &str, close: &str| {
        let digits = text.strip_prefix(open)?;
        let after = digits.trim_start_matches(|c: char| c.is_ascii_digit());
        let rest = after.strip_prefix(close).filter(|_| after.len() < digits.len())?;
        Some(&text[..text.len() - rest.len()])
    };
    marked("^", "").or(marked("^(", ")")).unwrap_or_default()
}
