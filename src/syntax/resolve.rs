//! Deciding what each name in a parsed term is: a variable, a metavariable or an abbreviation.
//! That depends on the sort that is due where it stands, so it follows parsing, from the top down.

use rustc_hash::{FxHashMap, FxHashSet};

use super::generate::Start;
use super::notation::Syntax;
use super::parse::{Parsed, Parser};
use crate::base::code::Code;
use crate::base::error::{Error, Result, nearest};
use crate::base::span::{Snippet, Span};
use crate::term::{Head, Reading, Relation, SortId, Term, Terms};

/// A numeral is that many constructors.
const LARGEST_NUMERAL: i64 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Context {
    /// Names are variables, and sorts are checked.
    Program,
    /// Names are metavariables, and sorts are checked.
    Rule,
    /// A name is a variable where one can stand. Sorts are left for the checker.
    Proof,
}

/// Where a part of the parsed term is written. It is asked only for an error.
pub(crate) type Locator<'a> = &'a dyn Fn(Term) -> Span;

pub(crate) struct Resolver<'a> {
    syntax: &'a Syntax,
    context: Context,
    /// What `where` lines name, and the parser for their bodies.
    abbreviations: FxHashMap<Term, (&'a Snippet, Parser<'a>)>,
    /// The abbreviations that must not be used, and why.
    refused: FxHashMap<Term, Error>,
    /// The abbreviations that some term has used.
    used: FxHashSet<Term>,
    expanding: Vec<Term>,
    known: FxHashMap<(Term, Option<SortId>), Term>,
    /// Right of `≠`, where a metavariable stands for anything of its sort.
    in_pattern: bool,
}

impl<'a> Resolver<'a> {
    pub fn new(syntax: &'a Syntax, context: Context) -> Resolver<'a> {
        Resolver {
            syntax,
            context,
            abbreviations: FxHashMap::default(),
            refused: FxHashMap::default(),
            used: FxHashSet::default(),
            expanding: Vec::new(),
            known: FxHashMap::default(),
            in_pattern: false,
        }
    }

    pub fn abbreviate(&mut self, name: Term, body: &'a Snippet, parser: Parser<'a>) {
        self.abbreviations.insert(name, (body, parser));
    }

    pub fn refuse(&mut self, abbreviation: Term, why: Error) {
        self.refused.insert(abbreviation, why);
    }

    pub fn has_used(&self, abbreviation: Term) -> bool {
        self.used.contains(&abbreviation)
    }

    /// A name that a program or an environment binds cannot be an abbreviation too.
    fn refuse_capture(&mut self, binder: Term, span_of: Locator, terms: &Terms) -> Result<()> {
        let mut names = std::iter::once(binder).chain(terms.items(binder));
        let Some(name) = names.find(|name| self.abbreviations.contains_key(name)) else { return Ok(()) };
        self.used.insert(name);
        let line = self.abbreviations[&name].0.span.line();
        Err(Error::input(format!(
            "`{}` is a variable here, and line {line} defines it too",
            terms.word(name)
        ))
        .with_code(Code::BadDefinition)
        .at(span_of(name))
        .with_help("give the definition a name that no program uses"))
    }

    /// Makes the spans of a parse those of its resolved terms, as a numeral's is of its `succ`s.
    pub fn update_spans(&self, parsed: &mut Parsed) {
        let changed: FxHashMap<_, _> =
            self.known.iter().filter(|it| it.0.0 != *it.1).map(|it| (it.0.0, *it.1)).collect();
        for span in parsed.spans.iter_mut().chain(&mut parsed.roots) {
            span.term = changed.get(&span.term).copied().unwrap_or(span.term);
        }
    }

    /// `due` is the sort that should stand here, if one is known.
    pub fn resolve(
        &mut self,
        term: Term,
        due: Option<SortId>,
        span_of: Locator,
        terms: &mut Terms,
    ) -> Result<Term> {
        if !self.in_pattern
            && let Some(&known) = self.known.get(&(term, due))
        {
            return Ok(known);
        }
        let resolved = crate::base::deep(|| self.resolve_new(term, due, span_of, terms))?;
        if self.context != Context::Proof {
            self.check_sort(resolved, due, terms).map_err(|error| error.at(span_of(term)))?;
        }
        if !self.in_pattern {
            self.known.insert((term, due), resolved);
        }
        Ok(resolved)
    }

    fn resolve_new(
        &mut self,
        term: Term,
        due: Option<SortId>,
        span_of: Locator,
        terms: &mut Terms,
    ) -> Result<Term> {
        let head = terms.head(term);
        let parts = terms.parts(term).to_vec();
        let is_due =
            |terms: &Terms, it: Term| due.is_none_or(|sort| terms.signature.sorts[sort].has(terms.head(it)));
        let dues: Vec<Option<SortId>> = match head {
            Head::NAME => return self.name(term, due, span_of, terms),
            Head::INTEGER | Head::BIG_INTEGER => {
                return self.numeral(term, terms).map_err(|it| it.at(span_of(term)));
            }
            Head::EITHER
                if self.context == Context::Proof
                    && due.is_some()
                    && is_due(terms, terms.reading(term, Reading::Negation)) =>
            {
                return Ok(term);
            }
            Head::EITHER => return Ok(terms.reading(term, Reading::Number)),
            Head::CONS => return self.sequence(term, due, span_of, terms),
            Head::UPDATE | Head::SUBSTITUTE => return self.update(term, due, span_of, terms),
            Head::INFIX => return self.infix(term, span_of, terms),
            Head::SET => vec![due],
            _ if !head.is_constructor() => vec![None; parts.len()],
            _ if parts.is_empty() && !is_due(terms, term) => return Ok(self.namesake(term, due, terms)),
            _ => terms.constructor(term).parameters.iter().map(|parameter| Some(parameter.sort)).collect(),
        };
        for (&part, parameter) in parts.iter().zip(&terms.constructor(term).parameters) {
            if parameter.is_label {
                self.refuse_capture(part, span_of, terms)?;
            }
        }
        let parts: Vec<_> = parts
            .iter()
            .zip(dues)
            .map(|(&part, due)| self.resolve(part, due, span_of, terms))
            .collect::<Result<_>>()?;
        Ok(if parts.is_empty() { term } else { terms.make(head, &parts) })
    }

    fn check_sort(&self, term: Term, due: Option<SortId>, terms: &Terms) -> Result<()> {
        let head = terms.head(term);
        let sorts = &terms.signature.sorts;
        let shown = || super::brief(term, self.syntax, &mut terms.clone());
        if self.context == Context::Program && terms.constructor(term).is_runtime {
            return Err(Error::input(format!("`{}` cannot be written in a program", shown()))
                .with_label("only the rules make it"));
        }
        let Some(sort) = due.map(|sort| &sorts[sort]) else { return Ok(()) };
        let title = match terms.declared_sort(term) {
            Some(own) if sort.overlaps >> own & 1 == 1 => return Ok(()),
            Some(own) => format!("`{}` is of the wrong sort: it is {}", shown(), sorts[own].description),
            None if sort.has(head) || head == Head::NIL || head == Head::CONS => return Ok(()),
            None if self.context == Context::Rule && head > Head::WANTED && !head.is_constructor() => {
                return Ok(());
            }
            None => format!("`{}` cannot stand here", shown()),
        };
        Err(Error::input(title).with_label(format!("expected {}", sort.description)))
    }

    /// The constant of the due sort that is spelled like this one, as two operators share `-`.
    fn namesake(&self, constant: Term, due: Option<SortId>, terms: &mut Terms) -> Term {
        let token = self.syntax.constant_token(terms.head(constant));
        let mut heads = due.iter().flat_map(|&sort| &terms.signature.sorts[sort].heads).copied();
        let namesake = heads.find(|&head| token.is_some() && self.syntax.constant_token(head) == token);
        namesake.map_or(constant, |head| terms.make(head, &[]))
    }

    fn numeral(&self, integer: Term, terms: &mut Terms) -> Result<Term> {
        let (zero, successor) = match self.syntax.numerals {
            Some(numerals) if !terms.signature.has(Head::INTEGER) => numerals,
            _ => return Ok(integer),
        };
        match terms.as_small_integer(integer) {
            Some(count @ 0..=LARGEST_NUMERAL) => {
                let zero = terms.make(zero, &[]);
                Ok((0..count).fold(zero, |inner, _| terms.make(successor, &[inner])))
            }
            Some(..0) => Err(Error::input("a numeral cannot be negative")),
            _ => Err(Error::limit(format!("this numeral is past the limit of {LARGEST_NUMERAL}"))),
        }
    }

    fn name(&mut self, name: Term, due: Option<SortId>, span_of: Locator, terms: &mut Terms) -> Result<Term> {
        let signature = std::sync::Arc::clone(&terms.signature);
        let text = terms.word(name).to_owned();
        let is_only_name = |sort: SortId| signature.sorts[sort].heads == [Head::NAME];
        if !due.is_some_and(is_only_name) && self.abbreviations.contains_key(&name) {
            return self.expand(name, due, terms);
        }
        let [first, other] = &self.syntax.name_characters;
        let is_spelled_right =
            text.chars().enumerate().all(|(at, it)| if at == 0 { first } else { other }.has(it));
        let is_variable = signature.has(Head::NAME) && is_spelled_right && self.context != Context::Rule;
        let is_variable_due =
            due.map_or(!self.in_pattern, |sort| !self.in_pattern && signature.sorts[sort].has(Head::NAME));
        let ascii_sort = || {
            signature.sorts.iter().position(|it| {
                self.syntax.spellings.ascii(&it.name)
                    == text.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'')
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
            _ if is_variable && is_variable_due => Ok(name),
            Some(sort) if is_variable && is_only_name(sort) && !(self.in_pattern && due.is_some()) => {
                Ok(name)
            }
            Some(sort) => Ok(terms.metavariable(&text, sort)),
            // A constant of another family, such as a type where a value is due.
            None if let Some(head) = constant() => Ok(terms.make(head, &[])),
            None if is_variable => Ok(name),
            None => Err(self.unknown_name(&text, terms).at(span_of(name))),
        }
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
                .with_note(
                    "note",
                    format!(
                        "a metavariable is a sort's name and a subscript; the sorts are {}",
                        sorts.join(", ")
                    ),
                )
                .with_any_help(near),
        }
    }

    fn expand(&mut self, name: Term, due: Option<SortId>, terms: &mut Terms) -> Result<Term> {
        let (body, parser) = self.abbreviations[&name];
        self.used.insert(name);
        if let Some(why) = self.refused.get(&name) {
            return Err(why.clone());
        }
        if self.expanding.contains(&name) {
            let title = format!("`{}` is defined in terms of itself", terms.word(name));
            return Err(Error::input(title).with_code(Code::BadDefinition).at(body.span.clone()));
        }
        let mut families =
            due.map(|sort| self.syntax.families[sort]).into_iter().chain(self.syntax.term_families());
        let mut parse = |family| parser.parse(Start::Whole(family), body, "this definition", terms);
        let first = parse(families.next().unwrap_or(super::Family::Any));
        let parsed = first.or_else(|error| families.find_map(|family| parse(family).ok()).ok_or(error))?;
        self.expanding.push(name);
        let in_pattern = std::mem::take(&mut self.in_pattern);
        let resolved = self.resolve(parsed.root(), due, &|term| parsed.span_of(term), terms);
        self.in_pattern = in_pattern;
        self.expanding.pop();
        resolved
    }

    /// In a rule, `e1 … en` becomes one item.
    fn sequence(
        &mut self,
        sequence: Term,
        due: Option<SortId>,
        span_of: Locator,
        terms: &mut Terms,
    ) -> Result<Term> {
        let mut items = Vec::new();
        for item in terms.items(sequence).collect::<Vec<_>>() {
            items.push(self.resolve(item, due, span_of, terms)?);
            if let [.., first, dots, last] = items[..]
                && terms.head(dots) == Head::DOTS
                && terms.head(first) == Head::META
                && terms.declared_sort(first) == terms.declared_sort(last)
            {
                items.truncate(items.len() - 3);
                items.push(terms.make(Head::RANGE, &[first, last]));
            }
        }
        if let Some(&dots) = items.iter().find(|&&item| terms.head(item) == Head::DOTS) {
            let title = "dots stand between two metavariables of one sort, as in `e1 … e_n`";
            return Err(Error::input(title).at(span_of(dots)));
        }
        Ok(terms.sequence(&items, Term::NIL))
    }

    /// `E[x ↦ v]`, `Γ, x : t`, `e[x ↦ v]` and `e[v/x]`. Outside a rule, they are carried out.
    fn update(
        &mut self,
        term: Term,
        due: Option<SortId>,
        span_of: Locator,
        terms: &mut Terms,
    ) -> Result<Term> {
        let head = terms.head(term);
        let parts = terms.parts(term).to_vec();
        let mut base = self.resolve(parts[0], due, span_of, terms)?;
        let environment = match terms.environment(base) {
            _ if head != Head::UPDATE => None,
            None if !terms.head(base).is_constructor() => {
                due.and_then(|sort| terms.signature.sorts[sort].environment)
            }
            own => own,
        };
        if self.context == Context::Program && environment.is_none() {
            return Err(Error::input("a program cannot hold a substitution").at(span_of(term)));
        }
        let sorts = &terms.signature.sorts;
        let [key_sort, value_sort] = match environment {
            Some(kind) => {
                [1, 2].map(|part| Some(terms.signature.constructor(kind.bind).parameters[part].sort))
            }
            None => [
                sorts.iter().position(|it| it.heads == [Head::NAME]),
                sorts.iter().position(|it| it.has(Head::NAME) && it.heads.len() > 1),
            ],
        };
        let pairs: Vec<Vec<Term>> = match head {
            Head::SUBSTITUTE => vec![parts[1..].to_vec()],
            _ => terms.items(parts[1]).map(|pair| terms.items(pair).collect()).collect(),
        };
        for pair in pairs {
            // A binding that is only a name or a `?` is not in the grammar, so a pair has two items.
            if key_sort.is_some_and(|sort| terms.signature.sorts[sort].heads == [Head::NAME]) {
                self.refuse_capture(pair[0], span_of, terms)?;
            }
            let key = self.resolve(pair[0], key_sort, span_of, terms)?;
            let value = self.resolve(
                pair[1],
                if environment.is_some() || self.context != Context::Rule { value_sort } else { None },
                span_of,
                terms,
            )?;
            base = match environment {
                Some(kind) if self.context != Context::Rule || !kind.is_map => {
                    terms.bind(kind, base, key, value)
                }
                None if self.context != Context::Rule => terms.substitute(base, key, value),
                _ if head == Head::SUBSTITUTE => terms.make(head, &[base, key, value]),
                _ => {
                    let pair = terms.sequence(&[key, value], Term::NIL);
                    let pairs = terms.sequence(&[pair], Term::NIL);
                    terms.make(head, &[base, pairs])
                }
            };
        }
        Ok(base)
    }

    fn infix(&mut self, term: Term, span_of: Locator, terms: &mut Terms) -> Result<Term> {
        let [operator, left, right] = [0, 1, 2].map(|index| terms.part(term, index));
        let operator = self.resolve(operator, None, span_of, terms)?;
        let left = self.resolve(left, None, span_of, terms)?;
        let due = if terms.head(right) == Head::SET { terms.declared_sort(left) } else { None };
        let in_pattern =
            std::mem::replace(&mut self.in_pattern, terms.relation(term) == Some(Relation::Differs));
        let right = self.resolve(right, due, span_of, terms);
        self.in_pattern = in_pattern;
        Ok(terms.make(Head::INFIX, &[operator, left, right?]))
    }
}
