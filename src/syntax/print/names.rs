//! Telling the layout pass which terms it may abbreviate, and how.

use super::{Printer, Setting};
use crate::phrase::{Extension, Nameable, Noun, PhraseId};
use crate::term::{Head, Term, Terms};

impl Printer<'_> {
    pub(super) fn offer_name(&mut self, term: Term, phrase: PhraseId, terms: &Terms) {
        let constructor = terms.constructor(term);
        let is_long_literal = matches!(terms.head(term), Head::STRING | Head::BIG_INTEGER);
        let Some(&(sort, _)) = constructor.productions.first() else { return };
        if terms.parts(term).is_empty() && !is_long_literal {
            return;
        }
        // A binder that is of a second sort too, such as values, is taken for a function.
        let is_of_other_sort =
            || (0..terms.signature.sorts.len()).any(|other| other != sort && terms.is_a(term, other));
        let noun = if constructor.environment.is_some() {
            let name = &terms.signature.sorts[sort].name;
            let is_letter = name.starts_with(char::is_uppercase) && (name.is_ascii() || !self.options.ascii);
            Noun::Environment { letter: if is_letter { name.clone() } else { "E".to_owned() } }
        } else if !constructor.binds.is_empty() && is_of_other_sort() {
            Noun::Function
        } else {
            Noun::Term
        };
        let names_itself = constructor.binds.len() > 1 && noun == Noun::Function
            || self.syntax.definitions == Some(terms.head(term));
        let program_name = match constructor.binds.first() {
            Some(&(binder, _)) if names_itself => terms.binder_names(term, binder).next(),
            _ => None,
        };
        let program_name = program_name.map(|name| terms.word(name).to_owned());
        self.phrases.nameable.entry(phrase).or_insert(Nameable { noun, program_name, extends: None });
        // A function that an environment binds goes by that name.
        for [_, key, value] in terms.bindings(term) {
            if let Some(printed) = self.known.get(&(value, Setting::default()))
                && let Some(nameable) = self.phrases.nameable.get_mut(&printed.phrase)
                && nameable.noun == Noun::Function
            {
                nameable.program_name.get_or_insert_with(|| terms.word(key).to_owned());
            }
        }
    }

    /// Lets a legend write `new` as `old` with some bindings added, if that is what it is.
    pub fn relate_environments(&mut self, new: Term, old: Term, terms: &mut Terms) {
        let phrase = self.phrase(new, terms);
        let Some(kind) = terms.environment(new) else { return };
        if terms.parts(old).is_empty()
            || self.phrases.nameable.get(&phrase).is_none_or(|it| it.extends.is_some())
        {
            return;
        }
        let (after, before): (Vec<_>, Vec<_>) =
            (terms.bindings(new).collect(), terms.bindings(old).collect());
        let mut earlier = before.iter().rev();
        let added: Vec<_> =
            after.iter().rev().filter(|it| earlier.next().is_none_or(|old| old[1..] != it[1..])).collect();
        let rebuilt = added.iter().fold(old, |rest, it| terms.bind(kind, rest, it[1], it[2]));
        let base = self.phrase(old, terms);
        if rebuilt != new || added.len() == after.len() || base >= phrase {
            return;
        }
        let pairs: Vec<_> = added.iter().map(|it| terms.sequence(&it[1..], Term::NIL)).collect();
        let pairs = terms.sequence(&pairs, Term::NIL);
        let update = terms.make(Head::UPDATE, &[old, pairs]);
        let whole = self.phrase(update, terms);
        let suffix = self.phrases.pieces(whole)[1..].to_vec();
        let suffix = self.phrases.add(&suffix);
        self.phrases.nameable.entry(phrase).and_modify(|it| it.extends = Some(Extension { base, suffix }));
    }
}
