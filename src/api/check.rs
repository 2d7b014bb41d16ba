//! Checking a proof, and finding the language to check it in.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use super::language::{catalogue_for, name_by_extension};
use super::{Language, Report};
use crate::base::error::Result;
use crate::base::source::Source;
use crate::check::{self, CheckOptions};
use crate::load;
use crate::proof;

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
        Ok(Report::new(self.clone(), check::check(&self.0, proof, options)?))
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
        let catalogue = catalogue_for(proof);
        let folder = catalogue.folder_of(proof);
        let identity = match catalogue.find(name) {
            Some(bundled) => Identity::Bundled(bundled.name),
            None => Identity::File(folder.join(name).path),
        };
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = loaded.get(&identity) {
            return Ok(known.clone());
        }
        let language = load::named(name, &folder, &catalogue).map_err(|error| error.or_at(span))?;
        Ok(loaded.entry(identity).or_insert(Language(Arc::new(language))).clone())
    }
}
