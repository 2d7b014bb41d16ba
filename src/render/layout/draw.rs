//! Where each line and bar of a figure goes, for the formats that do not leave that to TeX.

use super::{Layout, Line, Metrics};

#[derive(Clone, Copy)]
pub(crate) enum Ink<'a> {
    Line(&'a Line),
    Bar { length: f64, label: Option<&'a str>, is_wrong: bool },
}

/// Something to draw, with the top left corner of its row.
#[derive(Clone, Copy)]
pub(crate) struct Mark<'a> {
    pub x: f64,
    pub y: f64,
    pub ink: Ink<'a>,
}

/// The marks of trees that stand side by side, and their width and height.
pub(crate) fn draw<'a>(layout: &'a Layout, roots: &[usize], metrics: &Metrics) -> (Vec<Mark<'a>>, f64, f64) {
    let height = roots.iter().map(|&root| layout.nodes[root].height).fold(0.0, f64::max);
    let mut marks = Vec::new();
    let mut pending = Vec::new();
    let mut width = 0.0;
    for &root in roots {
        pending.push((root, width, height));
        width += layout.nodes[root].width + 2.0 * metrics.gap;
    }
    while let Some((node, left, mut y)) = pending.pop() {
        let node = &layout.nodes[node];
        for row in node.rows.iter().rev() {
            let length = row.iter().map(|line| line.width + metrics.gap).sum::<f64>() - metrics.gap;
            let mut x = left + (node.text.left + node.text.right - length) / 2.0;
            y -= metrics.line_height;
            for line in row {
                marks.push(Mark { x, y, ink: Ink::Line(line) });
                x += line.width + metrics.gap;
            }
        }
        if node.has_bar {
            y -= metrics.bar_height;
            let ink =
                Ink::Bar { length: node.bar.length(), label: node.label.as_deref(), is_wrong: node.is_wrong };
            marks.push(Mark { x: left + node.bar.left, y, ink });
        }
        pending.extend(node.premises.iter().map(|it| (it.node, left + it.offset, y)));
    }
    marks.sort_by(|one, other| one.y.total_cmp(&other.y).then(one.x.total_cmp(&other.x)));
    (marks, width - 2.0 * metrics.gap, height)
}
