//! Judgments that an undefined macro hides, as in `\eval{4 + 5}{9}` and `4 + 5 \evalsto 9`.

use super::Reader;
use super::commands::{is_standard, sign_in_step};
use super::flat::{Flat, FlatKind, Refusal};
use crate::proof::marks::{heading, is_derivation_name};

/// Each macro costs a look at its whole formula, so only so many are looked at.
const MOST_MACROS: usize = 40;

/// Beside one of these, a macro is an operand and no statement.
const OPERATORS: &str = "=≠<>≤≥≡∈∉⊆∪∩+-*/·×∘↦";

impl Reader<'_, '_, '_> {
    /// Whether it is a macro that only the author could define.
    pub(super) fn is_undefined(&self, flat: &Flat) -> bool {
        flat.kind == FlatKind::Refused(Refusal::UnknownMacro)
            && !is_standard(self.tokens.all[flat.token].command())
    }

    /// The flats of a premise or conclusion. There a sign that the language lacks hides nothing, and is
    /// itself. In a label it could pass for part of a name.
    pub(super) fn with_relations(&self, flats: &[Flat]) -> Vec<Flat> {
        let shown = |&flat: &Flat| match flat.kind {
            FlatKind::Refused(Refusal::UnknownMacro | Refusal::Mathematics)
                if let Some(sign) = sign_in_step(self.tokens.all[flat.token].command()) =>
            {
                Flat { kind: FlatKind::Character(sign), ..flat }
            }
            _ => flat,
        };
        flats.iter().map(shown).collect()
    }

    /// The undefined macro that relates the terms of a formula, if one does.
    pub(super) fn hidden_judgment(&self, flats: &[Flat]) -> Option<Flat> {
        let mut next = 0;
        for _ in 0..MOST_MACROS {
            let start = next + flats[next..].iter().position(|it| self.is_undefined(it))?;
            let call = flats[start];
            let ends_argument = |it: &Flat| it.kind == FlatKind::Boundary && it.token == call.token;
            let end = flats.iter().rposition(ends_argument).unwrap_or(start) + 1;
            let (before, inside, after) = (&flats[..start], &flats[start + 1..end], &flats[end..]);
            if self.is_operand(before, after, call.token) {
                next = end;
                continue;
            }
            let is_hidden = match inside.iter().filter(|it| ends_argument(it)).count() {
                0 | 1 => self.is_between_terms(before, inside, after, call.token),
                _ => self.is_about_program(inside, call.token),
            };
            if is_hidden {
                return Some(call);
            }
            next = start + 1;
        }
        None
    }

    fn is_operand(&self, before: &[Flat], after: &[Flat], near: usize) -> bool {
        let is_one_of = |flat: Option<&Flat>, brackets: &str| {
            flat.is_some_and(|it| it.is_one_of(OPERATORS) || it.is_one_of(brackets))
        };
        let is_named =
            || heading(&self.text(before, near).snippet).is_some_and(|it| is_derivation_name(&it.text));
        is_one_of(before.iter().rfind(|it| it.is_ink()), "([{⟨") && !is_named()
            || is_one_of(after.iter().find(|it| it.is_ink()), ")]}⟩")
            || before.iter().chain(after).any(|it| it.kind == FlatKind::Refused(Refusal::Mathematics))
    }

    fn is_about_program(&self, flats: &[Flat], near: usize) -> bool {
        flats.iter().any(|it| self.is_undefined(it))
            || !self.forest.dialect.is_schematic(self.text(flats, near).as_str())
    }

    /// Whether a macro with at most one argument stands for a judgment's sign, or for its type.
    fn is_between_terms(&self, before: &[Flat], argument: &[Flat], after: &[Flat], near: usize) -> bool {
        let dialect = self.forest.dialect;
        let is_cut = |it: &Flat| matches!(it.kind, FlatKind::Gap | FlatKind::NewRow) || self.is_undefined(it);
        let has_ink = |flats: &&[Flat]| flats.iter().any(Flat::is_ink);
        let [left, right] = [before.rsplit(is_cut).find(has_ink), after.split(is_cut).find(has_ink)]
            .map(|flats| self.text(flats.unwrap_or_default(), near));
        let is_term = |text: &str| {
            let text = text.trim_end_matches(['.', ',', ' ']);
            !dialect.is_schematic(text) && dialect.is_term(text)
        };
        if let Some(subject) = left.as_str().strip_suffix(':') {
            return dialect.has_mark(":") && is_term(subject);
        }
        if argument.is_empty() {
            return is_term(left.as_str()) && is_term(right.as_str());
        }
        // `2\abs{x + 1}` is a product.
        let is_apart = before.last().is_some_and(|it| !it.is_ink()) && !left.as_str().contains('=');
        is_term(self.text(argument, near).as_str())
            && (is_apart && is_term(left.as_str()) || is_term(right.as_str()))
    }
}
