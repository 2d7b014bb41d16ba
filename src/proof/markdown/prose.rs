//! The work that stands bare among prose, in no formula and no fence.

use std::ops::Range;

use super::is_heading;
use super::margins::indent;
use crate::base::error::Result;
use crate::base::source::Source;
use crate::base::span::Snippet;
use crate::proof::blocks::{self, paragraphs};
use crate::proof::labels::{Label, bare, labels};
use crate::proof::latex::{self, Region};
use crate::proof::plain::lines;
use crate::proof::{Dialect, Forest, chains, definitions, picture, rows};

/// Reads the work that stands bare among the prose, and gives the paragraphs that are LaTeX.
pub(super) fn read(source: &Source, prose: &str, forest: &mut Forest) -> Result<Vec<Region>> {
    let dialect = forest.dialect;
    let mut formulas = Vec::new();
    let mut works = Vec::<Range<usize>>::new();
    let mut paragraphs = paragraphs(prose);
    // A chain may have a paragraph for each line.
    paragraphs.dedup_by(|next, before| {
        let goes_on = chains::starts_with_link(prose[next.clone()].trim_start())
            && source.text()[before.end..next.start].trim().is_empty();
        before.end = if goes_on { next.end } else { before.end };
        goes_on
    });
    for paragraph in paragraphs {
        if latex::is_latex(&prose[paragraph.clone()], dialect.lexicon()) {
            formulas.push(Region::apart(paragraph));
        } else if let Some(last) = works.last_mut()
            && source.text()[last.end..paragraph.start].trim_start().is_empty()
            && carries_on(&source.snippet(paragraph.clone()), dialect)
        {
            last.end = paragraph.end;
        } else {
            let work = work_in(prose, paragraph.clone(), dialect);
            let before = lines(prose, paragraph.start..work.as_ref().map_or(paragraph.end, |it| it.start));
            for line in before {
                let text = &prose[line.clone()];
                // A formula or some code that was taken out may have been a part of the line.
                if (text.contains('=') || text.contains(" be ")) && *text == source.text()[line.clone()] {
                    take_definitions(source, line, forest);
                }
            }
            works.extend(work);
        }
    }
    for work in works {
        forest.among_prose(|forest| blocks::read(source, work, forest))?;
    }
    Ok(formulas)
}

/// Takes the definitions that these bytes are, if they are nothing else.
pub(super) fn take_definitions(source: &Source, bytes: Range<usize>, forest: &mut Forest) {
    let found = definitions::loose(&source.snippet(bytes).narrowed(str::trim), forest.dialect);
    forest.definitions.extend(found.unwrap_or_default());
}

/// Whether a paragraph that follows some work is more of it: indented steps, or a condition.
fn carries_on(paragraph: &Snippet, dialect: &Dialect) -> bool {
    let line = paragraph.narrowed(|it| it.lines().next().unwrap_or(it).trim());
    let is_condition = labels(&line, dialect).is_some_and(|all| matches!(all[..], [Label::Condition(_)]));
    is_condition || paragraph.text.starts_with([' ', '\t']) && dialect.looks_like_work(&line.text)
}

/// A paragraph from its first line of work on. Sentences are no work, nor is a heading that names no rule.
fn work_in(prose: &str, paragraph: Range<usize>, dialect: &Dialect) -> Option<Range<usize>> {
    let mut above = None::<Range<usize>>;
    for line in lines(prose, paragraph.clone()).filter(|it| !prose[it.clone()].trim().is_empty()) {
        let text = prose[line.clone()].trim();
        let is_link = || {
            chains::starts_with_link(text)
                && above.clone().is_some_and(|it| dialect.is_stepped(prose[it].trim()))
        };
        if rows::length(prose[line.start..paragraph.end].lines().map(str::trim), dialect) > 0 {
            return Some(line.start..paragraph.end);
        }
        let untitled = dialect.after_title(text);
        if untitled.len() < text.len() && !is_heading(text) && !text.ends_with('.') {
            return Some(line.start..paragraph.end);
        }
        if (dialect.looks_like_work(text) || dialect.has_sign(text) && is_link())
            && text.contains(char::is_alphanumeric)
        {
            let step = dialect.named_step(text);
            if let Some(step) = step.as_ref().filter(|it| is_title(&text[..it.start], dialect)) {
                return Some(line.start + indent(&prose[line]) + step.start..paragraph.end);
            } else if step.is_some() || !is_heading(text) {
                let top = above.filter(|it| leads_in(&prose[it.clone()], &prose[line.clone()], dialect));
                let start = top.map_or(line.start, |it| top_of_picture(prose, paragraph.start, it, dialect));
                return Some(start..paragraph.end);
            }
        }
        above = Some(line);
    }
    None
}

/// Where the picture starts that this line is a bar of. A row of several judgments has so many
/// words that it passes for a sentence.
fn top_of_picture(prose: &str, paragraph: usize, line: Range<usize>, dialect: &Dialect) -> usize {
    if !picture::has_bar(&prose[line.clone()]) {
        return line.start;
    }
    let is_row =
        |it: &&str| picture::has_bar(it) || dialect.has_sign(it) && !it.trim_end().ends_with(['.', ':']);
    let rows = prose[paragraph..line.start].split_inclusive('\n').rev().take_while(is_row);
    line.start - rows.map(str::len).sum::<usize>()
}

/// Whether what stands before a step on its line is only a heading's marks, or words and a colon.
fn is_title(text: &str, dialect: &Dialect) -> bool {
    let words = text.trim_start_matches('#').trim();
    is_heading(text) && words.is_empty()
        || words.ends_with(':') && dialect.foreign_words(words) > 0 && !dialect.has_sign(words)
}

/// Whether the line above some work belongs to it: as its bar, its rule's name, the first term of its
/// chain, or the root of its outline.
fn leads_in(above: &str, work: &str, dialect: &Dialect) -> bool {
    let words = above.trim();
    let may_be_root = || dialect.has_mark_or_sign(words.trim_end_matches(':')) || words.contains('=');
    picture::has_bar(words)
        || words.starts_with(['(', '[']) && dialect.is_rule_name(bare(words))
        || chains::starts_with_link(work.trim()) && dialect.is_stepped(words)
        || indent(above) < indent(work) && !is_heading(words) && may_be_root()
}
