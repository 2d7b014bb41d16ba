//! `check` and `render`.

use std::collections::HashMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use rayon::prelude::*;
use serde_json::json;

use super::arguments::{Judging, Output};
use super::{Status, files, no_language, terminal};
use crate::api::bundled;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{ErrorKind, Result};
use crate::rules::Language;
use crate::{Report, Source, Verdict};

/// The language of each proof: the one given, or else its header's or its extension's.
struct Languages {
    given: Option<Arc<Language>>,
    loaded: Mutex<HashMap<(String, PathBuf), Arc<Language>>>,
}

impl Languages {
    fn new(judging: &Judging) -> Result<Languages> {
        let given = judging.choice.language.as_deref().map(Language::load).transpose()?.map(Arc::new);
        Ok(Languages { given, loaded: Mutex::default() })
    }

    fn of(&self, proof: &Source) -> Result<Arc<Language>> {
        if let Some(given) = &self.given {
            return Ok(Arc::clone(given));
        }
        let header = crate::proof::header(proof).language;
        let span = header.as_ref().map_or(proof.span(0..0), |it| it.span.clone());
        let name = header.as_ref().map(|it| it.text.as_str()).or_else(|| bundled::of_file(proof.path()?));
        let name = name.ok_or_else(|| {
            no_language().at(span.clone()).with_label("a first line `language: NAME` would tell too")
        })?;
        let folder = proof
            .path()
            .and_then(Path::parent)
            .filter(|_| !bundled::names().contains(&name))
            .unwrap_or(Path::new(""));
        let (mut loaded, key) =
            (self.loaded.lock().unwrap_or_else(|it| it.into_inner()), (name.to_owned(), folder.to_owned()));
        if !loaded.contains_key(&key) {
            let located = |error: crate::Error| {
                if error.diagnostic().span.is_none() { error.at(span) } else { error }
            };
            loaded.insert(key.clone(), Arc::new(crate::api::bundled::named(name, folder).map_err(located)?));
        }
        Ok(Arc::clone(&loaded[&key]))
    }
}

/// What is kept of one file's report.
struct Outcome {
    file: String,
    verdict: Verdict,
    status: Status,
    findings: Vec<Diagnostic>,
    derivations: Vec<crate::DerivationReport>,
    proved: Vec<String>,
}

fn status_of(report: &Report) -> Status {
    if report.is_past_limit() { Status::Limit } else { report.verdict().into() }
}

/// An `Err` is a wrong call, which is no fault of the file.
fn judge(path: &Path, languages: &Languages, judging: &Judging) -> Result<Outcome> {
    let file = path.display().to_string();
    Ok(match files::read(path).and_then(|proof| Ok((languages.of(&proof)?, proof))) {
        Ok((language, proof)) => {
            let report = language.check(&proof, &judging.options())?;
            let (findings, proved) = (report.findings().to_vec(), report.proved().to_vec());
            Outcome {
                file,
                verdict: report.verdict(),
                status: status_of(&report),
                findings,
                derivations: report.derivations(),
                proved,
            }
        }
        Err(error) => {
            let status = if error.kind() == ErrorKind::Limit { Status::Limit } else { Status::Unusable };
            Outcome {
                file,
                verdict: Verdict::Unreadable,
                status,
                findings: vec![error.diagnostic().clone()],
                proved: Vec::new(),
                derivations: Vec::new(),
            }
        }
    })
}

pub(super) fn check(paths: &[PathBuf], judging: &Judging, as_json: bool) -> Result<Status> {
    let (languages, bar) = (Languages::new(judging)?, terminal::progress(Some(paths.len()), "files"));
    let one = |path: &PathBuf| judge(path, &languages, judging).inspect(|_| bar.inc(1));
    let outcomes: Vec<_> = match paths {
        [only] => vec![one(only)?],
        _ => terminal::in_parallel(|| paths.par_iter().map(one).collect::<Result<_>>())?,
    };
    drop(bar);
    files::write(None, &[], |out| {
        if as_json { write_json(&outcomes, out) } else { write_verdicts(&outcomes, out) }
    })?;
    Ok(outcomes.iter().map(|it| it.status).max().unwrap_or(Status::Success))
}

fn write_json(outcomes: &[Outcome], out: &mut dyn Write) -> Result<()> {
    let finding = |it: &Diagnostic| {
        let (line, column) = it.line_and_column().unwrap_or((1, 1));
        let (end_line, end_column) = it.range().map_or((1, 1), |it| (it.end_line, it.end_column));
        json!({"code": it.code(), "end_line": end_line, "end_column": end_column, "severity": it.severity(), "line": line, "column": column, "message": it.message(), "help": it.help()})
    };
    let file = |it: &Outcome| json!({"file": it.file, "verdict": it.verdict, "findings": it.findings.iter().map(finding).collect::<Vec<_>>(), "proved": it.proved, "derivations": it.derivations});
    Ok(writeln!(out, "{}", json!({"format": 1, "files": outcomes.iter().map(file).collect::<Vec<_>>()}))?)
}

fn write_verdicts(outcomes: &[Outcome], out: &mut dyn Write) -> Result<()> {
    for outcome in outcomes {
        outcome.findings.iter().for_each(terminal::report);
        let count = |severity, what: &str| match outcome
            .findings
            .iter()
            .filter(|it| it.severity() == severity)
            .count()
        {
            0 => String::new(),
            1 => format!(", 1 {what}"),
            count => format!(", {count} {what}s"),
        };
        writeln!(
            out,
            "{}: {}{}{}",
            outcome.file,
            outcome.verdict,
            count(crate::Severity::Error, "error"),
            count(crate::Severity::Hole, "hole")
        )?;
        outcome.proved.iter().try_for_each(|judgment| writeln!(out, "  proved {judgment}"))?;
        out.flush()?;
    }
    if outcomes.len() > 1 {
        let verdicts = [Verdict::Valid, Verdict::Incomplete, Verdict::Invalid, Verdict::Unreadable];
        let tally = verdicts.map(|verdict| {
            format!("{} {verdict}", outcomes.iter().filter(|it| it.verdict == verdict).count())
        });
        writeln!(out, "{} files: {}", outcomes.len(), tally.join(", "))?;
    }
    Ok(())
}

pub(super) fn render(path: &Path, judging: &Judging, output: &Output) -> Result<Status> {
    let (options, proof) = (output.options()?, files::read(path)?);
    let language = Languages::new(judging)?.of(&proof)?;
    let report = language.check(&proof, &judging.options())?;
    if report.verdict() != Verdict::Unreadable {
        files::write(
            output.path.as_deref(),
            &files::inputs(
                &language,
                report.checked.written.steps.iter().map(|it| &it.text.span.source).chain([&proof]),
            ),
            |out| report.render(&options, out),
        )?;
    }
    report.findings().iter().for_each(terminal::report);
    Ok(status_of(&report))
}
