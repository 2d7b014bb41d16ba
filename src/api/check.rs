//! Checking a proof, and the report on it.

use std::io::Write;

use serde::Serialize;

use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::base::span::Span;
use crate::check::{self, CheckOptions, Checked, Statement, Verdict};
use crate::present::{Presenter, RenderOptions};
use crate::rules::Language;
use crate::term::Head;

/// A proof, judged.
#[derive(Debug)]
pub struct Report<'a> {
    language: &'a Language,
    pub(crate) checked: Checked,
}

/// One derivation of a file, or one part of the file that could not be read.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DerivationReport {
    /// The name of the source that it is in, which may be one that the proof includes.
    pub file: String,
    /// Its first line.
    pub line: usize,
    /// Its last line.
    pub end_line: usize,
    /// Of its own steps, and of the derivations that it rests on.
    pub verdict: Verdict,
    /// The language that it was read in.
    pub language: String,
    /// The semantics that it was read in, if it was read.
    pub semantics: Option<String>,
    /// What it concludes, shortened where that is long, if that could be read.
    pub conclusion: Option<String>,
}

impl Language {
    /// Judges every derivation in a proof, in whichever format it is written.
    ///
    /// What is wrong with the proof is in the report. An `Err` is about the options.
    ///
    /// ```
    /// use derivant::{CheckOptions, Language, Source, Verdict};
    ///
    /// let language = Language::load("expr")?;
    /// let proof = Source::new("homework", "6 * 7 ⇓ 41\n  6 ⇓ 6\n  7 ⇓ 7\n");
    /// let report = language.check(&proof, &CheckOptions::default())?;
    /// assert_eq!(report.verdict(), Verdict::Invalid);
    /// assert!(report.findings()[0].message().contains("42"));
    /// # Ok::<(), derivant::Error>(())
    /// ```
    pub fn check(&self, proof: &Source, options: &CheckOptions) -> Result<Report<'_>> {
        Ok(Report { language: self, checked: check::check(self, proof, options)? })
    }
}

impl Report<'_> {
    /// What the proof comes to.
    pub fn verdict(&self) -> Verdict {
        self.checked.verdict
    }

    /// Whether a limit kept some of the proof from being read.
    pub fn is_past_limit(&self) -> bool {
        self.checked.is_past_limit
    }

    /// Each mistake, hole and note, in the order of the file.
    pub fn findings(&self) -> &[Diagnostic] {
        &self.checked.findings
    }

    /// What its valid derivations prove, shortened where that is long.
    pub fn proved(&self) -> &[String] {
        &self.checked.proved
    }

    /// Each derivation and each unread part with its own verdict, in the order of the file.
    pub fn derivations(&self) -> Vec<DerivationReport> {
        let Report { language, checked } = self;
        let unread = |span: &Span| DerivationReport {
            file: span.source.name().to_owned(),
            line: span.line(),
            end_line: span.source.line_of(span.bytes.end.saturating_sub(1).max(span.bytes.start)),
            verdict: Verdict::Unreadable,
            language: language.name.clone(),
            semantics: None,
            conclusion: None,
        };
        let mut terms = checked.terms.clone();
        let mut all = Vec::new();
        for root in &checked.derivations {
            let step = &checked.steps[root.step];
            let conclusion = match step.statement {
                Statement::Judgment(judgment) => Some(judgment),
                Statement::Trace(judgment) => Some(terms.make(Head::TRACE, &[judgment])),
                Statement::Condition(_) | Statement::Unreadable => None,
            };
            all.push(DerivationReport {
                verdict: step.verdict,
                semantics: conclusion.map(|_| language.semantics[step.semantics].name.clone()),
                conclusion: conclusion.map(|it| language.brief(it, &mut terms)),
                ..unread(&checked.written.extent(root))
            });
        }
        all.extend(
            checked.written.unread.iter().filter_map(|error| error.diagnostic().span.as_ref()).map(unread),
        );
        all.sort_by(|one, other| self.file_order(one).cmp(&self.file_order(other)));
        all
    }

    /// The proof's own file comes before those that it includes.
    fn file_order<'d>(&self, derivation: &'d DerivationReport) -> (bool, &'d str, usize) {
        (derivation.file != self.checked.source.name(), &derivation.file, derivation.line)
    }

    /// Writes the proof in another format, with its holes drawn and its wrong steps marked.
    ///
    /// A step that cannot be read is shown as it was typed, so a half-typed proof can be rendered.
    /// An `Err` means that there is no step at all.
    pub fn render(&self, options: &RenderOptions, out: &mut dyn Write) -> Result<()> {
        let Some(first) = self.checked.derivations.first() else {
            return Err(Error::input("a proof that cannot be read cannot be rendered"));
        };
        let semantics = &self.language.semantics[self.checked.steps[first.step].semantics];
        let mut terms = self.checked.terms.clone();
        let mut presenter = Presenter::new(self.language, semantics, options, &mut terms);
        presenter.proof(&self.checked);
        presenter.write(out)
    }
}
