//! A problem that could be set, and how far it is from one that a person would set.

use rustc_hash::FxHashSet;

use crate::derive::Run;
use crate::rules::{RuleId, Semantics};
use crate::term::{Contents, Head, Term, Terms};

/// Where a problem came from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// The rule file's phrases, whose author meant what they say.
    Phrases,
    Breeding,
}

pub(super) struct Candidate {
    pub run: Run,
    pub origin: Origin,
    pub size: u64,
    pub rules: Vec<RuleId>,
    pub oddness: usize,
}

impl Candidate {
    pub fn new(run: Run, origin: Origin, semantics: &Semantics, terms: &Terms) -> Candidate {
        let mut oddness = odd_values(&run, origin, terms) + odd_phrases(run.problem.program, terms);
        if origin == Origin::Breeding {
            oddness += aimlessness(&run, semantics, terms);
        }
        Candidate {
            size: nodes(&run),
            rules: run.tree.rules_used(&run.roots, semantics),
            oddness,
            origin,
            run,
        }
    }
}

pub(super) fn nodes(run: &Run) -> u64 {
    run.roots.iter().map(|&root| u64::from(run.tree.size(root))).sum()
}

pub(super) fn ends_in_error(run: &Run, terms: &Terms) -> bool {
    run.result.is_some_and(|it| terms.constructor(it).is_error)
}

/// Errors, and numbers that are a chore to work with.
fn odd_values(run: &Run, origin: Origin, terms: &Terms) -> usize {
    let values = (0..run.roots.last().map_or(0, |last| last + 1)).flat_map(|node| run.tree.outputs(node));
    let is_chore = |value: Term| {
        let is_awkward =
            |it: f64| !(it.abs() < 200.0 && (it * 2.0).fract() == 0.0) || it == 0.0 && it.is_sign_negative();
        terms.as_number(value).is_some_and(is_awkward)
            || terms.as_small_integer(value).is_some_and(|it| it.unsigned_abs() >= 200)
            || terms.head(value) == Head::BIG_INTEGER
    };
    let has_chore = values.flat_map(|&it| terms.sub_terms(it)).any(is_chore);
    let for_error = if origin == Origin::Phrases { 2 } else { 20 };
    20 * usize::from(has_chore) + for_error * usize::from(ends_in_error(run, terms))
}

/// Two parts that are the same, as in `if b then 1 else 1`, and a form straight inside itself, as in `not not b`.
fn odd_phrases(program: Term, terms: &Terms) -> usize {
    let of_term = |term: Term| {
        let parameters = &terms.constructor(term).parameters;
        let parts = terms.parts(term).iter().zip(parameters).filter(|(_, it)| !it.is_label);
        let parts: Vec<_> = parts.flat_map(|(&it, _)| terms.items(it).chain([it])).collect();
        let is_twin = |at: usize| terms.head(parts[at]) != Head::NAME && parts[..at].contains(&parts[at]);
        // `succ (succ 0)` is a number.
        let is_stacked = matches!(parts[..], [.., last] if terms.head(last) == terms.head(term)
            && terms.parts(last)[..terms.parts(last).len() - 1] == terms.parts(term)[..terms.parts(term).len() - 1]
            && parts.iter().rev().skip(1).all(|&it| terms.head(it).is_constructor() && terms.size(it) == 1));
        5 * (0..parts.len()).filter(|&it| is_twin(it)).count() + 3 * usize::from(is_stacked)
    };
    terms.sub_terms(program).filter(|&it| terms.head(it).is_constructor()).map(of_term).sum()
}

/// What a random program has that nobody would write.
fn aimlessness(run: &Run, semantics: &Semantics, terms: &Terms) -> usize {
    let program = run.problem.program;
    let leaves = || terms.sub_terms(program).filter(|&it| terms.parts(it).is_empty());
    let kinds: FxHashSet<_> = leaves().map(|it| terms.head(it)).collect();
    let bulk = u64::from(terms.size(program)) * 2 / nodes(run).max(1);
    // Rules that take care over bound names are there to teach them.
    let misses_the_point = semantics.kept_apart != 0 && !terms.contains(program, Contents::BINDER);
    let has_same_names = |&term: &Term| matches!(terms.parts(term), [.., one, other] if one == other);
    4 * idle_names(program, terms)
        + 8 * usize::from(misses_the_point)
        + 2 * terms.sub_terms(program).filter(has_same_names).count()
        + 2 * fillers(program, terms)
        + kinds.len() / 2
        + bulk as usize
}

/// How often a constant such as `skip` or `true` is a part of a larger phrase, as a guard or a branch.
fn fillers(program: Term, terms: &Terms) -> usize {
    let is_constant = |&&part: &&Term| {
        let is_operator = |sort: usize| {
            terms.signature.sorts[sort]
                .heads
                .iter()
                .all(|&it| terms.signature.constructor(it).parameters.is_empty())
        };
        let productions = &terms.constructor(part).productions;
        matches!(terms.head(part), Head::TRUE | Head::FALSE)
            || terms.head(part).is_constructor()
                && terms.size(part) == 1
                && !productions.iter().all(|it| is_operator(it.0))
    };
    let larger = terms.sub_terms(program).filter(|&it| terms.parts(it).len() > 1);
    larger.map(|it| terms.parts(it).iter().filter(is_constant).count()).sum()
}

/// How many binders bind a name that is never used. In a language whose variables have no binders,
/// how far the program falls short of setting one, reading it and changing it.
pub(super) fn idle_names(program: Term, terms: &Terms) -> usize {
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
