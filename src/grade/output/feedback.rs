//! What a student is told: what each lost point was for.

use std::fmt::Write as _;
use std::io::Write;

use serde_json::{Value, json};

use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::base::source::Source;
use crate::base::span::Span;
use crate::grade::assignment::Task;
use crate::grade::credit::{Aim, Loss};
use crate::grade::marks::{Mark, sum};
use crate::grade::reading::is_same;
use crate::grade::{Assignment, Marks};

/// So many derivations that are about no problem are named.
const MOST_UNRELATED: usize = 20;

pub(super) struct Deduction<'a> {
    pub points: f64,
    pub loss: &'a Loss,
}

/// A deduction in words, with what the checker says of its step unless an earlier one has that.
pub(super) struct Explained<'a> {
    pub points: f64,
    pub reason: String,
    pub finding: Option<&'a Diagnostic>,
}

fn indented(finding: &Diagnostic, indent: &str) -> String {
    finding.report(false).lines().map(|line| format!("{indent}{line}\n")).collect()
}

impl Mark {
    /// Rounded so that they come to exactly the points that are lost.
    pub(super) fn deductions(&self) -> Vec<Deduction<'_>> {
        let losses = self.answer.as_ref().map_or(&[][..], |it| &it.attempt.losses);
        let all_weight: u64 = losses.iter().map(|it| it.weight).sum();
        let all_points = sum([self.out_of, -self.points()].into_iter());
        let mut deductions = Vec::new();
        let (mut weight, mut before) = (0, 0.0);
        for loss in losses {
            weight += loss.weight;
            let rounded = (all_points * weight as f64 / all_weight as f64 * 100.0).round() / 100.0;
            let so_far = if weight == all_weight { all_points } else { rounded.min(all_points) };
            deductions.push(Deduction { points: sum([so_far, -before].into_iter()), loss });
            before = so_far;
        }
        deductions
    }

    /// One or two sentences on the answer as a whole.
    pub(super) fn verdict(&self) -> String {
        let Some(answer) = &self.answer else {
            let lacking = if self.goal.is_some() {
                "No derivation of this goal was found."
            } else {
                "The assignment has no goal under your name."
            };
            return lacking.to_owned();
        };
        let file = file_name(&answer.source);
        if answer.attempt.is_valid {
            return format!("The derivation in {file} is valid.");
        }
        let percentage = 100 * answer.attempt.earned / answer.attempt.out_of;
        let mut text = format!("The derivation in {file} has {percentage}% of the work right.");
        if answer.attempt.aim != Aim::Stated {
            text += " It does not state the goal, and is taken to be meant for it.";
        }
        if answer.attempt.has_idle_leaves {
            text += " A leaf counts only over the step that needs it.";
        }
        text
    }

    pub(super) fn explained(&self) -> Vec<Explained<'_>> {
        let own_file = self.answer.as_ref().map(|it| it.source.name());
        let mut all = Vec::<Explained>::new();
        for Deduction { points, loss } in self.deductions() {
            let reason = match &loss.span {
                Some(span) if Some(span.source.name()) == own_file => {
                    format!("line {}: {}", span.line(), loss.reason)
                }
                Some(span) => format!("{}: {}", place(span), loss.reason),
                None => loss.reason.clone(),
            };
            // That a step is a hole says no more than the reason does.
            let is_news = |it: &&Diagnostic| {
                it.code != Code::Hole && !all.iter().filter_map(|it| it.finding).any(|told| is_same(told, it))
            };
            let finding = loss.finding.as_ref().filter(is_news);
            all.push(Explained { points, reason, finding });
        }
        all
    }

    /// The findings that no deduction accounts for.
    pub(super) fn remarks(&self) -> Vec<&Diagnostic> {
        let Some(answer) = &self.answer else { return Vec::new() };
        let losses = &answer.attempt.losses;
        let is_told = |finding: &Diagnostic| {
            matches!(finding.code, Code::GoalNotProved | Code::MissingName | Code::Hole)
                && losses.iter().any(|it| it.rule.is_some())
                || losses.iter().filter_map(|it| it.finding.as_ref()).any(|it| is_same(it, finding))
        };
        answer.findings.iter().filter(|it| !is_told(it)).collect()
    }

    fn comments(&self) -> String {
        let mut text = self.goal.as_ref().map_or(String::new(), |it| format!("Goal: {}\n", it.text));
        let _ = writeln!(text, "{}", self.verdict());
        for Explained { points, reason, finding } in self.explained() {
            let _ = writeln!(text, "\n  {:7} {reason}", format!("-{points}"));
            text.extend(finding.map(|it| indented(it, "          ")));
        }
        let mut heading = "\nAlso noted, at no further cost:\n";
        for remark in self.remarks() {
            let _ = write!(text, "{}\n{}", std::mem::take(&mut heading), indented(remark, "  "));
        }
        text
    }
}

impl Marks {
    pub(super) fn unrelated_lines(&self) -> Vec<String> {
        let named = self.unrelated.iter().take(MOST_UNRELATED);
        let mut lines: Vec<_> = named
            .map(|it| format!("The derivation at {} is about the goal of no problem.", place(it)))
            .collect();
        if self.unrelated.len() > MOST_UNRELATED {
            lines.push(format!("Nor are {} more.", self.unrelated.len() - MOST_UNRELATED));
        }
        lines
    }

    fn other_files(&self) -> String {
        let mut text = String::new();
        let mut heading = "\nWhat could not be read\n";
        for fault in self.other_unread() {
            let _ = write!(text, "{}\n{}", std::mem::take(&mut heading), indented(fault, ""));
        }
        text.extend(self.unrelated_lines().iter().map(|it| format!("\n{it}\n")));
        text
    }

    /// Writes the feedback for the student, as text.
    pub fn write_report(&self, assignment: &Assignment, out: &mut dyn Write) -> Result<()> {
        let mut report = format!(
            "{}\n{}: {} of {} points\n",
            assignment.title,
            self.student,
            self.total(),
            assignment.points()
        );
        for mark in &self.problems {
            report +=
                &format!("\nProblem {}: {} of {}\n{}", mark.id, mark.points(), mark.out_of, mark.comments());
        }
        report += &self.other_files();
        Ok(out.write_all(super::inert_lines(&report).as_bytes())?)
    }

    /// The `results.json` of a Gradescope autograder.
    pub fn gradescope(&self, assignment: &Assignment) -> Value {
        let test = |(mark, task): (&Mark, &Task)| {
            json!({
                "name": task.id,
                "score": mark.points(),
                "max_score": task.points,
                "status": if mark.is_valid() { "passed" } else { "failed" },
                "output": mark.comments(),
                "output_format": "text",
            })
        };
        let tests: Vec<_> = self.problems.iter().zip(&assignment.tasks).map(test).collect();
        json!({"score": self.total(), "output": self.other_files().trim(), "output_format": "text", "tests": tests})
    }
}

/// A student is not shown the grader's folders.
fn file_name(source: &Source) -> &str {
    source.name().rsplit(std::path::is_separator).next().unwrap_or_default()
}

fn place(span: &Span) -> String {
    format!("{}:{}", file_name(&span.source), span.line())
}
