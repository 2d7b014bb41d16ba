//! Looking for a counterexample to a property.

use super::trial::{Property, STRONGEST, Trial, Violation};
use crate::base::error::Result;
use crate::base::monitor::Monitor;
use crate::generate::Generator;
use crate::rules::{Language, Semantics};
use crate::term::{Term, Terms};

const LARGEST_PROGRAM: u32 = 40;
/// Terms are never freed, so a long search starts afresh when it has made this much of them.
const MOST_BYTES: usize = 256 << 20;
/// Of the programs that end in an error, one in this many is bred from.
const ERRORS_FOR_ONE_KEPT: u8 = 8;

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

/// The strongest counterexample so far.
#[derive(Clone, Copy)]
struct Best {
    program: Term,
    strength: u8,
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
    let (mut tried, mut fertile, mut skipped) = (0, 0, 0);
    let mut best = None::<Best>;
    while tried < count && best.is_none_or(|best| best.strength < STRONGEST) {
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
        keep_if_telling(program, &trial, &mut used, &mut generator, &terms);
        if let Some(strength) = trial.violation.map(|it| it.strength) {
            if best.is_none_or(|best| best.strength < strength) {
                let is_as_strong = |smaller, terms: &mut Terms| {
                    violation(smaller, terms).is_some_and(|it| it.strength >= strength)
                };
                let smaller = generator.shrink(program, &mut terms, is_as_strong);
                best =
                    violation(smaller, &mut terms).map(|it| Best { program: smaller, strength: it.strength });
            }
            best.iter().map(|best| best.program).chain([program]).for_each(|it| generator.favour(it));
        }
    }
    let counterexample = best.and_then(|it| Some((it.program, violation(it.program, &mut terms)?)));
    let unused = compared.iter().zip(&used).map(|(it, used)| (it.name.as_str(), unused_rules(it, used)));
    let unused = unused.filter(|(_, rules)| !rules.is_empty()).collect();
    Ok(Findings { terms, tried, fertile, skipped, unused, counterexample })
}

/// A program is bred from if it ran well, or is the first to use a rule. `used` is by semantics and rule.
fn keep_if_telling(
    program: Term,
    trial: &Trial,
    used: &mut [Vec<bool>],
    generator: &mut Generator,
    terms: &Terms,
) {
    // Mistakes about scope show only where one binder's body uses another's name.
    let is_open_binder =
        |it: Term| !terms.constructor(it).binds.is_empty() && terms.free_names(it).next().is_some();
    let nests_scopes = terms.sub_terms(program).any(is_open_binder);
    for (side, (used, rules)) in used.iter_mut().zip(&trial.rules).enumerate() {
        let has_new_rule = rules.iter().any(|&rule| !used[rule]);
        rules.iter().for_each(|&rule| used[rule] = true);
        let ran_well =
            trial.is_fertile && (!trial.ends_in_error || generator.rng.u8(..ERRORS_FOR_ONE_KEPT) == 0);
        if ran_well || has_new_rule {
            // Each rule of each side is two traits: with such scopes, and without.
            let traits = rules.iter().map(|rule| 4 * rule.index() + 2 * side + usize::from(nests_scopes));
            generator.keep(program, traits);
        }
    }
}

/// Several rules may share a name, which is then used if any of them is.
fn unused_rules<'a>(semantics: &'a Semantics, used: &[bool]) -> Vec<&'a str> {
    let rules = || semantics.rules.iter().zip(used).filter(|(rule, _)| !rule.is_check_only);
    let is_used = |name: &str| rules().any(|(rule, &is_used)| is_used && rule.name == name);
    let mut unused: Vec<_> = rules().map(|(rule, _)| rule.name.as_str()).filter(|it| !is_used(it)).collect();
    unused.dedup();
    unused
}
