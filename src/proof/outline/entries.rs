//! The lines of an outline, without their bullets and numbers, and with their indentation measured.

use std::ops::Range;

use crate::base::span::Snippet;
use crate::proof::Dialect;
use crate::proof::chains::ends_in_link;
use crate::proof::labels::is_number;
use crate::proof::marks::{is_blank, is_broken, join, leading_spaces, trim};
use crate::proof::plain::{Plain, TAB_STOPS};

const BULLETS: [&str; 6] = ["- ", "* ", "+ ", "• ", "◦ ", "– "];
/// Words that may bring in a premise.
const LEADS: [&str; 3] = ["because ", "since ", "and "];

/// One line, with those that a break joins to it.
pub(super) struct Entry {
    pub indent: usize,
    /// What numbers it, without brackets or stop.
    pub number: Option<String>,
    pub text: Snippet,
    /// What follows `by`.
    pub rule: Option<Snippet>,
}

pub(super) fn entries(plain: &Plain, bytes: Range<usize>, dialect: &Dialect) -> Vec<Entry> {
    let is_written = |line: &Range<usize>| !plain.text[line.clone()].trim_end_matches(is_blank).is_empty();
    let lines: Vec<_> = plain.lines_of(bytes).filter(is_written).collect();
    let texts = || lines.iter().map(|line| &plain.text[line.clone()]);
    let tab_stop = tab_stop(texts());
    // `- 1 ⇓ -1` may be a negation, unless every line starts so.
    let is_list =
        lines.len() > 1 && texts().all(|it| without_bullet(trim(it)).is_some() || !dialect.has_mark(it));
    let split = |line: Range<usize>| match plain.last_by(line.clone()) {
        Some(by) => (plain.snippet(line.start..by.start), Some(plain.snippet(by.end..line.end))),
        None => (plain.snippet(line), None),
    };
    let mut entries = Vec::with_capacity(lines.len());
    let mut lines = lines.iter().cloned();
    while let Some(line) = lines.next() {
        let indent = indent(&plain.text[line.clone()], tab_stop);
        let (mut text, mut rule) = split(line);
        while rule.is_none()
            && is_broken(&text.text)
            && let Some(next) = lines.next()
        {
            let rest;
            (rest, rule) = split(next);
            join(&mut text, &rest);
        }
        let is_whole = |text: &str| {
            dialect.is_own_judgment(text) || !dialect.has_mark(text) && dialect.is_condition(text)
        };
        if without_bullet(&text.text).is_some()
            && (is_list || !text.text.starts_with('+') && !is_whole(&text.text))
        {
            text = text.narrowed(|it| without_bullet(it).unwrap_or(it));
        }
        if indent > 0 && LEADS.iter().any(|it| text.text.starts_with(it)) && !is_whole(&text.text) {
            text = text.narrowed(|it| it.split_once(' ').map_or(it, |(_, rest)| trim(rest)));
        }
        let mut number = None;
        if let Some((first, rest)) = text.text.split_once(is_blank)
            && first.ends_with(['.', ')', ':', ']'])
            && !entries.last().is_some_and(|above: &Entry| ends_in_link(&above.text.text))
            && (is_number(first) || first.len() == 2 && first.ends_with('.') && !first.starts_with('\\'))
            && (!is_whole(&text.text) || first.starts_with('(') && rest.starts_with(is_blank))
        {
            number = Some(first.trim_matches(['(', ')', '[', ']', '.', ':']).to_owned());
            text = text.narrowed(|it| trim(&it[first.len()..]));
        }
        entries.push(Entry { indent, number, text, rule });
    }
    entries
}

fn without_bullet(text: &str) -> Option<&str> {
    BULLETS.iter().find_map(|it| text.strip_prefix(it)).map(trim)
}

fn indent(line: &str, tab_stop: usize) -> usize {
    let spaces = leading_spaces(line);
    let blanks = line[spaces..].chars().take_while(|&it| is_blank(it)).filter(|it| it.is_whitespace());
    blanks.fold(spaces, |column, it| if it == '\t' { (column / tab_stop + 1) * tab_stop } else { column + 1 })
}

/// The width of a tab that leaves the fewest different indentations, where tabs and spaces are mixed.
fn tab_stop<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> usize {
    if !lines.clone().any(|it| it[leading_spaces(it)..].starts_with('\t')) {
        return TAB_STOPS[0];
    }
    let irregularity = |&tab_stop: &usize| {
        let indents: Vec<_> = lines.clone().map(|it| indent(it, tab_stop)).collect();
        let mut rises: Vec<_> =
            indents.windows(2).filter_map(|it| it[1].checked_sub(it[0]).filter(|&rise| rise > 0)).collect();
        rises.sort_unstable();
        rises.dedup();
        let mut levels = indents;
        levels.sort_unstable();
        levels.dedup();
        rises.len() + levels.len()
    };
    TAB_STOPS.into_iter().min_by_key(irregularity).unwrap_or(TAB_STOPS[0])
}
