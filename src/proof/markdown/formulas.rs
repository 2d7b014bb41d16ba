//! Finding the formulas among prose, and how each stands to the text around it.

use std::ops::Range;

use super::margins::{indent, is_whole_item, line_after, line_before};
use crate::proof::Dialect;
use crate::proof::labels::is_number;
use crate::proof::latex::{Placement, Region};

/// How many bytes are searched for the end of an inline formula.
const LONGEST_INLINE: usize = 4_000;
/// How many formulas may stand inside one.
const MOST_INNER: usize = 40;

/// Each formula and LaTeX environment, with its delimiters.
pub(super) fn formulas_in(text: &str) -> Vec<Range<usize>> {
    let mut formulas = Vec::new();
    let mut at = 0;
    while let Some(offset) = text.as_bytes()[at..].iter().position(|it| matches!(it, b'$' | b'\\')) {
        let start = at + offset;
        let rest = &text[start..];
        match formula_length(rest) {
            Some(length) => {
                formulas.push(start..start + length);
                at = start + length;
            }
            None => at = start + if rest.starts_with("\\$") { 2 } else { 1 },
        }
    }
    formulas
}

/// A display that is never closed runs to the end, so that what is in it is still judged.
fn formula_length(text: &str) -> Option<usize> {
    let through =
        |open: &str, close: &str| text[open.len()..].find(close).map(|at| open.len() + at + close.len());
    if let Some((open, close)) =
        [("$$", "$$"), ("\\[", "\\]")].into_iter().find(|(open, _)| text.starts_with(open))
    {
        return through(open, close).or(Some(text.len()));
    }
    let near = &text[..text.floor_char_boundary(LONGEST_INLINE)];
    if let Some((name, _)) = near.strip_prefix("\\begin{").and_then(|rest| rest.split_once('}')) {
        return through("\\begin", &format!("\\end{{{name}}}")).or(Some(text.len()));
    }
    let (open, close) = [("$", "$"), ("\\(", "\\)")].into_iter().find(|(open, _)| text.starts_with(open))?;
    // A box inside a formula may have a formula of its own.
    let inside = &near[open.len()..];
    let is_outermost = |&at: &usize| inside[..at].matches('{').count() <= inside[..at].matches('}').count();
    let mut closers = inside.match_indices(close).map(|(at, _)| at);
    let length =
        open.len() + closers.clone().take(MOST_INNER).find(is_outermost).or(closers.next())? + close.len();
    // `$5, or $6` is no formula.
    let is_price = text[1..].starts_with(|it: char| it.is_ascii_digit())
        && text[..length - 1].ends_with(char::is_whitespace);
    (!is_price && !text[..length].contains("\n\n")).then_some(length)
}

/// A formula, with its rule if that is all that follows it on its line and it is in no sentence.
pub(super) fn region(formula: Range<usize>, prose: &str, original: &str, dialect: &Dialect) -> Region {
    let (before, after) = (line_before(prose, formula.start), line_after(prose, formula.end));
    let is_first = before.chars().all(|it| it.is_ascii_digit() || " .)#".contains(it))
        || before.contains(')') && is_number(before.trim());
    let may_be_step = is_first
        || before.trim_end().ends_with(['|', ':'])
        || after.starts_with(" by ") && !after.trim_end().ends_with('.');
    if may_be_step && dialect.cites_rule(after) {
        return Region::apart(formula.start..formula.end + after.len());
    }
    let is_framed = || original[..formula.start].trim_end_matches(' ').ends_with('>');
    // Items under one another are an outline.
    let has_items = || {
        let next = original[formula.end..].split('\n').nth(1).unwrap_or_default();
        indent(next) > indent(line_before(original, formula.start))
            && next.trim_start().trim_start_matches(['-', '*', '+', ' ']).starts_with('$')
    };
    let is_alone = after.trim().is_empty()
        && (before.is_empty()
            || is_first && (is_framed() || has_items() || is_whole_item(original, &formula)));
    let placement = if is_alone { Placement::Apart } else { Placement::InSentence };
    Region { bytes: formula, placement, follows_words: before.contains(char::is_alphabetic) }
}
