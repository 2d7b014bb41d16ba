//! Matching a text, and noting where each rule matched.

use std::ops::Range;

use super::backtracking::Backtracking;
use super::expr::{Expr, Kind};
use super::{END, RuleId, Rules};
use crate::base::deep;
use crate::syntax::errors::ParserLimit;

const DEEPEST_CALL: usize = 200_000;

pub(in crate::syntax) enum Event {
    /// Only a rule that calls others is told to start.
    Start(RuleId),
    End(RuleId, Range<usize>),
}

pub(in crate::syntax) enum Failure {
    /// No rule was tried past this byte.
    Mismatch {
        furthest: usize,
    },
    Limit {
        limit: ParserLimit,
        at: usize,
    },
}

struct Run<'a> {
    bodies: &'a [Expr],
    text: &'a str,
    events: Vec<Event>,
    /// The last byte at which a rule failed, or was skipped.
    furthest: usize,
    depth: usize,
    backtracking: Backtracking,
    /// Whether the events will be dropped, so that a remembered end will do.
    is_trying: bool,
    limit: Option<Failure>,
}

impl Rules {
    pub(super) fn parse(&self, rule: RuleId, text: &str) -> Result<Vec<Event>, Failure> {
        let events = Vec::with_capacity(2 * text.len().min(256));
        let mut run = Run {
            bodies: &self.bodies,
            text,
            events,
            furthest: 0,
            depth: 0,
            backtracking: Backtracking::new(text),
            is_trying: false,
            limit: None,
        };
        let end = run.call(rule, 0);
        match (run.limit, end) {
            (Some(limit), _) => Err(limit),
            (None, Some(_)) => Ok(run.events),
            (None, None) => Err(Failure::Mismatch { furthest: run.furthest }),
        }
    }
}

impl Run<'_> {
    /// Where the match ends. One that fails leaves no events.
    #[inline(always)]
    fn run(&mut self, expr: &Expr, at: usize) -> Option<usize> {
        if expr.is_lexical {
            return expr.end_in(self.text, at);
        }
        if !expr.firsts.admits(self.text.as_bytes().get(at)) {
            self.furthest = self.furthest.max(at);
            return None;
        }
        self.run_admitted(expr, at)
    }

    fn run_admitted(&mut self, expr: &Expr, at: usize) -> Option<usize> {
        if self.backtracking.is_remembering() && !self.is_trying {
            let end = self.tried(expr, at)?;
            if matches!(expr.kind, Kind::Peek(_) | Kind::Not(_)) {
                return Some(end);
            }
        }
        let earlier = self.events.len();
        let end = match expr.kind {
            Kind::Call(rule) => self.call(rule, at),
            _ => expr.end_of_parts(self.text, at, |part, at| self.run(part, at)),
        };
        if end.is_none() || matches!(expr.kind, Kind::Peek(_) | Kind::Not(_)) {
            self.events.truncate(earlier);
        }
        if end.is_none() {
            self.furthest = self.furthest.max(at);
        }
        end
    }

    #[inline]
    fn call(&mut self, rule: RuleId, at: usize) -> Option<usize> {
        let end = if rule == END {
            (at == self.text.len()).then_some(at)
        } else if self.bodies[rule as usize].is_lexical {
            self.bodies[rule as usize].end_in(self.text, at)
        } else {
            self.descend(rule, at)
        }?;
        self.events.push(Event::End(rule, at..end));
        Some(end)
    }

    /// Once results are remembered, a part is tried for its end alone, and run only if it matches.
    #[cold]
    fn tried(&mut self, expr: &Expr, at: usize) -> Option<usize> {
        let earlier = self.events.len();
        self.is_trying = true;
        let end = self.run_admitted(expr, at);
        self.is_trying = false;
        self.events.truncate(earlier);
        end
    }

    fn descend(&mut self, rule: RuleId, at: usize) -> Option<usize> {
        if let Some(end) = self.backtracking.recall(rule, at).filter(|_| self.is_trying) {
            return end;
        } else if self.depth == DEEPEST_CALL {
            self.limit.get_or_insert(Failure::Limit { limit: ParserLimit::Depth, at });
        } else if self.backtracking.is_full() {
            self.limit.get_or_insert(Failure::Limit { limit: ParserLimit::Steps, at });
        }
        if self.limit.is_some() {
            return None;
        }
        self.events.push(Event::Start(rule));
        self.depth += 1;
        let body = &self.bodies[rule as usize];
        let end = deep(|| self.run(body, at));
        self.depth -= 1;
        self.backtracking.note(rule, at, end);
        end
    }
}
