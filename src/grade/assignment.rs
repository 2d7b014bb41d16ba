//! An assignment file: its problems, each with goals that have been seen to have a derivation.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use serde::Deserialize;
use toml::Spanned;

use super::credit::Scheme;
use super::quotes::{has_curly_quotes, straightened};
use super::roster::{Directory, Person};
use crate::base::error::{Error, Result, unknown};
use crate::base::source::Source;
use crate::check::CheckOptions;
use crate::derive::{Budget, Run, read_goal};
use crate::load::{self, Catalogue};
use crate::rules::{Language, Semantics};
use crate::term::Terms;

/// The largest model derivation.
const MOST_NODES: u64 = 100_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    title: Option<String>,
    #[serde(default)]
    problem: Vec<Entry>,
    #[serde(default)]
    student: Vec<StudentEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    id: Spanned<String>,
    language: Spanned<String>,
    semantics: Option<Spanned<String>>,
    goal: Option<Spanned<String>>,
    points: Option<Spanned<f64>>,
    require: Option<Spanned<Words>>,
    #[serde(default)]
    ignore_names: bool,
    preamble: Option<Spanned<String>>,
    #[serde(default)]
    accept_chains: bool,
    #[serde(default)]
    credit: Scheme,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StudentEntry {
    name: Spanned<String>,
    #[serde(default)]
    ids: Vec<String>,
    /// By the problem's id.
    goals: BTreeMap<String, Spanned<String>>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a list such as [\"names\", \"order\"]")]
enum Words {
    Listed(Vec<String>),
    WithCommas(String),
}

/// Problems to mark, each with a goal and points.
#[derive(Debug)]
pub struct Assignment {
    source: Source,
    pub(super) title: String,
    pub(super) tasks: Vec<Task>,
    /// Those who have goals of their own.
    pub(super) students: Directory,
}

#[derive(Debug)]
pub(super) struct Task {
    pub id: String,
    pub points: f64,
    pub language: Arc<Language>,
    pub scheme: Scheme,
    options: CheckOptions,
    common_goal: Option<Goal>,
    /// By the student's place in [`Assignment::students`].
    own_goals: HashMap<usize, Goal>,
}

#[derive(Clone, Debug)]
pub(super) struct Goal {
    pub text: String,
    pub semantics: String,
    pub is_trace: bool,
    /// The size of the program that it is about, which rules most files out at once.
    pub size: u32,
    /// The sizes of all judgments of its model derivation together.
    pub bulk: u64,
}

impl Assignment {
    pub(crate) fn load(source: &Source, catalogue: &Catalogue) -> Result<Assignment> {
        let file = parse(source)?;
        if file.problem.is_empty() {
            let help = "add a [[problem]] with an id, a language, a goal and points";
            return Err(Error::input("this assignment has no problems")
                .at(source.span(0..0))
                .with_help(help));
        }
        let mut tasks = Vec::<Task>::new();
        let mut languages = HashMap::new();
        for entry in &file.problem {
            let id = entry.id.get_ref();
            let at_id = |title: String| Error::input(title).at(source.span(entry.id.span()));
            if ["", "student", "total"].contains(&id.as_str()) || tasks.iter().any(|task| task.id == *id) {
                return Err(at_id(format!("`{id}` cannot name a column of its own"))
                    .with_help("give each problem another id, and not `student` or `total`"));
            }
            if entry.goal.is_none() && file.student.is_empty() {
                return Err(at_id(format!("`{id}` has no goal"))
                    .with_help("add a line such as `goal = \"1 + 2 ⇓ ?\"`"));
            }
            tasks.push(entry.task(source, catalogue, &mut languages)?);
        }
        for (index, student) in file.student.iter().enumerate() {
            student.add_goals(index, &mut tasks, source)?;
        }
        let person =
            |it: StudentEntry| Person { name: it.name.into_inner(), ids: it.ids, ..Person::default() };
        Ok(Assignment {
            source: source.clone(),
            title: file.title.unwrap_or_else(|| "Assignment".to_owned()),
            tasks,
            students: Directory::new(file.student.into_iter().map(person).collect(), None),
        })
    }

    /// Its own file, and the rule files and preambles of its problems.
    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        let of_tasks =
            self.tasks.iter().flat_map(|task| task.language.sources.iter().chain(&task.options.preamble));
        of_tasks.chain([&self.source])
    }

    /// The points of all its problems together.
    pub fn points(&self) -> f64 {
        super::marks::sum(self.tasks.iter().map(|task| task.points))
    }
}

fn parse(source: &Source) -> Result<File> {
    let text = source.text();
    toml::from_str(text).or_else(|_| toml::from_str(&straightened(text))).map_err(|fault| {
        let bytes = fault.span().unwrap_or(0..0);
        let span = source.span(text.floor_char_boundary(bytes.start)..text.ceil_char_boundary(bytes.end));
        let line = text.lines().nth(span.line() - 1).unwrap_or_default();
        let help = "this line has curly quotes: if they are meant to be around a value, type \" instead";
        Error::input(fault.message().trim_end())
            .at(span)
            .with_any_help(has_curly_quotes(line).then(|| help.to_owned()))
    })
}

/// The file of macros at this path from the assignment's folder.
fn preamble(name: &Spanned<String>, source: &Source, catalogue: &Catalogue) -> Result<Source> {
    Source::open_at(catalogue.folder_of(source).join(name.get_ref()))
        .map_err(|error| error.or_at(source.span(name.span())))
}

impl StudentEntry {
    fn add_goals(&self, index: usize, tasks: &mut [Task], source: &Source) -> Result<()> {
        let ids: Vec<_> = tasks.iter().map(|it| it.id.as_str()).collect();
        if let Some((id, goal)) = self.goals.iter().find(|(id, _)| !ids.contains(&id.as_str())) {
            return Err(unknown("problem", id, &ids).at(source.span(goal.span())));
        }
        for task in tasks {
            if let Some(text) = self.goals.get(&task.id) {
                let goal = task.set(text, source)?;
                task.own_goals.insert(index, goal);
            } else if task.common_goal.is_none() {
                return Err(Error::input(format!("this student has no goal for `{}`", task.id))
                    .at(source.span(self.name.span()))
                    .with_help(
                        "add one to the student's `goals`, or give the problem a `goal` for everybody",
                    ));
            }
        }
        Ok(())
    }
}

impl Entry {
    fn task(
        &self,
        source: &Source,
        catalogue: &Catalogue,
        languages: &mut HashMap<String, Arc<Language>>,
    ) -> Result<Task> {
        let name = self.language.get_ref();
        if !languages.contains_key(name) {
            let language = load::named(name, &catalogue.folder_of(source), catalogue)
                .map_err(|error| error.or_at(source.span(self.language.span())))?;
            languages.insert(name.clone(), Arc::new(language));
        }
        let language = Arc::clone(&languages[name]);
        if let Some(name) = &self.semantics {
            language
                .semantics_named(Some(name.get_ref()))
                .map_err(|error| error.at(source.span(name.span())))?;
        }
        if let Some(points) = self.points.as_ref().filter(|it| !(0.0..=1e6).contains(it.get_ref())) {
            return Err(Error::input("points must be from 0 to a million").at(source.span(points.span())));
        }
        let mut task = Task {
            id: self.id.get_ref().clone(),
            points: self.points.as_ref().map_or(1.0, |it| *it.get_ref()),
            language,
            scheme: self.credit,
            options: self.options(source, catalogue)?,
            common_goal: None,
            own_goals: HashMap::new(),
        };
        task.common_goal = self.goal.as_ref().map(|text| task.set(text, source)).transpose()?;
        Ok(task)
    }

    fn options(&self, source: &Source, catalogue: &Catalogue) -> Result<CheckOptions> {
        let mut options = CheckOptions {
            semantics: self.semantics.as_ref().map(|it| it.get_ref().clone()),
            ignore_names: self.ignore_names,
            require_trees: !self.accept_chains,
            preamble: self.preamble.as_ref().map(|name| preamble(name, source, catalogue)).transpose()?,
            // A submission is read from a copy that has nobody else's files.
            macros_from_above: true,
            ..CheckOptions::default()
        };
        let Some(require) = &self.require else { return Ok(options) };
        let words = match require.get_ref() {
            Words::Listed(words) => words.join(","),
            Words::WithCommas(words) => words.clone(),
        };
        for word in words.split(',').map(str::trim).filter(|word| !word.is_empty()) {
            match word {
                "names" => options.require_names = true,
                "order" => options.require_order = true,
                "conditions" => options.require_conditions = true,
                "trees" if self.accept_chains => {
                    return Err(Error::input("trees cannot be required where chains are accepted")
                        .at(source.span(require.span())));
                }
                "trees" => {}
                _ => {
                    let error = unknown("requirement", word, &["names", "order", "conditions", "trees"]);
                    return Err(error.at(source.span(require.span())));
                }
            }
        }
        Ok(options)
    }
}

impl Task {
    /// A student's own goal, or else the common one.
    pub fn goal(&self, student: Option<usize>) -> Option<&Goal> {
        student.and_then(|it| self.own_goals.get(&it)).or(self.common_goal.as_ref())
    }

    pub fn options_for(&self, goal: &Goal) -> CheckOptions {
        CheckOptions {
            goal: Some(goal.text.clone()),
            semantics: Some(goal.semantics.clone()),
            ..self.options.clone()
        }
    }

    /// Whether a file is read in the same way for both.
    pub fn reads_like(&self, other: &Task) -> bool {
        let [own, others] = [self, other].map(|it| it.options.preamble.as_ref().map(Source::name));
        Arc::ptr_eq(&self.language, &other.language) && own == others
    }

    fn set(&self, text: &Spanned<String>, source: &Source) -> Result<Goal> {
        let unfit = |reason: String| {
            let title = format!("the goal of `{}` cannot be set", self.id);
            Error::input(title).at(source.span(text.span())).with_label(reason)
        };
        let mut terms = self.language.terms.clone();
        let (semantics, run) = match self.model(text.get_ref(), self.options.semantics.as_deref(), &mut terms)
        {
            Err(error) => return Err(unfit(error.diagnostic().message())),
            Ok((_, run)) if run.roots.is_empty() => return Err(unfit("it takes no steps".to_owned())),
            Ok(model) => model,
        };
        let mut bulk = 0;
        let mut pending = run.roots.clone();
        while let Some(node) = pending.pop() {
            let places = run.tree.inputs(node).iter().chain(run.tree.outputs(node));
            bulk += places.map(|&it| u64::from(terms.size(it))).sum::<u64>();
            pending.extend(run.tree.premises(node));
        }
        Ok(Goal {
            text: text.get_ref().clone(),
            semantics: semantics.name.clone(),
            is_trace: run.problem.is_trace,
            size: terms.size(run.problem.program),
            bulk,
        })
    }

    /// The derivation that the rules give for a goal.
    pub fn model(&self, goal: &str, semantics: Option<&str>, terms: &mut Terms) -> Result<(&Semantics, Run)> {
        let text = Source::new("goal", goal).whole();
        let (semantics, problem) = read_goal(&self.language, semantics, &text, terms)?;
        let budget = Budget { explains: true, ..Budget::quiet(MOST_NODES) };
        let mut run = Run::new(&self.language, semantics, problem, budget, terms);
        run.error.take().map_or(Ok((semantics, run)), Err)
    }
}
