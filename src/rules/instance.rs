//! A rule with its metavariables filled in, for people to read.

use super::rule::{Antecedent, Expr, Item, Rule};
use crate::term::{Contents, Head, Term, Terms, Visit};

impl Rule {
    /// A part of the rule as it is written, with what is known put in and nothing computed.
    pub fn fill_in(&self, source: Term, slots: &[Term], terms: &mut Terms) -> Term {
        let value = |variable: Term| {
            self.variables
                .iter()
                .zip(slots)
                .find(|it| *it.0 == variable && *it.1 != Term::NONE)
                .map(|it| *it.1)
        };
        terms.rewrite(source, |terms, term| match (terms.head(term), value(term)) {
            _ if !terms.contains(term, Contents::META) => Visit::Done(term),
            (Head::META, found) => Visit::Done(found.unwrap_or(term)),
            (Head::RANGE, _) => Visit::Done(term),
            (Head::CONS, _) => match value(terms.part(term, 0)) {
                Some(range) if terms.head(terms.part(term, 0)) == Head::RANGE => {
                    let rest = self.fill_in(terms.part(term, 1), slots, terms);
                    Visit::Done(terms.sequence(&terms.items(range).collect::<Vec<_>>(), rest))
                }
                _ => Visit::parts(term),
            },
            _ => Visit::parts(term),
        })
    }

    /// Its name, and for a schema which instance this is: `eval-tuple (2,1)`.
    pub fn label(&self, slots: &[Term], terms: &Terms) -> String {
        match self.is_numbered.then(|| self.instance(slots, terms)).flatten() {
            Some((length, position)) => format!("{} ({length},{position})", self.name),
            None => self.name.clone(),
        }
    }

    /// The length of the conclusion's sequence, and the position in it of the chosen item.
    pub fn instance(&self, slots: &[Term], terms: &Terms) -> Option<(usize, usize)> {
        let mut pending: Vec<&Expr> = self.conclusion.inputs.iter().collect();
        while let Some(pattern) = pending.pop() {
            match pattern {
                Expr::Node(_, parts) => pending.extend(parts),
                Expr::Sequence(items) => {
                    let length = |item: &Item| match *item {
                        Item::Many(slot, _) => {
                            (slots[slot] != Term::NONE).then(|| terms.items(slots[slot]).count())
                        }
                        Item::One(_) => Some(1),
                    };
                    return Some((
                        items.iter().map(length).sum::<Option<usize>>()?,
                        length(items.first()?)? + 1,
                    ));
                }
                _ => {}
            }
        }
        None
    }

    /// What is over its bar, in the order of the file.
    pub fn written_antecedents(&self) -> impl Iterator<Item = &Antecedent> {
        (0..self.antecedents.len())
            .filter_map(|position| self.antecedents.iter().find(|line| line.position == position))
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.aliases.iter().chain([&self.name]).any(|own| same_name(own, name))
    }
}

/// A rule's name without its case, hyphens and spaces, none of which count.
pub(crate) fn plain_rule_name(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|it| !it.is_whitespace() && !"-_‐‑–−".contains(*it)).flat_map(char::to_lowercase)
}

pub(crate) fn same_name(one: &str, other: &str) -> bool {
    plain_rule_name(one).eq(plain_rule_name(other))
}
