//! SVG, PDF and PNG, drawn with no outside tool to look as the LaTeX does.
//!
//! Each item is painted as a `Drawing`, the drawings are put on sheets, and a thin writer for each
//! format does the rest.

mod drawing;
mod graph;
mod painter;
#[cfg(feature = "pictures")]
pub(super) mod pdf;
#[cfg(feature = "pictures")]
pub(super) mod png;
pub(super) mod svg;

use super::Page;
use super::document::{Block, Document};
use super::layout::{Face, Graphs, Metrics, lay_out};
use crate::base::error::Result;
use drawing::Drawing;
use painter::{Align, Band, Painter};

/// Around a picture, and around one that is to be a figure.
const MARGIN: f64 = 8.0;
const BARE_MARGIN: f64 = 2.0;

/// The document, in bands that each stay on one sheet.
fn bands(document: Document, page: &Page) -> Result<Vec<Band>> {
    let is_small = |block: &Block| matches!(block, Block::Graph(graph) if graph::is_drawable(graph));
    let graphs = if document.blocks.iter().any(is_small) { Graphs::Drawn } else { Graphs::Listed };
    let metrics = Metrics::typeset(Face::BuiltIn, page, document.small_capitals)?;
    let layout = lay_out(document, metrics, graphs)?;
    let painter = Painter { layout: &layout };
    let graph = layout.graph.iter().map(|it| painter.display(graph::paint(it, &painter)));
    Ok(graph.chain(layout.items.iter().flat_map(|it| painter.item(it))).collect())
}

/// Puts bands one under another, on sheets that are at least this wide and at most this high.
fn sheets(bands: Vec<Band>, width: f64, height: f64) -> Vec<Drawing> {
    let width = bands.iter().map(Band::least_width).fold(width, f64::max);
    let blank = || Drawing { width, ..Drawing::default() };
    let mut sheets = vec![blank()];
    for band in bands {
        let used = sheets.last().map_or(0.0, |it| it.height);
        if used > 0.0 && used + band.space_before + band.drawing.height + band.room_after > height {
            sheets.push(blank());
        }
        let Some(sheet) = sheets.last_mut() else { continue };
        let top = if sheet.height > 0.0 { sheet.height + band.space_before } else { 0.0 };
        let room = width - band.tag.as_ref().map_or(0.0, |it| it.width);
        let left = match band.align {
            Align::Left => 0.0,
            Align::Centre => ((width - band.drawing.width) / 2.0).min(room - band.drawing.width),
        };
        if let Some(tag) = band.tag {
            let middle = top + (band.drawing.height - tag.height) / 2.0;
            sheet.put(tag, room, middle);
        }
        sheet.put(band.drawing, left, top);
    }
    sheets
}

/// The whole document on one sheet, with its margin.
fn whole(document: Document, page: &Page) -> Result<Drawing> {
    let margin = if page.bare { BARE_MARGIN } else { MARGIN };
    let mut framed = Drawing::default();
    for sheet in sheets(bands(document, page)?, 0.0, f64::INFINITY) {
        framed.put(sheet, margin, margin);
    }
    Ok(Drawing { width: (framed.width + margin).ceil(), height: (framed.height + margin).ceil(), ..framed })
}

/// These formats take fewer steps than the others.
#[cfg(feature = "pictures")]
fn check_steps(document: &Document) -> Result<()> {
    use crate::base::diagnostic::Setting;
    use crate::base::error::Error;

    const MOST_STEPS: usize = 30_000;
    if document.steps.len() > MOST_STEPS {
        let title = format!("the derivation is past the limit of {MOST_STEPS} nodes for PDF and PNG");
        return Err(Error::limit(title)
            .with_help("show only its top, or use another format")
            .with_settings([Setting::Depth, Setting::Format("svg")]));
    }
    Ok(())
}
