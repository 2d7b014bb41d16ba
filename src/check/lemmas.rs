//! Leaves that rest on another derivation of the file, never in a circle.

use rustc_hash::FxHashMap;

use super::statements::plain_name;
use super::steps::{Checker, Leaf, split_name};
use super::{Report, Statement, Status, Verdict};
use crate::rules::RuleId;
use crate::term::Term;

/// A judgment as far as it matters for resting on it, and its semantics.
type Key<'a> = (Term, &'a str);

/// A derivation, or a named part of one, that leaves may rest on.
struct Lemma {
    step: usize,
    /// Of its own steps, and of what its settled leaves rest on.
    verdict: Verdict,
    unsettled: usize,
}

impl<'a> Report<'a> {
    fn key(&mut self, step: usize) -> Option<Key<'a>> {
        let (semantics, claim) = (self.steps[step].semantics, self.steps[step].line.judgment()?);
        let claim = self.terms.with_reading(claim, 1);
        Some((self.terms.canonical(claim, semantics.ignores_bound_names), &semantics.name))
    }

    fn verdict_of(&self, step: usize) -> Verdict {
        match self.steps[step].status {
            _ if self.steps[step].line == Statement::Unreadable => Verdict::Unreadable,
            Status::Wrong(_) => Verdict::Invalid,
            Status::Hole => Verdict::Incomplete,
            _ => Verdict::Valid,
        }
    }

    /// A name on a leaf must be the lemma's own, or that of the rule that concludes it.
    fn may_rest(&self, leaf: usize, lemma: usize, ignores_names: bool) -> bool {
        let Some(name) = self.written.steps[leaf].rule.as_ref().filter(|_| !ignores_names) else {
            return true;
        };
        let is_its_rule = |(rule, _): &(RuleId, _)| {
            self.steps[lemma].semantics.rules[*rule].is_called(split_name(&name.text).0)
        };
        self.steps[lemma].instance.as_ref().is_none_or(is_its_rule)
            || self.written.steps[lemma]
                .name
                .as_ref()
                .is_some_and(|own| plain_name(&own.text) == plain_name(&name.text))
    }

    /// A lemma is ready once all its own leaves are settled, so none can rest on itself. The
    /// best ready lemma goes first. What is left over rests on nothing, or is in a circle.
    pub(super) fn settle_leaves(&mut self, leaves: Vec<Leaf>, checker: &mut Checker) {
        let (mut lemmas, owners) = self.lemmas(&leaves);
        let mut offered = FxHashMap::<Key, Vec<usize>>::default();
        for (index, lemma) in lemmas.iter().enumerate().filter(|_| !leaves.is_empty()) {
            self.key(lemma.step).into_iter().for_each(|key| offered.entry(key).or_default().push(index));
        }
        let (mut waiting, mut order) = (FxHashMap::<Key, Vec<usize>>::default(), Vec::new());
        for (index, leaf) in leaves.iter().enumerate() {
            let key = self.key(leaf.step);
            let is_offered = key
                .and_then(|key| offered.get(&key))
                .is_some_and(|all| all.iter().any(|&it| lemmas[it].step != leaf.step));
            key.into_iter().for_each(|key| waiting.entry(key).or_default().push(index));
            order.push((is_offered, index));
        }
        order.sort_unstable();
        let mut ready: std::collections::BTreeSet<_> = (0..lemmas.len())
            .filter(|&it| lemmas[it].unsettled == 0)
            .map(|it| (lemmas[it].verdict, it))
            .collect();
        let (mut leaves, mut order): (Vec<_>, _) =
            (leaves.into_iter().map(Some).collect(), order.into_iter().peekable());
        loop {
            let mut settled = Vec::new();
            if let Some((is_circle, index)) = order.next_if(|it| !it.0 || ready.is_empty()) {
                let Some(leaf) = leaves[index].take() else { continue };
                match leaf.mistake {
                    Some(mistake) => self.mark_wrong(leaf.step, mistake),
                    None => checker.prover.judge_hole(
                        self,
                        leaf.step,
                        is_circle.then_some("derivations cannot rest on one another in a circle"),
                    ),
                }
                settled.push((index, self.verdict_of(leaf.step)));
            } else if let Some((verdict, lemma)) = ready.pop_first() {
                let step = lemmas[lemma].step;
                let key = (!waiting.is_empty()).then(|| self.key(step)).flatten();
                for index in key.and_then(|key| waiting.remove(&key)).unwrap_or_default() {
                    if let Some(leaf) =
                        leaves[index].take_if(|leaf| self.may_rest(leaf.step, step, checker.ignores_names()))
                    {
                        self.steps[leaf.step].status = Status::Rests(step);
                        settled.push((index, verdict));
                    }
                }
            } else {
                break;
            }
            for (owner, verdict) in settled
                .into_iter()
                .flat_map(|(leaf, verdict)| owners[leaf].iter().map(move |&owner| (owner, verdict)))
            {
                let lemma = &mut lemmas[owner];
                (lemma.verdict, lemma.unsettled) = (lemma.verdict.max(verdict), lemma.unsettled - 1);
                ready.extend((lemma.unsettled == 0).then_some((lemma.verdict, owner)));
            }
        }
        self.derivations
            .iter_mut()
            .zip(lemmas)
            .for_each(|(derivation, lemma)| derivation.verdict = lemma.verdict);
    }

    /// The derivations and then their named parts, and for each leaf those that it is in.
    fn lemmas(&self, leaves: &[Leaf]) -> (Vec<Lemma>, Vec<Vec<usize>>) {
        /// Named parts may nest, which makes walking each of them quadratic.
        const MOST_NAMED_PARTS: usize = 200;
        let roots = self.derivations.iter().map(|it| it.root);
        let parts = roots
            .clone()
            .flat_map(|root| self.tree(root).skip(1))
            .filter(|&step| self.written.steps[step].name.is_some());
        let leaf_of: FxHashMap<_, _> =
            leaves.iter().enumerate().map(|(index, leaf)| (leaf.step, index)).collect();
        let (mut lemmas, mut owners) = (Vec::new(), vec![Vec::new(); leaves.len()]);
        for step in roots.chain(parts.take(MOST_NAMED_PARTS)) {
            let mut lemma = Lemma { step, verdict: Verdict::Valid, unsettled: 0 };
            for inner in self.tree(step) {
                lemma.verdict = lemma.verdict.max(self.verdict_of(inner));
                if let Some(&leaf) = leaf_of.get(&inner) {
                    owners[leaf].push(lemmas.len());
                    lemma.unsettled += 1;
                }
            }
            lemmas.push(lemma);
        }
        (lemmas, owners)
    }
}
