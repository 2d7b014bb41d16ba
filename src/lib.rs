//! Derive, typeset and check the inference-rule trees of programming-language semantics.

mod api;
mod base;
mod check;
#[cfg(not(target_arch = "wasm32"))]
#[doc(hidden)]
pub mod cli;
mod derive;
mod exercise;
mod generate;
mod grade;
mod kernel;
mod load;
mod phrase;
mod present;
mod proof;
mod property;
mod render;
mod rules;
mod syntax;
mod term;

pub use api::*;
