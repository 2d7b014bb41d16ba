//! The small marks that every format has: blanks, dots, names of derivations and breaks.

use crate::base::span::Snippet;
use crate::phrase::plain_digit;

/// In plain text, a line that goes on from the one before may be indented by this much, with no mark.
pub(super) const CONTINUATION_INDENT: usize = 2;

pub(super) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}')
}

/// An outline is mostly indentation, which is quicker to pass over eight bytes at a time.
pub(super) fn leading_spaces(text: &str) -> usize {
    let whole_words =
        8 * text.as_bytes().as_chunks::<8>().0.iter().take_while(|&it| it == b"        ").count();
    whole_words + text.as_bytes()[whole_words..].iter().take_while(|&&it| it == b' ').count()
}

pub(super) fn trim_start(text: &str) -> &str {
    text[leading_spaces(text)..].trim_start_matches(is_blank)
}

pub(super) fn trim(text: &str) -> &str {
    trim_start(text).trim_end_matches(is_blank)
}

pub(crate) fn is_dots(text: &str) -> bool {
    matches!(text.trim(), "⋮" | "..." | "…" | "⋯" | "\\vdots" | ". . ." | ":" | "?")
}

/// A letter, a digit, a subscript's mark or a prime.
pub(crate) fn is_of_name(character: char) -> bool {
    character.is_alphanumeric() || "_'’′".contains(character)
}

/// How many more brackets it opens than it closes.
pub(super) fn open_brackets(text: &str) -> isize {
    text.matches(['(', '[', '⟨']).count() as isize - text.matches([')', ']', '⟩']).count() as isize
}

/// Whether it leaves no bracket open.
pub(super) fn is_closed(text: &str) -> bool {
    open_brackets(text) <= 0
}

/// How long a name such as `D1`, `𝒟₂` or `Π'` at the start of the text is.
pub(super) fn derivation_name(text: &str) -> Option<usize> {
    let rest = text.strip_prefix(['D', '𝒟', 'Π', 'π', 'Δ', '∇'])?;
    Some(text.len() - rest.trim_start_matches(|it: char| it.is_numeric() || "_'".contains(it)).len())
}

pub(crate) fn is_derivation_name(text: &str) -> bool {
    derivation_name(text) == Some(text.len())
}

/// `𝒟₁`, `D_1` and `D1` are one name.
pub(crate) fn plain_name(name: &str) -> String {
    let plain = |character: char| match character {
        '𝒟' => Some('D'),
        '_' | '{' | '}' | ' ' => None,
        _ => Some(plain_digit(character)),
    };
    name.chars().filter_map(plain).collect()
}

/// The name in a line such as `Lemma1:` or `𝒟₁ =`, which names the derivation after it.
pub(super) fn heading(text: &Snippet) -> Option<Snippet> {
    let name = text.text.trim_end().strip_suffix([':', '='])?.trim_end_matches([':', ' ']);
    let is_name = !name.is_empty() && name.chars().all(|it| it.is_alphanumeric() || " _'.-()".contains(it));
    is_name.then(|| text.slice(0..name.len()))
}

/// Whether a line ends in the mark of a break: `↩`, or a backslash in ASCII.
pub(super) fn is_broken(text: &str) -> bool {
    text.trim_end().ends_with(['↩', '\\'])
}

/// Appends the line after a break. Two marks join with no space, and rejoin a string.
pub(super) fn join(text: &mut Snippet, next: &Snippet) {
    let line = text.text.trim_end();
    let unmarked = line.trim_end_matches(['↩', '\\']).len();
    let is_glued = line[unmarked..].chars().count() > 1;
    let mut next = next.narrowed(str::trim_start);
    text.truncate(unmarked);
    if !is_glued {
        text.push_unwritten(" ");
    } else if text.text.ends_with('"') && next.text.starts_with('"') {
        text.truncate(unmarked - 1);
        next = next.narrowed(|it| &it[1..]);
    }
    text.append(&next);
}
