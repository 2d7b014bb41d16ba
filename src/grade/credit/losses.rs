//! What each part of the model that an attempt does not earn was lost for.

use std::collections::BTreeMap;

use super::Marker;
use super::pairing::{Pairing, Partner};
use super::standing::Standing;
use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::span::Span;
use crate::check::Outcome;
use crate::proof::StepId;
use crate::term::Term;

/// The rest of an answer's losses are summed up as one.
const MOST_LOSSES: usize = 20;

#[derive(Debug)]
pub(in crate::grade) struct Loss {
    pub weight: u64,
    /// The written step that it is about, or that something is left out over.
    pub span: Option<Span>,
    pub reason: String,
    /// What the checker says of that step.
    pub finding: Option<Diagnostic>,
    /// The code of that finding, or a word like one.
    pub mistake: &'static str,
    /// The model's rule there.
    pub rule: Option<String>,
    pub is_unread: bool,
    /// The written step, if it is wrong. The checker may have left it unjudged.
    pub wrong_step: Option<StepId>,
}

/// Where in the model something is lost.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    /// In a step that has a partner.
    Step(usize),
    /// In each such step that lacks nothing but its rule's name.
    Names,
    /// The leaves over such a step.
    LeavesOver(usize),
    /// A step with no partner, and those over it that have none.
    Tree(usize),
}

#[derive(Default)]
struct Lost {
    weight: u64,
    steps: Vec<usize>,
}

impl Marker<'_> {
    /// In the order of the model's trees, and then of the file. There is always some loss.
    pub(super) fn losses(&mut self, pairing: &Pairing) -> Vec<Loss> {
        let mut gaps = Vec::from_iter(self.gaps(pairing));
        gaps.sort_by_key(|(gap, lost)| {
            (
                self.model.steps[lost.steps[0]].root,
                self.nearest_written(*gap, lost, pairing).map(|it| it.step),
            )
        });
        let rest = gaps.split_off(gaps.len().min(MOST_LOSSES));
        let mut losses: Vec<_> = gaps.iter().map(|(gap, lost)| self.loss(*gap, lost, pairing)).collect();
        let unplaced = |weight, reason, mistake| Loss {
            weight,
            span: None,
            reason,
            finding: None,
            mistake,
            rule: None,
            is_unread: false,
            wrong_step: None,
        };
        if !rest.is_empty() {
            let weight = rest.iter().map(|(_, lost)| lost.weight).sum();
            losses.push(unplaced(weight, format!("{} more steps or parts lose points", rest.len()), "more"));
        } else if losses.is_empty() {
            let reason = "it has all of the work, but is not valid as it stands".to_owned();
            losses.push(unplaced(self.scheme.weight(true).min(self.model.weight()), reason, "not-valid"));
        }
        losses
    }

    fn gaps(&self, pairing: &Pairing) -> BTreeMap<Gap, Lost> {
        let mut gaps = BTreeMap::<Gap, Lost>::new();
        let mut of_step = Vec::with_capacity(self.model.steps.len());
        for (index, step) in self.model.steps.iter().enumerate() {
            let partner = pairing.partners.get(&index);
            let gap = match step.parent {
                _ if partner.is_some_and(|it| self.lacks_a_name(it)) => Gap::Names,
                _ if partner.is_some() => Gap::Step(index),
                Some(parent) if !pairing.partners.contains_key(&parent) => of_step[parent],
                Some(parent) if step.is_leaf() => Gap::LeavesOver(parent),
                _ => Gap::Tree(index),
            };
            of_step.push(gap);
            let weight = step.weight - partner.map_or(0, |it| it.earned);
            if weight > 0 {
                let lost = gaps.entry(gap).or_default();
                lost.weight += weight;
                lost.steps.push(index);
            }
        }
        gaps
    }

    fn lacks_a_name(&self, partner: &Partner) -> bool {
        partner.standing == Standing::Flawed
            && self.options.require_names
            && self.checked.written.steps[partner.step].rule_names.is_empty()
    }

    fn nearest_written(&self, gap: Gap, lost: &Lost, pairing: &Pairing) -> Option<Partner> {
        let step = match gap {
            Gap::Names => lost.steps[0],
            Gap::Step(step) | Gap::LeavesOver(step) => step,
            Gap::Tree(step) => self.model.steps[step].parent?,
        };
        pairing.partners.get(&step).copied()
    }

    fn loss(&mut self, gap: Gap, lost: &Lost, pairing: &Pairing) -> Loss {
        let first = &self.model.steps[lost.steps[0]];
        let partner = self.nearest_written(gap, lost, pairing);
        let mut loss = Loss {
            weight: lost.weight,
            span: partner.map(|it| self.span_of(it.step).clone()),
            reason: String::new(),
            finding: partner.and_then(|it| self.finding_at(it.step)),
            mistake: "left-out",
            wrong_step: None,
            is_unread: partner.is_some_and(|it| it.standing == Standing::Unreadable),
            rule: Some(self.language.label(&self.semantics.rules[first.rule].name)),
        };
        if !matches!(gap, Gap::Step(_)) && partner.is_some_and(|it| !it.standing.is_sound()) {
            // That finding is told with the step's own loss.
            loss.finding = None;
        }
        match (gap, partner) {
            (Gap::Step(_), Some(partner)) => self.blame(partner, &mut loss),
            (Gap::Names, _) => {
                loss.mistake = Code::MissingName.text();
                loss.reason = match lost.steps.len() {
                    1 => "this step does not name its rule".to_owned(),
                    count => format!("this step and {} more do not name their rules", count - 1),
                };
            }
            (Gap::LeavesOver(_), _) => {
                let first = self.question_of(lost.steps[0]);
                loss.reason = match lost.steps[..] {
                    [_] => format!("the leaf {first} is left out"),
                    [_, second] => {
                        format!("the leaves {first} and {} are left out", self.question_of(second))
                    }
                    _ => format!("{} leaves are left out, such as {first}", lost.steps.len()),
                };
            }
            _ => {
                let what = match first.parent {
                    None if self.run.problem.is_trace => format!("step {} of the trace", first.root + 1),
                    _ => "the derivation".to_owned(),
                };
                loss.reason = format!("{what} for {} is left out", self.question_of(lost.steps[0]));
            }
        }
        loss
    }

    fn blame(&mut self, partner: Partner, loss: &mut Loss) {
        let step = match self.judgment(partner.step) {
            Some(judgment) => self.quoted(judgment),
            None => "this line".to_owned(),
        };
        let outcome = &self.checked.steps[partner.step].outcome;
        let is_the_checkers_view = match partner.standing {
            Standing::Flawed => {
                loss.finding.as_ref().is_some_and(|it| !matches!(it.code, Code::MissingPremise | Code::Hole))
            }
            Standing::Wrong => matches!(outcome, Outcome::Wrong(_)),
            Standing::Unreadable => true,
            Standing::Right | Standing::Hole | Standing::Miscopied => false,
        };
        let code = loss.finding.as_ref().filter(|_| is_the_checkers_view).map(Diagnostic::code);
        let (fault, mistake) = match partner.standing {
            Standing::Right => ("is less work than the model has here, after an earlier slip", "left-out"),
            Standing::Flawed => {
                ("is right but for its rule's name, a side condition or its premises' order", "flaw")
            }
            Standing::Wrong => ("is wrong", "wrong-step"),
            Standing::Miscopied => ("does not start where the step before it ends", "broken-trace"),
            Standing::Hole => ("is not derived", "hole"),
            Standing::Unreadable => ("cannot be read", "syntax"),
        };
        loss.reason = format!("{step} {fault}");
        loss.wrong_step =
            matches!(partner.standing, Standing::Wrong | Standing::Miscopied).then_some(partner.step);
        loss.mistake = code.unwrap_or(mistake);
    }

    fn quoted(&mut self, judgment: Term) -> String {
        format!("`{}`", self.language.brief(judgment, self.terms))
    }

    /// With `?` for its result, so that feedback on a draft does not do the work.
    fn question_of(&mut self, step: usize) -> String {
        let conclusion = self.model.steps[step].conclusion;
        let sides = self.semantics.take_apart(conclusion, self.terms);
        let question = sides.map(|it| self.semantics.forms[it.form].assemble(&it.inputs, &[], self.terms));
        self.quoted(question.unwrap_or(conclusion))
    }

    fn span_of(&self, step: StepId) -> &Span {
        let written = &self.checked.written.steps[step];
        written.arrow.as_ref().unwrap_or(&written.text.span)
    }

    fn finding_at(&self, step: StepId) -> Option<Diagnostic> {
        let own = self.span_of(step);
        let message = self.checked.mistakes.get(&step);
        let is_about_it = |finding: &&Diagnostic| {
            let Some(span) = finding.span.as_ref().filter(|it| it.source.is(&own.source)) else {
                return false;
            };
            let is_within = (own.bytes.start..=own.bytes.end).contains(&span.bytes.start);
            match message {
                Some(message) => (is_within || span.line() == own.line()) && finding.message() == *message,
                None => is_within && finding.severity == Severity::Hole,
            }
        };
        self.checked.findings.iter().find(is_about_it).cloned()
    }
}
