//! What stands around a formula or some code, on its line and in its list.

use std::ops::Range;

/// How many bytes are searched for each end of a line.
const LONGEST_MARGIN: usize = 100;

pub(super) fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// Whether a formula that has only a mark beside it ends its item. With more, it may only set a problem.
pub(super) fn is_whole_item(text: &str, formula: &Range<usize>) -> bool {
    let own = line_before(text, formula.start);
    let next = text[formula.end..].split('\n').skip(1).find(|it| !it.trim().is_empty());
    !own.trim().is_empty() && next.is_none_or(|next| indent(next) <= indent(own))
}

/// What stands before a byte on its line, as far as a margin could reach.
pub(super) fn line_before(text: &str, at: usize) -> &str {
    let before = &text[text.ceil_char_boundary(at.saturating_sub(LONGEST_MARGIN))..at];
    before.rsplit_once('\n').map_or(before, |(_, line)| line)
}

pub(super) fn line_after(text: &str, at: usize) -> &str {
    let after = &text[at..text.floor_char_boundary(at + LONGEST_MARGIN)];
    after.split_once('\n').map_or(after, |(line, _)| line)
}
