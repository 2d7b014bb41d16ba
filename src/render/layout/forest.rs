//! A document's trees, with equal sub-derivations stored once, so that they share a layout and a name.

use rustc_hash::FxHashMap;

use crate::phrase::PhraseId;
use crate::render::document::{Block, Document, ShownId};

/// An index into [`Forest::nodes`].
pub(super) type NodeId = usize;

pub(super) struct Node {
    /// The first step that it is.
    pub step: ShownId,
    pub premises: Vec<NodeId>,
    /// How many steps it has, and how often it occurs.
    pub size: usize,
    pub uses: usize,
    pub place: Place,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Premise,
    Root {
        /// The program, in the one judgment that shows it in full.
        program: Option<PhraseId>,
        is_numbered: bool,
    },
}

#[derive(Default)]
pub(super) struct Forest {
    /// Each comes after its premises.
    pub nodes: Vec<Node>,
    pub roots: FxHashMap<ShownId, NodeId>,
    /// Every judgment and condition, in the order that a reader meets them.
    pub phrases: Vec<PhraseId>,
}

impl Forest {
    /// A program is shown whole where `fits` says that it can be.
    pub fn of(document: &Document, fits: impl Fn(PhraseId) -> bool) -> Forest {
        let mut roots = Vec::new();
        for block in &document.blocks {
            match block {
                Block::Run(run) if run.chain.is_empty() => {
                    let mut program = run.program.filter(|&it| fits(it));
                    let is_numbered = run.is_numbered();
                    roots.extend(
                        run.roots
                            .iter()
                            .map(|&it| (it, Place::Root { program: program.take(), is_numbered })),
                    );
                }
                Block::Rules(rules) => roots
                    .extend(rules.iter().map(|&it| (it, Place::Root { program: None, is_numbered: false }))),
                _ => {}
            }
        }
        let mut forest = Forest::default();
        let mut known = FxHashMap::default();
        let mut node_of = vec![0; document.steps.len()];
        for (root, root_place) in roots {
            let steps: Vec<_> = document.walk(root).map(|it| it.id).collect();
            for step in steps.iter().map(|&id| &document.steps[id]) {
                forest.phrases.push(step.conclusion);
                forest.phrases.extend(&step.conditions);
            }
            for id in steps.into_iter().rev() {
                let step = &document.steps[id];
                let place = if id == root { root_place } else { Place::Premise };
                let premises: Vec<_> = step.premises.iter().map(|&it| node_of[it]).collect();
                let key = (
                    step.conclusion,
                    &step.rule,
                    step.shape,
                    &step.mistake,
                    step.written,
                    &step.conditions,
                    premises.clone(),
                    place,
                );
                node_of[id] = *known.entry(key).or_insert_with(|| {
                    let size = 1 + premises.iter().map(|&it| forest.nodes[it].size).sum::<usize>();
                    forest.nodes.push(Node { step: id, premises, size, uses: 0, place });
                    forest.nodes.len() - 1
                });
                forest.nodes[node_of[id]].uses += 1;
            }
            forest.roots.insert(root, node_of[root]);
        }
        forest
    }
}
