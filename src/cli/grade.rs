//! `grade`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Args, ValueEnum};
use rayon::prelude::*;

use super::{Status, files, terminal};
use crate::api::{
    Assignment, Diagnostic, Disk, Error, ErrorKind, Format, Monitor, Result, Source, Submission,
};

/// File systems take names of 255 bytes, and a report's has an extension too.
const LONGEST_NAME: usize = 240;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Table {
    Csv,
    Json,
    Gradescope,
}

#[derive(Args)]
pub(super) struct Grade {
    /// A TOML file of problems
    assignment: PathBuf,
    /// Holds a folder or a file for each student
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// How to write the marks [default: from -o, else csv]
    #[arg(short, long, value_enum)]
    format: Option<Table>,
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write a report for each student into this folder
    #[arg(long, value_name = "DIR")]
    feedback: Option<PathBuf>,
    /// All of DIR is one student's work, as in an autograder
    #[arg(long)]
    single: bool,
}

impl Grade {
    pub fn run(&self) -> Result<Status> {
        let assignment = Assignment::read(&Source::open(&self.assignment)?)?;
        let inputs: Vec<_> = assignment.sources().collect();
        let outputs = self.output.iter().chain(&self.feedback).map(PathBuf::as_path);
        let own: Vec<_> = inputs.iter().filter_map(|it| it.path()).chain(outputs).collect();
        let submissions = if self.single {
            vec![Submission::single(Arc::new(Disk), &self.folder)?]
        } else {
            Submission::all(Arc::new(Disk), &self.folder, &own)?
        };
        let is_json = self.output.as_deref().and_then(Format::of_file) == Some(Format::Json);
        let format = self.format.unwrap_or(if is_json { Table::Json } else { Table::Csv });
        if format == Table::Gradescope && submissions.len() != 1 {
            let title = format!(
                "Gradescope takes one student's marks, and {} holds {}",
                self.folder.display(),
                submissions.len()
            );
            return Err(Error::new(ErrorKind::Input, title)
                .with_help("if all of it is one student's work, add --single"));
        }
        if let Some(folder) = &self.feedback {
            self.prepare(folder)?;
        }
        let bar = terminal::progress(Some(submissions.len()), "students");
        let mark = |submission| assignment.mark(submission, &Monitor::default()).inspect(|_| bar.inc(1));
        let class: Vec<_> =
            terminal::in_parallel(|| submissions.par_iter().map(mark).collect::<Result<_>>())?;
        drop(bar);
        files::write(self.output.as_deref(), &inputs, |out| match format {
            Table::Csv => assignment.write_csv(&class, out),
            Table::Json => Ok(writeln!(out, "{}", assignment.json(&class))?),
            Table::Gradescope => Ok(writeln!(out, "{}", class[0].gradescope(&assignment))?),
        })?;
        for marks in &class {
            marks.unread().iter().for_each(|fault| warn_unread(marks.student(), fault));
            if let Some(folder) = &self.feedback {
                let name = &marks.student()[..marks.student().floor_char_boundary(LONGEST_NAME)];
                files::write(Some(&folder.join(format!("{name}.txt"))), &inputs, |out| {
                    marks.write_report(&assignment, out)
                })?;
            }
        }
        Ok(Status::Success)
    }

    fn prepare(&self, feedback: &Path) -> Result<()> {
        std::fs::create_dir_all(feedback).map_err(|cause| {
            Error::new(
                ErrorKind::Output(cause.kind()),
                format!("cannot make the folder {}: {cause}", feedback.display()),
            )
        })?;
        if feedback.canonicalize()? == self.folder.canonicalize()? {
            return Err(Error::new(ErrorKind::Input, "the reports would overwrite the submissions")
                .with_help("give --feedback another folder"));
        }
        Ok(())
    }
}

fn warn_unread(student: &str, fault: &Diagnostic) {
    let span =
        fault.file().zip(fault.range()).map(|(file, at)| format!("{file}:{}:{}: ", at.line, at.column));
    let line = format!("not read, from {student}: {}{}", span.unwrap_or_default(), fault.message());
    // A student chose these names, and they must not drive the terminal.
    let _ = writeln!(std::io::stderr(), "{}", line.replace(char::is_control, " "));
}
