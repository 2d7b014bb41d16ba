//! Side conditions that a proof writes out. Each must be true in the one reading that its rule gives
//! it, and where conditions are required they must be the rule's own.

mod likeness;
mod reading;

use rustc_hash::FxHashSet;

use super::outcome::{Application, Flaw};
use super::proof::Proof;
use super::statements::WrittenCondition;
use crate::kernel::Inference;
use crate::load::Compiler;
use crate::proof::{RuleName, StepId};
use crate::rules::operators::Operator;
use crate::rules::{Condition, Matcher, Rule};
use crate::term::{Term, Terms};
use reading::Assertion;

/// A step that a rule fits.
struct Fitted<'a> {
    matcher: Matcher<'a>,
    rule: &'a Rule,
    slots: &'a [Term],
    inference: Inference<'a>,
}

/// One of the rule's conditions, with its metavariables filled in. The kernel found it true.
struct Own {
    term: Term,
    /// What sort or form a term has shows in the term itself, so only computations are required.
    is_required: bool,
}

/// How a true condition stands to the rule's own.
#[derive(Default)]
struct Truth {
    /// Those of them that it says.
    states: Vec<Term>,
    /// Whether it computes something that none of them does.
    is_foreign: bool,
}

pub(super) fn flaw(
    proof: &Proof,
    step: StepId,
    inference: Inference,
    application: &Application,
    terms: &mut Terms,
) -> Option<Flaw> {
    let over = &proof.written.steps[step].premises;
    let written: Vec<_> =
        over.iter().filter_map(|it| Some((*it, proof.parsed.conditions.get(it)?))).collect();
    let are_required = proof.options.require_conditions;
    if written.is_empty() && !are_required {
        return None;
    }
    let semantics = proof.semantics_of(step);
    let rule = &semantics.rules[application.rule];
    let mut fitted =
        Fitted { matcher: proof.matcher(step, terms), rule, slots: &application.slots, inference };
    let own = fitted.own_conditions();
    let mut stated = FxHashSet::default();
    let mut foreign = None;
    for (id, condition) in written {
        let names_another_rule =
            |name: &str| !rule.is_called(name) && semantics.rules.iter().any(|it| it.is_called(name));
        if proof.rule_names(id).iter().any(|name| names_another_rule(RuleName::of(&name.text).name)) {
            return Some(Flaw::MisnamedCondition(id));
        }
        let Some(truth) = fitted.truth_of(condition, &own) else { return Some(Flaw::FalseCondition(id)) };
        if are_required {
            stated.extend(truth.states);
        }
        if truth.is_foreign {
            foreign.get_or_insert(id);
        }
    }
    if !are_required {
        return None;
    }
    let missing = own.iter().find(|it| it.is_required && !stated.contains(&it.term));
    foreign.map(Flaw::ForeignCondition).or(missing.map(|it| Flaw::MissingCondition(it.term)))
}

impl Fitted<'_> {
    fn own_conditions(&mut self) -> Vec<Own> {
        let conditions = self.rule.written_antecedents().filter(|it| !it.is_premise());
        let own = conditions.map(|it| Own {
            term: self.rule.fill_in(it.source[0], self.slots, self.matcher.terms),
            is_required: it.computes(),
        });
        own.collect()
    }

    /// `None` if the condition is false.
    fn truth_of(&mut self, condition: &WrittenCondition, own: &[Own]) -> Option<Truth> {
        let own_terms = own.iter().map(|it| it.term);
        let exact: Vec<_> =
            own_terms.clone().filter(|&it| self.is_exactly(condition, condition.term, it)).collect();
        if !exact.is_empty() {
            return Some(Truth { states: exact, is_foreign: false });
        }
        let mut truth = Truth::default();
        for assertion in self.assertions(condition.term, own) {
            if !self.is_true(&assertion, condition) {
                return None;
            }
            let states: Vec<_> =
                own_terms.clone().filter(|&it| self.states(&assertion, it, condition)).collect();
            truth.is_foreign |= states.is_empty() && assertion.computes(self.matcher.terms);
            truth.states.extend(states);
        }
        Some(truth)
    }

    /// What a part of a written condition comes to, if it is defined.
    fn value(&mut self, part: Term, condition: &WrittenCondition) -> Option<Term> {
        let functions = self.matcher.language.function_names();
        let compiled =
            Compiler::written_condition(part, &condition.parse.parsed, &functions, self.matcher.terms)
                .ok()?;
        self.matcher.value(&compiled, &mut [])
    }

    fn is_true(&mut self, assertion: &Assertion, condition: &WrittenCondition) -> bool {
        match assertion {
            Assertion::Test(test) => self.value(*test, condition) == Some(Term::TRUE),
            Assertion::Equal(sides) => {
                let values: Option<Vec<_>> = sides.iter().map(|&side| self.value(side, condition)).collect();
                values.is_some_and(|values| values.windows(2).all(|pair| self.are_equal(pair[0], pair[1])))
            }
        }
    }

    /// A handout may equate an error with its bare message, as in `ℰ = "car on empty list"`.
    fn are_equal(&mut self, left: Term, right: Term) -> bool {
        let terms = &*self.matcher.terms;
        // A language may have `tt` for a truth value, and `true` for the expression.
        let truth = |it: Term| match self.matcher.language.syntax.constant_token(terms.head(it)) {
            Some("tt" | "true") => Some(true),
            Some("ff" | "false") => Some(false),
            _ => None,
        };
        if let (Some(left), Some(right)) = (truth(left), truth(right)) {
            return left == right;
        }
        match *terms.parts(left) {
            [message] if terms.constructor(left).is_error && !terms.constructor(right).is_error => {
                self.matcher.same(message, right)
            }
            _ => self.matcher.same(left, right),
        }
    }

    /// The operator and operands of a computation, whether the rule names the operator or applies one.
    fn operation(&self, term: Term) -> Option<(Operator, [Term; 2])> {
        match Condition::of(term, self.matcher.terms) {
            Condition::Computes { operator, left, right } => Some((operator, [left, right])),
            Condition::Applies { operator, left, right } => Some((
                self.matcher.language.operators[self.matcher.terms.head(operator).index()]?,
                [left, right],
            )),
            _ => None,
        }
    }
}
