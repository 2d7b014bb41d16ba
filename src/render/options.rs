//! The choices that a writer is given.

use std::path::Path;
use std::str::FromStr;

use crate::base::error::{Error, Result, unknown};

/// An output format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Premises over a bar, in plain text.
    #[default]
    Text,
    /// A conclusion, then its premises indented under it.
    Outline,
    /// A conclusion, then its premises in braces.
    Braces,
    /// LaTeX, for one of the [`Package`]s.
    Latex,
    /// A graph for Graphviz.
    Dot,
    /// JSON, for programs.
    Json,
    /// A vector picture.
    Svg,
    /// One interactive page that works offline.
    Html,
    /// Pages, with no need for TeX.
    Pdf,
    /// A bitmap picture.
    Png,
    /// The result, the size of the tree, and how often each rule is used.
    Summary,
    /// Formulas between `$$`, for GitHub, KaTeX and MathJax.
    Markdown,
    /// Typst, which needs no package.
    Typst,
}

/// Each format's name, and the extensions of its files with the usual one first.
const FORMATS: [(&str, Format, &[&str]); 13] = [
    ("text", Format::Text, &["txt"]),
    ("outline", Format::Outline, &["proof"]),
    ("braces", Format::Braces, &["braces"]),
    ("latex", Format::Latex, &["tex"]),
    ("markdown", Format::Markdown, &["md"]),
    ("typst", Format::Typst, &["typ"]),
    ("dot", Format::Dot, &["gv"]),
    ("json", Format::Json, &["json"]),
    ("svg", Format::Svg, &["svg"]),
    ("html", Format::Html, &["html", "htm"]),
    ("pdf", Format::Pdf, &["pdf"]),
    ("png", Format::Png, &["png"]),
    ("summary", Format::Summary, &["summary"]),
];

/// The value of this name, in any case.
fn named<T: Copy>(name: &str, rows: &[(&str, T)]) -> Option<T> {
    rows.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)).map(|&(_, value)| value)
}

impl Format {
    /// The format that a file's extension stands for.
    pub fn of_file(path: &Path) -> Option<Format> {
        path.extension()?.to_str()?.parse().ok()
    }

    /// The usual extension of a file in this format, without the dot.
    pub fn extension(self) -> &'static str {
        let row = FORMATS.iter().find(|(_, format, _)| *format == self);
        row.map_or("txt", |(_, _, extensions)| extensions[0])
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Format> {
        let is_named = |known: &&str| known.eq_ignore_ascii_case(name);
        let row =
            FORMATS.iter().find(|(own, _, extensions)| is_named(own) || extensions.iter().any(is_named));
        row.map(|row| row.1).ok_or_else(|| unknown("format", name, &FORMATS.map(|row| row.0)))
    }
}

/// The LaTeX package that draws the trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Package {
    /// `bussproofs`.
    #[default]
    Bussproofs,
    /// `ebproof`.
    Ebproof,
    /// `mathpartir`.
    Mathpartir,
    /// `proof.sty`.
    Proof,
    /// Nested fractions, which also work in Markdown, KaTeX and MathJax.
    Frac,
}

const PACKAGES: [(&str, Package); 5] = [
    ("bussproofs", Package::Bussproofs),
    ("ebproof", Package::Ebproof),
    ("mathpartir", Package::Mathpartir),
    ("proof", Package::Proof),
    ("frac", Package::Frac),
];

impl FromStr for Package {
    type Err = Error;

    fn from_str(name: &str) -> Result<Package> {
        named(name, &PACKAGES).ok_or_else(|| unknown("package", name, &PACKAGES.map(|row| row.0)))
    }
}

/// How wide the output may be.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Width {
    /// 100 columns of text, or the 345pt of an `article` page.
    #[default]
    Usual,
    /// For text.
    Columns(usize),
    /// For the other formats, in TeX points.
    Points(f64),
    /// Nothing is abbreviated or split.
    Unlimited,
    /// Letter paper with margins of an inch.
    Letter,
    /// A4 paper with margins of an inch.
    A4,
    /// One column of a two-column `article`.
    Column,
    /// A frame of beamer.
    Slide,
}

const NAMED_WIDTHS: [(&str, Width); 5] = [
    ("none", Width::Unlimited),
    ("letter", Width::Letter),
    ("a4", Width::A4),
    ("column", Width::Column),
    ("slide", Width::Slide),
];

impl FromStr for Width {
    type Err = Error;

    fn from_str(text: &str) -> Result<Width> {
        const POINTS_PER: [(&str, f64); 5] =
            [("pt", 1.0), ("bp", 1.00375), ("mm", 2.845_276), ("cm", 28.452_756), ("in", 72.27)];
        let length = POINTS_PER.iter().find_map(|(unit, points)| {
            let number: f64 = text.strip_suffix(unit)?.trim().parse().ok()?;
            (number.is_finite() && number > 0.0).then_some(Width::Points(number * points))
        });
        let columns = text.parse().ok().filter(|&columns| columns > 0).map(Width::Columns);
        length.or(columns).or(named(text, &NAMED_WIDTHS)).ok_or_else(|| {
            Error::input(format!("`{text}` is not a width")).with_help(
                "give columns (80), a length (345pt, 12cm, 5in), `letter`, `a4`, `column`, `slide` or `none`",
            )
        })
    }
}

/// Which of a step's side conditions are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conditions {
    /// Those that compute or print, which a check can require.
    Computed,
    /// Also those that only test a term's sort or form.
    All,
    /// None of them.
    None,
}

impl FromStr for Conditions {
    type Err = Error;

    fn from_str(name: &str) -> Result<Conditions> {
        let rows = [("computed", Conditions::Computed), ("all", Conditions::All), ("none", Conditions::None)];
        named(name, &rows).ok_or_else(|| unknown("choice of conditions", name, &rows.map(|row| row.0)))
    }
}

/// Everything that a writer is told besides the document.
#[derive(Clone, Debug, Default)]
pub(crate) struct Page {
    pub format: Format,
    pub package: Package,
    pub standalone: bool,
    pub bare: bool,
    pub width: Width,
    /// Bars, names and marks are ASCII. The phrases already are.
    pub ascii: bool,
    /// Text has terminal escapes.
    pub colour: bool,
}

impl Page {
    /// The width of text, which is infinite for `none`.
    pub fn columns(&self) -> Result<f64> {
        match self.width {
            Width::Usual => Ok(100.0),
            Width::Unlimited => Ok(f64::INFINITY),
            Width::Columns(columns @ 20..) => Ok(columns as f64),
            _ => Err(Error::input("the width of text is a number of columns, 20 or more")),
        }
    }

    /// The width of a page, which is infinite for `none`. TeX stops at 16,384pt.
    pub fn points(&self) -> Result<f64> {
        match self.width {
            Width::Usual => Ok(345.0),
            Width::Letter => Ok(469.75),
            Width::A4 => Ok(452.96),
            Width::Column => Ok(229.5),
            Width::Slide => Ok(307.28),
            Width::Unlimited => Ok(f64::INFINITY),
            Width::Points(points @ 100.0..=16_000.0) => Ok(points),
            _ => Err(Error::input(
                "the width of this format is a length from 100pt to 16000pt, such as 345pt or 12cm",
            )),
        }
    }

    /// How high one tree may be, in points. That of a page also keeps within TeX's limits on nesting.
    pub fn figure_height(&self) -> f64 {
        match self.width {
            Width::Unlimited => f64::INFINITY,
            Width::Slide => 200.0,
            _ => 480.0,
        }
    }
}
