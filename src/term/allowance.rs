//! A bound on one job's work and memory. It is counted and not timed, so every machine stops at the same place.

use super::Terms;
use crate::base::error::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    /// Making one term is one unit, and other work is counted in proportion.
    pub work: u64,
    /// As [`Terms::bytes`] counts them.
    pub bytes: usize,
}

impl Default for Allowance {
    fn default() -> Allowance {
        Allowance { work: u64::MAX, bytes: usize::MAX }
    }
}

impl Terms {
    /// Starts the count again.
    pub fn allow(&mut self, allowance: Allowance) {
        self.allowance = allowance;
        self.work = 0;
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn spend(&mut self, work: u64) {
        self.work += work;
    }

    /// Pays for a part of the job, unless that would leave too little for the rest. Only that part then fails.
    pub fn afford(&mut self, work: u64, part: &str) -> Result<()> {
        if work > self.allowance.work.saturating_sub(self.work) / 2 {
            return Err(Error::limit(format!("{part} is too large for the work that one file may take")));
        }
        self.spend(work);
        Ok(())
    }

    pub fn check_allowance(&self) -> Result<()> {
        if self.work > self.allowance.work || self.bytes() > self.allowance.bytes {
            return Err(Error::limit("it takes more work or memory than one file may"));
        }
        Ok(())
    }
}
