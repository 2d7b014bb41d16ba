//! How a language writes strings and comments: the stretches that nothing else may look into.

/// How strings are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Strings {
    #[default]
    None,
    /// Between double quotes, with no escapes.
    Raw,
    /// Between single or double quotes, on one line, with backslash escapes.
    Escaped,
}

/// A comment runs from `open` to `close`, or to the end of the line.
#[derive(Clone, Debug)]
pub(crate) struct Comment {
    pub open: String,
    pub close: Option<String>,
    pub nests: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Lexicon {
    pub strings: Strings,
    pub comments: Vec<Comment>,
}

/// A string or a comment at the start of some text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stretch {
    /// In bytes, with its delimiters. One that is never closed runs as far as it can.
    pub length: usize,
    pub closed: bool,
}

impl Lexicon {
    /// All that may start a string or a comment in a proof, where a word starts neither.
    pub fn openers(&self) -> impl Iterator<Item = &str> {
        let comments = self.comments.iter().map(|it| it.open.as_str());
        let signs = comments.filter(|it| !it.starts_with(|first: char| first.is_ascii_alphanumeric()));
        signs.chain(["//", "\"", "“", "”", "„", "'", "‘", "’"])
    }

    /// The string that starts at byte `at` of `text`. Curly quotes count as straight ones.
    pub fn string_at(&self, text: &str, at: usize) -> Option<Stretch> {
        let rest = &text[at..];
        let open = rest.chars().next()?;
        let escaped = self.strings == Strings::Escaped;
        // After a name, an apostrophe is a prime.
        let is_prime = || {
            text[..at].ends_with(|c: char| c.is_alphanumeric() || "'’".contains(c))
                && !text[..at].ends_with("return")
        };
        let closers: &[char] = match open {
            _ if self.strings == Strings::None => return None,
            '"' => &['"'],
            '“' | '”' | '„' => &['”', '“', '"'],
            '\'' if escaped && !is_prime() => &['\''],
            '‘' | '’' if escaped && !is_prime() => &['’', '‘', '\''],
            _ => return None,
        };
        let mut characters = rest.char_indices().skip(1);
        while let Some((offset, character)) = characters.next() {
            match character {
                '\\' if escaped => drop(characters.next()),
                '\n' if escaped => return Some(Stretch { length: offset, closed: false }),
                _ if closers.contains(&character) => {
                    return Some(Stretch { length: offset + character.len_utf8(), closed: true });
                }
                _ => {}
            }
        }
        Some(Stretch { length: rest.len(), closed: false })
    }

    /// The comment that starts `rest`, in a program. A line comment leaves its line end.
    pub fn comment_at(&self, rest: &str) -> Option<Stretch> {
        self.comments.iter().find_map(|comment| comment.at(rest))
    }

    /// The comment that starts `rest`, in a proof: `//`, or one of the language's bracketed ones.
    pub fn proof_comment_at(&self, rest: &str) -> Option<Stretch> {
        if rest.starts_with("//") {
            return Some(rest_of_line(rest));
        }
        let mut bracketed = self.comments.iter().filter(|comment| comment.close.is_some());
        bracketed.find_map(|comment| comment.at(rest))
    }
}

impl Comment {
    fn at(&self, rest: &str) -> Option<Stretch> {
        let mut inside = rest.strip_prefix(&self.open)?;
        let Some(close) = &self.close else { return Some(rest_of_line(rest)) };
        let mut depth = 1_usize;
        while depth > 0 {
            if let Some(after) = inside.strip_prefix(close) {
                (inside, depth) = (after, depth - 1);
            } else if self.nests
                && let Some(after) = inside.strip_prefix(&self.open)
            {
                (inside, depth) = (after, depth + 1);
            } else if let Some(character) = inside.chars().next() {
                inside = &inside[character.len_utf8()..];
            } else {
                break;
            }
        }
        Some(Stretch { length: rest.len() - inside.len(), closed: depth == 0 })
    }
}

fn rest_of_line(rest: &str) -> Stretch {
    Stretch { length: rest.find('\n').unwrap_or(rest.len()), closed: true }
}
