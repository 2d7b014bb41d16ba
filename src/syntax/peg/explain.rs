//! Why a text does not match, by running the grammar on pest's parser state.

use std::cell::RefCell;

use pest::error::Error;
use pest::{ParseResult, ParserState};

use super::backtracking::Backtracking;
use super::expr::{Expr, Kind};
use super::{END, RuleId, Rules};

type State<'t> = Box<ParserState<'t, RuleId>>;

struct Explanation<'r, 't> {
    bodies: &'r [Expr],
    text: &'t str,
    /// From this byte on nothing is skipped, so that pest sees each rule that fails.
    furthest: usize,
    backtracking: RefCell<Backtracking>,
}

impl Rules {
    /// All that could have come at the furthest byte that [`Rules::parse`] reached.
    pub fn explain(&self, rule: RuleId, text: &str, furthest: usize) -> Option<Error<RuleId>> {
        let backtracking = RefCell::new(Backtracking::new(text));
        let explanation = Explanation { bodies: &self.bodies, text, furthest, backtracking };
        pest::state(text, |state| explanation.call(rule, state)).err()
    }
}

impl<'t> Explanation<'_, 't> {
    fn call(&self, rule: RuleId, state: State<'t>) -> ParseResult<State<'t>> {
        let at = state.position().pos();
        if rule == END {
            return state.rule(END, ParserState::end_of_input);
        }
        // pest has seen all that such a call tried.
        let known = self.backtracking.borrow_mut().recall(rule, at);
        match known {
            Some(Some(end)) => return state.match_string(&self.text[at..end]),
            Some(None) => return Err(state),
            None => {}
        }
        let result = state.rule(rule, |state| self.run(&self.bodies[rule as usize], state));
        self.backtracking.borrow_mut().note(rule, at, result.as_ref().ok().map(|it| it.position().pos()));
        result
    }

    #[inline]
    fn skips(&self, expr: &Expr, at: usize) -> bool {
        at < self.furthest && !expr.firsts.admits(self.text.as_bytes().get(at))
    }

    fn run(&self, expr: &Expr, mut state: State<'t>) -> ParseResult<State<'t>> {
        let at = state.position().pos();
        if expr.is_lexical {
            return match expr.end_in(self.text, at) {
                Some(end) => state.match_string(&self.text[at..end]),
                None => Err(state),
            };
        }
        if self.skips(expr, at) {
            return Err(state);
        }
        match &expr.kind {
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
            Kind::Text(_) | Kind::Character(_) | Kind::Run(_) | Kind::Shared(_) | Kind::Ahead(_) => {
                unreachable!("these call no rule")
            }
        }
    }
}
