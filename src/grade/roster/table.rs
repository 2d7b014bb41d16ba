//! A table, however a spreadsheet saved it.

use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::base::span::Span;

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// How many rows of titles and notes may stand over the header.
const MOST_TITLE_ROWS: usize = 20;

#[derive(Debug)]
pub(in crate::grade) struct Row {
    /// Trimmed, and as many as the header has.
    pub cells: Vec<String>,
    pub span: Span,
}

#[derive(Debug)]
pub(in crate::grade) struct Table {
    pub header: Row,
    /// Without the empty ones.
    pub rows: Vec<Row>,
}

/// A column's name, with no case, spaces or punctuation.
pub(in crate::grade) fn plain(name: &str) -> String {
    name.chars().filter(|it| it.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn trimmed(cell: &str) -> String {
    cell.trim_matches(|it: char| it.is_whitespace() || matches!(it, '\u{200B}' | '\u{FEFF}')).to_owned()
}

/// A space before an opening quote would make the quote a part of the cell, and its commas separators.
fn without_spaces_before_quotes(text: &str, separator: u8) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    let mut cell = Some(0);
    let mut is_quoted = false;
    for at in 0..bytes.len() {
        match (bytes[at], cell) {
            (b'"', Some(start)) => {
                bytes.swap(start, at);
                (cell, is_quoted) = (None, true);
            }
            (b'"', None) if is_quoted || bytes[at - 1] == b'"' => is_quoted = !is_quoted,
            (byte, _) if !is_quoted && (byte == separator || byte == b'\n') => cell = Some(at + 1),
            (b' ', _) => {}
            _ => cell = None,
        }
    }
    bytes
}

fn rows(source: &Source, separator: u8) -> Vec<Row> {
    let text = source.text();
    let bytes = without_spaces_before_quotes(text, separator);
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(&bytes[..]);
    let row = |record: csv::StringRecord| {
        let after_last = text.floor_char_boundary(record.position().map_or(0, |it| it.byte() as usize));
        let start = text.len() - text[after_last..].trim_start_matches('\n').len();
        let end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        Row { cells: record.iter().map(trimmed).collect(), span: source.span(start..end) }
    };
    let rows = reader.records().flatten().map(row);
    rows.filter(|row| row.cells.iter().any(|it| !it.is_empty())).collect()
}

impl Table {
    /// The header is the early row with the most names of columns that `is_known`, by whichever
    /// separator gives it the most. `None` if no row has one.
    pub fn read(source: &Source, is_known: impl Fn(&str) -> bool) -> Result<Option<Table>> {
        let mut best = None;
        let mut most = 0;
        for separator in SEPARATORS {
            for (index, row) in rows(source, separator).iter().enumerate().take(MOST_TITLE_ROWS) {
                let known = row.cells.iter().filter(|it| is_known(&plain(it))).count();
                if known > most {
                    (best, most) = (Some((separator, index)), known);
                }
            }
        }
        let Some((separator, index)) = best else { return Ok(None) };
        let mut rows = rows(source, separator).split_off(index);
        let header = rows.remove(0);
        rows.retain(|row| row.cells != header.cells);
        for row in &mut rows {
            if row.cells.iter().skip(header.cells.len()).any(|it| !it.is_empty()) {
                return Err(Error::input("this row has more cells than the header")
                    .at(row.span.clone())
                    .with_help(format!(
                        "put a cell that holds `{}` in double quotes",
                        char::from(separator)
                    )));
            }
            row.cells.resize(header.cells.len(), String::new());
        }
        Ok(Some(Table { header, rows }))
    }

    /// The first column that has one of these plain names, which are in order of preference.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.header.cells.iter().position(|it| plain(it) == *name))
    }
}
