//! Unification with an occurs check. Only terms that are not plainly the same get here, so a
//! semantics with no `infer` line pays nothing for it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Fallback;
use super::matcher::Matcher;
use crate::base::deep;
use crate::term::{Contents, Head, SortId, Term, Visit};

/// How deep the smallest term of a sort is looked for.
const DEEPEST_CHOICE: usize = 4;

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
                (Head::UNKNOWN, _) | (_, Head::UNKNOWN) => {
                    // The newer is found to be the older, so that no long chain of unknowns forms.
                    let (older, newer) = (left.min(right), left.max(right));
                    self.find(newer, older) || self.find(older, newer)
                }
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
                    // Members are paired in order, which is only one of the ways to make two sets agree.
                    self.is_unsure |= self.terms.environment(left).is_some_and(|it| it.is_unordered())
                        && self.terms.contains(left, Contents::UNKNOWN);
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
                (Some(sort), Some(other)) => self.terms.signature.overlap(sort, other),
                (Some(sort), None) if self.terms.head(other) == Head::NAME => self.terms.is_a(other, sort),
                (Some(sort), None) => self.terms.signature.sorts[sort].has(self.terms.head(other)),
                (None, _) => {
                    self.terms.head(open) == Head::SUBSTITUTE
                        || self.terms.head(open) == self.terms.head(other)
                            && self.terms.contains(open, Contents::META)
                }
            };
        could_be(left, right) || could_be(right, left)
    }

    pub(super) fn follow(&self, mut term: Term) -> Term {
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
        if occurs {
            return false;
        }
        if !self.terms.is_a(term, sort) && !self.terms.contains(term, Contents::WANTED) {
            // The term may yet come to be of the sort, once its own unknowns are found.
            self.is_unsure |=
                self.terms.head(term) != Head::UNKNOWN && self.terms.contains(term, Contents::UNKNOWN);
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
        if !self.terms.contains(term, Contents::UNKNOWN) {
            return term;
        }
        let unifier = &self.unifier;
        self.terms.rewrite(term, |terms, mut term| {
            while let Some(found) = unifier.value_of(term) {
                term = found;
            }
            if terms.head(term) != Head::UNKNOWN && terms.contains(term, Contents::UNKNOWN) {
                Visit::parts(term)
            } else {
                Visit::Done(term)
            }
        })
    }

    /// The term with what has been found filled in, and a choice made for each unknown that is left.
    /// A new name is none of `taken`, and is added to them.
    pub fn completed(&mut self, term: Term, taken: &mut FxHashSet<String>) -> Term {
        let term = self.settled(term);
        for unknown in self.terms.unknowns_in(term).collect::<Vec<_>>() {
            let choice = self.terms.declared_sort(unknown).and_then(|sort| self.choice_for(sort, taken));
            if let Some(choice) = choice {
                taken.extend(self.terms.names_in(choice));
                self.unify(unknown, choice);
            }
        }
        self.settled(term)
    }

    /// As [`Matcher::completed`], for the many terms of one derivation. `done` keeps each part's result,
    /// since each step's context holds that of the step below it.
    pub fn completed_among(
        &mut self,
        term: Term,
        taken: &mut FxHashSet<String>,
        done: &mut FxHashMap<Term, Term>,
    ) -> Term {
        if !self.terms.contains(term, Contents::UNKNOWN) {
            return term;
        } else if let Some(&known) = done.get(&term) {
            return known;
        }
        let result = deep(|| match self.follow(term) {
            open if self.terms.head(open) == Head::UNKNOWN => self.completed(open, taken),
            found if found != term => self.completed_among(found, taken, done),
            _ => {
                let mut parts = self.terms.parts(term).to_vec();
                parts.iter_mut().for_each(|part| *part = self.completed_among(*part, taken, done));
                self.terms.make(self.terms.head(term), &parts)
            }
        });
        done.insert(term, result);
        result
    }

    /// What `infer` gives for the sort, or else its smallest term.
    fn choice_for(&mut self, sort: SortId, taken: &FxHashSet<String>) -> Option<Term> {
        let fallback = self.semantics.inferred.iter().find_map(|it| match it.fallback {
            Fallback::Term(term) => self.terms.is_a(term, sort).then_some(term),
            Fallback::Fresh(names) => {
                self.terms.fresh_name(names, taken).filter(|&name| self.terms.is_a(name, sort))
            }
        });
        fallback.or_else(|| (0..DEEPEST_CHOICE).find_map(|depth| self.term_within(depth, sort, taken)))
    }

    fn term_within(&mut self, depth: usize, sort: SortId, taken: &FxHashSet<String>) -> Option<Term> {
        let signature = std::sync::Arc::clone(&self.terms.signature);
        signature.sorts[sort].heads.iter().find_map(|&head| match head {
            Head::NAME => self.terms.fresh_name(sort, taken),
            Head::INTEGER | Head::BIG_INTEGER => Some(self.terms.integer(0)),
            Head::NUMBER => Some(self.terms.number(0.0)),
            Head::STRING => Some(self.terms.string_of("")),
            _ => {
                let constructor = signature.constructor(head);
                let (_, sorts) = constructor.productions.iter().find(|it| it.0 == sort)?;
                let mut parts = Vec::new();
                for (&sort, parameter) in sorts.iter().zip(&constructor.parameters) {
                    let part = self.term_within(depth.checked_sub(1)?, sort, taken)?;
                    parts.push(
                        parameter
                            .sequence
                            .map_or(part, |fewest| self.terms.sequence(&vec![part; fewest], Term::NIL)),
                    );
                }
                Some(self.terms.make(head, &parts))
            }
        })
    }
}
