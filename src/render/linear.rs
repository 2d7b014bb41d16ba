//! The formats that write one step after another: outline, braces and JSON. None needs a layout.

use std::io::Write;

use serde_json::json;

use super::document::{Block, Document, ShownId, ShownRun, ShownStep, StepShape};
use crate::base::error::Result;
use crate::phrase::PhraseId;

/// An outline's rule names line up in this column, if the judgments leave room.
const NAME_COLUMN: u64 = 60;

impl Document {
    /// A tree's steps with their depths, each before its premises.
    fn walk(&self, root: ShownId) -> impl Iterator<Item = (&ShownStep, usize)> {
        let mut pending = vec![(root, 0)];
        std::iter::from_fn(move || {
            let (id, depth) = pending.pop()?;
            pending.extend(self.steps[id].premises.iter().rev().map(|&premise| (premise, depth + 1)));
            Some((&self.steps[id], depth))
        })
    }

    fn spell(&self, phrase: PhraseId, depth: usize, out: &mut dyn Write) -> std::io::Result<()> {
        out.write_all((" ".repeat(2 * depth) + &self.phrases.text(phrase)).as_bytes())
    }

    fn roots(&self) -> impl Iterator<Item = ShownId> {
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
        document.roots().flat_map(|root| document.walk(root)).map(|it| 4 * it.1 as u64).sum();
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
    step.mistake.as_ref().map(|mistake| format!("   // {}", mistake.replace('\n', " "))).unwrap_or_default()
}

pub(super) fn outline(document: &Document, root: ShownId, out: &mut dyn Write) -> std::io::Result<()> {
    let end = |step: &ShownStep, depth: usize| document.phrases.columns(step.conclusion) + 2 * depth as u64;
    let column = document
        .walk(root)
        .map(|(step, depth)| end(step, depth))
        .filter(|&it| it <= NAME_COLUMN)
        .max()
        .unwrap_or(0);
    let mut open: Vec<&ShownStep> = Vec::new();
    for next in document.walk(root).map(Some).chain([None]) {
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
    for next in document.walk(root).map(Some).chain([None]) {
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

pub(super) fn write_json(document: &Document, out: &mut dyn Write) -> Result<()> {
    super::check_size(document.characters())?;
    let text = |phrase: &PhraseId| document.phrases.text(*phrase);
    if let [Block::Graph(graph)] = &document.blocks[..] {
        let edges: Vec<_> =
            graph.edges.iter().map(|it| json!({"from": it.from, "to": it.to, "rule": it.rule})).collect();
        let (terms, kinds): (Vec<_>, Vec<_>) =
            graph.terms.iter().map(|it| (text(&it.0), format!("{:?}", it.1).to_lowercase())).unzip();
        return Ok(writeln!(
            out,
            "{}",
            json!({"format": 1, "terms": terms, "edges": edges, "kinds": kinds})
        )?);
    }
    write!(
        out,
        r#"{{"format": 1, "language": {}, "semantics": {}, "#,
        json!(document.language),
        json!(document.semantics)
    )?;
    if document.blocks.iter().any(|block| matches!(block, Block::Rules(_))) {
        let rule = |id: ShownId| {
            let step = &document.steps[id];
            let premises: Vec<_> =
                step.premises.iter().map(|&it| text(&document.steps[it].conclusion)).collect();
            json!({"name": step.rule.as_deref(), "premises": premises, "conclusion": text(&step.conclusion)})
        };
        return Ok(writeln!(out, r#""rules": {}}}"#, json!(document.roots().map(rule).collect::<Vec<_>>()))?);
    }
    write!(out, r#""runs": ["#)?;
    let runs =
        document.blocks.iter().filter_map(|block| if let Block::Run(run) = block { Some(run) } else { None });
    for (index, run) in runs.enumerate() {
        let mut steps = run.roots.clone();
        for next in 0.. {
            let Some(&id) = steps.get(next) else { break };
            steps.extend(&document.steps[id].premises);
        }
        steps.sort_unstable();
        let numbers = |ids: &[ShownId]| {
            json!(ids.iter().map(|id| steps.partition_point(|it| it < id)).collect::<Vec<_>>())
        };
        let (program, result) = (json!(run.program.as_ref().map(text)), json!(run.result.as_ref().map(text)));
        write!(
            out,
            "{}\n  {{\"program\": {program}, \"outcome\": {}, \"result\": {result}, ",
            if index > 0 { "," } else { "" },
            json!(run.outcome)
        )?;
        write!(out, r#""output": {}, "roots": {}, "nodes": ["#, json!(run.output), numbers(&run.roots))?;
        for (number, step) in steps.iter().map(|&id| &document.steps[id]).enumerate() {
            let rule = match step.shape {
                StepShape::Hole => Some("?"),
                StepShape::Inference => Some(step.rule.as_deref().unwrap_or_default()),
                StepShape::Bare => None,
            };
            let (conclusion, conditions) =
                (json!(text(&step.conclusion)), json!(step.conditions.iter().map(text).collect::<Vec<_>>()));
            write!(
                out,
                "{}\n    {{\"rule\": {}, \"conclusion\": {conclusion}, ",
                if number > 0 { "," } else { "" },
                json!(rule)
            )?;
            write!(out, r#""conditions": {conditions}, "premises": {}"#, numbers(&step.premises))?;
            step.mistake.iter().try_for_each(|mistake| write!(out, r#", "mistake": {}"#, json!(mistake)))?;
            write!(out, "}}")?;
        }
        write!(out, "]}}")?;
    }
    Ok(writeln!(out, "]}}")?)
}
