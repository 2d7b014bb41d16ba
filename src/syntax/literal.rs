//! Literals, from text and back to it.

use num_bigint::BigInt;

use super::lexicon::Strings;
use crate::base::error::{Error, Result};
use crate::term::{Head, Term, Terms};

/// Reading and printing a longer integer takes seconds.
const MOST_DIGITS: usize = 1_000_000;

/// A string without escapes shows a control character by its picture, so that it stays on one line.
const CONTROL_PICTURES: u16 = 0x2400;

pub(super) fn read(
    head: Head,
    text: &str,
    strings: Strings,
    is_proof: bool,
    terms: &mut Terms,
) -> Result<Term> {
    let malformed = || Error::input(format!("`{text}` is not a number"));
    Ok(match head {
        Head::NAME => terms.name(text),
        Head::INTEGER if text.len() > MOST_DIGITS => {
            return Err(Error::limit(format!("this integer is past the limit of {MOST_DIGITS} digits")));
        }
        Head::INTEGER if let Ok(small) = text.parse() => terms.integer(small),
        Head::INTEGER => terms.big_integer(text.parse::<BigInt>().map_err(|_| malformed())?),
        Head::NUMBER => terms.number(text.parse().map_err(|_| malformed())?),
        Head::STRING if strings == Strings::Escaped => terms.string(unescape(&text[1..text.len() - 1])?),
        Head::STRING => {
            let is_picture =
                |unit: u16| is_proof && (CONTROL_PICTURES..CONTROL_PICTURES + 32).contains(&unit);
            let units = text[1..text.len() - 1].encode_utf16();
            terms.string(
                units.map(|unit| if is_picture(unit) { unit - CONTROL_PICTURES } else { unit }).collect(),
            )
        }
        _ => terms.make(head, &[]),
    })
}

/// The negative of a number that is written without a sign.
pub(super) fn negated(term: Term, terms: &mut Terms) -> Option<Term> {
    match terms.as_number(term) {
        Some(number) => (!number.is_nan()).then(|| terms.number(-number)),
        None => terms.as_integer(term).map(|integer| terms.big_integer(-integer)),
    }
}

/// JavaScript's escapes.
fn unescape(text: &str) -> Result<Vec<u16>> {
    let mut units = Vec::new();
    let mut rest = text;
    while let Some((plain, escaped)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let mut characters = escaped.chars();
        let letter = characters.next().unwrap_or('\\');
        rest = characters.as_str();
        let code = match letter {
            '\n' => continue,
            'x' | 'u' => {
                let braced = if letter == 'u' {
                    rest.strip_prefix('{').and_then(|it| it.split_once('}'))
                } else {
                    None
                };
                let split = braced.or_else(|| rest.split_at_checked(if letter == 'x' { 2 } else { 4 }));
                let is_hexadecimal = |it: &(&str, &str)| it.0.bytes().all(|digit| digit.is_ascii_hexdigit());
                let code = split
                    .filter(is_hexadecimal)
                    .and_then(|it| Some((u32::from_str_radix(it.0, 16).ok()?, it.1)));
                let malformed = || Error::input(format!("this string has a malformed `\\{letter}` escape"));
                let (code, after) = code.filter(|it| it.0 <= 0x10_FFFF).ok_or_else(malformed)?;
                rest = after;
                code
            }
            _ => "0btnvfr".find(letter).map_or(letter.into(), |index| [0, 8, 9, 10, 11, 12, 13][index]),
        };
        match char::from_u32(code) {
            Some(character) => units.extend(character.encode_utf16(&mut [0; 2]).iter()),
            None => units.push(code as u16),
        }
    }
    units.extend(rest.encode_utf16());
    Ok(units)
}

pub(super) fn quote(units: &[u16], strings: Strings) -> String {
    let mut text = String::from('"');
    for character in char::decode_utf16(units.iter().copied()) {
        let code = character.clone().map_or_else(|lone| lone.unpaired_surrogate().into(), u32::from);
        let short = "\"\\\u{8}\t\n\u{c}\r".chars().position(|it| u32::from(it) == code);
        match (strings, character, short) {
            (Strings::Escaped, _, Some(index)) => text.extend(['\\', char::from(b"\"\\btnfr"[index])]),
            (Strings::Escaped, Ok('\0'..' ' | '\u{7F}'..='\u{9F}') | Err(_), _) => {
                text += &format!("\\u{code:04x}")
            }
            (_, Ok('\0'..' '), _) => text.extend(char::from_u32(code + u32::from(CONTROL_PICTURES))),
            (_, character, _) => text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER)),
        }
    }
    text + "\""
}

/// As JavaScript converts a number to a string, where `-0` is `0`.
pub(crate) fn number_text(number: f64) -> String {
    ryu_js::Buffer::new().format(number).to_owned()
}
