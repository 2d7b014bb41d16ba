//! What a [`Language`] holds. Loading is most of a short run, so a course language waits until it is
//! known how much of it is needed.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use super::bundled::catalogue;
use super::{Disk, Language};
use crate::base::source::Source;
use crate::load::{self, Bundled};
use crate::rules;

pub(crate) enum Loaded {
    Whole(rules::Language),
    Waiting { source: Source, whole: OnceLock<rules::Language>, for_programs: OnceLock<Language> },
}

impl Loaded {
    /// Only a language with a grammar of its own waits: how its programs are read does not depend on
    /// its judgments.
    pub(super) fn bundled(bundled: &Bundled) -> Loaded {
        let source = bundled.source();
        if !bundled.has_own_grammar() {
            return Loaded::Whole(load_bundled(&source));
        }
        Loaded::Waiting { source, whole: OnceLock::new(), for_programs: OnceLock::new() }
    }

    /// The language with only its first semantics, if that spares loading the others.
    pub(super) fn for_programs(&self) -> Option<&Language> {
        let Loaded::Waiting { source, whole, for_programs } = self else { return None };
        let load = || {
            Language::whole(load_bundled(&Source::new(source.name(), up_to_first_semantics(source.text()))))
        };
        whole.get().is_none().then(|| for_programs.get_or_init(load))
    }

    pub(super) fn sources(&self) -> &[Source] {
        match self {
            Loaded::Whole(language) => &language.sources,
            Loaded::Waiting { source, .. } => std::slice::from_ref(source),
        }
    }
}

impl Deref for Loaded {
    type Target = rules::Language;

    fn deref(&self) -> &rules::Language {
        match self {
            Loaded::Whole(language) => language,
            Loaded::Waiting { source, whole, .. } => whole.get_or_init(|| load_bundled(source)),
        }
    }
}

fn load_bundled(source: &Source) -> rules::Language {
    load::load(source, &catalogue(Arc::new(Disk))).expect("the tests load each bundled language")
}

/// A course language has its syntax and functions first, then its semantics, and its exercises last.
fn up_to_first_semantics(rules: &str) -> &str {
    let later =
        rules.match_indices("\nsemantics ").nth(1).map(|(at, _)| at).or_else(|| rules.find("\nexercises"));
    &rules[..later.map_or(rules.len(), |at| at + 1)]
}
