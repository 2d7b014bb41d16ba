//! The `exercises` sections, merged for each semantics.

use std::ops::RangeInclusive;

use super::file::{PhraseDeclaration, RuleFile};
use super::inherit::SemanticsText;
use super::mistakes::{Mistakes, fault};
use crate::base::error::{Result, unknown};
use crate::base::span::Snippet;
use crate::rules::steering::{Choice, Phrase, Piece, Steering};

/// The phrase that whole programs come from.
const START: &str = "program";

pub(super) fn of_each(
    file: &RuleFile,
    semantics: &[SemanticsText],
    mistakes: &mut Mistakes,
) -> Vec<Steering> {
    let names: Vec<_> = semantics.iter().map(|it| it.name.text.as_str()).collect();
    // An inherited section may name a semantics that is since removed.
    let own = file.exercises.iter().filter(|it| it.source.is(&file.sources[0]));
    for name in own.flat_map(|it| &it.semantics).filter(|it| !names.contains(&it.text.as_str())) {
        mistakes.keep::<()>(Err(unknown("semantics", &name.text, &names).at(name.span.clone())));
    }
    names.iter().map(|name| mistakes.keep(steering(file, name)).unwrap_or_default()).collect()
}

fn steering(file: &RuleFile, semantics: &str) -> Result<Steering> {
    let mut steering = Steering { is_inherited: true, ..Steering::default() };
    let mut declared = Vec::<PhraseDeclaration>::new();
    for block in &file.exercises {
        if !block.semantics.is_empty() && block.semantics.iter().all(|it| it.text != semantics) {
            continue;
        }
        steering.is_inherited &= block.phrases.is_empty() || !block.source.is(&file.sources[0]);
        steering.size = block.size.as_ref().map(range).transpose()?.or(steering.size);
        block.phrases.iter().try_for_each(|phrase| declare(phrase, &mut declared))?;
    }
    let names: Vec<_> = declared.iter().map(|it| it.name.text.as_str()).collect();
    steering.start = names.iter().position(|&it| it == START);
    if let (Some(first), None) = (declared.first(), steering.start) {
        let help = format!("add `{START} ::= \"${}\"`", first.name.text);
        return Err(fault(&first.name, format!("no phrase is called `{START}`"), help));
    }
    steering.phrases = declared.iter().map(|it| phrase(it, &names)).collect::<Result<_>>()?;
    Ok(steering)
}

fn declare(phrase: &PhraseDeclaration, declared: &mut Vec<PhraseDeclaration>) -> Result<()> {
    let name = &phrase.name;
    if !name.text.chars().all(char::is_alphabetic) {
        return Err(fault(
            name,
            "a phrase's name has only letters",
            "a digit after `$name` labels one use of it",
        ));
    }
    match declared.iter_mut().find(|it| it.name.text == name.text) {
        Some(old) if phrase.inherits => {
            old.texts.extend_from_slice(&phrase.texts);
            old.numbers.extend_from_slice(&phrase.numbers);
        }
        Some(old) => *old = phrase.clone(),
        None if phrase.inherits => {
            let title =
                format!("`...` has nothing to stand for: no earlier phrase is called `{}`", name.text);
            return Err(fault(name, title, "drop the `...`, or extend a language that has this phrase"));
        }
        None => declared.push(phrase.clone()),
    }
    Ok(())
}

fn range(text: &Snippet) -> Result<RangeInclusive<u64>> {
    let ends =
        text.text.split_once("..").and_then(|(least, most)| Some(least.parse().ok()?..=most.parse().ok()?));
    ends.filter(|it| !it.is_empty())
        .ok_or_else(|| fault(text, "this is no range", "give the least and then the most, such as `1..9`"))
}

fn phrase(declared: &PhraseDeclaration, names: &[&str]) -> Result<Phrase> {
    let mut choices = Vec::new();
    for numbers in &declared.numbers {
        choices.push(Choice { span: numbers.span.clone(), pieces: vec![Piece::Number(range(numbers)?)] });
    }
    for text in &declared.texts {
        choices.push(Choice { span: text.span.clone(), pieces: pieces(text, names)? });
    }
    Ok(Phrase { span: declared.name.span.clone(), choices })
}

/// A `$` that no letter follows is only text.
fn pieces(text: &Snippet, names: &[&str]) -> Result<Vec<Piece>> {
    let mut parts = text.text.split('$');
    let mut pieces = Vec::from_iter(parts.next().map(|it| Piece::Text(it.to_owned())));
    for part in parts {
        let (name, rest) = part.split_at(part.find(|it: char| !it.is_alphabetic()).unwrap_or(part.len()));
        if name.is_empty() {
            pieces.push(Piece::Text(format!("${part}")));
            continue;
        }
        let (label, rest) = rest.split_at(rest.find(|it: char| !it.is_ascii_digit()).unwrap_or(rest.len()));
        let index = names.iter().position(|&it| it == name);
        let index = index.ok_or_else(|| unknown("phrase", name, names).at(text.part(name).span))?;
        let label = (!label.is_empty()).then(|| label.to_owned());
        pieces.extend([Piece::Phrase { index, label }, Piece::Text(rest.to_owned())]);
    }
    Ok(pieces)
}
