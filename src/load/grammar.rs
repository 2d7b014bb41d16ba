//! Which hand-written grammar, if any, reads a language's programs.

use super::file::RuleFile;
use super::{Catalogue, inherit};
use crate::base::error::{Result, unknown};
use crate::syntax::handwritten::ProgramGrammar;

/// A grammar reads only the forms and spellings of the bundled files that name it. A file with any
/// others is parsed from its notations, so that a changed copy of a bundled file works as it stands.
pub(super) fn program_grammar(file: &RuleFile, catalogue: &Catalogue) -> Result<Option<ProgramGrammar>> {
    let named = named_by(file, catalogue)?;
    // One that lacks only its later sections has the same forms.
    let is_start_of = |text: &str, rules: &str| {
        rules.strip_prefix(text).is_some_and(|rest| {
            rest.is_empty() || rest.starts_with("semantics ") || rest.starts_with("exercises")
        })
    };
    let is_bundled = |text: &str| catalogue.languages.iter().any(|it| is_start_of(text, it.rules));
    if file.source_of_forms.as_ref().is_some_and(|source| is_bundled(source.text())) {
        return Ok(named);
    }
    // A copy need not have the `grammar` line: the first release had none.
    for bundled in catalogue.languages.iter().filter(|it| it.has_own_grammar()) {
        let original = inherit::load(&bundled.source(), catalogue)?;
        if original.forms_text == file.forms_text {
            return named_by(&original, catalogue);
        }
    }
    Ok(None)
}

fn named_by(file: &RuleFile, catalogue: &Catalogue) -> Result<Option<ProgramGrammar>> {
    let Some(name) = &file.grammar else { return Ok(None) };
    match catalogue.grammars.iter().find(|it| it.file == name.text) {
        Some(grammar) => Ok(Some(grammar.parse)),
        None => {
            let known: Vec<_> = catalogue.grammars.iter().map(|it| it.file).collect();
            Err(unknown("built-in grammar", &name.text, &known).at(name.span.clone()))
        }
    }
}
