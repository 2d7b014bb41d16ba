//! Checking a proof, in one language or in those that read it best.

use super::bundled::{GUESSES, Guess};
use super::guess::{Tally, choice_at, choose, first_overlapping};
use super::guess_notes::notes;
use super::{Language, LanguageChooser, Report};
use crate::base::diagnostic::{Setting, Severity};
use crate::base::error::{ErrorKind, Result};
use crate::base::source::Source;
use crate::base::span::Span;
use crate::base::threads::side_by_side;
use crate::check::{self, CheckOptions, Checked, Share, Survey};
use crate::proof::{self, Expansions};

/// A longer file is not read again in every bundled language, only to give help.
const LONGEST_FOR_HELP: usize = 1 << 18;
/// So many languages are tried side by side. It is fixed, so that every machine makes the same choice.
const GUESSES_AT_ONCE: usize = 4;

impl Language {
    /// Judges every derivation in a proof, in whichever format it is written.
    ///
    /// What is wrong with the proof is in the report. An `Err` is about the options.
    ///
    /// ```
    /// use derivant::{CheckOptions, Language, Source, Verdict};
    ///
    /// let language = Language::load("expr")?;
    /// let proof = Source::new("homework", "6 * 7 ⇓ 41\n  6 ⇓ 6\n  7 ⇓ 7\n");
    /// let report = language.check(&proof, &CheckOptions::default())?;
    /// assert_eq!(report.verdict(), Verdict::Invalid);
    /// assert!(report.findings()[0].message().contains("42"));
    /// # Ok::<(), derivant::Error>(())
    /// ```
    pub fn check(&self, proof: &Source, options: &CheckOptions) -> Result<Report<'static>> {
        Ok(Report::new(vec![(self.clone(), check::check(&self.0, proof, options)?)], Vec::new(), options))
    }
}

impl LanguageChooser {
    /// Judges a proof in the language that is given, or that the proof asks for, or else judges each
    /// derivation in the bundled language that reads it best.
    ///
    /// Unlike [`Language::check`], it names any other bundled language that reads what this one does
    /// not. An `Err` is about the options, or about the language that the proof asks for.
    ///
    /// ```
    /// use derivant::{CheckOptions, LanguageChooser, Source, Verdict};
    ///
    /// let proof = Source::new("homework", "⊢ λn:Nat. n : Nat → Nat\n  n:Nat ⊢ n : Nat\n");
    /// let report = LanguageChooser::default().check(&proof, None, &CheckOptions::default())?;
    /// assert_eq!(report.verdict(), Verdict::Valid);
    /// assert_eq!(report.derivations()[0].language, "tapl");
    /// # Ok::<(), derivant::Error>(())
    /// ```
    pub fn check(
        &self,
        proof: &Source,
        given: Option<&Language>,
        options: &CheckOptions,
    ) -> Result<Report<'static>> {
        let Some(language) = self.named_language(proof, given)? else {
            return self.check_by_guessing(proof, options);
        };
        let mut checked = check::check(&language.0, proof, options)?;
        let is_bundled = Language::bundled_names().any(|it| it == language.name());
        if is_bundled && !checked.foreign.is_empty() && proof.text().len() <= LONGEST_FOR_HELP {
            self.name_other_readers(&language, &mut checked, options)?;
        }
        Ok(Report::new(vec![(language, checked)], Vec::new(), options))
    }

    /// Has the first error of each derivation that the language cannot read name one that can.
    fn name_other_readers(
        &self,
        language: &Language,
        checked: &mut Checked,
        options: &CheckOptions,
    ) -> Result<()> {
        let options = CheckOptions { semantics: None, goal: None, ..options.clone() };
        let tally = self.survey(&checked.source, &options, &options.expansions())?;
        let parts = tally.parts();
        let mut foreign: Vec<_> = checked.foreign.iter().collect();
        foreign.sort_by_key(|it| (it.source.name(), it.bytes.start));
        let mut is_told = vec![false; foreign.len()];
        for finding in checked.findings.iter_mut().filter(|it| it.severity == Severity::Error) {
            let derivation =
                finding.span.as_ref().and_then(|span| first_overlapping(&foreign, |it| it, span));
            let Some(derivation) = derivation.filter(|&it| !is_told[it]) else { continue };
            is_told[derivation] = true;
            let part = first_overlapping(&parts, |it| &it.span, foreign[derivation]);
            let reader =
                part.and_then(|it| parts[it].reader()).map(|it| tally.candidates[it].language.name());
            if let Some(other) = reader.filter(|&it| it != language.name()) {
                finding.help = Some(format!("the language {other} reads this"));
                finding.settings = vec![Setting::LanguageNamed(other.to_owned())];
            }
        }
        Ok(())
    }

    /// How well each bundled language that suits the options reads each part of a proof.
    fn survey(&self, proof: &Source, options: &CheckOptions, expansions: &Expansions) -> Result<Tally> {
        let mut tally = Tally::default();
        let mut words = String::new();
        let named = options.semantics.clone().or(proof::header(proof).semantics.map(|it| it.text));
        let survey = |guess: &&Guess| -> Result<Option<(Language, Survey)>> {
            let language = self.load(guess.language, proof)?;
            if !check::suits(&language.0, named.as_deref(), options.goal.as_deref()) {
                return Ok(None);
            }
            let semantics = if named.is_some() { &[named.as_deref()] } else { guess.semantics };
            let survey = check::survey(&language.0, semantics, proof, options, expansions)?;
            Ok(Some((language, survey)))
        };
        let mut guesses = GUESSES.iter();
        // The first reading shows the words that the clues are looked for in.
        let mut at_once = 1;
        loop {
            let is_found = |clue: &&str| words.contains(clue) || proof.text().contains(clue);
            let is_likely = |guess: &&Guess| named.is_some() || guess.clues.iter().any(is_found);
            let batch: Vec<_> = guesses.by_ref().filter(is_likely).take(at_once).collect();
            if batch.is_empty() {
                return Ok(tally);
            }
            for surveyed in side_by_side(&batch, survey) {
                let Some((language, survey)) = surveyed? else { continue };
                if words.len() < survey.words.len() {
                    words = survey.words;
                }
                tally.add(&language, survey.fits);
                if tally.is_settled() {
                    return Ok(tally);
                }
            }
            at_once = GUESSES_AT_ONCE;
        }
    }

    fn check_by_guessing(&self, proof: &Source, options: &CheckOptions) -> Result<Report<'static>> {
        let expansions = &options.expansions();
        let tally = self.survey(proof, options, expansions)?;
        let candidates = &tally.candidates;
        let Some((main, choices)) = choose(&tally.parts(), options.goal.is_some(), candidates) else {
            // No language sees any work, or none suits the options. Any will say which.
            return match self.load(GUESSES[0].language, proof)?.check(proof, options) {
                Err(error) if error.kind() == ErrorKind::Input => {
                    Err(error.with_help("name the proof's language").with_settings([Setting::Language]))
                }
                report => report,
            };
        };
        let mut languages = vec![&candidates[main].language];
        for language in choices.iter().map(|it| &candidates[it.candidate].language) {
            if languages.iter().all(|it| it.name() != language.name()) {
                languages.push(language);
            }
        }
        let check_share = |&language: &&Language| {
            let is_own = |candidate: usize| candidates[candidate].language.name() == language.name();
            let at = |span: &Span| {
                let choice = choice_at(&choices, span).map(|it| &choices[it]);
                Some(choice.map_or(main, |it| it.candidate))
                    .filter(|&it| is_own(it))
                    .map(|it| candidates[it].asked)
            };
            let has_other_work =
                !is_own(main) || choices.iter().any(|it| it.is_work && !is_own(it.candidate));
            let share = Share { at: &at, has_other_work, expansions };
            Ok((language.clone(), check::check_share(&language.0, proof, options, Some(&share))?))
        };
        let shares = side_by_side(&languages, check_share).into_iter().collect::<Result<Vec<_>>>()?;
        let notes = notes(&choices, candidates, &shares);
        Ok(Report::new(shares, notes, options))
    }
}
