//! The language that a proof asks for, loaded once.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use super::Language;
use super::bundled::catalogue;
use super::language::{catalogue_for, name_by_extension};
use crate::base::error::Result;
use crate::base::files::{Files, Location};
use crate::base::source::Source;
use crate::base::span::Snippet;
use crate::load::{self, Catalogue};
use crate::proof;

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

    /// The language that is given, or else that the proof's header or extension asks for. With
    /// `None`, [`check`](Self::check) chooses one for each derivation.
    pub fn named_language(&self, proof: &Source, given: Option<&Language>) -> Result<Option<Language>> {
        let is_for_us = |header: Snippet| {
            !proof::is_in_front_matter(&header, proof)
                || header.text.contains(['.', '/'])
                || catalogue_for(proof).find(&header.text).is_some()
        };
        let asks = || {
            proof::header(proof).language.is_some_and(is_for_us) || name_by_extension(proof.path()).is_ok()
        };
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

    /// As [`Language::load_in`], but only once for each language.
    pub fn language_named(&self, name_or_path: &str, files: Arc<dyn Files>) -> Result<Language> {
        let catalogue = catalogue(files);
        self.load_from(name_or_path, &catalogue.working_folder, &catalogue)
    }

    pub(super) fn load(&self, name: &str, proof: &Source) -> Result<Language> {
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
        Ok(loaded.entry(identity).or_insert(Language::whole(language)).clone())
    }
}
