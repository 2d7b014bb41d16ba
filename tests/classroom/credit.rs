//! What an answer earns.

use std::path::Path;
use std::sync::Arc;

use derivant::{
    Assignment, DeriveOptions, ExerciseKind, ExerciseOptions, Format, Language, Marks, MemoryFiles, Monitor,
    RenderOptions, Source, Submission,
};
use fastrand::Rng;

use crate::assignment;
use crate::support::{seed, written};

const PRODUCT: &str = "(1 + 2) * (3 + 4) ⇓ ?";
const WHOLE: &str =
    "(1 + 2) * (3 + 4) ⇓ 21\n  1 + 2 ⇓ 3\n    1 ⇓ 1\n    2 ⇓ 2\n  3 + 4 ⇓ 7\n    3 ⇓ 3\n    4 ⇓ 4\n";
const TRACE: &str = "1 + 2 + 3 + 4 + 5 ->* ?";
/// They weigh 3¼, 2¼, 1¼ and ¼.
const STEPS: [&str; 4] = [
    "1 + 2 + 3 + 4 + 5 → 3 + 3 + 4 + 5\n  1 + 2 + 3 + 4 → 3 + 3 + 4\n    1 + 2 + 3 → 3 + 3\n      1 + 2 → 3\n",
    "3 + 3 + 4 + 5 → 6 + 4 + 5\n  3 + 3 + 4 → 6 + 4\n    3 + 3 → 6\n",
    "6 + 4 + 5 → 10 + 5\n  6 + 4 → 10\n",
    "10 + 5 → 15\n",
];

fn read(text: &str) -> Assignment {
    Assignment::read(&Source::new("hw.toml", text)).unwrap()
}

fn marks(assignment: &Assignment, answer: &str) -> Marks {
    let mut files = MemoryFiles::default();
    files.insert("answer.txt", answer);
    let submission = Submission::single(Arc::new(files), Path::new("answer.txt")).unwrap();
    assignment.mark(&submission, &Monitor::default()).unwrap()
}

/// With 16 points for each step of the model and 4 for each leaf.
fn earned(goal: &str, settings: &str, answer: &str) -> f64 {
    let points = if goal == TRACE { 112 } else { 64 };
    marks(&read(&(assignment("expr", goal, points) + settings)), answer).total()
}

#[test]
fn each_fault_costs_its_own_work() {
    for (right, wrong, cost) in [
        ("21", "21.", 0.0),
        ("21", "22", 16.0),
        ("21", "21 by Add", 4.0),
        ("4) ⇓ 21", "4 ⇓ 21", 16.0),
        ("(1 + 2) * (3 + 4)", "1 + 2 * 3 + 4", 16.0),
        ("3 + 4 ⇓ 7", "3 + + 4 ⇓ 7", 16.0),
        ("3 + 4 ⇓ 7", "3 + 4 ⇓ 8", 16.0),
        ("3 + 4 ⇓ 7", "3 + 4 ⇓ ?", 16.0),
        ("3 ⇓ 3", "3 ⇓ 5", 4.0),
        ("3 ⇓ 3", "3 ⇓ ⇓ 3", 4.0),
        ("    3 ⇓ 3\n", "", 4.0),
        ("\n    3 ⇓ 3\n    4 ⇓ 4", "", 8.0),
        ("\n    3 ⇓ 3\n    4 ⇓ 4", " by Add", 8.0),
        ("\n    3 ⇓ 3\n    4 ⇓ 4", " by Mul", 12.0),
        ("\n    3 ⇓ 3\n    4 ⇓ 4", " by ?", 24.0),
        ("  3 + 4 ⇓ 7\n    3 ⇓ 3\n    4 ⇓ 4\n", "", 40.0),
        ("    4 ⇓ 4", "    4 ⇓ 4\n    4 ⇓ 4", 16.0),
    ] {
        let answer = WHOLE.replace(right, wrong);
        assert_eq!(earned(PRODUCT, "", &answer), 64.0 - cost, "{answer}");
    }
    assert_eq!(earned(PRODUCT, "require = ['names']", WHOLE), 48.0);
    assert_eq!(earned(PRODUCT, "require = ['conditions']", WHOLE), 52.0);
}

#[test]
fn guesses_and_other_goals_earn_nothing() {
    for answer in [
        "(1 + 2) * (3 + 4) ⇓ 21",
        "(1 + 2) * (3 + 4) ⇓ 999\n  1 ⇓ 1\n  2 ⇓ 2\n  3 ⇓ 3\n  4 ⇓ 4",
        "1 + 2 ⇓ 3\n  1 ⇓ 1\n  2 ⇓ 2",
        &WHOLE.replace('*', "+").replace("21", "10"),
    ] {
        let marks = marks(&read(&assignment("expr", PRODUCT, 10)), answer);
        assert!(marks.total() == 0.0 && !marks.review().is_empty(), "{answer}");
    }
}

#[test]
fn the_best_attempt_counts() {
    assert_eq!(earned(PRODUCT, "", &(WHOLE.replace("21", "22") + WHOLE)), 64.0);
    assert_eq!(earned(PRODUCT, "", &(WHOLE.replace("21", "22") + &WHOLE.replace("    3 ⇓ 3\n", ""))), 60.0);
}

#[test]
fn a_slip_costs_once_wherever_it_is_carried() {
    let environment = "|- let x = 1 in x + x evalto 4\n  |- 1 evalto 1\n  x = 2 |- x + x evalto 4\n    \
        x = 2 |- x evalto 2\n    x = 2 |- x evalto 2\n    2 plus 2 is 4\n";
    let task = read(&assignment("copl-evalml2", "|- let x = 1 in x + x evalto ?", 48));
    assert_eq!(marks(&task, environment).total(), 32.0);
    assert_eq!(marks(&task, &environment.replace("    x = 2 |- x evalto 2\n", "")).total(), 24.0);
    assert_eq!(earned(PRODUCT, "", &WHOLE.replace('7', "8").replace("21", "24")), 48.0);
    let lemma = "(1 + 2) * (3 + 4) ⇓ 24\n  1 + 2 ⇓ 3\n  3 + 4 ⇓ 8\n3 + 4 ⇓ 8\n  3 ⇓ 3\n  4 ⇓ 4\n1 + 2 ⇓ 3\n  1 ⇓ 1\n  2 ⇓ 2";
    assert_eq!(earned(PRODUCT, "", lemma), 48.0);
    assert_eq!(earned(TRACE, "", &STEPS.concat().replace("10", "11").replace("15", "16")), 108.0);
}

#[test]
fn a_missing_small_step_costs_its_own_tree_wherever_it_is() {
    for (missing, weight) in [52.0, 36.0, 20.0, 4.0].into_iter().enumerate() {
        let answer = STEPS.concat().replace(STEPS[missing], "");
        assert_eq!(earned(TRACE, "", &answer), 112.0 - weight, "{answer}");
    }
    assert_eq!(earned(TRACE, "", &STEPS.concat().replacen('→', "→ +", 1)), 96.0);
    assert_eq!(earned(TRACE, "", &STEPS.concat().replace("10 + 5 → 15", "10 + 6 → 16")), 108.0);
}

#[test]
fn links_count_without_their_premises_unless_chains_are_accepted() {
    let chain = "1 + 2 + 3 + 4 + 5 → 3 + 3 + 4 + 5 → 6 + 4 + 5 → 10 + 5 → 15";
    assert_eq!(earned(TRACE, "", chain), 52.0);
    assert_eq!(earned(TRACE, "", &STEPS.map(|it| it.lines().next().unwrap()).join("\n")), 52.0);
    assert_eq!(earned(TRACE, "accept_chains = true", chain), 112.0);
    assert_eq!(earned(TRACE, "accept_chains = true", &chain.replace("10", "11").replace("15", "16")), 92.0);
    assert_eq!(earned(TRACE, "accept_chains = true", "1 + 2 + 3 + 4 + 5 →* 15"), 0.0);
}

#[test]
fn work_for_one_problem_earns_nothing_for_another() {
    let both = |one, other| {
        read(&(assignment("expr", one, 8).replace("'p'", "'q'") + &assignment("expr", other, 8)))
    };
    let points = |task: &Assignment, answer: &str| marks(task, answer).points().collect::<Vec<_>>();
    assert_eq!(points(&both("(1 + 2) * 5 ⇓ ?", PRODUCT), &WHOLE.replace("4) ⇓ 21", "4 ⇓ 21")), [0.0, 6.0]);
    assert_eq!(points(&both("2 * 5 + 5 ->* ?", TRACE), &STEPS.concat()), [0.0, 8.0]);
}

#[test]
fn the_first_scheme_weighs_all_steps_alike() {
    let task = read(&(assignment("expr", PRODUCT, 7) + "credit = 'steps'"));
    assert_eq!(marks(&task, &WHOLE.replace("21", "22")).total(), 6.0);
    assert_eq!(marks(&task, "(1 + 2) * (3 + 4) ⇓ 999\n  1 ⇓ 1\n  2 ⇓ 2\n  3 ⇓ 3\n  4 ⇓ 4").total(), 4.0);
    assert_eq!(marks(&task, "(1 + 2) * (3 + 4) ⇓ 21\n  1 + 2 ⇓ 3\n  3 + 4 ⇓ 7").total(), 1.0);
}

#[test]
fn a_planted_slip_is_the_only_wrong_step_of_its_answer() {
    for (name, semantics) in
        [("expr", "big"), ("expr", "small"), ("ruse", "big"), ("jsy", "big"), ("imp", "big")]
    {
        let mut wishes = ExerciseOptions::default();
        (wishes.semantics, wishes.seed, wishes.kind) =
            (Some(semantics.into()), seed(), ExerciseKind::Mistake);
        wishes.count = 1;
        let mut sheet = Language::load(name).unwrap().exercises(&wishes).unwrap();
        let task = read(&written(|out| sheet.write_assignment(name, out)));
        let answer = written(|out| sheet.render(&RenderOptions::default(), out));
        let class = task.json(&[marks(&task, &answer)]);
        let deductions = class["students"][0]["problems"][0]["deductions"].as_array().unwrap();
        assert_eq!(
            deductions.iter().filter(|it| it["mistake"] != "left-out").count(),
            1,
            "{answer}\n{class:#}"
        );
    }
}

/// A generated problem, and the lines of its solution as an outline.
struct Solved {
    task: Assignment,
    lines: Vec<String>,
}

fn solved_problems() -> Vec<Solved> {
    let mut all = Vec::new();
    for (name, semantics) in [
        ("expr", "big"),
        ("expr", "small"),
        ("ruse", "big"),
        ("jsy", "lexical"),
        ("imp", "big"),
        ("stlc", "types"),
    ] {
        let language = Language::load(name).unwrap();
        let mut wishes = ExerciseOptions::default();
        (wishes.semantics, wishes.seed, wishes.count, wishes.size) =
            (Some(semantics.into()), seed(), 3, 7..=14);
        let mut options = DeriveOptions::default();
        options.semantics = Some(semantics.into());
        let mut style = RenderOptions::default();
        (style.format, style.conditions) = (Format::Outline, Some(derivant::Conditions::None));
        for exercise in language.exercises(&wishes).unwrap().data().exercises {
            let mut derived = language.derive(&Source::new("goal", &exercise.goal), &options).unwrap();
            let outline = written(|out| derived.render(&style, out));
            let task = assignment(name, &exercise.goal, 1000)
                + &format!("semantics = '{semantics}'\nrequire = ['names']");
            all.push(Solved {
                task: read(&task),
                lines: outline.lines().filter(|it| it.contains(" by ")).map(str::to_owned).collect(),
            });
        }
    }
    all
}

fn depth(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

#[derive(Clone, Copy, Debug)]
enum Fault {
    Unnamed,
    Misnamed,
    Garbled,
    Hole,
    /// With all that is over it.
    LeftOut,
}

impl Solved {
    fn with(&self, faults: &[Option<Fault>]) -> String {
        let mut text = String::new();
        let mut left_out = None;
        for (line, fault) in self.lines.iter().zip(faults) {
            left_out.take_if(|it| depth(line) <= *it);
            let (judgment, rule) = line.rsplit_once(" by ").unwrap();
            text += &match fault {
                _ if left_out.is_some() => continue,
                None => format!("{line}\n"),
                Some(Fault::Unnamed) => format!("{judgment}\n"),
                Some(Fault::Misnamed) => format!("{line}-Other\n"),
                Some(Fault::Garbled) => format!("{} ) by {rule}\n", judgment.trim_end()),
                Some(Fault::Hole) => format!("{judgment} by ?\n"),
                Some(Fault::LeftOut) => {
                    left_out = Some(depth(line));
                    continue;
                }
            };
        }
        text
    }

    fn earns(&self, answer: &str) -> f64 {
        marks(&self.task, answer).total()
    }
}

#[test]
fn mending_a_step_never_lowers_a_mark() {
    let mut rng = Rng::with_seed(seed());
    let kinds = [Fault::Unnamed, Fault::Misnamed, Fault::Garbled, Fault::Hole, Fault::LeftOut];
    for problem in solved_problems() {
        for _ in 0..6 {
            let mut order: Vec<_> = (0..problem.lines.len()).collect();
            rng.shuffle(&mut order);
            order.truncate(4);
            let mut faults = vec![None; problem.lines.len()];
            order.iter().for_each(|&line| faults[line] = rng.choice(kinds));
            let mut before = problem.with(&faults);
            for line in order {
                faults[line] = None;
                let after = problem.with(&faults);
                assert!(problem.earns(&after) >= problem.earns(&before), "{before}\nmended to\n{after}");
                before = after;
            }
            assert_eq!(problem.earns(&before), 1000.0, "{before}");
        }
    }
}

#[test]
fn no_junk_earns_more_than_one_slip() {
    let mut rng = Rng::with_seed(seed());
    for problem in solved_problems() {
        let lines = &problem.lines;
        let slipped = |line| {
            problem.with(&Vec::from_iter((0..lines.len()).map(|it| (it == line).then_some(Fault::Garbled))))
        };
        let honest = (0..lines.len()).map(|line| problem.earns(&slipped(line))).fold(f64::MAX, f64::min);
        let is_leaf = |at: &usize| lines.get(at + 1).is_none_or(|next| depth(next) <= depth(&lines[*at]));
        let leaves: String =
            (1..lines.len()).filter(is_leaf).map(|at| format!("  {}\n", lines[at].trim())).collect();
        let mut shuffled: Vec<_> = lines[1..].iter().map(|it| format!("  {}\n", it.trim())).collect();
        rng.shuffle(&mut shuffled);
        let root = &lines[0];
        for junk in [
            format!("{root}\n{leaves}"),
            format!("{root}\n{}", leaves.repeat(5)),
            format!("{root}\n{}", shuffled.concat()),
            format!("{root}\n").repeat(20),
            leaves.replace("\n  ", "\n").trim().to_owned(),
            problem.with(&vec![Some(Fault::Hole); lines.len()]),
        ] {
            assert!(problem.earns(&junk) <= honest, "{junk}\nearns more than {honest}");
        }
    }
}
