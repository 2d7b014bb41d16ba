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

/// How far down a tree the meaning of a `?` is looked for.
const MOST_STEPS_BELOW: usize = 100;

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
    ///
    /// A `?` may stand for a choice that only the steps below can settle, such as a parameter's type.
    /// So the derivation of the lowest of those that is open counts first.
    pub fn derivation(&mut self, step: StepId) -> Option<Vec<DerivedStep>> {
        let steps = &self.checked.written.steps;
        let parent = |&step: &StepId| {
            let has_blank = self.judgment(step).is_some_and(|it| self.has_blank(it));
            if !has_blank || self.checked.written.root_at(step).is_some() {
                return None;
            }
            (0..step.index()).rev().map(StepId::new).find(|&it| steps[it].premises.contains(&step))
        };
        let path: Vec<_> = std::iter::successors(Some(step), parent).take(MOST_STEPS_BELOW).collect();
        let mut derivation = None::<Vec<DerivedStep>>;
        let mut below = None;
        for &step in path.iter().rev() {
            let inherited =
                derivation.zip(below).and_then(|(whole, below)| self.part_for(step, below, &whole));
            derivation = inherited.or_else(|| self.own_derivation(step));
            below = Some(step);
        }
        derivation
    }

    fn own_derivation(&mut self, step: StepId) -> Option<Vec<DerivedStep>> {
        let answer = match self.derive(step, self.judgment(step)?) {
            Answer::Refuted(Refutation::Gives(right)) => self.derive(step, right),
            answer => answer,
        };
        if let Answer::Derived(steps) = answer { Some(steps) } else { None }
    }

    /// The part of a derivation of `below` that its premise `step` asks for.
    fn part_for(&mut self, step: StepId, below: StepId, whole: &[DerivedStep]) -> Option<Vec<DerivedStep>> {
        let written = self.written_premises(below);
        let needed = &whole[0].premises;
        let mut pairs = written.iter().zip(needed);
        let agrees =
            written.len() == needed.len() && pairs.all(|(&own, &it)| self.may_be(own, whole[it].conclusion));
        let root = *needed.get(written.iter().position(|&it| it == step)?).filter(|_| agrees)?;
        // Its root goes first, and the other steps keep their order.
        let moved =
            |it: &DerivedStep| DerivedStep { premises: it.premises.iter().map(|it| it + 1).collect(), ..*it };
        Some(std::iter::once(&whole[root]).chain(whole).map(moved).collect())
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

    /// Whether a step's judgment is this one, but for its `?`s.
    pub fn may_be(&mut self, step: StepId, judgment: Term) -> bool {
        self.judgment(step).is_some_and(|own| self.matcher(step).same(own, judgment))
    }

    /// Whether none of its inputs has a `?`.
    pub fn is_posed(&self, step: StepId) -> bool {
        let sides = self.judgment(step).and_then(|it| self.semantics(step).take_apart(it, &self.terms));
        sides.is_some_and(|it| !it.inputs.iter().any(|&input| self.has_blank(input)))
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
