//! The one layout pass. It tries a few choices of names and sizes, plans the trees for each, and
//! keeps the cheapest. A format takes part by measuring: see [`Metrics`].

mod boxes;
mod breaking;
mod choice;
mod draw;
mod forest;
mod items;
mod line;
mod metrics;
mod names;
mod plan;
mod speller;
mod tables;

use std::rc::Rc;

use rustc_hash::FxHashMap;

pub(crate) use boxes::{BoxId, Label, Top, TreeBox};
pub(crate) use draw::{Ink, draw};
pub(crate) use items::{DrawnGraph, Item, Title};
pub(crate) use line::{Atom, Gap, Line, Role, USUAL_RELATIONS};
pub(crate) use metrics::{Face, Fit, LABEL_POINTS, Metrics, Size};
pub(crate) use tables::{Note, Row, Table, TableKind, WHERE};

use super::document::Document;
use crate::base::error::Result;
use crate::phrase::{PhraseId, Piece, Token, TokenId};
use choice::{Candidate, cheapest};
use forest::Forest;
use names::Names;
use speller::{Speller, Widths};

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
    names: Rc<Names>,
    widths: Widths,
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
        Speller::new(&mut self.document.phrases, &self.metrics, &self.names, &mut self.widths)
            .line(&[Piece::Phrase(phrase)])
    }

    /// Every name, and what it stands for.
    pub fn meanings(&mut self) -> Vec<(TokenId, Line)> {
        let mut speller =
            Speller::new(&mut self.document.phrases, &self.metrics, &self.names, &mut self.widths);
        self.names.definitions.iter().map(|it| (it.name, speller.line(&it.body))).collect()
    }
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
        widths: Widths::default(),
    };
    items::add_all(&mut layout, |root| plan.best[forest.roots[&root]].id, graphs);
    Ok(layout)
}
