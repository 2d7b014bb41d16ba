//! The product's own JSON.

use std::ops::Range;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::forest::{malformed, unread};
use super::plain::lines;
use super::{Forest, Header, RootKind, StepId};
use crate::base::code::Code;
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::base::span::{Snippet, Span};

const FORMAT: u64 = 1;
/// A node may be a premise of several others, so a small file can be a huge tree.
const MOST_STEPS: usize = 3_000_000;
const MOST_BYTES: usize = 1 << 30;
/// serde quotes the value that it did not expect, which may be most of the file.
const LONGEST_MESSAGE: usize = 200;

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

/// The text of a value that must be a string, and the bytes between its quotes.
pub(super) fn unquoted(source: &Source, raw: &RawValue) -> Result<(String, Range<usize>)> {
    let start = raw.get().as_ptr() as usize - source.text().as_ptr() as usize;
    let text = serde_json::from_str(raw.get()).map_err(|_| {
        Error::input("expected a string").with_code(Code::Syntax).at(source.span(start..start + 1))
    })?;
    Ok((text, start + 1..start + raw.get().len() - 1))
}

fn string(source: &Source, raw: &RawValue) -> Result<Snippet> {
    unquoted(source, raw).map(|(text, bytes)| Snippet::decoded(text, source.span(bytes)))
}

pub(super) fn header(source: &Source) -> Header {
    let value = |raw: Option<&RawValue>| string(source, raw?).ok();
    serde_json::from_str(source.text()).map_or_else(
        |_| Header::default(),
        |it: Names| Header { language: value(it.language), semantics: value(it.semantics) },
    )
}

/// Any JSON, with an error at the place where it goes wrong.
pub(super) fn parse<'a, T: Deserialize<'a>>(source: &'a Source, bytes: Range<usize>) -> Result<T> {
    serde_json::from_str(&source.text()[bytes.clone()]).map_err(|error| {
        let line = lines(source.text(), bytes).nth(error.line().saturating_sub(1)).unwrap_or_default();
        let at =
            source.text().floor_char_boundary((line.start + error.column().saturating_sub(1)).min(line.end));
        Error::input("cannot read this JSON")
            .with_code(Code::Syntax)
            .at(source.span(at..at))
            .with_label(error.to_string().chars().take(LONGEST_MESSAGE).collect::<String>())
    })
}

pub(super) fn read(source: &Source, bytes: Range<usize>, forest: &mut Forest) -> Result<()> {
    let start = source.span(bytes.start..bytes.start);
    let file: File = parse(source, bytes)?;
    if file.format != FORMAT {
        let title = format!("this derivation is in format {}, and this release reads {FORMAT}", file.format);
        return Err(Error::input(title).at(start));
    }
    let mut reader = Reader { source, forest, start, bytes: 0 };
    file.runs.iter().try_for_each(|run| reader.run(run))
}

struct Reader<'r, 'd, 'l> {
    source: &'r Source,
    forest: &'r mut Forest<'d, 'l>,
    start: Span,
    /// Of all the steps so far.
    bytes: usize,
}

/// One use of a node.
struct Use {
    node: usize,
    parent: Option<StepId>,
    depth: usize,
}

impl Reader<'_, '_, '_> {
    fn run(&mut self, run: &Run) -> Result<()> {
        let mut is_used = vec![false; run.nodes.len()];
        let mut pending: Vec<_> =
            run.roots.iter().rev().map(|&node| Use { node, parent: None, depth: 0 }).collect();
        while let Some(Use { node: index, parent, depth }) = pending.pop() {
            let span = parent.map_or(&self.start, |it| &self.forest.steps[it].text.span).clone();
            let Some(node) = run.nodes.get(index) else {
                return Err(malformed(format!("there is no node {index}"), span));
            };
            if depth >= run.nodes.len() {
                return Err(malformed("these nodes are premises of one another, in a circle", span));
            }
            let texts = node.conditions.iter().chain([&node.conclusion]).chain(&node.rule);
            self.bytes += texts.map(|it| it.get().len()).sum::<usize>();
            if self.forest.steps.len() + pending.len() > MOST_STEPS || self.bytes > MOST_BYTES {
                return Err(Error::limit(format!(
                    "the tree is past the limit of {MOST_STEPS} steps or 1 GiB"
                ))
                .at(span));
            }
            is_used[index] = true;
            let step = self.step(node)?;
            match parent {
                Some(parent) => self.forest.steps[parent].premises.push(step),
                None => self.forest.add_root(step, RootKind::Derivation),
            }
            pending.extend(node.premises.iter().rev().map(|&node| Use {
                node,
                parent: Some(step),
                depth: depth + 1,
            }));
        }
        if let Some(index) = is_used.iter().position(|&is_used| !is_used) {
            let span = string(self.source, run.nodes[index].conclusion)?.span;
            self.forest.unread.push(unread("this node is no root, and under no root", span));
        }
        Ok(())
    }

    fn step(&mut self, node: &Node) -> Result<StepId> {
        let step = self.forest.add(string(self.source, node.conclusion)?);
        if let Some(rule) = node.rule {
            self.forest.steps[step].has_bar = true;
            self.forest.name_rule(step, &string(self.source, rule)?);
        }
        for condition in &node.conditions {
            let condition = self.forest.add(string(self.source, condition)?);
            self.forest.steps[step].premises.push(condition);
        }
        Ok(step)
    }
}
