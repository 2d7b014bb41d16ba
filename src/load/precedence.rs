//! How far each form reaches: its level, and what its holes stop short of.

use super::file::Form;
use super::sorts::DeclaredForm;
use super::table::Table;
use crate::base::error::{Error, Result};
use crate::syntax::{Element, Grouping, Hole, Notation, Origin, Reach, Shape, Takes};

impl Table<'_> {
    /// In `if e1 e2 e3`, an application would run into the hole beside it.
    fn bar_juxtaposition(&self, notation: &mut Notation) {
        let written: Vec<_> = notation.written().cloned().collect();
        let is_juxtaposition = |it: &&DeclaredForm| {
            it.template.elements == [Element::Hole(0), Element::Space, Element::Hole(1)]
                && self.syntax.families[it.sort] == notation.family
                && !it.template.holes.iter().any(|hole| self.sorts.is_operator(hole.sort))
        };
        if written.len() > 2 && self.sorts.forms.iter().any(|it| is_juxtaposition(&it)) {
            let hole_at = |at: Option<usize>| match written.get(at?) {
                Some(&Element::Hole(index)) => Some(index),
                _ => None,
            };
            for at in 0..written.len() {
                let Some(index) = hole_at(Some(at)) else { continue };
                let is_term = |at| hole_at(at).is_some_and(|it| notation.holes[it].takes != Takes::Name);
                let is_spaced_sequence =
                    notation.holes[index].repeat.as_ref().is_some_and(|it| it.separator.is_none());
                if (is_spaced_sequence || is_term(at.checked_sub(1)) || is_term(Some(at + 1)))
                    && let Takes::Term { reach: reach @ Reach::Whole, .. } = &mut notation.holes[index].takes
                {
                    *reach = Reach::NoJuxtaposition;
                }
            }
        }
    }

    pub(super) fn with_precedence(&self, mut notation: Notation, form: &Form) -> Result<Notation> {
        self.bar_juxtaposition(&mut notation);
        let ends_in_own_family = notation.last_hole().is_some_and(|hole| {
            matches!(hole.takes, Takes::Term { family, reach, .. } if family == notation.family && reach != Reach::NoInfix)
        });
        match form.level {
            _ if notation.holes.is_empty() => Ok(notation),
            Some((grouping, level)) => Ok(notation.with_level(grouping, level)),
            None if notation.edges()[0].is_some() => {
                Err(Error::input("this form starts with an operand, so it needs a precedence")
                    .at(form.template.span.clone())
                    .with_help("add `left N`, `right N` or `none N`, where a higher N binds tighter"))
            }
            None if ends_in_own_family => Ok(notation.with_level(Grouping::Right, 0)),
            None => Ok(notation),
        }
    }

    /// `e1 bop e2` is a notation for each `bop`, with that one's precedence, and one for the rules.
    pub(super) fn add_operators(&mut self, general: &Notation, hole: usize) {
        let sort = general.holes[hole].sort;
        let at = general.elements.iter().position(|it| *it == Element::Hole(hole));
        let at = at.unwrap_or_default();
        let mut levels = Vec::new();
        for constant in self.sorts.forms.iter().filter(|it| it.sort == sort) {
            let (Some(head), Some((grouping, level))) = (constant.introduces, constant.form.level) else {
                continue;
            };
            let text = &constant.form.template.text;
            let unspaced = match at {
                0 if !text.ends_with(char::is_alphanumeric) => at..at + 2,
                1.. if text == "," || text == ";" => at - 1..at + 1,
                _ => at..at + 1,
            };
            let mut notation = general.clone();
            let is_space_or_hole = |it: &Element| *it == Element::Space || *it == Element::Hole(hole);
            let replaced =
                if general.elements.get(unspaced.clone()).is_some_and(|it| it.iter().all(is_space_or_hole)) {
                    unspaced
                } else {
                    at..at + 1
                };
            notation.elements.splice(replaced, constant.template.elements.iter().cloned());
            notation.fill(hole, &Shape::constant(head));
            self.syntax.notations.push(notation.with_level(grouping, level));
            levels.push(level);
        }
        let mut for_rules = Notation { origin: Origin::Extra, ..general.clone() };
        for_rules.holes[hole].takes = Takes::Metavariable(sort);
        self.syntax
            .notations
            .push(for_rules.with_level(Grouping::Left, levels.into_iter().max().unwrap_or(0)));
    }

    /// A form with no precedence reaches right only over the operators of its last hole's sort. Where
    /// commands and sums are one family, `x := 1; c` does not assign `1; c`.
    pub(super) fn stop_at_other_sorts(&mut self, index: usize) {
        let notation = &self.syntax.notations[index];
        let is_unbounded =
            notation.span.is_some() && notation.open.right && !notation.open.left && notation.level == 0;
        let Some(hole) = notation.last_hole().filter(|_| is_unbounded) else { return };
        let sort = &self.sorts.signature.sorts[hole.sort];
        let operators = self
            .syntax
            .of_family(notation.family)
            .map(|it| it.1)
            .filter(|it| it.open.left && it.span.is_some());
        let is_own = |it: &&Notation| it.shape.head().is_none_or(|head| sort.has(head));
        let loosest_own = operators.clone().filter(is_own).map(|it| it.level).min().unwrap_or(u32::MAX);
        if let Some(foreign) = operators.map(|it| it.level).filter(|&it| it < loosest_own).max() {
            self.syntax.notations[index] = notation.clone().with_level(Grouping::Right, foreign + 1);
        }
    }

    /// A hole stops short of an operator that is spelled like the token after the hole.
    pub(super) fn keep_holes_apart(&mut self, index: usize) {
        let notation = &self.syntax.notations[index];
        let nexts = notation.written().skip(1).map(Some).chain([None]);
        let mut raised = Vec::new();
        for (element, next) in notation.written().zip(nexts).skip(usize::from(notation.open.left)) {
            let &Element::Hole(hole) = element else { continue };
            let Hole { takes: Takes::Term { family, level, reach }, ref repeat, .. } = notation.holes[hole]
            else {
                continue;
            };
            let next = match next {
                Some(Element::Token(token)) => Some(token),
                _ => None,
            };
            let tokens = next.into_iter().chain(repeat.iter().flat_map(|it| &it.separator));
            if let Some(least) =
                tokens.map(|it| self.syntax.level_before(family, it)).max().filter(|&it| it > level)
            {
                raised.push((hole, Takes::Term { family, level: least, reach }));
            }
        }
        for (hole, takes) in raised {
            self.syntax.notations[index].holes[hole].takes = takes;
        }
    }
}
