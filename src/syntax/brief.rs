//! Terms in messages, which stay short however large the term is.

use super::notation::Syntax;
use super::print::{PrintOptions, Printer};
use crate::term::{Head, Term, Terms};

const MOST_CHARACTERS: usize = 160;
const MOST_NODES: u32 = 70;

/// The term as text, with `…` for what is too deep or too long.
pub(crate) fn brief(term: Term, syntax: &Syntax, terms: &mut Terms) -> String {
    let mut printer = Printer::new(syntax, PrintOptions::default());
    let mut budget = MOST_NODES;
    loop {
        let pruned = prune(term, budget, terms);
        let phrase = printer.phrase(pruned, terms);
        let text = printer.phrases.text(phrase);
        match text.char_indices().nth(MOST_CHARACTERS) {
            None => return text,
            Some((end, _)) if budget < 8 => return format!("{}…", &text[..end]),
            Some(_) => budget /= 2,
        }
    }
}

/// Small parts stay whole, and the large ones share what is left of the budget.
fn prune(term: Term, budget: u32, terms: &mut Terms) -> Term {
    let head = terms.head(term);
    let dots = terms.make(Head::DOTS, &[]);
    if let Some(units) = terms.as_string(term).filter(|it| it.len() > MOST_CHARACTERS) {
        return terms
            .string(units[..MOST_CHARACTERS / 4].iter().copied().chain("…".encode_utf16()).collect());
    }
    if head == Head::BIG_INTEGER && terms.as_integer(term).is_some_and(|it| it.bits() > 400) {
        return dots;
    }
    let mut parts = terms.parts(term).to_vec();
    if parts.is_empty() {
        return term;
    }
    if budget == 0 && terms.size(term) > 4 {
        return if head == Head::CONS { terms.sequence(&[dots, dots], Term::NIL) } else { dots };
    }
    let mut order: Vec<_> = (0..parts.len()).collect();
    order.sort_by_key(|&index| terms.size(parts[index]));
    let mut left = budget.saturating_sub(1);
    for (done, &index) in order.iter().enumerate() {
        let share = left / (order.len() - done) as u32;
        left -= share.min(terms.size(parts[index]));
        parts[index] = prune(parts[index], share, terms);
    }
    terms.make(head, &parts)
}
