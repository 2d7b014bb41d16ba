//! A derivation with exactly one wrong step, whose result the steps under it carry forward.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::derive::{NodeId, Run, Tree};
use crate::generate::Grammar;
use crate::kernel;
use crate::rules::{Language, Matcher, Rule, Semantics};
use crate::term::{Head, Term, Terms};

const TRIES: usize = 200;

pub(super) struct Planted {
    pub tree: Tree,
    pub root: NodeId,
    /// Which premise to take at each level, from the root to the wrong step.
    pub path: Vec<usize>,
    /// What that step concludes, and what it should.
    pub wrong: Term,
    pub right: Term,
}

/// Of a trace, it takes the largest step.
pub(super) fn plant(
    run: &Run,
    language: &Language,
    semantics: &Semantics,
    rng: &mut Rng,
    terms: &mut Terms,
) -> Option<Planted> {
    let root = *run.roots.iter().max_by_key(|&&root| run.tree.size(root))?;
    let grammar = Grammar::new(language, terms);
    let mut planter = Planter { tree: run.tree.clone(), matcher: Matcher::new(language, semantics, terms) };
    (0..TRIES).find_map(|attempt| {
        let mut node = root;
        let mut way = Vec::new();
        while run.tree.premises(node).len() > 0 && rng.u8(..3) > 0 {
            let premise = rng.usize(..run.tree.premises(node).len());
            way.push((node, premise));
            node = run.tree.premises(node).nth(premise)?;
        }
        // A wrong axiom, or a result of another kind, is too easy to see: they are the last resort.
        let is_choosy = attempt < TRIES / 2;
        let judgment = run.tree.form(node, semantics);
        let Some(&old) = run.tree.outputs(node).last() else {
            let terms = &mut *planter.matcher.terms;
            let position = judgment.inputs.len().checked_sub(1)?;
            let sort = judgment.sorts[judgment.inputs[position]];
            let parts = terms.sub_terms(run.tree.inputs(node)[position]).filter(|&it| terms.is_a(it, sort));
            let old = rng.choice(parts.collect::<Vec<_>>())?;
            let new = grammar.term(sort, rng.u32(1..4), &[], rng, terms)?;
            return planter.misstate(root, node, Change { old, new }, &way);
        };

        let sort = judgment.sorts[*judgment.outputs.last()?];
        let terms = &mut *planter.matcher.terms;
        let inner = rng.choice(terms.sub_terms(old).collect::<Vec<_>>())?;
        let changed = rng.choice(neighbours(inner, 2, terms)).map(|new| terms.replace(old, inner, new));
        let new = changed.or_else(|| grammar.term(sort, rng.u32(1..4), &[], rng, terms))?;
        if !terms.is_a(new, sort)
            || is_choosy && (run.tree.size(node) == 1 || changed.is_none() && attempt < TRIES / 4)
        {
            return None;
        }
        planter.spoil(node, new, &way)
    })
}

#[derive(Clone, Copy)]
struct Change {
    old: Term,
    new: Term,
}

struct Planter<'a> {
    tree: Tree,
    matcher: Matcher<'a>,
}

impl Planter<'_> {
    fn spoil(&mut self, node: NodeId, new: Term, way: &[(NodeId, usize)]) -> Option<Planted> {
        let semantics = self.matcher.semantics;
        let spoilt = self.copy(node, new, None);
        if semantics.rules.iter().any(|rule| self.follows(spoilt, rule)) {
            return None;
        }
        let mut before = node;
        let mut after = spoilt;
        for &(parent, premise) in way.iter().rev() {
            let last = |node| self.tree.outputs(node).last().copied();
            let own = last(parent)?;
            let old = last(before)?;
            let new = last(after)?;
            let terms = &mut *self.matcher.terms;
            let guesses = [vec![own, new, terms.replace(own, old, new)], neighbours(own, 30, terms)].concat();
            after = guesses.into_iter().find_map(|guess| {
                let copy = self.copy(parent, guess, Some((premise, after)));
                self.follows(copy, self.tree.rule(parent, semantics)).then_some(copy)
            })?;
            before = parent;
        }
        Some(self.planted(after, spoilt, node, way))
    }

    /// For a judgment with no result to spoil: makes a change everywhere but in the node's premises.
    fn misstate(
        &mut self,
        root: NodeId,
        node: NodeId,
        change: Change,
        way: &[(NodeId, usize)],
    ) -> Option<Planted> {
        let semantics = self.matcher.semantics;
        let mut changed = FxHashMap::default();
        for original in self.tree.nodes_of(root) {
            let premises = self.tree.premises(original).map(|it| changed[&it]).collect();
            changed.insert(original, self.with_change(original, change, premises));
        }
        let spoilt = self.with_change(node, change, self.tree.premises(node).collect());
        if semantics.rules.iter().any(|rule| self.follows(spoilt, rule)) {
            return None;
        }
        let mut after = spoilt;
        for &(parent, premise) in way.iter().rev() {
            let mut premises: Vec<_> = self.tree.premises(changed[&parent]).collect();
            premises[premise] = after;
            after = self.with_change(parent, change, premises);
        }
        let mut others = self.tree.nodes_of(after).into_iter().filter(|&it| it != spoilt);
        others
            .all(|it| self.follows(it, self.tree.rule(it, semantics)))
            .then(|| self.planted(after, spoilt, node, way))
    }

    fn with_change(&mut self, node: NodeId, change: Change, premises: Vec<NodeId>) -> NodeId {
        let [inputs, outputs] = [self.tree.inputs(node), self.tree.outputs(node)].map(|places| {
            places
                .iter()
                .map(|&it| self.matcher.terms.replace(it, change.old, change.new))
                .collect::<Vec<_>>()
        });
        self.tree.add(self.tree.rule_id(node), &inputs, outputs.iter().copied(), premises.into_iter())
    }

    fn planted(
        &mut self,
        root: NodeId,
        spoilt: NodeId,
        original: NodeId,
        way: &[(NodeId, usize)],
    ) -> Planted {
        let [wrong, right] =
            [spoilt, original].map(|it| self.tree.conclusion(it, self.matcher.semantics, self.matcher.terms));
        let path = way.iter().map(|it| it.1).collect();
        Planted { tree: std::mem::take(&mut self.tree), root, path, wrong, right }
    }

    /// The node with another result, and perhaps with another premise.
    fn copy(&mut self, node: NodeId, result: Term, premise: Option<(usize, NodeId)>) -> NodeId {
        let inputs = self.tree.inputs(node).to_vec();
        let mut outputs = self.tree.outputs(node).to_vec();
        let mut premises: Vec<_> = self.tree.premises(node).collect();
        outputs.last_mut().into_iter().for_each(|last| *last = result);
        premise.into_iter().for_each(|(position, other)| premises[position] = other);
        self.tree.add(self.tree.rule_id(node), &inputs, outputs.iter().copied(), premises.into_iter())
    }

    fn follows(&mut self, node: NodeId, rule: &Rule) -> bool {
        let mut claim = |node| self.tree.conclusion(node, self.matcher.semantics, self.matcher.terms);
        let conclusion = claim(node);
        let premises = self.tree.premises(node).map(claim).collect::<Vec<_>>();
        let step = kernel::Inference { conclusion, premises: &premises, order: kernel::Order::Any };
        kernel::judge(&mut self.matcher, rule, step, &mut |_, _, _| Vec::new()).is_ok()
    }
}

/// The other Boolean, or the numbers within `reach`.
fn neighbours(term: Term, reach: i32, terms: &mut Terms) -> Vec<Term> {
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
