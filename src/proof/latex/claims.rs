//! Formulas with no bar that stand apart from the prose: claims, other mathematics, or unread.

use super::Reader;
use super::flat::{Flat, FlatKind, Refusal, Text, joined};
use super::legend::is_definition;
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::proof::definitions::definition;
use crate::proof::dialect::has_telling_sign;
use crate::proof::labels::is_number;
use crate::proof::stops::unstopped;
use crate::proof::{DefinitionKind, RootKind, StepId};

/// Words that may lead up to a claim.
const LEADS: [&str; 6] = ["and", "so", "thus", "hence", "therefore", "then"];
/// Each way to cut a row into claims costs a parse, so one with more wide spaces is not cut.
const MOST_PIECES: usize = 40;

impl Reader<'_, '_, '_> {
    /// Takes the labels off the end of a displayed row, and its number off the start.
    pub(super) fn take_margins(&self, texts: &mut Vec<Text>) -> Vec<Text> {
        let mut labels = Vec::new();
        while let [.., before, last] = &texts[..]
            && self.is_margin(last, before)
        {
            labels.extend(texts.pop());
        }
        if texts.len() > 1 && is_number(texts[0].as_str()) && texts[0].as_str().contains(')') {
            texts.remove(0);
        }
        labels
    }

    fn is_margin(&self, last: &Text, before: &Text) -> bool {
        let is_operand = before.as_str().ends_with(['→', '⇓', '⇒', '⊢', '↦', ':', '=']);
        let is_bracketed = last.as_str().starts_with(['(', '[']);
        !is_operand
            && (self.is_name(last.as_str())
                || is_bracketed && is_number(last.as_str())
                || self.forest.dialect.is_only_words(last.as_str())
                || !self.forest.dialect.has_sign(last.as_str()) && self.has_condition(last))
    }

    /// One row of a display, whole and in the pieces that wide spaces cut it into.
    pub(super) fn display(&mut self, whole: Text, pieces: &[Text], labels: &[Text]) {
        let dialect = self.forest.dialect;
        let words = unstopped(whole.as_str());
        if !dialect.has_sign(words) {
            let is_step = match whole.refused {
                None => dialect.looks_like_work(words),
                Some(flat) => {
                    self.is_undefined(&flat) && labels.iter().any(|it| dialect.cites_rule(it.as_str()))
                }
            };
            if is_step {
                self.claim(whole, labels);
            }
            return;
        }
        if self.claims(pieces, labels).is_none() {
            self.unclaimed(whole, labels);
        }
    }

    /// A formula that has a judgment's sign, and is not all claims.
    pub(super) fn unclaimed(&mut self, whole: Text, labels: &[Text]) {
        let dialect = self.forest.dialect;
        let words = unstopped(whole.as_str());
        if dialect.is_schematic(words) {
            if !has_telling_sign(words) {
                return;
            }
            // An undefined macro may be the program that it is about.
            if whole.refused.is_some_and(|it| self.is_undefined(&it)) {
                self.claim(whole, labels);
            } else {
                let title = "this formula is about no program, and is not judged";
                self.forest.notes.push(Diagnostic::note(Code::PassedOver, title).at(whole.snippet.span));
            }
        } else if dialect.is_judgment(words) || !self.is_mathematics(&whole) {
            // Parsing it gives the error.
            self.claim(whole, labels);
        }
    }

    fn is_mathematics(&self, text: &Text) -> bool {
        let dialect = self.forest.dialect;
        let words = unstopped(text.as_str());
        let body = definition(&text.snippet, DefinitionKind::Loose).map(|it| it.body.text);
        matches!(text.refused, Some(Flat { kind: FlatKind::Refused(Refusal::Mathematics), .. }))
            || words.contains("::=")
            || words.split('⇒').all(|side| dialect.is_condition(side.trim()))
            || dialect.is_term(words)
            || is_definition(text) && body.is_some_and(|body| dialect.is_term(unstopped(&body)))
    }

    /// Adds the claims of a row, if it is all judgments, and gives the last. That one has the labels.
    pub(super) fn claims(&mut self, pieces: &[Text], labels: &[Text]) -> Option<StepId> {
        let dialect = self.forest.dialect;
        let is_claim = |text: &Text| {
            let words = unstopped(text.as_str());
            dialect.is_judgment(words)
                && (!dialect.is_schematic(words) || dialect.has_only_known_names(words))
        };
        let mut found = Vec::from_iter(joined(pieces).filter(is_claim));
        let mut start = 0;
        if found.is_empty() && pieces.len() <= MOST_PIECES {
            for end in 1..=pieces.len() {
                let text = without_lead(joined(&pieces[start..end])?);
                if text.as_str().is_empty() && text.refused.is_none() {
                    start = end;
                } else if is_claim(&text) {
                    found.push(text);
                    start = end;
                }
            }
            if start < pieces.len() {
                return None;
            }
        }
        let last = found.pop()?;
        for text in found {
            self.claim(text, &[]);
        }
        Some(self.claim(last, labels))
    }

    pub(super) fn claim(&mut self, mut text: Text, labels: &[Text]) -> StepId {
        text.snippet.truncate(unstopped(text.as_str()).len());
        let step = self.add(text);
        for label in labels {
            if !self.forest.dialect.is_only_words(label.as_str()) || self.is_name(label.as_str()) {
                self.label(step, label);
            }
        }
        self.forest.name(step, self.context.name.take());
        self.forest.add_root(step, RootKind::Claim);
        step
    }
}

/// Without a first word such as `so` or `Goal:`.
fn without_lead(text: Text) -> Text {
    let snippet = text.snippet.narrowed(|words| {
        let (first, rest) = words.split_once(' ').unwrap_or((words, ""));
        let is_title =
            first.strip_suffix(':').is_some_and(|it| it.len() > 2 && it.chars().all(char::is_alphabetic));
        if is_title || LEADS.contains(&first.trim_end_matches(',').to_lowercase().as_str()) {
            rest.trim_start()
        } else {
            words
        }
    });
    Text { snippet, ..text }
}
