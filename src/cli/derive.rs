//! `derive`, `eval` and `graph`.

use std::io::Write;
use std::path::Path;

use super::arguments::{Input, Output, Spelling};
use super::{Status, files, pointers, terminal};
use crate::api::{Derivations, DeriveOptions, Error, ErrorKind, GraphOptions, Language, Result, Source};

impl Input {
    fn load(&self) -> Result<(Language, Source)> {
        let open = |path| Source::open(path).map_err(|error| pointers::no_such_program(error, path));
        let file = self.file.as_deref().filter(|&file| file != Path::new("-")).map(open).transpose()?;
        let language = self.choice.load(self.file.as_deref()).map_err(|error| {
            let unnamed = file.as_ref().filter(|_| self.choice.language.is_none());
            unnamed.and_then(|it| pointers::proof_for_program(it, None)).unwrap_or(error)
        })?;
        let given = file.or_else(|| self.text.as_ref().map(|text| Source::new("<input>", text)));
        let source = given.map_or_else(|| files::read(Path::new("-")), Ok)?;
        terminal::warn_of_encoding(&source);
        Ok((language, source))
    }

    /// What did work is still shown on standard output, but a file is written only if all did.
    fn run(
        &self,
        steps: Option<usize>,
        path: Option<&Path>,
        write: impl FnOnce(&mut Derivations, &mut dyn Write) -> Result<()>,
    ) -> Result<Status> {
        let (language, source) = self.load()?;
        let mut options = DeriveOptions::default();
        options.semantics.clone_from(&self.choice.semantics);
        options.max_nodes = self.max_nodes;
        options.steps = steps;
        options.monitor = terminal::counter("nodes");
        let derived = language.derive(&source, &options);
        drop(options);
        let is_unread =
            |error: &Error| error.kind() == ErrorKind::Input && error.diagnostic().file().is_some();
        if derived.as_ref().map_or_else(is_unread, |it| it.errors().any(is_unread))
            && let Some(error) = pointers::proof_for_program(&source, Some(&language))
        {
            return Err(error);
        }
        let mut derived = derived?;
        let status = derived.errors().map(Status::from).max().unwrap_or(Status::Success);
        let written = if path.is_none() || status == Status::Success {
            files::write(path, &files::inputs(&language, [&source]), |out| write(&mut derived, out))
        } else {
            Ok(())
        };
        derived.errors().for_each(|error| terminal::report(error.diagnostic()));
        super::leave(derived);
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
    let shown = output.options()?;
    let (language, source) = input.load()?;
    let mut options = GraphOptions::default();
    options.semantics.clone_from(&input.choice.semantics);
    options.max_nodes = input.max_nodes;
    options.max_terms = max_terms;
    let graph = language.graph(&source, &options)?;
    files::write(output.path.as_deref(), &files::inputs(&language, [&source]), |out| {
        graph.render(&shown, out)
    })?;
    let Some(stuck) = graph.stuck() else { return Ok(Status::Success) };
    terminal::report(stuck.diagnostic());
    Ok(Status::Refuted)
}
