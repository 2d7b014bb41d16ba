//! Where a text stands in its source.

use std::ops::Range;

use super::source::Source;

/// A range of bytes in a source.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub source: Source,
    pub bytes: Range<usize>,
}

/// A part of a text. Lines and columns count from 1, and a column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct TextRange {
    /// The line of its first character.
    pub line: usize,
    /// The column of its first character.
    pub column: usize,
    /// The line of its last character.
    pub end_line: usize,
    /// One past the column of its last character.
    pub end_column: usize,
}

impl Span {
    pub fn line(&self) -> usize {
        self.source.line_of(self.bytes.start)
    }

    /// The line and column where it starts.
    pub fn line_and_column(&self) -> (usize, usize) {
        self.source.line_and_column(self.bytes.start)
    }

    pub fn range(&self) -> TextRange {
        let (line, column) = self.line_and_column();
        let (end_line, end_column) = self.source.line_and_column(self.bytes.end);
        TextRange { line, column, end_line, end_column }
    }

    /// Grows to cover another span, unless that is in another source.
    pub fn cover(&mut self, other: &Span) {
        if self.source.is(&other.source) {
            self.bytes = covering(&self.bytes, &other.bytes);
        }
    }
}

fn covering(one: &Range<usize>, other: &Range<usize>) -> Range<usize> {
    one.start.min(other.start)..one.end.max(other.end)
}

/// Plain text that was taken from a span, perhaps with markup removed or lines joined.
#[derive(Clone, Debug)]
pub(crate) struct Snippet {
    pub text: String,
    pub span: Span,
    mapping: Mapping,
}

/// Which bytes of the source each part of a snippet's text came from.
#[derive(Clone, Debug)]
enum Mapping {
    /// Byte for byte.
    Verbatim,
    /// In the order of the text. A part that none of them has is taken for the whole span.
    Runs(Vec<Run>),
}

#[derive(Clone, Debug)]
struct Run {
    text: Range<usize>,
    source: Range<usize>,
}

impl Run {
    fn is_verbatim(&self) -> bool {
        self.text.len() == self.source.len()
    }

    /// What is left of it inside a part of the text.
    fn within(&self, part: &Range<usize>) -> Run {
        let text = self.text.start.max(part.start)..self.text.end.min(part.end);
        let shifted = |at: usize| self.source.start + at - self.text.start;
        let source =
            if self.is_verbatim() { shifted(text.start)..shifted(text.end) } else { self.source.clone() };
        Run { text, source }
    }
}

impl Snippet {
    /// A text whose parts cannot be told apart in the source.
    pub fn new(text: String, span: Span) -> Snippet {
        Snippet { text, span, mapping: Mapping::Runs(Vec::new()) }
    }

    /// A text that lines up with its span, byte for byte.
    pub fn verbatim(text: String, span: Span) -> Snippet {
        Snippet { text, span, mapping: Mapping::Verbatim }
    }

    /// Verbatim if the text is as long as its span, as it is when nothing was escaped or replaced.
    pub fn decoded(text: String, span: Span) -> Snippet {
        if text.len() == span.bytes.len() { Snippet::verbatim(text, span) } else { Snippet::new(text, span) }
    }

    /// A copy that is only good for [`Snippet::locate`].
    pub fn without_text(&self) -> Snippet {
        Snippet { text: String::new(), span: self.span.clone(), mapping: self.mapping.clone() }
    }

    /// The span of a part of the text.
    pub fn locate(&self, part: Range<usize>) -> Span {
        let bytes = match &self.mapping {
            Mapping::Verbatim => self.span.bytes.start + part.start..self.span.bytes.start + part.end,
            Mapping::Runs(runs) if part.is_empty() && !runs.is_empty() => {
                let next = runs_within(runs, part.start..usize::MAX).next();
                let at = next.map_or(self.span.bytes.end, |run| run.source.start);
                at..at
            }
            Mapping::Runs(runs) => {
                let sources = runs_within(runs, part).map(|run| run.source);
                sources.reduce(|all, next| covering(&all, &next)).unwrap_or(self.span.bytes.clone())
            }
        };
        self.span.source.span(bytes)
    }

    /// A part of the text, still located.
    pub fn slice(&self, part: Range<usize>) -> Snippet {
        let mapping = match &self.mapping {
            Mapping::Verbatim => Mapping::Verbatim,
            Mapping::Runs(runs) => {
                let moved =
                    |run: Run| Run { text: run.text.start - part.start..run.text.end - part.start, ..run };
                Mapping::Runs(runs_within(runs, part.clone()).map(moved).collect())
            }
        };
        Snippet { text: self.text[part.clone()].to_owned(), span: self.locate(part), mapping }
    }

    /// The part that `pick` leaves of the text, as [`str::trim`] does.
    pub fn narrowed(&self, pick: impl FnOnce(&str) -> &str) -> Snippet {
        self.part(pick(&self.text))
    }

    /// A slice of its own text, still located.
    pub fn part(&self, part: &str) -> Snippet {
        let start = (part.as_ptr() as usize).wrapping_sub(self.text.as_ptr() as usize);
        self.slice(if part.is_empty() { 0..0 } else { start..start + part.len() })
    }

    pub fn truncate(&mut self, length: usize) {
        if let Mapping::Runs(runs) = &mut self.mapping {
            runs.truncate(runs.partition_point(|run| run.text.start < length));
            if let Some(last) = runs.last_mut() {
                *last = last.within(&(0..length));
            }
            self.text.truncate(length);
        } else {
            *self = self.slice(0..length);
        }
    }

    /// Appends text that stands for these bytes of the snippet's own source.
    pub fn push(&mut self, text: &str, source: Range<usize>) {
        let next = Run { text: self.text.len()..self.text.len() + text.len(), source };
        self.span.bytes = covering(&self.span.bytes, &next.source);
        let mut runs = self.take_runs();
        match runs.last_mut() {
            Some(last)
                if last.is_verbatim()
                    && next.is_verbatim()
                    && (last.text.end, last.source.end) == (next.text.start, next.source.start) =>
            {
                last.text.end = next.text.end;
                last.source.end = next.source.end;
            }
            _ => runs.push(next),
        }
        self.mapping = Mapping::Runs(runs);
        self.text.push_str(text);
    }

    /// Appends text that stands nowhere in the source, such as the space between joined lines.
    pub fn push_unwritten(&mut self, text: &str) {
        self.mapping = Mapping::Runs(self.take_runs());
        self.text.push_str(text);
    }

    pub fn append(&mut self, other: &Snippet) {
        let mut runs = self.take_runs();
        if self.span.source.is(&other.span.source) {
            let length = self.text.len();
            let moved = |run: Run| Run { text: run.text.start + length..run.text.end + length, ..run };
            runs.extend(other.clone().take_runs().into_iter().map(moved));
        }
        self.mapping = Mapping::Runs(runs);
        self.span.cover(&other.span);
        self.text.push_str(&other.text);
    }

    fn take_runs(&mut self) -> Vec<Run> {
        match &mut self.mapping {
            Mapping::Runs(runs) => std::mem::take(runs),
            Mapping::Verbatim => {
                let start = self.span.bytes.start;
                vec![Run { text: 0..self.text.len(), source: start..start + self.text.len() }]
            }
        }
    }
}

fn runs_within(runs: &[Run], part: Range<usize>) -> impl Iterator<Item = Run> {
    let later = &runs[runs.partition_point(|run| run.text.end <= part.start)..];
    let end = part.end;
    later.iter().take_while(move |run| run.text.start < end).map(move |run| run.within(&part))
}
