//! The library, as a front end outside this crate uses it.

mod support;

/// Each front end compiles against the public API alone.
#[path = "../src/cli/mod.rs"]
#[allow(dead_code, reason = "it is only compiled")]
mod cli;
#[path = "../src/lsp/mod.rs"]
#[allow(dead_code, reason = "it is only compiled")]
mod lsp;
#[path = "../src/serve/mod.rs"]
#[allow(dead_code, reason = "it is only compiled")]
mod serve;
mod api {
    pub use derivant::*;
}

use std::path::Path;
use std::sync::Arc;

use derivant::{
    Assignment, CheckOptions, DeriveOptions, ErrorKind, ExerciseOptions, Format, GraphOptions, Language,
    LanguageChooser, MemoryFiles, Monitor, Property, RenderOptions, Setting, Source, StepOutcome, Submission,
    TestOptions, Verdict,
};
use support::written;

fn text(text: &str) -> Source {
    Source::new("text", text)
}

fn in_memory(entries: &[(&str, &str)]) -> Arc<MemoryFiles> {
    let mut files = MemoryFiles::default();
    entries.iter().for_each(|(path, text)| files.insert(path, *text));
    Arc::new(files)
}

/// A monitor that cancels the work when it first hears that so much is done.
fn cancelling_at(limit: u64) -> Monitor {
    let monitor = Monitor::default();
    let switch = monitor.clone();
    monitor.on_progress(move |done| {
        if done >= limit {
            switch.cancel();
        }
    })
}

#[test]
fn results_outlive_their_language_and_cross_threads() {
    let language = Language::load("expr").unwrap();
    let report = language.check(&text("1 ⇓ 1"), &CheckOptions::default()).unwrap();
    let mut derived = language.derive(&text("1 + 1"), &DeriveOptions::default()).unwrap();
    drop(language);
    let found = std::thread::spawn(move || (report.verdict(), derived.results().unwrap())).join().unwrap();
    assert_eq!(found, (Verdict::Valid, vec![Some("2".to_owned())]));
}

#[test]
fn each_step_has_an_outcome_and_a_range() {
    let proof = "(1 + 2) * 3 ⇓ 9\n  1 + 2 ⇓ 3\n  3 ⇓ 3\n  9 = 3 * 3\n1 + 2 ⇓ 3 by ?\n5 ⇓ 6 by Num\n";
    let steps =
        Language::load("expr").unwrap().check(&text(proof), &CheckOptions::default()).unwrap().steps();
    let outcomes: Vec<_> = steps.iter().map(|it| it.outcome).collect();
    use StepOutcome::{Follows, Holds, Hole, RestsOnOthers, Wrong};
    assert_eq!(outcomes, [Follows, RestsOnOthers, Follows, Holds, Hole, Wrong]);
    assert_eq!((steps[0].verdict, &steps[0].premises[..]), (Verdict::Incomplete, &[1, 2, 3][..]));
    assert_eq!(steps[1].rests_on, [4]);
    assert_eq!((steps[2].range.line, steps[2].range.column, steps[2].range.end_column), (3, 3, 8));
    assert!(steps[5].mistake.as_ref().unwrap().contains("not `6`"));
}

#[test]
fn a_half_typed_proof_is_rendered_in_every_format() {
    let proof = text("1 + 2 ⇓ 3\n  1 ⇓ 1\n  2 ⇓ <b>&$\n");
    let report = Language::load("expr").unwrap().check(&proof, &CheckOptions::default()).unwrap();
    assert_eq!(report.verdict(), Verdict::Unreadable);
    let mut options = RenderOptions::default();
    assert!(written(|out| report.render(&options, out)).contains("2 ⇓ <b>&$"));
    for format in [Format::Latex, Format::Svg, Format::Html, Format::Dot] {
        options.format = format;
        assert!(!written(|out| report.render(&options, out)).contains("<b>&$"), "{format:?}");
    }
}

#[test]
fn rule_files_and_proofs_come_through_the_trait() {
    let files = in_memory(&[
        ("course/base.rules", "format 1\nextends expr\nsemantics big\n  rename Num to Lit\n"),
        ("course/mine.rules", "format 1\nextends \"base.rules\"\n"),
        (
            "course/hw/a.tex",
            "% language: ../mine.rules\n\\[ \\frac{}{1 \\Downarrow 1} \\text{Lit} \\] \\input{../secret}",
        ),
        ("course/secret.tex", "\\[ \\frac{}{1 \\Downarrow 2} \\]"),
    ]);
    let proof = Source::open_in(files.clone(), "course/hw/a.tex").unwrap();
    let language = LanguageChooser::default().language_of(&proof).unwrap();
    assert_eq!(language.name(), "mine");
    let report = language.check(&proof, &CheckOptions::default()).unwrap();
    assert_eq!(report.findings().iter().map(|it| it.code()).collect::<Vec<_>>(), ["missing-file"]);
    // This file is on the disk, and not among those given.
    assert!(Language::load("grammars/courses/expr.rules").is_ok());
    assert!(Language::load_in(files, "grammars/courses/expr.rules").is_err());
}

#[test]
fn a_class_is_marked_from_memory() {
    let files = in_memory(&[
        ("hw.toml", "[[problem]]\nid = \"a\"\nlanguage = \"expr\"\ngoal = \"7 ⇓ ?\"\npoints = 3\n"),
        ("in/first/answer.txt", "7 ⇓ 7"),
        ("in/second.txt", "7 ⇓ 8"),
    ]);
    let assignment = Assignment::read(&Source::open_in(files.clone(), "hw.toml").unwrap()).unwrap();
    let submissions = Submission::all(files, Path::new("in"), &[]).unwrap();
    let class: Vec<_> =
        submissions.iter().map(|it| assignment.mark(it, &Monitor::default()).unwrap()).collect();
    assert_eq!(written(|out| assignment.write_csv(&class, out)), "student,a,total\nfirst,3,3\nsecond,0,0\n");
    assert_eq!(assignment.mark(&submissions[0], &cancelling_at(0)).unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn all_long_work_can_be_cancelled() {
    let language = Language::load("imp").unwrap();
    let endless = text("x := 0; while true do x := x + 1");
    let mut derive = DeriveOptions::default();
    (derive.semantics, derive.monitor) = (Some("small".into()), cancelling_at(1));
    let mut graph = GraphOptions::default();
    (graph.max_terms, graph.monitor) = (usize::MAX, cancelling_at(1));
    let mut check = CheckOptions::default();
    check.monitor = cancelling_at(1);
    let mut exercises = ExerciseOptions::default();
    exercises.monitor = cancelling_at(1);
    let mut test = TestOptions::default();
    test.monitor = cancelling_at(10);
    let mut render = RenderOptions::default();
    render.monitor.cancel();
    render.format = Format::Latex;
    let errors = [
        language.derive(&endless, &derive).err(),
        language.graph(&endless, &graph).err(),
        language.check(&text("[] ⊢ 1 ⇓ 1\n[] ⊢ 2 ⇓ 2"), &check).err(),
        language.exercises(&exercises).err(),
        language.test(&Property::Deterministic("small".into()), &test).err(),
        language
            .derive(&text("skip"), &DeriveOptions::default())
            .unwrap()
            .render(&render, &mut Vec::new())
            .err(),
    ];
    assert_eq!(errors.map(|it| it.map(|error| error.kind())), [Some(ErrorKind::Cancelled); 6]);
}

#[test]
fn help_names_a_setting_and_only_the_command_names_its_flag() {
    let mut options = DeriveOptions::default();
    options.max_nodes = 2;
    let derived = Language::load("expr").unwrap().derive(&text("1 + 2"), &options).unwrap();
    let diagnostic = derived.errors().next().unwrap().diagnostic();
    assert_eq!(diagnostic.settings(), [Setting::MaxNodes]);
    assert!(!diagnostic.to_string().contains("--max-nodes"));
    let done = support::run(&["derive", "-l", "expr", "-e", "1 + 2", "--max-nodes", "2"], "");
    assert!(done.err.contains("raise the limit (--max-nodes N)"), "{}", done.err);
}

#[test]
fn the_json_types_read_what_the_command_writes() {
    let language = Language::load("el").unwrap();
    let graph = language.graph(&text("(1 + 1) * 3"), &GraphOptions::default()).unwrap().data().unwrap();
    assert_eq!(graph.terms, ["(1 + 1) * 3", "2 * 3", "6"]);
    let printed = support::output(&["graph", "-l", "el", "-e", "(1 + 1) * 3", "-f", "json"]);
    assert_eq!(graph, serde_json::from_str(&printed).unwrap());
    let rules = language.rule_sheet(&Default::default()).unwrap().data();
    assert_eq!(rules, serde_json::from_str(&support::output(&["rules", "-l", "el", "-f", "json"])).unwrap());
    let bundled = Language::bundled().unwrap();
    assert_eq!(bundled.iter().find(|it| it.aliases == ["jsy"]).unwrap().name, "javascripty");
}

#[test]
fn places_far_along_one_line_are_found_without_reading_it_again() {
    const COUNT: usize = 100_000;
    let lines = derivant::EditorLines::new(&"a😀".repeat(COUNT));
    let report = Language::load("expr").unwrap().check(&text("1 ⇓ 1"), &CheckOptions::default()).unwrap();
    let mut range = report.steps()[0].range;
    for index in 0..COUNT {
        (range.column, range.end_column) = (2 * index + 2, 2 * index + 3);
        assert_eq!(lines.locate(range).map(|it| it.character), [3 * index + 1, 3 * index + 3]);
    }
}

#[test]
fn each_derivation_of_another_language_is_told_once_which_reads_it() {
    let foreign = "⊢ λx:Bool. x : Bool → Bool\n  x:Bool ⊢ x : Bool\n";
    let proof = text(&format!("{foreign}\n1 ⇓ 2\n\n{foreign}"));
    let language = Language::load("expr").unwrap();
    let report = LanguageChooser::default().check(&proof, Some(&language), &CheckOptions::default()).unwrap();
    let told = report.findings().iter().filter(|it| it.help() == Some("the language stlc reads this"));
    assert_eq!(told.map(|it| it.range().unwrap().line).collect::<Vec<_>>(), [1, 6]);
}

/// A course language that has done nothing else derives with its first semantics alone loaded.
#[test]
fn a_language_derives_the_same_however_much_of_it_is_loaded() {
    let inputs = [
        ("javascripty", "const f = function (x) { return x * 2 }; f(4) > 3 ? 'a' : undefined"),
        ("javascripty", "1 + 2 → ?"),
        ("javascripty", "3(4)"),
        ("javascripty", "1 +"),
        ("ruse", "((lambda (x) (+ x 1)) 2)"),
        ("ruse", "(+ 1"),
        ("el", "(3 + 5) * 2"),
        ("el", "(3 + 5) * 2 → ?"),
        ("el-error", "1 + true"),
        ("expr", "1 + 2 : ?"),
        ("arith", "pred (succ 0)"),
        ("arith-wrong", "succ true"),
        ("uae", "succ 0"),
    ];
    let formats = [Format::Text, Format::Json, Format::Latex, Format::Html, Format::Outline];
    for (name, input) in inputs {
        let outputs = |language: &Language| {
            let mut derived =
                language.derive(&text(input), &DeriveOptions::default()).map_err(|it| it.to_string())?;
            let errors: Vec<_> = derived.errors().map(|it| it.to_string()).collect();
            let pages = formats.map(|format| {
                let mut options = RenderOptions::default();
                options.format = format;
                written(|out| derived.render(&options, out))
            });
            Ok::<_, String>((errors, pages))
        };
        let whole = Language::load(name).unwrap();
        assert!(whole.semantics().count() > 0);
        assert_eq!(outputs(&Language::load(name).unwrap()), outputs(&whole), "{input}");
    }
}
