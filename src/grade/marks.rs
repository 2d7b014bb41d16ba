//! Marking one student's files.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use super::assignment::{Assignment, Goal, Task};
use super::credit::Aim;
use super::reading::{self, Answer, Budget, Problem, Reading, is_same};
use super::submissions::{Submission, Unpacked};
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, Result};
use crate::base::monitor::Monitor;

use crate::base::span::Span;

/// What one student earned, and why.
#[derive(Debug)]
pub struct Marks {
    pub(super) student: String,
    /// The student's place on the roster.
    pub(super) listed: Option<usize>,
    /// In step with the assignment's tasks.
    pub(super) problems: Vec<Mark>,
    pub(super) unread: Vec<Diagnostic>,
    /// The roots of derivations that were read, and are about no problem.
    pub(super) unrelated: Vec<Span>,
    /// Why a person should look at the submission as a whole.
    pub(super) doubts: Vec<String>,
}

/// What one student earned for one problem.
#[derive(Debug)]
pub(super) struct Mark {
    pub id: String,
    pub out_of: f64,
    /// `None` where each student has their own, and the assignment does not know this one.
    pub goal: Option<Goal>,
    pub answer: Option<Answer>,
}

/// A sum of points, without the dust that binary fractions leave.
pub(super) fn sum(points: impl Iterator<Item = f64>) -> f64 {
    (points.fold(0.0, |sum, it| sum + it) * 1e6).round() / 1e6
}

/// Rounded down, so that a flawed answer never shows as a full one.
pub(super) fn hundredths(points: f64) -> f64 {
    (points * 100.0 + 1e-7).floor() / 100.0
}

/// `FILE:LINE`
pub(super) fn place(span: &Span) -> String {
    format!("{}:{}", span.source.name(), span.line())
}

impl Assignment {
    /// Marks one student's files. An `Err` means only that the work was cancelled.
    pub fn mark(&self, submission: &Submission, monitor: &Monitor) -> Result<Marks> {
        let student = self.students.only(&submission.owner);
        let mark = |task: &Task| Mark {
            id: task.id.clone(),
            out_of: task.points,
            goal: task.goal(student).cloned(),
            answer: None,
        };
        let mut marks = Marks {
            student: submission.student.clone(),
            listed: submission.listed,
            problems: self.tasks.iter().map(mark).collect(),
            unread: Vec::new(),
            unrelated: Vec::new(),
            doubts: submission.doubts.clone(),
        };
        let tasks = self.tasks.iter().enumerate();
        let problems = tasks
            .filter_map(|(index, task)| Some(Problem { index, task, goal: task.goal(student)? }))
            .collect();
        let unpacked = submission.unpack();
        marks.add_files(&unpacked, problems, monitor)?;
        marks.add_doubts(&unpacked);
        Ok(marks)
    }
}

impl Marks {
    /// The student's name, as the roster or the names of the files give it.
    pub fn student(&self) -> &str {
        &self.student
    }

    /// Why some files could not be read, in whole or in part.
    pub fn unread(&self) -> &[Diagnostic] {
        &self.unread
    }

    /// The points for each problem, in the assignment's order.
    pub fn points(&self) -> impl Iterator<Item = f64> {
        self.problems.iter().map(Mark::points)
    }

    /// The points for all problems together.
    pub fn total(&self) -> f64 {
        sum(self.points())
    }

    /// Each reason for a person to look at this submission. No problem earns nothing without one.
    pub fn review(&self) -> Vec<String> {
        let of_problems = self
            .problems
            .iter()
            .flat_map(|mark| mark.doubts().into_iter().map(|it| format!("{}: {it}", mark.id)));
        of_problems.chain(self.doubts.iter().cloned()).collect()
    }

    /// What was not read, and is not told with an answer already.
    pub(super) fn other_unread(&self) -> Vec<&Diagnostic> {
        let told: Vec<_> =
            self.problems.iter().filter_map(|it| it.answer.as_ref()).flat_map(|it| &it.findings).collect();
        self.unread
            .iter()
            .filter(|it| it.span.is_none() || !told.iter().any(|told| is_same(told, it)))
            .collect()
    }

    fn add_files(
        &mut self,
        unpacked: &Unpacked,
        mut problems: Vec<Problem>,
        monitor: &Monitor,
    ) -> Result<()> {
        let mut budget = Budget::new(&problems);
        let mut readings = Vec::new();
        let mut parts = BTreeSet::<PathBuf>::new();
        for file in &unpacked.texts {
            // The first check of a file rules most other goals out, so it should be the likeliest.
            problems.sort_by_key(|it| (self.problems[it.index].answer.is_some(), it.index));
            // Even a fault in the checker must cost no more than this file.
            let read =
                catch_unwind(AssertUnwindSafe(|| reading::read(file, &problems, &mut budget, monitor)));
            let mut reading = read.unwrap_or_else(|_| {
                let fault = Error::input(format!("the checker failed on {}", file.name()));
                Ok(Reading { unread: vec![fault.diagnostic().clone()], ..Reading::default() })
            })?;
            let included = unpacked.take_opened();
            if !reading.answers.is_empty() {
                parts.extend(included.into_iter().filter(|it| *it != unpacked.key_of(file)));
            }
            reading.answers.drain(..).for_each(|(index, answer)| self.problems[index].offer(answer));
            readings.push((file, reading));
        }
        self.unread.extend(unpacked.refused.iter().map(|it| it.error.diagnostic().clone()));
        // A file that another includes was judged there, with its macros.
        for (_, reading) in readings.into_iter().filter(|(file, _)| !parts.contains(&unpacked.key_of(file))) {
            self.unread.extend(reading.unread);
            self.unrelated.extend(reading.unrelated);
        }
        Ok(())
    }

    /// What went unmarked matters only if it could have raised a mark.
    fn add_doubts(&mut self, unpacked: &Unpacked) {
        if self.problems.iter().all(Mark::is_valid) {
            return;
        }
        let has_all = self.problems.iter().all(|it| it.answer.is_some());
        let printouts = unpacked.refused.iter().filter(|it| it.is_printout).count();
        match self.other_unread().len() - if has_all { printouts } else { 0 } {
            0 => {}
            1 => self.doubts.push("a file or a part of one was not read".to_owned()),
            count => self.doubts.push(format!("{count} files or parts of them were not read")),
        }
        match &self.unrelated[..] {
            [] => {}
            [only] => self.doubts.push(format!("the derivation at {} is about no problem", place(only))),
            [first, ..] => {
                let count = self.unrelated.len();
                self.doubts
                    .push(format!("{count} derivations are about no problem, the first at {}", place(first)));
            }
        }
    }
}

impl Mark {
    pub fn is_valid(&self) -> bool {
        self.answer.as_ref().is_some_and(|it| it.attempt.is_valid)
    }

    pub fn points(&self) -> f64 {
        match &self.answer {
            None => 0.0,
            Some(answer) if answer.attempt.is_valid => self.out_of,
            Some(Answer { attempt, .. }) => {
                hundredths(self.out_of * attempt.earned as f64 / attempt.out_of as f64)
            }
        }
    }

    pub fn status(&self) -> &'static str {
        match self.answer {
            None => "missing",
            Some(_) if self.is_valid() => "valid",
            Some(_) => "partial",
        }
    }

    fn offer(&mut self, answer: Answer) {
        let rank = |it: &Answer| (it.attempt.earned, it.attempt.aim);
        if self.answer.as_ref().is_none_or(|best| rank(&answer) > rank(best)) {
            self.answer = Some(answer);
        }
    }

    /// Why a person should look at this answer.
    pub fn doubts(&self) -> Vec<String> {
        let Some(Answer { attempt, start, findings, .. }) = &self.answer else {
            let lacking = if self.goal.is_some() {
                "no derivation of the goal was found"
            } else {
                "the assignment has no goal for this student"
            };
            return vec![lacking.to_owned()];
        };
        let mut doubts = Vec::new();
        if attempt.aim != Aim::Stated {
            doubts.push(format!(
                "the work at {} does not state the goal, and is taken to be for it",
                place(start)
            ));
        }
        if let Some(span) = attempt.losses.iter().find(|it| it.is_unread).and_then(|it| it.span.as_ref()) {
            doubts.push(format!("the step at {} cannot be read", place(span)));
        }
        if let Some(note) = findings.iter().find(|it| matches!(it.code, Code::Assumed | Code::OwnNames)) {
            doubts.push(format!(
                "assumed at {}: {}",
                place(note.span.as_ref().unwrap_or(start)),
                note.message()
            ));
        }
        if attempt.earned == 0 {
            doubts.push(format!("the attempt at {} earns nothing", place(start)));
        }
        doubts
    }
}
