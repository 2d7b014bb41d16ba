//! Fitting new LaTeX among the groups that are there.

use std::ops::Range;

use super::Splice;
use crate::render::pieces;

/// The commands whose argument is in text mode, besides those that start with `text`.
const BOXES: [&str; 7] = ["mbox", "hbox", "emph", "RightLabel", "LeftLabel", "RL", "LL"];
const MATH_FONTS: [&str; 5] = ["mathsf", "mathtt", "mathrm", "mathbf", "mathit"];

/// Each brace of a text that TeX takes for one, with its place.
fn braces(text: &str) -> impl DoubleEndedIterator<Item = (usize, &str)> {
    text.match_indices(['{', '}'])
        .filter(|&(at, _)| !text[..at].ends_with('\\') || text[..at].ends_with("\\\\"))
}

/// The `{` of the innermost group that is open at a byte.
fn opener(text: &str, byte: usize) -> Option<usize> {
    let mut depth = 0;
    let is_open = |&(_, brace): &(usize, &str)| {
        depth += if brace == "}" { 1 } else { -1 };
        depth < 0
    };
    braces(&text[..byte]).rev().find(is_open).map(|it| it.0)
}

/// The name of the command that ends at a byte.
fn command_before(text: &str, byte: usize) -> Option<&str> {
    let before = text[..byte].trim_end_matches(|it: char| it.is_ascii_alphabetic());
    before.ends_with('\\').then(|| &text[before.len()..byte])
}

/// The place of a judgment's characters may start or end inside a group. This takes in the rest of
/// such groups, and a font that is around just those bytes.
pub(super) fn whole_groups(text: &str, mut bytes: Range<usize>) -> Range<usize> {
    let with_command = |open: usize| open - command_before(text, open).map_or(0, |it| it.len() + 1);
    let mut depth = 0;
    for (_, brace) in braces(&text[bytes.clone()]) {
        if brace == "{" {
            depth += 1;
        } else if depth > 0 {
            depth -= 1;
        } else if let Some(open) = opener(text, bytes.start) {
            bytes.start = with_command(open);
        }
    }
    let end = bytes.end;
    for (at, brace) in braces(&text[end..]) {
        if depth == 0 {
            break;
        }
        depth += if brace == "{" { 1 } else { -1 };
        bytes.end = end + at + 1;
    }
    if !has_whole_formulas(&text[bytes.clone()]) {
        if text[bytes.end..].starts_with('$') {
            bytes.end += 1;
        } else if text[..bytes.start].ends_with('$') {
            bytes.start -= 1;
        }
    }
    let is_font = |name: &str| name.starts_with("text") || MATH_FONTS.contains(&name);
    if text[..bytes.start].ends_with('{')
        && text[bytes.end..].starts_with('}')
        && command_before(text, bytes.start - 1).is_some_and(is_font)
    {
        return with_command(bytes.start - 1)..bytes.end + 1;
    }
    bytes
}

/// Whether each `$` has its partner.
pub(super) fn has_whole_formulas(text: &str) -> bool {
    (text.matches('$').count() - text.matches("\\$").count()).is_multiple_of(2)
}

fn is_text_mode(text: &str, byte: usize) -> bool {
    opener(text, byte).is_some_and(|open| {
        let starts_text =
            command_before(text, open).is_some_and(|it| it.starts_with("text") || BOXES.contains(&it));
        starts_text && has_whole_formulas(&text[open..byte])
    })
}

/// A formula in place of some bytes.
pub(super) fn with_formula(text: &str, bytes: Range<usize>, formula: String) -> Splice {
    let bytes = whole_groups(text, bytes);
    let text = if is_text_mode(text, bytes.start) {
        format!("${formula}$")
    } else if command_before(text, bytes.start).is_some() {
        format!(" {formula}")
    } else {
        formula
    };
    Splice { bytes, text }
}

/// A rule's name in place of another.
pub(super) fn renamed(text: &str, bytes: Range<usize>, name: &str) -> Splice {
    let is_plain = |name: &str| name.chars().all(|it| it.is_ascii_alphanumeric() || " -(,)".contains(it));
    if is_plain(name) && is_plain(&text[bytes.clone()]) {
        return Splice { bytes, text: name.to_owned() };
    }
    // A label is in math mode in some packages, and in text mode in others.
    Splice { bytes: whole_groups(text, bytes), text: format!("\\ensuremath{{{}}}", pieces::latex_name(name)) }
}
