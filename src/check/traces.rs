//! The traces that a file's small steps form.

use rustc_hash::{FxHashMap, FxHashSet};

use super::outcome::Mistake;
use super::proof::Proof;
use super::prover::Prover;
use super::{Outcome, Statement};
use crate::derive::{Goal, is_final};
use crate::proof::{Root, StepId};
use crate::rules::{FormId, Language, Matcher, Semantics, Stepping};
use crate::term::{Contents, Term, Terms};

/// A derivation that concludes one small step.
#[derive(Clone, Copy)]
pub(super) struct SmallStep {
    pub root: StepId,
    pub from: Goal,
    pub to: Goal,
}

impl SmallStep {
    pub fn of(root: StepId, statement: Statement, semantics: &Semantics, terms: &Terms) -> Option<SmallStep> {
        let sides =
            semantics.take_apart(statement.judgment()?, terms).filter(|it| it.form == FormId::MAIN)?;
        let from = Goal::new(FormId::MAIN, sides.inputs);
        Some(SmallStep { root, from, to: from.after(&sides.outputs, semantics.stepping.as_ref()?) })
    }
}

/// Small steps that follow one another.
pub(super) struct Chain {
    pub roots: Vec<StepId>,
    /// The term that it stops at, if that is not the wanted end.
    pub stops_at: Option<Term>,
}

/// The file's small steps in one semantics, in the order of the file.
pub(super) struct SmallSteps<'a> {
    language: &'a Language,
    semantics: &'a Semantics,
    stepping: &'a Stepping,
    steps: Vec<SmallStep>,
    /// Indices of `steps`, by the term that they start from. One with a `-1` has no one key.
    by_start: FxHashMap<Option<Term>, Vec<usize>>,
}

/// A goal that the search has reached, and how.
struct Reached {
    goal: Goal,
    /// The index of the goal before it, and the step between the two.
    by: Option<(usize, StepId)>,
}

impl<'a> SmallSteps<'a> {
    pub fn new(
        proof: &Proof<'a>,
        derivations: &[Root],
        semantics: &'a Semantics,
        terms: &mut Terms,
    ) -> Option<SmallSteps<'a>> {
        let roots =
            derivations.iter().map(|it| it.step).filter(|&root| proof.semantics[root] == semantics.id);
        let steps =
            roots.filter_map(|root| SmallStep::of(root, proof.statements[root], semantics, terms)).collect();
        let stepping = semantics.stepping.as_ref()?;
        let mut all = SmallSteps {
            language: proof.language,
            semantics,
            stepping,
            steps,
            by_start: FxHashMap::default(),
        };
        for index in 0..all.steps.len() {
            let key = all.key(all.steps[index].from, terms);
            all.by_start.entry(key).or_default().push(index);
        }
        Some(all)
    }

    fn key(&self, goal: Goal, terms: &mut Terms) -> Option<Term> {
        let term = goal.subject(self.semantics);
        (!terms.contains(term, Contents::EITHER)).then(|| terms.canonical(term, self.semantics.bound_names))
    }

    /// An end with `?` in it must be final.
    fn is_end(&self, goal: Goal, wanted: &[Term], terms: &mut Terms) -> bool {
        let is_open = wanted.iter().any(|&it| terms.contains(it, Contents::WANTED));
        (!is_open || is_final(goal, Matcher::new(self.language, self.semantics, terms)))
            && Matcher::new(self.language, self.semantics, terms)
                .all_same(wanted, &goal.as_outputs(self.stepping))
    }

    /// A chain from `start` to the wanted outputs, or else the one that gets furthest.
    pub fn chain(&self, start: Goal, wanted: &[Term], terms: &mut Terms) -> Chain {
        // The order of the file comes first, since `-1 → -1` looks like a step that could be skipped.
        let mut roots = Vec::new();
        let mut goal = start;
        for step in &self.steps {
            if goal.is_equivalent(step.from, self.semantics, terms) {
                roots.push(step.root);
                goal = step.to;
            }
        }
        if self.is_end(goal, wanted, terms) {
            Chain { roots, stops_at: None }
        } else {
            self.search(start, wanted, terms)
        }
    }

    /// Breadth first, and using each step once.
    fn search(&self, start: Goal, wanted: &[Term], terms: &mut Terms) -> Chain {
        let mut reached = vec![Reached { goal: start, by: None }];
        let mut used = FxHashSet::default();
        let mut current = 0;
        loop {
            let goal = reached[current].goal;
            if self.is_end(goal, wanted, terms) {
                return Chain { roots: path_to(current, &reached), stops_at: None };
            }
            for step in self.candidates(goal, terms) {
                if !used.contains(&step.root) && goal.is_equivalent(step.from, self.semantics, terms) {
                    used.insert(step.root);
                    reached.push(Reached { goal: step.to, by: Some((current, step.root)) });
                }
            }
            if current + 1 == reached.len() {
                return Chain {
                    roots: path_to(current, &reached),
                    stops_at: Some(goal.subject(self.semantics)),
                };
            }
            current += 1;
        }
    }

    /// The steps that may start from a goal.
    fn candidates(&self, goal: Goal, terms: &mut Terms) -> Vec<SmallStep> {
        let Some(term) = self.key(goal, terms) else { return self.steps.clone() };
        let indices = [Some(term), None].into_iter().filter_map(|key| self.by_start.get(&key)).flatten();
        indices.map(|&index| self.steps[index]).collect()
    }
}

fn path_to(mut index: usize, reached: &[Reached]) -> Vec<StepId> {
    let mut path = Vec::new();
    while let Some((before, step)) = reached[index].by {
        path.push(step);
        index = before;
    }
    path.reverse();
    path
}

/// Gives each line `t →* v` its outcome. It needs an unbroken chain of the file's steps.
pub(super) fn settle(
    proof: &Proof,
    mut outcomes: Vec<Outcome>,
    prover: &mut Prover,
    terms: &mut Terms,
) -> Vec<Outcome> {
    let derivations = proof.derivations(&outcomes);
    let mut by_semantics = FxHashMap::default();
    for step in StepId::all(&proof.statements) {
        let Statement::Trace(judgment) = proof.statements[step] else { continue };
        let semantics = proof.semantics_of(step);
        let written = &proof.written.steps[step];
        let is_claim = proof.is_claim(step);
        let is_alone = proof.written.root_at(step).is_some()
            && written.premises.is_empty()
            && proof.rule_names(step).is_empty();
        let is_whole = is_claim || !terms.contains(judgment, Contents::WANTED);
        let steps = by_semantics
            .entry(semantics.id)
            .or_insert_with(|| SmallSteps::new(proof, &derivations, semantics, terms));
        outcomes[step] = match (steps, semantics.take_apart(judgment, terms)) {
            (Some(steps), Some(sides)) if is_alone && is_whole && sides.form == FormId::MAIN => {
                let start = Goal::new(FormId::MAIN, sides.inputs);
                match steps.chain(start, &sides.outputs, terms) {
                    Chain { roots, stops_at: None } => Outcome::BorneOut(roots),
                    _ if is_claim => {
                        prover.judge_trace_claim(&mut proof.matcher(step, terms), start, &sides.outputs)
                    }
                    Chain { stops_at: Some(stops_at), .. } => {
                        Outcome::wrong(Mistake::BrokenTrace { stops_at })
                    }
                }
            }
            _ => Outcome::wrong(Mistake::MisplacedTrace),
        };
    }
    outcomes
}
