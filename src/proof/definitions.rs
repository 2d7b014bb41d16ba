//! Equations that name a term or an environment: after `where`, among prose, or inside a judgment.

use super::arrows::{arrows, outside_brackets};
use super::dialect::has_telling_sign;
use super::marks::{is_blank, is_closed, is_derivation_name, is_of_name, trim};
use super::{Definition, DefinitionKind, Dialect};
use crate::base::span::Snippet;
use crate::syntax::is_environment_name;

/// Words that may bring in a definition, in any case.
const LEADS: [&str; 9] = ["where", "let", "with", "and", "define", "set", "put", "take", "assume"];
/// Each comma costs a look at the whole text, so a longer text is only one definition.
const LONGEST_SEVERAL: usize = 2_000;
/// At how many places besides its end a body may stop.
const MOST_CUTS: usize = 4;

/// What follows the word `where`.
pub(super) fn after_where(line: &Snippet) -> Option<Snippet> {
    let rest = line.text.strip_prefix(['w', 'W'])?.strip_prefix("here")?;
    rest.starts_with(is_blank).then(|| line.slice("where".len()..line.text.len()).narrowed(trim))
}

fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(is_of_name)
}

/// Whether it is more likely a name for something than a variable or a metavariable such as `n`.
pub(super) fn is_like_abbreviation(name: &str) -> bool {
    !name.starts_with(|it: char| it.is_ascii_lowercase()) || is_environment_name(name)
}

/// `NAME = BODY`, with `:=`, `≡` or `≜` too.
pub(super) fn definition(line: &Snippet, kind: DefinitionKind) -> Option<Definition> {
    let in_words = || {
        line.text
            .find(" be ")
            .filter(|&at| is_environment_name(trim(&line.text[..at])))
            .map(|at| (at, " be "))
    };
    let (at, sign) = in_words().or_else(|| line.text.match_indices(['=', '≡', '≜', '≝']).next())?;
    let name = line.slice(0..at).narrowed(|it| trim(it.trim_end_matches(':')));
    let body = line.slice(at + sign.len()..line.text.len());
    let body = body.narrowed(|it| {
        trim(["^{def}", "_{def}"].iter().find_map(|mark| it.strip_prefix(mark)).unwrap_or(it))
    });
    (is_name(&name.text) && !body.text.starts_with(['>', '='])).then_some(Definition { name, body, kind })
}

/// `σ(x) = 3` or `s x = 3`.
fn fact(line: &Snippet) -> Option<Definition> {
    let (lookup, value) = line.text.split_once('=')?;
    let (name, key) = trim(lookup).trim_end_matches(')').split_once(['(', ' '])?;
    let key = trim(key).trim_start_matches('(');
    let value = trim(value).trim_end_matches([',', '.']);
    let is_literal = value.parse::<i64>().is_ok() || ["true", "false"].contains(&value);
    let body = Snippet::new(format!("{key} ↦ {value}"), line.span.clone());
    (is_environment_name(name) && is_name(key) && is_literal).then(|| Definition {
        name: line.slice(0..name.len()),
        body,
        kind: DefinitionKind::Fact,
    })
}

/// Cuts `E1 = …, E2 = …` before each further name.
pub(super) fn several(line: &Snippet) -> Vec<Snippet> {
    let text = &line.text;
    let mut parts = Vec::new();
    let mut start = 0;
    for at in outside_brackets(text).take_while(|_| text.len() <= LONGEST_SEVERAL) {
        let joint = [", and ", " and ", ",", ";"].into_iter().find(|it| text[at..].starts_with(it));
        let Some(joint) = joint.filter(|_| at > start) else { continue };
        let own = line.slice(start..at).narrowed(trim);
        let next = line.slice(at + joint.len()..text.len()).narrowed(trim);
        if starts_definition(&next) && (joint.contains("and") || !is_next_binding(&own, &next)) {
            parts.push(own);
            start = at + joint.len();
        }
    }
    parts.push(line.slice(start..text.len()).narrowed(trim));
    parts
}

/// Whether it starts with a definition or a fact. `X := 1` is more likely an assignment.
fn starts_definition(text: &Snippet) -> bool {
    let is_assigned = |name: &str| text.text[name.len()..].trim_start().starts_with(':');
    let name = definition(text, DefinitionKind::Loose).map(|it| it.name.text);
    let first_clause = || {
        let clause = text.narrowed(|it| it.split([',', ';']).next().unwrap_or(it));
        clause.narrowed(|it| it.split(" and ").next().unwrap_or(it))
    };
    name.is_some_and(|it| is_like_abbreviation(&it) && !is_assigned(&it)) || fact(&first_clause()).is_some()
}

/// Whether `next` binds one more variable in what `equation` defines, as `s = 2` does after
/// `σ = [i = 1,` and after `E = i = 1,`. By itself it would define a state.
pub(super) fn is_next_binding(equation: &Snippet, next: &Snippet) -> bool {
    let [own, binding] = [equation, next].map(|it| definition(it, DefinitionKind::Loose));
    let (Some(own), Some(binding)) = (own, binding) else { return false };
    let first_entry = trim(own.body.text.split(['=', ',']).next().unwrap_or_default());
    let is_bare_list = is_environment_name(&own.name.text) && (is_name(first_entry) || first_entry == "∅");
    // `s1 = s0, s2 = …` names two states.
    let is_variable = binding.name.text.starts_with(|it: char| it.is_ascii_lowercase())
        && stem(&binding.name.text) != stem(&own.name.text);
    !is_closed(&own.body.text) || is_bare_list && is_variable
}

/// A name without its index or primes.
fn stem(name: &str) -> &str {
    name.split(|it: char| !it.is_alphabetic()).next().unwrap_or(name)
}

/// The definitions that a formula or a line is, if it is nothing else.
pub(super) fn loose(line: &Snippet, dialect: &Dialect) -> Option<Vec<Definition>> {
    if !line.text.contains(['=', '≡', '≜', '≝']) && !line.text.contains(" be ")
        || has_telling_sign(&line.text)
        || !is_closed(&line.text)
    {
        return None;
    }
    if line.text.starts_with("let ") && line.text.split(' ').any(|it| ["in", "rec"].contains(&it)) {
        return None;
    }
    let line = line.narrowed(|text| match text.split_once(' ') {
        Some((word, rest)) if LEADS.iter().any(|it| it.eq_ignore_ascii_case(word.trim_end_matches(':'))) => {
            trim(rest)
        }
        _ => after_words(text).unwrap_or(text),
    });
    let one = |part: &Snippet| {
        fact(part).or_else(|| with_whole_body(definition(part, DefinitionKind::Loose)?, dialect))
    };
    several(&line).iter().map(one).collect()
}

/// From the name on, in `Here Γ = …`. After any words at all, only an environment is taken for defined.
fn after_words(text: &str) -> Option<&str> {
    let is_word = |it: &str| it.chars().all(|it| it.is_alphabetic() || ",:".contains(it));
    let mut rest = text;
    while let Some((word, after)) = rest.split_once(' ') {
        if is_environment_name(word) && (after.starts_with("= ") || after.starts_with("be ")) {
            return Some(rest);
        }
        rest = Some(after).filter(|_| is_word(word))?;
    }
    None
}

/// Without what follows the term: a stop, the next sentence, or another way to write it.
fn with_whole_body(mut definition: Definition, dialect: &Dialect) -> Option<Definition> {
    let text = definition.body.text.trim_end_matches([',', '.', ':', ';', ' ']);
    let ends_body = |&at: &usize| {
        text[at..].starts_with('=')
            || text[at..].strip_prefix(". ").is_some_and(|it| dialect.foreign_words(it) > 0)
    };
    let cuts: Vec<_> = outside_brackets(text).filter(ends_body).take(MOST_CUTS).collect();
    let ends = std::iter::once(text.len()).chain(cuts.into_iter().rev());
    let length = match ends.map(|end| text[..end].trim_end()).find(|it| dialect.is_term_in_any_notation(it)) {
        Some(term) => term.len(),
        // It may be a step. Any other body is refused only where its name is used.
        None if dialect.has_sign(text) && !dialect.is_stepped(text) => return None,
        None if dialect.is_only_words(text) => return None,
        None => text.len(),
    };
    definition.body.truncate(length);
    (length > 0
        && !dialect.is_token(&definition.name.text)
        && (!is_derivation_name(&definition.name.text) || is_environment_name(&definition.name.text)))
    .then_some(definition)
}

/// Takes the name out of `Γ = x:Bool ⊢ …` or `… ⇓ σ[x ↦ 1] = σ1`, and gives what it names.
pub(super) fn in_place(judgment: &mut Snippet) -> Option<Definition> {
    let text = &judgment.text;
    let equals = text.find('=')?;
    let is_context =
        |name: &str| is_environment_name(name) && !name.starts_with(|it: char| it.is_ascii_lowercase());
    if is_context(trim(&text[..equals]).trim_end_matches([':', ' '])) {
        let turnstile = ["⊢", "|-", "⊳"].iter().find_map(|it| text.find(it)).filter(|&at| at > equals)?;
        let found = definition(&judgment.slice(0..turnstile), DefinitionKind::Loose)?;
        *judgment = judgment.slice(equals + 1..text.len()).narrowed(trim);
        return Some(found);
    }
    if !text.contains(']') && !text.contains('}') {
        return None;
    }
    let result = arrows(text).last()?.bytes.end;
    let equals =
        result + outside_brackets(&text[result..]).find(|&at| text[result + at..].starts_with('='))?;
    let left = judgment.slice(result..equals).narrowed(|it| trim(it).trim_end_matches(':'));
    let right = judgment.slice(equals + 1..text.len()).narrowed(|it| trim(it.trim_start_matches(':')));
    let is_state = |it: &Snippet| it.text.ends_with([']', '}']);
    let (name, body) = match (is_environment_name(&left.text), is_environment_name(&right.text)) {
        (true, false) if is_state(&right) => (left, right),
        (false, true) if is_state(&left) => (right, left),
        _ => return None,
    };
    judgment.truncate(result);
    judgment.push_unwritten(" ");
    judgment.append(&body);
    Some(Definition { name, body, kind: DefinitionKind::Loose })
}
