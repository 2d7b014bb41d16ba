//! Located messages for people.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer};

use super::code::Code;
use super::inert::inert;
use super::span::{Span, TextRange};

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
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

/// An option that a message's help is about. Each front end has its own word for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// The language of a program or a proof.
    Language,
    /// The semantics, set to this one.
    Semantics(String),
    /// The output format, set to this one.
    Format(&'static str),
    /// How many levels of a tree are shown.
    Depth,
    /// After how many steps a trace stops.
    Steps,
    /// The most nodes of a derivation.
    MaxNodes,
    /// The most terms of a graph.
    MaxTerms,
    /// Whether the names of rules are looked at.
    IgnoreNames,
    /// The size of an exercise.
    Size,
    /// The rules that an exercise uses.
    Uses,
    /// The number of exercises.
    Count,
    /// The language, set to this one.
    LanguageNamed(String),
    /// The file of a course's macros.
    Preamble,
}

/// A message for a person: where, what, and what to try.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) code: Code,
    pub(crate) title: String,
    pub(crate) span: Option<Span>,
    /// Shown beside the carets.
    pub(crate) label: Option<String>,
    /// Each is a heading, such as `rule`, and a text.
    pub(crate) notes: Vec<(&'static str, String)>,
    pub(crate) help: Option<String>,
    pub(crate) settings: Vec<Setting>,
    pub(crate) further: Vec<Diagnostic>,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, code: Code, title: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity,
            code,
            title: title.into(),
            span: None,
            label: None,
            notes: Vec::new(),
            help: None,
            settings: Vec::new(),
            further: Vec::new(),
        }
    }

    pub(crate) fn error(code: Code, title: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Error, code, title)
    }

    pub(crate) fn note(code: Code, title: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Note, code, title)
    }

    pub(crate) fn at(self, span: impl Into<Option<Span>>) -> Diagnostic {
        Diagnostic { span: span.into(), ..self }
    }

    pub(crate) fn with_label(self, label: impl Into<String>) -> Diagnostic {
        Diagnostic { label: Some(label.into()), ..self }
    }

    pub(crate) fn with_note(mut self, heading: &'static str, text: impl Into<String>) -> Diagnostic {
        self.notes.push((heading, text.into()));
        self
    }

    /// The same message, with this to try.
    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    pub(crate) fn with_settings(self, settings: impl IntoIterator<Item = Setting>) -> Diagnostic {
        Diagnostic { settings: settings.into_iter().collect(), ..self }
    }

    /// The options that its help is about.
    pub fn settings(&self) -> &[Setting] {
        &self.settings
    }

    /// What kind of message it is, such as `wrong-result`. Wordings may change, and codes do not.
    pub fn code(&self) -> &'static str {
        self.code.text()
    }

    /// The name of the source that it is about, which may be one that a proof includes.
    pub fn file(&self) -> Option<&str> {
        self.span.as_ref().map(|span| span.source.name())
    }

    /// The part of that source that it is about.
    pub fn range(&self) -> Option<TextRange> {
        self.span.as_ref().map(Span::range)
    }

    /// What else there is to say, each under a heading such as `rule`.
    pub fn notes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.notes.iter().map(|(heading, text)| (*heading, text.as_str()))
    }

    /// The other mistakes that were found with this one, as those of a rule file are.
    pub fn further(&self) -> &[Diagnostic] {
        &self.further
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

    /// The whole report, with the line and its carets, and then any further ones. `colour` adds terminal
    /// escapes.
    pub fn report(&self, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Hole => Level::WARNING.with_name("hole"),
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(&self.title));
        let excerpt = self.span.as_ref().map(Excerpt::around);
        // The renderer replaces control characters everywhere but here.
        let path = self.file().map(inert).unwrap_or_default();
        if let (Some(span), Some(excerpt)) = (&self.span, &excerpt) {
            let carets = AnnotationKind::Primary.span(excerpt.carets.clone()).label(self.label.as_deref());
            let mut snippet = annotate_snippets::Snippet::source(&*excerpt.line).line_start(excerpt.number);
            if excerpt.is_cut {
                let (line, column) = span.line_and_column();
                group = group.element(Origin::path(&path).line(line).char_column(column));
            } else {
                snippet = snippet.path(&path);
            }
            group = group.element(snippet.annotation(carets));
        } else if let Some(label) = &self.label {
            group = group.element(Level::NOTE.message(label));
        }
        for (heading, text) in &self.notes {
            group = group.element(Level::NOTE.with_name(*heading).message(text));
        }
        // A wrong guess garbles only what is not ASCII.
        if let Some(encoding) = self.span.as_ref().and_then(|it| it.source.guessed_encoding())
            && self.severity == Severity::Error
            && excerpt.as_ref().is_some_and(|it| !it.line.is_ascii())
        {
            let note = format!(
                "this file is not in UTF-8, and was read as {encoding}; if the line looks garbled, save it as UTF-8"
            );
            group = group.element(Level::NOTE.message(note));
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help));
        }
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        self.further.iter().fold(renderer.render(&[group]), |all, next| all + "\n\n" + &next.report(colour))
    }
}

/// The first line of a span. A report shows no more, so that it stays short.
struct Excerpt {
    line: String,
    number: usize,
    carets: std::ops::Range<usize>,
    /// Whether the start of a very long line is left out.
    is_cut: bool,
}

impl Excerpt {
    /// In bytes, on either side of where the span starts. The renderer shows less, but measures all.
    const REACH: usize = 400;

    fn around(span: &Span) -> Excerpt {
        let text = span.source.text();
        let at = text.floor_char_boundary(span.bytes.start);
        let whole = span.source.line_around(at);
        let start = text.ceil_char_boundary(whole.start.max(at.saturating_sub(Excerpt::REACH)));
        let end = text.floor_char_boundary(whole.end.min(at + Excerpt::REACH));
        let last = text.floor_char_boundary(span.bytes.end.clamp(at, end));
        let line = text[start..end].to_owned() + if end < whole.end { "..." } else { "" };
        Excerpt { line, number: span.line(), carets: at - start..last - start, is_cut: start > whole.start }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.report(false))
    }
}
