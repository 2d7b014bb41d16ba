//! Matching and evaluating a rule's patterns. Deriving and checking both stand on this.

use super::Language;
use super::operators::Operator;
use super::rule::{CLAUSE_SLOTS, Expr, Item, MOST_HOLES, Strand};
use super::semantics::Semantics;
use super::unify::Unifier;
use crate::base::error::Error;
use crate::term::{Contents, Head, Reading, SortId, Term, Terms};

/// How deep helper functions may call one another, and how often for one use in a rule.
const DEEPEST_CALL: usize = 100_000;
const MOST_CALLS: usize = 10_000_000;

/// What an unbound metavariable of an inferred sort comes to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unbound {
    /// Nothing: a written step shows all its terms.
    Undefined,
    /// An unknown, for unification to settle.
    Guessed,
}

/// Which item a sequence with dots twice picks out.
#[derive(Clone, Copy, Default)]
struct Choice {
    /// How many items come before it.
    position: usize,
    /// Whether a match found that a later position could fit too.
    has_later: bool,
}

/// How a match went with one position chosen.
pub(crate) struct ChosenMatch {
    pub fits: bool,
    pub has_later_position: bool,
}

pub(crate) struct Matcher<'a> {
    pub language: &'a Language,
    pub semantics: &'a Semantics,
    pub terms: &'a mut Terms,
    choice: Choice,
    /// Set when something failed that might hold for some of the terms that a metavariable of a
    /// proof stands for. Such a failure proves nothing, so no negative condition may rest on it.
    pub is_unsure: bool,
    /// Set when a limit stopped an evaluation.
    pub limit: Option<Error>,
    unbound: Unbound,
    pub unifier: Unifier,
    call_depth: usize,
    calls: usize,
}

impl<'a> Matcher<'a> {
    pub fn new(language: &'a Language, semantics: &'a Semantics, terms: &'a mut Terms) -> Matcher<'a> {
        Matcher {
            language,
            semantics,
            terms,
            choice: Choice::default(),
            is_unsure: false,
            limit: None,
            unbound: Unbound::Undefined,
            unifier: Unifier::default(),
            call_depth: 0,
            calls: 0,
        }
    }

    /// The matcher for deriving, which guesses what is to be inferred.
    pub fn guessing(self) -> Matcher<'a> {
        Matcher { unbound: Unbound::Guessed, ..self }
    }

    /// Runs the match of a conclusion, in which `e1 … ei … en` picks out the item at this position.
    #[inline(always)]
    pub fn with_position(&mut self, position: usize, fits: impl FnOnce(&mut Self) -> bool) -> ChosenMatch {
        self.choice = Choice { position, has_later: false };
        ChosenMatch { fits: fits(self), has_later_position: self.choice.has_later }
    }

    #[inline]
    pub fn same(&mut self, left: Term, right: Term) -> bool {
        // Only terms with special contents can be equivalent without being the same.
        let is_inexact = |term| self.terms.contains(term, Contents::all());
        left == right || (is_inexact(left) || is_inexact(right)) && self.unify(left, right)
    }

    /// Whether each of `wanted` is the term in its place.
    pub fn all_same(&mut self, wanted: &[Term], found: &[Term]) -> bool {
        wanted.iter().zip(found).all(|(&wanted, &found)| self.same(wanted, found))
    }

    /// Binds the pattern's unbound metavariables so that it is this term.
    #[inline(always)]
    pub fn matches(&mut self, pattern: &Expr, term: Term, slots: &mut [Term]) -> bool {
        match *pattern {
            Expr::Variable(slot, sort) if slots[slot] == Term::NONE => {
                self.of_sort(term, sort).inspect(|&term| slots[slot] = term).is_some()
            }
            Expr::Constant(constant) => self.same(constant, term),
            Expr::Any(sort) => self.of_sort(term, sort).is_some(),
            _ => self.matches_structure(pattern, term, slots),
        }
    }

    fn matches_structure(&mut self, pattern: &Expr, term: Term, slots: &mut [Term]) -> bool {
        match *pattern {
            Expr::Node(head, ref parts) if self.terms.head(term) == head => parts
                .iter()
                .enumerate()
                .all(|(index, part)| self.matches(part, self.terms.part(term, index), slots)),
            Expr::Node(head, _) => {
                !self.terms.head(term).is_constructor() && self.matches_open(pattern, head, term, slots)
            }
            Expr::Sequence(ref items) => self.matches_sequence(items, term, slots),
            // A checked premise tells what an inferred binding was.
            Expr::Update(_, ref parts)
                if self.unbound == Unbound::Undefined && self.value(pattern, slots).is_none() =>
            {
                let found = self.value(&parts[1], slots).and_then(|key| self.terms.look_up(term, key));
                found.is_some_and(|value| self.matches(&parts[2], value, slots))
                    && self.value(pattern, slots).is_some_and(|built| self.same(built, term))
            }
            _ => self.value(pattern, slots).is_some_and(|value| self.same(value, term)),
        }
    }

    /// A constructor against a term that is not settled yet.
    fn matches_open(&mut self, pattern: &Expr, head: Head, term: Term, slots: &mut [Term]) -> bool {
        match self.terms.head(term) {
            Head::EITHER => self.matches(pattern, self.terms.reading(term, Reading::Negation), slots),
            Head::UNKNOWN => match self.unifier.value_of(term) {
                Some(found) => self.matches(pattern, found, slots),
                None => self.value(pattern, slots).is_some_and(|guess| self.unify(term, guess)),
            },
            Head::META | Head::SUBSTITUTE => {
                self.is_unsure |= self
                    .terms
                    .declared_sort(term)
                    .is_none_or(|sort| self.terms.signature.sorts[sort].has(head));
                false
            }
            _ => false,
        }
    }

    /// The term, or the one reading of it, that is of this sort.
    #[inline(always)]
    fn of_sort(&mut self, term: Term, sort: SortId) -> Option<Term> {
        if self.terms.contains(term, Contents::META | Contents::EITHER | Contents::UNKNOWN) {
            return self.open_term_of_sort(term, sort);
        }
        self.terms.is_a(term, sort).then_some(term)
    }

    #[cold]
    fn open_term_of_sort(&mut self, term: Term, sort: SortId) -> Option<Term> {
        if self.terms.head(term) == Head::EITHER {
            return match [Reading::Negation, Reading::Number]
                .map(|reading| self.terms.reading(term, reading))
                .map(|it| self.terms.is_a(it, sort).then_some(it))
            {
                [Some(_), Some(_)] => Some(term),
                [negation, number] => negation.or(number),
            };
        }
        let term = if self.terms.is_a(term, sort) { term } else { self.settled(term) };
        if self.terms.is_a(term, sort) {
            return Some(term);
        }
        let head = self.terms.head(term);
        let wanted = &self.terms.signature.sorts[sort];
        let may_be = self
            .terms
            .declared_sort(term)
            .map_or(wanted.has(head) || !head.is_constructor(), |own| wanted.overlaps >> own & 1 == 1);
        self.is_unsure |= may_be && self.terms.contains(term, Contents::META);
        let narrower = (head == Head::UNKNOWN && may_be).then(|| self.terms.fresh_unknown(sort));
        narrower.filter(|&narrower| self.unify(term, narrower))
    }

    fn matches_sequence(&mut self, items: &[Item], mut rest: Term, slots: &mut [Term]) -> bool {
        for (index, item) in items.iter().enumerate() {
            let after = &items[index + 1..];
            let fits = match *item {
                Item::One(ref pattern) => {
                    let &[first, others] = self.terms.parts(rest) else { return false };
                    rest = others;
                    self.matches(pattern, first, slots)
                }
                Item::Many(slot, sort) => {
                    let taken = match after.is_empty() {
                        true => Some(std::mem::replace(&mut rest, Term::NIL)),
                        false => self.take_some(&mut rest, after, slots[slot]),
                    };
                    taken.is_some_and(|taken| self.matches(&Expr::Variable(slot, sort), taken, slots))
                }
            };
            if !fits {
                return false;
            }
        }
        rest == Term::NIL
    }

    /// The start of a sequence, for dots that have more items after them.
    fn take_some(&mut self, rest: &mut Term, after: &[Item], bound: Term) -> Option<Term> {
        let singles = after.iter().filter(|item| matches!(item, Item::One(_))).count();
        let count = if bound != Term::NONE {
            self.terms.items(bound).count()
        } else if singles < after.len() {
            self.choice.has_later |= self.terms.items(*rest).nth(self.choice.position + singles).is_some();
            self.choice.position
        } else {
            self.terms.items(*rest).count().checked_sub(singles)?
        };
        let taken: Vec<_> = self.terms.items(*rest).take(count).collect();
        *rest = taken.iter().fold(*rest, |rest, _| self.terms.part(rest, 1));
        (taken.len() == count).then(|| self.terms.sequence(&taken, Term::NIL))
    }

    #[inline]
    pub fn holds(&mut self, condition: &Expr, slots: &mut [Term]) -> bool {
        self.value(condition, slots) == Some(Term::TRUE)
    }

    /// `None` if it is undefined, or needs a metavariable that is not bound.
    #[inline(always)]
    pub fn value(&mut self, expr: &Expr, slots: &mut [Term]) -> Option<Term> {
        match *expr {
            Expr::Variable(slot, _) if slots[slot] != Term::NONE => Some(slots[slot]),
            Expr::Constant(term) => Some(term),
            _ => self.compute(expr, slots),
        }
    }

    /// An operand of a computation, which must not be hidden behind an unknown.
    #[inline]
    fn operand(&mut self, expr: &Expr, slots: &mut [Term]) -> Option<Term> {
        let term = self.value(expr, slots)?;
        Some(match self.terms.contains(term, Contents::UNKNOWN | Contents::EITHER) {
            true if self.terms.head(term) == Head::EITHER => self.terms.reading(term, Reading::Number),
            true => self.settled(term),
            false => term,
        })
    }

    fn compute(&mut self, expr: &Expr, slots: &mut [Term]) -> Option<Term> {
        match expr {
            &Expr::Variable(slot, sort) => {
                let is_inferred = || self.semantics.inferred.iter().any(|&(inferred, _)| inferred == sort);
                if self.unbound == Unbound::Undefined || !is_inferred() {
                    return None;
                }
                slots[slot] = self.terms.fresh_unknown(sort);
                Some(slots[slot])
            }
            &Expr::Constant(term) => Some(term),
            Expr::Any(_) => None,
            Expr::Node(head, parts) => {
                let mut built = [Term::NONE; MOST_HOLES];
                for (place, part) in built.iter_mut().zip(parts) {
                    *place = self.value(part, slots)?;
                }
                Some(self.terms.make(*head, &built[..parts.len()]))
            }
            Expr::Sequence(items) => items.iter().try_rfold(Term::NIL, |rest, item| match *item {
                Item::One(ref item) => {
                    self.value(item, slots).map(|item| self.terms.make(Head::CONS, &[item, rest]))
                }
                Item::Many(slot, _) if slots[slot] == Term::NONE => None,
                Item::Many(slot, _) if rest == Term::NIL => Some(slots[slot]),
                Item::Many(slot, _) => {
                    Some(self.terms.sequence(&self.terms.items(slots[slot]).collect::<Vec<_>>(), rest))
                }
            }),
            Expr::Update(kind, parts) => {
                let [map, key, value] = [
                    self.value(&parts[0], slots)?,
                    self.operand(&parts[1], slots)?,
                    self.value(&parts[2], slots)?,
                ];
                self.is_definite(key).then(|| self.terms.bind(*kind, map, key, value))
            }
            Expr::Substitute(parts) => {
                let [term, name, value] = [
                    self.value(&parts[0], slots)?,
                    self.operand(&parts[1], slots)?,
                    self.value(&parts[2], slots)?,
                ];
                self.is_definite(name).then(|| self.terms.substitute(term, name, value))
            }
            Expr::Lookup(parts) => {
                let environment = self.value(&parts[0], slots)?;
                let key = self.operand(&parts[1], slots)?;
                let found = self.is_definite(key).then(|| self.terms.look_up(environment, key))?;
                self.is_unsure |= found.is_none() && self.terms.contains(environment, Contents::META);
                found
            }
            Expr::Call(function, arguments) => self.call(*function, arguments, slots),
            Expr::Primitive(primitive, operand) => {
                let operand = self.operand(operand, slots)?;
                self.is_definite(operand).then(|| primitive.apply(operand, self.terms))?
            }
            Expr::Operator(operator, operands) => self.apply(*operator, &operands[0], &operands[1], slots),
            Expr::Apply(parts) => {
                let operator = self.value(&parts[0], slots).filter(|&it| self.is_definite(it))?;
                self.apply(
                    self.language.operators[self.terms.head(operator).index()]?,
                    &parts[1],
                    &parts[2],
                    slots,
                )
            }
            Expr::Among { value, patterns, is_wanted } => {
                let value = self.value(value, slots)?;
                let found =
                    self.decide(|it| patterns.iter().any(|pattern| it.matches(pattern, value, slots)))?;
                Some(Term::boolean(found == *is_wanted))
            }
            Expr::IsDefined { value, is_wanted } => {
                Some(Term::boolean(self.decide(|it| it.value(value, slots).is_some())? == *is_wanted))
            }
            Expr::Bind(sides) => {
                let value = self.value(&sides[1], slots)?;
                Some(Term::boolean(self.matches(&sides[0], value, slots)))
            }
        }
    }

    #[inline]
    fn is_definite(&mut self, term: Term) -> bool {
        let is_open = matches!(self.terms.head(term), Head::META | Head::SUBSTITUTE | Head::UNKNOWN);
        self.is_unsure |= is_open;
        !is_open
    }

    /// Runs a test whose failure counts as a fact. `None` if it failed without being sure.
    #[inline]
    fn decide(&mut self, test: impl FnOnce(&mut Self) -> bool) -> Option<bool> {
        let was_unsure = std::mem::take(&mut self.is_unsure);
        let mark = self.unifier.mark();
        let holds = test(self);
        if !holds {
            self.unifier.undo(mark);
        }
        let is_settled = holds || !self.is_unsure && self.limit.is_none();
        self.is_unsure = was_unsure || !is_settled;
        is_settled.then_some(holds)
    }

    fn apply(&mut self, operator: Operator, left: &Expr, right: &Expr, slots: &mut [Term]) -> Option<Term> {
        let left = self.operand(left, slots)?;
        if let Operator::And | Operator::Or = operator {
            let is_boolean = |term: &Term| *term == Term::TRUE || *term == Term::FALSE;
            let left = Some(left).filter(|&it| self.is_definite(it)).filter(is_boolean)?;
            let is_decided = left == Term::boolean(operator == Operator::Or);
            return if is_decided {
                Some(left)
            } else {
                self.operand(right, slots).filter(|&it| self.is_definite(it)).filter(is_boolean)
            };
        }
        let right = self.operand(right, slots)?;
        if operator != Operator::Same {
            if !self.is_definite(left) || !self.is_definite(right) {
                return None;
            }
            let result =
                operator.apply(left, right, self.terms).map_err(|error| self.limit = Some(error)).ok()?;
            if result.is_some() || !matches!(operator, Operator::Equal | Operator::Unequal) {
                return result;
            }
        }
        Some(Term::boolean(self.decide(|it| it.same(left, right))? != (operator == Operator::Unequal)))
    }

    fn call(&mut self, function: usize, arguments: &[Expr], slots: &mut [Term]) -> Option<Term> {
        let mut values = [Term::NONE; CLAUSE_SLOTS];
        for (value, argument) in values.iter_mut().zip(arguments) {
            *value = self.operand(argument, slots)?;
        }
        self.call_with(function, values.get(..arguments.len())?)
    }

    /// The first case that fits gives the result.
    pub fn call_with(&mut self, function: usize, arguments: &[Term]) -> Option<Term> {
        let function = &self.language.functions[function];
        self.calls = if self.call_depth == 0 { 0 } else { self.calls + 1 };
        if self.call_depth >= DEEPEST_CALL || self.calls >= MOST_CALLS {
            let title = format!(
                "the function `{}` went past the limit of {DEEPEST_CALL} nested calls or {MOST_CALLS} in all",
                function.name
            );
            self.limit.get_or_insert_with(|| Error::limit(title));
            return None;
        }
        let is_nested = self.call_depth > 0;
        self.call_depth += 1;
        let mut first_case = || {
            for clause in function.clauses.iter().filter(|clause| clause.parameters.len() == arguments.len())
            {
                let slots = &mut [Term::NONE; CLAUSE_SLOTS];
                let fits = self.decide(|it| {
                    clause
                        .parameters
                        .iter()
                        .zip(arguments)
                        .all(|(pattern, &term)| it.matches(pattern, term, slots))
                        && clause.guard.as_ref().is_none_or(|guard| it.holds(guard, slots))
                });
                if fits? {
                    return self.value(&clause.result, slots);
                }
            }
            None
        };
        let result = if is_nested { crate::base::deep(first_case) } else { first_case() };
        self.call_depth -= 1;
        result
    }

    /// Binds the next item of each input sequence. `Some(false)` once they have all run out, when
    /// the output sequences are bound. It may be called again before [`Matcher::finish_item`].
    pub fn start_item(&mut self, strands: &[Strand], slots: &mut [Term]) -> Option<bool> {
        let mut has_next = false;
        let mut has_ended = false;
        for strand in strands {
            if slots[strand.progress] == Term::NONE {
                slots[strand.progress] = if strand.is_input { slots[strand.whole] } else { Term::NIL };
            }
            slots[strand.item] = Term::NONE;
            if strand.is_input {
                let next = self.terms.items(slots[strand.progress]).next();
                has_next |= next.is_some();
                has_ended |= next.is_none();
                slots[strand.item] = next.unwrap_or(Term::NONE);
            }
        }
        if has_next {
            // Sequences of different lengths fit no rule.
            return (!has_ended).then_some(true);
        }
        for strand in strands.iter().filter(|strand| !strand.is_input) {
            let backwards: Vec<_> = self.terms.items(slots[strand.progress]).collect();
            slots[strand.whole] =
                backwards.iter().fold(Term::NIL, |rest, &item| self.terms.make(Head::CONS, &[item, rest]));
        }
        Some(false)
    }

    pub fn finish_item(&mut self, strands: &[Strand], slots: &mut [Term]) {
        for strand in strands {
            slots[strand.progress] = match strand.is_input {
                true => self.terms.part(slots[strand.progress], 1),
                false => self.terms.make(Head::CONS, &[slots[strand.item], slots[strand.progress]]),
            };
        }
    }
}
