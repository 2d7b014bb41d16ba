//! Grammars that are made at run time, and run by pest's parser state.
//!
//! pest_vm does the same job, but looks each rule up by name and tries every alternative. Here rules
//! have numbers, and an alternative that cannot start with the next byte is skipped.

mod expr;

use std::cell::Cell;

use pest::error::Error;
use pest::iterators::Pairs;
use pest::{ParseResult, ParserState};

pub(super) use expr::{
    Expr, ahead, any_character, call, character, choice, end, not, optional, peek, sequence, star, text,
};
use expr::{Firsts, Kind};

use super::errors::position;

pub(super) type RuleId = u32;

/// The rule for the end of the text, which a message can then ask for.
pub(super) const END: RuleId = RuleId::MAX;

type State<'t> = Box<ParserState<'t, RuleId>>;

pub(super) struct Rules {
    bodies: Vec<Expr>,
}

/// What a failure has to say.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Detail {
    /// Only whether it is a limit.
    None,
    /// The furthest place that was reached, and all that could have come there.
    Expectations,
}

/// One parse.
struct Run<'r, 't> {
    bodies: &'r [Expr],
    text: &'t str,
    /// From this byte on nothing is skipped, so that pest sees each rule that fails.
    thorough_from: usize,
    furthest_skip: Cell<usize>,
}

impl Rules {
    pub fn new(mut bodies: Vec<Expr>) -> Rules {
        let mut firsts = vec![None; bodies.len()];
        for rule in 0..bodies.len() {
            firsts_of(rule, &bodies, &mut firsts);
        }
        bodies.iter_mut().for_each(|body| body.settle(&|rule| firsts[rule as usize].unwrap_or(Firsts::ANY)));
        Rules { bodies }
    }

    pub fn parse<'t>(
        &self,
        rule: RuleId,
        text: &'t str,
        detail: Detail,
    ) -> Result<Pairs<'t, RuleId>, Box<Error<RuleId>>> {
        let mut run =
            Run { bodies: &self.bodies, text, thorough_from: usize::MAX, furthest_skip: Cell::new(0) };
        let outcome = match pest::state(text, |state| run.call(rule, state)) {
            Err(error) if detail == Detail::Expectations => {
                run.thorough_from = position(&error).max(run.furthest_skip.get());
                pest::state(text, |state| run.call(rule, state))
            }
            outcome => outcome,
        };
        outcome.map_err(Box::new)
    }
}

fn firsts_of(rule: usize, bodies: &[Expr], known: &mut [Option<Firsts>]) -> Firsts {
    if let Some(firsts) = known[rule] {
        return firsts;
    }
    // A rule that comes back to itself before it has read anything is never skipped.
    known[rule] = Some(Firsts::ANY);
    let firsts = bodies[rule].firsts_with(&mut |called| firsts_of(called as usize, bodies, known));
    known[rule] = Some(firsts);
    firsts
}

impl<'t> Run<'_, 't> {
    fn call(&self, rule: RuleId, state: State<'t>) -> ParseResult<State<'t>> {
        match rule {
            END => state.rule(END, ParserState::end_of_input),
            _ => state.rule(rule, |state| self.run(&self.bodies[rule as usize], state)),
        }
    }

    #[inline]
    fn skips(&self, expr: &Expr, at: usize) -> bool {
        let skips = !expr.firsts.admits(self.text.as_bytes().get(at)) && at < self.thorough_from;
        if skips && !expr.is_lexical {
            self.furthest_skip.set(self.furthest_skip.get().max(at));
        }
        skips
    }

    /// Whether it calls a rule that is one word, and that word is not there. Asking pest would take longer.
    #[inline]
    fn lacks_word(&self, expr: &Expr, at: usize) -> bool {
        let Kind::Call(rule) = expr.kind else { return false };
        let word = self.bodies.get(rule as usize).filter(|it| it.is_lexical && at < self.thorough_from);
        let lacks = word.is_some_and(|it| it.end_in(self.text, at).is_none());
        if lacks {
            self.furthest_skip.set(self.furthest_skip.get().max(at));
        }
        lacks
    }

    fn run(&self, expr: &Expr, mut state: State<'t>) -> ParseResult<State<'t>> {
        let at = state.position().pos();
        if expr.is_lexical {
            return match expr.end_in(self.text, at) {
                Some(end) if end == at => Ok(state),
                Some(end) => state.match_string(&self.text[at..end]),
                None => Err(state),
            };
        }
        if self.skips(expr, at) {
            return Err(state);
        }
        match &expr.kind {
            Kind::Sequence(parts) if self.lacks_word(&parts[0], at) => Err(state),
            Kind::Call(rule) => self.call(*rule, state),
            Kind::Sequence(parts) => {
                state.sequence(|state| parts.iter().try_fold(state, |state, it| self.run(it, state)))
            }
            Kind::Choice(alternatives) => {
                for alternative in alternatives.iter().filter(|it| !self.skips(it, at)) {
                    match self.run(alternative, state) {
                        Ok(state) => return Ok(state),
                        Err(unmoved) => state = unmoved,
                    }
                }
                Err(state)
            }
            Kind::Optional(inner) => state.optional(|state| self.run(inner, state)),
            Kind::Star(inner) => state.repeat(|state| self.run(inner, state)),
            Kind::Peek(inner) => state.lookahead(true, |state| self.run(inner, state)),
            Kind::Not(inner) => state.lookahead(false, |state| self.run(inner, state)),
            Kind::Text(_) | Kind::Character(_) | Kind::Shared(_) | Kind::Ahead(_) => {
                unreachable!("these call no rule")
            }
        }
    }
}
