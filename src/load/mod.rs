//! From a rule file to a language: reading it, merging what it extends, checking and compiling.

mod catalogue;
mod compile;
mod file;
mod grammar;
mod index;
mod inherit;
mod judgments;
mod lenient;
mod loader;
mod mistakes;
mod names;
mod precedence;
mod productions;
mod rule;
mod semantics;
mod sorts;
mod standard;
mod steering;
mod table;
mod template;

pub(crate) use catalogue::{Bundled, Catalogue, NamedGrammar};
pub(crate) use compile::Compiler;
pub(crate) use lenient::lenient_parser;
pub(crate) use loader::load;

use crate::base::error::{Result, unknown};
use crate::base::files::Location;
use crate::base::source::Source;
use crate::rules::Language;

/// A bundled language by its name, or else the rule file at this path from `folder`.
pub(crate) fn named(name_or_path: &str, folder: &Location, catalogue: &Catalogue) -> Result<Language> {
    let file = folder.join(name_or_path);
    let source = match catalogue.find(name_or_path) {
        Some(bundled) => bundled.source(),
        None if file.leads_to_file() || name_or_path.contains(['.', '/', '\\']) => Source::open_at(file)?,
        None => {
            let error = unknown("language", name_or_path, &catalogue.names());
            let meant = format!("{name_or_path}.rules");
            return Err(if folder.join(&meant).leads_to_file() {
                error.with_help(format!("a rule file is named in full: `{meant}`"))
            } else {
                error
            });
        }
    };
    load(&source, catalogue)
}
