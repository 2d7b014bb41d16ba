//! The evaluator: runs a semantics' rules on a goal with an explicit stack, and records the tree.
//!
//! The rules for a goal's constructor are tried in order. Each goal keeps the premises that it
//! has derived, so rules that share a premise derive it once.

mod direct;
mod find;
mod frame;
mod limits;
mod strategy;

use super::failure::{Attempt, Cause, Failure};
use super::goal::Goal;
use super::tree::{NodeId, Tree};
use crate::base::error::{Error, Result};
use crate::base::monitor::Monitor;
use crate::rules::{ChosenMatch, JudgmentPattern, Matcher, Requirement, Rule, RuleId};
use crate::term::{Contents, Term};
use direct::Stop;
pub(crate) use find::{Found, is_final};
use frame::{Answers, Bases, Derived, Frame, Pick, UNSTARTED};
use limits::CHECK_EVERY;

/// A rule with no more metavariables than this has its slots cleared by one copy of a fixed size,
/// which the compiler inlines.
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

enum Progress {
    Needs(Goal),
    Proved(NodeId),
    Failed(Cause),
}

/// Which rules [`Machine::find`] may use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Usable {
    ForDeriving,
    /// Also those that are marked `check only`.
    All,
}

pub(crate) struct Machine<'a> {
    pub matcher: Matcher<'a>,
    pub tree: Tree,
    /// Every value that a finished rule printed, whether or not the rule was used in the end.
    pub printed: Vec<Term>,
    pub failures: Vec<Failure>,
    pub max_nodes: u64,
    /// What terms may take of memory, as [`crate::term::Terms::bytes`] counts it.
    pub most_bytes: usize,
    /// Is told how many goals have been started, and may cancel the work.
    pub monitor: Option<&'a Monitor>,
    pub usable: Usable,
    search: Search,
    /// Whether a goal was settled while some rule, or some way to fit one, was still untried.
    has_passed_over_rules: bool,
    /// Whether a goal came to need itself.
    has_circled: bool,
    /// Whether the rules' instructions were not enough for some goal. They are then not tried again.
    has_given_up: bool,
    frames: Vec<Frame<'a>>,
    slots: Vec<Term>,
    derived: Vec<Derived>,
    picks: Vec<Pick>,
    /// The results so far of each open goal, in [`Search::All`].
    found: Vec<NodeId>,
    /// The results of the closed goals that have several.
    answers: Vec<NodeId>,
    /// In [`Search::Explain`], each failed attempt at an open goal, with that goal's depth.
    attempts: Vec<(usize, Attempt)>,
    /// Room to build a conclusion's outputs in.
    outputs: Vec<Term>,
    /// Work that counts against `max_nodes`: goals started, those that failed, and second tries.
    started: u64,
    failed: u64,
    retried: u64,
    /// The steps that searches have taken.
    searched_for: u64,
}

impl<'a> Machine<'a> {
    pub fn new(matcher: Matcher<'a>, max_nodes: u64) -> Machine<'a> {
        Machine {
            matcher: matcher.guessing(),
            tree: Tree::default(),
            printed: Vec::new(),
            failures: Vec::new(),
            max_nodes,
            most_bytes: limits::MOST_TERM_BYTES,
            monitor: None,
            has_passed_over_rules: false,
            has_circled: false,
            has_given_up: false,
            usable: Usable::ForDeriving,
            search: Search::First,
            frames: Vec::new(),
            slots: Vec::new(),
            derived: Vec::new(),
            picks: Vec::new(),
            found: Vec::new(),
            answers: Vec::new(),
            attempts: Vec::new(),
            outputs: Vec::new(),
            started: 0,
            failed: 0,
            retried: 0,
            searched_for: 0,
        }
    }

    /// How many goals it has started since the count began, and how many steps it has searched for.
    pub fn effort(&self) -> u64 {
        self.started + self.searched_for
    }

    /// Starts the count against `max_nodes` again.
    pub fn reset_budget(&mut self) {
        self.started = 0;
        self.failed = 0;
        self.retried = 0;
    }

    /// The goal's derivations. After [`Search::Explain`] finds none, its failure is the last.
    pub fn solve(&mut self, goal: Goal, search: Search) -> Result<Vec<NodeId>> {
        self.search = search;
        self.has_passed_over_rules = false;
        self.has_circled = false;
        if search == Search::First && self.is_direct(goal) {
            let (started, failed) = (self.started, self.failed);
            let (nodes, printed, invented) =
                (self.tree.count(), self.printed.len(), self.matcher.invented.len());
            match self.run_directly(goal) {
                Ok(found) => return Ok(Vec::from_iter(found)),
                Err(Stop::Limit(error)) => return Err(error),
                Err(Stop::GivenUp) => self.has_given_up = true,
            }
            (self.started, self.failed, self.has_passed_over_rules, self.matcher.limit) =
                (started, failed, false, None);
            self.tree.truncate(nodes);
            self.printed.truncate(printed);
            self.matcher.invented.truncate(invented);
        }
        let outcome = self.run(goal).map_err(|error| {
            let rules = self.frames.iter().filter_map(|it| it.rules.get(usize::from(it.in_group)).copied());
            self.with_busiest_rules(error, rules)
        });
        self.frames.clear();
        self.slots.clear();
        self.derived.clear();
        self.picks.clear();
        self.found.clear();
        self.attempts.clear();
        let answers = outcome?.answers;
        Ok((0..answers.count()).map(|index| answers.get(index, &self.answers)).collect())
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
                    Progress::Proved(node) if self.search != Search::All => {
                        proved = Some(node);
                        self.has_passed_over_rules |= frame.rules.len() > 1 || frame.has_later_position;
                    }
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
            self.has_circled = true;
            let shown = self.show(goal);
            return Err(Error::limit("the derivation is infinite")
                .with_label(format!("the goal `{shown}` is needed to derive itself")));
        }
        let judgment = &self.matcher.semantics.forms[goal.form];
        Ok(Frame {
            goal,
            rules: judgment.rules_for(goal.inputs[judgment.subject], self.matcher.terms),
            in_group: 0,
            position: 0,
            has_later_position: false,
            antecedent: UNSTARTED,
            premises_done: 0,
            base: Bases {
                slots: self.slots.len() as u32,
                derived: self.derived.len() as u32,
                newly_derived: self.derived.len() as u32,
                picks: self.picks.len() as u32,
                found: self.found.len() as u32,
                trail: self.matcher.unifier.mark() as u32,
            },
        })
    }

    #[inline(always)]
    fn close(&mut self, frame: &Frame, proved: Option<NodeId>) -> Derived {
        self.slots.truncate(frame.base.slots as usize);
        self.derived.truncate(frame.base.derived as usize);
        self.picks.truncate(frame.base.picks as usize);
        let none = Answers::None { failure: self.failures.len() as u32 };
        let mut answers = proved.map_or(none, Answers::One);
        if self.search == Search::All {
            let found = self.found.drain(frame.base.found as usize..);
            answers = match *found.as_slice() {
                [] => none,
                [only] => Answers::One(only),
                ref several => {
                    let start = self.answers.len() as u32;
                    self.answers.extend(several);
                    Answers::Several { start, count: several.len() as u32 }
                }
            };
        } else if self.search == Search::Explain {
            let own = self.attempts.partition_point(|&(depth, _)| depth < self.frames.len());
            let attempts = self.attempts.drain(own..).map(|(_, attempt)| attempt).collect();
            if proved.is_none() {
                self.failures.push(Failure { goal: frame.goal, attempts });
            }
        }
        self.failed += u64::from(answers.count() == 0);
        Derived { goal: frame.goal, answers }
    }

    /// Carries the rule in hand on from where it stopped.
    #[inline]
    fn attempt(&mut self, frame: &mut Frame, index: RuleId) -> Progress {
        let rule = &self.matcher.semantics.rules[index];
        let base = frame.base.slots as usize;
        if frame.antecedent == UNSTARTED {
            self.slots.truncate(base);
            if rule.variables.len() <= USUAL_SLOTS {
                self.slots.extend_from_slice(&[Term::NONE; USUAL_SLOTS]);
                self.slots.truncate(base + rule.variables.len());
            } else {
                self.slots.resize(base + rule.variables.len(), Term::NONE);
            }
            let conclusion = self.match_conclusion(frame, rule, self.skims(frame, rule));
            frame.has_later_position |= conclusion.has_later_position;
            if !conclusion.fits {
                return Progress::Failed(Cause::Form);
            }
            frame.antecedent = 0;
            frame.premises_done = 0;
        }
        while let Some(line) = rule.antecedents.get(frame.antecedent as usize) {
            let slots = &mut self.slots[base..];
            let stop = match &line.requirement {
                Requirement::Condition(test) => {
                    (!self.matcher.holds(test, slots)).then_some(Progress::Failed(Cause::Condition))
                }
                Requirement::Print(value) => {
                    self.matcher.value(value, slots).is_none().then_some(Progress::Failed(Cause::Condition))
                }
                Requirement::Premise { pattern, strands, .. } if strands.is_empty() => {
                    self.premise(frame, pattern)
                }
                Requirement::Premise { pattern, strands, .. } => loop {
                    match self.matcher.start_item(strands, &mut self.slots[base..]) {
                        None => break Some(Progress::Failed(Cause::Undefined)),
                        Some(false) => break None,
                        Some(true) => match self.premise(frame, pattern) {
                            None => self.matcher.finish_item(strands, &mut self.slots[base..]),
                            stop => break stop,
                        },
                    }
                },
            };
            if let Some(stop) = stop {
                return stop;
            }
            frame.antecedent += 1;
        }
        if self.skims(frame, rule) && !self.match_conclusion(frame, rule, false).fits {
            return Progress::Failed(Cause::Form);
        }
        self.conclude(frame, index, rule)
    }

    /// Whether the items before a chosen one are bound only once the premises hold, as few choices' do.
    #[inline(always)]
    fn skims(&self, frame: &Frame, rule: &Rule) -> bool {
        let is_known = |&it: &Term| it == Term::NONE || !self.matcher.terms.contains(it, Contents::OPEN);
        rule.can_skim() && self.search != Search::Explain && frame.goal.inputs.iter().all(is_known)
    }

    #[inline(always)]
    fn match_conclusion(&mut self, frame: &Frame, rule: &Rule, skims: bool) -> ChosenMatch {
        let slots = &mut self.slots[frame.base.slots as usize..];
        let mut inputs = rule.conclusion.inputs.iter().zip(frame.goal.inputs);
        self.matcher.with_position(frame.position as usize, |matcher| {
            if skims {
                matcher.skim();
            }
            inputs.all(|(pattern, input)| matcher.matches(pattern, input, slots))
        })
    }

    /// `None` if the premise holds.
    #[inline(always)]
    fn premise(&mut self, frame: &mut Frame, pattern: &JudgmentPattern) -> Option<Progress> {
        let slots = &mut self.slots[frame.base.slots as usize..];
        let pick = (frame.base.picks + frame.premises_done) as usize;
        if pick == self.picks.len() {
            let mut goal = Goal::new(pattern.form, []);
            for (place, input) in goal.inputs.iter_mut().zip(&pattern.inputs) {
                let Some(value) = self.matcher.value(input, slots) else {
                    return Some(Progress::Failed(Cause::Undefined));
                };
                *place = value;
            }
            // If an earlier rule derived this premise, it most likely did so in the same position.
            let likeliest = (frame.base.derived + frame.premises_done).min(frame.base.newly_derived);
            let known = (likeliest..frame.base.newly_derived)
                .chain(frame.base.derived..likeliest)
                .find(|&it| self.derived[it as usize].goal == goal);
            let Some(derived) = known else { return Some(Progress::Needs(goal)) };
            self.picks.push(Pick { derived, answer: 0 });
            self.retried += 1;
        }
        let Pick { derived, answer } = self.picks[pick];
        let answers = self.derived[derived as usize].answers;
        if let Answers::None { failure } = answers {
            return Some(Progress::Failed(Cause::NoDerivation(failure as usize)));
        }
        frame.premises_done += 1;
        let node = answers.get(answer, &self.answers);
        let slots = &mut self.slots[frame.base.slots as usize..];
        let fits = pattern
            .outputs
            .iter()
            .zip(self.tree.outputs(node))
            .all(|(place, &output)| self.matcher.matches(place, output, slots));
        (!fits).then_some(Progress::Failed(Cause::OtherResult(node)))
    }

    #[inline]
    fn conclude(&mut self, frame: &Frame, index: RuleId, rule: &Rule) -> Progress {
        self.outputs.clear();
        for output in &rule.conclusion.outputs {
            let Some(value) = self.matcher.value(output, &mut self.slots[frame.base.slots as usize..]) else {
                return Progress::Failed(Cause::Undefined);
            };
            self.outputs.push(value);
        }
        let premises = self.picks[frame.base.picks as usize..]
            .iter()
            .map(|pick| self.derived[pick.derived as usize].answers.get(pick.answer, &self.answers));
        let node = self.tree.add(
            index,
            &frame.goal.inputs[..rule.conclusion.inputs.len()],
            self.outputs.iter().copied(),
            premises,
        );
        if rule.prints {
            let mut slots = self.slots[frame.base.slots as usize..].to_vec();
            self.print(rule, &mut slots, node);
        }
        Progress::Proved(node)
    }

    fn print(&mut self, rule: &Rule, slots: &mut [Term], node: NodeId) {
        let mut premises = 0;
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
        let found = &self.found[frame.base.found as usize..];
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
            let slots = self.slots[frame.base.slots as usize..].iter();
            let slots = slots
                .map(|&term| if term == Term::NONE { term } else { self.matcher.settled(term) })
                .collect();
            let found = if let Cause::OtherResult(node) = cause {
                Some(self.tree.conclusion(node, self.matcher.semantics, self.matcher.terms))
            } else {
                None
            };
            let found = found.map(|it| self.matcher.settled(it));
            let attempt = Attempt {
                rule,
                line: frame.antecedent as usize,
                premises: frame.premises_done,
                slots,
                cause,
                found,
            };
            self.attempts.push((self.frames.len(), attempt));
        }
        Ok(())
    }

    /// To the next answer of the latest premise that has one, or else the next rule or position.
    #[inline]
    fn move_on(&mut self, frame: &mut Frame) -> Result<()> {
        if self.matcher.unifier.mark() > frame.base.trail as usize {
            // Premises that were derived under undone guesses cannot be used again.
            self.matcher.unifier.undo(frame.base.trail as usize);
            self.derived.truncate(frame.base.derived as usize);
            self.picks.truncate(frame.base.picks as usize);
        }
        frame.antecedent = UNSTARTED;
        frame.base.newly_derived = self.derived.len() as u32;
        while self.picks.len() > frame.base.picks as usize
            && let Some(pick) = self.picks.pop()
        {
            if pick.answer + 1 < self.derived[pick.derived as usize].answers.count() {
                self.picks.push(Pick { answer: pick.answer + 1, ..pick });
                self.retried += 1;
                return self.check_limits();
            }
        }
        let has_choice = |member: u16| {
            frame
                .rules
                .get(usize::from(member))
                .is_some_and(|&rule| self.matcher.semantics.rules[rule].has_choice)
        };
        if has_choice(frame.in_group) && has_choice(frame.in_group + 1) {
            frame.in_group += 1;
        } else if std::mem::take(&mut frame.has_later_position) {
            frame.in_group = 0;
            frame.position += 1;
            let rule = &self.matcher.semantics.rules[frame.rules[0]];
            self.retried += if self.skims(frame, rule) { 1 } else { u64::from(frame.position) };
            return self.check_limits();
        } else {
            frame.rules = &frame.rules[usize::from(frame.in_group) + 1..];
            frame.in_group = 0;
            frame.position = 0;
        }
        Ok(())
    }
}
