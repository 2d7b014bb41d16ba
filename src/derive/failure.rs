//! What the evaluator records of a goal that has no derivation.

use super::goal::Goal;
use super::tree::NodeId;
use crate::rules::RuleId;
use crate::term::Term;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    /// The conclusion does not fit.
    Form,
    Condition,
    /// Something that the rule computes is undefined.
    Undefined,
    /// With the index of the premise's own failure.
    NoDerivation(usize),
    OtherResult(NodeId),
}

#[derive(Debug)]
pub(crate) struct Attempt {
    pub rule: RuleId,
    pub line: usize,
    /// How many premises were derived.
    pub premises: u32,
    pub slots: Vec<Term>,
    pub cause: Cause,
    /// The premise with another result, as it was while this attempt's guesses stood.
    pub found: Option<Term>,
}

#[derive(Debug)]
pub(crate) struct Failure {
    pub goal: Goal,
    pub attempts: Vec<Attempt>,
}
