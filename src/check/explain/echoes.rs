//! Findings that only repeat an earlier one of their derivation. Their steps stay wrong.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::Explainer;
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::check::Outcome;
use crate::check::outcome::{Misfit, Mistake};
use crate::check::trying::{missing_premise, needed_inputs, try_rule};
use crate::proof::StepId;
use crate::term::{Term, Terms};

/// A premise that has one environment where its rule needs another.
struct Slip {
    /// The premise, and all that is over it.
    steps: RangeInclusive<StepId>,
    written: Term,
    needed: Term,
}

#[derive(Default)]
pub(super) struct Echoes {
    /// The messages about a word that the language lacks.
    told: FxHashSet<String>,
    slips: Vec<Slip>,
    has_unreadable_line: bool,
}

impl Echoes {
    pub fn is_echo(&mut self, explainer: &mut Explainer, outcome: &Outcome, finding: &Diagnostic) -> bool {
        if finding.code == Code::UndefinedName {
            return !self.told.insert(finding.message());
        }
        if finding.code == Code::Syntax {
            // A drawing that is no derivation would get an error on each line.
            let text = &explainer.proof.written.steps[explainer.step].text.text;
            let is_first = !std::mem::replace(&mut self.has_unreadable_line, true);
            return !is_first && !explainer.proof.language.syntax.resembles_judgment(text);
        }
        let Outcome::Wrong(mistake) = outcome else { return false };
        if !matches!(**mistake, Mistake::Misfit(_) | Mistake::False(_)) {
            return false;
        }
        // Steps come in order, so a slip whose tree is past has no more echoes.
        self.slips.retain(|slip| explainer.step <= *slip.steps.end());
        if self.slips.iter().any(|slip| explainer.is_mended_by(slip)) {
            return true;
        }
        if let Mistake::Misfit(misfit) = &**mistake {
            self.slips.extend(explainer.slip(misfit));
        }
        false
    }
}

impl Explainer<'_> {
    fn slip(&mut self, misfit: &Misfit) -> Option<Slip> {
        let (rule, miss) = misfit.closest.as_ref()?;
        let semantics = self.matcher.semantics;
        let pattern = missing_premise(&semantics.rules[*rule], miss)?;
        let needed = needed_inputs(&mut self.matcher, pattern, miss)?;
        let terms = &*self.matcher.terms;
        self.proof.written.steps[self.step].premises.iter().find_map(|&premise| {
            let sides = semantics.take_apart(self.proof.statements[premise].judgment()?, terms)?;
            let mut differences =
                sides.inputs.into_iter().zip(needed.iter().copied()).filter(|it| it.0 != it.1);
            let (Some((written, needed)), None) = (differences.next(), differences.next()) else {
                return None;
            };
            terms.environment(needed).map(|_| Slip {
                steps: premise..=self.last_over(premise),
                written,
                needed,
            })
        })
    }

    fn last_over(&self, mut step: StepId) -> StepId {
        while let Some(&last) = self.proof.written.steps[step].premises.last() {
            step = last;
        }
        step
    }

    /// Whether the step is over the slip, and would follow with the environment that is needed there.
    fn is_mended_by(&mut self, slip: &Slip) -> bool {
        let conclusion = self.proof.statements[self.step].judgment();
        let Some(conclusion) = conclusion.filter(|_| slip.steps.contains(&self.step)) else { return false };
        let conclusion = mended(conclusion, slip, self.matcher.terms);
        let written = self.proof.premises(self.step);
        let all_mended = written.iter().map(|&it| mended(it, slip, self.matcher.terms)).collect();
        [all_mended, written].iter().any(|premises: &Vec<Term>| {
            let mut rules = self.matcher.semantics.rules.iter();
            rules.any(|rule| try_rule(&mut self.matcher, rule, conclusion, premises).is_ok())
        })
    }
}

/// With the needed environment in each place that starts with the written one.
fn mended(mut judgment: Term, slip: &Slip, terms: &mut Terms) -> Term {
    for (place, part) in terms.parts(judgment).to_vec().into_iter().enumerate() {
        let entries = terms.entries(part);
        let older = std::iter::once(terms.base_of(part)).chain(entries.iter().copied());
        if let Some(count) = older.into_iter().position(|it| it == slip.written) {
            let environment = terms.with_entries(slip.needed, &entries[count..]);
            judgment = terms.with_part(judgment, place, environment);
        }
    }
    judgment
}
