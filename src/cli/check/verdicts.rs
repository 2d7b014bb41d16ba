//! What `check` writes of each file, for a person or as JSON.

use std::io::Write;

use super::{Judged, terminal};
use crate::api::json::{Checks, Finding};
use crate::api::{DerivationReport, Result, Severity, Verdict, inert};

pub fn write_json(judged: Vec<Judged>, out: &mut dyn Write) -> Result<()> {
    let with_flags = |Judged { mut summary, findings, .. }| {
        let all = findings.iter().flat_map(|it| std::iter::once(it).chain(it.further()));
        summary.findings = all.map(|it| Finding::from(&terminal::with_flags(it))).collect();
        summary
    };
    let checks = Checks::new(judged.into_iter().map(with_flags).collect());
    serde_json::to_writer(&mut *out, &checks).map_err(std::io::Error::from)?;
    Ok(writeln!(out)?)
}

pub fn write_text(judged: Vec<Judged>, out: &mut dyn Write) -> Result<()> {
    for file in &judged {
        file.findings.iter().for_each(terminal::report);
        write_file(file, out)?;
        out.flush()?;
    }
    if judged.len() > 1 {
        let counts = tally(judged.iter().map(|it| it.summary.verdict));
        let counts = counts.map(|(verdict, count)| format!("{count} {verdict}"));
        writeln!(out, "{} files: {}", judged.len(), counts.join(", "))?;
    }
    Ok(())
}

fn write_file(Judged { summary, findings, names_languages, .. }: &Judged, out: &mut dyn Write) -> Result<()> {
    write!(out, "{}: {}", inert(&summary.file), summary.verdict)?;
    for (severity, noun) in [(Severity::Error, "error"), (Severity::Hole, "hole")] {
        let count = findings.iter().filter(|it| it.severity() == severity).count();
        if count > 0 {
            write!(out, ", {}", counted(count, noun))?;
        }
    }
    let languages = if *names_languages { languages_read(&summary.derivations) } else { Vec::new() };
    if !languages.is_empty() {
        write!(out, " (read in {})", languages.join(", "))?;
    }
    writeln!(out)?;
    summary.proved.iter().try_for_each(|judgment| writeln!(out, "  proved {judgment}"))?;
    if summary.derivations.len() > 1 {
        write_derivations(&summary.derivations, languages.len() > 1, out)?;
        write_total(&summary.derivations, out)?;
    }
    Ok(())
}

fn languages_read(derivations: &[DerivationReport]) -> Vec<&str> {
    let read = derivations.iter().filter(|it| it.conclusion.is_some());
    let mut languages: Vec<_> = read.map(|it| it.language.as_str()).collect();
    languages.sort_unstable();
    languages.dedup();
    languages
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
    Ok(())
}

fn write_total(derivations: &[DerivationReport], out: &mut dyn Write) -> Result<()> {
    let counts = tally(derivations.iter().map(|it| it.verdict));
    let judged: usize = counts.iter().map(|(_, count)| count).sum();
    let occurring = counts.into_iter().filter(|&(_, count)| count > 0);
    let counts: Vec<_> = occurring.map(|(verdict, count)| format!("{count} {verdict}")).collect();
    write!(out, "  {}: {}", counted(judged, "derivation"), counts.join(", "))?;
    if derivations.len() > judged {
        write!(out, "; {} set aside", counted(derivations.len() - judged, "rule"))?;
    }
    Ok(writeln!(out)?)
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A rule that a file only states is in none of these.
fn tally(verdicts: impl Iterator<Item = Verdict> + Clone) -> [(Verdict, usize); 4] {
    [Verdict::Valid, Verdict::Incomplete, Verdict::Invalid, Verdict::Unreadable]
        .map(|verdict| (verdict, verdicts.clone().filter(|&it| it == verdict).count()))
}
