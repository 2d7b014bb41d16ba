//! How one form is written. The parser is generated from the notations, and the printer reads them,
//! so the two cannot drift apart.

mod shape;
mod table;

use crate::base::span::Span;
use crate::term::SortId;
pub(crate) use shape::Shape;
pub(crate) use table::Syntax;

/// Notations that are parsed together, by precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Family {
    /// The sorts that include or continue one another, named by the first of them.
    Of(SortId),
    /// `x ↦ v`, inside the square brackets of that family.
    Binding(SortId),
    Judgment,
    Condition,
    /// For a hole: whichever family of terms fits.
    Any,
}

/// The tokens that say nothing of which judgment they are in.
pub(crate) const PUNCTUATION: &str = "()[]{}⟨⟩⟦⟧,;";

/// The level of a form with nothing open at either end.
pub(crate) const CLOSED: u32 = u32::MAX;

/// Some of a notation's two ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ends {
    pub left: bool,
    pub right: bool,
}

impl Ends {
    pub const NEITHER: Ends = Ends { left: false, right: false };
    pub const RIGHT: Ends = Ends { left: false, right: true };
    pub const BOTH: Ends = Ends { left: true, right: true };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grouping {
    Left,
    Right,
    None,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Element {
    Token(String),
    /// Only the printer minds it.
    Space,
    /// An index into [`Notation::holes`].
    Hole(usize),
}

impl Element {
    /// A hole, or the `_` that a frame has in place of one.
    pub fn stands_for_term(&self) -> bool {
        match self {
            Element::Token(text) => text == "_",
            Element::Space => false,
            Element::Hole(_) => true,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Hole {
    pub name: String,
    pub sort: SortId,
    pub takes: Takes,
    pub repeat: Option<Repeat>,
    /// A form looser than this prints in parentheses here, though it is read without.
    pub printed_level: u32,
}

impl Hole {
    /// What the printer writes in it with no parentheses.
    pub fn printed(&self) -> Takes {
        match self.takes {
            Takes::Term { family, level, reach } => {
                Takes::Term { family, level: level.max(self.printed_level), reach }
            }
            other => other,
        }
    }
}

/// What may be written in a hole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Takes {
    /// `level` is the loosest that needs no parentheses.
    Term {
        family: Family,
        level: u32,
        reach: Reach,
    },
    Name,
    /// Just a metavariable of this sort, as `bop` in `e1 bop e2`.
    Metavariable(SortId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Reach {
    Whole,
    /// Beside another hole, where an application would run into its neighbour.
    NoJuxtaposition,
    NoInfix,
}

impl Takes {
    pub fn whole(family: Family) -> Takes {
        Takes::Term { family, level: 0, reach: Reach::Whole }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Repeat {
    pub separator: Option<String>,
    pub fewest: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Notation {
    pub family: Family,
    pub elements: Vec<Element>,
    pub holes: Vec<Hole>,
    pub shape: Shape,
    /// The ends at which it has an operand of its own family.
    pub open: Ends,
    pub level: u32,
    pub grouping: Grouping,
    pub prints: bool,
    pub origin: Origin,
    /// It reaches as far right as it can, so it prints without parentheses as a last operand.
    pub is_bare: bool,
    /// A constant that prints in parentheses as an operand.
    pub is_bracketed: bool,
    pub span: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// A form of programs. Its words are keywords.
    Declared,
    /// Sugar, a form that only rules make, or one that every language has.
    Extra,
    /// `Constructor(part, …)`.
    Abstract,
    /// Read in rule files alone, since it could be a program's text.
    RulesOnly,
    /// Printed and never read: the hole of a context, where it looks like an empty list.
    ShownOnly,
}

impl Notation {
    /// A closed form that prints.
    pub fn new(family: Family, elements: Vec<Element>, holes: Vec<Hole>, shape: Shape) -> Notation {
        Notation {
            family,
            elements,
            holes,
            shape,
            open: Ends::NEITHER,
            level: CLOSED,
            grouping: Grouping::None,
            prints: true,
            origin: Origin::Extra,
            is_bare: false,
            is_bracketed: false,
            span: None,
        }
    }

    /// The holes at its two ends that take an operand of its own family.
    pub fn edges(&self) -> [Option<usize>; 2] {
        [self.written().next(), self.written().next_back()].map(|element| {
            let &Element::Hole(index) = element? else { return None };
            let hole = &self.holes[index];
            (hole.repeat.is_none() && hole.takes == Takes::whole(self.family)).then_some(index)
        })
    }

    /// Makes it an operator: its ends become operands, to be grouped by precedence.
    pub fn with_level(mut self, grouping: Grouping, level: u32) -> Notation {
        let edges = self.edges();
        for (edge, side) in edges.into_iter().zip([Grouping::Left, Grouping::Right]) {
            if let Some(index) = edge {
                let level = level.saturating_add(u32::from(grouping != side));
                self.holes[index].takes = Takes::Term { family: self.family, level, reach: Reach::Whole };
            }
        }
        Notation {
            open: Ends { left: edges[0].is_some(), right: edges[1].is_some() },
            grouping,
            level,
            ..self
        }
    }

    /// Puts `shape` where a hole was, once the hole is out of the elements.
    pub fn fill(&mut self, hole: usize, shape: &Shape) {
        self.holes.remove(hole);
        self.shape.fill(hole, shape);
        for element in &mut self.elements {
            if let Element::Hole(index) = element {
                *index -= usize::from(*index > hole);
            }
        }
    }

    /// Its tokens and holes.
    pub fn written(&self) -> impl DoubleEndedIterator<Item = &Element> + Clone {
        self.elements.iter().filter(|element| **element != Element::Space)
    }

    pub fn tokens(&self) -> impl Iterator<Item = &str> {
        self.elements.iter().filter_map(|element| match element {
            Element::Token(text) => Some(text.as_str()),
            _ => None,
        })
    }

    /// For a judgment with outputs in these places, which element is its arrow: the last token
    /// before them that is no bracket or comma.
    pub fn arrow(&self, outputs: &[usize]) -> Option<usize> {
        let Shape::Node(_, places) = &self.shape else { return None };
        let is_output = |element: &Element| match *element {
            Element::Hole(hole) => outputs.iter().any(|&place| places[place].uses(hole)),
            _ => false,
        };
        let is_arrow = |element: &Element| matches!(element, Element::Token(token) if !PUNCTUATION.contains(token.as_str()));
        let first_output = self.elements.iter().position(is_output).unwrap_or(self.elements.len());
        self.elements[..first_output]
            .iter()
            .rposition(is_arrow)
            .or_else(|| self.elements.iter().position(is_arrow))
    }

    /// The hole that it ends in, if it does.
    pub fn last_hole(&self) -> Option<&Hole> {
        match self.written().next_back()? {
            Element::Hole(index) => Some(&self.holes[*index]),
            _ => None,
        }
    }

    /// Whether it ends in a sequence with separators, which takes any further item that follows.
    pub fn ends_in_sequence(&self) -> bool {
        self.last_hole().and_then(|hole| hole.repeat.as_ref()).is_some_and(|it| it.separator.is_some())
    }

    /// Application by juxtaposition.
    pub fn is_juxtaposition(&self) -> bool {
        self.open == Ends::BOTH && self.written().count() == 2
    }

    pub fn is_negation(&self) -> bool {
        self.open == Ends::RIGHT && self.family != Family::Condition && self.tokens().eq(["-"])
    }

    /// The first token after its left operand, if it has one.
    pub fn operator(&self) -> Option<&str> {
        match self.written().nth(usize::from(self.open.left)) {
            Some(Element::Token(text)) => Some(text),
            _ => None,
        }
    }
}
