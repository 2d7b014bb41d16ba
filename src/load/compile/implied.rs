//! The conditions that a rule's notation implies, each run as soon as it can be.

use super::{Compiler, Compiling, Use};
use crate::base::error::Result;
use crate::rules::{Column, Expr, Requirement};
use crate::syntax::Parsed;
use crate::term::{Head, Relation, Term};

#[derive(Clone, Copy)]
pub(super) enum Implied {
    /// A pattern had `P[a/x]` before `P`, `a` and `x` were known, so a metavariable stood in for it.
    Equation { stand_in: Term, computed: Term },
    /// `T_j` is at position `j` of `T1 … T_n`.
    Item { item: Term, position: Term },
}

/// A condition that is not written, and how a message shows it.
pub(in crate::load) struct Unwritten {
    pub requirement: Requirement,
    pub source: Term,
}

/// `T'`, for `T1'` and `T_j'`.
fn unnumbered(word: &str) -> String {
    let stem = word.split(|it: char| it.is_ascii_digit() || "_'".contains(it)).next().unwrap_or_default();
    stem.chars().chain(word.chars().filter(|&it| it == '\'')).collect()
}

impl Compiler<'_> {
    /// A metavariable to match in place of an update or a substitution that cannot be built yet.
    pub(super) fn postpone(&mut self, computed: Term) -> Option<Term> {
        let unbound = self.unbound_in(computed);
        if self.compiling != Compiling::Rule || unbound.iter().all(|&it| self.is_inferred(it)) {
            return None;
        }
        let sort = self.terms.sub_terms(computed).find_map(|it| self.terms.declared_sort(it))?;
        let name = format!("{}_0{}", self.terms.signature.sorts[sort].name, self.variables.len());
        let stand_in = self.terms.metavariable(&name, sort);
        self.implied.push(Implied::Equation { stand_in, computed });
        Some(stand_in)
    }

    /// Makes each metavariable of these lines with the subscript an item of its sequence.
    pub(in crate::load) fn choose_position(&mut self, subscript: &str, lines: &[Term]) -> bool {
        let sort = self.terms.signature.sort_of_metavariable(subscript);
        let position = match sort {
            Some(sort) => self.terms.metavariable(subscript, sort),
            None => self.terms.symbol(subscript),
        };
        let has_subscript = |&it: &Term| {
            self.terms.word(it).replace('\'', "").split_once('_').is_some_and(|(_, own)| own == subscript)
        };
        let mut items: Vec<_> =
            lines.iter().flat_map(|&line| self.terms.metavariables(line)).filter(has_subscript).collect();
        items.sort_unstable();
        items.dedup();
        self.implied.extend(items.iter().map(|&item| Implied::Item { item, position }));
        !items.is_empty()
    }

    /// The next implied condition that can run by now.
    pub(in crate::load) fn next_implied(&mut self, parsed: &Parsed) -> Result<Option<Unwritten>> {
        for index in 0..self.implied.len() {
            let implied = self.implied[index];
            let ready = match implied {
                Implied::Equation { stand_in, computed } if !self.has_unbound(computed) => {
                    Some(self.equation(stand_in, computed, parsed)?)
                }
                Implied::Equation { .. } => None,
                Implied::Item { item, position } => self.item_at(item, position, parsed)?,
            };
            if ready.is_some() {
                self.implied.remove(index);
                return Ok(ready);
            }
        }
        Ok(None)
    }

    /// The next equation that no line has given all that it needs, which only a proof can then choose.
    pub(in crate::load) fn next_overdue(&mut self, parsed: &Parsed) -> Result<Option<Unwritten>> {
        while let Some(implied) = self.implied.pop() {
            if let Implied::Equation { stand_in, computed } = implied {
                return self.equation(stand_in, computed, parsed).map(Some);
            }
        }
        Ok(None)
    }

    fn equation(&mut self, stand_in: Term, computed: Term, parsed: &Parsed) -> Result<Unwritten> {
        let sides = self.each([computed, stand_in], Use::Value, parsed)?;
        let sign = self.terms.symbol("=");
        Ok(Unwritten {
            requirement: Requirement::Condition(Expr::Bind(sides)),
            source: self.terms.make(Head::INFIX, &[sign, stand_in, computed]),
        })
    }

    fn item_at(&mut self, item: Term, position: Term, parsed: &Parsed) -> Result<Option<Unwritten>> {
        let is_its_sequence = |&range: &Term| {
            self.terms.head(range) == Head::RANGE
                && self.is_bound(range)
                && unnumbered(self.terms.word(self.terms.part(range, 0))) == unnumbered(self.terms.word(item))
        };
        let Some(range) = self.variables.iter().copied().find(is_its_sequence) else { return Ok(None) };
        let knows_item = self.is_bound(item);
        if !knows_item && !self.is_bound(position) {
            return Ok(None);
        }
        let column = Column {
            whole: self.variable(range, Use::Value, parsed)?.0,
            item: self.variable(item, Use::Pattern, parsed)?.0,
        };
        let test = Expr::ItemAt { column, position: self.variable(position, Use::Pattern, parsed)?.0 };
        let members = self.terms.sequence(&[range], Term::NIL);
        let members = self.terms.make(Head::SET, &[members]);
        let (sign, left) =
            if knows_item { (Relation::In.text(), item) } else { (Relation::POSITION_IN, position) };
        let sign = self.terms.symbol(sign);
        Ok(Some(Unwritten {
            requirement: Requirement::Condition(test),
            source: self.terms.make(Head::INFIX, &[sign, left, members]),
        }))
    }
}
