//! The Check tab: the verdict, and each step's place in the text and in the tree.

use serde::Serialize;

use super::Desk;
use super::message::Message;
use super::request::Names;
use crate::api::{
    CheckOptions, Diagnostic, EditorPosition, Language, Report, Result, Severity, Source, StepOutcome,
    StepReport, Verdict,
};
use crate::base::code::Code;
use crate::check::Adviser;
use crate::present::Presenter;
use crate::proof::{self, Medium};
use crate::render::Drawing;

const MOST_DRAWN: usize = 3_000;
const MOST_MESSAGES: usize = 200;

#[derive(Serialize)]
pub(super) struct Judged {
    verdict: Verdict,
    errors: usize,
    holes: usize,
    /// Those that it was read in, unless that is the selected one.
    languages: Vec<String>,
    /// The first so many.
    messages: Vec<Message>,
    steps: Vec<Step>,
    /// One for each language. There is none for a huge proof.
    drawings: Vec<Drawing>,
    /// Whether symbols may be put in for what is typed, as they may not in LaTeX.
    is_plain: bool,
    /// The last step of a trace that can go on.
    trace_end: Option<usize>,
}

#[derive(Serialize)]
struct Step {
    range: Option<[EditorPosition; 2]>,
    state: State,
    premises: Vec<usize>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum State {
    Right,
    Wrong,
    Open,
    /// It waits for another step to be mended.
    Unjudged,
    /// It is no part of a derivation.
    Aside,
}

impl Desk<'_> {
    fn check_options(&self) -> CheckOptions {
        CheckOptions {
            goal: self.work.goal.clone(),
            require_names: self.work.names == Names::Required,
            ignore_names: self.work.names == Names::Ignored,
            monitor: self.monitor.clone(),
            ..CheckOptions::default()
        }
    }

    /// A proof's own header counts before the page's choice.
    pub(super) fn report(&self, proof: &Source) -> Result<Report<'static>> {
        let header = proof::header(proof);
        let language = match header.language {
            Some(name) => self.language_named(&name.text).map_err(|error| error.or_at(name.span))?,
            None if self.work.detects => {
                return self.workbench.bundled.check(proof, None, &self.check_options());
            }
            None => self.language()?,
        };
        let semantics = self.semantics_of(&language).filter(|_| header.semantics.is_none());
        language.check(proof, &CheckOptions { semantics, ..self.check_options() })
    }

    pub(super) fn check(&self) -> Result<Judged> {
        let report = self.report(&self.source)?;
        let steps = report.steps();
        // To the command a trace that stops short is invalid. Here it is still being written.
        let is_under_way = report.verdict() == Verdict::Invalid
            && report.shares.iter().any(|(_, it)| it.goal.is_under_way())
            && steps.iter().all(|it| it.verdict <= Verdict::Incomplete);
        let severity_of = |finding: &Diagnostic| match finding.code {
            Code::GoalNotProved if is_under_way => Severity::Hole,
            _ => finding.severity,
        };
        let count = |severity| report.findings().iter().filter(|it| severity_of(it) == severity).count();
        let messages = report.findings().iter().take(MOST_MESSAGES).map(|finding| {
            let mut message = Message::of(finding, Some(self));
            message.severity = severity_of(finding);
            message
        });
        let (Language(main_language), _) = &report.shares[0];
        let is_selected = !self.work.detects && proof::header(&self.source).language.is_none();
        Ok(Judged {
            verdict: if is_under_way { Verdict::Incomplete } else { report.verdict() },
            errors: count(Severity::Error),
            holes: count(Severity::Hole),
            languages: if is_selected { Vec::new() } else { languages_read(&report) },
            messages: messages.collect(),
            drawings: if steps.len() > MOST_DRAWN { Vec::new() } else { self.drawings(&report)? },
            steps: steps.into_iter().map(|it| self.step(it)).collect(),
            is_plain: proof::is_plain(&self.source, main_language),
            trace_end: self.trace_end(&report),
        })
    }

    fn step(&self, step: StepReport) -> Step {
        let state = match step.outcome {
            StepOutcome::Follows | StepOutcome::Holds | StepOutcome::RestsOnOthers | StepOutcome::Derived => {
                State::Right
            }
            StepOutcome::Wrong | StepOutcome::Unreadable => State::Wrong,
            StepOutcome::Hole => State::Open,
            StepOutcome::Unjudged => State::Unjudged,
            StepOutcome::Remark | StepOutcome::SetAside => State::Aside,
        };
        Step { range: self.locate(&step.file, step.range), state, premises: step.premises }
    }

    fn drawings(&self, report: &Report) -> Result<Vec<Drawing>> {
        let options = self.drawing_options();
        let mut drawings = Vec::new();
        let mut first = 0;
        for (Language(language), checked) in &report.shares {
            if let Some(root) = checked.derivations.first() {
                let mut terms = checked.terms.clone();
                let semantics = &language.semantics[checked.steps[root.step].semantics];
                let mut presenter = Presenter::new(language, semantics, &options, &mut terms);
                presenter.first_written = Some(first);
                presenter.proof(checked);
                drawings.push(presenter.drawing()?);
            }
            first += checked.steps.len();
        }
        Ok(drawings)
    }

    fn trace_end(&self, report: &Report) -> Option<usize> {
        let [(Language(language), checked)] = &report.shares[..] else { return None };
        let root = checked.derivations.last()?.step;
        let written = &checked.written.steps[root];
        let is_tree = written.medium == Medium::Outline && written.arrow.is_none();
        Adviser::new(language, checked, self.monitor)
            .next_question(root)
            .filter(|_| is_tree)
            .map(|_| root.index())
    }

    /// The languages that read more of the proof than the selected one does.
    pub(super) fn suggest(&self) -> Result<Vec<String>> {
        let unread = |report: &Report| {
            let codes =
                report.findings().iter().filter(|it| it.severity == Severity::Error).map(|it| it.code);
            codes
                .filter(|it| matches!(it, Code::Syntax | Code::UndefinedName | Code::Unread | Code::NoWork))
                .count()
        };
        let own = self.report(&self.source)?;
        if unread(&own) == 0 || proof::header(&self.source).language.is_some() {
            return Ok(Vec::new());
        }
        let guessed = self.workbench.bundled.check(&self.source, None, &self.check_options())?;
        Ok(if unread(&guessed) < unread(&own) { languages_read(&guessed) } else { Vec::new() })
    }
}

fn languages_read(report: &Report) -> Vec<String> {
    let with_work = report.shares.iter().filter(|(_, it)| !it.derivations.is_empty());
    with_work.map(|(language, _)| language.name().to_owned()).collect()
}
