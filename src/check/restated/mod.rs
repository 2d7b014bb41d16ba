//! Rules that an author states beside the derivations. They are set aside, with a note.
//!
//! A statement of a rule may be in a notation that does not parse, so it is told from its words. The
//! doubt goes the other way: what could be about a particular program is judged.

use rustc_hash::{FxHashMap, FxHashSet};

use super::judge::Judged;
use super::proof::Proof;
use super::statements::mentions;
use super::traces::SmallStep;
use super::{Outcome, Statement};
use crate::proof::arrows::arrows;
use crate::proof::{Root, RootKind, StepId, Written, is_of_name};
use crate::rules::{Rule, RuleId, SemanticsId};
use crate::syntax::{Origin, is_environment_name};
use crate::term::{Head, Term, Terms};

/// Letters that stand for any term, and seldom for a program's variable.
const PLACEHOLDERS: [&str; 13] = ["e", "t", "v", "nv", "bv", "M", "N", "S", "E", "C", "V", "exp", "stmt"];
/// Letters that stand for either.
const DOUBTFUL: [&str; 13] = ["a", "b", "c", "n", "m", "i", "k", "r", "u", "B", "P", "Q", "L"];
/// Words that come right before a variable that they bind.
const BINDERS: [&str; 7] = ["λ", "\\", "lambda", "fun", "fn", "let", "const"];

/// A rule that the file states, and the language's rule of that form.
#[derive(Clone, Debug)]
pub(crate) struct Restated {
    pub root: Root,
    pub rule: Option<(SemanticsId, RuleId)>,
}

/// What the words of a step say of it.
#[derive(Default)]
struct Evidence<'t> {
    indexed: usize,
    placeholders: FxHashSet<&'t str>,
    /// Whether it has an `n` or an `m`, which mostly stand for numbers.
    has_number_letter: bool,
    doubtful: usize,
    has_environment: bool,
    has_binder: bool,
    /// A word of several letters, which is a keyword or a program's name.
    has_word: bool,
    has_zero_or_one: bool,
    has_other_literal: bool,
}

/// How surely a tree is only a rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Generality {
    Particular,
    /// Only its environment is left open, as it is in many derivations too.
    OpenEnvironment,
    /// It has only letters and an open environment, as both `Γ ⊢ x : T` and `Γ ⊢ x x : T` have.
    Letters,
    /// It has a letter that may stand for any term, or be a program's variable.
    Likely,
    /// It has two such letters, or one with an index or an open environment.
    Schematic,
}

pub(super) fn generality(root: &Root, proof: &Proof) -> Generality {
    let written = proof.written;
    let steps = &written.steps[root.steps()];
    let is_one_step = steps[1..].iter().all(|it| {
        // An unknown macro may be the name of a premise's own rule.
        let may_be_named = it.has_bar && it.fault.is_some();
        it.premises.is_empty() && it.rule_names.is_empty() && !it.has_foreign_name && !may_be_named
    });
    if !is_one_step || matches!(root.kind, RootKind::Link { .. }) {
        return Generality::Particular;
    }
    let mut evidence = Evidence::default();
    let bound: FxHashSet<_> = steps.iter().flat_map(|it| bound_words(&it.text.text)).collect();
    let notations = &proof.language.syntax.notations;
    let is_token = |word: &str| {
        notations.iter().any(|it| it.origin == Origin::Declared && it.tokens().any(|it| it == word))
    };
    let is_defined = |word: &str| is_token(word) || is_defined_near(word, root, written);
    evidence.take(&steps[0].text.text, &bound, &is_defined);
    for premise in &steps[1..] {
        let mut own = Evidence::default();
        own.take(&premise.text.text, &bound, &is_defined);
        evidence.has_other_literal |= own.has_other_literal && evidence.indexed == 0;
    }
    let Evidence {
        indexed,
        placeholders,
        has_number_letter,
        doubtful,
        has_environment,
        has_binder,
        has_word,
        has_zero_or_one,
        has_other_literal,
    } = evidence;
    let has_variables = (!bound.is_empty() || has_binder) && !has_environment;
    if has_other_literal {
        Generality::Particular
    } else if indexed > 0
        || placeholders.iter().filter(|it| it.starts_with(char::is_lowercase)).count() > 1
        || has_environment && (has_number_letter || !placeholders.is_empty())
    {
        Generality::Schematic
    } else if !placeholders.is_empty() || doubtful > 0 && !has_zero_or_one && !has_variables {
        Generality::Likely
    } else if has_environment && !has_binder && !has_word && !has_zero_or_one {
        Generality::Letters
    } else if has_environment || doubtful > 0 {
        Generality::OpenEnvironment
    } else {
        Generality::Particular
    }
}

/// Each word, and the byte where it starts.
fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_cut = |it: char| it == 'λ' || !is_of_name(it);
    text.split(is_cut)
        .filter(|it| !it.is_empty())
        .map(move |it| (it.as_ptr() as usize - text.as_ptr() as usize, it))
}

pub(super) fn bound_words(text: &str) -> impl Iterator<Item = &str> {
    let turnstile = text.find('⊢').or(text.find("|-")).unwrap_or(0);
    words(text).filter_map(move |(at, word)| {
        let (before, after) = (text[..at].trim_end(), text[at + word.len()..].trim_start());
        let is_key = after.starts_with(":=")
            || after.starts_with('↦') && before.ends_with(['[', '{', ','])
            || at < turnstile && after.starts_with([':', '=']);
        (is_key || BINDERS.iter().any(|it| before.ends_with(it))).then_some(word)
    })
}

/// Whether the word is defined before the tree, or before the next one.
fn is_defined_near(word: &str, root: &Root, written: &Written) -> bool {
    let later = &written.roots[written.roots.partition_point(|it| it.step <= root.step)..];
    let own = &written.steps[root.step].text.span;
    let next = later
        .first()
        .map(|it| &written.steps[it.step].text.span)
        .filter(|it| it.bytes.start > own.bytes.start);
    written.definitions.iter().any(|it| {
        mentions(&it.name.text, word)
            && !mentions(&it.body.text, word)
            && next.is_none_or(|next| it.name.span.bytes.start < next.bytes.start)
    })
}

impl<'t> Evidence<'t> {
    fn take(&mut self, text: &'t str, bound: &FxHashSet<&str>, is_defined: &dyn Fn(&str) -> bool) {
        let turnstile = ["⊢", "|-", "⊳", "|>"].iter().find_map(|it| text.find(it));
        let result = arrows(text).last().map_or(text.len(), |it| it.bytes.end);
        // The `E` of `E-App` is no metavariable.
        let is_part_of_name =
            |after: &str| after.strip_prefix('-').is_some_and(|it| it.starts_with(char::is_uppercase));
        self.has_other_literal |= text.contains('"');
        self.has_binder |= text.contains(['λ', '\\']);
        // A type has letters of its own, as the `B` of `x : B` is.
        let subject = text.rfind(':').filter(|&at| {
            turnstile.is_some_and(|it| it < at)
                && !text[at..].starts_with(":=")
                && !text[at..].contains(['⇓', '.'])
        });
        for (at, word) in words(&text[..subject.unwrap_or(text.len())]) {
            let stem = word
                .split('_')
                .next()
                .unwrap_or(word)
                .trim_end_matches(|it: char| it.is_numeric() || "'’′".contains(it));
            if word.starts_with(|it: char| it.is_ascii_digit()) {
                // `e.2` and `#2` pick a part.
                let is_small = ["0", "1"].contains(&word) || text[..at].ends_with(['.', '#']);
                self.has_zero_or_one |= is_small;
                self.has_other_literal |= !is_small;
            } else if bound.contains(word)
                || stem.is_empty()
                || is_part_of_name(&text[at + word.len()..])
                || at == 0 && text[word.len()..].starts_with([')', '.'])
            {
                continue;
            } else if is_environment_name(word)
                && turnstile.map_or(stem != "E", |it| at < it || text[it..].contains(['⇓', '↦']))
            {
                self.has_environment |= !is_defined(word);
            } else if PLACEHOLDERS.contains(&stem)
                || DOUBTFUL.contains(&stem)
                    && (stem != word || stem == "n" && at >= result && !text.contains(['λ', '\\']))
            {
                self.placeholders.extend((!is_defined(word)).then_some(word));
                self.indexed += usize::from(stem != word && !is_defined(word));
            } else if DOUBTFUL.contains(&stem) {
                self.doubtful += usize::from(!is_defined(word));
                self.has_number_letter |= ["n", "m"].contains(&word) && !is_defined(word);
            } else {
                self.has_word |= stem.chars().count() > 1;
            }
        }
    }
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
    let is_needed =
        proof.options.goal.is_some() || proof.statements.iter().any(|it| matches!(it, Statement::Trace(_)));
    let mut restated = Vec::new();
    let mut has_derivation = has_other_work;
    for root in &written.roots {
        let generality = generality(root, proof);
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
