//! Premises over a bar, in plain text.

use std::io::Write;

use unicode_width::UnicodeWidthStr;

use super::document::Document;
use super::layout::{
    Atom, BoxId, Graphs, Ink, Item, Layout, Line, Metrics, Note, Size, Table, Title, WHERE, draw, lay_out,
};
use super::{Page, wrap};
use crate::base::error::Result;
use crate::phrase::Style;

/// The parameters of the terminal's escapes.
const PLAIN: &str = "";
const BOLD: &str = "1";
const FAINT: &str = "2";
const RED: &str = "31";
const BOLD_RED: &str = "1;31";
const GREEN: &str = "32";
const YELLOW: &str = "33";
const BLUE: &str = "34";
const BOLD_UNDERLINED_MAGENTA: &str = "1;4;35";
const CYAN: &str = "36";

const COMMENT: &str = "// ";
/// A shorter run of hyphens would read as an operator.
const SHORTEST_BAR: f64 = 3.0;

pub(super) fn write(document: Document, page: &Page, out: &mut dyn Write) -> Result<()> {
    let layout = lay_out(document, Metrics::terminal(page.columns()?, page), Graphs::Listed)?;
    let area = |item: &Item| match item {
        Item::Tree { root, .. } => layout.boxes[*root].outline.width * layout.boxes[*root].outline.height,
        _ => 0.0,
    };
    super::check_size(layout.items.iter().map(area).sum::<f64>() as u64)?;
    let writer = Writer { layout: &layout, page };
    let mut previous = None;
    for item in &layout.items {
        match (previous.replace(item), item) {
            (None, _) | (Some(Item::Remark(_)), Item::Remark(_)) => {}
            _ => writeln!(out)?,
        }
        writer.item(item, out)?;
    }
    Ok(())
}

struct Writer<'a> {
    layout: &'a Layout,
    page: &'a Page,
}

/// Some text, which may have escapes in it.
#[derive(Default)]
struct Painted {
    text: String,
    columns: usize,
}

impl Painted {
    fn push(&mut self, next: &Painted) {
        self.text += &next.text;
        self.columns += next.columns;
    }

    fn pad_to(&mut self, column: usize) {
        self.text.extend(std::iter::repeat_n(' ', column.saturating_sub(self.columns)));
        self.columns = self.columns.max(column);
    }
}

impl Writer<'_> {
    fn paint(&self, code: &str, text: &str) -> Painted {
        let is_coloured = self.page.colour && code != PLAIN;
        Painted {
            text: if is_coloured { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_owned() },
            columns: text.width(),
        }
    }

    fn item(&self, item: &Item, out: &mut dyn Write) -> std::io::Result<()> {
        let metrics = &self.layout.metrics;
        let wrapped = |text, room| wrap(text, room, |it| metrics.words(it)).into_iter();
        match item {
            Item::Heading(text) => writeln!(out, "{}", self.paint(BOLD, text).text),
            Item::Paragraph(text) => {
                wrapped(text, metrics.width).try_for_each(|line| writeln!(out, "{line}"))
            }
            Item::Remark(text) => wrapped(text, metrics.width - metrics.words(COMMENT))
                .try_for_each(|line| writeln!(out, "{COMMENT}{line}")),
            Item::Table(table) => self.table(table, out),
            Item::Tree { title, root } => {
                match title {
                    Some(Title::Part(name)) => writeln!(out, "{} =\n", self.line(name).text)?,
                    Some(Title::Step(number)) => writeln!(out, "({number})\n")?,
                    None => {}
                }
                self.trees(&[*root], out)
            }
            Item::Rules(rules) => self.trees(rules, out),
        }
    }

    fn line(&self, line: &Line) -> Painted {
        self.one_of(std::slice::from_ref(line), 0)
    }

    /// One of the lines of a phrase. Without colour, a redex is put in brackets of its own.
    fn one_of(&self, lines: &[Line], index: usize) -> Painted {
        let line = &lines[index];
        let before = index.checked_sub(1).and_then(|it| lines[it].atoms.last());
        let after = lines.get(index + 1).and_then(|it| it.atoms.first());
        let brackets = match (self.page.colour, self.page.ascii) {
            (true, _) => ["", ""],
            (false, true) => ["[[", "]]"],
            (false, false) => ["⟦", "⟧"],
        };
        let [open, close] = brackets.map(|it| self.paint(PLAIN, it));
        let mut all = Painted::default();
        all.pad_to(if line.is_continued { self.layout.metrics.indent() as usize } else { 0 });
        for (index, atom) in line.atoms.iter().enumerate() {
            let token = self.layout.token(atom.token);
            let code = match token.style {
                _ if atom.is_marked => BOLD_UNDERLINED_MAGENTA,
                Style::Keyword => BOLD,
                Style::String => GREEN,
                Style::Metavariable => YELLOW,
                Style::Math => BLUE,
                _ => PLAIN,
            };
            let is_marked = |at: usize, or_else: Option<&Atom>| {
                line.atoms.get(at).or(or_else).is_some_and(|it| it.is_marked)
            };
            all.pad_to(all.columns + self.layout.metrics.space(atom.gap, Size::Normal) as usize);
            if atom.is_marked && !is_marked(index.wrapping_sub(1), before) {
                all.push(&open);
            }
            all.push(&self.paint(code, &token.text));
            if atom.is_marked && !is_marked(index + 1, after) {
                all.push(&close);
            }
        }
        all
    }

    fn table(&self, table: &Table, out: &mut dyn Write) -> std::io::Result<()> {
        let metrics = &self.layout.metrics;
        let with_space = |width: f64| if width > 0.0 { width as usize + 1 } else { 0 };
        let lead_start = if table.is_legend() { WHERE.len() + 1 } else { 0 };
        let body_start = lead_start
            + with_space(table.widest(|it| it.lead.width))
            + with_space(table.widest(|it| it.sign.width));
        let bodies: Vec<Vec<_>> = table
            .rows
            .iter()
            .map(|row| (0..row.body.len()).map(|it| self.one_of(&row.body, it)).collect())
            .collect();
        let note_start = body_start
            + bodies.iter().flatten().map(|it| it.columns).max().unwrap_or(0)
            + metrics.note_gap() as usize;
        for (index, (row, body)) in table.rows.iter().zip(&bodies).enumerate() {
            let mut line = self.paint(PLAIN, if table.is_legend() && index == 0 { WHERE } else { "" });
            line.pad_to(lead_start);
            line.push(&self.line(&row.lead));
            line.pad_to(body_start - with_space(row.sign.width));
            line.push(&self.line(&row.sign));
            for (index, part) in body.iter().enumerate() {
                if index > 0 {
                    writeln!(out, "{}", std::mem::take(&mut line).text)?;
                }
                line.pad_to(body_start);
                line.push(part);
            }
            if let Some(note) = &row.note {
                line.pad_to(note_start);
                if let Note::Rule { number: Some(number), .. } = note {
                    line.push(&self.paint(FAINT, &format!("({number})  ")));
                }
                line.push(&match note {
                    Note::Rule { name, .. } => self.paint(CYAN, name),
                    Note::Words(words) => self.paint(FAINT, words),
                });
            }
            writeln!(out, "{}", line.text.trim_end())?;
        }
        Ok(())
    }

    fn trees(&self, roots: &[BoxId], out: &mut dyn Write) -> std::io::Result<()> {
        for row in draw(self.layout, roots).marks.chunk_by(|one, other| one.y == other.y) {
            let mut line = Painted::default();
            for mark in row {
                line.pad_to((mark.x as usize).max(if line.columns > 0 { line.columns + 2 } else { 0 }));
                match mark.ink {
                    Ink::Line(text) => line.push(&self.line(text)),
                    Ink::Bar { length, label, is_wrong } => {
                        let bar = if self.page.ascii { "-" } else { "─" }
                            .repeat(length.round().max(SHORTEST_BAR) as usize);
                        line.push(&self.paint(if is_wrong { RED } else { FAINT }, &bar));
                        if let Some(name) = &label.name {
                            line.pad_to(line.columns + 1);
                            line.push(&self.paint(if is_wrong { BOLD_RED } else { CYAN }, name));
                        }
                    }
                }
            }
            writeln!(out, "{}", line.text)?;
        }
        Ok(())
    }
}
