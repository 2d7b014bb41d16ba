//! `derive`, `eval` and `graph`.

use std::io::Write;
use std::path::Path;

use super::arguments::{Input, Output, Spelling};
use super::{Status, files, terminal};
use crate::base::error::{Error, Result};
use crate::derive::Machine;
use crate::derive::TermKind;
use crate::present::Presenter;
use crate::rules::{Language, Matcher};
use crate::{Derivations, DeriveOptions, Source};

impl Input {
    fn load(&self) -> Result<(Language, Source)> {
        let file =
            self.file.as_deref().filter(|&file| file != Path::new("-")).map(Source::open).transpose()?;
        let language = self.choice.load(self.file.as_deref())?;
        let given = file.or_else(|| self.text.as_ref().map(|text| Source::new("<input>", text)));
        Ok((language, given.map_or_else(|| files::read(Path::new("-")), Ok)?))
    }

    /// What did work is still shown on standard output, but a file is written only if all did.
    fn run(
        &self,
        steps: Option<usize>,
        path: Option<&Path>,
        write: impl FnOnce(&mut Derivations, &mut dyn Write) -> Result<()>,
    ) -> Result<Status> {
        let (language, source) = self.load()?;
        let options =
            DeriveOptions { semantics: self.choice.semantics.clone(), max_nodes: self.max_nodes, steps };
        let counter = terminal::progress(None, "nodes");
        let mut derived =
            language.derive_with_progress(&source, &options, Some(&|nodes| counter.set_position(nodes)))?;
        drop(counter);
        let status = derived.errors().map(Status::from).max().unwrap_or(Status::Success);
        let written = if path.is_none() || status == Status::Success {
            files::write(path, &files::inputs(&language, [&source]), |out| write(&mut derived, out))
        } else {
            Ok(())
        };
        derived.errors().for_each(|error| terminal::report(error.diagnostic()));
        // The process is about to end, and freeing millions of nodes would only delay that.
        std::mem::forget(derived);
        written.map(|()| status)
    }
}

pub(super) fn derive(input: &Input, output: &Output, steps: Option<usize>) -> Result<Status> {
    let options = output.options()?;
    input.run(steps, output.path.as_deref(), |derived, out| derived.render(&options, out))
}

pub(super) fn eval(input: &Input, spelling: &Spelling, path: Option<&Path>) -> Result<Status> {
    input.run(None, path, |derived, out| derived.write_results(&spelling.options(), out))
}

pub(super) fn graph(input: &Input, output: &Output, max_terms: usize) -> Result<Status> {
    let (options, (language, source)) = (output.options()?, input.load()?);
    let small_step = language.semantics.iter().find(|it| it.stepping.is_some()).map(|it| it.name.as_str());
    let mut terms = language.terms.clone();
    let (semantics, problems) = crate::derive::read(
        &language,
        input.choice.semantics.as_deref().or(small_step),
        &source.whole(),
        &mut terms,
    )?;
    let [problem] = &problems[..] else {
        return Err(Error::input(format!(
            "a graph is of one program, and {} has {}",
            source.name(),
            problems.len()
        )));
    };
    let mut machine = Machine::new(Matcher::new(&language, semantics, &mut terms), input.max_nodes);
    let graph = machine.explore(problem.goal, max_terms)?;
    let tree = machine.tree;
    let mut presenter = Presenter::new(&language, semantics, &options, &mut terms);
    presenter.graph(&graph, &tree, semantics);
    files::write(output.path.as_deref(), &files::inputs(&language, [&source]), |out| presenter.write(out))?;
    let Some(stuck) = graph.terms.iter().find(|it| it.kind == TermKind::Stuck).map(|it| it.goal) else {
        return Ok(Status::Success);
    };
    let title =
        format!("`{}` is stuck", language.brief(stuck.inputs[semantics.main_form().subject], &mut terms));
    terminal::report(
        Machine::new(Matcher::new(&language, semantics, &mut terms), input.max_nodes)
            .explain(stuck, problem, title)
            .diagnostic(),
    );
    Ok(Status::Refuted)
}
