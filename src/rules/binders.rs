//! Rules that open a binder, where its name does not count: the books' variable convention.

use super::matcher::{Guesses, Matcher};
use super::rule::{Expr, Item, Opening};
use crate::term::{Term, Terms};

impl Expr {
    /// The parts of `term` whose binders this pattern takes apart, the outermost first.
    pub fn opened_in(&self, term: Term, terms: &Terms) -> Vec<Term> {
        match self {
            Expr::Node(head, parts) if terms.head(term) == *head => {
                let own = (!terms.constructor(term).binds.is_empty()).then_some(term);
                let inner =
                    parts.iter().zip(terms.parts(term)).flat_map(|(part, &it)| part.opened_in(it, terms));
                own.into_iter().chain(inner).collect()
            }
            Expr::Sequence(items) => {
                let patterns = items.iter().filter_map(|item| match item {
                    Item::One(pattern) | Item::Each(pattern, _) => Some(pattern),
                    Item::Many(..) => None,
                });
                patterns
                    .flat_map(|pattern| terms.items(term).flat_map(|it| pattern.opened_in(it, terms)))
                    .collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Matcher<'_> {
    /// Matches again with the term's binder under the name that the rule has for it already, as the
    /// second `∀` of `∀X. S <: ∀X. T` may need.
    #[cold]
    pub(super) fn matches_renamed(&mut self, parts: &[Expr], term: Term, slots: &mut [Term]) -> bool {
        let mut renamed = term;
        for (binder, _) in self.terms.constructor(term).binds.clone() {
            let Expr::Variable(slot, _) = parts[binder] else { continue };
            let old = self.terms.part(renamed, binder);
            let new = slots[slot];
            if new == Term::NONE
                || self.terms.parts(renamed).contains(&new)
                || self.terms.name_kind(new) != self.terms.name_kind(old)
                || !self.semantics.bound_names.ignores(old, self.terms)
            {
                continue;
            }
            if self.terms.is_free(new, renamed) || self.terms.contains_open(renamed) {
                self.is_unsure = true;
                self.is_undecided = true;
                return false;
            }
            renamed = self.terms.rename(renamed, old, new, None);
        }
        renamed != term && self.matches_parts(parts, renamed, slots)
    }

    /// Whether the bound name is new for the rest of the conclusion. Deriving renames it so that it is.
    pub(super) fn is_opened_apart(&mut self, opening: &Opening, slots: &mut [Term]) -> Option<bool> {
        let name = slots[opening.name];
        if !self.semantics.bound_names.ignores(name, self.terms) {
            return Some(true);
        }
        let forms: Vec<_> = opening.forms.iter().map(|it| self.operand(it, slots)).collect::<Option<_>>()?;
        let others = (0..opening.given).filter(|it| !opening.slots.contains(it) && slots[*it] != Term::NONE);
        let around: Vec<_> = others.map(|slot| slots[slot]).chain(forms.iter().copied()).collect();
        let is_free = around.iter().any(|&it| self.terms.is_free(name, it));
        if self.guesses == Guesses::None {
            return Some(!is_free);
        }
        if is_free || around.iter().any(|&it| self.terms.look_up(it, name).is_some()) {
            let all = self.terms.sequence(&around, Term::NIL);
            let fresh = self.terms.unused_name(name, [all, name]);
            opening.slots.iter().for_each(|&slot| slots[slot] = Term::NONE);
            // What a search has taken from the goal's outputs has the old name.
            slots[opening.given..].fill(Term::NONE);
            for (pattern, form) in opening.forms.iter().zip(forms) {
                let renamed = self.terms.rename(form, name, fresh, None);
                if !self.matches(pattern, renamed, slots) {
                    self.is_unsure = true;
                    return None;
                }
            }
        }
        Some(true)
    }
}
