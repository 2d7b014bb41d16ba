//! Exercises on paper: the problems, and their solutions.

use std::io::Write;
use std::sync::Arc;

use fastrand::Rng;

use super::mistake::{Planted, Planter};
use super::setter::Exercise;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::inert::inert;
use crate::derive::{NodeId, Run, Tree};
use crate::present::{Presenter, RenderOptions};
use crate::render::Format;
use crate::render::document::{self, Block, ShownId, ShownStep, StepShape};
use crate::rules::{Language, Semantics};
use crate::term::Terms;

/// What the student is to do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExerciseKind {
    /// Write the whole derivation.
    #[default]
    Derive,
    /// Fill in the results and rule names that a tree leaves out.
    Blanks,
    /// Find the one wrong step of a tree.
    Mistake,
}

/// Which of a worksheet's two papers is meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Paper {
    Problems,
    Solutions,
}

pub(crate) struct Worksheet<'a> {
    pub language: &'a Language,
    pub semantics: &'a Semantics,
    pub exercises: &'a [Arc<Exercise>],
    /// Whose sheet it is, where each student has their own.
    pub student: Option<&'a str>,
    pub kind: ExerciseKind,
    pub seed: u64,
}

impl<'a> Worksheet<'a> {
    pub fn write(
        &self,
        paper: Paper,
        options: &RenderOptions,
        terms: &mut Terms,
        out: &mut dyn Write,
    ) -> Result<()> {
        // Blanks and mistakes may be anywhere, so their trees are never cut.
        let depth = if self.kind == ExerciseKind::Derive { options.depth } else { None };
        let options = RenderOptions { depth, ..options.clone() };
        let mut presenter = Presenter::new(self.language, self.semantics, &options, terms);
        let mut rng = Rng::with_seed(self.seed);
        let mut planter = Planter::new(self.language, self.semantics, self.seed);
        if let Some(student) = self.student {
            presenter.add(Block::Heading(format!("For {}", inert(student))));
        }
        for (index, exercise) in self.exercises.iter().enumerate() {
            let Exercise { run, goal, .. } = &**exercise;
            presenter.add(Block::Heading(format!(
                "{} {}",
                if paper == Paper::Solutions { "Solution" } else { "Exercise" },
                index + 1
            )));
            match (self.kind, paper) {
                (ExerciseKind::Mistake, _) => {
                    let planted = planter.plant(run, presenter.terms).ok_or_else(|| {
                        Error::new(ErrorKind::NoDerivation, format!("no wrong step can be made in `{goal}`"))
                    })?;
                    self.mistake(&planted, run.problem.is_trace, paper, &mut presenter)?;
                }
                (_, Paper::Solutions) => presenter.run(run, self.semantics)?,
                // These formats have nothing but trees, so the goal is a hole to fill.
                (ExerciseKind::Derive, _) if matches!(options.format, Format::Outline | Format::Braces) => {
                    self.hole(run, &mut presenter);
                }
                (ExerciseKind::Derive, Paper::Problems) => self.question(run, &mut presenter),
                (ExerciseKind::Blanks, Paper::Problems) => self.blanks(run, &mut rng, &mut presenter)?,
            }
        }
        presenter.write(out)
    }

    fn has_result(&self, run: &Run) -> bool {
        !run.problem.form(self.semantics).outputs.is_empty()
    }

    fn question(&self, run: &Run, presenter: &mut Presenter) {
        let task = if run.problem.is_trace {
            "Derive this step, and each step after it until no more can be taken."
        } else if self.has_result(run) {
            "Find the result, and give the whole derivation."
        } else {
            "Give the whole derivation."
        };
        let goal = run.problem.form(self.semantics).assemble(&run.problem.goal.inputs, &[], presenter.terms);
        let goal = presenter.phrase(goal);
        presenter.add(Block::Paragraph(task.to_owned()));
        presenter.add(Block::Formulas(vec![goal]));
    }

    fn hole(&self, run: &Run, presenter: &mut Presenter) {
        let goal = run.problem.goal.question(self.semantics, presenter.terms);
        let step = ShownStep::new(presenter.phrase(goal), StepShape::Hole);
        let roots = vec![presenter.document.steps.len()];
        presenter.document.steps.push(step);
        presenter.add(Block::Run(document::ShownRun { roots, ..Default::default() }));
    }

    /// Without its side conditions, which would give the answers away.
    fn bare_tree<'p>(&'p self, tree: &Tree, root: NodeId, presenter: &mut Presenter<'p>) -> Result<ShownId> {
        let top = presenter.tree(tree, root, self.semantics)?;
        presenter.document.steps[top..]
            .iter_mut()
            .for_each(|step| (step.conditions, step.instance) = (Vec::new(), None));
        Ok(top)
    }

    fn blanks<'p>(&'p self, run: &Run, rng: &mut Rng, presenter: &mut Presenter<'p>) -> Result<()> {
        let mut roots = Vec::new();
        for &root in &run.roots {
            let top = self.bare_tree(&run.tree, root, presenter)?;
            let mut pending = vec![(top, root, true)];
            while let Some((step, node, may_be_open)) = pending.pop() {
                // A result that is shown would give away those that it is made from. That of a
                // small step is where the next one starts.
                let is_open = match step == top {
                    true => Some(&root) == run.roots.last(),
                    false => may_be_open && run.tree.premises(node).len() > 0 && rng.u8(..4) > 0,
                };
                if is_open {
                    let open = run.tree.form(node, self.semantics).assemble(
                        run.tree.inputs(node),
                        &[],
                        presenter.terms,
                    );
                    presenter.document.steps[step].conclusion = presenter.phrase(open);
                }
                let is_all_that_is_asked = step == top && !(is_open && self.has_result(run));
                let step = &mut presenter.document.steps[step];
                if rng.bool() || is_all_that_is_asked {
                    step.rule = Some("?".into());
                }
                pending.extend(
                    step.premises
                        .iter()
                        .zip(run.tree.premises(node))
                        .map(|(&step, node)| (step, node, is_open || run.problem.is_trace)),
                );
            }
            roots.push(top);
        }
        let task = if self.has_result(run) {
            "Fill in each ?: a result, or the name of a rule."
        } else {
            "Fill in each ? with the name of a rule."
        };
        presenter.add(Block::Paragraph(task.to_owned()));
        presenter.add(Block::Run(document::ShownRun {
            roots,
            is_trace: run.problem.is_trace,
            ..Default::default()
        }));
        Ok(())
    }

    fn mistake<'p>(
        &'p self,
        planted: &Planted,
        is_trace: bool,
        paper: Paper,
        presenter: &mut Presenter<'p>,
    ) -> Result<()> {
        let roots = planted.roots.iter().map(|&root| self.bare_tree(&planted.tree, root, presenter));
        let roots = roots.collect::<Result<Vec<_>>>()?;
        let mut text =
            "Exactly one step does not follow from its premises. Find it, and put it right.".to_owned();
        if paper == Paper::Solutions {
            let steps = &presenter.document.steps;
            let step =
                planted.path.iter().fold(roots[planted.root], |step, &premise| steps[step].premises[premise]);
            let [wrong, right] =
                [planted.wrong, planted.right].map(|it| self.language.brief(it, presenter.terms));
            text = format!(
                "The wrong step concludes {wrong}, where the rules give {right}. {}",
                planted.slip.description()
            );
            presenter.document.steps[step].mistake = Some(format!("the rules give {right}").into());
        }
        presenter.add(Block::Paragraph(text));
        presenter.add(Block::Run(document::ShownRun { roots, is_trace, ..Default::default() }));
        Ok(())
    }
}
