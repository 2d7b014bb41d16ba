//! What is on the page, in a format to copy or download.

use super::Desk;
use super::request::{Export, Subject};
use crate::api::{Error, Format, RenderOptions, Result, Verdict, Width};

/// Laying out cannot be cancelled, so it is kept short.
const MOST_NODES: u64 = 20_000;

impl Desk<'_> {
    pub(super) fn export(&self, export: &Export) -> Result<String> {
        let format = export.format.parse()?;
        if matches!(format, Format::Pdf | Format::Png) {
            return Err(Error::input("the workbench writes only formats that are text"));
        }
        let options = RenderOptions {
            format,
            package: export.package.parse()?,
            width: if format == Format::Text { Width::Usual } else { export.width.parse()? },
            standalone: export.standalone,
            ..self.drawing_options()
        };
        let mut bytes = Vec::new();
        match export.subject {
            Subject::Derivation => self.write_derivation(&options, &mut bytes)?,
            Subject::Graph => self.reductions()?.render(&options, &mut bytes)?,
            Subject::Proof => {
                let report = self.report(&self.source)?;
                // What was not read would be missing from the output, which could pass for the whole proof.
                if report.verdict() == Verdict::Unreadable {
                    return Err(Error::input("some of this proof cannot be read, and would be left out"));
                }
                report.render(&options, &mut bytes)?;
            }
            Subject::Rules => self.rule_sheet(&self.language()?)?.render(&options, &mut bytes)?,
        }
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    fn write_derivation(&self, options: &RenderOptions, bytes: &mut Vec<u8>) -> Result<()> {
        let mut derived = self.derivations(&self.language()?, None)?;
        let sizes =
            derived.runs.iter().flat_map(|run| run.roots.iter().map(|&it| u64::from(run.tree.size(it))));
        if sizes.sum::<u64>() > MOST_NODES {
            let title =
                format!("the derivation is past the workbench's limit of {MOST_NODES} nodes for writing");
            return Err(Error::limit(title).with_help("the command takes more"));
        }
        derived.render(options, bytes)?;
        match derived.errors().next() {
            Some(error) if bytes.is_empty() => Err(error.clone()),
            _ => Ok(()),
        }
    }
}
