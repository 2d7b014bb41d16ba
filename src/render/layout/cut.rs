//! Measuring trees from the leaves down, and cutting out what does not fit.

use rustc_hash::FxHashMap;

use super::names::subscripted;
use super::{Item, Line, Pass, TreeBox};
use crate::phrase::{PhraseId, Piece, Style};
use crate::render::document::{ShownId, StepShape};

type Structure = (PhraseId, Option<String>, Vec<usize>, Vec<PhraseId>);

#[derive(Default)]
pub(super) struct Cuts {
    /// Equal sub-derivations share a node, and so a name.
    nodes: FxHashMap<Structure, usize>,
    names: FxHashMap<usize, Piece>,
    waiting: Vec<usize>,
}

/// Something over a bar.
#[derive(Clone, Copy)]
struct Premise {
    node: usize,
    phrase: PhraseId,
    is_cut: bool,
}

/// How many premises stand side by side. The rest are stacked: in a last column, or under them.
#[derive(Clone, Copy)]
struct Plan {
    beside: usize,
    is_under: bool,
}

impl Pass<'_> {
    /// Whether the trees fit whole. Only widths are worked out, so it is quick on any tree.
    pub(super) fn all_fit(&self, roots: &[ShownId]) -> bool {
        let (steps, metrics) = (&self.layout.document.steps, self.metrics);
        let mut boxes = vec![(0.0, (0.0, 0.0)); steps.len()];
        for (id, step) in steps.iter().enumerate().rev().filter(|_| metrics.cuts) {
            let conditions = step
                .conditions
                .iter()
                .map(|it| self.widths[it.0 as usize])
                .map(|width| (width, (0.0, width)));
            let above: Vec<_> = step.premises.iter().map(|&it| boxes[it]).chain(conditions).collect();
            let mut node = TreeBox {
                label: self.label(id),
                has_bar: step.shape != StepShape::Bare,
                ..TreeBox::default()
            };
            self.arrange(&mut node, self.widths[step.conclusion.0 as usize], &above);
            boxes[id] = (node.width, node.text);
        }
        let is_short = |step: &crate::render::document::ShownStep| {
            metrics.cuts || self.widths[step.conclusion.0 as usize] <= metrics.width
        };
        roots.iter().all(|&root| boxes[root].0 <= metrics.width) && steps.iter().all(is_short)
    }

    /// Centres a conclusion and its bar under boxes, each a width and where its own conclusion is.
    /// It gives each box's offset.
    fn arrange(&self, node: &mut TreeBox, text: f64, above: &[(f64, (f64, f64))]) -> Vec<f64> {
        let metrics = self.metrics;
        let offsets: Vec<_> =
            above.iter().scan(0.0, |x, it| Some(std::mem::replace(x, *x + it.0 + metrics.gap))).collect();
        let row = above.last().zip(offsets.last()).map_or(0.0, |(last, x)| x + last.0);
        let (from, to) = match (above.first(), above.last()) {
            // Past five premises, bussproofs needs groups, which it spans whole.
            (Some(first), Some(last)) if !metrics.spans_trees && above.len() <= 5 => {
                (first.1.0, row - last.0 + last.1.1)
            }
            _ => (0.0, row),
        };
        let (middle, length) =
            ((from + to) / 2.0, (to - from).max(text) + if node.has_bar { metrics.overhang } else { 0.0 });
        let shift = (length / 2.0 - middle).max(0.0);
        node.bar = (shift + middle - length / 2.0, shift + middle + length / 2.0);
        node.text = (shift + middle - text / 2.0, shift + middle + text / 2.0);
        node.width = (shift + row).max(node.bar.1 + node.label.as_deref().map_or(0.0, metrics.label));
        offsets.into_iter().map(|x| x + shift).collect()
    }

    pub(super) fn row_width(&self, row: &[Line]) -> f64 {
        row.iter().map(|line| line.width + self.metrics.gap).sum::<f64>() - self.metrics.gap
    }

    fn stack(&mut self, rows: Vec<Vec<Line>>) -> usize {
        let width = rows.iter().map(|row| self.row_width(row)).fold(0.0, f64::max);
        let height = rows.len() as f64 * self.metrics.line_height;
        self.layout.nodes.push(TreeBox { rows, width, height, text: (0.0, width), ..TreeBox::default() });
        self.layout.nodes.len() - 1
    }

    pub(super) fn tree(&mut self, root: ShownId) -> usize {
        let (mut pending, mut done) = (vec![(root, false)], Vec::new());
        while let Some((id, is_ready)) = pending.pop() {
            let step = &self.layout.document.steps[id];
            if !is_ready {
                pending.push((id, true));
                pending.extend(step.premises.iter().rev().map(|&premise| (premise, false)));
                continue;
            }
            let key = (
                step.conclusion,
                self.label(id).or((step.shape != StepShape::Bare).then(String::new)),
                done.split_off(done.len() - step.premises.len()),
                step.conditions.clone(),
            );
            let node = self.cuts.nodes.get(&key).copied().unwrap_or_else(|| self.step(id, &key.2));
            self.cuts.nodes.insert(key, node);
            done.push(node);
        }
        done[0]
    }

    /// A premise that is no tree here: a side condition, or `𝒟₁ :: conclusion`.
    fn leaf_lines(&mut self, premise: Premise, room: f64, is_final: bool) -> Vec<Line> {
        let mut pieces = vec![Piece::Phrase(premise.phrase)];
        if premise.is_cut {
            let number = self.cuts.names.len() + if is_final { 1 } else { 9 };
            let fresh = self.styled(
                Style::Metavariable,
                &subscripted(if self.metrics.ascii { "D" } else { "𝒟" }, number, self.metrics.ascii),
            );
            let name = self.cuts.names.get(&premise.node).copied().unwrap_or(fresh);
            if is_final && self.cuts.names.insert(premise.node, name).is_none() {
                self.cuts.waiting.push(premise.node);
            }
            pieces.splice(0..0, [name, Piece::Space, self.styled(Style::Math, "::"), Piece::Space]);
        }
        self.lines(&pieces, room)
    }

    /// Premises that are no trees, in rows that are at most `room` wide.
    fn rows(&mut self, leaves: &[Premise], room: f64, is_packed: bool, is_final: bool) -> Vec<Vec<Line>> {
        let (mut rows, mut is_open): (Vec<Vec<Line>>, _) = (Vec::new(), false);
        for &leaf in leaves {
            let mut lines = self.leaf_lines(leaf, room, is_final);
            let is_whole = lines.len() == 1;
            let fits = |row: &&mut Vec<Line>| self.row_width(row) + self.metrics.gap + lines[0].width <= room;
            match rows.last_mut().filter(|_| is_open && is_whole).filter(fits) {
                Some(row) => row.append(&mut lines),
                None => rows.extend(lines.into_iter().map(|line| vec![line])),
            }
            is_open = is_whole && is_packed;
        }
        rows
    }

    /// Puts these boxes over a node's own rows.
    fn set_premises(&self, node: &mut TreeBox, columns: Vec<usize>) {
        let boxes: Vec<_> =
            columns.iter().map(|&it| (self.layout.nodes[it].width, self.layout.nodes[it].text)).collect();
        let text = node.rows.iter().map(|row| self.row_width(row)).fold(0.0, f64::max);
        let above = columns.iter().map(|&it| self.layout.nodes[it].height).fold(0.0, f64::max);
        let bar = if node.has_bar { self.metrics.bar_height } else { 0.0 };
        node.height = above + bar + node.rows.len() as f64 * self.metrics.line_height;
        node.premises = columns.into_iter().zip(self.arrange(node, text, &boxes)).collect();
    }

    /// Arranges a step's premises, and tells whether it then fits.
    fn assemble(
        &mut self,
        node: &mut TreeBox,
        premises: &[Premise],
        plan: Plan,
        room: f64,
        is_final: bool,
    ) -> bool {
        let (mut columns, first_new) = (Vec::new(), self.layout.nodes.len());
        let (beside, stacked) = premises.split_at(plan.beside);
        for premise in beside {
            let rows =
                premise.is_cut.then(|| self.rows(std::slice::from_ref(premise), room, false, is_final));
            columns.push(rows.map_or(premise.node, |rows| self.stack(rows)));
        }
        let rows = self.rows(stacked, room, plan.is_under, is_final);
        if plan.is_under && !beside.is_empty() && !stacked.is_empty() {
            let mut tier = TreeBox { rows, ..TreeBox::default() };
            self.set_premises(&mut tier, std::mem::replace(&mut columns, vec![self.layout.nodes.len()]));
            self.layout.nodes.push(TreeBox { text: tier.bar, ..tier });
        } else if !stacked.is_empty() {
            columns.push(self.stack(rows));
        }
        self.set_premises(node, columns);
        if !is_final {
            self.layout.nodes.truncate(first_new);
        }
        !self.metrics.cuts || node.width <= self.metrics.width && node.height <= self.metrics.height
    }

    fn step(&mut self, id: ShownId, trees: &[usize]) -> usize {
        let (step, label, metrics) = (self.layout.document.steps[id].clone(), self.label(id), self.metrics);
        let room = metrics.width - label.as_deref().map_or(0.0, metrics.label) - metrics.overhang;
        let rows =
            self.lines(&[Piece::Phrase(step.conclusion)], room).into_iter().map(|line| vec![line]).collect();
        if step.shape == StepShape::Bare {
            return self.stack(rows);
        }
        let mut node =
            TreeBox { rows, has_bar: true, label, is_wrong: step.mistake.is_some(), ..TreeBox::default() };
        let phrases = step.premises.iter().map(|&it| self.layout.document.steps[it].conclusion);
        let mut premises: Vec<_> = trees
            .iter()
            .zip(phrases)
            .map(|(&node, phrase)| Premise { node, phrase, is_cut: false })
            .collect();
        for &phrase in &step.conditions {
            let rows =
                self.lines(&[Piece::Phrase(phrase)], room).into_iter().map(|line| vec![line]).collect();
            premises.push(Premise { node: self.stack(rows), phrase, is_cut: false });
        }
        let plan = self.fit(&mut node, &mut premises, trees.len(), room);
        self.assemble(&mut node, &premises, plan, room, true);
        self.layout.nodes.push(node);
        self.layout.nodes.len() - 1
    }

    /// Marks the premises to cut, as few as will do, and says how to arrange them.
    fn fit(&mut self, node: &mut TreeBox, premises: &mut [Premise], trees: usize, room: f64) -> Plan {
        /// With more premises than this, trying each cut in turn would be slow and of no use.
        const FEW: usize = 12;
        let nodes = &self.layout.nodes;
        let mut largest: Vec<_> =
            (0..trees).filter(|&it| !nodes[premises[it].node].premises.is_empty()).collect();
        let size = |index: usize| {
            (nodes[premises[index].node].width / self.metrics.width)
                .max(nodes[premises[index].node].height / self.metrics.height)
        };
        largest.sort_by(|&one, &other| size(one).total_cmp(&size(other)));
        let in_a_row = Plan { beside: premises.len(), is_under: false };
        if self.metrics.width.is_infinite() {
            return in_a_row;
        }
        loop {
            let is_tree = |it: &Premise| self.layout.nodes[it.node].has_bar && !it.is_cut;
            let last_tree = premises[..trees].iter().rposition(is_tree);
            let under = Plan { beside: last_tree.map_or(0, |at| at + 1), is_under: true };
            for plan in [in_a_row, Plan { beside: trees, is_under: false }, under] {
                if self.assemble(node, premises, plan, room, false) {
                    return plan;
                }
            }
            match largest.pop().or(last_tree) {
                Some(next) if trees <= FEW => premises[next].is_cut = true,
                Some(_) => {
                    premises[..trees].iter_mut().for_each(|it| it.is_cut = self.layout.nodes[it.node].has_bar)
                }
                None => return under,
            }
            largest.retain(|&it| !premises[it].is_cut);
        }
    }

    /// The derivations that were cut out of the last tree, each before those that use it.
    pub(super) fn show_cuts(&mut self) {
        for node in std::mem::take(&mut self.cuts.waiting) {
            let name = [self.cuts.names[&node], self.styled(Style::Math, ":")];
            let name = self.lines(&name, f64::INFINITY).pop();
            self.layout.items.push(Item::Figure(name, vec![node]));
        }
    }
}
