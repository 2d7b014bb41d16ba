//! Whether one written step is right in itself.
//!
//! The checker rejects a step for what is missing or wrong over it too. That has its own cost, so
//! here the step is judged again with the rules' own premises in those places.

use super::model::Question;
use super::{Marker, Scheme};
use crate::check::{Mistake, Outcome, Statement, try_rule};
use crate::derive::{Budget, Goal, Problem, Run};
use crate::proof::{RuleName, StepId};
use crate::rules::{Antecedent, Matcher, RuleId};
use crate::term::{Contents, Term};

/// The most nodes that are derived for a step which is not the model's.
const MOST_NODES: u64 = 2_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Right,
    /// Right but for its rule's name, a side condition or the order of its premises.
    Flawed,
    Wrong,
    /// It does not start where the small step before it ends.
    Miscopied,
    Hole,
    Unreadable,
}

impl Standing {
    pub fn is_sound(self) -> bool {
        matches!(self, Standing::Right | Standing::Flawed)
    }
}

/// How the rules answer what a written step asks.
struct Truth {
    /// The rule at the root, if they come to the written conclusion.
    rule: Option<RuleId>,
    premises: Vec<TruePremise>,
}

#[derive(Clone, Copy)]
struct TruePremise {
    conclusion: Term,
    question: Question,
    is_leaf: bool,
}

/// A step's premises beside the true ones.
struct Comparison {
    lacking: Vec<TruePremise>,
    /// Whether each asks what a true one does, or only differs in what a slip beside it hands on.
    asks_rightly: bool,
}

impl Marker<'_> {
    pub(super) fn standing(&mut self, step: StepId, partner: usize) -> Standing {
        let written = &self.checked.written.steps[step];
        let outcome = &self.checked.steps[step].outcome;
        let as_judged = match outcome {
            Outcome::Follows(_) | Outcome::Derived(Some(_)) => return Standing::Right,
            Outcome::Unreadable => return Standing::Unreadable,
            Outcome::Wrong(mistake) => match **mistake {
                _ if self.scheme == Scheme::Steps => return Standing::Wrong,
                Mistake::Flawed { .. } => return Standing::Flawed,
                Mistake::Misfit(_) => Standing::Wrong,
                _ => return Standing::Wrong,
            },
            Outcome::Unjudged => Standing::Wrong,
            _ => Standing::Hole,
        };
        let Some(conclusion) = self.judgment(step) else { return as_judged };
        let is_link = written.arrow.is_some();
        let is_only_the_answer =
            partner < self.model.roots && !self.run.problem.is_trace && written.is_bare();
        if written.is_hole
            || written.qualifier.is_some()
            || self.terms.contains(conclusion, Contents::WANTED)
            || !is_link && (is_only_the_answer || self.scheme == Scheme::Steps)
        {
            return as_judged;
        }
        self.standing_if_completed(step, conclusion, partner).unwrap_or(as_judged)
    }

    fn standing_if_completed(&mut self, step: StepId, conclusion: Term, partner: usize) -> Option<Standing> {
        let written = &self.checked.written.steps[step];
        let mut premises: Vec<_> = written.premises.iter().filter_map(|&it| self.judgment(it)).collect();
        let garbled: Vec<_> = written.premises.iter().filter(|&&it| self.is_unreadable(it)).collect();
        if !self.fitting_rules(conclusion, &premises).is_empty() {
            // Nothing is lacking, so what the checker minds is a flaw.
            return Some(Standing::Flawed);
        }
        let truth = self.truth(conclusion, partner)?;
        if written.arrow.is_some() {
            return truth.rule.map(|_| Standing::Right);
        }
        let Comparison { lacking, asks_rightly } = self.compare(&premises, truth.premises);
        // A small step with nothing over it says as much as a link of a chain.
        let is_like_a_link = self.run.problem.is_trace && partner < self.model.roots && premises.is_empty();
        // A line that cannot be read stands for a larger premise only if it is not for a leaf.
        let leaves = lacking.iter().filter(|it| it.is_leaf).count();
        let bare = garbled.iter().filter(|&&&it| self.checked.written.steps[it].premises.is_empty()).count();
        if lacking.len() - leaves > garbled.len() - bare.min(leaves) && !is_like_a_link {
            return None;
        }
        premises.extend(lacking.iter().map(|it| it.conclusion));
        let mut rules = self.fitting_rules(conclusion, &premises);
        rules.extend(truth.rule.filter(|_| asks_rightly));
        if rules.is_empty() {
            return None;
        }
        let is_flawless =
            garbled.len() <= lacking.len() && rules.iter().any(|&rule| self.is_labelled_for(step, rule));
        Some(if is_flawless { Standing::Right } else { Standing::Flawed })
    }

    fn fitting_rules(&mut self, conclusion: Term, premises: &[Term]) -> Vec<RuleId> {
        let rules = &self.semantics.rules;
        let mut matcher = Matcher::new(self.language, self.semantics, self.terms);
        let fits = |&rule: &RuleId| try_rule(&mut matcher, &rules[rule], conclusion, premises).is_ok();
        RuleId::all(rules).filter(fits).collect()
    }

    /// Whether its names are the rule's, and it has the name and the condition that are required.
    fn is_labelled_for(&self, step: StepId, rule: RuleId) -> bool {
        let written = &self.checked.written.steps[step];
        let rule = &self.semantics.rules[rule];
        let names_fit = written.rule_names.iter().all(|it| rule.is_called(RuleName::of(&it.text).name));
        let is_condition = |&it: &StepId| matches!(self.checked.steps[it].statement, Statement::Condition(_));
        let lacks_name = self.options.require_names && written.rule_names.is_empty();
        let lacks_condition = self.options.require_conditions
            && rule.written_antecedents().any(Antecedent::computes)
            && !written.premises.iter().any(is_condition);
        (names_fit || self.options.ignore_names) && !lacks_name && !lacks_condition
    }

    fn compare(&mut self, written: &[Term], mut lacking: Vec<TruePremise>) -> Comparison {
        let mut has_slip = false;
        let mut others = Vec::new();
        for &premise in written {
            let question = Question::of(premise, self.semantics, self.terms);
            match lacking.iter().position(|it| question.is_some_and(|own| own.whole == it.question.whole)) {
                Some(index) => has_slip |= !self.is_same(lacking.remove(index).conclusion, premise),
                None => others.push(question),
            }
        }
        let mut asks_rightly = others.is_empty() || has_slip;
        for question in others {
            match lacking.iter().position(|it| question.is_some_and(|own| own.subject == it.question.subject))
            {
                Some(index) => drop(lacking.remove(index)),
                None => asks_rightly = false,
            }
        }
        Comparison { lacking, asks_rightly }
    }

    fn is_same(&mut self, one: Term, other: Term) -> bool {
        self.terms.equivalent(one, other, self.semantics.bound_names)
    }

    fn truth(&mut self, conclusion: Term, partner: usize) -> Option<Truth> {
        let model = self.model;
        let own = &model.steps[partner];
        if self.is_same(own.conclusion, conclusion) {
            let premises = model.steps[own.premises.clone()].iter();
            let premises = premises.map(|it| TruePremise {
                conclusion: it.conclusion,
                question: it.question,
                is_leaf: it.is_leaf(),
            });
            return Some(Truth { rule: Some(own.rule), premises: premises.collect() });
        }
        let sides = self.semantics.take_apart(conclusion, self.terms)?;
        let goal = Goal::new(sides.form, sides.inputs);
        self.derived(goal, sides.outputs)
            .or_else(|| Some(Truth { rule: None, ..self.derived(goal, Vec::new())? }))
    }

    fn derived(&mut self, goal: Goal, wanted: Vec<Term>) -> Option<Truth> {
        let semantics = self.semantics;
        self.terms.spend(MOST_NODES);
        self.terms.check_allowance().ok()?;
        let problem =
            Problem { goal, program: goal.subject(semantics), wanted, is_trace: false, origin: None };
        let run = Run::new(self.language, semantics, problem, Budget::quiet(MOST_NODES), self.terms);
        let root = *run.roots.first()?;
        let mut premises = Vec::new();
        for node in run.tree.premises(root) {
            let conclusion = run.tree.conclusion(node, semantics, self.terms);
            let question = Question::of(conclusion, semantics, self.terms)?;
            premises.push(TruePremise { conclusion, question, is_leaf: run.tree.size(node) == 1 });
        }
        Some(Truth { rule: Some(run.tree.rule_id(root)), premises })
    }
}
