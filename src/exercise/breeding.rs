//! Candidates from the rules alone: random programs, and others bred from those that ran well.

use rustc_hash::FxHashMap;

use super::candidate::{Candidate, Origin, ends_in_error, idle_names, nodes};
use super::setter::{Pool, Setter};
use crate::base::error::{ErrorKind, Result};
use crate::derive::{Goal, Problem, Run};
use crate::generate::Generator;
use crate::rules::{FormId, RuleId};
use crate::term::{Term, Terms};

/// The search ends after this many programs with no new candidate.
const PATIENCE: usize = 15_000;
/// Once there are enough, this many more programs are tried for each exercise, for better ones.
const SPARE_TRIES: usize = 1_500;
const MOST_SPARE_TRIES: usize = 7_500;
/// The search also ends when it has derived this many nodes in all.
const MOST_WORK: u64 = 20_000_000;
const MOST_BYTES: usize = 512 << 20;
/// Dead code is cut out of a program with up to this many nodes.
const MOST_SHRUNK: u64 = 60;
/// A program that is no odder than this needs no tidying.
const TIDY: usize = 8;
const WORK_FOR_TIDYING: u64 = 100_000;

/// What one input of every bred goal is, in place of an empty environment.
#[derive(Clone, Copy)]
pub(super) struct State {
    input: usize,
    term: Term,
}

/// How near a program comes to the wishes, in order of importance.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Closeness {
    /// The sum of [`Setter::nearness`] for the wanted rules.
    rules: usize,
    has_value: bool,
    /// Up to the least size that is wanted.
    size: u64,
}

impl Setter<'_> {
    fn run_program(&self, program: Term, terms: &mut Terms) -> Run {
        let mut problem = Problem::of_program(program, self.semantics, terms);
        if let Some(State { input, term }) = self.state {
            problem.goal.inputs[input] = term;
        }
        self.run(problem, terms)
    }

    /// A loop that runs and ends is seldom bred together with the assignment that it needs before it.
    fn starting_state(&self, generator: &mut Generator, terms: &mut Terms) -> Option<State> {
        let form = Some(self.semantics.main_form())
            .filter(|_| self.semantics.start.is_none() && !self.wanted.is_empty())?;
        form.inputs.iter().enumerate().find_map(|(input, &place)| {
            Some(State {
                input,
                term: generator.grammar.state(form.sorts[place], &mut generator.rng, terms)?,
            })
        })
    }

    /// A goal whose inputs are all random, for a judgment that needs more than a program.
    fn any_goal(&self, generator: &mut Generator, terms: &mut Terms) -> Option<Problem> {
        let grammar = &generator.grammar;
        let rng = &mut generator.rng;
        let index = FormId::new(rng.usize(..self.semantics.forms.len()));
        let judgment = &self.semantics.forms[index];
        let largest = *self.size.end() as u32;
        let inputs = judgment.inputs.iter().map(|&place| {
            match terms.signature.sorts[judgment.sorts[place]].environment {
                Some(environment) => Some(terms.make(environment.empty, &[])),
                None => {
                    grammar.term(judgment.sorts[place], rng.u32(1..=largest.clamp(1, 20)), &[], rng, terms)
                }
            }
        });
        let goal = Goal::new(index, inputs.collect::<Option<Vec<_>>>()?);
        Some(Problem {
            goal,
            program: goal.subject(self.semantics),
            wanted: Vec::new(),
            is_trace: index == FormId::MAIN && self.semantics.stepping.is_some(),
            origin: None,
        })
    }

    /// 2 if one of the wanted rules is used, and 1 if only another rule for the same form is.
    fn nearness(&self, wanted: &[RuleId], used: &[RuleId]) -> usize {
        let has = |group: &[RuleId], rules: &[RuleId]| group.iter().any(|rule| rules.contains(rule));
        let mut groups = self.semantics.forms.iter().flat_map(|judgment| &judgment.rules_by_head);
        usize::from(wanted.iter().any(|rule| used.contains(rule)))
            + usize::from(groups.any(|group| has(group, wanted) && has(group, used)))
    }

    /// Wanted rules are often reached only with much else, which then breeds on. This cuts all that
    /// they can do without.
    fn tidied(&self, candidate: Candidate, generator: &Generator, terms: &mut Terms) -> Candidate {
        let is_wanted = |smaller, terms: &mut Terms| {
            let run = self.run_program(smaller, terms);
            run.error.is_none()
                && self.size.contains(&nodes(&run))
                && ends_in_error(&run, terms) == ends_in_error(&candidate.run, terms)
                && self.has_wanted_rules(&run.tree.rules_used(&run.roots, self.semantics))
        };
        let program = generator.shrink(candidate.run.problem.program, terms, is_wanted);
        Candidate::new(self.run_program(program, terms), Origin::Breeding, self.semantics, terms)
    }

    pub(super) fn breed(&mut self, pool: &mut Pool, terms: &mut Terms) -> Result<()> {
        let &mut Setter { language, semantics, wishes, .. } = self;
        let is_program = semantics.takes_program(&terms.signature);
        let largest = *self.size.end();
        let sort = semantics.program_sort();
        let mut generator = Generator::new(language, sort, 3 * largest as u32 + 10, self.rng.u64(..), terms);
        for (program, rules) in &pool.samples {
            generator.keep(*program, rules.iter().map(|rule| rule.index()));
        }
        self.state = self.starting_state(&mut generator, terms);
        let enough = pool.candidates.len() + self.plenty;
        let mut repeats = FxHashMap::<_, usize>::default();
        let mut idle = 0;
        let mut spare = MOST_SPARE_TRIES.min(SPARE_TRIES * wishes.count);
        let mut work = 0;
        let mut closest = Closeness::default();
        let mut usual_oddness = 0.0;
        let mut found = 0;
        while spare > 0 && idle < PATIENCE && work < MOST_WORK && terms.bytes() < MOST_BYTES {
            wishes.monitor.report(pool.candidates.len() as u64)?;
            let has_enough = pool.candidates.len() >= wishes.count;
            if pool.candidates.len() > enough {
                break;
            }
            idle += 1;
            spare -= usize::from(has_enough);
            let run = if is_program {
                let Some(program) = generator.next(terms) else { break };
                self.run_program(program, terms)
            } else {
                let Some(problem) = self.any_goal(&mut generator, terms) else { continue };
                self.run(problem, terms)
            };
            let program = run.problem.program;
            let size = nodes(&run);
            work += 10 * size.max(terms.size(program).into());
            if run.error.as_ref().is_some_and(|it| it.kind() == ErrorKind::Limit) {
                generator.keep_endless(program);
            }
            // Dead code grows unchecked, and then most changes fall in it.
            if run.error.is_some() || size > largest || u64::from(terms.size(program)) > size * 3 / 2 + 12 {
                continue;
            }
            let mut candidate = Candidate::new(run, Origin::Breeding, semantics, terms);
            let closeness = Closeness {
                rules: self.wanted.iter().map(|any| self.nearness(any, &candidate.rules)).sum(),
                has_value: !ends_in_error(&candidate.run, terms),
                size: size.min(*self.size.start()),
            };
            if closeness.has_value || closeness.rules > 0 {
                generator.keep(program, candidate.rules.iter().map(|rule| rule.index()));
            }
            if closeness > closest {
                (closest, idle) = (closeness, 0);
            }
            let uses = candidate.run.tree.measure(&candidate.run.roots, semantics).uses;
            // Short of the wanted rules, code that has yet to run is a novelty too.
            let has_rules = self.has_wanted_rules(&candidate.rules);
            let repeats =
                repeats.entry((uses.clone(), (!has_rules).then(|| terms.size(program)))).or_default();
            *repeats += 1;
            let oddness = candidate.oddness as f32;
            let is_welcome = *repeats <= 2
                && (closeness.rules, closeness.has_value) == (closest.rules, closest.has_value)
                && (!has_enough || found < 30 || oddness <= usual_oddness);
            let is_promising =
                4 * closeness.size >= 3 * closest.size && (closeness.rules > 0 || self.wanted.is_empty());
            if is_welcome && is_promising && generator.rng.usize(..=20 * idle_names(program, terms)) == 0 {
                generator.favour(program);
            }
            if !has_rules || !self.size.contains(&size) || has_enough && !is_welcome {
                continue;
            }
            if is_program && size <= MOST_SHRUNK && *repeats <= wishes.count {
                // What can be cut with no change to the rules that are used is dead code.
                let is_same = |smaller, terms: &mut Terms| {
                    let run = self.run_program(smaller, terms);
                    work += nodes(&run);
                    run.error.is_none() && run.tree.measure(&run.roots, semantics).uses == uses
                };
                let run = self.run_program(generator.shrink(program, terms, is_same), terms);
                candidate = Candidate::new(run, Origin::Breeding, semantics, terms);
            }
            if is_program && !self.wanted.is_empty() && size <= MOST_SHRUNK && candidate.oddness > TIDY {
                candidate = self.tidied(candidate, &generator, terms);
                generator.favour(candidate.run.problem.program);
                work += WORK_FOR_TIDYING;
            }
            let oddness = candidate.oddness as f32;
            if pool.seen.insert(candidate.run.problem.goal) {
                pool.candidates.push(candidate);
                found += 1;
                usual_oddness += (oddness - usual_oddness) / found.min(30) as f32;
                idle = 0;
            }
        }
        Ok(())
    }
}
