//! Premises over a bar, as the product prints them or as a person types them.

mod pieces;
mod wrapped;

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::forest::{malformed, unread};
use super::labels::{is_like_name, is_number};
use super::marks::{CONTINUATION_INDENT, heading, is_blank, is_broken, is_derivation_name, is_dots, join};
use super::plain::{Plain, TAB_STOPS};
use super::{Dialect, Forest, RootKind, StepId};
use crate::base::search::occurs;
use crate::base::span::Snippet;
pub(super) use pieces::bar_length;
use pieces::{BAR_STARTS, Piece, pieces, under};

/// How far above its bar a stacked premise may stand.
const HIGHEST_STACK: usize = 2_000;
/// By how many columns a premise may miss the bar under it.
const SLACK: usize = 2;

pub(super) fn has_bar(line: &str) -> bool {
    BAR_STARTS.iter().any(|start| occurs(line, start))
        && line.split(|it| is_blank(it) || "])".contains(it)).any(|word| bar_length(word).is_some())
}

/// A rule across the page has a blank line after it, and one under a title has words over it.
pub(super) fn is_picture(shape: &str, dialect: &Dialect) -> bool {
    let lines = || shape.split('\n');
    let is_title = |line: &str| dialect.is_prose(line.trim(), None, true) && dialect.foreign_words(line) > 0;
    let is_bar = |((above, line), below): ((&str, &str), &str)| {
        has_bar(line)
            && !below.trim().is_empty()
            && !(is_title(above) && !line.contains(char::is_alphanumeric) && !line.trim().contains(' '))
    };
    BAR_STARTS.iter().any(|start| occurs(shape, start))
        && std::iter::once("").chain(lines()).zip(lines()).zip(lines().skip(1)).any(is_bar)
}

/// A step, and where the last line of its text is.
struct Placed {
    step: StepId,
    row: usize,
    columns: Range<usize>,
}

/// What a step stands on.
enum Support {
    /// The bar of this step, with nothing between.
    Bar(StepId),
    /// The bar of this step, under a stack of other premises.
    Stack(StepId),
    /// The text of this step, which has no bar.
    Text(StepId),
    Nothing,
}

struct Reader<'r, 'd, 'l> {
    plain: &'r Plain<'r>,
    forest: &'r mut Forest<'d, 'l>,
    rows: Vec<Vec<Piece>>,
}

pub(super) fn read(plain: &Plain, bytes: Range<usize>, forest: &mut Forest) {
    let tab_stops = if plain.text[bytes.clone()].contains('\t') { &TAB_STOPS[..] } else { &TAB_STOPS[..1] };
    let rows_with = |&tab_stop: &usize| {
        plain
            .lines_of(bytes.clone())
            .map(|line| pieces(plain, line, tab_stop, forest.dialect))
            .collect::<Vec<_>>()
    };
    let rows = match tab_stops {
        [only] => rows_with(only),
        _ => tab_stops.iter().map(rows_with).min_by_key(|rows| overhang(rows)).unwrap_or_default(),
    };
    let mut reader = Reader { plain, forest, rows };
    let mut placed = Vec::new();
    for row in 0..reader.rows.len() {
        for index in 0..reader.rows[row].len() {
            if reader.rows[row][index].step.is_none() {
                placed.extend(reader.step(row, index));
            }
        }
    }
    placed.sort_by_key(|it| (it.row, it.columns.start));
    reader.connect(&placed);
}

/// By how many columns the texts stick out from the bars over and under them.
fn overhang(rows: &[Vec<Piece>]) -> usize {
    let outside = |text: &Piece, row: &[Piece]| {
        let bars = row[under(row, &text.columns)].iter().filter(|it| it.is_bar);
        text.columns.len() - bars.map(|bar| bar.overlap(&text.columns)).max().unwrap_or(0)
    };
    let of_row = |row: &[Piece], other: &[Piece]| -> usize {
        if !other.iter().any(|it| it.is_bar) {
            return 0;
        }
        row.iter().filter(|it| !it.is_bar).map(|text| outside(text, other)).sum()
    };
    rows.windows(2).map(|pair| of_row(&pair[0], &pair[1]) + of_row(&pair[1], &pair[0])).sum()
}

impl Reader<'_, '_, '_> {
    /// The step that starts at a piece: a bar with the text under it, or a text with no bar.
    fn step(&mut self, row: usize, index: usize) -> Option<Placed> {
        let piece = &self.rows[row][index];
        let mut columns = piece.columns.clone();
        let mut next_row = row + usize::from(piece.is_bar);
        let mut text = None::<Snippet>;
        let mut own = vec![(row, index)];
        let mut last_row = 0;
        while text.as_ref().is_none_or(|text| is_broken(&text.text) || next_row <= last_row)
            && let Some(below) = self.rows.get(next_row)
        {
            let is_free = |&it: &usize| !below[it].is_bar && below[it].step.is_none();
            let parts: Vec<_> = under(below, &columns).filter(is_free).collect();
            let (Some(&first), Some(&last)) = (parts.first(), parts.last()) else { break };
            let line = self.plain.snippet(below[first].bytes.start..below[last].bytes.end);
            columns = below[first].columns.start..below[last].columns.end;
            match &mut text {
                Some(text) => join(text, &line),
                None => {
                    last_row = next_row + self.wrapped_lines(next_row, &below[first], piece.is_bar);
                    text = Some(line);
                    if last_row > next_row {
                        columns.end = columns.end.max(columns.start + CONTINUATION_INDENT + 1);
                    }
                }
            }
            own.extend(parts.into_iter().map(|part| (next_row, part)));
            next_row += 1;
        }
        let Some(text) = text else {
            self.bar_without_conclusion(row, index);
            return None;
        };
        let step = self.forest.add(text);
        self.forest.steps[step].has_bar = piece.is_bar;
        if let Some(label) = piece.label.clone() {
            self.forest.label(step, &self.plain.snippet(label));
        }
        own.into_iter().for_each(|(row, index)| self.rows[row][index].step = Some(step));
        Some(Placed { step, row: next_row - 1, columns })
    }

    /// With no judgment over it and no label, it is only a line across the page.
    fn bar_without_conclusion(&mut self, row: usize, index: usize) {
        let bar = &self.rows[row][index];
        let above = row.checked_sub(1).map_or(&[][..], |above| &self.rows[above]);
        let is_judgment = |it: &Piece| self.forest.dialect.has_mark(&self.plain.text[it.bytes.clone()]);
        if !bar.is_bar || bar.label.is_some() || above.iter().any(is_judgment) {
            let span = self.plain.snippet(bar.bytes.clone()).span;
            self.forest.unread.push(malformed("this bar has no conclusion under it", span));
        }
    }

    fn connect(&mut self, placed: &[Placed]) {
        let mut name = None;
        let mut stacked = FxHashSet::default();
        let mut outline = Vec::new();
        for it in placed {
            let text = self.forest.steps[it.step].text.clone();
            let dialect = self.forest.dialect;
            let is_work = || {
                let words = text.text.trim_end_matches(':');
                dialect.has_mark(words) && !dialect.is_prose(&text.text, None, false)
                    || dialect.looks_like_work(words)
            };
            match self.support(it) {
                Support::Bar(_) | Support::Stack(_) if self.is_title(it) => self.forest.pass_over(it.step),
                Support::Bar(parent) => self.forest.attach(it.step, parent),
                Support::Stack(parent) => {
                    if dialect.has_mark(&text.text) {
                        stacked.insert(parent);
                    }
                    self.forest.attach(it.step, parent);
                }
                Support::Text(below) if is_dots(&text.text) => self.forest.attach(it.step, below),
                Support::Text(below) => {
                    self.forest.name(below, Some(text));
                    self.forest.pass_over(it.step);
                }
                Support::Nothing if self.forest.steps[it.step].has_bar || is_work() => {
                    self.forest.name(it.step, name.take());
                    self.add_unsupported(it, &mut outline);
                }
                Support::Nothing => {
                    self.forest.pass_over(it.step);
                    name = heading(&text);
                    if name.is_none() {
                        self.margin(it, &text);
                    }
                }
            }
        }
        // Premises that stand side by side are in the order of their columns, whatever their rows.
        let column_of: FxHashMap<_, _> = placed.iter().map(|it| (it.step, it.columns.start)).collect();
        for it in placed.iter().filter(|it| !stacked.contains(&it.step)) {
            self.forest.steps[it.step]
                .premises
                .sort_by_key(|premise| column_of.get(premise).unwrap_or(&usize::MAX));
        }
    }

    /// Whether it is a title that happens to touch the top of a tree.
    fn is_title(&self, placed: &Placed) -> bool {
        let dialect = self.forest.dialect;
        let step = &self.forest.steps[placed.step];
        let text = &step.text.text;
        !step.has_bar
            && self.rows[placed.row].len() == 1
            && placed.row.checked_sub(1).is_none_or(|above| self.rows[above].iter().all(|it| !it.is_bar))
            && text.starts_with(char::is_uppercase)
            && dialect.foreign_words(text) > 0
            && dialect.is_prose(text, None, true)
            && !dialect.is_condition(text)
            && !is_derivation_name(text)
    }

    /// A step that stands on no bar is a root. If it has no bar of its own and is indented under
    /// another such step, the two are an outline, whose open steps are in `outline`.
    fn add_unsupported<'p>(&mut self, placed: &'p Placed, outline: &mut Vec<&'p Placed>) {
        let has_bar = self.forest.steps[placed.step].has_bar;
        if has_bar || outline.last().is_some_and(|above| above.row == placed.row) {
            outline.clear();
        }
        outline.retain(|above| above.columns.start < placed.columns.start);
        match outline.last() {
            Some(parent) => self.forest.attach(placed.step, parent.step),
            None => self.forest.add_root(placed.step, RootKind::Derivation),
        }
        if !has_bar {
            outline.push(placed);
        }
    }

    /// A conclusion belongs to the bar just under it. It may stand higher, on a stack of leaves.
    fn support(&self, placed: &Placed) -> Support {
        let Placed { step, row, ref columns } = *placed;
        let own = &self.forest.steps[step];
        let is_mark = is_dots(&own.text.text) || is_derivation_name(&own.text.text);
        // A bar may be too short for its premises.
        if let Some([Piece { is_bar: true, step: Some(parent), columns: bar, .. }]) =
            self.rows.get(row + 1).map(Vec::as_slice)
            && own.has_bar
            && self.rows[row].iter().any(|it| {
                it.step != Some(step) && it.columns.start < bar.end && bar.end + SLACK < it.columns.end
            })
            && self.is_inside_a_tree(placed)
        {
            return Support::Bar(*parent);
        }
        let overlap = |it: &Piece| it.overlap(columns);
        for (distance, below) in self.rows.iter().skip(row + 1).take(HIGHEST_STACK).enumerate() {
            let slack = if distance == 0 { SLACK } else { 0 };
            let near = &below[under(below, &(columns.start.saturating_sub(slack)..columns.end + slack))];
            let nearest = near
                .iter()
                .filter(|it| it.is_bar || overlap(it) > 0)
                .max_by_key(|it| (overlap(it), it.is_bar));
            match nearest {
                Some(&Piece { is_bar: true, step: Some(parent), .. }) if distance == 0 => {
                    return Support::Bar(parent);
                }
                Some(&Piece { is_bar: true, step: Some(parent), .. }) => return Support::Stack(parent),
                Some(Piece { is_bar: true, .. }) => break,
                Some(&Piece { step: Some(other), .. })
                    if is_mark && distance == 0 && (is_dots(&own.text.text) || self.may_be_named(other)) =>
                {
                    return Support::Text(other);
                }
                Some(&Piece { step: Some(other), .. }) if own.has_bar && self.forest.steps[other].has_bar => {
                    break;
                }
                _ if below.is_empty() => break,
                _ => {}
            }
        }
        Support::Nothing
    }

    /// Whether there is more of a picture under the step, so that it is no root beside another tree.
    fn is_inside_a_tree(&self, placed: &Placed) -> bool {
        let mut below =
            self.rows[placed.row + 1..].iter().take(HIGHEST_STACK).take_while(|it| !it.is_empty());
        below.any(|row| !under(row, &placed.columns).is_empty())
    }

    /// Text that is no judgment and stands on no bar. Right of a step it is that step's label, and
    /// anywhere else it must be prose.
    fn margin(&mut self, placed: &Placed, text: &Snippet) {
        let dialect = self.forest.dialect;
        let row = &self.rows[placed.row];
        let before = &row[..row.partition_point(|it| it.columns.start < placed.columns.start)];
        let left = before.iter().rfind(|it| self.is_other_step(it, placed));
        let is_prose = dialect.foreign_words(&text.text) > 0 && !dialect.is_condition(&text.text);
        match left.and_then(|it| it.step) {
            Some(_) if is_prose && !is_like_name(&text.text) && dialect.is_only_words(&text.text) => {}
            Some(step) if is_like_name(&text.text) || dialect.is_label(text) => self.forest.label(step, text),
            Some(_) => self
                .forest
                .unread
                .push(unread("this stands beside a step, and is no label", text.span.clone())),
            None if self.is_stray(placed, text, is_prose) => {
                self.forest.unread.push(unread("this is no part of any tree", text.span.clone()))
            }
            None => {}
        }
    }

    /// Whether text with no step on its left may be work: a label, or a formula that touches a tree.
    fn is_stray(&self, placed: &Placed, text: &Snippet, is_prose: bool) -> bool {
        let words = text.text.as_str();
        let pieces_through = |last: usize| {
            self.rows[placed.row.saturating_sub(1)..self.rows.len().min(last + 1)].iter().flatten()
        };
        let is_in_tree = |it: &Piece| it.step.is_some_and(|step| self.forest.steps[step].has_bar);
        let touches_tree = || pieces_through(placed.row).any(is_in_tree);
        let touches_step = || pieces_through(placed.row + 1).any(|it| self.is_other_step(it, placed));
        let is_label = || {
            self.forest.dialect.is_label(text)
                && (!is_like_name(words) || !words.ends_with(':') && touches_step())
        };
        !is_number(words) && !is_dots(words) && (is_label() || !is_prose && touches_tree())
    }

    fn is_other_step(&self, piece: &Piece, own: &Placed) -> bool {
        piece.step.is_some_and(|step| step != own.step && !self.forest.is_passed_over(step))
    }
}
