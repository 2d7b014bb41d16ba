//! Users' text, and spans in it. Programs, proofs and rule files all come in through here.

use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::decode;
use crate::base::error::{Error, Result};

const LARGEST_INPUT: u64 = 256 << 20;

/// A named text: a program, a proof or a rule file. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Source(Arc<Text>);

#[derive(Debug)]
struct Text {
    name: String,
    text: String,
    path: Option<PathBuf>,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    /// A text that is not in a file. Messages call it `name`.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source::with_path(name.into(), text.into(), None)
    }

    /// Reads a file, however it was saved.
    pub fn open(path: impl AsRef<Path>) -> Result<Source> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let file = std::fs::File::open(path).map_err(|cause| cannot_read(&name, &cause))?;
        let text = read_text(&name, file)?;
        Ok(Source::with_path(name, text, Some(path.to_owned())))
    }

    /// Reads a stream, such as standard input, to its end.
    pub fn read(name: impl Into<String>, stream: impl Read) -> Result<Source> {
        let name = name.into();
        let text = read_text(&name, stream)?;
        Ok(Source::new(name, text))
    }

    fn with_path(name: String, text: String, path: Option<PathBuf>) -> Source {
        let (text, line_starts) = (decode::normalize(text), OnceLock::new());
        Source(Arc::new(Text { name, text, path, line_starts }))
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The decoded text. Every line ends in `\n` alone.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The file that it came from.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    pub(crate) fn span(&self, bytes: Range<usize>) -> Span {
        Span { source: self.clone(), bytes }
    }

    pub(crate) fn whole(&self) -> Snippet {
        self.snippet(0..self.text().len())
    }

    /// The text at `span`, exactly as written.
    pub(crate) fn snippet(&self, bytes: Range<usize>) -> Snippet {
        Snippet { text: self.text()[bytes.clone()].to_owned(), span: self.span(bytes), verbatim: true }
    }

    fn line_starts(&self) -> &[usize] {
        self.0.line_starts.get_or_init(|| {
            let after_breaks = self.text().match_indices('\n').map(|(at, _)| at + 1);
            std::iter::once(0).chain(after_breaks).collect()
        })
    }
}

fn read_text(name: &str, stream: impl Read) -> Result<String> {
    let mut bytes = Vec::new();
    stream.take(LARGEST_INPUT + 1).read_to_end(&mut bytes).map_err(|cause| cannot_read(name, &cause))?;
    if bytes.len() as u64 > LARGEST_INPUT {
        return Err(Error::limit(format!(
            "{name} is past the limit of {} MiB for a file",
            LARGEST_INPUT >> 20
        )));
    }
    decode::decode(bytes).map_err(|kind| {
        Error::input(format!("{name} is {kind}, not plain text"))
            .help("give the text or the LaTeX that it was made from, or save it as plain text".to_owned())
    })
}

fn cannot_read(name: &str, cause: &std::io::Error) -> Error {
    Error::input(format!("cannot read {name}: {cause}"))
}

/// A range of bytes in a source.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub source: Source,
    pub bytes: Range<usize>,
}

impl Span {
    /// The line and column where it starts, both counted from 1.
    pub fn line_and_column(&self) -> (usize, usize) {
        let starts = self.source.line_starts();
        let line = starts.partition_point(|&start| start <= self.bytes.start);
        let before = self.source.text().get(starts[line - 1]..self.bytes.start);
        (line, before.map_or(0, |text| text.chars().count()) + 1)
    }
}

/// Plain text that was taken from a span, perhaps with markup removed.
#[derive(Clone, Debug)]
pub(crate) struct Snippet {
    pub text: String,
    pub span: Span,
    /// Whether byte `i` of `text` is byte `i` of the span, so that a part can be pointed at.
    pub verbatim: bool,
}

impl Snippet {
    /// The span of a part of the text, or of all of it where parts cannot be told apart.
    pub fn locate(&self, part: Range<usize>) -> Span {
        if !self.verbatim {
            return self.span.clone();
        }
        let start = self.span.bytes.start;
        self.span.source.span(start + part.start..start + part.end)
    }

    /// A part of the text, still located.
    pub fn slice(&self, part: Range<usize>) -> Snippet {
        Snippet { text: self.text[part.clone()].to_owned(), span: self.locate(part), verbatim: self.verbatim }
    }
}
