//! PDF and PNG, made from the SVG drawing with no outside tool.

use std::collections::HashMap;
use std::io::Write;
use std::sync::Arc;

use askama::Template;
use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref};
use resvg::{tiny_skia, usvg};

use super::Page;
use super::document::Document;
use super::svg::{FONT, PAGE_HEIGHT, SvgPage, sheets, whole};
use crate::base::diagnostic::Setting;
use crate::base::error::{Error, Result};

/// Shaping text is slow, so these formats take fewer steps than the others.
const MOST_STEPS: usize = 30_000;
const MOST_PIXELS: f32 = 100e6;
const A4: (f32, f32) = (595.0, 842.0);

fn check(document: &Document) -> Result<()> {
    if document.steps.len() > MOST_STEPS {
        let title = format!("the derivation is past the limit of {MOST_STEPS} nodes for PDF and PNG");
        return Err(Error::limit(title)
            .with_help("show only its top, or use another format")
            .with_settings([Setting::Depth, Setting::Format("svg")]));
    }
    Ok(())
}

fn failed(cause: impl std::fmt::Display) -> Error {
    std::io::Error::other(cause.to_string()).into()
}

/// With 72 dots to the inch, one unit is one point.
fn parse(sheet: &SvgPage) -> Result<usvg::Tree> {
    let mut fonts = usvg::fontdb::Database::new();
    fonts.load_font_source(usvg::fontdb::Source::Binary(Arc::new(FONT())));
    let options = usvg::Options { fontdb: Arc::new(fonts), dpi: 72.0, ..usvg::Options::default() };
    usvg::Tree::from_str(&sheet.render().map_err(failed)?, &options).map_err(failed)
}

pub(super) fn write_png(document: Document, page: &Page, out: &mut dyn Write) -> Result<()> {
    check(&document)?;
    let sheet = whole(document, page)?;
    let area = ((sheet.width + 20.0) * (sheet.height + 20.0)) as f32;
    let scale = [3.0, 2.0, 1.5].into_iter().find(|scale| area * scale * scale <= MOST_PIXELS);
    let too_large = || {
        Error::limit("the picture is past the limit of 100 million pixels")
            .with_help("show only its top, or use another format")
            .with_settings([Setting::Depth, Setting::Format("pdf")])
    };
    let scale = scale.ok_or_else(too_large)?;
    let tree = parse(&sheet)?;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|side| (side * scale).ceil() as u32);
    let mut pixels = tiny_skia::Pixmap::new(width, height).ok_or_else(too_large)?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixels.as_mut());
    Ok(out.write_all(&pixels.encode_png().map_err(failed)?)?)
}

pub(super) fn write_pdf(document: Document, page: &Page, out: &mut dyn Write) -> Result<()> {
    check(&document)?;
    let mut pdf = Pdf::new();
    let mut next = Ref::new(1);
    let mut pages = Vec::new();
    let catalog = next.bump();
    let page_tree = next.bump();
    let drawing = Name(b"Drawing");
    let text_width = Some(page.points()? as f32).filter(|it| it.is_finite());
    for mut sheet in sheets(document, page, PAGE_HEIGHT)? {
        sheet.margin = 2.0;
        let tree = parse(&sheet)?;
        let (chunk, picture) =
            svg2pdf::to_chunk(&tree, svg2pdf::ConversionOptions::default()).map_err(failed)?;
        let mut numbers = HashMap::new();
        pdf.extend(&chunk.renumber(|old| *numbers.entry(old).or_insert_with(|| next.bump())));
        let width = tree.size().width();
        let height = tree.size().height();
        let id = next.bump();
        let contents = next.bump();
        let paper = (A4.0.max(text_width.unwrap_or(width) + 72.0), A4.1.max(height + 144.0));
        let mut entry = pdf.page(id);
        entry.media_box(Rect::new(0.0, 0.0, paper.0, paper.1)).parent(page_tree).contents(contents);
        entry.resources().x_objects().pair(drawing, numbers[&picture]);
        entry.finish();
        let mut content = Content::new();
        content
            .transform([
                width,
                0.0,
                0.0,
                height,
                (paper.0 - text_width.unwrap_or(width)) / 2.0,
                paper.1 - 72.0 - height,
            ])
            .x_object(drawing);
        pdf.stream(contents, &content.finish());
        pages.push(id);
    }
    pdf.catalog(catalog).pages(page_tree);
    pdf.pages(page_tree).count(pages.len() as i32).kids(pages);
    Ok(out.write_all(&pdf.finish())?)
}
