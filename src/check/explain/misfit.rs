//! The words for a step that its rule does not fit.

use unicode_width::UnicodeWidthStr;

use super::Explainer;
use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, Setting};
use crate::base::error::{nearest, shortened};
use crate::base::span::Snippet;
use crate::check::outcome::Misfit;
use crate::check::prover::Answer;
use crate::kernel::{Miss, Stop};
use crate::proof::RuleName;
use crate::rules::{Antecedent, Expr, JudgmentPattern, Requirement, Rule, RuleId};
use crate::term::{Head, Term};

impl Explainer<'_> {
    pub(super) fn label(&self, rule: RuleId) -> String {
        self.matcher.language.label(&self.matcher.semantics.rules[rule].name)
    }

    pub(super) fn misfit(&mut self, misfit: &Misfit) -> Diagnostic {
        let name = misfit.name.map(|index| &self.proof.rule_names(self.step)[index]);
        let fits = misfit.other.map(|rule| format!("it follows by {}", self.label(rule)));
        if name.is_none()
            && misfit.other.is_none()
            && let Some(finding) = self.skipped_step()
        {
            return finding;
        }
        let finding = match (name, &misfit.closest, misfit.other) {
            (_, Some((rule, _)), Some(other)) if other == *rule || name.is_none() => {
                let title =
                    format!("the premises of this step are not in the order of {}", self.label(other));
                Diagnostic::error(Code::PremiseOrder, title).with_note("rule", self.picture(other))
            }
            (Some(name), None, _) => self.unknown_rule(name, fits),
            (_, Some((rule, miss)), _) if name.is_some() || miss.stop != Stop::Form => {
                let title = match name {
                    Some(_) => format!("this step does not follow by {}", self.label(*rule)),
                    None => "this step follows by no rule".to_owned(),
                };
                let mut finding = self.miss(title, *rule, miss).with_note("rule", self.picture(*rule));
                if let (Some(name), Some(_)) = (name, &fits) {
                    finding = finding.at(self.narrowed_to(Some(name.span.clone())));
                }
                let general = "with a metavariable in it, a step must hold for every term of that sort";
                finding.help = fits.or(miss.is_unsure.then(|| general.to_owned())).or(finding.help);
                // A step that only has the wrong result has been told the right one already.
                if finding.help.is_none() && miss.stop != Stop::Result {
                    finding.help = self.right_result();
                }
                finding
            }
            _ => {
                let label =
                    format!("no rule of `{}` concludes a judgment of this form", self.matcher.semantics.name);
                let finding = Diagnostic::error(Code::RuleDoesNotApply, "this step follows by no rule")
                    .with_label(label);
                Diagnostic { help: self.right_result(), ..finding }
            }
        };
        match &misfit.limit {
            Some(limit) => finding.with_note("note", limit.diagnostic().message()),
            None => finding,
        }
    }

    /// Where the conclusion is right and a premise belongs higher up its tree, a step is left out.
    fn skipped_step(&mut self) -> Option<Diagnostic> {
        let conclusion = self.proof.statements[self.step].judgment()?;
        let written = self.proof.premises(self.step);
        if written.is_empty() {
            return None;
        }
        let Answer::Derived(steps) = self.prover.derive(&mut self.matcher, conclusion) else { return None };
        let is_needed = |it: &Term| steps[0].premises.iter().any(|&own| steps[own].conclusion == *it);
        let unneeded: Vec<_> = written.iter().copied().filter(|it| !is_needed(it)).collect();
        let mut between =
            steps[0].premises.iter().map(|&it| &steps[it]).filter(|it| !written.contains(&it.conclusion));
        let (skipped, premise) = between.find_map(|step| {
            let mut above = step.premises.iter().map(|&it| steps[it].conclusion);
            Some((step, above.find(|it| unneeded.contains(it))?))
        })?;
        let [own, other] = [steps[0].rule, skipped.rule].map(|it| self.label(it));
        let needed = self.show(skipped.conclusion);
        let finding = Diagnostic::error(Code::WrongPremise, format!("a step by {other} is left out"))
            .with_label(format!("{own} needs the premise `{needed}`, but there is `{}`", self.show(premise)))
            .with_help(format!("put `{needed}` between the two, by {other}"));
        Some(finding.with_note("rule", self.picture(steps[0].rule)))
    }

    fn unknown_rule(&self, written: &Snippet, fits: Option<String>) -> Diagnostic {
        let language = self.matcher.language;
        let semantics = self.matcher.semantics;
        let name = RuleName::of(&written.text).name;
        let finding = Diagnostic::error(Code::UnknownRule, format!("there is no rule `{}`", shortened(name)))
            .at(self.narrowed_to(Some(written.span.clone())));
        let owner = language.semantics.iter().find(|it| it.rules.iter().any(|rule| rule.is_called(name)));
        let finding =
            finding.with_settings((owner.is_none() && fits.is_some()).then_some(Setting::IgnoreNames));
        let advice = match (owner, &fits) {
            (Some(owner), _) => Some(format!(
                "that is a rule of the semantics `{}`, and this proof is read in `{}`",
                owner.name, semantics.name
            )),
            (None, Some(_)) => {
                Some("if your course names its rules differently, names can be ignored".to_owned())
            }
            (None, None) => nearest(name, semantics.rules.iter().map(|rule| rule.name.as_str()))
                .map(|near| format!("did you mean {}?", language.label(near))),
        };
        let help: Vec<_> = [fits, advice].into_iter().flatten().collect();
        if help.is_empty() { finding } else { finding.with_help(help.join("; ")) }
    }

    fn miss(&mut self, title: String, id: RuleId, miss: &Miss) -> Diagnostic {
        let rule = &self.matcher.semantics.rules[id];
        let name = self.label(id);
        let antecedent = rule.antecedents.get(miss.instance.next);
        match (miss.stop, antecedent.map(|it| (&it.requirement, it.source[0]))) {
            (Stop::Missing | Stop::Premise(_), Some((Requirement::Premise { pattern, .. }, source))) => {
                self.premise(title, id, miss, pattern, source)
            }
            (Stop::Condition, Some((requirement, source))) => {
                let label = self.matcher.unmet(rule, requirement, source, &miss.instance.slots);
                Diagnostic::error(Code::RuleDoesNotApply, title).with_label(label)
            }
            (Stop::Extra(extra), _) => {
                let label = format!(
                    "{name} has no use for the premise `{}`",
                    self.show(self.proof.premises(self.step)[extra])
                );
                Diagnostic::error(Code::ExtraPremise, title).with_label(label)
            }
            (Stop::Result, _) => self.wrong_result(
                Diagnostic::error(Code::WrongResult, title),
                rule,
                &name,
                &miss.instance.slots,
            ),
            _ => Diagnostic::error(Code::RuleDoesNotApply, title).with_label(self.matcher.only_for(rule)),
        }
    }

    /// A premise of the rule that the step lacks, or has another in place of.
    fn premise(
        &mut self,
        title: String,
        id: RuleId,
        miss: &Miss,
        pattern: &JudgmentPattern,
        source: Term,
    ) -> Diagnostic {
        let rule = &self.matcher.semantics.rules[id];
        let name = self.label(id);
        let needed = self.matcher.instantiate(rule, pattern, source, &miss.instance.slots);
        let wanted = self.matcher.language.describe(needed.judgment, self.matcher.terms);
        let premises = self.proof.premises(self.step);
        let unused: Vec<_> = (0..premises.len()).filter(|&it| !miss.instance.has_paired(it)).collect();
        let later = rule.antecedents[miss.instance.next + 1..].iter().filter(|it| it.is_premise()).count();
        let instead = match miss.stop {
            Stop::Premise(found) => Some(found),
            _ if unused.len() > later => Some(unused[0]),
            _ => None,
        };
        let finding = match instead {
            Some(found) => Diagnostic::error(Code::WrongPremise, title).with_label(format!(
                "{name} needs the premise {wanted}, but there is `{}`",
                self.show(premises[found])
            )),
            None => Diagnostic::error(Code::MissingPremise, title)
                .with_label(format!("a premise is missing: {name} needs {wanted}")),
        };
        if miss.stop == Stop::Missing
            && let Some(inputs) = needed.inputs
            && let Some(premise) = self.prover.judgment(&mut self.matcher, pattern.form, &inputs)
        {
            return finding.with_help(format!("the rules derive `{}`", self.show(premise)));
        }
        finding
    }

    fn wrong_result(&mut self, finding: Diagnostic, rule: &Rule, name: &str, slots: &[Term]) -> Diagnostic {
        let wanted = self.matcher.instantiate(rule, &rule.conclusion, rule.source, slots).judgment;
        let conclusion = self.proof.statements[self.step].judgment();
        let (Some(place), Some(conclusion)) = (self.first_wrong_output(wanted), conclusion) else {
            return finding;
        };
        let [right, found] = [wanted, conclusion].map(|it| self.matcher.terms.part(it, place));
        let places = &self.matcher.semantics.forms[rule.conclusion.form].outputs;
        let output = places
            .iter()
            .zip(&rule.conclusion.outputs)
            .find(|&(&it, _)| it == place)
            .map(|(_, output)| output);
        let computes_it = |it: &&Antecedent| match (&it.requirement, output) {
            (Requirement::Condition(Expr::Bind(sides)), Some(Expr::Variable(slot, _))) => {
                matches!(sides[0], Expr::Variable(own, _) if own == *slot)
            }
            _ => false,
        };
        let label = match rule.antecedents.iter().find(computes_it).map(|it| it.source[0]) {
            Some(equation) => {
                let filled = rule.fill_in(equation, slots, self.matcher.terms);
                format!(
                    "{name} needs {}, and here that is {}, not {}",
                    self.show(equation),
                    self.show(filled),
                    self.show(found)
                )
            }
            None if matches!(self.matcher.terms.head(right), Head::LOOKUP | Head::CALL) => {
                format!("{name} gives `{}`, which is undefined", self.show(right))
            }
            None => format!("{name} gives `{}` here, not `{}`", self.show(right), self.show(found)),
        };
        finding.with_label(label).at(self.narrowed_to(self.span_of_place(place)))
    }

    /// What the conclusion should be, if it is not that already and nothing else could be right.
    fn right_result(&mut self) -> Option<String> {
        let semantics = self.matcher.semantics;
        if !semantics.inferred.is_empty() || semantics.rules.iter().any(|rule| rule.is_undirected) {
            return None;
        }
        let conclusion = self.proof.statements[self.step].judgment()?;
        let sides = self.matcher.semantics.take_apart(conclusion, self.matcher.terms)?;
        let right = self.prover.judgment(&mut self.matcher, sides.form, &sides.inputs)?;
        (!self.matcher.same(right, conclusion)).then(|| format!("the rules derive `{}`", self.show(right)))
    }

    /// The rule as on paper.
    fn picture(&mut self, id: RuleId) -> String {
        let rule = &self.matcher.semantics.rules[id];
        let above: Vec<_> =
            rule.written_antecedents().flat_map(|it| &it.source).map(|&source| self.show(source)).collect();
        let above = above.join("    ");
        let below = self.show(rule.source);
        let width = above.width().max(below.width());
        let centred = |text: &str| format!("{}{text}", " ".repeat((width - text.width()) / 2));
        let bar = format!("{} {}\n{}", "─".repeat(width), self.label(id), centred(&below));
        if above.is_empty() { bar } else { format!("{}\n{bar}", centred(&above)) }
    }
}
