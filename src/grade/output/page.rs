//! A student's feedback as HTML: a page with the marked trees, and a comment for a gradebook.

use std::io::Write;

use askama::Template;

use super::feedback::Explained;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Result;
use crate::check::check;
use crate::grade::assignment::Task;
use crate::grade::marks::Mark;
use crate::grade::reading::steps_under;
use crate::grade::{Assignment, Marks};
use crate::present::{Presenter, RenderOptions};
use crate::render::{Format, Width};

/// A larger tree is not drawn.
const MOST_DRAWN: usize = 500;
const WIDTH: Width = Width::Points(540.0);

#[derive(Template)]
#[template(path = "feedback/page.html")]
struct Page<'a> {
    assignment: &'a Assignment,
    marks: &'a Marks,
    problems: Vec<Problem<'a>>,
    unread: Vec<String>,
    unrelated: Vec<String>,
}

#[derive(Template)]
#[template(path = "feedback/comment.html")]
struct Comment<'a> {
    problems: Vec<Problem<'a>>,
    unread: Vec<String>,
    unrelated: Vec<String>,
}

struct Problem<'a> {
    mark: &'a Mark,
    verdict: String,
    deductions: Vec<Explained<'a>>,
    remarks: Vec<&'a Diagnostic>,
    /// SVG. The page shows it as an image, in which nothing can run.
    tree: Option<String>,
}

impl Problem<'_> {
    fn new(mark: &Mark) -> Problem<'_> {
        Problem {
            mark,
            verdict: mark.verdict(),
            deductions: mark.explained(),
            remarks: mark.remarks(),
            tree: None,
        }
    }
}

/// A class's proofs are too large to keep, so the answer's file is checked again.
fn tree(mark: &Mark, task: &Task) -> Option<String> {
    let (goal, answer) = mark.goal.as_ref().zip(mark.answer.as_ref())?;
    let mut options = task.options_for(goal);
    options.allowance = answer.allowance;
    let mut checked = check(&task.language, &answer.source, &options).ok()?;
    let own = steps_under(&checked, &answer.attempt.roots);
    if own.len() > MOST_DRAWN {
        return None;
    }
    checked.derivations = checked.written.roots.iter().filter(|it| own.contains(&it.step)).cloned().collect();
    for (step, loss) in answer.attempt.losses.iter().filter_map(|it| Some((it.wrong_step?, it))) {
        checked.mistakes.entry(step).or_insert_with(|| loss.reason.clone());
    }
    let semantics = task.language.semantics_named(Some(&goal.semantics)).ok()?;
    let options = RenderOptions { format: Format::Svg, width: WIDTH, ..RenderOptions::default() };
    let mut terms = checked.terms.clone();
    let mut presenter = Presenter::new(&task.language, semantics, &options, &mut terms);
    presenter.proof(&checked);
    let mut svg = Vec::new();
    presenter.write(&mut svg).ok()?;
    String::from_utf8(svg).ok()
}

impl Marks {
    /// Writes the feedback for the student, as a page that needs no other file and runs no script.
    pub fn write_html_report(&self, assignment: &Assignment, out: &mut dyn Write) -> Result<()> {
        let problem = |(mark, task)| Problem { tree: tree(mark, task), ..Problem::new(mark) };
        let page = Page {
            assignment,
            marks: self,
            problems: self.problems.iter().zip(&assignment.tasks).map(problem).collect(),
            unread: self.other_unread().iter().map(|it| it.report(false)).collect(),
            unrelated: self.unrelated_lines(),
        };
        page.write_into(out)?;
        Ok(writeln!(out)?)
    }

    /// A few paragraphs, on one line.
    pub(super) fn html_comment(&self) -> String {
        let comment = Comment {
            problems: self.problems.iter().map(Problem::new).collect(),
            unread: self.other_unread().iter().map(|it| it.message()).collect(),
            unrelated: self.unrelated_lines(),
        };
        comment.to_string().lines().collect()
    }
}
