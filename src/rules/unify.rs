//! Unification with an occurs check. Only terms that are not plainly the same get here, so a
//! semantics with no `infer` line pays nothing for it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::matcher::Matcher;
use crate::term::{Contents, Head, SortId, Term, Visit};

#[derive(Debug, Default)]
pub(crate) struct Unifier {
    found: FxHashMap<Term, Term>,
    trail: Vec<Term>,
}

impl Unifier {
    pub fn value_of(&self, unknown: Term) -> Option<Term> {
        self.found.get(&unknown).copied()
    }

    #[inline]
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Forgets what was found since the mark.
    #[inline]
    pub fn undo(&mut self, mark: usize) {
        while self.trail.len() > mark {
            self.trail.pop().and_then(|unknown| self.found.remove(&unknown));
        }
    }
}

impl Matcher<'_> {
    /// Makes two terms equivalent, if finding unknowns can. A goal's `?` fits anything.
    pub(super) fn unify(&mut self, left: Term, right: Term) -> bool {
        const OPEN: Contents = Contents::UNKNOWN.union(Contents::WANTED);
        let mut pending = vec![(left, right)];
        let mut seen = FxHashSet::default();
        while let Some(pair) = pending.pop() {
            let [left, right] = [pair.0, pair.1].map(|term| self.follow(term));
            let fits = match (self.terms.head(left), self.terms.head(right)) {
                _ if left == right => true,
                _ if !self.terms.contains(left, OPEN) && !self.terms.contains(right, OPEN) => {
                    let is_same = self.terms.equivalent(left, right, self.semantics.bound_names);
                    self.is_unsure |= !is_same && self.could_meet(left, right);
                    is_same
                }
                (Head::WANTED, _) | (_, Head::WANTED) => true,
                (Head::UNKNOWN, _) | (_, Head::UNKNOWN) => self.find(left, right) || self.find(right, left),
                (one, other) => {
                    if seen.insert((left, right)) {
                        pending.extend(
                            self.terms
                                .parts(left)
                                .iter()
                                .copied()
                                .zip(self.terms.parts(right).iter().copied()),
                        );
                    }
                    one == other
                }
            };
            if !fits {
                return false;
            }
        }
        true
    }

    /// Whether two different terms might be the same for some value of their metavariables.
    fn could_meet(&self, left: Term, right: Term) -> bool {
        let could_be =
            |open: Term, other: Term| match (self.terms.declared_sort(open), self.terms.declared_sort(other))
            {
                (Some(sort), Some(other)) => self.terms.signature.sorts[sort].overlaps >> other & 1 == 1,
                (Some(sort), None) => self.terms.signature.sorts[sort].has(self.terms.head(other)),
                (None, _) => {
                    self.terms.head(open) == Head::SUBSTITUTE
                        || self.terms.head(open) == self.terms.head(other)
                            && self.terms.contains(open, Contents::META)
                }
            };
        could_be(left, right) || could_be(right, left)
    }

    fn follow(&self, mut term: Term) -> Term {
        while let Some(found) = self.unifier.value_of(term) {
            term = found;
        }
        term
    }

    fn find(&mut self, unknown: Term, term: Term) -> bool {
        let (Head::UNKNOWN, Some(sort)) = (self.terms.head(unknown), self.terms.declared_sort(unknown))
        else {
            return false;
        };
        let term = self.settled(term);
        let occurs = self.terms.contains(term, Contents::UNKNOWN)
            && self.terms.sub_terms(term).any(|it| it == unknown);
        if occurs || !self.terms.is_a(term, sort) && !self.terms.contains(term, Contents::WANTED) {
            return false;
        }
        // A `?` inside the term leaves that part open.
        let term = self.terms.rewrite(term, |terms, it| match it {
            Term::WANTED => Visit::Done(terms.fresh_unknown(sort)),
            _ if terms.contains(it, Contents::WANTED) => Visit::parts(it),
            _ => Visit::Done(it),
        });
        self.unifier.found.insert(unknown, term);
        self.unifier.trail.push(unknown);
        true
    }

    /// The term with what has been found filled in.
    pub fn settled(&mut self, term: Term) -> Term {
        self.fill_in(term, &[])
    }

    /// The term with what has been found filled in, and the defaults for the rest.
    pub fn completed(&mut self, term: Term) -> Term {
        self.fill_in(term, &self.semantics.inferred)
    }

    fn fill_in(&mut self, term: Term, defaults: &[(SortId, Term)]) -> Term {
        if !self.terms.contains(term, Contents::UNKNOWN) {
            return term;
        }
        let unifier = &self.unifier;
        self.terms.rewrite(term, |terms, mut term| {
            while let Some(found) = unifier.value_of(term) {
                term = found;
            }
            let default = || {
                defaults
                    .iter()
                    .find(|it| terms.declared_sort(term).is_some_and(|sort| terms.is_a(it.1, sort)))
            };
            match terms.head(term) {
                Head::UNKNOWN => Visit::Done(default().map_or(term, |it| it.1)),
                _ if terms.contains(term, Contents::UNKNOWN) => Visit::parts(term),
                _ => Visit::Done(term),
            }
        })
    }
}
