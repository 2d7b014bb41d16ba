//! When a part needs parentheses to read back as itself.

use super::{Printed, Setting};
use crate::syntax::notation::{CLOSED, Ends, Family, Notation, Reach, Syntax, Takes};
use crate::term::Head;

/// A hole of a notation that is being printed.
pub(super) struct Slot<'a> {
    pub notation: &'a Notation,
    pub takes: Takes,
    /// The open ends of the notation that it is at.
    pub edge: Ends,
    /// Whether no token stands between it and the hole before.
    pub follows_hole: bool,
    /// Whether a further item of an open sequence comes right after it.
    pub precedes_separator: bool,
    /// That of the whole notation.
    pub setting: Setting,
}

impl Slot<'_> {
    pub fn level(&self) -> u32 {
        match self.takes {
            Takes::Term { level, .. } => level,
            _ => 0,
        }
    }

    /// Whether `f x` here would be read as two parts. The ban passes on to a part's own operands.
    pub fn bars_juxtaposition(&self) -> bool {
        matches!(self.takes, Takes::Term { reach: Reach::NoJuxtaposition, .. })
            || self.edge != Ends::NEITHER && self.setting.no_juxtaposition
    }

    /// As `fix t` does: a prefix that binds at least as tightly as application.
    fn applies_like_a_function(&self, syntax: &Syntax) -> bool {
        let mut notations = syntax.of_family(self.notation.family).map(|(_, it)| it);
        let is_prefix =
            self.notation.level < CLOSED && !self.notation.open.left && self.notation.written().count() == 2;
        is_prefix && notations.any(|it| it.is_juxtaposition() && it.level <= self.notation.level)
    }

    pub fn needs_parentheses(&self, part: &Printed, head: Head, family: Family, syntax: &Syntax) -> bool {
        let is = |test: fn(&Notation) -> bool| part.notation.is_some_and(test);
        if family == Family::Condition {
            // A term of the language stands bare in a condition only if it is closed at both ends.
            let loosest = if is(|it| it.family == Family::Condition) { self.level() } else { CLOSED - 1 };
            return part.notation.is_some() && part.level < loosest;
        }
        let is_in_application = self.notation.is_juxtaposition();
        // `1 + if a then b else c`, where the rule file marks the `if` as `bare`.
        let may_run_on = self.edge.right
            && is(|it| it.is_bare)
            && !is_in_application
            && !self.applies_like_a_function(syntax);
        // `(1 + 2) * 3`
        let binds_looser = part.level < self.level() && !may_run_on;
        // `(1 + if a then b else c) + 2`
        let would_swallow_operator = self.edge.left && part.ends_open;
        // `if (f x) a b`
        let would_split = self.bars_juxtaposition() && (part.level == 0 || is(Notation::is_juxtaposition));
        // `f (+)`: an operator that is a value too.
        let would_be_operator = is(|it| it.is_bracketed)
            && (self.bars_juxtaposition() || self.edge.right || self.edge.left && !is_in_application);
        // `f (-1)`
        let would_subtract = part.starts_with_minus
            && (self.follows_hole || self.applies_like_a_function(syntax) && !self.notation.is_negation())
            && syntax.level_before(family, "-") > 0;
        // `-(1)`
        let would_be_literal = self.notation.is_negation()
            && matches!(head, Head::NUMBER | Head::INTEGER | Head::BIG_INTEGER | Head::EITHER);
        // `case a of <l=x> ⇒ (case x of …) | …`
        let would_take_next_item = self.precedes_separator && is(Notation::ends_in_sequence);
        would_take_next_item
            || binds_looser
            || would_swallow_operator
            || would_split
            || would_be_operator
            || would_subtract
            || would_be_literal
    }
}
