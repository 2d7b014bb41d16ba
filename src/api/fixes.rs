//! What an editor can offer at one step of a proof.

use serde::{Deserialize, Serialize};

use super::{FixKind, Report, TextRange};
use crate::mend::{Mender, Remedy, Splice};

/// A change to a proof that mends one step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fix {
    /// What it does.
    pub kind: FixKind,
    /// The same in words, for a menu.
    pub title: String,
    /// In the order of the proof's own file. No two overlap.
    pub edits: Vec<Edit>,
}

/// New text for a part of a file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Edit {
    /// What is replaced.
    pub range: TextRange,
    /// What takes its place. Its lines end in `\n`.
    pub text: String,
}

/// What one metavariable of a rule stands for in a step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Binding {
    /// As the rule has it.
    pub metavariable: String,
    /// Shortened where it is long.
    pub term: String,
}

impl Report<'_> {
    /// The fixes for this one of [`Report::steps`], in the format that it is written in. Each has
    /// been tried on the text, which takes about as long as checking did.
    ///
    /// ```
    /// use derivant::{CheckOptions, Language, Source};
    ///
    /// let proof = Source::new("homework", "6 * 7 ⇓ 41\n  6 ⇓ 6\n  7 ⇓ 7\n");
    /// let fixes = Language::load("expr")?.check(&proof, &CheckOptions::default())?.fixes(0);
    /// assert_eq!((fixes[0].edits[0].range.column, &*fixes[0].edits[0].text), (9, "42"));
    /// # Ok::<(), derivant::Error>(())
    /// ```
    pub fn fixes(&self, step: usize) -> Vec<Fix> {
        let Some((language, checked, step)) = self.find_step(step) else { return Vec::new() };
        let edit = |Splice { bytes, text }| Edit { range: checked.source.span(bytes).range(), text };
        let fix = |Remedy { kind, title, splices }| Fix {
            kind,
            title,
            edits: splices.into_iter().map(edit).collect(),
        };
        Mender::new(language, checked, &self.options).remedies(step).into_iter().map(fix).collect()
    }

    /// What the metavariables of its rule stand for in this one of [`Report::steps`], if a rule fits it.
    pub fn bindings(&self, step: usize) -> Vec<Binding> {
        let Some((language, checked, step)) = self.find_step(step) else { return Vec::new() };
        let step = &checked.steps[step];
        let Some(application) = step.outcome.application() else { return Vec::new() };
        let mut terms = checked.terms.clone();
        let bound =
            language.semantics[step.semantics].rules[application.rule].bindings(&application.slots, &terms);
        let binding = |(variable, value)| Binding {
            metavariable: language.brief(variable, &mut terms),
            term: language.brief(value, &mut terms),
        };
        bound.into_iter().map(binding).collect()
    }
}
