//! `judgment by Rule { premise; premise }`, in any layout.
//!
//! A judgment may hold braces and semicolons of its own, so the premises' brace is the one that
//! follows `by` and a name, and a semicolon ends a premise only where the text so far is whole.

use std::ops::Range;

use super::plain::{Plain, heading, is_blank, is_dots};
use super::{Dialect, Written};
use crate::base::error::{Error, Result};

const DEEPEST: usize = 100_000;
/// A rule's name is no longer than this.
const LONGEST_NAME: usize = 80;
/// How far past a semicolon to look for the next judgment's symbol.
const LOOKAHEAD: usize = 10_000;

/// Where the `by` is, if the brace at `at` opens a step's premises.
fn by_before(plain: &Plain, start: usize, at: usize) -> Option<usize> {
    let end = plain.shape[..at].trim_end_matches(is_blank).len().max(start);
    let by =
        plain.last_by(plain.text.ceil_char_boundary(end.saturating_sub(LONGEST_NAME).max(start))..end)?;
    let name = plain.shape[by + 2..end].trim_start_matches(is_blank);
    name.chars().all(|it| it.is_alphanumeric() || " -_()[],?'‐–−".contains(it)).then_some(by)
}

pub(super) fn is_braces(plain: &Plain) -> bool {
    // In an outline, the `{}` of an empty environment may start the line after a rule's name.
    let starts_judgment = |at: usize| {
        let is_first = plain.shape[..at].trim_end_matches([' ', '\t']).ends_with('\n');
        is_first
            && plain.shape[at..]
                .split('\n')
                .next()
                .is_some_and(|line| line.contains('⊢') || line.contains("|-"))
    };
    plain.shape.match_indices('{').any(|(at, _)| by_before(plain, 0, at).is_some() && !starts_judgment(at))
}

/// Whether what follows a semicolon is another premise or nothing, rather than the rest of a term
/// such as `const x = 1; x`.
fn starts_premise(plain: &Plain, at: usize, dialect: &dyn Dialect) -> bool {
    let ahead = &plain.shape[at..plain.shape.floor_char_boundary(at + LOOKAHEAD)];
    let text = plain.text[at..at + ahead.find([';', '}']).unwrap_or(ahead.len())].trim();
    text.is_empty()
        || is_dots(text)
        || super::plain::derivation_name(text) == Some(text.len())
        || dialect.resembles_judgment(ahead.split(" by ").next().unwrap_or_default())
        || dialect.is_condition(text)
}

struct Reader<'a> {
    plain: &'a Plain<'a>,
    into: &'a mut Written,
    /// The steps whose braces are open.
    open: Vec<usize>,
}

impl Reader<'_> {
    fn add(&mut self, text: Range<usize>, name: Option<Range<usize>>) -> Option<usize> {
        let first_line = text.start
            ..self.plain.text[text.clone()]
                .trim_start()
                .find('\n')
                .map_or(text.end, |at| text.end - self.plain.text[text.clone()].trim_start().len() + at);
        let title = heading(&self.plain.snippet(first_line.clone()))
            .filter(|it| self.open.is_empty() && !it.text.contains(' '));
        let text = self.plain.snippet(if title.is_some() { first_line.end..text.end } else { text });
        if text.text.is_empty() && name.is_none() {
            return None;
        }
        let step = self.into.add(text, name.map(|name| self.plain.snippet(name)));
        self.into.steps[step].name = title.or(self.into.steps[step].name.take());
        match self.open.last() {
            Some(&parent) => self.into.attach(step, parent),
            None => self.into.roots.push(step),
        }
        Some(step)
    }

    /// A premise with no braces: a hole, a side condition, or a leaf.
    fn leaf(&mut self, span: Range<usize>) {
        let text = self.plain.shape[span.clone()].trim_end_matches(is_blank);
        let mark = text.strip_suffix('?').filter(|_| !is_dots(text)).map(|it| span.start + it.len());
        match (self.plain.last_by(span.clone()), mark) {
            (Some(by), _) => self.add(span.start..by, Some(by + 2..span.end)),
            (_, Some(mark)) => self.add(span.start..mark, Some(mark..span.end)),
            _ => self.add(span, None),
        };
    }
}

pub(super) fn read(plain: &Plain, dialect: &dyn Dialect, into: &mut Written) -> Result<()> {
    let (mut reader, mut start, mut depth) = (Reader { plain, into, open: Vec::new() }, 0, 0_usize);
    let mut semicolons = 0;
    for (at, byte) in plain.shape.bytes().enumerate() {
        let by = (byte == b'{').then(|| by_before(plain, start, at)).flatten();
        match byte {
            b'{' if by.is_some() => {
                let by = by.unwrap_or(at);
                let step = reader.add(start..by, Some(by + 2..at));
                step.into_iter().for_each(|step| reader.into.steps[step].has_bar = true);
                reader.open.extend(step);
                if reader.open.len() > DEEPEST {
                    return Err(Error::limit(format!("steps nest past the limit of {DEEPEST}"))
                        .at(plain.snippet(at..at + 1).span));
                }
            }
            b'{' | b'(' | b'[' => {
                depth += 1;
                continue;
            }
            b'}' | b')' | b']' if depth > 0 => {
                depth -= 1;
                continue;
            }
            b'}' => {
                reader.leaf(start..at);
                if reader.open.pop().is_none() {
                    reader
                        .into
                        .faults
                        .push(Error::input("this `}` closes nothing").at(plain.snippet(at..at + 1).span));
                }
            }
            b';' if depth == 0 => {
                let text = plain.text[start..at].trim();
                semicolons += 1;
                // Asking at each semicolon of a long program would take quadratic time.
                let is_worth_asking = semicolons <= 4
                    || semicolons <= 200 && plain.shape[at + 1..].trim_start_matches(' ').starts_with('\n');
                let is_whole = || {
                    text.ends_with('?')
                        || is_dots(text)
                        || plain.last_by(start..at).is_some()
                        || super::plain::derivation_name(text) == Some(text.len())
                        || dialect.is_judgment(text) && starts_premise(plain, at + 1, dialect)
                        || dialect.is_condition(text)
                };
                if !(text.is_empty() || is_worth_asking && is_whole()) {
                    continue;
                }
                reader.leaf(start..at);
            }
            b'\n'
                if reader.open.is_empty()
                    && depth == 0
                    && plain.shape[start..at].trim_end_matches(' ').ends_with('?') =>
            {
                reader.leaf(start..at)
            }
            _ => continue,
        }
        (start, depth, semicolons) = (at + 1, 0, 0);
    }
    reader.leaf(start..plain.text.len());
    if let Some(&step) = reader.open.last() {
        into.roots.pop();
        into.faults.push(
            Error::input("the braces of this step are never closed").at(into.steps[step].text.span.clone()),
        );
    }
    Ok(())
}
