//! Every term that a small-step semantics reaches, and the steps between them.

use rustc_hash::FxHashMap;

use super::goal::Goal;
use super::machine::Machine;
use super::tree::NodeId;
use crate::base::diagnostic::Setting;
use crate::base::error::{Error, Result};
use crate::term::BoundNames;

/// What a term of a reduction graph is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TermKind {
    /// It is not final, and takes a step.
    Reducible,
    /// It is final, and no error.
    Value,
    /// It is a final error.
    Error,
    /// It is not final, and takes no step.
    Stuck,
}

#[derive(Debug)]
pub(crate) struct Reductions {
    /// In the order that they are found, the program first.
    pub terms: Vec<ReachedTerm>,
    pub steps: Vec<Reduction>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ReachedTerm {
    pub goal: Goal,
    pub kind: TermKind,
}

/// A small step from one of the terms to another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reduction {
    pub from: usize,
    pub to: usize,
    pub derivation: NodeId,
}

impl Machine<'_> {
    pub fn explore(&mut self, start: Goal, max_terms: usize) -> Result<Reductions> {
        let semantics = self.matcher.semantics;
        let Some(stepping) = &semantics.stepping else {
            let small = self.matcher.language.semantics.iter().filter(|it| it.stepping.is_some());
            let small: Vec<_> = small.map(|it| Setting::Semantics(it.name.clone())).collect();
            let title = format!("a graph needs a small-step semantics, and `{}` is not one", semantics.name);
            let help = (!small.is_empty()).then(|| "choose one that is".to_owned());
            return Err(Error::input(title).with_any_help(help).with_settings(small));
        };
        let mut graph = Reductions {
            terms: vec![ReachedTerm { goal: start, kind: TermKind::Reducible }],
            steps: Vec::new(),
        };
        let mut indices = FxHashMap::from_iter([(start, 0)]);
        let mut from = 0;
        while let Some(&ReachedTerm { goal, .. }) = graph.terms.get(from) {
            let subject = goal.subject(semantics);
            let steps = self.find_all(goal)?;
            let is_final = stepping.stops_at(subject, self.matcher.terms)
                || stepping.final_sort.is_none() && steps.is_empty();
            graph.terms[from].kind = match (is_final, steps.is_empty()) {
                (true, _) if self.matcher.terms.constructor(subject).is_error => TermKind::Error,
                (true, _) => TermKind::Value,
                (false, true) => TermKind::Stuck,
                (false, false) => TermKind::Reducible,
            };
            for step in steps {
                let next = self.tree.next_goal(step, semantics);
                let mut key = next;
                for input in &mut key.inputs[..semantics.main_form().inputs.len()] {
                    *input = self.matcher.terms.canonical(*input, BoundNames::Matter);
                }
                let to = *indices.entry(key).or_insert_with(|| {
                    graph.terms.push(ReachedTerm { goal: next, kind: TermKind::Reducible });
                    graph.terms.len() - 1
                });
                graph.steps.push(Reduction { from, to, derivation: step });
            }
            if graph.terms.len() > max_terms {
                return Err(Error::limit(format!("the graph went past the limit of {max_terms} terms"))
                    .with_help("derive one path, or raise the limit")
                    .with_settings([Setting::MaxTerms]));
            }
            from += 1;
        }
        Ok(graph)
    }
}
