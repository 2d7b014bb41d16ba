//! What a file's derivations are about: the goal, and the traces that small steps form.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Report, Statement, Status, Verdict};
use crate::base::error::Error;
use crate::base::source::Source;
use crate::derive::{Goal, Problem};
use crate::rules::FormId;
use crate::rules::{Matcher, Semantics};
use crate::term::{Contents, Term};

/// The most conclusions that a report lists.
const MOST_PROVED: usize = 20;

impl<'a> Report<'a> {
    /// A judgment's inputs and outputs in this semantics.
    fn sides(&self, claim: Term, semantics: &Semantics) -> Option<(Goal, Vec<Term>)> {
        let index = semantics.form_with(self.terms.head(claim))?;
        let (judgment, part) = (&semantics.forms[index], |&place: &usize| self.terms.part(claim, place));
        Some((
            Goal::new(index, judgment.inputs.iter().map(part)),
            judgment.outputs.iter().map(part).collect(),
        ))
    }

    fn root_sides(&self, derivation: usize, semantics: &Semantics) -> Option<(Goal, Vec<Term>)> {
        let root = &self.steps[self.derivations.get(derivation)?.root];
        self.sides(root.line.judgment().filter(|_| root.semantics.name == semantics.name)?, semantics)
    }

    /// Where a derivation leads, if it is a small step.
    fn after(&self, derivation: usize, semantics: &Semantics) -> Option<Goal> {
        let (mut goal, outputs) =
            self.root_sides(derivation, semantics).filter(|it| it.0.form == FormId::MAIN)?;
        semantics
            .stepping
            .as_ref()?
            .feeds
            .iter()
            .zip(outputs)
            .for_each(|(&input, output)| goal.inputs[input] = output);
        Some(goal)
    }

    fn starts_from(&mut self, derivation: usize, goal: Goal, semantics: &Semantics) -> bool {
        let Some((own, _)) = self.root_sides(derivation, semantics).filter(|it| it.0.form == goal.form)
        else {
            return false;
        };
        let mut inputs = own.inputs.into_iter().zip(goal.inputs).filter(|it| it.0 != Term::NONE);
        inputs.all(|(own, wanted)| self.terms.equivalent(own, wanted, semantics.ignores_bound_names))
    }

    /// Holds a derivation's `-1`s to the reading that they have in the goal.
    fn read_as(&mut self, derivation: usize, goal: Goal, semantics: &Semantics) {
        let guide = semantics.forms[goal.form].assemble(&goal.inputs, &[], &mut self.terms);
        if let Statement::Judgment(claim) = &mut self.steps[self.derivations[derivation].root].line {
            *claim = self.terms.read_as(*claim, guide);
        }
    }

    pub(super) fn read_next_step_as_this_one_ends(&mut self, derivation: usize) {
        let semantics = self.steps[self.derivations[derivation].root].semantics;
        if let Some(goal) = self
            .after(derivation, semantics)
            .filter(|&goal| self.starts_from(derivation + 1, goal, semantics))
        {
            self.read_as(derivation + 1, goal, semantics);
        }
    }

    /// A chain of the file's steps from `start` to the wanted end, or else the chain
    /// that gets furthest. An end with `?` in it must be final.
    fn chain(
        &mut self,
        start: Goal,
        wanted: &[Term],
        semantics: &Semantics,
    ) -> Result<Vec<usize>, Vec<usize>> {
        let Some(stepping) = &semantics.stepping else { return Err(Vec::new()) };
        let is_open = wanted.iter().any(|&it| self.terms.contains(it, Contents::WANTED));
        let subject = semantics.main_form().subject;
        let ends_well = |report: &mut Report, goal: Goal| {
            let outputs: Vec<_> = stepping.feeds.iter().map(|&input| goal.inputs[input]).collect();
            (!is_open || report.terms.is_a(goal.inputs[subject], stepping.final_sort))
                && Matcher::new(report.language, semantics, &mut report.terms).all_same(wanted, &outputs)
        };
        // Steps in the order of the file come first, since `-1 → -1` looks like one that could be skipped.
        let (mut in_order, mut goal) = (Vec::new(), start);
        for derivation in 0..self.derivations.len() {
            if let Some(after) =
                self.after(derivation, semantics).filter(|_| self.starts_from(derivation, goal, semantics))
            {
                in_order.push(derivation);
                goal = after;
            }
        }
        if ends_well(self, goal) {
            return Ok(in_order);
        }
        // A term that holds `-1` has no one key, and is rare enough to scan for.
        let mut by_start = FxHashMap::<Option<Term>, Vec<usize>>::default();
        let key = |report: &mut Report, goal: Goal| {
            let term = goal.inputs[subject];
            (!report.terms.contains(term, Contents::EITHER))
                .then(|| report.terms.canonical(term, semantics.ignores_bound_names))
        };
        for derivation in 0..self.derivations.len() {
            if let Some((goal, _)) =
                self.root_sides(derivation, semantics).filter(|it| it.0.form == FormId::MAIN)
            {
                by_start.entry(key(self, goal)).or_default().push(derivation);
            }
        }
        let (mut reached, mut used, mut next) = (vec![(start, None)], FxHashSet::default(), 0);
        let path = |reached: &[(Goal, Option<(usize, usize)>)], end: usize| {
            let mut path: Vec<_> =
                std::iter::successors(reached[end].1, |it| reached[it.0].1).map(|it| it.1).collect();
            path.reverse();
            path
        };
        while let Some(&(goal, _)) = reached.get(next) {
            if ends_well(self, goal) {
                return Ok(path(&reached, next));
            }
            let candidates: Vec<usize> = match key(self, goal) {
                Some(term) => {
                    [Some(term), None].iter().filter_map(|key| by_start.get(key)).flatten().copied().collect()
                }
                None => (0..self.derivations.len()).collect(),
            };
            for derivation in candidates {
                if !used.contains(&derivation) && self.starts_from(derivation, goal, semantics) {
                    used.insert(derivation);
                    reached.extend(
                        self.after(derivation, semantics).map(|after| (after, Some((next, derivation)))),
                    );
                }
            }
            next += 1;
        }
        Err(path(&reached, reached.len() - 1))
    }

    fn broken_chain(&mut self, chain: &[usize], start: Goal, semantics: &Semantics) -> String {
        let end = chain.last().and_then(|&last| self.after(last, semantics)).unwrap_or(start);
        format!(
            "no step here goes on from `{}`",
            self.language.brief(end.inputs[semantics.main_form().subject], &mut self.terms)
        )
    }

    pub(super) fn pin_goal(&mut self, semantics: &Semantics, goal: &Problem, text: &str, proof: &Source) {
        let reason = if goal.is_trace {
            let chain = self.chain(goal.goal, &goal.wanted, semantics);
            let (Ok(steps) | Err(steps)) = &chain;
            self.about_goal = steps.clone();
            steps.first().into_iter().for_each(|&first| self.read_as(first, goal.goal, semantics));
            chain.err().map(|chain| self.broken_chain(&chain, goal.goal, semantics))
        } else {
            self.about_goal = (0..self.derivations.len())
                .filter(|&it| self.starts_from(it, goal.goal, semantics))
                .collect();
            let mut is_proved = false;
            for derivation in self.about_goal.clone() {
                self.read_as(derivation, goal.goal, semantics);
                let outputs = self.root_sides(derivation, semantics).map(|it| it.1).unwrap_or_default();
                is_proved |=
                    Matcher::new(self.language, semantics, &mut self.terms).all_same(&goal.wanted, &outputs);
            }
            let reason = if self.about_goal.is_empty() {
                "no whole derivation here is about it"
            } else {
                "this derivation ends in another result"
            };
            (!is_proved).then(|| reason.to_owned())
        };
        if let Some(reason) = reason {
            let root = self.about_goal.last().or(Some(&0)).and_then(|&it| self.derivations.get(it));
            let span = root.map_or(proof.span(0..0), |it| self.written.steps[it.root].text.span.clone());
            let shown = &text[..text.floor_char_boundary(200)];
            self.misses_goal = true;
            self.find(
                Error::input(format!("the goal `{shown}` is not proved"))
                    .at(span)
                    .label(reason)
                    .diagnostic()
                    .clone(),
            );
        }
    }

    /// A line `t →* v` needs an unbroken chain of the file's steps.
    pub(super) fn check_trace_claims(&mut self) {
        for index in 0..self.derivations.len() {
            let root = self.derivations[index].root;
            let (Statement::Trace(claim), semantics) = (self.steps[root].line, self.steps[root].semantics)
            else {
                continue;
            };
            let span = self.written.steps[root].text.span.clone();
            let sides = self
                .sides(claim, semantics)
                .filter(|it| it.0.form == FormId::MAIN && semantics.stepping.is_some());
            let reason = match sides.filter(|_| {
                self.written.steps[root].premises.is_empty() && !self.terms.contains(claim, Contents::WANTED)
            }) {
                Some((start, end)) => self
                    .chain(start, &end, semantics)
                    .err()
                    .map(|chain| self.broken_chain(&chain, start, semantics)),
                None => Some(
                    "write it on a line of its own, in full, with each small step as a derivation beside it"
                        .to_owned(),
                ),
            };
            if let Some(reason) = reason {
                self.derivations[index].verdict = Verdict::Invalid;
                self.mark_wrong(
                    root,
                    Error::input("the steps do not make this trace").at(span).label(reason),
                );
            }
        }
    }

    /// The valid derivations that no other rests on, with steps that follow one another as one trace.
    pub(super) fn conclusions(&mut self) -> Vec<String> {
        let lemmas: FxHashSet<_> = self
            .steps
            .iter()
            .filter_map(|it| if let Status::Rests(on) = it.status { Some(on) } else { None })
            .collect();
        let is_shown = |report: &Report, it: usize| {
            report.derivations[it].verdict == Verdict::Valid && !lemmas.contains(&report.derivations[it].root)
        };
        let mut shown = (0..self.derivations.len())
            .filter(|&it| is_shown(self, it))
            .collect::<Vec<_>>()
            .into_iter()
            .peekable();
        let mut proved = Vec::new();
        while let Some(first) = shown.next().filter(|_| proved.len() < MOST_PROVED) {
            let root = &self.steps[self.derivations[first].root];
            let (semantics, Some(claim)) = (root.semantics, root.line.judgment()) else { continue };
            let (mut last, mut steps) = (first, 1);
            while let Some(next) = shown.next_if(|&next| {
                self.after(last, semantics).is_some_and(|goal| self.starts_from(next, goal, semantics))
            }) {
                (last, steps) = (next, steps + 1);
            }
            proved.push(
                match self
                    .root_sides(first, semantics)
                    .zip(self.root_sides(last, semantics))
                    .filter(|_| steps > 1)
                {
                    Some(((start, _), (_, end))) => {
                        let whole = semantics.main_form().assemble(&start.inputs, &end, &mut self.terms);
                        format!(
                            "{}, in {steps} steps",
                            self.language.brief(whole, &mut self.terms).replacen(" → ", " →* ", 1)
                        )
                    }
                    None => self.language.brief(claim, &mut self.terms),
                },
            );
        }
        proved
    }
}
