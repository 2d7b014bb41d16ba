//! The cheapest way to fit each tree to the page.
//!
//! From the leaves down, each step keeps a few ways to draw it: those that no other beats in both
//! cost and width. A step's ways are made from those of its premises, so the choice is of the whole
//! derivation, and the time is in line with its size.

mod frontier;
mod stack;

use std::rc::Rc;

use super::boxes::{Arrangement, BoxId, Label, Outline, Top, TreeBox, columns};
use super::forest::{Forest, Node, NodeId, Place};
use super::line::{Line, widest};
use super::metrics::{Face, Fit, Metrics, Size};
use super::speller::Speller;
use crate::phrase::{Piece, Style};
use crate::render::document::{ShownStep, StepShape};
use frontier::{Priced, keep_best};

/// What each device costs a reader.
const CUT: f64 = 100.0;
/// A cut costs less at a call or a turn of a loop, and more where the part has only a few steps.
const NATURAL_CUT: f64 = 88.0;
const SMALL_PART: f64 = 15.0;
const STEPS_OF_SMALL_PART: usize = 3;
/// A part that occurs several times is drawn once, so up to this many uses share the cost of its cut.
const SHARING_USES: usize = 3;
const NAME_ALONE: f64 = 30.0;
pub(super) const BREAK: f64 = 55.0;
const CONDITIONS_ABOVE: f64 = 35.0;
const STACK: f64 = 120.0;

/// A judgment that takes this share of the width may be broken to save a cut, to this share of its own.
const WIDE_JUDGMENT: f64 = 0.45;
const WHEN_BROKEN: f64 = 0.68;
/// Conditions that take more of the width, or more characters, do not go beside a rule's name.
const WIDEST_LABEL: f64 = 0.45;
const LONGEST_LABEL: usize = 200;
/// More premises than this are not tried side by side.
const LONGEST_ROW: usize = 24;
/// In ems, the `=` between a part's name and its tree, with its spaces.
const AFTER_PART_NAME: f64 = 2.45;

/// One way to draw a step, or to stand for it over a bar.
#[derive(Clone, Copy)]
pub(super) struct Way {
    pub id: BoxId,
    pub cost: f64,
}

/// The boxes of all the ways that were tried, and the best for each node.
pub(super) struct Plan {
    pub boxes: Vec<TreeBox>,
    pub best: Vec<Way>,
    /// What all the roots cost.
    pub cost: f64,
}

/// Some premises side by side.
#[derive(Clone, Default)]
struct Row {
    boxes: Vec<BoxId>,
    outline: Option<Outline>,
    cost: f64,
}

/// A step that is not yet a box.
struct Draft {
    row: Row,
    lines: Rc<[Line]>,
    label: Rc<Label>,
    arrangement: Arrangement,
    cost: f64,
}

struct Planner<'a, 's> {
    steps: &'a [ShownStep],
    forest: &'a Forest,
    speller: &'a mut Speller<'s>,
    metrics: Metrics,
    /// How many ways a step keeps.
    most_ways: usize,
    /// Of the name of any part, which is not yet numbered.
    name_width: f64,
    boxes: Vec<TreeBox>,
    /// By node: the ways for it to stand over a bar, and the best one to draw it by itself.
    ways: Vec<Vec<Way>>,
    best: Vec<Way>,
}

pub(super) fn plan(steps: &[ShownStep], forest: &Forest, speller: &mut Speller, most_ways: usize) -> Plan {
    let metrics = *speller.metrics;
    let name_width = speller.part_name(forest.nodes.len().div_ceil(2)).width;
    let mut planner = Planner {
        steps,
        forest,
        speller,
        metrics,
        most_ways,
        name_width,
        boxes: Vec::new(),
        ways: Vec::new(),
        best: Vec::new(),
    };
    (0..forest.nodes.len()).for_each(|node| planner.node(node));
    let roots = forest.nodes.iter().zip(&planner.best).filter(|(node, _)| node.place != Place::Premise);
    Plan { cost: roots.map(|(_, way)| way.cost).sum(), boxes: planner.boxes, best: planner.best }
}

/// Where nothing is cut, only this keeps a tree narrow.
pub(super) fn cost_of_ink(line: &Line, metrics: &Metrics) -> f64 {
    let per_em = if metrics.fit == Fit::Trees { 0.15 } else { 0.7 };
    per_em * line.width / metrics.em
}

fn cost_of_breaks(lines: &[Line]) -> f64 {
    BREAK * lines.len().saturating_sub(1) as f64
}

impl Planner<'_, '_> {
    fn add(&mut self, new: TreeBox) -> BoxId {
        self.boxes.push(new);
        self.boxes.len() - 1
    }

    /// How wide a tree may be, with its name or its number beside it.
    fn room_alone(&self, node: &Node) -> f64 {
        let beside = match node.place {
            _ if self.metrics.face == Face::Terminal => 0.0,
            Place::Premise => self.name_width + AFTER_PART_NAME * self.metrics.em,
            Place::Root { is_numbered: true, .. } => self.metrics.number(self.forest.roots.len()),
            Place::Root { .. } => 0.0,
        };
        self.metrics.width - beside
    }

    fn conclusion(&mut self, node: &Node) -> Line {
        let program = if let Place::Root { program, .. } = node.place { program } else { None };
        self.speller.line_with(&[Piece::Phrase(self.steps[node.step].conclusion)], program, Size::Normal)
    }

    fn node(&mut self, id: NodeId) {
        let node = &self.forest.nodes[id];
        let conclusion = self.conclusion(node);
        let alone = self.room_alone(node);
        let room = if node.place == Place::Premise { self.metrics.width } else { alone };
        let mut ways = self.side_by_side(node, &conclusion, room);
        let fits_alone =
            |this: &Self, way: &Way| !this.metrics.cuts() || this.boxes[way.id].outline.width <= alone;
        if !ways.iter().any(|it| fits_alone(self, it)) {
            ways.extend(self.side_by_side(node, &conclusion, alone).first());
        }
        let ink = cost_of_ink(&conclusion, &self.metrics);
        let mut best = ways.iter().copied().find(|it| fits_alone(self, it)).unwrap_or_else(|| {
            ways.push(self.stacked(node, &conclusion, alone));
            ways[ways.len() - 1]
        });
        ways.iter_mut().chain([&mut best]).for_each(|it| it.cost += ink);
        self.best.push(best);
        if self.metrics.cuts() && node.place == Place::Premise && !node.premises.is_empty() {
            ways.push(self.cited(id, None));
            if conclusion.width <= self.metrics.width {
                ways.push(self.cited(id, Some(conclusion)));
            }
        }
        self.ways.push(ways);
    }

    /// The name of a part that is cut out, over its conclusion or alone.
    fn cited(&mut self, id: NodeId, conclusion: Option<Line>) -> Way {
        let node = &self.forest.nodes[id];
        let cut = if self.steps[node.step].starts_afresh { NATURAL_CUT } else { CUT };
        let cut = cut + if node.size <= STEPS_OF_SMALL_PART { SMALL_PART } else { 0.0 };
        let cost = self.best[id].cost
            + cut / node.uses.min(SHARING_USES) as f64
            + if conclusion.is_none() { NAME_ALONE } else { 0.0 };
        let lines: Rc<[Line]> = conclusion.into_iter().collect();
        let height = (1 + lines.len()) as f64 * self.metrics.line_height;
        let outline = Outline::solid(widest(&lines).max(self.name_width), height);
        Way {
            id: self.add(TreeBox { step: Some(node.step), lines, top: Top::Name(self.best[id].id), outline }),
            cost,
        }
    }

    /// A box with no bar.
    fn bare(&mut self, node: Option<&Node>, line: Line, room: f64) -> Way {
        let lines: Rc<[Line]> = self.speller.broken(line, room).into();
        let cost = cost_of_breaks(&lines);
        let outline = Outline::of_lines(&lines, &self.metrics);
        Way {
            id: self.add(TreeBox { step: node.map(|it| it.step), lines, top: Top::Nothing, outline }),
            cost,
        }
    }

    /// A step's label without its conditions.
    fn plain_label(&self, step: &ShownStep) -> Label {
        let name = match (step.name(), &step.mistake) {
            (Some(name), Some(_)) => Some(format!("{name} !")),
            (None, Some(_)) => Some("!".to_owned()),
            (name, None) => name.map(str::to_owned),
        };
        let width = name.as_deref().map_or(0.0, |it| self.metrics.label_gap + self.metrics.name(it));
        Label { name, conditions: None, width }
    }

    /// A step's label with its conditions, if they can go there.
    fn full_label(&mut self, step: &ShownStep, room: f64) -> Option<Label> {
        let is_plain = step.rule.is_some() && step.mistake.is_none() && step.shape == StepShape::Inference;
        if step.conditions.is_empty() || !is_plain || self.metrics.face == Face::Terminal {
            return None;
        }
        let separator = Piece::Token(self.speller.token(Style::Math, ";"));
        let pieces: Vec<_> = step
            .conditions
            .iter()
            .flat_map(|&it| [separator, Piece::Space, Piece::Phrase(it)])
            .skip(2)
            .collect();
        let line = self.speller.line_with(&pieces, None, Size::Small);
        let characters: usize =
            line.atoms.iter().map(|it| self.speller.phrases.token(it.token).text.len() + 1).sum();
        let plain = self.plain_label(step);
        let width = plain.width.max(self.metrics.label_gap + line.width);
        let is_short = line.width <= WIDEST_LABEL * room && characters <= LONGEST_LABEL;
        is_short.then_some(Label { conditions: Some(line), width, ..plain })
    }

    fn conditions_above(&mut self, step: &ShownStep, room: f64) -> Vec<Way> {
        let one = |&condition| {
            let line = self.speller.line(&[Piece::Phrase(condition)]);
            self.bare(None, line, room)
        };
        step.conditions.iter().map(one).collect()
    }

    fn push(&self, row: &mut Row, way: Way) {
        row.boxes.push(way.id);
        row.outline = Some(Outline::beside(row.outline, self.boxes[way.id].outline, &self.metrics));
        row.cost += way.cost;
    }

    /// The best rows that add one of some ways to one of these.
    fn extended(&self, mut rows: Vec<Row>, ways: &[Way], room: f64) -> Vec<Row> {
        if !self.metrics.cuts() {
            rows.iter_mut().for_each(|row| self.push(row, ways[0]));
            return rows;
        }
        let mut longer = Vec::new();
        for (row, &way) in rows.iter().flat_map(|row| ways.iter().map(move |way| (row, way))) {
            let outline = Outline::beside(row.outline, self.boxes[way.id].outline, &self.metrics);
            if outline.width <= room && row.boxes.len() < self.metrics.most_premises.min(LONGEST_ROW) {
                longer.push(Priced { item: (row, way), cost: row.cost + way.cost, outline });
            }
        }
        let kept = keep_best(longer, 2 * self.most_ways, &self.metrics).into_iter();
        let with_way = |(row, way): (&Row, Way)| {
            let mut row = row.clone();
            self.push(&mut row, way);
            row
        };
        kept.map(with_way).collect()
    }

    /// A conclusion as wide as it may be, and narrower where that could save a cut.
    fn conclusions(&mut self, conclusion: &Line, room: f64) -> Vec<Rc<[Line]>> {
        let usual: Rc<[Line]> = self.speller.broken(conclusion.clone(), room).into();
        if !self.metrics.cuts() || widest(&usual) < WIDE_JUDGMENT * self.metrics.width {
            return vec![usual];
        }
        let narrower: Rc<[Line]> =
            self.speller.broken(conclusion.clone(), WHEN_BROKEN * widest(&usual)).into();
        let count = |lines: &[Line]| lines.iter().map(|it| it.atoms.len()).sum::<usize>();
        if count(&narrower) == conclusion.atoms.len() { vec![usual, narrower] } else { vec![usual] }
    }

    /// The ways that fit with the premises in one row, the cheapest first.
    fn side_by_side(&mut self, node: &Node, conclusion: &Line, room: f64) -> Vec<Way> {
        let step = &self.steps[node.step];
        if step.shape == StepShape::Bare {
            return vec![self.bare(Some(node), conclusion.clone(), room)];
        }
        let trees = node
            .premises
            .iter()
            .fold(vec![Row::default()], |rows, &it| self.extended(rows, &self.ways[it], room));
        let full = self.full_label(step, room);
        let moved = if full.is_some() { CONDITIONS_ABOVE } else { 0.0 };
        let plain = (full.is_none() || self.metrics.cuts()).then(|| self.plain_label(step));
        let mut drafts = Vec::new();
        for label in full.into_iter().chain(plain).map(Rc::new) {
            let inside = if self.metrics.fit == Fit::Lines {
                room
            } else {
                room - label.width - self.metrics.overhang
            };
            let mut rows = trees.clone();
            if label.conditions.is_none() {
                for way in self.conditions_above(step, inside) {
                    rows = self.extended(rows, &[way], room);
                }
                rows.iter_mut().for_each(|it| it.cost += moved);
            }
            for lines in self.conclusions(conclusion, inside) {
                drafts.extend(
                    rows.iter().map(|row| self.draft(row.clone(), Rc::clone(&lines), Rc::clone(&label))),
                );
            }
        }
        let metrics = self.metrics;
        let priced =
            drafts.into_iter().map(|it| Priced { cost: it.cost, outline: it.arrangement.outline, item: it });
        let fitting = priced
            .filter(|it| !metrics.cuts() || it.outline.width <= room && it.outline.height <= metrics.height);
        keep_best(fitting.collect(), self.most_ways, &metrics)
            .into_iter()
            .map(|it| self.finish(node, it))
            .collect()
    }

    fn draft(&self, row: Row, lines: Rc<[Line]>, label: Rc<Label>) -> Draft {
        let arrangement = Arrangement::new(row.outline.unwrap_or_default(), &lines, &label, &self.metrics);
        Draft { cost: row.cost + cost_of_breaks(&lines), row, lines, label, arrangement }
    }

    fn finish(&mut self, node: &Node, Draft { row, lines, label, arrangement, cost }: Draft) -> Way {
        let premises = columns(&row.boxes, arrangement.shift, &self.boxes, &self.metrics);
        let top = Top::Bar { extent: arrangement.bar, label, premises };
        Way {
            id: self.add(TreeBox { step: Some(node.step), lines, top, outline: arrangement.outline }),
            cost,
        }
    }
}
