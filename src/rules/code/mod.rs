//! Rules as instructions, for goals whose terms are all known.
//!
//! The rules for one constructor become one routine, which tries them in order. A register is written
//! once, and equal instructions of two rules write the same one. So a rule that fails leaves its parts
//! and premises to the next, which starts after the instructions that they share.

mod compile;
mod link;

use super::operators::Operator;
use super::{Expr, FormId, MOST_INPUTS, RuleId};
use crate::term::{Environment, Head, SortId, Sorts, Term, Terms};

pub(crate) use compile::compile;

/// A routine's first registers are its arguments, and the next [`MOST_PREMISES`] hold the nodes of its premises.
pub(crate) type Register = u8;
pub(crate) const REGISTERS: usize = 256;
pub(crate) const FIRST_PREMISE: usize = MOST_INPUTS;
pub(crate) const MOST_PREMISES: usize = 12;
/// The register after those always holds [`Term::NONE`].
pub(crate) const NOTHING: usize = FIRST_PREMISE + MOST_PREMISES;

#[derive(Clone, Debug, Default)]
pub(crate) struct Code {
    pub instructions: Vec<Instruction>,
    /// By form, and by the head of the subject.
    goals: Vec<Vec<Entry>>,
    /// By function.
    pub functions: Vec<Routine>,
    pub interpreted: Vec<Interpreted>,
}

#[derive(Clone, Debug)]
enum Entry {
    Routine(Routine),
    /// By the head of the subject's first part.
    ByOperator(Vec<Routine>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Routine {
    pub start: u32,
    /// How many it uses.
    pub registers: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Instruction {
    pub operation: Operation,
    /// Where its result goes, or the first of them.
    pub to: Register,
    /// The instruction to go on with if it fails.
    pub otherwise: u32,
}

/// Its tag is a plain byte, so that running one starts with a single jump.
#[derive(Clone, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Operation {
    Constant(Term),
    /// It needs this head, and gives the parts.
    TakeApart {
        whole: Register,
        head: Head,
    },
    IsA {
        term: Register,
        sort: SortId,
    },
    /// A routine takes its arguments to be of their sorts, so a goal that is not is given up.
    Expect {
        term: Register,
        sort: SortId,
    },
    Is {
        term: Register,
        constant: Term,
    },
    Same([Register; 2]),
    /// The term must be, or must not be, of one of the sorts or one of the constants.
    Among {
        term: Register,
        sorts: Sorts,
        constants: Box<[Term]>,
        is_wanted: bool,
    },
    Make {
        head: Head,
        parts: Box<[Register]>,
    },
    /// A map, a key and a value.
    Update(Environment, [Register; 3]),
    Lookup([Register; 2]),
    Operate(Operator, [Register; 2]),
    /// It needs an operator of the language that looks at both its operands.
    IsStrict(Register),
    /// Such an operator, then its operands.
    Apply([Register; 3]),
    Call {
        function: u32,
        arguments: Box<[Register]>,
        /// The function gives a first argument of these sorts back as it is.
        kept: Sorts,
    },
    /// An index into [`Code::interpreted`].
    Interpret(u32),
    /// It gives the outputs.
    Derive(Box<Premise>),
    Conclude(Box<Conclusion>),
    /// A function's result.
    Return(Register),
    /// No rule or case fits.
    Fail,
    /// The rule in hand needs the general evaluator.
    GiveUp,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Premise {
    pub form: FormId,
    /// Those that its form lacks are [`NOTHING`].
    pub inputs: [Register; MOST_INPUTS],
    pub node: Register,
    /// For a message: the first rule that has it.
    pub rule: RuleId,
    /// The premises of earlier rules that are written otherwise, and may yet be the same goal.
    pub earlier: Box<[Premise]>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Conclusion {
    pub rule: RuleId,
    /// The inputs, the outputs, and the nodes of the premises.
    pub words: Box<[Register]>,
    pub inputs: u8,
    pub outputs: u8,
    /// Each value that it prints, after how many of its premises.
    pub prints: Box<[(usize, Register)]>,
    pub is_last: bool,
}

/// A rare kind of expression, which is left to the matcher.
#[derive(Clone, Debug)]
pub(crate) struct Interpreted {
    pub expr: Expr,
    /// The register of each of the rule's slots that is bound.
    pub slots: Vec<Option<Register>>,
}

impl Code {
    #[inline(always)]
    pub fn routine_for(&self, form: FormId, subject: Term, terms: &Terms) -> Routine {
        match &self.goals[form.index()][terms.head(subject).index()] {
            Entry::Routine(routine) => *routine,
            Entry::ByOperator(routines) => routines[terms.head(terms.part(subject, 0)).index()],
        }
    }
}
