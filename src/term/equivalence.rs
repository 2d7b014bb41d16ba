//! When two terms that are stored apart count as the same.

use super::{Contents, Environment, Head, NameKinds, Term, Terms, Visit};
use crate::base::deep;

/// What `-1` may be in a proof, in the order of the parts of [`Head::EITHER`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    Negation,
    Number,
}

/// Whether terms that differ only in the names that they bind count as the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BoundNames {
    Matter,
    /// For names of these kinds.
    Ignored(NameKinds),
}

impl BoundNames {
    pub fn ignores(self, name: Term, terms: &Terms) -> bool {
        match (self, terms.name_kind(name)) {
            (BoundNames::Ignored(kinds), Some(kind)) => kinds >> kind & 1 == 1,
            _ => false,
        }
    }
}

impl Terms {
    /// Equal up to the order of a map, the two readings of `-1` and perhaps bound names.
    pub fn equivalent(&mut self, left: Term, right: Term, names: BoundNames) -> bool {
        left == right || {
            let left = self.canonical(left, names);
            let right = self.canonical(right, names);
            self.can_read_alike(left, right)
        }
    }

    /// One term for all that differ only in the order of maps and perhaps in bound names.
    pub fn canonical(&mut self, term: Term, names: BoundNames) -> Term {
        if !self.contains(
            term,
            if names != BoundNames::Matter { Contents::MAP | Contents::BINDER } else { Contents::MAP },
        ) {
            return term;
        }
        if let Some(&known) = self.canonical.get(&(names, term)) {
            return known;
        }
        let result = deep(|| match self.bindings(term).last() {
            Some([base, ..]) if self.is_map(term) => self.sorted_map(term, base, names),
            _ => {
                let parts: Vec<_> =
                    self.parts(term).to_vec().iter().map(|&it| self.canonical(it, names)).collect();
                let rebuilt = self.make(self.head(term), &parts);
                if names != BoundNames::Matter { self.with_standard_binders(rebuilt, names) } else { rebuilt }
            }
        });
        self.canonical.insert((names, term), result);
        result
    }

    fn is_map(&self, term: Term) -> bool {
        self.environment(term).is_some_and(Environment::is_unordered)
    }

    fn sorted_map(&mut self, map: Term, base: Term, names: BoundNames) -> Term {
        let head = self.head(map);
        let mut bindings = self.bindings(map).collect::<Vec<_>>();
        for binding in &mut bindings {
            binding[1] = self.canonical(binding[1], names);
        }
        bindings.sort_by_key(|binding| binding[1]);
        bindings.dedup_by_key(|binding| binding[1]);
        bindings.iter().fold(base, |rest, &[_, key, value]| {
            let value = self.canonical(value, names);
            self.make(head, &[rest, key, value])
        })
    }

    /// How deep binders nest in it. Unlike its size, that is the same in every reading of a `-1`.
    fn binder_height(&mut self, term: Term) -> u32 {
        if !self.contains(term, Contents::BINDER) {
            return 0;
        }
        if let Some(&known) = self.binder_heights.get(&term) {
            return known;
        }
        let parts = self.parts(term).to_vec();
        let inside = parts.into_iter().map(|part| deep(|| self.binder_height(part))).max().unwrap_or(0);
        let height = inside + u32::from(!self.constructor(term).binds.is_empty());
        self.binder_heights.insert(term, height);
        height
    }

    /// Names each binder after its height, which no binder inside it can share.
    fn with_standard_binders(&mut self, mut term: Term, names: BoundNames) -> Term {
        let height = self.binder_height(term);
        for (binder, _) in self.constructor(term).binds.clone().into_iter().rev() {
            for (index, old) in self.binder_names(term, binder).enumerate().collect::<Vec<_>>() {
                let kind = self.name_kind(old).unwrap_or_default();
                let new = self.name_of_kind(&format!("#{height}.{binder}.{index}"), kind);
                if old != new && names.ignores(old, self) {
                    term = self.rename(term, old, new, Some(binder));
                }
            }
        }
        term
    }

    fn can_read_alike(&self, left: Term, right: Term) -> bool {
        let mut pending = vec![(left, right)];
        let mut seen = rustc_hash::FxHashSet::default();
        let reads_as =
            |either, other| self.head(either) == Head::EITHER && self.parts(either).contains(&other);
        while let Some((left, right)) = pending.pop() {
            if left == right || reads_as(left, right) || reads_as(right, left) || !seen.insert((left, right))
            {
                continue;
            }
            let is_open = self.contains(left, Contents::EITHER) || self.contains(right, Contents::EITHER);
            if !is_open || self.head(left) != self.head(right) {
                return false;
            }
            pending.extend(self.parts(left).iter().copied().zip(self.parts(right).iter().copied()));
        }
        true
    }

    /// One reading of a `-1`.
    pub fn reading(&self, either: Term, reading: Reading) -> Term {
        self.part(either, reading as usize)
    }

    /// The term with each `-1` read one way.
    pub fn with_reading(&mut self, term: Term, reading: Reading) -> Term {
        self.rewrite(term, |terms, term| match terms.head(term) {
            Head::EITHER => Visit::Done(terms.reading(term, reading)),
            _ if terms.contains(term, Contents::EITHER) => Visit::parts(term),
            _ => Visit::Done(term),
        })
    }

    /// `written`, with each `-1` in it read as the equivalent term `guide` has it.
    pub fn read_as(&mut self, written: Term, guide: Term) -> Term {
        if !self.contains(written, Contents::EITHER) || written == guide {
            return written;
        }
        if self.head(written) == Head::EITHER && self.parts(written).contains(&guide) {
            return guide;
        }
        // Names multiply a term's size, so a huge one keeps both readings rather than be walked.
        if self.head(written) != self.head(guide) || self.size(written) > 1 << 20 {
            return written;
        }
        let pairs: Vec<_> =
            self.parts(written).iter().copied().zip(self.parts(guide).iter().copied()).collect();
        let parts: Vec<_> = pairs.iter().map(|&(part, guide)| deep(|| self.read_as(part, guide))).collect();
        self.make(self.head(written), &parts)
    }
}
