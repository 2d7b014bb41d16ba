//! SVG. The glyphs that it uses are outlines, so it looks the same in every program. Its text lies
//! unseen over them, to be searched and copied. That has no fill, since MuPDF paints a transparent one.

use std::fmt::Write as _;
use std::io::Write;

use askama::Template;
use rustc_hash::FxHashMap;

use super::drawing::{Colour, DASH, Drawing, PEN_WIDTH, Pen, Point, Segment, Sort, Words};
use crate::base::error::Result;
use crate::render::document::Document;
use crate::render::font::{Font, UNITS_PER_EM};
use crate::render::{Page, check_size, printable};

/// About what one use of a glyph takes.
const BYTES_PER_SORT: u64 = 40;

/// A glyph at one size.
type Key = (Font, u16, u32);

#[derive(Template)]
#[template(path = "picture.svg", escape = "html")]
struct Svg<'a> {
    drawing: &'a Drawing,
    /// The first use of each glyph.
    glyphs: Vec<Sort>,
    numbers: FxHashMap<Key, usize>,
}

fn key(sort: &Sort) -> Key {
    (sort.font, sort.id.0, sort.size.to_bits())
}

/// To a hundredth, with no zeros at its end.
fn number(value: impl Into<f64>) -> f64 {
    (value.into() * 100.0).round() / 100.0 + 0.0
}

fn data(segments: &[Segment], scale: f64) -> String {
    let mut data = String::new();
    for segment in segments {
        let (letter, points): (_, &[Point]) = match segment {
            Segment::Move(point) => ('M', std::slice::from_ref(point)),
            Segment::Line(point) => ('L', std::slice::from_ref(point)),
            Segment::Curve(points) => ('C', points),
            Segment::Close => ('Z', &[]),
        };
        data.push(letter);
        for (index, value) in
            points.iter().flat_map(|it| [it.x, it.y]).map(|it| number(it * scale)).enumerate()
        {
            let _ = write!(data, "{}{value}", if index > 0 && value >= 0.0 { " " } else { "" });
        }
    }
    data
}

impl Svg<'_> {
    fn outline(sort: &Sort) -> String {
        let scale = number(sort.size) / UNITS_PER_EM;
        format!(r#"transform="scale({scale:.5})" d="{}""#, data(&sort.outline(), UNITS_PER_EM))
    }

    fn uses(&self, words: &Words) -> String {
        let mut uses = String::new();
        for sort in &words.sorts {
            let _ = write!(uses, r##"<use href="#g{}" x="{}""##, self.numbers[&key(sort)], number(sort.x));
            let _ =
                if sort.y == 0.0 { write!(uses, "/>") } else { write!(uses, r#" y="{}"/>"#, number(sort.y)) };
        }
        uses
    }

    fn text(words: &Words) -> String {
        words.text.chars().map(printable).collect()
    }

    fn colour(Colour([red, green, blue]): &Colour) -> String {
        format!("#{red:02x}{green:02x}{blue:02x}")
    }
}

pub(in crate::render) fn write(document: Document, page: &Page, out: &mut dyn Write) -> Result<()> {
    let drawing = super::whole(document, page)?;
    check_size(drawing.words.iter().map(|it| it.sorts.len() as u64 * BYTES_PER_SORT).sum())?;
    let mut svg = Svg { drawing: &drawing, glyphs: Vec::new(), numbers: FxHashMap::default() };
    for sort in drawing.words.iter().flat_map(|it| &it.sorts) {
        svg.numbers.entry(key(sort)).or_insert_with(|| {
            svg.glyphs.push(*sort);
            svg.glyphs.len() - 1
        });
    }
    svg.write_into(out)?;
    Ok(writeln!(out)?)
}
