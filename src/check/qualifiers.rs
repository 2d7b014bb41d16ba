//! What an arrow says besides its judgment: how many steps are taken, or that it does not hold.

use super::outcome::{Hole, Mistake, Refutation, Remark};
use super::proof::Proof;
use super::prover::{Answer, Prover};
use super::{Outcome, Statement};
use crate::derive::Goal;
use crate::proof::arrows::{Count, arrows};
use crate::proof::{Qualifier, StepId};
use crate::term::{Contents, Head, Term, Terms};

/// Whether so many steps lead from the start of `t →* v` to its end, if that is settled.
pub(super) fn leads_there(
    proof: &Proof,
    step: StepId,
    trace: Term,
    count: Count,
    prover: &mut Prover,
    terms: &mut Terms,
) -> Option<bool> {
    let sides = proof.semantics_of(step).take_apart(trace, terms)?;
    let is_sure = |&leads: &bool, terms: &Terms| leads || !terms.contains_open(trace);
    let start = Goal::new(sides.form, sides.inputs);
    prover
        .reaches(&mut proof.matcher(step, terms), start, &sides.outputs, count)
        .filter(|it| is_sure(it, terms))
}

/// The outcome of a trace that is otherwise right, once its number of steps is looked at too.
pub(super) fn counted(
    proof: &Proof,
    step: StepId,
    trace: Term,
    outcome: Outcome,
    prover: &mut Prover,
    terms: &mut Terms,
) -> Outcome {
    let written = &proof.written.steps[step];
    let count = match written.qualifier {
        Some(Qualifier::Counted(count)) => Some(count),
        _ => arrows(&written.text.text).find_map(|it| it.count),
    };
    let is_accepted =
        matches!(outcome, Outcome::BorneOut(_) | Outcome::Derived(_) | Outcome::Remark(Remark::Unproved));
    let Some(count) =
        count.filter(|&it| is_accepted && it != Count::ANY && !terms.contains(trace, Contents::WANTED))
    else {
        return outcome;
    };
    match leads_there(proof, step, trace, count, prover, terms) {
        Some(true) => outcome,
        Some(false) => Outcome::wrong(Mistake::False(Refutation::OtherCount(count))),
        None if matches!(outcome, Outcome::Remark(_)) => outcome,
        None => Outcome::Hole(Hole::Open),
    }
}

/// A denial is no derivation, and nothing rests on it. It is an error if the judgment holds.
pub(super) fn denied(proof: &Proof, step: StepId, prover: &mut Prover, terms: &mut Terms) -> Outcome {
    let holds = |judgment| Outcome::wrong(Mistake::False(Refutation::Holds(judgment)));
    match proof.statements[step] {
        Statement::Judgment(judgment) => match prover.derive(&mut proof.matcher(step, terms), judgment) {
            Answer::Derived(derivation) => holds(derivation[0].conclusion),
            Answer::Refuted(_) => Outcome::Remark(Remark::SaysNothing),
            Answer::Unsettled => Outcome::Remark(Remark::Unproved),
        },
        Statement::Trace(trace) => match leads_there(proof, step, trace, Count::ANY, prover, terms) {
            Some(true) => holds(terms.make(Head::TRACE, &[trace])),
            Some(false) => Outcome::Remark(Remark::SaysNothing),
            None => Outcome::Remark(Remark::Unproved),
        },
        Statement::Condition(_) | Statement::Unreadable => Outcome::Unreadable,
    }
}
