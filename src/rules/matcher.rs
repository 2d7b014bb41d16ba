//! Matching and evaluating a rule's patterns. Deriving and checking both stand on this.

use super::Language;
use super::operators::Operator;
use super::rule::{CLAUSE_SLOTS, Expr, MOST_HOLES, Strand};
use super::semantics::Semantics;
use super::unify::Unifier;
use crate::base::error::Error;
use crate::term::{Contents, Head, Layout, Reading, SortId, Term, Terms};

/// How deep helper functions may call one another, and how often for one use in a rule.
const DEEPEST_CALL: usize = 100_000;
const MOST_CALLS: usize = 10_000_000;

/// Which unbound metavariables come to an unknown, for unification to settle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Guesses {
    /// A written step shows all its terms.
    None,
    /// Those of the sorts that the semantics infers.
    Inferred,
    All,
}

/// Which of the ways that a pattern can fit is tried: the item that a sequence with dots twice
/// picks out, the member of a set, or the hole of a context.
#[derive(Clone, Copy, Default)]
pub(super) struct Choice {
    /// How many ways come before it.
    pub position: usize,
    /// Whether a match found that a later position could fit too.
    pub has_later: bool,
    /// Whether a set has used the position, so that any further one takes its first way.
    pub is_made: bool,
    /// Whether the items before the chosen one are only tested, and their metavariable is left unbound.
    pub skims: bool,
}

/// How far a sequence was last walked, so that trying each position in turn takes linear time.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub sequence: Term,
    /// The sort that the items so far are of.
    pub sort: SortId,
    pub count: usize,
    pub rest: Term,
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
    pub(super) choice: Choice,
    pub(super) cursor: Option<Cursor>,
    /// If there are any, only these terms are tried in the hole of a context.
    pub(super) fillings: Vec<Term>,
    /// Set when something failed that might hold for some of the terms that a metavariable of a
    /// proof stands for. Such a failure proves nothing, so no negative condition may rest on it.
    pub is_unsure: bool,
    /// Set when a rule might have fitted in a way that was not tried, so that a failure calls for the search.
    pub is_undecided: bool,
    /// Set when a limit stopped an evaluation.
    pub limit: Option<Error>,
    pub guesses: Guesses,
    pub unifier: Unifier,
    /// The names that rules have made up, the latest last.
    pub invented: Vec<Term>,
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
            cursor: None,
            fillings: Vec::new(),
            is_unsure: false,
            is_undecided: false,
            limit: None,
            guesses: Guesses::None,
            unifier: Unifier::default(),
            invented: Vec::new(),
            call_depth: 0,
            calls: 0,
        }
    }

    /// The matcher for deriving, which guesses what is to be inferred.
    pub fn guessing(self) -> Matcher<'a> {
        Matcher { guesses: Guesses::Inferred, ..self }
    }

    /// Runs a match that may fit in several ways, and tries the one at this position.
    #[inline(always)]
    pub fn with_position(&mut self, position: usize, fits: impl FnOnce(&mut Self) -> bool) -> ChosenMatch {
        self.choice = Choice { position, ..Choice::default() };
        let fits = fits(self);
        ChosenMatch { fits, has_later_position: std::mem::take(&mut self.choice).has_later }
    }

    /// Runs a match that tries only these terms in the hole of a context, or any if there are none.
    pub fn with_fillings(&mut self, fillings: &[Term], fits: impl FnOnce(&mut Self) -> bool) -> bool {
        self.fillings.extend_from_slice(fillings);
        let fits = fits(self);
        self.fillings.clear();
        fits
    }

    /// Inside [`Matcher::with_position`]: the match need not bind the items before the chosen one.
    pub fn skim(&mut self) {
        self.choice.skims = true;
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
            Expr::Node(head, ref parts) if self.terms.head(term) == head => {
                self.matches_parts(parts, term, slots)
                    || !self.terms.constructor(term).binds.is_empty()
                        && self.matches_renamed(parts, term, slots)
            }
            Expr::Node(head, _) => {
                !self.terms.head(term).is_constructor() && self.matches_open(pattern, head, term, slots)
            }
            Expr::Sequence(ref items) => self.matches_sequence(items, term, slots),
            Expr::Split(_, ref parts) => self.matches_member(parts, term, slots),
            Expr::Plug(sort, ref parts) => self.matches_plug(sort, parts, term, slots),
            Expr::Update(..) | Expr::Substitute(_) if self.guesses == Guesses::None => {
                self.read_off(pattern, term, slots);
                self.value(pattern, slots).is_some_and(|built| self.same(built, term))
            }
            _ => self.value(pattern, slots).is_some_and(|value| self.same(value, term)),
        }
    }

    #[inline(always)]
    pub(super) fn matches_parts(&mut self, parts: &[Expr], term: Term, slots: &mut [Term]) -> bool {
        // A closure here is not inlined, which costs the evaluator a twentieth of its time.
        for (index, part) in parts.iter().enumerate() {
            if !self.matches(part, self.terms.part(term, index), slots) {
                return false;
            }
        }
        true
    }

    /// A constructor against a term that is not settled yet.
    fn matches_open(&mut self, pattern: &Expr, head: Head, term: Term, slots: &mut [Term]) -> bool {
        match self.terms.head(term) {
            Head::EITHER => self.matches(pattern, self.terms.reading(term, Reading::Negation), slots),
            Head::UNKNOWN => self.matches_unknown(pattern, term, slots),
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

    fn matches_unknown(&mut self, pattern: &Expr, unknown: Term, slots: &mut [Term]) -> bool {
        if let Some(found) = self.unifier.value_of(unknown) {
            return self.matches(pattern, found, slots);
        }
        let guess = self.value(pattern, slots);
        self.is_unsure |= guess.is_none();
        guess.is_some_and(|guess| self.unify(unknown, guess))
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
        self.is_unsure |= may_be
            && (self.terms.contains(term, Contents::META)
                || head != Head::UNKNOWN && self.terms.contains(term, Contents::UNKNOWN));
        let narrower = (head == Head::UNKNOWN && may_be).then(|| self.terms.fresh_unknown(sort));
        narrower.filter(|&narrower| self.unify(term, narrower))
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
    pub(super) fn operand(&mut self, expr: &Expr, slots: &mut [Term]) -> Option<Term> {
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
                let is_guessed = match self.guesses {
                    Guesses::None => false,
                    Guesses::Inferred => self.semantics.infers(sort),
                    Guesses::All => true,
                };
                if !is_guessed {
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
            Expr::Sequence(items) => self.build_sequence(items, slots),
            Expr::Update(kind, parts) => {
                let [map, key, value] = [
                    self.value(&parts[0], slots)?,
                    self.operand(&parts[1], slots)?,
                    self.value(&parts[2], slots)?,
                ];
                (kind.layout == Layout::Set || self.is_definite(key))
                    .then(|| self.terms.bind(*kind, map, key, value))
            }
            Expr::Split(kind, parts) => {
                let [set, member] = [self.value(&parts[0], slots)?, self.value(&parts[1], slots)?];
                Some(self.terms.bind(*kind, set, member, Term::NIL))
            }
            Expr::Plug(_, parts) => {
                let [context, filling] = [self.value(&parts[0], slots)?, self.value(&parts[1], slots)?];
                self.terms.plug(context, filling)
            }
            Expr::Substitute(parts) => {
                let [term, name, value] = [
                    self.value(&parts[0], slots)?,
                    self.operand(&parts[1], slots)?,
                    self.value(&parts[2], slots)?,
                ];
                let term = self.settled(term);
                // An unknown may yet turn out to hold the name.
                self.is_unsure |= self.terms.contains(term, Contents::UNKNOWN);
                self.is_definite(name).then(|| self.terms.substitute(term, name, value))
            }
            Expr::Lookup(parts) => {
                let environment = self.value(&parts[0], slots)?;
                let environment = self.follow(environment);
                let key = self.operand(&parts[1], slots)?;
                let found = self.is_definite(key).then(|| self.terms.look_up(environment, key))?;
                self.is_unsure |= found.is_none()
                    && (self.terms.contains(environment, Contents::META)
                        || self.terms.head(self.terms.base_of(environment)) == Head::UNKNOWN);
                found
            }
            Expr::Call(function, arguments) => self.call(*function, arguments, slots),
            Expr::Primitive(primitive, operand) => {
                let operand = self.operand(operand, slots)?;
                self.is_definite(operand).then(|| primitive.apply(operand, self.terms))?
            }
            Expr::Builtin(builtin, arguments) => self.builtin(*builtin, arguments, slots),
            Expr::Member { entry, collection, is_wanted } => {
                self.membership(entry, collection, *is_wanted, slots)
            }
            Expr::Fresh { name, sort, test } => self.with_fresh_name(*name, *sort, test, slots),
            Expr::Opens(opening) => self.is_opened_apart(opening, slots).map(Term::boolean),
            &Expr::ItemAt { column, position } => self.item_at(column, position, slots).map(Term::boolean),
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
    pub(super) fn is_definite(&mut self, term: Term) -> bool {
        let is_open = matches!(self.terms.head(term), Head::META | Head::SUBSTITUTE | Head::UNKNOWN);
        self.is_unsure |= is_open;
        !is_open
    }

    /// Runs a test whose failure counts as a fact. `None` if it failed without being sure.
    #[inline]
    pub(super) fn decide(&mut self, test: impl FnOnce(&mut Self) -> bool) -> Option<bool> {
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
        self.operate(operator, left, right)
    }

    /// For any operator but `and` and `or`.
    #[inline]
    pub fn operate(&mut self, operator: Operator, left: Term, right: Term) -> Option<Term> {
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
