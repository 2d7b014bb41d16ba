//! Marking one student's files.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::assignment::{Assignment, Task};
use super::credit::{Attempt, best_attempt};
use super::submissions::{Handed, Submission};
use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::error::{Error, Result};
use crate::base::monitor::Monitor;
use crate::check::{CheckOptions, Checked, Verdict, check};
use crate::term::Contents;

const MOST_FINDINGS: usize = 20;

/// What one student earned, and why.
#[derive(Debug)]
pub struct Marks {
    pub(super) student: String,
    /// In step with the assignment's tasks. `None` for one that was not tried.
    pub(super) answers: Vec<Option<Answer>>,
    pub(super) unread: Vec<Diagnostic>,
    /// Files that were read, and are about no problem.
    pub(super) unrelated: Vec<String>,
}

#[derive(Debug)]
pub(super) struct Answer {
    pub file: String,
    pub points: f64,
    pub attempt: Attempt,
    pub findings: Vec<Diagnostic>,
}

impl Assignment {
    /// Marks one student's files. An `Err` means only that the work was cancelled.
    pub fn mark(&self, submission: &Submission, monitor: &Monitor) -> Result<Marks> {
        let answers = self.tasks.iter().map(|_| None).collect();
        let mut marks =
            Marks { student: submission.student.clone(), answers, unread: Vec::new(), unrelated: Vec::new() };
        for file in submission.files() {
            let outcome = file.and_then(|handed| {
                // Even a fault in the checker must cost no more than this file.
                catch_unwind(AssertUnwindSafe(|| marks.add(self, &handed, monitor))).unwrap_or_else(|_| {
                    Err(Error::input(format!("the checker failed on {}", handed.file.path.display())))
                })
            });
            monitor.go_on()?;
            marks.unread.extend(outcome.err().map(|error| error.diagnostic().clone()));
        }
        Ok(marks)
    }
}

impl Marks {
    /// The student's name, as the names of the files give it.
    pub fn student(&self) -> &str {
        &self.student
    }

    /// Why some files could not be read, in whole or in part.
    pub fn unread(&self) -> &[Diagnostic] {
        &self.unread
    }

    /// The points for each problem, in the assignment's order.
    pub fn points(&self) -> impl Iterator<Item = f64> {
        self.answers.iter().map(|answer| answer.as_ref().map_or(0.0, |it| it.points))
    }

    /// The points for all problems together.
    pub fn total(&self) -> f64 {
        (self.points().sum::<f64>() * 1e6).round() / 1e6
    }

    fn add(&mut self, assignment: &Assignment, file: &Handed, monitor: &Monitor) -> Result<()> {
        let source = file.read()?;
        let mut order: Vec<_> = (0..self.answers.len()).collect();
        order.sort_by_key(|&index| self.answers[index].is_some());
        let mut is_read = false;
        let mut is_related = false;
        let mut fault = None;
        let mut sizes = FxHashMap::<_, Option<FxHashSet<u32>>>::default();
        for index in order {
            let task = &assignment.tasks[index];
            let language = Arc::as_ptr(&task.language);
            if sizes.get(&language).and_then(Option::as_ref).is_some_and(|sizes| !sizes.contains(&task.size))
            {
                continue;
            }
            let options = CheckOptions { monitor: monitor.clone(), ..task.options.clone() };
            let checked = check(&task.language, &source, &options)?;
            let steps = checked.written.steps.iter().map(|step| &step.text.span);
            let mut spans = steps.chain(checked.findings.iter().filter_map(|it| it.span.as_ref()));
            let mut seen = FxHashSet::default();
            if spans.any(|span| seen.insert(span.source.name()) && !file.owns(&span.source)) {
                return Err(Error::input(format!(
                    "{} includes a file from outside its submission",
                    source.name()
                )));
            }
            let answer = answer(task, &checked, source.name())?;
            sizes.entry(language).or_insert_with(|| concluded_sizes(&checked));
            if checked.verdict != Verdict::Unreadable {
                is_read = true;
            } else if fault.is_none() || answer.is_some() {
                let is_fault =
                    |it: &&Diagnostic| it.code != Code::GoalNotProved && it.severity != Severity::Note;
                fault = checked.findings.iter().find(is_fault).cloned();
            }
            is_related |= answer.is_some();
            let rank = |answer: &Option<Answer>| answer.as_ref().map(|it| it.attempt.right);
            if rank(&answer) > rank(&self.answers[index]) {
                self.answers[index] = answer;
            }
            if checked.is_past_limit && checked.derivations.is_empty() {
                break;
            }
        }
        if !is_read {
            self.unread.extend(fault);
        } else if !is_related {
            self.unrelated.push(source.name().to_owned());
        }
        Ok(())
    }
}

/// The sizes of the terms in the file's conclusions, unless one has a `-1`, which has two readings.
fn concluded_sizes(checked: &Checked) -> Option<FxHashSet<u32>> {
    let terms = &checked.terms;
    let roots = checked.derivations.iter();
    let parts = roots
        .filter_map(|it| checked.steps[it.step].statement.judgment())
        .flat_map(|claim| terms.parts(claim));
    parts.map(|&part| (!terms.contains(part, Contents::EITHER)).then(|| terms.size(part))).collect()
}

fn answer(task: &Task, checked: &Checked, file: &str) -> Result<Option<Answer>> {
    if checked.goal.about().is_empty() {
        return Ok(None);
    }
    let mut terms = checked.terms.clone();
    let (semantics, model) = task.model(&mut terms)?;
    Ok(best_attempt(checked, &task.language, &model, semantics, &mut terms).map(|attempt| {
        // Rounded down, so that a flawed answer never shows as a full one.
        let points = if attempt.is_valid {
            task.points
        } else {
            (task.points * attempt.share() * 100.0 + 1e-9).floor() / 100.0
        };
        Answer { file: file.to_owned(), points, findings: findings(checked, &attempt), attempt }
    }))
}

/// Those about this attempt, and the derivations that it rests on: the file may hold other answers.
fn findings(checked: &Checked, attempt: &Attempt) -> Vec<Diagnostic> {
    let mut pending = attempt.roots.clone();
    let mut seen = FxHashSet::default();
    let mut lines = FxHashSet::default();
    while let Some(step) = pending.pop() {
        if seen.insert(step) {
            let written = &checked.written.steps[step];
            for span in std::iter::once(&written.text).chain(&written.rule_names).map(|it| &it.span) {
                let last = span.source.line_of(span.bytes.end);
                lines.extend((span.line()..=last).map(|line| (span.source.name(), line)));
            }
            pending.extend(&written.premises);
            pending.extend(checked.steps[step].outcome.stands_on());
        }
    }
    let is_own = |finding: &&Diagnostic| {
        finding.span.as_ref().is_none_or(|span| lines.contains(&(span.source.name(), span.line())))
    };
    checked.findings.iter().filter(is_own).take(MOST_FINDINGS).cloned().collect()
}
