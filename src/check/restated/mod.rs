//! Rules that an author states beside the derivations. They are set aside, with a note.

mod generality;

pub(super) use generality::{Generality, Vocabulary, bound_words, generality};

use rustc_hash::{FxHashMap, FxHashSet};

use super::judge::Judged;
use super::proof::Proof;
use super::traces::SmallStep;
use super::{Outcome, Statement};
use crate::proof::{Root, RootKind, StepId};
use crate::rules::{Rule, RuleId, SemanticsId};
use crate::term::{Head, Term, Terms};

/// A rule that the file states, and the language's rule of that form.
#[derive(Clone, Debug)]
pub(crate) struct Restated {
    pub root: Root,
    pub rule: Option<(SemanticsId, RuleId)>,
}

/// Takes the statements of rules out of what is judged, if the file has derivations besides.
pub(super) fn set_aside(
    proof: &Proof,
    judged: &mut Judged,
    has_other_work: bool,
    terms: &Terms,
) -> Vec<Restated> {
    let written = proof.written;
    if written.roots.len() < 2 && !has_other_work {
        return Vec::new();
    }
    // A goal or a trace may need any step that is proved, however general it is.
    let is_needed =
        proof.options.goal.is_some() || proof.statements.iter().any(|it| matches!(it, Statement::Trace(_)));
    let vocabulary = Vocabulary::new(proof.language, written);
    let mut restated = Vec::new();
    let mut has_derivation = has_other_work;
    for root in &written.roots {
        let generality = generality(root, written, &vocabulary);
        let rule =
            if generality == Generality::Particular { None } else { rule_of_its_form(proof, root, terms) };
        let is_proved =
            judged.outcomes[root.steps()].iter().all(|it| matches!(it, Outcome::Follows(_) | Outcome::Holds));
        let root_follows = matches!(judged.outcomes[root.step], Outcome::Follows(_));
        let is_rule = match generality {
            _ if is_proved => rule.is_some() && !is_needed && generality >= Generality::Letters,
            Generality::Particular => false,
            Generality::Schematic => true,
            _ if root.steps().any(|it| !proof.is_read(StepId::new(it), terms)) => {
                generality >= Generality::Letters
            }
            _ if has_open_input(proof, root, terms) || has_only_letters(proof, root, terms) => true,
            // Its letters could be a program's variables, so it must be a rule, rightly stated.
            _ => rule.is_some() && root_follows,
        };
        if is_rule {
            restated.push(Restated { root: root.clone(), rule });
        }
        has_derivation |= !is_rule && (root.kind != RootKind::Claim || is_proved);
    }
    if !has_derivation || restated.is_empty() {
        return Vec::new();
    }
    keep_parts_of_derivations(proof, &mut restated, terms);
    let steps: FxHashSet<_> = restated.iter().flat_map(|it| it.root.steps()).map(StepId::new).collect();
    steps.iter().for_each(|&step| judged.outcomes[step] = Outcome::SetAside);
    judged.open_leaves.retain(|leaf| !steps.contains(&leaf.step));
    restated
}

/// Whether the conclusion is about a metavariable, where no variable of a program could stand.
fn has_open_input(proof: &Proof, root: &Root, terms: &Terms) -> bool {
    let sides = proof.statements[root.step]
        .judgment()
        .and_then(|it| proof.semantics_of(root.step).take_apart(it, terms));
    let mut inputs = sides.into_iter().flat_map(|it| it.inputs).filter(|&it| terms.environment(it).is_none());
    inputs.any(|input| {
        terms.metavariables(input).any(|it| {
            terms.environment(it).is_none()
                && terms.word(it).starts_with(|it: char| it.is_ascii_lowercase() || it == 'S')
        })
    })
}

/// As `Γ ⊢ x : T` has.
fn has_only_letters(proof: &Proof, root: &Root, terms: &Terms) -> bool {
    let is_letter = |&place: &Term| matches!(terms.head(place), Head::META | Head::NAME);
    proof.statements[root.step].judgment().is_some_and(|it| terms.parts(it).iter().all(is_letter))
}

/// A step that has a name, that a derivation's leaf repeats, or that a trace goes on with, is no rule.
fn keep_parts_of_derivations(proof: &Proof, restated: &mut Vec<Restated>, terms: &Terms) {
    let written = proof.written;
    let rules: FxHashSet<_> = restated.iter().map(|it| it.root.step).collect();
    let others = written.roots.iter().filter(|it| !rules.contains(&it.step));
    let leaves = others
        .flat_map(|it| it.steps().skip(1))
        .map(StepId::new)
        .filter(|&it| written.steps[it].premises.is_empty());
    let leaves: FxHashSet<_> = leaves.filter_map(|it| proof.statements[it].judgment()).collect();
    let small_step = |root: &Root| {
        SmallStep::of(root.step, proof.statements[root.step], proof.semantics_of(root.step), terms)
    };
    let follows = |pair: &&[Root]| {
        small_step(&pair[0]).zip(small_step(&pair[1])).is_some_and(|(one, next)| one.to == next.from)
    };
    let in_traces: FxHashSet<_> =
        written.roots.windows(2).filter(follows).flatten().map(|it| it.step).collect();
    restated.retain(|Restated { root, .. }| {
        let is_lemma =
            root.size > 1 && proof.statements[root.step].judgment().is_some_and(|it| leaves.contains(&it));
        let is_named = written.steps[root.step]
            .name
            .as_ref()
            .is_some_and(|it| crate::proof::is_derivation_name(&it.text));
        !is_lemma && !is_named && !in_traces.contains(&root.step)
    });
}

fn rule_of_its_form(proof: &Proof, root: &Root, terms: &Terms) -> Option<(SemanticsId, RuleId)> {
    let conclusion = proof.statements[root.step].judgment()?;
    let premises = proof.premises(root.step);
    let own = proof.semantics_of(root.step);
    std::iter::once(own).chain(&proof.language.semantics).find_map(|semantics| {
        let has_form = |&id: &RuleId| has_form(&semantics.rules[id], conclusion, &premises, terms);
        Some((semantics.id, RuleId::all(&semantics.rules).find(has_form)?))
    })
}

/// Whether the step is the rule with other letters. Conditions and what the rule computes are not compared.
fn has_form(rule: &Rule, conclusion: Term, premises: &[Term], terms: &Terms) -> bool {
    let mut letters = FxHashMap::default();
    let mut left = premises.to_vec();
    let mut own = rule.written_antecedents().filter(|it| it.is_premise()).map(|it| it.source[0]);
    is_lettered_like(rule.source, conclusion, &mut letters, terms)
        && own.all(|premise| {
            let found =
                left.iter().position(|&it| is_lettered_like(premise, it, &mut letters.clone(), terms));
            found.is_some_and(|at| is_lettered_like(premise, left.remove(at), &mut letters, terms))
        })
        && left.is_empty()
}

fn is_lettered_like(own: Term, written: Term, letters: &mut FxHashMap<Term, Term>, terms: &Terms) -> bool {
    let is_operator = || terms.word(own).ends_with("op") && terms.parts(written).is_empty();
    match terms.head(own) {
        Head::META => {
            let is_one_to_one = letters.iter().all(|(&other, &letter)| (other == own) == (letter == written));
            letters.insert(own, written);
            is_one_to_one && (matches!(terms.head(written), Head::META | Head::NAME) || is_operator())
        }
        Head::UPDATE | Head::SUBSTITUTE | Head::LOOKUP | Head::CALL | Head::PLUG | Head::RANGE => true,
        head => {
            let mut pairs = terms.parts(own).iter().zip(terms.parts(written));
            head == terms.head(written)
                && pairs.all(|(&own, &written)| is_lettered_like(own, written, letters, terms))
        }
    }
}
