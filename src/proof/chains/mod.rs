//! Chains of steps, `t → t' → t''`, on one line or down the page. Each link becomes a root.

mod line;

use std::ops::Range;

use super::arrows::{Arrow, ONLY_BIG, Stride, arrow_at, closer, outside_brackets, with_scripts};
use super::forest::unread;
use super::labels::{bare, is_like_name};
use super::marks::{is_dots, trim};
use super::stops::unstopped;
use super::{Definition, DefinitionKind, Dialect, Forest, Qualifier, RootKind, StepId, definitions, denials};
use crate::base::error::Error;
use crate::base::span::{Snippet, Span};
use line::{Line, Margin};

/// These join two ways to write one term, or sum up some steps.
const EQUALS: [&str; 4] = ["=", "≡", "≜", "≝"];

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
        if !is_chain(text, &links, !has_several_lines && denied.is_none(), dialect) {
            return None;
        }
        self.definitions.extend(first_term_named(&line.text, &links));
        let mut start = 0;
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
        let is_ahead = line.margins.first().is_some_and(|it| it.after <= links[0].bytes.start)
            && line.margins.last().is_some_and(|it| it.after <= links[links.len() - 1].bytes.start);
        for Margin { after, remark } in &line.margins {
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

/// Whether a text with these links is a chain, rather than an equation, a term or one judgment.
/// A plain line is one line with no denial.
fn is_chain(text: &str, links: &[Arrow], is_plain_line: bool, dialect: &Dialect) -> bool {
    let is_step = |it: &Arrow| !EQUALS.contains(&it.sign) || text[it.bytes.clone()].contains(['α', 'β']);
    let takes_small_steps = (links.iter().any(is_step) || is_equation_of_redex(text))
        && links.iter().all(|it| !ONLY_BIG.contains(&it.sign));
    // A lone step on one line is a claim, unless its arrow is one that only a link can have.
    let is_only_link = |it: &Arrow| {
        EQUALS.contains(&it.sign) && is_equation_of_redex(text)
            || text[it.bytes.clone()].contains('α')
            || it.stride == Stride::Small && text[..it.bytes.end].ends_with('}')
    };
    let is_claim = is_plain_line && matches!(links, [only] if !is_only_link(only));
    let is_one_whole = || {
        is_plain_line && (dialect.is_term(text) || dialect.is_own_judgment(text))
            || links[0].sign == "=" && dialect.has_operator("=") && dialect.is_own_judgment(text)
    };
    takes_small_steps
        && !is_claim
        && dialect.is_stepped(text[..links[0].bytes.start].trim_end())
        && !is_one_whole()
}

/// `Ω = (λx. x x) (λx. x x) → …` names its first term.
fn first_term_named(chain: &Snippet, links: &[Arrow]) -> Option<Definition> {
    let [naming, next, ..] = links else { return None };
    let found = definitions::definition(&chain.slice(0..next.bytes.start), DefinitionKind::Loose)?;
    let is_whole_name = found.name.text == chain.text[..naming.bytes.start].trim_end();
    (EQUALS.contains(&naming.sign) && is_whole_name).then_some(found)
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
