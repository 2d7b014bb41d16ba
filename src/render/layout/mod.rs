//! The one layout pass. It tries a few choices of names and sizes, plans the trees for each, and
//! keeps the cheapest. A format takes part by measuring: see [`Metrics`].

mod boxes;
mod breaking;
mod draw;
mod forest;
mod items;
mod line;
mod metrics;
mod names;
mod plan;
mod speller;
mod tables;

use rustc_hash::FxHashMap;

pub(crate) use boxes::{BoxId, Label, Top, TreeBox};
pub(crate) use draw::{Ink, draw};
pub(crate) use items::{DrawnGraph, Item, Title};
pub(crate) use line::{Atom, Gap, Line, Role, USUAL_RELATIONS};
pub(crate) use metrics::{Face, Fit, LABEL_POINTS, Metrics, Size};
pub(crate) use tables::{Note, Row, Table, TableKind, WHERE};

use super::document::{Block, Document};
use crate::base::error::Result;
use crate::phrase::{PhraseId, Piece, Token, TokenId};
use forest::Forest;
use names::{BOLDNESS, Boldness, Namer, Names};
use plan::{BREAK, Plan};
use speller::Speller;

/// What a name and the smaller size cost a reader, on the scale of the plan's costs.
const NAME: f64 = 12.0;
const SMALLER_TYPE: f64 = 70.0;
/// With more distinct steps or terms than this, one choice is tried, and few ways are kept for a step.
const MANY_STEPS: usize = 1_000;
/// A program that would take more lines than this has names in it too.
const LINES_OF_PROGRAM: f64 = 6.0;

/// How a graph of reductions is to be shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Graphs {
    Listed,
    /// By the writer, from its terms.
    Drawn,
}

pub(crate) struct Layout {
    pub document: Document,
    /// Those that were chosen.
    pub metrics: Metrics,
    pub boxes: Vec<TreeBox>,
    /// Of the parts that are cut out.
    pub part_names: FxHashMap<BoxId, Line>,
    pub graph: Option<DrawnGraph>,
    pub items: Vec<Item>,
    names: Names,
}

impl Layout {
    pub fn token(&self, id: TokenId) -> &Token {
        self.document.phrases.token(id)
    }

    pub fn text(&self, line: &Line) -> String {
        line.text(&self.document.phrases)
    }

    pub fn is_wrong(&self, tree: &TreeBox) -> bool {
        tree.step.is_some_and(|it| self.document.steps[it].mistake.is_some())
    }

    /// A phrase that is in none of the items, with the same names as they have.
    pub fn spell(&mut self, phrase: PhraseId) -> Line {
        Speller::new(&mut self.document.phrases, &self.metrics, &self.names).line(&[Piece::Phrase(phrase)])
    }

    /// Every name, and what it stands for.
    pub fn meanings(&mut self) -> Vec<(TokenId, Line)> {
        let mut speller = Speller::new(&mut self.document.phrases, &self.metrics, &self.names);
        self.names.definitions.iter().map(|it| (it.name, speller.line(&it.body))).collect()
    }
}

/// One choice of names and size, with its plan.
struct Candidate {
    metrics: Metrics,
    names: Names,
    plan: Plan,
    cost: f64,
}

/// The terms that are shown in no tree.
fn loose_terms(document: &Document) -> Vec<PhraseId> {
    let of_block = |block: &Block| match block {
        Block::Run(run) => run.chain.iter().map(|link| link.term).collect(),
        Block::Graph(graph) => graph.terms.iter().map(|it| it.0).collect(),
        _ => Vec::new(),
    };
    document.blocks.iter().flat_map(of_block).collect()
}

/// Whether a program is short enough to be shown in full.
fn is_shown_whole(program: PhraseId, document: &Document, metrics: &Metrics) -> bool {
    let width = document.phrases.columns(program) as f64 * metrics.em / 2.0;
    metrics.fit == Fit::Trees && width <= LINES_OF_PROGRAM * metrics.width
}

pub(crate) fn lay_out(mut document: Document, metrics: Metrics, graphs: Graphs) -> Result<Layout> {
    if metrics.width.is_infinite() {
        super::check_size(document.characters())?;
    }
    if metrics.face == Face::Terminal {
        document.capitalise_names();
    }
    let forest = Forest::of(&document, |it| is_shown_whole(it, &document, &metrics));
    let Candidate { metrics, names, plan, .. } = cheapest(&mut document, &forest, metrics);
    let mut layout = Layout {
        document,
        metrics,
        boxes: plan.boxes,
        part_names: FxHashMap::default(),
        graph: None,
        items: Vec::new(),
        names,
    };
    items::add_all(&mut layout, |root| plan.best[forest.roots[&root]].id, graphs);
    Ok(layout)
}

fn cheapest(document: &mut Document, forest: &Forest, usual: Metrics) -> Candidate {
    let loose = loose_terms(document);
    let bound = document.steps.iter().flat_map(|it| &it.instance).flat_map(|it| &it.bindings).map(|it| it.1);
    let namer = Namer::new(&document.phrases, usual, [&forest.phrases[..], &loose].concat(), bound.collect());
    let has_no_names =
        usual.width.is_infinite() || document.blocks.iter().any(|it| matches!(it, Block::Rules(_)));
    let is_large = forest.nodes.len() + loose.len() > MANY_STEPS;
    let mut tried = |metrics: Metrics, boldness: Boldness| {
        let names =
            if has_no_names { Names::default() } else { namer.names(&mut document.phrases, boldness) };
        let mut speller = Speller::new(&mut document.phrases, &metrics, &names);
        let plan = plan::plan(&document.steps, forest, &mut speller, if is_large { 3 } else { 10 });
        let of_term = |&term: &PhraseId| {
            let line = speller.line(&[Piece::Phrase(term)]);
            plan::cost_of_ink(&line, &metrics) + BREAK * (line.width / (0.7 * metrics.width)).floor()
        };
        let cost = plan.cost
            + loose.iter().map(of_term).sum::<f64>()
            + NAME * names.definitions.len() as f64
            + if metrics.em < usual.em { SMALLER_TYPE } else { 0.0 };
        Candidate { metrics, names, plan, cost }
    };
    let smaller = usual.smaller();
    if is_large {
        return tried(smaller.unwrap_or(usual), BOLDNESS[2]);
    }
    let mut best = tried(usual, BOLDNESS[0]);
    let choices = if has_no_names { &BOLDNESS[..1] } else { &BOLDNESS[..] };
    let sizes = [usual].into_iter().chain(smaller);
    for (metrics, &boldness) in sizes.flat_map(|size| choices.iter().map(move |it| (size, it))).skip(1) {
        if best.cost > NAME {
            let next = tried(metrics, boldness);
            best = if next.cost < best.cost { next } else { best };
        }
    }
    best
}
