//! What stands beside a bar or after `by`: a rule's name, side conditions, a step's number.

use super::Dialect;
use super::dialect::CITING_WORDS;
use super::marks::{is_blank, is_derivation_name, is_dots, trim};
use crate::base::span::Snippet;

/// A rule's name is no longer than this.
pub(super) const LONGEST_NAME: usize = 80;
/// Each way to cut a label in parts costs a parse, so a longer one is not cut.
const LONGEST_COMPOUND: usize = 300;

/// Words that may bring in a side condition.
const CONNECTIVES: [&str; 7] = ["where", "if", "since", "as", "because", "when", "with"];

const WORDS_OF_CONDITIONS: [&str; 6] = ["is", "in", "equals", "printed", "and", "or"];

pub(super) enum Label {
    Name(Snippet),
    Condition(Snippet),
    Hole,
}

/// A rule's name as a proof writes it.
#[derive(Clone, Copy)]
pub(crate) struct RuleName<'a> {
    pub name: &'a str,
    /// The length and position that pick an instance of a schema, as in `eval-tuple (2,1)`.
    pub instance: Option<(usize, usize)>,
}

impl RuleName<'_> {
    pub fn of(written: &str) -> RuleName<'_> {
        let numbered = || {
            let (name, numbers) = written.trim_end().trim_end_matches(')').rsplit_once('(')?;
            let (length, position) = numbers.split_once(',')?;
            Some(RuleName {
                name,
                instance: Some((length.trim().parse().ok()?, position.trim().parse().ok()?)),
            })
        };
        numbered().unwrap_or(RuleName { name: written, instance: None })
    }
}

/// Without the punctuation after it, or the `!` that marks a wrong step.
fn unpunctuated(text: &str) -> &str {
    trim(text.trim_end_matches(|it| is_blank(it) || "!.,;:".contains(it)))
}

fn inside_brackets(text: &str) -> Option<&str> {
    let pairs = [('(', ')'), ('[', ']'), ('⟨', '⟩')];
    pairs.into_iter().find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close)).map(trim)
}

/// A label without its brackets and its `by`.
pub(super) fn bare(label: &str) -> &str {
    let mut text = unpunctuated(label);
    while let Some(inside) = inside_brackets(text) {
        text = inside;
    }
    let text = text.strip_prefix("by ").map_or(text, trim);
    let text = text.strip_suffix(" rule").map_or(text, |it| trim(it.strip_prefix("the ").unwrap_or(it)));
    text.strip_prefix("rule ").map_or(text, trim)
}

/// Whether it only numbers a step or a problem, as `3.`, `(a)`, `(iv)` and `(*)` do.
pub(super) fn is_number(text: &str) -> bool {
    let text = unpunctuated(text);
    let is_digits = |text: &str| text.chars().all(|it| it.is_ascii_digit() || it == '.');
    let is_item = |text: &str| text.chars().count() == 1 || text.chars().all(|it| "ivx".contains(it));
    match inside_brackets(text).or(text.strip_suffix(')')) {
        Some(inside) => inside != "?" && (is_digits(inside) || is_item(inside)),
        None => is_digits(text),
    }
}

/// Whether text that stands loose beside a bar has the shape of a rule's name.
pub(super) fn is_like_name(text: &str) -> bool {
    let name = bare(text);
    name.starts_with(char::is_alphabetic)
        && name.chars().all(|it| it.is_alphanumeric() || "-–_. ()[],?'".contains(it))
        && name.split(' ').filter(|word| word.len() > 1).count() <= 2
        && !is_derivation_name(text)
}

/// Whether it is one sign and a word, as `→I`, `⇒ elim` and `B-<` are. A condition has two operands.
pub(super) fn is_connective_name(text: &str) -> bool {
    let is_sign = |it: char| "→⇒⟶⟹⇓⊃∧∨¬⊥⊤∀∃×+*=<>≤-–_{}^: ".contains(it);
    let word = text.trim_matches(is_sign);
    // `𝒟₁ =` names a derivation, and `Answer:` is a title.
    let has_one_end = text.ends_with(word)
        || text.starts_with(word) && (!text.ends_with(['=', ':']) || text.ends_with("-="));
    word.len() < text.len()
        && (word.is_empty() && text.chars().count() <= 2
            || has_one_end
                && word.starts_with(char::is_alphabetic)
                && word.chars().all(|it| it.is_alphanumeric() || "-_".contains(it)))
}

/// Takes `(Name)` or `[Name]` off the end of a judgment, or a rule's name after a wide space.
pub(super) fn split_off_rule(text: &mut Snippet, dialect: &Dialect) -> Option<Snippet> {
    let tail = text.text.ceil_char_boundary(text.text.len().saturating_sub(LONGEST_NAME));
    let is_bracketed = text.text.ends_with([')', ']']);
    let start = tail
        + if is_bracketed {
            text.text[tail..].rfind(['(', '['])?
        } else {
            text.text.as_bytes()[tail..].windows(2).rposition(|it| it == b"  ")? + 2
        };
    let (before, name) = text.text.split_at(start);
    if !before.ends_with(is_blank) {
        return None;
    }
    let is_capitalised = bare(name).starts_with(|it: char| it.is_alphabetic() && !it.is_ascii_lowercase());
    let is_rule = dialect.is_rule_name(bare(name));
    if !is_rule && !(is_bracketed && (is_like_name(name) || is_connective_name(bare(name)))) {
        return None;
    }
    // `f (x)` is a term, so a name that could be one must be plainly a rule's.
    let is_set_apart = before.ends_with("  ") && bare(name).chars().count() > 2;
    let is_plain = name.ends_with(" rule)")
        || is_capitalised && (is_rule || is_set_apart)
        || is_rule && name.contains('-');
    if !dialect.is_step(trim(before))
        || !is_plain && (dialect.is_step(&text.text) || bare(name).chars().count() < 2)
    {
        return None;
    }
    let name = text.slice(start..text.text.len());
    text.truncate(text.text[..start].trim_end_matches(is_blank).len());
    Some(name)
}

/// Takes the numbers off `Add from 1, 2`, `Add (1)(2)` or `1, 2, Add`.
pub(super) fn split_off_citations(label: &mut Snippet, dialect: &Dialect) -> Vec<Snippet> {
    if dialect.is_rule_name(bare(&label.text)) && RuleName::of(&label.text).instance.is_none()
        || label.text.contains('=')
    {
        return Vec::new();
    }
    let words =
        || label.text.split(|it: char| is_blank(it) || ",;:()[]".contains(it)).filter(|it| !it.is_empty());
    let is_line = |word: &&str| word.trim_end_matches('.').parse::<u32>().is_ok();
    let cited: Vec<_> = words().filter(is_line).map(|word| label.part(word.trim_end_matches('.'))).collect();
    let others: Vec<_> =
        words().filter(|it| !is_line(it) && !CITING_WORDS.contains(it) && *it != "rule").collect();
    match others[..] {
        _ if cited.is_empty() => {}
        [] => label.truncate(0),
        [name] => *label = label.part(name),
        _ => return Vec::new(),
    }
    cited
}

/// Everything in a label, or `None` if some of it is not understood.
pub(super) fn labels(text: &Snippet, dialect: &Dialect) -> Option<Vec<Label>> {
    if is_number(&text.text) && !is_dots(&text.text) && !dialect.is_rule_name(bare(&text.text)) {
        return Some(Vec::new());
    }
    rule_label(text, dialect)
}

/// As [`labels`], where the text is meant to name a rule, so that a number is a wrong name.
pub(super) fn rule_label(text: &Snippet, dialect: &Dialect) -> Option<Vec<Label>> {
    let name = text.narrowed(bare);
    if is_dots(&text.text) && text.text != ":" {
        return Some(vec![Label::Hole]);
    }
    if name.text.is_empty() {
        return Some(Vec::new());
    }
    if let Some(label) = known_label(text, dialect) {
        return Some(vec![label]);
    }
    // Names may be ignored, so nothing that says more may pass for one.
    let says_more = !is_connective_name(&name.text)
        && (name.text.contains(['=', '<', '>', '≠', '≤', '≥', '∈', '∉']) || dialect.has_sign(&name.text));
    compound(text, dialect)
        .or_else(|| compound(&name, dialect))
        .or((!says_more).then(|| vec![Label::Name(name)]))
}

/// One of the language's own rules, a hole, or a condition.
fn known_label(text: &Snippet, dialect: &Dialect) -> Option<Label> {
    let name = text.narrowed(bare);
    if dialect.is_rule_name(&name.text) {
        return Some(Label::Name(name));
    }
    if !name.text.is_empty() && (name.text.chars().all(|it| it == '?') || is_dots(&name.text)) {
        return Some(Label::Hole);
    }
    // Most labels are names, and trying each as a condition would take most of a file's time.
    let is_relation = |it: char| "=<>(¬!⟦".contains(it) || ('∈'..='⋿').contains(&it) && !"∧∨⊥⊤".contains(it);
    if !name.text.contains(is_relation)
        && !name.text.split(' ').skip(1).any(|it| WORDS_OF_CONDITIONS.contains(&it))
    {
        return None;
    }
    let after_connective = name.narrowed(|it| match it.split_once(' ') {
        Some((word, rest)) if CONNECTIVES.contains(&word) => trim(rest),
        _ => it,
    });
    [text.narrowed(unpunctuated), name, after_connective]
        .into_iter()
        .find(|it| dialect.is_condition(&it.text))
        .map(Label::Condition)
}

/// Several things in one label, as in `Add, 3 = 1 + 2` or `(1) Add`. Each is the longest that can be.
fn compound(text: &Snippet, dialect: &Dialect) -> Option<Vec<Label>> {
    let is_separator = |it: char| is_blank(it) || ",;:".contains(it);
    if text.text.len() > LONGEST_COMPOUND {
        return None;
    }
    let mut rest = text.narrowed(unpunctuated);
    let mut found = Vec::new();
    let mut has_number = false;
    while !rest.text.is_empty() {
        let inner_cuts = rest.text.rmatch_indices(|it| is_separator(it) || it == '(').map(|(at, _)| at);
        let mut cuts = std::iter::once(rest.text.len()).chain(inner_cuts).filter(|&cut| cut > 0);
        let (cut, label) = cuts.find_map(|cut| {
            let part = rest.slice(0..cut);
            let is_one_word = !part.text.contains(is_separator);
            match known_label(&part, dialect) {
                Some(label) => Some((cut, Some(label))),
                None if part.text.starts_with('(') && is_number(&part.text) => Some((cut, None)),
                None if is_one_word && is_like_name(&part.text) && part.text != "not" => {
                    Some((cut, Some(Label::Name(part.narrowed(bare)))))
                }
                None => None,
            }
        })?;
        has_number |= label.is_none();
        found.extend(label);
        rest = rest.narrowed(|it| it[cut..].trim_start_matches(is_separator));
    }
    (has_number || found.iter().any(|it| matches!(it, Label::Condition(_)))).then_some(found)
}
