//! The marks of a class, as CSV and as JSON.

use std::io::Write;

use serde_json::{Value, json};

use super::feedback::Deduction;
use super::write_rows;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::grade::marks::Mark;
use crate::grade::{Assignment, Marks};

fn finding(it: &Diagnostic) -> Value {
    let at = it.range();
    json!({
        "severity": it.severity(),
        "file": it.file(),
        "line": at.map(|it| it.line),
        "column": at.map(|it| it.column),
        "message": it.message(),
    })
}

fn deduction(&Deduction { points, loss }: &Deduction) -> Value {
    json!({
        "points": points,
        "file": loss.span.as_ref().map(|it| it.source.name()),
        "line": loss.span.as_ref().map(|it| it.line()),
        "rule": loss.rule,
        "mistake": loss.mistake,
        "reason": loss.reason,
    })
}

fn problem(mark: &Mark) -> Value {
    json!({
        "id": mark.id,
        "goal": mark.goal.as_ref().map(|it| &it.text),
        "points": mark.points(),
        "status": mark.status(),
        "file": mark.answer.as_ref().map(|it| it.source.name()),
        "findings": mark.answer.iter().flat_map(|it| &it.findings).map(finding).collect::<Vec<_>>(),
        "deductions": mark.deductions().iter().map(deduction).collect::<Vec<_>>(),
        "review": mark.doubts(),
    })
}

impl Assignment {
    /// Writes a table with a row for each student and a column for each problem.
    pub fn write_csv(&self, class: &[Marks], out: &mut dyn Write) -> Result<()> {
        write_rows(self.rows(class), out)
    }

    /// The same table with a last column, `review`, that has each student's [`Marks::review`].
    pub fn write_csv_with_review(&self, class: &[Marks], out: &mut dyn Write) -> Result<()> {
        let reviews = ["review".to_owned()].into_iter().chain(class.iter().map(|it| it.review().join("; ")));
        write_rows(self.rows(class).zip(reviews).map(|(row, review)| [row, vec![review]].concat()), out)
    }

    fn rows(&self, class: &[Marks]) -> impl Iterator<Item = Vec<String>> {
        let ids = self.tasks.iter().map(|task| task.id.as_str());
        let header = ["student"].into_iter().chain(ids).chain(["total"]).map(str::to_owned).collect();
        let rows = class.iter().map(|marks| {
            let points = marks.points().chain([marks.total()]).map(|points| points.to_string());
            [marks.student.clone()].into_iter().chain(points).collect()
        });
        [header].into_iter().chain(rows)
    }

    /// The marks of a class with their findings, as JSON.
    pub fn json(&self, class: &[Marks]) -> Value {
        let student = |marks: &Marks| {
            json!({
                "student": marks.student,
                "total": marks.total(),
                "problems": marks.problems.iter().map(problem).collect::<Vec<_>>(),
                "unread": marks.unread.iter().map(finding).collect::<Vec<_>>(),
                "review": marks.review(),
            })
        };
        json!({
            "format": 1,
            "title": self.title,
            "points": self.points(),
            "students": class.iter().map(student).collect::<Vec<_>>(),
            "mistakes": (0..self.tasks.len()).flat_map(|it| self.common_mistakes(it, class)).collect::<Vec<_>>(),
        })
    }
}
