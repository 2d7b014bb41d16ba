//! JSON for derivations, graphs and rules: its types, and its writer.

use std::io::{self, Write};

use serde::{Deserialize, Serialize, Serializer};
use serde_json::ser::Formatter;

use super::document::{Block, Document, Ending, ShownId, ShownRun, StepShape};
use crate::base::error::Result;
use crate::derive::TermKind;

/// The `format` of all JSON that is written. Keys may be added within one format.
pub const FORMAT: u64 = 1;

/// Derivations, or a rendered proof.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Runs<Nodes = Vec<Node>> {
    /// See [`FORMAT`].
    pub format: u64,
    /// The language's name.
    pub language: String,
    /// The name of the semantics.
    pub semantics: String,
    /// One for each program.
    pub runs: Vec<Run<Nodes>>,
}

/// All that was derived for one program.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Run<Nodes = Vec<Node>> {
    /// The program.
    pub program: Option<String>,
    /// How it ended.
    pub outcome: Ending,
    /// Its result or, for a stuck trace, the stuck term.
    pub result: Option<String>,
    /// What it printed.
    pub output: Vec<String>,
    /// Indices of `nodes`: one tree, or one for each small step.
    pub roots: Vec<usize>,
    /// The steps of all its trees.
    pub nodes: Nodes,
}

/// One step of a tree.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Node {
    /// The rule's name, `?` for a hole, and `None` for a leaf with no bar.
    pub rule: Option<String>,
    /// The judgment under the bar.
    pub conclusion: String,
    /// Its side conditions.
    pub conditions: Vec<String>,
    /// Indices of the run's nodes.
    pub premises: Vec<usize>,
    /// Why a hand-written step is wrong.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mistake: Option<String>,
}

/// Every term that a small-step semantics reaches.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Graph {
    /// See [`FORMAT`].
    pub format: u64,
    /// The program comes first.
    pub terms: Vec<String>,
    /// What each of the terms is.
    pub kinds: Vec<TermKind>,
    /// The steps between them.
    pub edges: Vec<Edge>,
}

/// A small step between two terms of a graph.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Edge {
    /// An index of the graph's terms.
    pub from: usize,
    /// An index of the graph's terms.
    pub to: usize,
    /// The rule that does the work.
    pub rule: String,
}

/// The rules of a semantics.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rules {
    /// See [`FORMAT`].
    pub format: u64,
    /// The language's name.
    pub language: String,
    /// The name of the semantics.
    pub semantics: String,
    /// In the order of the rule file.
    pub rules: Vec<Rule>,
}

/// One inference rule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rule {
    /// Its name.
    pub name: String,
    /// Its premises and side conditions.
    pub premises: Vec<String>,
    /// Its conclusion.
    pub conclusion: String,
}

pub(super) fn write(document: &Document, out: &mut dyn Write) -> Result<()> {
    let written = if let [Block::Graph(_)] = &document.blocks[..] {
        serde_json::to_writer(&mut *out, &graph(document)?)
    } else {
        let mut serializer = serde_json::Serializer::with_formatter(&mut *out, ObjectPerLine::default());
        if document.blocks.iter().any(|block| matches!(block, Block::Rules(_))) {
            rules(document).serialize(&mut serializer)
        } else {
            runs(document)?.serialize(&mut serializer)
        }
    };
    written.map_err(io::Error::from)?;
    Ok(writeln!(out)?)
}

pub(crate) fn graph(document: &Document) -> Result<Graph> {
    super::check_size(document.characters())?;
    let mut whole = Graph { format: FORMAT, terms: Vec::new(), kinds: Vec::new(), edges: Vec::new() };
    if let [Block::Graph(graph)] = &document.blocks[..] {
        (whole.terms, whole.kinds) =
            graph.terms.iter().map(|it| (document.phrases.text(it.phrase), it.kind)).unzip();
        whole.edges.clone_from(&graph.edges);
    }
    Ok(whole)
}

pub(crate) fn rules(document: &Document) -> Rules {
    let conclusion = |step: ShownId| document.phrases.text(document.steps[step].conclusion);
    let rule = |step: ShownId| Rule {
        name: document.steps[step].rule.as_deref().unwrap_or_default().to_owned(),
        premises: document.steps[step].premises.iter().copied().map(conclusion).collect(),
        conclusion: conclusion(step),
    };
    Rules {
        format: FORMAT,
        language: document.language.clone(),
        semantics: document.semantics.clone(),
        rules: document.roots().map(rule).collect(),
    }
}

fn runs(document: &Document) -> Result<Runs<LazyNodes<'_>>> {
    super::check_size(document.characters())?;
    let run = |run: &ShownRun| {
        let nodes = LazyNodes::of(run, document);
        Run {
            program: run.program.map(|it| document.phrases.text(it)),
            outcome: run.outcome,
            result: run.result.map(|it| document.phrases.text(it)),
            output: run.output.clone(),
            roots: nodes.indices(&run.roots),
            nodes,
        }
    };
    Ok(Runs {
        format: FORMAT,
        language: document.language.clone(),
        semantics: document.semantics.clone(),
        runs: document.runs().map(run).collect(),
    })
}

/// A run's nodes, each spelled out only as it is written: there may be millions.
struct LazyNodes<'a> {
    document: &'a Document,
    /// Sorted.
    steps: Vec<ShownId>,
}

impl<'a> LazyNodes<'a> {
    fn of(run: &ShownRun, document: &'a Document) -> LazyNodes<'a> {
        let mut steps = run.roots.clone();
        let mut next = 0;
        while let Some(&step) = steps.get(next) {
            steps.extend(&document.steps[step].premises);
            next += 1;
        }
        steps.sort_unstable();
        LazyNodes { document, steps }
    }

    fn indices(&self, steps: &[ShownId]) -> Vec<usize> {
        steps.iter().map(|step| self.steps.partition_point(|it| it < step)).collect()
    }

    fn node(&self, step: ShownId) -> Node {
        let Document { steps, phrases, .. } = self.document;
        let step = &steps[step];
        Node {
            rule: match step.shape {
                StepShape::Hole | StepShape::Inference => Some(step.name().unwrap_or_default().to_owned()),
                StepShape::Bare => None,
            },
            conclusion: phrases.text(step.conclusion),
            conditions: step.conditions.iter().map(|&it| phrases.text(it)).collect(),
            premises: self.indices(&step.premises),
            mistake: step.mistake.as_deref().map(str::to_owned),
        }
    }
}

impl Serialize for LazyNodes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.steps.iter().map(|&step| self.node(step)))
    }
}

/// Starts each inner object on a line of its own, so that a finding's line tells its node.
#[derive(Default)]
struct ObjectPerLine {
    depth: usize,
}

impl Formatter for ObjectPerLine {
    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        if self.depth > 0 {
            write!(out, "\n{:1$}", "", 2 * self.depth)?;
        }
        self.depth += 1;
        out.write_all(b"{")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        out.write_all(b"}")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, is_first: bool) -> io::Result<()> {
        out.write_all(if is_first { b"" } else { b", " })
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }
}
