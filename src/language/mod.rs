//! A language: a rule file, loaded, checked and compiled.

pub(crate) mod bundled;
mod compile;
mod file;
mod grammar_sheet;
mod index;
mod inherit;
mod instance;
mod load;
mod matcher;
mod notations;
mod operators;
mod rule;
mod sorts;
mod standard;
mod template;
mod unify;

use std::path::Path;
use std::sync::OnceLock;

pub(crate) use compile::Compiler;
pub(crate) use grammar_sheet::{Production, Shown};
pub(crate) use matcher::Matcher;
use operators::Operator;
pub(crate) use rule::{
    Claim, Expr, Function, Judgment, Line, MOST_INPUTS, Requirement, Rule, Strand, System,
};

use crate::error::{Result, unknown};
use crate::source::Source;
use crate::syntax::course::CourseGrammar;
use crate::syntax::{self, Grammar, Parser, Syntax};
use crate::term::{Head, Signature, Term, Terms};

/// A language's syntax, and the rules of each of its semantics.
pub struct Language {
    pub(crate) name: String,
    pub(crate) about: String,
    /// Its rule file, then those that it extends.
    pub(crate) sources: Vec<Source>,
    pub(crate) small_capitals: bool,
    /// The terms of the rules. Each job starts from a copy.
    pub(crate) terms: Terms,
    pub(crate) syntax: Syntax,
    pub(crate) productions: Vec<Production>,
    pub(crate) functions: Vec<Function>,
    pub(crate) systems: Vec<System>,
    pub(crate) course_grammar: Option<CourseGrammar>,
    /// By head: what a constant such as `+` computes when a condition applies it.
    operators: Vec<Option<Operator>>,
    proof_grammar: OnceLock<Grammar>,
}

impl Language {
    /// A bundled language by its name, or else the rule file at this path.
    ///
    /// ```
    /// let language = derivant::Language::load("arith")?;
    /// assert_eq!(language.semantics().collect::<Vec<_>>(), ["big", "small", "types"]);
    /// # Ok::<(), derivant::Error>(())
    /// ```
    pub fn load(name_or_path: &str) -> Result<Language> {
        Language::load_from(name_or_path, Path::new(""))
    }

    /// As [`Language::load`], where a path starts from `folder`.
    pub(crate) fn load_from(name_or_path: &str, folder: &Path) -> Result<Language> {
        let path = folder.join(name_or_path);
        let source = match bundled::source(name_or_path) {
            Some(source) => source,
            None if path.is_file() || name_or_path.contains(['.', '/', '\\']) => Source::open(path)?,
            None => return Err(unknown("language", name_or_path, &bundled::names())),
        };
        Language::from_rules(&source)
    }

    /// Loads the text of a rule file.
    pub fn from_rules(source: &Source) -> Result<Language> {
        load::load(source)
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names of its semantics. The first is the default.
    pub fn semantics(&self) -> impl Iterator<Item = &str> {
        self.systems.iter().map(|system| system.name.as_str())
    }

    /// The semantics of this name, or the default.
    pub(crate) fn system(&self, name: Option<&str>) -> Result<&System> {
        let Some(name) = name else { return Ok(&self.systems[0]) };
        let found = self.systems.iter().find(|system| system.name.eq_ignore_ascii_case(name));
        found.ok_or_else(|| unknown("semantics", name, &self.semantics().collect::<Vec<_>>()))
    }

    /// The semantics that a judgment belongs to: the preferred one if it has the form, else the first.
    pub(crate) fn system_for(&self, form: Head, preferred: Option<&str>) -> Result<&System> {
        let preferred = self.system(preferred)?;
        let has_form = |system: &&System| system.judgment_with(form).is_some();
        Ok(std::iter::once(preferred).chain(&self.systems).find(has_form).unwrap_or(preferred))
    }

    /// The parser for proofs and goals or, with `is_program`, for programs.
    pub(crate) fn parser(&self, is_program: bool) -> Parser<'_> {
        let grammar =
            self.proof_grammar.get_or_init(|| syntax::generate(&self.syntax, &self.terms.signature, false));
        Parser { syntax: &self.syntax, grammar, is_program }
    }

    /// Its own functions, then the primitives.
    pub(crate) fn function_names(&self) -> Vec<&str> {
        self.functions.iter().map(|it| it.name.as_str()).chain(operators::PRIMITIVES.map(|it| it.0)).collect()
    }

    /// A term for a message.
    pub(crate) fn brief(&self, term: Term, terms: &mut Terms) -> String {
        syntax::brief(term, &self.syntax, terms)
    }

    /// A part of a rule for a message, in backquotes, with the sort of each metavariable that
    /// is not just any term.
    pub(crate) fn describe(&self, pattern: Term, terms: &mut Terms) -> String {
        let sorts = &terms.signature.sorts;
        let is_subset = |sort: usize| sorts[sort].within.count_ones() > 1 && !sorts[sort].has(Head::NAME);
        let sort_of = |it: Term| {
            terms.declared_sort(it).filter(|&sort| terms.head(it) == Head::META && is_subset(sort))
        };
        let told = terms
            .sub_terms(pattern)
            .filter_map(|it| Some(format!("{} is {}", terms.word(it), sorts[sort_of(it)?].description)));
        let told = told.take(2).collect::<Vec<_>>().join(" and ");
        let shown = self.brief(pattern, terms);
        if told.is_empty() { format!("`{shown}`") } else { format!("`{shown}`, where {told}") }
    }

    /// A rule's name as plain text shows it.
    pub(crate) fn label(&self, name: &str) -> String {
        if self.small_capitals { name.to_uppercase() } else { name.to_owned() }
    }
}

impl std::fmt::Debug for Language {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Language").field("name", &self.name).finish_non_exhaustive()
    }
}

/// Rule names match whatever their case, hyphens and spaces.
pub(crate) fn same_name(one: &str, other: &str) -> bool {
    let plain = |name| {
        str::chars(name)
            .filter(|it| !it.is_whitespace() && !"-_‐‑–−".contains(*it))
            .flat_map(char::to_lowercase)
    };
    plain(one).eq(plain(other))
}

/// Whether a program is all that the judgment needs: its other inputs are environments.
pub(crate) fn takes_program(judgment: &Judgment, signature: &Signature) -> bool {
    judgment
        .inputs
        .iter()
        .filter(|&&place| signature.sorts[judgment.sorts[place]].environment.is_none())
        .count()
        == 1
}
