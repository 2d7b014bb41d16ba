//! Loading a language: its syntax first, then its rules, which are written in that syntax.

use std::sync::{Arc, OnceLock};

use super::compile::{Compiler, Compiling};
use super::file::RuleFile;
use super::mistakes::{Mistakes, fault};
use super::semantics::Judgments;
use super::table::Table;
use super::{Catalogue, grammar, inherit, productions, steering};
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::base::span::Snippet;
use crate::rules::builtins::{BUILTINS, Builtin};
use crate::rules::operators::{Operator, PRIMITIVES};
use crate::rules::{Function, Language, SemanticsId};
use crate::syntax::{self, Audience, Context, Family, Genre, Memory, Parsed, Parser, Resolver, Start};
use crate::term::{SortId, Term, Terms};

pub(crate) fn load(source: &Source, catalogue: &Catalogue) -> Result<Language> {
    let file = inherit::load(source, catalogue)?;
    if file.sorts.is_empty() || file.semantics.is_empty() {
        return Err(Error::input(
            "a rule file needs a `syntax` section and a `semantics` section, or `extends`",
        )
        .at(source.span(0..0)));
    }
    let mut mistakes = Mistakes::default();
    let mut table = Table::new(&file, &mut mistakes)?;
    // A rule that names another wrongly spoils no other, so it is told with the rules' mistakes.
    let mut mistakes_in_rules = Mistakes::default();
    let texts = inherit::semantics(&file.semantics, &mut mistakes_in_rules);
    let judgments: Vec<_> =
        texts.iter().map(|text| Judgments::declare(text, &mut table, &mut mistakes)).collect();
    for (text, judgments) in texts.iter().zip(&judgments) {
        if text.ending.is_some() {
            judgments.own.iter().for_each(|judgment| table.add_traces(judgment));
        }
    }
    let names = function_names(&file, &mut mistakes_in_rules);
    let productions = productions::productions(&table);
    let (signature, syntax) =
        table.finish(&names, &builtins_used(&file, &names), &file.notations, &mut mistakes)?;
    let grammar = syntax::generate(&syntax, &signature, Audience::RuleFiles(&file.words_of_rules()));
    let mut terms = Terms::new(Arc::new(signature));
    let mut loader = Loader {
        parser: Parser { syntax: &syntax, grammar: &grammar, genre: Genre::Proof },
        memory: Memory::default(),
        names: &names,
        functions: names
            .iter()
            .map(|&name| Function { name: name.to_owned(), clauses: Vec::new() })
            .collect(),
        terms: &mut terms,
        resolver: Resolver::new(&syntax, Context::Rule),
        lines: Default::default(),
        mistakes: mistakes_in_rules,
    };
    for clause in &file.clauses {
        let added = loader.add_clause(clause);
        loader.mistakes.keep(added);
    }
    let mut semantics = Vec::new();
    for id in SemanticsId::all(&texts) {
        let loaded = loader.semantics(id, &texts[id], &judgments[id]);
        semantics.extend(loader.mistakes.keep(loaded));
    }
    let steering = steering::of_each(&file, &texts, &mut loader.mistakes);
    loader.mistakes.stop()?;
    let functions = loader.functions;
    let operators =
        terms.signature.heads().map(|head| syntax.constant_token(head).and_then(Operator::spelled)).collect();
    let stem = || source.path()?.file_stem().map(|stem| stem.to_string_lossy().into_owned());
    Ok(Language {
        name: file.name.clone().or_else(stem).unwrap_or_else(|| source.name().to_owned()),
        about: file.about.clone(),
        sources: file.sources.clone(),
        small_capitals: file.small_capitals,
        has_conditions_in_braces: !file.plain_braces,
        program_grammar: grammar::program_grammar(&file, catalogue)?,
        proof_grammar: OnceLock::new(),
        lenient: OnceLock::new(),
        terms,
        syntax,
        productions,
        functions,
        operators,
        semantics,
        steering,
    })
}

pub(super) fn no_clause() -> Error {
    Error::input("a case of a function is written `name(patterns) = result`")
        .with_help("for another way to write its calls, declare it: `notation A \"𝒜⟦a⟧s\"`")
}

/// The file's own functions.
fn function_names<'f>(file: &'f RuleFile, mistakes: &mut Mistakes) -> Vec<&'f str> {
    let mut names = Vec::new();
    for clause in &file.clauses {
        let name = inherit::function_name(clause);
        if !name.is_empty() && clause.text[name.len()..].trim_start().starts_with('(') {
            names.push(name);
        } else if file.notations.is_empty() {
            mistakes.keep::<()>(Err(no_clause().at(clause.span.clone())));
        }
    }
    let with_notation = file.notations.iter().map(|it| it.function.text.as_str());
    names.extend(
        with_notation
            .filter(|&name| Builtin::named(name).is_none() && PRIMITIVES.iter().all(|it| it.0 != name)),
    );
    let mut seen = rustc_hash::FxHashSet::default();
    names.retain(|&name| seen.insert(name));
    names
}

/// The primitives, and the built-in functions that the file calls. Any other stays free as a word.
fn builtins_used(file: &RuleFile, own: &[&str]) -> Vec<&'static str> {
    let is_called =
        |name: &&str| file.sources.iter().any(|source| source.text().contains(&format!("{name}(")));
    let called = BUILTINS.iter().map(|it| it.0).filter(is_called);
    PRIMITIVES.iter().map(|it| it.0).chain(called).filter(|name| !own.contains(name)).collect()
}

pub(super) struct Loader<'a> {
    pub parser: Parser<'a>,
    pub memory: Memory,
    /// Those of `functions`.
    pub names: &'a [&'a str],
    pub functions: Vec<Function>,
    pub terms: &'a mut Terms,
    resolver: Resolver<'a>,
    /// Most premises recur in other rules, so each text is parsed once.
    pub lines: rustc_hash::FxHashMap<(String, super::rule::LineKind), Parsed>,
    pub mistakes: Mistakes,
}

impl Loader<'_> {
    pub fn resolve(&mut self, parsed: &Parsed, term: Term, due: Option<SortId>) -> Result<Term> {
        self.resolver.resolve(term, due, &|it| parsed.span_of(it), self.terms)
    }

    fn add_clause(&mut self, text: &Snippet) -> Result<()> {
        let parsed = self
            .parser
            .parse(Start::Whole(Family::Condition), text, "this case of a function", self.terms)
            .map_err(with_notation_help)?;
        let source = self.resolve(&parsed, parsed.root(), None)?;
        let (name, clause) =
            Compiler::new(self.terms, self.names, Compiling::Function).clause(source, &parsed)?;
        let Some(function) = self.functions.iter_mut().find(|it| it.name == name) else {
            return Err(fault(
                text,
                format!("`{name}` is built in, so it has no cases"),
                "give this function another name",
            ));
        };
        if let Some(first) = function.clauses.first()
            && first.parameters.len() != clause.parameters.len()
        {
            let title = format!("the cases of `{name}` differ in their number of arguments");
            return Err(fault(
                text,
                title,
                format!("give it {}, as the first case has", first.parameters.len()),
            ));
        }
        function.clauses.push(clause);
        Ok(())
    }
}

/// A line of a rule file that does not parse, with what usually mends it.
pub(super) fn with_notation_help(error: Error) -> Error {
    if error.diagnostic().help().is_some() {
        return error;
    }
    error.with_help("write it in the notation that `syntax` and `judgment` declare; two spaces end a premise, and backquotes set a term apart in a condition")
}
