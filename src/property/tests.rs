//! What the bundled languages must satisfy, tried on generated programs.

use super::{Property, search};
use crate::base::source::Source;
use crate::derive::{Machine, Problem, Search, TermKind, read};
use crate::generate::Generator;
use crate::rules::{Language, Matcher, Semantics};
use crate::syntax::{Notation, PrintOptions, Printer, spelled};
use crate::term::{Term, Terms};

const PROGRAMS: usize = 1_500;

/// The test says whether to breed from the program.
fn for_programs(
    language: &Language,
    semantics: &Semantics,
    count: usize,
    mut test: impl FnMut(Term, &mut Terms) -> bool,
) {
    let mut terms = language.terms.clone();
    let mut generator = Generator::new(language, semantics.program_sort(), 30, 1, &mut terms);
    for _ in 0..count {
        let program = generator.next(&mut terms).unwrap();
        if test(program, &mut terms) {
            generator.keep(program, [terms.head(program).index()]);
        }
    }
}

fn assert_holds(
    name: &str,
    semantics_name: [&str; 2],
    property: for<'a> fn(&'a Semantics, &'a Semantics) -> Property<'a>,
) {
    let language = crate::Language::load(name).unwrap().0;
    let [one, other] = semantics_name.map(|it| language.semantics_named(Some(it)).unwrap());
    let mut found = search(&language, property(one, other), 1, PROGRAMS as u64, &Default::default()).unwrap();
    if let Some((program, violation)) = found.counterexample {
        panic!("{name}: {}: {}", language.brief(program, &mut found.terms), violation.reason);
    }
    assert!(found.fertile > PROGRAMS as u64 / 10, "{name}: only {} programs ran", found.fertile);
}

#[test]
fn printed_programs_read_back() {
    let mut faults = Vec::new();
    for name in crate::Language::bundled_names() {
        let language = crate::Language::load(name).unwrap().0;
        let semantics = &language.semantics[0];
        let mut printer = Printer::new(&language.syntax, PrintOptions::default());
        let is_program = semantics.takes_program(&language.terms.signature);
        for_programs(&language, semantics, if is_program { 400 } else { 15 }, |program, terms| {
            let goal = Problem::of_program(program, semantics, terms).goal;
            let whole = semantics.main_form().assemble(&goal.inputs, &[], terms);
            for term in [whole].into_iter().chain(is_program.then_some(program)) {
                let text = spelled(&mut printer, term, terms).unwrap();
                match read(&language, None, &Source::new(name, &text).whole(), terms) {
                    Ok((_, problems)) if problems.len() == 1 && problems[0].goal == goal => {}
                    Ok(_) => faults.push(format!("{name}: {text}: reads as another term")),
                    Err(error) => faults.push(format!("{name}: {text}: {}", error.diagnostic().message())),
                }
            }
            true
        });
    }
    faults.sort_by_key(String::len);
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults[..faults.len().min(30)].join("\n"));
}

#[test]
fn instructions_derive_what_the_general_evaluator_does() {
    for name in crate::Language::bundled_names() {
        let language = crate::Language::load(name).unwrap().0;
        for semantics in language
            .semantics
            .iter()
            .filter(|it| it.inferred.is_empty() && it.takes_program(&language.terms.signature))
        {
            for_programs(&language, semantics, 300, |program, terms| {
                let goal = Problem::of_program(program, semantics, terms).goal;
                // Explaining never uses the instructions.
                let [direct, general] = [Search::First, Search::Explain].map(|search| {
                    let mut machine = Machine::new(Matcher::new(&language, semantics, terms), 2_000);
                    let mut pending = machine.solve(goal, search).ok()?;
                    let mut steps = Vec::new();
                    while let Some(node) = pending.pop() {
                        steps.push((
                            machine.tree.rule_id(node),
                            machine.tree.conclusion(node, semantics, machine.matcher.terms),
                        ));
                        pending.extend(machine.tree.premises(node));
                    }
                    Some((steps, machine.printed))
                });
                assert_eq!(direct, general, "{name}, {}: {}", semantics.name, language.brief(program, terms));
                direct.is_some_and(|it| !it.0.is_empty())
            });
        }
    }
}

#[test]
fn big_and_small_steps_agree() {
    for name in ["arith", "arith-wrong", "uae", "expr", "el", "el-error", "imp", "stlc"] {
        assert_holds(name, ["big", "small"], |one, other| Property::Agree(one, other));
    }
}

#[test]
fn closures_agree_with_substitution() {
    assert_holds("javascripty", ["lexical", "small"], |one, other| Property::Agree(one, other));
}

#[test]
fn steps_are_deterministic() {
    for (name, steps) in
        [("arith", "small"), ("javascripty", "small"), ("el", "small-det"), ("stlc", "small")]
    {
        assert_holds(name, [steps; 2], |steps, _| Property::Deterministic(steps));
    }
}

#[test]
fn well_typed_terms_never_get_stuck() {
    for name in ["arith", "expr", "stlc"] {
        assert_holds(name, ["types", "small"], |types, steps| Property::Sound { types, steps });
    }
}

/// Its steps always end, so it is confluent if every program has one normal form.
#[test]
fn el_is_confluent() {
    let language = crate::Language::load("el").unwrap().0;
    let mut forks = 0;
    let semantics = language.semantics_named(Some("small")).unwrap();
    for_programs(&language, semantics, PROGRAMS, |program, terms| {
        let start = Problem::of_program(program, semantics, terms).goal;
        let graph =
            Machine::new(Matcher::new(&language, semantics, terms), 100_000).explore(start, 10_000).unwrap();
        let ends = graph.terms.iter().filter(|it| it.kind != TermKind::Reducible).count();
        assert_eq!(ends, 1, "{}", language.brief(program, terms));
        forks += usize::from(graph.steps.len() >= graph.terms.len());
        !graph.steps.is_empty()
    });
    assert!(forks > 10, "only {forks} programs had a choice of steps");
}

/// Each spelling of each token, in a generated program that has the token.
#[test]
fn a_hand_written_grammar_reads_the_spellings_of_its_rule_file() {
    for name in crate::Language::bundled_names() {
        let language = crate::Language::load(name).unwrap().0;
        if language.program_grammar.is_none() {
            continue;
        }
        let semantics = &language.semantics[0];
        let family = language.syntax.families[semantics.program_sort()];
        let is_runtime = |head| language.terms.signature.constructor(head).is_runtime;
        let is_in_programs = |it: &&Notation| it.prints && !it.shape.head().is_some_and(is_runtime);
        let tokens = language
            .syntax
            .of_family(family)
            .map(|(_, it)| it)
            .filter(is_in_programs)
            .flat_map(Notation::tokens);
        let mut untried: Vec<_> = tokens.filter(|it| language.syntax.spellings.all(it).len() > 1).collect();
        let mut printer = Printer::new(&language.syntax, PrintOptions::default());
        for_programs(&language, semantics, PROGRAMS, |program, terms| {
            let text = spelled(&mut printer, program, terms).unwrap();
            for token in untried.extract_if(.., |token| text.contains(&format!("{token} "))) {
                for spelling in language.syntax.spellings.all(token) {
                    let text = text.replace(&format!("{token} "), &format!("{spelling} "));
                    let read = read(&language, None, &Source::new("program", &text).whole(), terms);
                    let (_, problems) = read.unwrap_or_else(|error| panic!("{name}: {error}"));
                    assert_eq!(problems[0].program, program, "{name}: {text}");
                }
            }
            true
        });
        assert!(untried.is_empty(), "{name} has no program with {untried:?}");
    }
}
