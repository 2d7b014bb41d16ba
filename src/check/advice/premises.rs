//! A rule read from its conclusion upwards: the goals that it leaves, with `?` for what is not known yet.

use super::Adviser;
use crate::check::prover::Answer;
use crate::proof::StepId;
use crate::rules::{Antecedent, Expr, Item, JudgmentPattern, Matcher, Requirement, Rule, Strand};
use crate::term::{Contents, Term};

/// How many of the ways that a conclusion can fit are looked at.
const MOST_POSITIONS: usize = 200;

#[derive(Clone, Copy)]
pub(crate) enum Premise {
    /// The step has it already.
    Written(StepId),
    New(Term),
}

struct Unused {
    step: StepId,
    judgment: Term,
    /// Whether no work is lost if another takes its place.
    is_bare: bool,
}

/// One way to use a rule for a step.
struct Attempt<'a, 'm> {
    matcher: Matcher<'m>,
    rule: &'a Rule,
    slots: Vec<Term>,
    /// The step's premises that have no place yet.
    unused: Vec<Unused>,
    premises: Vec<Premise>,
}

impl Adviser<'_> {
    /// What the rule of this name needs for a step. An `Err` says why the rule is of no use there.
    pub fn premises_by(&mut self, step: StepId, name: &str) -> Result<Vec<Premise>, String> {
        if !self.is_posed(step) {
            return Err(
                "this goal is not known yet: finish the steps before it, or fill in its `?`".to_owned()
            );
        }
        let mut refusal = None;
        let mut first = None;
        for rule in self.semantics(step).rules.iter().filter(|it| it.is_called(name)) {
            for position in 0..MOST_POSITIONS {
                let (outcome, has_later_position) = self.attempt(step, rule, position);
                match outcome {
                    Ok(premises) if premises.iter().all(|&it| self.is_promising(step, it)) => {
                        return Ok(premises);
                    }
                    Ok(premises) => first = first.or(Some(premises)),
                    Err(why) => refusal = refusal.or(Some(why)),
                }
                if !has_later_position {
                    break;
                }
            }
        }
        first.ok_or_else(|| refusal.unwrap_or_else(|| format!("there is no rule `{name}`")))
    }

    fn is_promising(&mut self, step: StepId, premise: Premise) -> bool {
        let Premise::New(goal) = premise else { return true };
        // An evaluation context fits first with nothing around its hole, which leads nowhere.
        !self.may_be(step, goal) && !matches!(self.derive(step, goal), Answer::Refuted(_))
    }

    /// It also says whether the conclusion may fit in a later position.
    fn attempt(
        &mut self,
        step: StepId,
        rule: &Rule,
        position: usize,
    ) -> (Result<Vec<Premise>, String>, bool) {
        let sides = self.judgment(step).and_then(|it| self.semantics(step).take_apart(it, &self.terms));
        let unused = self.written_premises(step).into_iter().filter_map(|step| {
            Some(Unused {
                step,
                judgment: self.judgment(step)?,
                is_bare: self.checked.written.steps[step].is_bare(),
            })
        });
        let unused = unused.collect();
        let mut matcher = self.matcher(step);
        let Some(sides) = sides.filter(|it| it.form == rule.conclusion.form) else {
            return (Err(matcher.only_for(rule)), false);
        };

        let mut slots = vec![Term::NONE; rule.variables.len()];
        let conclusion = matcher.with_position(position, |matcher| {
            rule.conclusion
                .inputs
                .iter()
                .zip(&sides.inputs)
                .all(|(it, &term)| matcher.matches(it, term, &mut slots))
        });
        if !conclusion.fits {
            return (Err(matcher.only_for(rule)), conclusion.has_later_position);
        }
        let mut attempt = Attempt { matcher, rule, slots, unused, premises: Vec::new() };
        // A rule that only a search can use learns its premises from its result, as subsumption does.
        if rule.is_undirected {
            attempt.learn(&rule.conclusion.outputs, &sides.outputs);
        }
        let outcome = rule.antecedents.iter().try_for_each(|it| attempt.antecedent(it));
        (outcome.map(|()| attempt.premises), conclusion.has_later_position)
    }
}

impl Attempt<'_, '_> {
    fn antecedent(&mut self, line: &Antecedent) -> Result<(), String> {
        match &line.requirement {
            Requirement::Premise { pattern, strands, .. } if strands.is_empty() => self.premise(pattern),
            Requirement::Premise { pattern, strands, .. } => self.premise_for_each(pattern, strands),
            Requirement::Print(_) => {}
            Requirement::Condition(test) => {
                let mut slots = self.slots.clone();
                if self.matcher.holds(test, &mut slots) {
                    self.slots = slots;
                } else if line.position.is_some() && self.premises.is_empty() && self.is_settled(line) {
                    return Err(self.matcher.unmet(
                        self.rule,
                        &line.requirement,
                        line.source[0],
                        &self.slots,
                    ));
                }
            }
        }
        Ok(())
    }

    /// Whether all that a condition speaks of is known.
    fn is_settled(&self, line: &Antecedent) -> bool {
        let is_known = |it: Term| {
            self.rule.variables.iter().zip(&self.slots).any(|(&own, &value)| own == it && value != Term::NONE)
        };
        self.matcher.terms.metavariables(line.source[0]).all(is_known)
    }

    fn premise(&mut self, pattern: &JudgmentPattern) {
        let semantics = self.matcher.semantics;
        let inputs: Vec<_> = pattern.inputs.iter().map(|it| self.partial(it)).collect();
        let known = |it: &Expr| self.matcher.value(it, &mut self.slots.clone()).unwrap_or(Term::WANTED);
        let outputs: Vec<_> = pattern.outputs.iter().map(known).collect();
        let matcher = &mut self.matcher;
        let written = self.unused.iter().enumerate().find_map(|(index, own)| {
            let sides =
                semantics.take_apart(own.judgment, matcher.terms).filter(|it| it.form == pattern.form)?;
            let is_as_far = |(&needed, &own): (&Term, &Term)| {
                needed == own || !matcher.terms.contains(own, Contents::WANTED) && matcher.same(needed, own)
            };
            let fits = inputs.iter().zip(&sides.inputs).all(is_as_far)
                && (!own.is_bare || matcher.all_same(&outputs, &sides.outputs));
            fits.then_some((index, sides))
        });
        let premise = match written {
            Some((index, sides)) => {
                self.learn(&pattern.inputs, &sides.inputs);
                self.learn(&pattern.outputs, &sides.outputs);
                Premise::Written(self.unused.remove(index).step)
            }
            None => {
                Premise::New(semantics.forms[pattern.form].assemble(&inputs, &outputs, self.matcher.terms))
            }
        };
        self.premises.push(premise);
    }

    fn premise_for_each(&mut self, pattern: &JudgmentPattern, strands: &[Strand]) {
        if strands.iter().any(|it| it.is_input && self.slots[it.whole] == Term::NONE) {
            return;
        }
        let outputs = || strands.iter().filter(|it| !it.is_input);
        while self.matcher.start_item(strands, &mut self.slots) == Some(true) {
            self.premise(pattern);
            for item in outputs().map(|it| it.item) {
                self.slots[item] = or_blank(self.slots[item]);
            }
            self.matcher.finish_item(strands, &mut self.slots);
        }
        for whole in outputs().map(|it| it.whole) {
            if self.slots[whole] != Term::NONE
                && self.matcher.terms.contains(self.slots[whole], Contents::WANTED)
            {
                self.slots[whole] = Term::NONE;
            }
        }
    }

    /// Binds what these terms show of the rule's metavariables.
    fn learn(&mut self, patterns: &[Expr], terms: &[Term]) {
        for (pattern, &term) in patterns.iter().zip(terms) {
            let mut slots = self.slots.clone();
            if !self.matcher.terms.contains(term, Contents::WANTED)
                && self.matcher.matches(pattern, term, &mut slots)
            {
                self.slots = slots;
            }
        }
    }

    /// The value of a pattern, with `?` for the parts that are not known.
    fn partial(&mut self, pattern: &Expr) -> Term {
        let known = self.matcher.value(pattern, &mut self.slots.clone());
        let with_blanks = || {
            let mut slots: Vec<_> = self.slots.iter().map(|&it| or_blank(it)).collect();
            only_builds(pattern, &self.slots).then(|| self.matcher.value(pattern, &mut slots))?
        };
        known.or_else(with_blanks).unwrap_or(Term::WANTED)
    }
}

fn or_blank(term: Term) -> Term {
    if term == Term::NONE { Term::WANTED } else { term }
}

/// Whether a `?` for each unbound metavariable would only be put in its place, and not computed with.
fn only_builds(pattern: &Expr, slots: &[Term]) -> bool {
    let is_bound = |it: &Expr| matches!(*it, Expr::Variable(slot, _) if slots[slot] != Term::NONE);
    match pattern {
        Expr::Variable(..) | Expr::Constant(_) => true,
        Expr::Node(_, parts) => parts.iter().all(|it| only_builds(it, slots)),
        Expr::Sequence(items) => {
            items.iter().all(|item| matches!(item, Item::One(it) if only_builds(it, slots)))
        }
        Expr::Update(_, parts) => is_bound(&parts[0]) && is_bound(&parts[1]) && only_builds(&parts[2], slots),
        Expr::Split(_, parts) => is_bound(&parts[0]) && only_builds(&parts[1], slots),
        _ => false,
    }
}
