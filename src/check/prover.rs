//! Quick derivations, within a budget: for holes, for claims, and for premises that may be left out.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Outcome;
use super::outcome::{Hole, Mistake, Refutation, Remark};
use crate::base::monitor::Monitor;
use crate::derive::{Found, Goal, Machine, NodeId, Usable};
use crate::proof::arrows::Count;
use crate::rules::{FormId, Matcher, RuleId};
use crate::term::{Contents, Head, Reading, Term};

/// The nodes that one question may take, and all those of one file.
const QUICKLY: u64 = 200_000;
const IN_ALL: u64 = 3_000_000;
/// What the values that all those questions make may take of memory.
const MOST_BYTES: usize = 64 << 20;
/// How many terms are looked at for the end of a claimed trace.
const MOST_TERMS: usize = 2_000;
const WORK_FOR_EACH_GOAL: u64 = 4;

pub(super) struct Prover {
    spent: u64,
    bytes: usize,
    monitor: Monitor,
}

/// One step of a derivation that the rules found.
pub(crate) struct DerivedStep {
    pub rule: RuleId,
    pub conclusion: Term,
    /// Indices of the same derivation's steps, of which the root is the first.
    pub premises: Vec<usize>,
}

pub(super) enum Answer {
    Derived(Vec<DerivedStep>),
    Refuted(Refutation),
    Unsettled,
}

impl Prover {
    pub fn new(monitor: &Monitor) -> Prover {
        Prover { spent: 0, bytes: 0, monitor: monitor.unobserved() }
    }

    /// `None` if the question is not settled within the budget.
    fn ask<T>(
        &mut self,
        matcher: &mut Matcher,
        question: impl FnOnce(&mut Machine) -> Option<T>,
    ) -> Option<T> {
        matcher.terms.check_allowance().ok()?;
        let budget = QUICKLY.min(IN_ALL.checked_sub(self.spent)?);
        let before = matcher.terms.bytes();
        let most_bytes = before + MOST_BYTES.checked_sub(self.bytes)?;
        let mut machine =
            Machine::new(Matcher::new(matcher.language, matcher.semantics, matcher.terms), budget);
        machine.most_bytes = most_bytes;
        machine.monitor = Some(&self.monitor);
        let answer = question(&mut machine);
        self.bytes += machine.matcher.terms.bytes() - before;
        // The count starts again between the two searches of one question.
        let effort = machine.effort() * 2;
        self.spent += effort;
        matcher.terms.spend(effort * WORK_FOR_EACH_GOAL);
        answer
    }

    /// The outputs that the rules give for these inputs.
    pub fn outputs(&mut self, matcher: &mut Matcher, form: FormId, inputs: &[Term]) -> Option<Vec<Term>> {
        self.ask(matcher, |machine| {
            let Found::Wanted(node) = machine.find(Goal::new(form, inputs.iter().copied()), &[]).ok()? else {
                return None;
            };
            Some(machine.tree.outputs(node).to_vec())
        })
    }

    /// The judgment that has these inputs and those outputs.
    pub fn judgment(&mut self, matcher: &mut Matcher, form: FormId, inputs: &[Term]) -> Option<Term> {
        let outputs = self.outputs(matcher, form, inputs)?;
        Some(matcher.semantics.forms[form].assemble(inputs, &outputs, matcher.terms))
    }

    /// A hole is taken on trust, unless its judgment is false.
    pub fn judge_hole(&mut self, matcher: &mut Matcher, judgment: Term, hole: Hole) -> Outcome {
        self.refute(matcher, judgment).map_or(Outcome::Hole(hole), |why| Outcome::wrong(Mistake::False(why)))
    }

    /// A claim that the file does not derive must only not be false.
    pub fn judge_claim(&mut self, matcher: &mut Matcher, judgment: Term) -> Outcome {
        let terms = &*matcher.terms;
        let outputs = matcher.semantics.take_apart(judgment, terms).map(|it| it.outputs).unwrap_or_default();
        if says_nothing(terms.parts(judgment), &outputs, matcher) {
            return Outcome::Remark(Remark::SaysNothing);
        }
        as_claim(self.refute(matcher, judgment))
    }

    /// The same for a claim `t →* v`.
    pub fn judge_trace_claim(&mut self, matcher: &mut Matcher, start: Goal, wanted: &[Term]) -> Outcome {
        let semantics = matcher.semantics;
        let judgment = semantics.main_form().assemble(&start.inputs, wanted, matcher.terms);
        if says_nothing(matcher.terms.parts(judgment), wanted, matcher) {
            return Outcome::Remark(Remark::SaysNothing);
        }
        // An open term has steps that depend on what it stands for.
        let is_open = matcher.terms.contains(judgment, Contents::META);
        let mut starts = Vec::from([Reading::Negation, Reading::Number].map(|reading| {
            let inputs = &start.inputs[..semantics.main_form().inputs.len()];
            Goal::new(start.form, inputs.iter().map(|&it| matcher.terms.with_reading(it, reading)))
        }));
        starts.dedup();
        as_claim(self.ask(matcher, |machine| {
            let stepping = semantics.stepping.as_ref()?;
            for start in starts {
                let graph = machine.explore(start, MOST_TERMS).ok()?;
                if graph
                    .terms
                    .iter()
                    .any(|it| machine.matcher.all_same(wanted, &it.goal.as_outputs(stepping)))
                {
                    return None;
                }
            }
            (!is_open).then_some(Refutation::NeverReached)
        }))
    }

    /// Whether so many steps lead from the start to these outputs, if that is settled.
    pub fn reaches(
        &mut self,
        matcher: &mut Matcher,
        start: Goal,
        wanted: &[Term],
        count: Count,
    ) -> Option<bool> {
        let semantics = matcher.semantics;
        let stepping = semantics.stepping.as_ref()?;
        let (Count::Exactly(due) | Count::AtLeast(due)) = count;
        self.ask(matcher, |machine| {
            // Each goal comes with the number of steps that are still due.
            let mut reached = vec![(start, due)];
            let mut seen = FxHashSet::from_iter([(start, due)]);
            for next in 0..MOST_TERMS {
                let Some(&(goal, due)) = reached.get(next) else {
                    return (!machine.matcher.is_unsure).then_some(false);
                };
                if due == 0 && machine.matcher.all_same(wanted, &goal.as_outputs(stepping)) {
                    return Some(true);
                }
                if due > 0 || matches!(count, Count::AtLeast(_)) {
                    let steps = machine.find_all(goal).ok()?.into_iter();
                    let after =
                        steps.map(|it| (machine.tree.next_goal(it, semantics), due.saturating_sub(1)));
                    reached.extend(after.filter(|&it| seen.insert(it)));
                }
            }
            None
        })
    }

    /// Why no derivation of the judgment exists, if that is sure. An environment's name stands for
    /// any, so the judgment is false if it is with an empty one.
    fn refute(&mut self, matcher: &mut Matcher, judgment: Term) -> Option<Refutation> {
        match self.find(matcher, judgment, |_, _| Vec::new()) {
            Answer::Derived(_) => None,
            Answer::Refuted(why) => Some(why),
            Answer::Unsettled => {
                let terms = &mut *matcher.terms;
                let names: Vec<_> =
                    terms.metavariables(judgment).filter(|&it| terms.environment(it).is_some()).collect();
                let empty = |name: Term| Some((name, terms.make(terms.environment(name)?.empty, &[])));
                let emptied: FxHashMap<_, _> = names.iter().copied().filter_map(empty).collect();
                let instance = matcher.terms.replace_leaves(judgment, &emptied);
                let is_false = instance != judgment
                    && matches!(self.find(matcher, instance, |_, _| Vec::new()), Answer::Refuted(_));
                is_false.then(|| Refutation::NotForEvery(names[0]))
            }
        }
    }

    /// A derivation of the judgment, whose outputs may be `?`.
    pub fn derive(&mut self, matcher: &mut Matcher, judgment: Term) -> Answer {
        self.find(matcher, judgment, steps_of)
    }

    fn find(
        &mut self,
        matcher: &mut Matcher,
        judgment: Term,
        keep: fn(&mut Machine, NodeId) -> Vec<DerivedStep>,
    ) -> Answer {
        let semantics = matcher.semantics;
        let Some(sides) = semantics.take_apart(judgment, matcher.terms) else {
            return Answer::Refuted(Refutation::NoForm);
        };
        let is_open = sides.inputs.iter().any(|&it| matcher.terms.contains(it, Contents::WANTED));
        let answer = self.ask(matcher, |machine| {
            machine.usable = Usable::All;
            match machine.find(Goal::new(sides.form, sides.inputs), &sides.outputs).ok()? {
                _ if is_open => None,
                Found::Wanted(node) => Some(Answer::Derived(keep(machine, node))),
                _ if machine.matcher.is_unsure => None,
                Found::Nothing => Some(Answer::Refuted(Refutation::NoResult)),
                Found::Other(node) => {
                    let right = machine.tree.conclusion(node, semantics, machine.matcher.terms);
                    Some(Answer::Refuted(Refutation::Gives(right)))
                }
            }
        });
        answer.unwrap_or(Answer::Unsettled)
    }
}

/// Each node of a tree once, with the root first.
fn steps_of(machine: &mut Machine, root: NodeId) -> Vec<DerivedStep> {
    let semantics = machine.matcher.semantics;
    let mut nodes = vec![root];
    let mut indices = FxHashMap::default();
    let mut steps = Vec::new();
    while let Some(&node) = nodes.get(steps.len()) {
        let index = |premise| {
            *indices.entry(premise).or_insert_with(|| {
                nodes.push(premise);
                nodes.len() - 1
            })
        };
        steps.push(DerivedStep {
            rule: machine.tree.rule_id(node),
            premises: machine.tree.premises(node).map(index).collect(),
            conclusion: machine.tree.conclusion(node, semantics, machine.matcher.terms),
        });
    }
    steps
}

/// Whether a judgment is only a form, with a letter in each place, or only a question.
fn says_nothing(places: &[Term], outputs: &[Term], matcher: &Matcher) -> bool {
    let is_letter = |&place: &Term| matches!(matcher.terms.head(place), Head::META | Head::NAME);
    places.iter().all(is_letter) || !outputs.is_empty() && outputs.iter().all(|&it| it == Term::WANTED)
}

fn as_claim(refutation: Option<Refutation>) -> Outcome {
    refutation.map_or(Outcome::Remark(Remark::Unproved), |why| Outcome::wrong(Mistake::False(why)))
}
