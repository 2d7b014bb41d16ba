//! What ends a sentence after a formula, and is no part of it.

use super::marks::is_dots;

/// Without the full stop, comma or tick that may follow a judgment. Dots stay.
pub(super) fn unstopped(text: &str) -> &str {
    let rest = text.trim_end_matches(['✓', '✔', '∎', '□', ' ']);
    match rest {
        "" => text,
        _ if rest.ends_with("..") || is_dots(rest) => rest,
        _ => rest.trim_end_matches(['.', ',', ' ']),
    }
}
