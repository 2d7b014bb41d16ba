//! Edits to a hand-written proof, in the medium that it is written in.
//!
//! People's markup is too varied for an edit to be right by construction. So each is tried: the
//! edited text is checked again, and the edit is kept only if its step is then as it should be.

mod latex;
mod outline;
mod spelling;

use std::cell::OnceCell;
use std::ops::Range;

use crate::base::source::Source;
use crate::check::{self, Adviser, CheckOptions, Checked, CheckedStep, DerivedStep, Outcome, Verdict};
use crate::proof::{Medium, StepId, WrittenStep};
use crate::rules::Language;
use crate::term::Term;

/// The most steps that fill one hole.
const MOST_STEPS: usize = 500;

/// What a fix does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FixKind {
    /// It writes the right result.
    Result,
    /// It names the rule that fits.
    Rule,
    /// It derives a hole.
    Fill,
}

/// New text for some bytes of the proof.
#[derive(Clone, Debug)]
pub(crate) struct Splice {
    pub bytes: Range<usize>,
    pub text: String,
}

pub(crate) struct Remedy {
    pub kind: FixKind,
    pub title: String,
    /// In the order of the text. No two overlap.
    pub splices: Vec<Splice>,
}

pub(crate) struct Mender<'a> {
    pub adviser: Adviser<'a>,
    checked: &'a Checked,
    options: &'a CheckOptions,
    /// The proof as it is, checked as an edited one will be.
    unedited: OnceCell<Option<Checked>>,
}

/// `None` if two of the splices overlap.
pub(crate) fn spliced(text: &str, splices: &[Splice]) -> Option<String> {
    let mut edited = String::new();
    let mut done = 0;
    for splice in splices {
        edited += text.get(done..splice.bytes.start)?;
        edited += &splice.text;
        done = splice.bytes.end;
    }
    Some(edited + text.get(done..)?)
}

fn is_not_wrong(step: &CheckedStep) -> bool {
    !matches!(step.outcome, Outcome::Wrong(_))
}

fn count_unread(checked: &Checked) -> usize {
    checked.written.unread.len()
        + checked.steps.iter().filter(|it| matches!(it.outcome, Outcome::Unreadable)).count()
}

/// How many steps it has as a tree, or `None` if too many to write.
fn size(derivation: &[DerivedStep]) -> Option<usize> {
    let mut pending = vec![0];
    for count in 0..=MOST_STEPS {
        let Some(step) = pending.pop() else { return Some(count) };
        pending.extend(&derivation[step].premises);
    }
    None
}

impl<'a> Mender<'a> {
    pub fn new(language: &'a Language, checked: &'a Checked, options: &'a CheckOptions) -> Mender<'a> {
        let adviser = Adviser::new(language, checked, &options.monitor);
        Mender { adviser, checked, options, unedited: OnceCell::new() }
    }

    pub fn source(&self) -> &'a Source {
        &self.checked.source
    }

    fn text(&self) -> &'a str {
        self.source().text()
    }

    fn written(&self, step: StepId) -> &'a WrittenStep {
        &self.checked.written.steps[step]
    }

    /// Where its judgment is written.
    fn bytes(&self, step: StepId) -> Range<usize> {
        self.written(step).text.span.bytes.clone()
    }

    /// Whether it is a judgment in the proof's own file, and not in one that it includes.
    fn is_editable(&self, step: StepId) -> bool {
        self.written(step).text.span.source.is(self.source()) && self.adviser.judgment(step).is_some()
    }

    pub fn remedies(&mut self, step: StepId) -> Vec<Remedy> {
        if !self.is_editable(step) || !self.adviser.is_unfinished(step) {
            return Vec::new();
        }
        [self.right_result(step), self.fitting_rule(step), self.filling(step)].into_iter().flatten().collect()
    }

    fn right_result(&mut self, step: StepId) -> Option<Remedy> {
        let right = self.adviser.right_judgment(step)?;
        let places = self.adviser.changed_places(step, right);
        let Adviser { language, terms, .. } = &mut self.adviser;
        let results: Vec<_> = places.iter().map(|&it| language.brief(terms.part(right, it), terms)).collect();
        let is_blank = self.adviser.has_blank(self.adviser.judgment(step)?);
        let title = format!(
            "{} `{}`",
            if is_blank { "Fill in" } else { "Change the result to" },
            results.join("`, `")
        );
        let splices = self.restated(step, right)?;
        Some(Remedy { kind: FixKind::Result, title, splices: self.tried(step, splices, is_not_wrong)? })
    }

    fn fitting_rule(&mut self, step: StepId) -> Option<Remedy> {
        let rule = self.adviser.fitting_rule(step)?;
        let written = self.written(step);
        let splice = match (rule.name.map(|it| &written.rule_names[it].span), written.medium) {
            (Some(name), _) if !name.source.is(self.source()) => return None,
            (Some(name), Medium::Latex) => latex::renamed(self.text(), name.bytes.clone(), &rule.label),
            (Some(name), _) => Splice { bytes: name.bytes.clone(), text: rule.label.clone() },
            (None, Medium::Outline) => self.labelled(step, &rule.label),
            (None, _) => return None,
        };
        let splices = self.tried(step, vec![splice], is_not_wrong)?;
        Some(Remedy { kind: FixKind::Rule, title: format!("Use the rule {}", rule.label), splices })
    }

    fn filling(&mut self, step: StepId) -> Option<Remedy> {
        if !self.written(step).premises.is_empty() {
            return None;
        }
        let derivation = self.adviser.derivation(step)?;
        let is_hole = matches!(self.checked.steps[step].outcome, Outcome::Hole(_));
        // A wrong axiom only needs one of the other fixes.
        if size(&derivation)? == 1 && !is_hole {
            return None;
        }
        let splices = match self.written(step).medium {
            Medium::Outline => self.filled_outline(step, &derivation)?,
            Medium::Braces => vec![self.filled_braces(step, &derivation)?],
            Medium::Latex => vec![self.filled_latex(step, &derivation)?],
            Medium::Typst | Medium::Text => return None,
        };
        let splices = self.tried(step, splices, |it| it.verdict == Verdict::Valid)?;
        let title = if is_hole { "Fill this hole" } else { "Derive this step" };
        Some(Remedy { kind: FixKind::Fill, title: title.to_owned(), splices })
    }

    /// Makes a step conclude another judgment. What stays the same keeps its author's words.
    fn restated(&mut self, step: StepId, judgment: Term) -> Option<Vec<Splice>> {
        let spans = self.checked.places.get(&step);
        let located = |place: usize| Some((spans?.get(place)?.as_ref()?.bytes.clone(), place));
        let places: Option<Vec<_>> =
            self.adviser.changed_places(step, judgment).into_iter().map(located).collect();
        let mut parts = match places {
            Some(places) => {
                places.into_iter().map(|(bytes, it)| (bytes, self.adviser.terms.part(judgment, it))).collect()
            }
            None => vec![(self.bytes(step), judgment)],
        };
        parts.sort_by_key(|(bytes, _)| bytes.start);
        parts.into_iter().map(|(bytes, term)| self.replacement(step, bytes, term)).collect()
    }

    /// The splices, if they mend the step and make nothing unreadable.
    fn tried(
        &self,
        step: StepId,
        splices: Vec<Splice>,
        is_mended: fn(&CheckedStep) -> bool,
    ) -> Option<Vec<Splice>> {
        // The reader forgives a `$` with no partner, and TeX does not.
        let is_whole = |it: &Splice| self.text().get(it.bytes.clone()).is_some_and(latex::has_whole_formulas);
        if self.written(step).medium == Medium::Latex && !splices.iter().all(is_whole) {
            return None;
        }
        // Where the language was guessed, the steps in other languages are read now too, and count.
        let before = self.unedited.get_or_init(|| self.checked_with(step, &[])).as_ref()?;
        let own = self.bytes(step);
        let index = before.written.steps.iter().position(|it| it.text.span.bytes == own)?;
        let after = self.checked_with(step, &splices)?;
        let mended = after.steps.get(index).filter(|it| it.statement.judgment().is_some())?;
        (is_mended(mended) && count_unread(&after) <= count_unread(before)).then_some(splices)
    }

    fn checked_with(&self, step: StepId, splices: &[Splice]) -> Option<Checked> {
        let semantics = Some(self.adviser.semantics(step).name.clone());
        let options = CheckOptions { semantics, goal: None, fill: false, ..self.options.clone() };
        let source = self.source().rewritten(spliced(self.text(), splices)?);
        check::check(self.adviser.language, &source, &options).ok()
    }
}
