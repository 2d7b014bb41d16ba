//! How well a language reads each part of a file, for choosing one where none is named. Only the
//! shape of a step counts, and never whether its result is right.

use super::outcome::Mistake;
use super::own_names::has_rule;
use super::prover::Prover;
use super::restated::{Generality, Vocabulary, generality};
use super::{Asked, CheckOptions, Outcome, Proof, judge, prepare, read};
use crate::base::error::Result;
use crate::base::source::Source;
use crate::base::span::Span;
use crate::kernel::Stop;
use crate::proof::{Expansions, Root, RootKind, StepId, Written};
use crate::rules::Language;
use crate::term::Terms;

/// One derivation, or one text that is not read, under one reading.
#[derive(Clone, Debug)]
pub(crate) struct Fit {
    pub span: Span,
    pub asked: Asked,
    pub score: Score,
}

/// What one reading makes of a part of a file.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Score {
    /// How many of its lines have a term of the right kind in each place, and how many have not.
    pub read: usize,
    pub unread: usize,
    /// How many of its steps name a rule of their semantics, and how many name another.
    pub named: usize,
    pub misnamed: usize,
    /// How many have premises that are no rule's, or are a link that no rule makes.
    pub misfits: usize,
    pub is_reworded: bool,
    /// Whether it is more than one judgment with no bar.
    pub is_tree: bool,
    /// Whether it looks like the statement of a rule.
    pub is_schematic: bool,
}

pub(crate) struct Survey {
    pub fits: Vec<Fit>,
    /// All that the steps and definitions say, once macros and markup are gone.
    pub words: String,
}

/// With each of these semantics in turn, where `None` leaves it to the judgments.
pub(crate) fn survey(
    language: &Language,
    semantics: &[Option<&str>],
    source: &Source,
    options: &CheckOptions,
    expansions: &Expansions,
) -> Result<Survey> {
    let (written, mut parser) = read(language, source, options, expansions.clone(), language.terms.clone());
    let texts = written
        .steps
        .iter()
        .flat_map(|it| it.rule_names.iter().chain([&it.text]))
        .chain(written.definitions.iter().map(|it| &it.body));
    let words = texts.flat_map(|it| [it.text.as_str(), "\n"]).collect();
    let vocabulary = Vocabulary::new(language, &written);
    let mut fits = Vec::new();
    for name in semantics {
        let asked = match name {
            Some(_) if options.semantics.is_some() => Asked::InTies(language.semantics_named(*name)?.id),
            Some(_) => Asked::WhateverTheArrow(language.semantics_named(*name)?.id),
            None => Asked::Nothing,
        };
        let mut prover = Prover::new(&options.monitor);
        let (statements, parsed, semantics) =
            prepare(language, &written, &mut parser, &|_| asked, &mut prover);
        let options = &CheckOptions {
            ignore_names: true,
            monitor: options.monitor.unobserved(),
            ..CheckOptions::default()
        };
        let proof = Proof { language, options, written: &written, parsed: &parsed, statements, semantics };
        let judged = judge::judge(&proof, None, &mut prover, &mut parser.terms)?;
        let mut misfits: Vec<_> = judged.outcomes.iter().map(is_misfit).collect();
        for leaf in &judged.open_leaves {
            misfits[leaf.step] = leaf.mistake.as_ref().is_none_or(is_misshapen);
        }
        fits.extend(Written::derivations(&written.roots).map(|roots| Fit {
            span: written.extent_of_all(roots),
            asked,
            score: score(&proof, roots, &misfits, &vocabulary, &parser.terms),
        }));
        let errors = written.unread.iter().chain(&parsed.bad_definitions);
        fits.extend(errors.filter_map(|it| it.diagnostic().span.clone()).map(|span| Fit {
            span,
            asked,
            score: Score { unread: 1, ..Score::default() },
        }));
    }
    Ok(Survey { fits, words })
}

impl Score {
    pub fn add(&mut self, other: &Score) {
        self.is_schematic = other.is_schematic && (self.is_schematic || !self.is_seen())
            || self.is_schematic && !other.is_tree;
        self.read += other.read;
        self.unread += other.unread;
        self.named += other.named;
        self.misnamed += other.misnamed;
        self.misfits += other.misfits;
        self.is_reworded |= other.is_reworded;
        self.is_tree |= other.is_tree;
    }

    pub fn is_seen(&self) -> bool {
        self.read + self.unread > 0
    }
}

fn score(proof: &Proof, roots: &[Root], misfits: &[bool], vocabulary: &Vocabulary, terms: &Terms) -> Score {
    let written = proof.written;
    let is_schematic = generality(&roots[0], written, vocabulary) >= Generality::Letters;
    let is_tree = match roots[0].kind {
        // Other mathematics has rows of arrows too.
        RootKind::Link { .. } => {
            roots.iter().any(|it| !misfits[it.step] && proof.statements[it.step].judgment().is_some())
        }
        _ => !written.steps[roots[0].step].is_bare(),
    };
    let mut score = Score { is_tree, is_schematic, ..Score::default() };
    for step in roots.iter().flat_map(Root::steps).map(StepId::new) {
        let is_read = proof.is_read(step, terms);
        score.read += usize::from(is_read);
        score.unread += usize::from(!is_read);
        let names = &written.steps[step].rule_names;
        let is_named = names.iter().any(|it| has_rule(proof.semantics_of(step), it));
        score.named += usize::from(is_named);
        score.misnamed += usize::from(!is_named && !names.is_empty());
        score.misfits += usize::from(misfits[step]);
        score.is_reworded |= proof.parsed.reworded.contains(&step);
    }
    score
}

fn is_misfit(outcome: &Outcome) -> bool {
    matches!(outcome, Outcome::Wrong(mistake) if is_misshapen(mistake))
}

fn is_misshapen(mistake: &Mistake) -> bool {
    match mistake {
        Mistake::Misfit(misfit) => misfit
            .closest
            .as_ref()
            .is_none_or(|(_, miss)| matches!(miss.stop, Stop::Form | Stop::Missing | Stop::Extra(_))),
        Mistake::False(_) => true,
        _ => false,
    }
}
