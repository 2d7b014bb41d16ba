//! What the engine derived: trees, traces and graphs.

use super::{Parent, Presenter};
use crate::base::diagnostic::Setting;
use crate::base::error::{Error, ErrorKind, Result};
use crate::derive::{Goal, NodeId, Reductions, Run, Tree};
use crate::kernel;
use crate::phrase::Piece;
use crate::render::Conditions;
use crate::render::document::{self, Block, Ending, Graph, GraphTerm, Link, ShownId, StepShape};
use crate::render::json::Edge;
use crate::rules::{Antecedent, Expr, Matcher, Semantics};
use crate::syntax::{Element, Family};
use crate::term::{Head, Term};

/// The most steps of one document.
const MOST_STEPS: usize = 2_500_000;
/// What printing one tree may add to the terms. Each environment is spelled out whole.
const MOST_BYTES: usize = 256 << 20;

/// One side of a small step, such as `e` or `⟨c, σ⟩`.
struct Configuration {
    side: Vec<Piece>,
    arrow: Option<Piece>,
}

/// The step that a node is a premise of, and the term that it is about.
#[derive(Clone, Copy)]
struct Below {
    parent: Parent,
    subject: Term,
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
        let shown = document::ShownRun {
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

    /// Only the terms of a trace, one a line.
    pub fn terms_of_trace(&mut self, run: &Run, semantics: &Semantics) {
        let chain = self.chain(run, semantics);
        let program = Some(self.phrase(run.problem.program));
        self.add(Block::Run(document::ShownRun { program, chain, ..Default::default() }));
    }

    pub fn tree(&mut self, tree: &Tree, root: NodeId, semantics: &'a Semantics) -> Result<ShownId> {
        let most_bytes = self.terms.bytes() + MOST_BYTES;
        let top = self.document.steps.len();
        let subject = |node: NodeId| tree.inputs(node)[tree.form(node, semantics).subject];
        let mut pending = vec![(root, None::<Below>, 1)];
        while let Some((node, parent, level)) = pending.pop() {
            self.options.monitor.go_on()?;
            if self.document.steps.len() > MOST_STEPS {
                return Err(too_large());
            }
            if self.terms.bytes() > most_bytes {
                let title = format!(
                    "the environments of this derivation are past the limit of {} MiB for printing",
                    MOST_BYTES >> 20
                );
                return Err(Error::limit(title)
                    .with_help("show only its top")
                    .with_settings([Setting::Depth]));
            }
            let conclusion = tree.conclusion(node, semantics, self.terms);
            let is_cut = self.options.depth == Some(level) && tree.premises(node).len() > 0;
            let step = self.add_step(
                conclusion,
                if is_cut { StepShape::Hole } else { StepShape::Inference },
                parent.map(|it| it.parent),
            );
            if let Some(parent) = parent {
                self.document.steps[step].starts_afresh = !self.is_near_part(subject(node), parent.subject);
            }
            if !is_cut {
                self.fill_in(step, tree, node, conclusion, semantics);
                let below = Below { parent: Parent { step, conclusion }, subject: subject(node) };
                pending.extend(tree.premises(node).rev().map(|premise| (premise, Some(below), level + 1)));
            }
        }
        Ok(top)
    }

    /// Whether a term is one of the first few parts of another, where a rule's pattern would find it.
    fn is_near_part(&self, part: Term, whole: Term) -> bool {
        const MOST_PARTS: usize = 12;
        let mut near = self.terms.parts(whole).to_vec();
        for index in 0..MOST_PARTS {
            let Some(&next) = near.get(index) else { break };
            near.extend(self.terms.parts(next));
        }
        near.contains(&part)
    }

    /// A node keeps only its judgment. The kernel finds again what each metavariable stood for.
    fn slots(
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

    fn configuration(&mut self, goal: Goal, semantics: &Semantics) -> Configuration {
        let judgment = semantics.main_form();
        let whole = judgment.assemble(&goal.inputs, &[], self.terms);
        let whole = self.phrase(whole);
        let notation = self
            .language
            .syntax
            .notations
            .iter()
            .find(|it| it.prints && it.shape.head() == Some(judgment.head));
        let arrow = match notation.and_then(|it| it.elements.get(it.arrow(&judgment.outputs)?)) {
            Some(Element::Token(token)) => Some(self.printer.token(token, Family::Judgment)),
            _ => None,
        };
        let pieces = self.printer.phrases.pieces(whole);
        let mut side =
            pieces[..pieces.iter().rposition(|&it| Some(it) == arrow).unwrap_or(pieces.len())].to_vec();
        side.pop_if(|last| *last == Piece::Space);
        Configuration { side, arrow }
    }

    fn working_rule(&mut self, tree: &Tree, step: NodeId, semantics: &Semantics) -> String {
        tree.rule(tree.worker(step, semantics), semantics).name.clone()
    }

    /// One term a line, with the redex marked.
    fn chain(&mut self, run: &Run, semantics: &Semantics) -> Vec<Link> {
        let subject = semantics.main_form().subject;
        let mut goal = run.problem.goal;
        let mut links = Vec::new();
        for index in 0..=run.roots.len() {
            let next = run.roots.get(index).map(|&step| (step, run.tree.next_goal(step, semantics)));
            if let Some((step, after)) = next {
                let redex = self.redex(&run.tree, run.tree.worker(step, semantics), semantics);
                goal.inputs[subject] = self.mark(goal.inputs[subject], after.inputs[subject], redex);
            }
            let rule =
                index.checked_sub(1).map(|before| self.working_rule(&run.tree, run.roots[before], semantics));
            let Configuration { side, arrow } = self.configuration(goal, semantics);
            links.push(Link {
                arrow: arrow.filter(|_| index > 0),
                term: self.printer.phrases.add(&side),
                rule,
            });
            goal = next.map_or(goal, |(_, after)| after);
        }
        links
    }

    /// What a step rewrites: its term or, by a rule for `E[e]`, what is in the hole.
    fn redex(&mut self, tree: &Tree, step: NodeId, semantics: &Semantics) -> Term {
        let subject = tree.form(step, semantics).subject;
        let whole = tree.inputs(step)[subject];
        let Expr::Plug(_, parts) = &tree.rule(step, semantics).conclusion.inputs[subject] else {
            return whole;
        };
        let conclusion = tree.conclusion(step, semantics, self.terms);
        let slots = self.slots(tree, step, conclusion, semantics);
        slots
            .and_then(|mut slots| {
                Matcher::new(self.language, semantics, self.terms).value(&parts[1], &mut slots)
            })
            .unwrap_or(whole)
    }

    /// Of several equal sub-terms, the redex is the one that changes.
    fn mark(&mut self, before: Term, after: Term, redex: Term) -> Term {
        let mut path = Vec::new();
        let mut before = before;
        let mut after = after;
        while before != redex {
            let parts = self.terms.parts(before);
            let is_alike = self.terms.head(before) == self.terms.head(after);
            let changed = (0..parts.len()).find(|&it| is_alike && parts[it] != self.terms.part(after, it));
            let holding = || parts.iter().position(|&part| self.terms.sub_terms(part).any(|it| it == redex));
            let Some(position) = changed.or_else(holding) else { break };
            path.push((before, position));
            (before, after) =
                (parts[position], if is_alike { self.terms.part(after, position) } else { after });
        }
        let marked = if before == redex { self.terms.make(Head::MARKED, &[before]) } else { before };
        path.into_iter().rfold(marked, |inner, (outer, position)| {
            let mut parts = self.terms.parts(outer).to_vec();
            parts[position] = inner;
            self.terms.make(self.terms.head(outer), &parts)
        })
    }

    pub fn graph(&mut self, graph: &Reductions, tree: &Tree, semantics: &Semantics) {
        let terms = graph
            .terms
            .iter()
            .map(|it| {
                let side = self.configuration(it.goal, semantics).side;
                GraphTerm { phrase: self.printer.phrases.add(&side), kind: it.kind }
            })
            .collect();
        let edges = graph
            .steps
            .iter()
            .map(|it| Edge {
                from: it.from,
                to: it.to,
                rule: self.working_rule(tree, it.derivation, semantics),
            })
            .collect();
        self.add(Block::Graph(Graph { terms, edges }));
    }
}

fn too_large() -> Error {
    Error::limit(format!("the derivation is past the limit of {MOST_STEPS} nodes for printing"))
        .with_help("show only the top of the tree, or only its size")
        .with_settings([Setting::Depth, Setting::Format("summary")])
}
