//! A conclusion, then its premises indented under it. Chains and numbered lines are read here too,
//! and titles and prose are passed over.

mod entries;

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::arrows::arrows;
use super::chains::{
    is_equation_of_redex, is_lone_link, is_remark_after_arrow, lost_arrow, starts_with_link,
    starts_with_redex,
};
use super::forest::malformed;
use super::labels::split_off_citations;
use super::marks::{heading, is_dots, trim};
use super::plain::Plain;
use super::{Forest, RootKind, StepId, rows};
use crate::base::span::Snippet;
use entries::{Entry, entries};

/// Over how many lines the first term of a chain may be spread.
const MOST_PARTS: usize = 12;

/// A step that may get further premises.
struct Open {
    indent: usize,
    step: StepId,
}

struct Reader<'r, 'd, 'l> {
    forest: &'r mut Forest<'d, 'l>,
    open: Vec<Open>,
    /// For the next root.
    name: Option<Snippet>,
    is_under_dots: bool,
    /// The latest root of each number.
    numbered: FxHashMap<String, StepId>,
}

pub(super) fn read(plain: &Plain, bytes: Range<usize>, forest: &mut Forest) {
    let entries = entries(plain, bytes, forest.dialect);
    forest.steps.reserve(entries.len());
    let mut reader =
        Reader { forest, open: Vec::new(), name: None, is_under_dots: false, numbered: FxHashMap::default() };
    let mut entries = entries.into_iter();
    while !entries.as_slice().is_empty() {
        reader.close_steps(entries.as_slice()[0].indent);
        let taken = if reader.open.is_empty() { reader.outside_trees(entries.as_slice()) } else { 0 };
        if taken > 0 {
            entries.nth(taken - 1);
        } else if let Some(entry) = entries.next() {
            reader.step(entry);
        }
    }
}

impl Reader<'_, '_, '_> {
    /// Closes the steps that a line is no premise of. One space more than a sibling is a slip,
    /// where premises are indented by several.
    fn close_steps(&mut self, indent: usize) {
        self.open.truncate(self.open.partition_point(|it| it.indent < indent));
        if let [.., parent, sibling] = &self.open[..]
            && indent == sibling.indent + 1
            && sibling.indent > parent.indent + 1
            && self.forest.steps[sibling.step].premises.is_empty()
        {
            self.open.pop();
        }
    }

    /// Takes what starts no tree: a name, dots, a chain or prose. It gives how many entries that was.
    fn outside_trees(&mut self, entries: &[Entry]) -> usize {
        let dialect = self.forest.dialect;
        let Entry { text, rule, indent, .. } = &entries[0];
        let is_reduction =
            is_equation_of_redex(dialect.after_title(&text.text)) || starts_with_redex(&text.text);
        let goes_on = |pair: &[Entry]| {
            starts_with_link(&pair[1].text.text)
                || self.awaits_term(&pair[0].text.text)
                || is_reduction && pair[0].text.text.ends_with('=')
        };
        // Where links have lines of their own, the first term may take several.
        let is_part = |it: &&Entry| it.text.text.starts_with('(') && !dialect.has_sign(&it.text.text);
        let parts = entries.iter().take(MOST_PARTS).take_while(is_part).count();
        let first = if parts > 1 && entries.get(parts).is_some_and(|it| is_lone_link(&it.text.text)) {
            parts
        } else {
            1
        };
        let lines = first + entries[first - 1..].windows(2).take_while(|pair| goes_on(pair)).count();
        let has_premises = entries.get(1).is_some_and(|next| next.indent > *indent);
        if lines == 1 && dialect.is_own_judgment(&text.text) && dialect.has_sign(&text.text) {
            return 0;
        }
        let is_next = |pair: &&[Entry]| {
            pair[1].number.is_none()
                && pair[1].rule.is_none()
                && pair[1].text.span.line() == pair[0].text.span.line() + 1
        };
        let adjacent =
            std::iter::once(text).chain(entries.windows(2).take_while(is_next).map(|it| &it[1].text));
        if lines == 1
            && rule.is_none()
            && let length @ 1.. = rows::length(adjacent.clone().map(|it| it.text.as_str()), dialect)
            && self.forest.rows(adjacent.take(length)).is_some()
        {
            return length;
        }
        if lines > 1 || !has_premises && dialect.has_sign(&text.text) {
            let pieces: Vec<_> = entries[..lines].iter().flat_map(|it| self.pieces(it)).collect();
            if self.forest.chain(&pieces, lines > 1).is_some() {
                let is_adjacent = |next: &&Entry| {
                    next.number.is_none() && next.text.span.line() == entries[lines - 1].text.span.line() + 1
                };
                let is_term = |next: &&Entry| {
                    let row = next.text.text.rsplit(": ").next().unwrap_or_default();
                    dialect.foreign_words(row) < 2 && dialect.is_stepped(row)
                };
                let lost = entries.get(lines).filter(|_| lines > 1).filter(is_adjacent).filter(is_term);
                self.forest.unread.extend(lost.map(|it| lost_arrow(it.text.span.clone())));
                return lines;
            }
        }
        if rule.is_none()
            && let Some(heading) = heading(text).filter(|it| !dialect.is_judgment(&it.text))
        {
            self.name = Some(heading);
        } else if rule.is_none() && is_dots(&text.text) {
            self.is_under_dots = true;
        } else if !dialect.is_prose(&text.text, rule.as_ref().map(|it| it.text.as_str()), has_premises) {
            return 0;
        }
        1
    }

    /// Whether a line ends in an arrow, or in an arrow and its remark.
    fn awaits_term(&self, line: &str) -> bool {
        let after = arrows(line).last().map(|it| trim(&line[it.bytes.end..]));
        after.is_some_and(|it| {
            it.is_empty()
                || is_remark_after_arrow(it, self.forest.dialect)
                    && !self.forest.dialect.is_own_judgment(line)
        })
    }

    /// A line of a chain, cut at its wide spaces and before its rule.
    fn pieces(&self, entry: &Entry) -> Vec<Snippet> {
        let text = &entry.text.narrowed(|it| self.forest.dialect.after_title(it));
        let parts = text.text.split("  ").flat_map(|it| it.split('\t')).map(trim).filter(|it| !it.is_empty());
        let mut pieces: Vec<_> = parts.map(|part| text.part(part)).collect();
        if let Some(last) = pieces.last_mut()
            && let Some(at) = last.text.rfind(" (").or(last.text.rfind(" ["))
            && last.text[at..].contains(|it: char| it.is_alphabetic() && !it.is_ascii_lowercase())
            && self.forest.dialect.lists_rules(&last.text[at + 1..])
        {
            let name = last.slice(at + 1..last.text.len());
            last.truncate(at);
            pieces.push(name);
        }
        pieces.extend(entry.rule.as_ref().map(|rule| {
            let mut cited = Snippet::new("by ".to_owned(), rule.span.clone());
            cited.append(rule);
            cited
        }));
        pieces
    }

    fn step(&mut self, Entry { indent, number, mut text, mut rule }: Entry) {
        let dialect = self.forest.dialect;
        if self.open.is_empty() && !dialect.is_own_judgment(&text.text) {
            text = text.narrowed(|it| dialect.after_title(it));
        }
        let mut cited = Vec::new();
        if !self.numbered.is_empty() {
            if rule.is_none() && number.is_some() {
                rule = reason(&mut text, self.forest);
            }
            cited = rule.as_mut().map(|it| split_off_citations(it, dialect)).unwrap_or_default();
        }
        let step = add(text, rule, self.forest);
        self.forest.steps[step].is_hole |= std::mem::take(&mut self.is_under_dots);
        cited.iter().for_each(|line| self.cite(line, step));
        match self.open.last() {
            Some(parent) => self.forest.attach(step, parent.step),
            None => {
                self.forest.name(step, self.name.take());
                self.forest.add_root(step, RootKind::Derivation);
                self.numbered.extend(number.map(|number| (number, step)));
            }
        }
        self.open.push(Open { indent, step });
    }

    /// A line's first use takes its tree. Any further use is a leaf that rests on it.
    fn cite(&mut self, number: &Snippet, step: StepId) {
        let Some(&line) = self.numbered.get(&number.text) else {
            let error = malformed(
                format!("no line before this one has the number {}", number.text),
                number.span.clone(),
            );
            return self.forest.spoil(step, error);
        };
        if self.forest.take_root(line) {
            return self.forest.attach(line, step);
        }
        let name = Snippet::new(format!("line {}", number.text), number.span.clone());
        self.forest.steps[line].name.get_or_insert(name);
        let leaf = self
            .forest
            .add_as_it_is(Snippet::new(self.forest.steps[line].text.text.clone(), number.span.clone()));
        self.forest.attach(leaf, step);
    }
}

/// Takes `Add 1, 2` or `(Add, 1, 2)` off the end of a numbered line.
fn reason(text: &mut Snippet, forest: &Forest) -> Option<Snippet> {
    let at = text.text.rfind("  ").or(text.text.rfind('\t')).or(text.text.rfind(" ("))?;
    let reason = text.slice(at..text.text.len()).narrowed(trim);
    if !reason.text.contains(char::is_alphabetic) || !forest.dialect.is_step(trim(&text.text[..at])) {
        return None;
    }
    (forest.dialect.cites_rule(&reason.text) || !forest.dialect.is_step(&text.text)).then(|| {
        text.truncate(text.text[..at].trim_end().len());
        reason
    })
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
    forest.steps[step].is_hole |= is_hole;
    step
}
