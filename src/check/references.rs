//! Marks such as `(1)` or `(*)` that stand for a premise which is derived elsewhere in the file.
//!
//! A mark is given the judgment that its step lacks. It then rests on the derivation that concludes
//! that, or else is a hole, even where an axiom would do.

use rustc_hash::FxHashMap;

use super::Statement;
use super::prover::Prover;
use super::statements::ParsedSteps;
use super::trying::{missing_premise, needed_inputs, try_rule};
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::derive::Goal;
use crate::proof::{StepId, Written};
use crate::rules::{Language, Matcher, SemanticsId};
use crate::term::{Term, Terms};

const LONGEST_MARK: usize = 16;

fn is_mark(text: &str) -> bool {
    let is_star = |it: char| "*∗⋆★†‡♠♣♡♢#".contains(it);
    let inside = [('(', ')'), ('[', ']')]
        .into_iter()
        .find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close));
    let is_name =
        |text: &str| text.chars().all(|it| it.is_alphanumeric() || is_star(it) || " ._'".contains(it));
    let is_short = (1..=LONGEST_MARK).contains(&text.chars().count());
    is_short
        && match inside {
            Some(inside) => is_name(inside),
            None => {
                text.chars().all(is_star)
                    || is_name(text) && !text.contains(' ') && text.starts_with(char::is_uppercase)
            }
        }
}

pub(super) fn resolve(
    language: &Language,
    written: &Written,
    semantics: &[SemanticsId],
    statements: &mut [Statement],
    parsed: &mut ParsedSteps,
    prover: &mut Prover,
    terms: &mut Terms,
) {
    if parsed.errors.is_empty() {
        return;
    }
    let mut roots_of = FxHashMap::<Term, Vec<StepId>>::default();
    let mut concluded = FxHashMap::<Goal, Vec<(StepId, Term)>>::default();
    for root in written.roots.iter().map(|it| it.step) {
        let Some(judgment) = statements[root].judgment() else { continue };
        roots_of.entry(judgment).or_default().push(root);
        if let Some(sides) = language.semantics[semantics[root]].take_apart(judgment, terms) {
            concluded.entry(Goal::new(sides.form, sides.inputs)).or_default().push((root, judgment));
        }
    }
    for step in StepId::all(&written.steps) {
        let premises = &written.steps[step].premises;
        let is_open_mark = |&it: &StepId| {
            let own = &written.steps[it];
            statements[it] == Statement::Unreadable
                && own.premises.is_empty()
                && own.fault.is_none()
                && is_mark(&own.text.text)
        };
        let marks: Vec<_> = premises.iter().copied().filter(is_open_mark).collect();
        let Some(conclusion) = statements[step].judgment() else { continue };
        let mut matcher = Matcher::new(language, &language.semantics[semantics[step]], terms);
        for mark in marks {
            let known: Vec<_> = premises.iter().filter_map(|&it| statements[it].judgment()).collect();
            let is_elsewhere =
                || roots_of.get(&conclusion).is_some_and(|all| all.iter().any(|&root| root != step));
            let needed = needed_premise(&mut matcher, conclusion, &known);
            let shown = needed.and_then(|goal| nearest(concluded.get(&goal)?, step));
            let judgment = match (shown, needed) {
                // Alone over a bar, it may stand for that step's whole derivation.
                _ if premises.len() == 1 && is_elsewhere() => Some(conclusion),
                (Some(judgment), _) => Some(judgment),
                (None, Some(goal)) => {
                    let inputs = &goal.inputs[..matcher.semantics.forms[goal.form].inputs.len()];
                    prover.judgment(&mut matcher, goal.form, inputs)
                }
                (None, None) => None,
            };
            let Some(judgment) = judgment else { break };
            statements[mark] = Statement::Judgment(judgment);
            parsed.errors.remove(&mark);
            if judgment == conclusion {
                parsed.citing.insert(step);
            } else if shown.is_none() {
                parsed.dangling.insert(mark);
            }
            let text = &written.steps[mark].text;
            let title = format!(
                "`{}` is taken for a derivation of `{}`",
                text.text,
                language.brief(judgment, matcher.terms)
            );
            parsed.notes.push(Diagnostic::note(Code::Assumed, title).at(text.span.clone()));
        }
    }
}

/// Of some roots in the order of the file, the conclusion of the nearest to a step.
fn nearest(roots: &[(StepId, Term)], step: StepId) -> Option<Term> {
    let before = roots.partition_point(|&(root, _)| root < step).saturating_sub(1);
    let around = roots[before..].iter().take(2);
    around.min_by_key(|(root, _)| root.index().abs_diff(step.index())).map(|&(_, conclusion)| conclusion)
}

/// The first premise that a step lacks, by the rule that gets furthest with those that it has.
fn needed_premise(matcher: &mut Matcher, conclusion: Term, premises: &[Term]) -> Option<Goal> {
    let mut needs = Vec::new();
    for rule in &matcher.semantics.rules {
        if let Err(miss) = try_rule(matcher, rule, conclusion, premises)
            && let Some(pattern) = missing_premise(rule, &miss)
            && let Some(inputs) = needed_inputs(matcher, pattern, &miss)
        {
            needs.push((miss.instance.pairs.len(), Goal::new(pattern.form, inputs)));
        }
    }
    needs.into_iter().rev().max_by_key(|it| it.0).map(|it| it.1)
}
