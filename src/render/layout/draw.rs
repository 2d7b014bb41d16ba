//! Where each line and bar of a tree goes, for the formats that do not leave that to a typesetter.

use super::boxes::{BoxId, Column, Label, Top};
use super::{Layout, Line};

#[derive(Clone, Copy)]
pub(crate) enum Ink<'a> {
    Line(&'a Line),
    Bar { length: f64, label: &'a Label, is_wrong: bool },
}

/// Something to draw, with the top left corner of its row.
#[derive(Clone, Copy)]
pub(crate) struct Mark<'a> {
    pub x: f64,
    pub y: f64,
    pub ink: Ink<'a>,
}

pub(crate) struct Drawn<'a> {
    /// From the top down, and from left to right.
    pub marks: Vec<Mark<'a>>,
    pub width: f64,
    pub height: f64,
}

/// A box, and its bottom left corner.
struct Placed {
    id: BoxId,
    left: f64,
    bottom: f64,
}

/// Trees side by side.
pub(crate) fn draw<'a>(layout: &'a Layout, roots: &[BoxId]) -> Drawn<'a> {
    let metrics = &layout.metrics;
    let outline = |id: BoxId| layout.boxes[id].outline;
    let height = roots.iter().map(|&it| outline(it).height).fold(0.0, f64::max);
    let mut marks = Vec::new();
    let mut pending = Vec::new();
    let mut width = 0.0;
    for &id in roots {
        pending.push(Placed { id, left: width, bottom: height });
        width += outline(id).width + metrics.rule_gap();
    }
    while let Some(Placed { id, left, bottom }) = pending.pop() {
        let tree = &layout.boxes[id];
        let mut y = bottom;
        for line in tree.lines.iter().rev() {
            y -= metrics.line_height;
            marks.push(Mark { x: left + tree.outline.text.left, y, ink: Ink::Line(line) });
        }
        let placed =
            |column: &Column, bottom: f64| Placed { id: column.id, left: left + column.offset, bottom };
        match &tree.top {
            Top::Nothing => {}
            Top::Bar { extent, label, premises } => {
                y -= metrics.bar_height;
                let ink = Ink::Bar { length: extent.length(), label, is_wrong: layout.is_wrong(tree) };
                marks.push(Mark { x: left + extent.left, y, ink });
                pending.extend(premises.iter().map(|it| placed(it, y)));
            }
            Top::Name(part) => {
                let name = &layout.part_names[part];
                let x = left + (tree.outline.width - name.width) / 2.0;
                marks.push(Mark { x, y: y - metrics.line_height, ink: Ink::Line(name) });
            }
            Top::Rows(rows) => {
                for row in rows.iter().rev() {
                    pending.extend(row.iter().map(|it| placed(it, y)));
                    y -= row.iter().map(|it| outline(it.id).height).fold(0.0, f64::max);
                }
            }
        }
    }
    marks.sort_by(|one, other| one.y.total_cmp(&other.y).then(one.x.total_cmp(&other.x)));
    Drawn { marks, width: width - metrics.rule_gap(), height }
}
