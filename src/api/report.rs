//! The report on a proof.

use std::io::Write;
use std::marker::PhantomData;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Language;
use crate::base::diagnostic::{Diagnostic, Setting};
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::base::span::{Span, TextRange};
use crate::check::{CheckOptions, Checked, Outcome, Statement, Verdict};
use crate::present::{Presenter, RenderOptions};
use crate::proof::{Root, StepId, Written};
use crate::rules;
use crate::term::{Head, Term, Terms};

/// A proof, judged. It borrows nothing: its lifetime is
/// kept so that programs written for the first release still compile.
#[derive(Debug)]
pub struct Report<'a> {
    /// What was judged in each language. There is at least one.
    pub(super) shares: Vec<(Language, Checked)>,
    pub(super) options: CheckOptions,
    findings: Vec<Diagnostic>,
    proved: Vec<String>,
    lifetime: PhantomData<&'a ()>,
}

/// One derivation of a file, or one part of the file that could not be read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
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

/// One written step, or one side condition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StepReport {
    /// The name of the source that it is in.
    pub file: String,
    /// Where its judgment or condition is written.
    pub range: TextRange,
    /// That text, without markup.
    pub text: String,
    /// What became of the step itself.
    pub outcome: StepOutcome,
    /// Of the step, of all that is over it, and of the derivations that these rest on.
    pub verdict: Verdict,
    /// The rule that fits it, if one does.
    pub rule: Option<String>,
    /// Why it is wrong or cannot be read.
    pub mistake: Option<String>,
    /// The steps over its bar, as indices of [`Report::steps`].
    pub premises: Vec<usize>,
    /// The steps elsewhere in the file that it rests on, as such indices.
    pub rests_on: Vec<usize>,
    /// The language that it was read in.
    #[serde(default)]
    pub language: String,
    /// The semantics that it was read in.
    #[serde(default)]
    pub semantics: String,
}

/// What became of one written step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum StepOutcome {
    /// It follows from its premises by a rule.
    Follows,
    /// It is a side condition, and true.
    Holds,
    /// It repeats the conclusion of another derivation, or sums up some small steps.
    RestsOnOthers,
    /// It is a displayed judgment that is neither derived nor found false.
    Remark,
    /// It is taken on trust.
    Hole,
    /// It is wrong.
    Wrong,
    /// It cannot be read.
    Unreadable,
    /// A fault of another step kept it from being judged.
    Unjudged,
    /// It is a link of a chain, and the rules give the steps over it.
    Derived,
    /// It is a part of a rule that the file only states.
    SetAside,
}

impl StepOutcome {
    fn of(outcome: &Outcome) -> StepOutcome {
        match outcome {
            Outcome::Follows(_) => StepOutcome::Follows,
            Outcome::Holds => StepOutcome::Holds,
            Outcome::Derived(_) => StepOutcome::Derived,
            Outcome::SetAside => StepOutcome::SetAside,
            Outcome::RestsOn(_) | Outcome::BorneOut(_) => StepOutcome::RestsOnOthers,
            Outcome::Remark(_) => StepOutcome::Remark,
            Outcome::Hole(_) => StepOutcome::Hole,
            Outcome::Wrong(_) => StepOutcome::Wrong,
            Outcome::Unreadable => StepOutcome::Unreadable,
            Outcome::Unjudged => StepOutcome::Unjudged,
        }
    }
}

impl Report<'_> {
    pub(super) fn new(
        mut shares: Vec<(Language, Checked)>,
        mut findings: Vec<Diagnostic>,
        options: &CheckOptions,
    ) -> Report<'static> {
        let mut proved = Vec::new();
        for (_, checked) in &mut shares {
            findings.append(&mut checked.findings);
            proved.append(&mut checked.proved);
        }
        let own = shares[0].1.source.name();
        findings.sort_by_key(|it| it.span.as_ref().map(|span| (span.source.name() != own, span.bytes.start)));
        Report { shares, options: options.clone(), findings, proved, lifetime: PhantomData }
    }

    fn all(&self) -> impl Iterator<Item = &Checked> {
        self.shares.iter().map(|(_, checked)| checked)
    }

    /// The languages that it was judged in. There are several only where they were guessed.
    pub fn languages(&self) -> impl Iterator<Item = &Language> {
        self.shares.iter().map(|(language, _)| language)
    }

    /// What the proof comes to.
    pub fn verdict(&self) -> Verdict {
        self.all().map(|it| it.verdict).fold(Verdict::Valid, Verdict::max)
    }

    /// Whether a limit kept some of the proof from being read.
    pub fn is_past_limit(&self) -> bool {
        self.all().any(|it| it.is_past_limit)
    }

    /// Each mistake, hole and note, in the order of the file.
    pub fn findings(&self) -> &[Diagnostic] {
        &self.findings
    }

    /// What its valid derivations prove, shortened where that is long.
    pub fn proved(&self) -> &[String] {
        &self.proved
    }

    /// Each derivation and each unread part with its own verdict, in the order of the file.
    pub fn derivations(&self) -> Vec<DerivationReport> {
        let mut all: Vec<_> =
            self.shares.iter().flat_map(|(language, checked)| derivations(language, checked)).collect();
        all.sort_by(|one, other| self.file_order(one).cmp(&self.file_order(other)));
        all
    }

    /// Every step that was read, tree after tree, with each step before its premises.
    ///
    /// ```
    /// use derivant::{CheckOptions, Language, Source, StepOutcome};
    ///
    /// let proof = Source::new("homework", "1 + 2 ⇓ 3\n  1 ⇓ 1\n  2 + ⇓ 2\n");
    /// let steps = Language::load("expr")?.check(&proof, &CheckOptions::default())?.steps();
    /// assert_eq!(steps[1].rule.as_deref(), Some("Num"));
    /// assert_eq!((steps[2].outcome, steps[2].range.line), (StepOutcome::Unreadable, 3));
    /// # Ok::<(), derivant::Error>(())
    /// ```
    pub fn steps(&self) -> Vec<StepReport> {
        let mut all = Vec::new();
        self.shares.iter().for_each(|(language, checked)| all.extend(steps(language, checked, all.len())));
        all
    }

    /// The share that has this one of [`Report::steps`], and the step's place there.
    pub(super) fn find_step(&self, mut index: usize) -> Option<(&rules::Language, &Checked, StepId)> {
        for (Language(language), checked) in &self.shares {
            match index.checked_sub(checked.steps.len()) {
                None => return Some((language, checked, StepId::new(index))),
                Some(rest) => index = rest,
            }
        }
        None
    }

    /// The proof, and each file that it includes steps from.
    pub fn sources(&self) -> Vec<&Source> {
        let mut sources = vec![&self.shares[0].1.source];
        for step in self.all().flat_map(|it| &it.written.steps) {
            if !sources.iter().any(|it| it.is(&step.text.span.source)) {
                sources.push(&step.text.span.source);
            }
        }
        sources
    }

    /// The proof's own file comes before those that it includes.
    fn file_order<'d>(&self, derivation: &'d DerivationReport) -> (bool, &'d str, usize) {
        (derivation.file != self.shares[0].1.source.name(), &derivation.file, derivation.line)
    }

    /// Writes the proof in another format, with its holes drawn and its wrong steps marked.
    ///
    /// A step that cannot be read is shown as it was typed, so a half-typed proof can be rendered.
    /// An `Err` means that there is no step at all, or that the steps are in several languages.
    pub fn render(&self, options: &RenderOptions, out: &mut dyn Write) -> Result<()> {
        let mut shares = self.shares.iter().filter(|(_, checked)| !checked.derivations.is_empty());
        let Some((Language(language), checked)) = shares.next() else {
            return Err(Error::input("a proof that cannot be read cannot be rendered"));
        };
        if let Some((other, _)) = shares.next() {
            let title = format!("this proof has derivations in {} and in {}", language.name, other.name());
            return Err(Error::input(title)
                .with_help("render a file for each, or name one language")
                .with_settings([Setting::Language]));
        }
        let semantics = &language.semantics[checked.steps[checked.derivations[0].step].semantics];
        let mut terms = checked.terms.clone();
        let mut presenter = Presenter::new(language, semantics, options, &mut terms);
        presenter.proof(checked);
        presenter.write(out)
    }
}

/// `first` is the index that the first of them has among all.
fn steps(Language(language): &Language, checked: &Checked, first: usize) -> Vec<StepReport> {
    let indices = |steps: &[StepId]| steps.iter().map(|it| first + it.index()).collect();
    let report = |id: StepId| {
        let written = &checked.written.steps[id];
        let step = &checked.steps[id];
        let rules = &language.semantics[step.semantics].rules;
        StepReport {
            file: written.text.span.source.name().to_owned(),
            range: written.text.span.range(),
            text: written.text.text.clone(),
            outcome: StepOutcome::of(&step.outcome),
            verdict: step.verdict,
            rule: step.outcome.application().map(|it| rules[it.rule].label(&it.slots, &checked.terms)),
            mistake: checked.mistakes.get(&id).cloned(),
            premises: indices(&written.premises),
            rests_on: indices(step.outcome.stands_on()),
            language: language.name.clone(),
            semantics: language.semantics[step.semantics].name.clone(),
        }
    };
    StepId::all(&checked.steps).map(report).collect()
}

fn derivations(Language(language): &Language, checked: &Checked) -> Vec<DerivationReport> {
    // This is all that is known of a part that was not read.
    let located = |span: &Span| DerivationReport {
        file: span.source.name().to_owned(),
        line: span.line(),
        end_line: span.source.line_of(span.bytes.end.saturating_sub(1).max(span.bytes.start)),
        verdict: Verdict::Unreadable,
        language: language.name.clone(),
        semantics: None,
        conclusion: None,
    };
    let mut terms = checked.terms.clone();
    let mut printed = FxHashMap::default();
    let mut all = Vec::with_capacity(checked.derivations.len());
    for roots in Written::derivations(&checked.derivations).chain(checked.rules.chunks(1)) {
        let step = &checked.steps[roots[0].step];
        let conclusion = conclusion(language, checked, roots, &mut terms);
        let verdicts = roots.iter().map(|it| checked.steps[it.step].verdict);
        all.push(DerivationReport {
            verdict: if matches!(step.outcome, Outcome::SetAside) {
                Verdict::Rule
            } else {
                verdicts.fold(step.verdict, Verdict::max)
            },
            semantics: conclusion.map(|_| language.semantics[step.semantics].name.clone()),
            conclusion: conclusion
                .map(|it| printed.entry(it).or_insert_with(|| language.brief(it, &mut terms)).clone()),
            ..located(&checked.written.extent_of_all(roots))
        });
    }
    all.extend(
        checked.written.unread.iter().filter_map(|error| error.diagnostic().span.as_ref()).map(located),
    );
    all
}

/// Of a tree, or from the first term of a chain to its last.
fn conclusion(
    language: &rules::Language,
    checked: &Checked,
    roots: &[Root],
    terms: &mut Terms,
) -> Option<Term> {
    let [first, last] = [&roots[0], &roots[roots.len() - 1]].map(|it| &checked.steps[it.step]);
    let semantics = &language.semantics[first.semantics];
    let judgment = match (first.statement, last.statement) {
        (Statement::Judgment(judgment), _) if roots.len() == 1 => return Some(judgment),
        (
            Statement::Judgment(start) | Statement::Trace(start),
            Statement::Judgment(end) | Statement::Trace(end),
        ) => match (semantics.take_apart(start, terms), semantics.take_apart(end, terms)) {
            (Some(start), Some(end)) => {
                semantics.forms[start.form].assemble(&start.inputs, &end.outputs, terms)
            }
            _ => start,
        },
        _ => return None,
    };
    Some(terms.make(Head::TRACE, &[judgment]))
}
