//! A proof as it was written: the tree that every reader gives.

use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::syntax::lexicon::Lexicon;

/// What a reader may ask about the language, to tell derivations from the text around them.
pub(crate) trait Dialect {
    fn lexicon(&self) -> &Lexicon;

    /// Whether the text holds a symbol of one of the language's judgments, such as `⇓`. Cheap.
    fn resembles_judgment(&self, text: &str) -> bool;

    /// Whether the whole text parses as one judgment.
    fn is_judgment(&self, text: &str) -> bool;

    /// Whether the whole text parses as one side condition.
    fn is_condition(&self, text: &str) -> bool;
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Header {
    pub language: Option<Snippet>,
    pub semantics: Option<Snippet>,
}

#[derive(Debug, Default)]
pub(crate) struct Written {
    /// A forest: each step is a root, or a premise of exactly one other.
    pub steps: Vec<WrittenStep>,
    /// In the order of the file.
    pub roots: Vec<usize>,
    pub definitions: Vec<Definition>,
    /// Parts of the file that could not be read. Their steps are not in any root's tree.
    pub faults: Vec<Error>,
}

/// One line of a proof. A side condition is a step too: only parsing tells it from a judgment.
#[derive(Clone, Debug)]
pub(crate) struct WrittenStep {
    /// The judgment, the side condition, or just the name of a sub-derivation. Its span starts
    /// where the conclusion starts in the file.
    pub text: Snippet,
    /// The rule's name, without brackets around it.
    pub rule: Option<Snippet>,
    pub premises: Vec<usize>,
    /// Whether it has a bar or braces, which claim that all its premises are there.
    pub has_bar: bool,
    /// Whether it is marked `?` or stands under dots.
    pub is_hole: bool,
    /// The name given to the derivation that this step concludes, such as `D1`.
    pub name: Option<Snippet>,
}

impl WrittenStep {
    /// A bare leaf.
    pub fn new(text: Snippet) -> WrittenStep {
        WrittenStep { text, rule: None, premises: Vec::new(), has_bar: false, is_hole: false, name: None }
    }
}

/// `where NAME = BODY`: a name for a term or an environment.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub name: Snippet,
    pub body: Snippet,
}
