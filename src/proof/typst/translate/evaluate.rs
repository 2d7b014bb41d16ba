//! The values of expressions: names, blocks, operators, and as much of `if` as can be decided.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use typst_syntax::ast::{self, AstNode, BinOp, Expr};

use super::content::{Content, Ink, Piece, Refusal, STEP};
use super::files::Files;
use super::value::{Arguments, Closure, Function, Module, Scope, Value};
use super::{curryst, library};
use crate::base::deep;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, Result};
use crate::proof::Dialect;
use crate::proof::latex::Origin;

/// How many pieces all the values together may have, besides those allowed for each byte.
const MOST_PIECES: usize = 5_000_000;
const PIECES_PER_BYTE: usize = 25;
/// What an expression costs besides its value.
const PIECES_PER_EXPRESSION: usize = 5;
const DEEPEST_EXPRESSION: usize = 4_000;
const DEEPEST_VALUE: usize = 200;
const POINTS_PER_EM: f64 = 11.0;
const POINTS_PER_MM: f64 = 2.83;
const POINTS_PER_INCH: f64 = 72.0;

pub(super) struct Evaluator<'a, 'l> {
    pub files: &'a Files,
    pub dialect: &'a Dialect<'l>,
    pub frame: Frame<'a>,
    /// The author's functions that are being called, and the files that are being read.
    pub calls: Vec<Rc<Closure<'a>>>,
    pub open_files: Vec<u16>,
    pub modules: FxHashMap<u16, Rc<Scope<'a>>>,
    /// Whether this is under a condition or a loop that only running Typst could decide.
    pub is_undecided: bool,
    pub notes: Vec<Diagnostic>,
    /// The steps that the proof's own file makes outside its functions.
    steps: FxHashSet<Origin>,
    budget: usize,
    depth: usize,
}

/// What belongs to one file, or to one call of a function.
#[derive(Default)]
pub(super) struct Frame<'a> {
    /// The innermost is last.
    pub scopes: Vec<Scope<'a>>,
    /// Their values are written where the function is called, and stay there.
    pub parameters: Vec<&'a str>,
    pub returned: Option<Value<'a>>,
}

/// Why a part of the proof is not read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    Refused,
    Lost,
}

impl<'a, 'l> Evaluator<'a, 'l> {
    pub fn new(files: &'a Files, dialect: &'a Dialect<'l>) -> Evaluator<'a, 'l> {
        Evaluator {
            files,
            dialect,
            frame: Frame::default(),
            calls: Vec::new(),
            open_files: Vec::new(),
            modules: FxHashMap::default(),
            is_undecided: false,
            notes: Vec::new(),
            steps: FxHashSet::default(),
            budget: MOST_PIECES + PIECES_PER_BYTE * files.bytes(),
            depth: 0,
        }
    }

    pub fn document(&mut self) -> Result<Content> {
        Ok(self.file(0)?.0)
    }

    /// The trees that were made, and are neither in the document nor in a part of it that is refused.
    pub fn never_shown(&mut self, document: &Content) -> Vec<Origin> {
        let mut parts = Vec::new();
        for &Piece { ref ink, origin } in document.pieces.iter().filter(|it| it.origin.file == 0) {
            match ink {
                Ink::Command(STEP) => drop(self.steps.remove(&origin)),
                Ink::Refused(_) => parts.push((origin, Fate::Refused)),
                _ => {}
            }
        }
        parts.extend(self.steps.iter().map(|&origin| (origin, Fate::Lost)));
        // Only the outermost is reported.
        parts.sort_by_key(|&(origin, fate)| (origin.start, std::cmp::Reverse(origin.end), fate));
        parts.dedup_by(|(inner, _), (outer, _)| inner.is_within(*outer));
        parts.into_iter().filter(|&(_, fate)| fate == Fate::Lost).map(|(origin, _)| origin).collect()
    }

    pub fn origin(&self, node: impl AstNode<'a>) -> Origin {
        self.files.origin(node.to_untyped())
    }

    pub fn spend(&mut self, pieces: usize, origin: Origin) -> Result<()> {
        self.budget = self.budget.checked_sub(pieces + PIECES_PER_EXPRESSION).ok_or_else(|| {
            self.limit(
                format!("functions and included files expand past the limit of {MOST_PIECES} tokens"),
                origin,
            )
        })?;
        Ok(())
    }

    pub fn limit(&self, title: String, origin: Origin) -> Error {
        Error::limit(title).at(self.files.span(origin)).with_label("this one may never end")
    }

    pub fn value(&mut self, expression: Expr<'a>) -> Result<Value<'a>> {
        let origin = self.origin(expression);
        self.depth += 1;
        if self.depth > DEEPEST_EXPRESSION {
            return Err(self.limit(format!("this nests past the limit of {DEEPEST_EXPRESSION}"), origin));
        }
        let value = deep(|| self.code(expression, origin))?;
        self.depth -= 1;
        let extent = value.extent();
        if extent.nesting > DEEPEST_VALUE {
            return Err(self.limit(format!("this value nests past the limit of {DEEPEST_VALUE}"), origin));
        }
        self.spend(extent.size, origin)?;
        if let (Expr::FuncCall(_) | Expr::MathCall(_), Value::Content(content)) = (expression, &value)
            && self.calls.is_empty()
        {
            let steps =
                content.pieces.iter().filter(|it| it.ink == Ink::Command(STEP) && it.origin.file == 0);
            self.steps.extend(steps.map(|it| it.origin));
        }
        Ok(value)
    }

    pub fn content(&mut self, expression: Expr<'a>) -> Result<Content> {
        Ok(self.value(expression)?.shown(self.origin(expression)))
    }

    fn code(&mut self, expression: Expr<'a>, origin: Origin) -> Result<Value<'a>> {
        Ok(match expression {
            Expr::None(_) => Value::None,
            Expr::Auto(_) => Value::unknown("auto", origin),
            Expr::Bool(it) => Value::Bool(it.get()),
            Expr::Int(it) => Value::Int(it.get(), origin),
            Expr::Float(it) => Value::Content(Content::text(&it.get().to_string(), origin)),
            Expr::Numeric(it) => Value::Length(ems(it)),
            Expr::Str(it) => {
                let inside =
                    Origin { start: origin.start + 1, end: origin.end.max(origin.start + 2) - 1, ..origin };
                Value::Str(Content::text(&it.get(), inside))
            }
            Expr::Ident(name) => self.named(name.as_str(), origin, library::in_code),
            Expr::MathIdent(name) => self.named(name.as_str(), origin, library::in_formula),
            Expr::FieldAccess(it) => {
                let target = self.value(it.target())?;
                self.field(target, it.field().as_str(), origin)?
            }
            Expr::MathFieldAccess(it) => {
                let target = self.value(access(it.target()))?;
                self.field(target, it.field().as_str(), origin)?
            }
            Expr::Parenthesized(it) => self.value(it.expr())?,
            Expr::CodeBlock(it) => self.scoped(|this| this.block(it.body(), origin))?,
            Expr::ContentBlock(it) => Value::Content(self.scoped(|this| this.markup(it.body()))?),
            Expr::Array(it) => Value::Array(self.collection(it.to_untyped())?.positional),
            Expr::Dict(it) => Value::Dictionary(self.collection(it.to_untyped())?.named),
            Expr::Unary(it) => match (it.op(), self.value(it.expr())?) {
                (ast::UnOp::Not, Value::Bool(truth)) => Value::Bool(!truth),
                (ast::UnOp::Neg, Value::Int(number, _)) => Value::Int(number.saturating_neg(), origin),
                (ast::UnOp::Neg, Value::Length(length)) => Value::Length(-length),
                (operator, operand) => self.holding(operator.as_str(), [operand], origin)?,
            },
            Expr::Binary(it) => self.binary(it, origin)?,
            Expr::FuncCall(it) => self.code_call(it, origin)?,
            Expr::MathCall(it) => self.formula_call(it, origin)?,
            Expr::Closure(it) => self.closure(it, origin)?,
            Expr::LetBinding(it) => {
                let value = it.init().map_or(Ok(Value::None), |it| self.value(it))?;
                match it.kind() {
                    ast::LetBindingKind::Normal(pattern) => self.bind(pattern, value)?,
                    ast::LetBindingKind::Closure(name) => {
                        self.define(name.as_str(), curryst::own(&name).unwrap_or(value))
                    }
                }
                Value::None
            }
            Expr::DestructAssignment(it) => {
                let value = self.value(it.value())?;
                for name in it.pattern().bindings() {
                    self.change(Expr::Ident(name), "=", value.clone())?;
                }
                Value::None
            }
            // They show nothing, but a tree that is made in one must not be lost.
            Expr::SetRule(it) => self.collection(it.args().to_untyped()).map(|_| Value::None)?,
            Expr::ShowRule(it) => self.value(it.transform()).map(|_| Value::None)?,
            Expr::Contextual(it) => self.value(it.body())?,
            Expr::Conditional(it) => self.conditional(it, origin)?,
            Expr::WhileLoop(it) => {
                self.undecided("while …", origin, |this| Ok(vec![this.value(it.body())?]))?
            }
            Expr::ForLoop(it) => self.undecided("for", origin, |this| {
                let items = this.value(it.iterable())?;
                it.pattern()
                    .bindings()
                    .iter()
                    .for_each(|it| this.define(it.as_str(), Value::unknown(it, origin)));
                Ok(vec![items, this.value(it.body())?])
            })?,
            Expr::LoopBreak(_) | Expr::LoopContinue(_) => Value::None,
            Expr::FuncReturn(it) => match it.body() {
                Some(body) if !self.is_undecided && !self.calls.is_empty() => {
                    self.frame.returned = Some(self.value(body)?);
                    Value::None
                }
                body => self.undecided("return", origin, |this| {
                    body.into_iter().map(|it| this.value(it)).collect()
                })?,
            },
            Expr::ModuleImport(it) => self.import(it, origin).map(|()| Value::None)?,
            Expr::ModuleInclude(it) => self.include(it, origin)?,
            _ => Value::Content(self.typeset(expression, origin)?),
        })
    }

    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.frame.scopes.push(Scope::default());
        let result = inside(self);
        self.frame.scopes.pop();
        result
    }

    fn block(&mut self, code: ast::Code<'a>, origin: Origin) -> Result<Value<'a>> {
        let mut all = Value::None;
        for expression in code.exprs() {
            if self.frame.returned.is_none() {
                all = all.joined(self.value(expression)?, origin);
            }
        }
        Ok(all)
    }

    pub fn lookup(&self, name: &str) -> Option<&Rc<Value<'a>>> {
        self.frame.scopes.iter().rev().find_map(|scope| scope.get(name))
    }

    fn named(&self, name: &str, origin: Origin, library: fn(&str, Origin) -> Value<'a>) -> Value<'a> {
        let Some(value) = self.lookup(name) else { return library(name, origin) };
        let mut value = Value::clone(value);
        if !self.frame.parameters.contains(&name) {
            value.use_at(origin);
        }
        value
    }

    pub fn define(&mut self, name: &'a str, value: Value<'a>) {
        if let Some(scope) = self.frame.scopes.last_mut() {
            scope.insert(name, Rc::new(value));
        }
    }

    pub fn bind(&mut self, pattern: ast::Pattern<'a>, value: Value<'a>) -> Result<()> {
        let origin = self.origin(pattern);
        let part = |item| if let ast::DestructuringItem::Pattern(part) = item { Some(part) } else { None };
        match (pattern, value) {
            (ast::Pattern::Normal(Expr::Ident(name)), value) => self.define(name.as_str(), value),
            (ast::Pattern::Destructuring(parts), Value::Array(items))
                if parts.items().all(|it| part(it).is_some()) && parts.items().count() == items.len() =>
            {
                parts
                    .items()
                    .filter_map(part)
                    .zip(items)
                    .try_for_each(|(part, item)| self.bind(part, item))?
            }
            (_, value) => {
                for name in pattern.bindings() {
                    let unknown = self.holding(&name, [value.clone()], origin)?;
                    self.define(name.as_str(), unknown);
                }
            }
        }
        Ok(())
    }

    /// After an assignment or a `push`, a variable is unknown, and holds all that it was ever given.
    pub fn change(&mut self, mut target: Expr<'a>, operator: &str, given: Value<'a>) -> Result<()> {
        let origin = self.origin(target);
        let is_whole = matches!(target, Expr::Ident(_)) && !self.is_undecided;
        let name = loop {
            target = match target {
                Expr::Ident(name) => break name.as_str(),
                Expr::FieldAccess(it) => it.target(),
                Expr::FuncCall(it) => it.callee(),
                Expr::Parenthesized(it) => it.expr(),
                _ => return Ok(()),
            };
        };
        let Some(old) = self.lookup(name).map(|it| Value::clone(it)) else { return Ok(()) };
        self.spend(old.extent().size, origin)?;
        let new = match (operator, old) {
            ("=", _) if is_whole => given,
            ("+=", old @ (Value::Content(_) | Value::Str(_) | Value::Array(_))) if is_whole => {
                old.joined(given, origin)
            }
            ("push", Value::Array(items)) if is_whole => {
                Value::Array(items).joined(Value::Array(vec![given]), origin)
            }
            (_, old) => self.computed("=", vec![old, given], origin)?,
        };
        if let Some(variable) = self.frame.scopes.iter_mut().rev().find_map(|scope| scope.get_mut(name)) {
            *variable = Rc::new(new);
        }
        Ok(())
    }

    pub fn field(&mut self, target: Value<'a>, field: &str, origin: Origin) -> Result<Value<'a>> {
        let mut value = match target {
            Value::Symbol(name, _) => Value::Symbol(format!("{name}.{field}"), origin),
            Value::Module(Module::Library) => library::in_formula(field, origin),
            Value::Module(Module::Defined(scope)) if scope.contains_key(field) => Value::clone(&scope[field]),
            Value::Dictionary(ref items) if let Some(item) = items.iter().rfind(|it| it.0 == field) => {
                item.1.clone()
            }
            Value::Function(Function::Library("table" | "grid"), _) => library::in_table(field, origin),
            Value::Content(content) if field == "body" => return Ok(Value::Content(content.enclosed())),
            // A package's own name says less than that of its function.
            Value::Unknown(content) if content.pieces.len() == 1 => Value::unknown(field, origin),
            target => return self.holding(field, [target], origin),
        };
        value.use_at(origin);
        Ok(value)
    }

    fn binary(&mut self, binary: ast::Binary<'a>, origin: Origin) -> Result<Value<'a>> {
        let operator = binary.op();
        if let BinOp::Assign | BinOp::AddAssign | BinOp::SubAssign | BinOp::MulAssign | BinOp::DivAssign =
            operator
        {
            let given = self.value(binary.rhs())?;
            return self.change(binary.lhs(), operator.as_str(), given).map(|()| Value::None);
        }
        let left = self.value(binary.lhs())?;
        if let (BinOp::And, Value::Bool(false)) | (BinOp::Or, Value::Bool(true)) = (operator, &left) {
            return Ok(left);
        }
        let right = self.value(binary.rhs())?;
        let is_joined = |it: &Value| {
            matches!(it, Value::Content(_) | Value::Str(_) | Value::Symbol(..) | Value::Array(_))
        };
        Ok(match (operator, &left, &right) {
            (BinOp::And | BinOp::Or, Value::Bool(_), _) => right,
            (BinOp::Eq | BinOp::Neq, ..) if let Some(is_equal) = left.equals(&right) => {
                Value::Bool(is_equal == (operator == BinOp::Eq))
            }
            (_, &Value::Int(one, _), &Value::Int(other, _))
                if let Some(it) = arithmetic(operator, one, other, origin) =>
            {
                it
            }
            (BinOp::Add, ..) if is_joined(&left) || is_joined(&right) => left.joined(right, origin),
            _ => self.holding(operator.as_str(), [left, right], origin)?,
        })
    }

    fn conditional(&mut self, conditional: ast::Conditional<'a>, origin: Origin) -> Result<Value<'a>> {
        let (mut taken, mut other) = (Some(conditional.if_body()), conditional.else_body());
        let Value::Bool(holds) = self.value(conditional.condition())? else {
            return self.undecided("if", origin, |this| {
                taken.into_iter().chain(other).map(|it| this.value(it)).collect()
            });
        };
        if !holds {
            std::mem::swap(&mut taken, &mut other);
        }
        // A tree in the other branch is then reported as never shown.
        if let Some(other) = other.filter(|_| self.calls.is_empty()) {
            let scopes = self.frame.scopes.clone();
            self.spend(scopes.iter().map(Scope::len).sum(), origin)?;
            self.undecided("if", origin, |this| Ok(vec![this.value(other)?]))?;
            self.frame.scopes = scopes;
        }
        taken.map_or(Ok(Value::None), |it| self.value(it))
    }

    /// What may be shown once, several times or not at all.
    pub fn undecided(
        &mut self,
        keyword: &'static str,
        origin: Origin,
        parts: impl FnOnce(&mut Self) -> Result<Vec<Value<'a>>>,
    ) -> Result<Value<'a>> {
        let outside = std::mem::replace(&mut self.is_undecided, true);
        let parts = self.scoped(parts)?;
        self.is_undecided = outside;
        if parts.iter().all(|it| matches!(it, Value::None)) && keyword != "return" {
            return Ok(Value::None);
        }
        self.computed(keyword, parts, origin)
    }

    /// It is refused if there is work in it.
    fn computed(
        &mut self,
        keyword: &'static str,
        parts: Vec<Value<'a>>,
        origin: Origin,
    ) -> Result<Value<'a>> {
        let held = self.holding(keyword, parts, origin)?.shown(origin);
        if !held.may_be_work(self.dialect) {
            return Ok(Value::unknown(keyword, origin));
        }
        Ok(Value::refused(keyword, Refusal::Computed(keyword), origin))
    }

    /// The items of an array, of a dictionary, or of a call in code.
    pub fn collection(&mut self, node: &'a typst_syntax::SyntaxNode) -> Result<Arguments<'a>> {
        let mut all = Arguments::default();
        for child in node.children() {
            if let Some(keyed) = child.cast::<ast::Keyed>() {
                all.named.push((self.content(keyed.key())?.spelled(), self.value(keyed.expr())?));
            } else if let Some(argument) = child.cast() {
                self.argument(argument, &mut all)?;
            }
        }
        Ok(all)
    }
}

pub(super) fn access(access: ast::MathAccess<'_>) -> Expr<'_> {
    match access {
        ast::MathAccess::MathIdent(it) => Expr::MathIdent(it),
        ast::MathAccess::MathFieldAccess(it) => Expr::MathFieldAccess(it),
    }
}

fn arithmetic<'a>(operator: BinOp, one: i64, other: i64, origin: Origin) -> Option<Value<'a>> {
    Some(match operator {
        BinOp::Add => Value::Int(one.checked_add(other)?, origin),
        BinOp::Sub => Value::Int(one.checked_sub(other)?, origin),
        BinOp::Mul => Value::Int(one.checked_mul(other)?, origin),
        BinOp::Lt => Value::Bool(one < other),
        BinOp::Leq => Value::Bool(one <= other),
        BinOp::Gt => Value::Bool(one > other),
        BinOp::Geq => Value::Bool(one >= other),
        _ => return None,
    })
}

/// A share of the line counts as wide.
fn ems(length: ast::Numeric) -> f64 {
    let (number, unit) = length.get();
    match unit {
        ast::Unit::Pt => number / POINTS_PER_EM,
        ast::Unit::Mm => number * POINTS_PER_MM / POINTS_PER_EM,
        ast::Unit::Cm => number * 10.0 * POINTS_PER_MM / POINTS_PER_EM,
        ast::Unit::In => number * POINTS_PER_INCH / POINTS_PER_EM,
        _ => number,
    }
}
