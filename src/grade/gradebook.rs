//! Marks, written out: as a table for the instructor, and as a report for each student.

use std::fmt::Write as _;
use std::io::Write;

use serde_json::{Value, json};

use super::assignment::{Assignment, Task};
use super::marks::{Answer, Marks};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;

/// A spreadsheet takes a cell that starts with an apostrophe as text.
fn cell(text: &str) -> String {
    let is_formula =
        text.starts_with(['\t', '\r', '\n']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}") } else { text.to_owned() }
}

fn status(answer: Option<&Answer>) -> &'static str {
    answer.map_or("missing", |it| if it.attempt.is_valid { "valid" } else { "partial" })
}

fn comments(task: &Task, answer: Option<&Answer>) -> String {
    let mut text = format!("Goal: {}\n", task.goal());
    text += &match answer {
        None => "No derivation of this goal was found.\n".to_owned(),
        Some(Answer { file, attempt, .. }) if attempt.is_valid => {
            format!("The derivation in {file} is valid.\n")
        }
        Some(Answer { file, attempt, .. }) => {
            format!("The derivation in {file} earns {} of the {} steps.\n", attempt.right, attempt.out_of)
        }
    };
    text + &reports(answer.map_or(&[], |it| &it.findings))
}

fn reports(findings: &[Diagnostic]) -> String {
    findings.iter().map(|finding| format!("\n{}\n", finding.report(false))).collect()
}

impl Marks {
    fn by_task<'a>(
        &'a self,
        assignment: &'a Assignment,
    ) -> impl Iterator<Item = (&'a Task, Option<&'a Answer>, f64)> {
        let answers = self.answers.iter().zip(self.points());
        assignment.tasks.iter().zip(answers).map(|(task, (answer, points))| (task, answer.as_ref(), points))
    }

    fn other_files(&self) -> String {
        let mut text = String::new();
        if !self.unread.is_empty() {
            text = format!("\nWhat could not be read\n{}", reports(&self.unread));
        }
        for file in &self.unrelated {
            let _ = writeln!(text, "\nNothing in {file} is about the goal of a problem.");
        }
        text
    }

    /// Writes the feedback for the student, as text.
    pub fn write_report(&self, assignment: &Assignment, out: &mut dyn Write) -> Result<()> {
        writeln!(
            out,
            "{}\n{}: {} of {} points",
            assignment.title,
            self.student,
            self.total(),
            assignment.points()
        )?;
        for (task, answer, points) in self.by_task(assignment) {
            write!(out, "\nProblem {}: {points} of {}\n{}", task.id, task.points, comments(task, answer))?;
        }
        Ok(out.write_all(self.other_files().as_bytes())?)
    }

    /// The `results.json` of a Gradescope autograder.
    pub fn gradescope(&self, assignment: &Assignment) -> Value {
        let test = |(task, answer, points): (&Task, Option<&Answer>, f64)| {
            json!({
                "name": task.id,
                "score": points,
                "max_score": task.points,
                "status": if status(answer) == "valid" { "passed" } else { "failed" },
                "output": comments(task, answer),
                "output_format": "text",
            })
        };
        let tests: Vec<_> = self.by_task(assignment).map(test).collect();
        json!({"score": self.total(), "output": self.other_files().trim(), "output_format": "text", "tests": tests})
    }
}

impl Assignment {
    /// Writes a table with a row for each student and a column for each problem.
    pub fn write_csv(&self, class: &[Marks], out: &mut dyn Write) -> Result<()> {
        let mut table = csv::Writer::from_writer(Vec::new());
        let ids = self.tasks.iter().map(|task| cell(&task.id));
        let header: Vec<_> =
            ["student".to_owned()].into_iter().chain(ids).chain(["total".to_owned()]).collect();
        let rows = class.iter().map(|marks| {
            let points = marks.points().chain([marks.total()]).map(|points| points.to_string());
            [cell(&marks.student)].into_iter().chain(points).collect()
        });
        [header]
            .into_iter()
            .chain(rows)
            .try_for_each(|row| table.write_record(row))
            .map_err(std::io::Error::from)?;
        table.flush()?;
        Ok(out.write_all(table.get_ref())?)
    }

    /// The marks of a class with their findings, as JSON.
    pub fn json(&self, class: &[Marks]) -> Value {
        let finding = |it: &Diagnostic| {
            let file = it.span.as_ref().map(|span| span.source.name());
            let at = it.line_and_column();
            json!({"severity": it.severity(), "file": file, "line": at.map(|it| it.0), "column": at.map(|it| it.1), "message": it.message()})
        };
        let problem = |(task, answer, points): (&Task, Option<&Answer>, f64)| {
            let findings: Vec<_> = answer.iter().flat_map(|it| &it.findings).map(finding).collect();
            json!({"id": task.id, "points": points, "status": status(answer), "file": answer.map(|it| &it.file), "findings": findings})
        };
        let student = |marks: &Marks| {
            json!({
                "student": marks.student,
                "total": marks.total(),
                "problems": marks.by_task(self).map(problem).collect::<Vec<_>>(),
                "unread": marks.unread.iter().map(finding).collect::<Vec<_>>(),
            })
        };
        json!({"format": 1, "title": self.title, "points": self.points(), "students": class.iter().map(student).collect::<Vec<_>>()})
    }
}
