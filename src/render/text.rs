//! Premises over a bar, in plain text.

use std::io::Write;

use unicode_width::UnicodeWidthStr;

use super::document::Document;
use super::layout::{Atom, Ink, Item, Layout, Line, Metrics, draw, lay_out};
use super::{Page, wrap};
use crate::base::error::Result;
use crate::phrase::Style;

pub(super) fn metrics(width: f64, ascii: bool) -> Metrics<'static> {
    Metrics {
        token: &|token| token.text.width() as f64,
        label: &|label| label.width() as f64 + 1.0,
        space: 1.0,
        gap: 3.0,
        overhang: 0.0,
        line_height: 1.0,
        bar_height: 1.0,
        spans_trees: false,
        width,
        height: if width.is_finite() { 200.0 } else { f64::INFINITY },
        cuts: true,
        ascii,
        capitals: true,
    }
}

pub(super) fn write(document: Document, page: &Page, out: &mut dyn Write) -> Result<()> {
    let metrics = metrics(page.columns()?, page.ascii);
    let layout = lay_out(document, &metrics)?;
    let area = |item: &Item| {
        if let Item::Figure(_, roots) = item {
            roots.iter().map(|&it| layout.nodes[it].width * layout.nodes[it].height).sum()
        } else {
            0.0
        }
    };
    super::check_size(layout.items.iter().map(area).sum::<f64>() as u64)?;
    let writer = Writer { layout: &layout, page };
    let labelled = layout
        .items
        .iter()
        .filter_map(|item| if let Item::Lines(lines, Some(_)) = item { lines.last() } else { None });
    let label_column = labelled.map(|line| line.width + 2.0).fold(0.0, f64::max);
    for (index, item) in layout.items.iter().enumerate() {
        let is_run_on = matches!(
            (layout.items.get(index.wrapping_sub(1)), item),
            (None, _) | (Some(Item::Lines(..)), Item::Lines(..)) | (Some(Item::Remark(_)), Item::Remark(_))
        );
        if !is_run_on {
            writeln!(out)?;
        }
        match item {
            Item::Heading(text) => writeln!(out, "{}", writer.paint("1", text))?,
            Item::Paragraph(text) => {
                wrap(text, metrics.width).iter().try_for_each(|line| writeln!(out, "{line}"))?
            }
            Item::Remark(text) => {
                wrap(text, metrics.width - 3.0).iter().try_for_each(|line| writeln!(out, "// {line}"))?
            }
            Item::Lines(lines, label) => {
                let text: Vec<_> = lines.iter().map(|line| writer.line(line)).collect();
                write!(out, "{}", text.join("\n    "))?;
                if let (Some(label), Some(last)) = (label, lines.last()) {
                    let is_bracketed =
                        !page.colour && last.atoms.iter().any(|it| matches!(it, Atom::Token(_, true)));
                    let end = last.width
                        + if is_bracketed { 2.0 } else { 0.0 }
                        + if lines.len() > 1 { 4.0 } else { 0.0 };
                    let gap = (label_column.min(metrics.width - 3.0 - label.width() as f64) - end).max(0.0)
                        as usize
                        + 3;
                    write!(out, "{}{}", " ".repeat(gap), writer.paint("36", label))?;
                }
                writeln!(out)?;
            }
            Item::Figure(name, roots) => {
                name.iter().try_for_each(|name| writeln!(out, "{}\n", writer.line(name)))?;
                writer.figure(roots, &metrics, out)?;
            }
        }
    }
    Ok(())
}

struct Writer<'a> {
    layout: &'a Layout,
    page: &'a Page,
}

impl Writer<'_> {
    fn paint(&self, code: &str, text: &str) -> String {
        if self.page.colour && !code.is_empty() {
            format!("\x1b[{code}m{text}\x1b[0m")
        } else {
            text.to_owned()
        }
    }

    /// Without colour, a redex is put in brackets of its own.
    fn line(&self, line: &Line) -> String {
        let brackets = if self.page.colour {
            ["", ""]
        } else if self.page.ascii {
            ["[[", "]]"]
        } else {
            ["⟦", "⟧"]
        };
        let mut text = String::new();
        let mut spaces = 0;
        let mut was_marked = false;
        for atom in &line.atoms {
            let Atom::Token(id, is_marked) = *atom else {
                spaces += 1;
                continue;
            };
            let token = self.layout.token(id);
            let code = match token.style {
                _ if is_marked => "1;4;35",
                Style::Keyword => "1",
                Style::String => "32",
                Style::Metavariable => "33",
                Style::Math => "34",
                _ => "",
            };
            text += if was_marked && !is_marked { brackets[1] } else { "" };
            text.extend(std::iter::repeat_n(' ', std::mem::take(&mut spaces)));
            text += if is_marked && !was_marked { brackets[0] } else { "" };
            text += &self.paint(code, &token.text);
            was_marked = is_marked;
        }
        text + if was_marked { brackets[1] } else { "" }
    }

    fn figure(&self, roots: &[usize], metrics: &Metrics, out: &mut dyn Write) -> std::io::Result<()> {
        for row in draw(self.layout, roots, metrics).0.chunk_by(|one, other| one.y == other.y) {
            let mut column = 0;
            for mark in row {
                let (text, width) = match mark.ink {
                    Ink::Line(line) => (self.line(line), line.width as usize),
                    Ink::Bar { length, label, is_wrong } => {
                        // A shorter run of hyphens would read as an operator.
                        let length = length.round().max(3.0) as usize;
                        let bar = self.paint(
                            if is_wrong { "31" } else { "2" },
                            &if self.page.ascii { "-" } else { "─" }.repeat(length),
                        );
                        let shown = label.map(|label| {
                            format!(" {}", self.paint(if is_wrong { "1;31" } else { "36" }, label))
                        });
                        (bar + &shown.unwrap_or_default(), length + label.map_or(0, |it| it.width() + 1))
                    }
                };
                let gap = (mark.x as usize).saturating_sub(column).max(if column > 0 { 2 } else { 0 });
                write!(out, "{}{text}", " ".repeat(gap))?;
                column += gap + width;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}
