//! The words for a step that its rule fits, and whose name or side condition is wrong.

use super::Explainer;
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::check::Statement;
use crate::check::outcome::{Application, Flaw};
use crate::proof::StepId;
use crate::term::Term;

impl Explainer<'_> {
    pub(super) fn flaw(&mut self, application: &Application, flaw: Flaw) -> Diagnostic {
        let rule = &self.matcher.semantics.rules[application.rule];
        let name = self.label(application.rule);
        let instance = self.matcher.language.label(&rule.label(&application.slots, self.matcher.terms));
        let follows = format!("it follows by {instance}");
        match flaw {
            Flaw::OtherInstance => {
                let written = self.proof.rule_names(self.step).first().map(|it| it.span.clone());
                Diagnostic::error(Code::WrongInstance, "this step names another instance of its rule")
                    .with_label(follows)
                    .at(self.narrowed_to(written))
            }
            Flaw::MisnamedLink { name: index, worker } => {
                let written = &self.proof.rule_names(self.step)[index].text;
                let worker = self.label(worker);
                let inside = if worker == name { String::new() } else { format!(", with {worker} inside") };
                Diagnostic::error(Code::RuleDoesNotApply, format!("this link does not follow by `{written}`"))
                    .with_label(follows + &inside)
            }
            Flaw::Unnamed => {
                Diagnostic::error(Code::MissingName, "this step does not name its rule").with_help(follows)
            }
            Flaw::MissingCondition(needed) => {
                Diagnostic::error(Code::MissingCondition, "this step leaves out a side condition")
                    .with_label(format!("{name} needs `{}`", self.condition_text(needed)))
            }
            Flaw::FalseCondition(condition) => {
                let finding =
                    Diagnostic::error(Code::FalseCondition, "a side condition of this step is false");
                self.at_condition(finding, condition, "does not hold", application)
            }
            Flaw::ForeignCondition(condition) => {
                let title = "a side condition of this step is not its rule's";
                let fault = format!("is true, but is not what {name} computes");
                self.at_condition(
                    Diagnostic::error(Code::ForeignCondition, title),
                    condition,
                    &fault,
                    application,
                )
            }
            Flaw::MisnamedCondition(condition) => {
                let title = "a side condition is labelled with another rule";
                let fault = "is part of this step, and no step itself";
                self.at_condition(
                    Diagnostic::error(Code::RuleDoesNotApply, title),
                    condition,
                    fault,
                    application,
                )
            }
        }
    }

    /// Says what is wrong with a written condition, and gives the rule's own as help.
    fn at_condition(
        &mut self,
        finding: Diagnostic,
        condition: StepId,
        fault: &str,
        application: &Application,
    ) -> Diagnostic {
        let written = match self.proof.statements[condition] {
            Statement::Condition(term) => self.condition_text(term),
            _ => String::new(),
        };
        let finding = finding
            .with_label(format!("`{written}` {fault}"))
            .at(self.narrowed_to(Some(self.span_of(condition))));
        let rule = &self.matcher.semantics.rules[application.rule];
        let own = rule.written_antecedents().filter(|it| !it.is_premise()).map(|it| {
            let filled = rule.fill_in(it.source[0], &application.slots, self.matcher.terms);
            format!("`{}`", self.condition_text(filled))
        });
        let own = own.collect::<Vec<_>>().join(", ");
        if own.is_empty() {
            finding
        } else {
            finding.with_help(format!("{} has {own}", self.label(application.rule)))
        }
    }

    fn condition_text(&mut self, condition: Term) -> String {
        self.show(self.matcher.terms.ungrouped(condition))
    }
}
