//! The formats that write one step after another: outline and braces. Neither needs a layout.

use std::io::Write;

use super::document::{Document, ShownId, ShownStep, StepShape};
use crate::base::error::Result;
use crate::phrase::PhraseId;

/// An outline's rule names line up in this column, if the judgments leave room.
const NAME_COLUMN: u64 = 60;
/// In columns, for each level.
const INDENT: usize = 2;

/// One stop on the way round a tree. The root's depth is 0.
enum Stop<'a> {
    /// Before a step's premises.
    Enter { step: &'a ShownStep, depth: usize },
    /// After them.
    Leave { step: &'a ShownStep, depth: usize },
}

fn tour(document: &Document, root: ShownId) -> impl Iterator<Item = Stop<'_>> {
    let mut pending = vec![Stop::Enter { step: &document.steps[root], depth: 0 }];
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        if let Stop::Enter { step, depth } = next {
            pending.push(Stop::Leave { step, depth });
            let premises = step.premises.iter().rev().map(|&it| &document.steps[it]);
            pending.extend(premises.map(|step| Stop::Enter { step, depth: depth + 1 }));
        }
        Some(next)
    })
}

fn indent(depth: usize) -> String {
    " ".repeat(INDENT * depth)
}

fn indented(document: &Document, phrase: PhraseId, depth: usize) -> String {
    indent(depth) + &document.phrases.text(phrase)
}

/// `by`, and the rule's name if there is one.
fn by(step: &ShownStep) -> String {
    format!("by {}", step.name().unwrap_or_default()).trim_end().to_owned()
}

fn comment(step: &ShownStep) -> String {
    step.mistake.as_ref().map(|mistake| format!("   // {mistake}")).unwrap_or_default()
}

type TreeWriter = fn(&Document, ShownId, &mut dyn Write) -> std::io::Result<()>;

pub(super) fn write_indented(document: &Document, tree: TreeWriter, out: &mut dyn Write) -> Result<()> {
    // A step has a line of its own, and may have one for a condition or a closing brace.
    let visits = document.roots().flat_map(|root| document.walk(root));
    let indentation: u64 = visits.map(|it| (2 * INDENT * it.depth) as u64).sum();
    super::check_size(document.characters().saturating_add(indentation))?;
    for (index, root) in document.roots().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        tree(document, root, out)?;
    }
    for remark in document.runs().flat_map(|run| document.remarks(run)) {
        writeln!(out, "// {remark}")?;
    }
    Ok(())
}

pub(super) fn outline(document: &Document, root: ShownId, out: &mut dyn Write) -> std::io::Result<()> {
    let end =
        |step: &ShownStep, depth: usize| document.phrases.columns(step.conclusion) + (INDENT * depth) as u64;
    let ends = document.walk(root).map(|it| end(&document.steps[it.id], it.depth));
    let column = ends.filter(|&it| it <= NAME_COLUMN).max().unwrap_or(0);
    for stop in tour(document, root) {
        match stop {
            Stop::Enter { step, depth } => {
                write!(out, "{}", indented(document, step.conclusion, depth))?;
                // A bare `by` says that the step has a bar, which is more than a leaf claims.
                let is_axiom = step.shape == StepShape::Inference && step.premises.is_empty();
                if step.name().is_some() || is_axiom {
                    let padding = " ".repeat(column.saturating_sub(end(step, depth)) as usize);
                    write!(out, "{padding}   {}", by(step))?;
                }
                writeln!(out, "{}", comment(step))?;
            }
            Stop::Leave { step, depth } => {
                for &condition in &step.conditions {
                    writeln!(out, "{}", indented(document, condition, depth + 1))?;
                }
            }
        }
    }
    Ok(())
}

pub(super) fn braces(document: &Document, root: ShownId, out: &mut dyn Write) -> std::io::Result<()> {
    let has_body = |step: &ShownStep| {
        step.shape != StepShape::Bare && !(step.premises.is_empty() && step.conditions.is_empty())
    };
    let end = |depth: usize| if depth > 0 { ";" } else { "" };
    for stop in tour(document, root) {
        match stop {
            Stop::Enter { step, depth } => {
                write!(out, "{}", indented(document, step.conclusion, depth))?;
                match step.shape {
                    _ if has_body(step) => write!(out, " {} {{", by(step))?,
                    StepShape::Bare => write!(out, ";")?,
                    StepShape::Hole => write!(out, " ?{}", end(depth))?,
                    StepShape::Inference => write!(out, " {} {{}}{}", by(step), end(depth))?,
                }
                writeln!(out, "{}", comment(step))?;
            }
            Stop::Leave { step, depth } if has_body(step) => {
                for &condition in &step.conditions {
                    writeln!(out, "{};", indented(document, condition, depth + 1))?;
                }
                writeln!(out, "{}}}{}", indent(depth), end(depth))?;
            }
            Stop::Leave { .. } => {}
        }
    }
    Ok(())
}
