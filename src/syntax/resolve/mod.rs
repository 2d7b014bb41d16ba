//! Deciding what each name in a parsed term is: a variable, a metavariable or an abbreviation.
//! That depends on the sort that is due where it stands, so it follows parsing, from the top down.

mod names;
mod updates;

use rustc_hash::{FxHashMap, FxHashSet};

use super::notation::Syntax;
use super::parse::{Parsed, Parser};
use crate::base::code::Code;
use crate::base::error::{Error, Result};
use crate::base::span::{Snippet, Span};
use crate::term::{Contents, Head, Parts, Reading, Relation, SortId, Term, Terms};

pub(crate) use names::is_environment_name;

/// The name of the metavariable that `…` is in a proof, until the rules say what it stands for.
pub(crate) const ELLIPSIS: &str = "…";
/// A numeral is that many constructors.
const LARGEST_NUMERAL: i64 = 1_000_000;
/// A few digits make a deep term, which every later stage must walk.
const WORK_FOR_EACH_SUCCESSOR: u64 = 200;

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

/// What a name is defined as.
#[derive(Clone)]
pub(crate) struct Abbreviation {
    pub body: Snippet,
    /// Whether the name, inside its own body, is any environment: see `σ = σ[x ↦ 3]` for `σ(x) = 3`.
    pub extends_itself: bool,
    /// Why it must not be used.
    pub fault: Option<Error>,
}

/// The parser of the language's own notation, and a way to get that of other courses'.
#[derive(Clone, Copy)]
pub(crate) struct Parsers<'a> {
    pub own: Parser<'a>,
    pub lenient: &'a dyn Fn() -> Parser<'a>,
    /// Whether `True` is the constant, where it could be a variable that nothing binds.
    pub ignores_case: bool,
}

pub(crate) struct Resolver<'a> {
    syntax: &'a Syntax,
    context: Context,
    abbreviations: FxHashMap<Term, Abbreviation>,
    /// Read the bodies of abbreviations.
    parsers: Option<Parsers<'a>>,
    /// The names that a program or an environment has bound so far.
    bound: FxHashSet<Term>,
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
            parsers: None,
            bound: FxHashSet::default(),
            used: FxHashSet::default(),
            expanding: Vec::new(),
            known: FxHashMap::default(),
            in_pattern: false,
        }
    }

    pub fn with_parsers(self, parsers: Parsers<'a>) -> Resolver<'a> {
        Resolver { parsers: Some(parsers), ..self }
    }

    /// Defines a name for the terms that are resolved from now on, or with `None` undefines it.
    pub fn abbreviate(&mut self, name: Term, abbreviation: Option<Abbreviation>) {
        self.known.clear();
        match abbreviation {
            Some(abbreviation) => self.abbreviations.insert(name, abbreviation),
            None => self.abbreviations.remove(&name),
        };
    }

    /// What a name is defined as, if that is a configuration `⟨…⟩`. It then counts as used.
    pub fn configuration(&mut self, name: Term) -> Option<&Snippet> {
        let body = &self
            .abbreviations
            .get(&name)
            .filter(|it| it.fault.is_none() && it.body.text.starts_with('⟨'))?
            .body;
        self.used.insert(name);
        Some(body)
    }

    pub fn has_bound(&self, word: &str, terms: &Terms) -> bool {
        self.bound.iter().any(|&it| terms.head(it) == Head::NAME && terms.word(it) == word)
    }

    pub fn has_used(&self, abbreviation: Term) -> bool {
        self.used.contains(&abbreviation)
    }

    /// A name that a program or an environment binds cannot be an abbreviation too.
    #[inline(never)]
    fn refuse_capture(&mut self, binder: Term, span_of: Locator, terms: &Terms) -> Result<()> {
        if self.parsers.is_some_and(|it| it.ignores_case) {
            self.bound.insert(binder);
        }
        let mut names = std::iter::once(binder).chain(terms.items(binder));
        let Some(name) = names.find(|name| self.abbreviations.contains_key(name)) else { return Ok(()) };
        self.used.insert(name);
        let line = self.abbreviations[&name].body.span.line();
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
        if let Some(label) = terms.repeated_label(resolved) {
            return Err(repeated(terms.word(label), span_of(term)));
        }
        if self.context != Context::Proof {
            self.check_sort(resolved, due, &|| span_of(term), terms)?;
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
        let is_due =
            |terms: &Terms, it: Term| due.is_none_or(|sort| terms.signature.sorts[sort].has(terms.head(it)));
        match head {
            Head::NAME => self.name(term, due, span_of, terms),
            Head::INTEGER | Head::BIG_INTEGER => {
                self.numeral(term, due, terms).map_err(|it| it.at(span_of(term)))
            }
            Head::EITHER
                if self.context == Context::Proof
                    && due.is_some()
                    && is_due(terms, terms.reading(term, Reading::Negation)) =>
            {
                Ok(term)
            }
            Head::EITHER => Ok(terms.reading(term, Reading::Number)),
            Head::DOTS if let (Context::Proof, Some(sort)) = (self.context, due) => {
                Ok(terms.metavariable(ELLIPSIS, sort))
            }
            Head::DOTS if self.context == Context::Proof => Ok(Term::WANTED),
            Head::CONS => self.sequence(term, due, span_of, terms),
            Head::UPDATE | Head::SUBSTITUTE => self.update(term, due, span_of, terms),
            Head::INFIX => self.infix(term, span_of, terms),
            _ if terms.parts(term).is_empty() && head.is_constructor() && !is_due(terms, term) => {
                Ok(self.namesake(term, due, terms))
            }
            _ if terms.parts(term).is_empty() => Ok(term),
            _ if terms.constructor(term).twins.is_empty() => self.node(head, term, due, span_of, terms),
            _ => self.twin(term, span_of, terms),
        }
    }

    /// The term's parts, as those of this head.
    #[inline]
    fn node(
        &mut self,
        head: Head,
        term: Term,
        due: Option<SortId>,
        span_of: Locator,
        terms: &mut Terms,
    ) -> Result<Term> {
        let mut parts = Parts::from_slice(terms.parts(term));
        for (position, part) in parts.iter_mut().enumerate() {
            let parameter = terms.signature.constructor(head).parameters.get(position).copied();
            if parameter.is_some_and(|it| it.is_label) {
                self.refuse_capture(*part, span_of, terms)?;
            }
            let due = if head == Head::SET { due } else { parameter.map(|it| it.sort) };
            *part = self.resolve(*part, due, span_of, terms)?;
        }
        Ok(terms.make(head, &parts))
    }

    /// Of the forms that are written alike, the first that has the most parts of the right sort.
    #[inline(never)]
    fn twin(&mut self, term: Term, span_of: Locator, terms: &mut Terms) -> Result<Term> {
        let misfits = |term: Term, terms: &Terms| {
            let places = terms.parts(term).iter().zip(&terms.constructor(term).parameters);
            places.filter(|&(&part, place)| !terms.is_a(part, place.sort)).count()
        };
        let mut best = self.node(terms.head(term), term, None, span_of, terms);
        for head in terms.constructor(term).twins.clone() {
            let least = best.as_ref().map_or(usize::MAX, |&it| misfits(it, terms));
            if least > 0
                && let Ok(other) = self.node(head, term, None, span_of, terms)
                && misfits(other, terms) < least
            {
                best = Ok(other);
            }
        }
        best
    }

    #[inline(never)]
    fn check_sort(
        &self,
        term: Term,
        due: Option<SortId>,
        span: &dyn Fn() -> Span,
        terms: &Terms,
    ) -> Result<()> {
        let head = terms.head(term);
        let sorts = &terms.signature.sorts;
        let shown = || super::brief(term, self.syntax, &mut terms.clone());
        if self.context == Context::Program && terms.constructor(term).is_runtime {
            return Err(Error::input(format!("`{}` cannot be written in a program", shown()))
                .at(span())
                .with_label("only the rules make it"));
        }
        let Some(sort) = due.map(|sort| &sorts[sort]) else { return Ok(()) };
        let title = match terms.declared_sort(term) {
            Some(own) if sort.overlaps >> own & 1 == 1 => return Ok(()),
            Some(own) => format!("`{}` is of the wrong sort: it is {}", shown(), sorts[own].description),
            None if terms.name_kind(term).is_some_and(|kind| sort.name_kinds() >> kind & 1 == 0) => {
                format!("`{}` cannot stand here", shown())
            }
            None if sort.has(head) || head == Head::NIL || head == Head::CONS => return Ok(()),
            None if self.context == Context::Rule && head > Head::WANTED && !head.is_constructor() => {
                return Ok(());
            }
            None => format!("`{}` cannot stand here", shown()),
        };
        let help = format!("write a metavariable such as `{}1` here, or one of that sort's forms", sort.name);
        let error = Error::input(title).at(span()).with_label(format!("expected {}", sort.description));
        Err(error.with_any_help((self.context == Context::Rule).then_some(help)))
    }

    /// The constant of the due sort that is spelled like this one, as two operators share `-`.
    #[inline(never)]
    fn namesake(&self, constant: Term, due: Option<SortId>, terms: &mut Terms) -> Term {
        let token = self.syntax.constant_token(terms.head(constant));
        let mut heads = due.iter().flat_map(|&sort| &terms.signature.sorts[sort].heads).copied();
        let namesake = heads.find(|&head| token.is_some() && self.syntax.constant_token(head) == token);
        namesake.map_or(constant, |head| terms.make(head, &[]))
    }

    #[inline(never)]
    fn numeral(&self, integer: Term, due: Option<SortId>, terms: &mut Terms) -> Result<Term> {
        let signature = &terms.signature;
        let is_integer_due =
            due.map_or(signature.has(Head::INTEGER), |sort| signature.sorts[sort].has(Head::INTEGER));
        let (zero, successor) = match self.syntax.numerals {
            Some(numerals) if !is_integer_due => numerals,
            _ => return Ok(integer),
        };
        match terms.as_small_integer(integer) {
            Some(count @ 0..=LARGEST_NUMERAL) => {
                terms.afford(count as u64 * WORK_FOR_EACH_SUCCESSOR, "this numeral")?;
                let zero = terms.make(zero, &[]);
                Ok((0..count).fold(zero, |inner, _| terms.make(successor, &[inner])))
            }
            Some(..0) => Err(Error::input("a numeral cannot be negative")),
            _ => Err(Error::limit(format!("this numeral is past the limit of {LARGEST_NUMERAL}"))),
        }
    }

    /// In a rule, `e1 … en` becomes one item.
    #[inline(never)]
    fn sequence(
        &mut self,
        sequence: Term,
        due: Option<SortId>,
        span_of: Locator,
        terms: &mut Terms,
    ) -> Result<Term> {
        let mut items = Parts::new();
        for item in terms.items(sequence).collect::<Parts>() {
            items.push(self.resolve(item, due, span_of, terms)?);
            if let [.., first, dots, last] = items[..]
                && terms.head(dots) == Head::DOTS
                && terms.head(first) == terms.head(last)
                && terms.contains(first, Contents::META)
                && terms.declared_sort(first) == terms.declared_sort(last)
            {
                items.truncate(items.len() - 3);
                items.push(terms.make(Head::RANGE, &[first, last]));
            }
        }
        if let Some(&dots) = items.iter().find(|&&item| terms.head(item) == Head::DOTS) {
            let title = "dots stand between two items that differ only in their subscripts";
            return Err(Error::input(title)
                .at(span_of(dots))
                .with_help("write `e1, …, e_n` or `l1=t1, …, l_n=t_n`"));
        }
        Ok(terms.sequence(&items, Term::NIL))
    }

    #[inline(never)]
    fn infix(&mut self, term: Term, span_of: Locator, terms: &mut Terms) -> Result<Term> {
        let [operator, left, right] = [0, 1, 2].map(|index| terms.part(term, index));
        let operator = self.resolve(operator, None, span_of, terms)?;
        let is_membership = matches!(terms.relation(term), Some(Relation::In | Relation::NotIn));
        let left = match terms.head(right) {
            Head::CALL if is_membership => updates::lone_key(left, terms).unwrap_or(left),
            _ => left,
        };
        let left = self.resolve(left, None, span_of, terms)?;
        let due = if terms.head(right) == Head::SET { terms.declared_sort(left) } else { None };
        let in_pattern =
            std::mem::replace(&mut self.in_pattern, terms.relation(term) == Some(Relation::Differs));
        let right = self.resolve(right, due, span_of, terms);
        self.in_pattern = in_pattern;
        Ok(terms.make(Head::INFIX, &[operator, left, right?]))
    }
}

#[inline(never)]
fn repeated(label: &str, span: Span) -> Error {
    Error::input(format!("`{label}` occurs twice here"))
        .at(span)
        .with_help("give each part a name of its own")
}
