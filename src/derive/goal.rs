//! A judgment whose outputs are to be found.

use crate::rules::MOST_INPUTS;
use crate::term::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Goal {
    pub judgment: u16,
    /// Filled up with [`Term::NONE`].
    pub inputs: [Term; MOST_INPUTS],
}

impl Goal {
    pub fn new(judgment: usize, inputs: impl IntoIterator<Item = Term>) -> Goal {
        let mut goal = Goal { judgment: judgment as u16, inputs: [Term::NONE; MOST_INPUTS] };
        goal.inputs.iter_mut().zip(inputs).for_each(|(place, input)| *place = input);
        goal
    }
}
