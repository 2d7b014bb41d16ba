//! Markdown: its blocks of code, its formulas, and the work that stands bare among its prose.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

use super::forest::unread;
use super::labels::{Label, bare, labels};
use super::latex::Region;
use super::plain::lines;
use super::{Code, Dialect, Forest, json, latex, picture, read_code, read_plain};
use crate::base::error::Result;
use crate::base::source::Source;
use crate::base::span::Snippet;

/// What a fence may be marked as and still hold a proof.
const OWN_MARKS: [&str; 12] =
    ["", "text", "txt", "plain", "plaintext", "none", "proof", "derivant", "latex", "tex", "math", "json"];

/// How many bytes are searched for the end of an inline formula, and for the end of a label.
const LONGEST_INLINE: usize = 4_000;
const LONGEST_LABEL: usize = 100;

pub(super) fn is_markdown(source: &Source) -> bool {
    let text = source.text();
    let is_fence = |line: &str| line.trim_start().starts_with("```") || line.trim_start().starts_with("~~~");
    let has_formulas = text.contains('$') || text.contains("\\[");
    // A document that stands before any fence is LaTeX, even if it quotes one.
    let unfenced = &text[..text.find("```").unwrap_or(text.len())];
    !unfenced.contains("\\begin{document}")
        && text
            .lines()
            .any(|line| is_fence(line) || has_formulas && is_heading(line) || line.starts_with("> $"))
}

fn is_heading(line: &str) -> bool {
    line.starts_with('#') && line.trim_start_matches('#').starts_with(' ')
}

enum Block {
    Code {
        bytes: Range<usize>,
        code: Code,
    },
    /// A comment or a piece of inline code.
    Aside(Range<usize>),
    /// The line that opens a fence.
    FenceLine(Range<usize>),
}

pub(super) fn read(source: &Source, forest: &mut Forest) -> Result<()> {
    let source = &source.with_blanked(&markup_in(source.text()));
    let text = source.text();
    // The text with all but its prose blanked, byte for byte.
    let mut prose = text.to_owned();
    let mut formulas = Vec::new();
    for block in blocks(text) {
        let bytes = match block {
            Block::Aside(bytes) => bytes,
            Block::FenceLine(bytes) => {
                if forest.dialect.has_sign(&text[bytes.clone()]) {
                    let error = unread(
                        "what follows a fence on its own line is not shown",
                        source.span(bytes.clone()),
                    );
                    forest.unread.push(error.with_help("start the proof on the next line"));
                }
                bytes
            }
            Block::Code { bytes, code } => {
                let block = &text[bytes.clone()];
                if code == Code::Unmarked && json::is_json(block) {
                    json::read(source, bytes.clone(), forest)?;
                } else if latex::is_latex(block, forest.dialect.lexicon()) {
                    formulas.push(Region { bytes: bytes.clone(), is_in_sentence: false });
                } else {
                    read_code(source, bytes.clone(), code, forest)?;
                }
                bytes
            }
        };
        blank(&mut prose, bytes);
    }
    let inline: Vec<_> =
        formulas_in(&prose).into_iter().map(|it| with_label(it, &prose, forest.dialect)).collect();
    for region in inline {
        blank(&mut prose, region.bytes.clone());
        formulas.push(region);
    }
    let mut works = Vec::<Range<usize>>::new();
    for paragraph in paragraphs(&prose) {
        let words = &prose[paragraph.clone()];
        if latex::is_latex(words, forest.dialect.lexicon()) {
            formulas.push(Region { bytes: paragraph, is_in_sentence: false });
        } else if let Some(last) = works.last_mut()
            && text[last.end..paragraph.start].trim().is_empty()
            && carries_on(&source.snippet(paragraph.clone()), forest.dialect)
        {
            last.end = paragraph.end;
        } else if let Some(work) = work_in(&prose, paragraph, forest) {
            works.push(work);
        }
    }
    for work in works {
        forest.among_prose(|forest| read_plain(source, work, forest))?;
    }
    // A paragraph's own formulas are read with it, and not again.
    formulas.sort_by_key(|it| (it.bytes.start, std::cmp::Reverse(it.bytes.end)));
    formulas.dedup_by(|inner, outer| inner.bytes.end <= outer.bytes.end);
    for listing in latex::read(source, &formulas, forest)? {
        read_code(&listing.source, listing.bytes, Code::Foreign, forest)?;
    }
    Ok(())
}

/// A formula, with the name of a rule if that is all that follows it on its line.
fn with_label(formula: Range<usize>, text: &str, dialect: &Dialect) -> Region {
    let rest = &text[formula.end..text.floor_char_boundary(formula.end + LONGEST_LABEL)];
    let after = rest.split('\n').next().unwrap_or(rest);
    let line_end = formula.end + after.len();
    let before = text[..formula.start].trim_end_matches(|it: char| it.is_ascii_digit() || " .)".contains(it));
    let is_first = before.is_empty() || before.ends_with('\n');
    if is_first
        && after.contains(|it: char| it.is_uppercase() || it == '(')
        && dialect.is_rule_name(bare(after.trim()))
    {
        return Region { bytes: formula.start..line_end, is_in_sentence: false };
    }
    // An indented formula may be an item of a list, which may only set a problem.
    let is_alone = is_first && before.len() == formula.start && after.trim().is_empty();
    Region { bytes: formula, is_in_sentence: !is_alone }
}

/// The marks of lists, quotations and bold type, and the backticks around a whole line, step or formula.
fn markup_in(text: &str) -> Vec<Range<usize>> {
    let mut marks = Vec::new();
    let mut quotations = 0;
    for (event, bytes) in Parser::new(text).into_offset_iter() {
        let inside = &text[bytes.clone()];
        let ends = |width: usize| [bytes.start..bytes.start + width, bytes.end - width..bytes.end];
        match event {
            // `- 1 ⇓ -1` is a list to Markdown too, and that is how it is shown.
            Event::Start(Tag::Item) => {
                let indent = inside.len() - inside.trim_start().len();
                let length = inside[indent..].find(char::is_whitespace).unwrap_or(0);
                marks.push(bytes.start + indent..bytes.start + indent + length);
            }
            Event::Start(Tag::BlockQuote(_)) => {
                quotations += 1;
                if quotations > 1 {
                    continue;
                }
                for line in lines(text, bytes.clone()) {
                    let rest = text[line.clone()].trim_start_matches([' ', '>']);
                    marks.push(line.start..line.end - rest.len());
                }
            }
            Event::End(TagEnd::BlockQuote(_)) => quotations -= 1,
            Event::Start(Tag::Strong) if inside.starts_with("**") => marks.extend(ends(2)),
            Event::Code(_) => {
                let before = text[..bytes.start].chars().next_back().unwrap_or('\n');
                let after = text[bytes.end..].trim_start_matches(' ').chars().next().unwrap_or('\n');
                let is_step = text[bytes.end..].starts_with(" by ")
                    && text[..bytes.start].trim_end_matches([' ', '-', '*']).ends_with('\n');
                if (is_step || before == after && "\n$".contains(before)) && !inside.starts_with("``") {
                    marks.extend(ends(1));
                }
            }
            _ => {}
        }
    }
    marks
}

fn blank(text: &mut String, bytes: Range<usize>) {
    let blanks: String = text[bytes.clone()].bytes().map(|it| if it == b'\n' { '\n' } else { ' ' }).collect();
    text.replace_range(bytes, &blanks);
}

fn blocks(text: &str) -> Vec<Block> {
    let mut blocks = Vec::new();
    let last_closer = text.rfind("-->").unwrap_or(0);
    for (event, bytes) in Parser::new(text).into_offset_iter() {
        match event {
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                let mark = info.split([' ', ',', '{']).next().unwrap_or_default().to_lowercase();
                let code = if OWN_MARKS.contains(&mark.as_str()) { Code::Unmarked } else { Code::Foreign };
                let inside = inside_fence(text, bytes.clone());
                blocks.push(Block::FenceLine(bytes.start..inside.start));
                blocks.push(Block::Code { bytes: inside, code });
                blocks.push(Block::Aside(bytes));
            }
            // TeX's quotes look like inline code, so code with a command in it is left to be read.
            Event::Code(code) if !code.contains(['\\', '\n']) => blocks.push(Block::Aside(bytes)),
            Event::Html(html) | Event::InlineHtml(html) if html.trim_start().starts_with("<!--") => {
                if bytes.start < last_closer
                    && let Some(length) = text[bytes.start..].find("-->")
                {
                    blocks.push(Block::Aside(bytes.start..bytes.start + length + "-->".len()));
                }
            }
            _ => {}
        }
    }
    blocks
}

fn inside_fence(text: &str, fence: Range<usize>) -> Range<usize> {
    let block = &text[fence.clone()];
    let start = block.find('\n').map_or(block.len(), |at| at + 1);
    let last_line = block.trim_end().rfind('\n').map_or(start, |at| at + 1).max(start);
    let is_closed = block[last_line..].trim_start_matches([' ', '>']).starts_with(['`', '~']);
    fence.start + start..if is_closed { fence.start + last_line } else { fence.end }
}

/// Each formula and LaTeX environment, with its delimiters.
fn formulas_in(text: &str) -> Vec<Range<usize>> {
    let mut formulas = Vec::new();
    let mut at = 0;
    while let Some(offset) = text[at..].find(['$', '\\']) {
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
    if let Some((name, _)) = text.strip_prefix("\\begin{").and_then(|rest| rest.split_once('}')) {
        return through("\\begin", &format!("\\end{{{name}}}")).or(Some(text.len()));
    }
    let (open, close) = [("$", "$"), ("\\(", "\\)")].into_iter().find(|(open, _)| text.starts_with(open))?;
    let limit = text.floor_char_boundary(LONGEST_INLINE);
    let length = open.len() + text[open.len()..limit].find(close)? + close.len();
    // `$5, or $6` is no formula.
    let is_price = text[1..].starts_with(|it: char| it.is_ascii_digit())
        && text[..length - 1].ends_with(char::is_whitespace);
    (!is_price && !text[..length].contains("\n\n")).then_some(length)
}

/// Each run of lines that are not blank.
fn paragraphs(text: &str) -> Vec<Range<usize>> {
    let mut paragraphs = Vec::<Range<usize>>::new();
    for line in lines(text, 0..text.len()).filter(|line| !text[line.clone()].trim().is_empty()) {
        match paragraphs.last_mut() {
            Some(last) if last.end + 1 == line.start => last.end = line.end,
            _ => paragraphs.push(line),
        }
    }
    paragraphs
}

/// Whether a paragraph that follows some work is more of it: indented steps, or a condition.
fn carries_on(paragraph: &Snippet, dialect: &Dialect) -> bool {
    let line = paragraph.narrowed(|it| it.lines().next().unwrap_or(it).trim());
    let is_condition = labels(&line, dialect).is_some_and(|all| matches!(all[..], [Label::Condition(_)]));
    is_condition || paragraph.text.starts_with([' ', '\t']) && dialect.looks_like_work(&line.text)
}

/// A paragraph from its first line of work on. Headings and sentences are no work.
fn work_in(prose: &str, paragraph: Range<usize>, forest: &Forest) -> Option<Range<usize>> {
    let is_work = |line: &Range<usize>| {
        let text = prose[line.clone()].trim();
        !is_heading(text) && text.contains(char::is_alphanumeric) && forest.dialect.looks_like_work(text)
    };
    let all: Vec<_> = lines(prose, paragraph.clone()).collect();
    let first = all.iter().position(is_work)?;
    let is_bar_or_name = |line: &&Range<usize>| {
        let text = prose[line.start..line.end].trim();
        picture::bar_length(text).is_some()
            || text.starts_with(['(', '[']) && forest.dialect.is_rule_name(bare(text))
    };
    let top = all[..first].last().filter(is_bar_or_name);
    Some(top.unwrap_or(&all[first]).start..paragraph.end)
}
