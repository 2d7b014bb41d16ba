//! What one check shows of a file, which spares checking it against goals that it cannot be about.

use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{MOST_FINDINGS, Problem, has_faulty_root};
use crate::base::code::Code;
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::error::Error;
use crate::base::span::Span;
use crate::check::{Checked, Outcome, Statement};
use crate::grade::assignment::Goal;
use crate::proof::{Root, StepId};
use crate::term::Contents;

/// What a file is like in one language.
pub(super) struct View<'a> {
    problem: Problem<'a>,
    /// The sizes of the terms in its conclusions, if no derivation can be about a term of another size.
    sizes: Option<FxHashSet<u32>>,
    /// Those of its derivations' roots that were read.
    pub roots: Vec<Span>,
    /// By file: the lines of each derivation in which most steps were read.
    understood: FxHashMap<String, Vec<RangeInclusive<usize>>>,
    pub faults: Vec<Diagnostic>,
    pub has_judgments: bool,
}

impl<'a> View<'a> {
    pub fn new(problem: Problem<'a>, checked: &Checked) -> View<'a> {
        let mut view = View {
            problem,
            sizes: if has_faulty_root(checked) { None } else { concluded_sizes(checked) },
            roots: Vec::new(),
            understood: FxHashMap::default(),
            faults: faults(checked),
            has_judgments: checked.steps.iter().any(|it| it.statement.judgment().is_some()),
        };
        for root in &checked.derivations {
            if checked.steps[root.step].statement.judgment().is_some() {
                view.roots.push(checked.written.steps[root.step].text.span.clone());
            }
            if is_understood(root, checked) {
                let extent = checked.written.extent(root);
                let lines = extent.line()..=extent.source.line_of(extent.bytes.end);
                view.understood.entry(extent.source.name().to_owned()).or_default().push(lines);
            }
        }
        view
    }

    /// Whether the file reads the same for this problem.
    pub fn is_for(&self, problem: Problem) -> bool {
        self.problem.task.reads_like(problem.task) && self.problem.goal.semantics == problem.goal.semantics
    }

    pub fn rules_out(&self, goal: &Goal) -> bool {
        !self.has_judgments
            || !goal.is_trace && self.sizes.as_ref().is_some_and(|it| !it.contains(&goal.size))
    }

    pub fn understands(&self, span: &Span) -> bool {
        let (first, last) = (span.line(), span.source.line_of(span.bytes.end));
        let mut derivations = self.understood.get(span.source.name()).into_iter().flatten();
        derivations.any(|lines| *lines.start() <= last && first <= *lines.end())
    }
}

/// Leaves such as `0 ⇓ 0` are read in many languages, and a root tells more.
fn is_understood(root: &Root, checked: &Checked) -> bool {
    let is_read = |step: usize| checked.steps[step].statement != Statement::Unreadable;
    let read = root.steps().filter(|&it| is_read(it)).count();
    let lacks_one_of_several = read + 1 == root.size && read > 2;
    2 * read > root.size && is_read(root.step.index()) || lacks_one_of_several
}

/// The findings that say why something was not read.
fn faults(checked: &Checked) -> Vec<Diagnostic> {
    /// Some may turn out to be read in another language.
    const MOST_KEPT: usize = 50 * MOST_FINDINGS;
    let unreadable =
        StepId::all(&checked.steps).filter(|&it| matches!(checked.steps[it].outcome, Outcome::Unreadable));
    let messages: FxHashSet<_> = unreadable.filter_map(|it| checked.mistakes.get(&it)).collect();
    let is_fault = |it: &&Diagnostic| {
        it.code == Code::NoWork || it.severity == Severity::Error && messages.contains(&it.message())
    };
    let unread = checked.written.unread.iter().map(Error::diagnostic);
    unread.chain(checked.findings.iter().filter(is_fault)).take(MOST_KEPT).cloned().collect()
}

/// The sizes of the terms in the file's conclusions, unless one has a `-1`, which has two readings.
fn concluded_sizes(checked: &Checked) -> Option<FxHashSet<u32>> {
    let terms = &checked.terms;
    let roots = checked.derivations.iter();
    let parts = roots
        .filter_map(|it| checked.steps[it.step].statement.judgment())
        .flat_map(|claim| terms.parts(claim));
    parts.map(|&part| (!terms.contains(part, Contents::EITHER)).then(|| terms.size(part))).collect()
}
