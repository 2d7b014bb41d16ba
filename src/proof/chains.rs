//! Chains of steps, `t → t' → t''`, on one line or down the page. Each link becomes a root.

use std::ops::Range;

use super::arrows::{Arrow, ONLY_BIG, Stride, arrow_at, closer, outside_brackets, with_scripts};
use super::forest::unread;
use super::labels::{bare, is_like_name, is_number};
use super::marks::{is_closed, is_dots, trim};
use super::stops::unstopped;
use super::{DefinitionKind, Dialect, Forest, Qualifier, RootKind, StepId, definitions, denials};
use crate::base::error::Error;
use crate::base::span::{Snippet, Span};

/// How many arrows of its own, such as those of its types, one term of a chain may have.
const MOST_INNER_ARROWS: usize = 24;
/// These join two ways to write one term, or sum up some steps.
const EQUALS: [&str; 4] = ["=", "≡", "≜", "≝"];

/// A chain's text without what stands in its margin.
struct Line {
    text: Snippet,
    /// Where each piece of the text starts.
    starts: Vec<usize>,
    has_several_lines: bool,
    /// Each remark, and the byte of the text that it follows.
    margins: Vec<(usize, Snippet)>,
}

/// Whether the text goes on from the line before it, as `→ t'` does.
pub(super) fn starts_with_link(text: &str) -> bool {
    link_at(text, 0).or_else(|| denials::denial_at(text, 0)).is_some()
}

pub(super) fn starts_with_redex(text: &str) -> bool {
    text.starts_with('(') && text.trim_start_matches(['(', ' ']).starts_with(['λ', '\\'])
}

/// As `(λx. x) y = y` is, where `=` stands for some steps. With a substitution, it states the rule.
pub(super) fn is_equation_of_redex(text: &str) -> bool {
    starts_with_redex(text)
        && !text.contains(['[', '{'])
        && outside_brackets(text).any(|at| text[at..].starts_with(" = ") || &text[at..] == " =")
}

pub(super) fn is_remark_after_arrow(text: &str, dialect: &Dialect) -> bool {
    text.starts_with(['(', '[', '{']) && (dialect.lists_rules(text) || dialect.is_remark(text))
}

/// Whether it is a link with no term before or after it.
pub(super) fn is_lone_link(text: &str) -> bool {
    link_at(text, 0).is_some_and(|it| it.bytes.end == text.len())
}

/// Where the arrow or the equals sign starts that the text ends in.
pub(super) fn final_link(text: &str) -> Option<usize> {
    let equals = || {
        let at = EQUALS.iter().filter_map(|it| text.rfind(it)).max()?;
        link_at(text, at).filter(|it| it.bytes.end == text.len() && text[..at].ends_with(' '))
    };
    let arrow = super::arrows::arrows(text).last().filter(|it| it.bytes.end == text.len());
    arrow.or_else(equals).map(|it| it.bytes.start)
}

pub(super) fn ends_in_link(text: &str) -> bool {
    final_link(text).is_some()
}

fn link_at(text: &str, at: usize) -> Option<Arrow> {
    let equals = || {
        let sign = EQUALS.into_iter().find(|it| text[at..].starts_with(it))?;
        let is_alone = !text[..at].ends_with([':', '<', '>', '!', '='])
            && !text[at + sign.len()..].starts_with(['=', ':']);
        is_alone.then(|| with_scripts(text, at, sign, Stride::Many))
    };
    arrow_at(text, at).or_else(equals)
}

/// The error for a term that stands right under a chain.
pub(super) fn lost_arrow(span: Span) -> Error {
    unread("this row of the chain has no arrow", span)
        .with_help("give it one, or leave a blank line before a new chain")
}

impl Forest<'_, '_> {
    /// Adds the links, if the pieces are a chain. Wide spaces and the ends of lines part the pieces.
    /// One step is a chain only if its arrow starts a new line.
    pub fn chain(&mut self, pieces: &[Snippet], has_several_lines: bool) -> Option<Vec<StepId>> {
        let dialect = self.dialect;
        let mut line = Line::of(pieces, has_several_lines, dialect)?;
        let whole = line.text.clone();
        let denial = denials::first_denial(&whole.text);
        denial.iter().for_each(|it| line.text.truncate(it.bytes.start));
        let text = &line.text.text;
        let links = line.links(dialect);
        let denied = match &denial {
            Some(arrow) => Some(self.denied(&whole, links.last().map_or(0, |it| it.bytes.end), arrow)?),
            None => None,
        };
        if links.is_empty() {
            return denied.map(|it| vec![self.deny(it)]);
        }
        let is_step = |it: &Arrow| !EQUALS.contains(&it.sign) || text[it.bytes.clone()].contains(['α', 'β']);
        let has_arrow = (links.iter().any(is_step) || is_equation_of_redex(text))
            && links.iter().all(|it| !ONLY_BIG.contains(&it.sign));
        // A lone step on one line is a claim, unless its arrow is one that only a link can have.
        let is_only_link = |it: &Arrow| {
            EQUALS.contains(&it.sign) && is_equation_of_redex(text)
                || text[it.bytes.clone()].contains('α')
                || it.stride == Stride::Small && text[..it.bytes.end].ends_with('}')
        };
        let first = text[..links[0].bytes.start].trim_end();
        let is_plain_line = !has_several_lines && denied.is_none();
        if !has_arrow
            || links.len() == 1 && is_plain_line && !is_only_link(&links[0])
            || !dialect.is_stepped(first)
            || is_plain_line && (dialect.is_term(text) || dialect.is_own_judgment(text))
            || links[0].sign == "=" && dialect.has_operator("=") && dialect.is_own_judgment(text)
        {
            return None;
        }
        let mut start = 0;
        let links = &links[..];
        // `Ω = (λx. x x) (λx. x x) → …` names its first term.
        if let [naming, next, ..] = links
            && EQUALS.contains(&naming.sign)
            && let Some(found) =
                definitions::definition(&line.text.slice(0..next.bytes.start), DefinitionKind::Loose)
            && found.name.text == first
        {
            self.definitions.push(found);
        }
        let ends = links.iter().map(|it| it.bytes.start).skip(1).chain([text.len()]);
        let mut steps = Vec::new();
        for (arrow, end) in links.iter().zip(ends) {
            let step = self.link(&line.text, start..end, arrow);
            self.add_root(step, RootKind::Link { is_first: steps.is_empty() });
            steps.push(step);
            start = arrow.bytes.end;
        }
        steps.extend(denied.map(|it| self.deny(it)));
        // A remark is about the arrow before it, unless the first line has one and the last has none.
        let is_ahead = line.margins.first().is_some_and(|it| it.0 <= links[0].bytes.start)
            && line.margins.last().is_some_and(|it| it.0 <= links[links.len() - 1].bytes.start);
        for (after, remark) in &line.margins {
            let before = links.partition_point(|it| it.bytes.start < *after);
            self.remark(steps[if is_ahead { before } else { before.saturating_sub(1) }], remark);
        }
        Some(steps)
    }

    fn link(&mut self, chain: &Snippet, bytes: Range<usize>, arrow: &Arrow) -> StepId {
        let term = |bytes: Range<usize>| {
            with_whole_substitution(chain.slice(bytes).narrowed(|it| unstopped(trim(it))))
        };
        let [mut text, mut right] = [term(bytes.start..arrow.bytes.start), term(arrow.bytes.end..bytes.end)];
        let is_left_out = is_dots(&text.text) || is_dots(&right.text);
        for side in [&mut text, &mut right].into_iter().filter(|it| is_dots(&it.text)) {
            *side = Snippet::new("?".to_owned(), side.span.clone());
        }
        let span = chain.locate(arrow.bytes.clone());
        let sign = if EQUALS.contains(&arrow.sign) { "→" } else { arrow.sign };
        let script = |it: &Range<usize>| &chain.text[it.clone()];
        let is_renaming = matches!(&arrow.scripts[..], [only] if script(only) == "α");
        let star = if arrow.stride == Stride::Many || is_renaming { "*" } else { "" };

        text.push_unwritten(&format!(" {sign}{star} "));
        text.append(&right);
        let step = self.add_as_it_is(text);
        self.steps[step].arrow = Some(span);
        self.steps[step].is_hole = is_left_out;
        self.steps[step].qualifier =
            is_renaming.then_some(Qualifier::Renaming).or(arrow.count.map(Qualifier::Counted));
        for script in &arrow.scripts {
            // A subscript says which relation the arrow is, and a superscript names a rule.
            let is_over = chain.text[..script.start].ends_with("^{");
            let script = chain.slice(script.clone());
            if is_over && arrow.stride != Stride::Many && self.dialect.is_rule_name(bare(&script.text)) {
                self.label(step, &script);
            }
        }
        step
    }

    /// What stands in a link's margin: names of rules, a condition, a premise, a definition, or words.
    fn remark(&mut self, step: StepId, remark: &Snippet) {
        let dialect = self.dialect;
        let inside = remark.narrowed(bare);
        let defined = definitions::loose(&inside, dialect);
        if let Some(found) =
            defined.filter(|all| all.iter().all(|it| definitions::is_like_abbreviation(&it.name.text)))
        {
            return self.definitions.extend(found);
        }
        let words = inside.text.split([' ', ',', '(', ')', '+', '/', ';']).filter(|it| !it.is_empty());
        let is_rule =
            |word: &&str| word.contains(|it: char| !it.is_ascii_lowercase()) && dialect.is_rule_name(word);
        let names: Vec<_> = words.filter(is_rule).map(|word| inside.part(word)).collect();
        let is_name = is_like_name(&remark.text) && !inside.text.contains(' ');
        let is_condition = || dialect.foreign_words(&inside.text) == 0 && dialect.is_condition(&inside.text);
        if dialect.has_sign(&inside.text) && dialect.is_own_judgment(&inside.text) {
            let claim = self.add(inside);
            self.add_root(claim, RootKind::Claim);
        } else if dialect.is_rule_name(&inside.text) || names.is_empty() && (is_name || is_condition()) {
            self.label(step, remark);
        } else {
            self.steps[step].rule_names.extend(names);
        }
    }
}

/// In `f (x + 1) [f := g]`, a substitution that stands apart at the end is for all of the term.
fn with_whole_substitution(term: Snippet) -> Snippet {
    let text = &term.text;
    let is_last_bracket =
        |&at: &usize| text[at..].starts_with(" [") && closer(&text[at + 1..]) == Some(text.len() - at - 2);
    let cut = outside_brackets(text).filter(|_| text.ends_with(']')).last().filter(is_last_bracket);
    let is_substitution = |&at: &usize| {
        text[at..].contains(['/', '↦', '='])
            && text[..at].contains([' ', '·', '*'])
            && !text[..at].contains([',', '⊢', '|', ';'])
    };
    let Some(cut) = cut.filter(is_substitution).filter(|_| !text.starts_with(['λ', '\\'])) else {
        return term;
    };
    let mut whole = term.slice(0..0);
    whole.push_unwritten("(");
    whole.append(&term.slice(0..cut));
    whole.push_unwritten(")");
    whole.append(&term.slice(cut..text.len()));
    whole
}

impl Line {
    fn of(pieces: &[Snippet], has_several_lines: bool, dialect: &Dialect) -> Option<Line> {
        let pieces = match pieces {
            [number, rest @ ..] if is_number(&number.text) && number.text.contains([')', '.']) => rest,
            all => all,
        };
        let (first, rest) = pieces.split_first()?;
        let mut line = Line {
            text: without_redex_marks(first),
            starts: vec![0],
            has_several_lines,
            margins: Vec::new(),
        };
        for (index, piece) in rest.iter().enumerate() {
            let text = &piece.text;
            let follows_remark = line.margins.last().is_some_and(|it| it.0 == line.text.text.len());
            let ends_row = rest.get(index + 1).is_none_or(|next| starts_with_link(&next.text));
            let is_remark = dialect.lists_rules(text)
                || is_number(text) && text.contains(')')
                || ends_row
                    && (dialect.is_remark(text)
                        || text.starts_with(['(', '['])
                            && (text.contains('=') && dialect.is_condition(text)
                                || dialect.is_own_judgment(bare(text))))
                || text.starts_with("by ")
                || text.starts_with("where ");
            // After an arrow, a remark leaves the term to the next line.
            let is_in_margin = if ends_in_link(&line.text.text) {
                is_remark_after_arrow(text, dialect) && !ends_row
            } else {
                follows_remark || is_remark && is_closed(&line.text.text)
            };
            if is_dots(text) && ends_row && !ends_in_link(&line.text.text) {
                line.text.push_unwritten(" →* ");
                line.text.append(piece);
            } else if !starts_with_link(text) && is_in_margin {
                line.margins.push((line.text.text.len(), piece.clone()));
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
    fn links(&self, dialect: &Dialect) -> Vec<Arrow> {
        let text = &self.text.text;
        let mut candidates = Vec::<Arrow>::new();
        for at in outside_brackets(text) {
            let is_free = candidates.last().is_none_or(|it| it.bytes.end <= at);
            let is_operator = |it: &Arrow| {
                let starts_row = self.starts.contains(&at) && self.has_several_lines;
                it.sign == "="
                    && it.scripts.is_empty()
                    && dialect.has_operator("=")
                    && !starts_row
                    && !text[..at].trim_end().ends_with('⟩')
            };
            candidates.extend(link_at(text, at).filter(|it| is_free && !is_operator(it)));
        }
        let mut links = Vec::new();
        let mut start = 0;
        let mut rest = &candidates[..];
        while !rest.is_empty() {
            let ends_term = |it: &Arrow| {
                let term = unstopped(trim(&text[start..it.bytes.start]));
                is_dots(term) || dialect.is_stepped(term)
            };
            let starts_piece = |it: &Arrow| self.starts.binary_search(&it.bytes.start).is_ok();
            let near = &rest[..rest.len().min(MOST_INNER_ARROWS)];
            let index = match near.iter().position(|it| starts_piece(it) || ends_term(it)) {
                Some(index) => index,
                None if start > 0 && dialect.is_stepped(unstopped(trim(&text[start..]))) => break,
                // One term that cannot be read leaves the others to be judged.
                None => match near
                    .iter()
                    .position(|it| links.first().is_none_or(|first: &Arrow| first.sign == it.sign))
                {
                    Some(index) => index,
                    None => break,
                },
            };
            links.push(rest[index].clone());
            start = rest[index].bytes.end;
            rest = &rest[index + 1..];
        }
        links
    }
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
