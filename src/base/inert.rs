//! Showing a text that others chose, such as the name of a student's file.

/// A text on one line, with nothing in it that could drive a terminal. A tab or a line's end becomes
/// a space, and any other control character becomes `�`.
///
/// ```
/// assert_eq!(derivant::inert("a\x1b[2J\nb"), "a�[2J b");
/// ```
pub fn inert(text: &str) -> String {
    text.chars().map(inert_character).collect()
}

/// As [`inert`], but its lines and tabs stay.
pub(crate) fn inert_lines(text: &str) -> String {
    text.chars().map(|it| if matches!(it, '\n' | '\t') { it } else { inert_character(it) }).collect()
}

fn inert_character(character: char) -> char {
    match character {
        '\t' | '\n' | '\r' => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}
