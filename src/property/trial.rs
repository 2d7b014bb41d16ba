//! Claims about a semantics, and whether one program bears a claim out.

use crate::base::error::{Error, ErrorKind, Result};
use crate::derive::{Budget, Goal, Machine, NodeId, Problem, ReachedTerm, Run, TermKind, Tree};
use crate::rules::{Language, Matcher, RuleId, Semantics};
use crate::term::{BoundNames, Term, Terms};

/// A random program that takes more than this is most likely endless.
const MOST_NODES: u64 = 600;
const MOST_TERMS: usize = 60;
/// Each step that needs the search may take as much again, so the whole trace has a budget too.
const MOST_WORK: u64 = 5_000;

#[derive(Clone, Copy)]
pub(crate) enum Property<'a> {
    Agree(&'a Semantics, &'a Semantics),
    Deterministic(&'a Semantics),
    Sound { types: &'a Semantics, steps: &'a Semantics },
}

/// What one program showed.
#[derive(Default)]
pub(super) struct Trial<'a> {
    /// For each of the property's semantics, the rules that were used.
    pub rules: [Vec<RuleId>; 2],
    /// Whether it ran to a result, so that programs like it are worth trying.
    pub is_fertile: bool,
    pub ends_in_error: bool,
    pub violation: Option<Violation<'a>>,
}

pub(crate) struct Violation<'a> {
    pub reason: String,
    /// Runs that show it, each under a heading.
    pub exhibits: Vec<(String, &'a Semantics, Run)>,
    /// A run that is merely stuck, or ends in an error, says less than one with a value.
    pub(super) strength: u8,
}

/// That of two runs which both give a value.
pub(super) const STRONGEST: u8 = 4;

impl<'a> Property<'a> {
    pub(super) fn semantics(self) -> Vec<&'a Semantics> {
        match self {
            Property::Agree(one, other) | Property::Sound { types: one, steps: other } => vec![one, other],
            Property::Deterministic(semantics) => vec![semantics],
        }
    }

    pub(super) fn validate(self, language: &Language) -> Result<()> {
        let is_unfit = |it: &&Semantics| !it.takes_program(&language.terms.signature);
        let fault = match (self, self.semantics().into_iter().find(is_unfit)) {
            (_, Some(semantics)) => format!("the judgment of `{}` needs more than a program", semantics.name),
            (Property::Sound { steps, .. }, _) if steps.stepping.is_none() => {
                format!(
                    "progress and preservation need a small-step semantics, and `{}` is not one",
                    steps.name
                )
            }
            (Property::Deterministic(semantics), _) if !semantics.inferred.is_empty() => {
                format!("`{}` finds its results by unification, so they cannot be listed", semantics.name)
            }
            _ => return Ok(()),
        };
        Err(Error::input(fault))
    }

    /// `None` if the program reaches a limit.
    pub(super) fn try_on(self, program: Term, language: &Language, terms: &mut Terms) -> Option<Trial<'a>> {
        match self {
            Property::Agree(one, other) => agree(program, [one, other], language, terms),
            Property::Deterministic(semantics) => deterministic(program, semantics, language, terms),
            Property::Sound { types, steps } => sound(program, types, steps, language, terms),
        }
    }
}

fn run(problem: Problem, semantics: &Semantics, language: &Language, terms: &mut Terms) -> Option<Run> {
    let run = Run::new(language, semantics, problem, Budget::quiet(MOST_NODES), terms);
    run.error.as_ref().is_none_or(|error| error.kind() != ErrorKind::Limit).then_some(run)
}

/// One derivation, to be shown.
fn exhibit(tree: &Tree, root: NodeId, goal: Goal, semantics: &Semantics) -> Run {
    Run {
        problem: Problem {
            goal,
            program: goal.subject(semantics),
            wanted: Vec::new(),
            is_trace: false,
            origin: None,
        },
        tree: tree.clone(),
        roots: vec![root],
        result: tree.outputs(root).last().copied(),
        printed: tree.printed(root),
        error: None,
        is_stopped_early: false,
    }
}

/// Equal, but for functions: a closure and a substituted body cannot be compared.
fn alike(one: Term, other: Term, terms: &Terms) -> bool {
    let is_function = |term: Term| {
        let constructor = terms.constructor(term);
        let is_closure = constructor.environment.is_none()
            && terms.parts(term).iter().any(|&part| terms.environment(part).is_some());
        is_closure || !constructor.binds.is_empty()
    };
    let mut pending = vec![(one, other)];
    let mut seen = rustc_hash::FxHashSet::default();
    while let Some((one, other)) = pending.pop() {
        if one == other || is_function(one) && is_function(other) || !seen.insert((one, other)) {
            continue;
        }
        if terms.head(one) != terms.head(other) || terms.parts(one).is_empty() {
            return false;
        }
        pending.extend(terms.parts(one).iter().copied().zip(terms.parts(other).iter().copied()));
    }
    true
}

fn agree<'a>(
    program: Term,
    compared: [&'a Semantics; 2],
    language: &Language,
    terms: &mut Terms,
) -> Option<Trial<'a>> {
    let mut run = |semantics| run(Problem::of_program(program, semantics, terms), semantics, language, terms);
    let runs = [run(compared[0])?, run(compared[1])?];
    let results = runs.each_ref().map(|run| if run.error.is_none() { run.result } else { None });
    let results = results.map(|result| result.map(|it| terms.canonical(it, BoundNames::Matter)));
    let yields_same = match results {
        [Some(one), Some(other)] => alike(one, other, terms),
        [one, other] => one == other,
    };
    let [one, other] = runs.each_ref().map(|run| &run.printed);
    let prints_same = one.len() == other.len() && one.iter().zip(other).all(|(&a, &b)| alike(a, b, terms));
    let rules = [0, 1].map(|it| runs[it].tree.rules_used(&runs[it].roots, compared[it]));
    let violation = (!yields_same || !prints_same).then(|| {
        let worth = |result: &Term| if terms.constructor(*result).is_error { 1 } else { 2 };
        let strength =
            results.iter().flatten().map(worth).sum::<u8>() - u8::from(yields_same && results[0].is_some());
        let [one, other] = [0, 1].map(|it| match results[it] {
            Some(result) => format!("{} gives `{}`", compared[it].name, language.brief(result, terms)),
            None => format!("{} gives no result", compared[it].name),
        });
        let reason = if yields_same {
            "they print different things".to_owned()
        } else {
            format!("{one}, but {other}")
        };
        let exhibits = compared.into_iter().zip(runs).map(|(it, run)| (format!("By {}", it.name), it, run));
        Violation { reason, exhibits: exhibits.collect(), strength }
    });
    let ends_in_error = results.iter().flatten().any(|&it| terms.constructor(it).is_error);
    Some(Trial { rules, ends_in_error, is_fertile: results.iter().any(Option::is_some), violation })
}

fn deterministic<'a>(
    program: Term,
    semantics: &'a Semantics,
    language: &Language,
    terms: &mut Terms,
) -> Option<Trial<'a>> {
    let mut goal = Problem::of_program(program, semantics, terms).goal;
    let mut machine = Machine::new(Matcher::new(language, semantics, terms), MOST_NODES);
    let mut roots = Vec::new();
    let mut trial = Trial::default();
    let subject = semantics.main_form().subject;
    while !semantics
        .stepping
        .as_ref()
        .is_some_and(|it| it.stops_at(goal.inputs[subject], machine.matcher.terms))
    {
        if roots.len() >= MOST_TERMS || machine.effort() > MOST_WORK {
            return None;
        }
        let found = machine.find_all(goal).ok()?;
        trial.is_fertile = !found.is_empty();
        roots.extend(&found);
        match found[..] {
            [only] if semantics.stepping.is_some() => goal = machine.tree.next_goal(only, semantics),
            [one, other, ..] => {
                let what = if semantics.stepping.is_some() {
                    "steps to two different terms"
                } else {
                    "has two results"
                };
                let reason =
                    format!("`{}` {what}", language.brief(goal.inputs[subject], machine.matcher.terms));
                let exhibits = [("One way", one), ("Another way", other)].map(|(heading, root)| {
                    (heading.to_owned(), semantics, exhibit(&machine.tree, root, goal, semantics))
                });
                trial.violation = Some(Violation { reason, exhibits: exhibits.into(), strength: STRONGEST });
                break;
            }
            _ => break,
        }
    }
    trial.rules[0] = machine.tree.rules_used(&roots, semantics);
    Some(trial)
}

fn sound<'a>(
    program: Term,
    types: &'a Semantics,
    steps: &'a Semantics,
    language: &Language,
    terms: &mut Terms,
) -> Option<Trial<'a>> {
    let typing = run(Problem::of_program(program, types, terms), types, language, terms)?;
    let Some(&root) = typing.roots.first() else { return Some(Trial::default()) };
    let start = Problem::of_program(program, steps, terms).goal;
    let wanted = typing.tree.outputs(root).to_vec();
    let mut machine = Machine::new(Matcher::new(language, steps, terms), MOST_NODES);
    let graph = machine.explore(start, MOST_TERMS).ok()?;
    let tree = machine.tree;
    let taken: Vec<_> = graph.steps.iter().map(|step| step.derivation).collect();
    let rules = [typing.tree.rules_used(&[root], types), tree.rules_used(&taken, steps)];
    let mut trial = Trial { rules, is_fertile: true, ..Trial::default() };
    let mut contexts = Vec::<Goal>::new();
    for (index, &ReachedTerm { goal, kind }) in graph.terms.iter().enumerate() {
        let term = goal.inputs[steps.main_form().subject];
        let arrival = |to: usize| graph.steps.iter().find(|step| step.to == to && to > 0);
        let before = arrival(index).map_or(typing.problem.goal, |step| contexts[step.from]);
        let mut typed = with_store_typed(before, goal, types, language, terms)?;
        contexts.push(typed);
        typed.inputs[types.main_form().subject] = term;
        let problem =
            Problem { goal: typed, wanted: wanted.clone(), ..Problem::of_program(term, types, terms) };
        let is_preserved = run(problem, types, language, terms)?.error.is_none();
        if is_preserved && kind != TermKind::Stuck {
            continue;
        }
        let shown = language.brief(term, terms);
        let own = language.brief(typing.result?, terms);
        let reason = match is_preserved {
            true => format!("progress fails: `{shown}` has the type `{own}`, and is stuck"),
            false => {
                format!("preservation fails: it has the type `{own}`, and reaches `{shown}`, which does not")
            }
        };
        let path: Vec<_> = std::iter::successors(arrival(index), |step| arrival(step.from)).collect();
        let mut exhibits = vec![("Its type".to_owned(), types, typing)];
        exhibits.extend(path.iter().rev().enumerate().map(|(number, step)| {
            (
                format!("Step {}", number + 1),
                steps,
                exhibit(&tree, step.derivation, graph.terms[step.from].goal, steps),
            )
        }));
        trial.violation = Some(Violation { reason, exhibits, strength: STRONGEST });
        break;
    }
    Some(trial)
}

/// A typing goal whose store typing has each new location of a state, at the type of its value.
fn with_store_typed(
    mut typing: Goal,
    state: Goal,
    types: &Semantics,
    language: &Language,
    terms: &mut Terms,
) -> Option<Goal> {
    let form = types.main_form();
    let stores = state.inputs.into_iter().filter(|&it| it != Term::NONE);
    for entry in stores.flat_map(|it| terms.entries(it)).collect::<Vec<_>>() {
        let [location, value] = [1, 2].map(|part| terms.part(entry, part));
        for place in 0..form.inputs.len() {
            let Some(kind) = terms.environment(typing.inputs[place]) else { continue };
            let key_sort = terms.signature.constructor(kind.with_entry(0).bind).parameters[1].sort;
            if terms.is_a(location, key_sort) && terms.look_up(typing.inputs[place], location).is_none() {
                typing.inputs[form.subject] = value;
                let problem = Problem { goal: typing, ..Problem::of_program(value, types, terms) };
                let found = run(problem, types, language, terms)?.result?;
                typing.inputs[place] = terms.bind(kind.with_entry(0), typing.inputs[place], location, found);
            }
        }
    }
    Some(typing)
}
