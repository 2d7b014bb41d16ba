//! Type schemes: taking an instance of one, and generalising a type to one.
//!
//! A scheme is a type under any number of quantifiers, and a quantifier is any form of two parts
//! whose first, a name or several, is bound in its second.

use rustc_hash::{FxHashMap, FxHashSet};

use super::builtins::Builtin;
use super::matcher::{Guesses, Matcher};
use super::rule::Expr;
use crate::term::{Constructor, Contents, Head, SortId, Term, Terms};

struct Scheme {
    /// The outermost first.
    variables: Vec<Term>,
    body: Term,
}

fn is_quantifier(constructor: &Constructor) -> bool {
    constructor.parameters.len() == 2 && constructor.binds == [(0, 1)]
}

impl Scheme {
    fn of(mut body: Term, terms: &Terms) -> Scheme {
        let mut variables = Vec::new();
        while is_quantifier(terms.constructor(body)) {
            let binder = terms.part(body, 0);
            match terms.constructor(body).parameters[0].sequence {
                Some(_) => variables.extend(terms.items(binder)),
                None => variables.push(binder),
            }
            body = terms.part(body, 1);
        }
        Scheme { variables, body }
    }

    /// With variables that no text can spell, so that none is hidden or is also free.
    fn renamed_apart(mut self, mark: char, terms: &mut Terms) -> Option<Scheme> {
        for (index, variable) in self.variables.iter_mut().enumerate().rev() {
            let unique = terms.name_of_kind(&format!("#{mark}{index}"), terms.name_kind(*variable)?);
            self.body = terms.substitute(self.body, *variable, unique);
            *variable = unique;
        }
        Some(self)
    }

    /// What each variable of the body stands for in `target`, if that is the body with some replaced.
    fn replacements(&self, target: Term, terms: &Terms) -> Option<FxHashMap<Term, Term>> {
        let variables: FxHashSet<_> = self.variables.iter().copied().collect();
        let mut found = FxHashMap::default();
        let mut seen = FxHashSet::default();
        let mut pending = vec![(self.body, target)];
        while let Some((own, other)) = pending.pop() {
            let fits = if variables.contains(&own) {
                *found.entry(own).or_insert(other) == other
            } else if terms.parts(own).is_empty() {
                own == other
            } else {
                if seen.insert((own, other)) {
                    pending.extend(terms.parts(own).iter().copied().zip(terms.parts(other).iter().copied()));
                }
                terms.head(own) == terms.head(other)
            };
            if !fits {
                return None;
            }
        }
        Some(found)
    }
}

/// Whether `target` is `scheme` with some of its quantifiers gone, and their variables replaced.
fn is_instance(target: Term, scheme: Term, terms: &mut Terms) -> Option<bool> {
    let target = Scheme::of(target, terms).renamed_apart('t', terms)?;
    let scheme = Scheme::of(scheme, terms).renamed_apart('s', terms)?;
    let Some(replacements) = scheme.replacements(target.body, terms) else { return Some(false) };
    let mut kept = target.variables.iter().peekable();
    for variable in &scheme.variables {
        let replacement = replacements.get(variable).copied();
        let is_kept =
            |next: &&Term| replacement.map_or(!terms.is_free(**next, target.body), |it| it == **next);
        let is_captured = |it: Term| target.variables.iter().any(|&bound| terms.is_free(bound, it));
        if kept.next_if(is_kept).is_none() && replacement.is_some_and(is_captured) {
            return Some(false);
        }
    }
    Some(kept.next().is_none())
}

/// Whether `scheme` is `body` with some variables bound that the environment does not have free.
fn generalises(scheme: Term, body: Term, environment: Term, terms: &mut Terms) -> Option<bool> {
    let scheme = Scheme::of(scheme, terms).renamed_apart('s', terms)?;
    let Some(replacements) = scheme.replacements(body, terms) else { return Some(false) };
    let mut bound = FxHashSet::default();
    let may_bind = |name: Term| {
        terms.head(name) == Head::NAME
            && bound.insert(name)
            && !terms.is_free(name, environment)
            && !terms.is_free(name, scheme.body)
    };
    Some(replacements.into_values().all(may_bind))
}

impl Matcher<'_> {
    /// Deriving takes the most general choice for `first`, and checking tests the one that is written.
    pub(super) fn relates_schemes(
        &mut self,
        builtin: Builtin,
        first: &Expr,
        others: &[Term],
        slots: &mut [Term],
    ) -> Option<bool> {
        if self.guesses != Guesses::None
            && let Expr::Variable(slot, sort) = *first
            && (slots[slot] == Term::NONE || self.terms.contains(slots[slot], Contents::UNKNOWN))
        {
            let found = match *others {
                [scheme]
                    if builtin == Builtin::ProperInstance
                        && !is_quantifier(self.terms.constructor(scheme)) =>
                {
                    return Some(false);
                }
                [scheme] => self.instantiated(scheme, sort),
                [body, environment] => self.generalised(body, environment, sort)?,
                _ => return None,
            };
            return Some(self.matches(first, found, slots));
        }
        let first = self.operand(first, slots)?;
        let is_open =
            |&term: &Term| self.terms.contains_open(term) || self.terms.contains(term, Contents::UNKNOWN);
        let has_open_part = others.iter().chain([&first]).any(is_open);
        self.is_unsure |= has_open_part;
        match (builtin, others) {
            (Builtin::ProperInstance, &[scheme]) if self.same(first, scheme) => Some(false),
            // A metavariable may hold any variable, so only a scheme that binds nothing is sure.
            (_, &[other, ..]) if has_open_part => self.same(first, other).then_some(true),
            (Builtin::Instance | Builtin::ProperInstance, &[scheme]) => {
                is_instance(first, scheme, self.terms)
            }
            (Builtin::Generalises, &[body, environment]) => generalises(first, body, environment, self.terms),
            _ => None,
        }
    }

    fn instantiated(&mut self, scheme: Term, sort: SortId) -> Term {
        let Scheme { variables, body } = Scheme::of(scheme, self.terms);
        let unknowns = variables.into_iter().map(|it| (it, self.terms.fresh_unknown(sort))).collect();
        self.terms.replace_leaves(body, &unknowns)
    }

    /// The unknowns that only `body` has can never be found, so they are its variables. They stay
    /// unknowns, of the binder's sort, until the whole derivation is given its names.
    fn generalised(&mut self, body: Term, environment: Term, sort: SortId) -> Option<Term> {
        let signature = &self.terms.signature;
        let quantifier = signature.sorts[sort]
            .heads
            .iter()
            .copied()
            .find(|&it| is_quantifier(signature.constructor(it)))?;
        let binder = signature.constructor(quantifier).parameters[0];
        let in_use: FxHashSet<_> = self.terms.unknowns_in(environment).collect();
        let mut variables = Vec::new();
        for unknown in self.terms.unknowns_in(body).filter(|it| !in_use.contains(it)).collect::<Vec<_>>() {
            let variable = self.terms.fresh_unknown(binder.sort);
            self.unify(unknown, variable);
            variables.push(self.follow(variable));
        }
        let body = self.settled(body);
        if binder.sequence.is_some() && !variables.is_empty() {
            variables = vec![self.terms.sequence(&variables, Term::NIL)];
        }
        Some(
            variables
                .into_iter()
                .rfold(body, |inner, variable| self.terms.make(quantifier, &[variable, inner])),
        )
    }
}
