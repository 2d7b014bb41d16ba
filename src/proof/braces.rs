//! `judgment by Rule { premise; premise }`, in any layout.
//!
//! A judgment may hold braces and semicolons of its own, so the premises' brace is the one that
//! follows `by` and a name, and a semicolon ends a premise only where the text so far is whole.

use std::ops::Range;

use super::forest::malformed;
use super::labels::LONGEST_NAME;
use super::marks::{heading, is_blank, is_derivation_name, is_dots};
use super::plain::Plain;
use super::{Dialect, Forest, RootKind, StepId};
use crate::base::error::{Error, Result};
use crate::base::search::occurrences;

const DEEPEST: usize = 100_000;
/// How far past a semicolon to look for the next judgment's symbol.
const LOOKAHEAD: usize = 10_000;
/// Trying every semicolon of a long program as the end of a premise would take quadratic time. So
/// many are tried anywhere, and so many at the end of a line.
const FIRST_SEMICOLONS: usize = 4;
const LINE_END_SEMICOLONS: usize = 200;

/// The `by`, if the brace at `at` opens a step's premises.
fn by_before(plain: &Plain, start: usize, at: usize) -> Option<Range<usize>> {
    let end = plain.shape[..at].trim_end_matches(is_blank).len().max(start);
    let by =
        plain.last_by(plain.text.ceil_char_boundary(end.saturating_sub(LONGEST_NAME).max(start))..end)?;
    let name = plain.shape[by.end..end].trim_start_matches(is_blank);
    // Signs make up names such as `→I`, but a judgment after the name would have its own.
    let is_plain = name.chars().all(|it| it.is_alphanumeric() || " -_()[],?'‐–−".contains(it));
    let is_one_word = !name.contains(|it| is_blank(it) || "{};".contains(it));
    (is_plain || is_one_word).then_some(by)
}

pub(super) fn is_braces(plain: &Plain, bytes: Range<usize>, dialect: &Dialect) -> bool {
    // In an outline, a record or an empty environment may start the line after a rule's name.
    let starts_judgment = |at: usize| {
        if !plain.shape[..at].trim_end_matches([' ', '\t']).ends_with('\n') {
            return false;
        }
        let end = plain.shape[at..].find('\n').map_or(plain.shape.len(), |length| at + length);
        let text = plain.text[at..plain.last_by(at..end).map_or(end, |by| by.start)].trim();
        text.contains('⊢') || text.contains("|-") || dialect.is_judgment(text) || dialect.is_condition(text)
    };
    let mut braces = occurrences(&plain.shape[bytes.clone()], "{").map(|at| bytes.start + at);
    braces.any(|at| by_before(plain, bytes.start, at).is_some() && !starts_judgment(at))
}

struct Reader<'r, 'd, 'l> {
    plain: &'r Plain<'r>,
    forest: &'r mut Forest<'d, 'l>,
    /// The steps whose braces are open.
    open: Vec<StepId>,
    /// Where the text of the next step starts.
    start: usize,
    /// How many of that text's own brackets are open, and how many semicolons it has.
    depth: usize,
    semicolons: usize,
}

pub(super) fn read(plain: &Plain, bytes: Range<usize>, forest: &mut Forest) -> Result<()> {
    let mut reader = Reader { plain, forest, open: Vec::new(), start: bytes.start, depth: 0, semicolons: 0 };
    for (at, byte) in bytes.clone().zip(plain.shape[bytes.clone()].bytes()) {
        match byte {
            b'{' if let Some(by) = by_before(plain, reader.start, at) => reader.open_step(by, at)?,
            b'{' | b'(' | b'[' => reader.depth += 1,
            b'}' | b')' | b']' if reader.depth > 0 => reader.depth -= 1,
            b'}' => reader.close_step(at),
            b';' if reader.depth == 0 => reader.semicolon(at),
            b'\n' if reader.ends_open_root(at) => reader.leaf(at),
            b'\n' if reader.ends_prose(at) => reader.go_past(at),
            _ => {}
        }
    }
    if reader.start <= bytes.end && !reader.ends_prose(bytes.end) {
        reader.leaf(bytes.end);
    }
    if let Some(&step) = reader.open.last() {
        let span = forest.steps[step].text.span.clone();
        forest.spoil(step, malformed("the braces of this step are never closed", span));
    }
    Ok(())
}

impl Reader<'_, '_, '_> {
    fn open_step(&mut self, by: Range<usize>, brace: usize) -> Result<()> {
        let step = self.add(by.start, Some(by.end..brace));
        self.forest.steps[step].has_bar = true;
        self.open.push(step);
        self.go_past(brace);
        if self.open.len() > DEEPEST {
            let span = self.plain.snippet(brace..brace + 1).span;
            return Err(Error::limit(format!("steps nest past the limit of {DEEPEST}")).at(span));
        }
        Ok(())
    }

    fn close_step(&mut self, brace: usize) {
        self.leaf(brace);
        if self.open.pop().is_none() {
            self.forest
                .unread
                .push(malformed("this `}` closes nothing", self.plain.snippet(brace..brace + 1).span));
        }
    }

    /// Whether a line outside all braces ends in the `?` of a hole.
    fn ends_open_root(&self, line_end: usize) -> bool {
        self.open.is_empty()
            && self.depth == 0
            && self.plain.shape[self.start..line_end].trim_end_matches(' ').ends_with('?')
    }

    /// Whether all since the last tree is one line of prose. One that names the next tree is kept.
    fn ends_prose(&self, line_end: usize) -> bool {
        let dialect = self.forest.dialect;
        let line = self.plain.text[self.start..line_end].trim_matches(is_blank);
        self.open.is_empty()
            && line.starts_with(|it: char| it.is_uppercase() || it == '#')
            && !line.contains('\n')
            && (line.contains(' ') || !line.ends_with([':', '=']))
            && dialect.foreign_words(line) > 0
            && dialect.is_prose(line, line.rsplit_once(" by ").map(|it| it.1), true)
    }

    fn semicolon(&mut self, at: usize) {
        self.semicolons += 1;
        let ends_line = || self.plain.shape[at + 1..].trim_start_matches(' ').starts_with('\n');
        let is_worth_trying =
            self.semicolons <= FIRST_SEMICOLONS || self.semicolons <= LINE_END_SEMICOLONS && ends_line();
        if is_worth_trying && self.is_whole(at) {
            self.leaf(at);
        }
    }

    fn is_whole(&self, semicolon: usize) -> bool {
        let text = self.plain.text[self.start..semicolon].trim();
        let dialect = self.forest.dialect;
        is_mark(text)
            || text.ends_with('?')
            || self.plain.last_by(self.start..semicolon).is_some()
            || (dialect.is_judgment(text) && self.starts_premise(semicolon + 1) || dialect.is_condition(text))
                && !self.goes_on_to_its_name(semicolon)
    }

    /// Whether the text is one judgment up to a `by` later on this line, as `a; b → c; d by Seq` is.
    fn goes_on_to_its_name(&self, semicolon: usize) -> bool {
        let ahead = &self.plain.shape[semicolon..self.plain.shape.floor_char_boundary(semicolon + LOOKAHEAD)];
        let by = ahead.split('\n').next().and_then(|line| line.find(" by "));
        by.is_some_and(|by| {
            self.forest.dialect.is_judgment(self.plain.text[self.start..semicolon + by].trim())
        })
    }

    /// Whether what follows a semicolon is another premise or nothing, rather than the rest of a term
    /// such as `const x = 1; x`.
    fn starts_premise(&self, at: usize) -> bool {
        let ahead = &self.plain.shape[at..self.plain.shape.floor_char_boundary(at + LOOKAHEAD)];
        let text = self.plain.text[at..at + ahead.find([';', '}']).unwrap_or(ahead.len())].trim();
        is_mark(text)
            || self.forest.dialect.has_mark(ahead.split(" by ").next().unwrap_or_default())
            || self.forest.dialect.is_condition(text)
    }

    /// A premise with no braces, which ends here: a hole, a side condition, or a leaf.
    fn leaf(&mut self, end: usize) {
        let text = self.plain.shape[self.start..end].trim_end_matches(is_blank);
        if let Some(by) = self.plain.last_by(self.start..end) {
            self.add(by.start, Some(by.end..end));
        } else if text.ends_with('?') && !is_dots(text) {
            let mark = self.start + text.len() - 1;
            self.add(mark, Some(mark..end));
        } else if !text.is_empty() {
            self.add(end, None);
        }
        self.go_past(end);
    }

    fn go_past(&mut self, at: usize) {
        self.start = at + 1;
        self.depth = 0;
        self.semicolons = 0;
    }

    /// Adds the step whose text ends here. A root may have a name on the line before it.
    fn add(&mut self, end: usize, rule: Option<Range<usize>>) -> StepId {
        let whole = self.plain.snippet(self.start..end);
        let first_line = whole.narrowed(|it| it.split('\n').next().unwrap_or(it));
        let name = heading(&first_line).filter(|it| self.open.is_empty() && !it.text.contains(' '));
        let skipped = if name.is_some() { first_line.text.len() } else { 0 };
        let step = self.forest.add(whole.narrowed(|it| it[skipped..].trim_start_matches(is_blank)));
        self.forest.name(step, name);
        if let Some(rule) = rule {
            self.forest.name_rule(step, &self.plain.snippet(rule));
        }
        match self.open.last() {
            Some(&parent) => self.forest.attach(step, parent),
            None if self.forest.steps[step].text.text.is_empty() && skipped > 0 => {
                self.forest.pass_over(step)
            }
            None => self.forest.add_root(step, RootKind::Derivation),
        }
        step
    }
}

/// Nothing, dots, or the name of a derivation.
fn is_mark(text: &str) -> bool {
    text.is_empty() || is_dots(text) || is_derivation_name(text)
}
