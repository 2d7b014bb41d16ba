//! Small steps without their trees: a trace as a chain of terms, and a graph.

use rustc_hash::FxHashSet;

use super::Presenter;
use crate::derive::{Goal, NodeId, Reductions, Run, Tree};
use crate::phrase::Piece;
use crate::render::document::{Block, Graph, GraphTerm, Link, ShownRun};
use crate::render::json::Edge;
use crate::rules::{Expr, Matcher, Semantics};
use crate::syntax::{Element, Family};
use crate::term::{Head, Term, Terms};

/// One side of a small step, such as `e` or `⟨c, σ⟩`.
struct Configuration {
    side: Vec<Piece>,
    arrow: Option<Piece>,
}

/// One step on the way into a term.
struct Turn {
    outer: Term,
    position: usize,
}

impl Presenter<'_> {
    /// Only the terms of a trace, one a line.
    pub fn terms_of_trace(&mut self, run: &Run, semantics: &Semantics) {
        let chain = self.chain(run, semantics);
        let program = Some(self.phrase(run.problem.program));
        self.add(Block::Run(ShownRun { program, chain, ..Default::default() }));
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

    /// One term a line, with the redex marked.
    pub(super) fn chain(&mut self, run: &Run, semantics: &Semantics) -> Vec<Link> {
        let subject = semantics.main_form().subject;
        let mut goal = run.problem.goal;
        let mut links = Vec::new();
        for index in 0..=run.roots.len() {
            let next = run.roots.get(index).map(|&step| (step, run.tree.next_goal(step, semantics)));
            if let Some((step, after)) = next {
                let redex = self.redex(&run.tree, run.tree.worker(step, semantics), semantics);
                goal.inputs[subject] = marked(goal.inputs[subject], after.inputs[subject], redex, self.terms);
            }
            let rule =
                index.checked_sub(1).map(|before| working_rule(&run.tree, run.roots[before], semantics));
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
            .map(|it| Edge { from: it.from, to: it.to, rule: working_rule(tree, it.derivation, semantics) })
            .collect();
        self.add(Block::Graph(Graph { terms, edges }));
    }
}

fn working_rule(tree: &Tree, step: NodeId, semantics: &Semantics) -> String {
    tree.rule(tree.worker(step, semantics), semantics).name.clone()
}

/// A term with its redex marked. Of several equal sub-terms, that is the one that changes.
fn marked(whole: Term, mut after: Term, redex: Term, terms: &mut Terms) -> Term {
    let mut path = Vec::new();
    let mut before = whole;
    while before != redex && terms.head(before) == terms.head(after) {
        let mut pairs = terms.parts(before).iter().zip(terms.parts(after));
        let Some(position) = pairs.position(|(old, new)| old != new) else { break };
        path.push(Turn { outer: before, position });
        (before, after) = (terms.part(before, position), terms.part(after, position));
    }
    let Some(rest) = path_to(redex, before, terms) else { return whole };
    let redex = terms.make(Head::MARKED, &[redex]);
    path.into_iter().chain(rest).rfold(redex, |inner, Turn { outer, position }| {
        let mut parts = terms.parts(outer).to_vec();
        parts[position] = inner;
        terms.make(terms.head(outer), &parts)
    })
}

/// The way to the first place where one term occurs in another.
fn path_to(part: Term, whole: Term, terms: &Terms) -> Option<Vec<Turn>> {
    if part == whole {
        return Some(Vec::new());
    }
    let mut path = vec![Turn { outer: whole, position: 0 }];
    let mut seen = FxHashSet::default();
    while let Some(turn) = path.last_mut() {
        match terms.parts(turn.outer).get(turn.position) {
            Some(&next) if next == part => return Some(path),
            Some(&next) if seen.insert(next) => path.push(Turn { outer: next, position: 0 }),
            Some(_) => turn.position += 1,
            None => drop(path.pop()),
        }
    }
    None
}
