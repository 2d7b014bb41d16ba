//! The package curryst, whose `rule` is one step.

use std::rc::Rc;

use super::content::{Content, DISPLAY, Ink, Refusal, STEP};
use super::value::{Arguments, Function, Scope, Value};
use crate::proof::latex::Origin;

/// The release that moved the conclusion.
const CONCLUSION_LAST_FROM: (u32, u32) = (0, 6);
/// Whatever package they are from, these make a tree.
pub(super) const NAMES: [&str; 4] = ["rule", "prooftree", "proof-tree", "rule-set"];

/// Where a rule's conclusion is among its arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    ConclusionFirst,
    ConclusionLast,
}

/// What a package such as `@preview/curryst:0.5.1` defines, if it is curryst.
pub(super) fn package<'a>(specification: &str) -> Option<Scope<'a>> {
    let version = specification.split_once('/')?.1.strip_prefix("curryst:")?;
    let mut numbers = version.split('.').map(|it| it.parse().ok());
    let is_last = (numbers.next()??, numbers.next()??) >= CONCLUSION_LAST_FROM;
    let order = if is_last { Order::ConclusionLast } else { Order::ConclusionFirst };
    let functions = [Function::Rule(order), Function::ProofTree, Function::ProofTree, Function::RuleSet];
    Some(NAMES.into_iter().zip(functions.map(|it| Rc::new(Value::function(it)))).collect())
}

/// The functions that the product's own Typst defines. They mean the same however they draw.
pub(super) fn own<'a>(name: &str) -> Option<Value<'a>> {
    match name {
        "dv-rule" | "dv-part" => Some(Value::function(Function::Rule(Order::ConclusionLast))),
        "dv-tree" => Some(Value::function(Function::ProofTree)),
        _ => None,
    }
}

pub(super) fn rule<'a>(order: Order, mut arguments: Arguments<'a>, origin: Origin) -> Value<'a> {
    let labels = ["name", "label"].map(|key| arguments.take(key));
    let labels: Vec<_> = labels.into_iter().flatten().map(|it| it.shown(origin)).collect();
    let mut parts = Vec::new();
    // An array is a row of premises.
    for part in arguments.positional {
        match part {
            Value::Array(row) => parts.extend(row),
            _ => parts.push(part),
        }
    }
    if parts.is_empty() {
        return Value::refused("rule", Refusal::Malformed("this rule has no conclusion"), origin);
    } else if !arguments.named.is_empty() {
        let title = "a rule takes no named argument but `name` and `label`";
        return Value::refused("rule", Refusal::Malformed(title), origin);
    } else if order == Order::ConclusionFirst {
        parts.rotate_left(1);
    }
    let mut step = Content::of(Ink::Command(STEP), origin);
    for mark in "[r]".repeat(labels.len()).chars() {
        step.push(Ink::Mark(mark), origin);
    }
    let groups = labels.into_iter().chain(parts.into_iter().map(|it| it.shown(origin)));
    let step = groups.fold(step, |all, it| all.with_group(it.enclosed(), origin));
    // The command would take any group after it for one more premise.
    Value::Content(step.between([Ink::Open, Ink::Close], origin))
}

/// Its named arguments only say how the tree is drawn.
pub(super) fn proof_tree(arguments: Arguments<'_>, origin: Origin) -> Value<'_> {
    let trees =
        arguments.positional.into_iter().map(|it| Value::Content(it.shown(origin).formula(DISPLAY, origin)));
    trees.fold(Value::None, |all, it| all.joined(it, origin))
}

pub(super) fn rule_set(arguments: Arguments<'_>, origin: Origin) -> Value<'_> {
    let trees = arguments.positional.into_iter().map(|it| Value::Content(it.shown(origin).paragraph(origin)));
    trees.fold(Value::None, |all, it| all.joined(it, origin))
}
