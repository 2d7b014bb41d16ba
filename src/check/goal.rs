//! Whether a file's derivations prove what they must.

use super::proof::Proof;
use super::traces::SmallSteps;
use crate::base::error::Result;
use crate::base::source::Source;
use crate::derive::{Goal, read_goal};
use crate::proof::{Root, StepId};
use crate::rules::{Language, Matcher, Semantics, SemanticsId};
use crate::term::{Term, Terms};

#[derive(Clone, Debug)]
pub(crate) enum GoalOutcome {
    NotSet,
    /// Whether those derivations are valid is for their own steps to say.
    Proved {
        about: Vec<StepId>,
    },
    Missed {
        about: Vec<StepId>,
        why: Shortfall,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Shortfall {
    NoDerivation,
    OtherResult,
    /// No small step goes on from this term.
    StopsAt(Term),
}

impl GoalOutcome {
    /// Whether some small steps lead part of the way.
    pub fn is_under_way(&self) -> bool {
        matches!(self, GoalOutcome::Missed { about, why: Shortfall::StopsAt(_) } if !about.is_empty())
    }

    /// The roots of all the derivations that try the goal or, for a trace, of one unbroken chain.
    pub fn about(&self) -> &[StepId] {
        match self {
            GoalOutcome::NotSet => &[],
            GoalOutcome::Proved { about } | GoalOutcome::Missed { about, .. } => about,
        }
    }
}

/// What must be proved.
pub(super) struct Target {
    /// With `?` for the outputs that are free.
    judgment: Term,
    is_trace: bool,
    /// The first semantics with its form.
    usual: SemanticsId,
    /// Whether a semantics was named, so that a proof in another will not do.
    is_named: bool,
}

/// The target as one semantics has it.
pub(super) struct Question {
    pub start: Goal,
    wanted: Vec<Term>,
}

impl Target {
    pub fn read(
        text: &str,
        named: Option<SemanticsId>,
        language: &Language,
        terms: &mut Terms,
    ) -> Result<Target> {
        let name = named.map(|id| language.semantics[id].name.as_str());
        let (semantics, problem) = read_goal(language, name, &Source::new("goal", text).whole(), terms)?;
        let judgment = problem.form(semantics).assemble(&problem.goal.inputs, &problem.wanted, terms);
        Ok(Target { judgment, is_trace: problem.is_trace, usual: semantics.id, is_named: named.is_some() })
    }

    pub fn in_semantics(&self, semantics: &Semantics, terms: &Terms) -> Option<Question> {
        if self.is_named && semantics.id != self.usual {
            return None;
        }
        let sides = semantics.take_apart(self.judgment, terms)?;
        Some(Question { start: Goal::new(sides.form, sides.inputs), wanted: sides.outputs })
    }

    /// By the usual semantics, unless only derivations in another are about it.
    pub fn settle(&self, proof: &Proof, derivations: &[Root], terms: &mut Terms) -> GoalOutcome {
        let all = &proof.language.semantics;
        let usual = self.settle_in(&all[self.usual], proof, derivations, terms);
        if let Some(proved @ GoalOutcome::Proved { .. }) = usual {
            return proved;
        }
        let others = all.iter().filter(|it| it.id != self.usual);
        let others = others.filter_map(|it| self.settle_in(it, proof, derivations, terms));
        let mut tries: Vec<_> = usual.into_iter().chain(others.filter(|it| !it.about().is_empty())).collect();
        tries.sort_by_key(|it| match it {
            GoalOutcome::Proved { .. } => 0,
            _ if !it.about().is_empty() => 1,
            _ => 2,
        });
        let nothing = GoalOutcome::Missed { about: Vec::new(), why: Shortfall::NoDerivation };
        tries.into_iter().next().unwrap_or(nothing)
    }

    fn settle_in(
        &self,
        semantics: &Semantics,
        proof: &Proof,
        derivations: &[Root],
        terms: &mut Terms,
    ) -> Option<GoalOutcome> {
        let Question { start, wanted } = self.in_semantics(semantics, terms)?;
        if self.is_trace {
            let chain = SmallSteps::new(proof, derivations.iter().map(|it| it.step), semantics, terms)?
                .chain(start, &wanted, terms);
            return Some(match chain.stops_at {
                None => GoalOutcome::Proved { about: chain.roots },
                Some(term) => GoalOutcome::Missed { about: chain.roots, why: Shortfall::StopsAt(term) },
            });
        }
        let mut about = Vec::new();
        let mut is_proved = false;
        for root in derivations.iter().map(|it| it.step).filter(|&root| proof.semantics[root] == semantics.id)
        {
            if let Some(conclusion) = proof.statements[root].judgment()
                && start.is_asked_by(conclusion, semantics, terms)
                && let Some(sides) = semantics.take_apart(conclusion, terms)
            {
                about.push(root);
                is_proved |= Matcher::new(proof.language, semantics, terms).all_same(&wanted, &sides.outputs);
            }
        }
        let why = if about.is_empty() { Shortfall::NoDerivation } else { Shortfall::OtherResult };
        Some(if is_proved { GoalOutcome::Proved { about } } else { GoalOutcome::Missed { about, why } })
    }
}
