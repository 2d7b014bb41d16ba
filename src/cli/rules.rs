//! `rules` and `languages`.

use super::arguments::{Choice, Output};
use super::{Status, files};
use crate::api::{BundledLanguage, Language, Result, RuleSheetOptions};

pub(super) fn sheet(choice: &Choice, output: &Output, rules: Vec<String>) -> Result<Status> {
    let language = choice.load(None)?;
    let options = output.options()?;
    let mut wanted = RuleSheetOptions::default();
    wanted.semantics.clone_from(&choice.semantics);
    wanted.rules = rules;
    let sheet = language.rule_sheet(&wanted)?;
    files::write(output.path.as_deref(), &files::inputs(&language, []), |out| sheet.render(&options, out))?;
    Ok(Status::Success)
}

pub(super) fn source(choice: &Choice, output: &Output) -> Result<Status> {
    let language = choice.load(None)?;
    let text = language.sources()[0].text();
    files::write(output.path.as_deref(), &files::inputs(&language, []), |out| {
        Ok(out.write_all(text.as_bytes())?)
    })?;
    Ok(Status::Success)
}

pub(super) fn languages() -> Result<Status> {
    files::write(None, &[], |out| {
        let all = Language::bundled()?;
        for (index, group) in all.chunk_by(|one, next| one.origin == next.origin).enumerate() {
            writeln!(out, "{}# {}", if index > 0 { "\n" } else { "" }, group[0].origin)?;
            for BundledLanguage { name, aliases, extensions, semantics, about, .. } in group {
                let names = [std::slice::from_ref(name), aliases].concat().join(", ");
                let files: String = extensions.iter().map(|extension| format!(" .{extension}")).collect();
                writeln!(out, "{names:<21} {:<37}{files:<11} {about}", semantics.join(", "))?;
            }
        }
        Ok(())
    })?;
    Ok(Status::Success)
}
