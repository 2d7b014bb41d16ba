//! A proof as it was written: what every reader gives.

use std::ops::Range;

use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::id;
use crate::base::span::{Snippet, Span};

#[derive(Clone, Debug, Default)]
pub(crate) struct Header {
    pub language: Option<Snippet>,
    pub semantics: Option<Snippet>,
}

id! {
    /// One written step.
    StepId(u32)
}

#[derive(Debug, Default)]
pub(crate) struct Written {
    /// Tree after tree, with each step before its premises. Every step is in exactly one tree.
    pub steps: Vec<WrittenStep>,
    /// In the order of the file.
    pub roots: Vec<Root>,
    pub definitions: Vec<Definition>,
    /// Everything that looks like work and is in no tree.
    pub unread: Vec<Error>,
    /// What was passed over and is worth a word.
    pub notes: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub step: StepId,
    /// How many steps its tree has.
    pub size: usize,
    pub kind: RootKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RootKind {
    Derivation,
    /// A displayed judgment with no bar. It must not be false, but need not be derived.
    Claim,
}

/// One line of a proof. A side condition is a step too: only parsing tells it from a judgment.
#[derive(Clone, Debug)]
pub(crate) struct WrittenStep {
    /// The judgment, the side condition, or just the name of a sub-derivation.
    pub text: Snippet,
    /// Each name that its labels give its rule, without brackets. All must fit.
    pub rule_names: Vec<Snippet>,
    pub premises: Vec<StepId>,
    /// Whether it has a bar or braces, which claim that all its premises are there.
    pub has_bar: bool,
    /// Whether it is marked `?` or stands under dots.
    pub is_hole: bool,
    /// The name of the derivation that this step concludes, such as `D1`.
    pub name: Option<Snippet>,
    /// Why its text or a label is not all that the author wrote, so that it must not be judged.
    pub fault: Option<Error>,
}

/// `where NAME = BODY`: a name for a term or an environment.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub name: Snippet,
    pub body: Snippet,
    /// Whether it stands where a side condition could: beside a bar, or indented under a step.
    pub is_beside_step: bool,
}

impl Root {
    /// The indices of its tree's steps.
    pub fn steps(&self) -> Range<usize> {
        self.step.index()..self.step.index() + self.size
    }
}

impl WrittenStep {
    /// Whether it is only a judgment, with no name of a rule, no bar and nothing over it.
    pub fn is_bare(&self) -> bool {
        self.premises.is_empty() && self.rule_names.is_empty() && !self.has_bar
    }
}

impl Written {
    /// The root that is this step, if it is one.
    pub fn root_at(&self, step: StepId) -> Option<&Root> {
        self.roots.binary_search_by_key(&step, |root| root.step).ok().map(|index| &self.roots[index])
    }

    /// From the first thing written of a tree to the last.
    pub fn extent(&self, root: &Root) -> Span {
        let mut extent = self.steps[root.step].text.span.clone();
        for step in &self.steps[root.steps()] {
            step.rule_names.iter().chain([&step.text]).for_each(|it| extent.cover(&it.span));
        }
        extent
    }
}
