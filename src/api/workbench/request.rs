//! What the page asks. `templates/workbench/protocol.js` has the same types.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::Workbench;
use crate::api::{Error, FixKind, Result};

#[derive(Deserialize)]
pub(super) struct Request {
    pub job: Job,
    #[serde(default)]
    pub work: Work,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(super) enum Job {
    /// A language's semantics, examples and rule file.
    Describe,
    Rules,
    Derive,
    Graph,
    Check,
    /// Which other languages read a proof better.
    Suggest,
    Advise {
        step: usize,
    },
    Edit {
        step: usize,
        change: Change,
    },
    Exercise {
        seed: u64,
    },
    Export(Export),
    Decode {
        name: String,
        bytes: String,
    },
}

/// The state of the page that a job is about.
#[derive(Deserialize)]
#[serde(default)]
pub(super) struct Work {
    pub language: String,
    pub semantics: Option<String>,
    /// Rule files, and what a proof includes, by their paths.
    pub files: BTreeMap<String, String>,
    /// What is in the editor, and the name of the file that it is.
    pub text: String,
    pub name: String,
    pub goal: Option<String>,
    /// Whether a language is chosen for each derivation, in place of the selected one.
    pub detects: bool,
    pub names: Names,
}

/// What is asked of the names of rules.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Names {
    Optional,
    Required,
    Ignored,
}

/// What a click does to a step.
#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(super) enum Change {
    Rule {
        name: String,
    },
    Blanks {
        values: Vec<String>,
    },
    Fix {
        fix: FixKind,
    },
    /// It writes the step that the last hint gives.
    Reveal,
    /// It starts the next small step.
    Continue,
}

#[derive(Deserialize)]
pub(super) struct Export {
    pub subject: Subject,
    pub format: String,
    pub package: String,
    pub width: String,
    pub standalone: bool,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Subject {
    Derivation,
    Graph,
    Proof,
    Rules,
}

impl Default for Work {
    fn default() -> Work {
        Work {
            language: String::new(),
            semantics: None,
            files: BTreeMap::new(),
            text: String::new(),
            name: "your text".to_owned(),
            goal: None,
            detects: false,
            names: Names::Optional,
        }
    }
}

impl Request {
    pub fn read(bytes: &[u8]) -> Result<Request> {
        if bytes.len() > Workbench::LARGEST_REQUEST {
            let limit = Workbench::LARGEST_REQUEST >> 20;
            return Err(Error::limit(format!("this is past the workbench's limit of {limit} MiB"))
                .with_help("the command takes more"));
        }
        serde_json::from_slice(bytes)
            .map_err(|cause| Error::input(format!("cannot read this request: {cause}")))
    }
}
