//! When the evaluator gives up, and what it then says.

use super::{Goal, Machine};
use crate::base::diagnostic::Setting;
use crate::base::error::{Error, Result};
use crate::rules::RuleId;

pub(super) const MOST_TERM_BYTES: usize = 1 << 30;
/// How often the slower limits are looked at, in goals.
pub(super) const CHECK_EVERY: u64 = 64;
const REPORT_EVERY: u64 = CHECK_EVERY << 8;

impl Machine<'_> {
    /// Goals that fail, or that a rule turns out not to need, are no nodes, but their work is bounded.
    pub(super) fn check_limits(&self) -> Result<()> {
        let max = self.max_nodes;
        if self.started - self.failed > max.saturating_add((max / 8).max(10_000)) {
            return Err(self.too_many_nodes());
        }
        if self.failed + self.retried > max.saturating_mul(8).max(100_000) {
            return Err(self
                .too_many_nodes()
                .with_label("that counts the rules that were tried and failed, up to eight for each node"));
        }
        if self.matcher.terms.bytes() > self.most_bytes {
            return Err(Error::limit(format!(
                "the program's values grew past the limit of {} GiB",
                MOST_TERM_BYTES >> 30
            )));
        }
        self.matcher.terms.check_allowance()?;
        match self.monitor {
            Some(monitor) if self.started.is_multiple_of(REPORT_EVERY) => monitor.report(self.started),
            Some(monitor) => monitor.go_on(),
            None => Ok(()),
        }
    }

    pub fn too_many_nodes(&self) -> Error {
        Error::limit(format!("the derivation went past the limit of {} nodes", self.max_nodes))
            .with_help("if the program does end, raise the limit")
            .with_settings([Setting::MaxNodes])
    }

    /// Names the rules that fill the top of the stack.
    pub(super) fn with_busiest_rules(
        &self,
        error: Error,
        stack: impl DoubleEndedIterator<Item = RuleId>,
    ) -> Error {
        let top: Vec<_> = stack.rev().take(100).collect();
        let mut rules = Vec::new();
        for &rule in top.iter().rev() {
            let label = self.matcher.language.label(&self.matcher.semantics.rules[rule].name);
            if !rules.contains(&label) {
                rules.push(label);
            }
        }
        if rules.is_empty() {
            error
        } else {
            error.with_note("note", format!("the rules that keep firing: {}", rules.join(", ")))
        }
    }

    /// The goal for a message, with `?` for its outputs.
    pub fn show(&mut self, goal: Goal) -> String {
        let judgment =
            self.matcher.semantics.forms[goal.form].assemble(&goal.inputs, &[], self.matcher.terms);
        let judgment = self.matcher.semantics.proved_by(judgment, self.matcher.terms);
        let judgment = self.matcher.settled(judgment);
        self.matcher.language.brief(judgment, self.matcher.terms)
    }
}
