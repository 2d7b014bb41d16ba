//! One rule, tried on one goal. It stops at each premise, and goes on once for each of its answers.

use super::{Answer, AnswerId, Direction, Searcher, TableId};
use crate::derive::machine::Usable;
use crate::rules::{Antecedent, Expr, Guesses, JudgmentPattern, Matcher, Requirement, Rule, RuleId};
use crate::term::{Contents, Head, Term};

/// It holds no guess of the unifier: all that is found is written into its terms when it stops.
#[derive(Clone)]
pub(super) struct Attempt {
    pub table: TableId,
    /// How many nodes its derivation has so far.
    pub nodes: u64,
    rule: RuleId,
    slots: Vec<Term>,
    /// The rule's next antecedent.
    next: usize,
    /// The conditions that wait for their metavariables to be found.
    delayed: Vec<usize>,
    /// The goal, then each premise so far.
    judgments: Vec<Term>,
    premises: Vec<AnswerId>,
}

/// Whether an unknown in the condition can be found, or carried along, with nothing lost.
fn takes_unknowns(condition: &Expr) -> bool {
    matches!(
        condition,
        Expr::Bind(_) | Expr::Member { is_wanted: true, .. } | Expr::Fresh { .. } | Expr::Builtin(..)
    )
}

impl<'a> Searcher<'_, 'a> {
    fn rule(&self, attempt: &Attempt) -> &'a Rule {
        &self.matcher.semantics.rules[attempt.rule]
    }

    fn antecedent(&self, attempt: &Attempt) -> Option<&'a Antecedent> {
        let all = &self.rule(attempt).antecedents;
        let has_no_outputs = |it: &Antecedent| matches!(&it.requirement, Requirement::Premise { pattern, .. } if pattern.outputs.is_empty());
        if self.direction == Direction::Backwards && all.iter().all(has_no_outputs) {
            all.iter().rev().nth(attempt.next)
        } else {
            all.get(attempt.next)
        }
    }

    pub(super) fn start(&mut self, table: TableId, goal: Term) {
        let semantics = self.matcher.semantics;
        let Some(sides) = semantics.take_apart(goal, self.matcher.terms) else { return };
        for &id in &semantics.forms[sides.form].rules {
            let rule = &semantics.rules[id];
            if rule.is_check_only && self.usable == Usable::ForDeriving {
                continue;
            }
            let slots = vec![Term::NONE; rule.variables.len()];
            let blank = Attempt {
                table,
                nodes: 1,
                rule: id,
                slots,
                next: 0,
                delayed: Vec::new(),
                judgments: vec![goal],
                premises: Vec::new(),
            };
            self.in_each_way(&blank, Self::go_on, |matcher, slots| {
                let mut inputs = rule.conclusion.inputs.iter().zip(&sides.inputs);
                // An output that is computed has to wait for the premises.
                let mut outputs = rule.conclusion.outputs.iter().zip(&sides.outputs);
                inputs.all(|(pattern, &term)| matcher.matches(pattern, term, slots))
                    && outputs.all(|(pattern, &term)| {
                        !pattern.is_structural()
                            || matcher.terms.head(term) == Head::UNKNOWN
                            || matcher.matches(pattern, term, slots)
                    })
            });
        }
    }

    /// Goes on from each way in which the test fits.
    fn in_each_way(
        &mut self,
        attempt: &Attempt,
        go_on: fn(&mut Self, Attempt),
        test: impl Fn(&mut Matcher, &mut [Term]) -> bool,
    ) {
        for position in 0.. {
            let mark = self.matcher.unifier.mark();
            let mut slots = attempt.slots.clone();
            let way = self.matcher.with_position(position, |matcher| test(matcher, &mut slots));
            if way.fits {
                self.work += 1;
                go_on(self, Attempt { slots, ..attempt.clone() });
            }
            self.matcher.unifier.undo(mark);
            if !way.has_later_position {
                break;
            }
        }
    }

    pub(super) fn resume(&mut self, waiting: &Attempt, answer: AnswerId) {
        let Some(Requirement::Premise { pattern, strands, .. }) =
            self.antecedent(waiting).map(|it| &it.requirement)
        else {
            return;
        };
        let conclusion = self.renamed_apart(self.matcher.terms.part(self.answers[answer].judgments, 0));
        let mut attempt = waiting.clone();
        let outputs = pattern.outputs.iter().zip(&self.matcher.semantics.forms[pattern.form].outputs);
        let fits = attempt.judgments.last().is_some_and(|&asked| self.matcher.same(asked, conclusion))
            && outputs.into_iter().all(|(output, &place)| {
                self.matcher.matches(output, self.matcher.terms.part(conclusion, place), &mut attempt.slots)
            });
        if fits {
            attempt.premises.push(answer);
            attempt.nodes = attempt.nodes.saturating_add(self.answers[answer].nodes);
            self.matcher.finish_item(strands, &mut attempt.slots);
            attempt.next += usize::from(strands.is_empty());
            self.go_on(attempt);
        }
    }

    fn go_on(&mut self, mut attempt: Attempt) {
        while let Some(antecedent) = self.antecedent(&attempt) {
            match &antecedent.requirement {
                Requirement::Premise { pattern, strands, .. } if strands.is_empty() => {
                    return self.ask(attempt, pattern);
                }
                Requirement::Premise { pattern, strands, .. } => {
                    match self.matcher.start_item(strands, &mut attempt.slots) {
                        Some(true) => return self.ask(attempt, pattern),
                        Some(false) => {}
                        None => return,
                    }
                }
                Requirement::Condition(test) if self.is_ready(antecedent, test, &attempt.slots) => {
                    attempt.next += 1;
                    return self.test(&attempt, test, Self::go_on);
                }
                Requirement::Condition(_) => attempt.delayed.insert(0, attempt.next),
                Requirement::Print(_) => {}
            }
            attempt.next += 1;
        }
        self.conclude(attempt);
    }

    fn has_unknown(&mut self, antecedent: &Antecedent, slots: &[Term]) -> bool {
        antecedent.needs.iter().any(|&slot| {
            slots[slot] == Term::NONE || {
                let term = self.matcher.settled(slots[slot]);
                self.matcher.terms.contains(term, Contents::UNKNOWN)
            }
        })
    }

    fn is_ready(&mut self, antecedent: &Antecedent, test: &Expr, slots: &[Term]) -> bool {
        let finds_its_own =
            matches!(test, Expr::Member { is_wanted: true, .. } | Expr::Fresh { .. } | Expr::Builtin(..));
        finds_its_own || !self.has_unknown(antecedent, slots)
    }

    fn test(&mut self, attempt: &Attempt, test: &Expr, go_on: fn(&mut Self, Attempt)) {
        let invented = self.matcher.invented.len();
        self.in_each_way(attempt, go_on, |matcher, slots| matcher.holds(test, slots));
        // Another name might have fitted where the one that was made up does not.
        self.matcher.is_unsure |= self.matcher.invented.len() > invented;
    }

    /// An output is part of the goal only where it is known whole. Passing on `A ∧ ?` or `¬¬A`
    /// could make ever larger goals where one table would do.
    fn ask(&mut self, mut attempt: Attempt, pattern: &JudgmentPattern) {
        let form = &self.matcher.semantics.forms[pattern.form];
        let inputs: Option<Vec<_>> =
            pattern.inputs.iter().map(|it| self.matcher.value(it, &mut attempt.slots)).collect();
        let Some(inputs) = inputs else { return };
        let mut outputs = Vec::new();
        self.matcher.guesses = Guesses::None;
        for (output, &place) in pattern.outputs.iter().zip(&form.outputs) {
            let known = matches!(output, Expr::Variable(..) | Expr::Constant(_))
                .then(|| self.matcher.value(output, &mut attempt.slots))
                .flatten();
            let known = known
                .map(|it| self.matcher.settled(it))
                .filter(|&it| !self.matcher.terms.contains(it, Contents::UNKNOWN));
            outputs.push(known.unwrap_or_else(|| self.matcher.terms.fresh_unknown(form.sorts[place])));
        }
        self.matcher.guesses = Guesses::All;
        attempt.judgments.push(form.assemble(&inputs, &outputs, self.matcher.terms));
        for term in attempt.slots.iter_mut().chain(&mut attempt.judgments).filter(|it| **it != Term::NONE) {
            *term = self.matcher.settled(*term);
        }
        let goal = attempt.judgments[attempt.judgments.len() - 1];
        self.wait(attempt, goal);
    }

    fn conclude(&mut self, mut attempt: Attempt) {
        let rule = self.rule(&attempt);
        if let Some(delayed) = attempt.delayed.pop()
            && let Requirement::Condition(test) = &rule.antecedents[delayed].requirement
        {
            // A test of what is still open may fail here, and hold for some way to fill it in.
            self.matcher.is_unsure |=
                !takes_unknowns(test) && self.has_unknown(&rule.antecedents[delayed], &attempt.slots);
            return self.test(&attempt, test, Self::conclude);
        }
        let places = &self.matcher.semantics.forms[rule.conclusion.form].outputs;
        for (output, &place) in rule.conclusion.outputs.iter().zip(places) {
            let asked = self.matcher.terms.part(attempt.judgments[0], place);
            if !self.has_output(output, asked, &mut attempt.slots) {
                return;
            }
        }
        let judgments = self.matcher.terms.sequence(&attempt.judgments, Term::NIL);
        let answer = Answer {
            rule: attempt.rule,
            judgments: self.matcher.settled(judgments),
            premises: attempt.premises,
            nodes: attempt.nodes,
        };
        self.record(attempt.table, answer);
    }

    /// An output that the goal gives whole may show what the rule leaves to choose, as in `σ[τ/α]`.
    fn has_output(&mut self, output: &Expr, asked: Term, slots: &mut [Term]) -> bool {
        let asked = self.matcher.settled(asked);
        if !output.is_structural() && !self.matcher.terms.contains(asked, Contents::UNKNOWN) {
            self.matcher.read_off(output, asked, slots);
        }
        self.matcher.value(output, slots).is_some_and(|built| self.matcher.same(built, asked))
    }
}
