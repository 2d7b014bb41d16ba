//! `exercise`.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::arguments::{Choice, Output};
use super::{Status, files, outputs, terminal};
use crate::api::{
    Error, ErrorKind, ExerciseKind, ExerciseOptions, Format, Language, RenderOptions, Result, Roster,
};

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// Write the whole derivation
    Derive,
    /// Fill in the results and rule names that a tree leaves out
    Blanks,
    /// Find the one wrong step of a tree
    Mistake,
}

#[derive(Args)]
pub(super) struct Exercise {
    #[command(flatten)]
    choice: Choice,
    /// The same seed gives the same exercises, within one release
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many exercises
    #[arg(long, value_name = "N", default_value = "5")]
    count: std::num::NonZeroUsize,
    /// How many nodes each derivation has, all steps of a trace together [default: the language's own, else 4..12]
    #[arg(long, value_name = "MIN..MAX", value_parser = range)]
    size: Option<RangeInclusive<u64>>,
    /// A rule that each derivation uses; may be repeated
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    uses: Vec<String>,
    /// What the student is to do
    #[arg(long, value_enum, default_value = "derive")]
    kind: Kind,
    /// Write the solutions too, to this file
    #[arg(long, value_name = "FILE")]
    solutions: Option<PathBuf>,
    /// Write an assignment for `grade` too, to this file
    #[arg(long, value_name = "FILE")]
    assignment: Option<PathBuf>,
    /// Give each student of this CSV file a sheet of their own; -o and --solutions then name folders
    #[arg(long, value_name = "FILE", requires = "path")]
    roster: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
}

fn range(text: &str) -> std::result::Result<RangeInclusive<u64>, &'static str> {
    let (least, most) = text.split_once("..").unwrap_or((text, text));
    match (least.parse::<u64>(), most.trim_start_matches('=').parse()) {
        (Ok(least), Ok(most)) if least.max(1) <= most => Ok(least.max(1)..=most),
        _ => Err("give the least and the most, such as 5..12"),
    }
}

impl Exercise {
    pub fn run(&self) -> Result<Status> {
        let language = self.choice.load(None)?;
        let mut options = self.output.options()?;
        let inputs = files::inputs(&language, []);
        let paths: Vec<_> =
            [&self.output.path, &self.solutions, &self.assignment].into_iter().flatten().collect();
        if let Some(index) = (0..paths.len()).find(|&it| paths[..it].contains(&paths[it])) {
            return Err(Error::new(
                ErrorKind::Input,
                format!("{} is named for two outputs", paths[index].display()),
            ));
        }
        if let Some((roster, folder)) = self.roster.as_deref().zip(self.output.path.as_deref()) {
            return self.run_for_class(&language, &files::read_roster(roster)?, folder, &options);
        }
        let mut exercises = language.exercises(&self.wishes())?;
        files::write(self.output.path.as_deref(), &inputs, |out| exercises.render(&options, out))?;
        if let Some(path) = &self.solutions {
            options.format = Format::of_file(path).unwrap_or(options.format);
            options.colour = false;
            options.width = self.output.width()?;
            files::write(Some(path), &inputs, |out| exercises.render_solutions(&options, out))?;
        }
        if let Some(path) = &self.assignment {
            let name = name_from(path, &language)?;
            files::write(Some(path), &inputs, |out| exercises.write_assignment(&name, out))?;
        }
        Ok(Status::Success)
    }

    fn run_for_class(
        &self,
        language: &Language,
        roster: &Roster,
        folder: &Path,
        options: &RenderOptions,
    ) -> Result<Status> {
        if Format::of_file(folder).is_some() && !folder.is_dir() {
            let title =
                format!("with a roster, -o names a folder, and {} looks like a file", folder.display());
            return Err(
                Error::new(ErrorKind::Input, title).with_help("name a folder, and give the format with -f")
            );
        }
        let inputs = files::inputs(language, [roster.source()]);
        let mut class = language.exercises_for(roster, &self.wishes())?;
        let paths = |folder| {
            outputs::make_folder(folder)?;
            Ok::<_, Error>(outputs::student_files(folder, roster.students(), options.format.extension()))
        };
        let sheets = paths(folder)?;
        let solutions = self.solutions.as_deref().map(paths).transpose()?;
        if self.solutions.as_ref().is_some_and(|it| it.canonicalize().ok() == folder.canonicalize().ok()) {
            return Err(Error::new(ErrorKind::Input, "the solutions would overwrite the sheets"));
        }
        let bar = terminal::progress(Some(sheets.len()), "students");
        for (student, path) in sheets.iter().enumerate() {
            let Some(sheet) = class.sheet(student) else { break };
            files::write(Some(path), &inputs, |out| sheet.render(options, out))?;
            if let Some(solutions) = &solutions {
                files::write(Some(&solutions[student]), &inputs, |out| sheet.render_solutions(options, out))?;
            }
            bar.inc(1);
        }
        drop(bar);
        if let Some(path) = &self.assignment {
            let name = name_from(path, language)?;
            files::write(Some(path), &inputs, |out| class.write_assignment(&name, out))?;
        }
        let different = class.different_sheets();
        if different < sheets.len() {
            terminal::warn(&format!(
                "only {different} of the {} sheets differ: raise --count or --size",
                sheets.len()
            ));
        }
        Ok(Status::Success)
    }

    fn wishes(&self) -> ExerciseOptions {
        let mut wishes = ExerciseOptions::default();
        wishes.semantics.clone_from(&self.choice.semantics);
        wishes.kind = match self.kind {
            Kind::Derive => ExerciseKind::Derive,
            Kind::Blanks => ExerciseKind::Blanks,
            Kind::Mistake => ExerciseKind::Mistake,
        };
        wishes.seed = self.seed;
        wishes.count = self.count.get();
        wishes.chooses_size = self.size.is_none();
        wishes.size = self.size.clone().unwrap_or(wishes.size);
        wishes.uses.clone_from(&self.uses);
        wishes
    }
}

/// What an assignment at this path calls the language.
fn name_from(assignment: &Path, language: &Language) -> Result<String> {
    let Some(rules) = language.sources()[0].path() else { return Ok(language.name().to_owned()) };
    let rules = std::path::absolute(rules)?;
    let folder = std::path::absolute(assignment)?.with_file_name("");
    Ok(Path::new(".").join(rules.strip_prefix(folder).unwrap_or(&rules)).display().to_string())
}
