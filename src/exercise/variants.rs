//! A sheet for each student, where the exercises in one place all have the same number of nodes.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::candidate::{Candidate, Origin};
use super::setter::{Exercise, Pool, Setter, Sheet};
use crate::base::error::Result;
use crate::derive::{Goal, Problem};
use crate::term::{Term, Terms, Visit};

/// The search for one exercise's variants ends after this many tries with no new one.
const PATIENCE: usize = 300;
/// How much odder than the first a variant may be.
const LEEWAY: usize = 3;
/// How often a sheet is dealt again while another student has the same.
const DEALS: usize = 50;

impl Setter<'_> {
    pub(super) fn deal(
        &mut self,
        first: Vec<Exercise>,
        count: usize,
        mut pool: Pool,
        terms: &mut Terms,
    ) -> Result<Vec<Sheet>> {
        let mut places = Vec::new();
        for exercise in first {
            self.wishes.monitor.go_on()?;
            let mut variants = self.variants(&exercise, count.saturating_sub(1), &mut pool, terms);
            variants.push(exercise);
            self.rng.shuffle(&mut variants);
            places.push(Vec::from_iter(variants.into_iter().map(Arc::new)));
        }
        let mut dealt = FxHashSet::default();
        let mut sheets = Vec::new();
        for student in 0..count {
            let mut picks: Vec<_> = places.iter().map(|it| student % it.len()).collect();
            for _ in 0..DEALS {
                if dealt.insert(picks.clone()) {
                    break;
                }
                picks = places.iter().map(|it| self.rng.usize(..it.len())).collect();
            }
            sheets
                .push(places.iter().zip(picks).map(|(variants, pick)| Arc::clone(&variants[pick])).collect());
        }
        Ok(sheets)
    }

    /// Up to so many: the same rules with other numbers, and then other problems of the same size.
    fn variants(
        &mut self,
        exercise: &Exercise,
        count: usize,
        pool: &mut Pool,
        terms: &mut Terms,
    ) -> Vec<Exercise> {
        let mut variants = Vec::new();
        if count == 0 {
            return variants;
        }
        let semantics = self.semantics;
        let candidate = |setter: &Setter, problem, terms: &mut Terms| {
            Candidate::new(setter.run(problem, terms), Origin::Phrases, semantics, terms)
        };
        let first = candidate(self, exercise.run.problem.clone(), terms);
        let mut idle = 0;
        while variants.len() < count && idle < PATIENCE {
            idle += 1;
            let problem = self.renumbered(&first.run.problem, terms);
            let other = candidate(self, problem, terms);
            let is_alike = other.run.error.is_none()
                && (other.size, &other.rules) == (first.size, &first.rules)
                && other.oddness <= first.oddness;
            if is_alike && pool.seen.insert(other.run.problem.goal) {
                variants.extend(self.spell(other.run, terms).inspect(|_| idle = 0));
            }
        }
        let is_alike = |it: &mut Candidate| {
            it.size == first.size
                && it.oddness <= first.oddness + LEEWAY
                && it.ends_in_error == first.ends_in_error
                && it.rules.len().abs_diff(first.rules.len()) <= 1
        };
        let mut others: Vec<_> = pool.candidates.extract_if(.., is_alike).collect();
        others.sort_by_key(|it| it.rules.iter().filter(|rule| first.rules.contains(rule)).count());
        while variants.len() < count
            && let Some(other) = others.pop()
        {
            variants.extend(self.spell(other.run, terms));
        }
        pool.candidates.append(&mut others);
        variants
    }

    /// With other digits. A 0 or a 1 is mostly a bound or a step, and stays.
    fn renumbered(&mut self, problem: &Problem, terms: &mut Terms) -> Problem {
        let mut renumber = |term: Term| {
            terms.rewrite(term, |terms, term| match (terms.as_small_integer(term), terms.as_number(term)) {
                (Some(2..10), _) => Visit::Done(terms.integer(self.rng.i64(2..10))),
                (_, Some(2.0..10.0)) => Visit::Done(terms.number(self.rng.u8(2..10).into())),
                _ => Visit::parts(term),
            })
        };
        let inputs = problem.goal.inputs.into_iter().filter(|&it| it != Term::NONE);
        let goal = Goal::new(problem.goal.form, inputs.map(&mut renumber).collect::<Vec<_>>());
        let mut renumbered = Problem { goal, program: goal.subject(self.semantics), ..problem.clone() };
        // A starting configuration has the program for a part.
        if let Some(start) = &self.semantics.start {
            let mut parts =
                goal.inputs.iter().filter(|&&it| it != Term::NONE).flat_map(|&it| terms.sub_terms(it));
            renumbered.program = parts.find(|&it| terms.is_a(it, start.sort)).unwrap_or(renumbered.program);
        }
        renumbered
    }
}
