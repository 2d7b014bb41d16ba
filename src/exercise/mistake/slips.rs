//! The ways that students get one step wrong. Each gives nodes that may be wrong in that way.

use rustc_hash::FxHashMap;

use super::replay::{Swap, Workshop};
use super::{Site, Slip};
use crate::derive::{Goal, NodeId};
use crate::exercise::candidate::is_of_operators;
use crate::rules::{Antecedent, Expr, Requirement};
use crate::term::{Head, Term, Terms, Visit};

#[derive(Clone, Copy)]
struct Change {
    old: Term,
    new: Term,
}

impl Change {
    fn made_in(self, places: &[Term], terms: &mut Terms) -> Vec<Term> {
        places.iter().map(|&it| terms.replace(it, self.old, self.new)).collect()
    }
}

/// `body[value/name]`, and what it comes to.
#[derive(Clone, Copy)]
struct Substitution {
    body: Term,
    name: Term,
    value: Term,
    result: Term,
}

/// The other Boolean, or the numbers within `reach`.
pub(super) fn neighbours(term: Term, reach: i32, terms: &mut Terms) -> Vec<Term> {
    let offsets = (-reach..=reach).filter(|&offset| offset != 0);
    match (terms.head(term), terms.as_small_integer(term), terms.as_number(term)) {
        (Head::TRUE | Head::FALSE, ..) => vec![Term::boolean(term == Term::FALSE)],
        (_, Some(integer), _) => {
            offsets.map(|offset| terms.integer(integer.saturating_add(offset.into()))).collect()
        }
        (_, _, Some(number)) => offsets.map(|offset| terms.number(number + f64::from(offset))).collect(),
        _ => Vec::new(),
    }
}

/// Replaces each use of the name that `is_taken`, from left to right, whatever binders are around it.
fn substitute_blindly(it: Substitution, mut is_taken: impl FnMut() -> bool, terms: &mut Terms) -> Term {
    terms.rewrite(it.body, |terms, term| {
        if term == it.name {
            return Visit::Done(if is_taken() { it.value } else { term });
        }
        let labels = terms.constructor(term).parameters.iter().enumerate().filter(|(_, it)| it.is_label);
        Visit::Descend { into: term, skip: labels.fold(0, |bits, (position, _)| bits | 1 << position) }
    })
}

impl Workshop<'_> {
    pub fn spoilt(&mut self, slip: Slip, node: NodeId) -> Vec<NodeId> {
        match slip {
            Slip::Result => Vec::from_iter(self.with_wrong_result(node)),
            Slip::Branch | Slip::Operands => self.with_parts_swapped(node, slip),
            Slip::Binding => {
                [self.with_stale_environment(node), self.with_bad_substitution(node, slip)].concat()
            }
            Slip::Capture => self.with_bad_substitution(node, slip),
        }
    }

    /// The slip is in what the step works out, if it does, and not in what it copies.
    fn with_wrong_result(&mut self, node: NodeId) -> Option<NodeId> {
        let form = self.tree.form(node, self.matcher.semantics);
        let terms = &mut *self.matcher.terms;
        let (inputs, mut outputs) = (self.tree.inputs(node), self.tree.outputs(node).to_vec());
        let changed: Vec<_> = (0..outputs.len()).filter(|&it| !inputs.contains(&outputs[it])).collect();
        let place = self.rng.choice(changed).unwrap_or(outputs.len() - 1);
        let (old, sort) = (outputs[place], form.sorts[form.outputs[place]]);
        let given: Vec<_> = inputs.iter().flat_map(|&it| terms.sub_terms(it)).collect();
        let mut parts: Vec<_> = terms.sub_terms(old).collect();
        self.rng.shuffle(&mut parts);
        parts.sort_by_key(|it| given.contains(it));
        let numerals = self.matcher.language.syntax.numerals;
        let near = parts.into_iter().find_map(|part| {
            let mut near = neighbours(part, 2, terms);
            if let Some((zero, successor)) = numerals
                && [zero, successor].contains(&terms.head(part))
            {
                near.extend(terms.parts(part).first());
                near.push(terms.make(successor, &[part]));
            }
            let mut wholes: Vec<_> = near.into_iter().map(|new| terms.replace(old, part, new)).collect();
            wholes.retain(|&it| terms.is_a(it, sort));
            self.rng.choice(wholes)
        });
        // Otherwise it is something else that is in sight, or a small term from nowhere.
        let above = self.tree.premises(node).flat_map(|it| self.tree.outputs(it));
        let in_sight = above.flat_map(|&it| terms.sub_terms(it)).chain(given);
        let is_whole = |it: Term| !matches!(terms.head(it), Head::NIL | Head::CONS) && !inputs.contains(&it);
        let in_sight: Vec<_> =
            in_sight.filter(|&it| it != old && is_whole(it) && terms.is_a(it, sort)).collect();
        let near = near.or_else(|| self.rng.choice(in_sight).filter(|_| self.rng.u8(..4) > 0));
        let mut any = |size| {
            let term = self.grammar.term(sort, size, &[], &mut self.rng, terms)?;
            (term != old && terms.sub_terms(term).all(|it| terms.repeated_label(it).is_none()))
                .then_some(term)
        };
        outputs[place] = near.or_else(|| [1, 1, 1, 3, 3].into_iter().find_map(&mut any))?;
        Some(self.with_outputs(node, &outputs, None))
    }

    /// Derives the node as if two parts of its term had changed places.
    fn with_parts_swapped(&mut self, node: NodeId, slip: Slip) -> Vec<NodeId> {
        let semantics = self.matcher.semantics;
        let goal = self.goal(node);
        if semantics.stepping.is_some() && self.tree.worker(node, semantics) != node {
            return Vec::new();
        }
        let subject = goal.subject(semantics);
        let mut found = Vec::new();
        for [one, other] in self.swappable(node, subject, slip) {
            let terms = &mut *self.matcher.terms;
            let mut parts = terms.parts(subject).to_vec();
            parts.swap(one, other);
            let mut swapped = goal;
            swapped.inputs[semantics.forms[goal.form].subject] = terms.make(terms.head(subject), &parts);
            let Some(derived) = self.derive(swapped) else { continue };
            let (inputs, outputs) = (self.tree.inputs(node).to_vec(), self.tree.outputs(derived).to_vec());
            let mut premises: Vec<_> = self.tree.premises(derived).collect();
            if slip == Slip::Operands {
                if self.tree.rule_id(derived) != self.tree.rule_id(node) {
                    continue;
                }
                premises = self.tree.premises(node).collect();
            }
            found.push(self.tree.add(
                self.tree.rule_id(node),
                &inputs,
                outputs.iter().copied(),
                premises.into_iter(),
            ));
        }
        found
    }

    /// Branches are the parts after a guard, and operands the two parts of a form whose rule computes.
    fn swappable(&self, node: NodeId, subject: Term, slip: Slip) -> Vec<[usize; 2]> {
        let terms = &*self.matcher.terms;
        let constructor = terms.constructor(subject);
        let parameters = &constructor.parameters;
        let parts: Vec<_> =
            (0..parameters.len()).filter(|&it| !is_of_operators(parameters[it].sort, terms)).collect();
        let computes =
            self.tree.rule(node, self.matcher.semantics).antecedents.iter().any(Antecedent::computes);
        let parts = match (slip, &parts[..]) {
            _ if !constructor.binds.is_empty() => &[],
            (Slip::Branch, [_, branches @ ..]) => branches,
            (Slip::Operands, [_, _]) if computes => &parts[..],
            _ => &[],
        };
        let pairs = (0..parts.len()).flat_map(|at| parts[..at].iter().map(move |&it| [it, parts[at]]));
        pairs.filter(|&[one, other]| parameters[one].sort == parameters[other].sort).collect()
    }

    /// A premise, or the result, has the step's own environment where the rule gives it a newer one.
    fn with_stale_environment(&mut self, node: NodeId) -> Vec<NodeId> {
        let terms = &*self.matcher.terms;
        let kind = |term: Term| terms.environment(term).map(|it| it.empty);
        let premises = self.tree.premises(node).flat_map(|it| self.tree.inputs(it));
        let is_handed_up =
            |it: &&Term| self.tree.premises(node).any(|premise| self.tree.outputs(premise).contains(it));
        let newer = premises.chain(self.tree.outputs(node).iter().filter(|it| !is_handed_up(it)));
        let mut changes = Vec::new();
        for &old in newer.filter(|&&it| kind(it).is_some()) {
            let stale = self.tree.inputs(node).iter().find(|&&it| it != old && kind(it) == kind(old));
            changes.extend(stale.map(|&new| Change { old, new }));
        }
        changes.into_iter().flat_map(|change| self.with_change(node, change)).collect()
    }

    fn with_bad_substitution(&mut self, node: NodeId, slip: Slip) -> Vec<NodeId> {
        let mut found = Vec::new();
        for substitution in self.substitutions(node) {
            let terms = &mut *self.matcher.terms;
            let blind = substitute_blindly(substitution, || true, terms);
            let is_blindness_harmless = self.matcher.same(blind, substitution.result);
            let mut is_first = true;
            let new = match slip {
                Slip::Capture if !is_blindness_harmless => blind,
                Slip::Binding if is_blindness_harmless => {
                    substitute_blindly(substitution, || !std::mem::take(&mut is_first), self.matcher.terms)
                }
                _ => continue,
            };
            found.extend(self.with_change(node, Change { old: substitution.result, new }));
        }
        found
    }

    /// Those in the rule's result and in what its premises ask.
    fn substitutions(&mut self, node: NodeId) -> Vec<Substitution> {
        let rule = self.tree.rule(node, self.matcher.semantics);
        let Some(mut slots) = self.slots(node, self.tree.rule_id(node)) else { return Vec::new() };
        let mut pending: Vec<_> = rule.conclusion.outputs.iter().collect();
        for antecedent in &rule.antecedents {
            if let Requirement::Premise { pattern, .. } = &antecedent.requirement {
                pending.extend(&pattern.inputs);
            }
        }
        let mut found = Vec::new();
        while let Some(expr) = pending.pop() {
            match expr {
                Expr::Node(_, parts) => pending.extend(parts),
                Expr::Plug(_, parts) => pending.extend(&**parts),
                Expr::Substitute(parts) => {
                    let values =
                        [&parts[0], &parts[1], &parts[2], expr].map(|it| self.matcher.value(it, &mut slots));
                    if let [Some(body), Some(name), Some(value), Some(result)] = values {
                        found.push(Substitution { body, name, value, result });
                    }
                }
                _ => {}
            }
        }
        found
    }

    /// Makes a change in what the last premise with the old term asks, or else in the result.
    fn with_change(&mut self, node: NodeId, change: Change) -> Vec<NodeId> {
        let premises: Vec<_> = self.tree.premises(node).collect();
        let Some(premise) = premises.iter().rposition(|&it| self.tree.inputs(it).contains(&change.old))
        else {
            let outputs = change.made_in(self.tree.outputs(node), self.matcher.terms);
            return vec![self.with_outputs(node, &outputs, None)];
        };
        let inputs = change.made_in(self.tree.inputs(premises[premise]), self.matcher.terms);
        let Some(derived) = self.derive(Goal::new(self.goal(premises[premise]).form, inputs)) else {
            return Vec::new();
        };
        self.replays(node, self.tree.rule_id(node), Swap { premise, node: derived })
    }

    /// For a judgment with no result to spoil: makes a change everywhere but in the step's premises.
    /// It gives the new root and the wrong step.
    pub fn misstated(&mut self, site: &Site) -> Option<(NodeId, NodeId)> {
        let form = self.tree.form(site.node, self.matcher.semantics);
        let terms = &mut *self.matcher.terms;
        let sort = form.sorts[*form.inputs.last()?];
        let parts = terms.sub_terms(*self.tree.inputs(site.node).last()?).filter(|&it| terms.is_a(it, sort));
        let old = self.rng.choice(parts.collect::<Vec<_>>())?;
        let change =
            Change { old, new: self.grammar.term(sort, self.rng.u32(1..4), &[], &mut self.rng, terms)? };
        let mut changed = FxHashMap::default();
        for original in self.tree.nodes_of(self.run.roots[site.root]) {
            let premises = self.tree.premises(original).map(|it| changed[&it]).collect();
            changed.insert(original, self.restated(original, change, premises));
        }
        let spoilt = self.restated(site.node, change, self.tree.premises(site.node).collect());
        let mut root = spoilt;
        for turn in site.way.iter().rev() {
            let mut premises: Vec<_> = self.tree.premises(changed[&turn.parent]).collect();
            premises[turn.premise] = root;
            root = self.restated(turn.parent, change, premises);
        }
        let mut others = self.tree.nodes_of(root).into_iter().filter(|&it| it != spoilt);
        (!self.follows_by_any(spoilt) && others.all(|it| self.follows(it))).then_some((root, spoilt))
    }

    fn restated(&mut self, node: NodeId, change: Change, premises: Vec<NodeId>) -> NodeId {
        let inputs = change.made_in(self.tree.inputs(node), self.matcher.terms);
        let outputs = change.made_in(self.tree.outputs(node), self.matcher.terms);
        self.tree.add(self.tree.rule_id(node), &inputs, outputs.iter().copied(), premises.into_iter())
    }
}
