//! Leaves that rest on another derivation of the file, never in a circle.
//!
//! A lemma is a derivation, or a named part of one. It is offered to the open leaves only once all
//! its own are settled, so none can come to rest on itself.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::judge::OpenLeaf;
use super::outcome::{Application, Flaw, Hole, Misfit, Mistake};
use super::proof::Proof;
use super::prover::Prover;
use super::trying::try_rule;
use super::verdict::of_step;
use super::{Outcome, Verdict};
use crate::base::span::Snippet;
use crate::kernel::Stop;
use crate::proof::{RuleName, StepId, plain_name};
use crate::rules::{RuleId, SemanticsId};
use crate::term::{Reading, Term, Terms};

/// What a leaf needs, and what a lemma gives.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Need {
    judgment: Term,
    semantics: SemanticsId,
    /// The lemma's name, if the leaf cites one.
    name: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct UsedRule {
    id: RuleId,
    /// Which one it is, if the rule is a schema.
    instance: Option<(usize, usize)>,
}

/// How far the tree over one step is settled.
#[derive(Clone, Copy)]
struct Progress {
    parent: Option<StepId>,
    /// How many of its premises still have an open leaf over them. An open leaf counts itself.
    unsettled: u32,
    /// The worst that is settled so far.
    verdict: Verdict,
    is_lemma: bool,
}

struct Settler<'s> {
    proof: &'s Proof<'s>,
    terms: &'s mut Terms,
    outcomes: Vec<Outcome>,
    progress: Vec<Progress>,
    lemma_names: FxHashSet<String>,
    waiting: FxHashMap<Need, Vec<StepId>>,
    /// The lemmas that are settled and not yet offered, the best first.
    ready: BTreeSet<(Verdict, StepId)>,
    /// What has been offered, so that many equal lemmas do not each go through the same leaves.
    offered: FxHashSet<(Need, Option<UsedRule>)>,
}

/// Gives each open leaf its outcome, and judges the names of the steps that only cite a lemma.
pub(super) fn settle(
    proof: &Proof,
    outcomes: Vec<Outcome>,
    leaves: Vec<OpenLeaf>,
    prover: &mut Prover,
    terms: &mut Terms,
) -> Vec<Outcome> {
    if leaves.is_empty() && proof.parsed.citing.is_empty() {
        return outcomes;
    }
    let mut settler = Settler::new(proof, outcomes, &leaves, terms);
    let (mut with_lemma, without_lemma) = settler.wait(leaves);
    for leaf in without_lemma {
        settler.give_up(leaf, Hole::Open, prover);
    }
    // When no lemma is ready, those that are left wait for one another. Giving up on one leaf breaks
    // that circle: first on a leaf that some other waits for, and on a hole before a mistake.
    with_lemma.sort_by_cached_key(|leaf| (!settler.is_awaited(leaf.step), leaf.mistake.is_some()));
    for leaf in with_lemma {
        while let Some((_, lemma)) = settler.ready.pop_first() {
            settler.offer(lemma);
        }
        if settler.is_open(leaf.step) {
            settler.give_up(leaf, Hole::InCircle, prover);
        }
    }
    // All are found before any is recorded, since one such step may rest on another.
    let misnamed = proof.parsed.citing.iter().filter_map(|&step| Some((step, settler.misnamed(step)?)));
    for (step, mistake) in misnamed.collect::<Vec<_>>() {
        settler.outcomes[step] = Outcome::wrong(mistake);
    }
    settler.outcomes
}

impl<'s> Settler<'s> {
    fn new(
        proof: &'s Proof,
        outcomes: Vec<Outcome>,
        leaves: &[OpenLeaf],
        terms: &'s mut Terms,
    ) -> Settler<'s> {
        let steps = &proof.written.steps;
        let start = |step: StepId| Progress {
            parent: None,
            unsettled: 0,
            verdict: of_step(&outcomes[step]),
            is_lemma: steps[step].name.is_some() && !steps[step].premises.is_empty(),
        };
        let mut progress: Vec<_> = StepId::all(steps).map(start).collect();
        for root in &proof.written.roots {
            // A link has no tree for a leaf to rest on.
            let has_tree = !matches!(outcomes[root.step], Outcome::SetAside | Outcome::Derived(_));
            progress[root.step].is_lemma = has_tree
                && (!proof.is_claim(root.step) || matches!(outcomes[root.step], Outcome::Follows(_)));
        }
        for leaf in leaves {
            progress[leaf.step] = Progress { unsettled: 1, verdict: Verdict::Valid, ..progress[leaf.step] };
        }
        // Premises come after their step, so going backwards meets them first.
        for step in StepId::all(steps).rev() {
            for &premise in &steps[step].premises {
                progress[premise].parent = Some(step);
                progress[step].unsettled += u32::from(progress[premise].unsettled > 0);
                progress[step].verdict = progress[step].verdict.max(progress[premise].verdict);
            }
        }
        let lemmas = StepId::all(steps).filter(|&it| progress[it].is_lemma);
        Settler {
            lemma_names: lemmas
                .clone()
                .filter_map(|it| Some(plain_name(&steps[it].name.as_ref()?.text)))
                .collect(),
            ready: lemmas
                .filter(|&it| progress[it].unsettled == 0)
                .map(|it| (progress[it].verdict, it))
                .collect(),
            waiting: FxHashMap::default(),
            offered: FxHashSet::default(),
            proof,
            terms,
            outcomes,
            progress,
        }
    }

    fn is_open(&self, leaf: StepId) -> bool {
        self.progress[leaf].unsettled > 0
    }

    fn need(&mut self, step: StepId, name: Option<String>) -> Option<Need> {
        let semantics = self.proof.semantics_of(step);
        let judgment = self.terms.with_reading(self.proof.statements[step].judgment()?, Reading::Number);
        Some(Need {
            judgment: self.terms.canonical(judgment, semantics.bound_names),
            semantics: semantics.id,
            name,
        })
    }

    /// The needs that a lemma meets: its conclusion, cited by its name or not at all.
    fn needs_met_by(&mut self, lemma: StepId) -> Vec<Need> {
        let name = self.proof.written.steps[lemma].name.as_ref().map(|it| plain_name(&it.text));
        [None].into_iter().chain(name.map(Some)).filter_map(|name| self.need(lemma, name)).collect()
    }

    /// The lemma that a leaf cites: as its whole text, before its judgment, or in place of a rule.
    fn cited_by(&self, leaf: StepId) -> Option<String> {
        let written = &self.proof.written.steps[leaf];
        let before = if self.progress[leaf].is_lemma { None } else { written.name.as_ref() };
        let texts = [&written.text].into_iter().chain(before).chain(self.proof.rule_names(leaf));
        texts.map(|it| plain_name(&it.text)).find(|name| self.lemma_names.contains(name))
    }

    /// Lets the leaves wait for their lemmas. It gives those that have one, then those that have none.
    fn wait(&mut self, leaves: Vec<OpenLeaf>) -> (Vec<OpenLeaf>, Vec<OpenLeaf>) {
        let mut lemmas = FxHashMap::<Need, Vec<StepId>>::default();
        for lemma in StepId::all(&self.proof.written.steps) {
            if self.progress[lemma].is_lemma {
                self.needs_met_by(lemma)
                    .into_iter()
                    .for_each(|need| lemmas.entry(need).or_default().push(lemma));
            }
        }
        leaves.into_iter().partition(|leaf| {
            let Some(need) = self.need(leaf.step, self.cited_by(leaf.step)) else { return false };
            let has_lemma = lemmas.get(&need).is_some_and(|all| all.iter().any(|&lemma| lemma != leaf.step));
            self.waiting.entry(need).or_default().push(leaf.step);
            has_lemma
        })
    }

    /// Whether some leaf waits for the tree that this one is in.
    fn is_awaited(&mut self, leaf: StepId) -> bool {
        let roots = &self.proof.written.roots;
        let root = roots[roots.partition_point(|it| it.step <= leaf) - 1].step;
        self.needs_met_by(root).iter().any(|need| self.waiting.contains_key(need))
    }

    /// How a rule concludes a settled step, or the lemma that it rests on.
    fn application_of(&self, mut step: StepId) -> Option<&Application> {
        while let Outcome::RestsOn(lemma) = self.outcomes[step] {
            step = lemma;
        }
        self.outcomes[step].application()
    }

    fn rule_of(&self, step: StepId) -> Option<UsedRule> {
        let application = self.application_of(step)?;
        let rule = &self.proof.semantics_of(step).rules[application.rule];
        let instance = if rule.is_numbered { rule.instance(&application.slots, self.terms) } else { None };
        Some(UsedRule { id: application.rule, instance })
    }

    fn is_name_of(&self, used: UsedRule, step: StepId, written: &Snippet) -> bool {
        let RuleName { name, instance } = RuleName::of(&written.text);
        self.proof.semantics_of(step).rules[used.id].is_called(name)
            && (instance.is_none() || instance == used.instance)
    }

    /// Each name on a leaf must be that of the lemma, or of the rule that concludes the lemma.
    fn names_fit(&self, leaf: StepId, used: Option<UsedRule>, cited: Option<&str>) -> bool {
        let Some(used) = used else { return true };
        let fits =
            |it: &Snippet| self.is_name_of(used, leaf, it) || Some(plain_name(&it.text).as_str()) == cited;
        self.proof.rule_names(leaf).iter().all(fits)
    }

    /// A step with only a mark over it, for its own derivation, must not name another rule than that has.
    fn misnamed(&mut self, step: StepId) -> Option<Mistake> {
        let used = self.rule_of(step)?;
        let names = self.proof.rule_names(step);
        let fits = |it: &Snippet| {
            self.is_name_of(used, step, it) || self.lemma_names.contains(&plain_name(&it.text))
        };
        let name = names.iter().position(|it| !fits(it))?;
        let rules = &self.proof.semantics_of(step).rules;
        let is_named = |&rule: &RuleId| rules[rule].is_called(RuleName::of(&names[name].text).name);
        if is_named(&used.id) {
            let application = self.application_of(step)?.clone();
            return Some(Mistake::Flawed { application, flaw: Flaw::OtherInstance });
        }
        let conclusion = self.proof.statements[step].judgment()?;
        let mut closest = None;
        for rule in RuleId::all(rules).filter(is_named) {
            // An axiom that gives the conclusion too is no wrong name.
            let miss =
                try_rule(&mut self.proof.matcher(step, self.terms), &rules[rule], conclusion, &[]).err()?;
            closest.get_or_insert((rule, miss));
        }
        Some(Mistake::Misfit(Misfit { name: Some(name), closest, other: Some(used.id), limit: None }))
    }

    fn offer(&mut self, lemma: StepId) {
        let rule = self.rule_of(lemma);
        for need in self.needs_met_by(lemma) {
            if !self.offered.insert((need.clone(), rule)) {
                continue;
            }
            let mut refused = Vec::new();
            for leaf in self.waiting.remove(&need).unwrap_or_default() {
                if self.is_open(leaf) && self.names_fit(leaf, rule, need.name.as_deref()) {
                    self.record(leaf, Outcome::RestsOn(lemma), self.progress[lemma].verdict);
                } else {
                    refused.push(leaf);
                }
            }
            self.waiting.insert(need, refused);
        }
    }

    /// Judges a leaf that no lemma serves.
    fn give_up(&mut self, leaf: OpenLeaf, hole: Hole, prover: &mut Prover) {
        let Some(judgment) = self.proof.statements[leaf.step].judgment() else { return };
        let mut matcher = self.proof.matcher(leaf.step, self.terms);
        let outcome = match (leaf.mistake, self.proof.is_claim(leaf.step)) {
            (Some(mistake), is_claim) if !is_claim || spoils_a_claim(&mistake) => Outcome::wrong(mistake),
            (_, true) => prover.judge_claim(&mut matcher, judgment),
            (_, false) => prover.judge_hole(&mut matcher, judgment, hole),
        };
        let verdict = of_step(&outcome);
        self.record(leaf.step, outcome, verdict);
    }

    /// Passes the leaf's verdict down its tree, as far as that is now settled.
    fn record(&mut self, leaf: StepId, outcome: Outcome, mut verdict: Verdict) {
        self.outcomes[leaf] = outcome;
        let mut next = Some(leaf);
        while let Some(step) = next {
            let progress = &mut self.progress[step];
            verdict = verdict.max(progress.verdict);
            progress.verdict = verdict;
            progress.unsettled -= 1;
            if progress.unsettled > 0 {
                return;
            }
            if progress.is_lemma {
                self.ready.insert((verdict, step));
            }
            next = progress.parent;
        }
    }
}

/// A claim needs no premises, but its name must not be of the wrong rule.
fn spoils_a_claim(mistake: &Mistake) -> bool {
    match mistake {
        Mistake::Misfit(misfit) => {
            let is_for_another_form =
                misfit.closest.as_ref().is_some_and(|(_, miss)| miss.stop == Stop::Form);
            misfit.name.is_some() && (misfit.other.is_some() || is_for_another_form)
        }
        _ => true,
    }
}
