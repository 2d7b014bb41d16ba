//! What CommonMark makes of a file: its blocks of code, its asides, and the marks among its prose.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

use super::margins::{is_whole_item, line_after, line_before};
use crate::proof::chains::starts_with_link;
use crate::proof::latex::is_latex;
use crate::proof::plain::lines;
use crate::proof::{Code, Dialect};

/// What a fence may be marked as and still hold a proof.
const OWN_MARKS: [&str; 12] =
    ["", "text", "txt", "plain", "plaintext", "none", "proof", "derivant", "latex", "tex", "math", "json"];

pub(super) struct Block {
    /// What follows the opening fence on its line.
    pub info: Range<usize>,
    pub inside: Range<usize>,
    pub code: Code,
}

#[derive(Default)]
pub(super) struct Markup {
    /// The marks of lists, quotations and bold type, and the backticks around a line, step or formula.
    pub marks: Vec<Range<usize>>,
    pub blocks: Vec<Block>,
    /// All that is no prose: each block with its fences, comments, and code in a sentence.
    pub asides: Vec<Range<usize>>,
    /// The code in sentences that has an equals sign, and so may define a name.
    pub equations: Vec<Range<usize>>,
}

pub(super) fn markup(text: &str, dialect: &Dialect) -> Markup {
    let mut markup = Markup::default();
    let mut quotations = 0;
    let last_closer = text.rfind("-->").unwrap_or(0);
    let mut comment_end = 0;
    for (event, bytes) in Parser::new(text).into_offset_iter() {
        let written = &text[bytes.clone()];
        match event {
            // `- 1 ⇓ -1` is a list to Markdown too, and that is how it is shown.
            Event::Start(Tag::Item) => {
                let indent = written.len() - written.trim_start().len();
                let length = written[indent..].find(char::is_whitespace).unwrap_or(0);
                markup.marks.push(bytes.start + indent..bytes.start + indent + length);
            }
            Event::Start(Tag::BlockQuote(_)) => {
                quotations += 1;
                if quotations > 1 {
                    continue;
                }
                for line in lines(text, bytes) {
                    let rest = text[line.clone()].trim_start_matches([' ', '>']);
                    markup.marks.push(line.start..line.end - rest.len());
                }
            }
            Event::End(TagEnd::BlockQuote(_)) => quotations -= 1,
            Event::Start(Tag::Strong) if written.starts_with("**") => markup.unwrap(bytes, 2),
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => markup.fence(text, bytes, &info),
            // A fence that is indented too far is shown as it is typed, and is no part of the work in it.
            Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)) => {
                let is_fence = |line: &Range<usize>| {
                    text[line.clone()]
                        .trim()
                        .strip_prefix("```")
                        .is_some_and(|it| it.chars().all(char::is_alphanumeric))
                };
                markup.marks.extend(lines(text, bytes).filter(is_fence));
            }
            Event::Code(code) => markup.inline_code(text, bytes, &code, dialect),
            Event::Html(html) | Event::InlineHtml(html) if html.trim_start().starts_with("<!--") => {
                if (comment_end..last_closer).contains(&bytes.start)
                    && let Some(length) = text[bytes.start..].find("-->")
                {
                    comment_end = bytes.start + length + "-->".len();
                    markup.asides.push(bytes.start..comment_end);
                }
            }
            _ => {}
        }
    }
    markup
}

impl Markup {
    /// Takes so many bytes off each end.
    fn unwrap(&mut self, bytes: Range<usize>, width: usize) {
        self.marks.extend([bytes.start..bytes.start + width, bytes.end - width..bytes.end]);
    }

    fn fence(&mut self, text: &str, bytes: Range<usize>, info: &str) {
        let block = &text[bytes.clone()];
        let after_fence = block.len() - block.trim_start_matches([' ', '`', '~']).len();
        let start = block.find('\n').map_or(block.len(), |at| at + 1);
        let last_line = block.trim_end().rfind('\n').map_or(start, |at| at + 1).max(start);
        let is_closed = block[last_line..].chars().all(|it| it.is_whitespace() || "`~>".contains(it));
        let mark = info.split([' ', ',', '{']).next().unwrap_or_default().to_lowercase();
        self.blocks.push(Block {
            info: bytes.start + after_fence..bytes.start + start,
            inside: bytes.start + start..if is_closed { bytes.start + last_line } else { bytes.end },
            code: if OWN_MARKS.contains(&mark.as_str()) { Code::Unmarked } else { Code::Foreign },
        });
        self.asides.push(bytes);
    }

    fn inline_code(&mut self, text: &str, bytes: Range<usize>, code: &str, dialect: &Dialect) {
        let ticks = text[bytes.clone()].bytes().take_while(|&it| it == b'`').count();
        let (before, after) = (line_before(text, bytes.start), line_after(text, bytes.end));
        let is_first = !before.contains(char::is_alphabetic);
        let is_last = after.trim().is_empty();
        let is_nested =
            || before.starts_with([' ', '\t']) || text[bytes.end + after.len()..].starts_with("\n ");
        let is_row = || match is_nested() {
            true => dialect.is_judgment(code) || code.contains('λ') || dialect.is_stepped(code),
            false => dialect.has_sign(code) && is_whole_item(text, &bytes) && dialect.is_judgment(code),
        };
        let is_step = || {
            is_first && (after.starts_with(" by ") || is_last && is_row())
                || dialect.has_mark(code) && dialect.named_step(&format!("{before}{code}{after}")).is_some()
        };
        let starts_row =
            before.is_empty() || starts_with_link(before.trim()) && !before.contains(char::is_alphanumeric);
        let is_formula = before.ends_with('$') && after.trim_start().starts_with('$');
        if ticks >= "```".len() && is_first && is_last {
            let inside = bytes.start + ticks..bytes.end - ticks;
            self.blocks.push(Block { info: inside.start..inside.start, inside, code: Code::Unmarked });
            self.asides.push(bytes);
        } else if starts_row && is_last || is_formula || is_step() {
            self.unwrap(bytes, ticks);
        } else if !text[bytes.clone()].contains(['$', '\n']) && !is_latex(code, dialect.lexicon())
            || !text[bytes.clone()].contains(['\\', '\n'])
        {
            self.equations.extend(code.contains('=').then(|| bytes.start + ticks..bytes.end - ticks));
            // TeX's quotes look like inline code, so code with a command or a line's end is left to be read.
            self.asides.push(bytes);
        }
    }
}
