//! Joining the rules of a routine, so that one which fails hands over to the next without repeating work.

use super::{Instruction, Operation, Register};
use crate::base::id;

/// How many later rules are looked at for one that can be skipped.
const MOST_SKIPPED: usize = 16;

id! {
    /// One of a routine's distinct steps. Rules that do the same thing share it.
    StepId(u32)
}

pub(super) struct Step {
    pub operation: Operation,
    pub to: Register,
}

/// A rule, or a case of a function.
pub(super) struct Alternative {
    pub steps: Vec<StepId>,
    /// If a step from here on fails, no other alternative is tried.
    pub committed_from: usize,
}

/// Appends the alternatives, and gives where they start.
pub(super) fn link(alternatives: &[Alternative], steps: &[Step], instructions: &mut Vec<Instruction>) -> u32 {
    let mut starts = vec![instructions.len()];
    alternatives.iter().for_each(|it| starts.push(starts[starts.len() - 1] + it.steps.len()));
    let fail = starts[alternatives.len()];
    for (index, own) in alternatives.iter().enumerate() {
        for (at, step) in own.steps.iter().enumerate() {
            let fails_too = |later: &&Alternative| later.steps[..later.committed_from].contains(step);
            let next =
                index + 1 + alternatives[index + 1..].iter().take(MOST_SKIPPED).take_while(fails_too).count();
            let otherwise = match alternatives.get(next).filter(|_| at < own.committed_from) {
                Some(later) => {
                    starts[next] + later.steps.iter().take_while(|it| own.steps[..at].contains(it)).count()
                }
                None => fail,
            };
            let Step { operation, to } = &steps[*step];
            instructions.push(Instruction {
                operation: operation.clone(),
                to: *to,
                otherwise: otherwise as u32,
            });
        }
    }
    instructions.push(Instruction { operation: Operation::Fail, to: 0, otherwise: 0 });
    starts[0] as u32
}
