//! The fixes for the steps at the cursor, as the protocol's code actions.

use lsp_types::{CodeActionKind, Range, TextEdit};
use serde_json::{Value, json};

use super::document::Document;
use crate::api::{Edit, Fix, FixKind, StepOutcome};

/// Each fix is tried on the whole file, so a long selection gets those of its first steps only.
const MOST_STEPS: usize = 5;

pub(super) fn actions(document: &Document, uri: &str, selection: Range) -> Vec<Value> {
    let Some(report) = &document.report else { return Vec::new() };
    let unfinished =
        document.steps.iter().filter(|(_, it)| matches!(it.outcome, StepOutcome::Wrong | StepOutcome::Hole));
    let mut near: Vec<_> = unfinished.map(|(index, step)| (*index, document.range(step.range))).collect();
    near.retain(|(_, it)| it.start.line <= selection.end.line && selection.start.line <= it.end.line);
    // In LaTeX one line may hold a whole tree.
    let is_touched = |it: &Range| it.start <= selection.end && selection.start <= it.end;
    if near.iter().any(|(_, it)| is_touched(it)) {
        near.retain(|(_, it)| is_touched(it));
    }

    let line_end = if document.text.contains("\r\n") { "\r\n" } else { "\n" };
    let edit = |edit: &Edit| TextEdit::new(document.range(edit.range), edit.text.replace('\n', line_end));
    let action = |fix: Fix| {
        json!({
            "title": fix.title,
            "kind": CodeActionKind::QUICKFIX,
            "isPreferred": fix.kind != FixKind::Fill,
            "edit": { "changes": { uri: fix.edits.iter().map(edit).collect::<Vec<_>>() } },
        })
    };
    near.into_iter().take(MOST_STEPS).flat_map(|(index, _)| report.fixes(index)).map(action).collect()
}
