//! `test`.

use std::io::Write;

use clap::{ArgGroup, Args};

use super::{Status, files, terminal};
use crate::api::{Error, ErrorKind, Language, Property, Result, TestOptions, TestReport};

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
    fn property(&self) -> Result<Property> {
        let name = |text: &str| text.trim().to_owned();
        if let Some(pair) = &self.agree {
            let (one, other) = pair.split_once(',').ok_or_else(|| {
                Error::new(ErrorKind::Input, "--agree takes two semantics, such as big,small")
            })?;
            return Ok(Property::Agree(name(one), name(other)));
        }
        Ok(match &self.sound {
            Some(steps) => Property::Sound(name(steps)),
            None => Property::Deterministic(name(self.deterministic.as_deref().unwrap_or_default())),
        })
    }

    pub fn run(&self) -> Result<Status> {
        let language = Language::load(&self.language)?;
        let mut options = TestOptions::default();
        options.seed = self.seed;
        options.count = self.count.get();
        options.monitor = terminal::counter("terms");
        let report = language.test(&self.property()?, &options)?;
        drop(options);
        files::write(None, &[], |out| self.write(&report, out))?;
        Ok(if report.counterexample.is_some() { Status::Refuted } else { Status::Success })
    }

    fn write(&self, report: &TestReport, out: &mut dyn Write) -> Result<()> {
        let TestReport { tried, completed, skipped, unused, .. } = report;
        if let Some(found) = &report.counterexample {
            writeln!(out, "counterexample: {}\n{}", found.program, found.reason)?;
            return Ok(write!(out, "found among {tried} terms, then shrunk\n\n{}", found.derivations)?);
        }
        let did = if self.sound.is_some() { "had a type" } else { "gave a result" };
        writeln!(
            out,
            "no counterexample among {tried} terms: {completed} {did}, and {skipped} reached a limit"
        )?;
        for it in unused {
            writeln!(out, "rules of {} that were never used: {}", it.semantics, it.rules.join(", "))?;
        }
        if unused.is_empty() {
            writeln!(out, "every rule was used")?;
        }
        Ok(())
    }
}
