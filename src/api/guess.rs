//! Choosing a bundled language for each derivation of a file that names none.
//!
//! A derivation goes to the language that reads the most of it, and then to the one whose rule
//! names fit. Its neighbours settle a tie, and after them the smaller language. Whether a result is
//! right never counts. The shape of the steps counts only where it differs again and again, since
//! one step of a strange shape is more likely a slip than another course's rule.

use super::Language;
use crate::base::span::Span;
use crate::check::{Asked, Fit, Score};

/// So many steps that fit one language's rules and not another's decide between them.
const ENOUGH_MISFITS: usize = 2;

/// A language, and the semantics that is asked for in it.
#[derive(Clone)]
pub(super) struct Candidate {
    pub language: Language,
    pub asked: Asked,
}

/// A stretch of the file that some candidate takes for one derivation.
pub(super) struct Part {
    pub span: Span,
    /// By candidate.
    scores: Vec<Score>,
    /// Those that read it best.
    best: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Tally {
    pub candidates: Vec<Candidate>,
    fits: Vec<(usize, Fit)>,
}

/// The candidate for one part.
pub(super) struct Choice {
    pub span: Span,
    pub candidate: usize,
    /// Whether it is a derivation that the candidate sees, and no statement of a rule.
    pub is_work: bool,
    /// Another that reads it as well, and where its steps fit the rules otherwise.
    pub rival: Option<Rival>,
}

pub(super) struct Rival {
    pub candidate: usize,
    pub fits_better: bool,
}

/// An empty span counts as its next byte.
fn end_of(span: &Span) -> usize {
    span.bytes.end.max(span.bytes.start + 1)
}

fn overlap(one: &Span, other: &Span) -> bool {
    one.source.name() == other.source.name()
        && one.bytes.start < end_of(other)
        && other.bytes.start < end_of(one)
}

/// The index of the first item that a span overlaps. The items are in the order of their own spans,
/// which are apart.
pub(super) fn first_overlapping<T>(items: &[T], span_of: impl Fn(&T) -> &Span, span: &Span) -> Option<usize> {
    let start = (span.source.name(), span.bytes.start);
    let first = items.partition_point(|it| (span_of(it).source.name(), end_of(span_of(it))) <= start);
    items.get(first).is_some_and(|it| overlap(span_of(it), span)).then_some(first)
}

/// The index of the choice for the part that a span is in. Choices are in the order of their spans.
pub(super) fn choice_at(choices: &[Choice], span: &Span) -> Option<usize> {
    let end = (span.source.name(), end_of(span));
    let later = choices.partition_point(|it| (it.span.source.name(), it.span.bytes.start) < end);
    later.checked_sub(1).filter(|&it| overlap(&choices[it].span, span))
}

impl Tally {
    pub fn add(&mut self, language: &Language, fits: Vec<Fit>) {
        let first = self.candidates.len();
        for fit in fits {
            let known = self.candidates[first..].iter().position(|it| it.asked == fit.asked);
            if known.is_none() {
                self.candidates.push(Candidate { language: language.clone(), asked: fit.asked });
            }
            self.fits.push((known.map_or(self.candidates.len() - 1, |it| first + it), fit));
        }
    }

    pub fn parts(&self) -> Vec<Part> {
        let mut fits: Vec<_> = self.fits.iter().collect();
        fits.sort_by_key(|(_, fit)| (fit.span.source.name(), fit.span.bytes.start));
        let mut parts = Vec::<Part>::new();
        for (candidate, fit) in fits {
            if !parts.last().is_some_and(|last| overlap(&last.span, &fit.span)) {
                parts.push(Part {
                    span: fit.span.clone(),
                    scores: vec![Score::default(); self.candidates.len()],
                    best: Vec::new(),
                });
            }
            let Some(part) = parts.last_mut() else { continue };
            part.span.bytes.end = part.span.bytes.end.max(fit.span.bytes.end);
            part.scores[*candidate].add(&fit.score);
        }
        for part in &mut parts {
            let merit = |it: &Score| (it.read, std::cmp::Reverse(it.unread));
            let most = part.scores.iter().map(merit).max();
            let is_best = |&it: &usize| part.scores[it].read > 0 && Some(merit(&part.scores[it])) == most;
            part.best = (0..part.scores.len()).filter(is_best).collect();
        }
        parts
    }

    /// Whether each part is read as it is written, with steps that fit, so that no later candidate could do better.
    pub fn is_settled(&self) -> bool {
        let parts = self.parts();
        let is_perfect =
            |it: &Score| it.read > 0 && it.unread + it.misfits == 0 && !it.is_reworded && it.misnamed == 0;
        !parts.is_empty() && parts.iter().all(|part| part.scores.iter().any(is_perfect))
    }
}

impl Part {
    /// The first candidate that reads all of it, if one does.
    pub fn reader(&self) -> Option<usize> {
        self.best.iter().copied().find(|&it| self.scores[it].unread == 0)
    }

    fn is_derivation(&self) -> bool {
        self.best.first().is_some_and(|&it| self.scores[it].is_tree && !self.scores[it].is_schematic)
    }
}

/// The file's main candidate, and a choice for each part. `None` if no candidate sees anything.
pub(super) fn choose(
    parts: &[Part],
    is_one_language: bool,
    candidates: &[Candidate],
) -> Option<(usize, Vec<Choice>)> {
    let has_derivations = parts.iter().any(Part::is_derivation);
    let counts = |part: &Part| part.is_derivation() || !has_derivations;
    let chooser = Chooser::new(parts, candidates.len());
    let own: Vec<_> =
        parts.iter().map(|part| chooser.among(part, &part.best).filter(|_| counts(part))).collect();
    let mut weights = vec![0; candidates.len()];
    for (part, candidate) in parts.iter().zip(&own).filter_map(|(part, own)| Some((part, (*own)?))) {
        weights[candidate] += part.scores[candidate].read;
    }
    let main = (0..candidates.len()).rev().max_by_key(|&it| weights[it])?;
    let choice = |(part, own): (&Part, &Option<usize>)| {
        // Rules and lone judgments go to a language of the file's derivations, unless only another reads them.
        let in_use: Vec<_> = part.best.iter().copied().filter(|&it| weights[it] > 0).collect();
        let is_claim = part.scores[main].is_seen() && !part.scores[main].is_schematic;
        let candidate =
            own.or(chooser.among(part, &in_use)).or(part.reader().filter(|_| is_claim)).unwrap_or(main);
        let is_main = std::sync::Arc::ptr_eq(&candidates[candidate].language.0, &candidates[main].language.0);
        let candidate = if is_one_language && !is_main { main } else { candidate };
        let misfits = |it: usize| part.scores[it].misfits;
        let is_rival = |&&it: &&usize| {
            misfits(it) == 0 && misfits(candidate) > 0
                || it < candidate && misfits(it) > misfits(candidate) && !part.scores[it].is_reworded
        };
        let rival = part.best.iter().find(is_rival).filter(|_| own.is_some());
        Choice {
            span: part.span.clone(),
            candidate,
            is_work: part.scores[candidate].is_tree && !part.scores[candidate].is_schematic,
            rival: rival.map(|&it| Rival { candidate: it, fits_better: misfits(it) == 0 }),
        }
    };
    Some((main, parts.iter().zip(&own).map(choice).collect()))
}

struct Chooser {
    /// For each candidate, how many parts it reads best.
    neighbours: Vec<usize>,
    /// For each candidate, how many more names fit than not, in those parts.
    known_names: Vec<isize>,
    /// For two candidates, the misfits of the first in the parts that both read best.
    misfits: Vec<Vec<usize>>,
    /// For two candidates, whether the first gives some part's arrow another meaning, and fits it worse.
    strains: Vec<Vec<bool>>,
}

impl Chooser {
    fn new(parts: &[Part], count: usize) -> Chooser {
        let mut chooser = Chooser {
            neighbours: vec![0; count],
            known_names: vec![0; count],
            misfits: vec![vec![0; count]; count],
            strains: vec![vec![false; count]; count],
        };
        for part in parts {
            // A chain counts for all that read it, whether or not its links are steps there.
            let is_tree = part.best.iter().any(|&it| part.scores[it].is_tree);
            for &one in &part.best {
                chooser.neighbours[one] += usize::from(is_tree);
                chooser.known_names[one] +=
                    part.scores[one].named as isize - part.scores[one].misnamed as isize;
                let misfits = if part.scores[one].is_schematic { 0 } else { part.scores[one].misfits };
                for &other in &part.best {
                    chooser.misfits[one][other] += misfits;
                    chooser.strains[one][other] |= part.scores[one].is_reworded
                        && !part.scores[other].is_reworded
                        && misfits > part.scores[other].misfits;
                }
            }
        }
        chooser
    }

    /// How many names fit, unless they are a coincidence: most in the part do not, or it has only
    /// one and most in the file do not.
    fn names(&self, part: &Part, candidate: usize) -> usize {
        let Score { named, misnamed, .. } = part.scores[candidate];
        let is_coincidence = named <= misnamed || named == 1 && self.known_names[candidate] < 0;
        if is_coincidence { 0 } else { named }
    }

    fn among(&self, part: &Part, candidates: &[usize]) -> Option<usize> {
        let mut ranked = candidates.to_vec();
        ranked.sort_by_key(|&it| {
            // Courses share some names, so one on a step of another shape counts for less than the neighbours.
            let names = self.names(part, it);
            let firm = if names == 1 && part.scores[it].misfits > 0 { 0 } else { names };
            (std::cmp::Reverse((firm, self.neighbours[it], names)), part.scores[it].is_reworded)
        });
        ranked.into_iter().reduce(|chosen, other| {
            // A language that reads it only by rewording has no better claim than another.
            let enough =
                if part.scores[chosen].is_reworded && self.neighbours[chosen] == self.neighbours[other] {
                    1
                } else {
                    ENOUGH_MISFITS
                };
            let fits_better = self.misfits[chosen][other] >= self.misfits[other][chosen] + enough;
            let has_its_names =
                part.scores[chosen].misnamed == 0 && self.names(part, chosen) > self.names(part, other);
            let is_at_home =
                part.scores[chosen].misfits == 0 && self.neighbours[chosen] > self.neighbours[other];
            if fits_better
                && !is_at_home
                && !has_its_names
                && !self.strains[other][chosen]
                && part.scores[other].misfits <= part.scores[chosen].misfits
            {
                other
            } else {
                chosen
            }
        })
    }
}
