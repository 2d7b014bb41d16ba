//! The patterns that are more than a constructor over parts: sequences, members of sets, and
//! evaluation contexts. Each may fit a term in several ways, of which the matcher's choice picks one.

use super::matcher::{Cursor, Guesses, Matcher};
use super::rule::{Column, Expr, Item, Slot};
use crate::term::{Contents, Head, SortId, Splittings, Term};

impl Matcher<'_> {
    pub(super) fn matches_sequence(&mut self, items: &[Item], mut rest: Term, slots: &mut [Term]) -> bool {
        for (index, item) in items.iter().enumerate() {
            let after = &items[index + 1..];
            let fits = match *item {
                Item::One(ref pattern) => {
                    let &[first, others] = self.terms.parts(rest) else { return false };
                    rest = others;
                    self.matches(pattern, first, slots)
                }
                Item::Many(slot, sort)
                    if self.choice.skims
                        && slots[slot] == Term::NONE
                        && matches!(after, [Item::One(_), Item::Many(..)]) =>
                {
                    self.pass_over(&mut rest, sort)
                }
                Item::Many(slot, sort) => self
                    .take_some(&mut rest, after, slots[slot])
                    .is_some_and(|taken| self.matches(&Expr::Variable(slot, sort), taken, slots)),
                Item::Each(ref pattern, ref columns) => {
                    let known = columns.iter().map(|it| slots[it.whole]).find(|&it| it != Term::NONE);
                    self.take_some(&mut rest, after, known.unwrap_or(Term::NONE))
                        .is_some_and(|taken| self.matches_each(pattern, columns, taken, slots))
                }
            };
            if !fits {
                return false;
            }
        }
        rest == Term::NIL
    }

    /// Goes on to the chosen item, if all before it are of the sort.
    fn pass_over(&mut self, rest: &mut Term, sort: SortId) -> bool {
        let is_behind =
            |it: &Cursor| it.sequence == *rest && it.sort == sort && it.count <= self.choice.position;
        let mut cursor =
            self.cursor.filter(is_behind).unwrap_or(Cursor { sequence: *rest, sort, count: 0, rest: *rest });
        while cursor.count < self.choice.position {
            if !self.terms.items(cursor.rest).next().is_some_and(|it| self.terms.is_a(it, sort)) {
                return false;
            }
            cursor = Cursor { count: cursor.count + 1, rest: self.terms.part(cursor.rest, 1), ..cursor };
        }
        self.cursor = Some(cursor);
        self.choice.has_later |= self.terms.items(cursor.rest).nth(1).is_some();
        *rest = cursor.rest;
        true
    }

    /// The start of a sequence, for dots that have these items after them.
    fn take_some(&mut self, rest: &mut Term, after: &[Item], bound: Term) -> Option<Term> {
        if after.is_empty() {
            return Some(std::mem::replace(rest, Term::NIL));
        }
        let singles = after.iter().filter(|item| matches!(item, Item::One(_))).count();
        let count = if bound != Term::NONE {
            self.terms.items(bound).count()
        } else if singles < after.len() {
            self.choice.has_later |= self.terms.items(*rest).nth(self.choice.position + singles).is_some();
            self.choice.position
        } else {
            self.terms.items(*rest).count().checked_sub(singles)?
        };
        let taken: Vec<_> = self.terms.items(*rest).take(count).collect();
        *rest = taken.iter().fold(*rest, |rest, _| self.terms.part(rest, 1));
        (taken.len() == count).then(|| self.terms.sequence(&taken, Term::NIL))
    }

    fn matches_each(&mut self, pattern: &Expr, columns: &[Column], taken: Term, slots: &mut [Term]) -> bool {
        let mut found = vec![Vec::new(); columns.len()];
        for item in self.terms.items(taken).collect::<Vec<_>>() {
            columns.iter().for_each(|column| slots[column.item] = Term::NONE);
            if !self.matches(pattern, item, slots) {
                return false;
            }
            found.iter_mut().zip(columns).for_each(|(all, column)| all.push(slots[column.item]));
        }
        columns.iter().zip(found).all(|(column, items)| {
            let whole = self.terms.sequence(&items, Term::NIL);
            self.binds(column.whole, whole, slots)
        })
    }

    /// Binds a slot to the term, or tests that it has that term already.
    fn binds(&mut self, slot: Slot, term: Term, slots: &mut [Term]) -> bool {
        if slots[slot] == Term::NONE {
            slots[slot] = term;
        }
        self.same(slots[slot], term)
    }

    pub(super) fn build_sequence(&mut self, items: &[Item], slots: &mut [Term]) -> Option<Term> {
        items.iter().try_rfold(Term::NIL, |rest, item| match *item {
            Item::One(ref item) => {
                self.value(item, slots).map(|item| self.terms.make(Head::CONS, &[item, rest]))
            }
            Item::Many(slot, _) if slots[slot] == Term::NONE => None,
            Item::Many(slot, _) if rest == Term::NIL => Some(slots[slot]),
            Item::Many(slot, _) => {
                Some(self.terms.sequence(&self.terms.items(slots[slot]).collect::<Vec<_>>(), rest))
            }
            Item::Each(ref pattern, ref columns) => {
                let built = self.build_each(pattern, columns, slots)?;
                Some(self.terms.sequence(&built, rest))
            }
        })
    }

    /// `None` also where the sequences differ in length.
    fn build_each(&mut self, pattern: &Expr, columns: &[Column], slots: &mut [Term]) -> Option<Vec<Term>> {
        let mut left: Vec<_> = columns.iter().map(|column| slots[column.whole]).collect();
        let mut built = Vec::new();
        while left.iter().any(|&it| it != Term::NIL) {
            for (column, rest) in columns.iter().zip(&mut left) {
                if *rest == Term::NONE {
                    return None;
                }
                slots[column.item] = self.terms.items(*rest).next()?;
                *rest = self.terms.part(*rest, 1);
            }
            built.push(self.value(pattern, slots)?);
        }
        Some(built)
    }

    /// Positions count from 1. Of equal items, the first gives the position.
    pub(super) fn item_at(&mut self, column: Column, position: Slot, slots: &mut [Term]) -> Option<bool> {
        if slots[column.whole] == Term::NONE {
            return None;
        }
        let items: Vec<_> = self.terms.items(slots[column.whole]).collect();
        if slots[position] != Term::NONE {
            let index =
                usize::try_from(self.terms.as_small_integer(slots[position])?).ok()?.checked_sub(1)?;
            return Some(self.binds(column.item, *items.get(index)?, slots));
        }
        let wanted = Some(slots[column.item]).filter(|&it| it != Term::NONE)?;
        let index = items.into_iter().position(|item| self.same(item, wanted))?;
        slots[position] = self.terms.integer(index as i64 + 1);
        Some(true)
    }

    /// Binds the pattern to the term if that is the way that was chosen, where `passed` counts the
    /// ways so far.
    pub(super) fn is_chosen(
        &mut self,
        pattern: &Expr,
        term: Term,
        passed: &mut usize,
        slots: &mut [Term],
    ) -> bool {
        let mark = self.unifier.mark();
        let mut attempt = slots.to_vec();
        let fits = self.matches(pattern, term, &mut attempt);
        if fits && *passed == self.choice.position {
            slots.copy_from_slice(&attempt);
            self.choice.has_later = true;
            return true;
        }
        *passed += usize::from(fits);
        self.unifier.undo(mark);
        false
    }

    pub(super) fn matches_plug(
        &mut self,
        sort: SortId,
        [context, filling]: &[Expr; 2],
        term: Term,
        slots: &mut [Term],
    ) -> bool {
        let term = self.settled(term);
        self.is_unsure |= self.terms.contains(term, Contents::META | Contents::UNKNOWN);
        let mut splittings = Splittings::new(term, sort);
        let mut passed = 0;
        while let Some(inner) = splittings.next_filling(self.terms) {
            let is_tried = self.fillings.is_empty() || self.fillings.contains(&inner);
            if is_tried && self.is_chosen(filling, inner, &mut passed, slots) {
                return splittings
                    .context(self.terms)
                    .is_some_and(|found| self.matches(context, found, slots));
            }
        }
        false
    }

    /// Each member gives two ways: the rest is without it, or else still has it.
    pub(super) fn matches_member(
        &mut self,
        [rest, member]: &[Expr; 2],
        set: Term,
        slots: &mut [Term],
    ) -> bool {
        let set = self.settled(set);
        let base = self.terms.base_of(set);
        self.is_unsure |= self.terms.declared_sort(base).is_some();
        let outer = self.choice;
        let position = if outer.is_made { 0 } else { outer.position };
        self.choice.position = position / 2;
        let mut entries = self.terms.entries(set);
        let mut passed = 0;
        let chosen = entries
            .iter()
            .rposition(|&entry| self.is_chosen(member, self.terms.part(entry, 1), &mut passed, slots));
        self.choice = outer;
        let Some(chosen) = chosen else { return false };
        self.choice.has_later |= !outer.is_made;
        self.choice.is_made = true;
        if position.is_multiple_of(2) {
            entries.remove(chosen);
        }
        let others = self.terms.with_entries(base, &entries);
        self.matches(rest, others, slots)
    }

    /// Binds what a written step shows of `E[x ↦ v]` or `σ[τ/α]`, where the proof chose a part. It
    /// is only a guess, so the caller must build the term and compare.
    pub fn read_off(&mut self, pattern: &Expr, written: Term, slots: &mut [Term]) {
        let guesses = std::mem::replace(&mut self.guesses, Guesses::None);
        self.read_off_parts(pattern, written, slots);
        self.guesses = guesses;
    }

    fn read_off_parts(&mut self, pattern: &Expr, written: Term, slots: &mut [Term]) -> Option<()> {
        let (Expr::Update(_, parts) | Expr::Substitute(parts)) = pattern else { return None };
        let [base, key, value] = &**parts;
        let base = self.value(base, slots)?;
        if let Expr::Update(..) = pattern
            && self.value(key, slots).is_none()
        {
            let keys = self.terms.bindings(written).map(|binding| binding[1]);
            let added = keys.into_iter().find(|&it| self.terms.look_up(base, it).is_none())?;
            self.matches(key, added, slots);
        }
        if self.value(value, slots).is_none() {
            let key = self.value(key, slots)?;
            let found = match pattern {
                Expr::Update(..) => self.terms.look_up(written, key)?,
                _ if self.terms.is_free(key, base) => self.in_place_of(key, base, written)?,
                // Any term will do, and a new name passes any test of freshness too.
                _ => {
                    let known: Vec<_> = slots.iter().copied().filter(|&it| it != Term::NONE).collect();
                    let known = self.terms.sequence(&known, Term::NIL);
                    self.terms.unused_name(key, [known, written])
                }
            };
            self.matches(value, found, slots);
        }
        Some(())
    }

    /// What `after` has where `before` first has a free `name`.
    fn in_place_of(&self, name: Term, mut before: Term, mut after: Term) -> Option<Term> {
        let terms = &*self.terms;
        while before != name {
            let hidden = terms.out_of_reach(before, name);
            let mut parts = terms.parts(before).iter().enumerate();
            let position =
                parts.position(|(at, &part)| hidden >> at & 1 == 0 && terms.is_free(name, part))?;
            before = terms.part(before, position);
            after = *terms.parts(after).get(position)?;
        }
        Some(after)
    }
}
