//! Parsing expressions. One that calls no rule is matched straight on the text.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{END, RuleId};

type Ranges = Vec<RangeInclusive<char>>;

#[derive(Clone)]
pub(in crate::syntax) struct Expr {
    pub(super) kind: Kind,
    /// For one that calls a rule, they are known only once it is settled.
    pub(super) firsts: Firsts,
    /// Whether it calls no rule.
    pub(super) is_lexical: bool,
}

#[derive(Clone)]
pub(super) enum Kind {
    Text(Box<str>),
    Character(Ranges),
    /// Any number of these characters.
    Run(Ranges),
    /// A lexical expression that many others use.
    Shared(Arc<Expr>),
    /// It reads nothing, and needs one of these somewhere further on.
    Ahead(Vec<String>),
    Call(RuleId),
    Sequence(Box<[Expr]>),
    Choice(Box<[Expr]>),
    Optional(Box<Expr>),
    Star(Box<Expr>),
    Peek(Box<Expr>),
    Not(Box<Expr>),
}

/// The bytes that a match can start with.
#[derive(Clone, Copy, Default)]
pub(super) struct Firsts {
    /// A bit for each byte.
    bytes: [u64; 4],
    may_be_empty: bool,
}

impl Firsts {
    pub const ANY: Firsts = Firsts { bytes: [u64::MAX; 4], may_be_empty: true };
    const EMPTY: Firsts = Firsts { bytes: [0; 4], may_be_empty: true };

    fn of_characters(range: &RangeInclusive<char>) -> Firsts {
        let [first, last] = [range.start(), range.end()].map(|it| it.encode_utf8(&mut [0; 4]).as_bytes()[0]);
        let from =
            |byte: u16, word: usize| u64::MAX.unbounded_shl(byte.saturating_sub(64 * word as u16).into());
        let bytes = std::array::from_fn(|word| from(first.into(), word) & !from(u16::from(last) + 1, word));
        Firsts { bytes, may_be_empty: false }
    }

    fn or(self, other: Firsts) -> Firsts {
        Firsts {
            bytes: std::array::from_fn(|word| self.bytes[word] | other.bytes[word]),
            may_be_empty: self.may_be_empty || other.may_be_empty,
        }
    }

    /// `None` is the end of the text.
    #[inline]
    pub fn admits(&self, byte: Option<&u8>) -> bool {
        self.may_be_empty || byte.is_some_and(|&it| self.has(it))
    }

    #[inline]
    fn has(&self, byte: u8) -> bool {
        self.bytes[usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }
}

impl Kind {
    fn parts_mut(&mut self) -> &mut [Expr] {
        match self {
            Kind::Sequence(parts) | Kind::Choice(parts) => parts,
            Kind::Optional(inner) | Kind::Star(inner) | Kind::Peek(inner) | Kind::Not(inner) => {
                std::slice::from_mut(inner)
            }
            Kind::Text(_)
            | Kind::Character(_)
            | Kind::Run(_)
            | Kind::Shared(_)
            | Kind::Ahead(_)
            | Kind::Call(_) => &mut [],
        }
    }

    fn firsts(&self, of_part: &mut dyn FnMut(&Expr) -> Firsts) -> Firsts {
        match self {
            Kind::Text(text) => {
                text.chars().next().map_or(Firsts::EMPTY, |it| Firsts::of_characters(&(it..=it)))
            }
            Kind::Character(ranges) => {
                ranges.iter().map(Firsts::of_characters).fold(Firsts::default(), Firsts::or)
            }
            Kind::Run(ranges) => ranges.iter().map(Firsts::of_characters).fold(Firsts::EMPTY, Firsts::or),
            Kind::Shared(inner) => inner.firsts,
            Kind::Ahead(_) | Kind::Call(_) | Kind::Peek(_) | Kind::Not(_) => Firsts::EMPTY,
            Kind::Optional(inner) | Kind::Star(inner) => of_part(inner).or(Firsts::EMPTY),
            Kind::Choice(alternatives) => {
                alternatives.iter().map(of_part).fold(Firsts::default(), Firsts::or)
            }
            Kind::Sequence(parts) => {
                let mut firsts = Firsts::EMPTY;
                for part in parts {
                    firsts = Firsts { may_be_empty: false, ..firsts }.or(of_part(part));
                    if !firsts.may_be_empty {
                        break;
                    }
                }
                firsts
            }
        }
    }
}

impl Expr {
    fn new(mut kind: Kind) -> Expr {
        let is_lexical = !matches!(kind, Kind::Call(_)) && kind.parts_mut().iter().all(|it| it.is_lexical);
        let firsts = if is_lexical { kind.firsts(&mut |it| it.firsts) } else { Firsts::ANY };
        Expr { kind, firsts, is_lexical }
    }

    /// The same lexical expression, which is then cheap to clone.
    pub fn shared(self) -> Expr {
        debug_assert!(self.is_lexical);
        Expr::new(Kind::Shared(Arc::new(self)))
    }

    pub(super) fn firsts_with(&self, of_rule: &mut dyn FnMut(RuleId) -> Firsts) -> Firsts {
        match self.kind {
            _ if self.is_lexical => self.firsts,
            Kind::Call(rule) if rule != END => of_rule(rule),
            _ => self.kind.firsts(&mut |part| part.firsts_with(of_rule)),
        }
    }

    /// Gives it and its parts their firsts, now that those of the rules are known.
    pub(super) fn settle(&mut self, of_rule: &dyn Fn(RuleId) -> Firsts) {
        if self.is_lexical {
            return;
        }
        self.kind.parts_mut().iter_mut().for_each(|it| it.settle(of_rule));
        self.firsts = match self.kind {
            Kind::Call(rule) if rule != END => of_rule(rule),
            _ => self.kind.firsts(&mut |it| it.firsts),
        };
    }

    /// Where a match of a lexical expression ends.
    #[inline]
    pub(super) fn end_in(&self, text: &str, at: usize) -> Option<usize> {
        if self.firsts.admits(text.as_bytes().get(at)) { self.end_of_admitted(text, at) } else { None }
    }

    fn end_of_admitted(&self, text: &str, at: usize) -> Option<usize> {
        match &self.kind {
            Kind::Text(own) if own.len() == 1 => Some(at + 1),
            Kind::Text(own) => text.as_bytes()[at..].starts_with(own.as_bytes()).then_some(at + own.len()),
            Kind::Character(_) if text.as_bytes()[at].is_ascii() => Some(at + 1),
            Kind::Character(ranges) => end_of_character(ranges, text, at),
            Kind::Run(ranges) => Some(self.end_of_run(ranges, text, at)),
            Kind::Shared(inner) => inner.end_of_admitted(text, at),
            Kind::Ahead(words) => words.iter().any(|it| text[at..].contains(it)).then_some(at),
            _ => self.end_of_parts(text, at, |part, at| part.end_in(text, at)),
        }
    }

    fn end_of_run(&self, ranges: &Ranges, text: &str, mut at: usize) -> usize {
        while let Some(&byte) = text.as_bytes().get(at)
            && self.firsts.has(byte)
            && let Some(end) = if byte.is_ascii() { Some(at + 1) } else { end_of_character(ranges, text, at) }
        {
            at = end;
        }
        at
    }

    /// Where a match ends, for an expression that combines others.
    #[inline(always)]
    pub(super) fn end_of_parts(
        &self,
        text: &str,
        mut at: usize,
        mut end_of: impl FnMut(&Expr, usize) -> Option<usize>,
    ) -> Option<usize> {
        match &self.kind {
            Kind::Sequence(parts) => {
                for part in parts {
                    at = end_of(part, at)?;
                }
                Some(at)
            }
            Kind::Choice(alternatives) => {
                // Most cannot start here, and this loop passes over them quickest.
                let next = text.as_bytes().get(at);
                alternatives.iter().filter(|it| it.firsts.admits(next)).find_map(|it| end_of(it, at))
            }
            Kind::Optional(inner) => end_of(inner, at).or(Some(at)),
            Kind::Star(inner) => {
                while let Some(end) = end_of(inner, at).filter(|&end| end > at) {
                    at = end;
                }
                Some(at)
            }
            Kind::Peek(inner) => end_of(inner, at).map(|_| at),
            Kind::Not(inner) => end_of(inner, at).is_none().then_some(at),
            _ => unreachable!("it has no parts"),
        }
    }

    /// Whether putting one digit for another could change where it matches.
    pub(super) fn tells_digits_apart(&self) -> bool {
        let has_digit = |text: &str| text.contains(|it: char| it.is_ascii_digit());
        match &self.kind {
            Kind::Text(text) => has_digit(text),
            Kind::Ahead(words) => words.iter().any(|it| has_digit(it)),
            Kind::Character(_) | Kind::Run(_) => {
                (b'1'..=b'9').any(|digit| self.firsts.has(digit) != self.firsts.has(b'0'))
            }
            Kind::Call(_) => false,
            Kind::Shared(inner) => inner.tells_digits_apart(),
            Kind::Sequence(parts) | Kind::Choice(parts) => parts.iter().any(Expr::tells_digits_apart),
            Kind::Optional(inner) | Kind::Star(inner) | Kind::Peek(inner) | Kind::Not(inner) => {
                inner.tells_digits_apart()
            }
        }
    }

    /// The characters that it matches, if it matches just one.
    fn characters(&self) -> Option<&Ranges> {
        match &self.kind {
            Kind::Character(ranges) => Some(ranges),
            Kind::Shared(inner) => inner.characters(),
            _ => None,
        }
    }
}

fn end_of_character(ranges: &Ranges, text: &str, at: usize) -> Option<usize> {
    let next = text[at..].chars().next().filter(|it| ranges.iter().any(|range| range.contains(it)))?;
    Some(at + next.len_utf8())
}

pub(in crate::syntax) fn text(text: &str) -> Expr {
    Expr::new(Kind::Text(text.into()))
}

pub(in crate::syntax) fn character(ranges: impl Into<Ranges>) -> Expr {
    Expr::new(Kind::Character(ranges.into()))
}

pub(in crate::syntax) fn any_character() -> Expr {
    character([char::MIN..=char::MAX])
}

pub(in crate::syntax) fn ahead(texts: Vec<String>) -> Expr {
    Expr::new(Kind::Ahead(texts))
}

pub(in crate::syntax) fn call(rule: RuleId) -> Expr {
    Expr::new(Kind::Call(rule))
}

pub(in crate::syntax) fn end() -> Expr {
    call(END)
}

pub(in crate::syntax) fn sequence(parts: impl IntoIterator<Item = Expr>) -> Expr {
    let mut parts = Vec::from_iter(parts);
    if parts.len() == 1 { parts.remove(0) } else { Expr::new(Kind::Sequence(parts.into())) }
}

pub(in crate::syntax) fn choice(alternatives: impl IntoIterator<Item = Expr>) -> Expr {
    let mut alternatives = Vec::from_iter(alternatives);
    if alternatives.len() == 1 {
        alternatives.remove(0)
    } else if alternatives.iter().all(|it| it.characters().is_some()) {
        character(Vec::from_iter(alternatives.iter().filter_map(Expr::characters).flatten().cloned()))
    } else {
        Expr::new(Kind::Choice(alternatives.into()))
    }
}

pub(in crate::syntax) fn optional(inner: Expr) -> Expr {
    Expr::new(Kind::Optional(Box::new(inner)))
}

pub(in crate::syntax) fn star(inner: Expr) -> Expr {
    match inner.characters() {
        Some(ranges) => Expr::new(Kind::Run(ranges.clone())),
        None => Expr::new(Kind::Star(Box::new(inner))),
    }
}

pub(in crate::syntax) fn peek(inner: Expr) -> Expr {
    Expr::new(Kind::Peek(Box::new(inner)))
}

pub(in crate::syntax) fn not(inner: Expr) -> Expr {
    Expr::new(Kind::Not(Box::new(inner)))
}
