//! Located messages, and the errors that carry them.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer};

use crate::base::source::Span;

/// The result of anything that reads users' input.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// Something is wrong.
    Error,
    /// A step of a proof is taken on trust.
    Hole,
    /// Worth knowing, and no fault.
    Note,
}

/// A message for a person: where, what, and what to try.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) title: String,
    pub(crate) span: Option<Span>,
    /// Shown beside the carets.
    pub(crate) label: Option<String>,
    /// Each is a heading, such as `rule`, and a text.
    pub(crate) notes: Vec<(&'static str, String)>,
    pub(crate) help: Option<String>,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, title: impl Into<String>) -> Diagnostic {
        Diagnostic { severity, title: title.into(), span: None, label: None, notes: Vec::new(), help: None }
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What happened and why, without the span.
    pub fn message(&self) -> String {
        match &self.label {
            Some(label) => format!("{}: {label}", self.title),
            None => self.title.clone(),
        }
    }

    /// What to try.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The line and column that it is about, both counted from 1.
    pub fn line_and_column(&self) -> Option<(usize, usize)> {
        self.span.as_ref().map(Span::line_and_column)
    }

    /// The whole report, with the line and its carets. `colour` adds terminal escapes.
    pub fn report(&self, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Hole => Level::WARNING.with_name("hole"),
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(&self.title));
        let excerpt = self.span.as_ref().map(Excerpt::around);
        if let (Some(span), Some(excerpt)) = (&self.span, &excerpt) {
            let carets = AnnotationKind::Primary.span(excerpt.carets.clone()).label(self.label.as_deref());
            let snippet = annotate_snippets::Snippet::source(excerpt.line)
                .line_start(excerpt.number)
                .path(span.source.name());
            group = group.element(snippet.annotation(carets));
        } else if let Some(label) = &self.label {
            group = group.element(Level::NOTE.message(label));
        }
        for (heading, text) in &self.notes {
            group = group.element(Level::NOTE.with_name(*heading).message(text));
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help));
        }
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group])
    }
}

/// The first line of a span. A report shows no more, so that it stays short.
struct Excerpt<'a> {
    line: &'a str,
    number: usize,
    carets: std::ops::Range<usize>,
}

impl Excerpt<'_> {
    fn around(span: &Span) -> Excerpt<'_> {
        let text = span.source.text();
        let at = text.floor_char_boundary(span.bytes.start);
        let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
        let end = text[at..].find('\n').map_or(text.len(), |length| at + length);
        let last = text.floor_char_boundary(span.bytes.end.clamp(at, end));
        Excerpt {
            line: &text[start..end],
            number: span.line_and_column().0,
            carets: at - start..last - start,
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.report(false))
    }
}

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A wrong call, or input that cannot be read or parsed.
    Input,
    /// The rules derive nothing for the goal, or a term is stuck.
    NoDerivation,
    /// A limit was reached, or the derivation is infinite.
    Limit,
    /// The output cannot be written.
    Output(std::io::ErrorKind),
}

/// Why something could not be done.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    diagnostic: Box<Diagnostic>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, title: impl Into<String>) -> Error {
        Error { kind, diagnostic: Box::new(Diagnostic::new(Severity::Error, title)) }
    }

    pub(crate) fn input(title: impl Into<String>) -> Error {
        Error::new(ErrorKind::Input, title)
    }

    pub(crate) fn limit(title: impl Into<String>) -> Error {
        Error::new(ErrorKind::Limit, title)
    }

    pub(crate) fn at(mut self, span: impl Into<Option<Span>>) -> Error {
        self.diagnostic.span = span.into();
        self
    }

    pub(crate) fn label(mut self, label: impl Into<String>) -> Error {
        self.diagnostic.label = Some(label.into());
        self
    }

    pub(crate) fn note(mut self, heading: &'static str, text: impl Into<String>) -> Error {
        self.diagnostic.notes.push((heading, text.into()));
        self
    }

    pub(crate) fn help(mut self, help: impl Into<Option<String>>) -> Error {
        self.diagnostic.help = help.into();
        self
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The message for a person.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic.fmt(formatter)
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(cause: std::io::Error) -> Error {
        Error::new(ErrorKind::Output(cause.kind()), format!("cannot write the output: {cause}"))
    }
}

/// The candidate that `name` is most likely a slip for.
pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name: String = name.to_lowercase().chars().take(100).collect();
    let scored = candidates.into_iter().map(|it| (strsim::jaro_winkler(&name, &it.to_lowercase()), it));
    let best = scored.reduce(|best, next| if next.0 > best.0 { next } else { best });
    best.filter(|(score, _)| *score > 0.7).map(|(_, candidate)| candidate)
}

/// The error for a name that is none of `known`.
pub(crate) fn unknown(what: &str, name: &str, known: &[&str]) -> Error {
    let choices = format!("the choices are {}", known.join(", "));
    let help = match nearest(name, known.iter().copied()) {
        Some(near) => format!("did you mean `{near}`? Otherwise {choices}"),
        None => choices,
    };
    Error::input(format!("there is no {what} `{name}`")).help(help)
}
