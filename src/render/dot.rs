//! A graph for Graphviz: the conclusion at the bottom, and premises in order.

use std::io::Write;

use askama::Template;

use super::Page;
use super::document::{Block, Document};
use super::layout::{Item, Layout, Line, Metrics, lay_out};
use crate::base::diagnostic::Setting;
use crate::base::error::{Error, Result};
use crate::derive::TermKind;

/// Graphviz takes about half a minute for this many.
const MOST_NODES: usize = 20_000;
/// Graphviz ends a quoted run at 16,381 bytes.
const LONGEST_RUN: usize = 2_000;

#[derive(Template)]
#[template(path = "graph.dot", escape = "none")]
struct Dot {
    is_tree: bool,
    /// Each with its label and its further attributes.
    nodes: Vec<(String, &'static str)>,
    edges: Vec<(usize, usize, Option<String>)>,
}

fn quoted(text: &str) -> String {
    let escape = |character: char| match character {
        '\\' | '"' => format!("\\{character}"),
        '&' => "&amp;".to_owned(),
        '\n' => "\\n".to_owned(),
        _ if character.is_control() || ('\u{FFFE}'..='\u{FFFF}').contains(&character) => {
            char::REPLACEMENT_CHARACTER.to_string()
        }
        _ => character.to_string(),
    };
    let escaped: Vec<_> = text.chars().map(escape).collect();
    format!("\"{}\"", escaped.chunks(LONGEST_RUN).map(<[String]>::concat).collect::<Vec<_>>().join("\" + \""))
}

pub(super) fn write(mut document: Document, page: &Page, out: &mut dyn Write) -> Result<()> {
    if document.steps.len() > MOST_NODES {
        return Err(Error::limit(format!(
            "the derivation is past the limit of {MOST_NODES} nodes for Graphviz"
        ))
        .with_help("show only its top")
        .with_settings([Setting::Depth]));
    }
    let graph = document
        .blocks
        .iter()
        .find_map(|block| if let Block::Graph(graph) = block { Some(graph.clone()) } else { None });
    for block in &mut document.blocks {
        match block {
            Block::Run(run) => run.chain.clear(),
            Block::Graph(graph) => graph.edges.clear(),
            _ => {}
        }
    }
    let layout = lay_out(
        document,
        &Metrics { cuts: false, ..super::text::metrics(page.points()? / 4.0, page.ascii) },
    )?;
    let text = |lines: &mut dyn Iterator<Item = &Line>| {
        lines.map(|line| layout.text(line)).collect::<Vec<_>>().join("\n")
    };
    let mut dot = Dot { is_tree: graph.is_none(), nodes: Vec::new(), edges: Vec::new() };
    let mut notes = Vec::new();
    let mut kinds = graph.iter().flat_map(|graph| &graph.terms).map(|it| it.1);
    for item in &layout.items {
        match item {
            Item::Figure(_, roots) => roots.iter().for_each(|&root| dot.add_tree(&layout, root)),
            Item::Lines(lines, _) => match kinds.next() {
                Some(kind) => dot.nodes.push((
                    quoted(text(&mut lines.iter()).split_once(' ').unwrap_or_default().1),
                    style(kind),
                )),
                None => notes.push(text(&mut lines.iter())),
            },
            Item::Heading(words) | Item::Paragraph(words) | Item::Remark(words) => notes.push(words.clone()),
        }
    }
    dot.edges.extend(
        graph
            .iter()
            .flat_map(|it| &it.edges)
            .map(|it| (it.from, it.to, Some(quoted(&layout.document.label(&it.rule))))),
    );
    dot.nodes.extend((!notes.is_empty()).then(|| (quoted(&notes.join("\n")), ", shape=note")));
    dot.write_into(out)?;
    Ok(writeln!(out)?)
}

fn style(kind: TermKind) -> &'static str {
    match kind {
        TermKind::Reducible => "",
        TermKind::Value => ", peripheries=2, color=darkgreen",
        TermKind::Error => ", shape=octagon, color=red3",
        TermKind::Stuck => ", style=\"dashed,filled\", fillcolor=lemonchiffon",
    }
}

impl Dot {
    fn add_tree(&mut self, layout: &Layout, root: usize) {
        let mut pending = vec![(root, None)];
        while let Some((node, parent)) = pending.pop() {
            let node = &layout.nodes[node];
            let id = self.nodes.len();
            let lines =
                node.label.iter().cloned().chain(node.rows.iter().flatten().map(|line| layout.text(line)));
            let style = match node.label.as_deref() {
                _ if node.is_wrong => ", color=red3, fontcolor=red3",
                Some("?") => ", style=dashed",
                _ if !node.has_bar => ", shape=plaintext, fontcolor=gray30",
                _ => "",
            };
            self.nodes.push((quoted(&lines.collect::<Vec<_>>().join("\n")), style));
            self.edges.extend(parent.map(|parent| (parent, id, None)));
            pending.extend(node.premises.iter().rev().map(|premise| (premise.node, Some(id))));
        }
    }
}
