//! Choosing a sheet that covers the rules, rises in size and repeats itself little.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::ExerciseKind;
use super::candidate::{Candidate, Origin, nodes};
use super::setter::{Exercise, Pool, Setter};
use crate::derive::{NodeId, Problem};
use crate::rules::RuleId;
use crate::term::{Contents, Term, Terms};

/// What a candidate gains and loses. Each point of its oddness costs 1.
const FOR_A_NEW_RULE: f64 = 2.0;
/// More new rules than this make an exercise a jumble.
const MOST_NEW_RULES: f64 = 4.0;
/// For a rule that only breeding reaches, as those of an extension are.
const FOR_AN_UNPHRASED_RULE: f64 = 8.0;
const FOR_BEING_BRED: f64 = -6.0;
/// While fewer than half of the sheet's programs bind a name.
const FOR_A_BINDER: f64 = 6.0;
/// For being off its size by the whole range of sizes.
const FOR_THE_WRONG_SIZE: f64 = -24.0;
/// For each node of a part that never runs, beyond those of one operation, which a branch may well be.
const FOR_DEAD_CODE: f64 = -2.0;
const LARGEST_IDLE_BRANCH: u32 = 4;
/// Dead code is looked for in programs of up to this size.
const LARGEST_PROBED: u32 = 120;
/// For each node of the program, so that of two with as much work the shorter is set.
const FOR_LENGTH: f64 = -0.15;
/// For a mistake's tree that has no step between its root and its leaves.
const FOR_NO_HIDING_PLACE: f64 = -12.0;
/// For a first exercise that ends in an error.
const FOR_STARTING_WRONG: f64 = -8.0;
/// So that the same few favourites are not on every sheet.
const LUCK: f64 = 3.0;

/// What it costs to have this in common with one exercise that is on the sheet.
const SAME_PART: u8 = 1;
const SAME_OUTER_FORM: u8 = 2;
const SAME_RULES: u8 = 6;
const ALSO_AN_ERROR: u8 = 8;

/// Something that an exercise may have in common with another, and what each repeat costs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Trait {
    hash: u64,
    cost: u8,
}

struct Entry {
    candidate: Candidate,
    traits: Vec<Trait>,
    has_binder: bool,
    /// What does not depend on the rest of the sheet.
    merit: f64,
}

/// What the exercises so far have.
#[derive(Default)]
struct Covered {
    rules: FxHashMap<RuleId, u32>,
    traits: FxHashMap<Trait, u32>,
    exercises: usize,
    with_binders: usize,
}

fn shared(cost: u8, what: impl Hash) -> Trait {
    Trait { hash: FxBuildHasher.hash_one(what), cost }
}

fn traits(candidate: &Candidate, terms: &Terms) -> Vec<Trait> {
    let program = candidate.run.problem.program;
    let parts = terms.sub_terms(program).filter(|&it| terms.size(it) > 2);
    let mut traits: Vec<_> = parts.map(|it| shared(SAME_PART, it)).collect();
    traits.extend([shared(SAME_RULES, &candidate.rules), shared(SAME_OUTER_FORM, terms.head(program))]);
    if candidate.ends_in_error {
        traits.push(shared(ALSO_AN_ERROR, "an error"));
    }
    traits
}

impl Covered {
    fn gain(&self, entry: &Entry, phrased: &FxHashSet<RuleId>) -> f64 {
        let uses = |rule: &RuleId| self.rules.get(rule).copied().unwrap_or(0);
        let rules = &entry.candidate.rules;
        let novelty: f64 = rules.iter().map(|it| 1.0 / f64::from(1 + 4 * uses(it))).sum();
        let is_unphrased = |it: &RuleId| !phrased.is_empty() && !phrased.contains(it) && uses(it) == 0;
        let repeats = entry.traits.iter().map(|it| u32::from(it.cost) * self.traits.get(it).unwrap_or(&0));
        let mut gain =
            entry.merit + FOR_A_NEW_RULE * novelty.min(MOST_NEW_RULES) - f64::from(repeats.sum::<u32>());
        if rules.iter().any(is_unphrased) {
            gain += FOR_AN_UNPHRASED_RULE - FOR_BEING_BRED;
        }
        if entry.has_binder && 2 * self.with_binders <= self.exercises {
            gain += FOR_A_BINDER;
        }
        gain
    }

    fn add(&mut self, entry: &Entry) {
        entry.candidate.rules.iter().for_each(|&it| *self.rules.entry(it).or_default() += 1);
        entry.traits.iter().for_each(|&it| *self.traits.entry(it).or_default() += 1);
        self.exercises += 1;
        self.with_binders += usize::from(entry.has_binder);
    }
}

impl Setter<'_> {
    /// As many as are wanted, if there are so many. They leave the pool.
    pub(super) fn choose(&mut self, pool: &mut Pool, terms: &mut Terms) -> Vec<Exercise> {
        let phrased: FxHashSet<_> = pool.samples.iter().flat_map(|it| &it.rules).copied().collect();
        let sizes = || pool.candidates.iter().map(|it| it.size);
        let [least, most] = [sizes().min(), sizes().max()].map(|it| it.unwrap_or(0) as f64);
        let mut entries: Vec<_> = pool.candidates.drain(..).map(|it| self.entry(it, terms)).collect();
        let count = self.wishes.count;
        let alone = self.rng.f64();
        let mut covered = Covered::default();
        let mut chosen = Vec::new();
        // The largest is chosen first, since only it has room for some of the rules.
        while chosen.len() < count {
            let height = if count == 1 { alone } else { 1.0 - chosen.len() as f64 / (count - 1) as f64 };
            let size = least + height * (most - least);
            let gain = |it: &Entry| {
                let distance = (it.candidate.size as f64 - size).abs() / (most - least).max(4.0);
                let starts_wrong = chosen.len() + 1 == count && it.candidate.ends_in_error;
                let for_its_place =
                    FOR_THE_WRONG_SIZE * distance + if starts_wrong { FOR_STARTING_WRONG } else { 0.0 };
                covered.gain(it, &phrased) + for_its_place
            };
            let best = entries.iter().map(gain).enumerate().max_by(|one, other| one.1.total_cmp(&other.1));
            let Some((best, _)) = best else { break };
            let entry = entries.swap_remove(best);
            covered.add(&entry);
            chosen.extend(self.spell(entry.candidate.run, terms));
        }
        pool.candidates = entries.into_iter().map(|it| it.candidate).collect();
        chosen
    }

    /// A part is dead if the derivation is as large with `?` in its place.
    fn dead_code(&self, candidate: &Candidate, terms: &mut Terms) -> u32 {
        let problem = &candidate.run.problem;
        let size = terms.size(problem.program);
        if size > LARGEST_PROBED {
            return size.saturating_sub(2 * candidate.size as u32);
        }
        let mut dead = 0;
        let mut pending = terms.parts(problem.program).to_vec();
        while let Some(part) = pending.pop() {
            if terms.size(part) <= LARGEST_IDLE_BRANCH {
                continue;
            }
            if terms.head(part).is_constructor() {
                let mut goal = problem.goal;
                for input in goal.inputs.iter_mut().filter(|it| **it != Term::NONE) {
                    *input = terms.replace(*input, part, Term::WANTED);
                }
                let run = self.run(Problem { goal, ..problem.clone() }, terms);
                if run.error.is_none() && nodes(&run) == candidate.size && run.result == candidate.run.result
                {
                    dead += terms.size(part) - LARGEST_IDLE_BRANCH;
                    continue;
                }
            }
            pending.extend(terms.parts(part));
        }
        dead
    }

    fn entry(&mut self, candidate: Candidate, terms: &mut Terms) -> Entry {
        let run = &candidate.run;
        let mut merit = LUCK * self.rng.f64() - candidate.oddness as f64;
        merit += FOR_LENGTH * f64::from(terms.size(run.problem.program));
        merit += FOR_DEAD_CODE * f64::from(self.dead_code(&candidate, terms));
        if candidate.origin == Origin::Breeding {
            merit += FOR_BEING_BRED;
        }
        let has_inner_step =
            |&root: &NodeId| run.tree.premises(root).any(|it| run.problem.is_trace || run.tree.size(it) > 1);
        if self.wishes.kind == ExerciseKind::Mistake && !run.roots.iter().any(has_inner_step) {
            merit += FOR_NO_HIDING_PLACE;
        }
        let has_binder = terms.contains(run.problem.program, Contents::BINDER);
        Entry { traits: traits(&candidate, terms), has_binder, merit, candidate }
    }
}
