//! Listing what a term is made of, with no recursion.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::{Contents, Head, Parts, Term, Terms};

/// Most terms that are walked are a line of a rule, for which a list is quicker than a table.
#[derive(Default)]
struct Seen {
    first: SmallVec<[Term; 32]>,
    later: FxHashSet<Term>,
}

impl Seen {
    /// Whether it is new.
    fn insert(&mut self, term: Term) -> bool {
        if self.first.contains(&term) {
            return false;
        }
        if self.first.len() == self.first.inline_size() {
            return self.later.insert(term);
        }
        self.first.push(term);
        true
    }
}

impl Terms {
    /// Each distinct sub-term once, a term before its parts and from left to right.
    pub fn sub_terms(&self, term: Term) -> impl Iterator<Item = Term> {
        self.sub_terms_of_all([term])
    }

    /// As [`Terms::sub_terms`] of each, from the last. What they share comes once.
    pub fn sub_terms_of_all(&self, terms: impl IntoIterator<Item = Term>) -> impl Iterator<Item = Term> {
        self.sub_terms_while(terms.into_iter().collect(), |_| true)
    }

    /// Each once, from left to right.
    pub fn metavariables(&self, term: Term) -> impl Iterator<Item = Term> {
        self.sub_terms_while(smallvec![term], |it| self.contains(it, Contents::META))
            .filter(|&it| self.head(it) == Head::META)
    }

    /// Each once, from left to right.
    pub fn unknowns_in(&self, term: Term) -> impl Iterator<Item = Term> {
        self.sub_terms_while(smallvec![term], |it| self.contains(it, Contents::UNKNOWN))
            .filter(|&it| self.head(it) == Head::UNKNOWN)
    }

    /// A sub-term that fails the test is left out, with all its parts.
    fn sub_terms_while(
        &self,
        mut pending: Parts,
        is_entered: impl Fn(Term) -> bool,
    ) -> impl Iterator<Item = Term> {
        let mut seen = Seen::default();
        std::iter::from_fn(move || {
            let next = std::iter::from_fn(|| pending.pop()).find(|&it| is_entered(it) && seen.insert(it))?;
            self.parts(next).iter().rev().for_each(|&part| pending.push(part));
            Some(next)
        })
    }
}
