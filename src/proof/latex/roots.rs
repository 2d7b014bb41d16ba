//! The trees of a document that stand over no bar, and the labels and names that stand around them.

use super::Reader;
use super::document::Surroundings;
use super::flat::{FlatKind, Refusal, Text};
use super::legend::{Legend, is_definition};
use super::passages::Mode;
use super::row::{Part, Row};
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::proof::forest::unread;
use crate::proof::labels::{bare, is_number};
use crate::proof::stops::unstopped;
use crate::proof::{Definition, DefinitionKind, RootKind, StepId};

impl Reader<'_, '_, '_> {
    /// A passage with trees, each of which is a derivation.
    pub(super) fn roots(&mut self, parts: Vec<Part>, mode: Mode) {
        let parts = parts.into_iter().filter(|it| !self.is_lone_macro(it)).collect();
        let parts = self.attach_labels(parts, Row::Whole);
        let mut nearest = parts.iter().find_map(Part::tree);
        for part in parts {
            match part {
                Part::Tree(step) => {
                    if let Some(label) = self.context.label.take() {
                        self.label(step, &label);
                    }
                    self.forest.name(step, self.context.name.take());
                    self.forest.add_root(step, RootKind::Derivation);
                    self.context.legend = Legend::Closed;
                    self.context.bar = None;
                    nearest = Some(step);
                    self.context.beside = nearest;
                }
                Part::Text { text, .. } => {
                    nearest.into_iter().for_each(|step| self.beside_tree(&text, step, mode))
                }
            }
        }
    }

    /// An unknown macro with no text, such as a mark for the end of a proof, gets a note.
    fn is_lone_macro(&mut self, part: &Part) -> bool {
        let Part::Text { text: Text { snippet, refused: Some(flat) }, .. } = part else { return false };
        let mut rest = flat.token + 1..self.tokens.all.len();
        let has_argument = self.tokens.group(&mut rest).is_some_and(|it| !it.is_empty());
        let is_lone = snippet.text.is_empty()
            && !has_argument
            && !self.expanded.is_typst
            && flat.kind == FlatKind::Refused(Refusal::UnknownMacro);
        if is_lone {
            let title = format!(
                "unknown macro `\\{}` beside a tree is passed over",
                self.tokens.all[flat.token].command()
            );
            self.forest.notes.push(Diagnostic::note(Code::PassedOver, title).at(self.span(flat.token)));
        }
        is_lone
    }

    /// Text in a row of trees that is no rule's name.
    fn beside_tree(&mut self, text: &Text, step: StepId, mode: Mode) {
        let dialect = self.forest.dialect;
        let count = self.forest.definitions.len();
        if self.legend(text) {
            let is_like_condition = |it: &&mut Definition| it.kind == DefinitionKind::Declared;
            self.forest.definitions[count..]
                .iter_mut()
                .filter(is_like_condition)
                .for_each(|it| it.kind = DefinitionKind::BesideStep);
        } else if !self.has_condition(text) && self.take_definitions(text) {
            // It names something for the tree, and says nothing of a step.
        } else if dialect.has_sign(text.as_str()) && dialect.is_judgment(unstopped(text.as_str())) {
            self.claim(text.clone(), &[]);
        } else if self.has_condition(text) {
            self.label(step, text);
        } else if mode == Mode::Prose
            && !dialect.has_sign(text.as_str())
            && dialect.foreign_words(text.as_str()) > 0
        {
            self.context.beside = None;
        } else if !dialect.is_only_words(text.as_str())
            && (text.refused.is_some() || !is_number(text.as_str()))
        {
            let loose = unread("this stands beside a bar, and is no label", text.snippet.span.clone())
                .with_help("a label holds the name of a rule, a side condition, or both");
            self.forest.spoil(step, self.fault(text).unwrap_or(loose));
        }
    }

    /// Gives a tree a label that stands outside its formula or its row, if the text is one.
    pub(super) fn take_stray_label(&mut self, text: &Text, mode: Mode, surroundings: Surroundings) -> bool {
        let is_near_tree = self.context.above.or(self.context.beside).is_some();
        if !is_near_tree && !surroundings.precedes_tree {
            return false;
        }
        let dialect = self.forest.dialect;
        let words = text.as_str();
        let is_bracketed = words.starts_with(['(', '[']);
        // `and` and `if` are words of prose too, even where they name a rule.
        let is_rule =
            (is_bracketed || mode != Mode::Prose || words.contains(char::is_uppercase) && is_near_tree)
                && dialect.is_rule_name(bare(words));
        let is_name = is_rule
            || mode == Mode::Display && self.is_name(words) && !is_number(words) && !words.contains(' ');
        let is_condition =
            || self.context.legend == Legend::Closed && self.has_condition(text) && !is_definition(text);
        let above = if mode == Mode::Display || is_rule { self.context.above } else { None };
        match self.context.beside.or(above) {
            _ if is_name && surroundings.precedes_tree && words != "and" => {
                self.context.label = Some(text.clone())
            }
            Some(step) if is_name && words != "and" || is_condition() => self.label(step, text),
            _ => return false,
        }
        true
    }
}
