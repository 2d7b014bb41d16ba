//! What can become of a written step. These are facts: `explain` finds the words for them.

use crate::base::error::Error;
use crate::kernel::Miss;
use crate::proof::StepId;
use crate::proof::arrows::Count;
use crate::rules::RuleId;
use crate::term::Term;

#[derive(Clone, Debug)]
pub(crate) enum Outcome {
    Follows(Application),
    /// A link of a chain, whose premises the rules found, with the rule at their root. A link that
    /// sums up several steps has none.
    Derived(Option<Application>),
    /// A part of a rule that the file only states.
    SetAside,
    /// A side condition that is true of its step.
    Holds,
    /// It repeats what this other step concludes: it is a leaf, or has only a mark over it.
    RestsOn(StepId),
    /// A line `t →* v`, and the roots of the small steps that lead from `t` to `v`: none for `t →* t`.
    BorneOut(Vec<StepId>),
    /// A displayed judgment that is neither derived nor found false.
    Remark(Remark),
    Hole(Hole),
    Wrong(Box<Mistake>),
    Unreadable,
    /// What every step starts as. It stays so for a step with a premise that cannot be judged, and
    /// for the side conditions of a hole or a wrong step.
    Unjudged,
}

/// A rule that fits a step, and what its metavariables stand for there.
#[derive(Clone, Debug)]
pub(crate) struct Application {
    pub rule: RuleId,
    pub slots: Vec<Term>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Remark {
    /// It only shows a judgment's form or asks a question, as `e ⇓ v` and `1 + 2 ⇓ ?` do.
    SaysNothing,
    Unproved,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Hole {
    Open,
    /// The derivation that it would rest on rests on it.
    InCircle,
    /// It is a true link of a chain, and its tree is required.
    TreeDue,
}

#[derive(Clone, Debug)]
pub(crate) enum Mistake {
    Misfit(Misfit),
    /// A rule fits, but something that is written with the step does not.
    Flawed {
        application: Application,
        flaw: Flaw,
    },
    /// A hole or a claim that has no derivation.
    False(Refutation),
    /// The result is worked out, and these two sides of it differ.
    Miscalculated([Term; 2]),
    /// No small step of the file goes on from this term.
    BrokenTrace {
        stops_at: Term,
    },
    /// `t →* v` as a premise of anything but a trace, or with a `?`, a rule of the language, or a
    /// premise that is neither a small step nor a trace.
    MisplacedTrace,
}

/// No rule fits, or none of the written name.
#[derive(Clone, Debug)]
pub(crate) struct Misfit {
    /// Which of the step's rule names is to blame.
    pub name: Option<usize>,
    /// Of the rules that were tried, the one that got furthest.
    pub closest: Option<(RuleId, Miss)>,
    /// A rule that fits if names and the order of premises do not count.
    pub other: Option<RuleId>,
    /// The limit that stopped a computation, if one did.
    pub limit: Option<Error>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Flaw {
    /// It picks another instance of the schema.
    OtherInstance,
    Unnamed,
    /// This name is of no rule that the link may be named after.
    MisnamedLink {
        name: usize,
        worker: RuleId,
    },
    FalseCondition(StepId),
    /// This condition is true, but is labelled with another rule.
    MisnamedCondition(StepId),
    /// Conditions are required, and this one computes what the rule does not.
    ForeignCondition(StepId),
    /// Conditions are required, and this one of the rule is not written.
    MissingCondition(Term),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Refutation {
    /// The semantics has no such judgment.
    NoForm,
    NoResult,
    /// The rules give this judgment instead.
    Gives(Term),
    /// The steps from its start never reach its end.
    NeverReached,
    /// Some steps lead from its start to its end, but not so many.
    OtherCount(Count),
    /// It is denied, and the rules derive this.
    Holds(Term),
    /// It is a link marked α, whose sides are different terms.
    NoRenaming,
    /// It is a link from a term to that same term.
    EqualSides,
    /// It is false where this name stands for the empty environment.
    NotForEvery(Term),
}

impl Outcome {
    pub(super) fn wrong(mistake: Mistake) -> Outcome {
        Outcome::Wrong(Box::new(mistake))
    }

    /// The rule that fits the step, even if the step is wrong in another way.
    pub fn application(&self) -> Option<&Application> {
        match self {
            Outcome::Follows(application) | Outcome::Derived(Some(application)) => Some(application),
            Outcome::Wrong(mistake) if let Mistake::Flawed { application, .. } = &**mistake => {
                Some(application)
            }
            _ => None,
        }
    }

    /// The steps elsewhere in the file that it depends on.
    pub fn stands_on(&self) -> &[StepId] {
        match self {
            Outcome::RestsOn(lemma) => std::slice::from_ref(lemma),
            Outcome::BorneOut(steps) => steps,
            _ => &[],
        }
    }
}
