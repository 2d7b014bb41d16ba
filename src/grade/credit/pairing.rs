//! Which written step stands for which step of the model.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::{ModelStep, Question};
use super::standing::Standing;
use super::{Marker, Scheme};
use crate::check::Outcome;
use crate::proof::StepId;

/// A written step, as the partner of one of the model's.
#[derive(Clone, Copy)]
pub(super) struct Partner {
    pub step: StepId,
    pub standing: Standing,
    pub earned: u64,
}

#[derive(Default)]
pub(super) struct Pairing {
    /// By the model's step.
    pub partners: FxHashMap<usize, Partner>,
    pub earned: u64,
    pub has_idle_leaves: bool,
}

impl Pairing {
    fn add(&mut self, model_step: usize, partner: Partner) {
        self.earned += partner.earned;
        self.partners.insert(model_step, partner);
    }

    /// Takes back what a step earned, for starting from a term that no step came to.
    pub fn forfeit(&mut self, model_step: usize) {
        if let Some(partner) = self.partners.get_mut(&model_step) {
            self.earned -= std::mem::take(&mut partner.earned);
            partner.standing = Standing::Miscopied;
        }
    }

    /// Takes in the pairing of another tree of the model.
    pub fn extend(&mut self, other: Pairing) {
        self.has_idle_leaves |= other.has_idle_leaves;
        other.partners.into_iter().for_each(|(model_step, partner)| self.add(model_step, partner));
    }
}

/// A written step, and the model's step that its place in the tree suggests.
#[derive(Clone, Copy)]
struct Placed {
    step: StepId,
    partner: Option<usize>,
}

type Likeness<'l> = &'l dyn Fn(Question, &ModelStep) -> bool;

impl Marker<'_> {
    /// Pairs a written tree with the model's tree at this root.
    pub(super) fn pair(&mut self, written_root: StepId, root: usize) -> Pairing {
        let checked = self.checked;
        let mut pairing = Pairing::default();
        let mut strays = FxHashSet::default();
        // Steps with no partner wait until the others have had theirs.
        let mut pending = VecDeque::from([Placed { step: written_root, partner: Some(root) }]);
        while let Some(Placed { step, partner }) = pending.pop_front() {
            if let Outcome::RestsOn(lemma) = checked.steps[step].outcome {
                pending.push_front(Placed { step: lemma, partner });
                continue;
            }
            let placed = partner.filter(|it| !pairing.partners.contains_key(it));
            let Some(partner) = placed.or_else(|| self.partner_elsewhere(step, root, &mut pairing)) else {
                if strays.insert(step) {
                    let premises = checked.written.steps[step].premises.iter();
                    pending.extend(premises.map(|&step| Placed { step, partner: None }));
                }
                continue;
            };
            let standing = self.standing(step, partner);
            pairing.add(partner, Partner { step, standing, earned: self.earned(step, partner, standing) });
            if standing.is_sound()
                && checked.written.steps[step].arrow.is_some()
                && !self.options.require_trees
            {
                for over in self.model.tree(partner).skip(1) {
                    let earned = self.model.steps[over].weight;
                    pairing.add(over, Partner { step, standing: Standing::Right, earned });
                }
            }
            for premise in self.place_premises(step, partner, standing) {
                if premise.partner.is_some() {
                    pending.push_front(premise)
                } else {
                    pending.push_back(premise)
                }
            }
        }
        pairing
    }

    /// A free step of the model that asks the same. A leaf is no work apart from the step that needs it.
    fn partner_elsewhere(&mut self, step: StepId, root: usize, pairing: &mut Pairing) -> Option<usize> {
        let question = self.asked(step)?;
        let alike = self.model.asking(root, question);
        self.terms.spend(alike.len() as u64 / 8);
        let found = *alike.iter().find(|it| !pairing.partners.contains_key(it))?;
        let is_idle = self.scheme == Scheme::Work && self.model.steps[found].is_leaf();
        pairing.has_idle_leaves |= is_idle;
        (!is_idle).then_some(found)
    }

    fn earned(&mut self, step: StepId, partner: usize, standing: Standing) -> u64 {
        let model = &self.model.steps[partner];
        // After a slip, a leaf may stand where the model has a whole tree.
        let is_leaf = matches!(self.checked.steps[step].outcome, Outcome::Follows(_))
            && self.checked.written.steps[step].premises.iter().all(|&it| self.judgment(it).is_none())
            && self.asked(step).is_some_and(|it| it.whole != model.question.whole);
        let weight = model.weight.min(self.scheme.weight(is_leaf));
        match standing {
            Standing::Right => weight,
            Standing::Flawed => weight - weight / 4,
            Standing::Wrong | Standing::Miscopied | Standing::Hole | Standing::Unreadable => 0,
        }
    }

    fn place_premises(&mut self, step: StepId, partner: usize, standing: Standing) -> Vec<Placed> {
        let model = self.model;
        let written = &self.checked.written.steps[step].premises;
        let mut free: Vec<_> = model.steps[partner].premises.clone().collect();
        let mut placed: Vec<_> = written.iter().map(|&step| Placed { step, partner: None }).collect();
        let questions: Vec<_> = written.iter().map(|&it| self.asked(it)).collect();
        let head = |question: Question| self.terms.head(question.subject);
        // From the closest likeness to the loosest. A right step asks only what its rule needs.
        let likenesses: [Likeness; 4] = [
            &|own, model| own.whole == model.question.whole,
            &|own, model| own.subject == model.question.subject,
            &|own, model| model.is_computed && head(own) == head(model.question),
            &|_, _| standing.is_sound(),
        ];
        for is_like in likenesses {
            for (premise, question) in placed.iter_mut().zip(&questions) {
                if let (None, &Some(own)) = (premise.partner, question) {
                    let like = free.iter().position(|&it| is_like(own, &model.steps[it]));
                    premise.partner = like.map(|it| free.remove(it));
                }
            }
        }
        // What is over a line that cannot be read tells which premise it was meant for.
        for premise in &mut placed {
            if self.is_unreadable(premise.step) {
                let is_leaf = self.checked.written.steps[premise.step].premises.is_empty();
                let like = (0..free.len()).rev().max_by_key(|&it| {
                    (self.shared_premises(premise.step, free[it]), model.steps[free[it]].is_leaf() == is_leaf)
                });
                premise.partner = like.map(|it| free.remove(it));
            }
        }
        placed
    }
}
