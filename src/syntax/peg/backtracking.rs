//! Notations that start alike can try one rule at one byte again and again, which nesting makes
//! exponential. Few texts do, so results are remembered only once a text has cost too many calls.

use rustc_hash::FxHashMap;

use super::RuleId;

/// Several times what a text needs when little is tried twice.
const USUAL_CALLS: usize = 2_000;
const USUAL_CALLS_PER_BYTE: usize = 100;
const MOST_REMEMBERED: usize = 3_000_000;

pub(super) struct Backtracking {
    calls_left: usize,
    /// Where each rule's match from each byte ends, if it has one.
    ends: FxHashMap<(RuleId, usize), Option<usize>>,
}

impl Backtracking {
    pub fn new(text: &str) -> Backtracking {
        Backtracking {
            calls_left: USUAL_CALLS + USUAL_CALLS_PER_BYTE * text.len(),
            ends: FxHashMap::default(),
        }
    }

    #[inline]
    pub fn is_remembering(&self) -> bool {
        self.calls_left == 0
    }

    /// Counts a call, and gives its result if that is known.
    #[inline]
    pub fn recall(&mut self, rule: RuleId, at: usize) -> Option<Option<usize>> {
        if self.is_remembering() {
            return self.ends.get(&(rule, at)).copied();
        }
        self.calls_left -= 1;
        None
    }

    #[inline]
    pub fn note(&mut self, rule: RuleId, at: usize, end: Option<usize>) {
        if self.is_remembering() {
            self.ends.insert((rule, at), end);
        }
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.ends.len() > MOST_REMEMBERED
    }
}
