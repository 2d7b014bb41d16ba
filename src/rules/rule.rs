//! Rules as they run: patterns over numbered slots.

use super::operators::{Operator, Primitive};
use crate::term::{Environment, Head, SortId, Term};

/// Where a rule keeps what one metavariable stands for.
pub(crate) type Slot = usize;

/// The most places of a judgment that can be inputs.
pub(crate) const MOST_INPUTS: usize = 4;

/// The most metavariables of one case of a function, whose slots are on the stack.
pub(crate) const CLAUSE_SLOTS: usize = 16;

/// A constructor's parts are counted in the bits of a word.
pub(crate) const MOST_HOLES: usize = 24;

/// Matched against a term, or evaluated to one.
#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Variable(Slot, SortId),
    /// Any term of the sort.
    Any(SortId),
    Constant(Term),
    Node(Head, Vec<Expr>),
    Sequence(Vec<Item>),
    /// A map, a key and a value.
    Update(Environment, Box<[Expr; 3]>),
    /// A term, a name and a value.
    Substitute(Box<[Expr; 3]>),
    Lookup(Box<[Expr; 2]>),
    Call(usize, Vec<Expr>),
    Primitive(Primitive, Box<Expr>),
    Operator(Operator, Box<[Expr; 2]>),
    /// An operator of the language, then its operands.
    Apply(Box<[Expr; 3]>),
    /// Whether a value matches one of the patterns is as the flag says.
    Among(Box<Expr>, Vec<Expr>, bool),
    IsDefined(Box<Expr>, bool),
    /// Matches the pattern against the value, and is `true` if it fits.
    Bind(Box<[Expr; 2]>),
}

#[derive(Clone, Debug)]
pub(crate) enum Item {
    One(Expr),
    /// `e1 … en`
    Many(Slot, SortId),
}

/// A judgment in a rule.
#[derive(Clone, Debug)]
pub(crate) struct JudgmentPattern {
    /// An index into [`Semantics::judgments`].
    pub judgment: usize,
    pub inputs: Vec<Expr>,
    pub outputs: Vec<Expr>,
}

/// A sequence that a premise such as `e1 ⇓ v1 … en ⇓ vn` walks along, or builds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strand {
    pub whole: Slot,
    pub item: Slot,
    /// What is left of an input, or what there is so far of an output, backwards.
    pub progress: Slot,
    pub is_input: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Requirement {
    /// With strands, it is repeated for each of their items.
    Premise {
        claim: JudgmentPattern,
        strands: Vec<Strand>,
        is_optional: bool,
    },
    Condition(Expr),
    Print(Expr),
}

/// Something over a rule's bar.
#[derive(Clone, Debug)]
pub(crate) struct Antecedent {
    pub requirement: Requirement,
    /// As it is written: one term, or three for a premise with dots.
    pub source: Vec<Term>,
    /// Its place among the lines as they are written.
    pub position: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub name: String,
    pub aliases: Vec<String>,
    /// Whether its label says which instance of the schema it is.
    pub is_numbered: bool,
    pub is_check_only: bool,
    /// Whether its conclusion picks one item out of a sequence, so that each is tried in turn.
    pub has_choice: bool,
    pub prints: bool,
    pub conclusion: JudgmentPattern,
    pub source: Term,
    /// In the order that they run: a test comes as soon as its metavariables are known, so that
    /// no premise is derived, or prints, for a rule that cannot apply.
    pub antecedents: Vec<Antecedent>,
    /// The metavariable or range of each slot.
    pub variables: Vec<Term>,
}

/// One case of a helper function.
#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub parameters: Vec<Expr>,
    pub guard: Option<Expr>,
    pub result: Expr,
    pub source: Term,
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub name: String,
    pub clauses: Vec<Clause>,
}

/// A form of judgment, as one semantics uses it.
#[derive(Clone, Debug)]
pub(crate) struct JudgmentForm {
    pub head: Head,
    /// The metavariable that the declaration has in each place.
    pub places: Vec<Term>,
    pub sorts: Vec<SortId>,
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
    /// Which of the inputs the rules take apart: the first that is no environment.
    pub subject: usize,
    /// The rules that can derive it, by the head of the subject.
    pub rules_by_head: Vec<Vec<u16>>,
    /// Where the subject's first part is an operator: fewer still, by the heads of the two.
    pub rules_by_operator: Vec<Vec<Vec<u16>>>,
    /// All that conclude it, with those that are for checking only.
    pub rules: Vec<u16>,
}

/// What makes a semantics small-step.
#[derive(Clone, Debug)]
pub(crate) struct Stepping {
    /// A trace ends well at a term of this sort.
    pub final_sort: SortId,
    /// For each output, the input of the next step that it becomes.
    pub feeds: Vec<usize>,
}

/// One semantics of a language.
#[derive(Clone, Debug)]
pub(crate) struct Semantics {
    pub name: String,
    /// The first is the one that a program is asked about.
    pub judgments: Vec<JudgmentForm>,
    pub rules: Vec<Rule>,
    pub stepping: Option<Stepping>,
    /// The sorts that unification may find, and what one that is left open becomes.
    pub inferred: Vec<(SortId, Term)>,
    /// A semantics that substitutes cannot tell bound names apart. One with environments may.
    pub ignores_bound_names: bool,
}

impl Semantics {
    /// Which of a judgment's outputs is its result: the first that is no environment, and says
    /// more than `skip` does, or else the last.
    pub fn result_of(
        &self,
        judgment: &JudgmentForm,
        outputs: &[Term],
        terms: &crate::term::Terms,
    ) -> Option<Term> {
        let signature = &terms.signature;
        let is_one_constant = |sort: SortId| matches!(signature.sorts[sort].heads[..], [head] if head.is_constructor() && signature.constructor(head).parameters.is_empty());
        let ends_alike = self.stepping.as_ref().is_some_and(|it| is_one_constant(it.final_sort));
        let term = judgment
            .outputs
            .iter()
            .position(|&place| signature.sorts[judgment.sorts[place]].environment.is_none());
        term.filter(|_| !ends_alike).map_or(outputs.last(), |index| outputs.get(index)).copied()
    }

    pub fn judgment_with(&self, head: Head) -> Option<usize> {
        self.judgments.iter().position(|judgment| judgment.head == head)
    }
}

impl JudgmentForm {
    /// The rules that can derive it for this subject.
    #[inline]
    pub fn rules_for(&self, subject: Term, terms: &crate::term::Terms) -> &[u16] {
        let head = terms.head(subject).index();
        match &self.rules_by_operator[head][..] {
            [] => &self.rules_by_head[head],
            by_operator => &by_operator[terms.head(terms.part(subject, 0)).index()],
        }
    }

    /// The whole judgment as a term.
    pub fn assemble(&self, inputs: &[Term], outputs: &[Term], terms: &mut crate::term::Terms) -> Term {
        let mut places = vec![Term::WANTED; self.places.len()];
        for (&place, &term) in self.inputs.iter().zip(inputs).chain(self.outputs.iter().zip(outputs)) {
            places[place] = term;
        }
        terms.make(self.head, &places)
    }

    pub fn subject_sort(&self) -> SortId {
        self.sorts[self.inputs[self.subject]]
    }
}
