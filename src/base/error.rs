//! Why something could not be done.

use std::fmt;

use super::code::Code;
use super::diagnostic::{Diagnostic, Setting, Severity};
use super::span::Span;

/// The result of anything that reads users' input.
pub type Result<T, E = Error> = std::result::Result<T, E>;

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
    /// The caller stopped the work, through its [`Monitor`](crate::Monitor).
    Cancelled,
}

/// Why something could not be done.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    diagnostic: Box<Diagnostic>,
}

impl Error {
    /// An error of a front end's own, to be shown as the library's are.
    #[cold]
    #[inline(never)]
    pub fn new(kind: ErrorKind, title: impl Into<String>) -> Error {
        let code = match kind {
            ErrorKind::Input => Code::BadInput,
            ErrorKind::NoDerivation => Code::NoDerivation,
            ErrorKind::Limit => Code::Limit,
            ErrorKind::Output(_) => Code::CannotWrite,
            ErrorKind::Cancelled => Code::Cancelled,
        };
        Error { kind, diagnostic: Box::new(Diagnostic::new(Severity::Error, code, title)) }
    }

    pub(crate) fn input(title: impl Into<String>) -> Error {
        Error::new(ErrorKind::Input, title)
    }

    pub(crate) fn limit(title: impl Into<String>) -> Error {
        Error::new(ErrorKind::Limit, title)
    }

    /// Never inlined: a diagnostic is large, and would swell each frame of a deep recursion.
    #[cold]
    #[inline(never)]
    fn changed(mut self, change: impl FnOnce(Diagnostic) -> Diagnostic) -> Error {
        *self.diagnostic = change(*self.diagnostic);
        self
    }

    pub(crate) fn at(self, span: impl Into<Option<Span>>) -> Error {
        self.changed(|it| it.at(span))
    }

    /// Locates an error that has no span yet.
    pub(crate) fn or_at(self, span: impl Into<Option<Span>>) -> Error {
        if self.diagnostic.span.is_some() { self } else { self.at(span) }
    }

    pub(crate) fn with_code(self, code: Code) -> Error {
        self.changed(|it| Diagnostic { code, ..it })
    }

    pub(crate) fn with_label(self, label: impl Into<String>) -> Error {
        self.changed(|it| it.with_label(label))
    }

    pub(crate) fn with_note(self, heading: &'static str, text: impl Into<String>) -> Error {
        self.changed(|it| it.with_note(heading, text))
    }

    /// The same error, with this to try.
    pub fn with_help(self, help: impl Into<String>) -> Error {
        self.changed(|it| it.with_help(help))
    }

    pub(crate) fn with_settings(self, settings: impl IntoIterator<Item = Setting>) -> Error {
        self.changed(|it| it.with_settings(settings))
    }

    pub(crate) fn with_any_help(self, help: Option<String>) -> Error {
        self.changed(|it| Diagnostic { help, ..it })
    }

    pub(crate) fn with_further(self, others: impl IntoIterator<Item = Error>) -> Error {
        self.changed(|it| Diagnostic {
            further: others.into_iter().map(|other| *other.diagnostic).collect(),
            ..it
        })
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
    Error::input(format!("there is no {what} `{name}`")).with_help(help)
}

/// A user's text for a message, cut off where it is long.
pub(crate) fn shortened(text: &str) -> &str {
    &text[..text.floor_char_boundary(80)]
}
