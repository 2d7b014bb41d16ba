//! Loading a language, and listing the bundled ones.

use std::path::Path;
use std::sync::Arc;

use super::Disk;
use super::bundled::{LANGUAGES, catalogue};
use super::loaded::Loaded;
use crate::base::diagnostic::Setting;
use crate::base::error::{Error, Result};
use crate::base::files::Files;
use crate::base::source::Source;
use crate::grade::Assignment;
use crate::load::{self, Catalogue};
use crate::rules;

/// A language's syntax, and the rules of each of its semantics. Cloning is cheap.
#[derive(Clone)]
pub struct Language(pub(crate) Arc<Loaded>);

/// A language that needs no rule file.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct BundledLanguage {
    /// What [`Language::load`] takes.
    pub name: String,
    /// The book or the kind of course that it comes from.
    pub origin: String,
    /// Its other names.
    pub aliases: Vec<String>,
    /// The extensions of its programs' files, without the dot.
    pub extensions: Vec<String>,
    /// The names of its semantics. The first is the default.
    pub semantics: Vec<String>,
    /// One line that says what it is.
    pub about: String,
}

/// The names in a text are looked for among the files that it came from, or else on the disk.
pub(super) fn catalogue_for(source: &Source) -> Catalogue {
    catalogue(source.location().map_or_else(|| Arc::new(Disk) as _, |it| Arc::clone(&it.files)))
}

impl Language {
    /// A bundled language by its name, or else the rule file at this path.
    ///
    /// ```
    /// let language = derivant::Language::load("arith")?;
    /// assert_eq!(language.semantics().collect::<Vec<_>>(), ["big", "small", "types"]);
    /// # Ok::<(), derivant::Error>(())
    /// ```
    pub fn load(name_or_path: &str) -> Result<Language> {
        Language::load_in(Arc::new(Disk), name_or_path)
    }

    /// As [`Language::load`], where a path is one of these files.
    pub fn load_in(files: Arc<dyn Files>, name_or_path: &str) -> Result<Language> {
        let catalogue = catalogue(files);
        match catalogue.find(name_or_path) {
            Some(bundled) => Ok(Language(Arc::new(Loaded::bundled(bundled)))),
            None => load::named(name_or_path, &catalogue.working_folder, &catalogue).map(Language::whole),
        }
    }

    /// Loads the text of a rule file.
    pub fn from_rules(source: &Source) -> Result<Language> {
        load::load(source, &catalogue_for(source)).map(Language::whole)
    }

    pub(super) fn whole(language: rules::Language) -> Language {
        Language(Arc::new(Loaded::Whole(language)))
    }

    /// The bundled language that the extension of a program's file stands for.
    pub fn of_file(path: Option<&Path>) -> Result<Language> {
        Language::load(name_by_extension(path)?)
    }

    /// The names of the bundled languages.
    pub fn bundled_names() -> impl Iterator<Item = &'static str> {
        LANGUAGES.iter().map(|it| it.name)
    }

    /// Each bundled language, described. This loads them all.
    pub fn bundled() -> Result<Vec<BundledLanguage>> {
        let owned = |texts: &[&str]| texts.iter().map(|&it| it.to_owned()).collect();
        let describe = |entry: &load::Bundled| {
            let language = Language::load(entry.name)?;
            Ok(BundledLanguage {
                name: entry.name.to_owned(),
                origin: entry.origin.to_owned(),
                aliases: owned(entry.aliases),
                extensions: owned(entry.extensions),
                semantics: language.semantics().map(str::to_owned).collect(),
                about: language.0.about.clone(),
            })
        };
        LANGUAGES.iter().map(describe).collect()
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The names of its semantics. The first is the default.
    pub fn semantics(&self) -> impl Iterator<Item = &str> {
        self.0.semantics.iter().map(|semantics| semantics.name.as_str())
    }

    /// Its rule file, then those that it extends.
    pub fn sources(&self) -> &[Source] {
        self.0.sources()
    }
}

impl std::fmt::Debug for Language {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        rules::Language::fmt(&self.0, formatter)
    }
}

pub(super) fn name_by_extension(path: Option<&Path>) -> Result<&'static str> {
    let extension = path.and_then(Path::extension).unwrap_or_default().to_string_lossy().to_lowercase();
    LANGUAGES.iter().find(|it| it.extensions.contains(&extension.as_str())).map(|it| it.name).ok_or_else(
        || {
            let names: Vec<_> = Language::bundled_names().collect();
            Error::input("which language is this?")
                .with_help(format!("name a rule file, or one of {}", names.join(", ")))
                .with_settings([Setting::Language])
        },
    )
}

impl Assignment {
    /// Reads an assignment's TOML, and loads the language of each problem.
    pub fn read(source: &Source) -> Result<Assignment> {
        Assignment::load(source, &catalogue_for(source))
    }
}
