//! bussproofs and ebproof, which write a tree's steps from the leaves down.

use std::ops::Range;

use super::Reader;
use super::flat::{Flat, FlatKind, Text};
use super::trees::Line;
use crate::base::error::Result;
use crate::proof::forest::{malformed, unread};
use crate::proof::marks::is_derivation_name;
use crate::proof::{CommandFamily, StepId};

/// bussproofs' commands, by their number of premises less one, without their final `C`.
const INFERENCES: [[&str; 2]; 5] = [
    ["UnaryInf", "UI"],
    ["BinaryInf", "BI"],
    ["TrinaryInf", "TI"],
    ["QuaternaryInf", "QI"],
    ["QuinaryInf", "QuI"],
];
/// How far into a conclusion the product's own `\dvStack` may stand, behind its box.
const STACK_PREFIX: usize = 16;

#[derive(Default)]
pub(super) struct Stack {
    entries: Vec<Entry>,
    /// For the next step.
    labels: Vec<Text>,
    line: Option<Line>,
    /// For the steps that are given none, until the tree ends.
    usual_line: Line,
    /// The token of the latest command.
    last: usize,
}

struct Entry {
    /// A step with an empty conclusion only groups its premises, so there may be any number.
    steps: Vec<StepId>,
    /// The token of its first command.
    start: usize,
}

fn steps_of(entries: Vec<Entry>) -> Vec<StepId> {
    entries.into_iter().flat_map(|it| it.steps).collect()
}

impl Reader<'_, '_, '_> {
    /// Carries out the token, if it is a command of one of these packages.
    pub fn stack_command(
        &mut self,
        token: usize,
        rest: &mut Range<usize>,
        out: &mut Vec<Flat>,
    ) -> Result<bool> {
        let tokens = self.tokens;
        let name = tokens.all[token].command();
        let own_name = name.strip_prefix("ebproof").unwrap_or(name);
        match own_name {
            "AxiomC" | "AXC" | "Axiom" | "AX" | "hypo" | "Hypo" => {
                tokens.optional(rest);
                let outer = std::mem::take(&mut self.stack);
                let steps = self.premises_in(self.sequent(rest))?;
                self.stack = Stack { last: token, ..outer };
                self.stack.entries.push(Entry { steps, start: token });
            }
            "RightLabel" | "LeftLabel" | "RL" | "LL" => {
                let label = self.text_of(tokens.argument(rest), token)?;
                self.stack.labels.push(label);
            }
            "noLine" => self.stack.line = Some(Line::Nothing),
            "singleLine" | "doubleLine" => self.stack.line = Some(Line::Bar),
            "alwaysNoLine" => (self.stack.line, self.stack.usual_line) = (None, Line::Nothing),
            "alwaysSingleLine" | "alwaysDoubleLine" => {
                (self.stack.line, self.stack.usual_line) = (None, Line::Bar)
            }
            "DisplayProof" | "DP" => self.end_stack(out),
            "ellipsis" | "Ellipsis" => {
                self.label_of_dots(tokens.argument(rest), token)?;
                self.stack.line = Some(Line::Dots);
                self.reduce(1, token, tokens.argument(rest))?;
            }
            "LeftLineLabel" | "RightLineLabel" => self.label_of_dots(tokens.argument(rest), token)?,
            "DeduceC" | "Deduce" => {
                self.stack.line = Some(Line::Dots);
                self.reduce(1, token, self.sequent(rest))?;
            }
            "LeftSubproofLabel" | "RightSubproofLabel" => {
                self.beside_subtree(tokens.argument(rest), token)?
            }
            "rewrite" | "Alter" if !self.stack.entries.is_empty() => {
                self.beside_subtree(tokens.argument(rest), token)?
            }
            "delims" | "Delims" if !self.stack.entries.is_empty() => {
                self.beside_subtree(tokens.argument(rest), token)?;
                self.beside_subtree(tokens.argument(rest), token)?;
            }
            // Two trees become one entry.
            "overlay" if let [.., under, over] = &mut self.stack.entries[..] => {
                under.steps.append(&mut over.steps);
                self.stack.entries.pop();
            }
            "infer" | "Infer" => {
                let options = tokens.optional(rest);
                if options.as_ref().is_some_and(|it| tokens.spelled(it).contains("no rule")) {
                    self.stack.line = Some(Line::Nothing);
                }
                let count = tokens.spelled(&tokens.argument(rest)).parse().unwrap_or(usize::MAX);
                let mut labels = self.option_labels(options).into_ranges();
                labels.extend(tokens.optional(rest));
                let labels = self.texts_of(labels, token)?;
                self.stack.labels.extend(labels);
                self.reduce(count, token, tokens.argument(rest))?;
            }
            _ => match INFERENCES.iter().position(|names| names.contains(&name.trim_end_matches('C'))) {
                Some(index) => self.reduce(index + 1, token, self.sequent(rest))?,
                None => return Ok(false),
            },
        }
        if self.stack.last == token
            && let Some(Entry { steps, start }) = self.stack.entries.last()
            && let &[step] = &steps[..]
        {
            let is_ebproof = ["hypo", "infer", "ellipsis"].iter().any(|it| it.eq_ignore_ascii_case(own_name));
            let family = if is_ebproof { CommandFamily::Ebproof } else { CommandFamily::Bussproofs };
            self.drawn_by(step, family, *start..rest.start);
        }
        Ok(true)
    }

    /// Beside dots, a name is that of what they leave out.
    fn label_of_dots(&mut self, label: Range<usize>, near: usize) -> Result<()> {
        let label = self.text_of(label, near)?;
        let dialect = self.forest.dialect;
        if dialect.is_condition(label.as_str()) || dialect.is_judgment(label.as_str()) {
            self.stack.labels.push(label);
        }
        Ok(())
    }

    /// What is drawn around the latest tree: brackets, its name, or words.
    fn beside_subtree(&mut self, range: Range<usize>, near: usize) -> Result<()> {
        let mut text = self.text_of(range, near)?;
        text.snippet = text.snippet.narrowed(|it| it.trim_matches(|it| "()[]{}⟨⟩| ".contains(it)));
        self.forest.unread.extend(self.fault(&text));
        match self.stack.entries.last().map(|it| &it.steps[..]) {
            Some(&[step]) if is_derivation_name(text.as_str()) => self.forest.name(step, Some(text.snippet)),
            _ if self.forest.dialect.is_only_words(text.as_str()) => {}
            _ => self.refuse_labels(&[text]),
        }
        Ok(())
    }

    /// Whether an `\infer` is ebproof's, which has a count of premises.
    pub fn is_counted(&self, mut rest: Range<usize>) -> bool {
        self.tokens.optional(&mut rest);
        let count = self.tokens.argument(&mut rest);
        !count.is_empty() && self.tokens.run_of(&mut count.clone(), |it| it.is_ascii_digit()) == count
    }

    /// bussproofs also has `\Axiom$left \fCenter right$`.
    fn sequent(&self, rest: &mut Range<usize>) -> Range<usize> {
        if self.tokens.take(rest, '$') { self.tokens.until(rest, '$') } else { self.tokens.argument(rest) }
    }

    /// Takes so many entries off the stack, and puts on the step that they prove.
    fn reduce(&mut self, count: usize, token: usize, below: Range<usize>) -> Result<()> {
        let labels = std::mem::take(&mut self.stack.labels);
        let line = self.stack.line.take().unwrap_or(self.stack.usual_line);
        let available = self.stack.entries.len();
        let taken = self.stack.entries.split_off(available.saturating_sub(count));
        let start = taken.first().map_or(token, |it| it.start);
        let mut premises = steps_of(taken);
        let flats = self.flats(below.clone())?;
        let flats = self.with_relations(&flats);
        // A stack under some trees, with no line between, holds further premises of the same step.
        let is_stack =
            self.tokens.all[below.clone()].iter().take(STACK_PREFIX).any(|it| it.command() == "dvStack");
        let is_judgment = |&it: &StepId| self.forest.dialect.is_step(&self.forest.steps[it].text.text);
        let is_under_judgment = count == 1
            && labels.is_empty()
            && premises.iter().any(is_judgment)
            && self.is_followed_by_step(below.end);
        let is_group =
            line == Line::Nothing && (is_stack || is_under_judgment || !flats.iter().any(Flat::is_ink));
        let steps = if is_group && count <= available {
            premises.extend(self.premises(&flats));
            self.refuse_labels(&labels);
            premises
        } else {
            vec![self.step(self.text(&flats, token), premises, &labels, line)]
        };
        if count > available {
            let name = self.tokens.all[token].command();
            let title = format!("`\\{name}` takes {count} premises, and only {available} come before it");
            self.forest.spoil(steps[0], malformed(title, self.span(token)));
        }
        self.stack.entries.push(Entry { steps, start });
        self.stack.last = token;
        Ok(())
    }

    /// Whether the tree goes on after this token. At its root, a step with no line is still a step.
    fn is_followed_by_step(&self, token: usize) -> bool {
        let commands = self.tokens.all[token..].iter().map(|it| it.command()).filter(|it| !it.is_empty());
        let mut own =
            commands.take_while(|it| !it.starts_with("end ") && !["DisplayProof", "DP"].contains(it));
        own.any(|it| {
            it.eq_ignore_ascii_case("infer")
                || INFERENCES.iter().any(|names| names.contains(&it.trim_end_matches('C')))
        })
    }

    fn refuse_labels(&mut self, labels: &[Text]) {
        for label in labels.iter().filter(|it| !it.as_str().is_empty()) {
            self.forest.unread.push(unread("this label belongs to no step", label.snippet.span.clone()));
        }
    }

    pub fn end_stack(&mut self, out: &mut Vec<Flat>) {
        let Stack { entries, labels, last, .. } = std::mem::take(&mut self.stack);
        self.refuse_labels(&labels);
        if entries.len() > 1 {
            let title = format!("this tree ends with {} parts that no step joins", entries.len());
            self.forest.unread.push(malformed(title, self.span(last)));
        }
        out.extend(
            steps_of(entries).into_iter().map(|step| Flat { kind: FlatKind::Tree(step), token: last }),
        );
    }
}
