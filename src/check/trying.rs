//! Trying a rule on a step just as it is written, and what the rule then lacks.

use crate::kernel::{self, Inference, Instance, Miss, Order, Stop};
use crate::rules::{JudgmentPattern, Matcher, Requirement, Rule};
use crate::term::Term;

/// The premises may be in any order. None is derived, not even one that a proof may leave out.
pub(crate) fn try_rule(
    matcher: &mut Matcher,
    rule: &Rule,
    conclusion: Term,
    premises: &[Term],
) -> Result<Instance, Miss> {
    let inference = Inference { conclusion, premises, order: Order::Any };
    kernel::judge(matcher, rule, inference, &mut |_, _, _| Vec::new())
}

/// The premise that a rule needs next, if the lack of it is why a step does not fit.
pub(super) fn missing_premise<'r>(rule: &'r Rule, miss: &Miss) -> Option<&'r JudgmentPattern> {
    match (miss.stop, &rule.antecedents.get(miss.instance.next)?.requirement) {
        (Stop::Missing, Requirement::Premise { pattern, .. }) => Some(pattern),
        _ => None,
    }
}

/// What that premise asks, if all of it is known.
pub(super) fn needed_inputs(
    matcher: &mut Matcher,
    pattern: &JudgmentPattern,
    miss: &Miss,
) -> Option<Vec<Term>> {
    let mut slots = miss.instance.slots.clone();
    pattern.inputs.iter().map(|it| matcher.value(it, &mut slots)).collect()
}
