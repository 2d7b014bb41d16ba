//! typst-prooftree, whose steps are listed with the premises first, as in bussproofs.
//!
//! It is no published package, so authors copy its file. It is known by what that file defines.

use std::rc::Rc;

use super::content::Refusal;
use super::curryst::{self, Order};
use super::value::{Arguments, Function, Scope, Value};
use crate::proof::latex::Origin;

/// How many of the trees before it a step takes as its premises.
const COUNT: &str = "n";

/// If a file's definitions are this package's, puts ours in their place.
pub(super) fn recognise(names: &mut Scope) {
    let default_of = |name: &str, parameter: &str| match &**names.get(name)? {
        Value::Function(Function::Closure(closure), _) => {
            closure.defaults.iter().find(|it| it.0 == parameter).map(|it| it.1.clone())
        }
        _ => None,
    };
    let Some(count @ Value::Int(1, _)) = default_of("rule", COUNT) else { return };
    if default_of("axiom", "label").is_none() || default_of("prooftree", "line-stroke").is_none() {
        return;
    }
    let with_count = Arguments { positional: Vec::new(), named: vec![(COUNT.to_owned(), count)] };
    names.insert("axiom", Rc::new(Value::function(Function::StackedStep)));
    names.insert("rule", Rc::new(Value::Function(Function::StackedStep, with_count)));
    names.insert("prooftree", Rc::new(Value::function(Function::StackedTree)));
}

/// Each positional argument holds the arguments of one `axiom` or `rule`.
pub(super) fn tree<'a>(arguments: Arguments<'a>, origin: Origin) -> Value<'a> {
    let malformed = |title| Value::refused("prooftree", Refusal::Malformed(title), origin);
    let mut trees = Vec::new();
    for item in arguments.positional {
        let Value::Arguments(mut step) = item else {
            return malformed("each part of this tree must be an `axiom` or a `rule`");
        };
        if step.positional.len() != 1 {
            return malformed("an `axiom` or a `rule` takes one judgment");
        }
        let count = match step.take(COUNT) {
            None if step.named.is_empty() => {
                trees.append(&mut step.positional);
                continue;
            }
            None => Some(0),
            Some(Value::Int(count, _)) => usize::try_from(count).ok(),
            Some(_) => None,
        };
        let Some(first) = count.and_then(|count| trees.len().checked_sub(count)) else {
            return malformed("a rule here takes more premises than stand before it");
        };
        step.positional.splice(0..0, trees.drain(first..));
        trees.push(curryst::rule(Order::ConclusionLast, step, origin));
    }
    curryst::proof_tree(Arguments::of(trees), origin)
}
