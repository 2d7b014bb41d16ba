//! Every term that a small-step semantics reaches.

use std::io::Write;

use super::derive::HIGHEST_MAX_NODES;
use super::{DeriveOptions, Language, json};
use crate::base::error::{Error, Result};
use crate::base::monitor::Monitor;
use crate::base::source::Source;
use crate::derive::{self, Machine, Reductions, TermKind, Tree};
use crate::present::{Presenter, RenderOptions};
use crate::render;
use crate::rules::{Matcher, SemanticsId};
use crate::term::Terms;

/// What to explore by, and how far.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GraphOptions {
    /// The semantics. Without one, it is the language's first that takes small steps.
    pub semantics: Option<String>,
    /// The most terms in the graph.
    pub max_terms: usize,
    /// The most rule applications in all.
    pub max_nodes: u64,
    /// Is told how many nodes are derived, and can cancel the work.
    pub monitor: Monitor,
}

impl Default for GraphOptions {
    fn default() -> GraphOptions {
        let DeriveOptions { semantics, max_nodes, monitor, .. } = DeriveOptions::default();
        GraphOptions { semantics, max_terms: 10_000, max_nodes, monitor }
    }
}

/// The terms that one program reaches, and the steps between them.
#[derive(Debug)]
pub struct ReductionGraph {
    language: Language,
    semantics: SemanticsId,
    pub(super) terms: Terms,
    reductions: Reductions,
    tree: Tree,
    stuck: Option<Error>,
}

impl Language {
    /// Takes every small step that the one program of a text can take, and every step after those.
    ///
    /// ```
    /// use derivant::{GraphOptions, Language, Source};
    ///
    /// let graph = Language::load("el")?.graph(&Source::new("example", "(1+1, 2+2)"), &GraphOptions::default())?;
    /// let data = graph.data()?;
    /// assert_eq!((data.terms.len(), data.edges.len()), (4, 4));
    /// # Ok::<(), derivant::Error>(())
    /// ```
    pub fn graph(&self, source: &Source, options: &GraphOptions) -> Result<ReductionGraph> {
        let language = &*self.0;
        let small_step = language.semantics.iter().find(|it| it.stepping.is_some());
        let name = options.semantics.as_deref().or(small_step.map(|it| it.name.as_str()));
        let mut terms = language.terms.clone();
        let (semantics, problems) = derive::read(language, name, &source.whole(), &mut terms)?;
        let [problem] = &problems[..] else {
            let title = format!("a graph is of one program, and {} has {}", source.name(), problems.len());
            return Err(Error::input(title));
        };
        let max_nodes = options.max_nodes.min(HIGHEST_MAX_NODES);
        let mut machine = Machine::new(Matcher::new(language, semantics, &mut terms), max_nodes);
        machine.monitor = Some(&options.monitor);
        let reductions = machine.explore(problem.goal, options.max_terms)?;
        options.monitor.go_on()?;
        let tree = machine.tree;
        let stuck = reductions.terms.iter().find(|it| it.kind == TermKind::Stuck).map(|stuck| {
            let title = format!("`{}` is stuck", language.brief(stuck.goal.subject(semantics), &mut terms));
            Machine::new(Matcher::new(language, semantics, &mut terms), max_nodes)
                .explain(stuck.goal, problem, title)
        });
        Ok(ReductionGraph { language: self.clone(), semantics: semantics.id, terms, reductions, tree, stuck })
    }
}

impl ReductionGraph {
    /// Why its first stuck term is stuck, if it has one.
    pub fn stuck(&self) -> Option<&Error> {
        self.stuck.as_ref()
    }

    /// Its terms and steps, spelled out. An `Err` means that they are too long for that.
    pub fn data(&self) -> Result<json::Graph> {
        render::json::graph(&self.present(&RenderOptions::default(), &mut self.terms.clone()).finish())
    }

    /// Writes the graph.
    pub fn render(&self, options: &RenderOptions, out: &mut dyn Write) -> Result<()> {
        self.present(options, &mut self.terms.clone()).write(out)
    }

    pub(super) fn present<'a>(&'a self, options: &'a RenderOptions, terms: &'a mut Terms) -> Presenter<'a> {
        let semantics = &self.language.0.semantics[self.semantics];
        let mut presenter = Presenter::new(&self.language.0, semantics, options, terms);
        presenter.graph(&self.reductions, &self.tree, semantics);
        presenter
    }
}
