//! A judgment whose outputs are to be found.

use crate::rules::{FormId, MOST_INPUTS, Semantics, Stepping};
use crate::term::{Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Goal {
    pub form: FormId,
    /// Filled up with [`Term::NONE`].
    pub inputs: [Term; MOST_INPUTS],
}

impl Goal {
    pub fn new(form: FormId, inputs: impl IntoIterator<Item = Term>) -> Goal {
        let mut goal = Goal { form, inputs: [Term::NONE; MOST_INPUTS] };
        goal.inputs.iter_mut().zip(inputs).for_each(|(place, input)| *place = input);
        goal
    }

    pub fn subject(self, semantics: &Semantics) -> Term {
        self.inputs[semantics.forms[self.form].subject]
    }

    /// The judgment, with `?` for its outputs.
    pub fn question(self, semantics: &Semantics, terms: &mut Terms) -> Term {
        semantics.forms[self.form].assemble(&self.inputs, &[], terms)
    }

    pub fn is_equivalent(self, other: Goal, semantics: &Semantics, terms: &mut Terms) -> bool {
        let mut inputs = self.inputs.into_iter().zip(other.inputs).filter(|&(own, _)| own != Term::NONE);
        self.form == other.form
            && inputs.all(|(own, other)| terms.equivalent(own, other, semantics.bound_names))
    }

    /// Whether a judgment has these inputs.
    pub fn is_asked_by(self, judgment: Term, semantics: &Semantics, terms: &mut Terms) -> bool {
        let sides = semantics.take_apart(judgment, terms);
        sides.is_some_and(|it| self.is_equivalent(Goal::new(it.form, it.inputs), semantics, terms))
    }

    /// The goal of the next small step, after a step from here that has these outputs.
    pub fn after(mut self, outputs: &[Term], stepping: &Stepping) -> Goal {
        for (&input, &output) in stepping.feeds.iter().zip(outputs) {
            self.inputs[input] = output;
        }
        self
    }

    /// The outputs of a small step that leads here.
    pub fn as_outputs(self, stepping: &Stepping) -> Vec<Term> {
        stepping.feeds.iter().map(|&input| self.inputs[input]).collect()
    }
}
