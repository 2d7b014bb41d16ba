//! The open files, and what each of the editor's messages does.

use std::collections::BTreeMap;
use std::sync::Arc;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{Diagnostic, MarkupKind, Position, Range};
use serde::Deserialize;
use serde_json::{Value, json};

use super::buffers::{Buffers, path_of};
use super::document::{Checker, Document};
use super::{Settings, fixes, rule_names};
use crate::api::{LanguageChooser, Monitor};

pub(super) struct Session<'a> {
    connection: &'a Connection,
    settings: Settings,
    /// What the editor shows a hover in.
    markup: MarkupKind,
    chooser: LanguageChooser,
    /// By their addresses, as the editor spells them.
    documents: BTreeMap<String, Document>,
    pub is_shut_down: bool,
}

/// The parameters of every message that is acted on. An address stays text, since editors differ in
/// what they escape and the protocol's own types refuse some.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Parameters {
    text_document: TextDocument,
    #[serde(default)]
    content_changes: Vec<ContentChange>,
    #[serde(default)]
    position: Position,
    #[serde(default)]
    range: Range,
}

#[derive(Deserialize)]
struct TextDocument {
    uri: String,
    version: Option<i64>,
    text: Option<String>,
}

#[derive(Deserialize)]
struct ContentChange {
    text: String,
}

impl<'a> Session<'a> {
    /// `client` is what the editor said of itself.
    pub fn new(connection: &'a Connection, settings: Settings, client: &Value) -> Session<'a> {
        let formats =
            client.pointer("/capabilities/textDocument/hover/contentFormat").and_then(Value::as_array);
        let has_markdown = formats.is_some_and(|all| all.iter().any(|it| it == "markdown"));
        Session {
            connection,
            settings,
            markup: if has_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText },
            chooser: LanguageChooser::default(),
            documents: BTreeMap::new(),
            is_shut_down: false,
        }
    }

    pub fn act(&mut self, message: Message, monitor: Monitor) {
        match message {
            Message::Request(request) => {
                let response = self.respond(request);
                self.send(response);
            }
            Message::Notification(Notification { method, params }) => {
                if let Ok(parameters) = serde_json::from_value(params) {
                    self.heed(&method, parameters, monitor);
                }
            }
            Message::Response(_) => {}
        }
    }

    /// An editor that has left is noticed by the thread that reads.
    fn send(&self, message: impl Into<Message>) {
        let _ = self.connection.sender.send(message.into());
    }

    fn respond(&mut self, Request { id, method, params }: Request) -> Response {
        let answer: fn(&Session, &Document, &Parameters) -> Value = match method.as_str() {
            _ if self.is_shut_down => {
                return Response::new_err(
                    id,
                    ErrorCode::InvalidRequest as i32,
                    "the server is shut down".to_owned(),
                );
            }
            request::Shutdown::METHOD => {
                self.is_shut_down = true;
                return Response::new_ok(id, ());
            }
            request::HoverRequest::METHOD => {
                |session, it, asked| json!(rule_names::hover(it, asked.position, &session.markup))
            }
            request::Completion::METHOD => {
                |session, it, asked| json!(rule_names::completions(it, asked.position, &session.markup))
            }
            request::CodeActionRequest::METHOD => {
                |_, it, asked| json!(fixes::actions(it, &asked.text_document.uri, asked.range))
            }
            _ => {
                return Response::new_err(
                    id,
                    ErrorCode::MethodNotFound as i32,
                    format!("there is no method {method}"),
                );
            }
        };
        match serde_json::from_value::<Parameters>(params) {
            Ok(asked) => Response::new_ok(
                id,
                self.documents.get(&asked.text_document.uri).map(|it| answer(self, it, &asked)),
            ),
            Err(cause) => Response::new_err(id, ErrorCode::InvalidParams as i32, cause.to_string()),
        }
    }

    fn heed(&mut self, method: &str, mut told: Parameters, monitor: Monitor) {
        let TextDocument { uri, version, text } = told.text_document;
        match method {
            notification::DidOpenTextDocument::METHOD | notification::DidChangeTextDocument::METHOD => {
                let Some(text) = told.content_changes.pop().map(|it| it.text).or(text) else { return };
                let mut document = Document::new(path_of(&uri), &text, version.unwrap_or(0), monitor);
                document.languages = self.documents.remove(&uri).map(|it| it.languages).unwrap_or_default();
                let is_rule_file = document.is_rule_file();
                let is_latest = !document.monitor.is_cancelled();
                self.documents.insert(uri.clone(), document);
                self.diagnose(&uri);
                if is_rule_file && is_latest {
                    self.diagnose_others(&uri);
                }
            }
            // Another file may include this one.
            notification::DidSaveTextDocument::METHOD => self.diagnose_others(&uri),
            notification::DidCloseTextDocument::METHOD => {
                if self.documents.remove(&uri).is_some_and(|it| it.is_rule_file()) {
                    self.diagnose_others(&uri);
                }
                self.publish(&uri, None, &[]);
            }
            _ => {}
        }
    }

    fn diagnose_others(&mut self, changed: &str) {
        self.chooser.forget_rule_files();
        let others: Vec<_> = self.documents.keys().filter(|&it| it != changed).cloned().collect();
        others.iter().for_each(|uri| self.diagnose(uri));
    }

    fn diagnose(&mut self, uri: &str) {
        let mut buffers = Buffers::default();
        self.documents.values().for_each(|it| buffers.insert(&it.path, Arc::clone(&it.text)));
        let checker = Checker { settings: &self.settings, chooser: &self.chooser, files: Arc::new(buffers) };
        let Some(document) = self.documents.get_mut(uri) else { return };
        let version = document.version;
        if let Some(diagnostics) = document.diagnose(&checker) {
            self.publish(uri, Some(version), &diagnostics);
        }
    }

    fn publish(&self, uri: &str, version: Option<i64>, diagnostics: &[Diagnostic]) {
        let mut parameters = json!({ "uri": uri, "diagnostics": diagnostics });
        if let Some(version) = version {
            parameters["version"] = version.into();
        }
        self.send(Notification::new(notification::PublishDiagnostics::METHOD.to_owned(), parameters));
    }
}
