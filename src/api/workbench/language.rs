//! What the page shows of a language: its examples, its rule sheet, and fresh exercises.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Serialize;

use super::Desk;
use crate::api::{
    DeriveOptions, ExerciseOptions, Language, RenderOptions, Result, RuleSheet, RuleSheetOptions, Source,
};
use crate::render::Drawing;
use crate::syntax::spelled;

/// An example is of homework size.
const MOST_NODES: u64 = 2_000;

/// Programs by language, and then by semantics.
type Examples = BTreeMap<String, BTreeMap<String, Vec<String>>>;

static EXAMPLES: LazyLock<Examples> = LazyLock::new(|| {
    toml::from_str(include_str!("../../../grammars/examples.toml")).expect("a test reads the examples")
});

#[derive(Serialize)]
pub(super) struct Description {
    about: String,
    semantics: Vec<String>,
    examples: Vec<Example>,
    /// Its rule file.
    source: String,
}

#[derive(Serialize)]
struct Example {
    semantics: String,
    program: String,
}

#[derive(Serialize)]
pub(super) struct Sheet {
    drawing: Drawing,
}

#[derive(Serialize)]
pub(super) struct Exercise {
    goal: String,
    /// The first line of an answer.
    start: String,
}

impl Desk<'_> {
    pub(super) fn describe(&self) -> Result<Description> {
        let language = self.language()?;
        let of_semantics = |semantics: &str| {
            let example = |program| Example { semantics: semantics.to_owned(), program };
            self.examples(&language, semantics).into_iter().map(example).collect::<Vec<_>>()
        };
        Ok(Description {
            about: language.0.about.clone(),
            semantics: language.semantics().map(str::to_owned).collect(),
            examples: language.semantics().flat_map(of_semantics).collect(),
            source: language.sources()[0].text().to_owned(),
        })
    }

    /// Its own, or else those of a language that it extends. A rule file's may not all derive.
    fn examples(&self, language: &Language, semantics: &str) -> Vec<String> {
        let ancestors = language.sources().iter().filter_map(|it| it.name().strip_suffix(".rules"));
        let mut names = std::iter::once(language.name()).chain(ancestors);
        let listed = names.find_map(|name| EXAMPLES.get(name)?.get(semantics));
        let options = DeriveOptions {
            semantics: Some(semantics.to_owned()),
            max_nodes: MOST_NODES,
            ..self.derive_options()
        };
        let derives = |program: &&String| {
            language
                .derive(&Source::new("example", *program), &options)
                .is_ok_and(|it| it.errors().next().is_none())
        };
        listed.into_iter().flatten().filter(derives).cloned().collect()
    }

    pub(super) fn rule_sheet(&self, language: &Language) -> Result<RuleSheet> {
        language.rule_sheet(&RuleSheetOptions { semantics: self.semantics_of(language), rules: Vec::new() })
    }

    /// The selected semantics, if this language has it. An edited rule file may have lost it.
    pub(super) fn semantics_of(&self, language: &Language) -> Option<String> {
        self.work.semantics.clone().filter(|name| language.semantics().any(|it| it == name))
    }

    pub(super) fn rules(&self) -> Result<Sheet> {
        let language = self.language()?;
        let options = self.drawing_options();
        Ok(Sheet {
            drawing: self
                .rule_sheet(&language)?
                .present(&options, &mut language.0.terms.clone())
                .drawing()?,
        })
    }

    pub(super) fn exercise(&self, seed: u64) -> Result<Exercise> {
        let language = self.language()?;
        let options = ExerciseOptions {
            semantics: self.semantics_of(&language),
            seed,
            count: 1,
            monitor: self.monitor.clone(),
            ..ExerciseOptions::default()
        };
        let goal = language.exercises(&options)?.data().exercises.remove(0).goal;
        let mut terms = language.0.terms.clone();
        let text = Source::new("goal", goal.as_str()).whole();
        let (semantics, problem) =
            crate::derive::read_goal(&language.0, options.semantics.as_deref(), &text, &mut terms)?;
        let question = problem.goal.question(semantics, &mut terms);
        let start = spelled(&mut RenderOptions::default().printer(&language.0), question, &mut terms)?;
        Ok(Exercise { goal, start })
    }
}
