//! A hand-written proof, as it is: inferred names are filled in, and nothing is corrected.

use super::{Parent, Presenter};
use crate::base::inert::inert;
use crate::check::{Checked, DerivedStep, Outcome, Statement};
use crate::phrase::{PhraseId, Piece, Style};
use crate::proof::StepId;
use crate::render::Conditions;
use crate::render::document::{Block, ShownId, ShownRun, ShownStep, StepShape};
use crate::rules::{Semantics, Sides, same_name};
use crate::term::{Head, Term};

/// A written step that is still to be shown.
struct Pending {
    step: StepId,
    parent: Option<Parent>,
    level: usize,
}

impl<'a> Presenter<'a> {
    /// Small steps that stand together are shown as one trace.
    pub fn proof(&mut self, checked: &Checked) {
        let language = self.language;
        let semantics = |root: StepId| &language.semantics[checked.steps[root].semantics];
        // A line `t →* v` only sums up the steps, unless it is at fault.
        let is_shown = |&root: &StepId| {
            !matches!(checked.steps[root].outcome, Outcome::BorneOut(_))
                || !checked.written.steps[root].premises.is_empty()
        };
        let roots: Vec<_> = checked.derivations.iter().map(|it| it.step).filter(is_shown).collect();
        let is_step = |root: StepId| semantics(root).stepping.is_some();
        for group in roots.chunk_by(|&one, &other| is_step(one) && is_step(other)) {
            let first = group[0];
            let last = group[group.len() - 1];
            let sides = |root: StepId| -> Option<Sides> {
                semantics(root).take_apart(checked.steps[root].statement.judgment()?, &checked.terms)
            };
            let program = sides(first).map(|it| it.inputs[semantics(first).forms[it.form].subject]);
            let result = sides(last).and_then(|it| it.outputs.last().copied());
            let run = ShownRun {
                program: program.map(|term| self.phrase(term)),
                result: result.map(|term| self.phrase(term)),
                roots: group.iter().map(|&root| self.written_tree(checked, root)).collect(),
                is_trace: is_step(first),
                ..ShownRun::default()
            };
            self.add(Block::Run(run));
        }
    }

    fn written_tree(&mut self, checked: &Checked, root: StepId) -> ShownId {
        let top = self.document.steps.len();
        let mut pending = vec![Pending { step: root, parent: None, level: 1 }];
        while let Some(Pending { step, parent, level }) = pending.pop() {
            let statement = checked.steps[step].statement;
            if let (Statement::Condition(condition), Some(parent)) = (statement, parent) {
                // One that is left out of a wrong step could be what makes it wrong.
                let is_wrong = checked.mistakes.contains_key(&step)
                    || self.document.steps[parent.step].mistake.is_some();
                if is_wrong || self.options.conditions != Some(Conditions::None) {
                    let condition = self.phrase(condition);
                    self.document.steps[parent.step].conditions.push(condition);
                }
                continue;
            }
            let premises = &checked.written.steps[step].premises;
            let is_premise = |&it: &StepId| !matches!(checked.steps[it].statement, Statement::Condition(_));
            let is_cut = self.options.depth == Some(level) && premises.iter().any(is_premise);
            // In the workbench an open step shows the rule that was picked for it.
            let is_picked =
                self.first_written.is_some() && !checked.written.steps[step].rule_names.is_empty();
            let shape = match shape_of(checked, step) {
                _ if is_cut => StepShape::Hole,
                StepShape::Hole if is_picked => StepShape::Inference,
                shape => shape,
            };
            let shown = self.written_step(checked, step, shape, parent);
            if !is_cut {
                let parent =
                    Some(Parent { step: shown, conclusion: statement.judgment().unwrap_or(Term::NIL) });
                pending.extend(premises.iter().rev().map(|&step| Pending { step, parent, level: level + 1 }));
            }
        }
        top
    }

    fn written_step(
        &mut self,
        checked: &Checked,
        step: StepId,
        shape: StepShape,
        parent: Option<Parent>,
    ) -> ShownId {
        let semantics = &self.language.semantics[checked.steps[step].semantics];
        let shown = match checked.steps[step].statement {
            Statement::Judgment(judgment) | Statement::Condition(judgment) => {
                self.add_step(judgment, shape, parent)
            }
            Statement::Trace(judgment) => {
                let trace = self.terms.make(Head::TRACE, &[judgment]);
                self.add_step(trace, shape, parent)
            }
            Statement::Unreadable => {
                let words = self.words(&checked.written.steps[step].text.text);
                self.add_shown(ShownStep::new(words, shape), parent)
            }
        };
        if shape == StepShape::Inference {
            self.document.steps[shown].rule =
                self.name_of(checked, step, semantics).map(|name| self.label(&inert(&name)));
        }
        match self.first_written {
            Some(first) => self.document.steps[shown].written = Some(first + step.index()),
            None => {
                self.document.steps[shown].mistake = checked.mistakes.get(&step).map(|it| inert(it).into())
            }
        }
        if let Some(application) = checked.steps[step].outcome.application() {
            self.describe_instance(shown, semantics, application.rule, &application.slots);
        }
        shown
    }

    /// A derivation that the rules found for a hole.
    pub fn derived(&mut self, steps: &[DerivedStep], semantics: &Semantics) {
        let root = self.document.steps.len();
        let mut pending = vec![(&steps[0], None)];
        while let Some((step, parent)) = pending.pop() {
            let shown = self.add_step(step.conclusion, StepShape::Inference, parent);
            self.document.steps[shown].rule = Some(self.label(&semantics.rules[step.rule].name));
            let parent = Some(Parent { step: shown, conclusion: step.conclusion });
            pending.extend(step.premises.iter().rev().map(|&it| (&steps[it], parent)));
        }
        self.add(Block::Run(ShownRun { roots: vec![root], ..ShownRun::default() }));
    }

    /// A text that could not be parsed, as it was typed.
    fn words(&mut self, text: &str) -> PhraseId {
        let phrases = &mut self.printer.phrases;
        let words =
            text.split(|it: char| it.is_whitespace() || it.is_control()).filter(|word| !word.is_empty());
        let pieces: Vec<_> =
            words.flat_map(|word| [Piece::Space, phrases.styled(Style::Word, word)]).skip(1).collect();
        phrases.add(&pieces)
    }

    /// The name of the rule that fits, as the rule file spells it, unless another is written.
    fn name_of(&self, checked: &Checked, step: StepId, semantics: &Semantics) -> Option<String> {
        let written = &checked.written.steps[step].rule_names;
        let Some(application) = checked.steps[step].outcome.application() else {
            let own = |name: &str| {
                semantics.rules.iter().find(|it| same_name(&it.name, name) && self.first_written.is_some())
            };
            let names: Vec<_> =
                written.iter().map(|it| own(&it.text).map_or(&it.text, |rule| &rule.name).as_str()).collect();
            return (!names.is_empty()).then(|| names.join(" "));
        };
        let rule = &semantics.rules[application.rule];
        match written.iter().find(|name| !rule.is_called(&name.text)) {
            Some(other) => Some(other.text.clone()),
            None => Some(rule.label(&application.slots, self.terms)),
        }
    }
}

fn shape_of(checked: &Checked, step: StepId) -> StepShape {
    let written = &checked.written.steps[step];
    let outcome = &checked.steps[step].outcome;
    match outcome {
        _ if written.is_hole => StepShape::Hole,
        Outcome::Hole(_) | Outcome::Derived(_) => StepShape::Hole,
        Outcome::RestsOn(_) => StepShape::Bare,
        Outcome::Wrong(_) if written.is_bare() && outcome.application().is_none() => StepShape::Hole,
        _ => StepShape::Inference,
    }
}
