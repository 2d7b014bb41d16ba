//! The derivation that an answer is compared with, and what each of its steps weighs.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::derive::{NodeId, Run};
use crate::rules::{RuleId, Semantics};
use crate::term::{Term, Terms};

/// The weight of a step with premises. A quarter of a quarter of it is still whole.
pub(super) const STEP: u64 = 16;
pub(super) const LEAF: u64 = STEP / 4;

/// How partial credit is worked out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::grade) enum Scheme {
    #[default]
    Work,
    /// All steps weigh the same, and each is right as it stands or earns nothing.
    Steps,
}

impl Scheme {
    pub(super) fn weight(self, is_leaf: bool) -> u64 {
        if is_leaf && self == Scheme::Work { LEAF } else { STEP }
    }
}

/// What a judgment asks, whatever its answer.
#[derive(Clone, Copy)]
pub(super) struct Question {
    pub whole: Term,
    pub subject: Term,
}

impl Question {
    pub fn of(judgment: Term, semantics: &Semantics, terms: &mut Terms) -> Option<Question> {
        let form = &semantics.forms[semantics.form_with(terms.head(judgment))?];
        let mut input = |&place: &usize| {
            let reading = form.reading_at(place, &terms.signature);
            let settled = terms.with_reading(terms.part(judgment, place), reading);
            terms.canonical(settled, semantics.bound_names)
        };
        let inputs: Vec<_> = form.inputs.iter().map(&mut input).collect();
        Some(Question { whole: form.assemble(&inputs, &[], terms), subject: inputs[form.subject] })
    }
}

pub(super) struct ModelStep {
    pub conclusion: Term,
    pub question: Question,
    pub rule: RuleId,
    pub premises: Range<usize>,
    pub parent: Option<usize>,
    /// The root of its tree.
    pub root: usize,
    /// Whether its subject was computed, as by substitution, so that a slip may have changed it.
    pub is_computed: bool,
    pub weight: u64,
}

impl ModelStep {
    pub fn is_leaf(&self) -> bool {
        self.premises.is_empty()
    }
}

pub(super) struct Model {
    /// The roots first, and every step before its premises.
    pub steps: Vec<ModelStep>,
    pub roots: usize,
    /// By root and question: the steps of that tree that ask it.
    asking: FxHashMap<(usize, Term), Vec<usize>>,
}

/// A node that has yet to become a step.
#[derive(Clone, Copy)]
struct Pending {
    node: NodeId,
    parent: Option<usize>,
    is_computed: bool,
}

impl Model {
    pub fn new(run: &Run, semantics: &Semantics, scheme: Scheme, terms: &mut Terms) -> Model {
        let mut model = Model { steps: Vec::new(), roots: run.roots.len(), asking: FxHashMap::default() };
        let subject = |node| run.tree.inputs(node)[run.tree.form(node, semantics).subject];
        let mut nodes: Vec<_> =
            run.roots.iter().map(|&node| Pending { node, parent: None, is_computed: true }).collect();
        while let Some(&Pending { node, parent, is_computed }) = nodes.get(model.steps.len()) {
            let index = model.steps.len();
            let parts = terms.parts(subject(node)).iter().flat_map(|&part| terms.items(part).chain([part]));
            let parts: FxHashSet<_> = parts.collect();
            let first = nodes.len();
            for node in run.tree.premises(node) {
                nodes.push(Pending {
                    node,
                    parent: Some(index),
                    is_computed: !parts.contains(&subject(node)),
                });
            }
            let conclusion = run.tree.conclusion(node, semantics, terms);
            let question = Question::of(conclusion, semantics, terms)
                .unwrap_or(Question { whole: conclusion, subject: conclusion });
            let root = parent.map_or(index, |it| model.steps[it].root);
            model.asking.entry((root, question.whole)).or_default().push(index);
            model.steps.push(ModelStep {
                conclusion,
                question,
                rule: run.tree.rule_id(node),
                premises: first..nodes.len(),
                parent,
                root,
                is_computed,
                weight: scheme.weight(first == nodes.len()),
            });
        }
        model
    }

    pub fn weight(&self) -> u64 {
        self.steps.iter().map(|it| it.weight).sum()
    }

    pub fn asking(&self, root: usize, question: Question) -> &[usize] {
        self.asking.get(&(root, question.whole)).map_or(&[], Vec::as_slice)
    }

    /// A step and all that is over it.
    pub fn tree(&self, step: usize) -> impl Iterator<Item = usize> {
        let mut pending = vec![step];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(self.steps[next].premises.clone());
            Some(next)
        })
    }
}
