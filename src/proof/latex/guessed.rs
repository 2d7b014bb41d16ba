//! Undefined macros whose meaning is plain all the same: a font, or a word of the language.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Reader;
use super::commands::{is_keyword, is_name_of_font, is_standard};
use super::flat::{Flat, FlatKind, push_text};
use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, Setting};
use crate::base::error::Result;

/// A use of an undefined macro, and what it was taken for.
pub(super) struct Guess {
    token: usize,
    meaning: String,
}

impl Reader<'_, '_, '_> {
    /// Reads an undefined macro, if its name or its one argument shows what it is.
    pub(super) fn guess(
        &mut self,
        token: usize,
        rest: &mut Range<usize>,
        out: &mut Vec<Flat>,
    ) -> Result<bool> {
        let (tokens, dialect) = (self.tokens, self.forest.dialect);
        let name = tokens.all[token].command();
        if self.expanded.is_typst || is_standard(name) {
            return Ok(false);
        }
        let mut after = rest.clone();
        let groups = std::iter::from_fn(|| tokens.group(&mut after)).take(2);
        let is_font = |argument: &Range<usize>| {
            let word = tokens.run_of(&mut argument.clone(), |it| it.is_alphabetic() || it == ' ');
            let is_around_keyword = word == *argument && is_keyword(&tokens.spelled(&word));
            is_name_of_font(name) || is_around_keyword && dialect.word_like(name).is_none()
        };
        let meaning = match &groups.filter(|it| !it.is_empty()).collect::<Vec<_>>()[..] {
            [] if let Some(word) = dialect.word_like(name) => {
                let boundary = Flat { kind: FlatKind::Boundary, token };
                out.push(boundary);
                push_text(out, word, token);
                out.push(boundary);
                format!("`{word}`")
            }
            [argument] if is_font(argument) => {
                self.in_font(token, rest, out)?;
                "a font".to_owned()
            }
            _ => return Ok(false),
        };
        self.guesses.push(Guess { token, meaning });
        Ok(true)
    }

    /// One note for each macro that a step has.
    pub(super) fn note_guesses(&mut self) {
        if self.guesses.is_empty() {
            return;
        }
        let texts = self.forest.steps.iter().flat_map(|it| it.rule_names.iter().chain([&it.text]));
        let lines: FxHashSet<_> = texts
            .flat_map(|it| {
                let lines = it.span.line()..=it.locate(it.text.len()..it.text.len()).line();
                lines.map(|line| (it.span.source.name(), line))
            })
            .collect();
        let mut told = FxHashSet::default();
        for Guess { token, meaning } in &self.guesses {
            let (name, span) = (self.tokens.all[*token].command(), self.span(*token));
            if lines.contains(&(span.source.name(), span.line())) && told.insert(name) {
                let title = format!("`\\{name}` is not defined, and is taken for {meaning}");
                let note = Diagnostic::note(Code::Assumed, title)
                    .at(span)
                    .with_help("if it is more, name the file that defines it")
                    .with_settings([Setting::Preamble]);
                self.forest.notes.push(note);
            }
        }
    }
}
