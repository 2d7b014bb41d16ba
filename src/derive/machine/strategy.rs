//! Deriving by a rule file's strategy, and turning what it finds into a derivation by the rules.

use rustc_hash::FxHashMap;

use super::find::Results;
use super::{Found, Machine};
use crate::base::error::{Error, Result};
use crate::derive::goal::Goal;
use crate::derive::tree::{NodeId, Tree};
use crate::kernel::{self, Inference, Order};
use crate::rules::{FormId, Matcher, Requirement, Role, RuleId, Semantics, Strategy};
use crate::term::{Contents, Term};

/// The steps of a strategy that one derivation may take, for each of its own.
const STEPS_FOR_EACH_NODE: u64 = 8;

/// What a strategy derived, and what has become of it.
struct Elaboration<'a> {
    strategy: &'a Semantics,
    tree: Tree,
    /// By node of that tree. A judgment that proves nothing has none.
    nodes: FxHashMap<NodeId, NodeId>,
    /// By conclusion, as it is written and also up to bound names.
    derived: FxHashMap<Term, NodeId>,
}

impl<'a> Machine<'a> {
    pub(super) fn find_by_strategy(
        &mut self,
        strategy: &'a Strategy,
        goal: Goal,
        wanted: &[Term],
    ) -> Result<Found> {
        let handed_over = self.handed_over(strategy, goal, wanted);
        let semantics = std::mem::replace(&mut self.matcher.semantics, &strategy.semantics);
        let own_tree = std::mem::take(&mut self.tree);
        let max_nodes = self.max_nodes;
        self.max_nodes = max_nodes
            .max(max_nodes.saturating_mul(STEPS_FOR_EACH_NODE).min(crate::derive::search::USUAL_WORK));
        let found = match handed_over {
            Some(goal) => self.find_by_rules(goal, &[], Results::First),
            None => self.find_by_rules(goal, wanted, Results::First),
        };
        self.max_nodes = max_nodes;
        self.matcher.semantics = semantics;
        let tree = std::mem::replace(&mut self.tree, own_tree);
        let mut elaboration = Elaboration {
            strategy: &strategy.semantics,
            tree,
            nodes: FxHashMap::default(),
            derived: FxHashMap::default(),
        };
        // One result says nothing of the others, unless it is the most general.
        let is_most_general = !semantics.inferred.is_empty();
        let is_complete = !std::mem::take(&mut self.matcher.is_undecided) && strategy.is_complete;
        match found? {
            Found::Wanted(root) => self.elaborate(&mut elaboration, root).map(Found::Wanted),
            Found::Other(root) if is_complete && is_most_general => {
                self.elaborate(&mut elaboration, root).map(Found::Other)
            }
            Found::Nothing if is_complete => Ok(Found::Nothing),
            Found::Other(_) | Found::Nothing => self.find_by_rules(goal, wanted, Results::Any),
        }
    }

    /// The goal as one of the strategy's own, if a judgment `answers` it and it gives all that takes.
    pub(in crate::derive) fn handed_over(
        &mut self,
        strategy: &Strategy,
        goal: Goal,
        wanted: &[Term],
    ) -> Option<Goal> {
        let terms = &mut *self.matcher.terms;
        let asked = strategy.semantics.forms[goal.form].assemble(&goal.inputs, wanted, terms);
        FormId::all(&strategy.semantics.forms).zip(&strategy.semantics.forms).find_map(|(id, form)| {
            let proves = form
                .purpose
                .filter(|it| it.takes_goals && terms.head(it.proves) == terms.head(asked))?
                .proves;
            let given = |&place: &usize| {
                let part =
                    terms.part(asked, terms.parts(proves).iter().position(|&it| it == form.places[place])?);
                (!terms.contains(part, Contents::WANTED) && terms.is_a(part, form.sorts[place]))
                    .then_some(part)
            };
            Some(Goal::new(id, form.inputs.iter().map(given).collect::<Option<Vec<_>>>()?))
        })
    }

    fn elaborate(&mut self, elaboration: &mut Elaboration, root: NodeId) -> Result<NodeId> {
        for node in elaboration.tree.nodes_of(root) {
            let own = elaboration.tree.conclusion(node, elaboration.strategy, self.matcher.terms);
            let conclusion = elaboration.strategy.proved_by(own, self.matcher.terms);
            if self.matcher.semantics.form_with(self.matcher.terms.head(conclusion)).is_none() {
                continue;
            }
            let up_to_names = self.matcher.terms.canonical(conclusion, self.matcher.semantics.bound_names);
            let name = &elaboration.tree.rule(node, elaboration.strategy).name;
            let rules = &self.matcher.semantics.rules;
            let cases: Vec<_> = RuleId::all(rules).filter(|&it| rules[it].is_called(name)).collect();
            let step = if cases.is_empty() {
                elaboration.derived.get(&conclusion).or(elaboration.derived.get(&up_to_names)).copied()
            } else {
                let premises = self.premises_kept(elaboration, node, own);
                cases.iter().find_map(|&rule| self.admit(rule, conclusion, &premises))
            };
            let step = step.ok_or_else(|| self.rejected(name, conclusion, &cases))?;
            elaboration.nodes.insert(node, step);
            elaboration.derived.entry(conclusion).or_insert(step);
            elaboration.derived.entry(up_to_names).or_insert(step);
        }
        let root = elaboration.nodes[&root];
        if u64::from(self.tree.size(root)) > self.max_nodes { Err(self.too_many_nodes()) } else { Ok(root) }
    }

    /// What has become of the premises that are not `aside`, and prove something.
    fn premises_kept(&mut self, elaboration: &Elaboration, node: NodeId, conclusion: Term) -> Vec<NodeId> {
        let Elaboration { strategy, tree, nodes, .. } = elaboration;
        let rule = tree.rule(node, strategy);
        let mut premises: Vec<_> = tree.premises(node).collect();
        let is_aside = |antecedent: usize| {
            matches!(rule.antecedents[antecedent].requirement, Requirement::Premise { role: Role::Aside, .. })
        };
        if (0..rule.antecedents.len()).any(is_aside) {
            // With dots, only the kernel knows which premise is which.
            let judgments: Vec<_> =
                premises.iter().map(|&it| tree.conclusion(it, strategy, self.matcher.terms)).collect();
            let step = Inference { conclusion, premises: &judgments, order: Order::AsInRule };
            let mut matcher = Matcher::new(self.matcher.language, strategy, self.matcher.terms);
            if let Ok(instance) = kernel::judge(&mut matcher, rule, step, &mut |_, _, _| Vec::new()) {
                premises = instance
                    .pairs
                    .iter()
                    .filter(|pair| !is_aside(pair.antecedent))
                    .map(|pair| premises[pair.premise])
                    .collect();
            }
        }
        premises.iter().filter_map(|premise| nodes.get(premise).copied()).collect()
    }

    fn rejected(&mut self, name: &str, conclusion: Term, cases: &[RuleId]) -> Error {
        let shown = self.matcher.language.brief(conclusion, self.matcher.terms);
        let (label, help) = if cases.is_empty() {
            (
                format!("its rule {name} concludes `{shown}`, which nothing before has derived"),
                "name it after a rule of the semantics, or derive this judgment in one of its premises",
            )
        } else {
            (
                format!("`{shown}` does not follow by {name} from the premises that it gives"),
                "make the strategy's rule a case of the semantics' rule, and mark any other premise `aside`",
            )
        };
        Error::input("the rule file's strategy takes a step that its rules do not allow")
            .with_label(label)
            .with_help(help)
    }
}
