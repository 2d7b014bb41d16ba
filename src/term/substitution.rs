//! Rewriting terms from the leaves up, and substitution that never captures.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::{Contents, Head, Parts, Term, Terms};

/// The bit of every name after the first 31. A binder cannot clear it, so it only means "perhaps".
pub(super) const SHARED_BIT: u32 = 1 << 31;

/// Smaller terms are cheaper to rewrite again than to remember.
const WORTH_REMEMBERING: u32 = 32;

pub(crate) enum Visit {
    /// The term becomes this one.
    Done(Term),
    /// It becomes this one, with each part rewritten whose bit is not in `skip`.
    Descend { into: Term, skip: u32 },
}

impl Visit {
    pub fn parts(into: Term) -> Visit {
        Visit::Descend { into, skip: 0 }
    }
}

impl Terms {
    pub(super) fn name_bit(index: u32) -> u32 {
        1 << index.min(31)
    }

    /// Rewrites with no recursion, and a shared sub-term once.
    pub fn rewrite(&mut self, root: Term, mut visit: impl FnMut(&mut Terms, Term) -> Visit) -> Term {
        enum Task {
            Visit(Term),
            Keep(Term),
            Rebuild { original: Term, like: Term },
        }
        let mut tasks: SmallVec<[Task; 16]> = smallvec![Task::Visit(root)];
        let mut results = Parts::new();
        let mut known = FxHashMap::default();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Keep(term) => results.push(term),
                Task::Visit(term) if known.contains_key(&term) => results.push(known[&term]),
                Task::Visit(term) => match visit(self, term) {
                    Visit::Done(result) => results.push(result),
                    Visit::Descend { into, skip } => {
                        tasks.push(Task::Rebuild { original: term, like: into });
                        for (position, &part) in self.parts(into).iter().enumerate().rev() {
                            tasks.push(if skip >> position & 1 == 1 {
                                Task::Keep(part)
                            } else {
                                Task::Visit(part)
                            });
                        }
                    }
                },
                Task::Rebuild { original, like } => {
                    let first = results.len() - self.parts(like).len();
                    let unchanged = self.parts(like) == &results[first..];
                    let result = if unchanged { like } else { self.make(self.head(like), &results[first..]) };
                    results.truncate(first);
                    results.push(result);
                    if self.size(like) > WORTH_REMEMBERING {
                        known.insert(original, result);
                    }
                }
            }
        }
        results[0]
    }

    /// Replaces a sub-term wherever it is, with no regard for binders.
    pub fn replace(&mut self, whole: Term, old: Term, new: Term) -> Term {
        self.rewrite(whole, |_, term| if term == old { Visit::Done(new) } else { Visit::parts(term) })
    }

    /// Replaces leaves wherever they are, with no regard for binders.
    pub fn replace_leaves(&mut self, term: Term, replacements: &FxHashMap<Term, Term>) -> Term {
        self.rewrite(term, |terms, term| match replacements.get(&term) {
            Some(&replacement) => Visit::Done(replacement),
            None if terms.parts(term).is_empty() => Visit::Done(term),
            None => Visit::parts(term),
        })
    }

    /// `term[value/name]`. Where the result depends on what a metavariable stands for, it stays written out.
    pub fn substitute(&mut self, term: Term, name: Term, value: Term) -> Term {
        self.rewrite(term, |terms, term| {
            if term == name {
                return Visit::Done(value);
            }
            if !terms.may_be_free(name, term) && !terms.contains(term, Contents::META) {
                return Visit::Done(term);
            }
            if terms.is_open(term)
                || terms.head(term) == Head::SUBSTITUTE
                || terms.may_capture(term, name, value)
            {
                return Visit::Done(terms.make(Head::SUBSTITUTE, &[term, name, value]));
            }
            let into = terms.avoid_capture(term, name, value);
            Visit::Descend { into, skip: terms.out_of_reach(into, name) }
        })
    }

    /// Whether it is a metavariable that may stand for a term with any free variable.
    pub fn is_open(&self, term: Term) -> bool {
        self.declared_sort(term).is_some_and(|sort| self.signature.sorts[sort].has_variables)
    }

    pub fn contains_open(&self, term: Term) -> bool {
        self.contains(term, Contents::META) && self.sub_terms(term).any(|it| self.is_open(it))
    }

    /// Whether a binder at the top of `term` may catch a variable of `value`, depending on what some
    /// metavariable stands for. No renaming helps then: the metavariable may have the new name too.
    fn may_capture(&self, term: Term, name: Term, value: Term) -> bool {
        if !self.contains(term, Contents::META) && !self.contains(value, Contents::META) {
            return false;
        }
        let hidden = self.out_of_reach(term, name);
        self.constructor(term).binds.iter().any(|&(binder, position)| {
            let scope = self.part(term, position);
            let is_scope_open = self.contains_open(scope);
            let is_reached = hidden >> position & 1 == 0 && (is_scope_open || self.is_free(name, scope));
            let may_catch = |bound| self.contains_open(value) || is_scope_open && self.is_free(bound, value);
            is_reached && self.binder_names(term, binder).any(may_catch)
        })
    }

    /// The variables that `term` leaves unbound, from left to right.
    pub fn free_names(&self, term: Term) -> impl Iterator<Item = Term> {
        // A search from the top for each of many names would go through the whole term each time.
        let mut wholes = FxHashMap::<Term, Vec<(Term, usize)>>::default();
        for whole in self.sub_terms(term) {
            for (position, &part) in self.parts(whole).iter().enumerate() {
                wholes.entry(part).or_default().push((whole, position));
            }
        }
        let reaches_top = move |name: Term| {
            let mut pending = vec![name];
            let mut seen = FxHashSet::default();
            while let Some(part) = pending.pop() {
                if part == term {
                    return true;
                }
                let around = wholes[&part]
                    .iter()
                    .filter(|&&(whole, at)| self.out_of_reach(whole, name) >> at & 1 == 0);
                pending.extend(around.map(|it| it.0).filter(|&whole| seen.insert(whole)));
            }
            false
        };
        self.sub_terms(term).filter(move |&name| {
            self.head(name) == Head::NAME
                && self.may_be_free(name, term)
                && (self.node(name).free != SHARED_BIT || reaches_top(name))
        })
    }

    fn may_be_free(&self, name: Term, term: Term) -> bool {
        self.node(term).free & self.node(name).free != 0
    }

    pub fn is_free(&self, name: Term, term: Term) -> bool {
        if self.node(name).free != SHARED_BIT {
            return self.may_be_free(name, term);
        }
        let mut pending = vec![term];
        let mut seen = FxHashSet::default();
        while let Some(next) = pending.pop() {
            if next == name {
                return true;
            }
            if self.may_be_free(name, next) && seen.insert(next) {
                let skip = self.out_of_reach(next, name);
                let parts = self.parts(next).iter().enumerate();
                pending.extend(parts.filter(|(position, _)| skip >> position & 1 == 0).map(|(_, part)| part));
            }
        }
        false
    }

    /// A bit for each part where `name` is not a free variable: labels, and scopes that bind it.
    pub fn out_of_reach(&self, term: Term, name: Term) -> u32 {
        let constructor = self.constructor(term);
        let labels = constructor.parameters.iter().enumerate().filter(|it| it.1.is_label).map(|it| it.0);
        let hiding =
            constructor.binds.iter().filter(|bind| self.binder_names(term, bind.0).any(|it| it == name));
        labels.chain(hiding.map(|bind| bind.1)).fold(0, |bits, position| bits | 1 << position)
    }

    /// The names at a binder's position, which may hold one, none or a sequence.
    pub fn binder_names(&self, term: Term, position: usize) -> impl Iterator<Item = Term> {
        let binder = self.part(term, position);
        std::iter::once(binder).chain(self.items(binder)).filter(|&it| self.head(it) == Head::NAME)
    }

    /// Renames the binders of `term` that would catch a free variable of `value`.
    fn avoid_capture(&mut self, mut term: Term, name: Term, value: Term) -> Term {
        if self.node(value).free == 0 {
            return term;
        }
        for (binder, scope) in self.constructor(term).binds.clone() {
            for bound in self.binder_names(term, binder).collect::<Vec<_>>() {
                let is_reached = |terms: &Terms| {
                    terms.out_of_reach(term, name) >> scope & 1 == 0
                        && terms.is_free(name, terms.part(term, scope))
                };
                if self.is_free(bound, value) && is_reached(self) {
                    let fresh = self.unused_name(bound, [term, value]);
                    term = self.rename(term, bound, fresh, None);
                }
            }
        }
        term
    }

    /// Renames `old` where the top of `term` binds it, at all binders or `only` one.
    /// `new` must not be free in `term`.
    pub fn rename(&mut self, term: Term, old: Term, new: Term, only: Option<usize>) -> Term {
        let mut parts = self.parts(term).to_vec();
        for (binder, scope) in self.constructor(term).binds.clone() {
            if only.is_none_or(|it| it == binder) && self.binder_names(term, binder).any(|it| it == old) {
                parts[binder] = self.substitute(parts[binder], old, new);
                parts[scope] = self.substitute(parts[scope], old, new);
            }
        }
        self.make(self.head(term), &parts)
    }
}
