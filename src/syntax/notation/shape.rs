//! From the holes of a notation to its term, and back.

use crate::term::{Head, Parts, Term, Terms};

/// The term that a notation stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Hole(usize),
    Node(Head, Vec<Shape>),
    Symbol(String),
    /// One constructor for each item of a sequence, each around the next: `λx y. e`.
    Nest {
        head: Head,
        each: usize,
        body: usize,
    },
}

impl Shape {
    pub fn constant(head: Head) -> Shape {
        Shape::Node(head, Vec::new())
    }

    pub fn sequence(items: Vec<Shape>) -> Shape {
        items
            .into_iter()
            .rfold(Shape::constant(Head::NIL), |rest, item| Shape::Node(Head::CONS, vec![item, rest]))
    }

    pub fn head(&self) -> Option<Head> {
        match self {
            Shape::Node(head, _) => Some(*head),
            _ => None,
        }
    }

    pub fn uses(&self, hole: usize) -> bool {
        match self {
            Shape::Node(_, parts) => parts.iter().any(|part| part.uses(hole)),
            Shape::Nest { each, body, .. } => [*each, *body].contains(&hole),
            _ => *self == Shape::Hole(hole),
        }
    }

    pub(super) fn fill(&mut self, hole: usize, shape: &Shape) {
        match self {
            Shape::Hole(index) if *index == hole => *self = shape.clone(),
            Shape::Hole(index) => *index -= usize::from(*index > hole),
            Shape::Node(_, parts) => parts.iter_mut().for_each(|part| part.fill(hole, shape)),
            Shape::Symbol(_) | Shape::Nest { .. } => {}
        }
    }

    pub fn build(&self, holes: &[Term], terms: &mut Terms) -> Term {
        match self {
            Shape::Hole(index) => holes[*index],
            Shape::Symbol(text) => terms.symbol(text),
            &Shape::Nest { head, each, body } => {
                let items: Vec<_> = terms.items(holes[each]).collect();
                items.into_iter().rfold(holes[body], |inner, item| terms.make(head, &[item, inner]))
            }
            Shape::Node(head, parts) => {
                let parts: Parts = parts.iter().map(|part| part.build(holes, terms)).collect();
                terms.make(*head, &parts)
            }
        }
    }

    pub fn take_apart(&self, term: Term, holes: &mut [Term], terms: &Terms) -> bool {
        match self {
            Shape::Hole(index) => {
                let earlier = std::mem::replace(&mut holes[*index], term);
                earlier == Term::NONE || earlier == term
            }
            Shape::Nest { .. } => false,
            Shape::Symbol(text) => terms.head(term) == Head::SYMBOL && terms.word(term) == text,
            Shape::Node(head, parts) => {
                let mut pairs = parts.iter().zip(terms.parts(term));
                terms.head(term) == *head && pairs.all(|(shape, &part)| shape.take_apart(part, holes, terms))
            }
        }
    }

    /// How much of a term it fixes. The printer prefers the notation that fixes most.
    pub fn weight(&self) -> usize {
        match self {
            Shape::Hole(_) => 0,
            Shape::Symbol(_) | Shape::Nest { .. } => 1,
            Shape::Node(_, parts) => 1 + parts.iter().map(Shape::weight).sum::<usize>(),
        }
    }
}
