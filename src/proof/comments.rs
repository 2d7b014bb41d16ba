//! Proofs inside the comments of a program. The code is blanked, and what is left is read as Markdown.

use std::ops::Range;

use super::Dialect;
use super::plain::lines;
use crate::base::source::Source;

/// The marks that open and close a comment.
type Block = [&'static str; 2];

/// How some languages write comments.
struct Style {
    extensions: &'static [&'static str],
    /// Each runs to the end of its line. Only one that starts its line is read.
    lines: &'static [&'static str],
    blocks: &'static [Block],
}

#[rustfmt::skip]
const STYLES: [Style; 7] = [
    Style { extensions: &["hs", "agda", "elm", "idr", "purs"], lines: &["--"], blocks: &[["{-", "-}"]] },
    Style { extensions: &["lean"], lines: &["--"], blocks: &[["/-", "-/"]] },
    Style { extensions: &["ml", "mli", "sml", "v", "thy", "fs"], lines: &[], blocks: &[["(*", "*)"]] },
    Style { extensions: &["scala", "sc", "java", "kt", "rs", "js", "ts", "c", "cpp", "go", "swift"], lines: &["//"], blocks: &[["/*", "*/"]] },
    Style { extensions: &["rkt", "scm", "ss", "lisp", "clj"], lines: &[";"], blocks: &[["#|", "|#"]] },
    Style { extensions: &["py", "rb", "jl"], lines: &["#"], blocks: &[["\"\"\"", "\"\"\""], ["'''", "'''"]] },
    Style { extensions: &["pl", "erl"], lines: &["%"], blocks: &[["/*", "*/"]] },
];

/// The comments of a program that its extension tells.
pub(super) fn by_extension(source: &Source, dialect: &Dialect) -> Option<Source> {
    let style = STYLES.iter().find(|it| it.extensions.iter().any(|it| source.has_extension(it)))?;
    let text = source.text();
    let mut kept = style.comments(text);
    // Comments may nest, or follow code. A step outside those that are found is still read.
    for line in lines(text, 0..text.len()) {
        let after_mark =
            style.lines.iter().find_map(|mark| text[line.clone()].split_once(&format!(" {mark} ")));
        let own = line.end - after_mark.map_or(line.len(), |it| it.1.len())..line.end;
        let words = text[own.clone()].trim();
        if kept[line].trim().is_empty()
            && dialect.is_surely_work(words)
            && !dialect.is_schematic(words)
            && dialect.looks_like_work(words)
        {
            kept.replace_range(own.clone(), &text[own]);
        }
    }
    Some(source.edited(kept))
}

/// The comments of a text that has its work in them, and none outside.
pub(super) fn by_content(source: &Source, dialect: &Dialect) -> Option<Source> {
    let text = source.text();
    let is_work = |line: &&str| dialect.has_sign(line) && dialect.looks_like_work(line.trim());
    let is_comment = |line: &str| STYLES.iter().any(|it| it.starts_comment(line));
    // Most proofs start with their work, so this is seldom more than a glance.
    let first = text.lines().find(|line| dialect.has_sign(line) || is_comment(line))?;
    if is_work(&first) && !is_comment(first) {
        return None;
    }
    let is_used = |style: &&Style| text.lines().any(|line| style.starts_comment(line));
    STYLES.iter().filter(is_used).find_map(|style| {
        let comments = style.comments(text);
        let code: String = text
            .char_indices()
            .map(|(at, it)| if it == '\n' || comments.as_bytes()[at] == b' ' { it } else { ' ' })
            .collect();
        // `(* 2 3)` and `{-, *}` are terms in some languages, and what they would open never ends.
        let is_closed = style
            .blocks
            .iter()
            .all(|[start, end]| text.matches(start).count() == text.matches(end).count() || start == end);
        let has_steps = |text: &str, least| text.lines().filter(is_work).take(least).count() == least;
        (is_closed && has_steps(&comments, 2) && !has_steps(&code, 1)).then(|| source.edited(comments))
    })
}

impl Style {
    /// The text with all but the insides of its comments blanked, byte for byte.
    fn comments(&self, text: &str) -> String {
        let mut kept = String::with_capacity(text.len());
        let mut open = None;
        for line in lines(text, 0..text.len()) {
            let mut rest = &text[line.clone()];
            while !rest.is_empty() {
                let Range { start, end } = self.next_inside(rest, &mut open);
                kept.extend(std::iter::repeat_n(' ', start));
                kept += &rest[start..end];
                rest = &rest[end..];
                if let Some([_, closer]) = open.take_if(|it| rest.starts_with(it[1])) {
                    kept.extend(std::iter::repeat_n(' ', closer.len()));
                    rest = &rest[closer.len()..];
                }
            }
            kept.extend((line.end < text.len()).then_some('\n'));
        }
        kept
    }

    /// The next part of a line that is inside a comment. It is empty where a block opens, or none does.
    fn next_inside(&self, line: &str, open: &mut Option<Block>) -> Range<usize> {
        if let Some([opener, closer]) = *open {
            // Many start each line of a block with a star.
            let has_star = opener.ends_with('*') && line.trim_start().starts_with("* ");
            let start = if has_star { line.len() - line.trim_start().len() + "*".len() } else { 0 };
            return start..line[start..].find(closer).map_or(line.len(), |length| start + length);
        }
        if let Some(length) = self.line_mark(line) {
            return length..line.len();
        }
        for (at, _) in line.char_indices() {
            if let Some(&block @ [opener, _]) = self.blocks.iter().find(|it| line[at..].starts_with(it[0])) {
                *open = Some(block);
                return at + opener.len()..at + opener.len();
            }
        }
        line.len()..line.len()
    }

    /// What may start a comment.
    fn openers(&self) -> impl Iterator<Item = &'static str> {
        self.lines.iter().copied().chain(self.blocks.iter().map(|it| it[0]))
    }

    fn starts_comment(&self, line: &str) -> bool {
        self.openers().any(|it| line.trim_start().starts_with(it))
    }

    /// How long the mark is that makes this line a comment. A bar or an arrow of dashes stays.
    fn line_mark(&self, line: &str) -> Option<usize> {
        let mark = self.lines.iter().find(|it| line.trim_start().starts_with(*it))?;
        let rest = line.trim_start().trim_start_matches(|it| mark.contains(it));
        Some(if line.trim_start().starts_with("---") || line.trim_start().starts_with("-->") {
            0
        } else {
            line.len() - rest.len()
        })
    }
}
