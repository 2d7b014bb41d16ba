//! The definitions of a document: after `where`, in a list of them, or anywhere among the prose.

use super::Reader;
use super::flat::{FlatKind, Text, joined};
use super::passages::{End, Mode, Passage};
use crate::proof::definitions::{
    self, after_where, definition, is_like_abbreviation, is_next_binding, several,
};
use crate::proof::marks::{heading, is_broken, is_closed, is_derivation_name, is_of_name, join};
use crate::proof::{Definition, DefinitionKind};

/// A line with more formulas than this is not joined up.
const MOST_PIECES: usize = 100;
/// The flats of the word `be`, with what spaces it.
const LONGEST_BE: usize = 5;
/// Definitions may follow a text that ends in one of these.
const OPENERS: [&str; 3] = ["where", "let", "with"];

/// How far a list of definitions has got.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Legend {
    #[default]
    Closed,
    /// After `where`, or after a definition that follows it.
    Open,
    /// The latest definition goes on in the next text.
    Broken,
}

impl Reader<'_, '_, '_> {
    /// Takes a definition after `where`, its next line, or the name of the next derivation. Whether it was one.
    pub(super) fn legend(&mut self, text: &Text) -> bool {
        let words = text.as_str();
        if let (Legend::Broken, Some(last)) = (self.context.legend, self.forest.definitions.last_mut()) {
            join(&mut last.body, &text.snippet);
            self.context.legend = if is_broken(words) { Legend::Broken } else { Legend::Open };
            self.forest.unread.extend(self.fault(text));
            return true;
        }
        // A sentence may say `where` of anything, so only a name that could be nothing else is declared there.
        let is_listed = self.is_listed(text) && (is_broken(words) || text.refused.is_none());
        let kind =
            if is_listed && !is_broken(words) { DefinitionKind::Loose } else { DefinitionKind::Declared };
        let listed = after_where(&text.snippet).or(is_listed.then(|| text.snippet.clone()));
        let found: Option<Vec<_>> =
            listed.and_then(|it| several(&it).iter().map(|it| definition(it, kind)).collect());
        self.context.name = heading(&text.snippet).filter(|it| is_derivation_name(&it.text));
        let is_whole = |it: &Definition| {
            !it.body.text.is_empty()
                && (kind != DefinitionKind::Loose
                    || !self.forest.dialect.has_sign(&it.body.text)
                    || self.forest.dialect.is_term_in_any_notation(it.body.text.trim_end_matches([',', '.'])))
        };
        if let Some(found) = found.filter(|all| all.iter().all(is_whole)) {
            for Definition { name, body, kind } in found {
                let body = body.narrowed(|it| it.trim_end_matches([',', '.']));
                // Where what is left is a term all the same, it is not the one that was written.
                if self.forest.dialect.is_term(&body.text) || is_broken(words) {
                    self.forest.unread.extend(self.fault(text));
                }
                self.forest.definitions.push(Definition { name, body, kind });
            }
            self.context.legend = if words.ends_with('↩') { Legend::Broken } else { Legend::Open };
            return true;
        }
        let opens = ends_in_word(words, &OPENERS);
        // An alignment parts a name from the rest of its definition.
        let is_part = words.starts_with('=') || is_like_abbreviation(words) && words.chars().all(is_of_name);
        let goes_on = self.context.legend == Legend::Open && (is_part || ends_in_word(words, &["and", ","]));
        self.context.legend = if opens || goes_on { Legend::Open } else { Legend::Closed };
        self.context.name.is_some() || opens && !words.contains(' ')
    }

    /// Whether it is one more definition in an open legend.
    fn is_listed(&self, text: &Text) -> bool {
        self.context.legend == Legend::Open && is_definition(text)
    }

    /// Takes the equations that a text is, if it is nothing else.
    pub(super) fn take_definitions(&mut self, text: &Text) -> bool {
        let Some(mut found) = definitions::loose(&text.snippet, self.forest.dialect) else { return false };
        if text.refused.is_some() {
            // What was left out may matter, so a use of the name must fail.
            found.iter_mut().for_each(|it| it.body.push_unwritten(" ⁇"));
        }
        self.forest.definitions.extend(found);
        true
    }

    /// Takes a definition that is only partly in formulas, as `$Γ_1$ = x : B$→$B` is: to the end of
    /// its line, or until its brackets close.
    pub(super) fn take_mixed_definitions(&mut self, line: &[Passage]) {
        let starts_with_equals = |it: &Passage| {
            it.flats.iter().find(|it| it.is_ink()).is_some_and(|it| it.kind == FlatKind::Character('='))
        };
        for own in line.split_inclusive(|it| it.end >= End::Line) {
            if own.len() < 2 || own.len() > MOST_PIECES || own.iter().any(|it| it.has_tree) {
                continue;
            }
            let text_of = |reader: &Self, some: &[Passage]| {
                reader.text(&some.iter().flat_map(|it| it.flats).copied().collect::<Vec<_>>(), 0)
            };
            for start in (0..own.len() - 1).filter(|&it| own[it].mode == Mode::Inline) {
                let has_equals = own[start].flats.iter().any(|it| it.kind == FlatKind::Character('='));
                let says_be = own[start + 1].flats.len() <= LONGEST_BE
                    && text_of(self, &own[start + 1..start + 2]).as_str() == "be";
                let end = if says_be {
                    Some(own.len().min(start + 3))
                } else if starts_with_equals(&own[start + 1]) {
                    Some(own.len())
                } else if has_equals && !is_closed(text_of(self, &own[start..=start]).as_str()) {
                    (start + 2..=own.len()).find(|&end| is_closed(text_of(self, &own[start..end]).as_str()))
                } else {
                    None
                };
                if let Some(end) = end {
                    self.take_definitions(&text_of(self, &own[start..end]));
                }
            }
        }
    }

    /// Whether a row after `where` names a term whose arrows are its own, as a type's are, and no chain's.
    pub(super) fn lists_a_term(&self, pieces: &[Text]) -> bool {
        let Some(row) = joined(pieces) else { return false };
        let is_listed = self.is_listed(&row);
        let listed = after_where(&row.snippet).or(is_listed.then_some(row.snippet));
        let found = listed.and_then(|it| definition(&it, DefinitionKind::Loose));
        found.is_some_and(|it| self.forest.dialect.is_term(it.body.text.trim_end_matches([',', '.'])))
    }

    /// After `where`, a name may stand for what has a judgment's sign in it, as a continuation has.
    fn take_listed(&mut self, text: &Text) -> bool {
        let dialect = self.forest.dialect;
        let is_listed = self.is_listed(text) && text.refused.is_none();
        let found = definition(&text.snippet, DefinitionKind::Declared).filter(|it| {
            is_listed
                && dialect.has_sign(&it.body.text)
                && !dialect.is_step(&it.body.text)
                && definitions::loose(&text.snippet, dialect).is_none()
        });
        found.map(|it| self.forest.definitions.push(it)).is_some()
    }

    /// Takes the equations of a row that wide spaces cut up: `E1 & = … & E2 & = …`.
    pub(super) fn take_all_definitions(&mut self, pieces: &[Text]) -> bool {
        if !pieces.iter().any(|it| it.as_str().contains(['=', '≡', '≜'])) {
            return false;
        }
        let goes_on = |before: &Text, next: &Text| {
            !is_definition(next) && !before.as_str().ends_with([']', '}'])
                || next.as_str().starts_with(['=', '[', '≡', ':'])
        };
        let mut equations: Vec<_> = pieces.chunk_by(goes_on).filter_map(joined).collect();
        if let [only] = &equations[..]
            && self.take_listed(only)
        {
            return true;
        }
        if pieces.iter().any(|it| self.forest.dialect.has_sign(it.as_str()))
            && equations.iter().any(|it| definitions::loose(&it.snippet, self.forest.dialect).is_none())
        {
            return false;
        }
        equations.retain(|it| self.take_definitions(it));
        !equations.is_empty()
    }
}

fn ends_in_word(text: &str, words: &[&str]) -> bool {
    let last = text.rsplit(' ').next().unwrap_or_default().trim_end_matches(':');
    words.iter().any(|it| last.eq_ignore_ascii_case(it))
}

/// The pieces of a row, with no cut between the bindings of one environment.
pub(super) fn with_bindings_joined(pieces: Vec<Text>) -> Vec<Text> {
    if pieces.len() > MOST_PIECES {
        return pieces;
    }
    let mut kept = Vec::<Text>::new();
    for piece in pieces {
        // An alignment parts a name from the rest of its definition.
        let start = kept.iter().rposition(|it| !it.as_str().starts_with('=')).unwrap_or(0);
        let goes_on = joined(&kept[start..])
            .is_some_and(|it| it.as_str().ends_with(',') && is_next_binding(&it.snippet, &piece.snippet));
        match kept.last_mut() {
            Some(last) if goes_on => last.join(&piece),
            _ => kept.push(piece),
        }
    }
    kept
}

/// `Name = …`, where the name is not that of a metavariable such as `n`.
pub(super) fn is_definition(text: &Text) -> bool {
    definition(&text.snippet, DefinitionKind::Loose).is_some_and(|it| is_like_abbreviation(&it.name.text))
}
