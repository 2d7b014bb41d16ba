//! Parsing the texts of a proof, each of them once. Names stay as they are written: what they stand
//! for is known only when the whole file has been read.

mod tidy;
mod wordings;

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::monitor::Monitor;
use crate::base::search::{occurrences, occurs};
use crate::base::source::Source;
use crate::base::span::Snippet;
use crate::load::lenient_parser;
use crate::rules::{Condition, Language};
use crate::syntax::{Element, Family, Genre, Memory, Notation, Origin, Parsed, Start};
use crate::term::{Head, Parts, Term, Terms};

/// A condition with more parts than this has no terms that pass for computations.
const MOST_AMBIGUOUS_PARTS: usize = 64;
const WORK_FOR_EACH_PARSE: u64 = 200;
const WORK_FOR_EACH_BYTE: u64 = 20;

/// A judgment or a trace.
#[derive(Debug)]
pub(crate) struct ParsedJudgment {
    pub term: Term,
    /// Which bytes of the text each place is.
    pub places: SmallVec<[Option<Range<usize>>; 3]>,
    /// Whether its arrow is the language's own for another judgment of the same shape.
    pub borrows_arrow: bool,
}

impl ParsedJudgment {
    fn of(parsed: &Parsed) -> ParsedJudgment {
        let original =
            |bytes: &Range<usize>| parsed.cleaned.original(bytes.start)..parsed.cleaned.original(bytes.end);
        let places = parsed.places.iter().map(|place| place.as_ref().map(original)).collect();
        ParsedJudgment { term: parsed.root(), places, borrows_arrow: false }
    }
}

#[derive(Debug)]
pub(crate) struct ParsedCondition {
    pub parsed: Parsed,
    /// Parts that could be terms of the language too, as `(1 + 2)` could, each with that term.
    pub as_terms: Vec<(Term, Term)>,
}

pub(crate) struct TextParser<'a> {
    language: &'a Language,
    pub terms: Terms,
    monitor: &'a Monitor,
    /// Equal texts share one parse, so its spans count from the text's start, in this empty source.
    nowhere: Source,
    /// The judgments that can be cut at their symbols: see [`TextParser::by_places`].
    cuttable: Vec<&'a Notation>,
    notations: Vec<wordings::Spelled<'a>>,
    memory: Memory,
    latest_text: String,
    latest_cut: Option<Rc<ParsedJudgment>>,
    judgments: FxHashMap<String, Result<Rc<ParsedJudgment>>>,
    other_readings: FxHashMap<String, Rc<[Rc<ParsedJudgment>]>>,
    conditions: FxHashMap<String, Option<Rc<ParsedCondition>>>,
    lenient_terms: FxHashMap<(Family, String), Option<Term>>,
    plain_terms: FxHashMap<Family, FxHashMap<String, Option<Term>>>,
    /// The families whose grammar has read a [`plain_number`] as just that integer.
    with_integers: FxHashSet<Family>,
    /// Whether some such number is a token of the language, and so unlike the others.
    has_number_token: bool,
    /// Whether a term or a condition may have `⇓` or `⊢`, as a continuation's frame does.
    has_sign_in_terms: bool,
    /// Of the commonest signs, those that the language has in no spelling.
    lacked_signs: Vec<&'static str>,
}

impl<'a> TextParser<'a> {
    pub fn new(language: &'a Language, terms: Terms, monitor: &'a Monitor) -> TextParser<'a> {
        let syntax = &language.syntax;
        let in_terms = |token: &str| {
            syntax
                .notations
                .iter()
                .any(|it| it.family != Family::Judgment && it.tokens().any(|other| other == token))
        };
        let is_cuttable = |it: &&Notation| {
            it.prints
                && it.origin != Origin::RulesOnly
                && it.shape.weight() == 1
                && it.shape.head().is_some_and(Head::is_constructor)
                && it.tokens().count() + 1 == it.holes.len()
                && it.tokens().all(|token| !token.is_ascii() && !in_terms(token))
        };
        let tokens: FxHashSet<_> = syntax.notations.iter().flat_map(|it| it.tokens()).collect();
        let spellings: Vec<_> = tokens.into_iter().flat_map(|it| syntax.spellings.all(it)).collect();
        let is_spelled = |sign: &str| {
            spellings
                .iter()
                .any(|it| it.contains(sign) || sign == "λ" && ["fun", "fn", "lambda"].contains(it))
        };
        TextParser {
            language,
            terms,
            monitor,
            nowhere: Source::new("", ""),
            cuttable: syntax
                .of_family(Family::Judgment)
                .map(|(_, notation)| notation)
                .filter(is_cuttable)
                .collect(),
            notations: wordings::spelled_judgments(syntax),
            memory: Memory::default(),
            latest_text: String::new(),
            latest_cut: None,
            judgments: FxHashMap::default(),
            other_readings: FxHashMap::default(),
            conditions: FxHashMap::default(),
            lenient_terms: FxHashMap::default(),
            plain_terms: FxHashMap::default(),
            with_integers: FxHashSet::default(),
            lacked_signs: ["λ", "⊢", "∀", "⟦"].into_iter().filter(|&sign| !is_spelled(sign)).collect(),
            has_sign_in_terms: ["⇓", "⊢", "|-"].into_iter().any(in_terms),
            has_number_token: spellings.iter().any(|it| plain_number(it).is_some()),
        }
    }

    fn pay_for(&mut self, text: &str) -> Result<()> {
        self.monitor.go_on()?;
        self.terms.spend(WORK_FOR_EACH_PARSE + text.len() as u64 * WORK_FOR_EACH_BYTE);
        self.terms.check_allowance()
    }

    fn parse(&mut self, start: Start, text: &str, what: &str) -> Result<Parsed> {
        self.pay_for(text)?;
        let text = Snippet::verbatim(text.to_owned(), self.nowhere.span(0..text.len()));
        self.language.parser(Genre::Proof).parse_with(&mut self.memory, start, &text, what, &mut self.terms)
    }

    /// Trying a file in every language meets many texts with a sign that most of them lack.
    fn has_lacked_sign(&self, text: &str) -> bool {
        self.lacked_signs.iter().any(|it| occurs(text, it)) && !text.contains(['"', '\''])
    }

    fn parse_leniently(&mut self, start: Start, text: &str) -> Option<Parsed> {
        self.pay_for(text).ok()?;
        if self.has_lacked_sign(text) {
            return None;
        }
        let text = Snippet::verbatim(tidy::tidied(text), self.nowhere.span(0..text.len()));
        lenient_parser(self.language).parse(start, &text, "", &mut self.terms).ok()
    }

    /// Moves an error from the shared parse to where this text stands.
    pub fn located(&self, error: Error, text: &Snippet) -> Error {
        match error.diagnostic().span.clone() {
            Some(span) if span.source.is(&self.nowhere) => error.at(text.locate(span.bytes)),
            _ => error.or_at(text.span.clone()),
        }
    }

    pub fn judgment(&mut self, text: &str) -> Result<Rc<ParsedJudgment>> {
        if let Some(judgment) = self.cut(text) {
            return Ok(judgment);
        }
        if let Some(known) = self.judgments.get(text) {
            return known.clone();
        }
        let judgment = self.with_spans(text).map(|parsed| Rc::new(ParsedJudgment::of(&parsed)));
        self.judgments.insert(text.to_owned(), judgment.clone());
        judgment
    }

    /// Whether it parses as a judgment, and has the mark of one.
    pub fn is_marked_judgment(&mut self, text: &str) -> bool {
        self.cut(text).is_some()
            || self.language.syntax.resembles_judgment(text) && self.judgment(text).is_ok()
    }

    /// A line is asked about several times in a row. Cutting it again later costs less than keeping a copy.
    fn cut(&mut self, text: &str) -> Option<Rc<ParsedJudgment>> {
        if self.latest_text != text {
            self.latest_cut = self.by_places(text).map(Rc::new);
            text.clone_into(&mut self.latest_text);
        }
        self.latest_cut.clone()
    }

    /// A judgment with the span of every sub-term, which would be too much to keep for each line.
    /// Any term may stand in any place: a wrong sort is a mistake of the step, not of syntax.
    pub fn with_spans(&mut self, text: &str) -> Result<Parsed> {
        match self.parse(Start::Whole(Family::Judgment), text, "this judgment") {
            Err(error) if error.kind() == ErrorKind::Input && !self.has_lacked_sign(text) => {
                self.parse(Start::LooseJudgment, text, "").or(Err(error))
            }
            parsed => parsed,
        }
    }

    /// Cuts the text at a judgment's symbols, if each occurs just once and no term can contain it.
    /// Long proofs repeat the same few environments and terms, which are then parsed once each.
    fn by_places(&mut self, text: &str) -> Option<ParsedJudgment> {
        let occurs_once = |token: &str| occurrences(text, token).count() == 1;
        let notation = *self.cuttable.iter().find(|it| it.tokens().all(occurs_once))?;
        let head = notation.shape.head()?;
        let mut elements = notation.written();
        let mut start = 0;
        let mut parts = Parts::new();
        let mut places = SmallVec::new();
        while let Some(element) = elements.next() {
            let Element::Hole(hole) = *element else { return None };
            let token = match elements.next() {
                Some(Element::Token(token)) => token.as_str(),
                Some(_) => return None,
                None => "",
            };
            let rest = &text[start..];
            let length = if token.is_empty() { rest.len() } else { occurrences(rest, token).next()? };
            // A star on the arrow makes it a trace.
            if rest[length + token.len()..].starts_with(['*', '^', '∗']) {
                return None;
            }
            let sort = self.terms.signature.constructor(head).parameters[hole].sort;
            let place = rest[..length].trim();
            parts.push(self.term(self.language.syntax.families[sort], place)?);
            let first = start + length - rest[..length].trim_start().len();
            places.push(Some(first..first + place.len()));
            start += length + token.len();
        }
        (parts.len() == notation.holes.len()).then(|| ParsedJudgment {
            term: notation.shape.build(&parts, &mut self.terms),
            places,
            borrows_arrow: false,
        })
    }

    fn term(&mut self, family: Family, text: &str) -> Option<Term> {
        let number = plain_number(text).filter(|_| !self.has_number_token);
        if let Some(number) = number.filter(|_| self.with_integers.contains(&family)) {
            return Some(self.terms.integer(number));
        }
        if let Some(&known) = self.plain_terms.get(&family).and_then(|known| known.get(text)) {
            return known;
        }
        if self.has_lacked_sign(text) {
            return None;
        }
        let term = self.parse(Start::Whole(family), text, "").ok().map(|parsed| parsed.root());
        if number.is_some() && term.and_then(|it| self.terms.as_small_integer(it)) == number {
            self.with_integers.insert(family);
        }
        self.plain_terms.entry(family).or_default().insert(text.to_owned(), term);
        term
    }

    /// In the language's own notation if it can be, and else in another course's.
    fn term_leniently(&mut self, family: Family, text: &str) -> Option<Term> {
        let key = (family, text.to_owned());
        if let Some(&known) = self.lenient_terms.get(&key) {
            return known;
        }
        let term = self
            .term(family, text)
            .or_else(|| Some(self.parse_leniently(Start::Whole(family), text)?.root()));
        self.lenient_terms.insert(key, term);
        term
    }

    pub fn any_terms_leniently(&mut self, text: &str) -> Vec<Term> {
        self.language.syntax.term_families().filter_map(|family| self.term_leniently(family, text)).collect()
    }

    /// A test, or a computation such as `1 + 2` or `σ(x)`.
    pub fn expression(&mut self, text: &str) -> Option<Parsed> {
        let start = Start::Whole(Family::Condition);
        let text = &tidy::with_usual_names(text);
        self.parse(start, text, "").ok().or_else(|| self.parse_leniently(start, text)).or_else(|| {
            let with_signs = tidy::with_signs_for_words(text);
            if with_signs == *text { None } else { self.parse_leniently(start, &with_signs) }
        })
    }

    /// The text as a term of each family that has it.
    pub fn any_terms(&mut self, text: &str) -> Vec<Term> {
        self.language.syntax.term_families().filter_map(|family| self.term(family, text)).collect()
    }

    /// A test. A bare term or a sum is more likely a judgment with a part missing.
    pub fn condition(&mut self, text: &str) -> Option<Rc<ParsedCondition>> {
        if (occurs(text, "⇓") || occurs(text, "⊢")) && !text.contains(['"', '\'']) && !self.has_sign_in_terms
        {
            return None;
        }
        if let Some(known) = self.conditions.get(text) {
            return known.clone();
        }
        // The grammar would take `- in` for a negated name. The sign takes as many bytes.
        let of_minus = text.strip_prefix("- in ").map(|set| format!("-∈ {set}"));
        let condition = match self.expression(of_minus.as_deref().unwrap_or(text)) {
            Some(mut parsed) if Condition::of(parsed.root(), &self.terms).is_test() => {
                parsed.spans.shrink_to_fit();
                Some(Rc::new(ParsedCondition { as_terms: self.ambiguous_parts(&parsed), parsed }))
            }
            _ => None,
        };
        self.conditions.insert(text.to_owned(), condition.clone());
        condition
    }

    fn ambiguous_parts(&mut self, condition: &Parsed) -> Vec<(Term, Term)> {
        let is_ambiguous = |term| {
            term != condition.root()
                && matches!(self.terms.head(term), Head::GROUP | Head::PREFIX | Head::LOOKUP | Head::SET)
        };
        // The outermost parts come last.
        let parts: Vec<_> = condition
            .spans
            .iter()
            .rev()
            .filter(|it| is_ambiguous(it.term))
            .take(MOST_AMBIGUOUS_PARTS)
            .collect();
        let mut found = Vec::new();
        for part in parts {
            let terms = self.any_terms(&condition.cleaned.text[part.span.clone()]);
            found.extend(terms.into_iter().map(|term| (part.term, term)));
        }
        found
    }
}

/// A number of several digits. A long proof has many, and a grammar reads them all alike.
fn plain_number(text: &str) -> Option<i64> {
    text.parse().ok().filter(|_| text.len() > 1 && text.starts_with(|it| matches!(it, '1'..='9')))
}
