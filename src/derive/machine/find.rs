//! Finding a derivation that has wanted outputs: by the rule file's strategy, by the evaluator, or
//! by search. "There is none" is said only once one of them has tried everything.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Machine, Search, Usable};
use crate::base::diagnostic::Setting;
use crate::base::error::{Error, ErrorKind, Result};
use crate::derive::goal::Goal;
use crate::derive::search::{self, Sought};
use crate::derive::tree::NodeId;
use crate::kernel::{self, Inference, Order};
use crate::rules::{Guesses, Matcher, RuleId};
use crate::term::Term;

/// The nodes that looking for another result may take, beyond a few times what the first took.
const SECOND_TRY: u64 = 200_000;
const SECOND_TRY_FOR_EACH_GOAL: u64 = 4;

pub(crate) enum Found {
    Wanted(NodeId),
    /// There are derivations, such as this one, but none with the wanted outputs.
    Other(NodeId),
    Nothing,
}

/// Which results of a premise count, where the evaluator can use all the rules.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Results {
    Any,
    /// A strategy is an algorithm, so it keeps to the first.
    First,
}

impl Machine<'_> {
    /// An `Err` means that it gave up, so there may be a derivation.
    pub fn find(&mut self, goal: Goal, wanted: &[Term]) -> Result<Found> {
        match &self.matcher.semantics.strategy {
            Some(strategy) => self.find_by_strategy(strategy, goal, wanted),
            None => self.find_by_rules(goal, wanted, Results::Any),
        }
    }

    pub(super) fn find_by_rules(&mut self, goal: Goal, wanted: &[Term], results: Results) -> Result<Found> {
        let semantics = self.matcher.semantics;
        let mark = self.matcher.unifier.mark();
        let started = self.started;
        self.matcher.invented.clear();
        let budget = if semantics.needs_search { SECOND_TRY } else { self.max_nodes };
        let first = match self.solve_within(budget, goal, Search::First) {
            Ok(mut found) => found.pop(),
            // Another rule may do without the goal that needs itself.
            Err(error)
                if error.kind() == ErrorKind::Limit && (semantics.needs_search || self.has_circled) =>
            {
                self.matcher.unifier.undo(mark);
                return match self.search(goal, wanted) {
                    searched if semantics.needs_search => searched,
                    // A goal with some other result is not endless.
                    Ok(Found::Nothing) if !wanted.is_empty() => match self.search(goal, &[]) {
                        Ok(Found::Wanted(node)) => Ok(Found::Other(node)),
                        _ => Err(error),
                    },
                    Ok(Found::Nothing) | Err(_) => Err(error),
                    found => found,
                };
            }
            Err(error) => return Err(error),
        };
        let other = match first {
            Some(node) if self.has_outputs(node, wanted) => {
                return Ok(Found::Wanted(self.completed(node, goal, wanted)));
            }
            Some(node) if let Some(renamed) = self.with_wanted_names(node, wanted) => {
                return Ok(Found::Wanted(renamed));
            }
            Some(node) => Found::Other(self.completed(node, goal, wanted)),
            None => Found::Nothing,
        };
        self.matcher.unifier.undo(mark);
        let has_unused_rules = semantics.needs_search
            || results == Results::Any && std::mem::take(&mut self.matcher.is_undecided)
            || self.usable == Usable::All && semantics.rules.iter().any(|it| it.is_check_only);
        if !has_unused_rules && (results == Results::First || !self.has_passed_over_rules) {
            return Ok(other);
        }
        // Guesses that one result made are undone before the next, so they call for the search.
        if !has_unused_rules && semantics.inferred.is_empty() {
            let budget = SECOND_TRY + SECOND_TRY_FOR_EACH_GOAL * (self.started - started);
            let printed = self.printed.len();
            self.reset_budget();
            let all = self.solve_within(budget, goal, Search::All);
            self.printed.truncate(printed);
            if let Ok(all) = all {
                return Ok(all
                    .into_iter()
                    .find(|&node| self.has_outputs(node, wanted))
                    .map_or(other, Found::Wanted));
            }
        }
        Ok(match self.search(goal, wanted)? {
            Found::Nothing => other,
            found => found,
        })
    }

    fn solve_within(&mut self, budget: u64, goal: Goal, search: Search) -> Result<Vec<NodeId>> {
        let max_nodes = self.max_nodes;
        if budget < max_nodes {
            self.max_nodes = budget;
            self.reset_budget();
        }
        let found = self.solve(goal, search);
        self.max_nodes = max_nodes;
        found
    }

    /// Finds unknowns so that it has them, or else leaves all as they were.
    fn has_outputs(&mut self, node: NodeId, wanted: &[Term]) -> bool {
        let mark = self.matcher.unifier.mark();
        let has_them = self.matcher.all_same(wanted, self.tree.outputs(node));
        if !has_them {
            self.matcher.unifier.undo(mark);
        }
        has_them
    }

    fn names_of(&self, goal: Goal, wanted: &[Term]) -> FxHashSet<String> {
        let given = goal.inputs.iter().chain(wanted).filter(|&&it| it != Term::NONE);
        given.flat_map(|&it| self.matcher.terms.names_in(it)).collect()
    }

    /// Settles a derivation's unknowns. Those of its result get the first names.
    fn completed(&mut self, root: NodeId, goal: Goal, wanted: &[Term]) -> NodeId {
        if !self.matcher.semantics.inferred.is_empty() {
            let mut taken = self.names_of(goal, wanted);
            for output in self.tree.outputs(root).to_vec() {
                self.matcher.completed(output, &mut taken);
            }
            let mut done = FxHashMap::default();
            self.tree.map_terms(root, |term| self.matcher.completed_among(term, &mut taken, &mut done));
        }
        root
    }

    /// The derivation with the names that its rules made up changed to those that the goal has.
    fn with_wanted_names(&mut self, root: NodeId, wanted: &[Term]) -> Option<NodeId> {
        let mut unknowns = FxHashMap::default();
        for name in std::mem::take(&mut self.matcher.invented) {
            let sorts = 0..self.matcher.terms.signature.sorts.len();
            let narrowest = sorts
                .filter(|&sort| self.matcher.terms.is_a(name, sort))
                .min_by_key(|&sort| self.matcher.terms.signature.sorts[sort].heads.len())?;
            unknowns.insert(name, self.matcher.terms.fresh_unknown(narrowest));
        }
        let outputs: Vec<_> = self
            .tree
            .outputs(root)
            .iter()
            .map(|&it| self.matcher.terms.replace_leaves(it, &unknowns))
            .collect();
        if unknowns.is_empty() || !self.matcher.all_same(wanted, &outputs) {
            return None;
        }
        let names = unknowns
            .into_iter()
            .filter_map(|(name, unknown)| Some((name, self.matcher.unifier.value_of(unknown)?)))
            .collect();
        let mut copies = FxHashMap::default();
        for node in self.tree.nodes_of(root) {
            let conclusion = self.tree.conclusion(node, self.matcher.semantics, self.matcher.terms);
            let conclusion = self.matcher.terms.replace_leaves(conclusion, &names);
            let premises: Vec<_> = self.tree.premises(node).map(|it| copies[&it]).collect();
            copies.insert(node, self.admit(self.tree.rule_id(node), conclusion, &premises)?);
        }
        copies.get(&root).copied()
    }

    /// Adds a step that did not come from the evaluator, if the kernel accepts it.
    pub(super) fn admit(&mut self, id: RuleId, conclusion: Term, premises: &[NodeId]) -> Option<NodeId> {
        let semantics = self.matcher.semantics;
        let rule = &semantics.rules[id];
        let judgments: Vec<_> =
            premises.iter().map(|&it| self.tree.conclusion(it, semantics, self.matcher.terms)).collect();
        let step = Inference { conclusion, premises: &judgments, order: Order::Any };
        let was_unsure = self.matcher.is_unsure;
        self.matcher.guesses = Guesses::None;
        let fit = kernel::judge(&mut self.matcher, rule, step, &mut |_, _, _| Vec::new());
        self.matcher.guesses = Guesses::Inferred;
        self.matcher.is_unsure = was_unsure;
        let mut instance = fit.ok()?;
        let sides = semantics.take_apart(conclusion, self.matcher.terms)?;
        let node = self.tree.add(
            id,
            &sides.inputs,
            sides.outputs.iter().copied(),
            instance.pairs.iter().map(|pair| premises[pair.premise]),
        );
        if rule.prints {
            self.print(rule, &mut instance.slots, node);
        }
        Some(node)
    }

    pub(super) fn search(&mut self, goal: Goal, wanted: &[Term]) -> Result<Found> {
        Ok(self.searched(goal, wanted, Sought::One)?.pop().map_or(Found::Nothing, Found::Wanted))
    }

    /// A derivation for each result that the goal has.
    pub fn find_all(&mut self, goal: Goal) -> Result<Vec<NodeId>> {
        if self.matcher.semantics.needs_search {
            return self.searched(goal, &[], Sought::Each);
        }
        match self.solve(goal, Search::All) {
            Err(error) if self.has_circled => self.searched(goal, &[], Sought::Each).or(Err(error)),
            all => all,
        }
    }

    fn searched(&mut self, goal: Goal, wanted: &[Term], sought: Sought) -> Result<Vec<NodeId>> {
        let judgment =
            self.matcher.semantics.forms[goal.form].assemble(&goal.inputs, wanted, self.matcher.terms);
        let limits = search::Limits { max_nodes: self.max_nodes, usable: self.usable, monitor: self.monitor };
        let mut taken = self.names_of(goal, wanted);
        let outcome = search::search(&mut self.matcher, judgment, sought, limits, &mut taken)?;
        self.searched_for += outcome.work;
        let mut nodes = Vec::<Option<NodeId>>::new();
        for step in &outcome.steps {
            let premises: Option<Vec<_>> = step.premises.iter().map(|&it| nodes[it]).collect();
            nodes.push(premises.and_then(|premises| self.admit(step.rule, step.conclusion, &premises)));
        }
        let roots: Vec<_> = outcome.roots.iter().filter_map(|&root| nodes[root]).collect();
        if roots.iter().any(|&root| u64::from(self.tree.size(root)) > self.max_nodes) {
            return Err(self.too_many_nodes());
        }
        let is_enough = sought == Sought::One && !roots.is_empty();
        if is_enough || outcome.has_tried_all && roots.len() == outcome.roots.len() {
            return Ok(roots);
        }
        let label = format!(
            "it has not found a derivation of `{}`, nor tried everything",
            self.matcher.language.brief(judgment, self.matcher.terms)
        );
        let error = Error::limit("the search gave up").with_label(label);
        Err(if outcome.is_out_of_work {
            error
                .with_help("give more of the goal, add a `strategy` to the rule file, or raise the limit")
                .with_settings([Setting::MaxNodes])
        } else {
            error.with_help("a side condition or a metavariable leaves too much open: give more of the goal, or add a `strategy` to the rule file")
        })
    }
}

/// Whether a trace ends well at this goal.
pub(crate) fn is_final(goal: Goal, matcher: Matcher) -> bool {
    match &matcher.semantics.stepping {
        Some(stepping) if stepping.final_sort.is_some() => {
            stepping.stops_at(goal.subject(matcher.semantics), matcher.terms)
        }
        Some(_) => {
            let mut machine = Machine::new(matcher, SECOND_TRY);
            matches!(machine.find(goal, &[]), Ok(Found::Nothing)) && !machine.matcher.is_unsure
        }
        None => false,
    }
}
