//! The words for a wrong step: where, what the rule needed, what was found, and what to try.

use unicode_width::UnicodeWidthStr;

use super::prover::Prover;
use super::statements::parse_judgment;
use crate::base::error::{Error, nearest};
use crate::base::source::Span;
use crate::kernel::{Inference, Miss, Stop};
use crate::rules::{Expr, JudgmentPattern, Matcher, Requirement, Rule};
use crate::rules::{FormId, RuleId};
use crate::term::{Head, Term};

pub(super) struct Explainer<'a, 'm> {
    pub matcher: Matcher<'m>,
    pub prover: &'a mut Prover,
    pub written: &'a crate::proof::WrittenStep,
    pub step: Inference<'a>,
}

impl Explainer<'_, '_> {
    fn show(&mut self, term: Term) -> String {
        self.matcher.language.brief(term, self.matcher.terms)
    }

    fn label(&self, rule: RuleId) -> String {
        self.matcher.language.label(&self.matcher.semantics.rules[rule].name)
    }

    /// `closest` is how far the named rule, or the best rule, got. `other` is a rule that does fit.
    pub fn mistake(
        &mut self,
        name: Option<&str>,
        closest: Option<(RuleId, Miss)>,
        other: Option<RuleId>,
    ) -> Error {
        let fits = other.map(|rule| format!("it follows by {}", self.label(rule)));
        let error = match (name, closest) {
            (_, Some((rule, _))) if other == Some(rule) || name.is_none() && other.is_some() => {
                let rule = other.unwrap_or(rule);
                let title = format!("the premises of this step are not in the order of {}", self.label(rule));
                Error::input(title).note("rule", self.picture(rule))
            }
            (Some(name), None) => {
                let help =
                    [fits, self.near_name(name, other)].into_iter().flatten().collect::<Vec<_>>().join("; ");
                let name = &name[..name.floor_char_boundary(60)];
                Error::input(format!("there is no rule `{name}`"))
                    .help(Some(help).filter(|it| !it.is_empty()))
            }
            (_, Some((rule, miss))) if name.is_some() || miss.stop != Stop::Form => {
                let title = match name {
                    Some(_) => format!("this step does not follow by {}", self.label(rule)),
                    None => "this step follows by no rule".to_owned(),
                };
                let error = self.miss(Error::input(title), rule, &miss).note("rule", self.picture(rule));
                let general = "with a metavariable in it, a step must hold for every term of that sort";
                let help =
                    fits.or(miss.is_unsure.then(|| general.to_owned())).or(error.diagnostic().help.clone());
                // A step that only has the wrong result has been told the right one already.
                error.help(help.or_else(|| self.right_result().filter(|_| miss.stop != Stop::Result)))
            }
            _ => {
                let label =
                    format!("no rule of `{}` concludes a judgment of this form", self.matcher.semantics.name);
                Error::input("this step follows by no rule").label(label).help(self.right_result())
            }
        };
        let span = error.diagnostic().span.clone().unwrap_or_else(|| self.written.text.span.clone());
        let limit = self.matcher.limit.take().map(|limit| limit.diagnostic().message());
        limit.into_iter().fold(error, |error, limit| error.note("note", limit)).at(span)
    }

    fn near_name(&self, name: &str, fits: Option<RuleId>) -> Option<String> {
        let (language, semantics) = (self.matcher.language, self.matcher.semantics);
        if let Some(other) =
            language.semantics.iter().find(|it| it.rules.iter().any(|rule| rule.is_called(name)))
        {
            return Some(format!(
                "that is a rule of the semantics `{}`, and this proof is read in `{}`",
                other.name, semantics.name
            ));
        }
        match fits {
            Some(_) => Some("--ignore-names suits a course that names its rules differently".to_owned()),
            None => nearest(name, semantics.rules.iter().map(|rule| rule.name.as_str()))
                .map(|near| format!("did you mean {}?", language.label(near))),
        }
    }

    fn miss(&mut self, error: Error, index: RuleId, miss: &Miss) -> Error {
        let (language, rule, name) =
            (self.matcher.language, &self.matcher.semantics.rules[index], self.label(index));
        let (slots, line) = (&miss.instance.slots, rule.antecedents.get(miss.instance.line));
        let claim = line.and_then(|line| {
            if let Requirement::Premise { claim, .. } = &line.requirement { Some(claim) } else { None }
        });
        let source = line.map_or(rule.source, |line| line.source[0]);
        match (miss.stop, claim) {
            (Stop::Missing | Stop::Premise(_), Some(claim)) => {
                let (wanted, inputs) = self.instantiate(rule, claim, source, slots);
                let wanted = language.describe(wanted, self.matcher.terms);
                let unused = (0..self.step.premises.len())
                    .filter(|&it| miss.instance.pairs.iter().all(|pair| pair.0 != it));
                let later = rule.antecedents[miss.instance.line + 1..]
                    .iter()
                    .filter(|it| matches!(it.requirement, Requirement::Premise { .. }));
                let instead = unused.clone().next().filter(|_| unused.count() > later.count());
                let label = match if let Stop::Premise(found) = miss.stop { Some(found) } else { instead } {
                    Some(found) => format!(
                        "{name} needs the premise {wanted}, but there is `{}`",
                        self.show(self.step.premises[found])
                    ),
                    None => format!("a premise is missing: {name} needs {wanted}"),
                };
                let derived = inputs
                    .filter(|_| miss.stop == Stop::Missing)
                    .and_then(|inputs| self.derive(claim.form, &inputs));
                error
                    .label(label)
                    .help(derived.map(|premise| format!("the rules derive `{}`", self.show(premise))))
            }
            (Stop::Condition, _) => {
                let filled = rule.fill_in(source, slots, self.matcher.terms);
                let why = match line.map(|line| &line.requirement) {
                    Some(Requirement::Condition(Expr::Bind(sides)))
                        if self.matcher.value(&sides[1], &mut slots.clone()).is_none() =>
                    {
                        "is undefined"
                    }
                    _ => "does not hold",
                };
                error.label(format!("{name} needs {}, and `{}` {why}", self.show(source), self.show(filled)))
            }
            (Stop::Extra(extra), _) => error.label(format!(
                "{name} has no use for the premise `{}`",
                self.show(self.step.premises[extra])
            )),
            (Stop::Result, _) => self.wrong_result(error, rule, &name, slots),
            _ => error.label(format!("{name} is only for {}", self.form_of(rule))),
        }
    }

    /// What the rule concludes, with `?` for its outputs.
    fn form_of(&mut self, rule: &Rule) -> String {
        let judgment = &self.matcher.semantics.forms[rule.conclusion.form];
        let inputs: Vec<_> =
            judgment.inputs.iter().map(|&place| self.matcher.terms.part(rule.source, place)).collect();
        let form = judgment.assemble(&inputs, &[], self.matcher.terms);
        self.matcher.language.describe(form, self.matcher.terms)
    }

    /// A judgment of the rule with all that is known computed, and its inputs if they all are.
    fn instantiate(
        &mut self,
        rule: &Rule,
        claim: &JudgmentPattern,
        source: Term,
        slots: &[Term],
    ) -> (Term, Option<Vec<Term>>) {
        let judgment = &self.matcher.semantics.forms[claim.form];
        let filled = rule.fill_in(source, slots, self.matcher.terms);
        let mut places = self.matcher.terms.parts(filled).to_vec();
        let mut build = |patterns: &[Expr], at: &[usize]| {
            let values: Vec<_> =
                patterns.iter().map(|it| self.matcher.value(it, &mut slots.to_vec())).collect();
            at.iter().zip(&values).for_each(|(&place, value)| places[place] = value.unwrap_or(places[place]));
            values.into_iter().collect::<Option<Vec<_>>>()
        };
        let inputs = build(&claim.inputs, &judgment.inputs);
        build(&claim.outputs, &judgment.outputs);
        (self.matcher.terms.make(judgment.head, &places), inputs)
    }

    fn wrong_result(&mut self, error: Error, rule: &Rule, name: &str, slots: &[Term]) -> Error {
        let (wanted, _) = self.instantiate(rule, &rule.conclusion, rule.source, slots);
        let outputs = &self.matcher.semantics.forms[rule.conclusion.form].outputs;
        let sides = |it: &Self, place: usize| {
            [wanted, it.step.conclusion].map(|claim| it.matcher.terms.part(claim, place))
        };
        let differs = outputs.iter().position(|&place| {
            let [right, found] = sides(self, place);
            !self.matcher.same(right, found)
        });
        let Some(output) = differs else { return error };
        let [right, found] = sides(self, outputs[output]);
        let computes_it =
            |line: &&crate::rules::Antecedent| match (&line.requirement, &rule.conclusion.outputs[output]) {
                (Requirement::Condition(Expr::Bind(sides)), Expr::Variable(slot, _)) => {
                    matches!(sides[0], Expr::Variable(own, _) if own == *slot)
                }
                _ => false,
            };
        let label = match rule.antecedents.iter().find(computes_it) {
            Some(line) => {
                let filled = rule.fill_in(line.source[0], slots, self.matcher.terms);
                format!(
                    "{name} needs {}, and here that is {}, not {}",
                    self.show(line.source[0]),
                    self.show(filled),
                    self.show(found)
                )
            }
            None if matches!(self.matcher.terms.head(right), Head::LOOKUP | Head::CALL) => {
                format!("{name} gives `{}`, which is undefined", self.show(right))
            }
            None => format!("{name} gives `{}` here, not `{}`", self.show(right), self.show(found)),
        };
        error.label(label).at(self.span_of(outputs[output]))
    }

    /// Where one place of the conclusion is written, if that is on the conclusion's first line.
    fn span_of(&mut self, place: usize) -> Option<Span> {
        let parsed = parse_judgment(self.matcher.language, &self.written.text, self.matcher.terms).ok()?;
        let part = self.matcher.terms.part(parsed.root(), place);
        let found = parsed.cleaned.locate(parsed.spans.iter().rfind(|it| it.term == part)?.span.clone());
        (found.line_and_column().0 == self.written.text.span.line_and_column().0).then_some(found)
    }

    fn derive(&mut self, judgment: FormId, inputs: &[Term]) -> Option<Term> {
        let outputs = self.prover.outputs(&mut self.matcher, judgment, inputs).pop()?;
        Some(self.matcher.semantics.forms[judgment].assemble(inputs, &outputs, self.matcher.terms))
    }

    /// What the conclusion should be, if it is not that already and nothing else could be right.
    fn right_result(&mut self) -> Option<String> {
        let (semantics, conclusion) = (self.matcher.semantics, self.step.conclusion);
        let judgment = semantics
            .form_with(self.matcher.terms.head(conclusion))
            .filter(|_| semantics.inferred.is_empty())?;
        let inputs: Vec<_> = semantics.forms[judgment]
            .inputs
            .iter()
            .map(|&place| self.matcher.terms.part(conclusion, place))
            .collect();
        let right = self.derive(judgment, &inputs).filter(|&right| !self.matcher.same(right, conclusion))?;
        Some(format!("the rules derive `{}`", self.show(right)))
    }

    /// The rule as on paper.
    fn picture(&mut self, index: RuleId) -> String {
        let rule = &self.matcher.semantics.rules[index];
        let above: Vec<_> = rule
            .written_antecedents()
            .flat_map(|line| &line.source)
            .map(|&source| self.show(source))
            .collect();
        let (above, below) = (above.join("    "), self.show(rule.source));
        let width = above.width().max(below.width());
        let centred = |text: &str| format!("{}{text}", " ".repeat((width - text.width()) / 2));
        let bar = format!("{} {}\n{}", "─".repeat(width), self.label(index), centred(&below));
        if above.is_empty() { bar } else { format!("{}\n{bar}", centred(&above)) }
    }
}
