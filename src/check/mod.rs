//! Judging hand-written proofs by the rules that derive.
//!
//! `kernel` decides whether one step is an instance of one rule. Everything else reads the lines
//! (`lines`), walks the trees (`steps`), ties derivations together (`lemmas`, `goal`) or finds the
//! words for a mistake (`explain`).

mod conditions;
mod explain;
mod goal;
mod lemmas;
mod prover;
mod statements;
mod steps;

pub(crate) use statements::Statement;

use crate::base::error::{Diagnostic, Error, ErrorKind, Result, Severity};
use crate::base::source::Source;
use crate::derive::Problem;
use crate::proof::{self, Written};
use crate::rules::RuleId;
use crate::rules::{Language, Semantics};
use crate::term::{Term, Terms};

/// What a proof must do beyond being right.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The semantics to prefer where several have a judgment's form.
    pub semantics: Option<String>,
    /// What must be proved. It may hold `?`, and for a trace it is `t ->* v`.
    pub goal: Option<String>,
    /// Every step must name its rule.
    pub require_names: bool,
    /// Premises must be in the rule's order.
    pub require_order: bool,
    /// What a rule computes must be written out.
    pub require_conditions: bool,
    /// Rule names are not looked at.
    pub ignore_names: bool,
}

/// What a proof comes to, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// Every step follows by a rule.
    Valid,
    /// It has holes, and no wrong step.
    Incomplete,
    /// A step is wrong, or the goal is not proved.
    Invalid,
    /// Some of it cannot be read, or it holds no derivation.
    Unreadable,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&format!("{self:?}").to_lowercase())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// A side condition, or a step that a part which cannot be read keeps from being judged.
    Unjudged,
    Right,
    /// With the message for it.
    Wrong(String),
    Hole,
    /// A leaf that rests on this derivation.
    Rests(usize),
}

/// What became of one written step.
#[derive(Clone, Debug)]
pub(crate) struct Judged<'a> {
    pub line: Statement,
    pub semantics: &'a Semantics,
    pub status: Status,
    /// The rule that fits, if one does, and what its metavariables stand for.
    pub instance: Option<(RuleId, Vec<Term>)>,
}

/// One derivation of a file.
#[derive(Clone, Debug)]
pub(crate) struct Derivation {
    pub root: usize,
    /// Of its own steps, and of the derivations that it rests on.
    pub verdict: Verdict,
}

/// A proof, judged.
#[derive(Debug)]
pub struct Report<'a> {
    pub(crate) language: &'a Language,
    pub(crate) terms: Terms,
    pub(crate) written: Written,
    /// In step with `written.steps`.
    pub(crate) steps: Vec<Judged<'a>>,
    pub(crate) derivations: Vec<Derivation>,
    /// Which of `derivations` are about the goal: all that try it, or one unbroken chain.
    pub(crate) about_goal: Vec<usize>,
    pub(crate) misses_goal: bool,
    pub(crate) is_past_limit: bool,
    findings: Vec<Diagnostic>,
    verdict: Verdict,
    proved: Vec<String>,
}

impl Report<'_> {
    /// What the proof comes to.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Each mistake, hole and note, in the order of the file.
    pub fn findings(&self) -> &[Diagnostic] {
        &self.findings
    }

    /// What its valid derivations prove, shortened where that is long.
    pub fn proved(&self) -> &[String] {
        &self.proved
    }

    fn fault(&mut self, error: &Error) {
        self.is_past_limit |= error.kind() == ErrorKind::Limit;
        self.verdict = Verdict::Unreadable;
        self.findings.push(error.diagnostic().clone());
    }

    fn find(&mut self, finding: Diagnostic) {
        self.verdict = self.verdict.max(match finding.severity {
            Severity::Error => Verdict::Invalid,
            Severity::Hole => Verdict::Incomplete,
            Severity::Note => Verdict::Valid,
        });
        self.findings.push(finding);
    }

    /// The steps of one derivation, each before its premises.
    pub(crate) fn tree(&self, root: usize) -> impl Iterator<Item = usize> {
        let mut pending = vec![root];
        std::iter::from_fn(move || {
            pending.pop().inspect(|&step| pending.extend(self.written.steps[step].premises.iter().rev()))
        })
    }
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
        let mut terms = self.terms.clone();
        let header = proof::header(proof).semantics.filter(|_| options.semantics.is_none());
        let semantics_name = options.semantics.as_deref().or(header.as_ref().map(|it| it.text.as_str()));
        let known = self
            .semantics_named(semantics_name)
            .map_err(|error| error.at(header.as_ref().map(|it| it.span.clone())));
        let semantics_name = if header.is_some() {
            semantics_name.filter(|_| known.is_ok())
        } else {
            known.clone().map(|_| semantics_name)?
        };
        let goal = options.goal.as_ref().map(|text| {
            crate::derive::read_goal(self, semantics_name, &Source::new("--goal", text).whole(), &mut terms)
        });
        let goal: Option<(&Semantics, Problem)> = goal.transpose()?;
        let (written, steps, derivations, about_goal, misses_goal, is_past_limit, findings, proved) =
            Default::default();
        let mut report = Report {
            language: self,
            terms,
            written,
            steps,
            derivations,
            about_goal,
            misses_goal,
            is_past_limit,
            findings,
            verdict: Verdict::Valid,
            proved,
        };
        match known
            .and_then(|preferred| Ok((preferred, proof::read(proof, &statements::Dialect::new(self))?)))
        {
            Ok((preferred, written)) => report.judge(written, preferred, goal, options, proof),
            Err(error) => report.fault(&error),
        }
        report.findings.sort_by_key(|it| {
            it.span.as_ref().map(|span| (span.source.name() != proof.name(), span.bytes.start))
        });
        report.findings.dedup_by(|one, other| {
            one.line_and_column() == other.line_and_column() && one.message() == other.message()
        });
        Ok(report)
    }
}

impl<'a> Report<'a> {
    fn judge(
        &mut self,
        written: Written,
        preferred: &'a Semantics,
        goal: Option<(&Semantics, Problem)>,
        options: &CheckOptions,
        proof: &Source,
    ) {
        written.faults.iter().for_each(|fault| self.fault(fault));
        if written.roots.is_empty() && written.faults.is_empty() {
            let help =
                "write a conclusion such as `1 ⇓ 1` with its premises indented under it, or a tree in LaTeX";
            return self.fault(
                &Error::input("this file holds no derivation").at(proof.span(0..0)).help(help.to_owned()),
            );
        }
        self.written = written;
        self.read_lines(preferred);
        self.derivations =
            self.written.roots.iter().map(|&root| Derivation { root, verdict: Verdict::Valid }).collect();
        let mut checker = steps::Checker::new(options);
        if let Some((semantics, goal)) = &goal {
            self.pin_goal(semantics, goal, options.goal.as_deref().unwrap_or_default(), proof);
        }
        let leaves = checker.judge_trees(self);
        self.settle_leaves(leaves, &mut checker);
        self.check_trace_claims();
        self.proved = self.conclusions();
    }
}
