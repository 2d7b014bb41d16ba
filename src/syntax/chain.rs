//! Grouping a flat chain of operands and operators by precedence, with no recursion.
//!
//! pest's own `PrattParser` recurses on prefix and right-grouping operators, which is what a
//! program of five thousand statements is made of.

use std::ops::Range;

use smallvec::SmallVec;

use super::clean::{Cleaned, Genre};
use super::literal;
use super::notation::{Family, Grouping, Notation, Shape, Syntax, Takes};
use crate::base::code::Code;
use crate::base::error::{Error, Result};
use crate::term::{Head, Parts, Term, Terms};

const USUAL_SUB_TERMS: usize = 16;

/// A term, and where it is in the cleaned text.
#[derive(Clone, Debug)]
pub(crate) struct Spanned {
    pub term: Term,
    pub span: Range<usize>,
}

/// What is written in a notation's holes.
pub(super) type Holes = SmallVec<[Spanned; 3]>;

struct Operator<'a> {
    notation: &'a Notation,
    /// Without the operands at its ends.
    holes: Holes,
    span: Range<usize>,
}

#[derive(Default)]
pub(super) struct Chain<'a> {
    operands: SmallVec<[Spanned; 2]>,
    waiting: Vec<Operator<'a>>,
}

impl Chain<'_> {
    pub fn operand(&mut self, operand: Spanned) {
        self.operands.push(operand);
    }
}

/// Makes terms, and remembers where each one was written.
pub(super) struct Builder<'a> {
    pub syntax: &'a Syntax,
    pub terms: &'a mut Terms,
    pub cleaned: &'a Cleaned,
    /// Whether `-1` may be the number as well as the negation.
    reads_either: bool,
    pub spans: Vec<Spanned>,
    /// Where each place of the latest judgment is written.
    pub places: Vec<Option<Range<usize>>>,
}

impl<'a> Builder<'a> {
    pub fn new(syntax: &'a Syntax, terms: &'a mut Terms, cleaned: &'a Cleaned, genre: Genre) -> Builder<'a> {
        let reads_either = genre != Genre::Program;
        let spans = Vec::with_capacity(USUAL_SUB_TERMS);
        Builder { syntax, terms, cleaned, reads_either, spans, places: Vec::new() }
    }

    pub fn record(&mut self, term: Term, span: Range<usize>) -> Spanned {
        let span = span.start..span.start + self.cleaned.text[span].trim_end().len();
        self.spans.push(Spanned { term, span: span.clone() });
        Spanned { term, span }
    }

    pub fn literal(&mut self, head: Head, span: Range<usize>) -> Result<Spanned> {
        let text = self.cleaned.text[span.clone()].trim_end();
        let term = literal::read(head, text, self.syntax.lexicon.strings, self.reads_either, self.terms);
        let term = term.map_err(|error| error.at(self.cleaned.locate(span.clone())))?;
        Ok(self.record(term, span))
    }

    pub fn sequence(&mut self, items: &[Spanned], span: Range<usize>) -> Spanned {
        let terms: Parts = items.iter().map(|item| item.term).collect();
        Spanned { term: self.terms.sequence(&terms, Term::NIL), span }
    }

    pub fn notation(
        &mut self,
        chain: &mut Chain<'a>,
        notation: &'a Notation,
        holes: Holes,
        span: Range<usize>,
    ) -> Result<()> {
        let takes_it_in = |earlier: &Notation| match earlier.holes.last().map(|hole| hole.takes) {
            Some(Takes::Term { level, .. }) => notation.level >= level,
            _ => false,
        };
        while notation.open.left
            && let Some(earlier) = chain.waiting.pop_if(|earlier| !takes_it_in(earlier.notation))
        {
            let is_tied = earlier.notation.level == notation.level && earlier.notation.open.left;
            if is_tied
                && (notation.grouping == Grouping::None || notation.grouping != earlier.notation.grouping)
            {
                return Err(Error::input("these operators do not group")
                    .with_code(Code::Syntax)
                    .at(self.cleaned.locate(earlier.span.start..span.end))
                    .with_help("put parentheses around one of them"));
            }
            self.apply(chain, earlier);
        }
        let operator = Operator { notation, holes, span };
        if notation.open.right {
            chain.waiting.push(operator)
        } else {
            self.apply(chain, operator)
        }
        Ok(())
    }

    pub fn finish(&mut self, mut chain: Chain<'a>) -> Option<Spanned> {
        while let Some(operator) = chain.waiting.pop() {
            self.apply(&mut chain, operator);
        }
        chain.operands.pop()
    }

    fn apply(&mut self, chain: &mut Chain, Operator { notation, mut holes, span }: Operator) {
        if notation.open.right
            && let Some(right) = chain.operands.pop()
        {
            holes.push(right);
        }
        if notation.open.left
            && let Some(left) = chain.operands.pop()
        {
            holes.insert(0, left);
        }
        let span =
            holes.iter().fold(span, |all, hole| all.start.min(hole.span.start)..all.end.max(hole.span.end));
        let parts: Parts = holes.iter().map(|hole| hole.term).collect();
        let mut term = notation.shape.build(&parts, self.terms);
        let judgment = match &notation.shape {
            Shape::Node(Head::TRACE, step) => &step[0],
            own => own,
        };
        if let (Family::Judgment, Shape::Node(_, places)) = (notation.family, judgment) {
            let written = |place: &Shape| {
                if let Shape::Hole(hole) = place { Some(holes[*hole].span.clone()) } else { None }
            };
            self.places = places.iter().map(written).collect();
        }
        if self.reads_either
            && notation.is_negation()
            && !self.cleaned.text[holes[0].span.start..].starts_with('(')
            && let Some(number) = literal::negated(holes[0].term, self.terms)
        {
            term = self.terms.make(Head::EITHER, &[term, number]);
        }
        chain.operands.push(self.record(term, span));
    }
}
