//! Candidates from the phrases of the rule file's `exercises` section.

use rustc_hash::{FxHashMap, FxHashSet};

use super::candidate::{Candidate, Origin};
use super::setter::{Pool, Setter};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::source::Source;
use crate::base::span::Span;
use crate::derive::{Problem, read};
use crate::generate::Composer;
use crate::term::Terms;

/// Sampling ends after this many texts with no new candidate, or fewer once there are enough for a sheet.
const PATIENCE: usize = 1_500;
const SHORT_PATIENCE: usize = 200;
/// It also ends once so many texts are tried for each candidate that would be plenty.
const TRIES_FOR_EACH: usize = 6;
/// A choice that is in this many texts, and in none that can be read, is a mistake.
const TRIES_FOR_A_MISTAKE: usize = 10;

/// How the texts with one choice have fared.
#[derive(Default)]
struct Record {
    is_read: bool,
    failures: usize,
    /// The shortest text that could not be read, where that choice is, and why.
    example: Option<(String, Span, Error)>,
}

impl Setter<'_> {
    pub(super) fn sample(&mut self, pool: &mut Pool, terms: &mut Terms) -> Result<()> {
        let &mut Setter { language, semantics, wishes, .. } = self;
        let Some(composer) = Composer::new(&language.steering[semantics.id])? else { return Ok(()) };
        let mut records = FxHashMap::<usize, Record>::default();
        let mut texts = FxHashSet::default();
        // How many choices a text of the wanted size has is learned on the way.
        let mut scale = 2.0 * *self.size.end() as f64;
        let (mut idle, mut tries) = (0, 0);
        while pool.candidates.len() < self.plenty && idle < PATIENCE {
            wishes.monitor.report(pool.candidates.len() as u64)?;
            let has_enough = pool.candidates.len() >= wishes.count;
            if has_enough && (idle >= SHORT_PATIENCE || tries >= TRIES_FOR_EACH * self.plenty) {
                break;
            }
            (idle, tries) = (idle + 1, tries + 1);
            let composed = composer.program((scale * (0.2 + 1.3 * self.rng.f64())) as u32, &mut self.rng);
            if !texts.insert(composed.text.clone()) {
                continue;
            }
            let problem = self.problem_of(&composed.text, terms);
            // An extension may have dropped what an inherited phrase says.
            for choice in composed.choices.iter().filter(|it| it.span.source.is(&language.sources[0])) {
                records.entry(choice.span.bytes.start).or_default().add(
                    &composed.text,
                    &choice.span,
                    &problem,
                );
            }
            let Ok(problem) = problem else { continue };
            let run = self.run(problem, terms);
            let is_too_large = run.error.as_ref().is_some_and(|it| it.kind() == ErrorKind::Limit);
            let candidate =
                run.error.is_none().then(|| Candidate::new(run, Origin::Phrases, semantics, terms));
            match &candidate {
                Some(it) if it.size < *self.size.start() => {
                    scale = (scale * 1.03).min(10.0 * *self.size.end() as f64)
                }
                Some(it) if it.size <= *self.size.end() => scale *= 1.005,
                None if !is_too_large => {}
                _ => scale = (scale * 0.98).max(*self.size.end() as f64 / 4.0).max(8.0),
            }
            let Some(candidate) = candidate else { continue };
            pool.samples.push((candidate.run.problem.program, candidate.rules.clone()));
            let has_rules = self.has_wanted_rules(&candidate.rules);
            pool.has_larger |= has_rules && candidate.size > *self.size.end();
            if has_rules
                && self.size.contains(&candidate.size)
                && pool.seen.insert(candidate.run.problem.goal)
            {
                pool.candidates.push(candidate);
                idle = 0;
            }
        }
        let mistakes = records.into_values().filter(|it| !it.is_read && it.failures >= TRIES_FOR_A_MISTAKE);
        match mistakes
            .filter_map(|it| it.example)
            .min_by_key(|(text, span, _)| (text.len(), span.bytes.start))
        {
            Some((text, span, error)) => Err(Error::input("no program with this choice can be read")
                .at(span)
                .with_note("such as", text)
                .with_note("why", error.diagnostic().message())),
            None => Ok(()),
        }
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

impl Record {
    fn add(&mut self, text: &str, span: &Span, problem: &Result<Problem>) {
        let Err(error) = problem else { return self.is_read = true };
        self.failures += 1;
        if self.example.as_ref().is_none_or(|(shortest, ..)| text.len() < shortest.len()) {
            self.example = Some((text.to_owned(), span.clone(), error.clone()));
        }
    }
}
