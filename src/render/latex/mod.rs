//! LaTeX: the layout's figures, through one template for each package.

mod spelling;

use std::io::Write;

use askama::Template;

use super::document::Document;
use super::layout::{Atom, Item, LARGEST_GROUP, Layout, Line, Metrics, TreeBox, lay_out};
use super::{Package, Page};
use crate::base::error::Result;
use spelling::Fonts;

/// `article` has 550pt, and a figure may have a name over it.
const FIGURE_HEIGHT: f64 = 480.0;
const DEEPEST_INDENT: usize = 20;
/// TeX reads no line longer than its buffer, so the source is broken after this many atoms.
const ATOMS_PER_LINE: usize = 400;

/// A tree, flattened so that a template needs no recursion.
enum Event {
    /// Before a step's premises.
    Open(Bar),
    Between,
    /// The last so many premises become one, for a package that takes only a few.
    Group(usize),
    Close(Bar),
    Leaf(String),
    /// Around some trees that stand on a stack of further premises, which is its conclusion.
    OpenTier,
    Beside,
    CloseTier(Bar),
}

/// What is still to be flattened.
enum Pending {
    Node(usize),
    Event(Event),
}

#[derive(Clone)]
struct Bar {
    conclusion: String,
    /// Empty if there is none.
    label: String,
    premises: usize,
    /// Of its bar, in points. A tier has none, but the bar under it must span it.
    span: u32,
}

macro_rules! packages {
    ($($name:ident: $path:literal,)*) => {
        $(
            #[derive(Template)]
            #[template(path = $path, syntax = "latex", escape = "none")]
            struct $name<'a> {
                /// Each with its indentation.
                events: &'a [(String, Event)],
            }
        )*

        fn draw(package: Package, events: &[(String, Event)]) -> askama::Result<String> {
            match package {
                $(Package::$name => $name { events }.render(),)*
            }
        }
    };
}

packages! {
    Bussproofs: "latex/bussproofs.tex",
    Ebproof: "latex/ebproof.tex",
    Mathpartir: "latex/mathpartir.tex",
    Proof: "latex/proof.tex",
    Frac: "latex/frac.tex",
}

#[derive(Template)]
#[template(path = "latex/start.tex", syntax = "latex", escape = "none")]
struct Start {
    package: Option<&'static str>,
    standalone: bool,
    has_macros: bool,
    small_capitals: bool,
    /// In points.
    width: Option<f64>,
}

pub(super) fn write(document: Document, page: &Page, out: &mut dyn Write) -> Result<()> {
    let has_macros = page.standalone || page.package != Package::Frac;
    let fonts = if has_macros { &spelling::MACROS } else { &spelling::PLAIN };
    let width = page.points()?;
    // What each package puts between premises and around a bar, and the height of one level.
    let (package, gap, overhang, bar_height) = match page.package {
        Package::Bussproofs => (Some("bussproofs"), 23.0, 9.0, 6.0),
        Package::Ebproof => (Some("ebproof"), 15.5, 3.0, 7.0),
        Package::Mathpartir => (Some("mathpartir"), 21.0, 4.0, 14.0),
        Package::Proof => (Some("proof"), 12.0, 3.0, 6.0),
        Package::Frac => (None, 11.0, 3.0, 7.0),
    };
    let label_size = if page.package == Package::Frac { 0.92 } else { 0.86 };
    let metrics = Metrics {
        token: &|token| spelling::token(token, fonts).1,
        label: &|label| spelling::text(label).1.max(6.0 * label.len() as f64) * label_size + 6.0,
        space: 3.34,
        gap,
        overhang,
        line_height: 13.0,
        bar_height,
        spans_trees: matches!(page.package, Package::Mathpartir | Package::Frac),
        width,
        height: if width.is_finite() { FIGURE_HEIGHT } else { f64::INFINITY },
        cuts: true,
        ascii: false,
        capitals: page.package == Package::Frac,
    };
    let small_capitals = document.small_capitals && page.package != Package::Frac;
    let writer = Writer { layout: lay_out(document, &metrics)?, fonts, package: page.package };
    Start {
        package,
        standalone: page.standalone,
        has_macros,
        small_capitals,
        width: Some(width).filter(|it| it.is_finite()),
    }
    .write_into(out)?;
    writeln!(out)?;
    writer.layout.items.iter().try_for_each(|item| writer.item(item, out))?;
    Ok(write!(
        out,
        "{}{}",
        if has_macros { "\\par\\endgroup\n" } else { "" },
        if page.standalone { "\\end{document}\n" } else { "" }
    )?)
}

struct Writer<'a> {
    layout: Layout,
    fonts: &'a Fonts,
    package: Package,
}

impl Writer<'_> {
    fn line(&self, line: &Line) -> String {
        let is_marked = |atom: &Atom| matches!(atom, Atom::Token(_, true));
        let first = line.atoms.iter().position(is_marked);
        let last = line.atoms.iter().rposition(is_marked);
        let mut latex = String::new();
        for (index, atom) in line.atoms.iter().enumerate() {
            latex += if Some(index) == first { "\\underline{" } else { "" };
            match atom {
                Atom::Token(id, _) => latex += &spelling::token(self.layout.token(*id), self.fonts).0,
                Atom::Space => latex += "\\ ",
            }
            latex += if Some(index) == last { "}" } else { "" };
            latex += if (index + 1) % ATOMS_PER_LINE == 0 { "%\n" } else { "" };
        }
        latex
    }

    fn rows(&self, rows: &[Vec<Line>]) -> String {
        let rows: Vec<_> = rows
            .iter()
            .map(|row| row.iter().map(|line| self.line(line)).collect::<Vec<_>>().join(" \\quad "))
            .collect();
        match &rows[..] {
            [only] => only.clone(),
            _ if self.package == Package::Frac => {
                format!("\\begin{{matrix}} {} \\end{{matrix}}", rows.join(" \\\\\n"))
            }
            _ => format!("\\dvStack{{{}}}", rows.join(" \\cr\n")),
        }
    }

    fn label(&self, label: &str) -> String {
        let size = if self.fonts.rule == spelling::PLAIN.rule { "\\footnotesize " } else { "" };
        format!("\\{}{{{size}{}}}", self.fonts.rule, spelling::rule_name(label))
    }

    fn events(&self, root: usize) -> Vec<(String, Event)> {
        let mut events = Vec::new();
        let mut pending = vec![(0, Pending::Node(root))];
        while let Some((depth, next)) = pending.pop() {
            let event = match next {
                Pending::Event(event) => event,
                Pending::Node(node) => self.open(&self.layout.nodes[node], depth, &mut pending),
            };
            events.push(("  ".repeat(depth.min(DEEPEST_INDENT)), event));
        }
        events
    }

    /// A box's first event. The rest of it goes on the stack.
    fn open(&self, node: &TreeBox, depth: usize, pending: &mut Vec<(usize, Pending)>) -> Event {
        if !node.has_bar && node.premises.is_empty() {
            return Event::Leaf(self.rows(&node.rows));
        }
        let mut inside = Vec::new();
        let mut premises = 0;
        for premise in &node.premises {
            if premises == LARGEST_GROUP && self.package == Package::Bussproofs {
                inside.push(Pending::Event(Event::Group(premises)));
                premises = 1;
            }
            if premises > 0 {
                inside.push(Pending::Event(if node.has_bar { Event::Between } else { Event::Beside }));
            }
            inside.push(Pending::Node(premise.node));
            premises += 1;
        }
        let bar = Bar {
            conclusion: self.rows(&node.rows),
            label: node.label.as_deref().map(|label| self.label(label)).unwrap_or_default(),
            premises,
            span: node.bar.length() as u32,
        };
        let (first, last) = if node.has_bar {
            (Event::Open(bar.clone()), Event::Close(bar))
        } else {
            (Event::OpenTier, Event::CloseTier(bar))
        };
        pending.push((depth, Pending::Event(last)));
        pending.extend(inside.into_iter().rev().map(|next| (depth + 1, next)));
        first
    }

    fn item(&self, item: &Item, out: &mut dyn Write) -> Result<()> {
        match item {
            Item::Heading(words) => writeln!(out, "\\subsection*{{{}}}", spelling::text(words).0)?,
            Item::Paragraph(words) | Item::Remark(words) => {
                let lines: Vec<_> =
                    super::wrap(words, 30.0).iter().map(|line| spelling::text(line).0).collect();
                writeln!(out, "{{\\raggedright {}\\par}}\n", lines.join("\n"))?;
            }
            Item::Lines(lines, label) => {
                let lines: Vec<_> = lines.iter().map(|line| format!("${}$", self.line(line))).collect();
                let label =
                    label.as_deref().map(|label| format!("\\hfill{}", self.label(label))).unwrap_or_default();
                writeln!(out, "\\noindent {}{label}\n", lines.join("\\\\\n\\hspace*{1em}"))?;
            }
            Item::Figure(name, roots) => {
                name.iter()
                    .try_for_each(|name| writeln!(out, "\\noindent ${}$\\nopagebreak", self.line(name)))?;
                let trees = roots.iter().map(|&root| draw(self.package, &self.events(root)));
                let trees = trees.collect::<askama::Result<Vec<_>>>().map_err(std::io::Error::other)?;
                writeln!(out, "\\[{}\n\\]\n", trees.join("\n\\qquad"))?;
            }
        }
        Ok(())
    }
}
