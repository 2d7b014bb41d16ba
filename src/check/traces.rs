//! The traces that a file's small steps form.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::links::{has_equal_sides, several_steps};
use super::outcome::{Hole, Mistake, Refutation};
use super::own_names::has_rule;
use super::proof::Proof;
use super::prover::Prover;
use super::qualifiers::counted;
use super::{Outcome, Statement, Verdict, verdict};
use crate::derive::{Goal, is_final};
use crate::proof::{Qualifier, StepId};
use crate::rules::{FormId, Language, Matcher, Semantics, SemanticsId, Stepping};
use crate::term::{Contents, Term, Terms};

/// Each line `t →* v` may walk all of a file's steps, so that counts against its allowance.
const WORK_FOR_A_COMPARISON: u64 = 8;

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
    /// Indices of `steps`, by the goal that they start from. One with a `-1` has no one key.
    by_start: FxHashMap<Option<Goal>, Vec<usize>>,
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
        trees: impl Iterator<Item = StepId>,
        semantics: &'a Semantics,
        terms: &mut Terms,
    ) -> Option<SmallSteps<'a>> {
        let roots = trees.filter(|&root| proof.semantics[root] == semantics.id);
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

    fn key(&self, mut goal: Goal, terms: &mut Terms) -> Option<Goal> {
        for input in goal.inputs.iter_mut().filter(|it| **it != Term::NONE) {
            if terms.contains(*input, Contents::EITHER) {
                return None;
            }
            *input = terms.canonical(*input, self.semantics.bound_names);
        }
        Some(goal)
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
        self.in_order(start, wanted, terms).unwrap_or_else(|| self.search(start, wanted, terms))
    }

    /// The order of the file comes first, since `-1 → -1` looks like a step that could be skipped.
    fn in_order(&self, start: Goal, wanted: &[Term], terms: &mut Terms) -> Option<Chain> {
        let mut roots = Vec::new();
        let mut goal = start;
        let mut has_arrived = self.is_end(goal, wanted, terms);
        let mut unused = 0;
        while let Some(index) = self.next_step(goal, unused, terms) {
            let step = self.steps[index];
            let arrives = self.is_end(step.to, wanted, terms);
            if has_arrived && !arrives {
                break;
            }
            roots.push(step.root);
            (goal, has_arrived, unused) = (step.to, arrives, index + 1);
        }
        has_arrived.then_some(Chain { roots, stops_at: None })
    }

    /// The first step from a goal, at or after an index.
    fn next_step(&self, goal: Goal, first: usize, terms: &mut Terms) -> Option<usize> {
        terms.check_allowance().ok()?;
        let key = self.key(goal, terms);
        let mut fits = |&index: &usize| {
            terms.spend(WORK_FOR_A_COMPARISON);
            goal.is_equivalent(self.steps[index].from, self.semantics, terms)
        };
        if key.is_none() {
            return (first..self.steps.len()).find(fits);
        }
        let [same, unsure] = [key, None].map(|key| {
            let all = self.by_start.get(&key).map_or(&[][..], Vec::as_slice);
            all[all.partition_point(|&it| it < first)..].iter().copied()
        });
        let found = same.into_iter().find(&mut fits);
        unsure.take_while(|&it| found.is_none_or(|found| it < found)).find(fits).or(found)
    }

    /// Breadth first, and using each step once.
    fn search(&self, start: Goal, wanted: &[Term], terms: &mut Terms) -> Chain {
        let mut reached = vec![Reached { goal: start, by: None }];
        let mut used = FxHashSet::default();
        let mut seen = FxHashSet::default();
        let mut current = 0;
        loop {
            let goal = reached[current].goal;
            if self.is_end(goal, wanted, terms) {
                return Chain { roots: path_to(current, &reached), stops_at: None };
            }
            let mut unused = if seen.insert(goal) { 0 } else { self.steps.len() };
            while let Some(index) = self.next_step(goal, unused, terms) {
                let step = self.steps[index];
                if used.insert(step.root) {
                    reached.push(Reached { goal: step.to, by: Some((current, step.root)) });
                }
                unused = index + 1;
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

/// The file's small steps, of which a line `t →* v` rests on the best that will do.
struct Supports<'a> {
    proof: &'a Proof<'a>,
    /// The derivations, and the premises of steps of `→*`, in the order of the file.
    trees: Vec<StepId>,
    verdicts: Vec<Verdict>,
    /// The steps of a semantics whose verdicts are no worse than this one.
    known: BTreeMap<(SemanticsId, Verdict), Option<SmallSteps<'a>>>,
}

impl<'a> Supports<'a> {
    fn new(proof: &'a Proof<'a>, outcomes: &[Outcome]) -> Supports<'a> {
        let traces =
            StepId::all(&proof.statements).filter(|&it| matches!(proof.statements[it], Statement::Trace(_)));
        let premises = traces.flat_map(|it| proof.written.steps[it].premises.iter().copied());
        let mut trees: Vec<_> =
            proof.derivations(outcomes).iter().map(|it| it.step).chain(premises).collect();
        trees.sort_unstable();
        Supports {
            proof,
            trees,
            verdicts: verdict::of_each_step(proof.written, outcomes),
            known: BTreeMap::new(),
        }
    }

    /// `None` if the semantics has no small steps.
    fn chain(
        &mut self,
        semantics: &'a Semantics,
        start: Goal,
        wanted: &[Term],
        terms: &mut Terms,
    ) -> Option<Chain> {
        let mut chain = None;
        for worst in [Verdict::Valid, Verdict::Incomplete, Verdict::Unreadable] {
            let steps = self.known.entry((semantics.id, worst)).or_insert_with(|| {
                let trees = self.trees.iter().copied().filter(|&it| self.verdicts[it] <= worst);
                SmallSteps::new(self.proof, trees, semantics, terms)
            });
            if chain.insert(steps.as_ref()?.chain(start, wanted, terms)).stops_at.is_none() {
                break;
            }
        }
        chain
    }
}

/// Gives each `t →* v` its outcome. Each of the three kinds gives `None` where no trace may stand.
pub(super) fn settle(
    proof: &Proof,
    mut outcomes: Vec<Outcome>,
    prover: &mut Prover,
    terms: &mut Terms,
) -> Vec<Outcome> {
    let mut supports = None;
    // The premises of `t →* v` may be such lines too.
    let mut over_traces = FxHashSet::default();
    for step in StepId::all(&proof.statements) {
        let (Statement::Trace(judgment), Outcome::Unjudged) = (proof.statements[step], &outcomes[step])
        else {
            continue;
        };
        let supports = supports.get_or_insert_with(|| Supports::new(proof, &outcomes));
        let is_in_place = proof.written.root_at(step).is_some() || over_traces.contains(&step);
        let premises = &proof.written.steps[step].premises;
        let found = if !is_in_place {
            None
        } else if proof.is_link(step) {
            of_link(proof, step, judgment, prover, terms)
        } else if premises.is_empty() {
            of_line(step, judgment, supports, prover, terms)
        } else {
            of_closure(proof, step, judgment, terms)
        };
        if found.is_some() {
            over_traces.extend(premises.iter().copied());
        }
        outcomes[step] = match found {
            Some(outcome) => counted(proof, step, judgment, outcome, prover, terms),
            None => Outcome::wrong(Mistake::MisplacedTrace),
        };
    }
    outcomes
}

/// A step of the closure `→*`, whose premises are steps and shorter traces that lead from its start to its end.
fn of_closure(proof: &Proof, step: StepId, judgment: Term, terms: &mut Terms) -> Option<Outcome> {
    let semantics = proof.semantics_of(step);
    let stretch = |step: StepId, terms: &Terms| match proof.statements[step] {
        Statement::Judgment(it) | Statement::Trace(it) => {
            SmallStep::of(step, Statement::Judgment(it), semantics, terms)
        }
        Statement::Condition(_) | Statement::Unreadable => None,
    };
    let written = &proof.written.steps[step];
    let is_plain = !written.is_hole
        && !terms.contains(judgment, Contents::WANTED)
        && !proof.rule_names(step).iter().any(|it| has_rule(semantics, it));
    let whole = stretch(step, terms).filter(|_| is_plain)?;
    let mut left: Vec<_> = written.premises.iter().map(|&it| stretch(it, terms)).collect::<Option<_>>()?;
    // A premise `t →* t` has its turn only before the one that leaves `t`.
    left.sort_by_cached_key(|it| !it.from.is_equivalent(it.to, semantics, terms));
    let mut reached = whole.from;
    while let Some(next) = left.iter().position(|it| it.from.is_equivalent(reached, semantics, terms)) {
        reached = left.remove(next).to;
    }
    Some(match left.is_empty() && reached.is_equivalent(whole.to, semantics, terms) {
        true => Outcome::BorneOut(Vec::new()),
        false => Outcome::wrong(Mistake::BrokenTrace { stops_at: reached.subject(semantics) }),
    })
}

/// A link `→*` or `=` of a chain.
fn of_link(
    proof: &Proof,
    step: StepId,
    judgment: Term,
    prover: &mut Prover,
    terms: &mut Terms,
) -> Option<Outcome> {
    let semantics = proof.semantics_of(step);
    let written = &proof.written.steps[step];
    semantics.take_apart(judgment, terms).and(semantics.stepping.as_ref())?;
    let is_whole = !written.is_hole && !terms.contains(judgment, Contents::WANTED);
    Some(if is_whole && has_equal_sides(&mut proof.matcher(step, terms), judgment) {
        Outcome::BorneOut(Vec::new())
    } else if is_whole && written.qualifier == Some(Qualifier::Renaming) {
        Outcome::wrong(Mistake::False(Refutation::NoRenaming))
    } else {
        several_steps(proof, step, judgment, prover, terms)
    })
}

/// A line with no premises, which needs an unbroken chain of the file's steps.
fn of_line(
    step: StepId,
    judgment: Term,
    supports: &mut Supports,
    prover: &mut Prover,
    terms: &mut Terms,
) -> Option<Outcome> {
    let proof = supports.proof;
    let semantics = proof.semantics_of(step);
    let written = &proof.written.steps[step];
    let is_claim = proof.is_claim(step);
    // A course has its own names for the rules of `→*`, and a rule of the language is none of those.
    let is_alone = !proof.rule_names(step).iter().any(|it| has_rule(semantics, it));
    let is_whole = is_claim || !terms.contains(judgment, Contents::WANTED);
    let sides =
        semantics.take_apart(judgment, terms).filter(|it| is_alone && is_whole && it.form == FormId::MAIN)?;
    let start = Goal::new(FormId::MAIN, sides.inputs);
    let chain = supports.chain(semantics, start, &sides.outputs, terms)?;
    let outcome = match chain.stops_at {
        None => Outcome::BorneOut(chain.roots),
        Some(_) if is_claim || written.is_hole => {
            prover.judge_trace_claim(&mut proof.matcher(step, terms), start, &sides.outputs)
        }
        Some(stops_at) => Outcome::wrong(Mistake::BrokenTrace { stops_at }),
    };
    let is_open = written.is_hole && !matches!(outcome, Outcome::Wrong(_));
    Some(if is_open { Outcome::Hole(Hole::Open) } else { outcome })
}
