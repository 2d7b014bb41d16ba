//! From the text of each step to what it says, with the proof's definitions put in.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, Result};
use crate::base::span::Snippet;
use crate::proof::{Definition, ParsedCondition, ParsedJudgment, StepId, TextParser, Written, plain_name};
use crate::rules::Language;
use crate::syntax::{Context, Genre, Resolver, clean};
use crate::term::{Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Statement {
    Judgment(Term),
    Condition(Term),
    /// `t →* v`, as the judgment `t → v`.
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

/// A side condition that a proof writes out.
pub(super) struct WrittenCondition {
    pub term: Term,
    /// Its parts that could be terms of the language too, each with that term.
    pub as_terms: Vec<(Term, Term)>,
    pub parse: Rc<ParsedCondition>,
}

#[derive(Default)]
pub(super) struct ParsedSteps {
    /// Where each judgment has its places, for the steps that write one out.
    pub judgments: FxHashMap<StepId, Rc<ParsedJudgment>>,
    pub conditions: FxHashMap<StepId, WrittenCondition>,
    /// Why each unreadable step is.
    pub errors: FxHashMap<StepId, Error>,
    pub bad_definitions: Vec<Error>,
    pub notes: Vec<Diagnostic>,
}

struct Reader<'a> {
    language: &'a Language,
    parser: TextParser<'a>,
    resolver: Resolver<'a>,
    parsed: ParsedSteps,
}

/// What each step says, what else parsing found, and the terms with all of that in them.
pub(super) fn parse<'a>(
    language: &'a Language,
    written: &'a Written,
    parser: TextParser<'a>,
) -> (Vec<Statement>, ParsedSteps, Terms) {
    let resolver = Resolver::new(&language.syntax, Context::Proof);
    let mut reader = Reader { language, parser, resolver, parsed: ParsedSteps::default() };
    let names = reader.define(&written.definitions);
    let mut named = FxHashMap::<String, Vec<StepId>>::default();
    for id in StepId::all(&written.steps) {
        if let Some(name) = &written.steps[id].name {
            named.entry(plain_name(&name.text)).or_default().push(id);
        }
    }
    let mut statements = Vec::new();
    for (id, step) in StepId::all(&written.steps).zip(&written.steps) {
        let is_leaf = step.premises.is_empty();
        // A leaf that is only a name says what the derivation of that name concludes.
        let namesakes =
            if is_leaf && !named.is_empty() { named.get(&plain_name(&step.text.text)) } else { None };
        let cited = namesakes.map(|all| &written.steps[nearest(all, id)]);
        let statement = match (&step.fault, cited) {
            (Some(fault), _) => Err(fault.clone()),
            (None, Some(cited)) => reader.judgment(&cited.text).map(|(statement, _)| statement),
            (None, None) if is_leaf && written.root_at(id).is_none() => reader.premise(id, &step.text),
            (None, None) => reader.conclusion(id, &step.text),
        };
        statements.push(statement.unwrap_or_else(|error| {
            reader.parsed.errors.insert(id, error);
            Statement::Unreadable
        }));
    }
    // A line that cannot be read may well use a name.
    if reader.parsed.errors.is_empty() {
        written
            .definitions
            .iter()
            .zip(names)
            .for_each(|(definition, name)| reader.account_for(definition, name));
    }
    (statements, reader.parsed, reader.parser.terms)
}

/// Of the derivations that share a name, the last before its use, or else the first.
fn nearest(namesakes: &[StepId], user: StepId) -> StepId {
    namesakes[namesakes.partition_point(|&it| it < user).saturating_sub(1)]
}

impl<'a> Reader<'a> {
    /// Gives the resolver the definitions, and returns their names.
    fn define(&mut self, definitions: &'a [Definition]) -> Vec<Term> {
        let mut bodies = FxHashMap::default();
        let mut names = Vec::new();
        for definition in definitions {
            let cleaned = clean(&definition.name, &self.language.syntax.lexicon, Genre::Proof);
            let text = cleaned.map_or_else(|_| definition.name.text.clone(), |it| it.text);
            let name = self.parser.terms.name(text.trim());
            let body = definition.body.text.as_str();
            if bodies.insert(name, body).is_some_and(|earlier| !self.are_one_term(earlier, body)) {
                let error = Error::input(format!("`{text}` is defined twice, differently"));
                let error = error.with_code(Code::BadDefinition).at(definition.name.span.clone());
                self.resolver.refuse(name, error.clone());
                self.parsed.bad_definitions.push(error);
            }
            self.resolver.abbreviate(name, &definition.body, self.language.parser(Genre::Proof));
            names.push(name);
        }
        names
    }

    fn are_one_term(&mut self, one: &str, other: &str) -> bool {
        let terms = self.parser.any_terms(one);
        one == other || !terms.is_empty() && terms == self.parser.any_terms(other)
    }

    /// A definition that nothing uses may be a side condition or a step in disguise.
    fn account_for(&mut self, definition: &Definition, name: Term) {
        if self.resolver.has_used(name) {
            return;
        }
        let Definition { name, body, is_beside_step } = definition;
        let mut span = name.span.clone();
        span.cover(&body.span);
        let title = format!("`{}` is defined, and nothing uses it", name.text);
        let is_judgment = self.language.syntax.resembles_judgment(&body.text)
            && self.parser.any_terms(&body.text).is_empty();
        if *is_beside_step || is_judgment {
            let error =
                Error::input(title).with_code(Code::Unread).at(span).with_label("so this is not judged");
            self.parsed
                .bad_definitions
                .push(error.with_help("if it is a side condition or a step, write it without `where`"));
        } else {
            self.parsed.notes.push(Diagnostic::note(Code::UnusedDefinition, title).at(span));
        }
    }

    /// A leaf over a bar: a judgment if it can be one, and otherwise a side condition.
    fn premise(&mut self, step: StepId, text: &Snippet) -> Result<Statement> {
        let is_judgment =
            self.language.syntax.resembles_judgment(&text.text) && self.parser.judgment(&text.text).is_ok();
        let condition = if is_judgment { None } else { self.parser.condition(&text.text) };
        let Some(parse) = condition else { return self.conclusion(step, text) };
        let mut resolve =
            |term| self.resolver.resolve(term, None, &|it| parse.parsed.span_of(it), &mut self.parser.terms);
        let term = resolve(parse.parsed.root());
        let as_terms = parse
            .as_terms
            .iter()
            .filter_map(|&(part, term)| Some((resolve(part).ok()?, resolve(term).ok()?)))
            .collect();
        let term = term.map_err(|error| self.parser.located(error, text))?;
        self.parsed.conditions.insert(step, WrittenCondition { term, as_terms, parse });
        Ok(Statement::Condition(term))
    }

    fn conclusion(&mut self, step: StepId, text: &Snippet) -> Result<Statement> {
        let (statement, parse) = self.judgment(text)?;
        self.parsed.judgments.insert(step, parse);
        Ok(statement)
    }

    fn judgment(&mut self, text: &Snippet) -> Result<(Statement, Rc<ParsedJudgment>)> {
        let parse = self.parser.judgment(&text.text).map_err(|error| self.parser.located(error, text))?;
        let term =
            match self.resolver.resolve(parse.term, None, &|_| text.span.clone(), &mut self.parser.terms) {
                Ok(term) => term,
                Err(error) => return Err(self.pinpointed(text).unwrap_or(error)),
            };
        Ok((self.parser.terms.as_trace(term).map_or(Statement::Judgment(term), Statement::Trace), parse))
    }

    /// The error of a name that cannot be resolved, at that name. Only this needs every span.
    fn pinpointed(&mut self, text: &Snippet) -> Option<Error> {
        let parsed = self.parser.with_spans(&text.text).ok()?;
        let error = self
            .resolver
            .resolve(parsed.root(), None, &|it| parsed.span_of(it), &mut self.parser.terms)
            .err()?;
        Some(self.parser.located(error, text))
    }
}
