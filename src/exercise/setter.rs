//! Sheets of problems whose derivations have a wanted size and use wanted rules.

use std::ops::RangeInclusive;
use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::ExerciseKind;
use super::breeding::State;
use super::candidate::{Candidate, nodes};
use crate::base::diagnostic::Setting;
use crate::base::error::{Error, ErrorKind, Result, unknown};
use crate::base::monitor::Monitor;
use crate::base::source::Source;
use crate::derive::{Budget, Goal, Problem, Run, read, read_goal};
use crate::rules::{Language, RuleId, Semantics};
use crate::syntax::{PrintOptions, Printer, spelled};
use crate::term::{Allowance, Term, Terms};

const MOST_EXERCISES: usize = 1_000;
/// Of all the sheets of a class together.
const MOST_FOR_A_CLASS: usize = 50_000;
const MOST_NODES: u64 = 500;
/// A size that may grow is tripled until it is past this.
const MOST_GROWN: u64 = 60;
/// What one try may take, however small the exercises are.
const LEAST_WORK: u64 = 20_000;
/// The candidates to choose from: for any sheet, for each exercise, and for other students' variants.
const LEAST_PLENTY: usize = 60;
const PLENTY_FOR_EACH: usize = 16;
const MOST_FOR_VARIANTS: usize = 2_000;

/// What exercises to make.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExerciseOptions {
    /// The semantics. Without one, it is the language's first.
    pub semantics: Option<String>,
    /// What the student is to do.
    pub kind: ExerciseKind,
    /// The same seed gives the same exercises, within one release.
    pub seed: u64,
    /// How many exercises.
    pub count: usize,
    /// How many nodes each derivation has, all steps of a trace together.
    pub size: RangeInclusive<u64>,
    /// Whether the rule file's own size comes before `size`, and grows if the wanted rules need more nodes.
    pub chooses_size: bool,
    /// The names of rules that each derivation uses.
    pub uses: Vec<String>,
    /// Is told how many candidates are found, and can cancel the work.
    pub monitor: Monitor,
}

impl Default for ExerciseOptions {
    fn default() -> ExerciseOptions {
        ExerciseOptions {
            semantics: None,
            kind: ExerciseKind::Derive,
            seed: 0,
            count: 5,
            size: 4..=12,
            chooses_size: false,
            uses: Vec::new(),
            monitor: Monitor::default(),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Exercise {
    pub program: String,
    pub goal: String,
    pub run: Run,
}

/// The smallest first. Students may share an exercise.
pub(crate) type Sheet = Vec<Arc<Exercise>>;

pub(super) struct Setter<'a> {
    pub language: &'a Language,
    pub semantics: &'a Semantics,
    pub wishes: &'a ExerciseOptions,
    /// For each wanted name, the rules that have it.
    pub wanted: Vec<Vec<RuleId>>,
    pub size: RangeInclusive<u64>,
    /// How many candidates are enough to choose from.
    pub plenty: usize,
    pub state: Option<State>,
    pub rng: Rng,
}

/// What the search has found.
#[derive(Default)]
pub(super) struct Pool {
    /// Those that meet the wishes.
    pub candidates: Vec<Candidate>,
    pub seen: FxHashSet<Goal>,
    pub samples: Vec<Sample>,
    /// Whether one of those has the wanted rules, and is too large.
    pub has_larger: bool,
}

/// A program from the rule file's phrases, whether or not it meets the wishes.
pub(super) struct Sample {
    pub program: Term,
    pub rules: Vec<RuleId>,
}

impl Pool {
    /// Whether its goal is new, so that it is added.
    pub fn add(&mut self, candidate: Candidate) -> bool {
        let is_new = self.seen.insert(candidate.run.problem.goal);
        if is_new {
            self.candidates.push(candidate);
        }
        is_new
    }
}

/// So many sheets. Their first exercises are of one size, and so are their second ones, and so on.
pub(crate) fn sheets(
    language: &Language,
    semantics: &Semantics,
    wishes: &ExerciseOptions,
    count: usize,
    terms: &mut Terms,
) -> Result<Vec<Sheet>> {
    let usual = language.steering[semantics.id].size.as_ref().filter(|_| wishes.chooses_size);
    let size = usual.unwrap_or(&wishes.size);
    if wishes.count > MOST_EXERCISES || *size.start() > MOST_NODES || wishes.count * count > MOST_FOR_A_CLASS
    {
        return Err(Error::limit(format!(
            "the limits are {MOST_EXERCISES} exercises, {MOST_FOR_A_CLASS} for a class, and {MOST_NODES} nodes in each"
        )));
    }
    let variants = wishes.count * count.saturating_sub(1);
    let mut setter = Setter {
        language,
        semantics,
        wishes,
        wanted: wishes.uses.iter().map(|name| rules_called(name, semantics)).collect::<Result<_>>()?,
        size: *size.start()..=MOST_NODES.min(*size.end()),
        plenty: LEAST_PLENTY + PLENTY_FOR_EACH * wishes.count + variants.min(MOST_FOR_VARIANTS),
        state: None,
        rng: Rng::with_seed(wishes.seed),
    };
    let mut pool = Pool::default();
    let mut chosen = setter.search(&mut pool, terms)?;
    while chosen.len() < wishes.count && setter.may_grow() {
        setter.size = *setter.size.start()..=3 * setter.size.end().max(&1);
        pool = Pool::default();
        chosen = setter.search(&mut pool, terms)?;
    }
    if chosen.len() < wishes.count {
        let title =
            format!("found only {} of the {} exercises that were asked for", chosen.len(), wishes.count);
        return Err(Error::new(ErrorKind::NoDerivation, title)
            .with_help("widen the size, ask for fewer rules, or lower the count")
            .with_settings([Setting::Size, Setting::Uses, Setting::Count]));
    }
    chosen.sort_by_key(|it| nodes(&it.run));
    setter.deal(chosen, count, pool, terms)
}

fn rules_called(name: &str, semantics: &Semantics) -> Result<Vec<RuleId>> {
    let usable =
        || RuleId::all(&semantics.rules).zip(&semantics.rules).filter(|(_, rule)| !rule.is_check_only);
    let rules: Vec<_> = usable().filter(|(_, rule)| rule.is_called(name)).map(|(id, _)| id).collect();
    let names: Vec<_> = usable().map(|(_, rule)| rule.name.as_str()).collect();
    if rules.is_empty() { Err(unknown("rule", name, &names)) } else { Ok(rules) }
}

impl Setter<'_> {
    /// The rule file's phrases come first. Breeding finds what they cannot say.
    fn search(&mut self, pool: &mut Pool, terms: &mut Terms) -> Result<Vec<Exercise>> {
        self.sample(pool, terms)?;
        let is_inherited = self.language.steering[self.semantics.id].is_inherited;
        let is_short = pool.candidates.len() < self.wishes.count;
        // A larger size does more for the phrases' own rules than breeding would.
        let will_grow = self.may_grow() && pool.has_larger;
        if is_short && !will_grow || !is_short && is_inherited {
            self.breed(pool, terms)?;
        }
        Ok(self.choose(pool, terms))
    }

    fn may_grow(&self) -> bool {
        self.wishes.chooses_size && *self.size.end() <= MOST_GROWN
    }

    pub fn run(&self, problem: Problem, terms: &mut Terms) -> Run {
        // Rules that fail, and premises that are tried twice, count against the budget too.
        let budget = Budget::quiet(3 * self.size.end() + 20);
        // A loop that squares a number would take seconds to reach that budget.
        terms.allow(Allowance { work: LEAST_WORK + 8 * self.size.end().pow(2), ..Allowance::default() });
        let run = Run::new(self.language, self.semantics, problem, budget, terms);
        terms.allow(Allowance::default());
        run
    }

    pub fn has_wanted_rules(&self, used: &[RuleId]) -> bool {
        self.wanted.iter().all(|any| any.iter().any(|rule| used.contains(rule)))
    }

    /// `None` unless its text reads back as the same problem.
    pub fn spell(&self, run: Run, terms: &mut Terms) -> Option<Exercise> {
        let &Setter { language, semantics, .. } = self;
        let mut printer = Printer::new(&language.syntax, PrintOptions::default());
        let goal = spelled(&mut printer, run.problem.statement(semantics, terms), terms).ok()?;
        let is_program = semantics.takes_program(&terms.signature)
            && Problem::of_program(run.problem.program, semantics, terms).goal == run.problem.goal;
        let program = match is_program {
            true => spelled(&mut printer, run.problem.program, terms).ok()?,
            false => goal.clone(),
        };
        let name = Some(semantics.name.as_str());
        let text = |text: &str| Source::new("exercise", text).whole();
        let (_, as_goal) = read_goal(language, name, &text(&goal), terms).ok()?;
        let (_, as_program) = read(language, name, &text(&program), terms).ok()?;
        let reads_back = as_goal.goal == run.problem.goal
            && matches!(&as_program[..], [only] if only.goal == as_goal.goal);
        reads_back.then_some(Exercise { program, goal, run })
    }
}
