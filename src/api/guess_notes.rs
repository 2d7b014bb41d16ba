//! Telling which language each derivation was read in, where that was a guess.

use rustc_hash::FxHashSet;

use super::Language;
use super::guess::{Candidate, Choice, Rival, choice_at};
use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, Setting};
use crate::check::Checked;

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
pub(super) fn notes(
    choices: &[Choice],
    candidates: &[Candidate],
    shares: &[(Language, Checked)],
) -> Vec<Diagnostic> {
    let judged = shares
        .iter()
        .flat_map(|(_, it)| it.derivations.iter().map(|root| &it.written.steps[root.step].text.span));
    let mut conclusions = vec![None; choices.len()];
    for span in judged {
        if let Some(choice) = choice_at(choices, span) {
            conclusions[choice].get_or_insert(span);
        }
    }
    let mut notes = Vec::new();
    let mut told = FxHashSet::default();
    let mut told_rivalries = FxHashSet::default();
    for (choice, conclusion) in choices.iter().zip(conclusions) {
        let Some(span) = conclusion else { continue };
        let chosen = &candidates[choice.candidate];
        let is_new = told.insert(choice.candidate);
        // A rival that fits better is told each time, since it would change this verdict.
        let is_due = |it: &&Rival| told_rivalries.insert((choice.candidate, it.candidate)) || it.fits_better;
        let note = || {
            let title = format!("this is read in {}", chosen.description());
            Diagnostic::note(Code::ChosenLanguage, title).at(span.clone())
        };
        if let Some(rival) = choice.rival.as_ref().filter(is_due) {
            notes.push(with_rival(note(), chosen, rival, candidates));
        } else if is_new {
            let help = "name another language if that is not your course's";
            notes.push(note().with_help(help).with_settings([Setting::Language]));
        }
    }
    notes
}

fn with_rival(note: Diagnostic, chosen: &Candidate, rival: &Rival, candidates: &[Candidate]) -> Diagnostic {
    let other = &candidates[rival.candidate];
    let fit = if rival.fits_better { "have the rules' shape" } else { "do not fit the rules" };
    let mut settings = vec![Setting::LanguageNamed(other.language.name().to_owned())];
    settings.extend(other.semantics().map(|it| Setting::Semantics(it.to_owned())));
    let reader = match other.semantics() {
        None if other.language.name() == chosen.language.name() => "its default semantics".to_owned(),
        _ => other.description(),
    };
    note.with_label(format!("{reader} reads it too, and there these steps {fit}"))
        .with_help("name that language if it is your course's")
        .with_settings(settings)
}
