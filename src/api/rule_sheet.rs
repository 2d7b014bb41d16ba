//! A language's grammar and rules.

use std::io::Write;

use super::{Language, json};
use crate::base::error::{Result, unknown};
use crate::present::{Presenter, RenderOptions};
use crate::render;
use crate::rules::{Semantics, SemanticsId};
use crate::term::Terms;

/// Which rules to show.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RuleSheetOptions {
    /// The semantics. Without one, it is the first that has the first of `rules`.
    pub semantics: Option<String>,
    /// The names of the rules. With none, the sheet has all, and the grammar too.
    pub rules: Vec<String>,
}

/// Some or all of the rules of one semantics.
#[derive(Clone, Debug)]
pub struct RuleSheet {
    language: Language,
    semantics: SemanticsId,
    names: Vec<String>,
}

impl Language {
    /// The rule sheet, made from the very rules that derive and check.
    ///
    /// ```
    /// let sheet = derivant::Language::load("expr")?.rule_sheet(&Default::default())?;
    /// assert_eq!(sheet.data().rules[0].conclusion, "i ⇓ i");
    /// # Ok::<(), derivant::Error>(())
    /// ```
    pub fn rule_sheet(&self, options: &RuleSheetOptions) -> Result<RuleSheet> {
        let has = |semantics: &Semantics, name: &str| semantics.rules.iter().any(|rule| rule.is_called(name));
        let mut semantics = self.0.semantics_named(options.semantics.as_deref())?;
        if let (None, Some(name)) = (&options.semantics, options.rules.first()) {
            semantics = self.0.semantics.iter().find(|it| has(it, name)).unwrap_or(semantics);
        }
        if let Some(name) = options.rules.iter().find(|name| !has(semantics, name)) {
            let mut known: Vec<_> = semantics.rules.iter().map(|rule| rule.name.as_str()).collect();
            known.dedup();
            return Err(unknown("rule", name, &known));
        }
        Ok(RuleSheet { language: self.clone(), semantics: semantics.id, names: options.rules.clone() })
    }
}

impl RuleSheet {
    /// Its rules, spelled out.
    pub fn data(&self) -> json::Rules {
        render::json::rules(
            &self.present(&RenderOptions::default(), &mut self.language.0.terms.clone()).finish(),
        )
    }

    /// Writes the sheet.
    pub fn render(&self, options: &RenderOptions, out: &mut dyn Write) -> Result<()> {
        self.present(options, &mut self.language.0.terms.clone()).write(out)
    }

    pub(super) fn present<'a>(&'a self, options: &'a RenderOptions, terms: &'a mut Terms) -> Presenter<'a> {
        let semantics = &self.language.0.semantics[self.semantics];
        let mut presenter = Presenter::new(&self.language.0, semantics, options, terms);
        presenter.rule_sheet(semantics, &self.names);
        presenter
    }
}
