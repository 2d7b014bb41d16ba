//! Partial credit: which steps of the model derivation an attempt has right.
//!
//! Each written step is paired with at most one step of the model, and each of those earns once,
//! so neither padding nor repetition pays.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::{Checked, GoalOutcome, Outcome, Verdict};
use crate::derive::{NodeId, Run};
use crate::proof::StepId;
use crate::rules::{Language, Matcher, Semantics};
use crate::term::{Term, Terms};

/// One try at a goal: a derivation, or a chain of small steps.
#[derive(Debug)]
pub(super) struct Attempt {
    pub is_valid: bool,
    pub right: usize,
    pub out_of: usize,
    /// The written steps that its trees start from.
    pub roots: Vec<StepId>,
}

impl Attempt {
    pub fn share(&self) -> f64 {
        self.right as f64 / self.out_of as f64
    }
}

/// What a judgment asks, whatever its answer.
#[derive(Clone, Copy)]
struct Question {
    whole: Term,
    subject: Term,
}

struct ModelStep {
    question: Question,
    premises: Vec<usize>,
    /// Whether its subject was computed, as by substitution, so that a slip may have changed it.
    is_computed: bool,
}

type Likeness<'l> = &'l dyn Fn(Question, &ModelStep) -> bool;

struct Marker<'m> {
    checked: &'m Checked,
    terms: &'m mut Terms,
    semantics: &'m Semantics,
    /// The model as a tree, its roots first.
    model: Vec<ModelStep>,
    is_taken: Vec<bool>,
    /// The steps of the model that ask each question, the last first.
    asking: FxHashMap<Term, Vec<usize>>,
}

/// The best of a proof's attempts. `run` is the model, made in `terms`, a copy of the proof's.
pub(super) fn best_attempt(
    checked: &Checked,
    language: &Language,
    run: &Run,
    semantics: &Semantics,
    terms: &mut Terms,
) -> Option<Attempt> {
    /// Each attempt is compared with the whole model.
    const MOST_COMPARED: usize = 100;
    let out_of = run.roots.iter().map(|&root| run.tree.size(root) as usize).sum();
    let about = checked.goal.about();
    let attempts = about.chunks(if run.problem.is_trace { about.len().max(1) } else { 1 });
    let mut is_valid = |&root: &StepId| {
        let sides = checked.steps[root].statement.judgment().and_then(|it| semantics.take_apart(it, terms));
        let mut ends_well = |outputs: &[Term]| {
            Matcher::new(language, semantics, terms).all_same(&run.problem.wanted, outputs)
        };
        checked.steps[root].verdict == Verdict::Valid
            && (run.problem.is_trace || sides.is_some_and(|it| ends_well(&it.outputs)))
    };
    if let GoalOutcome::Proved { .. } = checked.goal
        && let Some(valid) = attempts.clone().find(|attempt| attempt.iter().all(&mut is_valid))
    {
        return Some(Attempt { is_valid: true, right: out_of, out_of, roots: valid.to_vec() });
    }
    let marked = attempts.take(MOST_COMPARED).map(|roots| {
        let mut marker = Marker::new(checked, run, semantics, terms);
        let right = if run.problem.is_trace {
            marker.trace(roots, run.roots.len())
        } else {
            marker.count(roots[0], Some(0))
        };
        Attempt { is_valid: false, right: right.min(out_of - 1), out_of, roots: roots.to_vec() }
    });
    marked.reduce(|best, other| if other.right > best.right { other } else { best })
}

impl<'m> Marker<'m> {
    fn new(checked: &'m Checked, run: &Run, semantics: &'m Semantics, terms: &'m mut Terms) -> Marker<'m> {
        let mut marker = Marker {
            checked,
            terms,
            semantics,
            model: Vec::new(),
            is_taken: Vec::new(),
            asking: FxHashMap::default(),
        };
        let mut nodes: Vec<(NodeId, bool)> = run.roots.iter().map(|&root| (root, true)).collect();
        while let Some(&(node, is_computed)) = nodes.get(marker.model.len()) {
            let subject = |node| run.tree.inputs(node)[run.tree.form(node, semantics).subject];
            let terms = &*marker.terms;
            let start = nodes.len();
            let parts = terms.parts(subject(node)).iter().flat_map(|&part| terms.items(part).chain([part]));
            let parts: FxHashSet<_> = parts.collect();
            nodes
                .extend(run.tree.premises(node).map(|premise| (premise, !parts.contains(&subject(premise)))));
            let claim = run.tree.conclusion(node, semantics, marker.terms);
            let question = marker.question(claim).unwrap_or(Question { whole: claim, subject: claim });
            marker.asking.entry(question.whole).or_default().push(marker.model.len());
            marker.model.push(ModelStep { question, premises: (start..nodes.len()).collect(), is_computed });
        }
        marker.asking.values_mut().for_each(|steps| steps.reverse());
        marker.is_taken = vec![false; nodes.len()];
        marker
    }

    fn question(&mut self, claim: Term) -> Option<Question> {
        let judgment = &self.semantics.forms[self.semantics.form_with(self.terms.head(claim))?];
        let mut input = |&place: &usize| {
            let reading = judgment.reading_at(place, &self.terms.signature);
            let settled = self.terms.with_reading(self.terms.part(claim, place), reading);
            self.terms.canonical(settled, self.semantics.bound_names)
        };
        let inputs: Vec<_> = judgment.inputs.iter().map(&mut input).collect();
        Some(Question {
            whole: judgment.assemble(&inputs, &[], self.terms),
            subject: inputs[judgment.subject],
        })
    }

    fn asked(&mut self, step: StepId) -> Option<Question> {
        self.question(self.checked.steps[step].statement.judgment()?)
    }

    /// A step of the model that asks the same, and has no partner yet.
    fn find(&mut self, step: StepId) -> Option<usize> {
        let question = self.asked(step)?;
        let steps = self.asking.get_mut(&question.whole)?;
        std::iter::from_fn(|| steps.pop()).find(|&it| !self.is_taken[it])
    }

    /// After a slip the terms are not the model's, and the steps are paired in their order. Steps
    /// beyond a break in the chain count where they are the model's own.
    fn trace(&mut self, chain: &[StepId], length: usize) -> usize {
        let mut right = 0;
        let mut next = 0;
        for &root in chain {
            let head = self.asked(root).map(|it| self.terms.head(it.subject));
            let own = self.find(root).filter(|&it| it < length);
            let is_like =
                |&it: &usize| it < length && Some(self.terms.head(self.model[it].question.subject)) == head;
            let partner = own.or(Some(next).filter(is_like));
            next = partner.map_or(next, |it| it + 1);
            right += self.count(root, partner);
        }
        let checked = self.checked;
        let chain = chain.iter().collect::<FxHashSet<_>>();
        for root in checked.derivations.iter().map(|it| it.step).filter(|root| !chain.contains(root)) {
            right += self
                .find(root)
                .filter(|&it| it < length)
                .map_or(0, |partner| self.count(root, Some(partner)));
        }
        right
    }

    /// How many steps of a written tree are right, and have a partner.
    fn count(&mut self, root: StepId, partner: Option<usize>) -> usize {
        let checked = self.checked;
        let mut right = 0;
        let mut strays = FxHashSet::default();
        // Steps with no partner wait until the others have had theirs.
        let mut pending = std::collections::VecDeque::from([(root, partner)]);
        while let Some((step, partner)) = pending.pop_front() {
            if let Outcome::RestsOn(lemma) = checked.steps[step].outcome {
                pending.push_front((lemma, partner));
                continue;
            }
            let partner = partner.filter(|&it| !self.is_taken[it]).or_else(|| self.find(step));
            let Some(partner) = partner else {
                let premises = checked.written.steps[step].premises.iter();
                pending.extend(
                    strays.insert(step).then_some(premises).into_iter().flatten().map(|&it| (it, None)),
                );
                continue;
            };
            self.is_taken[partner] = true;
            right += usize::from(matches!(checked.steps[step].outcome, Outcome::Follows(_)));
            for pair in self.pair_premises(step, partner) {
                if pair.1.is_some() { pending.push_front(pair) } else { pending.push_back(pair) }
            }
        }
        right
    }

    fn pair_premises(&mut self, step: StepId, partner: usize) -> Vec<(StepId, Option<usize>)> {
        let checked = self.checked;
        let mut free = self.model[partner].premises.clone();
        let written = checked.written.steps[step].premises.iter();
        let mut pairs: Vec<_> = written.filter_map(|&it| Some((it, self.asked(it)?, None))).collect();
        let head = |question: Question| self.terms.head(question.subject);
        // From the closest likeness to the loosest. A right step asks only what its rule needs.
        let likenesses: [Likeness; 4] = [
            &|own, model| own.whole == model.question.whole,
            &|own, model| own.subject == model.question.subject,
            &|own, model| model.is_computed && head(own) == head(model.question),
            &|_, _| matches!(checked.steps[step].outcome, Outcome::Follows(_)),
        ];
        for is_like in likenesses {
            for (_, own, partner) in pairs.iter_mut().filter(|pair| pair.2.is_none()) {
                *partner =
                    free.iter().position(|&it| is_like(*own, &self.model[it])).map(|it| free.remove(it));
            }
        }
        pairs.into_iter().map(|(step, _, partner)| (step, partner)).collect()
    }
}
