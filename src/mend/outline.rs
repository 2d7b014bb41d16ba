//! Building an outline one step at a time.

use std::ops::Range;

use super::spelling::{indent_at, indented};
use super::{Mender, Splice};
use crate::check::{DerivedStep, Premise};
use crate::proof::{Medium, StepId, is_dots};
use crate::render::Format;
use crate::term::Term;

const INDENT: &str = "  ";

/// A place of a judgment that its author is to fill in.
pub(crate) type Blank = Range<usize>;

impl Mender<'_> {
    /// Whether its tree is an outline, whose lines can be written anew.
    pub fn can_build(&self, step: StepId) -> bool {
        let written = self.written(step);
        self.is_editable(step) && written.medium == Medium::Outline && written.arrow.is_none()
    }

    fn line_end(&self, byte: usize) -> usize {
        self.text()[byte..].find('\n').map_or(self.text().len(), |length| byte + length)
    }

    /// The end of a step's own line, and of any line of dots under it.
    fn own_end(&self, step: StepId) -> usize {
        let end = self.line_end(self.bytes(step).end);
        let next = self.line_end((end + 1).min(self.text().len()));
        if is_dots(self.text()[end..next].trim()) { next } else { end }
    }

    /// The end of the last line of its tree.
    fn tree_end(&self, mut step: StepId) -> usize {
        let mut end = self.own_end(step);
        while let Some(&last) = self.written(step).premises.last() {
            end = end.max(self.own_end(last));
            step = last;
        }
        end
    }

    /// Puts a rule's name in place of all that follows the judgment, but for a comment.
    pub(super) fn labelled(&self, step: StepId, rule: &str) -> Splice {
        let start = self.bytes(step).end;
        let rest = &self.text()[start..self.line_end(start)];
        let old = rest.split("//").next().unwrap_or(rest).trim_end();
        let gap = if old.trim_start().starts_with("by") {
            &old[..old.len() - old.trim_start().len()]
        } else {
            "   "
        };
        Splice { bytes: start..start + old.len(), text: format!("{gap}by {rule}") }
    }

    /// Puts these lines in place of all that is over a step.
    fn over(&self, step: StepId, lines: String) -> Splice {
        Splice { bytes: self.line_end(self.bytes(step).end)..self.tree_end(step), text: lines }
    }

    /// The name of the rule that ends a step's derivation, as the language writes it.
    fn root_label(&self, step: StepId, derivation: &[DerivedStep]) -> String {
        self.adviser.language.label(&self.adviser.semantics(step).rules[derivation[0].rule].name)
    }

    pub(super) fn filled_outline(&mut self, step: StepId, derivation: &[DerivedStep]) -> Option<Vec<Splice>> {
        let tree = self.linear(step, derivation, Format::Outline)?;
        let premises = &tree[tree.find('\n').unwrap_or(tree.len())..];
        let rule = self.root_label(step, derivation);
        let mut splices = self.restated(step, derivation[0].conclusion)?;
        splices.push(self.labelled(step, &rule));
        splices.push(self.over(step, indented(premises, self.text(), self.bytes(step).start)));
        Some(splices)
    }

    /// Names a step's rule, and makes its premises those that the rule needs.
    pub fn with_rule(&mut self, step: StepId, rule: &str) -> Result<Vec<Splice>, String> {
        let premises = self.adviser.premises_by(step, rule)?;
        let lines = self.premise_lines(step, &premises).ok_or("this step is not laid out as an outline")?;
        Ok(vec![self.labelled(step, &self.adviser.language.label(rule)), self.over(step, lines)])
    }

    /// Writes the one step that the rules give, with its premises as new goals.
    pub fn with_derived_step(&mut self, step: StepId) -> Option<Vec<Splice>> {
        let derivation = self.adviser.derivation(step)?;
        let mut written = self.adviser.written_premises(step);
        let premise = |&index: &usize| {
            let needed = derivation[index].conclusion;
            let found =
                written.iter().position(|&it| self.adviser.is_posed(it) && self.adviser.may_be(it, needed));
            found.map_or(Premise::New(needed), |it| Premise::Written(written.remove(it)))
        };
        let premises: Vec<_> = derivation[0].premises.iter().map(premise).collect();
        let rule = self.root_label(step, &derivation);
        let mut splices = self.restated(step, derivation[0].conclusion)?;
        let lines = self.premise_lines(step, &premises)?;
        splices.extend([self.labelled(step, &rule), self.over(step, lines)]);
        Some(splices)
    }

    /// Puts the results of a step's premises into its later premises, which had `?` for them.
    pub fn with_results_carried(&mut self, step: StepId) -> Option<Vec<Splice>> {
        let written = self.written(step);
        let rule = written.rule_names.first().filter(|_| self.can_build(step))?;
        let premises = self.adviser.premises_by(step, &rule.text).ok()?;
        let own = self.adviser.written_premises(step);
        let mut splices = Vec::new();
        for (&old, new) in own.iter().zip(premises) {
            let is_waiting =
                self.written(old).is_bare() && self.adviser.has_blank(self.adviser.judgment(old)?);
            if let (Premise::New(goal), true) = (new, is_waiting) {
                splices.push(Splice { bytes: self.bytes(old), text: self.plain(old, goal)? });
            }
        }
        Some(splices)
    }

    /// Starts the small step that comes after this root.
    pub fn with_next_step(&mut self, root: StepId) -> Option<Splice> {
        let question = self.adviser.next_question(root).filter(|_| self.can_build(root))?;
        let end = self.tree_end(root);
        let indent = indent_at(self.text(), self.bytes(root).start);
        Some(Splice { bytes: end..end, text: format!("\n\n{indent}{}", self.plain(root, question)?) })
    }

    /// Its outputs, and its inputs that hold a `?`, in the order of the text.
    pub fn blanks(&self, step: StepId) -> Vec<Blank> {
        let (Some(judgment), Some(places)) = (self.adviser.judgment(step), self.checked.places.get(&step))
        else {
            return Vec::new();
        };
        let semantics = self.adviser.semantics(step);
        let terms = &self.adviser.terms;
        let outputs =
            semantics.form_with(terms.head(judgment)).map_or(&[][..], |it| &semantics.forms[it].outputs);
        let is_blank = |place: usize, part: Term| outputs.contains(&place) || self.adviser.has_blank(part);
        let places = places.iter().zip(terms.parts(judgment)).enumerate();
        let mut blanks: Vec<_> = places
            .filter(|&(place, (_, &part))| is_blank(place, part))
            .filter_map(|(_, (span, _))| Some(span.as_ref()?.bytes.clone()))
            .collect();
        blanks.sort_by_key(|it| it.start);
        blanks.dedup();
        blanks
    }

    /// Each line has a line break before it. A premise that stays keeps its tree and its comments.
    fn premise_lines(&mut self, step: StepId, premises: &[Premise]) -> Option<String> {
        let text = self.text();
        let start_of = |step: StepId| self.bytes(step).start;
        let own = &self.written(step).premises;
        let indent = match own.first() {
            Some(&first) if start_of(first) < self.line_end(start_of(step)) => return None,
            Some(&first) => indent_at(text, start_of(first)).to_owned(),
            None => format!("{}{INDENT}", indent_at(text, start_of(step))),
        };
        let mut lines = String::new();
        for &premise in premises {
            match premise {
                Premise::New(goal) => lines += &format!("\n{indent}{}", self.plain(step, goal)?),
                Premise::Written(kept) => {
                    let before = own.iter().take_while(|&&it| it != kept).last();
                    lines += text.get(
                        before.map_or(self.own_end(step), |&it| self.tree_end(it))..self.tree_end(kept),
                    )?;
                }
            }
        }
        Some(lines)
    }
}
