//! What every other folder stands on: source text, spans and diagnostics.

mod decode;
pub(crate) mod error;
mod id;
pub(crate) mod source;
mod stack;

pub(crate) use id::id;
pub(crate) use stack::deep;
