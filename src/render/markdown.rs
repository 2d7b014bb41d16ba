//! Markdown, with each tree as fractions between `$$`.

use std::io::Write;

use askama::Template;

use super::document::Document;
use super::latex::{self, Dialect, Formulas};
use super::layout::{Graphs, Item, Metrics, lay_out};
use super::{Package, Page, printable};
use crate::base::error::Result;

enum Block {
    Heading(String),
    Paragraph(String),
    Formula(String),
}

#[derive(Template)]
#[template(path = "document.md", escape = "none")]
struct Markdown {
    blocks: Vec<Block>,
}

/// Words with nothing in them that Markdown, HTML or a formula would take for markup.
fn escaped(words: &str) -> String {
    let one = |character: char| match character {
        '\\' | '`' | '*' | '_' | '[' | ']' | '#' | '|' | '~' | '$' => format!("\\{character}"),
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        _ => printable(character).to_string(),
    };
    words.chars().map(one).collect()
}

pub(super) fn write(document: Document, page: &Page, out: &mut dyn Write) -> Result<()> {
    // The page that shows it decides on the size.
    let metrics = Metrics { may_shrink: false, ..latex::metrics(Package::Frac, page, false)? };
    let layout = lay_out(document, metrics, Graphs::Listed)?;
    let formulas = Formulas { layout: &layout, dialect: Dialect::Markdown, package: Package::Frac };
    let block = |item: &Item| match item {
        Item::Heading(words) => Block::Heading(escaped(words)),
        Item::Paragraph(words) | Item::Remark(words) => Block::Paragraph(escaped(words)),
        Item::Table(table) => Block::Formula(formulas.table(table)),
        Item::Tree { title, root } => Block::Formula(formulas.titled(title.as_ref(), *root)),
        Item::Rules(rules) => Block::Formula(formulas.side_by_side(rules)),
    };
    Ok(Markdown { blocks: layout.items.iter().map(block).collect() }.write_into(out)?)
}
