//! Users' text, and spans in it. Programs, proofs and rule files all come in through here.

use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::decode::{self, Decoded};
use super::files::{Files, Location};
use super::span::{Snippet, Span};
use crate::base::error::{Error, Result};

const LARGEST_INPUT: u64 = 256 << 20;
const BLOCK: usize = 1024;

/// A named text: a program, a proof or a rule file. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Source(Arc<Text>);

#[derive(Debug, Default)]
struct Text {
    name: String,
    text: String,
    location: Option<Location>,
    guessed_encoding: Option<&'static str>,
    /// The source that this one is an edited copy of.
    original: Option<Source>,
    decoding: Option<Decoding>,
    line_starts: OnceLock<Vec<usize>>,
    /// How many characters come before each block, for the columns of long lines.
    characters_before: OnceLock<Vec<usize>>,
}

/// Where a text was taken from, in a source that has it with escapes.
#[derive(Debug)]
struct Decoding {
    from: Source,
    /// From each of these bytes on, the text lines up with that byte of the source.
    anchors: Vec<(usize, usize)>,
}

impl Decoding {
    fn byte_of(&self, byte: usize) -> usize {
        let before = &self.anchors[..self.anchors.partition_point(|anchor| anchor.0 <= byte)];
        before.last().map_or(0, |(here, there)| there + byte - here).min(self.from.text().len())
    }
}

impl Source {
    /// A text that is not in a file. Messages call it `name`.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source::located(name.into(), Decoded { text: text.into(), guess: None }, None)
    }

    /// Reads one of these files, however it was saved. What it includes or extends comes from them too.
    pub fn open_in(files: Arc<dyn Files>, path: impl AsRef<Path>) -> Result<Source> {
        Source::open_at(Location { files, path: path.as_ref().to_owned() })
    }

    pub(crate) fn open_at(location: Location) -> Result<Source> {
        let name = location.path.display().to_string();
        let file = location.files.open(&location.path).map_err(|cause| cannot_read(&name, &cause))?;
        let text = read_text(&name, file)?;
        Ok(Source::located(name, text, Some(location)))
    }

    /// Reads a stream, such as standard input, to its end.
    pub fn read(name: impl Into<String>, stream: impl Read) -> Result<Source> {
        let name = name.into();
        let text = read_text(&name, stream)?;
        Ok(Source::located(name, text, None))
    }

    fn located(name: String, Decoded { text, guess }: Decoded, location: Option<Location>) -> Source {
        let guessed_encoding = guess.map(|it| it.name());
        Source(Arc::new(Text {
            name,
            text: decode::normalize(text),
            location,
            guessed_encoding,
            ..Text::default()
        }))
    }

    /// Another text of the same file.
    fn with_text(&self, text: String) -> Text {
        let Text { name, location, guessed_encoding, .. } = &*self.0;
        Text {
            name: name.clone(),
            text,
            location: location.clone(),
            guessed_encoding: *guessed_encoding,
            ..Text::default()
        }
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The decoded text. Every line ends in `\n` alone.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The encoding that its bytes were taken to be in, such as `Shift_JIS`, if they were not Unicode.
    /// With few characters to go by, the guess is often wrong.
    pub fn guessed_encoding(&self) -> Option<&'static str> {
        self.0.guessed_encoding
    }

    /// The file that it came from.
    pub fn path(&self) -> Option<&Path> {
        self.location().map(|it| it.path.as_path())
    }

    /// Whether its name ends in a dot and this, in any case.
    pub(crate) fn has_extension(&self, extension: &str) -> bool {
        Path::new(self.name()).extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
    }

    pub(crate) fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// A file in the folder of this one, or under it. No path or link can lead out of there.
    pub(crate) fn within_its_folder(&self, name: &str) -> Option<Result<Source>> {
        self.within(0, name)
    }

    /// The same for the folder that is so many levels further up. The name is still from its own folder.
    pub(crate) fn within(&self, levels: usize, name: &str) -> Option<Result<Source>> {
        let folder = self.location()?.folder().canonical().ok()?;
        let file = folder.join(name).canonical().ok()?;
        let top = folder.path.ancestors().nth(levels)?;
        (file.path.starts_with(top) && file.leads_to_file()).then(|| Source::open_at(file))
    }

    pub(crate) fn span(&self, bytes: Range<usize>) -> Span {
        Span { source: self.0.original.as_ref().unwrap_or(self).clone(), bytes }
    }

    /// The same file, as it would be with another text.
    pub(crate) fn rewritten(&self, text: String) -> Source {
        Source(Arc::new(self.with_text(decode::normalize(text))))
    }

    /// A copy with another text, in which all that is kept is at the same bytes. Its spans are
    /// spans of the original.
    pub(crate) fn edited(&self, text: String) -> Source {
        debug_assert_eq!(text.len(), self.text().len());
        let original = self.0.original.as_ref().unwrap_or(self).clone();
        Source(Arc::new(Text { original: Some(original), ..self.with_text(text) }))
    }

    /// A text that this one holds with escapes. Messages show the decoded text, and count lines and
    /// columns in this one. Each anchor is a byte of the text and the byte here that it came from.
    pub(crate) fn decoded(&self, text: String, anchors: Vec<(usize, usize)>) -> Source {
        Source(Arc::new(Text {
            decoding: Some(Decoding { from: self.clone(), anchors }),
            ..self.with_text(text)
        }))
    }

    pub(crate) fn whole(&self) -> Snippet {
        self.snippet(0..self.text().len())
    }

    /// The text at `span`, exactly as written.
    pub(crate) fn snippet(&self, bytes: Range<usize>) -> Snippet {
        Snippet::verbatim(self.text()[bytes.clone()].to_owned(), self.span(bytes))
    }

    /// Whether the two are one text, and not merely alike.
    pub(crate) fn is(&self, other: &Source) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The line that a byte is on, counted from 1.
    pub(crate) fn line_of(&self, byte: usize) -> usize {
        if let Some(decoding) = &self.0.decoding {
            return decoding.from.line_of(decoding.byte_of(byte));
        }
        self.line_starts().partition_point(|&start| start <= byte)
    }

    /// The line and column of a byte, both counted from 1.
    pub(crate) fn line_and_column(&self, byte: usize) -> (usize, usize) {
        if let Some(decoding) = &self.0.decoding {
            return decoding.from.line_and_column(decoding.byte_of(byte));
        }
        let line = self.line_of(byte);
        (line, self.characters_in(self.line_starts()[line - 1]..self.text().floor_char_boundary(byte)) + 1)
    }

    fn characters_in(&self, bytes: Range<usize>) -> usize {
        if bytes.len() <= BLOCK {
            return self.text()[bytes].chars().count();
        }
        let text = self.text().as_bytes();
        let count = |bytes: &[u8]| bytes.iter().filter(|&&it| it & 0xC0 != 0x80).count();
        let blocks = self.0.characters_before.get_or_init(|| {
            let sums = text.chunks(BLOCK).scan(0, |sum, block| {
                *sum += count(block);
                Some(*sum)
            });
            std::iter::once(0).chain(sums).collect()
        });
        let before = |byte: usize| blocks[byte / BLOCK] + count(&text[byte - byte % BLOCK..byte]);
        before(bytes.end) - before(bytes.start)
    }

    /// The bytes of the line that a byte is on, without its end.
    pub(crate) fn line_around(&self, byte: usize) -> Range<usize> {
        let starts = self.line_starts();
        let next = starts.partition_point(|&start| start <= byte);
        starts[next - 1]..starts.get(next).map_or(self.text().len(), |it| it - 1)
    }

    fn line_starts(&self) -> &[usize] {
        self.0.line_starts.get_or_init(|| {
            let after_breaks = self.text().match_indices('\n').map(|(at, _)| at + 1);
            std::iter::once(0).chain(after_breaks).collect()
        })
    }
}

fn read_text(name: &str, stream: impl Read) -> Result<Decoded> {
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
            .with_help("give the text or the LaTeX that it was made from, or save it as plain text")
    })
}

fn cannot_read(name: &str, cause: &std::io::Error) -> Error {
    Error::input(format!("cannot read {name}: {cause}"))
}
