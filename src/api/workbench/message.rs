//! Diagnostics as the page shows them.

use serde::Serialize;

use super::Desk;
use crate::api::{Diagnostic, EditorPosition, Setting, Severity, TextRange};

#[derive(Serialize)]
pub(super) struct Message {
    pub severity: Severity,
    title: String,
    detail: Option<String>,
    help: Option<String>,
    /// Each is a heading and a text whose lines must stay as they are.
    notes: Vec<(String, String)>,
    /// In the editor.
    range: Option<[EditorPosition; 2]>,
    /// The place, where it is in another file.
    elsewhere: Option<String>,
}

impl Desk<'_> {
    /// `None` if it is not in the editor's text.
    pub(super) fn locate(&self, file: &str, range: TextRange) -> Option<[EditorPosition; 2]> {
        (file == self.source.name()).then(|| self.lines.locate(range))
    }
}

/// The help, with the page's own words for the settings that it is about.
fn help(diagnostic: &Diagnostic) -> Option<String> {
    let help = diagnostic.help()?;
    Some(match diagnostic.settings() {
        [Setting::MaxNodes | Setting::MaxTerms | Setting::Steps, ..] => {
            "if it does end, the command can go further than this page".to_owned()
        }
        [Setting::Preamble, ..] => format!("{help} (open the two files together)"),
        [Setting::IgnoreNames, ..] => format!("{help} (see Rule names, over the text)"),
        _ => help.to_owned(),
    })
}

impl Message {
    pub fn of(diagnostic: &Diagnostic, desk: Option<&Desk>) -> Message {
        let place = diagnostic.file().zip(diagnostic.range());
        let range = desk.zip(place).and_then(|(desk, (file, range))| desk.locate(file, range));
        Message {
            severity: diagnostic.severity(),
            title: diagnostic.title.clone(),
            detail: diagnostic.label.clone(),
            help: help(diagnostic),
            notes: diagnostic.notes().map(|(heading, text)| (heading.to_owned(), text.to_owned())).collect(),
            range,
            elsewhere: place
                .filter(|_| range.is_none())
                .map(|(file, range)| format!("{file}, line {}", range.line)),
        }
    }
}

/// A diagnostic, and those that were found with it.
pub(super) fn messages(diagnostic: &Diagnostic, desk: Option<&Desk>) -> Vec<Message> {
    std::iter::once(diagnostic).chain(diagnostic.further()).map(|it| Message::of(it, desk)).collect()
}
