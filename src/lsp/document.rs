//! One open file, and what was found in it.

use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::{DiagnosticSeverity, NumberOrString, Position, Range};

use super::Settings;
use crate::api::{
    DerivationReport, Diagnostic, EditorLines, EditorPosition, ErrorKind, Files, Language, LanguageChooser,
    Monitor, Report, Result, Severity, Source, StepReport, TextRange, Verdict,
};

/// Files that hold nothing but proofs. Any other may well be about something else.
const PROOF_EXTENSIONS: [&str; 3] = ["proof", "braces", ""];

pub(super) struct Document {
    pub path: PathBuf,
    pub text: Arc<str>,
    pub version: i64,
    pub lines: EditorLines,
    /// Is cancelled once the editor has a later text.
    pub monitor: Monitor,
    /// Of a rule file, the latest that loaded. Of a proof, those that it was last read in.
    pub languages: Vec<Language>,
    pub report: Option<Report<'static>>,
    /// Those that are in this file.
    pub steps: Vec<Step>,
}

pub(super) struct Step {
    /// Among the report's steps.
    pub index: usize,
    /// As the editor counts.
    pub range: Range,
    pub report: StepReport,
}

/// What checking any file needs.
pub(super) struct Checker<'a> {
    pub settings: &'a Settings,
    pub chooser: &'a LanguageChooser,
    pub files: Arc<dyn Files>,
}

pub(super) fn editor_position(position: Position) -> EditorPosition {
    EditorPosition { line: position.line as usize, character: position.character as usize }
}

impl Document {
    pub fn new(path: PathBuf, text: &str, version: i64, monitor: Monitor) -> Document {
        let lines = EditorLines::new(text);
        Document {
            path,
            text: text.into(),
            version,
            lines,
            monitor,
            languages: Vec::new(),
            report: None,
            steps: Vec::new(),
        }
    }

    fn extension(&self) -> String {
        self.path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    pub fn is_rule_file(&self) -> bool {
        self.extension() == "rules"
    }

    pub fn range(&self, range: TextRange) -> Range {
        let [start, end] =
            self.lines.locate(range).map(|it| Position::new(it.line as u32, it.character as u32));
        Range { start, end }
    }

    /// The step that is at a position, or else the nearest on its line.
    pub fn step_at(&self, position: Position) -> Option<&Step> {
        let distance = |step: &Step| {
            let Range { start, end } = step.range;
            match position {
                _ if start <= position && position <= end => Some(0),
                _ if position.line == end.line && position > end => Some(position.character - end.character),
                _ if position.line == start.line => Some(start.character - position.character),
                _ => None,
            }
        };
        let on_its_line = self.steps.iter().filter(|it| distance(it).is_some());
        on_its_line.min_by_key(|it| distance(it))
    }

    /// Checks it. `None` means that the editor has a later text already.
    pub fn diagnose(&mut self, checker: &Checker) -> Option<Vec<lsp_types::Diagnostic>> {
        if self.monitor.is_cancelled() {
            return None;
        }
        let found = Source::open_in(Arc::clone(&checker.files), &self.path).and_then(|source| {
            if !self.is_rule_file() {
                return self.check(&source, checker);
            }
            self.languages = vec![Language::from_rules(&source)?];
            Ok(Vec::new())
        });
        let found = match found {
            Ok(found) => found,
            Err(error) if error.kind() == ErrorKind::Cancelled => return None,
            Err(error) => {
                std::iter::once(error.diagnostic()).chain(error.diagnostic().further()).cloned().collect()
            }
        };
        Some(found.iter().map(|it| self.diagnostic(&(checker.settings.wording)(it))).collect())
    }

    fn check(&mut self, source: &Source, checker: &Checker) -> Result<Vec<Diagnostic>> {
        self.report = None;
        self.steps.clear();
        let is_proof = PROOF_EXTENSIONS.contains(&self.extension().as_str());
        let own = match checker.chooser.named_language(source, None) {
            // In a document, `language: de` is most likely about something else.
            Err(_) if !is_proof && !source.text().contains(".rules") => return Ok(Vec::new()),
            own => own?,
        };
        let given = checker.settings.language.as_deref().filter(|_| own.is_none());
        let given =
            given.map(|name| checker.chooser.language_named(name, Arc::clone(&checker.files))).transpose()?;
        let mut options = checker.settings.options.clone();
        options.monitor = self.monitor.clone();
        let report = match own.or(given) {
            Some(language) => language.check(source, &options)?,
            None => checker.chooser.check(source, None, &options)?,
        };
        // What cannot be read at all may be any other mathematics.
        let is_read = |it: &DerivationReport| it.conclusion.is_some() && it.verdict != Verdict::Rule;
        let steps = report.steps();
        if !is_proof && steps.iter().all(|it| it.rule.is_none()) && !report.derivations().iter().any(is_read)
        {
            self.languages.clear();
            return Ok(Vec::new());
        }
        let own = steps.into_iter().enumerate().filter(|(_, it)| it.file == source.name());
        self.steps =
            own.map(|(index, report)| Step { index, range: self.range(report.range), report }).collect();
        self.languages = report.languages().cloned().collect();
        let findings = report.findings().iter().filter(|it| it.code() != "no-work").cloned().collect();
        self.report = Some(report);
        Ok(findings)
    }

    fn diagnostic(&self, found: &Diagnostic) -> lsp_types::Diagnostic {
        let mut message = found.message();
        let mut range = Range::default();
        match found.file().zip(found.range()) {
            Some((file, own)) if file == self.path.display().to_string() => range = self.range(own),
            Some((file, other)) => message = format!("{file}:{}:{}: {message}", other.line, other.column),
            None => {}
        }
        if let Some(help) = found.help() {
            message = format!("{message}\nhelp: {help}");
        }
        let severity = match found.severity() {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Hole => DiagnosticSeverity::WARNING,
            _ => DiagnosticSeverity::INFORMATION,
        };
        lsp_types::Diagnostic {
            range,
            severity: Some(severity),
            code: Some(NumberOrString::String(found.code().to_owned())),
            source: Some("derivant".to_owned()),
            message,
            ..lsp_types::Diagnostic::default()
        }
    }
}
