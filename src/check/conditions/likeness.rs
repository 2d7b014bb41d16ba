//! Whether a written condition is one of the rule's own. Terms are compared, never texts.

use super::Fitted;
use super::reading::Assertion;
use crate::base::deep;
use crate::check::statements::WrittenCondition;
use crate::rules::Condition;
use crate::rules::operators::Operator;
use crate::term::{Head, Parts, Term};

impl Fitted<'_> {
    /// Whether it is the rule's condition part for part, and so true. Where the rule has a term of
    /// the language, what is written there is read as one, though `(1 + 2)` looks like a sum.
    pub(super) fn is_exactly(&mut self, condition: &WrittenCondition, written: Term, own: Term) -> bool {
        let terms = &*self.matcher.terms;
        let bare = terms.ungrouped(written);
        let own = terms.ungrouped(own);
        if bare == own {
            return true;
        }
        let is_list = terms.head(own) == Head::CONS;
        if !is_list && let Condition::Term(own) = Condition::of(own, terms) {
            let readings =
                condition.as_terms.iter().filter(|(part, _)| *part == written).map(|&(_, term)| term);
            return std::iter::once(bare).chain(readings).any(|it| self.matcher.same(it, own));
        }
        if let (Some((operator, operands)), Some((own_operator, own_operands))) =
            (self.operation(bare), self.operation(own))
        {
            return operator == own_operator
                && operands
                    .into_iter()
                    .zip(own_operands)
                    .all(|(it, own)| deep(|| self.is_exactly(condition, it, own)));
        }
        let [parts, own_parts] = [bare, own].map(|it| Parts::from_slice(terms.parts(it)));
        terms.head(bare) == terms.head(own)
            && parts.into_iter().zip(own_parts).all(|(it, own)| deep(|| self.is_exactly(condition, it, own)))
    }

    /// Whether a true assertion says what the rule's condition does, perhaps with its sides swapped
    /// or its operands worked out.
    pub(super) fn states(&mut self, assertion: &Assertion, own: Term, condition: &WrittenCondition) -> bool {
        match (assertion, Condition::of(own, self.matcher.terms).as_equation()) {
            (Assertion::Equal(sides), Some(own_sides)) => own_sides
                .into_iter()
                .all(|own| sides.iter().any(|&side| self.does_the_same(side, own, condition))),
            (Assertion::Equal(sides), None) => {
                sides.iter().any(|&side| self.does_the_same(side, own, condition))
            }
            (Assertion::Test(test), Some(own_sides)) => {
                own_sides.contains(&Term::TRUE)
                    && own_sides
                        .into_iter()
                        .any(|own| own != Term::TRUE && self.does_the_same(*test, own, condition))
            }
            (Assertion::Test(test), None) => self.does_the_same(*test, own, condition),
        }
    }

    /// Whether the last thing that it computes is the rule's, from the same values.
    fn does_the_same(&mut self, written: Term, own: Term, condition: &WrittenCondition) -> bool {
        let terms = &*self.matcher.terms;
        let written = terms.ungrouped(written);
        let own = terms.ungrouped(own);
        if let (Some((operator, [left, right])), Some((own_operator, own_operands))) =
            (self.operation(written), self.operation(own))
        {
            let mut has_operands = |operands: [Term; 2]| {
                operands
                    .into_iter()
                    .zip(own_operands)
                    .all(|(it, own)| self.has_same_value(it, own, condition))
            };
            return is_alike(operator, own_operator) && has_operands([left, right])
                || mirrored(operator).is_some_and(|it| is_alike(it, own_operator))
                    && has_operands([right, left]);
        }
        let operands: Vec<_> = match (Condition::of(written, terms), Condition::of(own, terms)) {
            (_, Condition::Term(_)) => vec![(written, own)],
            (
                Condition::Prefix { primitive, operand },
                Condition::Prefix { primitive: own, operand: own_operand },
            ) if primitive == own => {
                vec![(operand, own_operand)]
            }
            (
                Condition::Call { function, arguments },
                Condition::Call { function: own, arguments: own_arguments },
            ) if function == own => terms.items(arguments).zip(terms.items(own_arguments)).collect(),
            // In a condition, a name does not tell which sort of environment it stands for.
            (
                Condition::Lookup { environment, key },
                Condition::Lookup { environment: own, key: own_key },
            ) => {
                let entries =
                    |it: Term| terms.bindings(it).map(|[_, key, value]| [key, value]).collect::<Vec<_>>();
                return entries(terms.ungrouped(environment)) == entries(terms.ungrouped(own))
                    && self.has_same_value(key, own_key, condition);
            }
            _ => return self.is_exactly(condition, written, own),
        };
        operands.into_iter().all(|(it, own)| self.has_same_value(it, own, condition))
    }

    fn has_same_value(&mut self, written: Term, own: Term, condition: &WrittenCondition) -> bool {
        match (self.value(written, condition), self.value(own, condition)) {
            (Some(value), Some(own)) => self.matcher.same(value, own),
            _ => false,
        }
    }
}

/// A handout has one `=` for both kinds of equality.
fn is_alike(one: Operator, other: Operator) -> bool {
    one == other || [one, other].iter().all(|it| matches!(it, Operator::Same | Operator::Equal))
}

/// The operator that says the same with its operands swapped.
fn mirrored(operator: Operator) -> Option<Operator> {
    match operator {
        Operator::Less => Some(Operator::Greater),
        Operator::Greater => Some(Operator::Less),
        Operator::AtMost => Some(Operator::AtLeast),
        Operator::AtLeast => Some(Operator::AtMost),
        Operator::Subtract | Operator::Divide | Operator::Remainder => None,
        symmetric => Some(symmetric),
    }
}
