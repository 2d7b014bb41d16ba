//! From the text of each step to what it says, with the proof's definitions put in.

mod definitions;
mod mentions;
mod names;
mod readings;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use definitions::mentions;
pub(super) use names::Names;
pub(super) use readings::stray_part;

use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, Result};
use crate::base::search::occurs;
use crate::base::span::Snippet;
use crate::load::lenient_parser;
use crate::proof::arrows::{Stride, arrows};
use crate::proof::{
    ParsedCondition, ParsedJudgment, Root, RootKind, StepId, TextParser, Written, plain_name,
};
use crate::rules::{Language, SemanticsId};
use crate::syntax::{Context, Genre, Origin, Parsers, Resolver};
use crate::term::{Contents, Term};
use definitions::Definitions;
use readings::Leaning;

const MOST_PLACED: usize = 200;
const WORK_FOR_EACH_NODE: u64 = 8;

/// The semantics that a derivation is to be read in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Asked {
    Nothing,
    /// Where its judgments would do for several.
    InTies(SemanticsId),
    /// Even where its arrow is the language's own for another.
    WhateverTheArrow(SemanticsId),
}

impl Asked {
    pub fn semantics(self) -> Option<SemanticsId> {
        match self {
            Asked::Nothing => None,
            Asked::InTies(id) | Asked::WhateverTheArrow(id) => Some(id),
        }
    }
}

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
    /// The steps that are in another course's notation.
    pub reworded: FxHashSet<StepId>,
    /// For a result that is worked out wrongly, two sides of it that differ.
    pub miscalculations: FxHashMap<StepId, [Term; 2]>,
    /// The steps whose one premise is a mark for their own derivation, elsewhere in the file.
    pub citing: FxHashSet<StepId>,
    /// The marks that stand for a premise which the file does not derive. They are holes.
    pub dangling: FxHashSet<StepId>,
    /// Why each unreadable step is.
    pub errors: FxHashMap<StepId, Error>,
    pub bad_definitions: Vec<Error>,
    pub notes: Vec<Diagnostic>,
}

struct Reader<'r, 'a> {
    language: &'a Language,
    written: &'r Written,
    parser: &'r mut TextParser<'a>,
    resolver: Resolver<'r>,
    /// The derivations that have each name.
    named: FxHashMap<String, Vec<StepId>>,
    /// The words that start a form with parts, where their case may not count.
    keywords: Vec<&'a str>,
    statements: Vec<Statement>,
    parsed: ParsedSteps,
}

/// What each step says, and what else parsing found. `asked` gives the semantics that the caller
/// wants for the derivation at a root.
pub(super) fn parse<'a>(
    language: &'a Language,
    written: &Written,
    parser: &mut TextParser<'a>,
    asked: &dyn Fn(&Root) -> Asked,
) -> (Vec<Statement>, ParsedSteps) {
    let parsers = Parsers {
        own: language.parser(Genre::Proof),
        lenient: &|| lenient_parser(language),
        // A course language is spelled as its handout spells it.
        ignores_case: language.program_grammar.is_none(),
    };
    let mut resolver = Resolver::new(&language.syntax, Context::Proof).with_parsers(parsers);
    let mut definitions = Definitions::new(language, written, parser, &mut resolver);
    let mut named = FxHashMap::<String, Vec<StepId>>::default();
    for id in StepId::all(&written.steps) {
        if let Some(name) = &written.steps[id].name {
            named.entry(plain_name(&name.text)).or_default().push(id);
        }
    }
    let prefixes = language
        .syntax
        .notations
        .iter()
        .filter(|it| parsers.ignores_case && it.origin == Origin::Declared && !it.holes.is_empty());
    let keywords = prefixes
        .filter_map(|it| it.tokens().next())
        .filter(|it| it.chars().all(|it| it.is_ascii_lowercase()))
        .collect();
    let statements = Vec::with_capacity(written.steps.len());
    let mut parsed = ParsedSteps::default();
    parsed.judgments.reserve(written.steps.len());
    let mut reader = Reader { language, written, parser, resolver, named, keywords, statements, parsed };
    for roots in Written::derivations(&written.roots) {
        if definitions.depend_on_place() {
            let names = Names::of(roots, written, reader.parser);
            definitions.enter(roots, reader.texts_of(roots), &names, &mut reader.resolver);
        }
        roots.iter().for_each(|root| reader.tree(root, asked(root)));
    }
    // A line that cannot be read may well use a name.
    if reader.parsed.errors.is_empty() {
        reader.parsed.notes = definitions.account(language, &reader.resolver, reader.parser);
    }
    reader.parsed.bad_definitions = definitions.errors;
    (reader.statements, reader.parsed)
}

/// Of the derivations that share a name, the last before its use, or else the first.
fn nearest(namesakes: &[StepId], user: StepId) -> StepId {
    namesakes[namesakes.partition_point(|&it| it < user).saturating_sub(1)]
}

impl<'r> Reader<'r, '_> {
    /// The derivation that a leaf names, if it is only a name.
    fn cited_by(&self, id: StepId) -> Option<StepId> {
        let step = &self.written.steps[id];
        if !step.premises.is_empty() || self.named.is_empty() {
            return None;
        }
        Some(nearest(self.named.get(&plain_name(&step.text.text))?, id))
    }

    /// The text of each step, or of what it cites.
    fn texts_of(&self, roots: &[Root]) -> Vec<&'r Snippet> {
        let steps = roots.iter().flat_map(Root::steps).map(StepId::new);
        steps.map(|id| &self.written.steps[self.cited_by(id).unwrap_or(id)].text).collect()
    }

    fn tree(&mut self, root: &Root, asked: Asked) {
        let written = self.written;
        let is_link = matches!(root.kind, RootKind::Link { .. });
        let mut leaning = match asked {
            Asked::Nothing => Leaning::default(),
            Asked::InTies(id) => Leaning { semantics: Some(id), ..Leaning::default() },
            Asked::WhateverTheArrow(id) => {
                Leaning { semantics: Some(id), overrides: true, ..Leaning::default() }
            }
        };
        leaning.is_link = is_link;
        if !is_link
            && self.parser.judgment(&written.steps[root.step].text.text).is_err()
            && self.is_big_step(root)
        {
            leaning.stride = Some(Stride::Big);
        }
        let mut of_root = None;
        for id in root.steps().map(StepId::new) {
            // Within a derivation, another course's arrow means one thing.
            let has_its_arrow =
                of_root.is_some_and(|(sign, _)| last_arrow(&written.steps[id].text) == Some(sign));
            let own = match of_root {
                Some((_, semantics)) => Leaning {
                    semantics: Some(semantics),
                    overrides: leaning.overrides || has_its_arrow,
                    ..leaning
                },
                None => leaning,
            };
            let statement = self.step(id, id == root.step, own).and_then(|it| self.paid_for(it, id));
            let statement = statement.unwrap_or_else(|error| {
                self.parsed.errors.insert(id, error);
                Statement::Unreadable
            });
            if let (true, Statement::Judgment(judgment)) =
                (id == root.step && self.parsed.reworded.contains(&id), statement)
            {
                let preferred = leaning.semantics.unwrap_or(self.language.semantics[0].id);
                let semantics = self.language.semantics_for(judgment, preferred, &self.parser.terms).id;
                of_root = last_arrow(&written.steps[id].text).map(|sign| (sign, semantics));
            }
            self.statements.push(statement);
        }
    }

    /// Names can make a short line stand for a huge term.
    fn paid_for(&mut self, statement: Statement, step: StepId) -> Result<Statement> {
        if let Statement::Judgment(term) | Statement::Condition(term) | Statement::Trace(term) = statement {
            let size = self.parser.terms.size(term);
            let paid = self.parser.terms.afford(u64::from(size) * WORK_FOR_EACH_NODE, "this step");
            paid.map_err(|error| error.at(self.written.steps[step].text.span.clone()))?;
        }
        Ok(statement)
    }

    /// Whether its shape rules out small steps: a step has two premises, or a term gives itself.
    fn is_big_step(&mut self, root: &Root) -> bool {
        let steps = &self.written.steps;
        let gives_itself =
            |text: &str| arrows(text).any(|it| text[..it.bytes.start].trim() == text[it.bytes.end..].trim());
        let own_arrow = last_arrow(&steps[root.step].text);
        // A small step may rest on the language's own big steps, which have another arrow.
        let mut is_alike = |text: &Snippet| {
            last_arrow(text)
                .is_some_and(|it| Some(it) == own_arrow || self.parser.judgment(&text.text).is_err())
        };
        steps[root.steps()].iter().any(|step| {
            let premises = step.premises.iter().filter(|&&it| is_alike(&steps[it].text));
            premises.count() > 1 || gives_itself(&step.text.text)
        })
    }

    fn step(&mut self, id: StepId, is_root: bool, leaning: Leaning) -> Result<Statement> {
        let written = self.written;
        let step = &written.steps[id];
        let is_leaf = step.premises.is_empty();
        match (&step.fault, self.cited_by(id)) {
            (Some(fault), _) => Err(fault.clone()),
            (None, Some(cited)) => match self.statements.get(cited.index()) {
                Some(&statement @ Statement::Judgment(_)) => Ok(statement),
                _ => self
                    .reading(&written.steps[cited].text, leaning)
                    .map(|it| it.statement(&self.parser.terms)),
            },
            (None, None)
                if (step.has_bar || !is_root)
                    && let Some(question) = self.as_question(&step.text) =>
            {
                self.conclusion(id, &question, leaning)
            }
            (None, None) if is_leaf && !is_root => self.premise(id, &step.text, leaning),
            (None, None) => self.conclusion(id, &step.text, leaning),
        }
    }

    /// A step that stops where its result is due has `?` for that.
    fn as_question(&mut self, text: &Snippet) -> Option<Snippet> {
        let words = &text.text;
        let ends_in_script = || occurs(words, "_") || occurs(words, "^");
        if words
            .ends_with(|it: char| it.is_ascii_alphanumeric() || it == ')' || it == '}' && !ends_in_script())
        {
            return None;
        }
        let stops_short = words.ends_with('⊢')
            || words.ends_with(':') && words.contains('⊢')
            || arrows(words).last().is_some_and(|it| it.bytes.start > 0 && it.bytes.end == words.len());
        (stops_short && self.parser.judgment(words).is_err()).then(|| {
            let mut question = text.clone();
            question.push_unwritten(" ?");
            question
        })
    }

    /// A leaf over a bar: a judgment if it can be one, and otherwise a side condition.
    fn premise(&mut self, step: StepId, text: &Snippet, leaning: Leaning) -> Result<Statement> {
        let is_judgment = self.parser.is_marked_judgment(&text.text);
        let condition = if is_judgment { None } else { self.parser.condition(&text.text) };
        let Some(parse) = condition else { return self.conclusion(step, text, leaning) };
        let mut resolve =
            |term| self.resolver.resolve(term, None, &|it| parse.parsed.span_of(it), &mut self.parser.terms);
        let term = resolve(parse.parsed.root());
        let as_terms = parse
            .as_terms
            .iter()
            .filter_map(|&(part, term)| Some((resolve(part).ok()?, resolve(term).ok()?)))
            .collect();
        if term.is_err()
            && let Some(rest) = without_result_letter(text)
        {
            return self.premise(step, &rest, leaning);
        }
        let term = term.map_err(|error| self.parser.located(error, text))?;
        self.parsed.conditions.insert(step, WrittenCondition { term, as_terms, parse });
        Ok(Statement::Condition(term))
    }

    fn conclusion(&mut self, step: StepId, text: &Snippet, leaning: Leaning) -> Result<Statement> {
        let mut reading = self.reading(text, leaning)?;
        let terms = &mut self.parser.terms;
        if terms.contains(reading.term, Contents::WANTED) {
            let semantics = self.language.semantics_for(reading.term, self.language.semantics[0].id, terms);
            reading.term = semantics.asking_for_all(reading.term, &reading.parse.places, terms);
        }
        let statement = reading.statement(&self.parser.terms);
        self.parsed.judgments.insert(step, reading.parse);
        self.parsed.reworded.extend(reading.is_reworded.then_some(step));
        self.parsed.miscalculations.extend(reading.miscalculation.map(|it| (step, it)));
        Ok(statement)
    }
}

/// Moves each syntax error to the first thing that no notation reads. That takes many more parses,
/// so it is done only for a report.
pub(super) fn place_errors(written: &Written, parsed: &mut ParsedSteps, parser: &mut TextParser) {
    let mut steps: Vec<_> = parsed.errors.keys().copied().collect();
    steps.sort_unstable();
    for step in steps.into_iter().take(MOST_PLACED) {
        let text = &written.steps[step].text;
        if written.steps[step].fault.is_none()
            && parser.judgment(&text.text).is_err()
            && parser.other_readings(&text.text).is_empty()
            && !(written.steps[step].premises.is_empty() && parser.condition(&text.text).is_some())
            && let Some(error) = parsed.errors.get_mut(&step)
        {
            *error = parser.furthest_error(text, error.clone());
        }
    }
}

/// The rest of `n = 3 * 4 = 12`, for a course that has another letter for the result than the rule has.
fn without_result_letter(text: &Snippet) -> Option<Snippet> {
    let (name, rest) = text.text.split_once(" = ")?;
    let index = name.strip_prefix(|it: char| it.is_ascii_lowercase())?;
    (!index.contains(|it: char| !it.is_numeric() && it != '_') && rest.contains('=')).then(|| text.part(rest))
}

fn last_arrow(text: &Snippet) -> Option<&'static str> {
    arrows(&text.text).last().map(|it| it.sign)
}
