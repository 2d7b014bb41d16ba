//! What a file's valid derivations prove, in a few lines.

use rustc_hash::FxHashSet;

use super::proof::Proof;
use super::traces::SmallStep;
use super::{Outcome, Verdict};
use crate::proof::{Root, StepId};
use crate::term::{Head, Terms};

/// The most conclusions that a report lists.
const MOST_PROVED: usize = 20;

/// The valid derivations that no other rests on, with steps that follow one another as one trace.
pub(super) fn proved(
    proof: &Proof,
    derivations: &[Root],
    outcomes: &[Outcome],
    verdicts: &[Verdict],
    terms: &mut Terms,
) -> Vec<String> {
    let lemma_of = |step: StepId| match outcomes[step] {
        Outcome::RestsOn(lemma) if !proof.is_claim(step) => Some(lemma),
        _ => None,
    };
    let lemmas: FxHashSet<_> = StepId::all(outcomes).filter_map(lemma_of).collect();
    let roots = derivations.iter().map(|it| it.step);
    let mut roots =
        roots.filter(|&root| verdicts[root] == Verdict::Valid && !lemmas.contains(&root)).peekable();
    let mut proved = Vec::new();
    while proved.len() < MOST_PROVED
        && let Some(root) = roots.next()
    {
        let Some(mut conclusion) = proof.statements[root].judgment() else { continue };
        let semantics = proof.semantics_of(root);
        let mut steps = Vec::from_iter(SmallStep::of(root, proof.statements[root], semantics, terms));
        while let (Some(last), Some(&next)) = (steps.last(), roots.peek())
            && proof.semantics[next] == semantics.id
            && let Some(next) = SmallStep::of(next, proof.statements[next], semantics, terms)
            && last.to.is_equivalent(next.from, semantics, terms)
        {
            steps.push(next);
            roots.next();
        }
        let mut count = String::new();
        if let ([first, .., last], Some(stepping)) = (&steps[..], &semantics.stepping) {
            let ends =
                semantics.main_form().assemble(&first.from.inputs, &last.to.as_outputs(stepping), terms);
            conclusion = terms.make(Head::TRACE, &[ends]);
            count = format!(", in {} steps", steps.len());
        }
        proved.push(proof.language.brief(conclusion, terms) + &count);
    }
    proved
}
