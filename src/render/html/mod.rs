//! One page that works offline. The layout's boxes go in as data, and its script draws the open ones.

mod drawing;

use std::io::Write;

use askama::Template;

pub(crate) use drawing::Drawing;

use super::document::{Block, Document};
use super::{Format, Page};
use crate::base::error::Result;

/// About what a character of a judgment takes, as data and as LaTeX.
const BYTES_PER_CHARACTER: u64 = 10;

/// Each imports only those before it.
const MODULES: [&str; 7] = [
    include_str!("../../../templates/page/elements.js"),
    include_str!("../../../templates/page/formulas.js"),
    include_str!("../../../templates/page/trees.js"),
    include_str!("../../../templates/page/figure.js"),
    include_str!("../../../templates/page/sections.js"),
    include_str!("../../../templates/page/theme.js"),
    include_str!("../../../templates/page/page.js"),
];

#[derive(Template)]
#[template(path = "page/page.html")]
struct Html<'a> {
    title: String,
    small_capitals: bool,
    data: String,
    script: String,
    latex: &'a str,
}

fn written(document: &Document, page: &Page, format: Format) -> Result<String> {
    let mut bytes = Vec::new();
    super::write(document.clone(), &Page { format, ..page.clone() }, &mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// JSON with no `<` in it, so that nothing can end its element.
pub(crate) fn json_in_html(data: &impl serde::Serialize) -> Result<String> {
    Ok(serde_json::to_string(data).map_err(std::io::Error::other)?.replace('<', "\\u003c"))
}

/// The modules as one script.
fn script() -> String {
    let lines = MODULES.iter().flat_map(|it| it.lines()).filter(|it| !it.starts_with("import "));
    lines.map(|it| it.strip_prefix("export ").unwrap_or(it)).collect::<Vec<_>>().join("\n")
}

/// What the page's script draws.
pub(crate) fn drawing(document: Document, page: &Page) -> Result<Drawing> {
    match document.blocks[..] {
        [Block::Graph(_)] => Ok(Drawing::of_picture(written(&document, page, Format::Svg)?)),
        _ => drawing::collect(document, page),
    }
}

pub(super) fn write(document: Document, page: &Page, out: &mut dyn Write) -> Result<()> {
    if page.points()?.is_infinite() {
        let of_bindings = document.bound_terms().map(|it| document.phrases.columns(it));
        let characters = of_bindings.fold(document.characters(), u64::saturating_add);
        super::check_size(characters.saturating_mul(BYTES_PER_CHARACTER))?;
    }
    let latex = written(&document, page, Format::Latex)?;
    let title = format!("{} ({})", document.language, document.semantics);
    let small_capitals = document.small_capitals;
    let data = json_in_html(&drawing(document, page)?)?;
    Html { title, small_capitals, data, script: script(), latex: &latex }.write_into(out)?;
    Ok(writeln!(out)?)
}
