//! Looking up and extending environments.

use super::{Environment, Term, Terms};

impl Terms {
    /// The bindings, newest first, as `[rest, key, value]`.
    pub fn bindings(&self, mut environment: Term) -> impl Iterator<Item = [Term; 3]> {
        std::iter::from_fn(move || {
            let binding: [Term; 3] = self.parts(environment).try_into().ok()?;
            self.constructor(environment).environment?;
            environment = binding[0];
            Some(binding)
        })
    }

    pub fn look_up(&self, environment: Term, key: Term) -> Option<Term> {
        self.bindings(environment).find(|binding| binding[1] == key).map(|binding| binding[2])
    }

    /// The entries, oldest first, each as the environment that it is the newest of.
    pub fn entries(&self, environment: Term) -> Vec<Term> {
        let older = self.bindings(environment).map(|binding| binding[0]);
        let mut entries: Vec<_> = std::iter::once(environment).chain(older).collect();
        entries.pop();
        entries.reverse();
        entries
    }

    /// What the entries are added to: the empty environment, or a metavariable.
    pub fn base_of(&self, environment: Term) -> Term {
        self.bindings(environment).last().map_or(environment, |oldest| oldest[0])
    }

    /// `base`, and then some of what [`Terms::entries`] gave.
    pub fn with_entries(&mut self, base: Term, entries: &[Term]) -> Term {
        entries.iter().fold(base, |rest, &entry| match self.constructor(entry).environment {
            Some(kind) => self.bind(kind, rest, self.part(entry, 1), self.part(entry, 2)),
            None => rest,
        })
    }

    /// What kind of environment a term is, if it is one.
    pub fn environment(&self, term: Term) -> Option<Environment> {
        match self.declared_sort(term) {
            Some(sort) => self.signature.sorts[sort].environment,
            None => self.constructor(term).environment,
        }
    }

    /// In a map or a set, a key that is there already keeps its place.
    pub fn bind(&mut self, kind: Environment, environment: Term, key: Term, value: Term) -> Term {
        let old = self
            .bindings(environment)
            .take_while(|_| kind.is_unordered())
            .enumerate()
            .find(|it| it.1[1] == key);
        match old {
            None => self.make(kind.bind, &[environment, key, value]),
            Some((_, [_, _, old_value])) if old_value == value => environment,
            Some((newer, [rest, ..])) => {
                let newer: Vec<_> = self.bindings(environment).take(newer).collect();
                let changed = self.make(kind.bind, &[rest, key, value]);
                newer.iter().rev().fold(changed, |rest, it| self.make(kind.bind, &[rest, it[1], it[2]]))
            }
        }
    }
}
