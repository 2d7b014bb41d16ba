//! The small marks that every format has: blanks, dots, names of derivations, breaks and `where`.

use super::Definition;
use crate::base::span::Snippet;
use crate::phrase::plain_digit;

pub(super) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}')
}

pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(is_blank)
}

pub(super) fn is_dots(text: &str) -> bool {
    matches!(text.trim(), "⋮" | "..." | "…" | "⋯" | "\\vdots" | ". . ." | ":" | "?")
}

/// How long a name such as `D1`, `𝒟₂` or `Π'` at the start of the text is.
pub(super) fn derivation_name(text: &str) -> Option<usize> {
    let rest = text.strip_prefix(['D', '𝒟', 'Π', 'π', 'Δ', '∇'])?;
    Some(text.len() - rest.trim_start_matches(|it: char| it.is_numeric() || "_'".contains(it)).len())
}

pub(super) fn is_derivation_name(text: &str) -> bool {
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

/// What follows the word `where`.
pub(super) fn after_where(line: &Snippet) -> Option<Snippet> {
    let rest = line.text.strip_prefix(['w', 'W'])?.strip_prefix("here")?;
    rest.starts_with(is_blank).then(|| line.slice("where".len()..line.text.len()).narrowed(trim))
}

/// `NAME = BODY`.
pub(super) fn definition(line: &Snippet) -> Option<Definition> {
    let equals = line.text.find('=')?;
    let name = line.slice(0..equals).narrowed(|it| trim(it.trim_end_matches(':')));
    let body = line.slice(equals + 1..line.text.len()).narrowed(trim);
    let is_name = name.text.starts_with(char::is_alphabetic)
        && name.text.chars().all(|it| it.is_alphanumeric() || "_'’′".contains(it));
    is_name.then_some(Definition { name, body, is_beside_step: false })
}
