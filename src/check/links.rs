//! The links of a chain `t → t' → t''`. The rules find each link's premises, and the kernel checks
//! what they found.

use super::Outcome;
use super::outcome::{Application, Flaw, Hole, Mistake, Refutation};
use super::proof::Proof;
use super::prover::{Answer, DerivedStep, Prover};
use super::qualifiers::leads_there;
use super::trying::try_rule;
use crate::derive::Goal;
use crate::kernel::{Inference, Order};
use crate::proof::arrows::Count;
use crate::proof::{RuleName, StepId};
use crate::rules::Matcher;
use crate::term::{Contents, Term, Terms};

/// A link that is one small step.
pub(super) fn one_step(
    proof: &Proof,
    step: StepId,
    judgment: Term,
    prover: &mut Prover,
    terms: &mut Terms,
) -> Outcome {
    let mut matcher = proof.matcher(step, terms);
    let derivation = match prover.derive(&mut matcher, judgment) {
        Answer::Derived(derivation) => derivation,
        Answer::Refuted(_) if has_equal_sides(&mut matcher, judgment) => {
            return Outcome::wrong(Mistake::False(Refutation::EqualSides));
        }
        Answer::Refuted(why) => return Outcome::wrong(Mistake::False(why)),
        Answer::Unsettled => return Outcome::Hole(Hole::Open),
    };
    let Some(application) = accepted(&mut matcher, judgment, &derivation) else {
        return Outcome::Hole(Hole::Open);
    };
    let premises: Vec<_> = derivation[0].premises.iter().map(|&it| derivation[it].conclusion).collect();
    let inference = Inference { conclusion: judgment, premises: &premises, order: Order::Any };
    let flaw = misnamed(proof, step, &derivation, terms)
        .or_else(|| super::judge::flaw(proof, step, inference, &application, terms));
    match flaw {
        Some(flaw) => Outcome::wrong(Mistake::Flawed { application, flaw }),
        None if premises.is_empty() => Outcome::Follows(application),
        None if proof.options.require_trees => Outcome::Hole(Hole::TreeDue),
        None => Outcome::Derived(Some(application)),
    }
}

/// Whether a link ends with the term that it starts from.
pub(super) fn has_equal_sides(matcher: &mut Matcher, link: Term) -> bool {
    let semantics = matcher.semantics;
    semantics.take_apart(link, matcher.terms).zip(semantics.stepping.as_ref()).is_some_and(
        |(sides, stepping)| {
            let start = Goal::new(sides.form, sides.inputs).as_outputs(stepping);
            matcher.all_same(&sides.outputs, &start)
        },
    )
}

/// How the root's rule fits the link as it is written, if the kernel accepts every step.
fn accepted(matcher: &mut Matcher, link: Term, derivation: &[DerivedStep]) -> Option<Application> {
    let mut root = None;
    for (index, step) in derivation.iter().enumerate() {
        let premises: Vec<_> = step.premises.iter().map(|&it| derivation[it].conclusion).collect();
        let conclusion = if index == 0 { link } else { step.conclusion };
        let rule = &matcher.semantics.rules[step.rule];
        let instance = try_rule(matcher, rule, conclusion, &premises).ok()?;
        root.get_or_insert(Application { rule: step.rule, slots: instance.slots });
    }
    root
}

/// One name is that of the rule at the root, or of the one that does the work. Several may list
/// any that the step uses.
fn misnamed(proof: &Proof, step: StepId, derivation: &[DerivedStep], terms: &Terms) -> Option<Flaw> {
    let rules = &proof.semantics_of(step).rules;
    let names = proof.rule_names(step);
    let mut worker = &derivation[0];
    let is_alike = |it: &&DerivedStep| terms.head(it.conclusion) == terms.head(derivation[0].conclusion);
    while let Some(inner) = worker.premises.iter().map(|&it| &derivation[it]).find(is_alike) {
        worker = inner;
    }
    let allowed: Vec<_> =
        if names.len() > 1 { derivation.iter().collect() } else { vec![&derivation[0], worker] };
    let fits = |name: &str| allowed.iter().any(|it| rules[it.rule].is_called(RuleName::of(name).name));
    names.iter().position(|it| !fits(&it.text)).map(|name| Flaw::MisnamedLink { name, worker: worker.rule })
}

/// A link `→*` or `=`, which sums up steps that the rules must find.
pub(super) fn several_steps(
    proof: &Proof,
    step: StepId,
    judgment: Term,
    prover: &mut Prover,
    terms: &mut Terms,
) -> Outcome {
    if proof.written.steps[step].is_hole || terms.contains(judgment, Contents::WANTED) {
        return Outcome::Hole(Hole::Open);
    }
    match leads_there(proof, step, judgment, Count::ANY, prover, terms) {
        Some(true) if proof.options.require_trees => Outcome::Hole(Hole::TreeDue),
        Some(true) => Outcome::Derived(None),
        Some(false) => Outcome::wrong(Mistake::False(Refutation::NeverReached)),
        None => Outcome::Hole(Hole::Open),
    }
}
