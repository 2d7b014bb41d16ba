//! Side conditions, and the computations in them.

use super::{Compiler, Compiling, Use};
use crate::base::error::{Result, unknown};
use crate::rules::builtins::Builtin;
use crate::rules::operators::{Operator, PRIMITIVES};
use crate::rules::{Condition, Expr, Requirement};
use crate::syntax::Parsed;
use crate::term::{Head, Relation, Term};

impl Compiler<'_> {
    /// An equation with unbound metavariables on one side binds them.
    pub(in crate::load) fn condition(&mut self, term: Term, parsed: &Parsed) -> Result<Requirement> {
        Ok(Requirement::Condition(match Condition::of(term, self.terms) {
            Condition::States { relation: Relation::Printed, operand } => {
                return Ok(Requirement::Print(*self.value(operand, parsed)?));
            }
            Condition::Computes { operator: Operator::Same, left, right }
                if self.has_unbound(left) || self.has_unbound(right) =>
            {
                let (pattern, value) = if self.has_unbound(left) { (left, right) } else { (right, left) };
                let value = self.expr(value, Use::Value, parsed)?;
                Expr::Bind(Box::new([self.expr(pattern, Use::Pattern, parsed)?, value]))
            }
            Condition::Relates { relation: Relation::NotIn, left, right }
                if self.terms.head(right) == Head::CALL && self.is_unbound_name(left) =>
            {
                let (name, sort) = self.variable(left, Use::Pattern, parsed)?;
                Expr::Fresh { name, sort, test: self.value(term, parsed)? }
            }
            Condition::Term(term)
                if self.terms.head(term).is_constructor() || self.terms.head(term) < Head::TRUE =>
            {
                let help = "write a judgment that the semantics declares, or a test such as `e = …`";
                return Err(self.fault(
                    term,
                    parsed,
                    "this is a term, not a judgment or a side condition",
                    help,
                ));
            }
            _ => *self.value(term, parsed)?,
        }))
    }

    fn is_unbound_name(&self, term: Term) -> bool {
        let sort = self.terms.declared_sort(term).map(|sort| &self.terms.signature.sorts[sort]);
        sort.is_some_and(|it| it.heads == [Head::NAME]) && !self.is_bound(term)
    }

    pub(super) fn computation(&mut self, term: Term, parsed: &Parsed) -> Result<Expr> {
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
                let known: Vec<_> = self.functions.iter().copied().chain(PRIMITIVES.map(|it| it.0)).collect();
                return Err(
                    unknown("function", self.terms.word(environment), &known).at(parsed.span_of(term))
                );
            }
            Condition::Lookup { environment, key } => {
                Expr::Lookup(self.each([environment, key], Use::Value, parsed)?)
            }
            Condition::States { .. } | Condition::Set | Condition::Term(_) => {
                return Err(self.misplaced(term, parsed));
            }
        })
    }

    /// The file's own functions come before those that every language has.
    fn call(&mut self, call: Term, parsed: &Parsed) -> Result<Expr> {
        let name = self.terms.word(self.terms.part(call, 0)).to_owned();
        let arguments: Vec<_> = self.terms.items(self.terms.part(call, 1)).collect();
        if let Some(function) = self.functions.iter().position(|it| *it == name) {
            return Ok(Expr::Call(function, self.all(&arguments, Use::Value, parsed)?));
        }
        let builtin = Builtin::named(&name);
        match (PRIMITIVES.iter().find(|it| it.0 == name), builtin, &arguments[..]) {
            (Some(&(_, primitive)), _, &[argument]) => {
                Ok(Expr::Primitive(primitive, self.value(argument, parsed)?))
            }
            (_, Some(builtin), &[first, ..]) if arguments.len() == builtin.arity() => {
                if builtin.finds_first_argument()
                    && self.terms.head(first) == Head::META
                    && self.has_unbound(first)
                {
                    self.variable(first, Use::Pattern, parsed)?;
                }
                Ok(Expr::Builtin(builtin, self.all(&arguments, Use::Value, parsed)?))
            }
            _ => {
                let arity = builtin.map_or(1, Builtin::arity);
                let title =
                    format!("`{name}` takes {arity} {}", if arity == 1 { "argument" } else { "arguments" });
                Err(self.fault(
                    call,
                    parsed,
                    title,
                    format!("write `{name}({})`", vec!["…"; arity].join(", ")),
                ))
            }
        }
    }

    /// The `E` of `dom(E)`, which parses as a lookup in a language whose rules never call `dom`.
    fn under_dom(&self, term: Term) -> Option<Term> {
        let (name, argument) = match Condition::of(term, self.terms) {
            Condition::Call { function, arguments } => (function, self.terms.items(arguments).next()?),
            Condition::Lookup { environment, key } if self.terms.head(environment) == Head::NAME => {
                (environment, key)
            }
            _ => return None,
        };
        let is_dom = Builtin::named(self.terms.word(name)) == Some(Builtin::Domain);
        (is_dom && self.terms.environment(argument).is_some()).then_some(argument)
    }

    fn relation(&mut self, relation: Relation, left: Term, right: Term, parsed: &Parsed) -> Result<Expr> {
        // A proof's environment may be open, and then has no whole domain.
        if let (Relation::In | Relation::NotIn, Compiling::Proof) = (relation, self.compiling)
            && let Some(environment) = self.under_dom(right)
        {
            let value = Box::new(Expr::Lookup(self.each([environment, left], Use::Value, parsed)?));
            return Ok(Expr::IsDefined { value, is_wanted: relation == Relation::In });
        }
        let is_entry = self.terms.constructor(left).environment.is_some();
        if matches!(relation, Relation::In | Relation::NotIn)
            && (is_entry || self.terms.head(right) == Head::CALL)
        {
            let collection = self.value(right, parsed)?;
            let is_wanted = relation == Relation::In;
            let entry = if is_entry && is_wanted {
                self.sought_entry(left, parsed)?
            } else {
                self.value(left, parsed)?
            };
            return Ok(Expr::Member { entry, collection, is_wanted });
        }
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
                return Err(self.fault(
                    left,
                    parsed,
                    "`if` belongs after a case of a function",
                    "in a rule, write the test as a side condition of its own",
                ));
            }
            _ => {
                let title = format!("`{}` needs a set on its right", relation.text());
                return Err(self.fault(
                    right,
                    parsed,
                    title,
                    "write terms in braces, the name of a sort, a list, `dom(E)` or `fv(e)`",
                ));
            }
        };
        Ok(Expr::Among { value, patterns, is_wanted: matches!(relation, Relation::In | Relation::Is) })
    }

    /// The `x:T` of `x:T ∈ Γ`. A known key gives its value, and any other may be any entry.
    fn sought_entry(&mut self, entry: Term, parsed: &Parsed) -> Result<Box<Expr>> {
        let open = self.unbound_in(self.terms.part(entry, 1));
        let pattern = self.expr(entry, Use::Pattern, parsed)?;
        for variable in open {
            self.is_undirected = true;
            self.variable(variable, Use::Value, parsed)?;
        }
        Ok(Box::new(pattern))
    }
}
