//! `exercise`, `grade` and `test`.

use std::io::Write;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args, ValueEnum};
use rayon::prelude::*;
use serde_json::json;

use super::arguments::{Choice, Output};
use super::{Status, files, terminal};
use crate::base::error::{Error, ErrorKind, Result};
use crate::exercise::{self, Exercise, Kind, Wishes, Worksheet};
use crate::grade::{Assignment, Marks, Submission};
use crate::present::Presenter;
use crate::property::{self, Findings, Property};
use crate::render::document::Block;
use crate::rules::{Language, Semantics};
use crate::syntax::spelled;
use crate::{Format, RenderOptions, Source};

#[derive(Args)]
pub(super) struct Exercises {
    #[command(flatten)]
    choice: Choice,
    /// The same seed gives the same exercises
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many exercises
    #[arg(long, value_name = "N", default_value = "5")]
    count: std::num::NonZeroUsize,
    /// How many nodes each derivation has, all steps of a trace together
    #[arg(long, value_name = "MIN..MAX", default_value = "4..12", value_parser = range)]
    size: RangeInclusive<u64>,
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

impl Exercises {
    pub fn run(&self) -> Result<Status> {
        let (language, options) = (self.choice.load(None)?, self.output.options()?);
        let (semantics, inputs) =
            (language.semantics_named(self.choice.semantics.as_deref())?, files::inputs(&language, []));
        let paths: Vec<_> =
            [&self.output.path, &self.solutions, &self.assignment].into_iter().flatten().collect();
        if let Some(index) = (0..paths.len()).find(|&it| paths[..it].contains(&paths[it])) {
            return Err(Error::input(format!("{} is named for two outputs", paths[index].display())));
        }
        let wishes = Wishes {
            seed: self.seed,
            count: self.count.get(),
            size: self.size.clone(),
            uses: self.uses.clone(),
        };
        let mut terms = language.terms.clone();
        let exercises = exercise::exercises(&language, semantics, &wishes, &mut terms)?;
        let sheet = Worksheet {
            language: &language,
            semantics,
            exercises: &exercises,
            kind: self.kind,
            seed: self.seed,
        };
        files::write(self.output.path.as_deref(), &inputs, |out| {
            if options.format != Format::Json {
                return sheet.write(false, &options, &mut terms, out);
            }
            let listed: Vec<_> =
                exercises.iter().map(|it| json!({"program": it.program, "goal": it.goal})).collect();
            Ok(writeln!(out, "{}", json!({"format": 1, "exercises": listed}))?)
        })?;
        if let Some(path) = &self.solutions {
            let format = Format::of_file(path).unwrap_or(options.format);
            let options = RenderOptions { format, colour: false, width: self.output.width()?, ..options };
            files::write(Some(path), &inputs, |out| sheet.write(true, &options, &mut terms, out))?;
        }
        if let Some(path) = &self.assignment {
            files::write(Some(path), &inputs, |out| {
                write_assignment(&language, semantics, &exercises, path, out)
            })?;
        }
        Ok(Status::Success)
    }
}

fn write_assignment(
    language: &Language,
    semantics: &Semantics,
    exercises: &[Exercise],
    path: &Path,
    out: &mut dyn Write,
) -> Result<()> {
    let name = match language.sources[0].path() {
        Some(rules) => {
            let (rules, folder) =
                (std::path::absolute(rules)?, std::path::absolute(path)?.with_file_name(""));
            Path::new(".").join(rules.strip_prefix(folder).unwrap_or(&rules)).display().to_string()
        }
        None => language.name.clone(),
    };
    let quoted = |text: &str| toml::Value::from(text);
    writeln!(out, "title = \"Exercises\"")?;
    for (index, exercise) in exercises.iter().enumerate() {
        writeln!(out, "\n[[problem]]\nid = \"p{}\"\nlanguage = {}", index + 1, quoted(&name))?;
        writeln!(
            out,
            "semantics = {}\ngoal = {}\npoints = 10",
            quoted(&semantics.name),
            quoted(&exercise.goal)
        )?;
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Table {
    Csv,
    Json,
    Gradescope,
}

#[derive(Args)]
pub(super) struct Grade {
    /// A TOML file of problems
    assignment: PathBuf,
    /// Holds a folder or a file for each student
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// How to write the marks [default: from -o, else csv]
    #[arg(short, long, value_enum)]
    format: Option<Table>,
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write a report for each student into this folder
    #[arg(long, value_name = "DIR")]
    feedback: Option<PathBuf>,
    /// All of DIR is one student's work, as in an autograder
    #[arg(long)]
    single: bool,
}

impl Grade {
    pub fn run(&self) -> Result<Status> {
        let source = Source::open(&self.assignment)?;
        let assignment = Assignment::read(&source)?;
        let inputs: Vec<_> =
            assignment.tasks.iter().flat_map(|task| &task.language.sources).chain([&source]).collect();
        let outputs = self.output.iter().chain(&self.feedback).map(PathBuf::as_path);
        let own: Vec<_> = inputs.iter().filter_map(|it| it.path()).chain(outputs).collect();
        let submissions = if self.single {
            vec![Submission::single(&self.folder)?]
        } else {
            Submission::all(&self.folder, &own)?
        };
        let is_json = self.output.as_deref().and_then(Format::of_file) == Some(Format::Json);
        let format = self.format.unwrap_or(if is_json { Table::Json } else { Table::Csv });
        if format == Table::Gradescope && submissions.len() != 1 {
            let title = format!(
                "Gradescope takes one student's marks, and {} holds {}",
                self.folder.display(),
                submissions.len()
            );
            return Err(Error::input(title).with_help("if all of it is one student's work, add --single"));
        }
        if let Some(folder) = &self.feedback {
            self.prepare(folder)?;
        }
        let bar = terminal::progress(Some(submissions.len()), "students");
        let mark = |submission| (Marks::new(&assignment, submission), bar.inc(1)).0;
        let class: Vec<_> = terminal::in_parallel(|| submissions.par_iter().map(mark).collect());
        drop(bar);
        files::write(self.output.as_deref(), &inputs, |out| match format {
            Table::Csv => assignment.write_csv(&class, out),
            Table::Json => Ok(writeln!(out, "{}", assignment.json(&class))?),
            Table::Gradescope => Ok(writeln!(out, "{}", class[0].gradescope(&assignment))?),
        })?;
        for marks in &class {
            marks.unread.iter().for_each(|fault| warn_unread(&marks.student, fault));
            if let Some(folder) = &self.feedback {
                let name = &marks.student[..marks.student.floor_char_boundary(240)];
                files::write(Some(&folder.join(format!("{name}.txt"))), &inputs, |out| {
                    marks.write_report(&assignment, out)
                })?;
            }
        }
        Ok(Status::Success)
    }

    fn prepare(&self, feedback: &Path) -> Result<()> {
        std::fs::create_dir_all(feedback).map_err(|cause| {
            Error::new(
                ErrorKind::Output(cause.kind()),
                format!("cannot make the folder {}: {cause}", feedback.display()),
            )
        })?;
        if feedback.canonicalize()? == self.folder.canonicalize()? {
            return Err(Error::input("the reports would overwrite the submissions")
                .with_help("give --feedback another folder"));
        }
        Ok(())
    }
}

fn warn_unread(student: &str, fault: &crate::Diagnostic) {
    let span = fault.span.as_ref().map(|span| {
        let (line, column) = span.line_and_column();
        format!("{}:{line}:{column}: ", span.source.name())
    });
    let line = format!("not read, from {student}: {}{}", span.unwrap_or_default(), fault.message());
    // A student chose these names, and they must not drive the terminal.
    let _ = writeln!(std::io::stderr(), "{}", line.replace(char::is_control, " "));
}

#[derive(Args)]
#[command(group(ArgGroup::new("property").required(true).args(["agree", "deterministic", "sound"])))]
pub(super) struct Test {
    /// A bundled language, or the path of a rule file
    #[arg(short, long, value_name = "NAME|FILE")]
    language: String,
    /// These two semantics print and yield the same
    #[arg(long, value_name = "A,B")]
    agree: Option<String>,
    /// No term has two steps, or two results
    #[arg(long, value_name = "SEMANTICS")]
    deterministic: Option<String>,
    /// A term that has a type by `types` never gets stuck, and keeps its type
    #[arg(long, value_name = "SEMANTICS")]
    sound: Option<String>,
    /// The same seed tries the same terms
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The most terms to try
    #[arg(long, value_name = "N", default_value = "20000")]
    count: std::num::NonZeroU64,
}

impl Test {
    fn property<'a>(&self, language: &'a Language) -> Result<Property<'a>> {
        let semantics = |name: &str| language.semantics_named(Some(name.trim()));
        Ok(match (&self.agree, &self.sound) {
            (Some(pair), _) => {
                let (one, other) = pair
                    .split_once(',')
                    .ok_or_else(|| Error::input("--agree takes two semantics, such as big,small"))?;
                Property::Agree(semantics(one)?, semantics(other)?)
            }
            (_, Some(steps)) => Property::Sound { types: semantics("types")?, steps: semantics(steps)? },
            _ => Property::Deterministic(language.semantics_named(self.deterministic.as_deref())?),
        })
    }

    pub fn run(&self) -> Result<Status> {
        let (language, counter) = (Language::load(&self.language)?, terminal::progress(None, "terms"));
        let property = self.property(&language)?;
        let mut findings = property::search(&language, property, self.seed, self.count.get(), &|tried| {
            counter.set_position(tried)
        })?;
        drop(counter);
        let Some((program, violation)) = &findings.counterexample else {
            return files::write(None, &[], |out| self.write_summary(&findings, out))
                .map(|()| Status::Success);
        };
        let (options, terms) = (RenderOptions::default(), &mut findings.terms);
        files::write(None, &[], |out| {
            writeln!(
                out,
                "counterexample: {}\n{}",
                spelled(&mut options.printer(&language), *program, terms)?,
                violation.reason
            )?;
            writeln!(out, "found among {} terms, then shrunk\n", findings.tried)?;
            let mut presenter = Presenter::new(&language, violation.exhibits[0].1, &options, terms);
            for (heading, semantics, run) in &violation.exhibits {
                presenter.add(Block::Heading(heading.clone()));
                match run.error.as_ref().filter(|_| run.roots.is_empty()) {
                    Some(error) => presenter.add(Block::Paragraph(error.diagnostic().message())),
                    None => presenter.run(run, semantics)?,
                }
            }
            presenter.write(out)
        })?;
        Ok(Status::Refuted)
    }

    fn write_summary(&self, findings: &Findings, out: &mut dyn Write) -> Result<()> {
        let Findings { tried, fertile, skipped, unused, .. } = findings;
        let did = if self.sound.is_some() { "had a type" } else { "gave a result" };
        writeln!(
            out,
            "no counterexample among {tried} terms: {fertile} {did}, and {skipped} reached a limit"
        )?;
        for (name, rules) in unused {
            writeln!(out, "rules of {name} that were never used: {}", rules.join(", "))?;
        }
        Ok(if unused.is_empty() { writeln!(out, "every rule was used") } else { Ok(()) }?)
    }
}
