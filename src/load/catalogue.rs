//! The languages and hand-written grammars that can be named without a path.

use crate::base::files::Location;
use crate::base::source::Source;
use crate::syntax::handwritten::ProgramGrammar;

pub(crate) struct Bundled {
    pub name: &'static str,
    /// The book or the kind of course that it comes from.
    pub origin: &'static str,
    pub aliases: &'static [&'static str],
    /// Of the files that hold its programs.
    pub extensions: &'static [&'static str],
    pub rules: &'static str,
}

pub(crate) struct NamedGrammar {
    pub file: &'static str,
    pub parse: ProgramGrammar,
}

pub(crate) struct Catalogue {
    pub languages: &'static [Bundled],
    pub grammars: &'static [NamedGrammar],
    /// Where a text that is in no file finds the files that it names.
    pub working_folder: Location,
}

impl Bundled {
    /// Whether a hand-written grammar reads its programs.
    pub fn has_own_grammar(&self) -> bool {
        self.rules.contains("\ngrammar ")
    }

    pub fn source(&self) -> Source {
        Source::new(format!("{}.rules", self.name), self.rules)
    }
}

impl Catalogue {
    pub fn names(&self) -> Vec<&'static str> {
        self.languages.iter().map(|it| it.name).collect()
    }

    pub fn find(&self, name: &str) -> Option<&'static Bundled> {
        let is_called =
            |it: &&Bundled| it.aliases.iter().chain([&it.name]).any(|own| own.eq_ignore_ascii_case(name));
        self.languages.iter().find(is_called)
    }

    /// Where the paths in a text start from.
    pub fn folder_of(&self, source: &Source) -> Location {
        source.location().map_or_else(|| self.working_folder.clone(), Location::folder)
    }
}
