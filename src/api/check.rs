//! Checking a proof, and finding the language to check it in.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use super::bundled::{GUESSES, Guess, catalogue};
use super::guess::{Candidate, Choice, Tally, choice_at, choose, overlap};
use super::language::{catalogue_for, name_by_extension};
use super::{Language, Report};
use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, Setting, Severity};
use crate::base::error::{ErrorKind, Result};
use crate::base::files::{Files, Location};
use crate::base::source::Source;
use crate::base::span::Span;
use crate::base::threads::side_by_side;
use crate::check::{self, CheckOptions, Checked, Share, Survey};
use crate::load::{self, Catalogue};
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

/// Finds the language that each proof asks for, and loads each language once. Threads can share it.
#[derive(Debug, Default)]
pub struct LanguageChooser {
    loaded: Mutex<HashMap<Identity, Language>>,
}

#[derive(Debug, PartialEq, Eq, Hash)]
enum Identity {
    Bundled(&'static str),
    File(PathBuf),
}

impl LanguageChooser {
    /// The language of a proof's header, or else of its file's extension.
    pub fn language_of(&self, proof: &Source) -> Result<Language> {
        let header = proof::header(proof).language;
        let span = header.as_ref().map_or(proof.span(0..0), |it| it.span.clone());
        let name = match &header {
            Some(header) => header.text.as_str(),
            None => name_by_extension(proof.path()).map_err(|error| {
                error.at(span.clone()).with_label("a first line `language: NAME` would tell too")
            })?,
        };
        self.load(name, proof).map_err(|error| error.or_at(span))
    }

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

    /// The language that is given, or else that the proof's header or extension asks for. With
    /// `None`, [`check`](Self::check) chooses one for each derivation.
    pub fn named_language(&self, proof: &Source, given: Option<&Language>) -> Result<Option<Language>> {
        let asks = || proof::header(proof).language.is_some() || name_by_extension(proof.path()).is_ok();
        match given {
            None if asks() => self.language_of(proof).map(Some),
            given => Ok(given.cloned()),
        }
    }

    /// Has each rule file loaded again when it is next asked for, since it may have changed.
    pub fn forget_rule_files(&self) {
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        loaded.retain(|identity, _| matches!(identity, Identity::Bundled(_)));
    }

    fn name_other_readers(
        &self,
        language: &Language,
        checked: &mut Checked,
        options: &CheckOptions,
    ) -> Result<()> {
        let options = CheckOptions { semantics: None, goal: None, ..options.clone() };
        let tally = self.survey(&checked.source, &options, &options.expansions())?;
        let parts = tally.parts();
        for derivation in &checked.foreign {
            let reader = parts.iter().find(|it| overlap(&it.span, derivation)).and_then(|it| it.reader());
            let other =
                reader.map(|it| tally.candidates[it].language.name()).filter(|&it| it != language.name());
            let is_in_it = |it: &&mut Diagnostic| {
                it.severity == Severity::Error && it.span.as_ref().is_some_and(|it| overlap(it, derivation))
            };
            if let (Some(other), Some(finding)) = (other, checked.findings.iter_mut().find(is_in_it)) {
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

    /// As [`Language::load_in`], but only once for each language.
    pub fn language_named(&self, name_or_path: &str, files: Arc<dyn Files>) -> Result<Language> {
        let catalogue = catalogue(files);
        self.load_from(name_or_path, &catalogue.working_folder, &catalogue)
    }

    fn load(&self, name: &str, proof: &Source) -> Result<Language> {
        let catalogue = catalogue_for(proof);
        self.load_from(name, &catalogue.folder_of(proof), &catalogue)
    }

    fn load_from(&self, name: &str, folder: &Location, catalogue: &Catalogue) -> Result<Language> {
        let identity = match catalogue.find(name) {
            Some(bundled) => Identity::Bundled(bundled.name),
            None => Identity::File(folder.join(name).path),
        };
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = loaded.get(&identity) {
            return Ok(known.clone());
        }
        let language = load::named(name, folder, catalogue)?;
        Ok(loaded.entry(identity).or_insert(Language(Arc::new(language))).clone())
    }
}

impl Candidate {
    fn semantics(&self) -> Option<&str> {
        self.asked.semantics().map(|id| self.language.0.semantics[id].name.as_str())
    }

    fn description(&self) -> String {
        let name = self.language.name();
        self.semantics().map_or(name.to_owned(), |semantics| format!("the semantics `{semantics}` of {name}"))
    }
}

/// A note where each language is first used, and where another reading would change the verdict.
fn notes(choices: &[Choice], candidates: &[Candidate], shares: &[(Language, Checked)]) -> Vec<Diagnostic> {
    let judged = shares
        .iter()
        .flat_map(|(_, it)| it.derivations.iter().map(|root| &it.written.steps[root.step].text.span));
    let mut conclusions = vec![None; choices.len()];
    for span in judged {
        choice_at(choices, span).into_iter().for_each(|it| conclusions[it] = conclusions[it].or(Some(span)));
    }
    let mut notes = Vec::new();
    let mut told = Vec::new();
    for (choice, conclusion) in choices.iter().zip(conclusions) {
        let is_new = !told.contains(&(choice.candidate, None));
        let rival = choice
            .rival
            .as_ref()
            .filter(|it| it.fits_better || !told.contains(&(choice.candidate, Some(it.candidate))));
        let Some(span) = conclusion.filter(|_| is_new || rival.is_some()) else {
            continue;
        };
        told.extend([(choice.candidate, None), (choice.candidate, rival.map(|it| it.candidate))]);
        let title = format!("this is read in {}", candidates[choice.candidate].description());
        let note = Diagnostic::note(Code::ChosenLanguage, title).at(span.clone());
        notes.push(match rival {
            None => note
                .with_help("name another language if that is not your course's")
                .with_settings([Setting::Language]),
            Some(rival) => {
                let other = &candidates[rival.candidate];
                let fit = if rival.fits_better { "have the rules' shape" } else { "do not fit the rules" };
                let mut settings = vec![Setting::LanguageNamed(other.language.name().to_owned())];
                settings.extend(other.semantics().map(|it| Setting::Semantics(it.to_owned())));
                let is_same = other.language.name() == candidates[choice.candidate].language.name();
                let reader = match other.semantics() {
                    None if is_same => "its default semantics".to_owned(),
                    _ => other.description(),
                };
                note.with_label(format!("{reader} reads it too, and there these steps {fit}"))
                    .with_help("name that language if it is your course's")
                    .with_settings(settings)
            }
        });
    }
    notes
}
