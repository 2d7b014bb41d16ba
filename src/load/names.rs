//! Which sorts of name are of one kind, and how each sort's names are spelled.

use super::file::Alternative;
use super::sorts::Sorts;
use crate::base::reachable;
use crate::syntax::Family;
use crate::term::{NameKind, NameSpelling, SortId};

/// A sort that has `name` for an alternative.
struct NameSort {
    sort: SortId,
    /// Those that the file gives.
    spellings: Vec<NameSpelling>,
    /// The families in which its names are variables.
    homes: Vec<Family>,
    is_bound: bool,
    kind: NameKind,
}

impl NameSort {
    /// Two sorts of name are one kind, so that either can be a key of one environment, unless no
    /// name is spelled like both, or a substitution for one must leave the other alone.
    fn is_apart_from(&self, other: &NameSort) -> bool {
        let has_prefix = |it: &NameSort| it.spellings.iter().any(|spelling| !spelling.prefix.is_empty());
        let are_comparable = has_prefix(self)
            || has_prefix(other)
            || !self.spellings.is_empty() && !other.spellings.is_empty();
        let are_spelled_apart = are_comparable
            && self.spellings.iter().all(|own| other.spellings.iter().all(|it| !own.overlaps(it)));
        let live_apart = !self.homes.is_empty()
            && !other.homes.is_empty()
            && self.homes.iter().all(|home| !other.homes.contains(home));
        are_spelled_apart || live_apart && (self.is_bound || other.is_bound)
    }
}

impl Sorts<'_> {
    /// The sort, and all that include it.
    fn around(&self, sort: SortId) -> Vec<SortId> {
        reachable([sort], |inner| self.inclusions.iter().filter(move |it| it.1 == inner).map(|it| it.0))
    }

    fn name_sort(&self, sort: SortId) -> Option<NameSort> {
        let alternatives = &self.declarations[sort].alternatives;
        let names = alternatives
            .iter()
            .filter_map(|it| if let Alternative::Name(spelling) = it { Some(spelling) } else { None });
        names.clone().next()?;
        let around = self.around(sort);
        Some(NameSort {
            sort,
            spellings: names.flatten().cloned().collect(),
            homes: around.iter().filter(|&&it| !self.is_literal(it)).map(|&it| self.families[it]).collect(),
            is_bound: self.signature.binder_sorts().any(|binder| around.contains(&binder)),
            kind: 0,
        })
    }

    pub(super) fn spell_names(&mut self) {
        let mut all = Vec::<NameSort>::new();
        for mut new in (0..self.declarations.len()).filter_map(|sort| self.name_sort(sort)) {
            while all.iter().any(|old| old.kind == new.kind && old.is_apart_from(&new)) {
                new.kind += 1;
            }
            all.push(new);
        }
        for own in &all {
            let mut spellings = own.spellings.clone();
            if spellings.is_empty() {
                let of_kind = all.iter().filter(|it| it.kind == own.kind).flat_map(|it| &it.spellings);
                spellings.push(of_kind.last().cloned().unwrap_or_default());
            }
            for sort in self.around(own.sort) {
                let with_kind = spellings.iter().map(|it| NameSpelling { kind: own.kind, ..it.clone() });
                self.signature.sorts[sort].names.extend(with_kind);
            }
        }
    }
}
