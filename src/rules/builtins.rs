//! What the textbooks' side conditions say of environments, free variables and records.

use rustc_hash::FxHashSet;

use super::matcher::Matcher;
use super::rule::{Expr, Slot};
use crate::term::{Contents, Head, SortId, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Domain,
    FreeNames,
    Append,
    Update,
    Permutation,
    Instance,
    /// An instance that is not the scheme itself.
    ProperInstance,
    Generalises,
    /// Never holds. A strategy reaches it to say that its failure settles nothing.
    Undecided,
}

pub(crate) const BUILTINS: [(&str, Builtin); 10] = [
    ("dom", Builtin::Domain),
    ("fv", Builtin::FreeNames),
    ("ftv", Builtin::FreeNames),
    ("append", Builtin::Append),
    ("update", Builtin::Update),
    ("permutation", Builtin::Permutation),
    ("instance", Builtin::Instance),
    ("properInstance", Builtin::ProperInstance),
    ("generalises", Builtin::Generalises),
    ("undecided", Builtin::Undecided),
];

impl Builtin {
    pub fn named(name: &str) -> Option<Builtin> {
        BUILTINS.iter().find(|it| it.0 == name).map(|it| it.1)
    }

    pub fn arity(self) -> usize {
        match self {
            Builtin::Domain | Builtin::FreeNames | Builtin::Undecided => 1,
            Builtin::Append | Builtin::Permutation | Builtin::Instance | Builtin::ProperInstance => 2,
            Builtin::Update | Builtin::Generalises => 3,
        }
    }

    /// Whether deriving can find its first argument from the others.
    pub fn finds_first_argument(self) -> bool {
        matches!(self, Builtin::Instance | Builtin::ProperInstance | Builtin::Generalises)
    }
}

impl Matcher<'_> {
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        arguments: &[Expr],
        slots: &mut [Term],
    ) -> Option<Term> {
        let (first, others) = arguments.split_first()?;
        let others: Vec<_> = others.iter().map(|it| self.operand(it, slots)).collect::<Option<_>>()?;
        if builtin.finds_first_argument() {
            return self.relates_schemes(builtin, first, &others, slots).map(Term::boolean);
        }
        let first = self.operand(first, slots)?;
        match (builtin, &others[..]) {
            (Builtin::Domain, []) => {
                let entries = self.whole_environment(first)?;
                let keys: Vec<_> = entries.iter().map(|&entry| self.terms.part(entry, 1)).collect();
                Some(self.set_of(&keys))
            }
            (Builtin::FreeNames, []) => {
                // A metavariable may stand for a term with any free name.
                if self.terms.contains_open(first) || self.terms.contains(first, Contents::UNKNOWN) {
                    self.is_unsure = true;
                    return None;
                }
                let names: Vec<_> = self.terms.free_names(first).collect();
                Some(self.set_of(&names))
            }
            (Builtin::Append, &[later]) => {
                let entries = self.whole_environment(later)?;
                Some(self.terms.with_entries(first, &entries))
            }
            (Builtin::Update, &[key, value]) => {
                let mut entries = self.terms.entries(first);
                let newest = entries.iter().rposition(|&entry| self.terms.part(entry, 1) == key);
                self.is_unsure |= newest.is_none() && self.terms.contains(first, Contents::META);
                let changed = self.terms.with_part(entries[newest?], 2, value);
                Some(self.terms.with_entries(changed, &entries.split_off(newest? + 1)))
            }
            (Builtin::Undecided, []) => {
                self.is_undecided = true;
                None
            }
            (Builtin::Permutation, &[other]) => self.is_permutation(first, other).map(Term::boolean),
            _ => None,
        }
    }

    fn set_of(&mut self, members: &[Term]) -> Term {
        let members = self.terms.sequence(members, Term::NIL);
        self.terms.make(Head::SET, &[members])
    }

    /// Its entries, unless a metavariable hides some.
    fn whole_environment(&mut self, environment: Term) -> Option<Vec<Term>> {
        let base = self.terms.base_of(environment);
        (self.is_definite(base) && self.terms.environment(base).is_some())
            .then(|| self.terms.entries(environment))
    }

    /// Whether two terms differ only in the order of the items of a sequence.
    fn is_permutation(&mut self, one: Term, other: Term) -> Option<bool> {
        self.is_unsure |=
            [one, other].iter().any(|&it| self.terms.contains(it, Contents::META | Contents::UNKNOWN));
        let names = self.semantics.bound_names;
        let [one, other] = [one, other].map(|term| {
            let mut parts = self.terms.parts(term).to_vec();
            for part in &mut parts {
                let items: Vec<_> = self.terms.items(*part).collect();
                let mut items: Vec<_> = items.into_iter().map(|it| self.terms.canonical(it, names)).collect();
                items.sort_unstable();
                if !items.is_empty() {
                    *part = self.terms.sequence(&items, Term::NIL);
                }
            }
            if parts.is_empty() { term } else { self.terms.make(self.terms.head(term), &parts) }
        });
        self.decide(|it| it.same(one, other))
    }

    pub(super) fn membership(
        &mut self,
        entry: &Expr,
        collection: &Expr,
        is_wanted: bool,
        slots: &mut [Term],
    ) -> Option<Term> {
        let collection = self.operand(collection, slots)?;
        let is_member = self.decide(|it| it.has_member(collection, entry, slots))?;
        Some(Term::boolean(is_member == is_wanted))
    }

    fn has_member(&mut self, collection: Term, entry: &Expr, slots: &mut [Term]) -> bool {
        if self.terms.head(collection) == Head::SET {
            let members: Vec<_> = self.terms.items(self.terms.part(collection, 0)).collect();
            return members.into_iter().any(|member| self.matches(entry, member, slots));
        }
        let base = self.terms.base_of(collection);
        let Some(kind) = self.terms.environment(collection) else { return false };
        self.is_unsure |= self.terms.declared_sort(base).is_some();
        let empty = self.terms.make(kind.empty, &[]);
        let mut newer_keys = FxHashSet::default();
        let mut passed = 0;
        self.terms.entries(collection).into_iter().rev().any(|found| {
            let is_hidden = !newer_keys.insert(self.terms.part(found, 1));
            let alone = self.terms.with_part(found, 0, empty);
            !is_hidden && self.is_chosen(entry, alone, &mut passed, slots)
        })
    }

    /// Runs the test, on a name that is nowhere in the step so far unless the step has chosen one.
    pub(super) fn with_fresh_name(
        &mut self,
        name: Slot,
        sort: SortId,
        test: &Expr,
        slots: &mut [Term],
    ) -> Option<Term> {
        if slots[name] == Term::NONE || self.terms.head(self.follow(slots[name])) == Head::UNKNOWN {
            let known = slots.iter().filter(|&&it| it != Term::NONE);
            let taken = known.flat_map(|&it| self.terms.names_in(it)).collect();
            let fresh = self.terms.fresh_name(sort, &taken)?;
            self.invented.push(fresh);
            self.matches(&Expr::Variable(name, sort), fresh, slots);
        }
        self.value(test, slots)
    }
}
