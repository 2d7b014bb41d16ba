//! From a file's bytes, however an editor saved them, to text whose lines end in `\n`.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::search::occurs;

/// How much of a file is looked at to tell what it is.
const SAMPLE: usize = 4096;
/// With fewer bytes beyond ASCII, `×` in Windows-1252 cannot be told from a letter of another alphabet.
const FEWEST_LETTERS: usize = 8;

/// How files that are not text begin.
const SIGNATURES: [(&[u8], &str); 12] = [
    (b"%PDF-", "a PDF"),
    (b"%!PS", "a PostScript file"),
    (b"\x89PNG", "a PNG image"),
    (b"\xFF\xD8\xFF", "a JPEG image"),
    (b"GIF87a", "a GIF image"),
    (b"GIF89a", "a GIF image"),
    (b"II*\0", "a TIFF image"),
    (b"MM\0*", "a TIFF image"),
    (b"{\\rtf", "an RTF document, as Word and TextEdit save"),
    (b"\xD0\xCF\x11\xE0", "a Word document or another Office file"),
    (b"\x1F\x8B", "a gzip archive"),
    (b"\x7FELF", "a compiled program"),
];

pub(super) struct Decoded {
    pub text: String,
    /// The older encoding that it was taken to be in, if it is not Unicode.
    pub guess: Option<&'static Encoding>,
}

/// The text, or else what kind of file this is.
pub(super) fn decode(bytes: Vec<u8>) -> Result<Decoded, &'static str> {
    if let Some(kind) = known_kind(&bytes) {
        return Err(kind);
    }
    let decoded = match wide_text(&bytes).map_or_else(|| String::from_utf8(bytes), Ok) {
        Ok(text) => Decoded { text, guess: None },
        Err(error) => legacy_text(error.as_bytes()),
    };
    if !is_binary(&decoded.text) {
        return Ok(decoded);
    }
    Err(if decoded.text.starts_with("BM") { "a BMP image" } else { "a binary file" })
}

fn known_kind(bytes: &[u8]) -> Option<&'static str> {
    let has = |part: &[u8]| bytes.windows(part.len()).any(|window| window == part);
    match bytes {
        [b'P', b'K', 3, 4, ..] if has(b"word/") => Some("a Word document"),
        [b'P', b'K', 3, 4, ..] if has(b"opendocument") => Some("an OpenDocument file"),
        [b'P', b'K', 3, 4, ..] => Some("a zip archive, such as a Word document"),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Some("a WebP image"),
        [0, 0, _, _, b'f', b't', b'y', b'p', ..] => Some("a HEIC or AVIF image, or a video"),
        _ => SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)).map(|it| it.1),
    }
}

/// Text in UTF-32 or UTF-16, in whichever byte order looks more like text.
fn wide_text(bytes: &[u8]) -> Option<String> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    for read in [u32::from_le_bytes, u32::from_be_bytes] {
        let units = |bytes: &[u8]| bytes.as_chunks().0.iter().map(|&it| read(it)).collect::<Vec<_>>();
        if likeness(&units(sample)).is_some()
            && let Some(text) = units(bytes).into_iter().map(char::from_u32).collect()
        {
            return Some(text);
        }
    }
    let [little, big] = [u16::from_le_bytes, u16::from_be_bytes]
        .map(|read| likeness(&sample.as_chunks().0.iter().map(|&it| read(it).into()).collect::<Vec<_>>()));
    let encoding = if little >= big { little.and(Some(UTF_16LE))? } else { UTF_16BE };
    Some(encoding.decode(bytes).0.into_owned())
}

/// How like text some code units are, if at all: a byte-order mark settles it, then white space.
/// Latin letters count least, because a bar's `─` is `%` in the other byte order.
fn likeness(units: &[u32]) -> Option<(bool, usize, usize)> {
    let is_marked = units.first() == Some(&0xFEFF);
    let spaces = units.iter().filter(|unit| matches!(unit, 0x0A | 0x20)).count();
    let latin = units.iter().filter(|unit| matches!(unit, 1..0x100)).count();
    (is_marked || 10 * latin > units.len()).then_some((is_marked, spaces, latin))
}

/// The encoding of a text that is not UTF-8, unless that is Windows-1252 or there is too little to tell by.
fn regional_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let beyond_ascii = bytes.iter().filter(|it| !it.is_ascii()).count();
    let invalid: usize = bytes.utf8_chunks().map(|it| it.invalid().len()).sum();
    // By chance, up to a half of a text in GBK is valid UTF-8.
    let is_mostly_utf_8 = 3 * invalid < beyond_ascii;
    if is_mostly_utf_8 {
        return None;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let is_mixed = 4 * invalid < 3 * beyond_ascii;
    if !guess.is_single_byte() || guess != WINDOWS_1252 && !is_mixed && beyond_ascii >= FEWEST_LETTERS {
        return Some(guess);
    }
    // Shift-JIS starts its mathematical signs with a byte that Windows-1252 does not use.
    (bytes.contains(&0x81) && !SHIFT_JIS.decode_without_bom_handling(bytes).1).then_some(SHIFT_JIS)
}

/// In Windows-1252, what is valid UTF-8 stays so, since pasting can mix the two in one file.
fn legacy_text(bytes: &[u8]) -> Decoded {
    if let Some(encoding) = regional_encoding(bytes) {
        return Decoded {
            text: encoding.decode_without_bom_handling(bytes).0.into_owned(),
            guess: Some(encoding),
        };
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    Decoded { text, guess: Some(WINDOWS_1252) }
}

/// A stray control character may be inside a string, but text has no NUL and few of the others.
fn is_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(SAMPLE)];
    let controls = sample.iter().filter(|byte| matches!(byte, 1..=8 | 14..=31)).count();
    sample.contains(&0) || controls > 4 + sample.len() / 20
}

/// Drops the byte-order mark and DOS's end-of-file mark, and makes every line end `\n`.
pub(super) fn normalize(text: String) -> String {
    let is_rare_end = |it: char| matches!(it, '\u{B}' | '\u{85}' | '\u{2028}' | '\u{2029}');
    let body = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    let has_other_ends = ["\r", "\u{B}", "\u{85}", "\u{2028}", "\u{2029}"].iter().any(|it| occurs(body, it));
    if body.len() == text.len() && !has_other_ends {
        return text;
    }
    let mut clean = String::with_capacity(body.len());
    let (mut quote, mut previous) = (None, '\n');
    // A Windows file that was converted a second time has two returns.
    for character in body.replace("\r\r\n", "\n").replace("\r\n", "\n").chars() {
        // The rare line ends are ordinary characters inside a string.
        let is_end = character == '\r' || is_rare_end(character) && quote.is_none();
        let character = if is_end { '\n' } else { character };
        let is_prime = previous.is_alphanumeric() || previous == '\'';
        quote = match (quote, character) {
            (_, '\n') => None,
            (None, '"') => Some('"'),
            (None, '\'') if !is_prime => Some('\''),
            (Some(open), _) if open == character && previous != '\\' => None,
            _ => quote,
        };
        clean.push(character);
        previous = character;
    }
    clean
}
