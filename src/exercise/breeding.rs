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
/// What is counted for each node of a try's derivation, or of its program if that is larger.
const WORK_FOR_EACH_NODE: u64 = 10;
/// No more programs than this are welcome that use each rule as often as one another.
const MOST_REPEATS: usize = 2;
/// The usual oddness is that of about this many of the latest candidates.
const RECENT: usize = 30;
/// The odds against breeding from a program, for each name that it does not use.
const ODDS_FOR_AN_IDLE_NAME: usize = 20;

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

/// The running mean of the candidates' oddness.
#[derive(Default)]
struct UsualOddness {
    mean: f32,
    count: usize,
}

impl UsualOddness {
    fn add(&mut self, oddness: usize) {
        self.count += 1;
        self.mean += (oddness as f32 - self.mean) / self.count.min(RECENT) as f32;
    }

    fn allows(&self, oddness: usize) -> bool {
        self.count < RECENT || oddness as f32 <= self.mean
    }
}

/// Whether a program is much larger than its derivation. Dead code grows unchecked, and then most
/// changes fall in it.
fn is_bloated(run: &Run, terms: &Terms) -> bool {
    u64::from(terms.size(run.problem.program)) > nodes(run) * 3 / 2 + 12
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

    fn closeness(&self, candidate: &Candidate) -> Closeness {
        Closeness {
            rules: self.wanted.iter().map(|any| self.nearness(any, &candidate.rules)).sum(),
            has_value: !candidate.ends_in_error,
            size: candidate.size.min(*self.size.start()),
        }
    }

    /// What can be cut with no change to how often each rule is used is dead code.
    fn without_dead_code(
        &self,
        run: &Run,
        generator: &Generator,
        work: &mut u64,
        terms: &mut Terms,
    ) -> Candidate {
        let uses = |run: &Run| run.tree.measure(&run.roots, self.semantics).uses;
        let own = uses(run);
        let is_same = |smaller, terms: &mut Terms| {
            let run = self.run_program(smaller, terms);
            *work += nodes(&run);
            run.error.is_none() && uses(&run) == own
        };
        let program = generator.shrink(run.problem.program, terms, is_same);
        Candidate::new(self.run_program(program, terms), Origin::Breeding, self.semantics, terms)
    }

    /// Wanted rules are often reached only with much else, which then breeds on. This cuts all that
    /// they can do without.
    fn tidied(&self, candidate: Candidate, generator: &Generator, terms: &mut Terms) -> Candidate {
        let is_wanted = |smaller, terms: &mut Terms| {
            let run = self.run_program(smaller, terms);
            run.error.is_none()
                && self.size.contains(&nodes(&run))
                && ends_in_error(&run, terms) == candidate.ends_in_error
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
        for sample in &pool.samples {
            generator.keep(sample.program, sample.rules.iter().map(|rule| rule.index()));
        }
        self.state = self.starting_state(&mut generator, terms);
        let enough = pool.candidates.len() + self.plenty;
        let mut repeats = FxHashMap::<_, usize>::default();
        let mut idle = 0;
        let mut spare = MOST_SPARE_TRIES.min(SPARE_TRIES * wishes.count);
        let mut work = 0;
        let mut closest = Closeness::default();
        let mut usual_oddness = UsualOddness::default();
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
            work += WORK_FOR_EACH_NODE * size.max(terms.size(program).into());
            if run.error.as_ref().is_some_and(|it| it.kind() == ErrorKind::Limit) {
                generator.keep_endless(program);
            }
            if run.error.is_some() || size > largest || is_bloated(&run, terms) {
                continue;
            }
            let mut candidate = Candidate::new(run, Origin::Breeding, semantics, terms);
            let closeness = self.closeness(&candidate);
            if closeness.has_value || closeness.rules > 0 {
                generator.keep(program, candidate.rules.iter().map(|rule| rule.index()));
            }
            if closeness > closest {
                (closest, idle) = (closeness, 0);
            }
            let uses = candidate.run.tree.measure(&candidate.run.roots, semantics).uses;
            // Short of the wanted rules, code that has yet to run is a novelty too.
            let has_rules = self.has_wanted_rules(&candidate.rules);
            let repeats = repeats.entry((uses, (!has_rules).then(|| terms.size(program)))).or_default();
            *repeats += 1;
            let is_welcome = *repeats <= MOST_REPEATS
                && (closeness.rules, closeness.has_value) == (closest.rules, closest.has_value)
                && (!has_enough || usual_oddness.allows(candidate.oddness));
            let is_promising =
                4 * closeness.size >= 3 * closest.size && (closeness.rules > 0 || self.wanted.is_empty());
            if is_welcome
                && is_promising
                && generator.rng.usize(..=ODDS_FOR_AN_IDLE_NAME * idle_names(program, terms)) == 0
            {
                generator.favour(program);
            }
            if !has_rules || !self.size.contains(&size) || has_enough && !is_welcome {
                continue;
            }
            if is_program && size <= MOST_SHRUNK && *repeats <= wishes.count {
                candidate = self.without_dead_code(&candidate.run, &generator, &mut work, terms);
            }
            if is_program && !self.wanted.is_empty() && size <= MOST_SHRUNK && candidate.oddness > TIDY {
                candidate = self.tidied(candidate, &generator, terms);
                generator.favour(candidate.run.problem.program);
                work += WORK_FOR_TIDYING;
            }
            let oddness = candidate.oddness;
            if pool.add(candidate) {
                usual_oddness.add(oddness);
                idle = 0;
            }
        }
        Ok(())
    }
}
