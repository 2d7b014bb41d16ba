//! A problem that could be set, and how far it is from one that a person would set.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::derive::Run;
use crate::rules::{RuleId, Semantics};
use crate::term::{Contents, Head, Parameter, SortId, Term, Terms};

/// The oddness of each thing that a person would avoid.
const FOR_A_CHORE: usize = 20;
const FOR_A_BRED_ERROR: usize = 20;
const FOR_A_PHRASED_ERROR: usize = 2;
const FOR_A_REPEATED_PHRASE: usize = 3;
const FOR_TWIN_PARTS: usize = 4;
const FOR_A_FORM_IN_ITSELF: usize = 4;
/// These count only in a bred program.
const FOR_AN_IDLE_NAME: usize = 4;
const FOR_NO_BINDER: usize = 8;
const FOR_THE_SAME_OPERANDS: usize = 2;
const FOR_A_FILLER: usize = 2;
/// A number this far from 0 is a chore.
const LEAST_CHORE: u8 = 200;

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
    pub ends_in_error: bool,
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
            ends_in_error: ends_in_error(&run, terms),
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

/// Whether a term has a number that is a chore to work with.
pub(super) fn has_chore(term: Term, terms: &Terms) -> bool {
    let is_awkward = |it: f64| {
        !(it.abs() < f64::from(LEAST_CHORE) && (it * 2.0).fract() == 0.0)
            || it == 0.0 && it.is_sign_negative()
    };
    terms.sub_terms(term).any(|it| {
        terms.as_number(it).is_some_and(is_awkward)
            || terms.as_small_integer(it).is_some_and(|it| it.unsigned_abs() >= u64::from(LEAST_CHORE))
            || terms.head(it) == Head::BIG_INTEGER
    })
}

fn odd_values(run: &Run, origin: Origin, terms: &Terms) -> usize {
    let mut values = (0..run.roots.last().map_or(0, |last| last + 1)).flat_map(|node| run.tree.outputs(node));
    let for_error = if origin == Origin::Phrases { FOR_A_PHRASED_ERROR } else { FOR_A_BRED_ERROR };
    FOR_A_CHORE * usize::from(values.any(|&it| has_chore(it, terms)))
        + for_error * usize::from(ends_in_error(run, terms))
}

/// Whether a sort has only constants, as one of operators has.
pub(super) fn is_of_operators(sort: SortId, terms: &Terms) -> bool {
    let is_constant =
        |&it: &Head| it.is_constructor() && terms.signature.constructor(it).parameters.is_empty();
    terms.signature.sorts[sort].heads.iter().all(is_constant)
}

/// A term's constructor with its operator, and its other parts but for labels.
struct Shape {
    form: (Head, Option<Term>),
    operands: Vec<Term>,
}

impl Shape {
    fn of(term: Term, terms: &Terms) -> Shape {
        let mut shape = Shape { form: (terms.head(term), None), operands: Vec::new() };
        for (&part, parameter) in terms.parts(term).iter().zip(&terms.constructor(term).parameters) {
            match parameter {
                _ if parameter.is_label => {}
                _ if is_of_operators(parameter.sort, terms) => shape.form.1 = Some(part),
                Parameter { sequence: Some(_), .. } => shape.operands.extend(terms.items(part)),
                _ => shape.operands.push(part),
            }
        }
        shape
    }
}

/// Two parts that are the same, a phrase that comes twice, and a form that comes again and again or
/// straight inside itself, as in `not not b`.
fn odd_phrases(program: Term, terms: &Terms) -> usize {
    let mut oddness = 0;
    let mut forms = FxHashMap::<_, usize>::default();
    let mut seen = FxHashSet::default();
    let mut pending = vec![program];
    while let Some(term) = pending.pop() {
        let Shape { form, operands } = Shape::of(term, terms);
        if operands.is_empty() {
            continue;
        } else if !seen.insert(term) {
            oddness += if terms.size(term) > 2 { FOR_A_REPEATED_PHRASE } else { 0 };
            continue;
        }
        let is_twin =
            |&at: &usize| terms.head(operands[at]) != Head::NAME && operands[..at].contains(&operands[at]);
        oddness += FOR_TWIN_PARTS * (0..operands.len()).filter(is_twin).count();
        // A sum of sums and a function of two parameters are usual.
        if operands.len() != 2 && terms.constructor(term).binds.is_empty() {
            oddness += FOR_A_FORM_IN_ITSELF
                * operands.iter().filter(|&&it| Shape::of(it, terms).form == form).count();
        }
        let uses = forms.entry(form).or_default();
        *uses += 1;
        oddness += usize::from(*uses > 2) + usize::from(*uses > 1 && operands.len() > 2);
        pending.extend(operands);
    }
    oddness
}

/// What a random program has that nobody would write.
fn aimlessness(run: &Run, semantics: &Semantics, terms: &Terms) -> usize {
    let program = run.problem.program;
    let leaves = || terms.sub_terms(program).filter(|&it| terms.parts(it).is_empty());
    let kinds: FxHashSet<_> = leaves().map(|it| terms.head(it)).collect();
    let bulk = u64::from(terms.size(program)) * 2 / nodes(run).max(1);
    // Rules that take care over bound names are there to teach them.
    let misses_the_point = semantics.kept_apart != 0 && !terms.contains(program, Contents::BINDER);
    let has_same_names =
        |&term: &Term| matches!(Shape::of(term, terms).operands[..], [.., one, other] if one == other);
    FOR_AN_IDLE_NAME * idle_names(program, terms)
        + FOR_NO_BINDER * usize::from(misses_the_point)
        + FOR_THE_SAME_OPERANDS * terms.sub_terms(program).filter(has_same_names).count()
        + FOR_A_FILLER * fillers(program, terms)
        + kinds.len() / 2
        + bulk as usize
}

/// How often a constant such as `skip` or `true` is a part of a larger phrase, as a guard or a branch.
fn fillers(program: Term, terms: &Terms) -> usize {
    let is_constant = |&&part: &&Term| {
        matches!(terms.head(part), Head::TRUE | Head::FALSE)
            || terms.head(part).is_constructor() && terms.size(part) == 1
    };
    let operands = terms.sub_terms(program).map(|it| Shape::of(it, terms).operands).filter(|it| it.len() > 1);
    operands.map(|it| it.iter().filter(is_constant).count()).sum()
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
