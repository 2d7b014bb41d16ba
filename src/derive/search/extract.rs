//! From the search's answers, which may leave parts open, to derivations that leave none.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{AnswerId, Searcher};
use crate::rules::RuleId;
use crate::term::{Contents, Term};

pub(in crate::derive) struct FoundStep {
    pub rule: RuleId,
    pub conclusion: Term,
    /// Indices of earlier steps.
    pub premises: Vec<usize>,
}

enum Visit {
    /// An answer, and the judgment that it is used for.
    Enter(AnswerId, Term),
    Leave(AnswerId, Term),
}

impl Searcher<'_, '_> {
    /// The steps of these answers to the goal, and the root of each.
    pub(super) fn extract(
        &mut self,
        goal: Term,
        answers: &[AnswerId],
        taken: &mut FxHashSet<String>,
    ) -> (Vec<FoundStep>, Vec<usize>) {
        let mut steps = Vec::<FoundStep>::new();
        let mut pending: Vec<_> =
            answers.iter().rev().map(|&it| Visit::Enter(it, self.renamed_apart(goal))).collect();
        // The steps whose conclusion is not used yet.
        let mut done = Vec::new();
        let mut shared = FxHashMap::default();
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Enter(answer, used_for) => {
                    let judgments = self.renamed_apart(self.answers[answer].judgments);
                    let judgments: Vec<_> = self.matcher.terms.items(judgments).collect();
                    self.matcher.same(judgments[0], used_for);
                    // A goal's own order of a set or a map reads better than another's.
                    let conclusion = self.matcher.settled(used_for);
                    if let Some(&step) = shared.get(&(answer, conclusion)) {
                        done.push(step);
                        continue;
                    }
                    pending.push(Visit::Leave(answer, conclusion));
                    let premises = self.answers[answer].premises.iter().zip(&judgments[1..]);
                    pending
                        .extend(premises.rev().map(|(&premise, &judgment)| Visit::Enter(premise, judgment)));
                }
                Visit::Leave(answer, conclusion) => {
                    if !self.matcher.terms.contains(conclusion, Contents::UNKNOWN) {
                        shared.insert((answer, conclusion), steps.len());
                    }
                    let premises = done.split_off(done.len() - self.answers[answer].premises.len());
                    done.push(steps.len());
                    steps.push(FoundStep { rule: self.answers[answer].rule, conclusion, premises });
                }
            }
        }
        for step in steps.iter_mut().rev() {
            step.conclusion = self.matcher.completed(step.conclusion, taken);
        }
        (steps, done)
    }
}
