//! Small edits to a text in another course's notation, which a grammar cannot make. Every byte that
//! is kept stays in its place, so spans stay right.

use std::ops::Range;

use crate::base::search::occurs;
use crate::proof::arrows::{Stride, with_scripts};

pub(super) const TURNSTILES: [&str; 3] = ["⊢", "|-", "⊨"];

/// In bytes, from `fn` to its arrow.
const LONGEST_BINDER: usize = 1000;

/// Commands that people type in plain text too. No symbol is longer than its command.
#[rustfmt::skip]
const COMMANDS: [(&str, &str); 12] = [
    ("\\in", "∈"), ("\\notin", "∉"), ("\\vdash", "⊢"), ("\\to", "→"), ("\\rightarrow", "→"), ("\\Rightarrow", "⇒"),
    ("\\mapsto", "↦"), ("\\Downarrow", "⇓"), ("\\lambda", "λ"), ("\\Gamma", "Γ"), ("\\sigma", "σ"), ("\\emptyset", "∅"),
];

pub(super) fn tidied(text: &str) -> String {
    let mut plain = text.to_owned();
    let mut put = |bytes: Range<usize>, new: &str| {
        let padding = " ".repeat(bytes.len() - new.len());
        if plain.get(bytes.clone()) == text.get(bytes.clone()) {
            plain.replace_range(bytes, &format!("{padding}{new}"));
        }
    };
    for (command, symbol) in COMMANDS.iter().filter(|_| text.contains('\\')) {
        // `\to. to` is a function.
        let is_whole = |&(at, _): &(usize, &str)| {
            !text[at + command.len()..].starts_with(|it: char| it.is_ascii_alphabetic() || ".:".contains(it))
        };
        text.match_indices(command).filter(is_whole).for_each(|(at, _)| put(at..at + command.len(), symbol));
    }
    for dots in ["[...]", "[…]", "{...}", "{…}"] {
        text.match_indices(dots).for_each(|(at, _)| put(at..at + dots.len(), "…"));
    }
    binders_arrows(text).for_each(|bytes| put(bytes, "."));
    for sign in TURNSTILES {
        if let Some(at) = text.find(sign).filter(|at| text[at + sign.len()..].starts_with(['_', '^'])) {
            put(at + sign.len()..with_scripts(text, at, sign, Stride::Big).bytes.end, "");
        }
    }
    plain
}

/// Other names of the built-in functions, which would parse as those of environments.
const FUNCTIONS: [(&str, &str); 4] =
    [("Domain(", "   dom("), ("Dom(", "dom("), ("FTV(", "ftv("), ("FV(", "fv(")];
/// Membership of a set of numbers, as a test that the rules can compute.
const NUMBER_SETS: [(&str, &str); 2] = [("∈ ℕ", ">= 0"), ("∈ ℤ", "% 1 = 0")];

/// A side condition without the names that the language's own notation would misread.
pub(super) fn with_usual_names(condition: &str) -> String {
    if let Some(test) =
        NUMBER_SETS.iter().find_map(|(set, test)| Some(condition.strip_suffix(set)?.to_owned() + test))
    {
        return test;
    }
    let mut plain = condition.to_owned();
    for (other, usual) in FUNCTIONS.iter().filter(|it| occurs(condition, it.0) && !condition.contains('"')) {
        let starts_word = |&at: &usize| !condition[..at].ends_with(char::is_alphanumeric);
        for at in condition.match_indices(other).map(|it| it.0).filter(starts_word) {
            plain.replace_range(at..at + other.len(), usual);
        }
    }
    plain
}

/// A side condition in words, as `5 is 2 + 3` and `not (x ∈ A)` are.
pub(super) fn with_signs_for_words(condition: &str) -> String {
    let mut plain = condition.to_owned();
    let is_value = |it: char| it.is_ascii_digit() || "()-".contains(it);
    if let Some((left, right)) = condition.split_once(" is ")
        && (right.starts_with(is_value) || [left, right].iter().any(|it| ["true", "false"].contains(it)))
    {
        plain = format!("{left}  = {right}");
    }
    if plain.starts_with("not ") {
        plain.replace_range(.."not".len(), " ¬");
    }
    plain
}

/// The arrow of `fn x:T ⇒ e`, which the type would take for its own, and that of `\x -> e`.
fn binders_arrows(text: &str) -> impl Iterator<Item = Range<usize>> {
    let first_of = move |start: usize, head: &str, arrows: &[&str]| {
        arrows
            .iter()
            .filter_map(|it| head.find(it).map(|at| start + at..start + at + it.len()))
            .min_by_key(|it| it.start)
    };
    let words = ["fn ", "fun "].into_iter().flat_map(|word| text.match_indices(word));
    let after_words = words.filter_map(move |(start, _)| {
        first_of(
            start,
            text[start..text.floor_char_boundary(start + LONGEST_BINDER)].split('.').next()?,
            &["⇒", "=>"],
        )
    });
    let after_lambdas = text.match_indices(['λ', '\\']).filter_map(move |(at, lambda)| {
        let start = at + lambda.len();
        let rest = text[start..].trim_start_matches(|it: char| it.is_alphanumeric() || " _'".contains(it));
        let end = text.len() - rest.len();
        let is_command = COMMANDS.iter().any(|it| it.1 != "λ" && text[at..].starts_with(it.0));
        let arrow = ["->", "→", "=>", "⇒"].into_iter().find(|it| rest.starts_with(it))?;
        (end > start && !is_command).then(|| end..end + arrow.len())
    });
    after_words.chain(after_lambdas)
}
