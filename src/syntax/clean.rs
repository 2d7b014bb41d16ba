//! What the parsers see: text without comments, and without what pasting from a PDF brings.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::lexicon::{Lexicon, Stretch, Strings};
use crate::base::code::Code;
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::base::span::{Snippet, Span};
use crate::phrase::plain_digit;

/// What kind of text is parsed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Genre {
    /// It still has its comments, and `-1` in it is a negation.
    Program,
    /// A judgment that is typed where a program could be, so it may have comments too.
    Goal,
    /// A line of a proof or of a rule, whose reader has removed the comments.
    Proof,
}

/// No term reads past it, and a judgment's own token skips it.
pub(super) const FENCE: &str = "\u{1}";

/// TeX builds a long arrow from two characters, and so a PDF gives it back.
const LONG_ARROWS: [(&str, &str); 2] = [("−→", "→"), ("=⇒", "⇒")];

/// Cleaned text that still knows where each byte came from.
#[derive(Clone, Debug)]
pub(crate) struct Cleaned {
    pub text: String,
    pub(super) origin: Snippet,
    /// From each of these offsets on, the text lines up with that offset of the original. It does so from 0 too.
    anchors: Vec<(usize, usize)>,
}

impl Cleaned {
    fn new(origin: &Snippet) -> Cleaned {
        Cleaned {
            text: String::with_capacity(origin.text.len()),
            origin: origin.without_text(),
            anchors: Vec::new(),
        }
    }

    /// Appends `text` for the bytes `original`.
    fn push(&mut self, text: &str, original: Range<usize>) {
        self.text.push_str(text);
        if text.len() != original.len() {
            self.anchors.push((self.text.len(), original.end));
        }
    }

    fn push_character(&mut self, character: char, at: usize) {
        if character.is_ascii_graphic() || character == ' ' {
            return self.text.push(character);
        }
        let mut buffer = [0; 4];
        let plain = match character {
            '\n' | '\t' => character.encode_utf8(&mut buffer),
            '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}' | '\u{AD}' | '\u{FE0F}' => "",
            _ if character.is_whitespace() => " ",
            '−' | '–' | '‐' | '‑' | '‒' | '—' => "-",
            '’' | '′' => "'",
            '″' => "''",
            '“' | '”' => "\"",
            '∣' => "|",
            '∶' => ":",
            'ﬁ' => "fi",
            'ﬂ' => "fl",
            'ﬀ' => "ff",
            // Mathematical letters in any font but script, whose capitals are symbols of their own.
            'ℎ' | '\u{1D400}'..='\u{1D49B}' | '\u{1D5A0}'..='\u{1D7FF}' => {
                character.nfkc().next().unwrap_or(character).encode_utf8(&mut buffer)
            }
            _ => &*plain_digit(character).encode_utf8(&mut buffer),
        };
        self.push(plain, at..at + character.len_utf8());
    }

    pub(super) fn with_fence(&self, at: usize) -> Cleaned {
        let mut fenced = self.clone();
        fenced.text.insert_str(at, FENCE);
        let later = self.anchors.partition_point(|anchor| anchor.0 <= at);
        fenced.anchors[later..].iter_mut().for_each(|anchor| anchor.0 += FENCE.len());
        fenced.anchors.insert(later, (at + FENCE.len(), self.original(at)));
        fenced
    }

    /// The byte of the text before cleaning that this one came from.
    pub fn original(&self, offset: usize) -> usize {
        let before = &self.anchors[..self.anchors.partition_point(|anchor| anchor.0 <= offset)];
        before.last().map_or(offset, |(here, there)| there + offset - here)
    }

    pub fn locate(&self, span: Range<usize>) -> Span {
        self.origin.locate(self.original(span.start)..self.original(span.end))
    }

    pub fn snippet(&self, span: Range<usize>) -> Snippet {
        Snippet::decoded(self.text[span.clone()].to_owned(), self.locate(span))
    }
}

/// A rule file has comments of its own, which its grammar reads.
pub(crate) fn clean_rule_file(source: &Source) -> Cleaned {
    let whole = source.whole();
    let mut cleaned = Cleaned::new(&whole);
    let mut at = 0;
    loop {
        let rest = &whole.text[at..];
        let plain = rest.len() - rest.trim_start_matches(|it| matches!(it, ' '..='~' | '\n' | '─')).len();
        cleaned.text += &rest[..plain];
        at += plain;
        let Some(character) = whole.text[at..].chars().next() else { break };
        cleaned.push_character(character, at);
        at += character.len_utf8();
    }
    cleaned
}

/// Strings keep their inside. Comments, which only programs still have, become a space.
pub(crate) fn clean(snippet: &Snippet, lexicon: &Lexicon, genre: Genre) -> Result<Cleaned> {
    let text = &snippet.text;
    let mut cleaned = Cleaned::new(snippet);
    let mut at = 0;
    while let Some(character) = text[at..].chars().next() {
        if character.is_ascii_graphic() && genre == Genre::Proof && !matches!(character, '"' | '\'' | '=')
            || character == ' '
        {
            cleaned.text.push(character);
            at += 1;
            continue;
        }
        let end_of = |stretch: Stretch, what: &str| match stretch.closed {
            true => Ok(at + stretch.length),
            false => Err(Error::input(format!("this {what} is never closed"))
                .with_code(Code::Syntax)
                .at(snippet.locate(at..at + character.len_utf8()))),
        };
        if let Some(string) = lexicon.string_at(text, at) {
            let end = end_of(string, "string")?;
            let inside = at + character.len_utf8()..text.floor_char_boundary(end - 1);
            let quote =
                if lexicon.strings == Strings::Escaped && "'‘’".contains(character) { "'" } else { "\"" };
            cleaned.push(quote, at..inside.start);
            cleaned.push(&text[inside.clone()], inside.clone());
            cleaned.push(quote, inside.end..end);
            at = end;
        } else if genre != Genre::Proof
            && let Some(comment) = lexicon.comment_at(&text[at..])
        {
            let end = end_of(comment, "comment")?;
            cleaned.push(" ", at..end);
            at = end;
        } else if let Some((halves, arrow)) = LONG_ARROWS.iter().find(|it| text[at..].starts_with(it.0)) {
            cleaned.push(arrow, at..at + halves.len());
            at += halves.len();
        } else {
            cleaned.push_character(character, at);
            at += character.len_utf8();
        }
    }
    Ok(cleaned)
}
