//! What every other folder stands on: source text, spans, diagnostics, files and cancelling.

pub(crate) mod code;
mod decode;
pub(crate) mod diagnostic;
pub(crate) mod error;
pub(crate) mod files;
mod id;
pub(crate) mod inert;
pub(crate) mod monitor;
mod reach;
pub(crate) mod search;
pub(crate) mod source;
pub(crate) mod span;
mod stack;
pub(crate) mod threads;

pub(crate) use id::id;
pub(crate) use reach::reachable;
pub(crate) use stack::{deep, with_stack};
