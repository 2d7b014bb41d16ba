//! A hand-written proof, as it is: inferred names are filled in, and nothing is corrected.

use std::io::Write;

use super::{Presenter, RenderOptions};
use crate::base::error::{Error, Result};
use crate::check::{Report, Statement, Status, Verdict};
use crate::render::document::{Block, ShownId, ShownRun, StepShape};
use crate::rules::RuleId;
use crate::term::Term;

impl Report<'_> {
    /// Writes the proof in another format, with its holes drawn and its wrong steps marked.
    pub fn render(&self, options: &RenderOptions, out: &mut dyn Write) -> Result<()> {
        let Some(first) = self.derivations.first().filter(|_| self.verdict() != Verdict::Unreadable) else {
            return Err(Error::input("a proof that cannot be read cannot be rendered"));
        };
        let mut terms = self.terms.clone();
        let mut presenter =
            Presenter::new(self.language, self.steps[first.root].semantics, options, &mut terms);
        presenter.proof(self);
        presenter.write(out)
    }
}

impl<'a> Presenter<'a> {
    pub fn proof(&mut self, report: &Report<'a>) {
        let roots = report
            .derivations
            .iter()
            .map(|it| it.root)
            .filter(|&root| report.steps[root].line.judgment().is_some());
        let roots: Vec<_> = roots.collect();
        let is_step = |root: usize| report.steps[root].semantics.stepping.is_some();
        for group in roots.chunk_by(|&one, &other| is_step(one) && is_step(other)) {
            let (first, last) = (&report.steps[group[0]], &report.steps[group[group.len() - 1]]);
            let place = |judged: &crate::check::Judged,
                         pick: fn(&crate::rules::JudgmentForm) -> Option<&usize>| {
                let claim = judged.line.judgment()?;
                let judgment =
                    &judged.semantics.forms[judged.semantics.form_with(report.terms.head(claim))?];
                pick(judgment).map(|&place| report.terms.part(claim, place))
            };
            let run = ShownRun {
                program: place(first, |it| it.inputs.get(it.subject)).map(|term| self.phrase(term)),
                result: place(last, |it| it.outputs.last()).map(|term| self.phrase(term)),
                roots: group.iter().filter_map(|&root| self.written_tree(report, root)).collect(),
                is_trace: is_step(group[0]),
                ..ShownRun::default()
            };
            self.add(Block::Run(run));
        }
    }

    fn written_tree(&mut self, report: &Report<'a>, root: usize) -> Option<ShownId> {
        let (mut top, mut pending) = (None, vec![(root, None::<(ShownId, Term)>, 1)]);
        while let Some((index, parent, level)) = pending.pop() {
            let (written, judged) = (&report.written.steps[index], &report.steps[index]);
            if let (Statement::Condition(condition), Some((parent, _))) = (judged.line, parent) {
                let condition = self.phrase(condition);
                self.document.steps[parent].conditions.push(condition);
            }
            let Some(conclusion) = judged.line.judgment() else { continue };
            let is_cut = self.options.depth == Some(level)
                && written.premises.iter().any(|&it| report.steps[it].line.judgment().is_some());
            let is_bare = written.premises.is_empty() && written.rule.is_none() && !written.has_bar;
            let shape = match judged.status {
                _ if is_cut || written.is_hole => StepShape::Hole,
                Status::Hole => StepShape::Hole,
                Status::Rests(_) => StepShape::Bare,
                Status::Wrong(_) if is_bare && judged.instance.is_none() => StepShape::Hole,
                _ => StepShape::Inference,
            };
            let step = self.add_step(conclusion, shape, parent);
            top.get_or_insert(step);
            let inferred = judged
                .instance
                .as_ref()
                .map(|(rule, slots)| judged.semantics.rules[*rule].label(slots, self.terms));
            let own = written.rule.as_ref().map(|name| name.text.clone());
            let is_own_right = |(rule, _): &(RuleId, _)| {
                own.as_ref().is_none_or(|own| judged.semantics.rules[*rule].is_called(own))
            };
            let name = if judged.instance.as_ref().is_some_and(is_own_right) { inferred } else { own };
            self.document.steps[step].rule =
                name.filter(|_| shape == StepShape::Inference).map(|name| self.label(&name));
            if let Status::Wrong(message) = &judged.status {
                self.document.steps[step].mistake = Some(message.as_str().into());
            }
            if let Some((rule, slots)) = &judged.instance {
                self.describe_instance(step, judged.semantics, *rule, slots);
            }
            pending.extend(
                written
                    .premises
                    .iter()
                    .rev()
                    .filter(|_| !is_cut)
                    .map(|&it| (it, Some((step, conclusion)), level + 1)),
            );
        }
        top
    }
}
