//! Looking for a counterexample to a claim about a semantics.

use super::Language;
use crate::base::error::Result;
use crate::base::monitor::Monitor;
use crate::present::{Presenter, RenderOptions};
use crate::property::{self, Violation};
use crate::render::document::Block;
use crate::syntax::spelled;
use crate::term::Terms;

/// A claim about the semantics of these names.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Property {
    /// The two print and yield the same.
    Agree(String, String),
    /// No term has two steps, or two results.
    Deterministic(String),
    /// A term that has a type by the semantics `types` never gets stuck in this one, and keeps its type.
    Sound(String),
}

/// Which programs to try.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestOptions {
    /// The same seed tries the same programs.
    pub seed: u64,
    /// The most programs to try.
    pub count: u64,
    /// Is told how many programs are tried, and can cancel the work.
    pub monitor: Monitor,
}

impl Default for TestOptions {
    fn default() -> TestOptions {
        TestOptions { seed: 0, count: 20_000, monitor: Monitor::default() }
    }
}

/// What trying a property found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestReport {
    /// How many programs were tried.
    pub tried: u64,
    /// How many of them ran to a result or, for soundness, had a type.
    pub completed: u64,
    /// How many of them reached a limit.
    pub skipped: u64,
    /// The rules that no program used, for each semantics that has any.
    pub unused: Vec<UnusedRules>,
    /// A program that the property fails for, if one was found.
    pub counterexample: Option<Counterexample>,
}

/// Rules that a test never reached.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UnusedRules {
    /// The name of their semantics.
    pub semantics: String,
    /// Their names.
    pub rules: Vec<String>,
}

/// A program that a property fails for, shrunk.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// The program.
    pub program: String,
    /// How the property fails.
    pub reason: String,
    /// The derivations that show it, drawn as text.
    pub derivations: String,
}

impl Language {
    /// Tries a property on generated programs.
    pub fn test(&self, property: &Property, options: &TestOptions) -> Result<TestReport> {
        let named = |name: &str| self.0.semantics_named(Some(name));
        let property = match property {
            Property::Agree(one, other) => property::Property::Agree(named(one)?, named(other)?),
            Property::Deterministic(name) => property::Property::Deterministic(named(name)?),
            Property::Sound(steps) => {
                property::Property::Sound { types: named("types")?, steps: named(steps)? }
            }
        };
        let mut findings =
            property::search(&self.0, property, options.seed, options.count, &options.monitor)?;
        let counterexample = match findings.counterexample {
            Some((program, violation)) => Some(Counterexample {
                program: spelled(
                    &mut RenderOptions::default().printer(&self.0),
                    program,
                    &mut findings.terms,
                )?,
                derivations: self.exhibits(&violation, &mut findings.terms)?,
                reason: violation.reason,
            }),
            None => None,
        };
        let unused = findings.unused.into_iter().map(|(semantics, rules)| UnusedRules {
            semantics: semantics.to_owned(),
            rules: rules.into_iter().map(str::to_owned).collect(),
        });
        Ok(TestReport {
            tried: findings.tried,
            completed: findings.fertile,
            skipped: findings.skipped,
            unused: unused.collect(),
            counterexample,
        })
    }

    fn exhibits(&self, violation: &Violation, terms: &mut Terms) -> Result<String> {
        let options = RenderOptions::default();
        let (_, first, _) = violation.exhibits[0];
        let mut presenter = Presenter::new(&self.0, first, &options, terms);
        for (heading, semantics, run) in &violation.exhibits {
            presenter.add(Block::Heading(heading.clone()));
            match &run.error {
                Some(error) if run.roots.is_empty() => {
                    presenter.add(Block::Paragraph(error.diagnostic().message()))
                }
                _ => presenter.run(run, semantics)?,
            }
        }
        let mut text = Vec::new();
        presenter.write(&mut text)?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }
}
