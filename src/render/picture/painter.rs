//! Each item of a layout as a drawing.

use super::drawing::{Colour, Drawing, Point, Words};
use crate::render::font::{self, Level, Shape};
use crate::render::layout::{
    BoxId, Gap, Ink, Item, LABEL_POINTS, Label, Layout, Line, Note, Size, Table, Title, WHERE, draw,
};
use crate::render::wrap;

/// In ems: the space around a display, and the height of a table's row.
const DISPLAY_SPACE: f64 = 2.0;
const ROW_HEIGHT: f64 = 1.45;
/// A line is this many of its ems high, and has its baseline this far down.
const LEADING: f64 = 1.2;
const BASELINE: f64 = 0.85;
const HEADING_POINTS: f64 = 12.0;
/// What must fit under a heading, in points.
const UNDER_HEADING: f64 = 70.0;

#[derive(Clone, Copy)]
pub(super) enum Align {
    Left,
    Centre,
}

/// A drawing that takes a strip of the page.
pub(super) struct Band {
    pub drawing: Drawing,
    pub align: Align,
    pub space_before: f64,
    /// It goes on the next sheet unless so much more fits on this one.
    pub room_after: f64,
    /// At the right margin.
    pub tag: Option<Drawing>,
}

impl Band {
    pub fn least_width(&self) -> f64 {
        self.drawing.width + self.tag.as_ref().map_or(0.0, |it| it.width)
    }
}

pub(super) struct Painter<'a> {
    pub layout: &'a Layout,
}

fn alone(words: Words) -> Drawing {
    let at = Point { x: 0.0, y: BASELINE * words.size };
    Drawing {
        width: words.width,
        height: LEADING * words.size,
        words: vec![Words { at, ..words }],
        paths: Vec::new(),
    }
}

fn plain(text: &str, shape: Shape, size: f64, colour: Colour) -> Drawing {
    let mut words = Words { text: text.to_owned(), ..Words::new(size, colour) };
    words.push(&font::glyphs(text, shape));
    alone(words)
}

impl Painter<'_> {
    fn em(&self) -> f64 {
        self.layout.metrics.em
    }

    /// A redex is underlined.
    pub fn line(&self, line: &Line, size: Size) -> Drawing {
        let metrics = &self.layout.metrics;
        let points = if size == Size::Small { LABEL_POINTS } else { metrics.em };
        let mut words = Words { text: self.layout.text(line), ..Words::new(points, Colour::BLACK) };
        let mut redex = None;
        for atom in &line.atoms {
            words.width += metrics.space(atom.gap, size);
            let start = words.width;
            font::runs(self.layout.token(atom.token)).iter().for_each(|run| words.push(&run.glyphs()));
            if atom.is_marked {
                redex.get_or_insert(start..start).end = words.width;
            }
        }
        let mut own = alone(words);
        if let Some(redex) = redex {
            own.rule(Point { x: redex.start, y: LEADING * points }, redex.end - redex.start, Colour::BLACK);
        }
        let mut indented = Drawing::default();
        indented.put(own, if line.is_continued { metrics.indent() } else { 0.0 }, 0.0);
        indented
    }

    pub fn rule_name(&self, name: &str, colour: Colour) -> Drawing {
        let mut words = Words { text: name.to_owned(), ..Words::new(LABEL_POINTS, colour) };
        let mut scripts_start = 0.0;
        for run in font::name_runs(name, self.layout.metrics.name_shape()) {
            let end = words.width;
            // The two scripts stand one over the other.
            words.width = if run.level == Level::Base { end } else { scripts_start };
            words.push(&run.glyphs());
            words.width = words.width.max(end);
            scripts_start = if run.level == Level::Base { words.width } else { scripts_start };
        }
        alone(words)
    }

    fn label(&self, label: &Label, colour: Colour) -> Drawing {
        let mut all = label.name.as_deref().map(|it| self.rule_name(it, colour)).unwrap_or_default();
        if let Some(conditions) = &label.conditions {
            all.put(self.line(conditions, Size::Small), 0.0, LABEL_POINTS);
        }
        all
    }

    fn trees(&self, roots: &[BoxId]) -> Drawing {
        let metrics = &self.layout.metrics;
        let drawn = draw(self.layout, roots);
        let mut all = Drawing { width: drawn.width, height: drawn.height, ..Drawing::default() };
        for mark in drawn.marks {
            match mark.ink {
                Ink::Line(line) => all.put(self.line(line, Size::Normal), mark.x, mark.y),
                Ink::Bar { length, label, is_wrong } => {
                    let colour = if is_wrong { Colour::WRONG } else { Colour::BLACK };
                    let y = mark.y + metrics.bar_height / 2.0;
                    all.rule(Point { x: mark.x, y }, length, colour);
                    let label = self.label(label, colour);
                    let top = y - label.height / 2.0;
                    all.put(label, mark.x + length + metrics.label_gap, top);
                }
            }
        }
        all
    }

    pub fn display(&self, drawing: Drawing) -> Band {
        Band {
            drawing,
            align: Align::Centre,
            space_before: DISPLAY_SPACE * self.em(),
            room_after: 0.0,
            tag: None,
        }
    }

    /// A part after its name.
    fn part(&self, name: &Line, root: BoxId) -> Drawing {
        let thick = self.layout.metrics.space(Gap::Thick, Size::Normal);
        let tree = self.trees(&[root]);
        let top = (tree.height - LEADING * self.em()) / 2.0;
        let mut all = Drawing::default();
        all.put(self.line(name, Size::Normal), 0.0, top);
        all.put(plain("=", Shape::Upright, self.em(), Colour::BLACK), all.width + thick, top);
        all.put(tree, all.width + thick + self.em(), 0.0);
        all
    }

    /// A band for each row, all of one width.
    fn table(&self, table: &Table) -> Vec<Band> {
        let metrics = &self.layout.metrics;
        let words = |text: &str| plain(text, Shape::Upright, metrics.em, Colour::BLACK);
        let spaced =
            |width: f64| if width > 0.0 { width + metrics.space(Gap::Thick, Size::Normal) } else { 0.0 };
        let opener = table.opener_width(metrics);
        let sign_start = opener + spaced(table.widest(|it| it.lead.width));
        let body_start = sign_start + spaced(table.widest(|it| it.sign.width));
        let note_start = body_start + table.widest(|it| it.body_width()) + metrics.note_gap();
        let mut rows = Vec::new();
        for row in &table.rows {
            let mut all =
                if table.is_legend() && rows.is_empty() { words(WHERE) } else { Drawing::default() };
            for (line, end) in [(&row.lead, sign_start), (&row.sign, body_start)] {
                all.put(self.line(line, Size::Normal), end - spaced(line.width), 0.0);
            }
            let mut top = 0.0;
            for (index, line) in row.body.iter().enumerate() {
                top = index as f64 * ROW_HEIGHT * metrics.em;
                all.put(self.line(line, Size::Normal), body_start, top);
            }
            match &row.note {
                Some(Note::Rule { number, name }) => {
                    number.iter().for_each(|it| all.put(words(&format!("({it})")), note_start, top));
                    let left = note_start + number.map_or(0.0, |it| metrics.number(it));
                    all.put(
                        self.rule_name(name, Colour::BLACK),
                        left,
                        top + BASELINE * (metrics.em - LABEL_POINTS),
                    )
                }
                Some(Note::Words(text)) => all.put(words(text), note_start, top),
                None => {}
            }
            rows.push(all);
        }
        let width = rows.iter().map(|it| it.width).fold(0.0, f64::max);
        let mut bands: Vec<_> = rows.into_iter().map(|row| self.display(Drawing { width, ..row })).collect();
        bands.iter_mut().skip(1).for_each(|it| it.space_before = (ROW_HEIGHT - LEADING) * metrics.em);
        bands
    }

    fn prose(&self, text: &str, shape: Shape, size: f64) -> Vec<Band> {
        let lines =
            wrap(text, self.layout.metrics.width, |it| font::advance(&font::glyphs(it, shape)) * size);
        let band = |(index, line): (usize, String)| Band {
            align: Align::Left,
            space_before: if index == 0 { size } else { 0.0 },
            ..self.display(plain(&line, shape, size, Colour::BLACK))
        };
        lines.into_iter().enumerate().map(band).collect()
    }

    pub fn item(&self, item: &Item) -> Vec<Band> {
        match item {
            Item::Heading(text) => {
                let mut bands = self.prose(text, Shape::Bold, HEADING_POINTS);
                bands[0].space_before *= 2.0;
                bands[0].room_after = UNDER_HEADING;
                bands
            }
            Item::Paragraph(text) | Item::Remark(text) => self.prose(text, Shape::Upright, self.em()),
            Item::Table(table) => self.table(table),
            Item::Tree { title: Some(Title::Part(name)), root } => vec![self.display(self.part(name, *root))],
            Item::Tree { title: Some(Title::Step(number)), root } => {
                let mut tag = Drawing::default();
                tag.put(
                    plain(&format!("({number})"), Shape::Upright, self.em(), Colour::BLACK),
                    self.em(),
                    0.0,
                );
                vec![Band { tag: Some(tag), ..self.display(self.trees(&[*root])) }]
            }
            Item::Tree { title: None, root } => vec![self.display(self.trees(&[*root]))],
            Item::Rules(rules) => vec![self.display(self.trees(rules))],
        }
    }
}
