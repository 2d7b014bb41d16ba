//! Grammars that are made at run time.
//!
//! pest_vm does the same job, but looks each rule up by name and tries every alternative. Here rules
//! have numbers, and an alternative that cannot start with the next byte is skipped. Where a text does
//! not match, pest's parser state finds out what was expected.

mod backtracking;
mod explain;
mod expr;
mod memory;
mod run;

use std::sync::OnceLock;

use expr::Firsts;
pub(super) use expr::{
    Expr, ahead, any_character, call, character, choice, end, not, optional, peek, sequence, star, text,
};
pub(crate) use memory::Memory;
pub(super) use run::{Event, Failure};

pub(super) type RuleId = u32;

/// The rule for the end of the text, which a message can then ask for.
pub(super) const END: RuleId = RuleId::MAX;

pub(super) struct Rules {
    bodies: Vec<Expr>,
    tells_digits_apart: OnceLock<bool>,
}

impl Rules {
    pub fn new(mut bodies: Vec<Expr>) -> Rules {
        let mut firsts = vec![None; bodies.len()];
        for rule in 0..bodies.len() {
            firsts_of(rule, &bodies, &mut firsts);
        }
        bodies.iter_mut().for_each(|body| body.settle(&|rule| firsts[rule as usize].unwrap_or(Firsts::ANY)));
        Rules { bodies, tells_digits_apart: OnceLock::new() }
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
