//! Which of a file's small steps stands for which step of the model's trace.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::Question;
use super::pairing::Pairing;
use super::{Aim, Attempt, Attempts, Marker};
use crate::check::Outcome;
use crate::derive::Goal;
use crate::proof::StepId;
use crate::rules::FormId;
use crate::term::Term;

/// The latest written step that has a place in the trace.
#[derive(Clone, Copy)]
struct Previous {
    /// The place of the step that should follow it.
    next: usize,
    end: Option<Question>,
}

/// The written roots for each place of the trace.
#[derive(Default)]
struct Places {
    roots: BTreeMap<usize, Vec<StepId>>,
    /// Those that start from another term than the step before them came to.
    miscopied: FxHashSet<StepId>,
}

impl Marker<'_> {
    pub(super) fn trace(&mut self) -> Attempts {
        let places = self.places();
        let outdone = places.roots.values().flatten().copied().collect();
        let chain = self.checked.goal.about();
        if self.is_goal_proved() && chain.iter().all(|&root| self.is_valid(root)) {
            return Attempts { marked: vec![self.valid(chain.to_vec())], outdone };
        }
        match self.flawed_trace(&places) {
            Some(attempt) if attempt.aim == Aim::Stated => Attempts { marked: vec![attempt], outdone },
            likely => Attempts { marked: Vec::from_iter(likely), outdone: Vec::new() },
        }
    }

    fn flawed_trace(&mut self, places: &Places) -> Option<Attempt> {
        let mut whole = Pairing::default();
        let mut roots = Vec::new();
        for (&place, written) in &places.roots {
            let (root, mut pairing) = self.best_pairing(written, place)?;
            if places.miscopied.contains(&root) {
                pairing.forfeit(place);
            }
            roots.push(root);
            whole.extend(pairing);
        }
        let first = *roots.first()?;
        let states_goal = self.asked(first).is_some_and(|it| it.whole == self.model.steps[0].question.whole);
        let aim = if states_goal { Aim::Stated } else { Aim::Likely(100 * roots.len() / self.model.roots) };
        Some(self.flawed(&whole, roots, aim))
    }

    /// A step is placed by what it asks, or else by the step that it follows on from.
    fn places(&mut self) -> Places {
        let (checked, model) = (self.checked, self.model);
        let mut places = Places::default();
        let mut by_question: FxHashMap<Term, usize> =
            (0..model.roots).map(|place| (model.steps[place].question.whole, place)).collect();
        let mut previous = None::<Previous>;
        for root in checked.written.roots.iter().map(|it| it.step) {
            let start = self.asked(root);
            let is_step = start.is_some() || self.is_unreadable(root);
            if !is_step || self.is_no_work(root) {
                continue;
            }
            let next = previous.map_or(0, |it| it.next);
            let known = start.and_then(|it| by_question.get(&it.whole).copied());
            let place = match (start, previous.and_then(|it| it.end)) {
                _ if known.is_some() || next == model.roots => known,
                (Some(start), Some(end)) if self.is_slip_for(start, end) => {
                    places.miscopied.insert(root);
                    Some(next)
                }
                (None, _) if previous.is_some() && checked.written.steps[root].premises.is_empty() => {
                    Some(next)
                }
                _ => self.likelihood(root, next).map(|_| next),
            };
            let Some(place) = place else { continue };
            places.roots.entry(place).or_default().push(root);
            let end = self.end_of(root);
            if let Some(end) = end
                && place + 1 < model.roots
            {
                by_question.entry(end.whole).or_insert(place + 1);
            }
            previous = Some(Previous { next: place + 1, end });
        }
        places
    }

    /// A rule that is only stated, or a question with no answer, as a sheet has.
    fn is_no_work(&self, root: StepId) -> bool {
        match self.checked.steps[root].outcome {
            Outcome::SetAside => true,
            Outcome::Remark(_) => self.has_no_result(root),
            _ => false,
        }
    }

    fn has_no_result(&self, root: StepId) -> bool {
        let sides = self.judgment(root).and_then(|it| self.semantics.take_apart(it, self.terms));
        sides.is_some_and(|it| it.outputs.contains(&Term::WANTED))
    }

    fn is_slip_for(&self, start: Question, end: Question) -> bool {
        let [start, end] = [start, end].map(|it| (self.terms.head(it.subject), self.terms.size(it.whole)));
        start == end
    }

    /// What the step after this one asks.
    fn end_of(&mut self, root: StepId) -> Option<Question> {
        let semantics = self.semantics;
        let sides =
            semantics.take_apart(self.judgment(root)?, self.terms).filter(|it| it.form == FormId::MAIN)?;
        let next = Goal::new(sides.form, sides.inputs).after(&sides.outputs, semantics.stepping.as_ref()?);
        Question::of(next.question(semantics, self.terms), semantics, self.terms)
    }
}
