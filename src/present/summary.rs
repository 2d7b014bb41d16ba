//! A run in figures: its result, its size, and how often each rule is used.

use std::cmp::Reverse;

use super::RenderOptions;
use crate::base::error::Result;
use crate::derive::Run;
use crate::rules::{Language, Semantics};
use crate::syntax::spelled;
use crate::term::Terms;

struct Uses {
    rule: String,
    count: u64,
}

pub(crate) fn summary(
    run: &Run,
    language: &Language,
    semantics: &Semantics,
    options: &RenderOptions,
    terms: &mut Terms,
) -> Result<String> {
    let measures = run.tree.measure(&run.roots, semantics);
    let result = run.result.map(|term| spelled(&mut options.printer(language), term, terms)).transpose()?;
    let heading = if run.is_stopped_early {
        "stopped at"
    } else if run.error.is_some() {
        "stuck"
    } else {
        "result"
    };
    let mut lines = vec![format!("{heading}: {}", result.unwrap_or_default())];
    lines.extend(run.problem.is_trace.then(|| format!("steps: {}", run.roots.len())));
    lines.extend([format!("nodes: {}", measures.nodes), format!("height: {}", measures.height)]);
    let mut uses = Vec::<Uses>::new();
    for (rule, &count) in semantics.rules.iter().zip(&measures.uses).filter(|(_, count)| **count > 0) {
        let rule = language.label(&rule.name);
        match uses.last_mut() {
            Some(other_case) if other_case.rule == rule => other_case.count += count,
            _ => uses.push(Uses { rule, count }),
        }
    }
    uses.sort_by_key(|it| Reverse(it.count));
    lines.extend(uses.iter().map(|it| format!("  {}: {}", it.rule, it.count)));
    Ok(lines.join("\n") + "\n")
}
