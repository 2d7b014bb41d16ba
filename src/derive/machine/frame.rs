//! What the evaluator keeps for each open goal. A derivation may be millions deep, so a frame is
//! small, and all that varies in size is on stacks that the frames share.

use crate::derive::goal::Goal;
use crate::derive::tree::NodeId;
use crate::rules::RuleId;

/// A goal that is being derived.
pub(super) struct Frame<'a> {
    pub goal: Goal,
    /// The rules that are left, from the group in hand. A group is one rule, or neighbouring rules
    /// that each pick out an item of a sequence: these all try one position before the next.
    pub rules: &'a [RuleId],
    /// Which rule of the group is in hand.
    pub in_group: u16,
    /// The position that the group is trying.
    pub position: u32,
    pub has_later_position: bool,
    /// The next antecedent of the rule in hand, or [`UNSTARTED`].
    pub antecedent: u32,
    pub premises_done: u32,
    pub base: Bases,
}

/// The conclusion of the rule in hand is still to be matched.
pub(super) const UNSTARTED: u32 = u32::MAX;

/// Where a frame's part of each of the machine's stacks begins.
pub(super) struct Bases {
    pub slots: u32,
    /// The premises that any rule for this goal has looked into.
    pub derived: u32,
    /// Those of them that the rule in hand added.
    pub newly_derived: u32,
    pub picks: u32,
    pub found: u32,
    /// The unifier's guesses.
    pub trail: u32,
}

/// A premise that has been looked into.
#[derive(Clone, Copy)]
pub(super) struct Derived {
    pub goal: Goal,
    pub answers: Answers,
}

/// A goal's derivations, one for each result.
#[derive(Clone, Copy)]
pub(super) enum Answers {
    /// With the goal's index among the machine's failures, if these are being recorded.
    None {
        failure: u32,
    },
    One(NodeId),
    /// A range of the machine's answers.
    Several {
        start: u32,
        count: u32,
    },
}

impl Answers {
    #[inline]
    pub fn count(self) -> u32 {
        match self {
            Answers::None { .. } => 0,
            Answers::One(_) => 1,
            Answers::Several { count, .. } => count,
        }
    }

    /// `index` is less than the count, and `all` is the machine's answers.
    #[inline]
    pub fn get(self, index: u32, all: &[NodeId]) -> NodeId {
        match self {
            Answers::One(node) => node,
            Answers::Several { start, .. } => all[(start + index) as usize],
            Answers::None { .. } => unreachable!("no index is less than a count of 0"),
        }
    }
}

/// Which answer to which premise the rule in hand uses.
#[derive(Clone, Copy)]
pub(super) struct Pick {
    /// An index into the stack of premises that have been looked into.
    pub derived: u32,
    pub answer: u32,
}
