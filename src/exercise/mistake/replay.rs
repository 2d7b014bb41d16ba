//! Deriving a step again with one premise changed, which is how a slip is carried forward.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::slips::neighbours;
use super::{Site, Turn};
use crate::base::error::ErrorKind;
use crate::check::try_rule;
use crate::derive::{Budget, Goal, NodeId, Problem, Run, Tree};
use crate::exercise::candidate::nodes;
use crate::generate::Grammar;
use crate::rules::{Expr, Matcher, Requirement, RuleId};
use crate::term::Term;

/// A slip may make a derivation this many nodes longer than twice the right one.
const MORE_NODES: u64 = 10;
/// How far from the right number a result is looked for, where a rule cannot be run again.
const REACH: i32 = 30;

/// The right derivation, and the nodes that are made from it.
pub(super) struct Workshop<'a> {
    pub run: &'a Run,
    pub tree: Tree,
    pub matcher: Matcher<'a>,
    pub grammar: Grammar<'a>,
    /// The wrong conclusions that the sheet has already.
    pub used: Vec<Term>,
    pub rng: Rng,
}

/// A premise, and the node that takes its place.
#[derive(Clone, Copy)]
pub(super) struct Swap {
    pub premise: usize,
    pub node: NodeId,
}

impl Workshop<'_> {
    pub fn conclusion(&mut self, node: NodeId) -> Term {
        self.tree.conclusion(node, self.matcher.semantics, self.matcher.terms)
    }

    pub fn goal(&self, node: NodeId) -> Goal {
        let form = self.tree.rule(node, self.matcher.semantics).conclusion.form;
        Goal::new(form, self.tree.inputs(node).iter().copied())
    }

    /// What the rule's metavariables stand for, if the node follows by it.
    pub fn slots(&mut self, node: NodeId, rule: RuleId) -> Option<Vec<Term>> {
        let conclusion = self.conclusion(node);
        let premises: Vec<_> = self.tree.premises(node).collect();
        let premises: Vec<_> = premises.into_iter().map(|it| self.conclusion(it)).collect();
        let rule = &self.matcher.semantics.rules[rule];
        try_rule(&mut self.matcher, rule, conclusion, &premises).ok().map(|it| it.slots)
    }

    pub fn follows(&mut self, node: NodeId) -> bool {
        self.slots(node, self.tree.rule_id(node)).is_some()
    }

    pub fn follows_by_any(&mut self, node: NodeId) -> bool {
        RuleId::all(&self.matcher.semantics.rules).any(|rule| self.slots(node, rule).is_some())
    }

    pub fn derive(&mut self, goal: Goal) -> Option<NodeId> {
        self.derive_all(goal, false)?.pop()
    }

    /// A trace may get stuck, as one with a forgotten binding does.
    fn derive_all(&mut self, goal: Goal, is_trace: bool) -> Option<Vec<NodeId>> {
        let Matcher { language, semantics, .. } = self.matcher;
        let problem =
            Problem { goal, program: goal.subject(semantics), wanted: Vec::new(), is_trace, origin: None };
        let budget = Budget::quiet(2 * nodes(self.run) + MORE_NODES);
        let run = Run::new(language, semantics, problem, budget, self.matcher.terms);
        let is_too_large = run.roots.iter().any(|&it| u64::from(run.tree.size(it)) > budget.max_nodes);
        if is_too_large || run.error.as_ref().is_some_and(|it| it.kind() == ErrorKind::Limit) {
            return None;
        }
        let mut copies = FxHashMap::default();
        for node in run.roots.iter().flat_map(|&root| run.tree.nodes_of(root)) {
            let premises: Vec<_> = run.tree.premises(node).map(|it| copies[&it]).collect();
            let (inputs, outputs) = (run.tree.inputs(node), run.tree.outputs(node));
            copies.insert(
                node,
                self.tree.add(run.tree.rule_id(node), inputs, outputs.iter().copied(), premises.into_iter()),
            );
        }
        Some(run.roots.iter().map(|it| copies[it]).collect())
    }

    /// The node with other outputs, and perhaps with another premise.
    pub fn with_outputs(&mut self, node: NodeId, outputs: &[Term], swap: Option<Swap>) -> NodeId {
        let inputs = self.tree.inputs(node).to_vec();
        let mut premises: Vec<_> = self.tree.premises(node).collect();
        if let Some(swap) = swap {
            premises[swap.premise] = swap.node;
        }
        self.tree.add(self.tree.rule_id(node), &inputs, outputs.iter().copied(), premises.into_iter())
    }

    /// All the roots, once the steps under a spoilt one and after it have gone on from its result.
    pub fn carried(&mut self, spoilt: NodeId, site: &Site) -> Option<Vec<NodeId>> {
        let (mut before, mut after) = (site.node, spoilt);
        for &Turn { parent, premise } in site.way.iter().rev() {
            let swap = Swap { premise, node: after };
            let others = &self.tree.form(parent, self.matcher.semantics).rules;
            // A wrong guard calls for the other rule.
            let mut rules = std::iter::once(self.tree.rule_id(parent)).chain(others.iter().copied());
            let replayed = rules
                .find_map(|rule| self.replays(parent, rule, swap).into_iter().find(|&it| self.follows(it)));
            after = replayed.or_else(|| self.guessed(parent, before, swap))?;
            // A loop that forgets its update would have the right derivation for a premise.
            if self.tree.premises(after).any(|it| self.goal(it) == self.goal(after)) {
                return None;
            }
            before = parent;
        }
        let mut roots = [&self.run.roots[..site.root], &[after]].concat();
        if self.run.problem.is_trace {
            roots.extend(self.derive_all(self.tree.next_goal(after, self.matcher.semantics), true)?);
        }
        Some(roots)
    }

    /// For a rule that needs unification: a result like the old one with which the step follows.
    fn guessed(&mut self, parent: NodeId, old_premise: NodeId, swap: Swap) -> Option<NodeId> {
        let mut outputs = self.tree.outputs(parent).to_vec();
        let [own, old, new] =
            [parent, old_premise, swap.node].map(|it| self.tree.outputs(it).last().copied());
        let (own, old, new) = (own?, old?, new?);
        let terms = &mut *self.matcher.terms;
        let guesses = [vec![own, new, terms.replace(own, old, new)], neighbours(own, REACH, terms)].concat();
        guesses.into_iter().find_map(|guess| {
            *outputs.last_mut()? = guess;
            let copy = self.with_outputs(parent, &outputs, Some(swap));
            self.follows(copy).then_some(copy)
        })
    }

    /// The node's goal, derived by a rule that takes one premise as it is given, in each way that the rule fits.
    pub fn replays(&mut self, node: NodeId, rule: RuleId, swap: Swap) -> Vec<NodeId> {
        let text = &self.matcher.semantics.rules[rule];
        let inputs = self.tree.inputs(node).to_vec();
        let mut found = Vec::new();
        for position in 0.. {
            let mut slots = vec![Term::NONE; text.variables.len()];
            let way = self.matcher.with_position(position, |matcher| {
                text.conclusion
                    .inputs
                    .iter()
                    .zip(&inputs)
                    .all(|(it, &input)| matcher.matches(it, input, &mut slots))
            });
            if way.fits
                && !text.is_check_only
                && let Some(premises) = self.premises(rule, swap, &mut slots)
                && let Some(outputs) = self.values(&text.conclusion.outputs, &mut slots)
            {
                found.push(self.tree.add(rule, &inputs, outputs.iter().copied(), premises.into_iter()));
            }
            if !way.has_later_position {
                break;
            }
        }
        found
    }

    fn values(&mut self, patterns: &[Expr], slots: &mut [Term]) -> Option<Vec<Term>> {
        patterns.iter().map(|it| self.matcher.value(it, slots)).collect()
    }

    fn premises(&mut self, rule: RuleId, swap: Swap, slots: &mut [Term]) -> Option<Vec<NodeId>> {
        let mut premises = Vec::new();
        for antecedent in &self.matcher.semantics.rules[rule].antecedents {
            let (pattern, strands) = match &antecedent.requirement {
                Requirement::Premise { pattern, strands, .. } => (pattern, strands),
                Requirement::Condition(test) if !self.matcher.holds(test, slots) => return None,
                Requirement::Condition(_) | Requirement::Print(_) => continue,
            };
            while strands.is_empty() || self.matcher.start_item(strands, slots)? {
                let goal = Goal::new(pattern.form, self.values(&pattern.inputs, slots)?);
                let premise = if premises.len() == swap.premise { swap.node } else { self.derive(goal)? };
                let outputs = self.tree.outputs(premise);
                if !pattern
                    .outputs
                    .iter()
                    .zip(outputs)
                    .all(|(it, &output)| self.matcher.matches(it, output, slots))
                {
                    return None;
                }
                premises.push(premise);
                if strands.is_empty() {
                    break;
                }
                self.matcher.finish_item(strands, slots);
            }
        }
        (premises.len() > swap.premise).then_some(premises)
    }
}
