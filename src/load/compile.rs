//! From a rule's terms to patterns over slots, finding the metavariables that nothing binds.

use crate::base::error::{Error, Result, unknown};
use crate::rules::operators::{Operator, PRIMITIVES};
use crate::rules::{
    CLAUSE_SLOTS, Clause, Condition, Expr, FormId, Item, JudgmentForm, JudgmentPattern, Requirement, Slot,
    Strand,
};
use crate::syntax::Parsed;
use crate::term::{Contents, Head, Relation, SortId, Term, Terms};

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

pub(crate) struct Compiler<'a> {
    terms: &'a mut Terms,
    functions: &'a [&'a str],
    inferred: Vec<SortId>,
    pub variables: Vec<Term>,
    /// For each slot, how many lines are done when it is bound.
    bound_at: Vec<Option<usize>>,
    /// How many lines are done.
    pub time: usize,
    /// When the last of the metavariables used since this was reset is bound.
    pub ready_at: usize,
    pub choices: usize,
    /// In a proof, a metavariable is a term like any other, and nothing gets bound.
    is_proof: bool,
}

impl<'a> Compiler<'a> {
    pub fn new(terms: &'a mut Terms, functions: &'a [&'a str], inferred: Vec<SortId>) -> Compiler<'a> {
        Compiler {
            terms,
            functions,
            inferred,
            variables: Vec::new(),
            bound_at: Vec::new(),
            time: 0,
            ready_at: 0,
            choices: 0,
            is_proof: false,
        }
    }

    /// A side condition that a person wrote, ready to evaluate.
    pub fn written_condition(
        term: Term,
        parsed: &Parsed,
        functions: &[&str],
        terms: &mut Terms,
    ) -> Result<Expr> {
        Compiler { is_proof: true, ..Compiler::new(terms, functions, Vec::new()) }.expr(
            term,
            Use::Value,
            parsed,
        )
    }

    pub fn terms(&mut self) -> &mut Terms {
        self.terms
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

    fn has_unbound(&self, term: Term) -> bool {
        match self.terms.head(term) {
            Head::META | Head::RANGE => !self.is_bound(term),
            _ => self.terms.parts(term).iter().any(|&part| self.has_unbound(part)),
        }
    }

    fn fault(&mut self, near: Term, parsed: &Parsed, title: impl Into<String>) -> Error {
        let first = self
            .terms
            .sub_terms(near)
            .find(|&it| !self.terms.word(it).is_empty() && self.terms.head(it) != Head::SYMBOL);
        let written =
            first.map(|it| self.terms.word(it).to_owned()).map_or(near, |word| self.terms.name(&word));
        Error::input(title).at(parsed.span_of(written))
    }

    fn variable(&mut self, term: Term, usage: Use, parsed: &Parsed) -> Result<(Slot, SortId)> {
        let first = if self.terms.head(term) == Head::RANGE { self.terms.part(term, 0) } else { term };
        let slot = self.slot(term);
        let sort = self.terms.declared_sort(first).unwrap_or_default();
        if self.bound_at[slot].is_none()
            && usage != Use::Pattern
            && !(self.inferred.contains(&sort) && first == term)
        {
            let title = format!(
                "`{}{}` is never bound",
                self.terms.word(first),
                if first == term { "" } else { " …" }
            );
            return Err(self
                .fault(first, parsed, title)
                .with_label("it is needed here, and nothing before gives it a value")
                .with_help("bind it in an input of the conclusion, an output of an earlier premise or an equation, or declare its sort with `infer`"));
        }
        self.ready_at = self.ready_at.max(*self.bound_at[slot].get_or_insert(self.time));
        Ok((slot, sort))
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
        let head = self.terms.head(term);
        let parts = self.terms.parts(term).to_vec();
        let is_plain =
            |terms: &Terms, it: Term| terms.head(it).is_constructor() || terms.head(it) <= Head::EITHER;
        let is_open = self.terms.contains(term, Contents::META) && (!self.is_proof || usage == Use::Test);
        if !is_open
            && (self.is_proof && is_plain(self.terms, term)
                || self.terms.sub_terms(term).all(|it| is_plain(self.terms, it)))
        {
            return Ok(Expr::Constant(term));
        }
        if parsed.spans.len() > LARGEST_PATTERN as usize * if self.is_proof { 10 } else { 1 }
            || usage == Use::Test && self.terms.size(term) > LARGEST_PATTERN
        {
            return Err(Error::limit("this line is past the limit on the size of a pattern or condition")
                .at(parsed.span_of(term)));
        }
        let items = |terms: &Terms, sequence| terms.items(sequence).collect::<Vec<_>>();
        crate::base::deep(|| {
            Ok(match head {
                Head::META
                    if usage == Use::Test
                        && !self.is_bound(term)
                        && (self.is_proof || self.is_sort_name(term)) =>
                {
                    Expr::Any(self.terms.declared_sort(term).unwrap_or_default())
                }
                Head::META => {
                    self.variable(term, usage, parsed).map(|(slot, sort)| Expr::Variable(slot, sort))?
                }
                Head::CONS => self.sequence(term, usage, parsed)?,
                Head::GROUP => self.expr(parts[0], usage, parsed)?,
                Head::SUBSTITUTE => {
                    Expr::Substitute(self.each([parts[0], parts[1], parts[2]], Use::Value, parsed)?)
                }
                Head::UPDATE => {
                    let pair = items(self.terms, self.terms.part(parts[1], 0));
                    let operands = self.each([parts[0], pair[0], pair[1]], Use::Value, parsed)?;
                    match self.environment_of(parts[0]) {
                        Some(kind) => Expr::Update(kind, operands),
                        None => Expr::Substitute(operands),
                    }
                }
                _ if head > Head::RANGE && !head.is_constructor() => self.computation(term, parsed)?,
                _ if head.is_constructor() => Expr::Node(head, self.all(&parts, usage, parsed)?),
                _ => return Err(self.fault(term, parsed, "this cannot stand here")),
            })
        })
    }

    fn is_sort_name(&self, metavariable: Term) -> bool {
        self.terms.signature.sorts.iter().any(|sort| sort.name == self.terms.word(metavariable))
    }

    fn environment_of(&self, mut term: Term) -> Option<crate::term::Environment> {
        while self.terms.head(term) == Head::UPDATE {
            term = self.terms.part(term, 0);
        }
        self.terms.environment(term)
    }

    fn sequence(&mut self, sequence: Term, usage: Use, parsed: &Parsed) -> Result<Expr> {
        let mut items = Vec::new();
        let mut open_ranges = 0;
        for item in self.terms.items(sequence).collect::<Vec<_>>() {
            items.push(match self.terms.head(item) {
                Head::RANGE => {
                    open_ranges += usize::from(usage != Use::Value);
                    self.variable(item, usage, parsed).map(|(slot, sort)| Item::Many(slot, sort))?
                }
                _ => Item::One(self.expr(item, usage, parsed)?),
            });
        }
        self.choices += open_ranges.saturating_sub(1);
        if self.choices > 1 || open_ranges > 1 && self.time > 0 {
            return Err(self.fault(
                sequence,
                parsed,
                "only one sequence, in an input of the conclusion, may have dots twice",
            ));
        }
        Ok(Expr::Sequence(items))
    }

    fn call(&mut self, call: Term, parsed: &Parsed) -> Result<Expr> {
        let name = self.terms.word(self.terms.part(call, 0)).to_owned();
        let arguments: Vec<_> = self.terms.items(self.terms.part(call, 1)).collect();
        match (
            PRIMITIVES.iter().find(|it| it.0 == name),
            self.functions.iter().position(|it| *it == name),
            &arguments[..],
        ) {
            (_, Some(function), _) if function < self.functions.len() - PRIMITIVES.len() => {
                Ok(Expr::Call(function, self.all(&arguments, Use::Value, parsed)?))
            }
            (Some(&(_, primitive)), _, &[argument]) => {
                Ok(Expr::Primitive(primitive, self.value(argument, parsed)?))
            }
            _ => Err(self.fault(call, parsed, format!("`{name}` takes one argument"))),
        }
    }

    fn computation(&mut self, term: Term, parsed: &Parsed) -> Result<Expr> {
        Ok(match Condition::of(term, self.terms) {
            Condition::Computes { operator, left, right } => {
                Expr::Operator(operator, self.each([left, right], Use::Value, parsed)?)
            }
            Condition::Applies { operator, left, right } => {
                Expr::Apply(self.each([operator, left, right], Use::Value, parsed)?)
            }
            Condition::Relates { relation, left, right } => self.relation(relation, left, right, parsed)?,
            Condition::States { relation, operand } if relation != Relation::Printed => Expr::IsDefined {
                value: self.value(operand, parsed)?,
                is_wanted: relation == Relation::IsDefined,
            },
            Condition::Prefix { primitive, operand } => {
                Expr::Primitive(primitive, self.value(operand, parsed)?)
            }
            Condition::Call { .. } => self.call(term, parsed)?,
            Condition::Lookup { environment, .. } if self.environment_of(environment).is_none() => {
                return Err(unknown("function", self.terms.word(environment), self.functions)
                    .at(parsed.span_of(term)));
            }
            Condition::Lookup { environment, key } => {
                Expr::Lookup(self.each([environment, key], Use::Value, parsed)?)
            }
            Condition::States { .. } | Condition::Set | Condition::Term(_) => {
                return Err(self.fault(term, parsed, "this cannot stand here"));
            }
        })
    }

    fn relation(&mut self, relation: Relation, left: Term, right: Term, parsed: &Parsed) -> Result<Expr> {
        let value = self.value(left, parsed)?;
        let patterns = match (relation, self.terms.head(right)) {
            (Relation::Differs, _) | (Relation::In | Relation::NotIn, Head::META) => {
                vec![self.expr(right, Use::Test, parsed)?]
            }
            (Relation::In | Relation::NotIn, Head::SET) => {
                let members: Vec<_> = self.terms.items(self.terms.part(right, 0)).collect();
                self.all(&members, Use::Value, parsed)?
            }
            (Relation::Is | Relation::IsNot, _) => {
                let sorts = &self.terms.signature.sorts;
                (0..sorts.len())
                    .filter(|&sort| sorts[sort].description == self.terms.word(right))
                    .map(Expr::Any)
                    .collect()
            }
            (Relation::Guard, _) => {
                return Err(self.fault(left, parsed, "`if` belongs after a case of a function"));
            }
            _ => {
                let title = format!("`{}` needs a set in braces, or the name of a sort", relation.text());
                return Err(self.fault(right, parsed, title));
            }
        };
        Ok(Expr::Among { value, patterns, is_wanted: matches!(relation, Relation::In | Relation::Is) })
    }

    /// An equation with unbound metavariables on one side binds them.
    pub fn condition(&mut self, term: Term, parsed: &Parsed) -> Result<Requirement> {
        Ok(match Condition::of(term, self.terms) {
            Condition::States { relation: Relation::Printed, operand } => {
                Requirement::Print(*self.value(operand, parsed)?)
            }
            Condition::Computes { operator: Operator::Same, left, right }
                if self.has_unbound(left) || self.has_unbound(right) =>
            {
                let (pattern, value) = if self.has_unbound(left) { (left, right) } else { (right, left) };
                let value = self.expr(value, Use::Value, parsed)?;
                Requirement::Condition(Expr::Bind(Box::new([
                    self.expr(pattern, Use::Pattern, parsed)?,
                    value,
                ])))
            }
            Condition::Term(term)
                if self.terms.head(term).is_constructor() || self.terms.head(term) < Head::TRUE =>
            {
                return Err(self.fault(term, parsed, "this is a term, not a judgment or a side condition"));
            }
            _ => Requirement::Condition(*self.value(term, parsed)?),
        })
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

    pub fn premise(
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

    /// The sequences of `first … last`: one for each metavariable in which the two differ.
    pub fn strands(&mut self, first: Term, last: Term, parsed: &Parsed) -> Result<Vec<Strand>> {
        let mut pairs = vec![(first, last)];
        let mut strands = Vec::<Strand>::new();
        while let Some((first, last)) = pairs.pop() {
            if first == last || strands.iter().any(|strand| self.variables[strand.item] == first) {
                continue;
            }
            if self.terms.head(first) == Head::META
                && self.terms.declared_sort(first) == self.terms.declared_sort(last)
            {
                let range = self.terms.make(Head::RANGE, &[first, last]);
                let is_input = self.is_bound(range);
                let whole = self.slot(range);
                let item = self.slot(first);
                self.bound_at[whole].get_or_insert(self.time);
                self.bound_at[item] = is_input.then_some(self.time);
                strands.push(Strand { whole, item, progress: self.new_slot(Term::NIL), is_input });
            } else if self.terms.head(first) == self.terms.head(last) && !self.terms.parts(first).is_empty() {
                pairs.extend(
                    self.terms.parts(first).iter().copied().zip(self.terms.parts(last).iter().copied()),
                );
            } else {
                return Err(self.fault(
                    first,
                    parsed,
                    "the premises around dots may differ only in their subscripts",
                ));
            }
        }
        if !strands.iter().any(|strand| strand.is_input) {
            return Err(self.fault(first, parsed, "these dots range over no sequence that is known by now"));
        }
        Ok(strands)
    }

    /// An item's metavariable means nothing outside its own premise.
    pub fn end_strands(&mut self, strands: &[Strand]) {
        strands.iter().for_each(|strand| self.bound_at[strand.item] = None);
    }

    /// `f(patterns) = result`, perhaps with `if guard`.
    pub fn clause(mut self, source: Term, parsed: &Parsed) -> Result<Clause> {
        let (equation, guard) = match Condition::of(source, self.terms) {
            Condition::Relates { relation: Relation::Guard, left, right } => (left, Some(right)),
            _ => (source, None),
        };
        let sides = Condition::of(equation, self.terms).as_equation();
        let Some([call, result]) = sides.filter(|&[call, _]| self.terms.head(call) == Head::CALL) else {
            return Err(Error::input("a case of a function is written `name(patterns) = result`")
                .at(parsed.span_of(Term::NONE)));
        };
        let parameters =
            self.all(&self.terms.items(self.terms.part(call, 1)).collect::<Vec<_>>(), Use::Pattern, parsed)?;
        let guard = guard.map(|guard| self.expr(guard, Use::Value, parsed)).transpose()?;
        let result = self.expr(result, Use::Value, parsed)?;
        if self.variables.len() > CLAUSE_SLOTS || parameters.len() > CLAUSE_SLOTS || self.choices > 0 {
            let title = format!(
                "a case of a function may have {CLAUSE_SLOTS} metavariables, and dots once in a sequence"
            );
            return Err(self.fault(call, parsed, title));
        }
        Ok(Clause { parameters, guard, result, source })
    }
}
