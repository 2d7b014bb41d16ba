//! What is to be shown, before any layout: derivations, rule sheets, exercises and graphs.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::json::Edge;
use crate::derive::TermKind;
use crate::phrase::{PhraseId, Phrases, Piece};

/// In columns. A longer result is not spelled out in a sentence.
const LONGEST_IN_REMARK: u64 = 10_000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Document {
    pub language: String,
    pub semantics: String,
    /// Whether rule names are set in small capitals, and in capitals where there are none.
    pub small_capitals: bool,
    pub phrases: Phrases,
    /// A forest, which may be a million deep. A step comes before its premises.
    pub steps: Vec<ShownStep>,
    pub blocks: Vec<Block>,
}

impl Document {
    /// For the formats that have no small capitals, puts capitals in their place.
    pub fn capitalise_names(&mut self) {
        if !self.small_capitals {
            return;
        }
        let mut known = FxHashMap::<Rc<str>, Rc<str>>::default();
        for rule in self.steps.iter_mut().filter_map(|it| it.rule.as_mut()) {
            *rule = Rc::clone(known.entry(Rc::clone(rule)).or_insert_with(|| rule.to_uppercase().into()));
        }
        for block in &mut self.blocks {
            let capitalise = |name: &mut String| *name = name.to_uppercase();
            match block {
                Block::Run(run) => {
                    run.chain.iter_mut().filter_map(|it| it.rule.as_mut()).for_each(capitalise)
                }
                Block::Graph(graph) => graph.edges.iter_mut().map(|it| &mut it.rule).for_each(capitalise),
                _ => {}
            }
        }
    }

    /// Of all its runs and rules.
    pub fn roots(&self) -> impl Iterator<Item = ShownId> {
        self.blocks.iter().flat_map(|block| match block {
            Block::Run(ShownRun { roots, .. }) | Block::Rules(roots) => roots.clone(),
            _ => Vec::new(),
        })
    }

    pub fn runs(&self) -> impl Iterator<Item = &ShownRun> {
        self.blocks.iter().filter_map(|block| match block {
            Block::Run(run) => Some(run),
            _ => None,
        })
    }

    /// The terms of its chains and its graph, which are shown in no tree.
    pub fn loose_terms(&self) -> impl Iterator<Item = PhraseId> {
        self.blocks.iter().flat_map(|block| match block {
            Block::Run(run) => run.chain.iter().map(|link| link.term).collect(),
            Block::Graph(graph) => graph.terms.iter().map(|it| it.phrase).collect(),
            _ => Vec::new(),
        })
    }

    /// What the metavariables of its steps' rules stand for.
    pub fn bound_terms(&self) -> impl Iterator<Item = PhraseId> {
        self.steps.iter().flat_map(|it| &it.instance).flat_map(|it| &it.bindings).map(|it| it.term)
    }

    /// A tree's steps, each before its premises.
    pub fn walk(&self, root: ShownId) -> impl Iterator<Item = Visit> {
        let mut pending = vec![Visit { id: root, depth: 0 }];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            let premises = self.steps[next.id].premises.iter().rev();
            pending.extend(premises.map(|&id| Visit { id, depth: next.depth + 1 }));
            Some(next)
        })
    }

    /// How long its judgments and terms are, spelled out in full.
    pub fn characters(&self) -> u64 {
        let of_steps =
            self.steps.iter().flat_map(|step| step.conditions.iter().chain([&step.conclusion])).copied();
        let of_runs = self.runs().flat_map(|run| run.program.into_iter().chain(run.result));
        let all = of_steps.chain(of_runs).chain(self.loose_terms());
        all.fold(0, |sum, phrase| sum.saturating_add(self.phrases.columns(phrase)))
    }

    /// What there is to say after a run's trees, each on one line.
    pub fn remarks(&self, run: &ShownRun) -> Vec<String> {
        let printed = run
            .output
            .iter()
            .flat_map(|text| text.split(char::is_control))
            .map(|line| format!("Printed: {line}"));
        let is_value = run.is_trace && run.roots.is_empty() && run.remark.is_none();
        let value = run.result.filter(|&it| is_value && self.phrases.columns(it) < LONGEST_IN_REMARK);
        let value = value.map(|it| format!("No steps: the result is {}", self.phrases.text(it)));
        printed.chain(value).chain(run.remark.clone()).collect()
    }
}

/// An index into [`Document::steps`].
pub(crate) type ShownId = usize;

#[derive(Clone, Copy)]
pub(crate) struct Visit {
    pub id: ShownId,
    /// That of the root is 0.
    pub depth: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Block {
    Heading(String),
    /// Plain words, to be wrapped.
    Paragraph(String),
    /// Judgments, side by side as far as they fit.
    Formulas(Vec<PhraseId>),
    Grammar(Vec<Production>),
    /// The cases of each helper function.
    Functions(Vec<Vec<PhraseId>>),
    /// Inference rules, side by side as far as they fit. Never abbreviated or cut.
    Rules(Vec<ShownId>),
    Run(ShownRun),
    /// Always alone in its document.
    Graph(Graph),
}

/// `sort ::= alternative | alternative`
#[derive(Clone, Debug)]
pub(crate) struct Production {
    pub sort: PhraseId,
    pub alternatives: Vec<PhraseId>,
    /// Such as `a value`.
    pub description: Option<String>,
}

/// All that was derived for one program, or written in one proof.
#[derive(Clone, Debug, Default)]
pub(crate) struct ShownRun {
    pub program: Option<PhraseId>,
    pub outcome: Ending,
    /// For a stuck trace, the stuck term.
    pub result: Option<PhraseId>,
    /// What the program printed.
    pub output: Vec<String>,
    /// One tree, or one for each step of a trace. A value's trace has none, nor has a failure.
    pub roots: Vec<ShownId>,
    pub is_trace: bool,
    /// If not empty, the formats that draw bars show this compact trace in place of `roots`.
    pub chain: Vec<Link>,
    /// A closing sentence for people, such as that a trace was stopped early. It is no part of
    /// the proof, so the formats that read back write it as a comment or as prose.
    pub remark: Option<String>,
}

impl ShownRun {
    pub fn is_numbered(&self) -> bool {
        self.is_trace && self.roots.len() > 1
    }
}

/// How the run of one program ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Ending {
    /// With a result.
    #[default]
    Result,
    /// With no derivation, or at a stuck term.
    Stuck,
    /// At a limit.
    Limit,
}

/// One line of a compact trace.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    /// All but the first have one.
    pub arrow: Option<Piece>,
    /// With its redex marked.
    pub term: PhraseId,
    /// The rule that did the work of reaching this term.
    pub rule: Option<String>,
}

/// One rule application.
#[derive(Clone, Debug)]
pub(crate) struct ShownStep {
    pub conclusion: PhraseId,
    /// As the rule file or the proof spells it: `If-True`, `eval-tuple (2,1)`.
    pub rule: Option<Rc<str>>,
    pub premises: Vec<ShownId>,
    /// Shown beside the rule's name, or after the premises.
    pub conditions: Vec<PhraseId>,
    pub shape: StepShape,
    /// Whether it is about no part of its parent's term, as a call's body or a loop's next turn is.
    pub starts_afresh: bool,
    /// Why a hand-written step is wrong, on one line. The mark for it must not change how the step reads back.
    pub mistake: Option<Box<str>>,
    /// Which step of a hand-written proof it is. Filled in only for the workbench.
    pub written: Option<usize>,
    /// Filled in only for HTML.
    pub instance: Option<Box<ShownInstance>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum StepShape {
    /// Has a bar, even with nothing over it.
    Inference,
    /// Labelled `?`, whatever its rule.
    Hole,
    /// No bar and no label: a premise of a rule, or a leaf that repeats another tree's conclusion.
    Bare,
}

/// The rule that a step uses, and how.
#[derive(Clone, Debug)]
pub(crate) struct ShownInstance {
    /// The rule itself, as a tree that belongs to no block.
    pub rule: ShownId,
    pub bindings: Vec<ShownBinding>,
}

/// A metavariable, and what it stood for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ShownBinding {
    pub metavariable: PhraseId,
    pub term: PhraseId,
}

impl ShownStep {
    pub fn new(conclusion: PhraseId, shape: StepShape) -> ShownStep {
        ShownStep {
            conclusion,
            rule: None,
            premises: Vec::new(),
            conditions: Vec::new(),
            shape,
            starts_afresh: false,
            mistake: None,
            written: None,
            instance: None,
        }
    }

    /// What it is labelled with.
    pub fn name(&self) -> Option<&str> {
        if self.shape == StepShape::Hole { Some("?") } else { self.rule.as_deref() }
    }
}

/// Every term that a small-step semantics reaches. The first is the program.
#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    pub terms: Vec<GraphTerm>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct GraphTerm {
    pub phrase: PhraseId,
    pub kind: TermKind,
}
