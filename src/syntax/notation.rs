//! The notation table: how each form is written. The parser is generated from it, and the printer
//! reads it, so the two cannot drift apart.

use super::lexicon::Lexicon;
use super::spelling::Spellings;
use crate::base::search::Signs;
use crate::base::span::Span;
use crate::term::{Head, Parts, SortId, Term, Terms};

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

    fn fill(&mut self, hole: usize, shape: &Shape) {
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

/// Everything about how a language is written.
#[derive(Clone, Debug)]
pub(crate) struct Syntax {
    /// Filled at the first print, after which the notations must not change.
    pub print_index: super::print::PrintIndex,
    pub notations: Vec<Notation>,
    /// Indexed by sort.
    pub families: Vec<Family>,
    /// For each sort that is only a way of writing another, that other.
    pub written_sorts: Vec<Option<SortId>>,
    /// Every spelling of the symbols and words that set a judgment apart from a term.
    pub judgment_marks: Signs,
    pub environments: Vec<SortId>,
    pub lexicon: Lexicon,
    pub spellings: Spellings,
    /// The tokens of judgments that the term before them could take for its own operator, as the
    /// type does in `v as T → v`.
    pub contested_marks: Vec<String>,
    /// Zero and successor, if a numeral stands for repeating them.
    pub numerals: Option<(Head, Head)>,
    /// `Some` if a file may hold several programs, with what separates them.
    pub several_programs: Option<Option<String>>,
    /// The form that, at the top of a file, names a term for the programs after it.
    pub definitions: Option<Head>,
    pub closed_programs: bool,
    /// Whether it reads other courses' notation too. Then `…` is a term, and a name may be Greek.
    pub is_lenient: bool,
    /// Help for a syntax error near some text.
    pub hints: Vec<(String, String)>,
}

impl Syntax {
    /// Each family of terms once, without those that are only a way of writing.
    pub fn term_families(&self) -> impl Iterator<Item = Family> {
        let is_first =
            |&sort: &SortId| self.families[sort] == Family::Of(sort) && self.written_sorts[sort].is_none();
        (0..self.families.len()).filter(is_first).map(Family::Of)
    }

    /// Whether its notations are another way to write terms, used only where a hole asks for them.
    pub fn is_view(&self, family: Family) -> bool {
        match family {
            Family::Of(sort) => self.written_sorts[sort].is_some(),
            _ => matches!(family, Family::Binding(_)),
        }
    }

    pub fn family_of(&self, mut term: Term, terms: &Terms) -> Option<Family> {
        while matches!(terms.head(term), Head::UPDATE | Head::SUBSTITUTE) {
            term = terms.part(term, 0);
        }
        let sort = terms.declared_sort(term).or_else(|| Some(terms.constructor(term).productions.first()?.0));
        sort.map(|sort| self.families[sort])
    }

    /// Whether the text has a symbol or word of some judgment's notation. Cheap.
    pub fn resembles_judgment(&self, text: &str) -> bool {
        let is_whole = |at: usize, word: &str| {
            !word.starts_with(char::is_alphabetic)
                || !text[..at].ends_with(char::is_alphanumeric)
                    && !text[at + word.len()..].starts_with(char::is_alphanumeric)
        };
        self.judgment_marks.any(text, is_whole)
    }

    /// Whether its terms all start with a token, and are the items of a sequence that nothing
    /// closes. A bare name there belongs to what follows the sequence.
    pub fn is_family_of_open_items(&self, family: Family) -> bool {
        let has_items = |it: &Notation| {
            it.ends_in_sequence()
                && it.last_hole().is_some_and(
                    |hole| matches!(hole.takes, Takes::Term { family: own, .. } if own == family),
                )
        };
        let mut declared =
            self.of_family(family).map(|it| it.1).filter(|it| it.origin == Origin::Declared).peekable();
        self.notations.iter().any(|it| it.family != family && has_items(it))
            && declared.peek().is_some()
            && declared.all(|it| it.holes.len() > 1 && matches!(it.written().next(), Some(Element::Token(_))))
    }

    /// Whether a term of the family may end in one, of another family, that has this operator.
    pub fn runs_into(&self, family: Family, token: &str) -> bool {
        let mut reached = vec![family];
        let mut next = 0;
        while let Some(&outer) = reached.get(next) {
            for (_, notation) in self.of_family(outer).filter(|it| it.1.origin != Origin::RulesOnly) {
                if let Some(Hole { takes: Takes::Term { family: inner, .. }, .. }) = notation.last_hole()
                    && !reached.contains(inner)
                {
                    reached.push(*inner);
                }
            }
            next += 1;
        }
        reached[1..].iter().any(|&inner| self.level_before(inner, token) > 0)
    }

    /// Whether nothing at all is a term of the family.
    pub fn can_be_empty(&self, family: Family) -> bool {
        self.of_family(family).any(|(_, notation)| notation.elements.is_empty())
    }

    /// The loosest level of a term that `token` can follow without being taken for its operator.
    pub fn level_before(&self, family: Family, token: &str) -> u32 {
        let clashes = |it: &&Notation| it.open.left && it.operator() == Some(token);
        let levels =
            self.of_family(family).map(|it| it.1).filter(clashes).map(|it| it.level.saturating_add(1));
        levels.max().unwrap_or(0)
    }

    pub fn of_family(&self, family: Family) -> impl Iterator<Item = (usize, &Notation)> + Clone {
        self.notations.iter().enumerate().filter(move |(_, notation)| notation.family == family)
    }

    /// Whether `-` is an operator of its own in front of a number, rather than part of it.
    pub fn negation(&self) -> Option<&Notation> {
        self.notations.iter().find(|it| it.is_negation())
    }

    /// Every spelling of the prefix operator that makes this constructor, if one does.
    pub fn prefix_spellings(&self, head: Head) -> Vec<&str> {
        let prefixes =
            self.notations.iter().filter(|it| it.shape.head() == Some(head) && it.open == Ends::RIGHT);
        prefixes.flat_map(Notation::tokens).flat_map(|token| self.spellings.all(token)).collect()
    }

    /// The one token of a constant.
    pub fn constant_token(&self, head: Head) -> Option<&str> {
        self.print_index.constants(self).get(head.index())?.and_then(|it| self.notations[it].tokens().next())
    }
}
