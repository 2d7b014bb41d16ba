//! Dots: in a sequence, and between two premises.

use super::{Compiler, Use};
use crate::base::error::{Error, Result};
use crate::rules::{Column, Expr, Item, Strand, differences};
use crate::syntax::Parsed;
use crate::term::{Head, Term};

impl Compiler<'_> {
    /// `l1 … ln` and `t1 … tn`, for `l1=t1 … ln=tn`.
    pub(super) fn ranges_in(&mut self, range: Term) -> Option<Vec<Term>> {
        let ends = differences(self.terms.part(range, 0), self.terms.part(range, 1), self.terms)?;
        Some(ends.iter().map(|ends| self.terms.make(Head::RANGE, ends)).collect())
    }

    fn unlike_ends(&mut self, first: Term, parsed: &Parsed) -> Error {
        let title = "the two sides of some dots may differ only in their subscripts";
        self.fault(first, parsed, title, "write the same form twice, as in `e1 ⇓ v1    …    e_n ⇓ v_n`")
    }

    pub(super) fn sequence(&mut self, sequence: Term, usage: Use, parsed: &Parsed) -> Result<Expr> {
        let mut items = Vec::new();
        let mut open_ranges = 0_usize;
        for item in self.terms.items(sequence).collect::<Vec<_>>() {
            items.push(if self.terms.head(item) == Head::RANGE {
                open_ranges += usize::from(usage != Use::Value);
                self.range(item, usage, parsed)?
            } else {
                Item::One(self.expr(item, usage, parsed)?)
            });
        }
        self.add_choices(open_ranges.saturating_sub(1), sequence, parsed)?;
        Ok(Expr::Sequence(items))
    }

    fn range(&mut self, range: Term, usage: Use, parsed: &Parsed) -> Result<Item> {
        let first = self.terms.part(range, 0);
        if self.terms.head(first) == Head::META {
            return self.variable(range, usage, parsed).map(|(slot, sort)| Item::Many(slot, sort));
        }
        let Some(ranges) = self.ranges_in(range).filter(|it| !it.is_empty()) else {
            return Err(self.unlike_ends(first, parsed));
        };
        let outer = self.items.len();
        let mut columns = Vec::new();
        for range in ranges {
            let column =
                Column { whole: self.variable(range, usage, parsed)?.0, item: self.new_slot(Term::NIL) };
            self.items.push((self.terms.part(range, 0), column.item));
            columns.push(column);
        }
        let pattern = self.expr(first, usage, parsed);
        self.items.truncate(outer);
        Ok(Item::Each(pattern?, columns))
    }

    /// The sequences of the premises `first … last`: one for each metavariable in which they differ.
    pub(in crate::load) fn strands(
        &mut self,
        first: Term,
        last: Term,
        parsed: &Parsed,
    ) -> Result<Vec<Strand>> {
        let Some(all_ends) = differences(first, last, self.terms) else {
            return Err(self.unlike_ends(first, parsed));
        };
        let mut strands = Vec::new();
        for ends in all_ends {
            let range = self.terms.make(Head::RANGE, &ends);
            let is_input = self.is_bound(range);
            let whole = self.slot(range);
            let item = self.slot(ends[0]);
            self.bound_at[whole].get_or_insert(self.time);
            self.bound_at[item] = is_input.then_some(self.time);
            strands.push(Strand { whole, item, progress: self.new_slot(Term::NIL), is_input });
        }
        if !strands.iter().any(|strand| strand.is_input) {
            let title = "these dots range over no sequence that is known by now";
            return Err(self.fault(
                first,
                parsed,
                title,
                "give them the subscripts of a sequence in the conclusion, such as `e1, …, e_n`",
            ));
        }
        Ok(strands)
    }

    /// An item's metavariable means nothing outside its own premise.
    pub(in crate::load) fn end_strands(&mut self, strands: &[Strand]) {
        strands.iter().for_each(|strand| self.bound_at[strand.item] = None);
    }
}
