//! Looking for a counterexample to a property.

use super::trial::{Property, STRONGEST, Violation};
use crate::base::error::Result;
use crate::base::monitor::Monitor;
use crate::generate::Generator;
use crate::rules::Language;
use crate::term::{Term, Terms};

const LARGEST_PROGRAM: u32 = 40;
/// Terms are never freed, so a long search starts afresh when it has made this much of them.
const MOST_BYTES: usize = 256 << 20;

pub(crate) struct Findings<'a> {
    pub terms: Terms,
    pub tried: u64,
    /// How many of them ran to a result or, for soundness, had a type.
    pub fertile: u64,
    /// How many of them reached a limit.
    pub skipped: u64,
    /// Each semantics that has rules which no program used, and those rules.
    pub unused: Vec<(&'a str, Vec<&'a str>)>,
    pub counterexample: Option<(Term, Violation<'a>)>,
}

/// Tries up to `count` different programs. After a weak counterexample, the rest go to finding a stronger.
pub(crate) fn search<'a>(
    language: &'a Language,
    property: Property<'a>,
    seed: u64,
    count: u64,
    monitor: &Monitor,
) -> Result<Findings<'a>> {
    property.validate(language)?;
    let compared = property.semantics();
    let mut terms = language.terms.clone();
    let start = |seed, terms: &mut Terms| {
        Generator::new(language, compared[0].program_sort(), LARGEST_PROGRAM, seed, terms)
    };
    let violation = |program, terms: &mut Terms| property.try_on(program, language, terms)?.violation;
    let mut generator = start(seed, &mut terms);
    let mut used: Vec<_> = compared.iter().map(|semantics| vec![false; semantics.rules.len()]).collect();
    let (mut tried, mut fertile, mut skipped, mut best) = (0, 0, 0, None::<(Term, u8)>);
    while tried < count && best.is_none_or(|best| best.1 < STRONGEST) {
        if terms.bytes() > MOST_BYTES {
            if best.is_some() {
                break;
            }
            terms = language.terms.clone();
            generator = start(generator.rng.u64(..), &mut terms);
        }
        let Some(program) = generator.next(&mut terms) else { break };
        tried += 1;
        monitor.report(tried)?;
        let Some(trial) = property.try_on(program, language, &mut terms) else {
            skipped += 1;
            generator.keep_endless(program);
            continue;
        };
        fertile += u64::from(trial.is_fertile);
        // Mistakes about scope show only where one binder's body uses another's name.
        let is_open_binder =
            |it: Term| !terms.constructor(it).binds.is_empty() && terms.free_names(it).next().is_some();
        let nests_scopes = terms.sub_terms(program).any(is_open_binder);
        for (side, (used, rules)) in used.iter_mut().zip(&trial.rules).enumerate() {
            let is_new =
                rules.iter().fold(false, |is_new, &rule| !std::mem::replace(&mut used[rule], true) | is_new);
            if trial.is_fertile && (!trial.ends_in_error || generator.rng.u8(..8) == 0) || is_new {
                generator.keep(
                    program,
                    rules.iter().map(|rule| 4 * rule.index() + 2 * side + usize::from(nests_scopes)),
                );
            }
        }
        if let Some(strength) = trial.violation.map(|it| it.strength) {
            if best.is_none_or(|best| best.1 < strength) {
                let is_as_strong = |smaller, terms: &mut Terms| {
                    violation(smaller, terms).is_some_and(|it| it.strength >= strength)
                };
                let smaller = generator.shrink(program, &mut terms, is_as_strong);
                best = violation(smaller, &mut terms).map(|it| (smaller, it.strength));
            }
            best.iter().map(|best| best.0).chain([program]).for_each(|it| generator.favour(it));
        }
    }
    let counterexample = best.and_then(|(program, _)| Some((program, violation(program, &mut terms)?)));
    let unused = compared.iter().zip(used).map(|(semantics, used)| {
        let names = |wanted: bool| {
            let rules = semantics.rules.iter().zip(&used);
            rules.filter(move |it| !it.0.is_check_only && *it.1 == wanted).map(|it| it.0.name.as_str())
        };
        let mut unused: Vec<_> = names(false).filter(|&name| !names(true).any(|it| it == name)).collect();
        unused.dedup();
        (semantics.name.as_str(), unused)
    });
    let unused = unused.filter(|it| !it.1.is_empty()).collect();
    Ok(Findings { terms, tried, fertile, skipped, unused, counterexample })
}
