//! `grade`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Args, ValueEnum};
use rayon::prelude::*;

use super::terminal::{self, warn};
use super::{Status, files, outputs};
use crate::api::{
    Assignment, Disk, Error, ErrorKind, Format, Gradebook, Marks, Monitor, Result, Roster, Source, Submission,
};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Table {
    /// A row for each student, and a column for each problem
    Csv,
    /// The same, with findings and deductions
    Json,
    /// One student's results.json
    Gradescope,
    /// To import into Canvas; --roster is the gradebook's export
    Canvas,
    /// To upload to Moodle; --roster is the grading worksheet
    Moodle,
    /// Each problem's mean and commonest mistakes, and whom to review
    Summary,
}

#[derive(Clone, Copy, ValueEnum)]
enum ReportFormat {
    Text,
    Html,
}

#[derive(Args)]
pub(super) struct Grade {
    /// A TOML file of problems
    assignment: PathBuf,
    /// A folder or an archive, with a folder, an archive or files for each student
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// How to write the marks [default: from -o, else csv]
    #[arg(short, long, value_enum)]
    format: Option<Table>,
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The class, as CSV: it settles whose each file is
    #[arg(long, value_name = "FILE", conflicts_with = "single", required_if_eq_any = [("format", "canvas"), ("format", "moodle")])]
    roster: Option<PathBuf>,
    /// Give the csv table a last column that says why a person should look at a submission
    #[arg(long)]
    review: bool,
    /// Write a report for each student into this folder
    #[arg(long, value_name = "DIR")]
    feedback: Option<PathBuf>,
    /// What the reports are written as; html draws each answer's tree
    #[arg(long, value_enum, value_name = "FORMAT", default_value = "text", requires = "feedback")]
    feedback_format: ReportFormat,
    /// All of DIR is one student's work, as in an autograder
    #[arg(long)]
    single: bool,
    /// With --single: that student's name or id, where students have goals of their own
    #[arg(long, value_name = "NAME", requires = "single")]
    student: Option<String>,
}

impl Grade {
    pub fn run(&self) -> Result<Status> {
        let assignment = Assignment::read(&Source::open(&self.assignment)?)?;
        let roster = self.roster.as_deref().map(files::read_roster).transpose()?;
        let inputs: Vec<_> = assignment.sources().chain(roster.iter().map(Roster::source)).collect();
        let is_json = self.output.as_deref().and_then(Format::of_file) == Some(Format::Json);
        let format = self.format.unwrap_or(if is_json { Table::Json } else { Table::Csv });
        let gradebook = match (format, &roster) {
            (Table::Canvas, Some(roster)) => Some(Gradebook::canvas(&assignment, roster)?),
            (Table::Moodle, Some(roster)) => Some(Gradebook::moodle(&assignment, roster)?),
            _ => None,
        };
        let submissions = self.submissions(roster.as_ref(), &inputs)?;
        if format == Table::Gradescope && submissions.len() != 1 {
            let (folder, count) = (self.folder.display(), submissions.len());
            let title = format!("Gradescope takes one student's marks, and {folder} holds {count}");
            return Err(Error::new(ErrorKind::Input, title)
                .with_help("if all of it is one student's work, add --single"));
        }
        let class = mark(&assignment, &submissions)?;
        let reports = self.report_files(&class)?;
        files::write(self.output.as_deref(), &inputs, |out| match (format, &gradebook) {
            (_, Some(gradebook)) => gradebook.write(&class, out),
            (Table::Json, _) => Ok(writeln!(out, "{}", assignment.json(&class))?),
            (Table::Gradescope, _) => Ok(writeln!(out, "{}", class[0].gradescope(&assignment))?),
            (Table::Summary, _) => assignment.write_summary(&class, out),
            _ if self.review => assignment.write_csv_with_review(&class, out),
            _ => assignment.write_csv(&class, out),
        })?;
        class.iter().for_each(warn_about);
        for student in roster.iter().flat_map(|it| it.absent(&class)) {
            warn(&format!("on the roster, with no submission: {student}"));
        }
        if let Some(out_of) = gradebook.map(|it| it.out_of()).filter(|&it| it != assignment.points()) {
            warn(&format!(
                "the totals are scaled from {} points to the gradebook's {out_of}",
                assignment.points()
            ));
        }
        let write_report = |(marks, path): (&Marks, &PathBuf)| {
            files::write(Some(path), &inputs, |out| match self.feedback_format {
                ReportFormat::Text => marks.write_report(&assignment, out),
                ReportFormat::Html => marks.write_html_report(&assignment, out),
            })
        };
        terminal::in_parallel(|| class.par_iter().zip(&reports).try_for_each(write_report))?;
        Ok(Status::Success)
    }

    fn submissions(&self, roster: Option<&Roster>, inputs: &[&Source]) -> Result<Vec<Submission>> {
        let outputs = [(&self.output, "-o"), (&self.feedback, "--feedback")];
        let mut own: Vec<&Path> = inputs.iter().filter_map(|it| it.path()).collect();
        for (path, flag) in outputs.iter().filter_map(|(path, flag)| Some((path.as_deref()?, flag))) {
            outputs::spare_submissions(path, &self.folder, flag)?;
            own.push(path);
        }
        let disk = Arc::new(Disk);
        match (roster, &self.student) {
            (Some(roster), _) => roster.submissions(disk, &self.folder, &own),
            (None, Some(student)) => Ok(vec![Submission::single(disk, &self.folder)?.by(student)]),
            (None, None) if self.single => Ok(vec![Submission::single(disk, &self.folder)?]),
            (None, None) => Submission::all(disk, &self.folder, &own),
        }
    }

    /// In step with the class, or none. Each is seen to replace no submission before anything is written.
    fn report_files(&self, class: &[Marks]) -> Result<Vec<PathBuf>> {
        let Some(folder) = &self.feedback else { return Ok(Vec::new()) };
        let extension = match self.feedback_format {
            ReportFormat::Text => "txt",
            ReportFormat::Html => "html",
        };
        let paths = outputs::student_files(folder, class.iter().map(Marks::student), extension);
        paths.iter().try_for_each(|path| outputs::spare_submissions(path, &self.folder, "--feedback"))?;
        outputs::make_folder(folder)?;
        let own: HashSet<_> = paths.iter().collect();
        let others = folder.read_dir()?.flatten().filter(|it| !own.contains(&it.path())).count();
        if others > 0 {
            warn(&format!("{} holds {others} other files, which are left as they are", folder.display()));
        }
        Ok(paths)
    }
}

fn mark(assignment: &Assignment, submissions: &[Submission]) -> Result<Vec<Marks>> {
    let bar = terminal::progress(Some(submissions.len()), "students");
    let mark = |submission| assignment.mark(submission, &Monitor::default()).inspect(|_| bar.inc(1));
    terminal::in_parallel(|| submissions.par_iter().map(mark).collect())
}

fn warn_about(marks: &Marks) {
    let student = marks.student();
    // A file's first fault stands for its others, which the report has.
    let mut faults: Vec<_> = marks.unread().iter().collect();
    faults.dedup_by(|next, first| next.file().is_some() && next.file() == first.file());
    for fault in faults {
        let place =
            fault.file().zip(fault.range()).map(|(file, at)| format!("{file}:{}:{}: ", at.line, at.column));
        warn(&format!("not read, from {student}: {}{}", place.unwrap_or_default(), fault.message()));
    }
    let review = marks.review();
    if !review.is_empty() {
        warn(&format!("to review, from {student}: {}", review.join("; ")));
    }
}
