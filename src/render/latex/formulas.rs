//! Trees and tables for math mode, through one template for each package.

use askama::Template;

use super::spelling::Dialect;
use crate::render::Package;
use crate::render::alignment::Alignment;
use crate::render::events::{Event, Indented, Spelling, events};
use crate::render::layout::{BoxId, Label, Layout, Line, Row, Table, Title};

/// bussproofs takes no more at once.
pub(super) const MOST_IN_BUSSPROOFS: usize = 5;

macro_rules! packages {
    ($($name:ident: $path:literal,)*) => {
        $(
            #[derive(Template)]
            #[template(path = $path, syntax = "latex", escape = "none")]
            struct $name<'a> {
                events: &'a [Indented],
                #[allow(dead_code, reason = "only fractions need it")]
                dialect: Dialect,
            }
        )*

        fn draw(package: Package, events: &[Indented], dialect: Dialect) -> String {
            match package {
                $(Package::$name => $name { events, dialect }.to_string(),)*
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

#[derive(Clone, Copy)]
pub(in crate::render) struct Formulas<'a> {
    pub layout: &'a Layout,
    pub dialect: Dialect,
    pub package: Package,
}

impl Spelling for Formulas<'_> {
    fn lines(&self, lines: &[Line]) -> String {
        match lines {
            [] | [_] => self.continued(lines, ""),
            _ => self.environment("aligned", &format!("& {}", self.continued(lines, ""))),
        }
    }

    fn label(&self, label: &Label) -> String {
        let name = label.name.as_deref().map(|it| self.dialect.rule_name(it)).unwrap_or_default();
        match &label.conditions {
            // MathJax 4 fails on a table in a label, so the two are scripts.
            Some(conditions) => {
                format!("{{}}^{{{name}}}{}", self.dialect.subscript("}", &self.line(conditions)))
            }
            None if name.is_empty() || self.dialect == Dialect::Macros && !name.contains("}_") => name,
            None => format!("{{\\scriptstyle{name}}}"),
        }
    }

    /// The packages' own trees cannot stand in a row of text, so these are fractions.
    fn rows(&self, rows: &[Vec<BoxId>]) -> String {
        let fractions = Formulas { package: Package::Frac, ..*self };
        let row = |row: &Vec<BoxId>| {
            unbracketed(row.iter().map(|&it| fractions.tree(it)).collect::<Vec<_>>().join(" \\quad\n"))
        };
        let rows: Vec<_> = rows.iter().map(row).collect();
        self.environment("gathered", &format!("\n{}\n", rows.join(&format!(" {}\n", self.dialect.new_row()))))
    }
}

/// A bracket at the start of a row would be taken for an option.
fn unbracketed(row: String) -> String {
    if row.starts_with('[') { format!("{{}}{row}") } else { row }
}

impl Alignment for Formulas<'_> {
    const QUAD: &'static str = "\\quad";
    const BEFORE_NOTE: &'static str = "";
    const BEFORE_CHAIN: &'static str = "";

    fn line(&self, line: &Line) -> String {
        self.dialect.line(line, self.layout)
    }

    fn continued(&self, lines: &[Line], indent: &str) -> String {
        let lines: Vec<_> = lines.iter().map(|it| self.line(it)).collect();
        lines.join(&format!(" {}\n  & \\quad {{}} {indent}", self.dialect.new_row()))
    }

    fn words(&self, words: &str) -> String {
        self.dialect.text("text", words)
    }

    fn rule_name(&self, name: &str) -> String {
        self.label(&Label { name: Some(name.to_owned()), ..Label::default() })
    }

    fn blank(&self, relation: &str) -> String {
        format!("\\hphantom{{{{}} {relation} {{}}}} ")
    }

    fn plain_row(&self, lead: &str, sign: &str, body: &str) -> String {
        match (lead, sign) {
            ("", "") => format!("& {body}"),
            (_, "") => format!("{lead}\\ & {body}"),
            _ => format!("{lead} {sign} {{}} & {body}").trim_start().to_owned(),
        }
    }
}

impl Formulas<'_> {
    /// It stands on its last row, but in a fraction that does not matter, and KaTeX has no such option.
    fn environment(&self, name: &str, body: &str) -> String {
        let position = if self.dialect == Dialect::Macros { "[b]" } else { "" };
        let pad = if body.starts_with('\n') { "" } else { " " };
        let group = format!("{{\\begin{{{name}}}{position}{pad}{body}{pad}\\end{{{name}}}}}");
        // mathpartir takes one pair of braces off before it looks for the ends of premises.
        if self.package == Package::Mathpartir { format!("{{{group}}}") } else { group }
    }

    pub fn tree(&self, root: BoxId) -> String {
        let most = if self.package == Package::Bussproofs { MOST_IN_BUSSPROOFS } else { usize::MAX };
        let tree = crate::base::deep(|| events(self.layout, root, most, self));
        draw(self.package, &tree, self.dialect).trim().to_owned()
    }

    /// A tree after its name or its number.
    pub fn titled(&self, title: Option<&Title>, root: BoxId) -> String {
        let tree = self.tree(root);
        match title {
            // These two stand on their conclusion, which the name would then seem to be of.
            Some(Title::Part(name)) if matches!(self.package, Package::Mathpartir | Package::Proof) => {
                format!("{} = \\quad \\vcenter{{\\hbox{{$\n{tree}\n$}}}}", self.line(name))
            }
            Some(Title::Part(name)) => format!("{} = \\quad\n{tree}", self.line(name)),
            Some(Title::Step(number)) => format!("({number}) \\quad\n{tree}"),
            None => tree,
        }
    }

    pub fn side_by_side(&self, trees: &[BoxId]) -> String {
        trees.iter().map(|&it| self.tree(it)).collect::<Vec<_>>().join("\n\\qquad\n")
    }

    /// Some rows of a table, for `align` or `aligned`.
    pub fn aligned(&self, rows: &[Row], table: &Table) -> String {
        self.aligned_rows(rows, table).join(&format!(" {}\n", self.dialect.new_row()))
    }

    /// A whole table, for inside a formula.
    pub fn table(&self, table: &Table) -> String {
        format!("\\begin{{aligned}}\n{}\n\\end{{aligned}}", self.aligned(&table.rows, table))
    }
}
