//! PNG, at 216 dots to the inch where that is not too many.

use std::io::Write;

use rustc_hash::FxHashMap;
use tiny_skia::{FillRule, Paint, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

use super::drawing::{Colour, DASH, PEN_WIDTH, Pen, Segment};
use crate::base::diagnostic::Setting;
use crate::base::error::{Error, Result};
use crate::render::Page;
use crate::render::document::Document;

const MOST_PIXELS: f64 = 100e6;

fn path(segments: &[Segment]) -> Option<tiny_skia::Path> {
    let mut path = PathBuilder::new();
    for segment in segments {
        match *segment {
            Segment::Move(to) => path.move_to(to.x as f32, to.y as f32),
            Segment::Line(to) => path.line_to(to.x as f32, to.y as f32),
            Segment::Curve([one, two, to]) => path.cubic_to(
                one.x as f32,
                one.y as f32,
                two.x as f32,
                two.y as f32,
                to.x as f32,
                to.y as f32,
            ),
            Segment::Close => path.close(),
        }
    }
    path.finish()
}

fn paint(Colour([red, green, blue]): Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

pub(in crate::render) fn write(document: Document, page: &Page, out: &mut dyn Write) -> Result<()> {
    super::check_steps(&document)?;
    let drawing = super::whole(document, page)?;
    let too_large = || {
        Error::limit("the picture is past the limit of 100 million pixels")
            .with_help("show only its top, or use another format")
            .with_settings([Setting::Depth, Setting::Format("pdf")])
    };
    let fits = |scale: &f64| drawing.width * drawing.height * scale * scale <= MOST_PIXELS;
    let scale = [3.0, 2.0, 1.5].into_iter().find(fits).ok_or_else(too_large)?;
    let [width, height] = [drawing.width, drawing.height].map(|side| (side * scale).ceil() as u32);
    let mut pixels = Pixmap::new(width, height).ok_or_else(too_large)?;
    pixels.fill(tiny_skia::Color::WHITE);
    let scaled = Transform::from_scale(scale as f32, scale as f32);
    for own in &drawing.paths {
        let Some(path) = path(&own.segments) else { continue };
        if own.pen == Pen::Filled {
            pixels.fill_path(&path, &paint(own.colour), FillRule::Winding, scaled, None);
        } else {
            let dash = StrokeDash::new(vec![DASH as f32; 2], 0.0).filter(|_| own.pen == Pen::Dashed);
            let stroke = Stroke { width: PEN_WIDTH as f32, dash, ..Stroke::default() };
            pixels.stroke_path(&path, &paint(own.colour), &stroke, scaled, None);
        }
    }
    let mut outlines = FxHashMap::default();
    for words in &drawing.words {
        for sort in &words.sorts {
            let Some(outline) =
                outlines.entry((sort.font, sort.id.0)).or_insert_with(|| path(&sort.outline()))
            else {
                continue;
            };
            let placed = scaled
                .pre_translate(words.at.x as f32 + sort.x, words.at.y as f32 + sort.y)
                .pre_scale(sort.size, sort.size);
            pixels.fill_path(outline, &paint(words.colour), FillRule::Winding, placed, None);
        }
    }
    Ok(out.write_all(&pixels.encode_png().map_err(std::io::Error::other)?)?)
}
