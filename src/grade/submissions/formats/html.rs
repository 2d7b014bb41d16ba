//! The text that a student typed into a site's editor, from the page that the site made of it.

use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};

use crate::base::error::Result;
use crate::grade::submissions::PageText;

const BLOCKS: [&str; 19] = [
    "p",
    "div",
    "pre",
    "li",
    "ul",
    "ol",
    "dd",
    "dt",
    "tr",
    "table",
    "blockquote",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
    "textarea",
    "section",
];
const UNSEEN: [&str; 3] = ["title", "script", "style"];
/// An editor's button indents by 30 or 40 pixels.
const PIXELS_FOR_A_SPACE: f64 = 10.0;
const DEEPEST_INDENT: usize = 400;
/// Blocks inside more than this many others are taken for text.
const DEEPEST: usize = 500;

struct Block {
    name: String,
    /// In spaces, with that of the blocks around it.
    indent: usize,
    keeps_lines: bool,
}

#[derive(Default)]
struct Page {
    text: String,
    title: String,
    has_pictures: bool,
    blocks: Vec<Block>,
    /// The element that is open and is not shown.
    unseen: Option<String>,
    /// How many elements of MathML are open, and whether the LaTeX that they stand for is being read.
    math: usize,
    is_annotation: bool,
}

fn attribute(tag: &StartTag<()>, name: &str) -> Option<String> {
    tag.attributes.get(name.as_bytes()).map(|it| String::from_utf8_lossy(it).into_owned())
}

/// What a style such as `padding-left: 40px` indents by, in spaces.
fn indent_of(style: &str) -> usize {
    let pixels = |declaration: &str| {
        let (property, value) = declaration.split_once(':')?;
        let value =
            Some(value.trim()).filter(|_| ["padding-left", "margin-left"].contains(&property.trim()))?;
        let units = [("px", 1.0), ("pt", 4.0 / 3.0), ("rem", 16.0), ("em", 16.0), ("in", 96.0), ("cm", 38.0)];
        units.iter().find_map(|(unit, size)| Some(value.strip_suffix(unit)?.parse::<f64>().ok()? * size))
    };
    (style.split(';').filter_map(pixels).sum::<f64>() / PIXELS_FOR_A_SPACE).round() as usize
}

pub(in crate::grade::submissions) fn text_of_page(html: &str) -> Result<PageText> {
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let mut page = Page::default();
    for Ok(token) in Tokenizer::new_with_emitter(html, emitter) {
        match token {
            Token::StartTag(tag) => page.open(&tag),
            Token::EndTag(tag) => page.close(&String::from_utf8_lossy(&tag.name)),
            Token::String(text) => page.add_text(&String::from_utf8_lossy(&text)),
            _ => {}
        }
    }
    // Canvas repeats the page's title, which has a colon, over the student's text.
    let title = format!("{}\n", page.title.trim());
    let text = page.text.strip_prefix(&title).unwrap_or(&page.text).to_owned();
    Ok(PageText { text, has_pictures: page.has_pictures })
}

impl Page {
    fn is_at_line_start(&self) -> bool {
        self.text.is_empty() || self.text.ends_with('\n')
    }

    fn end_line(&mut self) {
        if !self.is_at_line_start() {
            self.text.push('\n');
        }
    }

    fn push(&mut self, text: &str) {
        if self.is_at_line_start() && !text.is_empty() {
            self.text.push_str(&" ".repeat(self.blocks.last().map_or(0, |it| it.indent)));
        }
        self.text.extend(text.chars().map(|it| if it == '\u{A0}' { ' ' } else { it }));
    }

    fn open(&mut self, tag: &StartTag<()>) {
        let name = String::from_utf8_lossy(&tag.name).into_owned();
        match name.as_str() {
            "br" => self.text.push('\n'),
            "hr" => {
                self.end_line();
                self.push("--------\n");
            }
            "td" | "th" if !self.is_at_line_start() => self.push("    "),
            // Dropping the mark would make 2³ into 23.
            "sup" => self.push("^"),
            "sub" => self.push("_"),
            "math" => self.math += 1,
            "annotation" if self.math > 0 => {
                self.is_annotation = true;
                self.push("\\[");
            }
            "img" | "svg" | "iframe" | "object" | "embed" => match attribute(tag, "data-equation-content") {
                Some(latex) => self.push(&format!("\\[{latex}\\]")),
                None => self.has_pictures = true,
            },
            _ if UNSEEN.contains(&name.as_str()) => self.unseen = Some(name),
            _ if BLOCKS.contains(&name.as_str()) => self.open_block(name, tag),
            _ => {}
        }
    }

    fn open_block(&mut self, name: String, tag: &StartTag<()>) {
        self.end_line();
        // These need no end tag.
        self.blocks.pop_if(|it| it.name == "p" || it.name == "li" && name == "li");
        let is_inner_list = ["ul", "ol"].contains(&name.as_str())
            && self.blocks.iter().any(|it| it.name == "li" || it.name == name);
        let own = if is_inner_list || name == "blockquote" { 2 } else { 0 };
        let styled = attribute(tag, "style").map_or(0, |it| indent_of(&it)).min(DEEPEST_INDENT);
        let outer = self.blocks.last();
        let indent = (outer.map_or(0, |it| it.indent) + own + styled).min(DEEPEST_INDENT);
        let keeps_lines = name == "pre" || name == "textarea" || outer.is_some_and(|it| it.keeps_lines);
        if self.blocks.len() < DEEPEST {
            self.blocks.push(Block { name, indent, keeps_lines });
        }
    }

    fn close(&mut self, name: &str) {
        self.unseen.take_if(|it| it == name);
        if name == "annotation" && std::mem::take(&mut self.is_annotation) {
            self.push("\\]");
        } else if name == "math" {
            self.math = self.math.saturating_sub(1);
            self.has_pictures |= !self.text.ends_with("\\]");
        } else if let Some(index) = self.blocks.iter().rposition(|it| it.name == name) {
            self.blocks.truncate(index);
            self.end_line();
        }
    }

    fn add_text(&mut self, text: &str) {
        if self.unseen.as_deref() == Some("title") {
            self.title.push_str(text);
        }
        if self.unseen.is_some() || self.math > 0 && !self.is_annotation {
            return;
        }
        if self.blocks.last().is_some_and(|it| it.keeps_lines) {
            return text.split_inclusive('\n').for_each(|line| self.push(line));
        }
        let is_only_layout = text.trim_ascii().is_empty() && text.contains('\n');
        // A line break in the markup is a space, and so are the spaces after it. Those that were typed stay.
        for (index, line) in text.split('\n').enumerate() {
            let line = if index > 0 { line.trim_start_matches([' ', '\t']) } else { line };
            if index > 0 && !self.is_at_line_start() && !self.text.ends_with(' ') {
                self.push(" ");
            }
            if !(self.is_at_line_start() && is_only_layout) {
                self.push(line);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    fn text(html: &str) -> String {
        super::text_of_page(html).unwrap().text
    }

    #[test]
    fn each_way_to_indent_is_kept() {
        for html in [
            "<p>a &amp; b<br>&nbsp; c</p>",
            "<p>a &amp;\n   b</p>\n  <p>&nbsp;&nbsp;<b>c</b></p>",
            "<p>a &#38; b<p style='color: red; padding-left: 20px'>c</p>",
            "<ul><li>a &amp; b<ul><li>c</ul></ul>",
            "<title>T: Ada</title><style>p {}</style><h1>T: Ada</h1><pre>a &amp; b\n  c</pre>",
        ] {
            assert_eq!(text(html), "a & b\n  c\n", "{html}");
        }
    }

    #[test]
    fn formulas_are_kept_and_pictures_noticed() {
        assert_eq!(text("2<sup>3</sup> <img data-equation-content='1 \\to 2'>"), "2^3 \\[1 \\to 2\\]");
        assert_eq!(text("<math><mn>1</mn><annotation>1 \\to 2</annotation></math>"), "\\[1 \\to 2\\]");
        assert!(super::text_of_page("<p><img src='scan.png'></p>").unwrap().has_pictures);
    }
}
