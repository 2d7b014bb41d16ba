//! The last resort, where one step alone is too wide: its leaves stand in several rows.

use std::rc::Rc;

use super::{Planner, Row, STACK, Way};
use crate::phrase::Style;
use crate::render::document::StepShape;
use crate::render::layout::boxes::{Outline, Top, TreeBox, columns};
use crate::render::layout::forest::{Node, NodeId};
use crate::render::layout::line::{Gap, Line};
use crate::render::layout::metrics::Face;

impl Planner<'_, '_> {
    /// Every premise that has premises of its own is cut out.
    pub(super) fn stacked(&mut self, node: &Node, conclusion: &Line, room: f64) -> Way {
        let step = &self.steps[node.step];
        if step.shape == StepShape::Bare {
            return self.bare(Some(node), conclusion.clone(), room);
        }
        let label = self.full_label(step, room / 2.0).unwrap_or_else(|| self.plain_label(step));
        let inside = room - label.width - self.metrics.overhang;
        let conditions =
            if label.conditions.is_none() { self.conditions_above(step, inside) } else { Vec::new() };
        let mut leaves: Vec<_> = node.premises.iter().map(|&it| self.leaf(it, inside)).collect();
        let mut rows = self.rows(&[&leaves[..], &conditions].concat(), inside);
        if rows.len() > 1 && self.metrics.face == Face::Terminal {
            leaves = node
                .premises
                .iter()
                .zip(leaves)
                .map(|(&node, leaf)| self.unbarred(node, leaf, inside))
                .collect();
            rows = self.rows(&[leaves, conditions].concat(), inside);
        }
        let row = match &rows[..] {
            [] => Row::default(),
            [only] if only.boxes.len() <= self.metrics.most_premises => only.clone(),
            _ => self.one_box(&rows),
        };
        let lines = self.speller.broken(conclusion.clone(), inside).into();
        let draft = self.draft(row, lines, Rc::new(label));
        self.finish(node, draft)
    }

    fn leaf(&mut self, id: NodeId, room: f64) -> Way {
        let node = &self.forest.nodes[id];
        if !node.premises.is_empty() {
            return self.cited(id, None);
        }
        if self.boxes[self.best[id].id].outline.width <= room {
            return self.best[id];
        }
        let conclusion = self.conclusion(node);
        let ways = self.side_by_side(node, &conclusion, room);
        ways.first().copied().unwrap_or_else(|| self.stacked(node, &conclusion, room))
    }

    /// In plain text, an axiom's bar would be taken for that of the row above. So its name goes
    /// in brackets after it, and one that this cannot show is cut out.
    fn unbarred(&mut self, id: NodeId, leaf: Way, room: f64) -> Way {
        let node = &self.forest.nodes[id];
        let step = &self.steps[node.step];
        let Top::Bar { label, .. } = &self.boxes[leaf.id].top else { return leaf };
        let is_plain =
            step.conditions.is_empty() && step.mistake.is_none() && step.shape == StepShape::Inference;
        // Any other name could be taken for a part of the term.
        let is_telling = |name: &str| {
            (name.starts_with(char::is_uppercase) || name.contains('-')) && !name.contains(['(', '[', ' '])
        };
        let Some(name) = label.name.clone().filter(|it| is_plain && is_telling(it)) else {
            return self.cited(id, None);
        };
        let mut line = self.conclusion(node);
        let name = self.speller.single(Style::Word, &format!("({name})"));
        self.speller.append(&mut line, Gap::Word, name);
        self.bare(Some(node), line, room)
    }

    /// As many on each row as fit.
    fn rows(&self, leaves: &[Way], room: f64) -> Vec<Row> {
        let mut rows = Vec::<Row>::new();
        let mut is_open = false;
        for &leaf in leaves {
            let own = &self.boxes[leaf.id];
            let fits = |row: &Row| Outline::beside(row.outline, own.outline, &self.metrics).width <= room;
            // Beside other leaves, it would be unclear where a broken one goes on.
            let is_whole = own.lines.len() <= 1 || matches!(own.top, Top::Bar { .. });
            if !is_open || !is_whole || !rows.last().is_some_and(fits) {
                rows.push(Row::default());
            }
            rows.last_mut().into_iter().for_each(|row| self.push(row, leaf));
            is_open = is_whole;
        }
        rows
    }

    fn one_box(&mut self, rows: &[Row]) -> Row {
        let outline = |row: &Row| row.outline.unwrap_or_default();
        let width = rows.iter().map(|it| outline(it).width).fold(0.0, f64::max);
        let height = rows.iter().map(|it| outline(it).height).sum();
        let centred =
            |row: &Row| columns(&row.boxes, (width - outline(row).width) / 2.0, &self.boxes, &self.metrics);
        let top = Top::Rows(rows.iter().map(centred).collect());
        let id =
            self.add(TreeBox { step: None, lines: Rc::new([]), top, outline: Outline::solid(width, height) });
        let cost = rows.iter().map(|it| it.cost).sum::<f64>() + if rows.len() > 1 { STACK } else { 0.0 };
        let mut row = Row::default();
        self.push(&mut row, Way { id, cost });
        row
    }
}
