//! Fresh problems, their solutions, and an assignment that marks them.

use std::collections::HashSet;
use std::io::Write;
use std::sync::Arc;

use super::{Language, json};
use crate::base::error::Result;
use crate::exercise::{self, Exercise, ExerciseKind, ExerciseOptions, Paper, Sheet, Worksheet};
use crate::grade::{self, Goals, Roster};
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
    exercises: Sheet,
    student: Option<String>,
    kind: ExerciseKind,
    seed: u64,
}

/// A sheet of exercises for each student of a roster.
#[derive(Debug)]
pub struct ClassExercises<'a> {
    roster: &'a Roster,
    sheets: Vec<Sheet>,
    seed: u64,
    /// All sheets share its terms, so it is given each in turn.
    shown: Exercises,
}

impl Language {
    /// Makes exercises from the rule file alone.
    pub fn exercises(&self, options: &ExerciseOptions) -> Result<Exercises> {
        let (blank, mut sheets) = self.sheets(options, 1)?;
        Ok(Exercises { exercises: sheets.pop().unwrap_or_default(), ..blank })
    }

    /// Makes a sheet for each student. The exercises in one place on the sheets all have the same
    /// number of nodes, and mostly the same rules.
    pub fn exercises_for<'a>(
        &self,
        roster: &'a Roster,
        options: &ExerciseOptions,
    ) -> Result<ClassExercises<'a>> {
        let (shown, sheets) = self.sheets(options, roster.students().count())?;
        Ok(ClassExercises { roster, sheets, seed: options.seed, shown })
    }

    fn sheets(&self, options: &ExerciseOptions, count: usize) -> Result<(Exercises, Vec<Sheet>)> {
        let semantics = self.0.semantics_named(options.semantics.as_deref())?;
        let mut terms = self.0.terms.clone();
        let sheets = exercise::sheets(&self.0, semantics, options, count, &mut terms)?;
        let blank = Exercises {
            language: self.clone(),
            semantics: semantics.id,
            exercises: Vec::new(),
            student: None,
            terms,
            kind: options.kind,
            seed: options.seed,
        };
        Ok((blank, sheets))
    }
}

fn goals(sheet: &Sheet) -> Vec<&str> {
    sheet.iter().map(|it| it.goal.as_str()).collect()
}

impl ClassExercises<'_> {
    /// The sheet of the student at this place among [`Roster::students`].
    pub fn sheet(&mut self, student: usize) -> Option<&mut Exercises> {
        self.shown.exercises.clone_from(self.sheets.get(student)?);
        self.shown.student = self.roster.students().nth(student).map(str::to_owned);
        self.shown.seed = self.seed.wrapping_add(student as u64);
        Some(&mut self.shown)
    }

    /// How many different sheets there are. A language with few programs of a size may not have one for each student.
    pub fn different_sheets(&self) -> usize {
        self.sheets.iter().map(goals).collect::<HashSet<_>>().len()
    }

    /// As [`Exercises::write_assignment`], with each student's own goals.
    pub fn write_assignment(&self, language: &str, out: &mut dyn Write) -> Result<()> {
        self.shown.write_goals(
            language,
            &Goals::Own(self.roster, self.sheets.iter().map(goals).collect()),
            out,
        )
    }
}

impl Exercises {
    /// The program and the goal of each.
    pub fn data(&self) -> json::Problems {
        let problem =
            |it: &Arc<Exercise>| json::Problem { program: it.program.clone(), goal: it.goal.clone() };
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
        self.write_goals(language, &Goals::Common(goals(&self.exercises)), out)
    }

    fn write_goals(&self, language: &str, goals: &Goals, out: &mut dyn Write) -> Result<()> {
        grade::write_assignment(language, &self.language.0.semantics[self.semantics].name, goals, out)
    }

    fn write(&mut self, paper: Paper, options: &RenderOptions, out: &mut dyn Write) -> Result<()> {
        let worksheet = Worksheet {
            language: &self.language.0,
            semantics: &self.language.0.semantics[self.semantics],
            exercises: &self.exercises,
            student: self.student.as_deref(),
            kind: self.kind,
            seed: self.seed,
        };
        worksheet.write(paper, options, &mut self.terms, out)
    }
}
