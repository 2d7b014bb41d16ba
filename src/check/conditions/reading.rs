//! The one reading of a written condition. `and`, `not` and a second `=` can each mean two things,
//! and the step's own rule decides which, before anything is found true or false.

use super::{Fitted, Own};
use crate::base::deep;
use crate::rules::Condition;
use crate::rules::operators::{Operator, Primitive};
use crate::syntax::Syntax;
use crate::term::{Contents, Head, Term, Terms, Visit};

/// One thing that a written condition says.
pub(super) enum Assertion {
    /// These all have one value, as in `n = 3 * 4 = 12`.
    Equal(Vec<Term>),
    Test(Term),
}

impl Assertion {
    /// Whether it computes something, rather than naming a term or saying what sort it is of.
    pub fn computes(&self, terms: &Terms) -> bool {
        let computes = |&term: &Term| {
            !matches!(
                Condition::of(term, terms),
                Condition::Term(_) | Condition::Relates { .. } | Condition::Lookup { .. }
            )
        };
        match self {
            Assertion::Equal(sides) => sides.iter().any(computes),
            Assertion::Test(test) => computes(test),
        }
    }
}

/// What the rule's own conditions compute with, inside a side of an equation.
#[derive(Default)]
struct Vocabulary {
    /// As in `b = b1 and b2`. Otherwise `and` joins two conditions.
    has_connective: bool,
    /// As in `b = (n1 = n2)`. Otherwise a second `=` makes a chain.
    has_equality: bool,
    /// As in `b = ¬b1`. Otherwise `not b1` is a term of the language.
    has_negation: bool,
}

impl Fitted<'_> {
    pub(super) fn assertions(&mut self, condition: Term, own: &[Own]) -> Vec<Assertion> {
        let vocabulary = self.vocabulary(own);
        let condition =
            if vocabulary.has_negation { self.with_negations_computed(condition) } else { condition };
        let mut pending = vec![self.with_metavariables_filled(condition)];
        let mut assertions = Vec::new();
        while let Some(term) = pending.pop() {
            let terms = &mut *self.matcher.terms;
            let term = terms.ungrouped(term);
            let sides = match Condition::of(term, terms) {
                Condition::Computes { operator: operator @ (Operator::And | Operator::Or), left, right } => {
                    let joins_tests = [left, right].iter().all(|&it| Condition::of(it, terms).is_test());
                    if vocabulary.has_connective || !joins_tests {
                        chain_sides(term, terms)
                    } else if operator == Operator::And {
                        pending.extend([right, left]);
                        continue;
                    } else {
                        vec![term]
                    }
                }
                // With a comparison in the rule, `1 = 2 = false` says what a comparison gives.
                Condition::Computes { operator: Operator::Same, left, right } if vocabulary.has_equality => {
                    vec![left, right]
                }
                _ => chain_sides(term, terms),
            };
            assertions.push(match sides[..] {
                [test] => Assertion::Test(test),
                _ => Assertion::Equal(self.with_named_result(sides)),
            });
        }
        assertions
    }

    fn vocabulary(&self, own: &[Own]) -> Vocabulary {
        let terms = &*self.matcher.terms;
        let sides = own.iter().filter_map(|it| Condition::of(it.term, terms).as_equation()).flatten();
        let mut vocabulary = Vocabulary::default();
        for part in sides.flat_map(|side| terms.sub_terms(side)) {
            match (self.operation(part), Condition::of(part, terms)) {
                (Some((Operator::And | Operator::Or, _)), _) => vocabulary.has_connective = true,
                (Some((Operator::Same | Operator::Equal, _)), _) => vocabulary.has_equality = true,
                (_, Condition::Prefix { primitive: Primitive::Not, .. }) => vocabulary.has_negation = true,
                _ => {}
            }
        }
        vocabulary
    }

    /// A condition may use the rule's metavariables, as in `n = 1 + 2`, unless the proof has
    /// metavariables of its own.
    fn with_metavariables_filled(&mut self, condition: Term) -> Term {
        let bound = self.rule.variables.iter().zip(self.slots).filter(|&(_, &value)| value != Term::NONE);
        if bound.clone().any(|(_, &value)| self.matcher.terms.contains(value, Contents::META)) {
            return condition;
        }
        self.matcher.terms.rewrite(condition, |terms, term| match terms.head(term) {
            Head::META | Head::NAME => {
                let is_named = |&(&variable, &value): &(&Term, &Term)| {
                    terms.word(variable) == terms.word(term) && terms.head(value) != Head::NAME
                };
                Visit::Done(bound.clone().find(is_named).map_or(term, |(_, &value)| value))
            }
            head if head.is_constructor() => Visit::Done(term),
            _ => Visit::parts(term),
        })
    }

    /// With the language's own word for negation read as the computation.
    fn with_negations_computed(&mut self, condition: Term) -> Term {
        let syntax = &self.matcher.language.syntax;
        self.matcher.terms.rewrite(condition, |terms, term| {
            if is_negation(term, terms, syntax) {
                let sign = terms.symbol("¬");
                Visit::parts(terms.make(Head::PREFIX, &[sign, terms.part(term, 0)]))
            } else if terms.head(term).is_constructor() {
                Visit::Done(term)
            } else {
                Visit::parts(term)
            }
        })
    }

    /// A handout may name a result that the rule file writes out, as in `vs = [1, 2]`. A first side
    /// that is a name of nothing else stands for what the step concludes.
    fn with_named_result(&mut self, mut sides: Vec<Term>) -> Vec<Term> {
        let semantics = self.matcher.semantics;
        let terms = &*self.matcher.terms;
        let name = terms.ungrouped(sides[0]);
        let mut judgments = self.inference.premises.iter().chain([&self.inference.conclusion]);
        let is_free = matches!(terms.head(name), Head::META | Head::NAME)
            && self.rule.variables.iter().all(|&own| terms.word(own) != terms.word(name))
            && judgments.all(|&judgment| terms.sub_terms(judgment).all(|it| it != name));
        if is_free
            && let Some(conclusion) = semantics.take_apart(self.inference.conclusion, terms)
            && let Some(result) =
                semantics.result_of(&semantics.forms[conclusion.form], &conclusion.outputs, terms)
        {
            sides[0] = result;
        }
        sides
    }
}

fn is_negation(term: Term, terms: &Terms, syntax: &Syntax) -> bool {
    let head = terms.head(term);
    head.is_constructor()
        && terms.parts(term).len() == 1
        && syntax.prefix_spellings(head).iter().any(|it| ["¬", "!", "not"].contains(it))
}

/// The sides of a chain of equations, where `and` and `or` bind tighter than `=`. The parser has
/// them looser, so `b = b1 and b2` comes as `(b = b1) and b2`.
fn chain_sides(term: Term, terms: &mut Terms) -> Vec<Term> {
    if terms.head(term) == Head::GROUP {
        return vec![term];
    }
    match Condition::of(term, terms) {
        Condition::Computes { operator: Operator::Same, left, right } => {
            let mut all = deep(|| chain_sides(left, terms));
            all.push(right);
            all
        }
        Condition::Computes { operator: Operator::And | Operator::Or, left, right } => {
            let mut all = deep(|| chain_sides(left, terms));
            let mut after = deep(|| chain_sides(right, terms));
            let last = all.pop().unwrap_or(left);
            after[0] = terms.make(Head::INFIX, &[terms.part(term, 0), last, after[0]]);
            all.extend(after);
            all
        }
        _ => vec![term],
    }
}
