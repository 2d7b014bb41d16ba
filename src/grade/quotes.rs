//! TOML that has been through a word processor.

const DOUBLE: [char; 5] = ['"', '“', '”', '„', '‟'];
const SINGLE: [char; 5] = ['\'', '‘', '’', '‚', '‛'];
const SPACES: [char; 6] = ['\u{A0}', '\u{2007}', '\u{2009}', '\u{202F}', '\u{200B}', '\u{FEFF}'];

/// Whether a text has a quotation mark that TOML does not know.
pub(super) fn has_curly_quotes(text: &str) -> bool {
    text.contains(&DOUBLE[1..]) || text.contains(&SINGLE[1..])
}

/// The text with straight quotes around its strings and plain spaces between them. All that is
/// kept stays at the same bytes, so that a message can point into the original.
pub(super) fn straightened(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut open = None::<[char; 5]>;
    let mut is_comment = false;
    for (at, character) in text.char_indices() {
        let padding = " ".repeat(character.len_utf8() - 1);
        let kind = [DOUBLE, SINGLE].into_iter().find(|it| it.contains(&character));
        match (open, kind) {
            _ if character == '\n' => {
                (open, is_comment) = (None, false);
                plain.push(character);
            }
            _ if is_comment => plain.push(character),
            (None, Some(kind)) => {
                open = Some(kind);
                plain.extend(padding.chars().chain([kind[0]]));
            }
            (Some(own), Some(kind)) if own == kind && ends_a_value(&text[at + character.len_utf8()..]) => {
                open = None;
                plain.extend([kind[0]].into_iter().chain(padding.chars()));
            }
            (None, None) if SPACES.contains(&character) => plain.extend(padding.chars().chain([' '])),
            _ => {
                is_comment = open.is_none() && character == '#';
                plain.push(character);
            }
        }
    }
    plain
}

/// A goal may hold quotation marks of its own.
fn ends_a_value(rest: &str) -> bool {
    let rest = rest.trim_start_matches(|it: char| it == ' ' || it == '\t' || SPACES.contains(&it));
    let after_comma = rest.strip_prefix(',').map(str::trim_start);
    match after_comma {
        Some(next) => next.starts_with(DOUBLE) || next.starts_with(SINGLE) || next.starts_with(']'),
        None => rest.is_empty() || rest.starts_with(['\n', '#', ']', '}', '=']),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_quotes_around_a_value_change() {
        let text = "goal =\u{A0}“f(“a”) ⇓ ?” # it’s “odd”\nrequire = [‘names’, ‘order’]\n";
        let plain = super::straightened(text);
        assert_eq!(plain.len(), text.len());
        let table: toml::Table = plain.parse().unwrap();
        assert_eq!(table["goal"].as_str(), Some("f(“a”) ⇓ ?"));
        assert_eq!(table["require"][1].as_str(), Some("order"));
    }
}
