//! A course that has its own names for the rules.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::span::Snippet;
use crate::proof::{RuleName, StepId, Written, plain_name};
use crate::rules::{Language, Semantics, SemanticsId, plain_rule_name};

/// How many of the names the note lists.
const SHOWN: usize = 3;

pub(super) fn has_rule(semantics: &Semantics, name: &Snippet) -> bool {
    semantics.rules.iter().any(|rule| rule.is_called(RuleName::of(&name.text).name))
}

pub(super) struct Name {
    text: Snippet,
    is_known: bool,
}

fn lemma_names(written: &Written) -> FxHashSet<String> {
    written.steps.iter().filter_map(|it| Some(plain_name(&it.name.as_ref()?.text))).collect()
}

/// The names in a file that could be of rules, each once.
pub(super) fn census(language: &Language, written: &Written) -> Vec<Name> {
    let lemmas = lemma_names(written);
    let mut spellings = FxHashSet::default();
    let mut names = BTreeMap::new();
    for name in written.steps.iter().flat_map(|it| &it.rule_names) {
        if spellings.insert(name.text.as_str()) && !lemmas.contains(&plain_name(&name.text)) {
            let key: String = plain_rule_name(RuleName::of(&name.text).name).collect();
            names.entry(key).or_insert_with(|| Name {
                text: name.clone(),
                is_known: language.semantics.iter().any(|it| has_rule(it, name)),
            });
        }
    }
    let mut names: Vec<_> = names.into_values().collect();
    names.sort_by_key(|name| name.text.span.bytes.start);
    names
}

/// Where two or more of the names, and half or more, are not the language's, those are not judged.
pub(super) fn set_aside(
    language: &Language,
    census: &[Name],
    semantics: &[SemanticsId],
    written: &mut Written,
) {
    let foreign: Vec<_> = census.iter().filter(|it| !it.is_known).map(|it| &it.text).collect();
    if foreign.len() < 2 || foreign.len() * 2 < census.len() {
        return;
    }
    let lemmas = lemma_names(written);
    let mut first = None;
    for id in StepId::all(semantics) {
        let step = &mut written.steps[id];
        let is_judged = |name: &Snippet| {
            has_rule(&language.semantics[semantics[id]], name) || lemmas.contains(&plain_name(&name.text))
        };
        for name in step.rule_names.extract_if(.., |name| !is_judged(name)) {
            first.get_or_insert(name.span);
            step.has_foreign_name = true;
        }
    }
    let Some(span) = first else { return };
    let shown: Vec<_> = foreign
        .iter()
        .take(SHOWN)
        .map(|it| format!("`{}`", crate::base::error::shortened(&it.text)))
        .collect();
    let more = if foreign.len() > SHOWN { ", …" } else { "" };
    let note = Diagnostic::note(
        Code::OwnNames,
        "this course has its own names for the rules, so they are not judged",
    );
    written.notes.push(note.at(span).with_label(format!(
        "{} has none of {}{more}",
        language.name,
        shown.join(", ")
    )));
}
