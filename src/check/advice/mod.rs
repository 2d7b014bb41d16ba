//! What the rules have to offer a step that is open or wrong. None of it changes a verdict.

mod premises;

pub(crate) use premises::Premise;

use super::outcome::{Flaw, Mistake, Refutation};
use super::prover::{Answer, DerivedStep, Prover};
use super::traces::SmallStep;
use super::{Checked, Outcome};
use crate::base::monitor::Monitor;
use crate::derive::is_final;
use crate::kernel::Stop;
use crate::proof::StepId;
use crate::rules::{Language, Matcher, Semantics};
use crate::term::{Contents, Term, Terms};

pub(crate) struct Adviser<'a> {
    pub language: &'a Language,
    pub checked: &'a Checked,
    /// Those of the proof, and those of the advice.
    pub terms: Terms,
    prover: Prover,
}

/// A rule that a step follows by, though it does not say so.
pub(crate) struct FittingRule {
    pub label: String,
    /// Which of the step's rule names it should replace, if it has one.
    pub name: Option<usize>,
}

impl<'a> Adviser<'a> {
    pub fn new(language: &'a Language, checked: &'a Checked, monitor: &Monitor) -> Adviser<'a> {
        Adviser { language, checked, terms: checked.terms.clone(), prover: Prover::new(monitor) }
    }

    pub fn semantics(&self, step: StepId) -> &'a Semantics {
        &self.language.semantics[self.checked.steps[step].semantics]
    }

    pub fn judgment(&self, step: StepId) -> Option<Term> {
        self.checked.steps[step].statement.judgment()
    }

    /// The judgments over its bar.
    pub fn written_premises(&self, step: StepId) -> Vec<StepId> {
        let premises = self.checked.written.steps[step].premises.iter().copied();
        premises.filter(|&it| self.judgment(it).is_some()).collect()
    }

    pub fn is_unfinished(&self, step: StepId) -> bool {
        matches!(self.checked.steps[step].outcome, Outcome::Hole(_) | Outcome::Wrong(_))
    }

    pub fn has_blank(&self, term: Term) -> bool {
        self.terms.contains(term, Contents::WANTED)
    }

    fn matcher(&mut self, step: StepId) -> Matcher<'_> {
        Matcher::new(self.language, self.semantics(step), &mut self.terms)
    }

    fn derive(&mut self, step: StepId, judgment: Term) -> Answer {
        let mut matcher = Matcher::new(self.language, self.semantics(step), &mut self.terms);
        self.prover.derive(&mut matcher, judgment)
    }

    /// A derivation of its judgment or, if that has a wrong result, of the one with the right result.
    pub fn derivation(&mut self, step: StepId) -> Option<Vec<DerivedStep>> {
        let answer = match self.derive(step, self.judgment(step)?) {
            Answer::Refuted(Refutation::Gives(right)) => self.derive(step, right),
            answer => answer,
        };
        if let Answer::Derived(steps) = answer { Some(steps) } else { None }
    }

    /// Its judgment with the right result, if it has another or none.
    pub fn right_judgment(&mut self, step: StepId) -> Option<Term> {
        let written = self.judgment(step)?;
        // Where there are several results, the one that its own premises give is meant.
        let by_its_premises = match &self.checked.steps[step].outcome {
            Outcome::Wrong(mistake)
                if let Mistake::Misfit(misfit) = &**mistake
                    && let Some((rule, miss)) = &misfit.closest
                    && miss.stop == Stop::Result =>
            {
                let rule = &self.semantics(step).rules[*rule];
                let slots = &miss.instance.slots;
                let wanted =
                    self.matcher(step).instantiate(rule, &rule.conclusion, rule.source, slots).judgment;
                matches!(self.derive(step, wanted), Answer::Derived(_)).then_some(wanted)
            }
            _ => None,
        };
        let right = by_its_premises.or_else(|| Some(self.derivation(step)?[0].conclusion))?;
        (self.has_blank(written) || !self.matcher(step).same(right, written)).then_some(right)
    }

    /// Whether a step has the inputs of this judgment.
    pub fn asks_for(&mut self, step: StepId, judgment: Term) -> bool {
        let semantics = self.semantics(step);
        let [own, other] =
            [self.judgment(step), Some(judgment)].map(|it| semantics.take_apart(it?, &self.terms));
        own.zip(other).is_some_and(|(own, other)| {
            own.form == other.form
                && !own.inputs.iter().any(|&it| self.has_blank(it))
                && self.matcher(step).all_same(&own.inputs, &other.inputs)
        })
    }

    /// The places in which a judgment differs from the step's own.
    pub fn changed_places(&mut self, step: StepId, new: Term) -> Vec<usize> {
        let Some(old) = self.judgment(step) else { return Vec::new() };
        let count = self.terms.parts(old).len();
        let is_changed = |&place: &usize| {
            let [old, new] = [old, new].map(|it| self.terms.part(it, place));
            old != new && (self.has_blank(old) || !self.matcher(step).same(old, new))
        };
        (0..count).filter(is_changed).collect()
    }

    pub fn fitting_rule(&self, step: StepId) -> Option<FittingRule> {
        let Outcome::Wrong(mistake) = &self.checked.steps[step].outcome else { return None };
        let rules = &self.semantics(step).rules;
        let (label, name) = match &**mistake {
            Mistake::Misfit(misfit) => (rules[misfit.other?].name.clone(), Some(misfit.name?)),
            Mistake::Flawed { application, flaw } => {
                let own = rules[application.rule].label(&application.slots, &self.terms);
                match *flaw {
                    Flaw::Unnamed => (own, None),
                    Flaw::OtherInstance => (own, Some(0)),
                    Flaw::MisnamedLink { name, worker } => (rules[worker].name.clone(), Some(name)),
                    _ => return None,
                }
            }
            _ => return None,
        };
        Some(FittingRule { label: self.language.label(&label), name })
    }

    /// The question `t → ?` that comes after a small step, unless the trace ends there.
    pub fn next_question(&mut self, root: StepId) -> Option<Term> {
        let semantics = self.semantics(root);
        let next = SmallStep::of(root, self.checked.steps[root].statement, semantics, &self.terms)?.to;
        let is_known = !self.has_blank(self.judgment(root)?);
        (is_known && !is_final(next, self.matcher(root))).then(|| next.question(semantics, &mut self.terms))
    }
}
