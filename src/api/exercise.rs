//! Fresh problems, their solutions, and an assignment that marks them.

use std::io::Write;

use super::{Language, json};
use crate::base::error::Result;
use crate::exercise::{self, Exercise, ExerciseKind, ExerciseOptions, Paper, Worksheet};
use crate::grade;
use crate::present::RenderOptions;
use crate::render::Format;
use crate::rules::SemanticsId;
use crate::term::Terms;

/// Exercises with their solutions, the smallest first.
#[derive(Debug)]
pub struct Exercises {
    language: Language,
    semantics: SemanticsId,
    terms: Terms,
    exercises: Vec<Exercise>,
    kind: ExerciseKind,
    seed: u64,
}

impl Language {
    /// Makes exercises from the rules alone.
    pub fn exercises(&self, options: &ExerciseOptions) -> Result<Exercises> {
        let semantics = self.0.semantics_named(options.semantics.as_deref())?;
        let mut terms = self.0.terms.clone();
        Ok(Exercises {
            language: self.clone(),
            semantics: semantics.id,
            exercises: exercise::exercises(&self.0, semantics, options, &mut terms)?,
            terms,
            kind: options.kind,
            seed: options.seed,
        })
    }
}

impl Exercises {
    /// The program and the goal of each.
    pub fn data(&self) -> json::Problems {
        let problem = |it: &Exercise| json::Problem { program: it.program.clone(), goal: it.goal.clone() };
        json::Problems { format: json::FORMAT, exercises: self.exercises.iter().map(problem).collect() }
    }

    /// Writes the sheet for the students.
    pub fn render(&mut self, options: &RenderOptions, out: &mut dyn Write) -> Result<()> {
        if options.format == Format::Json {
            serde_json::to_writer(&mut *out, &self.data()).map_err(std::io::Error::from)?;
            return Ok(writeln!(out)?);
        }
        self.write(Paper::Problems, options, out)
    }

    /// Writes the solutions.
    pub fn render_solutions(&mut self, options: &RenderOptions, out: &mut dyn Write) -> Result<()> {
        self.write(Paper::Solutions, options, out)
    }

    /// Writes an [`Assignment`](crate::Assignment) with a problem for each. `language` is the name
    /// of a bundled language, or the path of the rule file from where the assignment will be.
    pub fn write_assignment(&self, language: &str, out: &mut dyn Write) -> Result<()> {
        let semantics = &self.language.0.semantics[self.semantics].name;
        let goals = grade::Goals::Common(self.exercises.iter().map(|it| it.goal.as_str()).collect());
        grade::write_assignment(language, semantics, &goals, out)
    }

    fn write(&mut self, paper: Paper, options: &RenderOptions, out: &mut dyn Write) -> Result<()> {
        let worksheet = Worksheet {
            language: &self.language.0,
            semantics: &self.language.0.semantics[self.semantics],
            exercises: &self.exercises,
            kind: self.kind,
            seed: self.seed,
        };
        worksheet.write(paper, options, &mut self.terms, out)
    }
}
