//! Markdown: its fenced blocks, in any format, and its displayed formulas.

use super::plain::lines;
use super::{Dialect, Written, latex};
use crate::base::error::Result;
use crate::base::source::Source;

fn is_fence(line: &str) -> bool {
    line.trim_start().starts_with("```") || line.trim_start().starts_with("~~~")
}

pub(super) fn is_markdown(text: &str) -> bool {
    let has_formulas =
        || text.contains("$$") && text.lines().any(|line| line.starts_with("# ") || line.starts_with("## "));
    !text.contains("\\begin{document}") && (text.lines().any(is_fence) || has_formulas())
}

pub(super) fn read(source: &Source, dialect: &dyn Dialect, into: &mut Written) -> Result<()> {
    let (text, mut formulas, mut start, mut is_fenced) = (source.text(), Vec::new(), 0, false);
    let fences = lines(text, 0..text.len()).filter(|line| is_fence(&text[line.clone()]));
    for fence in fences.chain(std::iter::once(text.len()..text.len())) {
        let (span, block) = (start..fence.start, &text[start..fence.start]);
        let has_proof = || {
            block.lines().any(|line| {
                line.trim_start().starts_with("where ")
                    || line.contains(" by ")
                    || line.contains(['⇓', '⊢', '─'])
                    || dialect.is_judgment(line.split("//").next().unwrap_or(line))
            })
        };
        if !is_fenced {
            let mut at = 0;
            while let Some((open, close)) = block[at..].match_indices(['$', '\\']).find_map(|(offset, _)| {
                [("$$", "$$"), ("\\[", "\\]")]
                    .into_iter()
                    .find(|it| block[at + offset..].starts_with(it.0))
                    .map(|it| (at + offset, it.1))
            }) {
                at = block[open + 2..].find(close).map_or(block.len(), |length| open + length + 4);
                formulas.push(start + open..start + at);
            }
        } else if super::json::is_json(block) {
            super::json::read(source, span, into)?;
        } else if latex::is_latex(block, dialect.lexicon()) {
            formulas.push(span);
        } else if has_proof() {
            super::read_plain(source, span, dialect, into)?;
        }
        (start, is_fenced) = (fence.end, !is_fenced);
    }
    latex::read(source, &formulas, dialect, into)
}
