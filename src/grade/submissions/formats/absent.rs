//! WebAssembly is built without the readers of archives, HTML and YAML.

use std::collections::BTreeMap;

use super::{OpenArchive, PageText};
use crate::base::error::{Error, Result};
use crate::base::files::Location;
use crate::base::source::Source;
use crate::grade::roster::Owner;

fn absent<T>(what: &str) -> Result<T> {
    Err(Error::input(format!("this build does not read {what}")))
}

pub(super) fn open_archive(_: &Location, _: u64) -> Result<OpenArchive> {
    absent("archives")
}

pub(super) fn submitters(_: &Source) -> Result<BTreeMap<String, Vec<Owner>>> {
    absent("Gradescope's exports")
}

pub(super) fn text_of_page(_: &str) -> Result<PageText> {
    absent("submissions in HTML")
}
