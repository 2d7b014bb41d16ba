//! A side condition as it is written, in a rule or in a proof. It is a term, so that one parser and
//! one printer serve all; this is the typed view of that term.

use super::operators::{Operator, PREFIX, Primitive};
use crate::term::{Head, Relation, Term, Terms};

/// What is at the top of a side condition, inside any parentheses.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Condition {
    Computes {
        operator: Operator,
        left: Term,
        right: Term,
    },
    /// `n1 bop n2`, whose operator is a term of the language.
    Applies {
        operator: Term,
        left: Term,
        right: Term,
    },
    Relates {
        relation: Relation,
        left: Term,
        right: Term,
    },
    /// `v printed`, or a test of one value.
    States {
        relation: Relation,
        operand: Term,
    },
    Prefix {
        primitive: Primitive,
        operand: Term,
    },
    /// `arguments` is a sequence.
    Call {
        function: Term,
        arguments: Term,
    },
    Lookup {
        environment: Term,
        key: Term,
    },
    Set,
    /// A term of the language, a metavariable or a word.
    Term(Term),
}

impl Condition {
    pub fn of(term: Term, terms: &Terms) -> Condition {
        let term = terms.ungrouped(term);
        if terms.head(term).is_constructor() || terms.parts(term).is_empty() {
            return Condition::Term(term);
        }
        match (terms.head(term), terms.relation(term), terms.parts(term)) {
            (_, Some(relation), &[_, left, right]) => Condition::Relates { relation, left, right },
            (_, Some(relation), &[_, operand]) => Condition::States { relation, operand },
            (Head::INFIX, _, &[operator, left, right]) => match Operator::spelled(terms.word(operator)) {
                Some(operator) => Condition::Computes { operator, left, right },
                None => Condition::Applies { operator, left, right },
            },
            (Head::PREFIX, _, &[sign, operand]) => {
                match PREFIX.iter().find(|(text, _)| *text == terms.word(sign)) {
                    Some(&(_, primitive)) => Condition::Prefix { primitive, operand },
                    None => Condition::Term(term),
                }
            }
            (Head::CALL, _, &[function, arguments]) => Condition::Call { function, arguments },
            (Head::LOOKUP, _, &[environment, key]) => Condition::Lookup { environment, key },
            (Head::SET, _, _) => Condition::Set,
            _ => Condition::Term(term),
        }
    }

    /// The two sides, if it is an equation.
    pub fn as_equation(self) -> Option<[Term; 2]> {
        match self {
            Condition::Computes { operator: Operator::Same, left, right } => Some([left, right]),
            _ => None,
        }
    }

    /// Whether it says something, as a bare term or a sum does not.
    pub fn is_test(self) -> bool {
        match self {
            Condition::Computes { operator, .. } => !operator.is_arithmetic(),
            Condition::Relates { relation, .. } => relation != Relation::Guard,
            Condition::Prefix { primitive, .. } => primitive == Primitive::Not,
            Condition::Applies { .. } | Condition::States { .. } | Condition::Call { .. } => true,
            Condition::Lookup { .. } | Condition::Set | Condition::Term(_) => false,
        }
    }
}
