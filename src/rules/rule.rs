//! Rules as they run: patterns over numbered slots.

use super::Condition;
use super::builtins::Builtin;
use super::operators::{Operator, Primitive};
use super::semantics::FormId;
use crate::term::{Environment, Head, Relation, SortId, Term, Terms};

/// Where a rule keeps what one metavariable stands for.
pub(crate) type Slot = usize;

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
    /// As a pattern, `Γ, A` where `Γ` is a set: the rest, and any one member.
    Split(Environment, Box<[Expr; 2]>),
    /// `E[e]`, with the sort of `E`.
    Plug(SortId, Box<[Expr; 2]>),
    /// A term, a name and a value.
    Substitute(Box<[Expr; 3]>),
    Lookup(Box<[Expr; 2]>),
    Call(usize, Vec<Expr>),
    Primitive(Primitive, Box<Expr>),
    Builtin(Builtin, Vec<Expr>),
    Operator(Operator, Box<[Expr; 2]>),
    /// An operator of the language, then its operands.
    Apply(Box<[Expr; 3]>),
    /// `is_wanted` is false where the value must match none of the patterns.
    Among {
        value: Box<Expr>,
        patterns: Vec<Expr>,
        is_wanted: bool,
    },
    IsDefined {
        value: Box<Expr>,
        is_wanted: bool,
    },
    /// `x:T ∈ Γ`, whose entry is a pattern that starts from the empty environment, or `x ∈ fv(e)`.
    Member {
        entry: Box<Expr>,
        collection: Box<Expr>,
        is_wanted: bool,
    },
    /// A test of a name that nothing else settles, such as `l ∉ dom(μ)`. Deriving makes one up.
    Fresh {
        name: Slot,
        sort: SortId,
        test: Box<Expr>,
    },
    /// Whether a bound name is new for the rest of the conclusion.
    Opens(Box<Opening>),
    /// `T_j` is at position `j` of `T1 … T_n`. Either of the two gives the other.
    ItemAt {
        column: Column,
        position: Slot,
    },
    /// Matches the pattern against the value, and is `true` if it fits.
    Bind(Box<[Expr; 2]>),
}

impl Expr {
    /// Whether it is only constructors over metavariables, so that matching it computes nothing.
    pub fn is_structural(&self) -> bool {
        match self {
            Expr::Variable(..) | Expr::Constant(_) => true,
            Expr::Node(_, parts) => parts.iter().all(Expr::is_structural),
            _ => false,
        }
    }
}

/// A name that a conclusion's inputs bind.
#[derive(Clone, Debug)]
pub(crate) struct Opening {
    pub name: Slot,
    /// The patterns that bind it, and all their metavariables.
    pub forms: Vec<Expr>,
    pub slots: Vec<Slot>,
    /// How many slots the inputs have. They are the rule's first.
    pub given: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Item {
    One(Expr),
    /// `e1 … en`
    Many(Slot, SortId),
    /// `l1=t1 … ln=tn`: each item fits the pattern, and each metavariable in it has a sequence.
    Each(Expr, Vec<Column>),
}

/// A sequence, and the metavariable for one of its items.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    pub whole: Slot,
    pub item: Slot,
}

/// A judgment in a rule.
#[derive(Clone, Debug)]
pub(crate) struct JudgmentPattern {
    pub form: FormId,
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
        pattern: JudgmentPattern,
        strands: Vec<Strand>,
        role: Role,
    },
    Condition(Expr),
    Print(Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Needed,
    /// A proof may leave it out, if it can be derived.
    Optional,
    /// A strategy derives it only to learn its outputs, so it is no premise of the step.
    Aside,
}

/// Something over a rule's bar.
#[derive(Clone, Debug)]
pub(crate) struct Antecedent {
    pub requirement: Requirement,
    /// As it is written: one term, or three for a premise with dots.
    pub source: Vec<Term>,
    /// Its place among the lines as they are written. A condition that the rule's notation only
    /// implies, as `T_j` implies that there is a `j`, has none.
    pub position: Option<usize>,
    /// The metavariables that a condition cannot do without, where a step may show them only later.
    pub needs: Vec<Slot>,
}

impl Antecedent {
    pub fn is_premise(&self) -> bool {
        matches!(self.requirement, Requirement::Premise { .. })
    }

    /// Whether it is a condition that computes or prints, rather than tests a term's sort or form.
    pub fn computes(&self) -> bool {
        match &self.requirement {
            Requirement::Premise { .. }
            | Requirement::Condition(
                Expr::Among { .. }
                | Expr::Member { .. }
                | Expr::Fresh { .. }
                | Expr::Opens(_)
                | Expr::Builtin(..),
            ) => false,
            Requirement::Condition(Expr::Operator(_, operands)) => !matches!(operands[0], Expr::Among { .. }),
            Requirement::Condition(_) | Requirement::Print(_) => true,
        }
    }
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
    /// Whether only a search can use it, since a goal does not settle which premises it needs.
    pub is_undirected: bool,
    pub prints: bool,
    pub conclusion: JudgmentPattern,
    pub source: Term,
    /// In the order that they run: a test comes as soon as its metavariables are known, so that
    /// no premise is derived, or prints, for a rule that cannot apply.
    pub antecedents: Vec<Antecedent>,
    /// The metavariable or range of each slot.
    pub variables: Vec<Term>,
}

impl Rule {
    /// Whether it picks an item out of a sequence, and only its conclusion speaks of the others.
    pub fn can_skim(&self) -> bool {
        let is_plain = |line: &Antecedent| {
            matches!(&line.requirement, Requirement::Premise { pattern, strands, .. }
                if strands.is_empty() && pattern.inputs.iter().chain(&pattern.outputs).all(Expr::is_structural))
        };
        self.has_choice && self.antecedents.iter().all(is_plain)
    }
}

/// One case of a helper function.
#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub parameters: Vec<Expr>,
    pub guard: Option<Expr>,
    pub result: Expr,
    pub source: Term,
}

impl Clause {
    /// What stands right of its `=`.
    pub fn written_result(&self, terms: &Terms) -> Option<Term> {
        let equation = match Condition::of(self.source, terms) {
            Condition::Relates { relation: Relation::Guard, left, .. } => Condition::of(left, terms),
            unguarded => unguarded,
        };
        equation.as_equation().map(|[_, result]| result)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub name: String,
    pub clauses: Vec<Clause>,
}

impl Function {
    /// The function that says how `v printed` shows a value.
    pub const DISPLAY: &str = "display";
}
