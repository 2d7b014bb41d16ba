//! The words of a side condition that test or act, rather than compute.

use super::{Head, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    /// The left does not match the pattern on the right.
    Differs,
    In,
    NotIn,
    /// The left has the sort that the right describes.
    Is,
    IsNot,
    /// Between a case of a function and its guard.
    Guard,
    IsDefined,
    IsUndefined,
    Printed,
}

impl Relation {
    /// Only messages say this: see `Expr::ItemAt`.
    pub const POSITION_IN: &str = "is a position in";

    const ALL: [Relation; 9] = {
        use Relation::*;
        [Differs, In, NotIn, Is, IsNot, Guard, IsDefined, IsUndefined, Printed]
    };

    pub const fn text(self) -> &'static str {
        match self {
            Relation::Differs => "≠",
            Relation::In => "∈",
            Relation::NotIn => "∉",
            Relation::Is => "is",
            Relation::IsNot => "is not",
            Relation::Guard => "if",
            Relation::IsDefined => "is defined",
            Relation::IsUndefined => "is undefined",
            Relation::Printed => "printed",
        }
    }
}

impl Terms {
    /// The relation at the top of a condition.
    pub fn relation(&self, condition: Term) -> Option<Relation> {
        if !matches!(self.head(condition), Head::INFIX | Head::POSTFIX) {
            return None;
        }
        let word = self.word(self.part(condition, 0));
        Relation::ALL
            .into_iter()
            .find(|it| it.text().len() == word.len() && it.text().bytes().eq(word.bytes()))
    }

    /// A condition without the parentheses around it.
    pub fn ungrouped(&self, mut condition: Term) -> Term {
        while self.head(condition) == Head::GROUP {
            condition = self.part(condition, 0);
        }
        condition
    }
}
