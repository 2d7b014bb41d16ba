//! Walking each tree from its root, and asking the kernel about each step.

use super::explain::Explainer;
use super::prover::Prover;
use super::{CheckOptions, Report, Statement, Status, conditions};
use crate::base::error::Error;
use crate::kernel::{self, Inference, Instance, Miss, Stop};
use crate::rules::RuleId;
use crate::rules::{JudgmentPattern, Matcher, Requirement, Rule};
use crate::term::{Contents, Term};

pub(super) struct Checker<'o> {
    options: &'o CheckOptions,
    pub prover: Prover,
}

/// A leaf that no axiom proves. It may rest on another derivation.
pub(super) struct Leaf {
    pub step: usize,
    /// What is wrong with it otherwise. A bare leaf is a hole instead.
    pub mistake: Option<Error>,
}

/// A written rule name, without the `(2,1)` that picks an instance of a schema.
pub(super) fn split_name(written: &str) -> (&str, Option<(usize, usize)>) {
    let instance = || {
        let (name, numbers) = written.trim_end().trim_end_matches(')').rsplit_once('(')?;
        let (length, position) = numbers.split_once(',')?;
        Some((name, Some((length.trim().parse().ok()?, position.trim().parse().ok()?))))
    };
    instance().unwrap_or((written, None))
}

impl<'o> Checker<'o> {
    pub fn new(options: &'o CheckOptions) -> Checker<'o> {
        Checker { options, prover: Prover::default() }
    }

    pub fn ignores_names(&self) -> bool {
        self.options.ignore_names
    }

    pub fn judge_trees(&mut self, report: &mut Report) -> Vec<Leaf> {
        let mut leaves = Vec::new();
        for derivation in 0..report.derivations.len() {
            let root = report.derivations[derivation].root;
            for step in report.tree(root).collect::<Vec<_>>() {
                self.judge_step(report, step, &mut leaves);
            }
            report.read_next_step_as_this_one_ends(derivation);
        }
        leaves
    }

    fn judge_step(&mut self, report: &mut Report, index: usize, leaves: &mut Vec<Leaf>) {
        let (written, Statement::Judgment(conclusion)) =
            (&report.written.steps[index], report.steps[index].line)
        else {
            return;
        };
        let lines = written.premises.iter().map(|&premise| report.steps[premise].line);
        let is_open = |line: Statement| matches!(line, Statement::Condition(term) if report.terms.contains(term, Contents::WANTED));
        if written.is_hole
            || report.terms.contains(conclusion, Contents::WANTED)
            || lines.clone().any(is_open)
        {
            return self.prover.judge_hole(report, index, None);
        }
        if lines.clone().any(|line| line == Statement::Unreadable) {
            return;
        }
        let premises: Vec<_> = lines.filter_map(Statement::judgment).collect();
        let (is_leaf, is_bare) = (written.premises.is_empty(), written.rule.is_none() && !written.has_bar);
        let mistake = self.find_mistake(
            report,
            index,
            Inference { conclusion, premises: &premises, is_ordered: self.options.require_order },
            is_leaf && is_bare,
        );
        match mistake {
            Ok(()) => report.steps[index].status = Status::Right,
            Err(mistake) if is_leaf => leaves.push(Leaf { step: index, mistake }),
            Err(mistake) => mistake.into_iter().for_each(|mistake| report.mark_wrong(index, mistake)),
        }
    }

    fn first_fit<'r>(
        &mut self,
        matcher: &mut Matcher,
        rules: impl Iterator<Item = (RuleId, &'r Rule)>,
        step: Inference,
    ) -> Result<(RuleId, Instance), Option<(RuleId, Miss)>> {
        let mut closest: Option<(RuleId, Miss)> = None;
        for (index, rule) in rules {
            match kernel::judge(matcher, rule, step, &mut |matcher, judgment, inputs| {
                self.prover.outputs(matcher, judgment, inputs)
            }) {
                Ok(instance) => return Ok((index, instance)),
                Err(miss) => {
                    let closeness =
                        |it: &Miss| (it.stop != Stop::Form, it.instance.pairs.len(), it.stop, it.is_unsure);
                    if closest.as_ref().is_none_or(|it| closeness(&miss) > closeness(&it.1)) {
                        closest = Some((index, miss));
                    }
                }
            }
        }
        Err(closest)
    }

    /// `Err(None)` is for a bare leaf that no axiom proves.
    fn find_mistake(
        &mut self,
        report: &mut Report,
        index: usize,
        step: Inference,
        is_bare_leaf: bool,
    ) -> Result<(), Option<Error>> {
        let (language, semantics, written) =
            (report.language, report.steps[index].semantics, &report.written.steps[index]);
        let mut matcher = Matcher::new(language, semantics, &mut report.terms);
        let name =
            written.rule.as_ref().filter(|_| !self.options.ignore_names).map(|name| split_name(&name.text));
        let all = RuleId::all(&semantics.rules).zip(&semantics.rules);
        let named = all.clone().filter(|(_, rule)| name.is_none_or(|name| rule.is_called(name.0)));
        let (rule, instance) = match self.first_fit(&mut matcher, named, step) {
            Ok(fit) => fit,
            Err(_) if is_bare_leaf => return Err(None),
            Err(closest) => {
                let other = self
                    .first_fit(&mut matcher, all, Inference { is_ordered: false, ..step })
                    .ok()
                    .map(|fit| fit.0);
                let mut explainer = Explainer { matcher, prover: &mut self.prover, written, step };
                return Err(Some(explainer.mistake(name.map(|it| it.0), closest, other)));
            }
        };
        let (own, span) = (&semantics.rules[rule], written.text.span.clone());
        let label = language.label(&own.label(&instance.slots, matcher.terms));
        let side: Vec<_> = written
            .premises
            .iter()
            .filter_map(|&it| match report.steps[it].line {
                Statement::Condition(term) => Some((term, &report.written.steps[it].text)),
                _ => None,
            })
            .collect();
        let mistake = if name
            .and_then(|it| it.1)
            .is_some_and(|it| !own.is_numbered || Some(it) != own.instance(&instance.slots, matcher.terms))
        {
            Some(
                Error::input("this step names another instance of its rule")
                    .label(format!("it follows by {label}")),
            )
        } else if self.options.require_names && written.rule.is_none() {
            Some(Error::input("this step does not name its rule").help(format!("it follows by {label}")))
        } else {
            let claims = step.premises.iter().chain([&step.conclusion]).filter(|_| !side.is_empty());
            let results: Vec<_> =
                claims.filter_map(|&claim| matcher.terms.parts(claim).last().copied()).collect();
            conditions::mistake(
                &mut matcher,
                own,
                &instance.slots,
                &side,
                &results,
                self.options.require_conditions,
            )
        };
        if matcher.terms.contains(step.conclusion, Contents::EITHER)
            || step.premises.iter().any(|&it| matcher.terms.contains(it, Contents::EITHER))
        {
            let judgments: Vec<_> = written
                .premises
                .iter()
                .copied()
                .filter(|&it| report.steps[it].line.judgment().is_some())
                .collect();
            let mut read = |claim: &JudgmentPattern, written: Term| {
                Statement::Judgment(as_the_rule_reads(&mut matcher, claim, written, &instance.slots))
            };
            report.steps[index].line = read(&own.conclusion, step.conclusion);
            for &(premise, line) in &instance.pairs {
                if let Requirement::Premise { claim, .. } = &own.antecedents[line].requirement {
                    report.steps[judgments[premise]].line = read(claim, step.premises[premise]);
                }
            }
        }
        report.steps[index].instance = Some((rule, instance.slots));
        mistake.map_or(Ok(()), |mistake| Err(Some(mistake.at(span))))
    }
}

/// Once a step has settled which reading of `-1` it needs, the steps above it are held to that.
fn as_the_rule_reads(matcher: &mut Matcher, claim: &JudgmentPattern, written: Term, slots: &[Term]) -> Term {
    let mut build = |patterns: &[_]| {
        patterns
            .iter()
            .map(|it| matcher.value(it, &mut slots.to_vec()).unwrap_or(Term::WANTED))
            .collect::<Vec<_>>()
    };
    let (inputs, outputs) = (build(&claim.inputs), build(&claim.outputs));
    let guide = matcher.semantics.forms[claim.form].assemble(&inputs, &outputs, matcher.terms);
    matcher.terms.read_as(written, guide)
}

impl Report<'_> {
    pub(super) fn mark_wrong(&mut self, step: usize, mistake: Error) {
        let mistake = mistake.diagnostic().clone();
        self.steps[step].status = Status::Wrong(mistake.message());
        self.find(mistake);
    }
}
