//! Contexts that a course writes as sets, whose entries may then come in any order.

use super::Statement;
use super::statements::ParsedSteps;
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::proof::{StepId, Written};
use crate::term::{Term, Terms};

/// Each entry is looked for among all of its parent's.
const MOST_ENTRIES: usize = 64;

/// Gives each context in braces or brackets the order of the one under it, with its new entries last.
pub(super) fn reorder(
    written: &Written,
    statements: &mut [Statement],
    parsed: &mut ParsedSteps,
    terms: &mut Terms,
) {
    let mut first = None;
    // Steps come before their premises, so the order is passed up the tree.
    for step in StepId::all(&written.steps).filter(|_| !parsed.reworded.is_empty()) {
        let Some(below) = statements[step].judgment().and_then(|it| context_of(it, terms)) else { continue };
        for &premise in &written.steps[step].premises {
            let is_set = written.steps[premise].text.text.starts_with(['{', '['])
                && parsed.reworded.contains(&premise);
            if let (true, Some(judgment)) = (is_set, statements[premise].judgment())
                && let Some(context) = context_of(judgment, terms)
                && let Some(ordered) = in_order_of(below, context, terms).filter(|&it| it != context)
            {
                statements[premise] = Statement::Judgment(terms.with_part(judgment, 0, ordered));
                first.get_or_insert(premise);
            }
        }
    }
    let title = "a context in brackets is taken for a set, whose order does not count";
    parsed.notes.extend(
        first.map(|it| Diagnostic::note(Code::Assumed, title).at(written.steps[it].text.span.clone())),
    );
}

fn context_of(judgment: Term, terms: &Terms) -> Option<Term> {
    terms
        .parts(judgment)
        .first()
        .copied()
        .filter(|&it| terms.environment(it).is_some_and(|it| !it.is_unordered()))
}

/// `None` where order does mean something: one entry hides another, or declares what others may use.
fn in_order_of(model: Term, context: Term, terms: &mut Terms) -> Option<Term> {
    let key = |entry: Term| terms.part(entry, 1);
    let (model, mut entries) = (terms.entries(model), terms.entries(context));
    let is_free = |&entry: &Term| {
        terms.part(entry, 2) != Term::NIL && entries.iter().filter(|&&it| key(it) == key(entry)).count() == 1
    };
    if entries.len().max(model.len()) > MOST_ENTRIES || !entries.iter().all(is_free) {
        return None;
    }
    entries.sort_by_key(|&entry| model.iter().position(|&it| key(it) == key(entry)).unwrap_or(model.len()));
    Some(terms.with_entries(terms.base_of(context), &entries))
}
