//! The trees of a proof while a reader builds them. Whatever a reader adds and then loses track of
//! is reported as unread, so that forgetting a step cannot make a proof valid.

use super::definitions;
use super::labels::{Label, bare, is_like_name, labels, rule_label, split_off_rule};
use super::marks::{derivation_name, is_derivation_name, is_dots, trim};
use super::stops::unstopped;
use super::{Definition, Dialect, Medium, Root, RootKind, StepId, Written, WrittenStep};
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::span::{Snippet, Span};

/// What people put over an axiom's bar.
const NO_PREMISES: [&str; 12] = ["", "✓", "✔", "-", "–", "—", "−", "·", "•", "□", "OK", "ok"];

const NEAREST_DEFINITIONS: usize = 200;

pub(super) struct Forest<'d, 'l> {
    pub dialect: &'d Dialect<'l>,
    pub steps: Vec<WrittenStep>,
    /// For each step, whether it turned out to be a mark or prose rather than a part of a tree.
    is_passed_over: Vec<bool>,
    roots: Vec<(StepId, RootKind)>,
    pub definitions: Vec<Definition>,
    pub unread: Vec<Error>,
    pub notes: Vec<Diagnostic>,
    /// Of the steps that are added now.
    medium: Medium,
}

/// The error for text that looks like work and is no part of any tree.
pub(super) fn unread(title: &str, span: Span) -> Error {
    Error::input(title).with_code(Code::Unread).at(span)
}

pub(super) fn malformed(title: impl Into<String>, span: Span) -> Error {
    Error::input(title).with_code(Code::MalformedTree).at(span)
}

impl<'d, 'l> Forest<'d, 'l> {
    pub fn new(dialect: &'d Dialect<'l>) -> Forest<'d, 'l> {
        Forest {
            dialect,
            steps: Vec::new(),
            is_passed_over: Vec::new(),
            roots: Vec::new(),
            definitions: Vec::new(),
            unread: Vec::new(),
            notes: Vec::new(),
            medium: Medium::default(),
        }
    }

    /// Adds a bare leaf. `𝒟₁ :: judgment` names it, and `judgment (Name)` names its rule.
    pub fn add(&mut self, text: Snippet) -> StepId {
        let (name, mut text) = match split_off_name(&text) {
            Some((name, judgment)) => (Some(name), judgment),
            None => (None, text),
        };
        let rule = split_off_rule(&mut text, self.dialect);
        let length = unstopped(&text.text).len();
        if length < text.text.len() && !self.dialect.is_own_judgment(&text.text) {
            text.truncate(length);
        }
        if text.text.contains('=')
            && self.dialect.has_environments()
            && !self.dialect.is_own_judgment(&text.text)
        {
            self.definitions.extend(definitions::in_place(&mut text));
        }
        let step = self.add_as_it_is(text);
        self.steps[step].name = name;
        rule.iter().for_each(|rule| self.label(step, rule));
        step
    }

    pub fn add_as_it_is(&mut self, text: Snippet) -> StepId {
        self.steps.push(WrittenStep { medium: self.medium, ..WrittenStep::new(text) });
        self.is_passed_over.push(false);
        StepId::new(self.steps.len() - 1)
    }

    /// Dots over a step make it a hole.
    pub fn attach(&mut self, premise: StepId, step: StepId) {
        if is_dots(&self.steps[premise].text.text) {
            self.steps[step].is_hole = true;
            self.pass_over(premise);
        } else if self.steps[premise].premises.is_empty()
            && self.steps[premise].rule_names.is_empty()
            && self.steps[premise].fault.is_none()
            && self.is_no_premise(premise)
        {
            let text = self.steps[premise].text.clone();
            if !NO_PREMISES.contains(&text.text.as_str()) {
                self.label(step, &text);
            }
            self.pass_over(premise);
        } else {
            self.steps[step].premises.push(premise);
        }
    }

    /// Whether what stands over a bar is only a spacer, a tick, or the bar's name in brackets.
    fn is_no_premise(&self, step: StepId) -> bool {
        let text = self.steps[step].text.text.as_str();
        let is_name = text.starts_with(['[', '('])
            && !self.steps[step].has_bar
            && is_like_name(text)
            && bare(text).contains(char::is_uppercase)
            && !bare(text).contains(' ')
            && bare(text).len() > 2
            && (self.dialect.is_rule_name(bare(text)) || text.contains('-'));
        NO_PREMISES.contains(&text) && self.steps[step].name.is_none()
            || is_name && !self.dialect.is_condition(text) && !is_derivation_name(bare(text))
    }

    pub fn add_root(&mut self, step: StepId, kind: RootKind) {
        self.roots.push((step, kind));
    }

    /// Makes a root the premise of a later step. Whether it was still a root.
    pub fn take_root(&mut self, step: StepId) -> bool {
        self.roots.iter().rposition(|it| it.0 == step).map(|index| self.roots.remove(index)).is_some()
    }

    /// Runs the reader of one medium.
    pub fn reading<T>(&mut self, medium: Medium, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.medium, medium);
        let result = read(self);
        self.medium = outer;
        result
    }

    /// Runs a reader of text that is among prose, where a judgment alone is only a claim.
    pub fn among_prose<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let first = self.roots.len();
        let result = read(self);
        let added = self.roots.split_off(first);
        for roots in added.chunk_by(|_, next| next.1 == RootKind::Link { is_first: false }) {
            if roots.iter().all(|it| self.rewrites_letters(it.0)) {
                roots.iter().for_each(|it| self.pass_over(it.0));
            } else {
                self.roots.extend_from_slice(roots);
            }
        }
        for (step, kind) in &mut self.roots[first..] {
            if *kind == RootKind::Derivation && self.steps[*step].is_bare() && !self.steps[*step].is_hole {
                *kind = RootKind::Claim;
            }
        }
        result
    }

    /// Whether it only has an arrow between words that mean nothing here, as `ab → ba` has.
    fn rewrites_letters(&self, step: StepId) -> bool {
        let step = &self.steps[step];
        let is_unknown = |word: &str| {
            word.chars().all(|it| it.is_ascii_lowercase() || it == 'ε')
                && !self.dialect.is_token(word)
                && self.definitions.iter().rev().take(NEAREST_DEFINITIONS).all(|it| it.name.text != word)
        };
        let mut words = step.text.text.split(' ').filter(|it| !["→", "->", "→*"].contains(it));
        step.is_bare() && words.all(is_unknown)
    }

    /// Gives a derivation the name that stands before it, if one does.
    pub fn name(&mut self, step: StepId, name: Option<Snippet>) {
        if name.is_some() {
            self.steps[step].name = name;
        }
    }

    /// Says that a step is no work. One with a fault or a label still counts as unread.
    pub fn pass_over(&mut self, step: StepId) {
        self.is_passed_over[step] =
            self.steps[step].fault.is_none() && self.steps[step].rule_names.is_empty();
    }

    pub fn is_passed_over(&self, step: StepId) -> bool {
        self.is_passed_over[step]
    }

    /// Keeps the step from being judged.
    pub fn spoil(&mut self, step: StepId, fault: Error) {
        self.steps[step].fault.get_or_insert(fault);
    }

    /// Gives a step what is written after `by`.
    pub fn name_rule(&mut self, step: StepId, text: &Snippet) {
        self.take_labels(step, rule_label(text, self.dialect), text);
    }

    /// Gives a step what is written beside its bar.
    pub fn label(&mut self, step: StepId, text: &Snippet) {
        self.take_labels(step, labels(text, self.dialect), text);
    }

    fn take_labels(&mut self, step: StepId, labels: Option<Vec<Label>>, text: &Snippet) {
        let Some(labels) = labels else {
            let help = "a label holds the name of a rule, a side condition, or both";
            return self.spoil(step, unread("cannot read this label", text.span.clone()).with_help(help));
        };
        for label in labels {
            match label {
                Label::Name(name) => {
                    // Nearly every step has one name, and a long proof has many steps.
                    self.steps[step].rule_names.reserve_exact(1);
                    self.steps[step].rule_names.push(name);
                }
                Label::Hole => self.steps[step].is_hole = true,
                Label::Condition(text) => {
                    let condition = self.add(text);
                    self.attach(condition, step);
                }
            }
        }
    }

    /// Puts the steps in the order that [`Written`] promises, and reports those that no root reaches.
    pub fn finish(self) -> Written {
        let mut written = Written {
            definitions: self.definitions,
            unread: self.unread,
            notes: self.notes,
            ..Written::default()
        };
        if let Some(roots) = roots_in_order(&self.roots, &self.steps) {
            return Written { steps: self.steps, roots, ..written };
        }
        let mut left: Vec<_> = self.steps.into_iter().map(Some).collect();
        written.plant(self.roots, &mut left);
        let mut is_accounted_for = self.is_passed_over.clone();
        for (step, is_passed_over) in left.iter().zip(self.is_passed_over) {
            if let (Some(step), false) = (step, is_passed_over) {
                // The report of a lost step stands for its premises too.
                step.premises.iter().for_each(|&premise| is_accounted_for[premise] = true);
            }
        }
        for (step, is_accounted_for) in left.into_iter().zip(is_accounted_for) {
            if let (Some(step), false) = (step, is_accounted_for) {
                written.unread.push(
                    step.fault.unwrap_or_else(|| unread("this is no part of any tree", step.text.span)),
                );
            }
        }
        written
    }
}

/// The roots, if the steps are in their promised order already and all in some tree, as an outline's are.
fn roots_in_order(roots: &[(StepId, RootKind)], steps: &[WrittenStep]) -> Option<Vec<Root>> {
    let mut next = 0;
    let mut sized = Vec::new();
    for &(root, kind) in roots {
        let mut pending = vec![root];
        while let Some(step) = pending.pop() {
            if step.index() != next {
                return None;
            }
            next += 1;
            pending.extend(steps[step].premises.iter().rev());
        }
        sized.push(Root { step: root, size: next - root.index(), kind });
    }
    (next == steps.len()).then_some(sized)
}

/// The name and the judgment of `𝒟₁ :: judgment` or `𝒟₁: judgment`.
fn split_off_name(text: &Snippet) -> Option<(Snippet, Snippet)> {
    let length = derivation_name(&text.text)?;
    let after = &text.text[length..];
    let judgment = after.trim_start().strip_prefix("::").or(after.strip_prefix(':'))?;
    let judgment = text.slice(text.text.len() - judgment.len()..text.text.len()).narrowed(trim);
    (!judgment.text.is_empty()).then(|| (text.slice(0..length), judgment))
}
