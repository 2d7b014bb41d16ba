//! The boxes that trees are made of, and how a step is arranged under its premises.

use std::rc::Rc;

use super::line::{Line, widest};
use super::metrics::{Face, LABEL_POINTS, Metrics};
use crate::render::document::ShownId;

/// An index into a layout's boxes.
pub(crate) type BoxId = usize;

/// Some lines, and what is on top of them.
#[derive(Clone, Debug)]
pub(crate) struct TreeBox {
    /// The step that the lines conclude. A side condition has none.
    pub step: Option<ShownId>,
    pub lines: Rc<[Line]>,
    pub top: Top,
    pub outline: Outline,
}

#[derive(Clone, Debug)]
pub(crate) enum Top {
    Nothing,
    Bar {
        extent: Extent,
        label: Rc<Label>,
        premises: Vec<Column>,
    },
    /// The name of the part that is drawn elsewhere, as this box.
    Name(BoxId),
    /// Leaves in several rows, with no lines under them.
    Rows(Vec<Vec<Column>>),
}

/// What stands beside a bar.
#[derive(Clone, Debug, Default)]
pub(crate) struct Label {
    pub name: Option<String>,
    /// In the small size, under the name.
    pub conditions: Option<Line>,
    /// With the gap before it.
    pub width: f64,
}

/// A box in a row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    pub id: BoxId,
    /// From the left of the box that it is in.
    pub offset: f64,
}

/// Where something starts and ends, from the left of its box.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    pub left: f64,
    pub right: f64,
}

impl Extent {
    fn around(middle: f64, length: f64) -> Extent {
        Extent { left: middle - length / 2.0, right: middle + length / 2.0 }
    }

    pub fn length(self) -> f64 {
        self.right - self.left
    }
}

/// What the bar under a box, or under a row of them, needs to know.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Outline {
    pub width: f64,
    pub height: f64,
    /// Of its lowest lines.
    pub text: Extent,
}

impl Outline {
    pub(super) fn solid(width: f64, height: f64) -> Outline {
        Outline { width, height, text: Extent { left: 0.0, right: width } }
    }

    pub(super) fn of_lines(lines: &[Line], metrics: &Metrics) -> Outline {
        Outline::solid(widest(lines), lines.len() as f64 * metrics.line_height)
    }

    /// A row with one more box at its end.
    pub(super) fn beside(row: Option<Outline>, next: Outline, metrics: &Metrics) -> Outline {
        let Some(row) = row else { return next };
        let offset = row.width + metrics.gap;
        Outline {
            width: offset + next.width,
            height: row.height.max(next.height),
            text: Extent { left: row.text.left, right: offset + next.text.right },
        }
    }
}

/// A conclusion and its bar, centred under a row of premises.
pub(super) struct Arrangement {
    pub outline: Outline,
    pub bar: Extent,
    /// How far right the row starts, where the bar is longer than what it spans.
    pub shift: f64,
}

impl Arrangement {
    pub fn new(row: Outline, lines: &[Line], label: &Label, metrics: &Metrics) -> Arrangement {
        let own = Outline::of_lines(lines, metrics);
        let spanned = if metrics.spans_trees { Extent { left: 0.0, right: row.width } } else { row.text };
        let middle = (spanned.left + spanned.right) / 2.0;
        let length = spanned.length().max(own.width) + metrics.overhang;
        let shift = (length / 2.0 - middle).max(0.0);
        let bar = Extent::around(shift + middle, length);
        // A label sticks out over the bar of an axiom.
        let rise = match metrics.face {
            Face::Terminal => 0.0,
            _ if label.conditions.is_some() => 1.4 * LABEL_POINTS,
            _ => 0.7 * LABEL_POINTS,
        };
        let above = row.height.max(rise);
        let outline = Outline {
            width: (shift + row.width).max(bar.right + label.width),
            height: above + metrics.bar_height + own.height,
            text: Extent::around(shift + middle, own.width),
        };
        Arrangement { outline, bar, shift }
    }
}

/// Boxes side by side, from an offset on.
pub(super) fn columns(row: &[BoxId], start: f64, boxes: &[TreeBox], metrics: &Metrics) -> Vec<Column> {
    let mut next = start;
    let place = |&id: &BoxId| {
        let offset = next;
        next += boxes[id].outline.width + metrics.gap;
        Column { id, offset }
    };
    row.iter().map(place).collect()
}

impl TreeBox {
    /// The boxes on top of it, from left to right and row by row.
    pub fn above(&self) -> Vec<BoxId> {
        match &self.top {
            Top::Bar { premises, .. } => premises.iter().map(|it| it.id).collect(),
            Top::Rows(rows) => rows.iter().flatten().map(|it| it.id).collect(),
            Top::Nothing | Top::Name(_) => Vec::new(),
        }
    }
}
