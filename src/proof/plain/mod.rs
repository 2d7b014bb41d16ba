//! What the plain formats share: text without its comments.

mod legend;

use std::borrow::Cow;
use std::ops::Range;

use super::marks::{is_blank, trim_start};
use super::picture::has_bar;
use crate::base::search::{Signs, occurrences, occurs};
use crate::base::source::Source;
use crate::base::span::Snippet;

use crate::syntax::lexicon::{Lexicon, Stretch};

/// The usual widths of a tab, the likeliest first.
pub(super) const TAB_STOPS: [usize; 4] = [8, 4, 2, 3];

pub(super) fn lines(text: &str, bytes: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let mut start = bytes.start;
    let Range { start: first, end } = bytes;
    let breaks = memchr::memchr_iter(b'\n', text[bytes].as_bytes()).map(move |at| first + at);
    breaks.chain([end]).map(move |end| std::mem::replace(&mut start, end + 1)..end)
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
    pub text: Cow<'a, str>,
    /// The same, with `x` for each byte inside a string: the text to look for marks in.
    pub shape: Cow<'a, str>,
    /// Whether anything in it is drawn like a picture's bar.
    pub has_bars: bool,
}

impl<'a> Plain<'a> {
    pub fn new(source: &'a Source, bytes: Range<usize>, lexicon: &Lexicon) -> Plain<'a> {
        let original = &source.text()[bytes.clone()];
        let mut plain = Plain {
            source,
            offset: bytes.start,
            text: original.into(),
            shape: original.into(),
            has_bars: false,
        };
        let openers = Signs::new(lexicon.openers().filter(|it| occurs(original, it)));
        let mut at = 0;
        while let Some(skipped) = openers.find(&original[at..], |_, _| true) {
            at += skipped;
            let is_on_one_line = |it: &Stretch| it.closed && !original[at..at + it.length].contains('\n');
            if let Some(string) = lexicon.string_at(original, at).filter(is_on_one_line) {
                plain.shape.to_mut().replace_range(at..at + string.length, &"x".repeat(string.length));
                at += string.length;
            } else if let Some(comment) = lexicon.proof_comment_at(&original[at..]) {
                // An open comment would hide the rest of the proof, so it is left for the parser to refuse.
                if comment.closed {
                    lines(original, at..at + comment.length).for_each(|line| plain.blank(line));
                }
                at += comment.length;
            } else {
                at = original.ceil_char_boundary(at + 1);
            }
        }
        plain.has_bars = has_bar(&plain.shape);
        plain
    }

    /// The new text is as long as the old.
    fn replace(&mut self, bytes: Range<usize>, new: &str) {
        self.text.to_mut().replace_range(bytes.clone(), new);
        self.shape.to_mut().replace_range(bytes, new);
    }

    fn blank(&mut self, bytes: Range<usize>) {
        self.replace(bytes.clone(), &" ".repeat(bytes.len()));
    }

    pub fn lines(&self) -> impl Iterator<Item = Range<usize>> {
        self.lines_of(0..self.text.len())
    }

    pub fn lines_of(&self, bytes: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        lines(&self.text, bytes)
    }

    /// Without the blanks around it.
    pub fn snippet(&self, bytes: Range<usize>) -> Snippet {
        let rest = trim_start(&self.text[bytes.clone()]);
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
        let by = occurrences(shape, "by").map(|at| at..at + "by".len()).filter(is_word).last()?;
        Some(bytes.start + by.start..bytes.start + by.end)
    }
}
