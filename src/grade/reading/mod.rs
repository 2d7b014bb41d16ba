//! One file of a submission, checked against each goal: its answers, and what else is in it.

mod budget;
mod view;

pub(super) use budget::Budget;

use rustc_hash::{FxHashMap, FxHashSet};

use super::assignment::{Goal, Task};
use super::credit::{Aim, Attempt, Marking};
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, Result};
use crate::base::monitor::Monitor;
use crate::base::source::Source;
use crate::base::span::Span;
use crate::check::{CheckOptions, Checked, Outcome, Verdict, check};
use crate::proof::StepId;
use crate::term::Allowance;
use view::View;

const MOST_FINDINGS: usize = 20;

/// A problem, with the goal that one student has.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    /// Its place in the assignment.
    pub index: usize,
    pub task: &'a Task,
    pub goal: &'a Goal,
}

#[derive(Debug)]
pub(super) struct Answer {
    pub source: Source,
    pub attempt: Attempt,
    /// Where its first root is.
    pub start: Span,
    pub findings: Vec<Diagnostic>,
    /// With this, checking the source again gives the same steps.
    pub allowance: Allowance,
}

/// What a file comes to.
#[derive(Default)]
pub(super) struct Reading {
    /// Each with the place of its problem.
    pub answers: Vec<(usize, Answer)>,
    /// What no problem's language reads.
    pub unread: Vec<Diagnostic>,
    /// The roots of the derivations that are about no problem.
    pub unrelated: Vec<Span>,
}

/// Tells one written step from another, whichever language it was read in.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Place {
    file: String,
    byte: usize,
}

impl Place {
    fn of(span: &Span) -> Place {
        Place { file: span.source.name().to_owned(), byte: span.bytes.start }
    }
}

struct Reader<'a> {
    source: &'a Source,
    monitor: &'a Monitor,
    views: Vec<View<'a>>,
    /// For each root that some problem has a claim to, the strongest.
    claims: FxHashMap<Place, Aim>,
    reading: Reading,
}

/// An `Err` means only that the work was cancelled.
pub(super) fn read(
    source: &Source,
    problems: &[Problem],
    budget: &mut Budget,
    monitor: &Monitor,
) -> Result<Reading> {
    let mut reader = Reader {
        source,
        monitor,
        views: Vec::new(),
        claims: FxHashMap::default(),
        reading: Reading::default(),
    };
    for &problem in problems {
        if let Err(error) = reader.try_problem(problem, budget) {
            monitor.go_on()?;
            let title = format!("{} is not marked: {}", source.name(), error.diagnostic().message());
            reader.reading.unread.push(Error::new(error.kind(), title).diagnostic().clone());
            break;
        }
    }
    Ok(reader.finish())
}

impl<'a> Reader<'a> {
    fn try_problem(&mut self, problem: Problem<'a>, budget: &mut Budget) -> Result<()> {
        let Problem { task, goal, .. } = problem;
        let view = self.views.iter().find(|it| it.is_for(problem));
        if view.is_some_and(|it| it.rules_out(goal)) {
            return Ok(());
        }
        let is_new = view.is_none();
        let allowance = budget.pay_for_reading(self.source, goal)?;
        let options = CheckOptions { monitor: self.monitor.clone(), allowance, ..task.options_for(goal) };
        let spent = check(&task.language, self.source, &options).and_then(|checked| {
            if is_new {
                self.views.push(View::new(problem, &checked));
            }
            let for_limit = if checked.is_past_limit { budget::WORK_FOR_A_LIMIT } else { 0 };
            Ok(for_limit + self.add_answers(problem, &options, &checked)?)
        });
        budget.spend(*spent.as_ref().unwrap_or(&allowance.work));
        spent.map(drop)
    }

    /// It gives the work that checking and marking took.
    fn add_answers(&mut self, problem: Problem, options: &CheckOptions, checked: &Checked) -> Result<u64> {
        let Problem { index, task, goal } = problem;
        let has_doubt = goal.is_trace || checked.verdict > Verdict::Incomplete && has_faulty_root(checked);
        if checked.steps.is_empty() || checked.goal.about().is_empty() && !has_doubt {
            return Ok(checked.terms.work());
        }
        let mut terms = checked.terms.clone();
        let (semantics, run) = task.model(&goal.text, Some(&goal.semantics), &mut terms)?;
        let marking =
            Marking { language: &task.language, semantics, options, scheme: task.scheme, run: &run };
        let attempts = marking.attempts(checked, &mut terms);
        terms.check_allowance()?;
        self.claim(checked, &attempts.outdone, Aim::Stated);
        for attempt in attempts.marked {
            self.claim(checked, &attempt.roots, attempt.aim);
            let Some(&first) = attempt.roots.first() else { continue };
            let start = checked.written.steps[first].text.span.clone();
            let findings = findings(checked, &attempt);
            let answer = Answer {
                source: self.source.clone(),
                attempt,
                start,
                findings,
                allowance: options.allowance,
            };
            self.reading.answers.push((index, answer));
        }
        Ok(terms.work())
    }

    fn claim(&mut self, checked: &Checked, roots: &[StepId], aim: Aim) {
        for step in
            steps_under(checked, roots).into_iter().filter(|&it| checked.written.root_at(it).is_some())
        {
            let strongest =
                self.claims.entry(Place::of(&checked.written.steps[step].text.span)).or_insert(aim);
            *strongest = aim.max(*strongest);
        }
    }

    fn finish(mut self) -> Reading {
        let claims = &self.claims;
        // Work that is only likely to be about one goal may well be about another.
        self.reading.answers.retain(|(_, it)| claims.get(&Place::of(&it.start)) == Some(&it.attempt.aim));
        let mut seen = FxHashSet::default();
        for root in self.views.iter().flat_map(|it| &it.roots) {
            if !claims.contains_key(&Place::of(root)) && seen.insert(Place::of(root)) {
                self.reading.unrelated.push(root.clone());
            }
        }
        let mut faults = Vec::new();
        for (index, view) in self.views.iter().enumerate() {
            let others = || self.views.iter().enumerate().filter(|it| it.0 != index).map(|it| it.1);
            faults.extend(view.faults.iter().filter(|fault| match &fault.span {
                _ if fault.code == Code::NoWork => !others().any(|it| it.has_judgments),
                Some(span) => !others().any(|it| it.understands(span)),
                None => true,
            }));
        }
        // Where several languages fail on a line, the one that it is most likely in says why.
        let told: Vec<_> = self.reading.answers.iter().flat_map(|(_, it)| &it.findings).collect();
        let line = |it: &Diagnostic| it.span.as_ref().map(|it| (it.source.name().to_owned(), it.line()));
        faults.sort_by_cached_key(|it| {
            (line(it), !told.iter().any(|told| is_same(told, it)), it.code != Code::Limit)
        });
        faults.dedup_by_key(|it| line(it));
        self.reading.unread.extend(faults.into_iter().take(MOST_FINDINGS).cloned());
        self.reading
    }
}

pub(super) fn is_same(one: &Diagnostic, other: &Diagnostic) -> bool {
    (one.code, one.file(), one.range()) == (other.code, other.file(), other.range())
}

fn has_faulty_root(checked: &Checked) -> bool {
    let mut outcomes = checked.derivations.iter().map(|it| &checked.steps[it.step].outcome);
    outcomes.any(|it| matches!(it, Outcome::Unreadable | Outcome::Wrong(_)))
}

/// The steps of some trees, and of the derivations that these rest on.
pub(super) fn steps_under(checked: &Checked, roots: &[StepId]) -> FxHashSet<StepId> {
    let mut pending = roots.to_vec();
    let mut seen = FxHashSet::default();
    while let Some(step) = pending.pop() {
        if seen.insert(step) {
            pending.extend(&checked.written.steps[step].premises);
            pending.extend(checked.steps[step].outcome.stands_on());
        }
    }
    seen
}

/// Those about this attempt: the file may hold other answers.
fn findings(checked: &Checked, attempt: &Attempt) -> Vec<Diagnostic> {
    let mut lines = FxHashSet::default();
    for step in steps_under(checked, &attempt.roots) {
        let written = &checked.written.steps[step];
        for span in std::iter::once(&written.text).chain(&written.rule_names).map(|it| &it.span) {
            let last = span.source.line_of(span.bytes.end);
            lines.extend((span.line()..=last).map(|line| (span.source.name(), line)));
        }
    }
    let is_own = |finding: &&Diagnostic| {
        finding.span.as_ref().is_none_or(|span| lines.contains(&(span.source.name(), span.line())))
    };
    checked.findings.iter().filter(is_own).take(MOST_FINDINGS).cloned().collect()
}
