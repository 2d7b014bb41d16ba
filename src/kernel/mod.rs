//! The kernel: is there an instance of this rule with this conclusion and these premises?
//!
//! It explains nothing: for a step that does not fit, it only says how far the rule got. What a
//! verdict rests on besides this file and the matcher is listed in docs/architecture.md.

#[cfg(test)]
mod tests;

use crate::rules::{Expr, FormId, JudgmentPattern, Matcher, Requirement, Role, Rule, Strand};
use crate::term::{Head, Parts, Term};

/// Bounds the ways of pairing a step's premises with a rule's. Past it, the step is rejected.
const MOST_PAIRINGS: usize = 10_000;
/// Bounds the other names that are tried for one bound variable.
const MOST_RENAMINGS: usize = 32;
const WORK_FOR_A_TRY: u64 = 4;

/// One step of a proof.
#[derive(Clone, Copy)]
pub(crate) struct Inference<'a> {
    pub conclusion: Term,
    pub premises: &'a [Term],
    pub order: Order,
}

/// In what order a step may have its premises.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Any,
    AsInRule,
}

/// How a rule fits a step, or how far it does.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub slots: Vec<Term>,
    pub pairs: Vec<Pair>,
    /// The rule's next antecedent.
    pub next: usize,
    /// The conditions that wait for a metavariable which the proof chooses, and shows further on.
    pub waiting: Vec<usize>,
}

/// A premise of the step, and the antecedent of the rule that it is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair {
    pub premise: usize,
    pub antecedent: usize,
}

impl Instance {
    pub fn has_paired(&self, premise: usize) -> bool {
        self.pairs.iter().any(|pair| pair.premise == premise)
    }

    /// At the next antecedent, with these slots.
    fn advanced(&self, slots: Vec<Term>) -> Instance {
        Instance { slots, pairs: self.pairs.clone(), next: self.next + 1, waiting: self.waiting.clone() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stop {
    /// The rule concludes something of another form.
    Form,
    Condition,
    /// No premise has the inputs that the rule needs.
    Missing,
    /// This premise has them, but not the outputs.
    Premise(usize),
    /// The rule has no use for this premise.
    Extra(usize),
    Result,
}

#[derive(Clone, Debug)]
pub(crate) struct Miss {
    pub stop: Stop,
    pub instance: Instance,
    /// Whether it may fit for some of the terms that the proof's metavariables stand for.
    pub is_unsure: bool,
}

/// Derives a premise that a rule lets a proof leave out. It gives the possible outputs.
pub(crate) type Oracle<'a> = &'a mut dyn FnMut(&mut Matcher, FormId, &[Term]) -> Vec<Vec<Term>>;

pub(crate) fn judge(
    matcher: &mut Matcher,
    rule: &Rule,
    step: Inference,
    oracle: Oracle,
) -> Result<Instance, Miss> {
    if let Some(instance) = with_premise_in_hole(matcher, rule, step, oracle) {
        return Ok(instance);
    }
    let miss = match judge_as_written(matcher, rule, step, &[], oracle) {
        Err(miss) if miss.stop != Stop::Form => miss,
        settled => return settled,
    };
    let mut renamed = with_binder_renamed(rule, step, matcher).into_iter();
    renamed
        .find_map(|conclusion| {
            judge_as_written(matcher, rule, Inference { conclusion, ..step }, &[], oracle).ok()
        })
        .ok_or(miss)
}

/// The hole of a context mostly holds what a premise is about. Trying that first spares building the
/// context of every other place, which takes time in the square of the depth.
fn with_premise_in_hole(
    matcher: &mut Matcher,
    rule: &Rule,
    step: Inference,
    oracle: Oracle,
) -> Option<Instance> {
    let terms = &*matcher.terms;
    if !rule.has_choice
        || step.premises.is_empty()
        || terms.sub_terms(rule.source).all(|it| terms.head(it) != Head::PLUG)
    {
        return None;
    }
    let fillings: Vec<_> = step.premises.iter().flat_map(|&premise| terms.parts(premise)).copied().collect();
    judge_as_written(matcher, rule, step, &fillings, oracle).ok()
}

/// Where bound names do not count, the premises may have another name for a variable whose binder
/// the rule opens. These are the conclusion with each name that they could mean.
fn with_binder_renamed(rule: &Rule, step: Inference, matcher: &mut Matcher) -> Vec<Term> {
    let terms = &mut *matcher.terms;
    let form = &matcher.semantics.forms[rule.conclusion.form];
    let places = form.inputs.iter().chain(&form.outputs).map(|&place| terms.part(step.conclusion, place));
    let patterns = rule.conclusion.inputs.iter().chain(&rule.conclusion.outputs);
    let opened = patterns.zip(places).flat_map(|(pattern, place)| pattern.opened_in(place, terms));
    let mut conclusions = Vec::new();
    for site in opened.take(MOST_RENAMINGS).collect::<Vec<_>>() {
        let binders = terms.constructor(site).binds.iter().flat_map(|bind| terms.binder_names(site, bind.0));
        let binders: Vec<_> =
            binders.filter(|&it| matcher.semantics.bound_names.ignores(it, terms)).collect();
        for &old in &binders {
            let names = step.premises.iter().flat_map(|&premise| terms.sub_terms(premise));
            let is_other = |&new: &Term| {
                terms.name_kind(new) == terms.name_kind(old)
                    && !binders.contains(&new)
                    && !terms.is_free(new, site)
                    && !terms.is_free(new, step.conclusion)
            };
            for new in names.filter(is_other).take(MOST_RENAMINGS).collect::<Vec<_>>() {
                let renamed = terms.rename(site, old, new, None);
                conclusions.push(terms.replace(step.conclusion, site, renamed));
            }
        }
    }
    conclusions
}

/// `fillings` are those of [`Matcher::with_fillings`].
fn judge_as_written(
    matcher: &mut Matcher,
    rule: &Rule,
    step: Inference,
    fillings: &[Term],
    oracle: Oracle,
) -> Result<Instance, Miss> {
    let blank = || Instance {
        slots: vec![Term::NONE; rule.variables.len()],
        pairs: Vec::new(),
        next: 0,
        waiting: Vec::new(),
    };
    let furthest = Miss { stop: Stop::Form, instance: blank(), is_unsure: false };
    let mut kernel = Kernel { matcher, rule, step, oracle, furthest, pairings: 0 };
    kernel.matcher.is_unsure = false;
    if kernel.matcher.semantics.forms[rule.conclusion.form].head != kernel.matcher.terms.head(step.conclusion)
    {
        return Err(kernel.furthest);
    }
    for position in 0.. {
        let mut instance = blank();
        let conclusion = kernel.matcher.with_position(position, |matcher| {
            matcher.with_fillings(fillings, |it| {
                inputs_fit(it, &rule.conclusion, step.conclusion, &mut instance.slots)
            })
        });
        if conclusion.fits
            && let Some(instance) = kernel.carry_on(instance)
        {
            return Ok(instance);
        }
        if !conclusion.has_later_position {
            break;
        }
    }
    kernel.furthest.is_unsure |= kernel.furthest.stop == Stop::Form && kernel.matcher.is_unsure;
    Err(kernel.furthest)
}

struct Kernel<'a, 'm> {
    matcher: &'a mut Matcher<'m>,
    rule: &'a Rule,
    step: Inference<'a>,
    oracle: Oracle<'a>,
    furthest: Miss,
    pairings: usize,
}

/// A place that can be built is compared whole, since bound names may differ inside it.
fn places_fit(
    matcher: &mut Matcher,
    patterns: &[Expr],
    places: &[usize],
    written: Term,
    slots: &mut [Term],
) -> bool {
    patterns.iter().zip(places).all(|(pattern, &place)| {
        let term = matcher.terms.part(written, place);
        match matcher.value(pattern, slots) {
            Some(built) => matcher.same(built, term),
            None => matcher.matches(pattern, term, slots),
        }
    })
}

fn inputs_fit(matcher: &mut Matcher, pattern: &JudgmentPattern, written: Term, slots: &mut [Term]) -> bool {
    let form = &matcher.semantics.forms[pattern.form];
    matcher.terms.head(written) == form.head
        && places_fit(matcher, &pattern.inputs, &form.inputs, written, slots)
}

fn outputs_fit(matcher: &mut Matcher, pattern: &JudgmentPattern, written: Term, slots: &mut [Term]) -> bool {
    let form = &matcher.semantics.forms[pattern.form];
    places_fit(matcher, &pattern.outputs, &form.outputs, written, slots)
}

impl Kernel<'_, '_> {
    fn miss(&mut self, stop: Stop, instance: &Instance) -> Option<Instance> {
        let is_unsure = std::mem::take(&mut self.matcher.is_unsure);
        let progress = |stop: Stop, it: &Instance| (stop != Stop::Form, it.pairs.len(), it.next, stop);
        if progress(stop, instance) > progress(self.furthest.stop, &self.furthest.instance) {
            self.furthest = Miss { stop, instance: instance.clone(), is_unsure };
        }
        None
    }

    /// Goes through the rule's antecedents from `instance.next`.
    fn carry_on(&mut self, mut instance: Instance) -> Option<Instance> {
        let rule = self.rule;
        let step = self.step;
        while let Some(line) = rule.antecedents.get(instance.next) {
            let holds = match &line.requirement {
                Requirement::Condition(_)
                    if line.needs.iter().any(|&slot| instance.slots[slot] == Term::NONE) =>
                {
                    instance.waiting.push(instance.next);
                    true
                }
                Requirement::Condition(test) => self.matcher.holds(test, &mut instance.slots),
                Requirement::Print(value) => self.matcher.value(value, &mut instance.slots).is_some(),
                Requirement::Premise { pattern, strands, role } if strands.is_empty() => {
                    return crate::base::deep(|| self.pair(pattern, *role, &instance));
                }
                Requirement::Premise { pattern, strands, .. } => {
                    instance = self.pair_each(pattern, strands, instance)?;
                    true
                }
            };
            if !holds {
                return self.miss(Stop::Condition, &instance);
            }
            instance.next += 1;
        }
        if instance.pairs.len() < step.premises.len() {
            let extra = (0..step.premises.len()).find(|&index| !instance.has_paired(index));
            return self.miss(Stop::Extra(extra.unwrap_or_default()), &instance);
        }
        let before = Parts::from_slice(&instance.slots);
        if !outputs_fit(self.matcher, &rule.conclusion, step.conclusion, &mut instance.slots) {
            return self.miss(Stop::Result, &Instance { slots: before.into_vec(), ..instance });
        }
        for waiting in std::mem::take(&mut instance.waiting) {
            if let Requirement::Condition(test) = &rule.antecedents[waiting].requirement
                && !self.matcher.holds(test, &mut instance.slots)
            {
                return self.miss(Stop::Condition, &Instance { next: waiting, ..instance });
            }
        }
        Some(instance)
    }

    /// The premises that could be next, the one in the rule's own position first.
    fn candidates(&self, instance: &Instance) -> impl Iterator<Item = usize> + use<> {
        let own = instance.pairs.len();
        let count = self.step.premises.len();
        if self.step.order == Order::AsInRule {
            (own..count.min(own + 1)).chain(0..0)
        } else {
            (own..count).chain(0..own)
        }
    }

    /// The slots once this premise fits the pattern, if it can be.
    fn try_premise(
        &mut self,
        pattern: &JudgmentPattern,
        index: usize,
        instance: &Instance,
    ) -> Option<Vec<Term>> {
        self.matcher.terms.spend(WORK_FOR_A_TRY);
        let written = self.step.premises[index];
        let mut slots = instance.slots.clone();
        if !inputs_fit(self.matcher, pattern, written, &mut slots) {
            return None;
        }
        if !outputs_fit(self.matcher, pattern, written, &mut slots) {
            self.miss(Stop::Premise(index), instance);
            return None;
        }
        Some(slots)
    }

    fn pair(&mut self, pattern: &JudgmentPattern, role: Role, instance: &Instance) -> Option<Instance> {
        self.matcher.terms.check_allowance().ok()?;
        for index in self.candidates(instance).filter(|&it| !instance.has_paired(it)) {
            let Some(slots) = self.try_premise(pattern, index, instance) else { continue };
            if self.pairings >= MOST_PAIRINGS {
                break;
            }
            self.pairings += 1;
            let mut next = instance.advanced(slots);
            next.pairs.push(Pair { premise: index, antecedent: instance.next });
            if let Some(whole) = self.carry_on(next) {
                return Some(whole);
            }
        }
        let premises = || self.rule.antecedents.iter().filter(|it| it.is_premise()).count();
        if role == Role::Optional && self.step.premises.len() < premises() {
            return self.leave_out(pattern, instance);
        }
        self.miss(Stop::Missing, instance)
    }

    /// Goes on with each result that the oracle has for a premise which the step does not write.
    fn leave_out(&mut self, pattern: &JudgmentPattern, instance: &Instance) -> Option<Instance> {
        let value = |input| self.matcher.value(input, &mut instance.slots.clone());
        let inputs: Vec<_> = pattern.inputs.iter().map(value).collect::<Option<_>>()?;
        for outputs in (self.oracle)(self.matcher, pattern.form, &inputs) {
            let mut slots = instance.slots.clone();
            let mut places = pattern.outputs.iter().zip(outputs);
            if places.all(|(place, output)| self.matcher.matches(place, output, &mut slots))
                && let Some(whole) = self.carry_on(instance.advanced(slots))
            {
                return Some(whole);
            }
        }
        self.miss(Stop::Missing, instance)
    }

    /// Each item of the sequences takes the first premise that fits it.
    fn pair_each(
        &mut self,
        pattern: &JudgmentPattern,
        strands: &[Strand],
        mut instance: Instance,
    ) -> Option<Instance> {
        let mut is_paired = vec![false; self.step.premises.len()];
        instance.pairs.iter().for_each(|pair| is_paired[pair.premise] = true);
        while self.matcher.start_item(strands, &mut instance.slots)? {
            let found = self
                .candidates(&instance)
                .filter(|&it| !is_paired[it])
                .find_map(|index| Some((index, self.try_premise(pattern, index, &instance)?)));
            let Some((index, slots)) = found else { return self.miss(Stop::Missing, &instance) };
            instance.slots = slots;
            is_paired[index] = true;
            instance.pairs.push(Pair { premise: index, antecedent: instance.next });
            self.matcher.finish_item(strands, &mut instance.slots);
        }
        Some(instance)
    }
}
