//! A long proof has many texts that differ only in their digits. Most grammars match those alike.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Event, Failure, RuleId, Rules};

/// So that a file of texts which are all unlike does not keep them all.
const MOST_EVENTS: usize = 1 << 20;

/// What one grammar has matched so far.
#[derive(Default)]
pub(crate) struct Memory {
    /// By a rule, and a text with `0` for each digit.
    matches: FxHashMap<(RuleId, Vec<u8>), Rc<[Event]>>,
    events: usize,
}

impl Rules {
    /// As [`Rules::parse`].
    pub fn parse_with(&self, memory: &mut Memory, rule: RuleId, text: &str) -> Result<Rc<[Event]>, Failure> {
        let is_worth_keeping = text.bytes().any(|it| it.is_ascii_digit())
            && !*self.tells_digits_apart.get_or_init(|| self.bodies.iter().any(|it| it.tells_digits_apart()));
        if !is_worth_keeping {
            return self.parse(rule, text).map(Rc::from);
        }
        let key = (rule, text.bytes().map(|it| if it.is_ascii_digit() { b'0' } else { it }).collect());
        if let Some(known) = memory.matches.get(&key) {
            return Ok(Rc::clone(known));
        }
        let events: Rc<[Event]> = self.parse(rule, text)?.into();
        memory.events += events.len();
        if memory.events <= MOST_EVENTS {
            memory.matches.insert(key, Rc::clone(&events));
        }
        Ok(events)
    }
}
