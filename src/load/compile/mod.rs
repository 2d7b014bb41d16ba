//! From a rule's terms to patterns over slots, finding the metavariables that nothing binds.

mod conditions;
mod implied;
mod openings;
mod sequences;

use crate::base::error::{Error, Result};
use crate::rules::builtins::Builtin;
use crate::rules::{CLAUSE_SLOTS, Clause, Condition, Expr, FormId, JudgmentForm, JudgmentPattern, Slot};
use crate::syntax::Parsed;
use crate::term::{Contents, Environment, Head, Layout, Relation, SortId, Term, Terms};
use implied::Implied;
pub(super) use implied::Unwritten;

/// Patterns are matched by recursion.
const LARGEST_PATTERN: u32 = 400;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    /// Its metavariables get bound.
    Pattern,
    /// Its metavariables must be bound already.
    Value,
    /// Right of `≠`: an unbound metavariable is any term of its sort.
    Test,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Compiling {
    Rule,
    Function,
    /// A condition of a proof, where a metavariable is a term like any other and nothing gets bound.
    Proof,
}

pub(crate) struct Compiler<'a> {
    terms: &'a mut Terms,
    /// The file's own.
    functions: &'a [&'a str],
    compiling: Compiling,
    pub(super) inferred: Vec<SortId>,
    /// The metavariables that a proof may choose, so that nothing need bind them.
    pub(super) chosen: Vec<Term>,
    pub(super) variables: Vec<Term>,
    /// For each slot, how many lines are done when it is bound.
    bound_at: Vec<Option<usize>>,
    /// Inside `l1=t1 … ln=tn`, the slots of `l1` and `t1`.
    items: Vec<(Term, Slot)>,
    implied: Vec<Implied>,
    /// How many lines are done.
    time: usize,
    line: LineFacts,
    /// How many of its patterns can fit in several ways.
    pub(super) choices: usize,
    /// Whether it has used a metavariable that only a search could find.
    pub(super) is_undirected: bool,
}

/// What compiling one line has shown of it.
#[derive(Default)]
pub(super) struct LineFacts {
    /// When the last of its metavariables is bound.
    pub ready_at: usize,
    pub binds: bool,
    pub needs: Vec<Slot>,
}

impl<'a> Compiler<'a> {
    pub(super) fn new(terms: &'a mut Terms, functions: &'a [&'a str], compiling: Compiling) -> Compiler<'a> {
        Compiler {
            terms,
            functions,
            compiling,
            inferred: Vec::new(),
            chosen: Vec::new(),
            variables: Vec::new(),
            bound_at: Vec::new(),
            items: Vec::new(),
            implied: Vec::new(),
            time: 0,
            line: LineFacts::default(),
            choices: 0,
            is_undirected: false,
        }
    }

    /// A side condition that a person wrote, ready to evaluate.
    pub fn written_condition(
        term: Term,
        parsed: &Parsed,
        functions: &[&str],
        terms: &mut Terms,
    ) -> Result<Expr> {
        Compiler::new(terms, functions, Compiling::Proof).expr(term, Use::Value, parsed)
    }

    pub(super) fn terms(&mut self) -> &mut Terms {
        self.terms
    }

    /// Starts the next line, and gives its number.
    pub(super) fn start_line(&mut self) -> usize {
        self.line = LineFacts::default();
        self.time += 1;
        self.time
    }

    pub(super) fn finish_line(&mut self) -> LineFacts {
        std::mem::take(&mut self.line)
    }

    fn slot(&mut self, variable: Term) -> Slot {
        self.variables.iter().position(|&it| it == variable).unwrap_or_else(|| self.new_slot(variable))
    }

    fn new_slot(&mut self, variable: Term) -> Slot {
        self.variables.push(variable);
        self.bound_at.push(None);
        self.variables.len() - 1
    }

    fn is_bound(&self, variable: Term) -> bool {
        self.variables.iter().zip(&self.bound_at).any(|(&it, at)| it == variable && at.is_some())
    }

    /// The metavariables and sequences of a term that have no value yet.
    fn unbound_in(&mut self, term: Term) -> Vec<Term> {
        let mut pending = vec![term];
        let mut found = Vec::new();
        while let Some(term) = pending.pop() {
            match self.terms.head(term) {
                _ if !self.terms.contains(term, Contents::META) => {}
                Head::META if self.items.iter().all(|it| it.0 != term) => found.push(term),
                Head::RANGE => found.extend(self.ranges_in(term).unwrap_or_default()),
                _ => pending.extend(self.terms.parts(term)),
            }
        }
        found.retain(|&it| self.compiling != Compiling::Proof && !self.is_bound(it));
        found
    }

    fn has_unbound(&mut self, term: Term) -> bool {
        !self.unbound_in(term).is_empty()
    }

    fn fault(
        &mut self,
        near: Term,
        parsed: &Parsed,
        title: impl Into<String>,
        help: impl Into<String>,
    ) -> Error {
        let first = self
            .terms
            .sub_terms(near)
            .find(|&it| !self.terms.word(it).is_empty() && self.terms.head(it) != Head::SYMBOL);
        let written =
            first.map(|it| self.terms.word(it).to_owned()).map_or(near, |word| self.terms.name(&word));
        Error::input(title).at(parsed.span_of(written)).with_help(help)
    }

    fn misplaced(&mut self, term: Term, parsed: &Parsed) -> Error {
        self.fault(
            term,
            parsed,
            "this cannot stand here",
            "write a term, a call, or a test such as `n = n1 + n2`",
        )
    }

    fn is_inferred(&self, variable: Term) -> bool {
        self.terms.declared_sort(variable).is_some_and(|sort| self.inferred.contains(&sort))
    }

    /// The slot of a metavariable, or of a sequence `e1 … en`.
    fn variable(&mut self, term: Term, usage: Use, parsed: &Parsed) -> Result<(Slot, SortId)> {
        let first = if self.terms.head(term) == Head::RANGE { self.terms.part(term, 0) } else { term };
        let sort = self.terms.declared_sort(first).unwrap_or_default();
        if let Some(&(_, slot)) = self.items.iter().find(|it| it.0 == term) {
            return Ok((slot, sort));
        }
        let slot = self.slot(term);
        if usage != Use::Pattern {
            self.line.needs.push(slot);
        }
        if self.bound_at[slot].is_none() {
            self.line.binds = true;
            if usage != Use::Pattern && !self.is_inferred(term) {
                if !self.chosen.contains(&term) {
                    return Err(self.never_bound(term, first, parsed));
                }
                self.is_undirected = true;
            }
        }
        self.line.ready_at = self.line.ready_at.max(*self.bound_at[slot].get_or_insert(self.time));
        Ok((slot, sort))
    }

    fn never_bound(&mut self, term: Term, first: Term, parsed: &Parsed) -> Error {
        let name = self.terms.word(first).to_owned();
        let title = format!("`{name}{}` is never bound", if first == term { "" } else { " …" });
        let help = match self.compiling {
            Compiling::Rule if first == term => format!(
                "bind it in an input of the conclusion, an output of an earlier premise or an equation; if a proof may choose it, put `, choosing {name}` after the rule's name"
            ),
            _ => "bind it in a pattern that comes before this".to_owned(),
        };
        self.fault(first, parsed, title, help)
            .with_label("it is needed here, and nothing before gives it a value")
    }

    fn each<const N: usize>(
        &mut self,
        terms: [Term; N],
        usage: Use,
        parsed: &Parsed,
    ) -> Result<Box<[Expr; N]>> {
        let mut exprs = self.all(&terms, usage, parsed)?.into_iter();
        Ok(Box::new(terms.map(|term| exprs.next().unwrap_or(Expr::Constant(term)))))
    }

    fn all(&mut self, terms: &[Term], usage: Use, parsed: &Parsed) -> Result<Vec<Expr>> {
        terms.iter().map(|&term| self.expr(term, usage, parsed)).collect()
    }

    fn value(&mut self, term: Term, parsed: &Parsed) -> Result<Box<Expr>> {
        self.expr(term, Use::Value, parsed).map(Box::new)
    }

    fn expr(&mut self, term: Term, usage: Use, parsed: &Parsed) -> Result<Expr> {
        let is_proof = self.compiling == Compiling::Proof;
        let is_plain =
            |terms: &Terms, it: Term| terms.head(it).is_constructor() || terms.head(it) <= Head::EITHER;
        let is_open = self.terms.contains(term, Contents::META) && (!is_proof || usage == Use::Test);
        if !is_open
            && (is_proof && is_plain(self.terms, term)
                || self.terms.sub_terms(term).all(|it| is_plain(self.terms, it)))
        {
            return Ok(Expr::Constant(term));
        }
        if parsed.spans.len() > LARGEST_PATTERN as usize * if is_proof { 10 } else { 1 }
            || usage == Use::Test && self.terms.size(term) > LARGEST_PATTERN
        {
            return Err(Error::limit("this line is past the limit on the size of a pattern or condition")
                .at(parsed.span_of(term)));
        }
        crate::base::deep(|| self.open_expr(term, usage, parsed))
    }

    fn open_expr(&mut self, term: Term, usage: Use, parsed: &Parsed) -> Result<Expr> {
        let head = self.terms.head(term);
        let parts = self.terms.parts(term).to_vec();
        Ok(match head {
            Head::META
                if usage == Use::Test
                    && !self.is_bound(term)
                    && (self.compiling == Compiling::Proof || self.is_sort_name(term)) =>
            {
                Expr::Any(self.terms.declared_sort(term).unwrap_or_default())
            }
            Head::META => {
                self.variable(term, usage, parsed).map(|(slot, sort)| Expr::Variable(slot, sort))?
            }
            Head::CONS => self.sequence(term, usage, parsed)?,
            Head::GROUP => self.expr(parts[0], usage, parsed)?,
            Head::SUBSTITUTE | Head::UPDATE => self.update(term, usage, parsed)?,
            Head::PLUG => {
                if usage != Use::Value {
                    self.add_choices(1, term, parsed)?;
                }
                let sort = self.terms.declared_sort(parts[0]).unwrap_or_default();
                Expr::Plug(sort, self.each([parts[0], parts[1]], usage, parsed)?)
            }
            _ if head.is_constructor() => Expr::Node(head, self.all(&parts, usage, parsed)?),
            Head::CALL
                if usage == Use::Pattern
                    && self.makes_environment(term)
                    && let Some(stand_in) = self.postpone(term) =>
            {
                self.expr(stand_in, usage, parsed)?
            }
            _ if head > Head::RANGE => self.computation(term, parsed)?,
            _ => return Err(self.misplaced(term, parsed)),
        })
    }

    /// `e[v/x]`, `e[x ↦ v]`, `E[x ↦ v]` or, for a set, `Γ, A`.
    fn update(&mut self, term: Term, usage: Use, parsed: &Parsed) -> Result<Expr> {
        let base = self.terms.part(term, 0);
        let (environment, key, value) = if self.terms.head(term) == Head::UPDATE {
            let pair: Vec<_> = self.terms.items(self.terms.part(self.terms.part(term, 1), 0)).collect();
            (self.environment_of(base), pair[0], pair[1])
        } else {
            (None, self.terms.part(term, 1), self.terms.part(term, 2))
        };
        if usage == Use::Pattern {
            if let Some(set) = environment.filter(|it| it.layout == Layout::Set)
                && self.has_unbound(term)
            {
                let has_choice = self.has_unbound(key);
                self.add_choices(usize::from(has_choice), term, parsed)?;
                return Ok(Expr::Split(set, self.each([base, key], usage, parsed)?));
            }
            if let Some(stand_in) = self.postpone(term) {
                return self.expr(stand_in, usage, parsed);
            }
        }
        let operands = self.each([base, key, value], Use::Value, parsed)?;
        Ok(match environment {
            Some(kind) => Expr::Update(kind, operands),
            None => Expr::Substitute(operands),
        })
    }

    /// Counts patterns that can fit a term in several ways.
    fn add_choices(&mut self, count: usize, term: Term, parsed: &Parsed) -> Result<()> {
        self.choices += count;
        if self.choices > 1 || count > 0 && self.time > 0 {
            let title = "only one pattern, in an input of the conclusion, may have dots twice, a context or any member of a set";
            return Err(self.fault(
                term,
                parsed,
                title,
                "move the other to the conclusion of a rule for another judgment",
            ));
        }
        Ok(())
    }

    /// Only such a call shows its sort, which is that of its first argument.
    fn makes_environment(&self, call: Term) -> bool {
        let name = self.terms.word(self.terms.part(call, 0));
        !self.functions.contains(&name)
            && matches!(Builtin::named(name), Some(Builtin::Append | Builtin::Update))
    }

    fn is_sort_name(&self, metavariable: Term) -> bool {
        self.terms.signature.sorts.iter().any(|sort| sort.name == self.terms.word(metavariable))
    }

    fn environment_of(&self, mut term: Term) -> Option<Environment> {
        while self.terms.head(term) == Head::UPDATE {
            term = self.terms.part(term, 0);
        }
        self.terms.environment(term)
    }

    /// The inputs of a conclusion are patterns, and those of a premise are values.
    pub(super) fn places(
        &mut self,
        claim: Term,
        places: &[usize],
        usage: Use,
        parsed: &Parsed,
    ) -> Result<Vec<Expr>> {
        let parts: Vec<_> = places.iter().map(|&place| self.terms.part(claim, place)).collect();
        self.all(&parts, usage, parsed)
    }

    pub(super) fn premise(
        &mut self,
        claim: Term,
        form: FormId,
        judgment: &JudgmentForm,
        parsed: &Parsed,
    ) -> Result<JudgmentPattern> {
        let inputs = self.places(claim, &judgment.inputs, Use::Value, parsed)?;
        Ok(JudgmentPattern {
            form,
            inputs,
            outputs: self.places(claim, &judgment.outputs, Use::Pattern, parsed)?,
        })
    }

    /// `f(patterns) = result`, perhaps with `if guard`. It gives the function's name too.
    pub(super) fn clause(mut self, source: Term, parsed: &Parsed) -> Result<(String, Clause)> {
        let (equation, guard) = match Condition::of(source, self.terms) {
            Condition::Relates { relation: Relation::Guard, left, right } => (left, Some(right)),
            _ => (source, None),
        };
        let sides = Condition::of(equation, self.terms).as_equation();
        let Some([call, result]) = sides.filter(|&[call, _]| self.terms.head(call) == Head::CALL) else {
            return Err(super::loader::no_clause().at(parsed.span_of(Term::NONE)));
        };
        let parameters =
            self.all(&self.terms.items(self.terms.part(call, 1)).collect::<Vec<_>>(), Use::Pattern, parsed)?;
        let guard = guard.map(|guard| self.expr(guard, Use::Value, parsed)).transpose()?;
        let result = self.expr(result, Use::Value, parsed)?;
        if self.variables.len() > CLAUSE_SLOTS || parameters.len() > CLAUSE_SLOTS || self.choices > 0 {
            let title = format!(
                "a case of a function may have {CLAUSE_SLOTS} metavariables, and must fit its arguments in one way"
            );
            return Err(self.fault(
                call,
                parsed,
                title,
                "take a sequence apart from its front, as in `(e, e1, …, e_n)`, or split the function",
            ));
        }
        Ok((
            self.terms.word(self.terms.part(call, 0)).to_owned(),
            Clause { parameters, guard, result, source },
        ))
    }
}
