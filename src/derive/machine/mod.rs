//! The evaluator: runs a semantics' rules on a goal with an explicit stack, and records the tree.
//!
//! The rules for a goal's constructor are tried in order. Each goal keeps the premises that it
//! has derived, so rules that share a premise derive it once.

mod find;
mod limits;

use super::failure::{Attempt, Cause, Failure};
use super::goal::Goal;
use super::tree::{NodeId, Tree};
use crate::base::error::{Error, Result};
use crate::rules::{JudgmentPattern, Matcher, Requirement, Rule, RuleId};
use crate::term::Term;
pub(crate) use find::Found;
use limits::CHECK_EVERY;

/// Clearing a fixed number of slots takes no call.
const USUAL_SLOTS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Search {
    /// The first derivation of each premise is the only one tried.
    First,
    /// As `First`, and records why each rule failed.
    Explain,
    /// One derivation for each result that the goal has.
    All,
}

/// A goal that is being derived.
struct Frame<'a> {
    goal: Goal,
    /// The rules that are left, from the one in hand.
    rules: &'a [RuleId],
    /// Neighbouring rules that each choose a position all try one position before the next.
    in_group: u16,
    choice: u32,
    has_more_choices: bool,
    /// The next line of the rule, or [`UNSTARTED`].
    line: u32,
    /// How many premises of this attempt are done.
    done: u32,
    slots: u32,
    derived: u32,
    /// Where the premises that this attempt derived begin.
    own: u32,
    picks: u32,
    found: u32,
    trail: u32,
}

const UNSTARTED: u32 = u32::MAX;

/// A premise that has been looked into.
#[derive(Clone, Copy)]
struct Derived {
    goal: Goal,
    /// With one answer, its node. With several, where they are in [`Machine::answers`].
    /// With none, its place in [`Machine::failures`].
    first: u32,
    count: u32,
}

/// Which answer to which premise an attempt uses.
#[derive(Clone, Copy)]
struct Pick {
    derived: u32,
    answer: u32,
}

enum Progress {
    Needs(Goal),
    Proved(NodeId),
    Failed(Cause),
}

pub(crate) struct Machine<'a> {
    pub matcher: Matcher<'a>,
    pub tree: Tree,
    /// Every value that a finished rule printed, whether or not the rule was used in the end.
    pub printed: Vec<Term>,
    pub failures: Vec<Failure>,
    pub max_nodes: u64,
    /// Told how many goals have been started, now and then.
    pub progress: Option<&'a dyn Fn(u64)>,
    /// Whether the latest [`Machine::find`] gave up before it had tried every result.
    pub is_incomplete: bool,
    /// Whether the rules that are for checking only may be used.
    pub is_checking: bool,
    search: Search,
    frames: Vec<Frame<'a>>,
    slots: Vec<Term>,
    derived: Vec<Derived>,
    picks: Vec<Pick>,
    /// The results so far of each open goal, in [`Search::All`].
    found: Vec<NodeId>,
    answers: Vec<NodeId>,
    attempts: Vec<(usize, Attempt)>,
    outputs: Vec<Term>,
    started: u64,
    failed: u64,
    retried: u64,
}

impl<'a> Machine<'a> {
    pub fn new(mut matcher: Matcher<'a>, max_nodes: u64) -> Machine<'a> {
        matcher.guesses = true;
        let (tree, printed, failures, progress, frames, slots, derived, picks) = Default::default();
        let (found, answers, attempts, outputs, started, failed, retried) = Default::default();
        let (search, is_incomplete, is_checking) = (Search::First, false, false);
        Machine {
            matcher,
            tree,
            printed,
            failures,
            max_nodes,
            progress,
            is_incomplete,
            is_checking,
            search,
            frames,
            slots,
            derived,
            picks,
            found,
            answers,
            attempts,
            outputs,
            started,
            failed,
            retried,
        }
    }

    /// How many goals it has started since the count began.
    pub fn effort(&self) -> u64 {
        self.started
    }

    /// Starts the count against `max_nodes` again.
    pub fn reset_budget(&mut self) {
        (self.started, self.failed, self.retried) = (0, 0, 0);
    }

    /// The goal's derivations. After [`Search::Explain`] finds none, its failure is the last.
    pub fn solve(&mut self, goal: Goal, search: Search) -> Result<Vec<NodeId>> {
        self.search = search;
        let outcome = self.run(goal).map_err(|error| self.with_busiest_rules(error));
        self.frames.clear();
        self.slots.clear();
        self.derived.clear();
        self.picks.clear();
        self.found.clear();
        self.attempts.clear();
        let derived = outcome?;
        Ok((0..derived.count).map(|index| self.answer(&derived, index)).collect())
    }

    #[inline]
    fn answer(&self, derived: &Derived, index: u32) -> NodeId {
        if derived.count == 1 { derived.first } else { self.answers[(derived.first + index) as usize] }
    }

    fn run(&mut self, goal: Goal) -> Result<Derived> {
        let mut frame = self.open(goal)?;
        loop {
            let mut proved = None;
            if let Some(&index) = frame.rules.get(usize::from(frame.in_group)) {
                match self.attempt(&mut frame, index) {
                    Progress::Needs(premise) => {
                        self.frames.push(frame);
                        frame = self.open(premise)?;
                        continue;
                    }
                    Progress::Proved(node) if u64::from(self.tree.size(node)) > self.max_nodes => {
                        return Err(self.too_many_nodes());
                    }
                    Progress::Proved(node) if self.search != Search::All => proved = Some(node),
                    Progress::Proved(node) => self.keep(&frame, node),
                    Progress::Failed(cause) => self.note_failure(&frame, index, cause)?,
                }
                if proved.is_none() {
                    self.move_on(&mut frame)?;
                    continue;
                }
            }
            let derived = self.close(&frame, proved);
            let Some(parent) = self.frames.pop() else { return Ok(derived) };
            frame = parent;
            self.picks.push(Pick { derived: self.derived.len() as u32, answer: 0 });
            self.derived.push(derived);
        }
    }

    #[inline(always)]
    fn open(&mut self, goal: Goal) -> Result<Frame<'a>> {
        self.started += 1;
        if self.started.is_multiple_of(CHECK_EVERY) {
            self.check_limits()?;
        }
        // Comparing with one ancestor, at each power of two, finds any cycle within a few turns.
        let depth = self.frames.len();
        if depth > 0 && self.frames[(1 << depth.ilog2()) - 1].goal == goal {
            let shown = self.show(goal);
            return Err(Error::limit("the derivation is infinite")
                .with_label(format!("the goal `{shown}` is needed to derive itself")));
        }
        let judgment = &self.matcher.semantics.forms[goal.form];

        Ok(Frame {
            goal,
            rules: if self.is_checking {
                &judgment.rules
            } else {
                judgment.rules_for(goal.inputs[judgment.subject], self.matcher.terms)
            },
            in_group: 0,
            choice: 0,
            has_more_choices: false,
            line: UNSTARTED,
            done: 0,
            slots: self.slots.len() as u32,
            derived: self.derived.len() as u32,
            own: self.derived.len() as u32,
            picks: self.picks.len() as u32,
            found: self.found.len() as u32,
            trail: self.matcher.unifier.mark() as u32,
        })
    }

    #[inline(always)]
    fn close(&mut self, frame: &Frame, proved: Option<NodeId>) -> Derived {
        self.slots.truncate(frame.slots as usize);
        self.derived.truncate(frame.derived as usize);
        self.picks.truncate(frame.picks as usize);
        let (mut first, mut count) =
            (proved.unwrap_or(self.failures.len() as u32), u32::from(proved.is_some()));
        if self.search == Search::All {
            let found = self.found.drain(frame.found as usize..);
            (first, count) = (
                if let [only] = found.as_slice() { *only } else { self.answers.len() as u32 },
                found.len() as u32,
            );
            self.answers.extend(found.filter(|_| count > 1));
        } else if self.search == Search::Explain {
            let own = self.attempts.partition_point(|attempt| attempt.0 < self.frames.len());
            let attempts = self.attempts.drain(own..).map(|attempt| attempt.1).collect();
            self.failures.extend(proved.is_none().then_some(Failure { goal: frame.goal, attempts }));
        }
        self.failed += u64::from(count == 0);
        Derived { goal: frame.goal, first, count }
    }

    /// Carries the rule in hand on from where it stopped.
    #[inline]
    fn attempt(&mut self, frame: &mut Frame, index: RuleId) -> Progress {
        let (rule, base): (&Rule, _) = (&self.matcher.semantics.rules[index], frame.slots as usize);
        if frame.line == UNSTARTED {
            self.slots.truncate(base);
            if rule.variables.len() <= USUAL_SLOTS {
                self.slots.extend_from_slice(&[Term::NONE; USUAL_SLOTS]);
                self.slots.truncate(base + rule.variables.len());
            } else {
                self.slots.resize(base + rule.variables.len(), Term::NONE);
            }
            (self.matcher.choice, self.matcher.has_more_choices) = (frame.choice as usize, false);
            let mut inputs = rule.conclusion.inputs.iter().zip(frame.goal.inputs);
            let fits =
                inputs.all(|(pattern, input)| self.matcher.matches(pattern, input, &mut self.slots[base..]));
            frame.has_more_choices |= self.matcher.has_more_choices;
            if !fits {
                return Progress::Failed(Cause::Form);
            }
            (frame.line, frame.done) = (0, 0);
        }
        while let Some(line) = rule.antecedents.get(frame.line as usize) {
            let slots = &mut self.slots[base..];
            let stop = match &line.requirement {
                Requirement::Condition(test) => {
                    (!self.matcher.holds(test, slots)).then_some(Progress::Failed(Cause::Condition))
                }
                Requirement::Print(value) => {
                    self.matcher.value(value, slots).is_none().then_some(Progress::Failed(Cause::Condition))
                }
                Requirement::Premise { claim, strands, .. } if strands.is_empty() => {
                    self.premise(frame, claim)
                }
                Requirement::Premise { claim, strands, .. } => loop {
                    match self.matcher.start_item(strands, &mut self.slots[base..]) {
                        None => break Some(Progress::Failed(Cause::Undefined)),
                        Some(false) => break None,
                        Some(true) => match self.premise(frame, claim) {
                            None => self.matcher.finish_item(strands, &mut self.slots[base..]),
                            stop => break stop,
                        },
                    }
                },
            };
            if let Some(stop) = stop {
                return stop;
            }
            frame.line += 1;
        }
        self.conclude(frame, index, rule)
    }

    /// `None` if the premise holds.
    #[inline(always)]
    fn premise(&mut self, frame: &mut Frame, claim: &JudgmentPattern) -> Option<Progress> {
        let (slots, pick) = (&mut self.slots[frame.slots as usize..], (frame.picks + frame.done) as usize);
        if pick == self.picks.len() {
            let mut goal = Goal::new(claim.form, []);
            for (place, input) in goal.inputs.iter_mut().zip(&claim.inputs) {
                let Some(value) = self.matcher.value(input, slots) else {
                    return Some(Progress::Failed(Cause::Undefined));
                };
                *place = value;
            }
            // An earlier rule most likely had it in the same position.
            let likeliest = (frame.derived + frame.done).min(frame.own);
            let known = (likeliest..frame.own)
                .chain(frame.derived..likeliest)
                .find(|&it| self.derived[it as usize].goal == goal);
            let Some(derived) = known else { return Some(Progress::Needs(goal)) };
            self.picks.push(Pick { derived, answer: 0 });
            self.retried += 1;
        }
        let Pick { derived, answer } = self.picks[pick];
        let derived = self.derived[derived as usize];
        if derived.count == 0 {
            return Some(Progress::Failed(Cause::NoDerivation(derived.first as usize)));
        }
        frame.done += 1;
        let node = self.answer(&derived, answer);
        let slots = &mut self.slots[frame.slots as usize..];
        let fits = claim
            .outputs
            .iter()
            .zip(self.tree.outputs(node))
            .all(|(pattern, &output)| self.matcher.matches(pattern, output, slots));
        (!fits).then_some(Progress::Failed(Cause::OtherResult(node)))
    }

    #[inline]
    fn conclude(&mut self, frame: &Frame, index: RuleId, rule: &Rule) -> Progress {
        self.outputs.clear();
        for output in &rule.conclusion.outputs {
            let Some(value) = self.matcher.value(output, &mut self.slots[frame.slots as usize..]) else {
                return Progress::Failed(Cause::Undefined);
            };
            self.outputs.push(value);
        }
        let premises = self.picks[frame.picks as usize..].iter().map(|pick| {
            let derived = &self.derived[pick.derived as usize];
            if derived.count == 1 {
                derived.first
            } else {
                self.answers[(derived.first + pick.answer) as usize]
            }
        });
        let node =
            self.tree.add(index, &frame.goal.inputs[..rule.conclusion.inputs.len()], &self.outputs, premises);
        if rule.prints {
            self.print(frame, rule, node);
        }
        Progress::Proved(node)
    }

    fn print(&mut self, frame: &Frame, rule: &Rule, node: NodeId) {
        let (slots, mut premises) = (&mut self.slots[frame.slots as usize..], 0);
        for line in &rule.antecedents {
            match &line.requirement {
                Requirement::Premise { strands, .. } => {
                    premises += strands
                        .first()
                        .map_or(1, |strand| self.matcher.terms.items(slots[strand.whole]).count());
                }
                Requirement::Print(value) => {
                    let value = self.matcher.value(value, slots);
                    self.tree.prints.entry(node).or_default().extend(value.map(|value| (premises, value)));
                    self.printed.extend(value);
                }
                Requirement::Condition(_) => {}
            }
        }
    }

    fn keep(&mut self, frame: &Frame, node: NodeId) {
        let is_same = |&other: &NodeId| self.tree.outputs(other) == self.tree.outputs(node);
        let found = &self.found[frame.found as usize..];
        self.retried += found.len() as u64 / 16;
        if !found.iter().any(is_same) {
            self.found.push(node);
        }
    }

    #[inline]
    fn note_failure(&mut self, frame: &Frame, rule: RuleId, cause: Cause) -> Result<()> {
        if self.matcher.limit.is_some() {
            return self.matcher.limit.take().map_or(Ok(()), Err);
        }
        if self.search == Search::Explain {
            let slots = self.slots[frame.slots as usize..].iter();
            let slots = slots
                .map(|&term| if term == Term::NONE { term } else { self.matcher.settled(term) })
                .collect();
            let found = if let Cause::OtherResult(node) = cause {
                Some(self.tree.conclusion(node, self.matcher.semantics, self.matcher.terms))
            } else {
                None
            };
            let found = found.map(|it| self.matcher.settled(it));
            let (rule, line, premises) = (rule, frame.line as usize, frame.done);
            self.attempts.push((self.frames.len(), Attempt { rule, line, premises, slots, cause, found }));
        }
        Ok(())
    }

    /// To the next answer of the latest premise that has one, or else the next rule or position.
    #[inline]
    fn move_on(&mut self, frame: &mut Frame) -> Result<()> {
        if self.matcher.unifier.mark() > frame.trail as usize {
            // Premises that were derived under undone guesses cannot be used again.
            self.matcher.unifier.undo(frame.trail as usize);
            self.derived.truncate(frame.derived as usize);
            self.picks.truncate(frame.picks as usize);
        }
        (frame.line, frame.own) = (UNSTARTED, self.derived.len() as u32);
        while self.picks.len() > frame.picks as usize
            && let Some(pick) = self.picks.pop()
        {
            if pick.answer + 1 < self.derived[pick.derived as usize].count {
                self.picks.push(Pick { answer: pick.answer + 1, ..pick });
                self.retried += 1;
                return self.check_limits();
            }
        }
        let has_choice = |position: u16| {
            frame
                .rules
                .get(usize::from(position))
                .is_some_and(|&rule| self.matcher.semantics.rules[rule].has_choice)
        };
        if has_choice(frame.in_group) && has_choice(frame.in_group + 1) {
            frame.in_group += 1;
        } else if std::mem::take(&mut frame.has_more_choices) {
            (frame.in_group, frame.choice) = (0, frame.choice + 1);
            self.retried += u64::from(frame.choice);
            return self.check_limits();
        } else {
            frame.rules = &frame.rules[usize::from(frame.in_group) + 1..];
            (frame.in_group, frame.choice) = (0, 0);
        }
        Ok(())
    }
}
