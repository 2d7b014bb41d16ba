//! The trees that the engine derived.

use super::{Parent, Presenter};
use crate::base::diagnostic::Setting;
use crate::base::error::{Error, ErrorKind, Result};
use crate::derive::{NodeId, Run, Tree};
use crate::kernel;
use crate::render::Conditions;
use crate::render::document::{Block, Ending, ShownId, ShownRun, StepShape};
use crate::rules::{Antecedent, Matcher, Semantics};
use crate::term::Term;

/// The most steps of one document.
const MOST_STEPS: usize = 2_500_000;
/// What printing one tree may add to the terms. Each environment is spelled out whole.
const MOST_BYTES: usize = 256 << 20;

/// A node that is still to be shown.
struct Pending {
    node: NodeId,
    parent: Option<Parent>,
    level: usize,
    starts_afresh: bool,
}

impl<'a> Presenter<'a> {
    pub fn run(&mut self, run: &Run, semantics: &'a Semantics) -> Result<()> {
        let outcome = match run.error.as_ref().map(Error::kind) {
            None => Ending::Result,
            Some(ErrorKind::Limit) => Ending::Limit,
            Some(_) => Ending::Stuck,
        };
        let nodes: u64 = run.roots.iter().map(|&root| u64::from(run.tree.size(root))).sum();
        if self.options.depth.is_none() && nodes > MOST_STEPS as u64 {
            return Err(too_large());
        }
        let steps =
            if run.roots.len() == 1 { "1 step".to_owned() } else { format!("{} steps", run.roots.len()) };
        let remark = match outcome {
            _ if run.is_stopped_early => Some(format!("Stopped after {steps}; the trace goes on.")),
            Ending::Stuck if run.problem.is_trace => Some(format!("Stuck after {steps}.")),
            _ => None,
        };
        let shown = ShownRun {
            program: Some(self.phrase(run.problem.program)),
            outcome: if run.is_stopped_early { Ending::Limit } else { outcome },
            result: if run.is_stopped_early { None } else { run.result.map(|result| self.phrase(result)) },
            output: run.output(self.language, semantics, self.terms)?,
            roots: run
                .roots
                .iter()
                .map(|&root| self.tree(&run.tree, root, semantics))
                .collect::<Result<_>>()?,
            is_trace: run.problem.is_trace,
            chain: if run.problem.is_trace && self.options.depth == Some(1) {
                self.chain(run, semantics)
            } else {
                Vec::new()
            },
            remark,
        };
        debug_assert_eq!(self.rejected, 0, "the kernel rejects steps that the evaluator derived");
        self.add(Block::Run(shown));
        Ok(())
    }

    pub fn tree(&mut self, tree: &Tree, root: NodeId, semantics: &'a Semantics) -> Result<ShownId> {
        let most_bytes = self.terms.bytes() + MOST_BYTES;
        let top = self.document.steps.len();
        let subject = |node: NodeId| tree.inputs(node)[tree.form(node, semantics).subject];
        let mut pending = vec![Pending { node: root, parent: None, level: 1, starts_afresh: false }];
        while let Some(Pending { node, parent, level, starts_afresh }) = pending.pop() {
            self.options.monitor.go_on()?;
            if self.document.steps.len() > MOST_STEPS {
                return Err(too_large());
            }
            if self.terms.bytes() > most_bytes {
                return Err(environments_too_large());
            }
            let conclusion = tree.conclusion(node, semantics, self.terms);
            let has_premises = tree.premises(node).len() > 0;
            let is_cut = self.options.depth == Some(level) && has_premises;
            let shape = if is_cut { StepShape::Hole } else { StepShape::Inference };
            let step = self.add_step(conclusion, shape, parent);
            self.document.steps[step].starts_afresh = starts_afresh;
            if is_cut {
                continue;
            }
            self.fill_in(step, tree, node, conclusion, semantics);
            if has_premises {
                let near = self.near_parts(subject(node));
                pending.extend(tree.premises(node).rev().map(|premise| Pending {
                    node: premise,
                    parent: Some(Parent { step, conclusion }),
                    level: level + 1,
                    starts_afresh: near.binary_search(&subject(premise)).is_err(),
                }));
            }
        }
        Ok(top)
    }

    /// The first few parts of a term, and of those, where a rule's pattern would find them. Sorted.
    fn near_parts(&self, whole: Term) -> Vec<Term> {
        const MOST_PARTS: usize = 12;
        let mut near = self.terms.parts(whole).to_vec();
        for index in 0..MOST_PARTS {
            let Some(&next) = near.get(index) else { break };
            near.extend(self.terms.parts(next));
        }
        near.sort_unstable();
        near
    }

    /// A node keeps only its judgment. The kernel finds again what each metavariable stood for.
    pub(super) fn slots(
        &mut self,
        tree: &Tree,
        node: NodeId,
        conclusion: Term,
        semantics: &Semantics,
    ) -> Option<Vec<Term>> {
        let premises: Vec<_> =
            tree.premises(node).map(|premise| tree.conclusion(premise, semantics, self.terms)).collect();
        let step = kernel::Inference { conclusion, premises: &premises, order: kernel::Order::AsInRule };
        let mut matcher = Matcher::new(self.language, semantics, self.terms);
        let fit = kernel::judge(&mut matcher, tree.rule(node, semantics), step, &mut |_, _, _| Vec::new());
        self.rejected += usize::from(fit.is_err());
        fit.ok().map(|it| it.slots)
    }

    fn fill_in(
        &mut self,
        step: ShownId,
        tree: &Tree,
        node: NodeId,
        conclusion: Term,
        semantics: &'a Semantics,
    ) {
        let rule = tree.rule(node, semantics);
        let Some(slots) =
            self.needs_instance(rule).then(|| self.slots(tree, node, conclusion, semantics)).flatten()
        else {
            self.document.steps[step].rule = Some(self.label(&rule.name));
            return;
        };
        self.document.steps[step].rule = Some(self.label(&rule.label(&slots, self.terms)));
        let shown = self.shown_conditions();
        let is_shown = |line: &&Antecedent| match shown {
            Conditions::All => !line.is_premise(),
            Conditions::Computed => line.computes(),
            Conditions::None => false,
        };
        for line in rule.written_antecedents().filter(is_shown) {
            let condition = rule.fill_in(line.source[0], &slots, self.terms);
            let condition = self.phrase(condition);
            self.document.steps[step].conditions.push(condition);
        }
        self.describe_instance(step, semantics, tree.rule_id(node), &slots);
    }
}

fn too_large() -> Error {
    Error::limit(format!("the derivation is past the limit of {MOST_STEPS} nodes for printing"))
        .with_help("show only the top of the tree, or only its size")
        .with_settings([Setting::Depth, Setting::Format("summary")])
}

fn environments_too_large() -> Error {
    let limit = MOST_BYTES >> 20;
    Error::limit(format!(
        "the environments of this derivation are past the limit of {limit} MiB for printing"
    ))
    .with_help("show only its top")
    .with_settings([Setting::Depth])
}
