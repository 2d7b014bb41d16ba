//! Subscripts and superscripts. Each becomes a part of a name, a sign or a term, or is refused.

use std::ops::Range;

use super::Reader;
use super::commands::{Meaning, meaning};
use super::flat::{Edge, Flat, FlatKind, Refusal, Text, on_one_line, push_text};
use super::signs::{decorate, sign_end};
use super::tokens::Kind;
use crate::base::error::Result;
use crate::syntax::is_environment_name;

/// The word that stands for each sign of a subscript, once that is part of a name.
#[rustfmt::skip]
const SIGN_WORDS: [(char, &str); 18] = [
    ('=', "eq"), ('≠', "ne"), ('<', "lt"), ('>', "gt"), ('≤', "le"), ('≥', "ge"), ('+', "plus"), ('-', "minus"),
    ('*', "times"), ('/', "over"), (':', "colon"), (';', "semi"), ('.', "dot"), ('\'', "prime"), ('_', "sub"),
    ('↦', "mapsto"), ('(', "open"), (')', "close"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Below,
    Above,
}

/// Keeps a script in the text, and the step that it is in from being judged.
pub(super) fn refuse(out: &mut Vec<Flat>, script: Vec<Flat>, token: usize) {
    out.push(Flat { kind: FlatKind::Refused(Refusal::Decoration), token });
    out.extend(script);
}

/// How many letters the name at the end has, before its digits and primes.
fn letters_at_end(flats: &[Flat]) -> usize {
    let is_suffix =
        |it: &&Flat| matches!(it.kind, FlatKind::Character('0'..='9' | '\'') | FlatKind::Boundary);
    let letters = flats.iter().rev().skip_while(is_suffix);
    letters.take_while(|it| it.is_letter()).count()
}

/// `(1)`, `(*)` or `†`. Nobody writes a power so.
fn is_footnote(script: &str) -> bool {
    let inside = script.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
    script == "†"
        || inside.is_some_and(|it| !it.is_empty() && it.chars().all(|it| it.is_ascii_digit() || it == '*'))
}

/// Whether the flats end in a capital or a Greek letter, whose number on top is an index and no power.
fn is_indexed(flats: &[Flat]) -> bool {
    let last = flats.iter().rfind(|it| it.kind != FlatKind::Boundary).and_then(Flat::character);
    letters_at_end(flats) == 1 && last.is_some_and(|it| it.is_uppercase() || ('α'..='ω').contains(&it))
}

/// What stands between a `λ` and its variable, if the flats end in those.
fn space_after_lambda(flats: &[Flat]) -> Option<Range<usize>> {
    let is_of_name = |it: &&Flat| {
        it.kind == FlatKind::Boundary
            || it.character().is_some_and(|it| it != 'λ' && (it.is_alphanumeric() || "_'".contains(it)))
    };
    let name = flats.iter().rev().take_while(is_of_name).count();
    let (before, name) = flats.split_at(flats.len() - name);
    let lambda = before.iter().rposition(Flat::is_ink).filter(|&at| before[at].character() == Some('λ'))?;
    name.iter().any(Flat::is_ink).then_some(lambda + 1..before.len())
}

/// `1,2` as `_1_2` and `x=1` as `_x_eq_1`. No two subscripts give the same.
fn as_suffix(subscript: &str) -> Option<String> {
    let mut suffix = String::new();
    for part in subscript.split(',').map(str::trim) {
        if part.is_empty() {
            return None;
        }
        for piece in part.split_inclusive(|it: char| !it.is_alphanumeric() && it != ' ') {
            let sign = SIGN_WORDS.iter().find(|(sign, _)| piece.ends_with(*sign));
            let word = piece[..piece.len() - sign.map_or(0, |(sign, _)| sign.len_utf8())].trim();
            if !word.chars().all(char::is_alphanumeric) || SIGN_WORDS.iter().any(|&(_, it)| it == word) {
                return None;
            }
            let words = [word, sign.map_or("", |(_, word)| word)];
            suffix.extend(words.into_iter().filter(|it| !it.is_empty()).flat_map(|it| ["_", it]));
        }
        // Otherwise `a,-b` would be `a-b`.
        if subscript.contains(',')
            && !(part.starts_with(char::is_alphanumeric) && part.ends_with(char::is_alphanumeric))
        {
            return None;
        }
    }
    Some(suffix)
}

impl Reader<'_, '_, '_> {
    /// A subscript joins its name, and primes or a star follow what they are on. `2^3` is never 23.
    pub(super) fn script(
        &mut self,
        side: Side,
        token: usize,
        rest: &mut Range<usize>,
        out: &mut Vec<Flat>,
    ) -> Result<()> {
        let is_blank =
            |it: &Flat| matches!(it.kind, FlatKind::Boundary | FlatKind::Space | FlatKind::LineEnd);
        let mut base = out.iter().rposition(|it| !is_blank(it));
        // In `t$_1$`, the formula's edge is not typeset.
        let is_edge = |it: &Flat| {
            matches!(it.kind, FlatKind::Edge(Edge::Dollar | Edge::OpenInline | Edge::CloseInline))
        };
        let edge = base.map(|at| out[at]).filter(is_edge);
        if let (Some(at), Some(_)) = (base, edge) {
            base = out[..at].iter().rposition(|it| it.kind != FlatKind::Boundary);
        }
        let Some((base, FlatKind::Character(last))) = base.map(|at| (at, out[at].kind)) else {
            // A script on a bar is its label, and one on nothing is only small print.
            return Ok(());
        };
        let inside = self.flats(self.script_argument(rest))?;
        let text = self.text(&inside, token);
        let is_all = |test: fn(char) -> bool| text.refused.is_none() && text.as_str().chars().all(test);
        out.truncate(base + 1);
        let letters = if side == Side::Below && last != ' ' { letters_at_end(out) } else { 0 };
        let is_no_power = side == Side::Above && text.refused.is_none() && !self.forest.dialect.is_token("^");
        let is_primes = side == Side::Above && is_all(|it| "'′".contains(it));
        if !is_primes && let Some(end) = sign_end(out) {
            decorate(out, end, side, &inside, token);
        } else if is_no_power && is_footnote(text.as_str()) && !is_indexed(out) {
            // It points at a remark, and is no part of the term.
        } else if is_no_power
            && is_indexed(out)
            && is_all(|it| it.is_ascii_digit() || "()".contains(it))
            && !text.as_str().is_empty()
        {
            push_text(out, &format!("_up{}", text.as_str().trim_matches(['(', ')'])), token);
            out.push(Flat { kind: FlatKind::Boundary, token });
        } else if letters > 0 && is_all(char::is_alphanumeric) {
            if text.as_str().starts_with(char::is_alphabetic) {
                push_text(out, "_", token);
            }
            out.extend(inside.into_iter().filter(Flat::is_ink));
            out.push(Flat { kind: FlatKind::Boundary, token });
        } else if side == Side::Above && is_all(|it| "'′*∗".contains(it)) || !inside.iter().any(Flat::is_ink)
        {
            out.extend(inside.into_iter().filter(Flat::is_ink));
        } else if letters > 0
            && let Some(suffix) = self.suffix(&text, letters)
        {
            push_text(out, &suffix, token);
            out.push(Flat { kind: FlatKind::Boundary, token });
        } else if side == Side::Above
            && let Some(space) = space_after_lambda(out)
            && self.is_dot_next(rest.start)
        {
            out.drain(space);
            push_text(out, ":", token);
            out.extend(on_one_line(&inside));
        } else if side == Side::Below
            && "]⟧".contains(last)
            && text.refused.is_none()
            && is_environment_name(text.as_str())
        {
            // `ℬ⟦b⟧_s` is `ℬ⟦b⟧s`.
            out.extend(on_one_line(&inside));
        } else if side == Side::Above && self.forest.dialect.is_token("^") {
            push_text(out, "^(", token);
            out.extend(inside);
            push_text(out, ")", token);
        } else {
            refuse(out, inside, token);
        }
        out.extend(edge);
        Ok(())
    }

    /// In `x_\mathrm{max}`, the font brings its own argument along.
    pub(super) fn script_argument(&self, rest: &mut Range<usize>) -> Range<usize> {
        let takes_argument = |&at: &usize| {
            let command = self.tokens.all[at].command();
            matches!(meaning(command), Meaning::Font) || ["mathcal", "mathscr"].contains(&command)
        };
        let Some(font) = self.tokens.peek(rest).filter(takes_argument) else {
            return self.tokens.argument(rest);
        };
        rest.start = font + 1;
        self.tokens.argument(rest);
        font..rest.start
    }

    /// A word may be a rule's name, and a condition under that must not vanish into it.
    fn suffix(&self, subscript: &Text, letters: usize) -> Option<String> {
        let may_be_condition = letters > 1 && self.forest.dialect.is_condition(subscript.as_str());
        as_suffix(subscript.as_str()).filter(|_| subscript.refused.is_none() && !may_be_condition)
    }

    fn is_dot_next(&self, start: usize) -> bool {
        let shown = self.tokens.all[start..].iter().find_map(|token| match token.kind {
            Kind::Open | Kind::Close | Kind::Character(' ' | '~' | '$') => None,
            Kind::Character(character) => Some(character == '.'),
            _ => match meaning(token.command()) {
                Meaning::Font | Meaning::Text("" | " ") => None,
                other => Some(matches!(other, Meaning::Usually("."))),
            },
        });
        shown == Some(true)
    }
}
