//! A proof as it was written: what every reader gives.

use std::ops::Range;

use super::arrows::Count;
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
    /// One link of a chain `t → t' → t''`. Its premises are left to the rules.
    Link {
        is_first: bool,
    },
}

/// One line of a proof. A side condition is a step too: only parsing tells it from a judgment.
#[derive(Clone, Debug)]
pub(crate) struct WrittenStep {
    /// The judgment, the side condition, or just the name of a sub-derivation.
    pub text: Snippet,
    /// Each name that its labels give its rule, without brackets. All must fit.
    pub rule_names: Vec<Snippet>,
    /// Whether it has a name that is the course's own, and so is not among those.
    pub has_foreign_name: bool,
    pub premises: Vec<StepId>,
    /// Whether it has a bar or braces, which claim that all its premises are there.
    pub has_bar: bool,
    /// Whether it is marked `?` or stands under dots.
    pub is_hole: bool,
    /// The name of the derivation that this step concludes, such as `D1`.
    pub name: Option<Snippet>,
    /// Why its text or a label is not all that the author wrote, so that it must not be judged.
    pub fault: Option<Error>,
    /// For a link of a chain, where its arrow is.
    pub arrow: Option<Span>,
    pub qualifier: Option<Qualifier>,
    pub medium: Medium,
    /// In LaTeX, the commands that draw it and all that is over it.
    pub commands: Option<Box<Commands>>,
}

/// What a step is written in, and so what an edit to it must be written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Medium {
    Outline,
    Braces,
    Latex,
    Typst,
    /// Any other plain text, such as a picture.
    #[default]
    Text,
}

#[derive(Clone, Debug)]
pub(crate) struct Commands {
    pub family: CommandFamily,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CommandFamily {
    Bussproofs,
    Ebproof,
    Mathpartir,
    Proof,
    /// Fractions, and the packages among whose premises one can stand.
    Other,
}

/// What a step's arrow says that its text, as it is parsed, does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Qualifier {
    /// `→α` only renames bound variables.
    Renaming,
    Counted(Count),
    /// The arrow is struck through, so the judgment is said not to hold.
    Denied,
}

/// `NAME = BODY`: a name for a term or an environment.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub name: Snippet,
    pub body: Snippet,
    pub kind: DefinitionKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DefinitionKind {
    /// It follows `where`.
    Declared,
    /// It stands where a side condition could: beside a bar, or indented under a step.
    BesideStep,
    /// An equation among the prose, which may be about something else. It counts only where a
    /// derivation uses its name, and none binds it.
    Loose,
    /// `σ(x) = 3`, whose body is the binding `x ↦ 3`. The rest of the environment stays open.
    Fact,
}

impl Root {
    /// The indices of its tree's steps.
    pub fn steps(&self) -> Range<usize> {
        self.step.index()..self.step.index() + self.size
    }
}

impl WrittenStep {
    /// A bare leaf.
    pub fn new(text: Snippet) -> WrittenStep {
        WrittenStep {
            text,
            rule_names: Vec::new(),
            has_foreign_name: false,
            premises: Vec::new(),
            has_bar: false,
            is_hole: false,
            name: None,
            fault: None,
            arrow: None,
            qualifier: None,
            medium: Medium::default(),
            commands: None,
        }
    }

    /// Whether it is only a judgment, with no name of a rule, no bar and nothing over it.
    pub fn is_bare(&self) -> bool {
        self.premises.is_empty() && self.rule_names.is_empty() && !self.has_foreign_name && !self.has_bar
    }
}

impl Written {
    /// The root that is this step, if it is one.
    pub fn root_at(&self, step: StepId) -> Option<&Root> {
        self.roots.binary_search_by_key(&step, |root| root.step).ok().map(|index| &self.roots[index])
    }

    /// The roots, with the links of each chain together.
    pub fn derivations(roots: &[Root]) -> impl Iterator<Item = &[Root]> {
        roots.chunk_by(|_, next| next.kind == RootKind::Link { is_first: false })
    }

    /// From the first thing written of a tree or a chain to the last.
    pub fn extent_of_all(&self, roots: &[Root]) -> Span {
        let mut extent = self.extent(&roots[0]);
        roots[1..].iter().for_each(|root| extent.cover(&self.extent(root)));
        extent
    }

    /// Keeps only some of the roots, with their trees.
    pub fn retain(&mut self, mut keeps: impl FnMut(&Written, &[Root]) -> bool) {
        let kept = Written::derivations(&self.roots).filter(|it| keeps(self, it));
        let kept: Vec<_> = kept.flatten().map(|root| (root.step, root.kind)).collect();
        let mut old: Vec<_> = std::mem::take(&mut self.steps).into_iter().map(Some).collect();
        self.roots.clear();
        self.plant(kept, &mut old);
    }

    /// Moves the tree of each root out of `steps`, and adds it in the order that is promised.
    pub fn plant(&mut self, roots: Vec<(StepId, RootKind)>, steps: &mut [Option<WrittenStep>]) {
        for (root, kind) in roots {
            let step = StepId::new(self.steps.len());
            move_tree(root, steps, &mut self.steps);
            self.roots.push(Root { step, size: self.steps.len() - step.index(), kind });
        }
    }

    pub fn extent(&self, root: &Root) -> Span {
        let mut extent = self.steps[root.step].text.span.clone();
        for step in &self.steps[root.steps()] {
            step.rule_names.iter().chain([&step.text]).for_each(|it| extent.cover(&it.span));
        }
        extent
    }
}

fn move_tree(root: StepId, from: &mut [Option<WrittenStep>], to: &mut Vec<WrittenStep>) {
    let mut pending = vec![(root, None::<StepId>)];
    while let Some((old, parent)) = pending.pop() {
        let Some(mut step) = from[old].take() else { continue };
        let new = StepId::new(to.len());
        pending.extend(step.premises.drain(..).rev().map(|premise| (premise, Some(new))));
        if let Some(parent) = parent {
            to[parent].premises.push(new);
        }
        to.push(step);
    }
}
