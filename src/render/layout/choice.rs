//! Which names and which size of type a document gets. A few choices are planned, and the cheapest wins.

use std::rc::Rc;

use super::forest::Forest;
use super::metrics::Metrics;
use super::names::{BOLDNESS, Boldness, Namer, Names};
use super::plan::{self, BREAK, Plan};
use super::speller::{Speller, Widths};
use crate::phrase::{PhraseId, Piece};
use crate::render::document::{Block, Document};

/// What a name and the smaller size cost a reader, on the scale of the plan's costs.
const NAME: f64 = 12.0;
const SMALLER_TYPE: f64 = 70.0;
/// With more distinct steps or terms than this, one choice is tried, and few ways are kept for a step.
const MANY_STEPS: usize = 1_000;
const BOLDNESS_FOR_MANY: Boldness = BOLDNESS[2];
const WAYS: usize = 10;
const FEW_WAYS: usize = 3;
/// About what share of the width a table leaves for a term.
const TERM_IN_TABLE: f64 = 0.7;

/// One choice of names and size, with its plan.
pub(super) struct Candidate {
    pub metrics: Metrics,
    pub names: Rc<Names>,
    pub plan: Plan,
    cost: f64,
}

impl Candidate {
    /// The earlier one wins a tie.
    fn or_cheaper(self, later: Candidate) -> Candidate {
        if later.cost < self.cost { later } else { self }
    }
}

/// What all the choices share.
struct Trial<'a> {
    document: &'a mut Document,
    forest: &'a Forest,
    /// The terms that are shown in no tree.
    loose: Vec<PhraseId>,
    usual: Metrics,
    /// There is none where nothing is to be named.
    namer: Option<Namer>,
}

pub(super) fn cheapest(document: &mut Document, forest: &Forest, usual: Metrics) -> Candidate {
    let mut trial = Trial::new(document, forest, usual);
    if trial.is_large() {
        let names = trial.names(BOLDNESS_FOR_MANY);
        return trial.plan(usual.smaller().unwrap_or(usual), names);
    }
    let fewest = trial.names(BOLDNESS[0]);
    let mut tried = vec![Rc::clone(&fewest)];
    let mut best = trial.plan(usual, fewest);
    for &boldness in &BOLDNESS[1..] {
        if best.cost <= NAME {
            break;
        }
        let names = trial.names(boldness);
        if !tried.contains(&names) {
            tried.push(Rc::clone(&names));
            best = best.or_cheaper(trial.plan(usual, names));
        }
    }
    if let Some(smaller) = usual.smaller()
        && best.cost > SMALLER_TYPE
    {
        for names in tried {
            best = best.or_cheaper(trial.plan(smaller, names));
        }
    }
    best
}

impl<'a> Trial<'a> {
    fn new(document: &'a mut Document, forest: &'a Forest, usual: Metrics) -> Trial<'a> {
        let loose: Vec<_> = document.loose_terms().collect();
        let has_rules = document.blocks.iter().any(|it| matches!(it, Block::Rules(_)));
        let namer = (usual.width.is_finite() && !has_rules).then(|| {
            let shown = [&forest.phrases[..], &loose].concat();
            Namer::new(&document.phrases, usual, shown, document.bound_terms().collect())
        });
        Trial { document, forest, loose, usual, namer }
    }

    fn is_large(&self) -> bool {
        self.forest.nodes.len() + self.loose.len() > MANY_STEPS
    }

    /// They are the same in each size.
    fn names(&mut self, boldness: Boldness) -> Rc<Names> {
        Rc::new(match &self.namer {
            Some(namer) => namer.names(&mut self.document.phrases, boldness),
            None => Names::default(),
        })
    }

    fn plan(&mut self, metrics: Metrics, names: Rc<Names>) -> Candidate {
        let most_ways = if self.is_large() { FEW_WAYS } else { WAYS };
        let mut widths = Widths::default();
        let mut speller = Speller::new(&mut self.document.phrases, &metrics, &names, &mut widths);
        let plan = plan::plan(&self.document.steps, self.forest, &mut speller, most_ways);
        let of_term = |&term: &PhraseId| {
            let line = speller.line(&[Piece::Phrase(term)]);
            let breaks = (line.width / (TERM_IN_TABLE * metrics.width)).floor();
            plan::cost_of_ink(&line, &metrics) + BREAK * breaks
        };
        let cost = plan.cost
            + self.loose.iter().map(of_term).sum::<f64>()
            + NAME * names.definitions.len() as f64
            + if metrics.em < self.usual.em { SMALLER_TYPE } else { 0.0 };
        Candidate { metrics, names, plan, cost }
    }
}
