//! What the plain formats share: text without its comments, its header and its `where` lines.

use std::ops::Range;

use super::Forest;
use super::marks::{after_where, definition, is_blank, is_broken, join};
use crate::base::source::Source;
use crate::base::span::Snippet;
use crate::syntax::lexicon::{Lexicon, Stretch};

pub(super) const TAB_STOP: usize = 8;

pub(super) fn lines(text: &str, bytes: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let mut start = bytes.start;
    text[bytes].split('\n').map(move |line| {
        let line = start..start + line.len();
        start = line.end + 1;
        line
    })
}

/// What follows `key:`.
pub(super) fn header_value<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    line.get(..key.len()).filter(|it| it.eq_ignore_ascii_case(key))?;
    line[key.len()..].strip_prefix(':')
}

/// A stretch of a source with its comments blanked, byte for byte, and its strings told apart.
pub(super) struct Plain<'a> {
    source: &'a Source,
    offset: usize,
    pub text: String,
    /// The same, with `x` for each byte inside a string: the text to look for marks in.
    pub shape: String,
}

impl<'a> Plain<'a> {
    pub fn new(source: &'a Source, bytes: Range<usize>, lexicon: &Lexicon) -> Plain<'a> {
        let original = &source.text()[bytes.clone()];
        let mut text = String::with_capacity(original.len());
        let mut shape = String::with_capacity(original.len());
        for (at, character) in original.char_indices() {
            if at < text.len() {
                continue;
            }
            let is_on_one_line = |it: &Stretch| it.closed && !original[at..at + it.length].contains('\n');
            if character.is_ascii_alphanumeric() || character == ' ' {
                text.push(character);
                shape.push(character);
            } else if let Some(string) = lexicon.string_at(original, at).filter(is_on_one_line) {
                text += &original[at..at + string.length];
                shape.extend(std::iter::repeat_n('x', string.length));
            } else if let Some(comment) = lexicon.proof_comment_at(&original[at..]) {
                // An open comment would hide the rest of the proof, so it is left for the parser to refuse.
                let blank = |it: char| {
                    if it == '\n' || !comment.closed { it.to_string() } else { " ".repeat(it.len_utf8()) }
                };
                let blanked: String = original[at..at + comment.length].chars().map(blank).collect();
                text += &blanked;
                shape += &blanked;
            } else {
                text.push(character);
                shape.push(character);
            }
        }
        Plain { source, offset: bytes.start, text, shape }
    }

    pub fn lines(&self) -> impl Iterator<Item = Range<usize>> {
        lines(&self.text, 0..self.text.len())
    }

    /// Without the blanks around it.
    pub fn snippet(&self, bytes: Range<usize>) -> Snippet {
        let rest = self.text[bytes.clone()].trim_start_matches(is_blank);
        let text = rest.trim_end_matches(is_blank);
        let start = self.offset + bytes.end - rest.len();
        Snippet::verbatim(text.to_owned(), self.source.span(start..start + text.len()))
    }

    /// The last word `by` in these bytes.
    pub fn last_by(&self, bytes: Range<usize>) -> Option<Range<usize>> {
        let shape = &self.shape[bytes.clone()];
        let is_word = |by: &Range<usize>| {
            shape[..by.start].ends_with(|it: char| is_blank(it) || ")]".contains(it))
                && shape[by.end..].chars().next().is_none_or(|it| is_blank(it) || "?{".contains(it))
        };
        let by = shape.rmatch_indices("by").map(|(at, by)| at..at + by.len()).find(is_word)?;
        Some(bytes.start + by.start..bytes.start + by.end)
    }

    /// Moves the `where` lines out of the text, and drops the header.
    pub fn take_definitions(&mut self, forest: &mut Forest) {
        let mut is_open = false;
        let mut follows_text = false;
        for line in self.lines().collect::<Vec<_>>() {
            let text = self.text[line.clone()].trim_start_matches(is_blank);
            let is_indented = text.len() < line.len();
            if let (true, Some(last)) = (is_open, forest.definitions.last_mut()) {
                join(&mut last.body, &self.snippet(line.clone()));
                is_open = is_broken(text);
            } else if text.starts_with(['w', 'W'])
                && let Some(mut found) =
                    after_where(&self.snippet(line.clone())).as_ref().and_then(definition)
            {
                found.is_beside_step = is_indented && follows_text;
                forest.definitions.push(found);
                is_open = is_broken(text);
            } else if !is_header(text, forest) {
                follows_text = !text.is_empty();
                continue;
            }
            for text in [&mut self.text, &mut self.shape] {
                text.replace_range(line.clone(), &" ".repeat(line.len()));
            }
        }
    }
}

fn is_header(line: &str, forest: &Forest) -> bool {
    let value = header_value(line, "language").or(header_value(line, "semantics"));
    value.is_some_and(|value| !forest.dialect.has_sign(value))
}
