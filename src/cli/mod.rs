//! The `derivant` command: arguments, files and exit statuses. It uses only the library's API,
//! and is no part of it.

// The library's options cannot be built by a literal from outside it, and this code keeps to that.
#![allow(clippy::field_reassign_with_default)]

mod arguments;
mod check;
mod derive;
mod draft;
mod exercise;
mod files;
mod grade;
mod outputs;
mod pointers;
mod rules;
mod serve;
mod terminal;
mod test;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::api::{Error, ErrorKind, Language, Result, Verdict};
use arguments::{Arguments, Choice, Command};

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
            ErrorKind::Limit => Status::Limit,
            _ => Status::Unusable,
        }
    }
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Status {
        match verdict {
            Verdict::Valid => Status::Success,
            Verdict::Incomplete => Status::Incomplete,
            Verdict::Invalid => Status::Refuted,
            _ => Status::Unusable,
        }
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let outcome = stacker::grow(THREAD_STACK, || match Arguments::try_parse() {
        Ok(arguments) => run(arguments.command),
        Err(error) => Err(pointers::missing_command(&error).unwrap_or_else(|| error.exit())),
    });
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
        Command::Check { proofs, judging, json } => {
            check::check(&proofs, &judging, if json { check::write_json } else { check::write_text })
        }
        Command::Render { proof, judging, output, fill } => check::render(&proof, &judging, &output, fill),
        Command::Rules { name, mut choice, output, rules, source } => {
            choice.language = choice.language.or(name);
            if source { rules::source(&choice, &output) } else { rules::sheet(&choice, &output, rules) }
        }
        Command::Exercise(exercises) => exercises.run(),
        Command::Grade(grade) => grade.run(),
        Command::Test(test) => test.run(),
        Command::Serve(serve) => serve.run(),
        Command::Lsp { judging, .. } => check::in_editor(&judging),
        Command::Languages => rules::languages(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "derivant", &mut script);
            files::write(None, &[], |out| Ok(out.write_all(&script)?)).map(|()| Status::Success)
        }
    }
}

/// The process ends soon, and freeing a value's many small parts would take a tenth of its time.
fn leave<T>(value: T) {
    std::mem::forget(value);
}

impl Choice {
    /// The language that `-l` names, or else the one of the input file's extension.
    fn load(&self, input: Option<&std::path::Path>) -> Result<Language> {
        let language = match &self.language {
            Some(name) => Language::load(name)?,
            None => Language::of_file(input)?,
        };
        leave(language.clone());
        Ok(language)
    }
}
