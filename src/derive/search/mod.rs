//! The search, for rules that a goal does not direct.
//!
//! A goal here is a whole judgment, with unknowns wherever nothing is given. Each goal has a table
//! of its answers, which is filled once and serves every rule that needs the goal, itself included.
//! The cheapest attempt always goes next, so no branch starves, and small derivations come first.
//! When no attempt is left, everything has been tried.

mod attempt;
mod extract;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::Usable;
use crate::base::error::Result;
use crate::base::monitor::Monitor;
use crate::rules::{Guesses, Matcher, RuleId};
use crate::term::{BoundNames, Contents, Head, SortId, Term, Terms, Visit};
use attempt::Attempt;
pub(super) use extract::FoundStep;

/// The work that the usual limit on nodes allows, and how many nodes of that limit one unit costs.
pub(super) const USUAL_WORK: u64 = 2_000_000;
const NODES_FOR_EACH_UNIT: u64 = 5;
const LEAST_WORK: u64 = 5_000;
/// Copying a term with unknowns costs a unit for so many of its nodes.
const PARTS_FOR_EACH_UNIT: u32 = 8;
/// How many times the size of the goal the judgments of its derivation usually are, at most.
const USUAL_GROWTH: u32 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sought {
    One,
    /// One derivation for each result.
    Each,
}

pub(super) struct Limits<'a> {
    pub max_nodes: u64,
    pub usable: Usable,
    pub monitor: Option<&'a Monitor>,
}

pub(super) struct Searched {
    /// Each after its premises. The kernel has yet to accept them.
    pub steps: Vec<FoundStep>,
    pub roots: Vec<usize>,
    pub has_tried_all: bool,
    pub is_out_of_work: bool,
    pub work: u64,
}

/// The order of the premises that have no outputs, where a rule has only such.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Forwards,
    Backwards,
}

type TableId = usize;
type AnswerId = usize;

struct Table {
    /// What it cost to come to this goal.
    depth: u64,
    answers: Vec<AnswerId>,
    /// Their conclusions, as patterns.
    known: FxHashSet<Term>,
    waiting: Vec<Rc<Attempt>>,
}

struct Answer {
    rule: RuleId,
    /// A sequence of its conclusion and its premises, which share their unknowns.
    judgments: Term,
    premises: Vec<AnswerId>,
    nodes: u64,
}

enum Task {
    Start { table: TableId, goal: Term },
    Resume { attempt: Rc<Attempt>, answer: AnswerId },
}

struct Searcher<'s, 'a> {
    matcher: &'s mut Matcher<'a>,
    usable: Usable,
    direction: Direction,
    tables: Vec<Table>,
    by_goal: FxHashMap<Term, TableId>,
    answers: Vec<Answer>,
    /// The cost of each task that is left, and its index.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    tasks: Vec<Option<Task>>,
    work: u64,
    /// A judgment costs a unit for each node beyond this, so that ever larger ones end the search soon.
    usual_size: u32,
}

/// `goal` may hold `?`. New names for what a derivation leaves open are none of `taken`.
pub(super) fn search(
    matcher: &mut Matcher,
    goal: Term,
    sought: Sought,
    limits: Limits,
    taken: &mut FxHashSet<String>,
) -> Result<Searched> {
    let was_unsure = std::mem::take(&mut matcher.is_unsure);
    let guesses = std::mem::replace(&mut matcher.guesses, Guesses::All);
    let mut searched =
        Searcher::new(matcher, limits.usable, Direction::Forwards).run(goal, sought, &limits, taken);
    // A later premise may settle what an earlier one could not do without, as in Hoare's sequence.
    if searched.as_ref().is_ok_and(|it| it.roots.is_empty() && !it.has_tried_all && !it.is_out_of_work) {
        matcher.is_unsure = false;
        searched =
            Searcher::new(matcher, limits.usable, Direction::Backwards).run(goal, sought, &limits, taken);
    }
    matcher.guesses = guesses;
    matcher.is_unsure |= was_unsure;
    searched
}

impl<'s, 'a> Searcher<'s, 'a> {
    fn new(matcher: &'s mut Matcher<'a>, usable: Usable, direction: Direction) -> Self {
        Searcher {
            matcher,
            usable,
            direction,
            tables: Vec::new(),
            by_goal: FxHashMap::default(),
            answers: Vec::new(),
            queue: BinaryHeap::new(),
            tasks: Vec::new(),
            work: 0,
            usual_size: 0,
        }
    }

    fn run(
        &mut self,
        goal: Term,
        sought: Sought,
        limits: &Limits,
        taken: &mut FxHashSet<String>,
    ) -> Result<Searched> {
        let goal = self.with_unknowns(goal);
        self.usual_size = self.matcher.terms.size(goal).saturating_mul(USUAL_GROWTH);
        let root = self.table_for(goal, 0);
        let most_work = (limits.max_nodes / NODES_FOR_EACH_UNIT).max(LEAST_WORK);
        let mark = self.matcher.unifier.mark();
        while self.work < most_work
            && (sought == Sought::Each || self.tables[root].answers.is_empty())
            && let Some(Reverse((_, index))) = self.queue.pop()
        {
            limits.monitor.map_or(Ok(()), Monitor::go_on)?;
            match self.tasks[index].take() {
                Some(Task::Start { table, goal }) => self.start(table, goal),
                Some(Task::Resume { attempt, answer }) => self.resume(&attempt, answer),
                None => {}
            }
            self.matcher.unifier.undo(mark);
            self.matcher.limit.take().map_or(Ok(()), Err)?;
        }
        let has_tried_all = self.queue.is_empty() && self.work < most_work && !self.matcher.is_unsure;
        let (steps, roots) = self.extract(goal, &self.tables[root].answers.clone(), taken);
        self.matcher.unifier.undo(mark);
        Ok(Searched { steps, roots, has_tried_all, is_out_of_work: self.work >= most_work, work: self.work })
    }

    fn schedule(&mut self, cost: u64, task: Task) {
        self.work += 1;
        self.queue.push(Reverse((cost, self.tasks.len())));
        self.tasks.push(Some(task));
    }

    /// With an unknown of the right sort for each `?`.
    fn with_unknowns(&mut self, term: Term) -> Term {
        self.matcher.terms.rewrite(term, |terms, term| {
            if !terms.contains(term, Contents::WANTED) {
                return Visit::Done(term);
            }
            let mut filled = term;
            for (position, parameter) in terms.constructor(term).parameters.clone().into_iter().enumerate() {
                let open = |it: Term, terms: &mut Terms| {
                    if it == Term::WANTED { terms.fresh_unknown(parameter.sort) } else { it }
                };
                let part = terms.part(term, position);
                let part = if terms.head(part) == Head::CONS {
                    let items: Vec<_> = terms.items(part).collect();
                    let items: Vec<_> = items.into_iter().map(|it| open(it, terms)).collect();
                    terms.sequence(&items, Term::NIL)
                } else {
                    open(part, terms)
                };
                filled = terms.with_part(filled, position, part);
            }
            Visit::parts(filled)
        })
    }

    /// The term with each unknown replaced, by its position among them and its sort.
    fn with_unknowns_as(
        &mut self,
        term: Term,
        mut new: impl FnMut(&mut Terms, usize, SortId) -> Term,
    ) -> Term {
        let terms = &mut *self.matcher.terms;
        if !terms.contains(term, Contents::UNKNOWN) {
            return term;
        }
        let mut replacements = FxHashMap::default();
        let mut visited = 0;
        let renamed = terms.rewrite(term, |terms, part| {
            visited += 1;
            match terms.declared_sort(part) {
                _ if !terms.contains(part, Contents::UNKNOWN) => Visit::Done(part),
                Some(sort) => {
                    let position = replacements.len();
                    Visit::Done(*replacements.entry(part).or_insert_with(|| new(terms, position, sort)))
                }
                None => Visit::parts(part),
            }
        });
        self.work += u64::from(visited / PARTS_FOR_EACH_UNIT);
        renamed
    }

    /// One term for all that differ only in their unknowns' numbers and the order of their sets.
    fn pattern(&mut self, judgment: Term) -> Term {
        self.work += u64::from(self.matcher.terms.size(judgment).saturating_sub(self.usual_size));
        let numbered =
            self.with_unknowns_as(judgment, |terms, position, sort| terms.numbered_unknown(position, sort));
        self.matcher.terms.canonical(numbered, BoundNames::Matter)
    }

    fn renamed_apart(&mut self, term: Term) -> Term {
        self.with_unknowns_as(term, |terms, _, sort| terms.fresh_unknown(sort))
    }

    fn table_for(&mut self, goal: Term, depth: u64) -> TableId {
        let pattern = self.pattern(goal);
        if let Some(&table) = self.by_goal.get(&pattern) {
            return table;
        }
        let table = self.tables.len();
        self.tables.push(Table {
            depth,
            answers: Vec::new(),
            known: FxHashSet::default(),
            waiting: Vec::new(),
        });
        self.by_goal.insert(pattern, table);
        let goal = self.renamed_apart(goal);
        self.schedule(depth, Task::Start { table, goal });
        table
    }

    fn wait(&mut self, attempt: Attempt, goal: Term) {
        let table = self.table_for(goal, self.cost(&attempt) + 1);
        let attempt = Rc::new(attempt);
        for answer in self.tables[table].answers.clone() {
            self.offer(Rc::clone(&attempt), answer);
        }
        self.work += 1;
        self.tables[table].waiting.push(attempt);
    }

    fn cost(&self, attempt: &Attempt) -> u64 {
        self.tables[attempt.table].depth.saturating_add(attempt.nodes)
    }

    fn offer(&mut self, attempt: Rc<Attempt>, answer: AnswerId) {
        self.schedule(
            self.cost(&attempt).saturating_add(self.answers[answer].nodes),
            Task::Resume { attempt, answer },
        );
    }

    fn record(&mut self, table: TableId, answer: Answer) {
        let pattern = self.pattern(self.matcher.terms.part(answer.judgments, 0));
        if !self.tables[table].known.insert(pattern) {
            return;
        }
        let id = self.answers.len();
        self.answers.push(answer);
        self.tables[table].answers.push(id);
        for attempt in self.tables[table].waiting.clone() {
            self.offer(attempt, id);
        }
    }
}
