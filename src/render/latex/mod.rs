//! LaTeX: a fragment, a whole document, or one box.

mod formulas;
mod spelling;

use std::io::Write;

use askama::Template;

pub(super) use formulas::Formulas;
pub(super) use spelling::Dialect;

use super::document::Document;
use super::layout::{Face, Graphs, Item, Metrics, Title, lay_out};
use super::{Package, Page, Width, wrap};
use crate::base::error::Result;

/// TeX holds a whole alignment in memory.
const ROWS_PER_DISPLAY: usize = 200;
/// A longer table may go on over the page.
const ROWS_KEPT_TOGETHER: usize = 12;
const SOURCE_COLUMNS: f64 = 90.0;

/// A short macro, and the one by which a document sets its font.
struct Font {
    short: &'static str,
    hook: &'static str,
    usual: &'static str,
    in_mathjax: &'static str,
}

#[derive(Template)]
#[template(path = "latex/document.tex", syntax = "latex", escape = "none")]
struct Source<'a> {
    page: &'a Page,
    package: Option<&'static str>,
    /// In points.
    width: Option<f64>,
    size: f64,
    /// Those that the body uses.
    fonts: Vec<Font>,
    has_quotes: bool,
    has_decimals: bool,
    has_long_table: bool,
    body: String,
}

/// No definition has a parameter, since a `#` cannot be pasted into a frame of beamer.
fn fonts(small_capitals: bool) -> [Font; 5] {
    let font = |short, hook, usual| Font { short, hook, usual, in_mathjax: usual };
    // Other encodings and families have other widths, and some have no small capitals.
    let rule = if small_capitals {
        r"\hbox\bgroup\fontsize{7}{8}\usefont{OT1}{cmr}{m}{sc}\let\next="
    } else {
        r"\hbox\bgroup\fontsize{7}{8}\usefont{OT1}{cmr}{m}{n}\let\next="
    };
    [
        font(r"\Kw", r"\dvKeyword", r"\mathsf"),
        font(r"\Id", r"\dvVariable", r"\mathit"),
        font(r"\Fn", r"\dvFunction", r"\mathrm"),
        font(r"\Str", r"\dvString", r"\texttt"),
        Font { in_mathjax: r"\scriptstyle\text", ..font(r"\Rn", r"\dvRule", rule) },
    ]
}

/// With the settings that the template gives each package.
pub(super) fn metrics(package: Package, page: &Page, small_capitals: bool) -> Result<Metrics> {
    let usual = Metrics { line_height: 13.0, ..Metrics::typeset(Face::Tex, page, small_capitals)? };
    Ok(match package {
        Package::Bussproofs => Metrics { most_premises: formulas::MOST_IN_BUSSPROOFS, gap: 10.4, ..usual },
        Package::Ebproof | Package::Proof => usual,
        // These heights also keep a page's tree under the 25 levels at which TeX runs out of groups.
        Package::Mathpartir => Metrics { spans_trees: true, bar_height: 10.0, label_gap: 6.0, ..usual },
        Package::Frac => Metrics { spans_trees: true, bar_height: 6.0, small_capitals: false, ..usual },
    })
}

pub(super) fn write(document: Document, page: &Page, out: &mut dyn Write) -> Result<()> {
    let metrics = metrics(page.package, page, document.small_capitals)?;
    let layout = lay_out(document, metrics, Graphs::Listed)?;
    let dialect = if page.package == Package::Frac { Dialect::Plain } else { Dialect::Macros };
    let formulas = Formulas { layout: &layout, dialect, package: page.package };
    let body = if page.bare {
        one_box(&formulas)
    } else {
        layout.items.iter().map(|it| displayed(it, &formulas)).collect::<Vec<_>>().join("\n\n")
    };
    let is_used = |font: &Font| body.contains(&format!("{}{{", font.short));
    let source = Source {
        page,
        package: match page.package {
            Package::Bussproofs => Some("bussproofs"),
            Package::Ebproof => Some("ebproof"),
            Package::Mathpartir => Some("mathpartir"),
            Package::Proof => Some("proof"),
            Package::Frac => None,
        },
        width: Some(metrics.width).filter(|it| it.is_finite()),
        size: layout.metrics.em,
        fonts: fonts(metrics.small_capitals).into_iter().filter(is_used).collect(),
        has_quotes: body.contains('"'),
        has_decimals: body.split('.').skip(1).any(|it| it.starts_with(|it: char| it.is_ascii_digit())),
        has_long_table: layout
            .items
            .iter()
            .any(|it| matches!(it, Item::Table(it) if it.rows.len() > ROWS_KEPT_TOGETHER)),
        body,
    };
    source.write_into(out)?;
    Ok(writeln!(out)?)
}

fn displayed(item: &Item, formulas: &Formulas) -> String {
    match item {
        Item::Heading(words) => format!("\\subsection*{{{}}}", spelling::prose(words)),
        Item::Paragraph(words) | Item::Remark(words) => {
            let metrics = &formulas.layout.metrics;
            // A line of the source is no wider than the page, so that a long word is split.
            let room = metrics.width.min(SOURCE_COLUMNS * metrics.em / 2.0) * 0.85;
            let lines: Vec<_> =
                wrap(words, room, |it| metrics.words(it)).iter().map(|it| spelling::prose(it)).collect();
            format!("{{\\raggedright {}\\par}}", lines.join("\n"))
        }
        Item::Table(table) => {
            let display =
                |rows| format!("\\begin{{align*}}\n{}\n\\end{{align*}}", formulas.aligned(rows, table));
            table.rows.chunks(ROWS_PER_DISPLAY).map(display).collect::<Vec<_>>().join("\n")
        }
        Item::Tree { title: Some(Title::Step(number)), root } => {
            format!("\\[\n{}\n\\tag{{{number}}} \\]", formulas.tree(*root))
        }
        Item::Tree { title, root } => format!("\\[\n{}\n\\]", formulas.titled(title.as_ref(), *root)),
        Item::Rules(rules) => format!("\\[\n{}\n\\]", formulas.side_by_side(rules)),
    }
}

/// One formula, with a row for each item.
fn one_box(formulas: &Formulas) -> String {
    let metrics = &formulas.layout.metrics;
    let row = |item: &Item| match item {
        Item::Heading(words) | Item::Paragraph(words) | Item::Remark(words) => {
            let lines = wrap(words, metrics.width, |it| metrics.words(it));
            lines
                .iter()
                .map(|it| format!("\\text{{{}}}", spelling::prose(it)))
                .collect::<Vec<_>>()
                .join(" \\\\\n")
        }
        Item::Table(table) => formulas.table(table),
        Item::Tree { title, root } => formulas.titled(title.as_ref(), *root),
        Item::Rules(rules) => formulas.side_by_side(rules),
    };
    match &formulas.layout.items.iter().map(row).collect::<Vec<_>>()[..] {
        [only] => format!("\\(\n{only}\n\\)"),
        rows => format!("\\(\\begin{{gathered}}\n{}\n\\end{{gathered}}\\)", rows.join("\n\\\\[3ex]\n")),
    }
}
