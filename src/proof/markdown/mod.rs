//! Markdown: its blocks of code, its formulas, and the work that stands bare among its prose.

mod html;
mod markup;

use std::ops::Range;

use super::blocks::{paragraphs, read as read_plain};
use super::forest::unread;
use super::labels::{Label, bare, is_number, labels};
use super::latex::{Placement, Region};
use super::plain::lines;
use super::{Code, Dialect, Forest, chains, definitions, json, latex, picture, read_code, rows};
use crate::base::error::Result;
use crate::base::search::occurs;
use crate::base::source::Source;
use crate::base::span::Snippet;
use html::Html;
use markup::{Block, markup};

/// How many bytes are searched for the end of an inline formula, and for the ends of its line.
const LONGEST_INLINE: usize = 4_000;
const LONGEST_MARGIN: usize = 100;
/// How many formulas may stand inside one.
const MOST_INNER: usize = 40;

pub(super) fn is_markdown(source: &Source) -> bool {
    let text = source.text();
    if ["md", "markdown", "qmd", "rmd"].iter().any(|it| source.has_extension(it))
        && !text.trim_start().starts_with("\\documentclass")
    {
        return true;
    }
    // Most proofs have none of these, and one character is far quicker to look for than several.
    if !["$", "\\", "`", "~"].iter().any(|mark| occurs(text, mark)) {
        return false;
    }
    let is_fence = |line: &str| line.trim_start().starts_with("```") || line.trim_start().starts_with("~~~");
    let has_formulas = text.contains('$') || text.contains("\\[");
    // A document that stands before any fence is LaTeX, even if it quotes one.
    let unfenced = &text[..text.find("```").unwrap_or(text.len())];
    (has_formulas || text.contains("```") || text.contains("~~~"))
        && !unfenced.contains("\\begin{document}")
        && text
            .lines()
            .any(|line| is_fence(line) || has_formulas && is_heading(line) || line.starts_with("> $"))
}

fn is_heading(line: &str) -> bool {
    line.starts_with('#') && line.trim_start_matches('#').starts_with(' ')
}

pub(super) fn read(original: &Source, forest: &mut Forest) -> Result<()> {
    let dialect = forest.dialect;
    let markup = markup(original.text(), dialect);
    let mut text = original.text().to_owned();
    markup.marks.into_iter().for_each(|bytes| blank(&mut text, bytes));
    // The same, with all but the prose blanked. Each part is blanked here once it is accounted for.
    let mut prose = text.clone();
    markup.asides.into_iter().for_each(|bytes| blank(&mut prose, bytes));
    let html = Html::of(&prose);
    // Where Markdown is run over formulas first, `\\;` is how a space is written.
    for at in ["\\\\:", "\\\\;", "\\\\,"].into_iter().flat_map(|it| prose.match_indices(it)).map(|it| it.0) {
        if !prose[..at].ends_with('\\') {
            blank(&mut text, at..at + 1);
        }
    }
    for (bytes, character) in &html.edits {
        overwrite(&mut text, bytes.clone(), *character);
        overwrite(&mut prose, bytes.clone(), *character);
    }
    let source = &original.edited(text);
    let drawn = html.drawn(&prose, dialect);

    for bytes in markup.equations {
        forest.definitions.extend(
            definitions::loose(&source.snippet(bytes).narrowed(str::trim), dialect).into_iter().flatten(),
        );
    }
    let mut formulas = Vec::new();
    for block in markup.blocks {
        formulas.extend(read_block(source, block, forest)?);
    }
    let inline = formulas_in(&prose).into_iter().map(|it| region(it, &prose, original.text(), dialect));
    for mut region in inline.collect::<Vec<_>>() {
        if drawn
            .binary_search_by_key(&(region.bytes.start, region.bytes.end), |it| (it.start, it.end))
            .is_ok()
        {
            region.placement = Placement::Drawn;
        }
        blank(&mut prose, region.bytes.clone());
        formulas.push(region);
    }
    for bytes in drawn {
        let text = prose[bytes.clone()].trim();
        if dialect.looks_like_work(text) && !dialect.is_schematic(text) {
            let error = unread("a tree that is drawn in HTML is not read", source.span(bytes.clone()));
            forest.unread.push(error.with_help("write it in a fenced block, or with \\frac in a formula"));
            blank(&mut prose, bytes);
        }
    }
    formulas.extend(read_prose(source, &prose, forest)?);
    // A paragraph's own formulas are read with it, and not again.
    formulas.sort_by_key(|it| (it.bytes.start, std::cmp::Reverse(it.bytes.end)));
    formulas.dedup_by(|inner, outer| inner.bytes.end <= outer.bytes.end);
    latex::read(source, &formulas, forest)
}

/// Reads a block of code, or gives it back if it is LaTeX.
fn read_block(source: &Source, block: Block, forest: &mut Forest) -> Result<Option<Region>> {
    let Block { info, inside, code } = block;
    let dialect = forest.dialect;
    let words = source.text()[info.clone()].trim();
    if dialect.has_sign(words) || dialect.looks_like_work(words) {
        let error = unread("what follows a fence on its own line is not shown", source.span(info));
        forest.unread.push(error.with_help("start the proof on the next line"));
    }
    let text = &source.text()[inside.clone()];
    if code == Code::Unmarked && json::is_json(text) {
        json::read(source, inside, forest)?;
    } else if latex::is_latex(text, dialect.lexicon()) {
        return Ok(Some(Region::apart(inside)));
    } else {
        read_code(source, inside, code, forest)?;
    }
    Ok(None)
}

/// Reads the work that stands bare among the prose, and gives the paragraphs that are LaTeX.
fn read_prose(source: &Source, prose: &str, forest: &mut Forest) -> Result<Vec<Region>> {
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
            for line in
                before.filter(|it| prose[it.clone()].contains('=') || prose[it.clone()].contains(" be "))
            {
                // A formula or some code that was taken out may have been a part of the line.
                if prose[line.clone()] == source.text()[line.clone()] {
                    forest.definitions.extend(
                        definitions::loose(&source.snippet(line).narrowed(str::trim), dialect)
                            .into_iter()
                            .flatten(),
                    );
                }
            }
            works.extend(work);
        }
    }
    for work in works {
        forest.among_prose(|forest| read_plain(source, work, forest))?;
    }
    Ok(formulas)
}

/// A formula, with its rule if that is all that follows it on its line and it is in no sentence.
fn region(formula: Range<usize>, prose: &str, original: &str, dialect: &Dialect) -> Region {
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

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// Whether a formula that has only a mark beside it ends its item. With more, it may only set a problem.
fn is_whole_item(text: &str, formula: &Range<usize>) -> bool {
    let own = line_before(text, formula.start);
    let next = text[formula.end..].split('\n').skip(1).find(|it| !it.trim().is_empty());
    !own.trim().is_empty() && next.is_none_or(|next| indent(next) <= indent(own))
}

/// What stands before a byte on its line, as far as a margin could reach.
fn line_before(text: &str, at: usize) -> &str {
    let before = &text[text.ceil_char_boundary(at.saturating_sub(LONGEST_MARGIN))..at];
    before.rsplit_once('\n').map_or(before, |(_, line)| line)
}

fn line_after(text: &str, at: usize) -> &str {
    let after = &text[at..text.floor_char_boundary(at + LONGEST_MARGIN)];
    after.split_once('\n').map_or(after, |(line, _)| line)
}

/// Writes spaces over some bytes, but for the ends of lines.
fn blank(text: &mut String, bytes: Range<usize>) {
    overwrite(text, bytes, ' ');
}

/// As [`blank`], with one character at the start.
fn overwrite(text: &mut String, bytes: Range<usize>, first: char) {
    if let Some(rest) = text.as_bytes().get(bytes.start + first.len_utf8()..bytes.end) {
        let blanks = rest.iter().map(|&it| if it == b'\n' { '\n' } else { ' ' });
        text.replace_range(bytes, &std::iter::once(first).chain(blanks).collect::<String>());
    }
}

/// Each formula and LaTeX environment, with its delimiters.
fn formulas_in(text: &str) -> Vec<Range<usize>> {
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
            let is_title = |title: &str| {
                let words = title.trim_start_matches('#').trim();
                is_heading(title) && words.is_empty()
                    || words.ends_with(':') && dialect.foreign_words(words) > 0 && !dialect.has_sign(words)
            };
            if let Some(step) = step.as_ref().filter(|it| is_title(&text[..it.start])) {
                return Some(line.end - prose[line].trim_start().len() + step.start..paragraph.end);
            } else if step.is_some() || !is_heading(text) {
                let leads_in = |line: &str| {
                    is_bar_or_name(line, dialect)
                        || chains::starts_with_link(text) && dialect.is_stepped(line)
                };

                let may_be_root = |above: &str| {
                    dialect.has_mark_or_sign(above.trim_end_matches(':')) || above.contains('=')
                };
                let top = above.filter(|it| {
                    let words = prose[it.clone()].trim();
                    leads_in(words)
                        || indent(&prose[it.clone()]) < indent(&prose[line.clone()])
                            && !is_heading(words)
                            && may_be_root(words)
                });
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

fn is_bar_or_name(line: &str, dialect: &Dialect) -> bool {
    picture::has_bar(line) || line.starts_with(['(', '[']) && dialect.is_rule_name(bare(line))
}
