//! Premises over a bar, as the product prints them or as a person types them.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::plain::{Plain, derivation_name, heading, is_blank, is_broken, is_dots, join};
use super::{Dialect, Written};
use crate::base::error::Error;
use crate::base::source::Snippet;

/// How far above its bar a stacked premise may stand.
const HIGHEST_STACK: usize = 2_000;

/// How long the bar at the start of the text is. `-->`, `===` and `- -` are none.
fn bar_length(text: &str) -> Option<usize> {
    let mark = text.chars().next()?;
    let fewest = match mark {
        '─' | '━' | '═' => 1,
        '—' | '‾' => 2,
        '-' | '_' | '–' => 3,
        '=' => 4,
        _ => return None,
    };
    let rest = text.trim_start_matches(mark);
    Some(text.len() - rest.len())
        .filter(|length| length / mark.len_utf8() >= fewest && !rest.starts_with('>'))
}

pub(super) fn is_picture(plain: &Plain) -> bool {
    // A rule across the page, between two outlines, has a blank line after it.
    let lines: Vec<_> = plain.shape.split('\n').collect();
    lines.windows(2).any(|pair| {
        pair[0].split(is_blank).any(|word| bar_length(word).is_some()) && !pair[1].trim().is_empty()
    })
}

/// A bar, or some text with two spaces or a bar on each side.
struct Piece {
    bytes: Range<usize>,
    columns: Range<usize>,
    is_bar: bool,
    label: Option<Range<usize>>,
    /// For text, the step that it is or is part of. For a bar, the one that it concludes.
    step: Option<usize>,
}

fn pieces(plain: &Plain, line: Range<usize>, dialect: &dyn Dialect) -> Vec<Piece> {
    let (mut pieces, mut column, mut gap) = (Vec::<Piece>::new(), 0, 2);
    for (at, character) in plain.text[line.clone()].char_indices().map(|it| (it.0 + line.start, it.1)) {
        let next =
            if character == '\t' { (column / 8 + 1) * 8 } else { column + character.width().unwrap_or(0) };
        let is_in_string = plain.shape.as_bytes()[at] != plain.text.as_bytes()[at];
        if is_blank(character) && !is_in_string {
            gap += if character == '\t' { 2 } else { next - column };
        } else if let Some(bar) = pieces.last_mut().filter(|it| it.is_bar && at < it.bytes.end) {
            bar.columns.end = next;
        } else {
            let bar = (gap > 0 && !is_in_string).then(|| bar_length(&plain.shape[at..line.end])).flatten();
            match pieces.last_mut().filter(|it| !it.is_bar && gap < 2 && bar.is_none()) {
                Some(text) => (text.bytes.end, text.columns.end) = (at + character.len_utf8(), next),
                None => pieces.push(Piece {
                    bytes: at..at + bar.unwrap_or(character.len_utf8()),
                    columns: column..next,
                    is_bar: bar.is_some(),
                    label: None,
                    step: None,
                }),
            }
            gap = 0;
        }
        column = next;
    }
    let is_label = |text: &Piece, bar: &Piece| {
        let (words, gap) = (
            &plain.text[text.bytes.clone()],
            text.columns
                .start
                .saturating_sub(bar.columns.end)
                .max(bar.columns.start.saturating_sub(text.columns.end)),
        );
        let is_name = || {
            words.starts_with(|it: char| it.is_alphabetic() || "([".contains(it))
                && !dialect.resembles_judgment(words)
                && !words.contains([' ', '='])
                && derivation_name(words) != Some(words.len())
        };
        !text.is_bar
            && bar.is_bar
            && bar.label.is_none()
            && (gap <= 1 && text.bytes.start > bar.bytes.start || is_name())
    };
    let mut kept: Vec<Piece> = Vec::new();
    for mut piece in pieces {
        if let Some(bar) = kept.last_mut().filter(|bar| is_label(&piece, bar)) {
            bar.label = Some(piece.bytes);
            continue;
        }
        piece.label = kept.pop_if(|text| is_label(text, &piece)).map(|text| text.bytes);
        kept.push(piece);
    }
    kept
}

fn overlap(one: &Range<usize>, other: &Range<usize>) -> usize {
    one.end.min(other.end).saturating_sub(one.start.max(other.start))
}

/// The pieces of a row that share a column with these.
fn under(row: &[Piece], columns: &Range<usize>) -> Range<usize> {
    row.partition_point(|it| it.columns.end <= columns.start)
        ..row.partition_point(|it| it.columns.start < columns.end)
}

pub(super) fn read(plain: &Plain, dialect: &dyn Dialect, into: &mut Written) {
    let mut rows: Vec<_> = plain.lines().map(|line| pieces(plain, line, dialect)).collect();
    // Each step with its row and columns, where its last line is.
    let mut found: Vec<(usize, usize, Range<usize>)> = Vec::new();
    for (row, index) in
        (0..rows.len()).flat_map(|row| (0..rows[row].len()).map(move |it| (row, it))).collect::<Vec<_>>()
    {
        let piece = &rows[row][index];
        if piece.step.is_some() {
            continue;
        }
        let (is_bar, label, mut columns) = (piece.is_bar, piece.label.clone(), piece.columns.clone());
        let (mut last, mut text, mut own) = (row, None::<Snippet>, Vec::new());
        while text.as_ref().is_none_or(|text| is_broken(&text.text)) {
            last += usize::from(is_bar || text.is_some());
            let below = rows.get(last).map_or(&[][..], Vec::as_slice);
            let parts: Vec<_> =
                under(below, &columns).filter(|&it| !below[it].is_bar && below[it].step.is_none()).collect();
            let (Some(&first), Some(&end)) = (parts.first(), parts.last()) else { break };
            let line = plain.snippet(below[first].bytes.start..below[end].bytes.end);
            columns = below[first].columns.start..below[end].columns.end;
            match &mut text {
                Some(text) => join(text, &line.text),
                None => text = Some(line),
            }
            own.extend(parts.into_iter().map(|it| (last, it)));
        }
        let Some(text) = text else {
            let is_under_text = row.checked_sub(1).is_some_and(|above| {
                rows[above].iter().any(|it| dialect.resembles_judgment(&plain.text[it.bytes.clone()]))
            });
            let span = plain.snippet(rows[row][index].bytes.clone()).span;
            into.faults.extend(
                (is_under_text || label.is_some())
                    .then(|| Error::input("this bar has no conclusion under it").at(span)),
            );
            continue;
        };
        let step = into.add(text, label.map(|label| plain.snippet(label)));
        into.steps[step].has_bar = is_bar;
        own.into_iter().chain([(row, index)]).for_each(|(row, index)| rows[row][index].step = Some(step));
        found.push((step, last, columns));
    }
    connect(&rows, found, dialect, into);
}

/// A conclusion belongs to the bar just under it. It may stand higher, on a stack of leaves.
fn connect(
    rows: &[Vec<Piece>],
    mut found: Vec<(usize, usize, Range<usize>)>,
    dialect: &dyn Dialect,
    into: &mut Written,
) {
    let (mut name, mut is_stacked) = (None, vec![false; into.steps.len()]);
    found.sort_by_key(|it| (it.1, it.2.start));
    let mut columns_of = vec![0; into.steps.len()];
    for (step, row, columns) in found {
        columns_of[step] = columns.start;
        let (is_leaf, text) = (!into.steps[step].has_bar, into.steps[step].text.clone());
        let is_mark = is_dots(&text.text) || derivation_name(&text.text) == Some(text.text.len());
        let (mut parent, mut marked) = (None, None);
        for (distance, below) in rows.iter().skip(row + 1).take(HIGHEST_STACK).enumerate() {
            let reach = if distance == 0 {
                columns.start.saturating_sub(2)..columns.end + 2
            } else {
                columns.clone()
            };
            let near = &below[under(below, &reach)];
            let nearest = near
                .iter()
                .filter(|it| it.is_bar || overlap(&it.columns, &columns) > 0)
                .max_by_key(|it| (overlap(&it.columns, &columns), it.is_bar));
            match nearest.map(|it| (it.is_bar, it.step)) {
                Some((true, step)) => parent = step.map(|step| (step, distance > 0)),
                Some((false, step)) if is_mark && distance == 0 => marked = step,
                Some((false, Some(other))) if !is_leaf && into.steps[other].has_bar => {}
                _ if !below.is_empty() => continue,
                _ => {}
            }
            break;
        }
        match (parent, marked) {
            (Some((parent, is_high)), _) => {
                is_stacked[parent] |= is_high && dialect.resembles_judgment(&text.text);
                into.attach(step, parent);
            }
            (_, Some(below)) => into.steps[below].is_hole |= is_dots(&text.text),
            _ if is_leaf && !dialect.resembles_judgment(text.text.trim_end_matches(':')) => {
                name = heading(&text)
            }
            _ => {
                into.steps[step].name = name.take().or(into.steps[step].name.take());
                into.roots.push(step);
            }
        }
    }
    // The steps of an earlier block are in order already, and all count as column 0.
    for (step, _) in into.steps.iter_mut().zip(is_stacked).filter(|it| !it.1) {
        step.premises.sort_by_key(|&premise| columns_of[premise]);
    }
}
