//! Judging hand-written proofs by the rules that derive.
//!
//! [`check`] is a pipeline of values. Every written step starts out unjudged, each stage gives an
//! [`Outcome`] to the steps that are its business, and [`verdict::verdict`] alone says what those
//! come to. Words are found last, by `explain`, and change nothing.

mod abbreviations;
mod advice;
mod conditions;
mod contexts;
mod explain;
mod fill;
mod goal;
mod judge;
mod lemmas;
mod letters;
mod links;
mod outcome;
mod own_names;
mod proof;
mod proved;
mod prover;
mod qualifiers;
mod references;
mod restated;
mod semantics;
mod statements;
mod survey;
mod traces;
mod trying;
mod verdict;

pub(crate) use advice::{Adviser, Premise};
pub(crate) use goal::GoalOutcome;
pub(crate) use outcome::{Mistake, Outcome};
pub(crate) use prover::DerivedStep;
pub(crate) use statements::{Asked, Statement};
pub(crate) use survey::{Fit, Score, Survey, survey};
pub(crate) use trying::try_rule;
pub use verdict::Verdict;

use rustc_hash::FxHashMap;

use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::monitor::Monitor;
use crate::base::source::Source;
use crate::base::span::Span;
use crate::proof::{Dialect, Expansions, MacroSources, Root, StepId, TextParser, Written};
use crate::rules::{Language, SemanticsId};
use crate::term::{Allowance, Terms};
use goal::Target;
use proof::Proof;
use prover::Prover;
use statements::ParsedSteps;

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
    /// A link of a chain that needs premises is a hole.
    pub require_trees: bool,
    /// Holes, links and premises that are left out are derived first, where the rules can.
    pub fill: bool,
    /// LaTeX whose macros every proof may use.
    pub preamble: Option<Source>,
    /// LaTeX and Typst may take definitions from a file such as `../macros.tex`. Otherwise nothing
    /// outside a proof's own folder is opened, as suits proofs that others sent.
    pub macros_from_above: bool,
    /// Rule names are not looked at.
    pub ignore_names: bool,
    /// Is told how many steps are judged, and can cancel the work.
    pub monitor: Monitor,
    pub(crate) allowance: Allowance,
}

impl CheckOptions {
    /// For one proof.
    pub(crate) fn expansions(&self) -> Expansions {
        Expansions::new(MacroSources { preamble: self.preamble.clone(), looks_above: self.macros_from_above })
    }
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
    /// The roots that only state a rule.
    pub rules: Vec<Root>,
    pub goal: GoalOutcome,
    pub verdict: Verdict,
    pub is_past_limit: bool,
    /// In the order of the file.
    pub findings: Vec<Diagnostic>,
    /// The message of each step that is wrong or cannot be read.
    pub mistakes: FxHashMap<StepId, String>,
    /// Where each place of a judgment is written, for the steps that are holes or wrong.
    pub places: FxHashMap<StepId, Vec<Option<Span>>>,
    pub proved: Vec<String>,
    /// The derivations that have a line which the language does not read.
    pub foreign: Vec<Span>,
}

/// The share of a file that is judged in one language.
pub(crate) struct Share<'a> {
    /// How the part of the file at a span is to be read, or `None` if in another language.
    pub at: &'a dyn Fn(&Span) -> Option<Asked>,
    /// Whether the other shares have derivations.
    pub has_other_work: bool,
    pub expansions: &'a Expansions,
}

#[derive(Debug)]
pub(crate) struct CheckedStep {
    pub statement: Statement,
    pub semantics: SemanticsId,
    pub outcome: Outcome,
    /// Of the step, of all that is over it, and of the derivations that these rest on.
    pub verdict: Verdict,
}

/// What is wrong with the proof is in the result. An `Err` is about the options, cancelling or the allowance.
pub(crate) fn check(language: &Language, source: &Source, options: &CheckOptions) -> Result<Checked> {
    check_share(language, source, options, None)
}

pub(crate) fn check_share(
    language: &Language,
    source: &Source,
    options: &CheckOptions,
    share: Option<&Share>,
) -> Result<Checked> {
    let mut terms = language.terms.clone();
    terms.allow(options.allowance);
    let in_options =
        options.semantics.as_deref().map(|name| language.semantics_named(Some(name))).transpose()?;
    // A bad header is a fault of the file, where a bad option is one of the call.
    let named = in_options.map_or_else(|| semantics_in_header(language, source), |it| Ok(Some(it.id)));
    let semantics = named.clone().unwrap_or(None);
    let target = options
        .goal
        .as_deref()
        .map(|goal| Target::read(goal, semantics, language, &mut terms))
        .transpose()?;

    let expansions = share.map_or_else(|| options.expansions(), |it| it.expansions.clone());
    let (mut written, parser) = read(language, source, options, expansions, terms);
    if let Err(fault) = named {
        written = Written { unread: vec![fault], ..Written::default() };
    }
    let census = own_names::census(language, &written);
    let job = Job { language, source, options, share, semantics, target: target.as_ref(), census: &census };
    let checked = job.judge(written, parser)?;
    if !options.fill || checked.verdict == Verdict::Unreadable {
        return Ok(checked);
    }
    let filled = fill::filled(language, &checked, &options.monitor);
    job.judge(filled, TextParser::new(language, checked.terms, &options.monitor))
}

/// Whether a language has this semantics, and reads this goal.
pub(crate) fn suits(language: &Language, semantics: Option<&str>, goal: Option<&str>) -> bool {
    let Ok(named) = semantics.map(|name| language.semantics_named(Some(name))).transpose() else {
        return false;
    };
    goal.is_none_or(|goal| {
        Target::read(goal, named.map(|it| it.id), language, &mut language.terms.clone()).is_ok()
    })
}

fn read<'a>(
    language: &'a Language,
    source: &Source,
    options: &'a CheckOptions,
    expansions: Expansions,
    terms: Terms,
) -> (Written, TextParser<'a>) {
    let dialect = Dialect::new(language, terms, &options.monitor, expansions);
    let read = crate::proof::read(source, &dialect);
    let mut written = read.unwrap_or_else(|error| Written { unread: vec![error], ..Written::default() });
    let mut parser = dialect.into_parser();
    if !crate::proof::is_machine_written(source) {
        letters::part(language, &mut written, &mut parser);
    }
    (written, parser)
}

/// What each step says once all its names have a meaning, and the semantics that it is read in.
fn prepare<'a>(
    language: &'a Language,
    written: &Written,
    parser: &mut TextParser<'a>,
    asked: &dyn Fn(&Root) -> Asked,
    prover: &mut Prover,
) -> (Vec<Statement>, ParsedSteps, Vec<SemanticsId>) {
    let (mut statements, mut parsed) = statements::parse(language, written, parser, asked);
    let terms = &mut parser.terms;
    let semantics = semantics::choose(language, written, &statements, asked, terms);
    contexts::reorder(written, &mut statements, &mut parsed, terms);
    abbreviations::solve(language, written, &semantics, &mut statements, &mut parsed, prover, terms);
    references::resolve(language, written, &semantics, &mut statements, &mut parsed, prover, terms);
    (statements, parsed, semantics)
}

/// All that is settled before any step is looked at.
struct Job<'a> {
    language: &'a Language,
    source: &'a Source,
    options: &'a CheckOptions,
    share: Option<&'a Share<'a>>,
    /// The one that the options or the header name.
    semantics: Option<SemanticsId>,
    target: Option<&'a Target>,
    census: &'a [own_names::Name],
}

impl<'a> Job<'a> {
    fn is_in_share(&self, finding: &Diagnostic) -> bool {
        self.share.zip(finding.span.as_ref()).is_none_or(|(share, span)| (share.at)(span).is_some())
    }

    fn asked(&self, root: &Root, written: &Written) -> Asked {
        let guessed = self.share.and_then(|share| (share.at)(&written.extent(root)));
        self.semantics.map(Asked::InTies).or(guessed).unwrap_or(Asked::Nothing)
    }

    fn judge(&self, mut written: Written, mut parser: TextParser<'a>) -> Result<Checked> {
        let Job { language, source, options, target, .. } = *self;
        let has_other_work = self.share.is_some_and(|it| it.has_other_work);
        if let Some(share) = self.share {
            written.retain(|written, roots| (share.at)(&written.extent_of_all(roots)).is_some());
        }
        let mut prover = Prover::new(&options.monitor);
        let (statements, mut parsed, semantics) =
            prepare(language, &written, &mut parser, &|root| self.asked(root, &written), &mut prover);
        statements::place_errors(&written, &mut parsed, &mut parser);
        let mut terms = parser.terms;
        // A definition that cannot be used is work that was not read.
        written.unread.append(&mut parsed.bad_definitions);
        written.unread.retain(|it| self.is_in_share(it.diagnostic()));
        written.notes.retain(|it| self.is_in_share(it));
        parsed.notes.retain(|it| !has_other_work || it.code != Code::UnusedDefinition);
        if !options.require_names && !options.ignore_names {
            own_names::set_aside(language, self.census, &semantics, &mut written);
        }
        let proof = Proof { language, options, written: &written, parsed: &parsed, statements, semantics };

        let mut judged = judge::judge(&proof, target, &mut prover, &mut terms)?;
        let restated = restated::set_aside(&proof, &mut judged, has_other_work, &terms);

        // Judging settles how each `-1` is read, and the later stages keep to that.
        let proof = Proof { statements: judged.statements, ..proof };
        let outcomes = lemmas::settle(&proof, judged.outcomes, judged.open_leaves, &mut prover, &mut terms);
        let outcomes = traces::settle(&proof, outcomes, &mut prover, &mut terms);
        let derivations = proof.derivations(&outcomes);
        let goal = target.map_or(GoalOutcome::NotSet, |it| it.settle(&proof, &derivations, &mut terms));

        let has_work = has_other_work || verdict::has_work(&outcomes);
        let verdict = verdict::verdict(&outcomes, &written.unread, &goal, has_work);
        let verdicts = verdict::of_each_step(&written, &outcomes);

        let facts = explain::Facts { outcomes: &outcomes, goal: &goal, restated: &restated, has_work };
        let explained = explain::explain(&proof, &facts, source, &mut prover, &mut terms);
        let proved = proved::proved(&proof, &derivations, &outcomes, &verdicts, &mut terms);
        // Once work is cancelled or its allowance spent, parses and searches fail at once, so what was found means nothing.
        options.monitor.go_on()?;
        terms.check_allowance()?;
        let is_limit = |error: &Error| error.kind() == ErrorKind::Limit;
        let is_past_limit = written.unread.iter().chain(parsed.errors.values()).any(is_limit);
        let places = proof.unfinished_places(&outcomes);
        let steps = StepId::all(&written.steps).zip(outcomes).map(|(step, outcome)| CheckedStep {
            statement: proof.statements[step],
            semantics: proof.semantics[step],
            outcome,
            verdict: verdicts[step],
        });
        let steps = steps.collect();
        let explain::Explained { findings, mistakes, foreign } = explained;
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
            places,
            proved,
            foreign,
            rules: restated.into_iter().map(|it| it.root).collect(),
        })
    }
}

/// The semantics that the proof names for itself.
fn semantics_in_header(language: &Language, source: &Source) -> Result<Option<SemanticsId>> {
    let Some(name) = crate::proof::header(source).semantics else { return Ok(None) };
    Ok(Some(language.semantics_named(Some(&name.text)).map_err(|error| error.at(name.span))?.id))
}
