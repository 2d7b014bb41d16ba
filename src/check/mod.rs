//! Judging hand-written proofs by the rules that derive.
//!
//! [`check`] is a pipeline of values. Every written step starts out unjudged, each stage gives an
//! [`Outcome`] to the steps that are its business, and [`verdict::verdict`] alone says what those
//! come to. Words are found last, by `explain`, and change nothing.

mod conditions;
mod explain;
mod goal;
mod judge;
mod lemmas;
mod outcome;
mod proof;
mod proved;
mod prover;
mod semantics;
mod statements;
mod traces;
mod verdict;

pub(crate) use goal::GoalOutcome;
pub(crate) use outcome::Outcome;
pub(crate) use statements::Statement;
pub use verdict::Verdict;

use rustc_hash::FxHashMap;

use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::monitor::Monitor;
use crate::base::source::Source;
use crate::proof::{Dialect, Root, StepId, Written};
use crate::rules::{Language, SemanticsId};
use crate::term::Terms;
use goal::Target;
use proof::Proof;
use prover::Prover;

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
    /// Is told how many steps are judged, and can cancel the work.
    pub monitor: Monitor,
}

/// A proof, judged. It borrows nothing.
#[derive(Debug)]
pub(crate) struct Checked {
    pub source: Source,
    pub terms: Terms,
    pub written: Written,
    /// In step with `written.steps`.
    pub steps: Vec<CheckedStep>,
    /// The roots of `written`, but for the claims that are no derivations.
    pub derivations: Vec<Root>,
    pub goal: GoalOutcome,
    pub verdict: Verdict,
    pub is_past_limit: bool,
    /// In the order of the file.
    pub findings: Vec<Diagnostic>,
    /// The message of each step that is wrong or cannot be read.
    pub mistakes: FxHashMap<StepId, String>,
    pub proved: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct CheckedStep {
    pub statement: Statement,
    pub semantics: SemanticsId,
    pub outcome: Outcome,
    /// Of the step, of all that is over it, and of the derivations that these rest on.
    pub verdict: Verdict,
}

/// What is wrong with the proof is in the result. An `Err` is about the options, or cancelling.
pub(crate) fn check(language: &Language, source: &Source, options: &CheckOptions) -> Result<Checked> {
    let mut terms = language.terms.clone();
    let in_options =
        options.semantics.as_deref().map(|name| language.semantics_named(Some(name))).transpose()?;
    // A bad header is a fault of the file, where a bad option is one of the call.
    let (named, header_fault) =
        match in_options.map_or_else(|| semantics_in_header(language, source), |it| Ok(Some(it.id))) {
            Ok(named) => (named, None),
            Err(fault) => (None, Some(fault)),
        };
    let target =
        options.goal.as_deref().map(|goal| Target::read(goal, named, language, &mut terms)).transpose()?;

    let dialect = Dialect::new(language, terms, &options.monitor);
    let read = header_fault.map_or_else(|| crate::proof::read(source, &dialect), Err);
    let mut written = read.unwrap_or_else(|error| Written { unread: vec![error], ..Written::default() });
    let (statements, parsed, mut terms) = statements::parse(language, &written, dialect.into_parser());
    // A definition that cannot be used is work that was not read.
    written.unread.extend(parsed.bad_definitions.iter().cloned());
    let semantics = semantics::choose(language, &written, &statements, named, &mut terms);
    let proof = Proof { language, options, written: &written, parsed: &parsed, statements, semantics };

    let mut prover = Prover::new(&options.monitor);
    let judged = judge::judge(&proof, target.as_ref(), &mut prover, &mut terms)?;
    // Judging settles how each `-1` is read, and the later stages keep to that.
    let proof = Proof { statements: judged.statements, ..proof };
    let outcomes = lemmas::settle(&proof, judged.outcomes, judged.open_leaves, &mut prover, &mut terms);
    let outcomes = traces::settle(&proof, outcomes, &mut prover, &mut terms);
    let derivations = proof.derivations(&outcomes);
    let goal = target.as_ref().map_or(GoalOutcome::NotSet, |it| it.settle(&proof, &derivations, &mut terms));

    let verdict = verdict::verdict(&outcomes, &written.unread, &goal);
    let verdicts = verdict::of_each_step(&written, &outcomes);

    let explained = explain::explain(&proof, &outcomes, &goal, source, &mut prover, &mut terms);
    let proved = proved::proved(&proof, &derivations, &outcomes, &verdicts, &mut terms);
    // Once work is cancelled, parses and searches fail at once, so what was found means nothing.
    options.monitor.go_on()?;
    let is_limit = |error: &Error| error.kind() == ErrorKind::Limit;
    let is_past_limit = written.unread.iter().chain(parsed.errors.values()).any(is_limit);
    let steps = StepId::all(&written.steps).zip(outcomes).map(|(step, outcome)| CheckedStep {
        statement: proof.statements[step],
        semantics: proof.semantics[step],
        outcome,
        verdict: verdicts[step],
    });
    let steps = steps.collect();
    let explain::Explained { findings, mistakes } = explained;
    Ok(Checked {
        source: source.clone(),
        terms,
        written,
        steps,
        derivations,
        goal,
        verdict,
        is_past_limit,
        findings,
        mistakes,
        proved,
    })
}

/// The semantics that the proof names for itself.
fn semantics_in_header(language: &Language, source: &Source) -> Result<Option<SemanticsId>> {
    let Some(name) = crate::proof::header(source).semantics else { return Ok(None) };
    Ok(Some(language.semantics_named(Some(&name.text)).map_err(|error| error.at(name.span))?.id))
}
