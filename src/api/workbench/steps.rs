//! Building a proof by clicking: what a step offers, and the text after each click.

use serde::Serialize;

use super::Desk;
use super::request::Change;
use crate::api::{Error, FixKind, Report, Result, inert};
use crate::mend::{Mender, Splice, spliced};
use crate::present::Presenter;
use crate::proof::StepId;
use crate::render::Drawing;
use crate::rules::RuleId;

#[derive(Default, Serialize)]
pub(super) struct Advice {
    /// Its judgment as it is written. Every second part is a blank to fill in.
    parts: Vec<String>,
    /// The name of each rule for its form of judgment, and those rules in the same order.
    rules: Vec<String>,
    drawing: Drawing,
    /// The name that it gives its rule.
    named: Option<String>,
    /// Each gives more away than the one before it.
    hints: Vec<String>,
    fixes: Vec<Offer>,
}

#[derive(Serialize)]
struct Offer {
    fix: FixKind,
    title: String,
}

fn mender_at<'r>(report: &'r Report, step: usize) -> Result<(Mender<'r>, StepId)> {
    let (language, checked, step) =
        report.find_step(step).ok_or_else(|| Error::input("there is no such step"))?;
    Ok((Mender::new(language, checked, &report.options), step))
}

fn hints(mender: &mut Mender, step: StepId) -> Option<Vec<String>> {
    let adviser = &mut mender.adviser;
    let derivation = adviser.derivation(step).filter(|_| adviser.is_unfinished(step))?;
    let language = adviser.language;
    let rule = language.label(&adviser.semantics(step).rules[derivation[0].rule].name);
    let mut quoted =
        |index: usize| format!("`{}`", language.brief(derivation[index].conclusion, &mut adviser.terms));
    let premises: Vec<_> = derivation[0].premises.iter().map(|&it| quoted(it)).collect();
    let from = if premises.is_empty() { "no premise".to_owned() } else { premises.join(" and ") };
    Some(vec![format!("The rule is {rule}."), format!("{rule} gives {} from {from}.", quoted(0))])
}

fn parts(mender: &Mender, step: StepId) -> Option<Vec<String>> {
    let text = mender.source().text();
    let whole = &mender.adviser.checked.written.steps[step].text.span.bytes;
    let blanks = mender.blanks(step).into_iter().flat_map(|it| [it.start, it.end]);
    let cuts: Vec<_> = std::iter::once(whole.start).chain(blanks).chain([whole.end]).collect();
    cuts.windows(2).map(|it| Some(text.get(it[0]..it[1])?.to_owned())).collect()
}

fn filled_blanks(mender: &Mender, step: StepId, values: &[String]) -> Vec<Splice> {
    let splice = |(bytes, value): (_, &String)| {
        let value = inert(value);
        Splice { bytes, text: if value.trim().is_empty() { "?" } else { value.trim() }.to_owned() }
    };
    mender.blanks(step).into_iter().zip(values).map(splice).collect()
}

impl Desk<'_> {
    pub(super) fn advise(&self, step: usize) -> Result<Advice> {
        let report = self.report(&self.source)?;
        let (mut mender, step) = mender_at(&report, step)?;
        let mut advice = Advice {
            hints: hints(&mut mender, step).unwrap_or_default(),
            fixes: mender
                .remedies(step)
                .into_iter()
                .map(|it| Offer { fix: it.kind, title: it.title })
                .collect(),
            ..Advice::default()
        };
        let adviser = &mender.adviser;
        let semantics = adviser.semantics(step);
        let sides = adviser.judgment(step).and_then(|it| semantics.take_apart(it, &adviser.terms));
        let Some(sides) = sides.filter(|_| mender.can_build(step) && adviser.is_unfinished(step)) else {
            return Ok(advice);
        };
        let name_of = |&rule: &RuleId| semantics.rules[rule].name.clone();
        let mut rules: Vec<_> = RuleId::all(&semantics.rules)
            .filter(|&it| semantics.rules[it].conclusion.form == sides.form)
            .collect();
        if let Some(written) = adviser.checked.written.steps[step].rule_names.first() {
            advice.named =
                rules.iter().find(|&&it| semantics.rules[it].is_called(&written.text)).map(name_of);
        }
        advice.parts = parts(&mender, step).unwrap_or_default();
        if !adviser.is_posed(step) {
            rules.clear();
        }
        advice.rules = rules.iter().map(name_of).collect();
        let options = self.drawing_options();
        let mut presenter = Presenter::new(adviser.language, semantics, &options, &mut mender.adviser.terms);
        presenter.bare_rules(semantics, rules.into_iter());
        advice.drawing = presenter.drawing()?;
        Ok(advice)
    }

    /// The whole text after a change.
    pub(super) fn edit(&self, index: usize, change: &Change) -> Result<String> {
        let report = self.report(&self.source)?;
        let (mut mender, step) = mender_at(&report, index)?;
        let splices = match change {
            Change::Fix { fix } => {
                mender.remedies(step).into_iter().find(|it| it.kind == *fix).map(|it| it.splices)
            }
            _ if !mender.can_build(step) => None,
            Change::Rule { name } => Some(mender.with_rule(step, name).map_err(Error::input)?),
            Change::Blanks { values } => Some(filled_blanks(&mender, step, values)),
            Change::Reveal => mender.with_derived_step(step),
            Change::Continue => mender.with_next_step(step).map(|it| vec![it]),
        };
        let text = splices.and_then(|it| spliced(self.source.text(), &it));
        let text = text.ok_or_else(|| Error::input("that cannot be done at this step"))?;
        let parent = report.steps().iter().position(|it| it.premises.contains(&index));
        Ok(parent.and_then(|it| self.with_results_carried(&text, it)).unwrap_or(text))
    }

    fn with_results_carried(&self, text: &str, parent: usize) -> Option<String> {
        let report = self.report(&self.source.rewritten(text.to_owned())).ok()?;
        let (mut mender, parent) = mender_at(&report, parent).ok()?;
        spliced(text, &mender.with_results_carried(parent)?)
    }
}
