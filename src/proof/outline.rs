//! A conclusion, then its premises indented under it.

use std::ops::Range;

use super::marks::{heading, is_blank, is_broken, is_dots, join};
use super::plain::{Plain, TAB_STOP};
use super::{Forest, RootKind, StepId};
use crate::base::span::Snippet;

/// One line, with those that a break joins to it.
struct Entry {
    indent: usize,
    text: Snippet,
    /// What follows `by`.
    rule: Option<Snippet>,
}

/// A step that may get further premises.
struct Open {
    indent: usize,
    step: StepId,
}

pub(super) fn read(plain: &Plain, forest: &mut Forest) {
    let mut open = Vec::<Open>::new();
    let mut name = None;
    let mut is_under_dots = false;
    let mut lines = plain.lines();
    while let Some(Entry { indent, text, rule }) = entry(plain, &mut lines) {
        if text.text.is_empty() && rule.is_none() {
            continue;
        }
        open.truncate(open.partition_point(|it| it.indent < indent));
        if open.is_empty() && rule.is_none() {
            if let Some(heading) = heading(&text).filter(|it| !forest.dialect.is_judgment(&it.text)) {
                name = Some(heading);
                continue;
            }
            if is_dots(&text.text) {
                is_under_dots = true;
                continue;
            }
        }
        let step = add(text, rule, forest);
        forest.steps[step].is_hole |= std::mem::take(&mut is_under_dots);
        match open.last() {
            Some(parent) => forest.attach(step, parent.step),
            None => {
                forest.name(step, name.take());
                forest.add_root(step, RootKind::Derivation);
            }
        }
        open.push(Open { indent, step });
    }
}

fn entry(plain: &Plain, lines: &mut impl Iterator<Item = Range<usize>>) -> Option<Entry> {
    let split = |line: Range<usize>| match plain.last_by(line.clone()) {
        Some(by) => (plain.snippet(line.start..by.start), Some(plain.snippet(by.end..line.end))),
        None => (plain.snippet(line), None),
    };
    let line = lines.next()?;
    let blanks =
        plain.text[line.clone()].chars().take_while(|&it| is_blank(it)).filter(|it| it.is_whitespace());
    let indent =
        blanks.fold(0, |column, it| if it == '\t' { (column / TAB_STOP + 1) * TAB_STOP } else { column + 1 });
    let (mut text, mut rule) = split(line);
    while rule.is_none()
        && is_broken(&text.text)
        && let Some(next) = lines.next()
    {
        let rest;
        (rest, rule) = split(next);
        join(&mut text, &rest);
    }
    Some(Entry { indent, text, rule })
}

fn add(text: Snippet, rule: Option<Snippet>, forest: &mut Forest) -> StepId {
    if let Some(rule) = rule {
        let step = forest.add(text);
        forest.steps[step].has_bar = true;
        forest.name_rule(step, &rule);
        return step;
    }
    // `judgment ?` is a hole, as in braces, unless the `?` is the judgment's own last place.
    let is_hole = text.text.strip_suffix('?').is_some_and(|it| forest.dialect.is_judgment(it.trim_end()));
    let step = forest.add(if is_hole { text.narrowed(|it| it[..it.len() - 1].trim_end()) } else { text });
    forest.steps[step].is_hole = is_hole;
    step
}
