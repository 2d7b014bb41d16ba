//! What a rule file says of the exercises for one semantics.

use std::ops::RangeInclusive;

use crate::base::span::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct Steering {
    /// The nodes of an exercise, where no size is asked for.
    pub size: Option<RangeInclusive<u64>>,
    pub phrases: Vec<Phrase>,
    /// The phrase that whole programs come from.
    pub start: Option<usize>,
    /// Whether it all comes from files that are extended, and so knows nothing of the newest rules.
    pub is_inherited: bool,
}

/// A named set of texts.
#[derive(Clone, Debug)]
pub(crate) struct Phrase {
    pub span: Span,
    pub choices: Vec<Choice>,
}

#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub span: Span,
    pub pieces: Vec<Piece>,
}

#[derive(Clone, Debug)]
pub(crate) enum Piece {
    Text(String),
    Number(RangeInclusive<u64>),
    /// Within one choice, those with the same phrase and label have the same text.
    Phrase {
        index: usize,
        label: Option<String>,
    },
}
