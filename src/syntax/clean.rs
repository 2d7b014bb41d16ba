//! What the parsers see: text without comments, and without what pasting from a PDF brings.

use std::ops::Range;

use super::lexicon::{Lexicon, Stretch, Strings};
use crate::base::error::{Error, Result};
use crate::base::source::{Snippet, Source, Span};

/// Cleaned text that still knows where each byte came from.
#[derive(Clone, Debug)]
pub(crate) struct Cleaned {
    pub text: String,
    pub(super) origin: Snippet,
    /// From each of these offsets on, the text lines up with that offset of the original.
    anchors: Vec<(usize, usize)>,
}

impl Cleaned {
    fn new(origin: &Snippet) -> Cleaned {
        let unread = Snippet { text: String::new(), span: origin.span.clone(), verbatim: origin.verbatim };
        Cleaned { text: String::with_capacity(origin.text.len()), origin: unread, anchors: vec![(0, 0)] }
    }

    /// Appends `text` for the bytes `original`.
    fn push(&mut self, text: &str, original: Range<usize>) {
        self.text.push_str(text);
        if text.len() != original.len() {
            self.anchors.push((self.text.len(), original.end));
        }
    }

    fn push_character(&mut self, character: char, at: usize) {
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
            '₀'..='₉' => {
                char::from(b'0' + (character as u32 - '₀' as u32) as u8).encode_utf8(&mut buffer)
            }
            _ => &*character.encode_utf8(&mut buffer),
        };
        self.push(plain, at..at + character.len_utf8());
    }

    fn original(&self, offset: usize) -> usize {
        let (here, there) = self.anchors[self.anchors.partition_point(|anchor| anchor.0 <= offset) - 1];
        there + offset - here
    }

    pub fn locate(&self, span: Range<usize>) -> Span {
        self.origin.locate(self.original(span.start)..self.original(span.end))
    }

    pub fn snippet(&self, span: Range<usize>) -> Snippet {
        let text = self.text[span.clone()].to_owned();
        let span = self.locate(span);
        Snippet { verbatim: text.len() == span.bytes.len(), text, span }
    }
}

/// A rule file has comments of its own, which its grammar reads.
pub(crate) fn clean_rule_file(source: &Source) -> Cleaned {
    let whole = source.whole();
    let mut cleaned = Cleaned::new(&whole);
    whole.text.char_indices().for_each(|(at, character)| cleaned.push_character(character, at));
    cleaned
}

/// Strings keep their inside. Comments, which only programs still have, become a space.
pub(crate) fn clean(snippet: &Snippet, lexicon: &Lexicon, has_comments: bool) -> Result<Cleaned> {
    let (text, mut cleaned, mut at) = (&snippet.text, Cleaned::new(snippet), 0);
    while let Some(character) = text[at..].chars().next() {
        let end_of = |stretch: Stretch, what: &str| match stretch.closed {
            true => Ok(at + stretch.length),
            false => Err(Error::input(format!("this {what} is never closed"))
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
        } else if let Some(comment) = has_comments.then(|| lexicon.comment_at(&text[at..])).flatten() {
            let end = end_of(comment, "comment")?;
            cleaned.push(" ", at..end);
            at = end;
        } else {
            cleaned.push_character(character, at);
            at += character.len_utf8();
        }
    }
    Ok(cleaned)
}
