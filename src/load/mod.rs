//! From a rule file to a language: reading it, merging what it extends, checking and compiling.

pub(crate) mod bundled;
mod compile;
mod file;
mod index;
mod inherit;
mod loader;
mod productions;
mod sorts;
mod standard;
mod table;
mod template;

use std::path::Path;

pub(crate) use compile::Compiler;
pub(crate) use loader::load;

use crate::base::error::{Result, unknown};
use crate::base::source::Source;
use crate::rules::Language;

/// A bundled language by its name, or else the rule file at this path from `folder`.
pub(crate) fn named(name_or_path: &str, folder: &Path) -> Result<Language> {
    let path = folder.join(name_or_path);
    let source = match bundled::source(name_or_path) {
        Some(source) => source,
        None if path.is_file() || name_or_path.contains(['.', '/', '\\']) => Source::open(path)?,
        None => return Err(unknown("language", name_or_path, &bundled::names())),
    };
    load(&source)
}
