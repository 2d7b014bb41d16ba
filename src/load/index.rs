//! Which rules are worth trying for a goal, by the constructor of its subject and then by its operator.

use crate::rules::{Expr, FormId, Requirement, Rule, RuleId, Semantics};
use crate::term::{Head, Terms};

pub(super) fn index(semantics: &mut Semantics, terms: &Terms) {
    semantics.needs_search = semantics.rules.iter().any(|rule| rule.is_undirected && !rule.is_check_only);
    let signature = &terms.signature;
    let is_constant =
        |head: &Head| head.is_constructor() && signature.constructor(*head).parameters.is_empty();
    let has_operator = |head: Head| {
        let first = signature.constructor(head).parameters.first();
        first
            .is_some_and(|it| it.sequence.is_none() && signature.sorts[it.sort].heads.iter().all(is_constant))
    };
    for (form, judgment) in FormId::all(&semantics.forms).zip(&mut semantics.forms) {
        let rule = |number: RuleId| &semantics.rules[number];
        let subject = |number: RuleId| &rule(number).conclusion.inputs[judgment.subject];
        let all: Vec<_> =
            RuleId::all(&semantics.rules).filter(|&it| rule(it).conclusion.form == form).collect();
        let of_head = |head| {
            all.iter().copied().filter(move |&it| {
                !rule(it).is_check_only && !rule(it).is_undirected && admits(subject(it), head, terms)
            })
        };
        let by_head: Vec<Vec<_>> = signature.heads().map(|head| of_head(head).collect()).collect();
        let of_operator = |head: Head, operator| {
            let rules = by_head[head.index()].iter().copied();
            rules.filter(|&it| admits_operator(rule(it), subject(it), operator, terms)).collect()
        };
        let by_operator = |head| {
            if has_operator(head) {
                signature.heads().map(|it| of_operator(head, it)).collect()
            } else {
                Vec::new()
            }
        };
        let by_operator = signature.heads().map(by_operator).collect();
        (judgment.rules_by_operator, judgment.rules_by_head, judgment.rules) = (by_operator, by_head, all);
    }
}

/// Whether a term with this head might match. A metavariable or an unknown might match anything.
fn admits(pattern: &Expr, head: Head, terms: &Terms) -> bool {
    match pattern {
        _ if (Head::META..Head::FIRST_CONSTRUCTOR).contains(&head) => true,
        Expr::Variable(_, sort) => terms.signature.sorts[*sort].has(head),
        Expr::Constant(term) => terms.head(*term) == head,
        Expr::Node(own, _) => *own == head,
        _ => true,
    }
}

/// A condition such as `bop ∈ {+, -}` counts too.
fn admits_operator(rule: &Rule, subject: &Expr, operator: Head, terms: &Terms) -> bool {
    let Expr::Node(_, parts) = subject else { return true };
    let allows = |requirement: &Requirement| match (requirement, &parts[0]) {
        (
            Requirement::Condition(Expr::Among { value, patterns: members, is_wanted: true }),
            Expr::Variable(slot, _),
        ) => {
            !matches!(**value, Expr::Variable(own, _) if own == *slot)
                || members.iter().any(|it| admits(it, operator, terms))
        }
        _ => true,
    };
    admits(&parts[0], operator, terms) && rule.antecedents.iter().all(|line| allows(&line.requirement))
}
