//! What stands over or under a judgment's sign. It stays with the sign, as a script in braces.

use std::ops::Range;

use super::Reader;
use super::flat::{Flat, FlatKind, Refusal, on_one_line, push_text, trimmed};
use super::scripts::{Side, refuse};
use super::trees::Line;
use crate::base::error::Result;
use crate::proof::marks::{is_derivation_name, is_dots};

/// The signs that keep their scripts, as `→*_{β}^{E-App}`.
const SIGNS: &str = "→⟶⇒⟹↦⟼⇓↓⇑←⊢⊨=≡↛⇏\u{338}";
const ASCII_SIGNS: [[char; 2]; 3] = [['-', '>'], ['=', '>'], ['|', '-']];
/// In characters.
const LONGEST_SIGN: usize = 2;

/// The arrows that stretch under a text.
#[rustfmt::skip]
pub(super) const LONG_SIGNS: [(&str, &str); 10] = [
    ("xrightarrow", "→"), ("xlongrightarrow", "→"), ("xhookrightarrow", "→"), ("xtwoheadrightarrow", "→*"),
    ("xRightarrow", "⇒"), ("xLongrightarrow", "⇒"), ("xmapsto", "↦"), ("xleftarrow", "←"), ("xlongequal", "="), ("xequal", "="),
];

/// Where the script starts that `decorate` has put at the end. Its marks share a token, as no
/// written ones do.
fn script_at_end(flats: &[Flat]) -> Option<usize> {
    /// Looking further back from each `}` of a long formula would be quadratic.
    const LONGEST: usize = 500;
    let close = flats.last().filter(|it| it.character() == Some('}'))?;
    let opens =
        |pair: &[Flat]| pair.iter().all(|it| it.token == close.token) && pair[1].character() == Some('{');
    let start = flats.len().saturating_sub(LONGEST);
    flats[start..].windows(2).rposition(opens).map(|at| start + at)
}

/// Where the sign ends that the flats end in, before its star and scripts.
pub(super) fn sign_end(flats: &[Flat]) -> Option<usize> {
    let mut end = flats.len();
    while let Some(start) = script_at_end(&flats[..end]) {
        end = start;
    }
    end -= usize::from(flats[..end].last().and_then(Flat::character) == Some('*'));
    let is_ascii = matches!(&flats[..end], [.., a, b] if ASCII_SIGNS.iter().any(|it| it.map(Some) == [a, b].map(Flat::character)));
    (is_ascii || flats[..end].last()?.is_one_of(SIGNS)).then_some(end)
}

/// Gives the sign at the end a script. In whatever order they come, a star is first, then the subscript.
pub(super) fn decorate(out: &mut Vec<Flat>, sign_end: usize, side: Side, script: &[Flat], token: usize) {
    let flat = |character| Flat { kind: FlatKind::Character(character), token };
    let script: Vec<_> = on_one_line(script).collect();
    let has_star = out.get(sign_end).and_then(Flat::character) == Some('*');
    let first_script = sign_end + usize::from(has_star);
    let is_taken_below = out.get(first_script).and_then(Flat::character) == Some('_');
    let above = script_at_end(out).filter(|&at| out[at].character() == Some('^'));
    match (&script[..], side) {
        ([], _) => {}
        ([only], Side::Above) if !has_star && matches!(only.character(), Some('*' | '∗')) => {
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

impl Reader<'_, '_, '_> {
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
        if let Some(end @ ..=LONGEST_SIGN) = sign_end(&sign) {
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
}
