//! `derivant lsp`: a language server for proofs and rule files.
//!
//! One thread reads the editor's messages and another acts on them in order. So a change to a file can
//! cancel the check of its last text.

// The library's options cannot be built by a literal from outside it, and this code keeps to that.
#![allow(clippy::field_reassign_with_default)]

mod buffers;
mod document;
mod fixes;
mod rule_names;
mod session;

use std::collections::HashMap;
use std::sync::mpsc;
use std::thread;

use lsp_server::{Connection, Message};
use lsp_types::notification::{DidChangeTextDocument, DidOpenTextDocument, Exit, Notification as _};
use lsp_types::{
    CompletionOptions, InitializeResult, ServerCapabilities, ServerInfo, TextDocumentSyncKind,
    TextDocumentSyncOptions,
};

use crate::api::{CheckOptions, Diagnostic, Error, ErrorKind, Monitor, Result};
use session::Session;

/// What the command line says of every proof.
pub(crate) struct Settings {
    /// For the proofs that name none.
    pub language: Option<String>,
    pub options: CheckOptions,
    /// Adds the command's words for the options that a message is about.
    pub wording: fn(&Diagnostic) -> Diagnostic,
}

fn introduction() -> InitializeResult {
    let synchronisation = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(true.into()),
        ..TextDocumentSyncOptions::default()
    };
    InitializeResult {
        capabilities: ServerCapabilities {
            text_document_sync: Some(synchronisation.into()),
            hover_provider: Some(true.into()),
            completion_provider: Some(CompletionOptions::default()),
            code_action_provider: Some(true.into()),
            ..ServerCapabilities::default()
        },
        server_info: Some(ServerInfo {
            name: "derivant".to_owned(),
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
        }),
    }
}

fn broken(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Input, format!("cannot talk to the editor: {cause}"))
        .with_help("this command is for an editor to start; `derivant check FILE` is for a terminal")
}

/// Serves until the editor leaves. It gives whether the editor asked it to shut down first.
pub(crate) fn run(settings: Settings, stack: usize) -> Result<bool> {
    let (connection, threads) = Connection::stdio();
    let (id, client) = connection.initialize_start().map_err(broken)?;
    connection.initialize_finish(id, serde_json::json!(introduction())).map_err(broken)?;
    let was_shut_down = thread::scope(|scope| {
        let (jobs, queue) = mpsc::channel();
        let mut session = Session::new(&connection, settings, &client);
        let worker = thread::Builder::new().stack_size(stack).spawn_scoped(scope, move || {
            queue.into_iter().for_each(|(message, monitor)| session.act(message, monitor));
            session.is_shut_down
        })?;
        let mut latest = HashMap::<String, Monitor>::new();
        for message in &connection.receiver {
            let monitor = Monitor::default();
            if let Message::Notification(told) = &message {
                let is_new_text = [DidOpenTextDocument::METHOD, DidChangeTextDocument::METHOD]
                    .contains(&told.method.as_str());
                if told.method == Exit::METHOD {
                    break;
                }
                if is_new_text
                    && let Some(uri) = told.params["textDocument"]["uri"].as_str()
                    && let Some(earlier) = latest.insert(uri.to_owned(), monitor.clone())
                {
                    earlier.cancel();
                }
            }
            if jobs.send((message, monitor)).is_err() {
                break;
            }
        }
        drop(jobs);
        Ok::<_, Error>(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })?;
    drop(connection);
    threads.join().map_err(broken)?;
    Ok(was_shut_down)
}
