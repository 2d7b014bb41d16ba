//! Finding a choice in a rule file's phrases with which no program can be read.

use rustc_hash::FxHashMap;

use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::base::span::Span;
use crate::generate::Composed;

/// A choice that is in this many texts, and in none that can be read, is a mistake.
const TRIES_FOR_A_MISTAKE: usize = 10;

pub(super) struct Readability<'a> {
    /// Only its own choices count: an extension may have dropped what an inherited phrase says.
    rule_file: &'a Source,
    /// By the byte where a choice starts.
    records: FxHashMap<usize, Record>,
}

/// How the texts with one choice have fared.
#[derive(Default)]
struct Record {
    is_read: bool,
    failures: usize,
    shortest: Option<Failure>,
}

struct Failure {
    text: String,
    choice: Span,
    error: Error,
}

impl<'a> Readability<'a> {
    pub fn new(rule_file: &'a Source) -> Readability<'a> {
        Readability { rule_file, records: FxHashMap::default() }
    }

    /// `error` is why the text cannot be read, if it cannot.
    pub fn add(&mut self, Composed { text, choices }: &Composed, error: Option<&Error>) {
        for choice in choices.iter().map(|it| &it.span).filter(|it| it.source.is(self.rule_file)) {
            let record = self.records.entry(choice.bytes.start).or_default();
            let Some(error) = error else {
                record.is_read = true;
                continue;
            };
            record.failures += 1;
            if record.shortest.as_ref().is_none_or(|it| text.len() < it.text.len()) {
                record.shortest =
                    Some(Failure { text: text.clone(), choice: choice.clone(), error: error.clone() });
            }
        }
    }

    /// Of the choices that are mistakes, the error is at the one with the shortest text.
    pub fn check(self) -> Result<()> {
        let mistakes =
            self.records.into_values().filter(|it| !it.is_read && it.failures >= TRIES_FOR_A_MISTAKE);
        let failures = mistakes.filter_map(|it| it.shortest);
        let Some(failure) = failures.min_by_key(|it| (it.text.len(), it.choice.bytes.start)) else {
            return Ok(());
        };
        Err(Error::input("no program with this choice can be read")
            .at(failure.choice)
            .with_note("such as", failure.text)
            .with_note("why", failure.error.diagnostic().message()))
    }
}
