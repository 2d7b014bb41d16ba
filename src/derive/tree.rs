//! Derivations in an arena. A node comes after its premises, and may be shared.

use super::goal::Goal;
use crate::rules::{FormId, JudgmentForm, Rule, RuleId, Semantics};
use crate::term::{Term, Terms};

pub(crate) type NodeId = u32;

#[derive(Clone, Copy, Debug)]
struct Node {
    /// Where its inputs, outputs and premises are in [`Tree::words`].
    start: u32,
    /// How many nodes it has as a tree, up to `u32::MAX`.
    size: u32,
    rule: RuleId,
    inputs: u8,
    outputs: u8,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tree {
    nodes: Vec<Node>,
    /// A premise's number is kept in a `Term` too, so that a node is one slice.
    words: Vec<Term>,
    /// For each node that prints: how many of its premises come first, and the value.
    pub prints: rustc_hash::FxHashMap<NodeId, Vec<(usize, Term)>>,
}

/// How large some trees are together.
#[derive(Debug, Default)]
pub(crate) struct Measures {
    pub nodes: u64,
    pub height: u32,
    /// By rule.
    pub uses: Vec<u64>,
}

impl Tree {
    pub fn add(
        &mut self,
        rule: RuleId,
        inputs: &[Term],
        outputs: impl ExactSizeIterator<Item = Term>,
        premises: impl Iterator<Item = NodeId>,
    ) -> NodeId {
        let output_count = outputs.len() as u8;
        let words = inputs.iter().copied().chain(outputs).chain(premises.map(Term));
        self.add_words(rule, inputs.len() as u8, output_count, words)
    }

    /// `words` are so many inputs, so many outputs, and the premises.
    #[inline(always)]
    pub fn add_words(
        &mut self,
        rule: RuleId,
        inputs: u8,
        outputs: u8,
        words: impl Iterator<Item = Term>,
    ) -> NodeId {
        let start = self.words.len();
        // They are so few that pushing them is quicker than `extend`.
        for word in words {
            self.words.push(word);
        }
        let premises = &self.words[start + usize::from(inputs + outputs)..];
        let size = premises.iter().fold(1_u32, |size, premise| size.saturating_add(self.size(premise.0)));
        self.nodes.push(Node { start: start as u32, size, rule, inputs, outputs });
        self.nodes.len() as NodeId - 1
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// Keeps only the first so many nodes.
    pub fn truncate(&mut self, count: usize) {
        if let Some(first) = self.nodes.get(count) {
            self.words.truncate(first.start as usize);
        }
        self.nodes.truncate(count);
        self.prints.retain(|&node, _| (node as usize) < count);
    }

    #[inline]
    pub fn size(&self, node: NodeId) -> u32 {
        self.nodes[node as usize].size
    }

    pub fn rule_id(&self, node: NodeId) -> RuleId {
        self.nodes[node as usize].rule
    }

    pub fn rule<'a>(&self, node: NodeId, semantics: &'a Semantics) -> &'a Rule {
        &semantics.rules[self.rule_id(node)]
    }

    pub fn form<'a>(&self, node: NodeId, semantics: &'a Semantics) -> &'a JudgmentForm {
        &semantics.forms[self.rule(node, semantics).conclusion.form]
    }

    pub fn inputs(&self, node: NodeId) -> &[Term] {
        let node = &self.nodes[node as usize];
        &self.words[node.start as usize..][..usize::from(node.inputs)]
    }

    #[inline]
    pub fn outputs(&self, node: NodeId) -> &[Term] {
        let node = &self.nodes[node as usize];
        &self.words[node.start as usize + usize::from(node.inputs)..][..usize::from(node.outputs)]
    }

    #[inline]
    pub fn premises(&self, node: NodeId) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator {
        let end = self.nodes.get(node as usize + 1).map_or(self.words.len(), |next| next.start as usize);
        let node = &self.nodes[node as usize];
        self.words[node.start as usize + usize::from(node.inputs + node.outputs)..end]
            .iter()
            .map(|word| word.0)
    }

    pub fn conclusion(&self, node: NodeId, semantics: &Semantics, terms: &mut Terms) -> Term {
        self.form(node, semantics).assemble(self.inputs(node), self.outputs(node), terms)
    }

    /// The node of a step that does the work: the innermost with the same judgment.
    pub fn worker(&self, mut node: NodeId, semantics: &Semantics) -> NodeId {
        let judgment = self.rule(node, semantics).conclusion.form;
        while let Some(inner) =
            self.premises(node).find(|&it| self.rule(it, semantics).conclusion.form == judgment)
        {
            node = inner;
        }
        node
    }

    /// The goal of the small step after this one.
    pub fn next_goal(&self, step: NodeId, semantics: &Semantics) -> Goal {
        let goal = Goal::new(FormId::MAIN, self.inputs(step).iter().copied());
        semantics.stepping.as_ref().map_or(goal, |stepping| goal.after(self.outputs(step), stepping))
    }

    /// Each node of a derivation once, after its premises and the nodes that were derived before it.
    pub fn nodes_of(&self, root: NodeId) -> Vec<NodeId> {
        let mut pending = vec![root];
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(node) = pending.pop() {
            if seen.insert(node) {
                pending.extend(self.premises(node));
            }
        }
        let mut nodes = Vec::from_iter(seen);
        nodes.sort_unstable();
        nodes
    }

    /// Changes every term of a derivation.
    pub fn map_terms(&mut self, root: NodeId, mut change: impl FnMut(Term) -> Term) {
        for id in self.nodes_of(root) {
            let node = &self.nodes[id as usize];
            let places = &mut self.words[node.start as usize..][..usize::from(node.inputs + node.outputs)];
            let printed = self.prints.get_mut(&id).into_iter().flatten().map(|(_, value)| value);
            places.iter_mut().chain(printed).for_each(|term| *term = change(*term));
        }
    }

    /// What a derivation prints, in order.
    pub fn printed(&self, root: NodeId) -> Vec<Term> {
        let mut printed = Vec::new();
        let mut pending = if self.prints.is_empty() { vec![] } else { vec![(root, 0)] };
        while let Some((node, done)) = pending.pop() {
            printed.extend(
                self.prints.get(&node).into_iter().flatten().filter(|it| it.0 == done).map(|it| it.1),
            );
            if let Some(premise) = self.premises(node).nth(done) {
                pending.extend([(node, done + 1), (premise, 0)]);
            }
        }
        printed
    }

    /// The rules that these trees use, in the order of the rule file.
    pub fn rules_used(&self, roots: &[NodeId], semantics: &Semantics) -> Vec<RuleId> {
        let uses = self.measure(roots, semantics).uses;
        RuleId::all(&uses).filter(|&rule| uses[rule] > 0).collect()
    }

    pub fn measure(&self, roots: &[NodeId], semantics: &Semantics) -> Measures {
        let mut measures = Measures { uses: vec![0; semantics.rules.len()], ..Measures::default() };
        let mut pending: Vec<_> = roots.iter().map(|&root| (root, 1)).collect();
        while let Some((node, depth)) = pending.pop() {
            measures.uses[self.rule_id(node)] += 1;
            measures.height = measures.height.max(depth + u32::from(self.size(node) > 1));
            for premise in self.premises(node) {
                if self.size(premise) == 1 {
                    measures.uses[self.rule_id(premise)] += 1;
                } else {
                    pending.push((premise, depth + 1));
                }
            }
        }
        measures.nodes = measures.uses.iter().sum();
        measures
    }
}
