//! Holes, and the other places where checking needs a quick derivation.

use super::{Report, Status};
use crate::base::error::{Error, Severity};
use crate::derive::{Found, Goal, Machine, Search};
use crate::rules::FormId;
use crate::rules::Matcher;
use crate::term::{Contents, Term};

/// The nodes that one question may take, and all those of one file.
const QUICKLY: u64 = 200_000;
const IN_ALL: u64 = 3_000_000;

#[derive(Default)]
pub(super) struct Prover {
    spent: u64,
}

impl Prover {
    fn ask<T>(
        &mut self,
        matcher: &mut Matcher,
        question: impl FnOnce(&mut Machine) -> Option<T>,
    ) -> Option<T> {
        let budget = QUICKLY.min(IN_ALL.checked_sub(self.spent)?);
        let mut machine =
            Machine::new(Matcher::new(matcher.language, matcher.semantics, matcher.terms), budget);
        let answer = question(&mut machine);
        // The count starts again between the two searches of one question.
        self.spent += machine.effort() * 2;
        answer
    }

    /// The outputs that the rules give for these inputs, if that is quickly seen.
    pub fn outputs(&mut self, matcher: &mut Matcher, judgment: FormId, inputs: &[Term]) -> Vec<Vec<Term>> {
        let first = self.ask(matcher, |machine| {
            let node =
                machine.solve(Goal::new(judgment, inputs.iter().copied()), Search::First).ok()?.pop()?;
            Some(machine.tree.outputs(node).iter().map(|&it| machine.matcher.completed(it)).collect())
        });
        first.into_iter().collect()
    }

    /// If no derivation of the judgment exists, why not.
    fn refute(&mut self, matcher: &mut Matcher, claim: Term) -> Option<String> {
        let semantics = matcher.semantics;
        let Some(index) = semantics.form_with(matcher.terms.head(claim)) else {
            return Some(format!("the semantics `{}` has no judgment of this form", semantics.name));
        };
        let places = |places: &[usize]| {
            places.iter().map(|&place| matcher.terms.part(claim, place)).collect::<Vec<_>>()
        };
        let (inputs, outputs) =
            (places(&semantics.forms[index].inputs), places(&semantics.forms[index].outputs));
        let is_open = inputs.iter().any(|&it| matcher.terms.contains(it, Contents::WANTED));
        self.ask(matcher, |machine| {
            machine.is_checking = semantics.rules.iter().any(|rule| rule.is_check_only);
            let found = machine.find(Goal::new(index, inputs), &outputs).ok()?;
            let is_open = is_open || machine.matcher.is_unsure;
            match found {
                _ if machine.is_incomplete || is_open => None,
                Found::Wanted(_) => None,
                Found::Nothing => Some("the rules give it no result at all".to_owned()),
                Found::Other(node) => {
                    let right = machine.tree.conclusion(node, semantics, machine.matcher.terms);
                    let right = machine.matcher.completed(right);
                    Some(format!(
                        "the rules give `{}`",
                        machine.matcher.language.brief(right, machine.matcher.terms)
                    ))
                }
            }
        })
    }

    /// A hole is taken on trust, unless its judgment is false.
    pub fn judge_hole(&mut self, report: &mut Report, step: usize, help: Option<&str>) {
        let Some(claim) = report.steps[step].line.judgment() else { return };
        let span = report.written.steps[step].text.span.clone();
        let mut matcher = Matcher::new(report.language, report.steps[step].semantics, &mut report.terms);
        if let Some(reason) = self.refute(&mut matcher, claim) {
            return report
                .mark_wrong(step, Error::input("this judgment has no derivation").at(span).label(reason));
        }
        let help = help.unwrap_or("give its rule and its premises");
        let mut hole =
            Error::input("this judgment is not derived").at(span).help(help.to_owned()).diagnostic().clone();
        hole.severity = Severity::Hole;
        report.steps[step].status = Status::Hole;
        report.find(hole);
    }
}
