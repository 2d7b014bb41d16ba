//! Partial credit: how much of the model derivation's work an attempt has right.
//!
//! Each written step is paired with at most one step of the model, and each of those earns once,
//! so neither padding nor repetition pays.

mod losses;
mod model;
mod pairing;
mod standing;
mod traces;

pub(super) use losses::Loss;
pub(super) use model::Scheme;

use crate::check::{CheckOptions, Checked, GoalOutcome, Outcome, Verdict};
use crate::derive::Run;
use crate::proof::StepId;
use crate::rules::{Language, Matcher, Semantics};
use crate::term::{Term, Terms};
use model::{Model, Question};
use pairing::Pairing;

/// Each flawed attempt at a goal is compared with the model, up to this many in a file.
const MOST_COMPARED: usize = 100;
/// The same for those that are only likely to be about it.
const MOST_LIKELY: usize = 10;

/// How sure it is that a derivation is about a goal, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Aim {
    /// Its root does not say so, but it has this percentage of the model's premises or small steps.
    Likely(usize),
    Stated,
}

/// One try at a goal: a derivation, or some small steps.
#[derive(Debug)]
pub(super) struct Attempt {
    pub is_valid: bool,
    pub aim: Aim,
    /// In the weights of the model's steps.
    pub earned: u64,
    pub out_of: u64,
    /// The written steps that its trees start from.
    pub roots: Vec<StepId>,
    /// They come to all that is not earned.
    pub losses: Vec<Loss>,
    /// Whether some right leaf earns nothing, because of the step that it is over.
    pub has_idle_leaves: bool,
}

/// What a proof has for one goal.
#[derive(Default)]
pub(super) struct Attempts {
    /// The best that states the goal, and each that is only likely to be about it.
    pub marked: Vec<Attempt>,
    /// The roots of the other derivations that belong to this goal.
    pub outdone: Vec<StepId>,
}

/// Compares one proof with one model.
struct Marker<'m> {
    checked: &'m Checked,
    language: &'m Language,
    semantics: &'m Semantics,
    options: &'m CheckOptions,
    scheme: Scheme,
    run: &'m Run,
    model: &'m Model,
    terms: &'m mut Terms,
}

/// How a goal is marked. `run` is its model derivation.
pub(super) struct Marking<'m> {
    pub language: &'m Language,
    pub semantics: &'m Semantics,
    pub options: &'m CheckOptions,
    pub scheme: Scheme,
    pub run: &'m Run,
}

impl Marking<'_> {
    /// `terms` is a copy of the proof's, in which the model was derived.
    pub fn attempts(&self, checked: &Checked, terms: &mut Terms) -> Attempts {
        let &Marking { language, semantics, options, scheme, run } = self;
        let model = &Model::new(run, semantics, scheme, terms);
        let mut marker = Marker { checked, language, semantics, options, scheme, run, model, terms };
        if run.problem.is_trace { marker.trace() } else { marker.trees() }
    }
}

impl Marker<'_> {
    fn judgment(&self, step: StepId) -> Option<Term> {
        self.checked.steps[step].statement.judgment()
    }

    fn asked(&mut self, step: StepId) -> Option<Question> {
        Question::of(self.judgment(step)?, self.semantics, self.terms)
    }

    fn is_unreadable(&self, step: StepId) -> bool {
        matches!(self.checked.steps[step].outcome, Outcome::Unreadable)
    }

    fn is_valid(&self, root: StepId) -> bool {
        self.checked.steps[root].verdict == Verdict::Valid
    }

    fn is_goal_proved(&self) -> bool {
        matches!(self.checked.goal, GoalOutcome::Proved { .. })
    }

    fn has_outputs(&mut self, step: StepId, wanted: &[Term]) -> bool {
        let sides = self.judgment(step).and_then(|it| self.semantics.take_apart(it, self.terms));
        sides.is_some_and(|it| {
            Matcher::new(self.language, self.semantics, self.terms).all_same(wanted, &it.outputs)
        })
    }

    fn valid(&self, roots: Vec<StepId>) -> Attempt {
        let out_of = self.model.weight();
        Attempt {
            is_valid: true,
            aim: Aim::Stated,
            earned: out_of,
            out_of,
            roots,
            losses: Vec::new(),
            has_idle_leaves: false,
        }
    }

    fn flawed(&mut self, pairing: &Pairing, roots: Vec<StepId>, aim: Aim) -> Attempt {
        let out_of = self.model.weight();
        let losses = self.losses(pairing);
        let earned = out_of - losses.iter().map(|it| it.weight).sum::<u64>();
        Attempt {
            is_valid: false,
            aim,
            earned,
            out_of,
            roots,
            losses,
            has_idle_leaves: pairing.has_idle_leaves,
        }
    }

    fn trees(&mut self) -> Attempts {
        let (checked, run) = (self.checked, self.run);
        let about = checked.goal.about();
        let mut attempts = Attempts { marked: Vec::new(), outdone: about.to_vec() };
        if self.is_goal_proved()
            && let Some(&root) =
                about.iter().find(|&&root| self.is_valid(root) && self.has_outputs(root, &run.problem.wanted))
        {
            attempts.marked.push(self.valid(vec![root]));
            return attempts;
        }
        if let Some((root, pairing)) = self.best_pairing(about, 0) {
            attempts.marked.push(self.flawed(&pairing, vec![root], Aim::Stated));
        }
        let others =
            checked.derivations.iter().map(|it| it.step).filter(|it| about.binary_search(it).is_err());
        let likely: Vec<_> =
            others.filter_map(|root| Some((root, self.likelihood(root, 0)?))).take(MOST_LIKELY).collect();
        for (root, percentage) in likely {
            let pairing = self.pair(root, 0);
            attempts.marked.push(self.flawed(&pairing, vec![root], Aim::Likely(percentage)));
        }
        attempts
    }

    /// Of some written roots, the first that earns most of one tree of the model.
    fn best_pairing(&mut self, roots: &[StepId], partner: usize) -> Option<(StepId, Pairing)> {
        let all = roots.iter().take(MOST_COMPARED).map(|&root| (root, self.pair(root, partner)));
        all.min_by_key(|(_, pairing)| std::cmp::Reverse(pairing.earned))
    }

    /// For a root that is garbled or miscopied, the percentage of a model step's premises that it has,
    /// if that shows it to be meant for that step.
    fn likelihood(&mut self, root: StepId, partner: usize) -> Option<usize> {
        let outcome = &self.checked.steps[root].outcome;
        let is_misfit = matches!(outcome, Outcome::Wrong(_)) && outcome.application().is_none();
        if self.scheme == Scheme::Steps || !is_misfit && !self.is_unreadable(root) {
            return None;
        }
        let percentage = self.shared_premises(root, partner);
        let outputs = self.semantics.take_apart(self.model.steps[partner].conclusion, self.terms)?.outputs;
        let is_meant =
            if is_misfit { percentage == 100 && self.has_outputs(root, &outputs) } else { percentage >= 50 };
        is_meant.then_some(percentage)
    }

    /// The percentage of a model step's premises that a written step asks for too.
    fn shared_premises(&mut self, step: StepId, partner: usize) -> usize {
        let written = &self.checked.written.steps[step].premises;
        let asked: Vec<_> = written.iter().filter_map(|&it| Some(self.asked(it)?.whole)).collect();
        let premises = &self.model.steps[self.model.steps[partner].premises.clone()];
        100 * premises.iter().filter(|it| asked.contains(&it.question.whole)).count() / premises.len().max(1)
    }
}
