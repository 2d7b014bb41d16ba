//! Measuring trees from the leaves down, and cutting out what does not fit.

use rustc_hash::FxHashMap;

use super::{Column, Extent, Item, Line, Pass, TreeBox};
use crate::phrase::{PhraseId, Piece, Style};
use crate::render::document::{ShownId, StepShape};

/// bussproofs takes no more premises at once. More go in groups, and its bar spans those whole.
pub(crate) const LARGEST_GROUP: usize = 5;
/// A trial measures a name with a number this far ahead, since other cuts may be named before it.
const SPARE_NUMBERS: usize = 9;

/// All that a sub-derivation's box depends on.
#[derive(PartialEq, Eq, Hash)]
struct Structure {
    conclusion: PhraseId,
    /// `None` if it has no bar.
    label: Option<String>,
    premises: Vec<usize>,
    conditions: Vec<PhraseId>,
}

/// What the bar under a box needs to know of it.
#[derive(Clone, Copy, Default)]
struct Outline {
    width: f64,
    /// Of its conclusion.
    text: Extent,
}

impl Outline {
    fn of(node: &TreeBox) -> Outline {
        Outline { width: node.width, text: node.text }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// Only measures, and leaves no box or name behind.
    Trial,
    Final,
}

/// Where the premises go that do not stand side by side.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stacking {
    /// In a last column, one on each row.
    InColumn,
    /// Under the others, with as many on a row as fit.
    Under,
}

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

#[derive(Clone, Copy)]
struct Plan {
    /// How many premises stand side by side.
    beside: usize,
    rest: Stacking,
}

impl Pass<'_> {
    /// Whether the trees fit whole. Only widths are worked out, so it is quick on any tree.
    pub(super) fn all_fit(&self, roots: &[ShownId]) -> bool {
        let steps = &self.layout.document.steps;
        let width_of = |phrase: PhraseId| self.widths[phrase.0 as usize];
        if !self.metrics.cuts {
            return steps.iter().all(|step| width_of(step.conclusion) <= self.metrics.width);
        }
        let mut outlines = vec![Outline::default(); steps.len()];
        for (id, step) in steps.iter().enumerate().rev() {
            let conditions = step
                .conditions
                .iter()
                .map(|&it| Outline { width: width_of(it), text: Extent::up_to(width_of(it)) });
            let above: Vec<_> = step.premises.iter().map(|&it| outlines[it]).chain(conditions).collect();
            let mut node = TreeBox {
                label: self.label(id),
                has_bar: step.shape != StepShape::Bare,
                ..TreeBox::default()
            };
            self.arrange(&mut node, width_of(step.conclusion), &above);
            outlines[id] = Outline::of(&node);
        }
        roots.iter().all(|&root| outlines[root].width <= self.metrics.width)
    }

    /// Centres a conclusion and its bar under some boxes, and gives the offset of each.
    fn arrange(&self, node: &mut TreeBox, text_width: f64, above: &[Outline]) -> Vec<f64> {
        let metrics = self.metrics;
        let mut offsets = Vec::new();
        let mut row_width = 0.0;
        for outline in above {
            let offset = if offsets.is_empty() { 0.0 } else { row_width + metrics.gap };
            offsets.push(offset);
            row_width = offset + outline.width;
        }
        let spanned = match (above.first(), above.last()) {
            (Some(first), Some(last)) if !metrics.spans_trees && above.len() <= LARGEST_GROUP => {
                Extent { left: first.text.left, right: row_width - last.width + last.text.right }
            }
            _ => Extent::up_to(row_width),
        };
        let middle = (spanned.left + spanned.right) / 2.0;
        let bar_length = spanned.length().max(text_width) + if node.has_bar { metrics.overhang } else { 0.0 };
        // A bar that is longer than what it spans pushes the premises to the right.
        let shift = (bar_length / 2.0 - middle).max(0.0);
        node.bar = Extent::around(shift + middle, bar_length);
        node.text = Extent::around(shift + middle, text_width);
        node.width =
            (shift + row_width).max(node.bar.right + node.label.as_deref().map_or(0.0, metrics.label));
        offsets.into_iter().map(|offset| offset + shift).collect()
    }

    pub(super) fn row_width(&self, row: &[Line]) -> f64 {
        row.iter().map(|line| line.width + self.metrics.gap).sum::<f64>() - self.metrics.gap
    }

    fn stack(&mut self, rows: Vec<Vec<Line>>) -> usize {
        let width = rows.iter().map(|row| self.row_width(row)).fold(0.0, f64::max);
        let height = rows.len() as f64 * self.metrics.line_height;
        self.layout.nodes.push(TreeBox {
            rows,
            width,
            height,
            text: Extent::up_to(width),
            ..TreeBox::default()
        });
        self.layout.nodes.len() - 1
    }

    pub(super) fn tree(&mut self, root: ShownId) -> usize {
        let mut pending = vec![(root, false)];
        let mut done = Vec::new();
        while let Some((id, is_ready)) = pending.pop() {
            let step = &self.layout.document.steps[id];
            if !is_ready {
                pending.push((id, true));
                pending.extend(step.premises.iter().rev().map(|&premise| (premise, false)));
                continue;
            }
            let key = Structure {
                conclusion: step.conclusion,
                label: self.label(id).or((step.shape != StepShape::Bare).then(String::new)),
                premises: done.split_off(done.len() - step.premises.len()),
                conditions: step.conditions.clone(),
            };
            let node = self.cuts.nodes.get(&key).copied().unwrap_or_else(|| self.step(id, &key.premises));
            self.cuts.nodes.insert(key, node);
            done.push(node);
        }
        done[0]
    }

    /// A premise that is no tree here: a side condition, or `𝒟₁ :: conclusion`.
    fn leaf_lines(&mut self, premise: Premise, room: f64, stage: Stage) -> Vec<Line> {
        let mut pieces = vec![Piece::Phrase(premise.phrase)];
        if premise.is_cut {
            let number = self.cuts.names.len() + if stage == Stage::Final { 1 } else { SPARE_NUMBERS };
            let fresh = self.subscripted(if self.metrics.ascii { "D" } else { "𝒟" }, number);
            let fresh = self.styled(Style::Metavariable, &fresh);
            let name = self.cuts.names.get(&premise.node).copied().unwrap_or(fresh);
            if stage == Stage::Final && self.cuts.names.insert(premise.node, name).is_none() {
                self.cuts.waiting.push(premise.node);
            }
            pieces.splice(0..0, [name, Piece::Space, self.styled(Style::Math, "::"), Piece::Space]);
        }
        self.lines(&pieces, room)
    }

    /// Premises that are no trees, in rows that are at most `room` wide.
    fn rows(&mut self, leaves: &[Premise], room: f64, stacking: Stacking, stage: Stage) -> Vec<Vec<Line>> {
        let mut rows = Vec::<Vec<Line>>::new();
        let mut is_open = false;
        for &leaf in leaves {
            let mut lines = self.leaf_lines(leaf, room, stage);
            let is_whole = lines.len() == 1;
            match rows.last_mut() {
                Some(row)
                    if is_open
                        && is_whole
                        && self.row_width(row) + self.metrics.gap + lines[0].width <= room =>
                {
                    row.append(&mut lines)
                }
                _ => rows.extend(lines.into_iter().map(|line| vec![line])),
            }
            is_open = is_whole && stacking == Stacking::Under;
        }
        rows
    }

    /// Puts these boxes over a node's own rows.
    fn set_premises(&self, node: &mut TreeBox, columns: Vec<usize>) {
        let boxes: Vec<_> = columns.iter().map(|&it| Outline::of(&self.layout.nodes[it])).collect();
        let text = node.rows.iter().map(|row| self.row_width(row)).fold(0.0, f64::max);
        let above = columns.iter().map(|&it| self.layout.nodes[it].height).fold(0.0, f64::max);
        let bar = if node.has_bar { self.metrics.bar_height } else { 0.0 };
        node.height = above + bar + node.rows.len() as f64 * self.metrics.line_height;
        let offsets = self.arrange(node, text, &boxes);
        node.premises =
            columns.into_iter().zip(offsets).map(|(node, offset)| Column { node, offset }).collect();
    }

    /// Arranges a step's premises, and tells whether it then fits.
    fn assemble(
        &mut self,
        node: &mut TreeBox,
        premises: &[Premise],
        plan: Plan,
        room: f64,
        stage: Stage,
    ) -> bool {
        let first_new = self.layout.nodes.len();
        let mut columns = Vec::new();
        let (beside, stacked) = premises.split_at(plan.beside);
        for premise in beside {
            let rows = premise
                .is_cut
                .then(|| self.rows(std::slice::from_ref(premise), room, Stacking::InColumn, stage));
            columns.push(rows.map_or(premise.node, |rows| self.stack(rows)));
        }
        let rows = self.rows(stacked, room, plan.rest, stage);
        if plan.rest == Stacking::Under && !beside.is_empty() && !stacked.is_empty() {
            let mut tier = TreeBox { rows, ..TreeBox::default() };
            self.set_premises(&mut tier, std::mem::replace(&mut columns, vec![self.layout.nodes.len()]));
            self.layout.nodes.push(TreeBox { text: tier.bar, ..tier });
        } else if !stacked.is_empty() {
            columns.push(self.stack(rows));
        }
        self.set_premises(node, columns);
        if stage == Stage::Trial {
            self.layout.nodes.truncate(first_new);
        }
        !self.metrics.cuts || node.width <= self.metrics.width && node.height <= self.metrics.height
    }

    fn step(&mut self, id: ShownId, trees: &[usize]) -> usize {
        let step = self.layout.document.steps[id].clone();
        let label = self.label(id);
        let metrics = self.metrics;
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
        self.assemble(&mut node, &premises, plan, room, Stage::Final);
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
        let in_a_row = Plan { beside: premises.len(), rest: Stacking::InColumn };
        if self.metrics.width.is_infinite() {
            return in_a_row;
        }
        loop {
            let is_tree = |it: &Premise| self.layout.nodes[it.node].has_bar && !it.is_cut;
            let last_tree = premises[..trees].iter().rposition(is_tree);
            let under = Plan { beside: last_tree.map_or(0, |at| at + 1), rest: Stacking::Under };
            for plan in [in_a_row, Plan { beside: trees, rest: Stacking::InColumn }, under] {
                if self.assemble(node, premises, plan, room, Stage::Trial) {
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
