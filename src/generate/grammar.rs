//! Random terms of a sort, from a language's signature alone.

use fastrand::Rng;

use crate::rules::Language;
use crate::syntax::Notation;
use crate::term::{Head, NameKinds, Signature, Sort, SortId, Term, Terms};

/// Few, so that one binder often hides another.
const NAMES: [&str; 3] = ["x", "y", "f"];
const STRINGS: [&str; 4] = ["a", "b", "hi", ""];
const DEEPEST: usize = 24;
/// The least size of a form that has no finite term.
const ENDLESS: u32 = 1 << 16;

/// One way for a program to have a term of some sort.
#[derive(Clone, Debug)]
pub(crate) struct Form {
    pub head: Head,
    pub parts: Vec<SortId>,
    weight: u32,
    /// The size of its smallest term.
    least: u32,
}

pub(crate) struct Grammar<'a> {
    /// By sort.
    forms: Vec<Vec<Form>>,
    /// Ways of writing several constructors at once. They are what people write, and what runs.
    idioms: Vec<&'a Notation>,
    /// By sort: those that a program may use there.
    names: Vec<Vec<Term>>,
    /// The kinds of name that some form binds.
    bound_kinds: NameKinds,
    /// Without binders, as in a language of assignments, any name may be used anywhere.
    has_binders: bool,
}

impl<'a> Grammar<'a> {
    pub fn new(language: &'a Language, terms: &mut Terms) -> Grammar<'a> {
        let signature = &language.terms.signature;
        let syntax = &language.syntax;

        let is_idiom = |it: &&Notation| {
            it.prints
                && it.shape.weight() > 2
                && !it.holes.is_empty()
                && it.holes.iter().all(|hole| hole.repeat.is_none())
                && it.shape.head().is_some_and(|head| signature.constructor(head).binds.is_empty())
        };
        Grammar {
            forms: forms(signature),
            idioms: syntax.notations.iter().filter(is_idiom).collect(),
            names: signature.sorts.iter().map(|sort| names_for(sort, language, terms)).collect(),
            bound_kinds: signature.bound_kinds(),
            has_binders: signature.constructors.iter().any(|it| !it.binds.is_empty()),
        }
    }

    /// Whether a term has a variable that nothing binds, though something could.
    pub fn is_open(&self, term: Term, terms: &Terms) -> bool {
        terms
            .free_names(term)
            .any(|name| terms.name_kind(name).is_some_and(|kind| self.bound_kinds >> kind & 1 == 1))
    }

    pub fn forms(&self, sort: SortId) -> &[Form] {
        &self.forms[sort]
    }

    /// A term of about this size, whose variables are among `scope`.
    pub fn term(
        &self,
        sort: SortId,
        size: u32,
        scope: &[Term],
        rng: &mut Rng,
        terms: &mut Terms,
    ) -> Option<Term> {
        self.nested(Wish { sort, size, scope, depth: 0 }, rng, terms)
    }

    /// A larger term with `inner` for a part.
    pub fn around(
        &self,
        inner: Term,
        sort: SortId,
        scope: &[Term],
        rng: &mut Rng,
        terms: &mut Terms,
    ) -> Option<Term> {
        let holds_it = |form: &&Form| form.parts.iter().any(|&part| terms.is_a(inner, part));
        let form = weighted(self.forms[sort].iter().filter(holds_it), rng)?;
        self.build(form, Wish { sort, size: rng.u32(2..7), scope, depth: 0 }, Some(inner), rng, terms)
    }

    /// In a language of assignments, a state of this sort that has the name which programs mostly use.
    pub fn state(&self, sort: SortId, rng: &mut Rng, terms: &mut Terms) -> Option<Term> {
        let environment = terms.signature.sorts[sort].environment.filter(|_| !self.has_binders)?;
        let &[_, key, value] = &terms.signature.constructor(environment.bind).parameters[..] else {
            return None;
        };
        let (name, value) = (*self.names[key.sort].first()?, self.term(value.sort, 1, &[], rng, terms)?);
        let empty = terms.make(environment.empty, &[]);
        Some(terms.bind(environment, empty, name, value))
    }

    /// Mostly the same name, so that it has been assigned by the time that it is read.
    fn assignable(&self, sort: SortId, rng: &mut Rng) -> Option<Term> {
        self.names[sort].get(usize::from(rng.u8(..6) == 0)).copied()
    }

    fn nested(&self, wish: Wish, rng: &mut Rng, terms: &mut Terms) -> Option<Term> {
        let all = if wish.depth < DEEPEST { self.forms[wish.sort].iter() } else { [].iter() };
        let has_variable = all.clone().any(|form| form.head == Head::NAME);
        if has_variable && wish.size <= 1 && !self.has_binders && rng.u8(..5) < 3 {
            return self.assignable(wish.sort, rng);
        }
        let scope = wish.variables(terms);
        if has_variable && wish.size <= 1 && !scope.is_empty() && rng.u8(..5) < 3 {
            return rng.choice(scope);
        }
        let is_never_bound = self.names[wish.sort].first().is_some_and(|&name| !self.is_open(name, terms));
        let may_name = is_never_bound || !scope.is_empty() || self.forms[wish.sort].len() == 1;
        let all = all.filter(|form| may_name || form.head != Head::NAME);
        let least = all.clone().map(|form| form.least).min()?;
        let large =
            all.clone().filter(|form| wish.size > 1 && !form.parts.is_empty() && form.least <= wish.size + 2);
        let form = weighted(large, rng).or_else(|| weighted(all.filter(|form| form.least == least), rng))?;
        self.build(form, wish, None, rng, terms)
    }

    /// More often than chance would have it, a term that uses these names.
    fn using(&self, names: &[Term], wish: Wish, rng: &mut Rng, terms: &mut Terms) -> Option<Term> {
        let term = self.nested(wish, rng, terms)?;
        if names.iter().all(|&name| terms.is_free(name, term)) || wish.size > 6 {
            Some(term)
        } else {
            self.nested(wish, rng, terms)
        }
    }

    fn build(
        &self,
        form: &Form,
        wish: Wish,
        inner: Option<Term>,
        rng: &mut Rng,
        terms: &mut Terms,
    ) -> Option<Term> {
        let small = rng.u8(..10).min(rng.u8(1..12));
        Some(match form.head {
            Head::INTEGER => terms.integer(small.into()),
            Head::NUMBER => terms.number(small.into()),
            Head::STRING => terms.string_of(rng.choice(STRINGS)?),
            Head::NAME if !self.has_binders => self.assignable(wish.sort, rng)?,
            Head::NAME => {
                let scope = wish.variables(terms);
                *rng.choice(if scope.is_empty() { &self.names[wish.sort] } else { &scope })?
            }
            head => {
                let idioms: Vec<_> = self.idioms.iter().filter(|it| it.shape.head() == Some(head)).collect();
                match rng.choice(idioms) {
                    Some(idiom) if wish.size > 1 && rng.u8(..4) > 0 => {
                        self.idiom(idiom, wish, inner, rng, terms)?
                    }
                    _ => self.node(form, wish, inner, rng, terms)?,
                }
            }
        })
    }

    fn idiom(
        &self,
        idiom: &Notation,
        wish: Wish,
        inner: Option<Term>,
        rng: &mut Rng,
        terms: &mut Terms,
    ) -> Option<Term> {
        let sorts: Vec<_> = idiom.holes.iter().map(|hole| hole.sort).collect();
        let place = place_for(inner, &sorts, |_| true, rng, terms);
        let mut holes = Vec::new();
        for (position, &sort) in sorts.iter().enumerate() {
            let given = if place == Some(position) { inner } else { None };
            holes.push(given.or_else(|| self.nested(wish.part(sort, sorts.len(), rng), rng, terms))?);
        }
        Some(idiom.shape.build(&holes, terms)).filter(|&term| terms.is_a(term, wish.sort))
    }

    fn node(
        &self,
        form: &Form,
        wish: Wish,
        inner: Option<Term>,
        rng: &mut Rng,
        terms: &mut Terms,
    ) -> Option<Term> {
        let signature = terms.signature.clone();
        let constructor = signature.constructor(form.head);
        let is_label = |position: usize| constructor.parameters[position].is_label;
        let place = place_for(inner, &form.parts, |it| !is_label(it), rng, terms);
        let mut order: Vec<_> = (0..form.parts.len()).collect();
        order.sort_by_key(|&position| !is_label(position));
        let shares = order.iter().filter(|&&it| !is_label(it)).count();
        let mut parts = vec![Term::NIL; form.parts.len()];
        for position in order {
            let mut scope = if is_label(position) { Vec::new() } else { wish.scope.to_vec() };
            let outer = scope.len();
            for &(binder, _) in constructor.binds.iter().filter(|bind| bind.1 == position) {
                let names = std::iter::once(parts[binder]).chain(terms.items(parts[binder]));
                scope.extend(names.filter(|&name| terms.head(name) == Head::NAME));
            }
            let sequence = constructor.parameters[position].sequence;
            let length = sequence.map_or(1, |fewest| rng.usize(..4).min(wish.size as usize).max(fewest));
            let mut items = Vec::new();
            for _ in 0..length {
                let wish = Wish { scope: &scope, ..wish.part(form.parts[position], shares * length, rng) };
                items.push(match is_label(position) {
                    true => {
                        self.build(weighted(self.forms[wish.sort].iter(), rng)?, wish, None, rng, terms)?
                    }
                    false => self.using(&scope[outer..], wish, rng, terms)?,
                });
            }
            if let Some((item, inner)) = rng.choice(&mut items).zip(inner)
                && place == Some(position)
            {
                *item = inner;
            }
            parts[position] = if sequence.is_some() { terms.sequence(&items, Term::NIL) } else { items[0] };
        }
        (wish.depth < DEEPEST).then(|| terms.make(form.head, &parts))
    }
}

#[derive(Clone, Copy)]
struct Wish<'s> {
    sort: SortId,
    size: u32,
    scope: &'s [Term],
    depth: usize,
}

impl Wish<'_> {
    fn variables(self, terms: &Terms) -> Vec<Term> {
        self.scope.iter().copied().filter(|&name| terms.is_a(name, self.sort)).collect()
    }

    /// For one of several parts, which share the size unevenly.
    fn part(self, sort: SortId, among: usize, rng: &mut Rng) -> Self {
        let rest = self.size.saturating_sub(1);
        let size = if among <= 1 { rest } else { rng.u32(..=2 * rest / among as u32).min(rest) };
        Wish { sort, size, depth: self.depth + 1, ..self }
    }
}

fn names_for(sort: &Sort, language: &Language, terms: &mut Terms) -> Vec<Term> {
    // Names with a prefix are mostly locations, which only rules make.
    let Some(spelling) = sort.names.iter().min_by_key(|it| it.prefix.len()) else { return Vec::new() };
    let is_token = |name: &String| {
        language.syntax.notations.iter().flat_map(Notation::tokens).any(|token| token == name)
    };
    let others = ('a'..='z')
        .chain('X'..='Z')
        .chain('A'..='W')
        .map(String::from)
        .chain(spelling.names("").take(NAMES.len()));
    let names = NAMES
        .map(String::from)
        .into_iter()
        .chain(others)
        .filter(|name| spelling.read(name).is_some() && !is_token(name));
    names.take(NAMES.len()).map(|name| terms.name_of_kind(&name, spelling.kind)).collect()
}

fn place_for(
    inner: Option<Term>,
    sorts: &[SortId],
    is_open: impl Fn(usize) -> bool,
    rng: &mut Rng,
    terms: &Terms,
) -> Option<usize> {
    let inner = inner?;
    rng.choice((0..sorts.len()).filter(|&it| is_open(it) && terms.is_a(inner, sorts[it])).collect::<Vec<_>>())
}

fn weighted<'f>(forms: impl Iterator<Item = &'f Form> + Clone, rng: &mut Rng) -> Option<&'f Form> {
    let mut ticket = rng.u32(..forms.clone().map(|form| form.weight).sum::<u32>().max(1));
    for form in forms {
        if ticket < form.weight {
            return Some(form);
        }
        ticket -= form.weight;
    }
    None
}

fn forms(signature: &Signature) -> Vec<Vec<Form>> {
    let mut forms = vec![Vec::<Form>::new(); signature.sorts.len()];
    for head in signature.heads().filter(|&head| head != Head::BIG_INTEGER) {
        let constructor = signature.constructor(head);
        let is_constant =
            |head: &Head| head.is_constructor() && signature.constructor(*head).parameters.is_empty();
        let productions = if constructor.is_runtime { &[] } else { &constructor.productions[..] };
        for (sort, parts) in productions {
            // One constructor may stand for a whole table of operators.
            let tables = parts.iter().map(|&part| &signature.sorts[part].heads);
            let operators: usize = tables.filter(|heads| heads.iter().all(is_constant)).map(Vec::len).sum();
            let weight = match head {
                Head::INTEGER | Head::NUMBER => 16,
                Head::NAME => 4,
                _ if constructor.is_error => 1,
                _ if parts.is_empty() => 2,
                _ if !constructor.binds.is_empty() => 8,
                _ => 4 + operators as u32 / 2,
            };
            forms[*sort].push(Form { head, parts: parts.clone(), weight, least: ENDLESS });
        }
    }
    find_least_sizes(&mut forms, signature);
    forms.iter_mut().for_each(|all| all.retain(|form| form.least < ENDLESS));
    forms
}

fn find_least_sizes(forms: &mut [Vec<Form>], signature: &Signature) {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        let least: Vec<_> =
            forms.iter().map(|all| all.iter().map(|it| it.least).min().unwrap_or(ENDLESS)).collect();
        for form in forms.iter_mut().flatten() {
            let parts = form.parts.iter().zip(&signature.constructor(form.head).parameters);
            let copies = |sequence: Option<usize>| sequence.map_or(1, |fewest| fewest.max(1) as u32);
            let size = parts.fold(1, |size, (&part, it)| size + least[part] * copies(it.sequence));
            changed |= size < form.least;
            form.least = form.least.min(size);
        }
    }
}
