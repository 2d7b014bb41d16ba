//! Text to terms and back.

pub(crate) mod lexicon;
