//! One rule file, as it is written: nothing is resolved or checked yet.

mod errors;
mod read;

use rustc_hash::FxHashSet;

use crate::base::source::Source;
use crate::base::span::Snippet;
use crate::syntax::{self, Grouping};
use crate::term::{Layout, NameSpelling};
pub(super) use read::parse;

#[derive(Clone, Debug, Default)]
pub(super) struct RuleFile {
    /// The file, then those that it extends.
    pub sources: Vec<Source>,
    pub name: Option<String>,
    pub about: String,
    pub extends: Option<Snippet>,
    /// The hand-written grammar that reads its programs.
    pub grammar: Option<Snippet>,
    pub small_capitals: bool,
    pub plain_braces: bool,
    pub sorts: Vec<SortDeclaration>,
    pub settings: Vec<Setting>,
    /// The lines that a hand-written grammar restates, without their white space.
    pub forms_text: String,
    /// Of the file and those that it extends, the latest with such a line.
    pub source_of_forms: Option<Source>,
    pub clauses: Vec<Snippet>,
    pub notations: Vec<FunctionNotation>,
    pub removed_functions: Vec<Snippet>,
    pub semantics: Vec<SemanticsBlock>,
    pub removed_semantics: Vec<Snippet>,
    pub exercises: Vec<ExercisesBlock>,
}

impl RuleFile {
    /// Each run of ASCII letters in what is written in the language's own notation.
    pub fn words_of_rules(&self) -> FxHashSet<&str> {
        let mut texts: Vec<&Snippet> = self.clauses.iter().collect();
        for entry in self.semantics.iter().flat_map(|it| &it.entries) {
            match entry {
                Entry::Rule(rule) => texts.extend(rule.premises.iter().chain([&rule.conclusion])),
                Entry::Judgment(judgment) => texts.extend(&judgment.proves),
                Entry::Infer(inference) => texts.push(&inference.default),
                Entry::Start(goal) => texts.push(goal),
                Entry::Final(_)
                | Entry::UpToBound(_)
                | Entry::Remove(_)
                | Entry::Rename { .. }
                | Entry::Allow { .. } => {}
            }
        }
        texts.into_iter().flat_map(|it| it.text.split(|it: char| !it.is_ascii_alphabetic())).collect()
    }
}

#[derive(Clone, Debug)]
pub(super) struct ExercisesBlock {
    /// The file that it is in.
    pub source: Source,
    /// Those that it is for. With none, it is for all.
    pub semantics: Vec<Snippet>,
    pub size: Option<Snippet>,
    pub phrases: Vec<PhraseDeclaration>,
}

#[derive(Clone, Debug)]
pub(super) struct PhraseDeclaration {
    pub name: Snippet,
    pub inherits: bool,
    pub texts: Vec<Snippet>,
    /// Each is written `1..9`.
    pub numbers: Vec<Snippet>,
}

/// How the calls of a function are written, as in `𝒜⟦a⟧s`.
#[derive(Clone, Debug)]
pub(super) struct FunctionNotation {
    pub function: Snippet,
    pub template: Snippet,
}

#[derive(Clone, Debug)]
pub(super) struct SortDeclaration {
    pub name: Snippet,
    /// The sort that this one is only a way of writing.
    pub writes: Option<Snippet>,
    pub description: Option<String>,
    pub inherits: bool,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug)]
pub(super) enum Alternative {
    Sort(Snippet),
    Integer,
    Number,
    String {
        escaped: bool,
    },
    Boolean(Vec<Snippet>),
    /// With its spelling, if that is given.
    Name(Option<NameSpelling>),
    Environment {
        layout: Layout,
        entries: Vec<Snippet>,
    },
    Form(Box<Form>),
}

#[derive(Clone, Debug)]
pub(super) struct Form {
    pub template: Snippet,
    pub constructor: Option<Snippet>,
    pub meaning: Option<Meaning>,
    pub level: Option<(Grouping, u32)>,
    pub binds: Vec<(Snippet, Snippet)>,
    pub flags: Vec<String>,
}

impl Form {
    /// The constructor of `[]`, which no file can spell.
    pub const HOLE: &str = "[]";

    pub fn new(template: Snippet) -> Form {
        Form { template, constructor: None, meaning: None, level: None, binds: Vec::new(), flags: Vec::new() }
    }

    pub fn has(&self, flag: &str) -> bool {
        self.flags.iter().any(|it| it == flag)
    }
}

/// What a piece of sugar stands for, in abstract notation.
#[derive(Clone, Debug)]
pub(super) enum Meaning {
    Apply(Snippet, Vec<Meaning>),
    Sequence(Snippet, Vec<Meaning>),
}

#[derive(Clone, Debug)]
pub(super) enum Setting {
    Comment(syntax::lexicon::Comment),
    Spell { token: String, ascii: Option<String>, also: Vec<String>, latex: Option<String> },
    SeveralPrograms { separator: Option<String> },
    Numerals { zero: Snippet, successor: Snippet },
    Definitions(Snippet),
    ClosedPrograms,
    Hint { near: String, help: String },
}

#[derive(Clone, Debug)]
pub(super) struct SemanticsBlock {
    pub name: Snippet,
    pub extends: Option<Snippet>,
    pub kind: BlockKind,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BlockKind {
    Semantics,
    Strategy { is_complete: bool },
}

/// Where a trace ends well.
#[derive(Clone, Debug)]
pub(super) enum Ending {
    AtSort(Snippet),
    /// With the line that says so.
    WhereNoRuleFits(Snippet),
}

#[derive(Clone, Debug)]
pub(super) struct Inference {
    pub sort: Snippet,
    pub default: Snippet,
    /// Whether the default is a sort of names, each used once.
    pub is_fresh: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Entry {
    Judgment(JudgmentDeclaration),
    Final(Ending),
    Infer(Inference),
    Start(Snippet),
    UpToBound(Vec<Snippet>),
    Remove(Vec<Snippet>),
    Rename {
        old: Snippet,
        new: Snippet,
    },
    /// Another name that a proof may use for a rule.
    Allow {
        alias: Snippet,
        rule: Snippet,
    },
    Rule(Box<RuleText>),
}

#[derive(Clone, Debug)]
pub(super) struct JudgmentDeclaration {
    pub template: Snippet,
    pub outputs: Vec<Snippet>,
    pub wordings: Vec<Wording>,
    /// The places that a rule may leave out, and then passes on.
    pub carried: Vec<Snippet>,
    /// In a strategy, the judgment of the semantics that it stands for.
    pub proves: Option<Snippet>,
    pub takes_goals: bool,
}

/// Another way to write a judgment.
#[derive(Clone, Debug)]
pub(super) struct Wording {
    pub template: Snippet,
    /// A place that it leaves out, and the value that it gives that place.
    pub given: Option<(Snippet, Meaning)>,
    pub prints: bool,
}

#[derive(Clone, Debug)]
pub(super) struct RuleText {
    pub name: Snippet,
    pub premises: Vec<Snippet>,
    pub conclusion: Snippet,
    pub aliases: Vec<String>,
    pub chosen: Vec<Snippet>,
    pub is_numbered: bool,
    pub is_check_only: bool,
    /// Whether it shares its name with the rule before it, on purpose.
    pub is_another_case: bool,
    pub position: Option<(Position, Snippet)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Position {
    Replaces,
    Before,
    After,
}
