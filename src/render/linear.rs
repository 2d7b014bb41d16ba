//! The formats that write one step after another: outline and braces. Neither needs a layout.

use std::io::Write;

use super::document::{Block, Document, ShownId, ShownRun, ShownStep, StepShape};
use crate::base::error::Result;
use crate::phrase::PhraseId;

/// An outline's rule names line up in this column, if the judgments leave room.
const NAME_COLUMN: u64 = 60;

impl Document {
    /// A tree's steps with their depths, each before its premises.
    fn indented(&self, root: ShownId) -> impl Iterator<Item = (&ShownStep, usize)> {
        self.walk(root).map(|it| (&self.steps[it.id], it.depth))
    }

    fn spell(&self, phrase: PhraseId, depth: usize, out: &mut dyn Write) -> std::io::Result<()> {
        out.write_all((" ".repeat(2 * depth) + &self.phrases.text(phrase)).as_bytes())
    }

    pub(super) fn roots(&self) -> impl Iterator<Item = ShownId> {
        self.blocks.iter().flat_map(|block| match block {
            Block::Run(ShownRun { roots, .. }) | Block::Rules(roots) => roots.clone(),
            _ => Vec::new(),
        })
    }

    fn name(&self, step: &ShownStep) -> Option<String> {
        if step.shape == StepShape::Hole {
            Some("?".to_owned())
        } else {
            step.rule.as_deref().map(|rule| self.label(rule))
        }
    }
}

type TreeWriter = fn(&Document, ShownId, &mut dyn Write) -> std::io::Result<()>;

pub(super) fn write_indented(document: &Document, tree: TreeWriter, out: &mut dyn Write) -> Result<()> {
    let indentation: u64 =
        document.roots().flat_map(|root| document.indented(root)).map(|it| 4 * it.1 as u64).sum();
    super::check_size(document.characters().saturating_add(indentation))?;
    for (index, root) in document.roots().enumerate() {
        out.write_all(if index > 0 { b"\n" } else { b"" })?;
        tree(document, root, out)?;
    }
    for block in &document.blocks {
        if let Block::Run(run) = block {
            document.remarks(run).iter().try_for_each(|remark| writeln!(out, "// {remark}"))?;
        }
    }
    Ok(())
}

fn comment(step: &ShownStep) -> String {
    step.mistake.as_ref().map(|mistake| format!("   // {mistake}")).unwrap_or_default()
}

pub(super) fn outline(document: &Document, root: ShownId, out: &mut dyn Write) -> std::io::Result<()> {
    let end = |step: &ShownStep, depth: usize| document.phrases.columns(step.conclusion) + 2 * depth as u64;
    let column = document
        .indented(root)
        .map(|(step, depth)| end(step, depth))
        .filter(|&it| it <= NAME_COLUMN)
        .max()
        .unwrap_or(0);
    let mut open: Vec<&ShownStep> = Vec::new();
    for next in document.indented(root).map(Some).chain([None]) {
        while open.len() > next.map_or(0, |it| it.1) {
            for &condition in open.pop().map_or(&[][..], |step| &step.conditions) {
                document.spell(condition, open.len() + 1, out)?;
                writeln!(out)?;
            }
        }
        let Some((step, depth)) = next else { break };
        document.spell(step.conclusion, depth, out)?;
        // A bare `by` says that the step has a bar, which is more than a leaf claims.
        let is_unnamed_axiom = step.shape == StepShape::Inference && step.premises.is_empty();
        if let Some(name) = document.name(step).or(is_unnamed_axiom.then(String::new)) {
            write!(
                out,
                "{}   {}",
                " ".repeat(column.saturating_sub(end(step, depth)) as usize),
                format!("by {name}").trim_end()
            )?;
        }
        writeln!(out, "{}", comment(step))?;
        open.push(step);
    }
    Ok(())
}

pub(super) fn braces(document: &Document, root: ShownId, out: &mut dyn Write) -> std::io::Result<()> {
    let mut open: Vec<&ShownStep> = Vec::new();
    for next in document.indented(root).map(Some).chain([None]) {
        while open.len() > next.map_or(0, |it| it.1)
            && let Some(step) = open.pop()
        {
            for &condition in &step.conditions {
                document.spell(condition, open.len() + 1, out)?;
                writeln!(out, ";")?;
            }
            writeln!(out, "{}}}{}", " ".repeat(2 * open.len()), if open.is_empty() { "" } else { ";" })?;
        }
        let Some((step, depth)) = next else { break };
        document.spell(step.conclusion, depth, out)?;
        let (end, by) =
            (if depth > 0 { ";" } else { "" }, format!(" by {}", document.name(step).unwrap_or_default()));
        match (step.shape, step.premises.len() + step.conditions.len()) {
            (StepShape::Bare, _) => write!(out, ";")?,
            (StepShape::Hole, 0) => write!(out, " ?{end}")?,
            (_, 0) => write!(out, "{} {{}}{end}", by.trim_end())?,
            _ => {
                write!(out, "{} {{", by.trim_end())?;
                open.push(step);
            }
        }
        writeln!(out, "{}", comment(step))?;
    }
    Ok(())
}
