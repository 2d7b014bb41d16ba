//! Taylor's prooftree, whose steps are `premises \justifies conclusion \using label`.

use std::ops::Range;

use super::Reader;
use super::flat::{Edge, Flat, FlatKind};
use super::trees::Line;
use crate::base::error::Result;

/// Commands that stand for `\using NAME \justifies`, with their parameters and that name.
#[rustfmt::skip]
const NAMED_BARS: [(&str, &str, &str); 11] = [
    ("andintro", "", "∧I"), ("andelim", "#1", "∧E#1"), ("orintro", "#1", "∨I#1"), ("orelim", "#1", "∨E"),
    ("impintro", "#1", "→I"), ("impelim", "", "→E"), ("falseelim", "", "⊥E"),
    ("allintro", "", "∀I"), ("allelim", "", "∀E"), ("existsintro", "", "∃I"), ("existselim", "#1", "∃E"),
];
/// Other commands, whose names are too common to be known without the package, and what they come to.
const SYNONYMS: [(&str, &str); 4] =
    [("shift", r"\shiftright"), ("shiftleft", r"\shiftright"), ("introrule", "I"), ("elimrule", "E")];

/// Those commands as macros, for a file that loads the package.
pub(super) fn definitions() -> String {
    let bars = NAMED_BARS
        .map(|(command, parameters, name)| format!(r"\def\{command}{parameters}{{\using {name}\justifies}}"));
    bars.concat() + &SYNONYMS.map(|(command, body)| format!(r"\def\{command}{{{body}}}")).concat()
}

impl Reader<'_, '_, '_> {
    /// Reads a step, if the token opens one. Inside one, `\[` does too.
    pub(super) fn justified(
        &mut self,
        token: usize,
        rest: &mut Range<usize>,
        out: &mut Vec<Flat>,
    ) -> Result<bool> {
        let tokens = self.tokens;
        let Some(end) = tokens.tree_end(token).filter(|it| rest.contains(it)) else { return Ok(false) };
        let next =
            |&at: &usize| Some(tokens.tree_end(at).unwrap_or(tokens.closer(at)) + 1).filter(|&it| it < end);
        let own = |names: &[&str]| -> Vec<usize> {
            std::iter::successors(Some(token + 1), next)
                .filter(|&at| names.contains(&tokens.all[at].command()))
                .collect()
        };
        let is_environment = tokens.all[token].command() == "begin prooftree";
        // To the other packages with this environment, `\leadsto` is an arrow.
        let has_dots = !is_environment || self.expanded.packages.iter().any(|it| it == "prooftree");
        let (bar, line) = match (&own(&["justifies", "Justifies"])[..], &own(&["leadsto"])[..]) {
            (&[bar], _) => (bar, Line::Bar),
            ([], &[dots]) if has_dots => (dots, Line::Dots),
            _ => return Ok(false),
        };
        let mut starts = own(&["using"]);
        starts.extend([bar, end]);
        starts.sort_unstable();
        let premises = self.premises_in(token + 1..starts[0])?;
        let (below, labels): (Vec<_>, _) =
            starts.windows(2).map(|it| it[0] + 1..it[1]).partition(|it| it.start == bar + 1);
        let conclusion = self.conclusion_in(below[0].clone(), token)?;
        let labels = self.texts_of(labels, token)?;
        let step = FlatKind::Tree(self.step(conclusion, premises, &labels, line));
        let displayed = [FlatKind::Edge(Edge::OpenDisplay), step, FlatKind::Edge(Edge::CloseDisplay)];
        out.extend(
            displayed.into_iter().filter(|&it| is_environment || it == step).map(|kind| Flat { kind, token }),
        );
        rest.start = end + 1;
        Ok(true)
    }
}
