//! The library's way to parse and derive.

use std::io::Write;
use std::marker::PhantomData;

use super::Language;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::monitor::Monitor;
use crate::base::source::Source;
use crate::derive::{self, Budget, Run};
use crate::present::{Presenter, RenderOptions, summary};
use crate::render::Format;
use crate::rules::SemanticsId;
use crate::syntax::spelled;
use crate::term::Terms;

/// What to derive by, and how far.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeriveOptions {
    /// The semantics. Without one, it is the language's first, or the one that a judgment is of.
    pub semantics: Option<String>,
    /// The most rule applications for one program, all steps of a trace together.
    pub max_nodes: u64,
    /// Stop a trace after this many steps.
    pub steps: Option<usize>,
    /// Is told how many nodes are derived, and can cancel the work.
    pub monitor: Monitor,
}

impl Default for DeriveOptions {
    fn default() -> DeriveOptions {
        DeriveOptions { semantics: None, max_nodes: 10_000_000, steps: None, monitor: Monitor::default() }
    }
}

/// What the rules give for each program of one text. It borrows nothing: its lifetime is
/// kept so that programs written for the first release still compile.
#[derive(Debug)]
pub struct Derivations<'a> {
    language: Language,
    pub(super) semantics: SemanticsId,
    pub(super) terms: Terms,
    pub(super) runs: Vec<Run>,
    lifetime: PhantomData<&'a ()>,
}

/// Nodes are numbered in 32 bits, and so are the words that they take.
pub(super) const HIGHEST_MAX_NODES: u64 = 400_000_000;

impl Language {
    /// The programs of a text, each written back with the fewest parentheses.
    ///
    /// ```
    /// use derivant::{Language, Source};
    ///
    /// let programs = Language::load("expr")?.parse(&Source::new("example", "(1+(2*3))"))?;
    /// assert_eq!(programs, ["1 + 2 * 3"]);
    /// # Ok::<(), derivant::Error>(())
    /// ```
    pub fn parse(&self, source: &Source) -> Result<Vec<String>> {
        let mut terms = self.0.terms.clone();
        let mut printer = RenderOptions::default().printer(&self.0);
        let (_, problems) = derive::read(&self.0, None, &source.whole(), &mut terms)?;
        problems.iter().map(|problem| spelled(&mut printer, problem.program, &mut terms)).collect()
    }

    /// Derives each program of a text, or a judgment whose unknowns are `?`.
    ///
    /// An `Err` means that the text cannot be read, or that the work was cancelled. A program with no
    /// derivation is in [`Derivations::errors`].
    ///
    /// ```
    /// use derivant::{DeriveOptions, Language, Source};
    ///
    /// let language = Language::load("ruse")?;
    /// let mut derived = language.derive(&Source::new("example", "(+ 1 2)"), &DeriveOptions::default())?;
    /// assert_eq!(derived.results()?, [Some("3".to_owned())]);
    /// # Ok::<(), derivant::Error>(())
    /// ```
    pub fn derive(&self, source: &Source, options: &DeriveOptions) -> Result<Derivations<'static>> {
        // What the first semantics cannot read may be a judgment of another.
        if options.semantics.is_none()
            && let Some(part) = self.0.for_programs()
        {
            match part.derive(source, options) {
                Err(error) if error.kind() == ErrorKind::Input => {}
                settled => return settled,
            }
        }
        let mut terms = self.0.terms.clone();
        let (semantics, problems) =
            derive::read(&self.0, options.semantics.as_deref(), &source.whole(), &mut terms)?;
        let budget = Budget {
            max_nodes: options.max_nodes.min(HIGHEST_MAX_NODES),
            steps: options.steps,
            explains: true,
            monitor: Some(&options.monitor),
        };
        let runs = problems
            .into_iter()
            .map(|problem| Run::new(&self.0, semantics, problem, budget, &mut terms))
            .collect();
        options.monitor.go_on()?;
        Ok(Derivations {
            language: self.clone(),
            semantics: semantics.id,
            terms,
            runs,
            lifetime: PhantomData,
        })
    }
}

impl Derivations<'_> {
    /// Each program's result as a term. For a stuck trace it is the stuck term.
    pub fn results(&mut self) -> Result<Vec<Option<String>>> {
        let mut printer = RenderOptions::default().printer(&self.language.0);
        self.runs
            .iter()
            .map(|run| run.result.map(|term| spelled(&mut printer, term, &mut self.terms)).transpose())
            .collect()
    }

    /// Why programs have no derivation, are stuck, or reached a limit.
    pub fn errors(&self) -> impl Iterator<Item = &Error> {
        self.runs.iter().filter_map(|run| run.error.as_ref())
    }

    /// Writes the derivations. Only JSON has a place for a program that has none.
    ///
    /// ```
    /// use derivant::{DeriveOptions, Format, Language, RenderOptions, Source};
    ///
    /// let language = Language::load("expr")?;
    /// let mut derived = language.derive(&Source::new("example", "1 + 2"), &DeriveOptions::default())?;
    /// let mut options = RenderOptions::default();
    /// options.format = Format::Latex;
    /// let mut latex = Vec::new();
    /// derived.render(&options, &mut latex)?;
    /// assert!(String::from_utf8_lossy(&latex).contains("\\AxiomC"));
    /// # Ok::<(), derivant::Error>(())
    /// ```
    pub fn render(&mut self, options: &RenderOptions, out: &mut dyn Write) -> Result<()> {
        let shown: Vec<_> =
            self.runs.iter().filter(|run| run.result.is_some() || options.format == Format::Json).collect();
        if shown.is_empty() {
            return Ok(());
        }
        let semantics = &self.language.0.semantics[self.semantics];
        if options.format == Format::Summary {
            let summaries =
                shown.iter().map(|run| summary(run, &self.language.0, semantics, options, &mut self.terms));
            return Ok(out.write_all(summaries.collect::<Result<Vec<_>>>()?.join("\n").as_bytes())?);
        }
        let mut presenter = Presenter::new(&self.language.0, semantics, options, &mut self.terms);
        shown.iter().try_for_each(|run| presenter.run(run, semantics))?;
        presenter.write(out)
    }

    /// Writes only what each program prints, then its result.
    pub fn write_results(&mut self, options: &RenderOptions, out: &mut dyn Write) -> Result<()> {
        let mut printer = options.printer(&self.language.0);
        let semantics = &self.language.0.semantics[self.semantics];
        for run in &self.runs {
            let mut lines = run.output(&self.language.0, semantics, &mut self.terms)?;
            if let (Some(result), None) = (run.result, &run.error) {
                lines.push(spelled(&mut printer, result, &mut self.terms)?);
            }
            lines.iter().try_for_each(|line| writeln!(out, "{line}"))?;
        }
        Ok(())
    }
}
