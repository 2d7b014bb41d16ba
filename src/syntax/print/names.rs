//! Telling the layout pass which terms it may abbreviate, and how.

use super::{Printer, Setting, update_by};
use crate::phrase::{Extension, Nameable, Noun, PhraseId};
use crate::term::{Head, Term, Terms};

impl Printer<'_> {
    pub(super) fn offer_name(&mut self, term: Term, phrase: PhraseId, terms: &Terms) {
        let constructor = terms.constructor(term);
        let is_long_literal = matches!(terms.head(term), Head::STRING | Head::BIG_INTEGER);
        let Some(&(sort, _)) = constructor.productions.first() else { return };
        if terms.parts(term).is_empty() && !is_long_literal
            || self.open_items.contains(&self.syntax.families[sort])
        {
            return;
        }
        // A binder that is of a second sort too, such as values, is taken for a function.
        let is_of_other_sort =
            || (0..terms.signature.sorts.len()).any(|other| other != sort && terms.is_a(term, other));
        let noun = if constructor.environment.is_some() {
            let name = &terms.signature.sorts[sort].name;
            // A small Latin letter could be taken for a variable of the program.
            let is_letter =
                if name.is_ascii() { name.starts_with(char::is_uppercase) } else { !self.options.ascii };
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
        if terms.environment(new).is_none()
            || terms.parts(old).is_empty()
            || self.phrases.nameable.get(&phrase).is_none_or(|it| it.extends.is_some())
        {
            return;
        }
        let after = terms.entries(new);
        let mut earlier = terms.entries(old).into_iter();
        let is_added =
            |&entry: &Term| earlier.next().is_none_or(|old| terms.parts(old)[1..] != terms.parts(entry)[1..]);
        let added: Vec<_> = after.iter().copied().filter(is_added).collect();
        let rebuilt = terms.with_entries(old, &added);
        let base = self.phrase(old, terms);
        if rebuilt != new || added.len() == after.len() || base >= phrase {
            return;
        }
        let update = update_by(old, &added, terms);
        let whole = self.phrase(update, terms);
        let suffix = self.phrases.pieces(whole)[1..].to_vec();
        let suffix = self.phrases.add(&suffix);
        self.phrases.nameable.entry(phrase).and_modify(|it| it.extends = Some(Extension { base, suffix }));
    }
}
