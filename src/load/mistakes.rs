//! The mistakes of a rule file, gathered so that all are told at once.

use crate::base::error::{Error, Result};
use crate::base::span::Snippet;

/// Past this many, the rest are most likely echoes of one.
pub(super) const MOST_MISTAKES: usize = 50;

#[derive(Default)]
pub(super) struct Mistakes(Vec<Error>);

/// A mistake, with what to write instead.
pub(super) fn fault(at: &Snippet, title: impl Into<String>, help: impl Into<String>) -> Error {
    Error::input(title).at(at.span.clone()).with_help(help)
}

impl Mistakes {
    /// The value, or else nothing, and the mistake is kept. A rule that two semantics share has its
    /// mistake found twice, and told once.
    pub fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        let error = match result {
            Ok(value) => return Some(value),
            Err(error) => error,
        };
        let place = |it: &Error| {
            it.diagnostic().span.as_ref().map(|span| (span.source.name().to_owned(), span.bytes.start))
        };
        if self.0.len() < MOST_MISTAKES && !self.0.iter().any(|known| place(known) == place(&error)) {
            self.0.push(error);
        }
        None
    }

    /// Ends a stage whose mistakes would only make the next stage find false ones.
    pub fn stop(&mut self) -> Result<()> {
        self.0.sort_by_cached_key(|it| {
            (it.diagnostic().file().map(str::to_owned), it.diagnostic().line_and_column())
        });
        let mut all = self.0.drain(..);
        match all.next() {
            Some(first) => Err(first.with_further(all)),
            None => Ok(()),
        }
    }
}
