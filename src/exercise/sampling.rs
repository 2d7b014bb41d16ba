//! Candidates from the phrases of the rule file's `exercises` section.

use std::ops::RangeInclusive;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::candidate::{Candidate, Origin, nodes};
use super::readability::Readability;
use super::setter::{Pool, Sample, Setter};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::source::Source;
use crate::derive::{Problem, Run, read};
use crate::generate::Composer;
use crate::term::Terms;

/// Sampling ends after this many texts with no new candidate, or fewer once there are enough for a sheet.
const PATIENCE: usize = 1_500;
const SHORT_PATIENCE: usize = 200;
/// It also ends once so many texts are tried for each candidate that would be plenty.
const TRIES_FOR_EACH: usize = 6;

/// How many choices a text is made of. What gives derivations of the wanted size is learned on the way.
struct Scale {
    choices: f64,
    nodes: RangeInclusive<u64>,
}

impl Scale {
    /// Choices for each node of the largest wanted derivation: at first, and the bounds.
    const FIRST: f64 = 2.0;
    const LEAST: f64 = 0.25;
    const MOST: f64 = 10.0;
    const FEWEST_CHOICES: f64 = 8.0;
    /// What it is multiplied by after a derivation that is too small, one that fits, and one too large.
    const UP: f64 = 1.03;
    const DRIFT: f64 = 1.005;
    const DOWN: f64 = 0.98;
    /// One text has at least this share of it, and up to so much more.
    const LEAST_SHARE: f64 = 0.2;
    const SPREAD: f64 = 1.3;

    fn new(nodes: RangeInclusive<u64>) -> Scale {
        Scale { choices: Scale::FIRST * *nodes.end() as f64, nodes }
    }

    fn draw(&self, rng: &mut Rng) -> u32 {
        (self.choices * (Scale::LEAST_SHARE + Scale::SPREAD * rng.f64())) as u32
    }

    fn learn_from(&mut self, run: &Run) {
        let size = match &run.error {
            None => nodes(run),
            Some(error) if error.kind() == ErrorKind::Limit => u64::MAX,
            Some(_) => return,
        };
        let largest = *self.nodes.end() as f64;
        self.choices = if size < *self.nodes.start() {
            (self.choices * Scale::UP).min(Scale::MOST * largest)
        } else if size <= *self.nodes.end() {
            self.choices * Scale::DRIFT
        } else {
            (self.choices * Scale::DOWN).max(Scale::LEAST * largest).max(Scale::FEWEST_CHOICES)
        };
    }
}

impl Setter<'_> {
    pub(super) fn sample(&mut self, pool: &mut Pool, terms: &mut Terms) -> Result<()> {
        let &mut Setter { language, semantics, wishes, .. } = self;
        let Some(composer) = Composer::new(&language.steering[semantics.id])? else { return Ok(()) };
        let mut readability = Readability::new(&language.sources[0]);
        let mut scale = Scale::new(self.size.clone());
        let mut texts = FxHashSet::default();
        let (mut idle, mut tries) = (0, 0);
        while pool.candidates.len() < self.plenty && idle < PATIENCE {
            wishes.monitor.report(pool.candidates.len() as u64)?;
            let has_enough = pool.candidates.len() >= wishes.count;
            if has_enough && (idle >= SHORT_PATIENCE || tries >= TRIES_FOR_EACH * self.plenty) {
                break;
            }
            (idle, tries) = (idle + 1, tries + 1);
            let composed = composer.program(scale.draw(&mut self.rng), &mut self.rng);
            if !texts.insert(composed.text.clone()) {
                continue;
            }
            let problem = self.problem_of(&composed.text, terms);
            readability.add(&composed, problem.as_ref().err());
            let Ok(problem) = problem else { continue };
            let run = self.run(problem, terms);
            scale.learn_from(&run);
            if run.error.is_none() && self.offer(Candidate::new(run, Origin::Phrases, semantics, terms), pool)
            {
                idle = 0;
            }
        }
        readability.check()
    }

    /// Keeps it as a sample. It says whether it is a new candidate too.
    fn offer(&self, candidate: Candidate, pool: &mut Pool) -> bool {
        pool.samples.push(Sample { program: candidate.run.problem.program, rules: candidate.rules.clone() });
        let has_rules = self.has_wanted_rules(&candidate.rules);
        pool.has_larger |= has_rules && candidate.size > *self.size.end();
        has_rules && self.size.contains(&candidate.size) && pool.add(candidate)
    }

    fn problem_of(&self, text: &str, terms: &mut Terms) -> Result<Problem> {
        let text = Source::new("exercise", text).whole();
        let (semantics, mut problems) = read(self.language, Some(&self.semantics.name), &text, terms)?;
        match problems.pop() {
            Some(only) if problems.is_empty() && semantics.id == self.semantics.id => {
                Ok(Problem { origin: None, ..only })
            }
            _ => Err(Error::input(format!(
                "it is not one program or goal of the semantics `{}`",
                self.semantics.name
            ))),
        }
    }
}
