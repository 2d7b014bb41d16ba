//! The work that one submission may take, so that none can hold up the class.

use super::Problem;
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::grade::assignment::Goal;
use crate::term::Allowance;

/// What checking one file against one goal may take, and what a large model adds for each node of its terms.
const WORK_FOR_A_CHECK: u64 = 40_000_000;
const WORK_FOR_EACH_NODE: u64 = 400;
const MOST_BYTES: usize = 256 << 20;
/// A whole submission may take this many times what one check and all its models come to.
const CHECKS_FOR_A_SUBMISSION: u64 = 4;
/// What is counted for a reader's pass over a file, and for a reader that stops at a limit of its own.
const WORK_FOR_EACH_BYTE: u64 = 4;
const WORK_FOR_EACH_LINE: u64 = 400;
pub(super) const WORK_FOR_A_LIMIT: u64 = WORK_FOR_A_CHECK / 4;

pub(in crate::grade) struct Budget {
    left: u64,
}

impl Budget {
    pub fn new(problems: &[Problem]) -> Budget {
        let for_models = problems.iter().map(|it| it.goal.bulk * WORK_FOR_EACH_NODE).sum::<u64>();
        Budget { left: CHECKS_FOR_A_SUBMISSION * (WORK_FOR_A_CHECK + for_models) }
    }

    pub(super) fn spend(&mut self, work: u64) {
        self.left = self.left.saturating_sub(work);
    }

    /// It gives what the rest of the file's check against this goal may take.
    pub(super) fn pay_for_reading(&mut self, source: &Source, goal: &Goal) -> Result<Allowance> {
        let text = source.text();
        let for_reading =
            text.len() as u64 * WORK_FOR_EACH_BYTE + text.lines().count() as u64 * WORK_FOR_EACH_LINE;
        let for_a_check = WORK_FOR_A_CHECK + goal.bulk * WORK_FOR_EACH_NODE;
        if for_reading >= for_a_check {
            return Err(Error::limit("it has too many lines for the work that one file may take"));
        } else if for_reading >= self.left {
            return Err(Error::limit("the submission has taken all the work that one may"));
        }
        let work = self.left.min(for_a_check) - for_reading;
        self.spend(for_reading);
        Ok(Allowance { work, bytes: MOST_BYTES })
    }
}
