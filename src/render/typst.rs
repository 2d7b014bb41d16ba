//! Typst. The few functions that draw a tree come with it, so it needs no package.

use std::io::Write;

use askama::Template;

use super::alignment::Alignment;
use super::document::Document;
use super::events::{Event, Indented, Spelling, events};
use super::font::{Level, Run, Shape, name_runs, runs};
use super::layout::{
    Atom, BoxId, Face, Gap, Graphs, Item, Label, Layout, Line, Metrics, Role, Title, USUAL_RELATIONS, lay_out,
};
use super::{Page, Width, printable};
use crate::base::error::Result;
use crate::phrase::Style;

/// What Typst spaces as operators.
const OPERATORS: &str = "+-*×∧∨⊕⊗∘∪∩";

const BRACKETS: &str = "()[]{}⟨⟩⟦⟧";

#[derive(Template)]
#[template(path = "typst/document.typ", escape = "none")]
struct Source<'a> {
    page: &'a Page,
    /// In points.
    width: f64,
    size: f64,
    small_capitals: bool,
    blocks: Vec<String>,
}

#[derive(Template)]
#[template(path = "typst/tree.typ", escape = "none")]
struct Tree {
    events: Vec<Indented>,
}

pub(super) fn write(document: Document, page: &Page, out: &mut dyn Write) -> Result<()> {
    let small_capitals = document.small_capitals;
    let usual = Metrics::typeset(Face::Typst, page, small_capitals)?;
    let layout = lay_out(document, Metrics { line_height: 13.0, ..usual }, Graphs::Listed)?;
    let writer = Writer { layout: &layout, fonts: OWN_FONTS };
    let blocks = layout.items.iter().map(|it| writer.item(it)).collect();
    Source { page, width: usual.width, size: layout.metrics.em, small_capitals, blocks }.write_into(out)?;
    Ok(writeln!(out)?)
}

/// A line for a document that has none of the template's functions.
pub(super) fn plain_formula(line: &Line, layout: &Layout) -> String {
    Writer { layout, fonts: STANDARD_FONTS }.line(line)
}

fn quoted(text: &str) -> String {
    let one = |character: char| match character {
        '\\' | '"' => format!("\\{character}"),
        _ => printable(character).to_string(),
    };
    format!("\"{}\"", text.chars().map(one).collect::<String>())
}

/// Words for markup, with nothing in them that Typst would take for more.
fn escaped(words: &str) -> String {
    let one = |character: char| match character {
        _ if character.is_ascii_punctuation() && !".,:;!?()".contains(character) => format!("\\{character}"),
        _ => printable(character).to_string(),
    };
    words.chars().map(one).collect()
}

/// A rule's name, as a string or as content.
fn name_in_code(name: &str) -> String {
    let one = |run: &Run| match run.level {
        Level::Base => escaped(&run.text),
        Level::Lowered => format!("#sub[{}]", run.text),
        Level::Raised => format!("#super[{}]", run.text),
    };
    match &name_runs(name, Shape::Upright)[..] {
        [_] => quoted(name),
        runs => format!("[{}]", runs.iter().map(one).collect::<String>()),
    }
}

/// Signs and digits for a formula, with no space between them.
fn tight(text: &str) -> String {
    let mut formula = String::new();
    for character in text.chars() {
        let sign = match character {
            '𝒟' => "cal(D)".to_owned(),
            'ℰ' => "cal(E)".to_owned(),
            _ if character.is_alphanumeric()
                || BRACKETS.contains(character)
                || "'.∅⊥⊤".contains(character) =>
            {
                character.to_string()
            }
            '-' | '*' => format!("class(\"normal\", {character})"),
            _ if character.is_ascii_punctuation() => format!("class(\"normal\", \\{character})"),
            _ => format!("class(\"normal\", {})", printable(character)),
        };
        push(&mut formula, &sign);
    }
    formula
}

/// Appends, with a space where the two would otherwise be one name, a call or a field.
fn push(formula: &mut String, next: &str) {
    let is_of_number = |it: char| it.is_ascii_digit() || it == '.';
    let is_number = formula.ends_with(is_of_number) && next.starts_with(is_of_number);
    let is_name = formula.ends_with(char::is_alphanumeric) && next.starts_with(char::is_alphanumeric);
    let is_field = formula.ends_with('.') && next.starts_with(|it: char| it.is_alphabetic() || it == '.');
    let is_call_of_subscript =
        next.starts_with('(') && formula.trim_end_matches(char::is_alphanumeric).ends_with('_');
    if is_name && !is_number || is_field || is_call_of_subscript {
        formula.push(' ');
    }
    *formula += next;
}

/// The function that sets each kind of word.
#[derive(Clone, Copy)]
struct Fonts {
    string: &'static str,
    keyword: &'static str,
    variable: &'static str,
    function: &'static str,
}

const OWN_FONTS: Fonts = Fonts { string: "lit", keyword: "kw", variable: "id", function: "fn" };
const STANDARD_FONTS: Fonts =
    Fonts { string: "mono", keyword: "sans", variable: "italic", function: "upright" };

fn run(run: &Run, style: Style, fonts: Fonts) -> String {
    let call = |function: &str| format!("{function}({})", quoted(&run.text));
    match (run.level, run.shape) {
        (Level::Lowered, _) if run.text.chars().all(|it| it.is_ascii_digit()) => format!("_{}", run.text),
        (Level::Lowered, _) => format!("_({})", tight(&run.text)),
        (Level::Raised, _) => "^*".to_owned(),
        (_, Shape::Typewriter) => call(fonts.string),
        (_, Shape::Sans) => call(fonts.keyword),
        (_, Shape::Italic) => call(fonts.variable),
        (_, Shape::Upright) if style == Style::Function => call(fonts.function),
        (_, Shape::Formula) => tight(&run.text),
        _ => call("upright"),
    }
}

struct Writer<'a> {
    layout: &'a Layout,
    fonts: Fonts,
}

impl Spelling for Writer<'_> {
    fn lines(&self, lines: &[Line]) -> String {
        format!("${}{}$", if lines.len() > 1 { "& " } else { "" }, self.continued(lines, ""))
    }

    fn label(&self, label: &Label) -> String {
        let name = label.name.iter().map(|it| format!("name: {}", name_in_code(it)));
        let conditions = label.conditions.iter().map(|it| format!("label: ${}$", self.line(it)));
        name.chain(conditions).collect::<Vec<_>>().join(", ")
    }

    fn rows(&self, rows: &[Vec<BoxId>]) -> String {
        let row = |row: &Vec<BoxId>| {
            format!("({},)", row.iter().map(|&it| self.steps(it)).collect::<Vec<_>>().join(",\n   "))
        };
        rows.iter().map(row).collect::<Vec<_>>().join(",\n  ")
    }
}

impl Alignment for Writer<'_> {
    const QUAD: &'static str = "quad";
    const BEFORE_NOTE: &'static str = "wide ";
    const BEFORE_CHAIN: &'static str = " thick ";

    fn line(&self, line: &Line) -> String {
        self.part_of_phrase(line, false)
    }

    fn continued(&self, lines: &[Line], indent: &str) -> String {
        let parts: Vec<_> = lines.iter().map(|it| self.part_of_phrase(it, lines.len() > 1)).collect();
        parts.join(&format!(" \\\n    & quad \"\" {indent}"))
    }

    fn words(&self, words: &str) -> String {
        quoted(words)
    }

    fn rule_name(&self, name: &str) -> String {
        format!("#rule-name({})", name_in_code(name))
    }

    fn blank(&self, relation: &str) -> String {
        format!("#hide(${relation}$) thick ")
    }

    fn plain_row(&self, lead: &str, sign: &str, body: &str) -> String {
        format!("{lead} {sign} thick & {body}").trim_start().to_owned()
    }
}

impl Writer<'_> {
    fn atom(&self, atom: &Atom, is_prefix_place: bool) -> String {
        let token = self.layout.token(atom.token);
        let text = token.text.as_str();
        let is_one_of = |signs: &str| text.chars().count() == 1 && signs.contains(text);
        let operand = || runs(token).iter().map(|it| run(it, token.style, self.fonts)).collect::<String>();
        match atom.role {
            Role::Punctuation => text.to_owned(),
            Role::Relation if is_one_of(USUAL_RELATIONS) || text == ":=" => text.to_owned(),
            Role::Operator if is_one_of(OPERATORS) => text.to_owned(),
            Role::Relation if runs(token).len() > 1 => format!("class(\"relation\", {})", operand()),
            Role::Relation => format!("class(\"relation\", {})", quoted(text)),
            Role::Operator => format!("class(\"binary\", {})", quoted(text)),
            Role::Operand
                if is_prefix_place
                    && token.style != Style::String
                    && let Some(rest) = text.strip_prefix('-')
                    && rest.chars().all(|it| it.is_ascii_digit() || it == '.') =>
            {
                text.to_owned()
            }
            Role::Operand if is_prefix_place && text == "·" => "dot.c".to_owned(),
            Role::Operand if text == "¬" => text.to_owned(),
            Role::Operand => operand(),
        }
    }

    /// Brackets around several lines are escaped, or they would grow as high as all of those.
    fn part_of_phrase(&self, line: &Line, is_broken: bool) -> String {
        let redex = line.redex();
        let mut formula = String::new();
        for (index, atom) in line.atoms.iter().enumerate() {
            formula += match atom.gap {
                Gap::None => "",
                Gap::Thin | Gap::Medium | Gap::Thick => " ",
                Gap::Word => " thick ",
                Gap::Wide => " wide ",
            };
            if redex.as_ref().is_some_and(|it| it.start == index) {
                push(&mut formula, "underline(#$");
            }
            let own = self.atom(atom, line.is_prefix_place(index, &self.layout.document.phrases));
            let is_bracket = is_broken && own.chars().count() == 1 && BRACKETS.contains(&own);
            push(&mut formula, &if is_bracket { format!("\\{own}") } else { own });
            formula += if redex.as_ref().is_some_and(|it| it.end == index + 1) { "$)" } else { "" };
        }
        formula
    }

    fn steps(&self, root: BoxId) -> String {
        Tree { events: events(self.layout, root, usize::MAX, self) }.to_string().trim().to_owned()
    }

    fn tree(&self, root: BoxId) -> String {
        format!("#dv-tree({})", self.steps(root))
    }

    fn item(&self, item: &Item) -> String {
        let formula = match item {
            Item::Heading(words) => return format!("== {}", escaped(words)),
            Item::Paragraph(words) | Item::Remark(words) => return escaped(words),
            Item::Table(table) => self.aligned_rows(&table.rows, table).join(" \\\n  "),
            Item::Tree { title: Some(Title::Part(name)), root } => {
                format!("{} = quad {}", self.line(name), self.tree(*root))
            }
            Item::Tree { title: Some(Title::Step(number)), root } => {
                format!("({number}) quad {}", self.tree(*root))
            }
            Item::Tree { title: None, root } => self.tree(*root),
            Item::Rules(rules) => rules.iter().map(|&it| self.tree(it)).collect::<Vec<_>>().join("\n  wide "),
        };
        format!("$ {formula} $")
    }
}
