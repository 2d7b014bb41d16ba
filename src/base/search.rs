//! Looking for a short word in a short text, where the standard search spends most of its time setting up.

/// Where each occurrence starts. They may overlap.
pub(crate) fn occurrences<'a>(text: &'a str, word: &'a str) -> impl Iterator<Item = usize> + 'a {
    // The symbols of mathematics share their first bytes, so it is the last that tells them apart.
    let last = word.as_bytes().last().copied().unwrap_or(b'\xFF');
    let ends = memchr::memchr_iter(last, text.as_bytes());
    ends.filter(|&end| text.as_bytes()[..=end].ends_with(word.as_bytes())).map(|end| end + 1 - word.len())
}

/// No text has the empty word.
pub(crate) fn occurs(text: &str, word: &str) -> bool {
    occurrences(text, word).next().is_some()
}
