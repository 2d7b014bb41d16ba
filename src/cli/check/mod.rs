//! The commands that judge proofs: `check`, `render` and `lsp`.

mod verdicts;

use std::io::Write;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

pub(super) use verdicts::{write_json, write_text};

use super::arguments::{Judging, Output};
use super::{Status, files, pointers, terminal};
use crate::api::json::CheckedFile;
use crate::api::{
    CheckOptions, Diagnostic, Error, Language, LanguageChooser, Report, Result, Source, Verdict,
};
use crate::lsp;

/// What the command line says of every proof.
struct Checker {
    given: Option<Language>,
    chooser: LanguageChooser,
    options: CheckOptions,
}

impl Checker {
    fn new(judging: &Judging) -> Result<Checker> {
        let given = judging.choice.language.as_deref().map(Language::load).transpose()?;
        let mut options = judging.options();
        options.macros_from_above = true;
        options.preamble = judging.preamble.as_deref().map(files::read).transpose()?;
        Ok(Checker { given, chooser: LanguageChooser::default(), options })
    }

    /// A proof, and its language unless that is to be guessed.
    fn open(&self, path: &Path) -> Result<(Source, Option<Language>)> {
        if path.is_dir() {
            return Err(pointers::folder_for_proof(path));
        }
        let proof = files::read(path)?;
        let language = self.chooser.named_language(&proof, self.given.as_ref())?;
        Ok((proof, language))
    }
}

/// What is kept of one file's report.
pub(super) struct Judged {
    summary: CheckedFile,
    findings: Vec<Diagnostic>,
    status: Status,
    /// Whether its languages were guessed, and so are shown.
    names_languages: bool,
}

impl Judged {
    fn unopened(file: String, error: &Error) -> Judged {
        Judged {
            summary: CheckedFile::unreadable(file, error.diagnostic()),
            findings: vec![error.diagnostic().clone()],
            status: Status::from(error),
            names_languages: false,
        }
    }
}

fn status_of(report: &Report) -> Status {
    if report.is_past_limit() { Status::Limit } else { report.verdict().into() }
}

/// The caller gets the report too, to free it or not. An `Err` is a wrong call, which is no fault of the file.
fn judge(path: &Path, checker: &Checker) -> Result<(Judged, Option<Report<'static>>)> {
    let file = path.display().to_string();
    let (proof, language) = match checker.open(path) {
        Ok(opened) => opened,
        Err(error) => return Ok((Judged::unopened(file, &error), None)),
    };
    let report = checker.chooser.check(&proof, language.as_ref(), &checker.options)?;
    let mut judged = Judged {
        summary: CheckedFile::new(file, &report),
        findings: report.findings().to_vec(),
        status: status_of(&report),
        names_languages: language.is_none(),
    };
    let has_no_judgment = report.verdict() == Verdict::Unreadable
        && judged.summary.derivations.iter().all(|it| it.conclusion.is_none());
    // A program's `=>` can pass for a judgment's arrow.
    let is_named_as_program = report.verdict() != Verdict::Valid && Language::of_file(proof.path()).is_ok();
    if let Some(language) = &language
        && (has_no_judgment || is_named_as_program)
    {
        pointers::program_for_proof(&proof, language, &mut judged.findings);
    }
    Ok((judged, Some(report)))
}

fn judge_all(paths: &[PathBuf], checker: &Checker) -> Result<Vec<Judged>> {
    if let [only] = paths {
        let (judged, report) = judge(only, checker)?;
        super::leave(report);
        return Ok(vec![judged]);
    }
    let bar = terminal::progress(Some(paths.len()), "files");
    let one = |path: &PathBuf| {
        let (judged, _) = judge(path, checker)?;
        bar.inc(1);
        Ok(judged)
    };
    terminal::in_parallel(|| paths.par_iter().map(one).collect())
}

type Writer = fn(Vec<Judged>, &mut dyn Write) -> Result<()>;

pub(super) fn check(paths: &[PathBuf], judging: &Judging, write: Writer) -> Result<Status> {
    let judged = judge_all(paths, &Checker::new(judging)?)?;
    let status = judged.iter().map(|it| it.status).max().unwrap_or(Status::Success);
    files::write(None, &[], |out| write(judged, out))?;
    Ok(status)
}

pub(super) fn in_editor(judging: &Judging) -> Result<Status> {
    // A wrong option is told at once, and not for each file.
    let options = Checker::new(judging)?.options;
    let settings =
        lsp::Settings { language: judging.choice.language.clone(), options, wording: terminal::with_flags };
    let was_shut_down = lsp::run(settings, super::THREAD_STACK)?;
    Ok(if was_shut_down { Status::Success } else { Status::Refuted })
}

pub(super) fn render(path: &Path, judging: &Judging, output: &Output, fill: bool) -> Result<Status> {
    let options = output.options()?;
    let proof = files::read(path)?;
    let mut checker = Checker::new(judging)?;
    checker.options.fill = fill;
    let report = checker.chooser.check(&proof, checker.given.as_ref(), &checker.options)?;
    // What was not read would be missing from the output, which could then pass for the whole proof.
    if report.verdict() != Verdict::Unreadable {
        let sources = || report.sources().into_iter().chain(&checker.options.preamble);
        let inputs: Vec<_> =
            report.languages().flat_map(|language| files::inputs(language, sources())).collect();
        files::write(output.path.as_deref(), &inputs, |out| report.render(&options, out))?;
    }
    report.findings().iter().for_each(terminal::report);
    Ok(status_of(&report))
}
