//! Loading a language.

use std::path::Path;

use crate::base::error::Result;
use crate::base::source::Source;
use crate::load;
use crate::rules::Language;

impl Language {
    /// A bundled language by its name, or else the rule file at this path.
    ///
    /// ```
    /// let language = derivant::Language::load("arith")?;
    /// assert_eq!(language.semantics().collect::<Vec<_>>(), ["big", "small", "types"]);
    /// # Ok::<(), derivant::Error>(())
    /// ```
    pub fn load(name_or_path: &str) -> Result<Language> {
        super::bundled::named(name_or_path, Path::new(""))
    }

    /// Loads the text of a rule file.
    pub fn from_rules(source: &Source) -> Result<Language> {
        load::load(source, &super::bundled::on_disk())
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names of its semantics. The first is the default.
    pub fn semantics(&self) -> impl Iterator<Item = &str> {
        self.semantics.iter().map(|semantics| semantics.name.as_str())
    }
}
