//! The words for why a goal has no derivation.

use super::failure::{Attempt, Cause, Failure};
use super::goal::Goal;
use super::input::Problem;
use super::machine::{Machine, Search};
use crate::base::error::{Error, ErrorKind};
use crate::rules::{Expr, FormId, Matcher, Requirement, Rule};
use crate::term::{Head, Term};

/// The most rules that one message goes through.
const MOST_REASONS: usize = 5;

impl Machine<'_> {
    /// Derives the goal again, to find the innermost goal that fails and what each rule lacked.
    pub fn explain(&mut self, goal: Goal, problem: &Problem, title: String) -> Error {
        if let Some(strategy) = &self.matcher.semantics.strategy {
            let goal = self.handed_over(strategy, goal, &problem.wanted).unwrap_or(goal);
            let matcher = Matcher::new(self.matcher.language, &strategy.semantics, self.matcher.terms);
            return Machine::new(matcher, self.max_nodes).explain(goal, problem, title);
        }
        let error = Error::new(ErrorKind::NoDerivation, title);
        if self.matcher.semantics.needs_search {
            return error
                .at(problem.span())
                .with_label(format!("the search has tried every way to derive `{}`", self.show(goal)));
        }
        self.reset_budget();
        let is_recorded = self.solve(goal, Search::Explain).is_ok_and(|found| found.is_empty());
        let failures = std::mem::take(&mut self.failures);
        let (true, Some(mut failure)) = (is_recorded, failures.last()) else {
            return error.at(problem.span());
        };
        let mut path = vec![self.subject(failure.goal)];
        while let Some(inner) = self.culprit(failure, &failures) {
            failure = inner;
            path.push(self.subject(failure.goal));
        }
        let shown = self.show(failure.goal);
        let subject = self.subject(failure.goal);
        let mut error = error.at(problem.locate(&path)).with_label(format!("no rule derives `{shown}`"));
        let mut attempts: Vec<_> =
            failure.attempts.iter().filter(|it| !self.is_for_another_operator(it)).collect();
        attempts.sort_by_key(|it| (matches!(it.cause, Cause::Form), std::cmp::Reverse(it.premises)));
        let mut told = Vec::new();
        for attempt in attempts {
            if !told.contains(&attempt.rule) && told.len() < MOST_REASONS {
                told.push(attempt.rule);
                error = error.with_note("note", self.reason(attempt, &failures));
            }
        }
        let help = problem.help_for_unbound(subject, self.matcher.language, self.matcher.terms);
        error.with_any_help(help)
    }

    fn subject(&self, goal: Goal) -> Term {
        goal.subject(self.matcher.semantics)
    }

    /// The premise that is to blame. A value that takes no step is not at fault for it.
    fn culprit<'f>(&self, failure: &Failure, failures: &'f [Failure]) -> Option<&'f Failure> {
        let is_final = |goal: Goal| {
            let stepping = self.matcher.semantics.stepping.as_ref();
            goal.form == FormId::MAIN
                && stepping.is_some_and(|it| it.stops_at(self.subject(goal), self.matcher.terms))
        };
        let premises = failure.attempts.iter().filter_map(|attempt| match attempt.cause {
            Cause::NoDerivation(index) => Some((attempt.premises, &failures[index])),
            _ => None,
        });
        premises.filter(|it| !is_final(it.1.goal)).min_by_key(|it| std::cmp::Reverse(it.0)).map(|it| it.1)
    }

    fn is_for_another_operator(&self, attempt: &Attempt) -> bool {
        let line = self.matcher.semantics.rules[attempt.rule].antecedents.get(attempt.line);
        let is_membership = |requirement: &Requirement| match requirement {
            Requirement::Condition(Expr::Among { patterns: members, is_wanted: true, .. }) => {
                members.iter().all(|it| matches!(it, Expr::Constant(_)))
            }
            _ => false,
        };
        line.is_some_and(|line| is_membership(&line.requirement))
    }

    fn reason(&mut self, attempt: &Attempt, failures: &[Failure]) -> String {
        let language = self.matcher.language;
        let semantics = self.matcher.semantics;
        let rule: &Rule = &semantics.rules[attempt.rule];
        let name = language.label(&rule.name);
        let source = rule.antecedents.get(attempt.line).map_or(rule.source, |line| line.source[0]);
        let filled = rule.fill_in(source, &attempt.slots, self.matcher.terms);
        let filled = semantics.proved_by(filled, self.matcher.terms);
        let wanted = language.describe(filled, self.matcher.terms);
        match attempt.cause {
            Cause::Form => {
                let form = semantics.proved_by(rule.source, self.matcher.terms);
                format!("{name} is only for {}", language.describe(form, self.matcher.terms))
            }
            Cause::Condition => format!("{name} needs {wanted}, which does not hold"),
            Cause::NoDerivation(index) => {
                format!("{name} needs `{}`, which no rule derives", self.show(failures[index].goal))
            }
            Cause::OtherResult(_) => {
                let found = semantics.proved_by(attempt.found.unwrap_or(filled), self.matcher.terms);
                let is_open = self.matcher.terms.contains(found, crate::term::Contents::UNKNOWN);
                let why = if is_open {
                    "; no choice of the unknowns makes them agree, and none may contain itself"
                } else {
                    ""
                };
                format!("{name} needs {wanted}, but `{}`{why}", language.brief(found, self.matcher.terms))
            }
            Cause::Undefined => {
                let terms = &mut *self.matcher.terms;
                let partial =
                    terms.sub_terms(filled).find(|&it| matches!(terms.head(it), Head::LOOKUP | Head::CALL));
                match partial.map(|it| (it, terms.head(it))) {
                    Some((lookup, Head::LOOKUP)) => {
                        let [environment, key] =
                            [0, 1].map(|part| language.brief(terms.part(lookup, part), terms));
                        let environment = if environment.is_empty() {
                            "the empty environment".to_owned()
                        } else {
                            format!("`{environment}`")
                        };
                        format!("{name} needs `{key}` to be bound, and it is unbound in {environment}")
                    }
                    _ => format!(
                        "{name} needs `{}`, which is undefined",
                        language.brief(partial.unwrap_or(filled), terms)
                    ),
                }
            }
        }
    }
}
