//! The fixes for the steps at the cursor, as the protocol's code actions.

use lsp_types::{CodeActionKind, Range, TextEdit};
use serde_json::{Value, json};

use super::document::{Document, Step};
use crate::api::{Edit, Fix, FixKind, StepOutcome};

/// Each fix is tried on the whole file, so a long selection gets those of its first steps only.
const MOST_STEPS: usize = 5;

pub(super) fn actions(document: &Document, uri: &str, selection: Range) -> Vec<Value> {
    let Some(report) = &document.report else { return Vec::new() };
    let is_unfinished = |it: &&Step| matches!(it.report.outcome, StepOutcome::Wrong | StepOutcome::Hole);
    let mut near: Vec<_> = document.steps.iter().filter(is_unfinished).collect();
    near.retain(|it| it.range.start.line <= selection.end.line && selection.start.line <= it.range.end.line);
    // In LaTeX one line may hold a whole tree.
    let is_touched = |it: &&Step| it.range.start <= selection.end && selection.start <= it.range.end;
    if near.iter().any(is_touched) {
        near.retain(is_touched);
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
    near.into_iter().take(MOST_STEPS).flat_map(|it| report.fixes(it.index)).map(action).collect()
}
