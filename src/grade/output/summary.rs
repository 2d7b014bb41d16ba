//! How a class did: its commonest mistakes, and whose work a person should look at.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;

use crate::base::error::Result;
use crate::base::inert::inert;
use crate::grade::{Assignment, Marks};

const MOST_SHOWN: usize = 10;

#[derive(serde::Serialize)]
pub(super) struct CommonMistake<'a> {
    problem: &'a str,
    rule: &'a str,
    mistake: &'static str,
    students: usize,
}

fn mean(points: impl Iterator<Item = f64>, count: usize) -> f64 {
    (points.fold(0.0, |sum, it| sum + it) / count.max(1) as f64 * 100.0).round() / 100.0
}

impl Assignment {
    /// The commonest first. A student counts once for each.
    pub(super) fn common_mistakes<'a>(
        &'a self,
        problem: usize,
        class: &'a [Marks],
    ) -> Vec<CommonMistake<'a>> {
        let mut counts = BTreeMap::<_, usize>::new();
        for answer in class.iter().filter_map(|it| it.problems.get(problem)?.answer.as_ref()) {
            let own: BTreeSet<_> = answer
                .attempt
                .losses
                .iter()
                .filter_map(|it| Some((it.rule.as_deref()?, it.mistake)))
                .collect();
            own.into_iter().for_each(|it| *counts.entry(it).or_default() += 1);
        }
        let problem = &self.tasks[problem].id;
        let mut all: Vec<_> = counts
            .into_iter()
            .map(|((rule, mistake), students)| CommonMistake { problem, rule, mistake, students })
            .collect();
        all.sort_by_key(|it| std::cmp::Reverse(it.students));
        all
    }

    /// Writes each problem's mean and commonest mistakes by rule, and then whom to review.
    pub fn write_summary(&self, class: &[Marks], out: &mut dyn Write) -> Result<()> {
        let count = class.len();
        let total = mean(class.iter().map(Marks::total), count);
        writeln!(
            out,
            "{}\nSubmissions: {count}, with a mean of {total} of {} points",
            self.title,
            self.points()
        )?;
        for (index, task) in self.tasks.iter().enumerate() {
            let marks = || class.iter().filter_map(|it| it.problems.get(index));
            let [valid, partial, missing] = ["valid", "partial", "missing"]
                .map(|status| marks().filter(|it| it.status() == status).count());
            let mean = mean(marks().map(|it| it.points()), count);
            writeln!(out, "\nProblem {}: mean {mean} of {}", task.id, task.points)?;
            writeln!(out, "{valid} valid, {partial} partial, {missing} missing")?;
            let mut mistakes = self.common_mistakes(index, class);
            mistakes.truncate(MOST_SHOWN);
            if let Some(width) = mistakes.iter().map(|it| it.rule.chars().count().max("rule".len())).max() {
                writeln!(out, "  students  {:width$}  mistake", "rule")?;
                for it in mistakes {
                    writeln!(out, "  {:8}  {:width$}  {}", it.students, it.rule, it.mistake)?;
                }
            }
        }
        let mut heading = "\nTo review\n";
        for marks in class {
            for reason in marks.review() {
                let line = inert(&format!("{}: {reason}", marks.student));
                writeln!(out, "{}  {line}", std::mem::take(&mut heading))?;
            }
        }
        Ok(())
    }
}
