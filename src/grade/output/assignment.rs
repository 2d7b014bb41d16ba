//! An assignment file for exercises that were generated.

use std::io::Write;

use crate::base::error::Result;
use crate::grade::Roster;

/// The goals of an assignment that is to be written, one for each problem.
pub(crate) enum Goals<'a> {
    Common(Vec<&'a str>),
    /// In step with the roster's students.
    Own(&'a Roster, Vec<Vec<&'a str>>),
}

pub(crate) fn write_assignment(
    language: &str,
    semantics: &str,
    goals: &Goals,
    out: &mut dyn Write,
) -> Result<()> {
    let [language, semantics] = [language, semantics].map(toml::Value::from);
    let count = match goals {
        Goals::Common(goals) => goals.len(),
        Goals::Own(_, sheets) => sheets.first().map_or(0, Vec::len),
    };
    writeln!(out, "title = \"Exercises\"")?;
    for index in 0..count {
        writeln!(
            out,
            "\n[[problem]]\nid = \"p{}\"\nlanguage = {language}\nsemantics = {semantics}",
            index + 1
        )?;
        if let Goals::Common(goals) = goals {
            writeln!(out, "goal = {}", toml::Value::from(goals[index]))?;
        }
        writeln!(out, "points = 10")?;
    }
    let Goals::Own(roster, sheets) = goals else { return Ok(()) };
    for (person, sheet) in roster.directory.people.iter().zip(sheets) {
        let [name, ids] = [toml::Value::from(person.name.as_str()), toml::Value::from(person.ids.clone())];
        writeln!(out, "\n[[student]]\nname = {name}\nids = {ids}")?;
        for (&goal, number) in sheet.iter().zip(1..) {
            writeln!(out, "goals.p{number} = {}", toml::Value::from(goal))?;
        }
    }
    Ok(())
}
