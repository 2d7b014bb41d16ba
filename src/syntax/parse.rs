//! Parsing with the generated grammar: rules, proofs, goals, and programs of a user's language.

use std::ops::Range;
use std::rc::Rc;

use smallvec::SmallVec;

use super::chain::{Builder, Chain, Holes, Spanned};
use super::clean::{Cleaned, Genre, clean};
use super::errors::{check_size, failure, position, unreadable, with_room};
use super::generate::{Grammar, Meaning, Start};
use super::notation::{Family, Syntax};
use super::peg::{Event, Failure, Memory, RuleId};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::span::{Snippet, Span};
use crate::term::{Head, Term, Terms};

/// How many of a judgment's arrows are tried as its own.
const MOST_FENCES: usize = 64;

/// Terms as they were written: no name is resolved yet.
#[derive(Clone, Debug)]
pub(crate) struct Parsed {
    pub roots: SmallVec<[Spanned; 1]>,
    /// Every sub-term, each after its own parts.
    pub spans: Vec<Spanned>,
    /// For a judgment, where each of its places is written. A wording may leave one out.
    pub places: Vec<Option<Range<usize>>>,
    pub cleaned: Cleaned,
}

impl Parsed {
    /// The same parse, for the same text in another place.
    pub fn moved_to(&self, text: &Snippet) -> Parsed {
        let mut moved = self.clone();
        moved.cleaned.origin = text.without_text();
        moved
    }

    /// The term, where the text is just one.
    pub fn root(&self) -> Term {
        self.roots.first().map_or(Term::NIL, |root| root.term)
    }

    /// Where a sub-term is first written, or else the whole text.
    pub fn span_of(&self, term: Term) -> Span {
        let span = self.spans.iter().find(|it| it.term == term).map(|it| it.span.clone());
        self.cleaned.locate(span.unwrap_or(0..self.cleaned.text.trim_end().len()))
    }
}

/// Adds the help that the rule file has for a syntax error at this place.
pub(super) fn with_hint(error: Error, at: usize, cleaned: &Cleaned, syntax: &Syntax) -> Error {
    let (before, after) = cleaned.text.split_at(at);
    // `let x = 1` fails only at its `=`, so a word counts a little way back too.
    let is_near = |near: &str| {
        after.starts_with(near) && !near.starts_with(char::is_alphabetic)
            || before
                .split_whitespace()
                .rev()
                .take(2)
                .any(|it| it == near && near.starts_with(char::is_alphabetic))
    };
    match syntax.hints.iter().find(|hint| is_near(&hint.0)) {
        Some(hint) => error.with_help(hint.1.clone()),
        None => error,
    }
}

fn misplaced_names(term: Term, terms: &Terms) -> usize {
    let places =
        terms.sub_terms(term).flat_map(|it| terms.parts(it).iter().zip(&terms.constructor(it).parameters));
    let is_spelled_for = |name: Term, sort: usize| {
        terms.signature.sorts[sort].names.iter().any(|it| it.read(terms.word(name)).is_some())
    };
    places
        .filter(|&(&part, place)| terms.head(part) == Head::NAME && !is_spelled_for(part, place.sort))
        .count()
}

#[derive(Default)]
struct Frame<'a> {
    chain: Chain<'a>,
    /// What has been read of the notation in hand.
    holes: Holes,
    start: Option<usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct Parser<'a> {
    pub syntax: &'a Syntax,
    pub grammar: &'a Grammar,
    pub genre: Genre,
}

impl Parser<'_> {
    fn meaning(&self, rule: RuleId) -> Option<&Meaning> {
        self.grammar.meanings.get(rule as usize)
    }

    /// `what` names the text in a message. It is empty where only the kind of an error is looked at.
    pub fn parse(&self, start: Start, text: &Snippet, what: &str, terms: &mut Terms) -> Result<Parsed> {
        self.parse_with(&mut Memory::default(), start, text, what, terms)
    }

    /// For one of many texts. The memory is for this parser alone.
    pub fn parse_with(
        &self,
        memory: &mut Memory,
        start: Start,
        text: &Snippet,
        what: &str,
        terms: &mut Terms,
    ) -> Result<Parsed> {
        let cleaned = clean(text, &self.syntax.lexicon, self.genre)?;
        if start != Start::Whole(Family::Judgment) || self.syntax.contested_marks.is_empty() {
            return self.parse_cleaned(memory, start, cleaned, what, terms);
        }
        match self.parse_cleaned(memory, start, cleaned.clone(), what, terms) {
            Err(error) if error.kind() == ErrorKind::Input => {
                self.fenced_judgment(memory, &cleaned, terms).ok_or(error)
            }
            parsed => parsed,
        }
    }

    /// Tries each arrow outside brackets as the judgment's own. Where several can be, the one counts
    /// that leaves the fewest names in places that they are not spelled for.
    fn fenced_judgment(&self, memory: &mut Memory, cleaned: &Cleaned, terms: &mut Terms) -> Option<Parsed> {
        let marks = self.syntax.contested_marks.iter().flat_map(|mark| self.syntax.spellings.all(mark));
        let marks: Vec<_> = marks.collect();
        let mut depth = 0_usize;
        let mut places = Vec::new();
        for (at, character) in cleaned.text.char_indices() {
            match character {
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' => depth = depth.saturating_sub(1),
                _ if depth == 0 && marks.iter().any(|mark| cleaned.text[at..].starts_with(mark)) => {
                    places.push(at)
                }
                _ => {}
            }
        }
        let mut readings = Vec::new();
        for &at in places.iter().take(MOST_FENCES) {
            if let Ok(parsed) =
                self.parse_cleaned(memory, Start::Whole(Family::Judgment), cleaned.with_fence(at), "", terms)
            {
                readings.push((misplaced_names(parsed.root(), terms), parsed));
            }
        }
        readings.into_iter().min_by_key(|(misplaced, _)| *misplaced).map(|(_, parsed)| parsed)
    }

    /// Where each rule of the grammar matches.
    fn events(
        &self,
        memory: &mut Memory,
        start: Start,
        cleaned: &Cleaned,
        what: &str,
        terms: &Terms,
    ) -> Result<Rc<[Event]>> {
        let rule = *self
            .grammar
            .starts
            .get(&start)
            .ok_or_else(|| Error::input(format!("{what} cannot be written here")))?;
        check_size(cleaned)?;
        let rules = &self.grammar.rules;
        let furthest = match rules.parse_with(memory, rule, &cleaned.text) {
            Ok(events) => return Ok(events),
            Err(Failure::Limit { limit, at }) => return Err(limit.error(what, cleaned, at)),
            Err(Failure::Mismatch { furthest }) => furthest,
        };
        if !what.is_empty()
            && let Some(error) = with_room(cleaned, || rules.explain(rule, &cleaned.text, furthest))?
        {
            let described = failure(&error, cleaned, what, |&rule| self.expectation(rule, terms));
            return Err(with_hint(described, position(&error), cleaned, self.syntax));
        }
        Err(unreadable(what).at(cleaned.locate(furthest..furthest)))
    }

    fn parse_cleaned(
        &self,
        memory: &mut Memory,
        start: Start,
        cleaned: Cleaned,
        what: &str,
        terms: &mut Terms,
    ) -> Result<Parsed> {
        let Parser { syntax, genre, .. } = *self;
        let events = self.events(memory, start, &cleaned, what, terms)?;
        let mut builder = Builder::new(syntax, terms, &cleaned, genre);
        let mut frame = Frame::default();
        let mut outer = Vec::new();
        for event in events.iter() {
            let (meaning, span) = match *event {
                Event::Start(rule) => {
                    if let Some(Meaning::Term(..) | Meaning::Sequence(..) | Meaning::Rest(..)) =
                        self.meaning(rule)
                    {
                        outer.push(std::mem::take(&mut frame));
                    }
                    continue;
                }
                Event::End(rule, ref span) => (self.meaning(rule), span.clone()),
            };
            let mut close = || std::mem::replace(&mut frame, outer.pop().unwrap_or_default());
            let read = match meaning {
                Some(Meaning::Token(..)) => None,
                Some(Meaning::Name(..) | Meaning::Metavariable(_)) => {
                    Some(builder.literal(Head::NAME, span.clone())?)
                }
                Some(&Meaning::Literal(head)) => Some(builder.literal(head, span.clone())?),
                Some(Meaning::Term(..)) => builder.finish(close().chain),
                Some(Meaning::Sequence(..)) => Some(builder.sequence(&close().holes, span.clone())),
                Some(Meaning::Rest(..)) => {
                    let mut items = close().holes;
                    items.insert_many(0, frame.holes.pop());
                    Some(builder.sequence(&items, span.clone()))
                }
                Some(Meaning::Atom) => {
                    frame.start = None;
                    frame.holes.drain(..).for_each(|atom| frame.chain.operand(atom));
                    continue;
                }
                Some(&Meaning::Notation(index)) => {
                    let holes = std::mem::take(&mut frame.holes);
                    let start = frame.start.take().unwrap_or(span.start);
                    builder.notation(&mut frame.chain, &syntax.notations[index], holes, start..span.end)?;
                    continue;
                }
                _ => continue,
            };
            frame.start.get_or_insert(span.start);
            frame.holes.extend(read);
        }
        let mut roots = SmallVec::from_iter(frame.holes);
        roots.extend(builder.finish(frame.chain));
        let Builder { spans, places, .. } = builder;
        Ok(Parsed { roots, spans, places, cleaned })
    }

    fn expectation(&self, rule: RuleId, terms: &Terms) -> Option<String> {
        let Some(meaning) = self.meaning(rule) else { return Some("the end".to_owned()) };
        let family = match *meaning {
            Meaning::Token(ref token, _) => return Some(format!("`{token}`")),
            Meaning::Name(..) => return Some("a name".to_owned()),
            Meaning::Operator(..) => return Some("an operator".to_owned()),
            Meaning::Term(family, ..) | Meaning::Operand(family) => family,
            Meaning::Start(Start::Whole(family) | Start::Programs(family)) => family,
            Meaning::Start(Start::LooseJudgment) => Family::Judgment,
            _ => return None,
        };
        Some(match family {
            Family::Of(sort) => terms.signature.sorts[sort].description.clone(),
            Family::Binding(_) => "a binding".to_owned(),
            Family::Judgment => "a judgment".to_owned(),
            Family::Condition | Family::Any => "a term".to_owned(),
        })
    }
}
