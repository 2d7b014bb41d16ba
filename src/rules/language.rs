//! A language: a rule file, loaded, checked and compiled.

use std::sync::OnceLock;

use super::operators::Operator;
use super::steering::Steering;
use super::{Function, Production, Semantics, SemanticsId};
use crate::base::error::{Result, unknown};
use crate::base::source::Source;
use crate::base::span::Snippet;
use crate::syntax::handwritten::ProgramGrammar;
use crate::syntax::{self, Audience, Genre, Grammar, Parsed, Parser, Start, Syntax};
use crate::term::{Head, Term, Terms};

/// A language's syntax, and the rules of each of its semantics.
pub(crate) struct Language {
    pub name: String,
    pub about: String,
    /// Its rule file, then those that it extends.
    pub sources: Vec<Source>,
    pub small_capitals: bool,
    /// Whether the braces format shows side conditions.
    pub has_conditions_in_braces: bool,
    /// The terms of the rules. Each job starts from a copy.
    pub terms: Terms,
    pub syntax: Syntax,
    pub productions: Vec<Production>,
    pub functions: Vec<Function>,
    pub semantics: Vec<Semantics>,
    /// In step with `semantics`.
    pub steering: Vec<Steering>,
    pub program_grammar: Option<ProgramGrammar>,
    /// By head: what a constant such as `+` computes when a condition applies it.
    pub operators: Vec<Option<Operator>>,
    pub proof_grammar: OnceLock<Grammar>,
    /// The syntax with other courses' spellings too, and its grammar. Few proofs need them.
    pub lenient: OnceLock<(Syntax, Grammar)>,
}

impl Language {
    /// Whether it is the head of some semantics' small step.
    pub fn is_small_step(&self, head: Head) -> bool {
        self.semantics.iter().any(|it| it.stepping.is_some() && it.main_form().head == head)
    }

    /// The semantics of this name, or the default.
    pub fn semantics_named(&self, name: Option<&str>) -> Result<&Semantics> {
        let Some(name) = name else { return Ok(&self.semantics[0]) };
        let found = self.semantics.iter().find(|semantics| semantics.name.eq_ignore_ascii_case(name));
        found.ok_or_else(|| {
            unknown("semantics", name, &self.semantics.iter().map(|it| it.name.as_str()).collect::<Vec<_>>())
        })
    }

    /// The semantics that a judgment belongs to: the preferred one if it has the form, else the first.
    pub fn semantics_for(&self, judgment: Term, preferred: SemanticsId, terms: &Terms) -> &Semantics {
        let form = terms.head(terms.as_trace(judgment).unwrap_or(judgment));
        let preferred = &self.semantics[preferred];
        let has_form = |semantics: &&Semantics| semantics.form_with(form).is_some();
        std::iter::once(preferred).chain(&self.semantics).find(has_form).unwrap_or(preferred)
    }

    pub fn parser(&self, genre: Genre) -> Parser<'_> {
        let grammar = self
            .proof_grammar
            .get_or_init(|| syntax::generate(&self.syntax, &self.terms.signature, Audience::Users));
        Parser { syntax: &self.syntax, grammar, genre }
    }

    /// Parses a text of programs, by the grammar that the rule file names if it names one.
    pub fn parse_programs(&self, semantics: &Semantics, text: &Snippet, terms: &mut Terms) -> Result<Parsed> {
        if let Some(grammar) = self.program_grammar {
            return grammar(syntax::clean(text, &self.syntax.lexicon, Genre::Program)?, &self.syntax, terms);
        }
        let family = self.syntax.families[semantics.program_sort()];
        self.parser(Genre::Program).parse(Start::Programs(family), text, "this program", terms)
    }

    pub fn function_names(&self) -> Vec<&str> {
        self.functions.iter().map(|it| it.name.as_str()).collect()
    }

    /// A term for a message.
    pub fn brief(&self, term: Term, terms: &mut Terms) -> String {
        syntax::brief(term, &self.syntax, terms)
    }

    /// A part of a rule for a message, in backquotes, with the sort of each metavariable that
    /// is not just any term.
    pub fn describe(&self, pattern: Term, terms: &mut Terms) -> String {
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
    pub fn label(&self, name: &str) -> String {
        if self.small_capitals { name.to_uppercase() } else { name.to_owned() }
    }
}

impl std::fmt::Debug for Language {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Language").field("name", &self.name).finish_non_exhaustive()
    }
}
