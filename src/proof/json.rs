//! The product's own JSON.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::{Header, Written};
use crate::base::error::{Error, Result};
use crate::base::source::{Snippet, Source};

const FORMAT: u64 = 1;
/// A node may be a premise of several others, so a small file can be a huge tree.
const MOST_STEPS: usize = 3_000_000;
const MOST_BYTES: usize = 1 << 30;

/// Strings stay raw, since that is what tells where they are.
#[derive(Deserialize)]
struct File<'a> {
    format: u64,
    #[serde(borrow)]
    runs: Vec<Run<'a>>,
}

#[derive(Deserialize)]
struct Names<'a> {
    #[serde(borrow)]
    language: Option<&'a RawValue>,
    semantics: Option<&'a RawValue>,
}

#[derive(Deserialize)]
struct Run<'a> {
    roots: Vec<usize>,
    #[serde(borrow)]
    nodes: Vec<Node<'a>>,
}

#[derive(Deserialize)]
struct Node<'a> {
    #[serde(borrow)]
    rule: Option<&'a RawValue>,
    conclusion: &'a RawValue,
    #[serde(default)]
    conditions: Vec<&'a RawValue>,
    #[serde(default)]
    premises: Vec<usize>,
}

pub(super) fn is_json(text: &str) -> bool {
    text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'))
}

fn string(source: &Source, raw: &RawValue) -> Result<Snippet> {
    let start = raw.get().as_ptr() as usize - source.text().as_ptr() as usize;
    let text: String = serde_json::from_str(raw.get())
        .map_err(|_| Error::input("expected a string").at(source.span(start..start + 1)))?;
    Ok(Snippet {
        verbatim: text.len() + 2 == raw.get().len(),
        text,
        span: source.span(start + 1..start + raw.get().len() - 1),
    })
}

pub(super) fn header(source: &Source) -> Header {
    let value = |raw: Option<&RawValue>| string(source, raw?).ok();
    serde_json::from_str(source.text()).map_or_else(
        |_| Header::default(),
        |it: Names| Header { language: value(it.language), semantics: value(it.semantics) },
    )
}

pub(super) fn read(source: &Source, span: std::ops::Range<usize>, into: &mut Written) -> Result<()> {
    let file: File = serde_json::from_str(&source.text()[span.clone()]).map_err(|error| {
        let line =
            super::plain::lines(source.text(), span).nth(error.line().saturating_sub(1)).unwrap_or_default();
        let at =
            source.text().floor_char_boundary((line.start + error.column().saturating_sub(1)).min(line.end));
        Error::input("cannot read this JSON")
            .at(source.span(at..at))
            .label(error.to_string().chars().take(200).collect::<String>())
    })?;
    if file.format != FORMAT {
        return Err(Error::input(format!(
            "this derivation is in format {}, and this release reads {FORMAT}",
            file.format
        ))
        .at(source.span(0..0)));
    }
    let mut bytes = 0;
    for run in &file.runs {
        let mut pending: Vec<_> = run.roots.iter().rev().map(|&root| (root, None, 0)).collect();
        while let Some((index, parent, depth)) = pending.pop() {
            let span = parent.map_or(source.span(0..0), |it: usize| into.steps[it].text.span.clone());
            let node = run
                .nodes
                .get(index)
                .ok_or_else(|| Error::input(format!("there is no node {index}")).at(span.clone()))?;
            bytes += node
                .conditions
                .iter()
                .chain([&node.conclusion])
                .chain(&node.rule)
                .map(|it| it.get().len())
                .sum::<usize>();
            if depth >= run.nodes.len() {
                return Err(Error::input("these nodes are premises of one another, in a circle").at(span));
            } else if into.steps.len() + pending.len() > MOST_STEPS || bytes > MOST_BYTES {
                return Err(Error::limit(format!(
                    "the tree is past the limit of {MOST_STEPS} steps or 1 GiB"
                ))
                .at(span));
            }
            let step = into.add(
                string(source, node.conclusion)?,
                node.rule.map(|rule| string(source, rule)).transpose()?,
            );
            into.steps[step].has_bar = node.rule.is_some();
            parent.map_or(&mut into.roots, |parent| &mut into.steps[parent].premises).push(step);
            for condition in &node.conditions {
                let condition = into.add(string(source, condition)?, None);
                into.steps[step].premises.push(condition);
            }
            pending.extend(node.premises.iter().rev().map(|&premise| (premise, Some(step), depth + 1)));
        }
    }
    Ok(())
}
