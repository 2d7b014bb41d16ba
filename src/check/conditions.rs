//! Side conditions that a proof writes out. Each must hold, however it is worded.

use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::load::Compiler;
use crate::rules::{Expr, Matcher, Requirement, Rule};
use crate::term::{Contents, Head, Term, Terms, Visit};

/// The first written condition that does not hold, or that is required and missing.
pub(super) fn mistake(
    matcher: &mut Matcher,
    rule: &Rule,
    slots: &[Term],
    written: &[(Term, &Snippet)],
    results: &[Term],
    are_required: bool,
) -> Option<Error> {
    if written.is_empty() && !are_required {
        return None;
    }
    let side =
        rule.antecedents.iter().filter(|line| !matches!(line.requirement, Requirement::Premise { .. }));
    let own: Vec<_> = side
        .map(|line| (line, ungrouped(rule.fill_in(line.source[0], slots, matcher.terms), matcher.terms)))
        .collect();
    for &(condition, text) in written {
        let condition = ungrouped(condition, matcher.terms);
        let is_own = own.iter().any(|it| matcher.same(it.1, condition));
        if !is_own
            && !readings(rule, condition, results, matcher.terms)
                .into_iter()
                .any(|it| holds(matcher, rule, slots, it, text))
            && !own.iter().any(|it| reads_alike(matcher, it.1, text))
        {
            let shown = matcher.language.brief(condition, matcher.terms);
            let needed: Vec<_> =
                own.iter().map(|it| format!("`{}`", matcher.language.brief(it.1, matcher.terms))).collect();
            let help = (!needed.is_empty())
                .then(|| format!("{} has {}", matcher.language.label(&rule.name), needed.join(", ")));
            return Some(
                Error::input("a side condition of this step is false")
                    .label(format!("`{shown}` does not hold"))
                    .help(help),
            );
        }
    }
    // What sort or form a term has shows in the term itself, so only computations are required.
    let computes = |line: &crate::rules::Antecedent| match &line.requirement {
        Requirement::Condition(Expr::Among(..)) => false,
        Requirement::Condition(Expr::Operator(_, operands)) => !matches!(operands[0], Expr::Among(..)),
        _ => true,
    };
    for &(_, needed) in own.iter().filter(|it| are_required && computes(it.0)) {
        let values = values(needed, matcher.terms);
        let is_it = |matcher: &mut Matcher, &(condition, text): &(Term, &Snippet)| {
            let condition = rule.fill_in(condition, slots, matcher.terms);
            let has = self::values(condition, matcher.terms);
            values.iter().all(|&value| has.iter().any(|&other| matcher.same(value, other)))
                || reads_alike(matcher, needed, text)
        };
        if !written.iter().any(|it| is_it(matcher, it)) {
            let label = format!(
                "{} needs `{}`",
                matcher.language.label(&rule.name),
                matcher.language.brief(needed, matcher.terms)
            );
            return Some(Error::input("this step leaves out a side condition").label(label));
        }
    }
    None
}

fn ungrouped(mut term: Term, terms: &Terms) -> Term {
    while terms.head(term) == Head::GROUP {
        term = terms.part(term, 0);
    }
    term
}

/// A handout may name a result that the rule file writes out, as in `vs = [1, 2]`. Such a name
/// may stand for any result of the step.
fn readings(rule: &Rule, condition: Term, results: &[Term], terms: &mut Terms) -> Vec<Term> {
    let is_free_name = |name: Term| {
        matches!(terms.head(name), Head::META | Head::NAME)
            && rule.variables.iter().all(|&own| terms.word(own) != terms.word(name))
            && results.iter().all(|&result| terms.sub_terms(result).all(|it| it != name))
    };
    match *terms.parts(condition) {
        [equals, name, value] if terms.word(equals) == "=" && is_free_name(name) => results
            .iter()
            .map(|&result| terms.make(Head::INFIX, &[equals, result, value]))
            .chain([condition])
            .collect(),
        _ => vec![condition],
    }
}

/// A term of the language inside a condition can look like a computation, as `(1 + 2)` does.
fn reads_alike(matcher: &mut Matcher, own: Term, text: &Snippet) -> bool {
    let own = matcher.language.brief(own, matcher.terms);
    !own.contains('…') && own.split_whitespace().eq(text.text.split_whitespace())
}

/// The terms of the language that a condition speaks of.
fn values(condition: Term, terms: &Terms) -> Vec<Term> {
    let (mut pending, mut values) = (vec![condition], Vec::new());
    while let Some(term) = pending.pop() {
        match terms.head(term) {
            Head::INFIX | Head::PREFIX | Head::POSTFIX | Head::CALL => {
                pending.extend(&terms.parts(term)[1..])
            }
            Head::GROUP | Head::CONS | Head::LOOKUP => pending.extend(terms.parts(term)),
            Head::NIL | Head::SYMBOL | Head::SET => {}
            _ => values.push(term),
        }
    }
    values
}

/// A condition may use the rule's own metavariables, as in `n = 1 + 2`.
fn holds(matcher: &mut Matcher, rule: &Rule, slots: &[Term], condition: Term, text: &Snippet) -> bool {
    let terms = &mut *matcher.terms;
    let Some(parsed) = super::statements::parse_condition(matcher.language, text, terms) else {
        return false;
    };
    let of_rule = |terms: &Terms, name: Term| {
        let is_it = |&(&variable, &value): &(&Term, &Term)| {
            value != Term::NONE && terms.word(variable) == terms.word(name) && terms.head(value) != Head::NAME
        };
        rule.variables.iter().zip(slots).find(is_it).map_or(name, |it| *it.1)
    };
    let filled = terms.rewrite(condition, |terms, term| match terms.head(term) {
        Head::META | Head::NAME => Visit::Done(of_rule(terms, term)),
        head if head.is_constructor() => Visit::Done(term),
        _ => Visit::parts(term),
    });
    let is_symbolic = slots.iter().any(|&it| it != Term::NONE && terms.contains(it, Contents::META));
    let condition = if is_symbolic { condition } else { filled };
    [Some(condition), regrouped(condition, terms), unwrapped(condition, terms)].into_iter().flatten().any(
        |reading| {
            let compiled = Compiler::written_condition(
                reading,
                &parsed,
                &matcher.language.function_names(),
                matcher.terms,
            );
            compiled.is_ok_and(|test| matcher.holds(&test, &mut []))
        },
    )
}

/// `b = b1 and b2` is more likely `b = (b1 and b2)` than a conjunction.
fn regrouped(condition: Term, terms: &mut Terms) -> Option<Term> {
    let is = |terms: &Terms, term: Term, words: &[&str]| {
        terms.head(term) == Head::INFIX && words.contains(&terms.word(terms.part(term, 0)))
    };
    let [connective, left, right] =
        terms.parts(condition).try_into().ok().filter(|_| is(terms, condition, &["and", "or"]))?;
    let is_boolean = |term: Term| term == Term::TRUE || term == Term::FALSE;
    if is(terms, left, &["="]) && is_boolean(right) {
        let [equals, result, first] = terms.parts(left).try_into().ok()?;
        let whole = terms.make(Head::INFIX, &[connective, first, right]);
        return Some(terms.make(Head::INFIX, &[equals, result, whole]));
    }
    let [equals, second, result] =
        terms.parts(right).try_into().ok().filter(|_| is(terms, right, &["="]) && is_boolean(left))?;
    let whole = terms.make(Head::INFIX, &[connective, left, second]);
    Some(terms.make(Head::INFIX, &[equals, whole, result]))
}

/// An error may be equated with its bare message.
fn unwrapped(condition: Term, terms: &mut Terms) -> Option<Term> {
    let [equals, error, message] =
        terms.parts(condition).try_into().ok().filter(|_| terms.head(condition) == Head::INFIX)?;
    let &[own] = terms.parts(ungrouped(error, terms)) else { return None };
    (terms.constructor(ungrouped(error, terms)).is_error && terms.word(equals) == "=")
        .then(|| terms.make(Head::INFIX, &[equals, own, message]))
}
