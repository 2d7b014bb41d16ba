//! Markdown: its blocks of code, its formulas, and the work that stands bare among its prose.

mod formulas;
mod html;
mod margins;
mod markup;
mod prose;

use std::ops::Range;

use super::forest::unread;
use super::latex::{Placement, Region};
use super::{Code, Forest, json, latex, read_code};
use crate::base::error::Result;
use crate::base::search::occurs;
use crate::base::source::Source;
use formulas::{formulas_in, region};
use html::Html;
use markup::{Block, markup};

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
        prose::take_definitions(source, bytes, forest);
    }
    let mut formulas = Vec::new();
    for block in markup.blocks {
        formulas.extend(read_block(source, block, forest)?);
    }
    let inline = formulas_in(&prose).into_iter().map(|it| region(it, &prose, original.text(), dialect));
    for mut region in inline.collect::<Vec<_>>() {
        let ends = |bytes: &Range<usize>| (bytes.start, bytes.end);
        if drawn.binary_search_by_key(&ends(&region.bytes), ends).is_ok() {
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
    formulas.extend(prose::read(source, &prose, forest)?);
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
