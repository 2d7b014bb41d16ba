//! The text of a chain, put together from its pieces, and the arrows that join its terms.

use super::{ends_in_link, is_remark_after_arrow, link_at, starts_with_link};
use crate::base::span::Snippet;
use crate::proof::Dialect;
use crate::proof::arrows::{Arrow, Nesting, outside_brackets};
use crate::proof::labels::{bare, is_number};
use crate::proof::marks::{is_dots, open_brackets, trim};
use crate::proof::stops::unstopped;

/// How many arrows of its own, such as those of its types, one term of a chain may have.
const MOST_INNER_ARROWS: usize = 24;

/// A chain's text without what stands in its margin.
pub(super) struct Line {
    pub text: Snippet,
    pub margins: Vec<Margin>,
    /// Where each piece of the text starts.
    starts: Vec<usize>,
    has_several_lines: bool,
}

pub(super) struct Margin {
    /// The byte of the text that it follows.
    pub after: usize,
    pub remark: Snippet,
}

/// How the text so far ends. Looking at all of it again for each piece would be quadratic.
#[derive(Default)]
struct Ending {
    /// How many bytes of the text this is about.
    length: usize,
    nesting: Nesting,
    open_brackets: isize,
    is_link: bool,
}

impl Ending {
    fn catch_up(&mut self, text: &str) {
        let added = &text[self.length..];
        if added.is_empty() {
            return;
        }
        for character in added.chars() {
            self.nesting.pass(character);
        }
        self.length = text.len();
        self.open_brackets += open_brackets(added);
        self.is_link = self.nesting.is_outside() && ends_in_link(added);
    }
}

impl Line {
    pub fn of(pieces: &[Snippet], has_several_lines: bool, dialect: &Dialect) -> Option<Line> {
        let pieces = match pieces {
            [number, rest @ ..] if is_number(&number.text) && number.text.contains([')', '.']) => rest,
            all => all,
        };
        let (first, rest) = pieces.split_first()?;
        let text = without_redex_marks(first);
        let mut line = Line { text, margins: Vec::new(), starts: vec![0], has_several_lines };
        let mut ending = Ending::default();
        for (index, piece) in rest.iter().enumerate() {
            ending.catch_up(&line.text.text);
            let text = &piece.text;
            let ends_row = rest.get(index + 1).is_none_or(|next| starts_with_link(&next.text));
            let is_in_margin = if starts_with_link(text) {
                false
            } else if ending.is_link {
                // After an arrow, a remark leaves the term to the next line.
                is_remark_after_arrow(text, dialect) && !ends_row
            } else {
                let follows_remark = line.margins.last().is_some_and(|it| it.after == ending.length);
                follows_remark || ending.open_brackets <= 0 && is_remark(text, ends_row, dialect)
            };
            if is_dots(text) && ends_row && !ending.is_link {
                line.text.push_unwritten(" →* ");
                line.text.append(piece);
            } else if is_in_margin {
                line.margins.push(Margin { after: ending.length, remark: piece.clone() });
            } else {
                line.text.push_unwritten(" ");
                line.starts.push(line.text.text.len());
                line.text.append(&without_redex_marks(piece));
            }
        }
        Some(line)
    }

    /// The arrows that join the chain's terms, rather than the parts of a type. Each term is the
    /// shortest that can take a step.
    pub fn links(&self, dialect: &Dialect) -> Vec<Arrow> {
        let text = &self.text.text;
        let candidates = self.candidates(dialect);
        let mut links = Vec::<Arrow>::new();
        let mut start = 0;
        let mut rest = &candidates[..];
        while !rest.is_empty() {
            let ends_term = |it: &Arrow| {
                let term = unstopped(trim(&text[start..it.bytes.start]));
                is_dots(term) || dialect.is_stepped(term)
            };
            let near = &rest[..rest.len().min(MOST_INNER_ARROWS)];
            let found = near.iter().position(|it| self.starts_piece(it) || ends_term(it));
            if found.is_none() && start > 0 && dialect.is_stepped(unstopped(trim(&text[start..]))) {
                break;
            }
            // One term that cannot be read leaves the others to be judged.
            let is_like_first = |it: &Arrow| links.first().is_none_or(|first| first.sign == it.sign);
            let Some(index) = found.or_else(|| near.iter().position(is_like_first)) else { break };
            links.push(rest[index].clone());
            start = rest[index].bytes.end;
            rest = &rest[index + 1..];
        }
        links
    }

    /// The arrows outside brackets, and the equals signs that are no operator of the language.
    fn candidates(&self, dialect: &Dialect) -> Vec<Arrow> {
        let text = &self.text.text;
        let is_operator = |it: &Arrow| {
            let starts_row = self.has_several_lines && self.starts_piece(it);
            it.sign == "="
                && it.scripts.is_empty()
                && dialect.has_operator("=")
                && !starts_row
                && !text[..it.bytes.start].trim_end().ends_with('⟩')
        };
        let mut candidates = Vec::<Arrow>::new();
        for at in outside_brackets(text) {
            if candidates.last().is_none_or(|it| it.bytes.end <= at) {
                candidates.extend(link_at(text, at).filter(|it| !is_operator(it)));
            }
        }
        candidates
    }

    fn starts_piece(&self, arrow: &Arrow) -> bool {
        self.starts.binary_search(&arrow.bytes.start).is_ok()
    }
}

/// Whether a piece after a whole term is no part of it. Words and conditions must end their row.
fn is_remark(text: &str, ends_row: bool, dialect: &Dialect) -> bool {
    let is_reason = || {
        text.starts_with(['(', '['])
            && (text.contains('=') && dialect.is_condition(text) || dialect.is_own_judgment(bare(text)))
    };
    dialect.lists_rules(text)
        || is_number(text) && text.contains(')')
        || ends_row && (dialect.is_remark(text) || is_reason())
        || text.starts_with("by ")
        || text.starts_with("where ")
}

/// The product marks a redex as `⟦1 + 2⟧`. After a letter, such a bracket is a function's.
fn without_redex_marks(piece: &Snippet) -> Snippet {
    let text = &piece.text;
    let marks = [("⟦", "⟧"), ("[[", "]]")].into_iter().find_map(|(open, close)| {
        let start = text.find(open).filter(|&at| !text[..at].ends_with(char::is_alphabetic))?;
        let end = text.rfind(close).filter(|&at| at > start)?;
        Some([0..start, start + open.len()..end, end + close.len()..text.len()])
    });
    let Some([before, inside, after]) = marks else { return piece.clone() };
    let mut plain = piece.slice(before);
    plain.append(&piece.slice(inside));
    plain.append(&piece.slice(after));
    plain
}
