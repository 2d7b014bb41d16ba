//! What stands over, under or beside something in small print: on a sign, on a name, or on a brace.

use std::ops::Range;

use super::Reader;
use super::commands::{Meaning, meaning};
use super::flat::{Edge, Flat, FlatKind, Refusal, Text};
use super::flatten::push_text;
use super::tokens::Kind;
use super::trees::Line;
use crate::base::error::Result;
use crate::proof::definitions::is_like_abbreviation;
use crate::proof::marks::{is_derivation_name, is_dots};
use crate::proof::{Definition, DefinitionKind};
use crate::syntax::is_environment_name;

/// The signs that keep their scripts, as `→*_{β}^{E-App}`.
const SIGNS: &str = "→⟶⇒⟹↦⟼⇓↓⇑←⊢⊨=≡↛⇏\u{338}";
const ASCII_SIGNS: [[char; 2]; 3] = [['-', '>'], ['=', '>'], ['|', '-']];

/// The arrows that stretch under a text.
#[rustfmt::skip]
pub(super) const LONG_SIGNS: [(&str, &str); 10] = [
    ("xrightarrow", "→"), ("xlongrightarrow", "→"), ("xhookrightarrow", "→"), ("xtwoheadrightarrow", "→*"),
    ("xRightarrow", "⇒"), ("xLongrightarrow", "⇒"), ("xmapsto", "↦"), ("xleftarrow", "←"), ("xlongequal", "="), ("xequal", "="),
];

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

fn character(flat: &Flat) -> Option<char> {
    if let FlatKind::Character(character) = flat.kind { Some(character) } else { None }
}

fn trimmed(flats: &[Flat]) -> &[Flat] {
    let start = flats.iter().position(Flat::is_ink).unwrap_or(0);
    &flats[start..flats.iter().rposition(Flat::is_ink).map_or(0, |last| last + 1)]
}

/// The flats with nothing that would part premises or end a formula.
fn on_one_line(flats: &[Flat]) -> impl Iterator<Item = Flat> {
    trimmed(flats).iter().map(|&flat| match flat.kind {
        FlatKind::Character(' ') | FlatKind::Gap | FlatKind::NewRow | FlatKind::LineEnd => {
            Flat { kind: FlatKind::Space, ..flat }
        }
        FlatKind::Edge(_) => Flat { kind: FlatKind::Boundary, ..flat },
        _ => flat,
    })
}

/// Where the script starts that `decorate` has put at the end. Its marks share a token, as no
/// written ones do.
fn script_at_end(flats: &[Flat]) -> Option<usize> {
    /// Looking further back from each `}` of a long formula would be quadratic.
    const LONGEST: usize = 500;
    let close = flats.last().filter(|it| character(it) == Some('}'))?;
    let opens =
        |pair: &[Flat]| pair.iter().all(|it| it.token == close.token) && character(&pair[1]) == Some('{');
    let start = flats.len().saturating_sub(LONGEST);
    flats[start..].windows(2).rposition(opens).map(|at| start + at)
}

/// Where the sign ends that the flats end in, before its star and scripts.
fn sign_end(flats: &[Flat]) -> Option<usize> {
    let mut end = flats.len();
    while let Some(start) = script_at_end(&flats[..end]) {
        end = start;
    }
    end -= usize::from(flats[..end].last().and_then(character) == Some('*'));
    let is_ascii = matches!(&flats[..end], [.., a, b] if ASCII_SIGNS.iter().any(|it| it.map(Some) == [a, b].map(character)));
    (is_ascii || SIGNS.contains(character(flats[..end].last()?)?)).then_some(end)
}

/// Gives the sign at the end a script. In whatever order they come, a star is first, then the subscript.
fn decorate(out: &mut Vec<Flat>, sign_end: usize, side: Side, script: &[Flat], token: usize) {
    let flat = |character| Flat { kind: FlatKind::Character(character), token };
    let script: Vec<_> = on_one_line(script).collect();
    let has_star = out.get(sign_end).and_then(character) == Some('*');
    let first_script = sign_end + usize::from(has_star);
    let is_taken_below = out.get(first_script).and_then(character) == Some('_');
    let above = script_at_end(out).filter(|&at| character(&out[at]) == Some('^'));
    match (&script[..], side) {
        ([], _) => {}
        ([only], Side::Above) if !has_star && matches!(character(only), Some('*' | '∗')) => {
            out.insert(sign_end, flat('*'))
        }
        (_, Side::Below) if is_taken_below => refuse(out, script, token),
        _ if script.iter().any(Flat::is_tree) => refuse(out, script, token),
        (_, Side::Below) => {
            let marked = [flat('_'), flat('{')].into_iter().chain(script).chain([flat('}')]);
            out.splice(first_script..first_script, marked);
        }
        (_, Side::Above) if above.is_some() => {
            let close = out.len() - 1;
            out.splice(
                close..close,
                [flat(','), Flat { kind: FlatKind::Space, token }].into_iter().chain(script),
            );
        }
        (_, Side::Above) => out.extend([flat('^'), flat('{')].into_iter().chain(script).chain([flat('}')])),
    }
}

fn refuse(out: &mut Vec<Flat>, script: Vec<Flat>, token: usize) {
    out.push(Flat { kind: FlatKind::Refused(Refusal::Decoration), token });
    out.extend(script);
}

/// How many letters the name at the end has, before its digits and primes.
fn letters_at_end(flats: &[Flat]) -> usize {
    let is_suffix =
        |it: &&Flat| matches!(it.kind, FlatKind::Character('0'..='9' | '\'') | FlatKind::Boundary);
    let letters = flats.iter().rev().skip_while(is_suffix);
    letters.take_while(|it| character(it).is_some_and(char::is_alphabetic)).count()
}

/// `(1)`, `(*)` or `†`. Nobody writes a power so.
fn is_footnote(script: &str) -> bool {
    let inside = script.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
    script == "†"
        || inside.is_some_and(|it| !it.is_empty() && it.chars().all(|it| it.is_ascii_digit() || it == '*'))
}

/// Whether the flats end in a capital or a Greek letter, whose number on top is an index and no power.
fn is_indexed(flats: &[Flat]) -> bool {
    let last = flats.iter().rfind(|it| it.kind != FlatKind::Boundary).and_then(character);
    letters_at_end(flats) == 1 && last.is_some_and(|it| it.is_uppercase() || ('α'..='ω').contains(&it))
}

/// What stands between a `λ` and its variable, if the flats end in those.
fn space_after_lambda(flats: &[Flat]) -> Option<Range<usize>> {
    let is_of_name = |it: &&Flat| {
        it.kind == FlatKind::Boundary
            || character(it).is_some_and(|it| it != 'λ' && (it.is_alphanumeric() || "_'".contains(it)))
    };
    let name = flats.iter().rev().take_while(is_of_name).count();
    let (before, name) = flats.split_at(flats.len() - name);
    let lambda = before.iter().rposition(Flat::is_ink).filter(|&at| character(&before[at]) == Some('λ'))?;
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
    fn script_argument(&self, rest: &mut Range<usize>) -> Range<usize> {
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

    /// `\xrightarrow[under]{over}`
    pub(super) fn long_sign(
        &mut self,
        sign: &str,
        token: usize,
        rest: &mut Range<usize>,
        out: &mut Vec<Flat>,
    ) -> Result<()> {
        let under = self.tokens.optional(rest);
        let over = self.tokens.argument(rest);
        push_text(out, sign, token);
        let end = out.len() - usize::from(sign.ends_with('*'));
        for script in [over].into_iter().chain(under) {
            let script = self.flats(script)?;
            decorate(out, end, Side::Above, &script, token);
        }
        Ok(())
    }

    /// `\overset{script}{base}` and its like, on a sign, or with dots or a name over a judgment.
    pub(super) fn stacked(
        &mut self,
        token: usize,
        rest: &mut Range<usize>,
        out: &mut Vec<Flat>,
    ) -> Result<()> {
        let script = self.flats(self.tokens.argument(rest))?;
        let base = self.flats(self.tokens.argument(rest))?;
        let mut sign = trimmed(&base).to_vec();
        let over = self.text(&script, token);
        let is_mark = is_dots(over.as_str()) || is_derivation_name(over.as_str());
        let is_over = self.tokens.all[token].command() != "underset";
        if let Some(end @ ..=2) = sign_end(&sign) {
            decorate(&mut sign, end, Side::Above, &script, token);
            out.extend(sign);
        } else if is_mark && is_over && self.forest.dialect.is_judgment(self.text(&base, token).as_str()) {
            let premises = self.premises(&script);
            let step = self.step(self.text(&base, token), premises, &[], Line::Nothing);
            out.push(Flat { kind: FlatKind::Tree(step), token });
        } else if self.is_only_judgments(&script, token) || self.is_only_judgments(&base, token) {
            out.push(Flat { kind: FlatKind::Refused(Refusal::AroundJudgment), token });
        } else {
            refuse(out, script, token);
            out.push(Flat { kind: FlatKind::Boundary, token });
            out.extend(base);
        }
        Ok(())
    }

    /// `\underbrace{body}_{remark}` is its body, unless the remark may be work.
    pub(super) fn brace(&mut self, token: usize, rest: &mut Range<usize>, out: &mut Vec<Flat>) -> Result<()> {
        let tokens = self.tokens;
        if tokens.all[token].command().ends_with("bracket") {
            self.skip_arguments(0, rest);
        }
        let body = self.flats(tokens.argument(rest))?;
        out.extend(&body);
        while tokens.take(rest, '_') || tokens.take(rest, '^') {
            let script = self.flats(self.script_argument(rest))?;
            let (remark, text) = (self.text(&script, token), self.text(&body, token));
            let dialect = self.forest.dialect;
            let is_label = || dialect.cites_rule(remark.as_str()) || self.has_condition(&remark);
            let is_step = || body.iter().any(Flat::is_tree) || dialect.is_judgment(text.as_str());
            if script.iter().any(|it| it.is_tree() || it.kind == FlatKind::Refused(Refusal::AroundJudgment))
                || self.hidden_judgment(&script).is_some()
                || dialect.has_sign(remark.as_str())
                || dialect.is_judgment(remark.as_str())
            {
                refuse(out, script, token);
            } else if let [Flat { kind: FlatKind::Tree(step), .. }] = *trimmed(&body) {
                if is_derivation_name(remark.as_str()) {
                    self.forest.name(step, Some(remark.snippet));
                } else if is_label() {
                    self.label(step, &remark);
                }
            } else if !is_step() {
                self.name_in_place(&remark, text);
            } else if is_label() {
                refuse(out, script, token);
            }
        }
        Ok(())
    }

    /// A brace defines the name that it has, as `Γ_1` or `=: Γ_1`. A word such as `Bool` is a remark.
    fn name_in_place(&mut self, remark: &Text, body: Text) {
        let name = remark.snippet.narrowed(|it| it.strip_prefix("=:").map_or(it, str::trim_start));
        let is_one_letter =
            name.text.split('_').next().is_some_and(|it| it.matches(char::is_alphabetic).count() == 1);
        let is_name = (is_one_letter || remark.as_str().starts_with("=:"))
            && name.text.starts_with(char::is_alphabetic)
            && (is_like_abbreviation(&name.text) || name.text.ends_with(char::is_numeric))
            && name.text.chars().all(|it| it.is_alphanumeric() || "_'′".contains(it));
        if is_name && remark.refused.is_none() && body.refused.is_none() {
            self.forest.definitions.push(Definition {
                name,
                body: body.snippet,
                kind: DefinitionKind::Loose,
            });
        }
    }
}
