//! The `derivant` command: arguments, files and exit statuses. It is no part of the library's API.

mod arguments;
mod check;
mod course;
mod derive;
mod files;
mod terminal;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::api::bundled;
use crate::base::error::{Error, ErrorKind, Result};
use crate::rules::Language;
use crate::{Verdict, present::Presenter};
use arguments::{Arguments, Choice, Command, Output};

/// With this much, parsing a line of usual length never has to ask for more stack.
const THREAD_STACK: usize = 32 << 20;

/// How a command went, from best to worst. With several inputs, the worst counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success,
    Incomplete,
    Refuted,
    Limit,
    Unusable,
}

impl From<&Error> for Status {
    fn from(error: &Error) -> Status {
        match error.kind() {
            ErrorKind::NoDerivation => Status::Refuted,
            ErrorKind::Limit | ErrorKind::Cancelled => Status::Limit,
            ErrorKind::Input | ErrorKind::Output(_) => Status::Unusable,
        }
    }
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Status {
        match verdict {
            Verdict::Valid => Status::Success,
            Verdict::Incomplete => Status::Incomplete,
            Verdict::Invalid => Status::Refuted,
            Verdict::Unreadable => Status::Unusable,
        }
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let command = Arguments::parse().command;
    let outcome = stacker::grow(THREAD_STACK, || run(command));
    let status = outcome.unwrap_or_else(|error| {
        terminal::report(error.diagnostic());
        Status::from(&error)
    });
    ExitCode::from(match status {
        Status::Success => 0,
        Status::Refuted => 1,
        Status::Unusable => 2,
        Status::Incomplete => 3,
        Status::Limit => 4,
    })
}

fn run(command: Command) -> Result<Status> {
    match command {
        Command::Derive { input, output, steps } => derive::derive(&input, &output, steps),
        Command::Eval { input, spelling, output } => derive::eval(&input, &spelling, output.as_deref()),
        Command::Graph { input, output, max_terms } => derive::graph(&input, &output, max_terms),
        Command::Check { proofs, judging, json } => check::check(&proofs, &judging, json),
        Command::Render { proof, judging, output } => check::render(&proof, &judging, &output),
        Command::Rules { choice, output, rules, source } => sheet(&choice, &output, &rules, source),
        Command::Exercise(exercises) => exercises.run(),
        Command::Grade(grade) => grade.run(),
        Command::Test(test) => test.run(),
        Command::Languages => languages(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "derivant", &mut script);
            files::write(None, &[], |out| Ok(out.write_all(&script)?)).map(|()| Status::Success)
        }
    }
}

impl Choice {
    /// The language that `-l` names, or else the one of the input file's extension.
    fn load(&self, input: Option<&std::path::Path>) -> Result<Language> {
        let name = self.language.as_deref().or_else(|| bundled::of_file(input?));
        Language::load(name.ok_or_else(no_language)?)
    }
}

fn no_language() -> Error {
    Error::input("which language is this?")
        .with_help(format!("give -l with a rule file, or one of {}", bundled::names().join(", ")))
}

fn sheet(choice: &Choice, output: &Output, rules: &[String], source: bool) -> Result<Status> {
    let (language, options) = (choice.load(None)?, output.options()?);
    let mut semantics = language.semantics_named(choice.semantics.as_deref())?;
    if let Some(name) = rules.first().filter(|_| choice.semantics.is_none()) {
        semantics = language
            .semantics
            .iter()
            .find(|it| it.rules.iter().any(|rule| rule.is_called(name)))
            .unwrap_or(semantics);
    }
    files::write(output.path.as_deref(), &files::inputs(&language, []), |out| {
        if source {
            return Ok(out.write_all(language.sources[0].text().as_bytes())?);
        }
        let mut terms = language.terms.clone();
        let mut presenter = Presenter::new(&language, semantics, &options, &mut terms);
        presenter.sheet(semantics, rules)?;
        presenter.write(out)
    })?;
    Ok(Status::Success)
}

fn languages() -> Result<Status> {
    files::write(None, &[], |out| {
        for entry in bundled::LANGUAGES {
            let language = Language::load(entry.name)?;
            let names = [entry.name].iter().chain(entry.aliases).copied().collect::<Vec<_>>().join(", ");
            let files: String = entry.extensions.iter().map(|extension| format!(" .{extension}")).collect();
            let semantics = language.semantics().collect::<Vec<_>>().join(", ");
            writeln!(out, "{names:<17} {semantics:<22}{files:<11} {}", language.about)?;
        }
        Ok(())
    })?;
    Ok(Status::Success)
}
