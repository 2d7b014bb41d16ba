//! One program, run: a derivation, or a loop of steps around the evaluator.

use rustc_hash::FxHashSet;

use super::goal::Goal;
use super::input::Problem;
use super::machine::{Found, Machine, is_final as is_final_goal};
use super::tree::{NodeId, Tree};
use crate::base::diagnostic::Setting;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::monitor::Monitor;
use crate::rules::{Function, Language, Matcher, Semantics};
use crate::syntax::{MOST_CHARACTERS, PrintOptions, Printer, spelled, too_long};
use crate::term::{Term, Terms};

#[derive(Clone, Copy)]
pub(crate) struct Budget<'a> {
    pub max_nodes: u64,
    /// Stop a trace after this many steps.
    pub steps: Option<usize>,
    /// Whether a failure is worth explaining.
    pub explains: bool,
    pub monitor: Option<&'a Monitor>,
}

impl Budget<'_> {
    /// For a run whose failure nobody reads.
    pub fn quiet(max_nodes: u64) -> Budget<'static> {
        Budget { max_nodes, steps: None, explains: false, monitor: None }
    }
}

#[derive(Debug)]
pub(crate) struct Run {
    pub problem: Problem,
    pub tree: Tree,
    /// One for each step of a trace.
    pub roots: Vec<NodeId>,
    /// For a stuck trace, the stuck term.
    pub result: Option<Term>,
    pub printed: Vec<Term>,
    pub error: Option<Error>,
    pub is_stopped_early: bool,
}

impl Run {
    pub fn new(
        language: &Language,
        semantics: &Semantics,
        problem: Problem,
        budget: Budget,
        terms: &mut Terms,
    ) -> Run {
        let mut machine = Machine::new(Matcher::new(language, semantics, terms), budget.max_nodes);
        machine.monitor = budget.monitor;
        let mut run = Run {
            problem,
            tree: Tree::default(),
            roots: Vec::new(),
            result: None,
            printed: Vec::new(),
            error: None,
            is_stopped_early: false,
        };
        let outcome = if run.problem.is_trace {
            run.trace(&mut machine, budget)
        } else {
            run.derive(&mut machine, budget)
        };
        if let Err(error) = outcome {
            if error.kind() == ErrorKind::Limit {
                run.roots.clear();
                run.result = None;
            }
            run.error = Some(error.or_at(run.problem.span()));
        }
        // A failed run's nodes are of no use, and a file may hold many such runs.
        if !run.roots.is_empty() {
            run.tree = machine.tree;
        }
        run
    }

    fn derive(&mut self, machine: &mut Machine, budget: Budget) -> Result<()> {
        let found = machine.find(self.problem.goal, &self.problem.wanted);
        self.printed = std::mem::take(&mut machine.printed);
        let root = match found? {
            Found::Wanted(root) => root,
            Found::Other(node) => return Err(self.other_result(machine, node)),
            Found::Nothing => {
                return Err(self.failure(
                    machine,
                    self.problem.goal,
                    "there is no derivation".to_owned(),
                    budget,
                ));
            }
        };
        self.printed = machine.tree.printed(root);
        self.roots.push(root);
        let semantics = machine.matcher.semantics;
        let result = semantics.result_of(
            self.problem.form(semantics),
            machine.tree.outputs(root),
            machine.matcher.terms,
        );
        self.result = Some(result.unwrap_or(Term::TRUE));
        Ok(())
    }

    fn failure(&self, machine: &mut Machine, goal: Goal, title: String, budget: Budget) -> Error {
        if budget.explains {
            machine.explain(goal, &self.problem, title)
        } else {
            Error::new(ErrorKind::NoDerivation, title)
        }
    }

    fn other_result(&self, machine: &mut Machine, node: NodeId) -> Error {
        let found = machine.tree.conclusion(node, machine.matcher.semantics, machine.matcher.terms);
        let label =
            format!("the rules give `{}`", machine.matcher.language.brief(found, machine.matcher.terms));
        Error::new(ErrorKind::NoDerivation, "there is no derivation").with_label(label)
    }

    fn trace(&mut self, machine: &mut Machine, budget: Budget) -> Result<()> {
        let language = machine.matcher.language;
        let semantics = machine.matcher.semantics;
        let Some(stepping) = &semantics.stepping else { return Ok(()) };
        let subject = semantics.main_form().subject;
        let mut goal = self.problem.goal;
        let mut seen = FxHashSet::default();
        let mut nodes = 0;
        loop {
            let outputs = goal.as_outputs(stepping);
            self.result = semantics.result_of(semantics.main_form(), &outputs, machine.matcher.terms);
            let is_final = stepping.stops_at(goal.inputs[subject], machine.matcher.terms);
            let is_open = |&term: &Term| machine.matcher.terms.contains(term, crate::term::Contents::WANTED);
            let may_stop =
                is_final || !self.problem.wanted.is_empty() && !self.problem.wanted.iter().any(is_open);
            if may_stop && machine.matcher.all_same(&self.problem.wanted, &outputs) {
                return Ok(());
            }
            let shown = |machine: &mut Machine| language.brief(goal.inputs[subject], machine.matcher.terms);
            let ends_elsewhere = |machine: &mut Machine| {
                Error::new(ErrorKind::NoDerivation, "there is no such trace")
                    .with_label(format!("the steps end at `{}`", shown(machine)))
            };
            if is_final {
                return Err(ends_elsewhere(machine));
            }
            if budget.steps == Some(self.roots.len()) {
                self.is_stopped_early =
                    !is_final_goal(goal, Matcher::new(language, semantics, machine.matcher.terms));
                return Ok(());
            }
            if budget.steps.is_none() && !seen.insert(goal) {
                let label = format!("step {} leads back to `{}`", self.roots.len(), shown(machine));
                return Err(Error::limit("the trace is endless")
                    .with_label(label)
                    .with_help("to see how it starts, stop it after some steps")
                    .with_settings([Setting::Steps]));
            }
            let Found::Wanted(root) =
                machine.find(goal, &[]).map_err(|error| self.with_latest_rules(error, machine))?
            else {
                if stepping.final_sort.is_none() {
                    let is_wanted = machine.matcher.all_same(&self.problem.wanted, &outputs);
                    return if is_wanted { Ok(()) } else { Err(ends_elsewhere(machine)) };
                }
                self.result = Some(goal.inputs[subject]);
                let title = format!("`{}` is stuck", shown(machine));
                return Err(self.failure(machine, goal, title, budget));
            };
            nodes += u64::from(machine.tree.size(root));
            if nodes > budget.max_nodes {
                return Err(self.with_latest_rules(machine.too_many_nodes(), machine));
            }
            self.printed.extend(machine.tree.printed(root));
            self.roots.push(root);
            goal = machine.tree.next_goal(root, semantics);
        }
    }

    fn with_latest_rules(&self, error: Error, machine: &Machine) -> Error {
        let semantics = machine.matcher.semantics;
        let mut rules = Vec::new();
        for &root in &self.roots[self.roots.len().saturating_sub(50)..] {
            let rule = machine
                .matcher
                .language
                .label(&machine.tree.rule(machine.tree.worker(root, semantics), semantics).name);
            rules.extend((!rules.contains(&rule)).then_some(rule));
        }
        if rules.is_empty() {
            error
        } else {
            error.with_note(
                "note",
                format!("the latest of its {} steps are by {}", self.roots.len(), rules.join(", ")),
            )
        }
    }

    /// What the program printed, each value as the rule file's `display` function has it.
    pub fn output(
        &self,
        language: &Language,
        semantics: &Semantics,
        terms: &mut Terms,
    ) -> Result<Vec<String>> {
        let display = language.functions.iter().position(|function| function.name == Function::DISPLAY);
        let mut printer = Printer::new(&language.syntax, PrintOptions::default());
        let mut total = 0;
        let line = |&value: &Term| {
            let shown = display
                .and_then(|display| Matcher::new(language, semantics, terms).call_with(display, &[value]));
            let text = match shown.and_then(|it| terms.as_string(it)) {
                Some(units) => String::from_utf16_lossy(units),
                None => spelled(&mut printer, shown.unwrap_or(value), terms)?,
            };
            total += text.len() as u64;
            if total > MOST_CHARACTERS { Err(too_long("what the program prints")) } else { Ok(text) }
        };
        self.printed.iter().map(line).collect()
    }
}
