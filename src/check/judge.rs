//! Walking each tree from its root, and asking the kernel about each step.

use super::goal::Target;
use super::outcome::{Application, Flaw, Hole, Misfit, Mistake};
use super::proof::Proof;
use super::prover::Prover;
use super::traces::SmallStep;
use super::{Outcome, Statement, conditions, links, qualifiers};
use crate::base::error::Result;
use crate::derive::Goal;
use crate::kernel::{self, Inference, Instance, Miss, Order, Stop};
use crate::proof::{Qualifier, RuleName, StepId};
use crate::rules::{JudgmentPattern, Matcher, Requirement, Rule, RuleId};
use crate::term::{Contents, Term, Terms};

pub(super) struct Judged {
    /// As they were parsed, but with each `-1` in the one reading that its step needs.
    pub statements: Vec<Statement>,
    /// Open leaves and traces are still unjudged.
    pub outcomes: Vec<Outcome>,
    pub open_leaves: Vec<OpenLeaf>,
}

/// A leaf that is no instance of an axiom. It may rest on another derivation.
pub(super) struct OpenLeaf {
    pub step: StepId,
    /// What is wrong with it otherwise. A bare leaf has no mistake: it is a hole.
    pub mistake: Option<Mistake>,
}

struct Judge<'j> {
    proof: &'j Proof<'j>,
    prover: &'j mut Prover,
    terms: &'j mut Terms,
    judged: Judged,
}

struct Fit {
    rule: RuleId,
    instance: Instance,
}

pub(super) fn judge(
    proof: &Proof,
    target: Option<&Target>,
    prover: &mut Prover,
    terms: &mut Terms,
) -> Result<Judged> {
    let outcomes = vec![Outcome::Unjudged; proof.statements.len()];
    let judged = Judged { statements: proof.statements.clone(), outcomes, open_leaves: Vec::new() };
    let mut judge = Judge { proof, prover, terms, judged };
    let mut previous = None::<SmallStep>;
    for root in &proof.written.roots {
        let semantics = proof.semantics_of(root.step);
        // A root's `-1`s mean what they do where it comes from: the small step before it, or the goal.
        let after_previous = previous.filter(|it| proof.semantics[it.root] == semantics.id).map(|it| it.to);
        let as_goal = target.and_then(|it| it.in_semantics(semantics, judge.terms)).map(|it| it.start);
        judge.read_root_as(root.step, after_previous.into_iter().chain(as_goal));
        for step in root.steps().map(StepId::new) {
            proof.options.monitor.report(step.index() as u64)?;
            judge.terms.check_allowance()?;
            judge.step(step);
        }
        previous = SmallStep::of(root.step, judge.judged.statements[root.step], semantics, judge.terms);
    }
    Ok(judge.judged)
}

impl Judge<'_> {
    fn read_root_as(&mut self, root: StepId, mut goals: impl Iterator<Item = Goal>) {
        let semantics = self.proof.semantics_of(root);
        let Some(conclusion) = self.judged.statements[root].judgment() else { return };
        if let Some(goal) = goals.find(|goal| goal.is_asked_by(conclusion, semantics, self.terms)) {
            let guide = goal.question(semantics, self.terms);
            self.judged.statements[root] = Statement::Judgment(self.terms.read_as(conclusion, guide));
        }
    }

    fn step(&mut self, step: StepId) {
        let written = &self.proof.written.steps[step];
        if written.qualifier == Some(Qualifier::Denied) {
            return self.judged.outcomes[step] =
                qualifiers::denied(self.proof, step, self.prover, self.terms);
        }
        let conclusion = match self.judged.statements[step] {
            Statement::Judgment(conclusion) => conclusion,
            Statement::Unreadable => return self.judged.outcomes[step] = Outcome::Unreadable,
            // A condition is judged with the step that it is over, and a trace once all steps are.
            Statement::Condition(_) | Statement::Trace(_) => return,
        };
        let mut premises = Vec::new();
        let mut is_hole = written.is_hole
            || self.proof.parsed.dangling.contains(&step)
            || self.terms.contains(conclusion, Contents::WANTED);
        let mut can_be_judged = true;
        for &premise in &written.premises {
            match self.judged.statements[premise] {
                Statement::Judgment(judgment) => premises.push(judgment),
                Statement::Condition(condition) => {
                    is_hole |= self.terms.contains(condition, Contents::WANTED)
                }
                Statement::Trace(_) | Statement::Unreadable => can_be_judged = false,
            }
        }
        if let (Some(&sides), true) = (self.proof.parsed.miscalculations.get(&step), can_be_judged) {
            self.judged.outcomes[step] = Outcome::wrong(Mistake::Miscalculated(sides));
        } else if is_hole {
            let mut matcher = self.proof.matcher(step, self.terms);
            self.judged.outcomes[step] = if self.proof.is_claim(step) && written.premises.is_empty() {
                self.prover.judge_claim(&mut matcher, conclusion)
            } else {
                self.prover.judge_hole(&mut matcher, conclusion, Hole::Open)
            };
        } else if self.proof.parsed.citing.contains(&step) {
            self.judged.outcomes[step] = Outcome::RestsOn(written.premises[0]);
        } else if can_be_judged && self.proof.is_link(step) {
            let outcome = links::one_step(self.proof, step, conclusion, self.prover, self.terms);
            if outcome.application().is_some() && !matches!(outcome, Outcome::Wrong(_)) {
                written
                    .premises
                    .iter()
                    .for_each(|&condition| self.judged.outcomes[condition] = Outcome::Holds);
            }
            self.judged.outcomes[step] = outcome;
        } else if can_be_judged {
            let order = if self.proof.options.require_order { Order::AsInRule } else { Order::Any };
            self.inference(step, Inference { conclusion, premises: &premises, order });
        }
    }

    fn inference(&mut self, step: StepId, inference: Inference) {
        let written = &self.proof.written.steps[step];
        let names: Vec<_> =
            self.proof.rule_names(step).iter().map(|it| RuleName::of(&it.text).name).collect();
        let is_named = |rule: &Rule| names.iter().all(|name| rule.is_called(name));
        match self.first_fit(step, inference, is_named) {
            Ok(fit) => {
                self.settle_readings(step, inference, &fit);
                let application = Application { rule: fit.rule, slots: fit.instance.slots };
                match flaw(self.proof, step, inference, &application, self.terms) {
                    None => self.accept(step, application),
                    Some(flaw) => self.reject(step, Mistake::Flawed { application, flaw }),
                }
            }
            Err(_) if written.is_bare() => self.judged.open_leaves.push(OpenLeaf { step, mistake: None }),
            // The result that a premise leaves open may be the one that the step needs.
            Err(_) if inference.premises.iter().any(|&it| self.terms.contains(it, Contents::WANTED)) => {
                let mut matcher = self.proof.matcher(step, self.terms);
                self.judged.outcomes[step] =
                    self.prover.judge_hole(&mut matcher, inference.conclusion, Hole::Open);
            }
            Err(misfit) => {
                let misfit = self.diagnosed(step, inference, misfit);
                self.reject(step, Mistake::Misfit(misfit));
            }
        }
    }

    /// A leaf may still rest on a lemma, which then has the premises, name and conditions that it
    /// lacks. What the leaf does write is compared with that lemma.
    fn reject(&mut self, step: StepId, mistake: Mistake) {
        if self.proof.written.steps[step].premises.is_empty() {
            self.judged.open_leaves.push(OpenLeaf { step, mistake: Some(mistake) });
        } else {
            self.judged.outcomes[step] = Outcome::wrong(mistake);
        }
    }

    fn accept(&mut self, step: StepId, application: Application) {
        self.judged.outcomes[step] = Outcome::Follows(application);
        for &premise in &self.proof.written.steps[step].premises {
            if let Statement::Condition(_) = self.judged.statements[premise] {
                self.judged.outcomes[premise] = Outcome::Holds;
            }
        }
    }

    /// The first of some rules that the kernel accepts the step by.
    fn first_fit(
        &mut self,
        step: StepId,
        inference: Inference,
        is_tried: impl Fn(&Rule) -> bool,
    ) -> Result<Fit, Box<Misfit>> {
        let rules = &self.proof.semantics_of(step).rules;
        let mut matcher = self.proof.matcher(step, self.terms);
        let mut oracle = |matcher: &mut Matcher, form, inputs: &[Term]| {
            Vec::from_iter(self.prover.outputs(matcher, form, inputs))
        };
        let closeness = |it: &Miss| (it.stop != Stop::Form, it.instance.pairs.len(), it.stop, it.is_unsure);
        let mut closest: Option<(RuleId, Miss)> = None;
        for rule in RuleId::all(rules).filter(|&rule| is_tried(&rules[rule])) {
            match kernel::judge(&mut matcher, &rules[rule], inference, &mut oracle) {
                Ok(instance) => return Ok(Fit { rule, instance }),
                Err(miss) if closest.as_ref().is_none_or(|(_, best)| closeness(&miss) > closeness(best)) => {
                    closest = Some((rule, miss));
                }
                Err(_) => {}
            }
        }
        Err(Box::new(Misfit { name: None, closest, other: None, limit: matcher.limit }))
    }

    /// Adds which rule would fit, and which written name is to blame.
    fn diagnosed(&mut self, step: StepId, inference: Inference, misfit: Box<Misfit>) -> Misfit {
        let other = self
            .first_fit(step, Inference { order: Order::Any, ..inference }, |_| true)
            .ok()
            .map(|fit| fit.rule);
        let names: Vec<_> =
            self.proof.rule_names(step).iter().map(|it| RuleName::of(&it.text).name).collect();
        let rules = &self.proof.semantics_of(step).rules;
        let is_wrong = |name: &&str| other.is_none_or(|rule| !rules[rule].is_called(name));
        let name = names.iter().position(is_wrong).or((!names.is_empty()).then_some(0));
        let misfit = match name {
            Some(name) if names.len() > 1 => {
                self.first_fit(step, inference, |rule| rule.is_called(names[name])).err().unwrap_or(misfit)
            }
            _ => misfit,
        };
        Misfit { name, other, ..*misfit }
    }

    /// Once a step has settled which reading of `-1` it needs, the steps over it are held to that.
    fn settle_readings(&mut self, step: StepId, inference: Inference, fit: &Fit) {
        let mut judgments = inference.premises.iter().chain([&inference.conclusion]);
        if !judgments.any(|&it| self.terms.contains(it, Contents::EITHER)) {
            return;
        }
        let rule = &self.proof.semantics_of(step).rules[fit.rule];
        let statements = &mut self.judged.statements;
        let over = self.proof.written.steps[step].premises.iter().copied();
        let premises: Vec<_> = over.filter(|&it| statements[it].judgment().is_some()).collect();
        let mut matcher = self.proof.matcher(step, self.terms);
        let mut read = |pattern, written| {
            Statement::Judgment(as_the_rule_reads(&mut matcher, pattern, written, &fit.instance.slots))
        };
        statements[step] = read(&rule.conclusion, inference.conclusion);
        for pair in &fit.instance.pairs {
            if let Requirement::Premise { pattern, .. } = &rule.antecedents[pair.antecedent].requirement {
                statements[premises[pair.premise]] = read(pattern, inference.premises[pair.premise]);
            }
        }
    }
}

/// What is wrong with a step's labels and side conditions, now that a rule fits it.
pub(super) fn flaw(
    proof: &Proof,
    step: StepId,
    inference: Inference,
    application: &Application,
    terms: &mut Terms,
) -> Option<Flaw> {
    let rule = &proof.semantics_of(step).rules[application.rule];
    let mut instances = proof.rule_names(step).iter().filter_map(|name| RuleName::of(&name.text).instance);
    if instances.any(|it| !rule.is_numbered || Some(it) != rule.instance(&application.slots, terms)) {
        return Some(Flaw::OtherInstance);
    }
    if proof.options.require_names && proof.written.steps[step].rule_names.is_empty() {
        return Some(Flaw::Unnamed);
    }
    conditions::flaw(proof, step, inference, application, terms)
}

fn as_the_rule_reads(
    matcher: &mut Matcher,
    pattern: &JudgmentPattern,
    written: Term,
    slots: &[Term],
) -> Term {
    let mut build = |patterns: &[_]| -> Vec<_> {
        patterns.iter().map(|it| matcher.value(it, &mut slots.to_vec()).unwrap_or(Term::WANTED)).collect()
    };
    let inputs = build(&pattern.inputs);
    let outputs = build(&pattern.outputs);
    let guide = matcher.semantics.forms[pattern.form].assemble(&inputs, &outputs, matcher.terms);
    matcher.terms.read_as(written, guide)
}
