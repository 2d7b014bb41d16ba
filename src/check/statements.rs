//! Parsing each line of a proof: a judgment, a side condition, or the name of a derivation.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Judged, Report, Status};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::source::Snippet;
use crate::rules::{Language, Semantics};
use crate::syntax::lexicon::Lexicon;
use crate::syntax::{Context, Element, Family, Parsed, Resolver, Start};
use crate::term::{Head, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Statement {
    Judgment(Term),
    Condition(Term),
    /// `t →* v`, which the file's steps must bear out.
    Trace(Term),
    Unreadable,
}

impl Statement {
    pub fn judgment(self) -> Option<Term> {
        match self {
            Statement::Judgment(term) => Some(term),
            _ => None,
        }
    }
}

/// Any term may stand in any place: a wrong sort is a mistake of the step, not of syntax.
pub(super) fn parse_judgment(language: &Language, text: &Snippet, terms: &mut Terms) -> Result<Parsed> {
    let mut parse = |start| language.parser(false).parse(start, text, "this judgment", terms);
    match parse(Start::Whole(Family::Judgment)) {
        Err(error) if error.kind() == ErrorKind::Input => parse(Start::LooseJudgment).map_err(|_| error),
        parsed => parsed,
    }
}

/// A test, as opposed to a bare term or sum, which is more likely a judgment with a part missing.
pub(super) fn parse_condition(language: &Language, text: &Snippet, terms: &mut Terms) -> Option<Parsed> {
    let parsed = language
        .parser(false)
        .parse(Start::Whole(Family::Condition), text, "this side condition", terms)
        .ok()?;
    let mut top = parsed.root();
    while terms.head(top) == Head::GROUP {
        top = terms.part(top, 0);
    }
    let is_test = match terms.head(top) {
        Head::INFIX | Head::PREFIX => {
            !["+", "-", "*", "/", "%", "if"].contains(&terms.word(terms.part(top, 0)))
        }
        head => head == Head::POSTFIX || head == Head::CALL,
    };
    is_test.then_some(parsed)
}

pub(super) struct Dialect<'a> {
    language: &'a Language,
    scratch: RefCell<Terms>,
}

impl Dialect<'_> {
    pub fn new(language: &Language) -> Dialect<'_> {
        Dialect { language, scratch: RefCell::new(language.terms.clone()) }
    }
}

impl crate::proof::Dialect for Dialect<'_> {
    fn lexicon(&self) -> &Lexicon {
        &self.language.syntax.lexicon
    }

    fn resembles_judgment(&self, text: &str) -> bool {
        self.language.syntax.resembles_judgment(text)
    }

    fn is_judgment(&self, text: &str) -> bool {
        let text = crate::base::source::Source::new("", text).whole();
        self.resembles_judgment(&text.text)
            && parse_judgment(self.language, &text, &mut self.scratch.borrow_mut()).is_ok()
    }

    fn is_condition(&self, text: &str) -> bool {
        parse_condition(
            self.language,
            &crate::base::source::Source::new("", text).whole(),
            &mut self.scratch.borrow_mut(),
        )
        .is_some()
    }
}

/// `𝒟₁`, `D_1` and `D1` are one name.
pub(super) fn plain_name(name: &str) -> String {
    let plain = |character: char| match character {
        '𝒟' => Some('D'),
        '_' | '{' | '}' | ' ' => None,
        _ => Some(crate::phrase::plain_digit(character)),
    };
    name.chars().filter_map(plain).collect()
}

struct LineReader<'a> {
    language: &'a Language,
    resolver: Resolver<'a>,
    lines: FxHashMap<&'a str, Statement>,
    /// Long proofs repeat the same few environments and terms, so each is parsed once.
    places: FxHashMap<(&'a str, usize), Term>,
}

impl<'a> LineReader<'a> {
    fn read(&mut self, text: &'a Snippet, may_be_condition: bool, terms: &mut Terms) -> Result<Statement> {
        let is_allowed = |line: &&Statement| may_be_condition || !matches!(line, Statement::Condition(_));
        if let Some(&known) = self.lines.get(text.text.as_str()).filter(is_allowed) {
            return Ok(known);
        }
        let line = self.read_new(text, may_be_condition, terms)?;
        self.lines.insert(&text.text, line);
        Ok(line)
    }

    fn read_new(
        &mut self,
        text: &'a Snippet,
        may_be_condition: bool,
        terms: &mut Terms,
    ) -> Result<Statement> {
        let language = self.language;
        let resembles = language.syntax.resembles_judgment(&text.text);
        if let Some(judgment) = resembles.then(|| self.by_places(text, terms)).flatten() {
            return Ok(Statement::Judgment(judgment));
        }
        let as_judgment = (resembles || !may_be_condition).then(|| parse_judgment(language, text, terms));
        let is_judgment = matches!(as_judgment, Some(Ok(_)));
        if let Some(parsed) =
            (may_be_condition && !is_judgment).then(|| parse_condition(language, text, terms)).flatten()
        {
            return self.resolver.resolve(parsed.root(), None, &parsed, terms).map(Statement::Condition);
        }
        if let Some(star) = (!is_judgment && !may_be_condition)
            .then(|| crate::derive::find_star(&text.text, language))
            .flatten()
        {
            let mut starless = text.clone();
            starless.text.replace_range(star.clone(), &" ".repeat(star.len()));
            let parsed = parse_judgment(language, &starless, terms)?;
            return self.resolver.resolve(parsed.root(), None, &parsed, terms).map(Statement::Trace);
        }
        let parsed = as_judgment.unwrap_or_else(|| parse_judgment(language, text, terms))?;
        self.resolver.resolve(parsed.root(), None, &parsed, terms).map(Statement::Judgment)
    }

    /// Cuts the text at a judgment's symbols, if each occurs just once and no term can hold it.
    fn by_places(&mut self, text: &'a Snippet, terms: &mut Terms) -> Option<Term> {
        let (syntax, whole) = (&self.language.syntax, text.text.as_str());
        let is_own = |token: &str| {
            !token.is_ascii()
                && syntax
                    .notations
                    .iter()
                    .all(|it| it.family == Family::Judgment || it.tokens().all(|other| other != token))
        };
        let is_cut = |token: &str| whole.matches(token).count() == 1 && is_own(token);
        let (_, notation) = syntax.of_family(Family::Judgment).find(|it| {
            it.1.prints && it.1.tokens().count() + 1 == it.1.holes.len() && it.1.tokens().all(is_cut)
        })?;
        let (mut start, mut places, mut written) = (0, Vec::new(), notation.written());
        while let Some(element) = written.next() {
            let Element::Hole(hole) = *element else { return None };
            let (end, next) = match written.next() {
                Some(Element::Token(token)) => {
                    whole[start..].find(token.as_str()).map(|at| (start + at, start + at + token.len()))?
                }
                _ => (whole.len(), whole.len()),
            };
            let sort = terms.signature.constructor(notation.shape.head()?).parameters[hole].sort;
            let key = (whole[start..end].trim(), sort);
            if !self.places.contains_key(&key) {
                let parsed = self
                    .language
                    .parser(false)
                    .parse(Start::Whole(syntax.families[sort]), &text.slice(start..end), "", terms)
                    .ok()?;
                self.places
                    .insert(key, self.resolver.resolve(parsed.root(), Some(sort), &parsed, terms).ok()?);
            }
            places.push(self.places[&key]);
            start = next;
        }
        (places.len() == notation.holes.len()).then(|| notation.shape.build(&places, terms))
    }
}

impl<'a> Report<'a> {
    pub(super) fn read_lines(&mut self, preferred: &'a Semantics) {
        let (language, written) = (self.language, std::mem::take(&mut self.written));
        let (resolver, lines, places) =
            (Resolver::new(&language.syntax, Context::Proof), Default::default(), Default::default());
        let mut reader = LineReader { language, resolver, lines, places };
        let mut bodies = FxHashMap::default();
        for definition in &written.definitions {
            let name = crate::syntax::clean(&definition.name, &language.syntax.lexicon, false)
                .map_or_else(|_| String::new(), |it| it.text);
            let body: String = definition.body.text.split_whitespace().collect();
            if bodies.insert(name.clone(), body.clone()).is_some_and(|earlier| earlier != body) {
                self.fault(
                    &Error::input(format!("`{name}` is defined twice, differently"))
                        .at(definition.name.span.clone()),
                );
            }
            reader.resolver.abbreviate(
                self.terms.name(name.trim()),
                &definition.body,
                language.parser(false),
            );
        }
        let named: FxHashMap<_, _> = written
            .steps
            .iter()
            .filter_map(|step| Some((plain_name(&step.name.as_ref()?.text), step)))
            .collect();
        self.steps = vec![
            Judged {
                line: Statement::Unreadable,
                semantics: preferred,
                status: Status::Unjudged,
                instance: None
            };
            written.steps.len()
        ];
        let mut pending: Vec<_> = written.roots.iter().rev().map(|&root| (root, None)).collect();
        while let Some((index, semantics)) = pending.pop() {
            let step = &written.steps[index];
            let is_leaf = step.premises.is_empty();
            let cited =
                (is_leaf && !named.is_empty()).then(|| named.get(&plain_name(&step.text.text))).flatten();
            let line =
                reader.read(&cited.unwrap_or(&step).text, is_leaf && semantics.is_some(), &mut self.terms);
            let line = line.inspect_err(|error| self.fault(error)).unwrap_or(Statement::Unreadable);
            let inherited: &Semantics = semantics.unwrap_or(preferred);
            let own = |term| {
                language.semantics_for(self.terms.head(term), Some(&inherited.name)).unwrap_or(inherited)
            };
            let semantics = if let Statement::Judgment(term) | Statement::Trace(term) = line {
                own(term)
            } else {
                inherited
            };
            (self.steps[index].line, self.steps[index].semantics) = (line, semantics);
            pending.extend(step.premises.iter().rev().map(|&premise| (premise, Some(semantics))));
        }
        drop(reader);
        self.written = written;
    }
}
