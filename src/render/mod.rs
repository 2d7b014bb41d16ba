//! One layout pass, then thin writers. Nothing here knows a language, a term or a rule.

mod alignment;
pub(crate) mod document;
mod dot;
mod events;
mod font;
mod html;
pub(crate) mod json;
mod latex;
mod layout;
mod linear;
mod markdown;
mod options;
mod picture;
pub(crate) mod pieces;
mod text;
mod typst;

use std::io::Write;

pub(crate) use font::Font;
pub(crate) use html::{Drawing, drawing, json_in_html};
pub(crate) use options::Page;
pub use options::{Conditions, Format, Package, Width};

use crate::base::diagnostic::Setting;
use crate::base::error::{Error, Result};
use document::{Block, Document};

/// The most characters of one output.
const MOST_CHARACTERS: u64 = 512 << 20;
/// The most steps of a document that is laid out.
const MOST_STEPS: usize = 500_000;

/// Writes a document. Past a limit it fails before it writes anything.
pub(crate) fn write(mut document: Document, page: &Page, out: &mut dyn Write) -> Result<()> {
    if matches!(page.format, Format::Text | Format::Outline | Format::Braces | Format::Dot) {
        document.capitalise_names();
    }
    let is_graph = matches!(document.blocks[..], [Block::Graph(_)]);
    match page.format {
        Format::Outline | Format::Braces if is_graph => {
            Err(Error::input("a graph is no tree: try text, dot or json"))
        }
        Format::Summary => Err(Error::input("only a derived program has a summary")),
        Format::Outline => linear::write_indented(&document, linear::outline, out),
        Format::Braces => linear::write_indented(&document, linear::braces, out),
        Format::Json => json::write(&document, out),
        _ if document.steps.len() > MOST_STEPS => {
            Err(Error::limit(format!("the derivation is past the limit of {MOST_STEPS} nodes for drawing"))
                .with_help("show only its top, or use a format that draws nothing")
                .with_settings([
                    Setting::Depth,
                    Setting::Format("outline"),
                    Setting::Format("json"),
                    Setting::Format("summary"),
                ]))
        }
        Format::Text => text::write(document, page, out),
        Format::Dot => dot::write(document, page, out),
        Format::Latex => latex::write(document, page, out),
        Format::Markdown => markdown::write(document, page, out),
        Format::Typst => typst::write(document, page, out),
        Format::Html => html::write(document, page, out),
        Format::Svg => picture::svg::write(document, page, out),
        #[cfg(feature = "pictures")]
        Format::Pdf => picture::pdf::write(document, page, out),
        #[cfg(feature = "pictures")]
        Format::Png => picture::png::write(document, page, out),
        #[cfg(not(feature = "pictures"))]
        Format::Pdf | Format::Png => {
            Err(Error::input("this build has no PDF or PNG: it lacks the feature `pictures`"))
        }
    }
}

fn check_size(characters: u64) -> Result<()> {
    if characters > MOST_CHARACTERS {
        return Err(Error::limit(format!(
            "the output is past the limit of {} million characters",
            MOST_CHARACTERS >> 20
        ))
        .with_help("show only the top of the tree, or only its size")
        .with_settings([Setting::Depth, Setting::Format("summary")]));
    }
    Ok(())
}

/// Words in lines of at most this width. A longer word is split.
fn wrap(text: &str, room: f64, measure: impl Fn(&str) -> f64) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    let mut width = 0.0;
    for character in text.chars() {
        width += measure(character.encode_utf8(&mut [0; 4]));
        line.push(character);
        if width > room {
            let rest = line.split_off(line.rfind(' ').map_or(line.len() - character.len_utf8(), |at| at + 1));
            lines.push(std::mem::replace(&mut line, rest).trim_end().to_owned());
            width = measure(&line);
        }
    }
    lines.push(line);
    lines
}

/// A character that XML, Graphviz and the fonts have no use for becomes the replacement character.
fn printable(character: char) -> char {
    let is_unfit = character.is_control() || matches!(character, '\u{FFFE}' | '\u{FFFF}');
    if is_unfit { char::REPLACEMENT_CHARACTER } else { character }
}
