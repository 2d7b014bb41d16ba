//! Rosters, and the files that Canvas, Moodle and Gradescope take.

use std::process::Command;

use serde_json::Value;

use crate::support::run_in;
use crate::{SUM, add_file, class_of, refusal, succeed, words};

const SLIP: &str = "1 + 2 ⇓ 4 by <b>\n  1 ⇓ 1\n  2 ⇓ 2\n";
const CANVAS: &str = "Student,ID,SIS User ID,SIS Login ID,Section,Notes,Quiz (7),Current Score\n\
    ,,,,,,Manual Posting,\n    Points Possible,,,,,,5.00,(read only)\n\
    \"King, Ada\",4711,s1,ak7,A,,5,90\n\"King, Ada\",42,s2,ak9,A,,4,80\n\"Öde, Ben\",4713,s3,bode,B,,EX,\n";
const MOODLE: &str = "Identifier,Full name,Group,Status,Grade,Maximum Grade,Last modified (grade),Feedback comments\n\
    Participant 31,Ada King,Red,Submitted,,6.00,-,\nParticipant 32,Ben Ode,Blue,Submitted,,6.00,-,\n\
    Participant 33,=Cy,Blue,No submission,1.50,6.00,-,Earlier\n";

fn canvas_class() -> tempfile::TempDir {
    class_of(&[
        ("in/kingada_4711_900_a.txt", SUM),
        ("in/kingada_42_901_a.txt", SLIP),
        ("in/kingada_9_902_a.txt", SUM),
    ])
}

#[test]
fn canvas_gets_its_columns_however_the_roster_was_saved() {
    let folder = canvas_class();
    let parted_by = |separator| CANVAS.replace(", ", "\0").replace(',', separator).replace('\0', ", ");
    let wide =
        |text: String| [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for roster in [
        CANVAS.into(),
        format!("\u{FEFF}{}", CANVAS.replace('\n', "\r\n")).into_bytes(),
        format!("sep=;\nWeek 3;;\n\n{}\n;;;;\n", parted_by(";")).into_bytes(),
        wide(parted_by("\t")),
        encoding_rs::WINDOWS_1252.encode(CANVAS).0.into_owned(),
        CANVAS
            .replace("4711", "\"4,711\"")
            .replace(",42,", ", 42.0 ,")
            .replace("Student,ID", " student , id")
            .into_bytes(),
    ] {
        add_file(folder.path(), "export.csv", &roster);
        let done = run_in(folder.path(), &words("grade hw.toml in -f canvas --roster export.csv"), "");
        let wanted = "Student,ID,SIS User ID,SIS Login ID,Section,Week 3\n    Points Possible,,,,,6\n\
            \"King, Ada\",4711,s1,ak7,A,6\n\"King, Ada\",42,s2,ak9,A,2\n\"Öde, Ben\",4713,s3,bode,B,\n";
        assert_eq!(done.out, wanted, "{}\n{}", String::from_utf8_lossy(&roster), done.err);
        assert!(
            done.err.contains("kingada: not on the roster") && done.err.contains("no submission: Öde, Ben")
        );
    }
}

#[test]
fn an_assignment_that_canvas_has_keeps_its_number_and_its_points() {
    let folder = canvas_class();
    add_file(folder.path(), "export.csv", CANVAS.replace("Quiz", "Week 3"));
    let done = run_in(folder.path(), &words("grade hw.toml in -f canvas --roster export.csv"), "");
    let last: Vec<_> = done.out.lines().map(|it| it.rsplit(',').next().unwrap()).collect();
    assert_eq!(last, ["Week 3 (7)", "5", "5", "1.66", "EX"]);
    assert!(done.err.contains("scaled from 6 points to the gradebook's 5"), "{}", done.err);
}

fn moodle_rows(files: &[(&str, &str)], worksheet: &str) -> Vec<csv::StringRecord> {
    let folder = class_of(files);
    add_file(folder.path(), "sheet.csv", worksheet);
    let table = succeed(folder.path(), "grade hw.toml in -f moodle --roster sheet.csv");
    assert_eq!(table.lines().next(), worksheet.lines().next());
    csv::Reader::from_reader(table.as_bytes()).records().map(Result::unwrap).collect()
}

#[test]
fn moodle_gets_its_worksheet_back() {
    let files = [
        (
            "in/Ada King_31_assignsubmission_onlinetext/onlinetext.html",
            "<p>1 + 2 ⇓ 3<br>&nbsp;1 ⇓ 1<br>&nbsp;2 ⇓ 2</p>",
        ),
        ("in/Participant_32_assignsubmission_file_<i>.txt", SLIP),
    ];
    let rows = moodle_rows(&files, MOODLE);
    assert_eq!([&rows[0][4], &rows[1][4], &rows[1][6]], ["6", "2", "-"]);
    let comment = &rows[1][7];
    assert!(
        comment.contains("−4, line 1") && !comment.contains("<b>") && !comment.contains("<i>"),
        "{comment}"
    );
    assert_eq!(
        &rows[2],
        vec!["Participant 33", "'=Cy", "Blue", "No submission", "1.50", "6.00", "-", "Earlier"]
    );
    assert_eq!(&moodle_rows(&files, &MOODLE.replace("6.00", "\"100,00\""))[1][4], "33.33");
    assert_eq!(&moodle_rows(&files, &MOODLE.replace("6.00", "60").replacen("60", "", 1))[1][4], "20");
    assert!(!comment.contains("in/"), "{comment}");
}

#[test]
fn a_moodle_group_is_not_taken_for_the_student_with_its_number() {
    let rows = moodle_rows(&[("in/Blue_31_assignsubmission_file/a.txt", SUM)], MOODLE);
    assert_eq!(rows.iter().map(|it| &it[4]).collect::<Vec<_>>(), ["", "6", "6"]);
}

#[test]
fn a_roster_that_will_not_do_is_a_located_error() {
    let folder = canvas_class();
    for (format, roster, message) in [
        ("moodle", CANVAS.to_owned(), "not a Moodle grading worksheet"),
        ("canvas", MOODLE.to_owned(), "not the export of a Canvas gradebook"),
        ("moodle", MOODLE.replace("Maximum Grade", "Scale"), "scale of words"),
        ("moodle", MOODLE.replace("6.00", "six"), "export.csv:2:1"),
        ("canvas", CANVAS.replace("4713", "42"), "on line 5 too"),
        ("canvas", CANVAS.replace("\"Öde, Ben\"", "Öde, Ben, Jr"), "export.csv:6:1"),
        ("csv", "a;b;c\n1;2;3\n".to_owned(), "no column of names"),
        ("csv", "Name\n".to_owned(), "no students"),
    ] {
        add_file(folder.path(), "export.csv", &roster);
        let said = refusal(folder.path(), &format!("grade hw.toml in -f {format} --roster export.csv"));
        assert!(said.contains(message), "{roster}\n{said}");
    }
    assert!(refusal(folder.path(), "grade hw.toml in -f canvas").contains("--roster"));
}

#[cfg(unix)]
#[test]
fn the_example_autograder_runs_where_gradescope_puts_it() {
    let read = |path: &str| std::fs::read_to_string(path).unwrap();
    let own_goal = "\n[[student]]\nname = 'Ada'\nids = ['ada@example.edu']\ngoals.product = '1 + 2 ⇓ ?'\n";
    let folder = crate::folder_of(&[
        ("source/setup.sh", &read("examples/gradescope/setup.sh")),
        ("source/assignment.toml", &(read("examples/assignment/assignment.toml") + own_goal)),
        ("run_autograder", &read("examples/gradescope/run_autograder")),
        (
            "submission_metadata.json",
            r#"{"id": 1, "users": [{"email": "ada@example.edu", "name": "A. King"}]}"#,
        ),
        ("submission/sum.txt", SUM),
        ("submission/trace.proof", &read("examples/assignment/submissions/student-2/second.proof")),
        ("results/stdout", ""),
    ]);
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_derivant"), folder.path().join("source/derivant"))
        .unwrap();
    for script in ["source/setup.sh", "run_autograder"] {
        let done = Command::new("bash").arg(script).current_dir(folder.path()).output().unwrap();
        assert!(done.status.success(), "{script}: {}", String::from_utf8_lossy(&done.stderr));
    }
    let results: Value =
        serde_json::from_str(&read(folder.path().join("results/results.json").to_str().unwrap())).unwrap();
    assert_eq!(
        (&results["score"], &results["tests"][0]["status"]),
        (&7.5.into(), &"passed".into()),
        "{results}"
    );
}
