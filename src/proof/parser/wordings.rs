//! A judgment in another course's wording: any usual arrow, and a configuration in any brackets.
//!
//! The text is cut at its arrow and its commas, and the pieces are fitted to each of the language's
//! judgments. Which of those readings is meant is for the sorts to say, once names are resolved.

use std::ops::Range;
use std::rc::Rc;

use super::tidy::{TURNSTILES, tidied};
use super::{ParsedJudgment, TextParser};
use crate::base::error::Error;
use crate::base::span::Snippet;
use crate::load::lenient_parser;
use crate::proof::arrows::{Arrow, ONLY_BIG, Stride, arrows, closer, outside_brackets, stride_of};
use crate::syntax::{Element, Family, Hole, Notation, Origin, Shape, Start, Syntax, Takes};
use crate::term::{Head, Term};

/// Each reading costs a few parses, so only so much is tried.
const LONGEST: usize = 4_000;
const MOST_ARROWS: usize = 8;
const MOST_COMMAS: usize = 4;
/// What may part a term from its state, in this order or the other.
const SEPARATORS: [&str; 6] = [",", "⊢", "|-", "|", "/", ";"];

/// One of the language's judgments, with every spelling of its tokens.
pub(super) struct Spelled<'a> {
    notation: &'a Notation,
    spellings: Vec<&'a str>,
}

pub(super) fn spelled_judgments(syntax: &Syntax) -> Vec<Spelled<'_>> {
    let notations = syntax.of_family(Family::Judgment).map(|it| it.1);
    notations
        .map(|notation| Spelled {
            notation,
            spellings: notation.tokens().flat_map(|it| syntax.spellings.all(it)).collect(),
        })
        .collect()
}

/// What a side of the arrow puts in one hole.
#[derive(Clone)]
struct Filling {
    term: Term,
    /// Where it is written, unless it is not.
    bytes: Option<Range<usize>>,
}

/// One way to read a side of the arrow.
struct Side {
    fillings: Vec<Filling>,
    /// The environment among them.
    state: Option<Term>,
}

impl TextParser<'_> {
    /// The readings of a text that are not in the language's own notation, the likeliest first.
    pub fn other_readings(&mut self, text: &str) -> Rc<[Rc<ParsedJudgment>]> {
        if let Some(known) = self.other_readings.get(text) {
            return known.clone();
        }
        let mut readings = Vec::new();
        if text.len() <= LONGEST {
            let text = &tidied(text);
            let whole = self.parse_leniently(Start::Whole(Family::Judgment), text);
            readings.extend(whole.map(|parsed| ParsedJudgment::of(&parsed)));
            for arrow in arrows(text).take(MOST_ARROWS) {
                let with_it = self.notations.iter().filter(|it| it.spellings.contains(&arrow.sign));
                let without = self.notations.iter().filter(|it| !it.spellings.contains(&arrow.sign));
                let own: Vec<_> = with_it.map(|it| it.notation).collect();
                let all: Vec<_> = own.iter().copied().chain(without.map(|it| it.notation)).collect();
                for (index, notation) in all.into_iter().enumerate() {
                    let shape = |it: &Notation| (holes_before_arrow(it), it.holes.len());
                    let borrows_arrow =
                        index >= own.len() && own.iter().any(|it| shape(it) == shape(notation));
                    readings.extend(
                        self.around(&arrow, text, notation)
                            .into_iter()
                            .map(|it| ParsedJudgment { borrows_arrow, ..it }),
                    );
                }
            }
        }
        let readings: Rc<[_]> = readings.into_iter().map(Rc::new).collect();
        self.other_readings.insert(text.to_owned(), readings.clone());
        readings
    }

    /// The first thing wrong with a text that has no reading: the error of whichever notation gets
    /// furthest, so that it is not about what is only spelled otherwise.
    pub fn furthest_error(&mut self, text: &Snippet, own: Error) -> Error {
        if text.text.len() > LONGEST {
            return own;
        }
        let plain = tidied(&text.text);
        let mut tries = vec![(Start::Whole(Family::Judgment), 0..plain.len())];
        let mut starts = Vec::new();
        if let Some(arrow) = arrows(&plain)
            .last()
            .filter(|_| TURNSTILES.iter().all(|it| !plain.contains(it)) || !plain.contains(':'))
        {
            for side in [0..arrow.bytes.start, arrow.bytes.end..plain.len()].map(|it| trimmed(&plain, it)) {
                let pieces =
                    pairs(&plain, side.clone()).into_iter().next().map_or(vec![side.clone()], Vec::from);
                let is_term = |parser: &mut Self, bytes: &Range<usize>| {
                    !parser.any_terms_leniently(&plain[bytes.clone()]).is_empty()
                };
                if !is_term(self, &side) {
                    starts.extend(pieces.into_iter().find(|it| !is_term(self, it)));
                }
            }
        }
        if let Some(piece) = starts.first() {
            tries.extend(
                self.language.syntax.term_families().map(|family| (Start::Whole(family), piece.clone())),
            );
        }
        let start = |error: &Error| error.diagnostic().span.as_ref().map_or(0, |it| it.bytes.start);
        let parser = lenient_parser(self.language);
        tries.into_iter().fold(own, |furthest, (rule, bytes)| {
            let mut piece = text.slice(bytes.clone());
            piece.text = plain[bytes].to_owned();
            match parser.parse(rule, &piece, "this judgment", &mut self.terms) {
                Err(error) if start(&error) > start(&furthest) => error,
                _ => furthest,
            }
        })
    }

    /// Whether a text can be a side of a small step.
    pub fn is_stepped(&mut self, text: &str) -> bool {
        let language = self.language;
        let is_step = |it: &&Notation| it.shape.head().is_some_and(|head| language.is_small_step(head));
        language.syntax.notations.iter().filter(is_step).any(|notation| {
            let count = holes_before_arrow(notation).unwrap_or(1);
            !self.sides(text, 0..text.len(), &notation.holes[..count], None).is_empty()
        })
    }

    /// The text as this notation, with this arrow for the notation's own.
    fn around(&mut self, arrow: &Arrow, text: &str, notation: &Notation) -> Vec<ParsedJudgment> {
        let Some(count) = holes_before_arrow(notation) else { return Vec::new() };
        let (before, after) = notation.holes.split_at(count);
        let mut readings = Vec::new();
        for left in self.sides(text, 0..arrow.bytes.start, before, None) {
            for right in self.sides(text, result(text, arrow), after, left.state) {
                let fillings = [&left.fillings[..], &right.fillings[..]].concat();
                let parts: Vec<_> = fillings.iter().map(|it| it.term).collect();
                let mut term = notation.shape.build(&parts, &mut self.terms);
                let takes_steps = self.language.is_small_step(self.terms.head(term));
                match arrow.stride {
                    Stride::Many if !takes_steps => continue,
                    Stride::Big if ONLY_BIG.contains(&arrow.sign) && self.is_only_of_small_steps(term) => {
                        continue;
                    }
                    Stride::Many => term = self.terms.make(Head::TRACE, &[term]),
                    Stride::Big | Stride::Small => {}
                }
                let Shape::Node(_, places) = &notation.shape else { continue };
                let written = |place: &Shape| match place {
                    Shape::Hole(hole) => fillings[*hole].bytes.clone(),
                    _ => None,
                };
                readings.push(ParsedJudgment {
                    term,
                    places: places.iter().map(written).collect(),
                    borrows_arrow: false,
                });
            }
        }
        readings
    }

    /// Whether it is a small step, or the step of an operand within one.
    fn is_only_of_small_steps(&self, judgment: Term) -> bool {
        let head = self.terms.head(judgment);
        let mut having = self.language.semantics.iter().filter(|it| it.form_with(head).is_some());
        self.language.is_small_step(head) || having.all(|it| it.stepping.is_some())
    }

    /// The ways to fill some holes. A `state` that a step leaves as it is may be repeated or left out.
    fn sides(&mut self, text: &str, bytes: Range<usize>, holes: &[Hole], state: Option<Term>) -> Vec<Side> {
        let bytes = trimmed(text, bytes);
        let mut all = Vec::new();
        if let [hole] = holes {
            all.extend(self.filling(text, bytes.clone(), hole).map(|it| vec![it]));
        }
        for [first, second] in pairs(text, bytes.clone()) {
            for [term, other] in [[first.clone(), second.clone()], [second, first]] {
                match holes {
                    [one, another] => {
                        let fillings = [self.filling(text, term, one), self.filling(text, other, another)];
                        all.extend(fillings.into_iter().collect::<Option<Vec<_>>>());
                    }
                    [hole] => {
                        let configuration = format!("⟨{}, {}⟩", &text[term.clone()], &text[other.clone()]);
                        let whole = self.filling(&configuration, 0..configuration.len(), hole);
                        all.extend(whole.map(|it| vec![Filling { bytes: Some(bytes.clone()), ..it }]));
                        if state.is_some_and(|state| self.any_terms_leniently(&text[other]).contains(&state))
                        {
                            all.extend(self.filling(text, term, hole).map(|it| vec![it]));
                        }
                    }
                    _ => {}
                }
            }
        }
        if let ([hole, last], Some(term)) = (holes, state)
            && self.is_environment(last)
        {
            all.extend(self.filling(text, bytes, hole).map(|it| vec![it, Filling { term, bytes: None }]));
        }
        let state = holes.iter().position(|hole| self.is_environment(hole));
        all.into_iter().map(|fillings| Side { state: state.map(|at| fillings[at].term), fillings }).collect()
    }

    fn is_environment(&self, hole: &Hole) -> bool {
        self.language.syntax.environments.contains(&hole.sort)
    }

    fn filling(&mut self, text: &str, bytes: Range<usize>, hole: &Hole) -> Option<Filling> {
        let family = match hole.takes {
            Takes::Term { family, .. } => family,
            Takes::Name | Takes::Metavariable(_) => self.language.syntax.families[hole.sort],
        };
        let text = &text[bytes.clone()];
        let mut term = self.term_leniently(family, text);
        if term.is_none() && self.is_environment(hole) {
            term = as_update(text).and_then(|it| self.term_leniently(family, &it));
        }
        Some(Filling { term: term?, bytes: Some(bytes) })
    }
}

/// `H[x ↦ 1]` for `H, x ↦ 1`. A language with assignments has this form only in a place of its own.
fn as_update(text: &str) -> Option<String> {
    let (before, entries) = text.split_at(outside_brackets(text).find(|&at| text[at..].starts_with(','))?);
    let entries = &entries[','.len_utf8()..];
    entries.split(',').all(|it| it.contains('↦')).then(|| format!("{before}[{entries}]"))
}

/// For a judgment that has one usual arrow, and besides it only brackets and separators.
fn holes_before_arrow(notation: &Notation) -> Option<usize> {
    let is_plain = |token: &&str| SEPARATORS.contains(token) || "⟨⟩()".contains(token);
    let mut signs = notation.tokens().filter(|it| !is_plain(it));
    let (Some(sign), None) = (signs.next(), signs.next()) else { return None };
    let is_read = notation.family == Family::Judgment
        && notation.origin != Origin::RulesOnly
        && notation.shape.head() != Some(Head::TRACE);
    stride_of(sign).filter(|_| is_read)?;
    let before = notation.written().take_while(|it| !matches!(it, Element::Token(token) if token == sign));
    Some(before.filter(|it| matches!(it, Element::Hole(_))).count())
}

/// What follows an arrow. Some courses write a big step's result as a configuration with nothing
/// left to do: `⟨5⟩`, `⟨σ⟩` or `⟨skip, σ⟩`.
fn result(text: &str, arrow: &Arrow) -> Range<usize> {
    let bytes = trimmed(text, arrow.bytes.end..text.len());
    let side = &text[bytes.clone()];
    let inside =
        side.strip_prefix('⟨').and_then(|it| it.strip_suffix('⟩')).filter(|_| ONLY_BIG.contains(&arrow.sign));
    let Some(inside) = inside.filter(|_| closer(side) == Some(side.len() - '⟩'.len_utf8())) else {
        return bytes;
    };
    let rest = inside.trim_start().strip_prefix("skip,").unwrap_or(inside);
    let end = bytes.end - '⟩'.len_utf8();
    if outside_brackets(rest).any(|at| rest[at..].starts_with(',')) { bytes } else { end - rest.len()..end }
}

fn trimmed(text: &str, bytes: Range<usize>) -> Range<usize> {
    let start = bytes.end - text[bytes.clone()].trim_start().len();
    start..start + text[bytes].trim().len()
}

/// Each way to cut a side in two, once its brackets are off.
fn pairs(text: &str, mut bytes: Range<usize>) -> Vec<[Range<usize>; 2]> {
    let side = &text[bytes.clone()];
    let last = side.char_indices().next_back().map(|it| it.0);
    let is_bracketed = side.starts_with(['⟨', '(']) && closer(side) == last
        || side.starts_with(['<', '〈']) && side.ends_with(['>', '〉']);
    if let (true, Some(last)) = (is_bracketed, last) {
        bytes = bytes.start + side.ceil_char_boundary(1)..bytes.start + last;
    }
    let side = &text[bytes.clone()];
    let cut = |at: usize| {
        let separator = SEPARATORS.iter().find(|it| side[at..].starts_with(*it))?;
        let at = bytes.start + at;
        Some([trimmed(text, bytes.start..at), trimmed(text, at + separator.len()..bytes.end)])
    };
    // Commands have semicolons of their own.
    let is_semicolon = |at: &usize| side[*at..].starts_with(';');
    let (semicolons, others): (Vec<_>, Vec<_>) = outside_brackets(side).partition(is_semicolon);
    others
        .into_iter()
        .filter_map(cut)
        .take(MOST_COMMAS)
        .chain(semicolons.first().copied().and_then(cut))
        .collect()
}
