//! Assignments, and what `grade` tells the instructor and the students.

use serde_json::Value;

use crate::support::{output, run, run_in};
use crate::{SUM, assignment, class_of, folder_of, succeed, words};

const EXAMPLE: &str = "grade examples/assignment/assignment.toml examples/assignment/submissions";

#[test]
fn the_example_class_gets_the_marks_that_the_manual_shows() {
    let table = output(&words(EXAMPLE));
    assert_eq!(
        table,
        "student,product,trace,total\nstudent-1,5,3,8\nstudent-2,3.18,2.5,5.68\nstudent-3,2.27,0,2.27\n"
    );
    assert!(include_str!("../../docs/grading.md").contains(&table));
}

#[test]
fn the_deductions_come_to_the_points_that_are_lost() {
    let class: Value = serde_json::from_str(&output(&words(&format!("{EXAMPLE} -f json")))).unwrap();
    let deductions = |student: usize| {
        let all = class["students"][student]["problems"][0]["deductions"].as_array().unwrap().iter();
        all.map(|it| format!("{} {} {} {}", it["points"], it["line"], it["rule"], it["mistake"]))
            .collect::<Vec<_>>()
    };
    assert_eq!(deductions(1), [r#"1.82 4 "Add" "wrong-result""#]);
    assert_eq!(deductions(2), [r#"1.82 4 "Add" "hole""#, r#"0.91 4 "Num" "left-out""#]);
}

#[test]
fn the_summary_counts_students_by_rule_and_mistake() {
    let slip = "1 + 2 ⇓ 4\n  1 ⇓ 1\n  2 ⇓ 2\n";
    let folder = class_of(&[
        ("in/a", slip),
        ("in/b", slip),
        ("in/c", "1 + 2 ⇓ 3\n  1 ⇓ 1"),
        ("in/d", SUM),
        ("in/e", "1 ⇓ 1"),
    ]);
    assert_eq!(
        succeed(folder.path(), "grade hw.toml in -f summary"),
        "Week 3\nSubmissions: 5, with a mean of 3 of 6 points\n\nProblem p: mean 3 of 6\n1 valid, 3 partial, 1 missing\n  \
         students  rule  mistake\n         2  Add   wrong-result\n         1  Num   left-out\n\nTo review\n  \
         e: p: no derivation of the goal was found\n  e: the derivation at in/e:1 is about no problem\n"
    );
}

#[test]
fn only_doubtful_answers_are_flagged() {
    let trace = "pred 0 → 0 by E-PredZero\n";
    let both =
        assignment("expr", "1 + 2 ⇓ ?", 6) + &assignment("arith", "pred 0 ->* ?", 1).replace("'p'", "'q'");
    let slip = format!("{}\n{trace}", SUM.replace('3', "4"));
    let folder = folder_of(&[
        ("hw.toml", &both),
        ("in/assumed.txt", &format!("{}\n{trace}", SUM.replace('⇓', "↦"))),
        ("in/printout/a.md", &format!("```\n{slip}```\n")),
        ("in/printout/a.pdf", "%PDF-1.4"),
        ("in/scan/a.txt", &slip),
        ("in/scan/b.pdf", "%PDF-1.4"),
        ("in/slip.txt", &slip),
        ("in/typo.txt", &format!("{}\n{trace}", SUM.replace("2 ⇓ 2", "2 ⇓ + 2"))),
    ]);
    let table = succeed(folder.path(), "grade hw.toml in --review");
    let rows: Vec<_> = table.lines().collect();
    assert!(rows[1].starts_with("assumed,6,1,7,p: assumed at in/assumed.txt:1"), "{table}");
    assert_eq!(
        rows[2..],
        [
            "printout,2,1,3,",
            "scan,2,1,3,a file or a part of one was not read",
            "slip,2,1,3,",
            "typo,5,1,6,p: the step at in/typo.txt:3 cannot be read"
        ]
    );
}

#[test]
fn a_report_says_what_each_point_was_lost_for() {
    let folder = class_of(&[("in/<ada>.txt", "1 + 2 ⇓ 4 // <script>\n  1 ⇓ 1\n")]);
    succeed(folder.path(), "grade hw.toml in --feedback text");
    succeed(folder.path(), "grade hw.toml in --feedback pages --feedback-format html");
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let (text, page) = (read("text/_ada_.txt"), read("pages/_ada_.html"));
    for line in [
        "<ada>: 1 of 6 points",
        "-4      line 1: `1 + 2 ⇓ 4` is wrong",
        "-1      line 1: the leaf `2 ⇓ ?` is left out",
    ] {
        assert!(text.contains(line), "{text}");
    }
    assert!(
        page.contains("<code>1 + 2 ⇓ 4</code> is wrong") && page.contains("data:image/svg+xml,"),
        "{page}"
    );
    assert!(!page.contains("<script") && !page.contains("<ada>"), "{page}");
}

#[test]
fn an_assignment_from_a_word_processor_is_read() {
    let curly = "title = “Ada’s”\n[[problem]]\nid = ‘p’\nlanguage =\u{A0}“expr”\ngoal = “1 + 2 ⇓ ?”\n";
    let folder = folder_of(&[("hw.toml", curly), ("in/a", SUM)]);
    assert_eq!(succeed(folder.path(), "grade hw.toml in"), "student,p,total\na,1,1\n");
}

#[test]
fn gradescope_gets_a_score_and_the_mistake() {
    let call =
        "grade examples/assignment/assignment.toml examples/assignment/submissions/student-2 -f gradescope";
    assert_eq!(run(&words(call), "").status, 2);
    let results: Value = serde_json::from_str(&output(&words(&format!("{call} --single")))).unwrap();
    assert_eq!(results["score"], 5.68);
    assert!(results["tests"][0]["output"].as_str().unwrap().contains("first.proof:4:"));
}

#[test]
fn a_wrong_assignment_is_a_located_error() {
    let right = assignment("expr", "1 ⇓ ?", 1);
    for (text, place) in [
        (right.replace("points", "pionts"), "hw.toml:5:1"),
        (right.replace("1 ⇓", "1 + true ⇓"), "hw.toml:4:8"),
        (right.replace("expr", "exp"), "hw.toml:3:12"),
        (right.replace("= 1", "= -1"), "hw.toml:5:10"),
        (right.repeat(2), "hw.toml:7:6"),
        (right.replace("goal", "#"), "hw.toml:2:6"),
        (right.clone() + "credit = 'all'", "hw.toml:6:10"),
        (right.clone() + "[[student]]\nname = 'a'\ngoals.q = '1 ⇓ ?'", "hw.toml:8:11"),
        (right.replace("'p'", "“p"), "curly quotes"),
    ] {
        let folder = folder_of(&[("hw.toml", &text), ("class/a", "1 ⇓ 1")]);
        let done = run_in(folder.path(), &words("grade hw.toml class"), "");
        assert!(done.status == 2 && done.out.is_empty() && done.err.contains(place), "{text}\n{}", done.err);
    }
}
