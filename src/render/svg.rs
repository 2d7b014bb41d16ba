//! The drawing behind SVG, PDF and PNG. Its text stays text.

use std::io::Write;

use askama::Template;
use base64::Engine;
use unicode_normalization::UnicodeNormalization;

use super::document::Document;
use super::layout::{Atom, Ink, Item, Layout, Line, Metrics, draw, lay_out};
use super::{Page, wrap};
use crate::base::error::Result;
use crate::phrase::Style;

pub(super) const FONT: fn() -> &'static [u8] = dejavu::sans_mono::regular;
const FONT_SIZE: f64 = 8.5;
/// Every glyph of the font is this wide, in ems.
const ADVANCE: f64 = 0.602_05;
const COLUMN: f64 = FONT_SIZE * ADVANCE;
const LABEL_SIZE: f64 = 7.5;
const LINE: f64 = 11.5;
const BAR: f64 = 3.0;
/// How much of a page the figures may fill.
pub(super) const PAGE_HEIGHT: f64 = 690.0;

/// One line of text, from its baseline's start.
#[derive(Clone)]
struct Text {
    x: f64,
    y: f64,
    /// Each with its colour and size.
    spans: Vec<(String, &'static str, f64)>,
}

#[derive(Clone, Default, Template)]
#[template(path = "picture.svg", escape = "html")]
pub(super) struct SvgPage {
    pub width: f64,
    pub height: f64,
    pub margin: f64,
    /// The font in base 64, where the picture must carry it.
    font: Option<String>,
    texts: Vec<Text>,
    /// Each has its start, its height, its length and its colour.
    bars: Vec<(f64, f64, f64, &'static str)>,
}

struct Painter<'a> {
    layout: &'a Layout,
    face: Option<&'a ttf_parser::Face<'a>>,
    sheet: SvgPage,
}

/// The text with a stand-in for each character that the font lacks.
fn drawable(text: &str, face: Option<&ttf_parser::Face>) -> String {
    let one = |character: char| match character {
        _ if !character.is_control() && face.is_none_or(|face| face.glyph_index(character).is_some()) => {
            character.to_string()
        }
        'ℰ' => "Ɛ".to_owned(),
        // A script letter, such as `𝒟` or `ℓ`, is drawn as the plain one.
        _ if let Some(plain) = character.nfkc().next().filter(char::is_ascii_alphabetic)
            && character.nfkc().count() == 1 =>
        {
            plain.to_string()
        }
        _ => format!("‹U+{:04X}›", u32::from(character)),
    };
    text.chars().map(one).collect()
}

/// The document on sheets that are at most this high.
pub(super) fn sheets(document: Document, page: &Page, height: f64) -> Result<Vec<SvgPage>> {
    let face = ttf_parser::Face::parse(FONT(), 0).ok();
    let width = page.points()?;
    let columns = |text: &str| drawable(text, face.as_ref()).chars().count() as f64;
    let metrics = Metrics {
        token: &|token| columns(&token.text) * COLUMN,
        label: &|label| columns(label) * LABEL_SIZE * ADVANCE + 3.0,
        space: COLUMN,
        gap: 2.5 * COLUMN,
        overhang: 3.0,
        line_height: LINE,
        bar_height: BAR,
        spans_trees: false,
        width,
        height: if width.is_finite() { PAGE_HEIGHT - 3.0 * LINE } else { f64::INFINITY },
        cuts: true,
        ascii: page.ascii,
        capitals: false,
    };
    let layout = lay_out(document, &metrics)?;
    let mut sheets = Vec::new();
    let mut painter = Painter { layout: &layout, face: face.as_ref(), sheet: SvgPage::default() };
    for item in &layout.items {
        let mut room = |painter: &mut Painter, needed: f64| {
            if painter.sheet.height + needed > height && painter.sheet.height > 0.0 {
                sheets.push(std::mem::take(&mut painter.sheet));
            }
            painter.sheet.height += needed;
            painter.sheet.height - needed
        };
        match item {
            Item::Heading(words) | Item::Paragraph(words) | Item::Remark(words) => {
                let (size, colour) =
                    if let Item::Heading(_) = item { (11.0, "#000") } else { (FONT_SIZE, "#444") };
                for line in wrap(&drawable(words, painter.face), width / (size * ADVANCE)) {
                    let top = room(&mut painter, size * 1.8);
                    painter.text(0.0, top + size * 1.2, vec![(line, colour, size)]);
                }
            }
            Item::Lines(lines, label) => {
                for (index, line) in lines.iter().enumerate() {
                    let top = room(&mut painter, LINE + 1.0);
                    let x = if index > 0 { 2.0 * COLUMN } else { 0.0 };
                    painter.line(x, top, line);
                    if index + 1 == lines.len()
                        && let Some(label) = label
                    {
                        painter.label(x + line.width + metrics.gap, top + 8.5, label, false);
                    }
                }
            }
            Item::Figure(name, roots) => {
                let (marks, _, own) = draw(&layout, roots, &metrics);
                let title = if name.is_some() { LINE } else { 0.0 };
                let top = room(&mut painter, title + own + LINE) + 3.0;
                name.iter().for_each(|name| painter.line(0.0, top, name));
                for mark in marks {
                    let y = top + title + mark.y;
                    match mark.ink {
                        Ink::Line(line) => painter.line(mark.x, y, line),
                        Ink::Bar { length, label, is_wrong } => {
                            painter.sheet.bars.push((
                                mark.x,
                                y + BAR / 2.0,
                                length,
                                if is_wrong { "#c00" } else { "#000" },
                            ));
                            painter.sheet.width = painter.sheet.width.max(mark.x + length);
                            label.into_iter().for_each(|label| {
                                painter.label(mark.x + length + 3.0, y + 4.0, label, is_wrong)
                            });
                        }
                    }
                }
            }
        }
    }
    sheets.push(painter.sheet);
    Ok(sheets)
}

impl Painter<'_> {
    fn text(&mut self, x: f64, y: f64, spans: Vec<(String, &'static str, f64)>) {
        let length: f64 = spans.iter().map(|span| span.0.chars().count() as f64 * span.2 * ADVANCE).sum();
        self.sheet.width = self.sheet.width.max(x + length);
        let spans = spans.chunk_by(|one, other| (one.1, one.2) == (other.1, other.2));
        let spans =
            spans.map(|run| (run.iter().map(|it| it.0.as_str()).collect(), run[0].1, run[0].2)).collect();
        self.sheet.texts.push(Text { x, y, spans });
    }

    fn line(&mut self, x: f64, top: f64, line: &Line) {
        let span = |atom: &Atom| {
            let Atom::Token(id, is_marked) = *atom else { return (" ".to_owned(), "#000", FONT_SIZE) };
            let colour = match self.layout.token(id).style {
                _ if is_marked => "#b0107a",
                Style::Keyword => "#1a4fa0",
                Style::String => "#1c6b2a",
                Style::Metavariable => "#8a4b00",
                _ => "#000",
            };
            (drawable(&self.layout.token(id).text, self.face), colour, FONT_SIZE)
        };
        self.text(x, top + FONT_SIZE + 0.3, line.atoms.iter().map(span).collect());
    }

    /// Small capitals are capitals in a smaller size, so that the name can still be searched for.
    fn label(&mut self, x: f64, y: f64, label: &str, is_wrong: bool) {
        let colour = if is_wrong { "#c00" } else { "#444" };
        let span = |letter: char| match letter.is_ascii_lowercase() && self.layout.document.small_capitals {
            true => (letter.to_ascii_uppercase().to_string(), colour, LABEL_SIZE * 0.86),
            false => (letter.to_string(), colour, LABEL_SIZE),
        };
        self.text(x, y, drawable(label, self.face).chars().map(span).collect());
    }
}

/// The whole document on one sheet.
pub(super) fn whole(document: Document, page: &Page) -> Result<SvgPage> {
    Ok(SvgPage { margin: 8.0, ..sheets(document, page, f64::INFINITY)?.pop().unwrap_or_default() })
}

pub(super) fn write(document: Document, page: &Page, out: &mut dyn Write) -> Result<()> {
    let font = Some(base64::engine::general_purpose::STANDARD.encode(FONT()));
    SvgPage { font, ..whole(document, page)? }.write_into(out)?;
    Ok(writeln!(out)?)
}
