//! The words for each outcome: where, what was needed, what was found, and what to try.

mod echoes;
mod flaw;
mod misfit;

use rustc_hash::FxHashMap;

use super::goal::Shortfall;
use super::outcome::{Hole, Mistake, Refutation, Remark};
use super::proof::Proof;
use super::prover::Prover;
use super::restated::Restated;
use super::statements::stray_part;
use super::{GoalOutcome, Outcome, Statement};
use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::source::Source;
use crate::base::span::Span;
use crate::proof::arrows::Count;
use crate::proof::{Root, StepId, Written};
use crate::rules::Matcher;
use crate::term::{Contents, Head, Term, Terms};
use echoes::Echoes;

/// How much of a goal a message repeats.
const LONGEST_GOAL: usize = 200;

pub(super) struct Explained {
    /// In the order of the file, and then of the files that it includes.
    pub findings: Vec<Diagnostic>,
    pub mistakes: FxHashMap<StepId, String>,
    /// The derivations that have a line which the language does not read.
    pub foreign: Vec<Span>,
}

/// What was found of a proof.
pub(super) struct Facts<'a> {
    pub outcomes: &'a [Outcome],
    pub goal: &'a GoalOutcome,
    pub restated: &'a [Restated],
    pub has_work: bool,
}

pub(super) fn explain(
    proof: &Proof,
    &Facts { outcomes, goal, restated, has_work }: &Facts,
    source: &Source,
    prover: &mut Prover,
    terms: &mut Terms,
) -> Explained {
    let mut findings: Vec<_> = proof.written.unread.iter().map(|error| error.diagnostic().clone()).collect();
    if findings.is_empty() && !has_work {
        let help =
            "write a conclusion such as `1 ⇓ 1` with its premises indented under it, or a tree in LaTeX";
        findings.push(
            Diagnostic::error(Code::NoWork, "this file holds no derivation")
                .at(source.span(0..0))
                .with_help(help),
        );
    } else if let GoalOutcome::Missed { about, why } = goal {
        let root = about.last().or(proof.written.roots.first().map(|it| &it.step));
        let span = root.map_or(source.span(0..0), |&root| proof.written.steps[root].text.span.clone());
        findings.push(missed_goal(proof, *why, terms).at(span));
    }
    let mut mistakes = FxHashMap::default();
    let mut foreign = Vec::new();
    for roots in Written::derivations(&proof.written.roots) {
        let mut echoes = Echoes::default();
        let mut is_foreign = false;
        for step in roots.iter().flat_map(Root::steps).map(StepId::new) {
            let mut explainer = Explainer { proof, step, matcher: proof.matcher(step, terms), prover };
            let Some(finding) = explainer.outcome(&outcomes[step]) else { continue };
            let is_fault = matches!(outcomes[step], Outcome::Wrong(_) | Outcome::Unreadable);
            let stray = explainer.stray_word().filter(|_| finding.severity != Severity::Note);
            is_foreign |= stray.is_some() || matches!(outcomes[step], Outcome::Unreadable);
            let finding = stray.unwrap_or(finding);
            if is_fault {
                mistakes.insert(step, finding.message());
            }
            if !echoes.is_echo(&mut explainer, &outcomes[step], &finding) {
                findings.push(finding);
            }
        }
        foreign.extend(is_foreign.then(|| proof.written.extent_of_all(roots)));
    }
    findings.extend(other_notation(proof, outcomes, terms));
    findings.extend(restated.iter().map(|it| set_aside(proof, it)));
    findings.extend(proof.written.notes.iter().chain(&proof.parsed.notes).cloned());
    findings.sort_by_key(|it| it.span.as_ref().map(|span| (!span.source.is(source), span.bytes.start)));
    // A bad definition or a shared node is found at each of its uses.
    let start = |it: &Diagnostic| it.span.as_ref().map(|span| span.bytes.start);
    findings.dedup_by(|one, other| {
        start(one) == start(other) && one.file() == other.file() && one.message() == other.message()
    });
    Explained { findings, mistakes, foreign }
}

/// One note, at the first step that is not in the language's own notation.
fn other_notation(proof: &Proof, outcomes: &[Outcome], terms: &mut Terms) -> Option<Diagnostic> {
    let is_judged = |&&step: &&StepId| !matches!(outcomes[step], Outcome::SetAside | Outcome::Remark(_));
    let with_judgment = |&step: &StepId| Some((step, proof.statements[step].judgment()?));
    let (step, judgment) =
        proof.parsed.reworded.iter().filter(is_judged).filter_map(with_judgment).min_by_key(|it| it.0)?;
    let note = Diagnostic::note(
        Code::Assumed,
        format!("this is another notation than that of {}", proof.language.name),
    );
    let label = format!("read as `{}`", proof.language.brief(judgment, terms));
    Some(note.at(proof.written.steps[step].text.span.clone()).with_label(label))
}

fn set_aside(proof: &Proof, Restated { root, rule }: &Restated) -> Diagnostic {
    let language = proof.language;
    let label = match *rule {
        Some((semantics, rule)) => {
            format!("it has the form of {}", language.label(&language.semantics[semantics].rules[rule].name))
        }
        None => format!("it is none of the rules of {}, and was not checked", language.name),
    };
    let note = Diagnostic::note(Code::RuleStatement, "this states a rule, and is set aside");
    note.at(proof.written.steps[root.step].text.span.clone()).with_label(label)
}

fn missed_goal(proof: &Proof, why: Shortfall, terms: &mut Terms) -> Diagnostic {
    let goal = proof.options.goal.as_deref().unwrap_or_default();
    let title = format!("the goal `{}` is not proved", &goal[..goal.floor_char_boundary(LONGEST_GOAL)]);
    Diagnostic::error(Code::GoalNotProved, title).with_label(match why {
        Shortfall::NoDerivation => "no whole derivation here is about it".to_owned(),
        Shortfall::OtherResult => "this derivation ends in another result".to_owned(),
        Shortfall::StopsAt(term) => no_step_from(&proof.language.brief(term, terms)),
    })
}

fn no_step_from(term: &str) -> String {
    format!("no step here goes on from `{term}`")
}

/// Explains one step.
struct Explainer<'a> {
    proof: &'a Proof<'a>,
    step: StepId,
    matcher: Matcher<'a>,
    prover: &'a mut Prover,
}

impl Explainer<'_> {
    fn show(&mut self, term: Term) -> String {
        self.matcher.language.brief(term, self.matcher.terms)
    }

    fn span_of(&self, step: StepId) -> Span {
        let written = &self.proof.written.steps[step];
        written.arrow.clone().unwrap_or(written.text.span.clone())
    }

    /// A word that the language does not have is the first thing wrong with its step.
    fn stray_word(&self) -> Option<Diagnostic> {
        let (language, terms) = (self.matcher.language, &*self.matcher.terms);
        let (word, sort) = stray_part(self.proof.statements[self.step].judgment()?, language, terms)?;
        let word = (terms.head(word) == Head::NAME).then(|| terms.word(word))?;
        let description = &terms.signature.sorts[sort].description;
        let kind = description.strip_prefix("a ").or(description.strip_prefix("an "))?;
        let text = &self.proof.written.steps[self.step].text;
        let span = self.narrowed_to(text.text.find(word).map(|at| text.locate(at..at + word.len())));
        Some(
            Diagnostic::error(Code::UndefinedName, format!("`{word}` is no {kind} of {}", language.name))
                .at(span),
        )
    }

    /// A finding is on the line where its step's conclusion starts. It spans the part that is
    /// wrong if that starts there too, and otherwise the conclusion.
    fn narrowed_to(&self, part: Option<Span>) -> Span {
        let whole = self.span_of(self.step);
        let is_near = |it: &Span| it.source.is(&whole.source) && it.line() == whole.line();
        part.filter(|it| is_near(it) && !self.proof.is_link(self.step)).unwrap_or(whole)
    }

    /// Where one place of the conclusion is written.
    fn span_of_place(&self, place: usize) -> Option<Span> {
        let bytes = self.proof.parsed.judgments.get(&self.step)?.places.get(place)?.clone()?;
        Some(self.proof.written.steps[self.step].text.locate(bytes))
    }

    fn outcome(&mut self, outcome: &Outcome) -> Option<Diagnostic> {
        let finding = match outcome {
            Outcome::Holds => {
                let name = self.proof.rule_names(self.step).first()?;
                Diagnostic::note(Code::PassedOver, "a side condition is computed, so its label is not judged")
                    .at(name.span.clone())
            }
            Outcome::Remark(Remark::Unproved) => {
                Diagnostic::note(Code::UnprovedClaim, "this judgment is stated, and not derived")
            }
            Outcome::Derived(None) => {
                Diagnostic::note(Code::UnprovedClaim, "this link sums up steps that are not shown")
                    .with_label("the rules do lead from its start to its end")
            }
            Outcome::Hole(hole) => {
                let (code, help) = match hole {
                    Hole::Open => (Code::Hole, self.what_is_open()),
                    Hole::TreeDue => (Code::Hole, "the step is right, and its tree is required"),
                    Hole::InCircle => (Code::Circle, "derivations cannot rest on one another in a circle"),
                };
                Diagnostic::new(Severity::Hole, code, "this judgment is not derived").with_help(help)
            }
            Outcome::Wrong(mistake) => self.mistake(mistake),
            Outcome::Unreadable => self.proof.parsed.errors.get(&self.step)?.diagnostic().clone(),
            // Another step has the finding that says why this one is unjudged.
            Outcome::Unjudged => return None,
            Outcome::Follows(_)
            | Outcome::Derived(Some(_))
            | Outcome::SetAside
            | Outcome::RestsOn(_)
            | Outcome::BorneOut(_)
            | Outcome::Remark(Remark::SaysNothing) => return None,
        };
        Some(if finding.span.is_some() { finding } else { finding.at(self.span_of(self.step)) })
    }

    fn what_is_open(&self) -> &'static str {
        let is_open = |judgment: Term| self.matcher.terms.contains(judgment, Contents::WANTED);
        let written = &self.proof.written.steps[self.step];
        if written.is_hole || written.premises.is_empty() && written.rule_names.is_empty() {
            "give its rule and its premises"
        } else if self.proof.premises(self.step).into_iter().any(is_open) {
            "finish its premises first"
        } else {
            "write what its `?` stands for"
        }
    }

    fn mistake(&mut self, mistake: &Mistake) -> Diagnostic {
        match mistake {
            Mistake::Misfit(misfit) => self.misfit(misfit),
            Mistake::Flawed { application, flaw } => self.flaw(application, *flaw),
            Mistake::False(refutation) => self.refutation(*refutation),
            Mistake::Miscalculated(sides) => self.miscalculation(*sides),
            Mistake::BrokenTrace { stops_at } => {
                Diagnostic::error(Code::BrokenTrace, "the steps do not make this trace")
                    .with_label(no_step_from(&self.show(*stops_at)))
            }
            Mistake::MisplacedTrace => {
                let label = "it has no `?` and none of the language's rules, its premises are small steps or \
                    traces, and it is a premise only of another trace";
                Diagnostic::error(Code::MisplacedTrace, "a trace cannot stand here").with_label(label)
            }
        }
    }

    fn miscalculation(&mut self, sides: [Term; 2]) -> Diagnostic {
        let [one, other] = sides.map(|it| self.show(it));
        let last = self.proof.parsed.judgments.get(&self.step).and_then(|it| it.places.len().checked_sub(1));
        Diagnostic::error(Code::WrongResult, "this result is worked out wrongly")
            .with_label(format!("one side is `{one}`, and the next `{other}`"))
            .at(self.narrowed_to(last.and_then(|place| self.span_of_place(place))))
    }

    fn refutation(&mut self, refutation: Refutation) -> Diagnostic {
        let title = match self.proof.statements[self.step] {
            _ if matches!(refutation, Refutation::Holds(_)) => "this denies a judgment that holds",
            Statement::Judgment(_) if self.proof.is_link(self.step) => "this link is not one step",
            _ => "this judgment has no derivation",
        };
        let finding = Diagnostic::error(Code::FalseJudgment, title);
        match refutation {
            Refutation::NoForm => finding.with_label(format!(
                "the semantics `{}` has no judgment of this form",
                self.matcher.semantics.name
            )),
            Refutation::NoResult => finding.with_label("the rules give it no result at all"),
            Refutation::NeverReached => finding.with_label("no steps lead from its start to its end"),
            Refutation::OtherCount(Count::Exactly(count)) => {
                finding.with_label(format!("its start leads to its end, but not in {count} steps"))
            }
            Refutation::OtherCount(Count::AtLeast(_)) => {
                finding.with_label("its two sides are the same term, and no steps lead back to that")
            }
            Refutation::Holds(judgment) => {
                finding.with_label(format!("the rules give `{}`", self.show(judgment)))
            }
            Refutation::NoRenaming => {
                finding.with_label("α only renames bound variables, and more has changed here")
            }
            Refutation::EqualSides => finding
                .with_label("its two sides are the same term")
                .with_help("write `=` where a line only works out a substitution or a name"),
            Refutation::NotForEvery(name) => {
                let name = self.show(name);
                finding
                    .with_label(format!(
                        "`{name}` stands for any environment, and with an empty one there is none"
                    ))
                    .with_help(format!("if you mean a particular one, define it: `where {name} = …`"))
            }
            Refutation::Gives(right) => {
                let place = self.first_wrong_output(right).and_then(|place| self.span_of_place(place));
                finding
                    .with_label(format!("the rules give `{}`", self.show(right)))
                    .at(self.narrowed_to(place))
            }
        }
    }

    /// The first output in which the step's conclusion differs from the right one.
    fn first_wrong_output(&mut self, right: Term) -> Option<usize> {
        let conclusion = self.proof.statements[self.step].judgment()?;
        let semantics = self.matcher.semantics;
        let form = &semantics.forms[semantics.form_with(self.matcher.terms.head(conclusion))?];
        form.outputs.iter().copied().find(|&place| {
            let [right, found] = [right, conclusion].map(|it| self.matcher.terms.part(it, place));
            !self.matcher.same(right, found)
        })
    }
}
