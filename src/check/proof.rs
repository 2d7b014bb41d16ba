//! What every stage of judging reads, and none changes.

use rustc_hash::FxHashMap;

use super::statements::{ParsedSteps, stray_part};
use super::{CheckOptions, Outcome, Statement};
use crate::base::span::{Snippet, Span};
use crate::proof::{Root, RootKind, StepId, Written};
use crate::rules::{Language, Matcher, Semantics, SemanticsId};
use crate::term::{Term, Terms};

pub(super) struct Proof<'a> {
    pub language: &'a Language,
    pub options: &'a CheckOptions,
    pub written: &'a Written,
    pub parsed: &'a ParsedSteps,
    /// By step: what it says, and the semantics that it is read in.
    pub statements: Vec<Statement>,
    pub semantics: Vec<SemanticsId>,
}

impl<'a> Proof<'a> {
    pub fn semantics_of(&self, step: StepId) -> &'a Semantics {
        &self.language.semantics[self.semantics[step]]
    }

    pub fn matcher<'t>(&self, step: StepId, terms: &'t mut Terms) -> Matcher<'t>
    where
        'a: 't,
    {
        Matcher::new(self.language, self.semantics_of(step), terms)
    }

    /// The names that a step gives its rule, unless names are ignored.
    pub fn rule_names(&self, step: StepId) -> &'a [Snippet] {
        if self.options.ignore_names { &[] } else { &self.written.steps[step].rule_names }
    }

    /// The judgments over a step's bar.
    pub fn premises(&self, step: StepId) -> Vec<Term> {
        self.written.steps[step].premises.iter().filter_map(|&it| self.statements[it].judgment()).collect()
    }

    pub fn is_claim(&self, step: StepId) -> bool {
        self.written.root_at(step).is_some_and(|root| root.kind == RootKind::Claim)
    }

    /// Whether it parses, with a term of the right kind in each place.
    pub fn is_read(&self, step: StepId, terms: &Terms) -> bool {
        match self.statements[step] {
            Statement::Judgment(term) | Statement::Trace(term) => {
                stray_part(term, self.language, terms).is_none()
            }
            Statement::Condition(_) => true,
            Statement::Unreadable => false,
        }
    }

    pub fn is_link(&self, step: StepId) -> bool {
        self.written.steps[step].arrow.is_some()
    }

    /// Where each place of a judgment is written, for the steps that are holes or wrong.
    pub fn unfinished_places(&self, outcomes: &[Outcome]) -> FxHashMap<StepId, Vec<Option<Span>>> {
        let mut places = FxHashMap::default();
        for (&step, judgment) in &self.parsed.judgments {
            if matches!(outcomes[step], Outcome::Hole(_) | Outcome::Wrong(_)) {
                let text = &self.written.steps[step].text;
                places
                    .insert(step, judgment.places.iter().map(|it| Some(text.locate(it.clone()?))).collect());
            }
        }
        places
    }

    /// A claim counts as a derivation only if an axiom proves it, or if it is at fault.
    pub fn derivations(&self, outcomes: &[Outcome]) -> Vec<Root> {
        let is_derivation = |root: &&Root| {
            let is_only_said = matches!(outcomes[root.step], Outcome::Remark(_) | Outcome::RestsOn(_));
            (root.kind != RootKind::Claim || !is_only_said)
                && !matches!(outcomes[root.step], Outcome::SetAside)
        };
        self.written.roots.iter().filter(is_derivation).cloned().collect()
    }
}
