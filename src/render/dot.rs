//! A graph for Graphviz: the conclusion at the bottom, premises in order, and the legend under it.

use std::io::Write;

use askama::Template;

use super::document::{Block, Document, StepShape};
use super::layout::{
    BoxId, DrawnGraph, Fit, Graphs, Item, Layout, Line, Metrics, Table, Top, WHERE, lay_out,
};
use super::{Page, printable};
use crate::base::diagnostic::Setting;
use crate::base::error::{Error, Result};
use crate::derive::TermKind;

/// Graphviz takes about half a minute for this many.
const MOST_NODES: usize = 20_000;
/// Graphviz ends a quoted run at 16,381 bytes.
const LONGEST_RUN: usize = 2_000;
const POINTS_PER_COLUMN: f64 = 5.0;
/// Before each further line of a row of the legend.
const ROW_INDENT: &str = "          ";

struct Node {
    label: String,
    /// Further attributes.
    style: &'static str,
}

struct Edge {
    from: usize,
    to: usize,
    label: Option<String>,
}

#[derive(Default, Template)]
#[template(path = "graph.dot", escape = "none")]
struct Dot {
    is_tree: bool,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    /// The legend and any words, as one label.
    caption: Option<String>,
}

/// Each line ends in this escape, which says how it is aligned.
fn quoted(lines: &[String], line_end: &str) -> String {
    let escape = |character: char| match character {
        '\\' | '"' => format!("\\{character}"),
        '&' => "&amp;".to_owned(),
        _ => printable(character).to_string(),
    };
    let escaped: Vec<_> =
        lines.iter().flat_map(|it| it.chars().map(escape).chain([line_end.to_owned()])).collect();
    format!("\"{}\"", escaped.chunks(LONGEST_RUN).map(<[String]>::concat).collect::<Vec<_>>().join("\" + \""))
}

fn texts(layout: &Layout, lines: &[Line]) -> Vec<String> {
    lines.iter().map(|it| layout.text(it)).collect()
}

pub(super) fn write(mut document: Document, page: &Page, out: &mut dyn Write) -> Result<()> {
    if document.steps.len() > MOST_NODES {
        return Err(Error::limit(format!(
            "the derivation is past the limit of {MOST_NODES} nodes for Graphviz"
        ))
        .with_help("show only its top")
        .with_settings([Setting::Depth]));
    }
    for block in &mut document.blocks {
        if let Block::Run(run) = block {
            run.chain.clear();
        }
    }
    let metrics = Metrics { fit: Fit::Lines, ..Metrics::terminal(page.points()? / POINTS_PER_COLUMN, page) };
    let layout = lay_out(document, metrics, Graphs::Drawn)?;
    let mut dot = Dot { is_tree: layout.graph.is_none(), ..Dot::default() };
    if let Some(graph) = &layout.graph {
        dot.add_graph(&layout, graph);
    }
    let mut caption = Vec::new();
    for item in &layout.items {
        match item {
            Item::Tree { root, .. } => dot.add_tree(&layout, *root),
            Item::Rules(rules) => rules.iter().for_each(|&root| dot.add_tree(&layout, root)),
            Item::Table(table) => caption.extend(rows(&layout, table)),
            Item::Heading(words) | Item::Paragraph(words) | Item::Remark(words) => {
                caption.push(words.clone())
            }
        }
    }
    dot.caption = (!caption.is_empty()).then(|| quoted(&[&[String::new()], &caption[..]].concat(), "\\l"));
    dot.write_into(out)?;
    Ok(writeln!(out)?)
}

fn rows(layout: &Layout, table: &Table) -> Vec<String> {
    let mut all = Vec::from_iter(table.is_legend().then(|| WHERE.to_owned()));
    for row in &table.rows {
        let start = format!("  {} {}", layout.text(&row.lead), layout.text(&row.sign));
        for (index, line) in texts(layout, &row.body).iter().enumerate() {
            all.push(format!("{} {line}", if index == 0 { &start } else { ROW_INDENT }));
        }
    }
    all
}

fn style_of_term(kind: TermKind) -> &'static str {
    match kind {
        TermKind::Reducible => "",
        TermKind::Value => ", peripheries=2, color=darkgreen",
        TermKind::Error => ", shape=octagon, color=red3",
        TermKind::Stuck => ", style=\"dashed,filled\", fillcolor=lemonchiffon",
    }
}

impl Dot {
    fn add_graph(&mut self, layout: &Layout, DrawnGraph { graph, terms }: &DrawnGraph) {
        for (lines, term) in terms.iter().zip(&graph.terms) {
            self.nodes
                .push(Node { label: quoted(&texts(layout, lines), "\\n"), style: style_of_term(term.kind) });
        }
        for edge in &graph.edges {
            let label = Some(quoted(std::slice::from_ref(&edge.rule), ""));
            self.edges.push(Edge { from: edge.from, to: edge.to, label });
        }
    }

    /// A step's node has its rule, its conclusion, its conditions, and what is wrong with it.
    fn add_tree(&mut self, layout: &Layout, root: BoxId) {
        let mut pending = vec![(root, None)];
        while let Some((next, parent)) = pending.pop() {
            let tree = &layout.boxes[next];
            let Some(step) = tree.step.map(|it| &layout.document.steps[it]) else { continue };
            let id = self.nodes.len();
            let mut lines = Vec::new();
            if let Top::Bar { label, .. } = &tree.top {
                lines.extend(label.name.clone());
            }
            lines.extend(texts(layout, &tree.lines));
            for condition in
                tree.above().into_iter().map(|it| &layout.boxes[it]).filter(|it| it.step.is_none())
            {
                lines.extend(
                    format!("if {}", texts(layout, &condition.lines).join("\n")).lines().map(str::to_owned),
                );
            }
            if let Some(mistake) = &step.mistake {
                lines.extend(super::wrap(mistake, layout.metrics.width, |it| layout.metrics.words(it)));
            }
            let style = match step.shape {
                _ if step.mistake.is_some() => {
                    ", style=\"rounded,filled\", color=red3, fontcolor=red3, fillcolor=mistyrose"
                }
                StepShape::Hole => ", style=\"rounded,dashed,filled\", fillcolor=lemonchiffon",
                StepShape::Bare => ", shape=plaintext",
                StepShape::Inference => "",
            };
            self.nodes.push(Node { label: quoted(&lines, "\\n"), style });
            self.edges.extend(parent.map(|from| Edge { from, to: id, label: None }));
            pending.extend(tree.above().into_iter().rev().map(|premise| (premise, Some(id))));
        }
    }
}
