//! What one name stands for.

use super::{Abbreviation, Context, Locator, Resolver};
use crate::base::code::Code;
use crate::base::error::{Error, Result, nearest};
use crate::syntax::{Family, Parser, Start};
use crate::term::{Head, SortId, Term, Terms};

/// What courses call a state, a context or an environment.
const ENVIRONMENT_NAMES: [&str; 22] = [
    "σ", "s", "ρ", "Γ", "Δ", "Σ", "μ", "η", "γ", "E", "G", "H", "env", "Env", "st", "state", "ctx", "Ctx",
    "Gamma", "gamma", "sigma", "rho",
];

/// Whether it is one of those, with any subscript and primes.
pub(crate) fn is_environment_name(text: &str) -> bool {
    let stem = text
        .split('_')
        .next()
        .unwrap_or(text)
        .trim_end_matches(|it: char| it.is_numeric() || "'’′″".contains(it));
    ENVIRONMENT_NAMES.contains(&stem) && text.chars().all(|it| it.is_alphanumeric() || "_'’′″".contains(it))
}

impl Resolver<'_> {
    #[inline(never)]
    pub(super) fn name(
        &mut self,
        name: Term,
        due: Option<SortId>,
        span_of: Locator,
        terms: &mut Terms,
    ) -> Result<Term> {
        let signature = std::sync::Arc::clone(&terms.signature);
        let text = terms.word(name).to_owned();
        let is_only_name = |sort: SortId| signature.sorts[sort].heads == [Head::NAME];
        let is_extended = |it: &Abbreviation| it.extends_itself && self.expanding.contains(&name);
        if !due.is_some_and(is_only_name) && self.abbreviations.get(&name).is_some_and(|it| !is_extended(it))
        {
            return self.expand(name, due, terms);
        }
        if let (Some(parsers), Some(due)) = (self.parsers, due)
            && let Some(term) = self.in_another_notation(name, due, parsers.ignores_case, terms)
        {
            return Ok(term);
        }
        let as_due = terms.spelled_name(&text, due);
        let variable = if self.context == Context::Rule {
            None
        } else {
            as_due.or_else(|| terms.spelled_name(&text, None))
        };
        let is_variable_due = !self.in_pattern && as_due.is_some();
        let ascii_sort = || {
            let stem = text.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
            signature.sorts.iter().position(|it| {
                if it.name.is_ascii() {
                    it.name == stem
                } else {
                    self.syntax.spellings.ascii(&it.name) == stem
                }
            })
        };
        let sort = match self.context {
            Context::Program => None,
            Context::Rule | Context::Proof => signature.sort_of_metavariable(&text).or_else(ascii_sort),
        };
        let constant = || signature.heads().find(|&it| self.syntax.constant_token(it) == Some(&text));
        match sort {
            // A side condition has no sorts, so its `true` may have been parsed as a variable.
            _ if due.is_none()
                && self.context == Context::Proof
                && let Some(head) = constant() =>
            {
                Ok(terms.make(head, &[]))
            }
            _ if is_variable_due && let Some(variable) = variable => Ok(variable),
            Some(sort)
                if is_only_name(sort)
                    && !(self.in_pattern && due.is_some())
                    && let Some(variable) = variable =>
            {
                Ok(variable)
            }
            Some(sort) => Ok(terms.metavariable(&text, sort)),
            // A constant of another family, such as a type where a value is due.
            None if let Some(head) = constant() => Ok(terms.make(head, &[])),
            // A function can be a test in a language that has no Booleans.
            None if due.is_none()
                && self.context == Context::Rule
                && let Ok(value) = text.parse() =>
            {
                Ok(Term::boolean(value))
            }
            // A side condition does not say that an environment is due.
            None if variable.is_none()
                && due.is_none()
                && self.context == Context::Proof
                && (is_environment_name(&text) || text == "A")
                && let [sort] = self.syntax.environments[..] =>
            {
                Ok(terms.metavariable(&text, sort))
            }
            None => variable.ok_or_else(|| self.unknown_name(&text, terms).at(span_of(name))),
        }
    }

    /// A name in another alphabet, an environment by another letter, or a constant in another case.
    fn in_another_notation(
        &self,
        name: Term,
        due: SortId,
        ignores_case: bool,
        terms: &mut Terms,
    ) -> Option<Term> {
        let text = terms.word(name).to_owned();
        let is_variable = terms.spelled_name(&text, Some(due)).is_some();
        let signature = std::sync::Arc::clone(&terms.signature);
        if signature.sort_of_metavariable(&text).is_some_and(|own| signature.overlap(own, due)) {
            return None;
        }
        let mut environments = self.syntax.environments.iter().copied();
        // `ℓ` is the letter `l`, and a type variable may lack its quote.
        let is_letter =
            text.trim_end_matches(|it: char| it.is_ascii_digit() || it == '\'').chars().count() == 1;
        let respellings =
            [text.replace('ℓ', "l"), format!("'{text}")].into_iter().take(1 + usize::from(is_letter));
        if !is_variable
            && let Some(respelled) = respellings.into_iter().find_map(|it| terms.spelled_name(&it, Some(due)))
        {
            return Some(respelled);
        }
        let is_only_environment = signature.sorts[due].environment.is_some()
            && is_letter
            && signature.sort_of_metavariable(&text).is_none();
        if !is_variable
            && (is_environment_name(&text) || is_only_environment)
            && let Some(sort) = environments.find(|&it| signature.sorts[it].within >> due & 1 == 1)
        {
            return Some(terms.metavariable(&text, sort));
        }
        let word = match text.as_str() {
            "tt" => "true",
            "ff" => "false",
            "zero" | "Zero" | "O" => "0",
            word => word,
        };
        let is_spelled =
            |head: &&Head| self.syntax.constant_token(**head).is_some_and(|it| it.eq_ignore_ascii_case(word));
        let may_be_constant =
            (text.len() > 1 || word == "0") && (!is_variable || ignores_case && !self.bound.contains(&name));
        let head = signature.sorts[due].heads.iter().filter(|_| may_be_constant).find(is_spelled)?;
        Some(terms.make(*head, &[]))
    }

    fn unknown_name(&self, text: &str, terms: &Terms) -> Error {
        let words = self.syntax.notations.iter().filter(|it| it.prints).flat_map(|it| it.tokens());
        let near =
            nearest(text, words.filter(|it| it.len() > 1)).map(|near| format!("did you mean `{near}`?"));
        let sorts: Vec<_> = terms.signature.sorts.iter().map(|sort| sort.name.as_str()).collect();
        match self.context {
            Context::Program => {
                Error::input(format!("`{text}` is not part of this language")).with_any_help(near)
            }
            Context::Proof => Error::input(format!("`{text}` is not defined"))
                .with_code(Code::UndefinedName)
                .with_help(near.unwrap_or_else(|| format!("a line `where {text} = …` would define it"))),
            Context::Rule => Error::input(format!("`{text}` is no metavariable, keyword or known function"))
                .with_help(format!(
                    "{}a metavariable is a sort's name and a subscript; the sorts are {}",
                    near.map(|it| it + " Otherwise, ").unwrap_or_default(),
                    sorts.join(", ")
                )),
        }
    }

    fn expand(&mut self, name: Term, due: Option<SortId>, terms: &mut Terms) -> Result<Term> {
        let body = &self.abbreviations[&name].body.clone();
        self.used.insert(name);
        if let Some(fault) = &self.abbreviations[&name].fault {
            return Err(fault.clone());
        }
        if self.expanding.contains(&name) {
            let title = format!("`{}` is defined in terms of itself", terms.word(name));
            return Err(Error::input(title).with_code(Code::BadDefinition).at(body.span.clone()));
        }
        // Where no sort is due, `x:T` is more likely a context than a record's field.
        let sorts = &terms.signature.sorts;
        let has_names_for_keys = |&sort: &SortId| {
            sorts[sort]
                .environment
                .is_some_and(|it| terms.signature.constructor(it.bind).parameters[1].is_label)
        };
        let likely = match due {
            Some(sort) => vec![sort],
            None => self.syntax.environments.iter().copied().filter(has_names_for_keys).collect(),
        };
        let parsers = self.parsers.ok_or_else(|| Error::input("a name cannot be defined here"))?;
        let mut families =
            likely.into_iter().map(|sort| self.syntax.families[sort]).chain(self.syntax.term_families());
        let first = families.next().unwrap_or(Family::Any);
        let mut parse =
            |parser: Parser, family| parser.parse(Start::Whole(family), body, "this definition", terms);
        // `{x:T}` is a record's type in the language's own notation, so the due family comes first in both.
        let parsed = parse(parsers.own, first).or_else(|error| {
            let mut in_either =
                |family| parse(parsers.own, family).or_else(|_| parse((parsers.lenient)(), family)).ok();
            std::iter::once(first).chain(families).find_map(&mut in_either).ok_or(error.with_any_help(None))
        })?;
        self.expanding.push(name);
        let in_pattern = std::mem::take(&mut self.in_pattern);
        let resolved = self.resolve(parsed.root(), due, &|term| parsed.span_of(term), terms);
        self.in_pattern = in_pattern;
        self.expanding.pop();
        resolved
    }
}
