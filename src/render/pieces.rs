//! Pieces to put into a file that someone else wrote. They use no macro or function of ours.

use super::document::Document;
use super::latex::{self, Dialect, Formulas};
use super::layout::{Graphs, Item, Layout, lay_out};
use super::{Package, Page, Width, typst};
use crate::base::error::Result;
use crate::phrase::PhraseId;

fn whole(document: Document, package: Package) -> Result<Layout> {
    let page = Page { width: Width::Unlimited, ..Page::default() };
    lay_out(document, latex::metrics(package, &page, false)?, Graphs::Listed)
}

/// For math mode.
pub(crate) fn latex_term(document: Document, term: PhraseId) -> Result<String> {
    let mut layout = whole(document, Package::Frac)?;
    Ok(Dialect::Plain.line(&layout.spell(term), &layout))
}

/// For a formula.
pub(crate) fn typst_term(document: Document, term: PhraseId) -> Result<String> {
    let mut layout = whole(document, Package::Frac)?;
    Ok(typst::plain_formula(&layout.spell(term), &layout))
}

/// For math mode.
pub(crate) fn latex_name(rule: &str) -> String {
    Dialect::Plain.rule_name(rule)
}

/// The commands of the document's one tree, with no environment around them.
pub(crate) fn latex_tree(document: Document, package: Package) -> Result<String> {
    let layout = whole(document, package)?;
    let formulas = Formulas { layout: &layout, dialect: Dialect::Plain, package };
    let tree = layout.items.iter().find_map(|item| match item {
        Item::Tree { root, .. } => Some(formulas.tree(*root)),
        _ => None,
    });
    let tree = tree.unwrap_or_default();
    Ok(tree.trim_start_matches("\\begin{prooftree}").trim_end_matches("\\end{prooftree}").trim().to_owned())
}
