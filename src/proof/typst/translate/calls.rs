//! Calls: of the author's own functions, of methods, and of what is unknown.

use std::rc::Rc;

use typst_syntax::SyntaxKind;
use typst_syntax::ast::{self, AstNode, Expr};

use super::content::{Content, DISPLAY, INLINE, Ink, Refusal};
use super::evaluate::{Evaluator, Frame, access};
use super::value::{Arguments, Closure, Extent, Function, Scope, Value};
use super::{curryst, library, stacked};
use crate::base::error::Result;
use crate::proof::latex::Origin;

/// Typst's own limit.
const DEEPEST_CALL: usize = 80;
const CHANGING_METHODS: [&str; 4] = ["push", "pop", "insert", "remove"];
/// What a function captures is measured and not copied, which is so many times cheaper.
const SHARING_DISCOUNT: usize = 16;

/// How much of a call in a formula is shown as it is written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shown {
    Everything,
    /// Neither its brackets nor its options.
    Operands,
}

impl<'a> Evaluator<'a, '_> {
    /// A function keeps the values that the names in it have now.
    pub fn closure(&mut self, syntax: ast::Closure<'a>, origin: Origin) -> Result<Value<'a>> {
        let mut captured = Scope::default();
        let mut pending = vec![syntax.body().to_untyped()];
        while let Some(node) = pending.pop() {
            pending.extend(node.children());
            if let SyntaxKind::Ident | SyntaxKind::MathIdent = node.kind() {
                let name = node.leaf_text().as_str();
                captured.extend(self.lookup(name).map(|value| (name, Rc::clone(value))));
            }
        }
        let mut defaults = Vec::new();
        for parameter in syntax.params().children() {
            if let ast::Param::Named(it) = parameter {
                defaults.push((it.name().to_string(), self.value(it.expr())?));
            }
        }
        let inside = Extent::around(captured.values().map(Rc::as_ref).chain(defaults.iter().map(|it| &it.1)));
        self.spend(origin.bytes().len() + inside.size / SHARING_DISCOUNT, origin)?;
        let closure = Closure { syntax, captured, defaults, nesting: inside.nesting };
        Ok(Value::function(Function::Closure(Rc::new(closure))))
    }

    pub fn argument(&mut self, argument: ast::Arg<'a>, all: &mut Arguments<'a>) -> Result<()> {
        match argument {
            ast::Arg::Pos(it) => all.positional.push(self.value(it)?),
            ast::Arg::Named(it) => all.named.push((it.name().to_string(), self.value(it.expr())?)),
            ast::Arg::Spread(it) => match self.value(it.expr())? {
                Value::None => {}
                Value::Array(items) => all.positional.extend(items),
                Value::Dictionary(items) => all.named.extend(items),
                Value::Arguments(more) => all.extend(more),
                unknown => all.positional.push(unknown),
            },
        }
        Ok(())
    }

    pub fn code_call(&mut self, call: ast::FuncCall<'a>, origin: Origin) -> Result<Value<'a>> {
        let Expr::FieldAccess(method) = call.callee() else {
            let callee = self.value(call.callee())?;
            // Its error is reported, and what is left of it is not the step that was meant.
            if matches!(callee, Value::Function(Function::Rule(_), _)) && call.to_untyped().diagnosis().errors
            {
                return Ok(Value::None);
            }
            let arguments = self.collection(call.args().to_untyped())?;
            return self.call(callee, arguments, origin);
        };
        let target = self.value(method.target())?;
        let arguments = self.collection(call.args().to_untyped())?;
        let name = method.field().as_str();
        if CHANGING_METHODS.contains(&name) && !matches!(target, Value::Module(_)) {
            let given = arguments.into_values().last().unwrap_or(Value::None);
            self.change(method.target(), name, given)?;
            let gives_nothing = matches!(name, "push" | "insert");
            return if gives_nothing { Ok(Value::None) } else { self.holding(name, [target], origin) };
        }
        self.method(target, name, arguments, origin)
    }

    pub fn formula_call(&mut self, call: ast::MathCall<'a>, origin: Origin) -> Result<Value<'a>> {
        let mut callee = self.value(access(call.callee()))?;
        if let Value::Symbol(name, _) = &callee
            && let Some(accent) = library::accent(name)
        {
            callee = accent;
        }
        if let Value::Function(Function::Library("lr"), _) = callee {
            return Ok(Value::Content(self.as_written(call.args(), Shown::Operands)?));
        } else if !matches!(callee, Value::Function(..) | Value::Unknown(_)) {
            // `Gamma(x)` is no call, and shows its brackets.
            let mut all = callee.shown(origin).enclosed().word(origin);
            all.append(self.as_written(call.args(), Shown::Everything)?);
            return Ok(Value::Content(all));
        }
        let mut arguments = Arguments::default();
        let mut row_start = 0;
        for item in call.args().arg_items() {
            self.argument(item.arg, &mut arguments)?;
            if item.ends_in_semicolon {
                let row = arguments.positional.split_off(row_start);
                arguments.positional.push(Value::Array(row));
                row_start += 1;
            }
        }
        if row_start > 0 && row_start < arguments.positional.len() {
            let row = arguments.positional.split_off(row_start);
            arguments.positional.push(Value::Array(row));
        }
        self.call(callee, arguments, origin)
    }

    /// Arguments with the commas between them.
    fn as_written(&mut self, arguments: ast::MathArgs<'a>, shown: Shown) -> Result<Content> {
        use ast::MathArgItem::{Arg, Comma, LeftParen, RightParen, Semicolon, Space};
        let mut all = Content::default();
        for item in arguments.content_items() {
            match item {
                Arg(ast::Arg::Pos(it)) => all.append(self.operand(it)?),
                Space(it) => all.push(Ink::Space, self.origin(it)),
                Comma(mark, node) | Semicolon(mark, node) => {
                    all.push(Ink::Character(mark), self.files.origin(node))
                }
                _ if shown == Shown::Operands => {}
                LeftParen(mark, node) | RightParen(mark, node) => {
                    all.push(Ink::Character(mark), self.files.origin(node))
                }
                Arg(ast::Arg::Named(it)) => {
                    all.append(Content::text(&format!("{}:", it.name().as_str()), self.origin(it.name())));
                    all.append(self.operand(it.expr())?);
                }
                Arg(ast::Arg::Spread(it)) => {
                    all.append(Content::text("..", self.origin(it)));
                    all.append(self.operand(it.expr())?);
                }
            }
        }
        if shown == Shown::Operands {
            while all.pieces.pop_if(|it| matches!(it.ink, Ink::Space | Ink::Character(','))).is_some() {}
        }
        Ok(all)
    }

    fn method(
        &mut self,
        target: Value<'a>,
        name: &str,
        mut arguments: Arguments<'a>,
        origin: Origin,
    ) -> Result<Value<'a>> {
        Ok(match (target, name, &mut arguments.positional[..]) {
            (Value::Function(function, mut given), "with", _) => {
                given.extend(arguments);
                Value::Function(function, given)
            }
            (Value::Arguments(all), "pos", []) => Value::Array(all.positional),
            (Value::Arguments(all), "named", []) => Value::Dictionary(all.named),
            (Value::Array(items), "len", []) => Value::Int(items.len() as i64, origin),
            (Value::Array(items), "rev", []) => Value::Array(items.into_iter().rev().collect()),
            (Value::Array(ref items), "first", []) if let Some(item) = items.first() => item.clone(),
            (Value::Array(ref items), "last", []) if let Some(item) = items.last() => item.clone(),
            (Value::Array(ref items), "at", &mut [Value::Int(index, _)])
                if let Some(item) = usize::try_from(index).ok().and_then(|it| items.get(it)) =>
            {
                item.clone()
            }
            (Value::Array(items), "map", [function]) => {
                let each = |item| self.call(function.clone(), Arguments::of(vec![item]), origin);
                Value::Array(items.into_iter().map(each).collect::<Result<_>>()?)
            }
            (Value::Array(items), "join", separator @ ([] | [_])) if arguments.named.is_empty() => {
                let separator = separator.first().cloned().unwrap_or(Value::None);
                self.spend(items.len() * separator.extent().size, origin)?;
                let joined =
                    |all: Value<'a>, next| all.joined(separator.clone(), origin).joined(next, origin);
                items.into_iter().reduce(joined).unwrap_or(Value::None)
            }
            (
                target @ (Value::Module(_) | Value::Function(Function::Library(_), _) | Value::Symbol(..)),
                ..,
            ) => {
                let callee = self.field(target, name, origin)?;
                self.call(callee, arguments, origin)?
            }
            (target @ Value::Unknown(_), "with", _) => self.unknown_call(target, arguments, origin)?,
            _ if curryst::NAMES.contains(&name) => {
                self.call(Value::unknown(name, origin), arguments, origin)?
            }
            (target, ..) => self.holding(name, [target, Value::Arguments(arguments)], origin)?,
        })
    }

    pub fn call(&mut self, callee: Value<'a>, arguments: Arguments<'a>, origin: Origin) -> Result<Value<'a>> {
        self.spend(callee.extent().size, origin)?;
        let Value::Function(function, mut all) = callee else {
            let content = callee.shown(origin);
            return match content.pieces.first().map(|it| &it.ink) {
                Some(Ink::Unknown(name)) if curryst::NAMES.contains(&&**name) => {
                    Ok(Value::refused(name, Refusal::NoCurryst(name.clone()), origin))
                }
                _ => self.unknown_call(Value::Unknown(content), arguments, origin),
            };
        };
        all.extend(arguments);
        match function {
            Function::Closure(closure) => self.call_closure(closure, all, origin),
            Function::Library(name) => self.library_call(name, all, origin),
            Function::Rule(order) => Ok(curryst::rule(order, all, origin)),
            Function::ProofTree => Ok(curryst::proof_tree(all, origin)),
            Function::RuleSet => Ok(curryst::rule_set(all, origin)),
            Function::StackedStep => Ok(Value::Arguments(all)),
            Function::StackedTree => Ok(stacked::tree(all, origin)),
        }
    }

    fn call_closure(
        &mut self,
        closure: Rc<Closure<'a>>,
        arguments: Arguments<'a>,
        origin: Origin,
    ) -> Result<Value<'a>> {
        let name = closure.syntax.name().map(ast::Ident::as_str);
        // With no condition to end it, recursion would go on for ever.
        if self.is_undecided && self.calls.iter().any(|it| Rc::ptr_eq(it, &closure)) {
            return self.holding(name.unwrap_or("function"), arguments.into_values(), origin);
        } else if self.calls.len() >= DEEPEST_CALL {
            return Err(self.limit(format!("calls nest past the limit of {DEEPEST_CALL}"), origin));
        }
        let defaults = Extent::around(closure.defaults.iter().map(|it| &it.1));
        self.spend(closure.captured.len() + defaults.size, origin)?;
        let mut scope = closure.captured.clone();
        scope.extend(name.map(|it| (it, Rc::new(Value::function(Function::Closure(Rc::clone(&closure)))))));
        let own = Frame { scopes: vec![scope, Scope::default()], ..Frame::default() };
        let outside = std::mem::replace(&mut self.frame, own);
        self.calls.push(Rc::clone(&closure));
        let extra = self.bind_parameters(&closure, arguments, origin)?;
        let body = self.value(closure.syntax.body())?;
        self.calls.pop();
        let mut value = std::mem::replace(&mut self.frame, outside).returned.unwrap_or(body);
        // What the function itself writes is at its call.
        let definition = self.origin(closure.syntax);
        value.relocate(&|it| *it = if it.is_within(definition) { origin } else { *it });
        if extra.positional.is_empty() && extra.named.is_empty() {
            return Ok(value);
        }
        self.holding(name.unwrap_or("function"), [value, Value::Arguments(extra)], origin)
    }

    /// Gives back the arguments that no parameter takes.
    fn bind_parameters(
        &mut self,
        closure: &Closure<'a>,
        mut arguments: Arguments<'a>,
        origin: Origin,
    ) -> Result<Arguments<'a>> {
        let parameters = || closure.syntax.params().children();
        let wanted = parameters().filter(|it| matches!(it, ast::Param::Pos(_))).count();
        let spare = arguments.positional.len().saturating_sub(wanted);
        self.spend(parameters().count() * (1 + arguments.named.len()), origin)?;
        let mut positional = std::mem::take(&mut arguments.positional).into_iter();
        let mut defaults = closure.defaults.iter().map(|it| &it.1);
        let mut sink = None;
        for parameter in parameters() {
            match parameter {
                ast::Param::Pos(pattern) => {
                    let missing = || Value::unknown(pattern.to_untyped().leaf_text(), origin);
                    self.bind(pattern, positional.next().unwrap_or_else(missing))?
                }
                ast::Param::Named(it) => {
                    let value = arguments.take(&it.name()).or(defaults.next().cloned());
                    self.define(it.name().as_str(), value.unwrap_or(Value::None));
                }
                ast::Param::Spread(it) => {
                    arguments.positional.extend(positional.by_ref().take(spare));
                    sink = Some(it.sink_ident());
                }
            }
        }
        arguments.positional.extend(positional);
        if let Some(name) = sink {
            let rest = Value::Arguments(std::mem::take(&mut arguments));
            name.into_iter().for_each(|it| self.define(it.as_str(), rest.clone()));
        }
        self.frame.parameters = self.frame.scopes[1].keys().copied().collect();
        Ok(arguments)
    }

    /// An unknown value that was made of these.
    pub fn holding(
        &mut self,
        name: &str,
        parts: impl IntoIterator<Item = Value<'a>>,
        origin: Origin,
    ) -> Result<Value<'a>> {
        self.unknown_call(Value::unknown(name, origin), Arguments::of(parts.into_iter().collect()), origin)
    }

    /// Each argument is a group, which the LaTeX reader reads as it does those of an unknown macro.
    fn unknown_call(
        &mut self,
        callee: Value<'a>,
        arguments: Arguments<'a>,
        origin: Origin,
    ) -> Result<Value<'a>> {
        let mut leaves = Vec::new();
        Value::Arguments(arguments).into_leaves(&mut leaves);
        let mut parts = Vec::new();
        for leaf in leaves {
            match leaf {
                Value::Function(Function::Closure(closure), _) => {
                    parts.push(self.any_result(closure, origin)?)
                }
                Value::Function(Function::Rule(_) | Function::StackedStep, _) => {
                    parts.push(Value::refused("rule", Refusal::Computed("rule"), origin).shown(origin))
                }
                _ if leaf.is_shown() => parts.push(leaf.shown(origin)),
                _ => {}
            }
        }
        // Formulas that are handed over one by one are more likely another package's step than prose.
        let has_several =
            parts.iter().filter(|it| it.is_formula(DISPLAY) || it.is_formula(INLINE)).count() > 1;
        let mut all = callee.shown(origin);
        for part in parts {
            let is_operand = part.is_formula(INLINE) || has_several && part.is_formula(DISPLAY);
            all = all.with_group(if is_operand { part.enclosed() } else { part }, origin);
        }
        self.spend(all.pieces.len(), origin)?;
        Ok(Value::Unknown(all))
    }

    /// What a function may show when an unknown one calls it.
    fn any_result(&mut self, closure: Rc<Closure<'a>>, origin: Origin) -> Result<Content> {
        if self.calls.iter().any(|it| Rc::ptr_eq(it, &closure)) {
            return Ok(Content::default());
        }
        let call = |this: &mut Self| Ok(vec![this.call_closure(closure, Arguments::default(), origin)?]);
        Ok(self.undecided("=>", origin, call)?.shown(origin))
    }
}
