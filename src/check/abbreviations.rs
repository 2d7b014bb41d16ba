//! Names that a derivation uses and does not define: what the steps force them to stand for.
//!
//! This only proposes. Each name gets one meaning for its whole derivation, and the kernel then
//! judges every step with that put in, so a bad guess can only fail a step.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Statement;
use super::prover::Prover;
use super::statements::ParsedSteps;
use super::trying::{missing_premise, try_rule};
use crate::base::code::Code;
use crate::base::deep;
use crate::base::diagnostic::Diagnostic;
use crate::proof::{Root, RootKind, StepId, Written};
use crate::rules::{Condition, JudgmentPattern, Language, Matcher, SemanticsId};
use crate::syntax::ELLIPSIS;
use crate::term::{Contents, Head, Term, Terms};

struct Solver<'s> {
    language: &'s Language,
    written: &'s Written,
    semantics: &'s [SemanticsId],
    statements: &'s mut [Statement],
    parsed: &'s mut ParsedSteps,
    prover: &'s mut Prover,
    terms: &'s mut Terms,
    /// Of the derivation in hand.
    open: FxHashSet<Term>,
    meanings: FxHashMap<Term, Term>,
}

/// A name or some dots, and what that is taken for.
#[derive(Clone, Copy)]
struct Guess {
    name: Term,
    meaning: Term,
}

pub(super) fn solve(
    language: &Language,
    written: &Written,
    semantics: &[SemanticsId],
    statements: &mut [Statement],
    parsed: &mut ParsedSteps,
    prover: &mut Prover,
    terms: &mut Terms,
) {
    let (open, meanings) = Default::default();
    let mut solver =
        Solver { language, written, semantics, statements, parsed, prover, terms, open, meanings };
    Written::derivations(&written.roots).for_each(|roots| solver.derivation(roots));
}

impl Statement {
    fn term(self) -> Option<Term> {
        match self {
            Statement::Judgment(term) | Statement::Condition(term) | Statement::Trace(term) => Some(term),
            Statement::Unreadable => None,
        }
    }

    fn with_term(self, term: Term) -> Statement {
        match self {
            Statement::Judgment(_) => Statement::Judgment(term),
            Statement::Condition(_) => Statement::Condition(term),
            Statement::Trace(_) => Statement::Trace(term),
            Statement::Unreadable => Statement::Unreadable,
        }
    }
}

impl Solver<'_> {
    fn derivation(&mut self, roots: &[Root]) {
        let steps = || roots.iter().flat_map(Root::steps).map(StepId::new);
        let all: Vec<_> = steps()
            .filter_map(|it| self.statements[it].term())
            .filter(|&it| self.terms.contains(it, Contents::META))
            .collect();
        if all.is_empty() {
            return;
        }
        // Nothing is over a root to force its dots, and they must not stand in for its answer.
        roots.iter().for_each(|root| self.make_gaps(root.step));
        let given = self.given(&roots[0]);
        let is_open =
            |it: &Term| self.is_dots(*it) || self.terms.environment(*it).is_some() && !given.contains(it);
        self.open = all.iter().flat_map(|&it| self.terms.metavariables(it)).filter(is_open).collect();
        let results: Vec<_> = steps().filter_map(|it| self.named_result(it)).collect();
        self.open.extend(results);
        self.meanings.clear();
        if self.open.is_empty() {
            return;
        }
        steps().for_each(|step| self.step(step));
        for step in steps() {
            self.put_in(step);
            self.make_gaps(step);
        }
    }

    /// Dots that nothing forces are a gap, as `?` is.
    fn make_gaps(&mut self, step: StepId) {
        let Some(mut term) = self.statements[step].term() else { return };
        for dots in self.terms.metavariables(term).filter(|&it| self.is_dots(it)).collect::<Vec<_>>() {
            term = self.terms.replace(term, dots, Term::WANTED);
        }
        self.statements[step] = self.statements[step].with_term(term);
    }

    fn is_dots(&self, term: Term) -> bool {
        self.terms.head(term) == Head::META && self.terms.word(term) == ELLIPSIS
    }

    /// The metavariables of the conclusion, or of a chain's first term. They stand for any term.
    fn given(&self, root: &Root) -> FxHashSet<Term> {
        let Some(conclusion) = self.statements[root.step].term() else { return self.everything(root) };
        let places =
            match self.language.semantics[self.semantics[root.step]].take_apart(conclusion, self.terms) {
                Some(sides) if matches!(root.kind, RootKind::Link { .. }) => sides.inputs,
                _ => vec![conclusion],
            };
        places.into_iter().flat_map(|it| self.terms.metavariables(it)).collect()
    }

    fn everything(&self, root: &Root) -> FxHashSet<Term> {
        self.statements[root.steps()]
            .iter()
            .filter_map(|it| it.term())
            .flat_map(|it| self.terms.metavariables(it))
            .collect()
    }

    /// The `n` of a step `e ⇓ n` that has a condition `n = …`, and no other use of it.
    fn named_result(&self, step: StepId) -> Option<Term> {
        let terms = &*self.terms;
        let sides = self.language.semantics[self.semantics[step]]
            .take_apart(self.statements[step].judgment()?, terms)?;
        let over = self.written.steps[step].premises.iter().map(|&it| self.statements[it]);
        let has = |whole: Term, name: Term| terms.metavariables(whole).any(|it| it == name);
        over.clone().find_map(|statement| {
            let Statement::Condition(condition) = statement else { return None };
            let equation = |term| Condition::of(terms.ungrouped(term), terms).as_equation();
            let [mut name, mut value] = equation(condition)?;
            while let Some(inner) = equation(name) {
                [name, value] = inner;
            }
            let elsewhere = over.clone().filter_map(Statement::judgment).chain(sides.inputs.iter().copied());
            let is_result = terms.head(name) == Head::META && sides.outputs.iter().any(|&it| has(it, name));
            (is_result && !elsewhere.chain([value]).any(|it| has(it, name))).then_some(name)
        })
    }

    fn is_unknown(&self, term: Term) -> bool {
        self.terms.contains(term, Contents::META)
            && self.terms.metavariables(term).any(|it| self.open.contains(&it))
    }

    fn has_unknown_inputs(&self, step: StepId) -> bool {
        let semantics = &self.language.semantics[self.semantics[step]];
        let sides = self.statements[step].judgment().and_then(|it| semantics.take_apart(it, self.terms));
        sides.is_some_and(|it| it.inputs.into_iter().any(|input| self.is_unknown(input)))
    }

    fn step(&mut self, step: StepId) {
        let premises = &self.written.steps[step].premises;
        self.results(step);
        for _ in premises {
            for &premise in premises {
                self.results(premise);
            }
            if !premises.iter().any(|&it| self.has_unknown_inputs(it)) || self.next_premise(step).is_none() {
                break;
            }
        }
    }

    /// An unknown in a result stands for what the rules give.
    fn results(&mut self, step: StepId) -> Option<()> {
        self.put_in(step);
        let judgment = self.statements[step]
            .judgment()
            .filter(|&it| self.is_unknown(it) && !self.has_unknown_inputs(step))?;
        let semantics = &self.language.semantics[self.semantics[step]];
        let sides = semantics.take_apart(judgment, self.terms)?;
        let outputs = self.prover.outputs(
            &mut Matcher::new(self.language, semantics, self.terms),
            sides.form,
            &sides.inputs,
        )?;
        for (&place, forced) in semantics.forms[sides.form].outputs.iter().zip(outputs) {
            self.fit(step, &[(place, forced)]);
        }
        Some(())
    }

    /// Asks the kernel what the first premise is that it misses, and fits a written one to that.
    fn next_premise(&mut self, step: StepId) -> Option<()> {
        let conclusion = self.statements[step].judgment().filter(|_| !self.has_unknown_inputs(step))?;
        let over = self.written.steps[step].premises.iter().copied();
        let (waiting, known): (Vec<_>, Vec<_>) = over.partition(|&it| self.has_unknown_inputs(it));
        let known: Vec<_> = known.into_iter().filter_map(|it| self.statements[it].judgment()).collect();
        let semantics = &self.language.semantics[self.semantics[step]];
        for rule in &semantics.rules {
            let mut matcher = Matcher::new(self.language, semantics, self.terms);
            if let Err(miss) = try_rule(&mut matcher, rule, conclusion, &known)
                && let Some(pattern) = missing_premise(rule, &miss)
                && waiting.iter().any(|&premise| self.fit_premise(premise, pattern, &miss.instance.slots))
            {
                return Some(());
            }
        }
        None
    }

    fn fit_premise(&mut self, step: StepId, pattern: &JudgmentPattern, slots: &[Term]) -> bool {
        let semantics = &self.language.semantics[self.semantics[step]];
        let Some(form) = semantics.forms.get(pattern.form.index()) else { return false };
        let Some(judgment) = self.statements[step].judgment().filter(|&it| self.terms.head(it) == form.head)
        else {
            return false;
        };
        let mut matcher = Matcher::new(self.language, semantics, self.terms);
        let mut forced = Vec::new();
        for (input, &place) in pattern.inputs.iter().zip(&form.inputs) {
            let written = matcher.terms.part(judgment, place);
            match matcher.value(input, &mut slots.to_vec()) {
                Some(value) => forced.push((place, value)),
                None if matcher.matches(input, written, &mut slots.to_vec()) => {}
                None => return false,
            }
        }
        self.fit(step, &forced)
    }

    /// Makes some places of a step these terms, if its unknowns allow that. Whether it learnt anything.
    fn fit(&mut self, step: StepId, forced: &[(usize, Term)]) -> bool {
        let Some(mut judgment) = self.statements[step].judgment() else { return false };
        let mut found = Vec::new();
        for &(place, term) in forced {
            let written = self.terms.part(judgment, place);
            if !self.unify(step, written, term, &mut found) {
                return false;
            }
            if self.is_unknown(written) {
                judgment = self.terms.with_part(judgment, place, term);
            }
        }
        self.statements[step] = Statement::Judgment(judgment);
        for &Guess { name, meaning } in &found {
            let shown = self.language.brief(meaning, self.terms);
            let title = match shown.is_empty() {
                true => format!("`{}` is taken for the empty environment", self.terms.word(name)),
                false => format!("`{}` is taken for `{shown}`", self.terms.word(name)),
            };
            let span = self.written.steps[step].text.span.clone();
            self.parsed.notes.push(Diagnostic::note(Code::Assumed, title).at(span));
            if !self.is_dots(name) {
                self.meanings.insert(name, meaning);
            }
        }
        !found.is_empty()
    }

    fn unify(&mut self, step: StepId, written: Term, forced: Term, found: &mut Vec<Guess>) -> bool {
        if self.open.contains(&written) {
            let earlier = found.iter().copied().find(|it| it.name == written && !self.is_dots(written));
            if earlier.is_none() {
                found.push(Guess { name: written, meaning: forced });
            }
            return earlier.is_none_or(|it| it.meaning == forced) && !self.is_unknown(forced);
        }
        if !self.is_unknown(written) {
            return self.terms.equivalent(
                written,
                forced,
                self.language.semantics[self.semantics[step]].bound_names,
            );
        }
        let pairs: Vec<_> =
            self.terms.parts(written).iter().copied().zip(self.terms.parts(forced).iter().copied()).collect();
        self.terms.head(written) == self.terms.head(forced)
            && pairs.into_iter().all(|(written, forced)| deep(|| self.unify(step, written, forced, found)))
    }

    /// Puts what is known so far into a step.
    fn put_in(&mut self, step: StepId) {
        let Some(term) = self.statements[step].term().filter(|_| !self.meanings.is_empty()) else { return };
        let term = with_meanings(term, &self.meanings, self.terms);
        self.statements[step] = self.statements[step].with_term(term);
        if let Some(condition) = self.parsed.conditions.get_mut(&step) {
            condition.term = term;
            for part in condition.as_terms.iter_mut().flat_map(|(part, term)| [part, term]) {
                *part = with_meanings(*part, &self.meanings, self.terms);
            }
        }
    }
}

/// An environment is built anew, since what is added to a name may be in its meaning already.
fn with_meanings(term: Term, meanings: &FxHashMap<Term, Term>, terms: &mut Terms) -> Term {
    if !terms.contains(term, Contents::META) || terms.head(term) == Head::META {
        return meanings.get(&term).copied().unwrap_or(term);
    }
    let parts: Vec<_> = terms
        .parts(term)
        .to_vec()
        .into_iter()
        .map(|it| deep(|| with_meanings(it, meanings, terms)))
        .collect();
    match (terms.constructor(term).environment, &parts[..]) {
        (Some(kind), &[rest, key, value]) => terms.bind(kind, rest, key, value),
        _ => terms.make(terms.head(term), &parts),
    }
}
