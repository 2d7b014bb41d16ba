//! Jupyter notebooks, as one Markdown text made of their cells. Outputs are passed over.

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::{Forest, Header, json, markdown};
use crate::base::error::Result;
use crate::base::source::Source;

/// A cell of code that starts with one of these is typeset, and not run.
const TYPESETTING_MAGICS: [&str; 2] = ["%%latex", "%%markdown"];

#[derive(Deserialize)]
struct Notebook<'a> {
    #[serde(borrow)]
    cells: Vec<Cell<'a>>,
}

#[derive(Deserialize)]
struct Cell<'a> {
    cell_type: String,
    /// A string or a list of them. They stay raw, since that is what tells where they are.
    #[serde(borrow)]
    source: &'a RawValue,
}

pub(super) fn is_notebook(source: &Source) -> bool {
    let text = source.text();
    json::is_json(text) && (text.contains("\"cell_type\"") || text.contains("\"nbformat\""))
}

/// The header is in a cell. The `language` of the metadata is that of the code.
pub(super) fn header(source: &Source) -> Header {
    as_markdown(source).map_or_else(|_| Header::default(), |cells| super::header(&cells))
}

pub(super) fn read(source: &Source, forest: &mut Forest) -> Result<()> {
    markdown::read(&as_markdown(source)?, forest)
}

fn as_markdown(source: &Source) -> Result<Source> {
    let notebook: Notebook = json::parse(source, 0..source.text().len())?;
    let mut markdown = Decoded::default();
    // So that a first cell of JSON is not taken for the whole file's format.
    markdown.text.push_str("---\n\n");
    for cell in notebook.cells {
        let decoded = Decoded::of(cell.source, source)?;
        let text = &decoded.text;
        if cell.cell_type == "code" && !TYPESETTING_MAGICS.iter().any(|it| text.starts_with(it)) {
            let longest = text.split(|it| it != '~').map(str::len).max().unwrap_or(0);
            let fence = "~".repeat(longest + "~~~".len());
            markdown.text += &format!("{fence}code\n");
            markdown.append(&decoded);
            markdown.text += &format!("\n{fence}");
        } else {
            markdown.append(&decoded);
            markdown.text += &missing_closer(text).unwrap_or_default();
        }
        markdown.text += "\n\n";
    }
    Ok(source.decoded(markdown.text, markdown.anchors))
}

/// What ends a fence or a comment that a cell leaves open, and that would hide the cells after it.
fn missing_closer(cell: &str) -> Option<String> {
    let followed = format!("{cell}\n\nnext");
    let is_open = |end: usize| end == followed.len();
    Parser::new(&followed).into_offset_iter().find_map(|(event, bytes)| match event {
        Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(_))) if is_open(bytes.end) => {
            let opener = followed[bytes].trim_start();
            let mark = opener.chars().next()?;
            Some(format!("\n{}", &opener[..opener.len() - opener.trim_start_matches(mark).len()]))
        }
        Event::Start(Tag::HtmlBlock) if is_open(bytes.end) => Some("\n--></pre></script></style>".to_owned()),
        _ => None,
    })
}

/// Text without its escapes, and the anchors that [`Source::decoded`] takes.
#[derive(Default)]
struct Decoded {
    text: String,
    anchors: Vec<(usize, usize)>,
}

impl Decoded {
    fn of(cell: &RawValue, source: &Source) -> Result<Decoded> {
        let mut decoded = Decoded::default();
        for raw in serde_json::from_str(cell.get()).unwrap_or_else(|_| vec![cell]) {
            let (text, bytes) = json::unquoted(source, raw)?;
            decoded.push_string(&text, bytes.start, source.text());
        }
        Ok(decoded)
    }

    /// Appends a string whose inside is written from this byte of the notebook on.
    fn push_string(&mut self, text: &str, mut at: usize, notebook: &str) {
        self.anchors.push((self.text.len(), at));
        for character in text.chars() {
            let written = match notebook.as_bytes()[at..] {
                [b'\\', b'u', ..] => "\\u0000".len() * character.len_utf16(),
                [b'\\', ..] => 2,
                _ => character.len_utf8(),
            };
            at += written;
            self.text.extend(Some(character).filter(|&it| it != '\r'));
            if written != character.len_utf8() {
                self.anchors.push((self.text.len(), at));
            }
        }
    }

    fn append(&mut self, other: &Decoded) {
        self.anchors.extend(other.anchors.iter().map(|&(here, there)| (self.text.len() + here, there)));
        self.text += &other.text;
    }
}
