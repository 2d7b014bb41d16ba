//! Between the library's places in a text and an editor's.

use serde::{Deserialize, Serialize};

use super::{Source, TextRange};

/// A place as browsers and the Language Server Protocol count it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct EditorPosition {
    /// From 0. A line ends in `\n`, `\r\n` or `\r`.
    pub line: usize,
    /// From 0, in UTF-16 units.
    pub character: usize,
}

/// The lines of an editor's text. A [`Source`] drops its byte-order mark and knows more line ends,
/// so a [`TextRange`] is not simply an editor's range.
///
/// ```
/// use derivant::{CheckOptions, EditorLines, EditorPosition, Language, Source};
///
/// let text = "\r\n· ⊢ \"😀\" ⇓ 7\r\n";
/// let report = Language::load("jsy")?.check(&Source::new("homework", text), &CheckOptions::default())?;
/// let [start, _] = EditorLines::new(text).locate(report.findings()[0].range().unwrap());
/// assert_eq!(start, EditorPosition { line: 1, character: 11 });
/// # Ok::<(), derivant::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct EditorLines {
    lines: Vec<Line>,
}

/// A line of the source, and where the editor has its start.
#[derive(Clone, Debug)]
struct Line {
    text: String,
    start: EditorPosition,
    /// How many characters it has.
    length: usize,
    /// The index of each character that takes two UTF-16 units. One line may hold a whole proof, so
    /// it is not read again for each place.
    pairs: Vec<usize>,
}

impl Line {
    fn new(text: &str, start: EditorPosition) -> Line {
        let pairs = text.chars().enumerate().filter(|(_, it)| it.len_utf16() == 2).map(|(index, _)| index);
        Line { text: text.to_owned(), start, length: text.chars().count(), pairs: pairs.collect() }
    }

    /// The place after so many characters, or else its end.
    fn after(&self, characters: usize) -> EditorPosition {
        let characters = characters.min(self.length);
        let units = characters + self.pairs.partition_point(|&it| it < characters);
        EditorPosition { character: self.start.character + units, ..self.start }
    }
}

impl EditorLines {
    /// Of the text as the editor has it.
    pub fn new(text: &str) -> EditorLines {
        let mut rest = text.trim_start_matches('\u{FEFF}');
        let mut start =
            EditorPosition { line: 0, character: text[..text.len() - rest.len()].chars().count() };
        let mut lines = Vec::new();
        for line in Source::new("", text).text().split('\n') {
            lines.push(Line::new(line, start));
            rest = rest.get(line.len()..).unwrap_or_default();
            let usual_ends = [("\r\r\n", 2), ("\r\n", 1), ("\r", 1), ("\n", 1)];
            if let Some((end, count)) = usual_ends.into_iter().find(|it| rest.starts_with(it.0)) {
                start = EditorPosition { line: start.line + count, character: 0 };
                rest = &rest[end.len()..];
            } else {
                start.character += line.encode_utf16().count() + 1;
                rest = &rest[rest.ceil_char_boundary(1)..];
            }
        }
        EditorLines { lines }
    }

    /// The start of a range, and the place after its end.
    pub fn locate(&self, range: TextRange) -> [EditorPosition; 2] {
        [(range.line, range.column), (range.end_line, range.end_column)].map(|(line, column)| {
            self.lines[line.clamp(1, self.lines.len()) - 1].after(column.saturating_sub(1))
        })
    }

    /// The text of a position's line, before it and after it.
    pub fn around(&self, position: EditorPosition) -> (&str, &str) {
        let line = &self.lines[self.lines.partition_point(|it| it.start <= position).saturating_sub(1)];
        let mut character = line.start.character;
        let at = line.text.find(|it: char| {
            character += it.len_utf16();
            position.line == line.start.line && character > position.character
        });
        line.text.split_at(at.unwrap_or(line.text.len()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_and_a_mark_are_counted_as_an_editor_does() {
        let lines = EditorLines::new("\u{FEFF}a\r\r\nb\r😀c\u{2028}d\r\ne");
        let start = |line, column| {
            let [start, _] = lines.locate(TextRange { line, column, end_line: line, end_column: column });
            (start.line, start.character)
        };
        let starts = [start(1, 1), start(2, 1), start(3, 2), start(4, 1), start(5, 9), start(9, 1)];
        assert_eq!(starts, [(0, 1), (2, 0), (3, 2), (3, 4), (4, 1), (4, 0)]);
        assert_eq!(lines.around(EditorPosition { line: 3, character: 2 }), ("😀", "c"));
        assert_eq!(lines.around(EditorPosition { line: 7, character: 0 }), ("e", ""));
    }
}
