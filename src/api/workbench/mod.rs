//! The engine of the page in the browser: one request in, one answer out.

mod check;
mod derive;
mod export;
mod language;
mod message;
mod page;
mod request;
mod steps;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use serde::Serialize;

pub use page::{PageFile, WorkbenchPage};

use super::language::catalogue_for;
use super::{
    EditorLines, Error, Language, LanguageChooser, MemoryFiles, Monitor, RenderOptions, Result, Source,
};
use crate::render::Format;
use message::{Message, messages};
use request::{Job, Request, Work};

/// Answers the workbench's page, whether behind a server or as WebAssembly. Threads can share it.
///
/// A request holds every text that it is about, so none can reach a file. Requests and answers are
/// JSON whose shape is a matter between this function and the [page](WorkbenchPage) of the same release.
///
/// ```
/// use derivant::{Monitor, Workbench};
///
/// let request = r#"{"job": {"kind": "derive"}, "work": {"language": "expr", "text": "6 * 7"}}"#;
/// let answer = Workbench::default().answer(request.as_bytes(), &Monitor::default());
/// assert!(answer.contains("42"));
/// ```
#[derive(Debug, Default)]
pub struct Workbench {
    bundled: LanguageChooser,
    /// The latest that came from a request's files.
    own: Mutex<Option<OwnLanguage>>,
}

#[derive(Debug)]
struct OwnLanguage {
    name: String,
    files: BTreeMap<String, String>,
    language: Language,
}

/// All that one request works with.
struct Desk<'a> {
    workbench: &'a Workbench,
    work: &'a Work,
    monitor: &'a Monitor,
    /// The text in the editor, among the request's files.
    source: Source,
    files: Arc<MemoryFiles>,
    lines: EditorLines,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Answer<T> {
    Done(T),
    Failed(Vec<Message>),
}

fn json<T: Serialize>(answer: Answer<T>) -> String {
    serde_json::to_string(&answer).expect("an answer is plain data")
}

impl Workbench {
    /// In bytes. A larger request is refused.
    pub const LARGEST_REQUEST: usize = 2 << 20;

    /// Does what a request asks. Whatever goes wrong is in the answer.
    pub fn answer(&self, request: &[u8], monitor: &Monitor) -> String {
        let answer = Request::read(request)
            .and_then(|Request { job, work }| Ok(self.desk(&work, monitor)?.answer(job)));
        answer.unwrap_or_else(|error| json::<()>(Answer::Failed(messages(error.diagnostic(), None))))
    }

    fn desk<'a>(&'a self, work: &'a Work, monitor: &'a Monitor) -> Result<Desk<'a>> {
        let mut files = MemoryFiles::default();
        work.files.iter().for_each(|(path, text)| files.insert(path, text.as_str()));
        files.insert(&work.name, work.text.as_str());
        let files = Arc::new(files);
        let source = Source::open_in(Arc::clone(&files) as _, &work.name)?;
        Ok(Desk { workbench: self, work, monitor, source, files, lines: EditorLines::new(&work.text) })
    }
}

impl Desk<'_> {
    fn answer(&self, job: Job) -> String {
        match job {
            Job::Describe => self.reply(self.describe()),
            Job::Rules => self.reply(self.rules()),
            Job::Derive => self.reply(self.derive()),
            Job::Graph => self.reply(self.graph()),
            Job::Check => self.reply(self.check()),
            Job::Suggest => self.reply(self.suggest()),
            Job::Advise { step } => self.reply(self.advise(step)),
            Job::Edit { step, change } => self.reply(self.edit(step, &change)),
            Job::Exercise { seed } => self.reply(self.exercise(seed)),
            Job::Export(export) => self.reply(self.export(&export)),
            Job::Decode { name, bytes } => self.reply(decode(name, &bytes)),
        }
    }

    fn reply<T: Serialize>(&self, outcome: Result<T>) -> String {
        json(outcome.map_or_else(|error| Answer::Failed(self.messages_of(&error)), Answer::Done))
    }

    fn messages_of(&self, error: &Error) -> Vec<Message> {
        messages(error.diagnostic(), Some(self))
    }

    /// The one that the page has selected.
    fn language(&self) -> Result<Language> {
        self.language_named(&self.work.language)
    }

    fn language_named(&self, name: &str) -> Result<Language> {
        if catalogue_for(&self.source).find(name).is_some() {
            return self.workbench.bundled.language_named(name, Arc::clone(&self.files) as _);
        }
        let own = || self.workbench.own.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = own().as_ref().filter(|it| it.name == name && it.files == self.work.files) {
            return Ok(known.language.clone());
        }
        let language = Language::load_in(Arc::clone(&self.files) as _, name)?;
        *own() = Some(OwnLanguage {
            name: name.to_owned(),
            files: self.work.files.clone(),
            language: language.clone(),
        });
        Ok(language)
    }

    /// For what the page draws itself.
    fn drawing_options(&self) -> RenderOptions {
        RenderOptions { format: Format::Html, monitor: self.monitor.clone(), ..RenderOptions::default() }
    }
}

/// The text of a dropped file, however it was saved. Each character of `bytes` is one byte.
fn decode(name: String, bytes: &str) -> Result<String> {
    let bytes: Vec<_> = bytes.chars().map(|it| it as u8).collect();
    Ok(Source::read(name, &bytes[..])?.text().to_owned())
}
