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

    /// What kind of environment a term is, if it is one.
    pub fn environment(&self, term: Term) -> Option<Environment> {
        match self.declared_sort(term) {
            Some(sort) => self.signature.sorts[sort].environment,
            None => self.constructor(term).environment,
        }
    }

    /// In a map, a key that is there already keeps its place.
    pub fn bind(&mut self, kind: Environment, environment: Term, key: Term, value: Term) -> Term {
        let old =
            self.bindings(environment).take_while(|_| kind.is_map).enumerate().find(|it| it.1[1] == key);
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
