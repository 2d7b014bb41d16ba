//! The Derive tab: a program's result, and as much of its derivation as a page can draw.

use serde::Serialize;

use super::Desk;
use super::message::Message;
use crate::api::{
    Derivations, DeriveOptions, ErrorKind, GraphOptions, Language, ReductionGraph, RenderOptions, Result,
    Width,
};
use crate::derive::Run;
use crate::present::Presenter;
use crate::render::Drawing;

/// An endless program is given up on within about a second.
const MOST_NODES: u64 = 1_000_000;
const MOST_DRAWN: usize = 1_500;
const MOST_STEPS_DRAWN: usize = 100;
const MOST_TERMS: usize = 500;
const GRAPH_WIDTH: Width = Width::Points(640.0);

#[derive(Serialize)]
pub(super) struct Derived {
    semantics: String,
    /// For each program that ends well. They are shortened where they are long.
    results: Vec<String>,
    messages: Vec<Message>,
    has_graph: bool,
    /// Whether the upper levels of a tree are left out.
    is_cut: bool,
    drawing: Drawing,
}

#[derive(Serialize)]
pub(super) struct Graph {
    drawing: Drawing,
}

/// How many levels of these trees can be drawn, if not all.
fn levels_drawn(runs: &[Run]) -> Option<usize> {
    let mut level: Vec<_> = runs.iter().flat_map(|run| run.roots.iter().map(move |&it| (run, it))).collect();
    let mut count = level.len();
    for depth in 1.. {
        level = level
            .into_iter()
            .flat_map(|(run, node)| run.tree.premises(node).map(move |it| (run, it)))
            .collect();
        count += level.len();
        if level.is_empty() {
            break;
        } else if count > MOST_DRAWN {
            // One level of a trace would be only its terms.
            return Some(depth.max(2));
        }
    }
    None
}

impl Desk<'_> {
    pub(super) fn derive_options(&self) -> DeriveOptions {
        DeriveOptions { semantics: None, max_nodes: MOST_NODES, steps: None, monitor: self.monitor.clone() }
    }

    pub(super) fn derivations(
        &self,
        language: &Language,
        steps: Option<usize>,
    ) -> Result<Derivations<'static>> {
        language.derive(
            &self.source,
            &DeriveOptions { semantics: self.semantics_of(language), steps, ..self.derive_options() },
        )
    }

    pub(super) fn derive(&self) -> Result<Derived> {
        let language = self.language()?;
        let mut derived = self.derivations(&language, None)?;
        let ends = derived.runs.iter().filter(|run| run.error.is_none()).filter_map(|run| run.result);
        let results = ends.map(|it| language.0.brief(it, &mut derived.terms)).collect();
        let messages = derived.errors().flat_map(|it| self.messages_of(it)).collect();
        let is_long = |run: &Run| {
            let is_endless = run.error.as_ref().is_some_and(|it| it.kind() == ErrorKind::Limit);
            run.problem.is_trace && (is_endless || run.roots.len() > MOST_STEPS_DRAWN)
        };
        if derived.runs.iter().any(is_long) {
            derived = self.derivations(&language, Some(MOST_STEPS_DRAWN))?;
        }

        let semantics = &language.0.semantics[derived.semantics];
        let options = RenderOptions { depth: levels_drawn(&derived.runs), ..self.drawing_options() };
        let mut presenter = Presenter::new(&language.0, semantics, &options, &mut derived.terms);
        for run in derived.runs.iter().filter(|run| run.result.is_some()) {
            if run.problem.is_trace && !run.roots.is_empty() {
                presenter.terms_of_trace(run, semantics);
            }
            presenter.run(run, semantics)?;
        }
        Ok(Derived {
            semantics: semantics.name.clone(),
            results,
            messages,
            has_graph: semantics.stepping.is_some(),
            is_cut: options.depth.is_some(),
            drawing: presenter.drawing()?,
        })
    }

    pub(super) fn reductions(&self) -> Result<ReductionGraph> {
        let language = self.language()?;
        let semantics = self.semantics_of(&language);
        let options = GraphOptions {
            semantics,
            max_terms: MOST_TERMS,
            max_nodes: MOST_NODES,
            monitor: self.monitor.clone(),
        };
        language.graph(&self.source, &options)
    }

    pub(super) fn graph(&self) -> Result<Graph> {
        let graph = self.reductions()?;
        let options = RenderOptions { width: GRAPH_WIDTH, ..self.drawing_options() };
        Ok(Graph { drawing: graph.present(&options, &mut graph.terms.clone()).drawing()? })
    }
}
