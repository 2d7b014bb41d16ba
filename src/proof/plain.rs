//! What the readers share: text without comments, `where` lines, names, dots and broken lines.

use std::ops::Range;

use super::{Definition, Written, WrittenStep};
use crate::base::source::{Snippet, Source};
use crate::syntax::lexicon::Lexicon;

pub(super) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}')
}

pub(super) fn lines(text: &str, span: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    text[span.clone()].split('\n').scan(span.start, |at, line| {
        Some(std::mem::replace(at, *at + line.len() + 1)).map(|start| start..start + line.len())
    })
}

pub(super) fn trimmed(text: &str, span: Range<usize>) -> Range<usize> {
    let start = span.end - text[span.clone()].trim_start_matches(is_blank).len();
    start..start + text[start..span.end].trim_end_matches(is_blank).len()
}

/// What follows `key:`.
pub(super) fn header_value<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    line.get(..key.len()).filter(|it| it.eq_ignore_ascii_case(key))?;
    line[key.len()..].strip_prefix(':')
}

pub(super) fn is_dots(text: &str) -> bool {
    matches!(text.trim(), "⋮" | "..." | "…" | "⋯" | "\\vdots" | ". . ." | ":" | "?")
}

/// How long a name such as `D1`, `𝒟₂` or `Π'` at the start of the text is.
pub(super) fn derivation_name(text: &str) -> Option<usize> {
    let rest = text.strip_prefix(['D', '𝒟', 'Π', 'π', 'Δ', '∇'])?;
    Some(text.len() - rest.trim_start_matches(|it: char| it.is_numeric() || "_'".contains(it)).len())
}

/// A line such as `Lemma1:` or `𝒟₁ =`, which names the derivation after it.
pub(super) fn heading(text: &Snippet) -> Option<Snippet> {
    let name = text.text.trim_end().strip_suffix([':', '='])?.trim_end_matches([':', ' ']);
    (!name.is_empty() && name.chars().all(|it| it.is_alphanumeric() || " _'.-()".contains(it)))
        .then(|| text.slice(0..name.len()))
}

/// A rule's name without its brackets, or the `!` that marks a wrong step.
pub(super) fn rule_name(label: &Snippet) -> Option<Snippet> {
    let mut span =
        trimmed(&label.text, 0..label.text.trim_end_matches(|it| is_blank(it) || "!.,;".contains(it)).len());
    while [('(', ')'), ('[', ']'), ('⟨', '⟩')]
        .iter()
        .any(|it| label.text[span.clone()].starts_with(it.0) && label.text[span.clone()].ends_with(it.1))
    {
        let width = label.text[span.clone()].chars().next().map_or(1, char::len_utf8);
        span = trimmed(&label.text, span.start + width..span.end - width);
    }
    span.start += if label.text[span.clone()].starts_with("by ") { 3 } else { 0 };
    (!span.is_empty()).then(|| label.slice(span))
}

/// Whether a line ends in the mark of a break: `↩`, or a backslash in ASCII.
pub(super) fn is_broken(text: &str) -> bool {
    text.trim_end().ends_with(['↩', '\\'])
}

/// Appends the line after a break. Two marks join with no space, and rejoin a string.
pub(super) fn join(text: &mut Snippet, next: &str) {
    let line = text.text.trim_end();
    let unmarked = line.trim_end_matches(['↩', '\\']);
    let (is_glued, mut next) = (line[unmarked.len()..].chars().count() > 1, next.trim_start());
    text.text.truncate(unmarked.len());
    if !is_glued {
        text.text.push(' ');
    } else if text.text.ends_with('"') && next.starts_with('"') {
        text.text.pop();
        next = &next[1..];
    }
    text.text.push_str(next);
    text.verbatim = false;
}

/// `where NAME = BODY`, where the first word may be left out if `is_word_needed` is false.
pub(super) fn definition(line: &Snippet, is_word_needed: bool) -> Option<Definition> {
    let text = line.text.as_str();
    let after_word = ["where", "Where"]
        .iter()
        .find_map(|word| text.strip_prefix(word).filter(|rest| rest.starts_with(is_blank)));
    let rest = after_word.or((!is_word_needed).then_some(text))?;
    let equals = text.len() - rest.len() + rest.find('=')?;
    let name = trimmed(text, text.len() - rest.len()..text[..equals].trim_end_matches(':').len());
    let is_name = text[name.clone()].starts_with(char::is_alphabetic)
        && text[name.clone()].chars().all(|it| it.is_alphanumeric() || "_'’′".contains(it));
    is_name.then(|| Definition {
        name: line.slice(name),
        body: line.slice(trimmed(text, equals + 1..text.len())),
    })
}

impl Written {
    /// Adds a step. `𝒟₁ :: judgment` names it, and a label `?` makes it a hole.
    pub(super) fn add(&mut self, text: Snippet, label: Option<Snippet>) -> usize {
        let named = derivation_name(&text.text).and_then(|length| {
            let rest = text.text[length..].trim_start();
            let rest = rest
                .strip_prefix("::")
                .or_else(|| rest.strip_prefix(':').filter(|_| text.text[length..].starts_with(':')))?;
            Some((
                text.slice(0..length),
                text.slice(trimmed(&text.text, text.text.len() - rest.len()..text.text.len())),
            ))
        });
        let (name, text) =
            named.filter(|it| !it.1.text.is_empty()).map_or((None, text), |(name, rest)| (Some(name), rest));
        let rule = label.as_ref().and_then(rule_name);
        let is_hole =
            rule.as_ref().is_some_and(|it| it.text.chars().all(|it| it == '?') || is_dots(&it.text));
        self.steps.push(WrittenStep {
            name,
            rule: rule.filter(|_| !is_hole),
            is_hole,
            ..WrittenStep::new(text)
        });
        self.steps.len() - 1
    }

    /// Dots over a step make it a hole.
    pub(super) fn attach(&mut self, premise: usize, step: usize) {
        let above = &self.steps[premise];
        if is_dots(&above.text.text) {
            self.steps[step].is_hole = true;
        } else {
            self.steps[step].premises.push(premise);
        }
    }
}

/// A stretch of a source with its comments blanked, byte for byte, and its strings told apart.
pub(super) struct Plain<'a> {
    source: &'a Source,
    offset: usize,
    pub text: String,
    /// The same, with `x` for each byte inside a string: the text to look for marks in.
    pub shape: String,
}

impl<'a> Plain<'a> {
    pub fn new(source: &'a Source, span: Range<usize>, lexicon: &Lexicon) -> Plain<'a> {
        let original = &source.text()[span.clone()];
        let (mut text, mut shape) =
            (String::with_capacity(original.len()), String::with_capacity(original.len()));
        for (at, character) in original.char_indices() {
            if at < text.len() {
                continue;
            }
            let is_on_one_line = |it: &crate::syntax::lexicon::Stretch| {
                it.closed && !original[at..at + it.length].contains('\n')
            };
            if character.is_ascii_alphanumeric() || character == ' ' {
                text.push(character);
                shape.push(character);
            } else if let Some(string) = lexicon.string_at(original, at).filter(is_on_one_line) {
                text += &original[at..at + string.length];
                shape.extend(std::iter::repeat_n('x', string.length));
            } else if let Some(comment) = lexicon.proof_comment_at(&original[at..]) {
                // An open comment would hide the rest of the proof, so it is left for the parser to refuse.
                let blank = |it: char| {
                    if it == '\n' || !comment.closed { it.to_string() } else { " ".repeat(it.len_utf8()) }
                };
                let blanked: String = original[at..at + comment.length].chars().map(blank).collect();
                text += &blanked;
                shape += &blanked;
            } else {
                text.push(character);
                shape.push(character);
            }
        }
        Plain { source, offset: span.start, text, shape }
    }

    pub fn lines(&self) -> impl Iterator<Item = Range<usize>> {
        lines(&self.text, 0..self.text.len())
    }

    pub fn snippet(&self, span: Range<usize>) -> Snippet {
        let span = trimmed(&self.text, span);
        Snippet {
            text: self.text[span.clone()].to_owned(),
            span: self.source.span(self.offset + span.start..self.offset + span.end),
            verbatim: true,
        }
    }

    /// The last word `by` in a span.
    pub fn last_by(&self, span: Range<usize>) -> Option<usize> {
        let shape = &self.shape[span.clone()];
        let is_word = |&at: &usize| {
            shape[..at].ends_with(|it: char| is_blank(it) || ")]".contains(it))
                && shape[at + 2..].chars().next().is_none_or(|it| is_blank(it) || "?{".contains(it))
        };
        shape.rmatch_indices("by").map(|it| it.0).find(is_word).map(|at| span.start + at)
    }

    /// Moves the `where` lines out of the text, and drops the header.
    pub fn take_definitions(&mut self, into: &mut Written) {
        let mut is_open = false;
        for line in self.lines().collect::<Vec<_>>() {
            let text = self.text[line.clone()].trim_start_matches(is_blank);
            if is_open {
                into.definitions.last_mut().into_iter().for_each(|it| join(&mut it.body, text));
            } else if let Some(definition) =
                text.starts_with(['w', 'W']).then(|| definition(&self.snippet(line.clone()), true)).flatten()
            {
                into.definitions.push(definition);
            } else if header_value(text, "language").or(header_value(text, "semantics")).is_none() {
                continue;
            }
            is_open = is_broken(text);
            for text in [&mut self.text, &mut self.shape] {
                text.replace_range(line.clone(), &" ".repeat(line.len()));
            }
        }
    }
}
