//! Notations that no parser could read as meant, found when the rule file is loaded.

use rustc_hash::FxHashMap;

use super::generate::{Meaning, PathItem, path};
use super::notation::{Element, Ends, Family, Notation, Origin, Syntax, Takes};
use crate::base::error::{Error, Result};
use crate::base::reachable;

pub(crate) fn check_notations(syntax: &Syntax) -> impl Iterator<Item = Result<()>> {
    let mut leading = FxHashMap::<Family, Vec<Family>>::default();
    for notation in &syntax.notations {
        leading.entry(notation.family).or_default().extend(leading_families(syntax, notation));
    }
    (0..syntax.notations.len()).map(move |index| check_notation(syntax, &leading, index))
}

/// `leading` has the [`leading_families`] of all the notations of each family.
fn check_notation(syntax: &Syntax, leading: &FxHashMap<Family, Vec<Family>>, index: usize) -> Result<()> {
    let notation = &syntax.notations[index];
    let Some(span) = &notation.span else { return Ok(()) };
    let fault = |title: &str, help: &str| Err(Error::input(title).at(span.clone()).with_help(help));
    let is_twin = |&other: &usize| {
        let it = &syntax.notations[other];
        (it.family, it.open) == (notation.family, notation.open)
            && it.tokens().eq(notation.tokens())
            && it.shape != notation.shape
            && it.origin != Origin::ShownOnly
            && path(it) == path(notation)
    };
    if let Some(twin) = (0..index).find(is_twin) {
        let line = syntax.notations[twin].span.as_ref().map_or(0, |it| it.line_and_column().0);
        let title = format!("this notation is ambiguous: the one on line {line} is written the same way");
        return fault(
            &title,
            "give one of them another token, or drop its constructor to make it a subset of the other",
        );
    }
    if notation.written().count() == 1 && !notation.holes.is_empty() && notation.holes[0].repeat.is_none() {
        return fault(
            "this notation is only a hole",
            "to include one sort in another, write its name without quotes",
        );
    }
    if reads_nothing_for_ever(syntax, notation) {
        return fault("this notation repeats something that can be empty", "put a token between the parts");
    }
    let first = leading_families(syntax, notation);
    if reachable(first, |family| leading.get(&family).into_iter().flatten().copied())
        .contains(&notation.family)
    {
        return fault(
            "this notation is left-recursive",
            "start it with a token, or make it an operator with a precedence",
        );
    }
    Ok(())
}

fn reads_nothing_for_ever(syntax: &Syntax, notation: &Notation) -> bool {
    let can_be_empty = |takes| matches!(takes, Takes::Term { family, .. } if syntax.can_be_empty(family));
    let repeats_freely = |hole: &super::Hole| hole.repeat.as_ref().is_some_and(|it| it.separator.is_none());
    let is_invisible_operator = notation.open.left && notation.tokens().next().is_none();
    is_invisible_operator && notation.holes[1..].iter().all(|hole| can_be_empty(hole.takes))
        || notation.holes.iter().any(|hole| repeats_freely(hole) && can_be_empty(hole.takes))
}

/// The families that reading the notation can call for before any token is read.
fn leading_families(syntax: &Syntax, notation: &Notation) -> Vec<Family> {
    let mut families = Vec::new();
    if notation.open.left || matches!(notation.written().next(), Some(Element::Token(_))) {
        return families;
    }
    for step in &path(notation) {
        let PathItem::Rule(Meaning::Term(family, ..)) = step else { return families };
        families.push(*family);
        if !syntax.can_be_empty(*family) {
            return families;
        }
    }
    families.extend((notation.open == Ends::RIGHT).then_some(notation.family));
    families
}
