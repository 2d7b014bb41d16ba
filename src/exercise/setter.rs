//! Fresh problems whose derivations have a wanted size and use wanted rules.

use std::hash::BuildHasher;
use std::ops::RangeInclusive;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::ExerciseKind;
use crate::base::diagnostic::Setting;
use crate::base::error::{Error, ErrorKind, Result, unknown};
use crate::base::monitor::Monitor;
use crate::base::source::Source;
use crate::derive::{Budget, Goal, Problem, Run, read, read_goal};
use crate::generate::Generator;
use crate::rules::{FormId, Language, RuleId, Semantics};
use crate::syntax::spelled;
use crate::syntax::{PrintOptions, Printer};
use crate::term::{Contents, Head, Term, Terms};

const MOST_EXERCISES: usize = 1_000;
const MOST_NODES: u64 = 500;
/// The search ends after this many programs with no new exercise.
const PATIENCE: usize = 15_000;
/// Once there are enough, this many more programs are tried for better ones.
const SPARE_TRIES: usize = 5_000;
/// The search also ends when it has derived this many nodes in all.
const MOST_WORK: u64 = 20_000_000;
const MOST_BYTES: usize = 512 << 20;

/// What exercises to make.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExerciseOptions {
    /// The semantics. Without one, it is the language's first.
    pub semantics: Option<String>,
    /// What the student is to do.
    pub kind: ExerciseKind,
    /// The same seed gives the same exercises.
    pub seed: u64,
    /// How many exercises.
    pub count: usize,
    /// How many nodes each derivation has, all steps of a trace together.
    pub size: RangeInclusive<u64>,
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

struct Setter<'a> {
    language: &'a Language,
    semantics: &'a Semantics,
    wishes: &'a ExerciseOptions,
    /// For each wanted name, the rules that have it.
    wanted: Vec<Vec<RuleId>>,
}

pub(crate) fn exercises(
    language: &Language,
    semantics: &Semantics,
    wishes: &ExerciseOptions,
    terms: &mut Terms,
) -> Result<Vec<Exercise>> {
    if wishes.count > MOST_EXERCISES || *wishes.size.start() > MOST_NODES {
        return Err(Error::limit(format!(
            "the limits are {MOST_EXERCISES} exercises, and {MOST_NODES} nodes in each"
        )));
    }
    let usable = || RuleId::all(&semantics.rules).zip(&semantics.rules).filter(|it| !it.1.is_check_only);
    let called = |name: &String| {
        let rules: Vec<_> = usable().filter(|it| it.1.is_called(name)).map(|it| it.0).collect();
        let names: Vec<_> = usable().map(|it| it.1.name.as_str()).collect();
        if rules.is_empty() { Err(unknown("rule", name, &names)) } else { Ok(rules) }
    };
    let setter = Setter {
        language,
        semantics,
        wishes,
        wanted: wishes.uses.iter().map(called).collect::<Result<_>>()?,
    };
    let found = setter.candidates(terms)?;
    if found.len() < wishes.count {
        let title =
            format!("found only {} of the {} exercises that were asked for", found.len(), wishes.count);
        return Err(Error::new(ErrorKind::NoDerivation, title)
            .with_help("widen the size, ask for fewer rules, or lower the count")
            .with_settings([Setting::Size, Setting::Uses, Setting::Count]));
    }
    let mut chosen = varied(found, wishes.count, semantics, terms);
    chosen.sort_by_key(|it| nodes(&it.run));
    Ok(chosen)
}

/// The least odd, where each rule sequence or phrase that is on the sheet already counts as odd too.
fn varied(found: Vec<Exercise>, count: usize, semantics: &Semantics, terms: &Terms) -> Vec<Exercise> {
    let describe = |exercise: Exercise| {
        let run = &exercise.run;
        let phrases = terms.sub_terms(run.problem.program).filter(|&it| terms.size(it) > 2);
        let phrases: Vec<_> = phrases.map(|it| FxBuildHasher.hash_one(it)).collect();
        let rules = FxBuildHasher.hash_one(run.tree.measure(&run.roots, semantics).uses);
        (oddness(run, semantics, terms), [phrases, vec![rules; 3]].concat(), exercise)
    };
    let (mut left, mut shown) =
        (found.into_iter().map(describe).collect::<Vec<_>>(), FxHashMap::<u64, usize>::default());
    let pick = || {
        let repeats = |traits: &[u64]| traits.iter().filter_map(|it| shown.get(it)).sum::<usize>();
        let best = (0..left.len()).min_by_key(|&it| 2 * left[it].0 + repeats(&left[it].1))?;
        let (_, traits, exercise) = left.swap_remove(best);
        FxHashSet::from_iter(traits).into_iter().for_each(|it| *shown.entry(it).or_default() += 1);
        Some(exercise)
    };
    std::iter::from_fn(pick).take(count).collect()
}

fn nodes(run: &Run) -> u64 {
    run.roots.iter().map(|&root| u64::from(run.tree.size(root))).sum()
}

/// How many binders bind a name that is never used. In a language whose variables have no binders,
/// how far the program falls short of setting one, reading it and changing it.
fn idle_names(program: Term, terms: &Terms) -> usize {
    if terms.signature.has(Head::NAME) && terms.signature.constructors.iter().all(|it| it.binds.is_empty()) {
        let has_name = |&term: &Term| terms.parts(term).iter().any(|&part| terms.head(part) == Head::NAME);
        return 3_usize.saturating_sub(terms.sub_terms(program).filter(has_name).count());
    }
    let is_idle = |term: Term, binder: usize| {
        let scopes = terms.constructor(term).binds.iter().filter(|bind| bind.0 == binder);
        terms
            .binder_names(term, binder)
            .any(|name| !scopes.clone().any(|it| terms.is_free(name, terms.part(term, it.1))))
    };
    terms
        .sub_terms(program)
        .filter(|&it| terms.constructor(it).binds.iter().any(|bind| is_idle(it, bind.0)))
        .count()
}

/// How far a problem is from one that a person would set.
fn oddness(run: &Run, semantics: &Semantics, terms: &Terms) -> usize {
    let program = run.problem.program;
    let values = (0..run.roots.last().map_or(0, |last| last + 1)).flat_map(|node| run.tree.outputs(node));
    let is_odd = |&value: &Term| {
        terms.constructor(value).is_error
            || terms.as_number(value).is_some_and(|it| !(it.abs() < 1000.0 && (it * 4.0).fract() == 0.0))
            || terms.as_small_integer(value).is_some_and(|it| it.unsigned_abs() >= 1000)
            || terms.head(value) == Head::BIG_INTEGER
    };
    let kinds: FxHashSet<_> =
        terms.sub_terms(program).filter(|&it| terms.parts(it).is_empty()).map(|it| terms.head(it)).collect();
    let bulk = u64::from(terms.size(program)) * 2 / nodes(run).max(1);
    // Rules that take care over bound names are there to teach them.
    let misses_the_point = semantics.kept_apart != 0 && !terms.contains(program, Contents::BINDER);
    4 * idle_names(program, terms)
        + 8 * usize::from(misses_the_point)
        + 20 * usize::from(values.into_iter().any(is_odd))
        + kinds.len() / 2
        + bulk as usize
}

impl Setter<'_> {
    fn run(&self, problem: Problem, terms: &mut Terms) -> Run {
        // Rules that fail, and premises that are tried twice, count against the budget too.
        let budget = Budget::quiet(2 * MOST_NODES.min(*self.wishes.size.end()) + 20);
        Run::new(self.language, self.semantics, problem, budget, terms)
    }

    fn run_program(&self, program: Term, terms: &mut Terms) -> Run {
        self.run(Problem::of_program(program, self.semantics, terms), terms)
    }

    /// A goal whose inputs are all random, for a judgment that needs more than a program.
    fn any_goal(&self, generator: &mut Generator, terms: &mut Terms) -> Option<Problem> {
        let grammar = &generator.grammar;
        let rng = &mut generator.rng;
        let index = FormId::new(rng.usize(..self.semantics.forms.len()));
        let judgment = &self.semantics.forms[index];
        let largest = MOST_NODES.min(*self.wishes.size.end()) as u32;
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

    /// Several times as many as are wanted, to choose from.
    fn candidates(&self, terms: &mut Terms) -> Result<Vec<Exercise>> {
        let (&Setter { language, semantics, wishes, .. }, mut found) = (self, Vec::new());
        let is_program = semantics.takes_program(&terms.signature);
        let largest = MOST_NODES.min(*wishes.size.end());
        let sort = semantics.program_sort();
        let mut generator = Generator::new(language, sort, 3 * largest as u32 + 10, wishes.seed, terms);
        let (mut seen, mut repeats) = (FxHashSet::default(), FxHashMap::<_, usize>::default());
        let mut idle = 0;
        let mut spare = SPARE_TRIES;
        let mut work = 0;
        let mut closest = (0, false, 0);
        let mut usual_oddness = 0.0;
        while spare > 0 && idle < PATIENCE && work < MOST_WORK && terms.bytes() < MOST_BYTES {
            wishes.monitor.report(found.len() as u64)?;
            let has_enough = found.len() >= wishes.count;
            if found.len() > 6 * wishes.count + 60 {
                break;
            }
            (idle, spare) = (idle + 1, spare - usize::from(has_enough));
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
            let rules = run.tree.rules_used(&run.roots, semantics);
            let met = self.wanted.iter().map(|any| self.nearness(any, &rules)).sum::<usize>();
            let has_value = !run.result.is_some_and(|it| terms.constructor(it).is_error);
            let notable = if has_value || met > 0 { &rules[..] } else { &[] };
            generator.keep(program, notable.iter().map(|rule| rule.index()));
            let closeness = (met, has_value, size.min(*wishes.size.start()));
            if closeness > closest {
                (closest, idle) = (closeness, 0);
            }
            let uses = run.tree.measure(&run.roots, semantics).uses;
            // Short of the wanted rules, code that has yet to run is a novelty too.
            let has_rules = met == 2 * self.wanted.len();
            let repeats =
                repeats.entry((uses.clone(), (!has_rules).then(|| terms.size(program)))).or_default();
            *repeats += 1;
            let oddness = oddness(&run, semantics, terms) as f32;
            let is_welcome = *repeats <= 2
                && (met, has_value) == (closest.0, closest.1)
                && (!has_enough || oddness <= usual_oddness);
            let is_promising = 4 * closeness.2 >= 3 * closest.2 && (met > 0 || self.wanted.is_empty());
            if is_welcome && is_promising && generator.rng.usize(..=20 * idle_names(program, terms)) == 0 {
                generator.favour(program);
            }
            if !has_rules || !wishes.size.contains(&size) || has_enough && !is_welcome {
                continue;
            }
            // What can be cut with no change to the rules that are used is dead code.
            let is_same = |smaller, terms: &mut Terms| {
                let run = self.run_program(smaller, terms);
                work += nodes(&run);
                run.error.is_none() && run.tree.measure(&run.roots, semantics).uses == uses
            };
            let may_shrink = is_program && size <= 60 && *repeats <= wishes.count;
            let run = if may_shrink {
                self.run_program(generator.shrink(program, terms, is_same), terms)
            } else {
                run
            };
            if let Some(exercise) =
                seen.insert(run.problem.goal).then(|| self.spell(run, is_program, terms)).flatten()
            {
                found.push(exercise);
                usual_oddness += (oddness - usual_oddness) / found.len().min(30) as f32;
                idle = 0;
            }
        }
        Ok(found)
    }

    /// `None` unless its text reads back as the same problem.
    fn spell(&self, run: Run, is_program: bool, terms: &mut Terms) -> Option<Exercise> {
        let &Setter { language, semantics, .. } = self;
        let mut printer = Printer::new(&language.syntax, PrintOptions::default());
        let goal = spelled(&mut printer, run.problem.statement(semantics, terms), terms).ok()?;
        let program =
            if is_program { run.problem.program } else { run.problem.goal.question(semantics, terms) };
        let program = spelled(&mut printer, program, terms).ok()?;
        let name = Some(semantics.name.as_str());
        let text = |text: &str| Source::new("exercise", text).whole();
        let (_, as_goal) = read_goal(language, name, &text(&goal), terms).ok()?;
        let (_, as_program) = read(language, name, &text(&program), terms).ok()?;
        let reads_back = as_goal.goal == run.problem.goal
            && matches!(&as_program[..], [only] if only.goal == as_goal.goal);
        reads_back.then_some(Exercise { program, goal, run })
    }
}
