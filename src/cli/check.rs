//! `check` and `render`.

use std::io::Write;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::arguments::{Judging, Output};
use super::{Status, files, pointers, terminal};
use crate::api::json::{CheckedFile, Checks, Finding};
use crate::api::{
    CheckOptions, DerivationReport, Diagnostic, Language, LanguageChooser, Report, Result, Severity, Verdict,
    inert,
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
}

/// What is kept of one file's report.
pub(super) struct Judged {
    summary: CheckedFile,
    findings: Vec<Diagnostic>,
    status: Status,
    /// Whether its languages were guessed, and so are shown.
    names_languages: bool,
}

fn status_of(report: &Report) -> Status {
    if report.is_past_limit() { Status::Limit } else { report.verdict().into() }
}

/// An `Err` is a wrong call, which is no fault of the file.
fn judge(path: &Path, checker: &Checker, dispose: fn(Report<'static>)) -> Result<Judged> {
    let file = path.display().to_string();
    let proof = if path.is_dir() { Err(pointers::folder_for_proof(path)) } else { files::read(path) };
    let opened =
        proof.and_then(|proof| Ok((checker.chooser.named_language(&proof, checker.given.as_ref())?, proof)));
    let (language, proof) = match opened {
        Ok(opened) => opened,
        Err(error) => {
            return Ok(Judged {
                names_languages: false,
                summary: CheckedFile::unreadable(file, error.diagnostic()),
                findings: vec![error.diagnostic().clone()],
                status: Status::from(&error),
            });
        }
    };
    let report = checker.chooser.check(&proof, language.as_ref(), &checker.options)?;
    let mut judged = Judged {
        names_languages: language.is_none(),
        summary: CheckedFile::new(file, &report),
        findings: report.findings().to_vec(),
        status: status_of(&report),
    };
    if let Some(language) = &language
        && report.verdict() == Verdict::Unreadable
        && judged.summary.derivations.iter().all(|it| it.conclusion.is_none())
    {
        pointers::program_for_proof(&proof, language, &mut judged.findings);
    }
    dispose(report);
    Ok(judged)
}

type Writer = fn(Vec<Judged>, &mut dyn Write) -> Result<()>;

pub(super) fn check(paths: &[PathBuf], judging: &Judging, write: Writer) -> Result<Status> {
    let checker = Checker::new(judging)?;
    let bar = terminal::progress(Some(paths.len()), "files");
    let dispose = if paths.len() == 1 { super::leave } else { drop };
    let one = |path: &PathBuf| judge(path, &checker, dispose).inspect(|_| bar.inc(1));
    let judged: Vec<_> = match paths {
        [only] => vec![one(only)?],
        _ => terminal::in_parallel(|| paths.par_iter().map(one).collect::<Result<_>>())?,
    };
    drop(bar);
    let status = judged.iter().map(|it| it.status).max().unwrap_or(Status::Success);
    files::write(None, &[], |out| write(judged, out))?;
    Ok(status)
}

pub(super) fn write_json(judged: Vec<Judged>, out: &mut dyn Write) -> Result<()> {
    let with_flags = |Judged { mut summary, findings, .. }| {
        let all = findings.iter().flat_map(|it| std::iter::once(it).chain(it.further()));
        summary.findings = all.map(|it| Finding::from(&terminal::with_flags(it))).collect();
        summary
    };
    let checks = Checks::new(judged.into_iter().map(with_flags).collect());
    serde_json::to_writer(&mut *out, &checks).map_err(std::io::Error::from)?;
    Ok(writeln!(out)?)
}

pub(super) fn write_text(judged: Vec<Judged>, out: &mut dyn Write) -> Result<()> {
    for Judged { summary, findings, names_languages, .. } in &judged {
        findings.iter().for_each(terminal::report);
        let count =
            |severity, what: &str| match findings.iter().filter(|it| it.severity() == severity).count() {
                0 => String::new(),
                1 => format!(", 1 {what}"),
                count => format!(", {count} {what}s"),
            };
        let counts = count(Severity::Error, "error") + &count(Severity::Hole, "hole");
        let mut languages: Vec<_> = summary
            .derivations
            .iter()
            .filter(|it| *names_languages && it.conclusion.is_some())
            .map(|it| it.language.as_str())
            .collect();
        languages.sort_unstable();
        languages.dedup();
        let read_in =
            if languages.is_empty() { String::new() } else { format!(" (read in {})", languages.join(", ")) };
        writeln!(out, "{}: {}{counts}{read_in}", inert(&summary.file), summary.verdict)?;
        summary.proved.iter().try_for_each(|judgment| writeln!(out, "  proved {judgment}"))?;
        if summary.derivations.len() > 1 {
            write_derivations(&summary.derivations, languages.len() > 1, out)?;
        }
        out.flush()?;
    }
    if judged.len() > 1 {
        let counts = tally(judged.iter().map(|it| it.summary.verdict));
        let counts = counts.map(|(verdict, count)| format!("{count} {verdict}"));
        writeln!(out, "{} files: {}", judged.len(), counts.join(", "))?;
    }
    Ok(())
}

fn write_derivations(
    derivations: &[DerivationReport],
    names_languages: bool,
    out: &mut dyn Write,
) -> Result<()> {
    let is_one_file = derivations.iter().all(|it| it.file == derivations[0].file);
    let place = |it: &DerivationReport| {
        if is_one_file { format!("line {}", it.line) } else { format!("{}:{}", inert(&it.file), it.line) }
    };
    let places: Vec<_> = derivations.iter().map(place).collect();
    let place_width = places.iter().map(|it| it.chars().count()).max().unwrap_or(0);
    let counts = tally(derivations.iter().map(|it| it.verdict));
    let counts: Vec<_> = counts.into_iter().filter(|&(_, count)| count > 0).collect();
    let verdict_width = derivations.iter().map(|it| it.verdict.to_string().len()).max().unwrap_or(0);
    let language_width = derivations.iter().map(|it| it.language.len()).max().unwrap_or(0);
    for (it, place) in derivations.iter().zip(places) {
        let verdict = it.verdict.to_string();
        let language =
            if names_languages { format!("{:language_width$}  ", it.language) } else { String::new() };
        match &it.conclusion {
            Some(conclusion) => {
                writeln!(out, "  {place:place_width$}  {verdict:verdict_width$}  {language}{conclusion}")?
            }
            None => writeln!(out, "  {place:place_width$}  {verdict}")?,
        }
    }
    let judged: usize = counts.iter().map(|(_, count)| count).sum();
    let counts: Vec<_> = counts.iter().map(|(verdict, count)| format!("{count} {verdict}")).collect();
    let rules = match derivations.len() - judged {
        0 => String::new(),
        1 => "; 1 rule set aside".to_owned(),
        count => format!("; {count} rules set aside"),
    };
    let noun = if judged == 1 { "derivation" } else { "derivations" };
    Ok(writeln!(out, "  {judged} {noun}: {}{rules}", counts.join(", "))?)
}

fn tally(verdicts: impl Iterator<Item = Verdict> + Clone) -> [(Verdict, usize); 4] {
    [Verdict::Valid, Verdict::Incomplete, Verdict::Invalid, Verdict::Unreadable]
        .map(|verdict| (verdict, verdicts.clone().filter(|&it| it == verdict).count()))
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
