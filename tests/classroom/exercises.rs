//! `exercise`.

use std::collections::BTreeSet;

use derivant::{DeriveOptions, ExerciseOptions, Language, Source};
use serde_json::Value;

use crate::support::{checked, output, run, run_in, with_rules};
use crate::{add_file, folder_of, succeed, words};

fn goals(options: &str) -> Vec<String> {
    let sheet: Value =
        serde_json::from_str(&output(&words(&format!("exercise -f json -l {options}")))).unwrap();
    sheet["exercises"].as_array().unwrap().iter().map(|it| it["goal"].as_str().unwrap().to_owned()).collect()
}

/// The rule of each node of a goal's derivation.
fn rules(language: &str, goal: &str) -> Vec<String> {
    let derived = output(&[&["derive", "-f", "json", "-e", goal, "-l"], &words(language)[..]].concat());
    let derived: Value = serde_json::from_str(&derived).unwrap();
    derived["runs"][0]["nodes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["rule"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn exercises_have_the_wanted_size_and_rule() {
    let call =
        |seed| output(&words(&format!("exercise -l expr --size 6..9 --uses case-neg -f json --seed {seed}")));
    let sheet = call(1);
    assert!(sheet == call(1) && sheet != call(2));
    let sheet: Value = serde_json::from_str(&sheet).unwrap();
    assert_eq!(sheet["exercises"].as_array().unwrap().len(), 5);
    for exercise in sheet["exercises"].as_array().unwrap() {
        let derived =
            output(&["derive", "-l", "expr", "-f", "json", "-e", exercise["goal"].as_str().unwrap()]);
        let derived: Value = serde_json::from_str(&derived).unwrap();
        let nodes = derived["runs"][0]["nodes"].as_array().unwrap();
        assert!((6..=9).contains(&nodes.len()) && nodes.iter().any(|node| node["rule"] == "Case-Neg"));
    }
}

#[test]
fn wishes_that_cannot_be_met_are_refused() {
    let done = run(&words("exercise -l expr --size 1..2 --uses Add"), "");
    assert!(done.status == 1 && done.err.contains("only 0 of the 5"), "{}", done.err);
    assert_eq!(run(&words("exercise -l expr --uses Ad"), "").status, 2);
    assert_eq!(run(&words("exercise -l expr --size 9..3"), "").status, 2);
}

#[test]
fn the_solutions_earn_full_marks() {
    for language in ["arith -s small", "stlc-plus -s big --seed 4", "stlc", "imp -s small", "copl-nat"] {
        let folder = folder_of(&[("class/.keep", "")]);
        succeed(
            folder.path(),
            &format!("exercise -l {language} --solutions class/key.tex --assignment hw.toml"),
        );
        assert!(
            succeed(folder.path(), "grade hw.toml class").ends_with("key,10,10,10,10,10,50\n"),
            "{language}"
        );
    }
}

#[test]
fn each_planted_mistake_is_one_wrong_step() {
    for language in ["expr", "stlc", "arith -s small", "logic", "copl-comparenat2"] {
        let sheet = output(&words(&format!("exercise -l {language} --kind mistake -f latex")));
        let verdict = run(&words(&format!("check -l {language} -")), &sheet).out;
        assert!(verdict.contains("invalid, 5 errors"), "{language}: {verdict}");
    }
}

#[test]
fn blanks_are_holes() {
    let sheet = output(&words("exercise -l expr --kind blanks -f latex"));
    assert_eq!(run(&words("check -l expr -"), &sheet).status, 3, "{sheet}");
}

#[test]
fn no_blank_is_a_bare_by() {
    for format in ["outline", "braces"] {
        let sheet = output(&words(&format!("exercise -l expr --kind blanks -f {format}")));
        assert!(sheet.contains(" by ?") && !sheet.contains(" by\n") && !sheet.contains(" by {"), "{sheet}");
    }
}

#[test]
fn a_sheet_rises_and_covers_the_main_rules() {
    for (language, main_rule, fewest) in [
        ("ruse", "App", 10),
        ("jsy", "EvalCall", 12),
        ("jsy -s small", "DoCall", 12),
        ("el", "nat-applic-op", 5),
        ("expr", "Case", 9),
        ("arith", "B-If", 6),
        ("imp", "While-True", 10),
    ] {
        let sheet: Vec<_> = goals(language).iter().map(|goal| rules(language, goal)).collect();
        let sizes: Vec<_> = sheet.iter().map(Vec::len).collect();
        assert!(sizes.is_sorted() && sizes[4] >= 2 * sizes[0], "{language}: {sizes:?}");
        let used: BTreeSet<_> = sheet.iter().flatten().collect();
        assert!(
            used.len() >= fewest && used.iter().any(|it| it.starts_with(main_rule)),
            "{language}: {used:?}"
        );
    }
}

#[test]
fn loops_that_run_can_be_asked_for() {
    let imp = include_str!("../../grammars/classics/imp.rules");
    let folder = folder_of(&[("plain.rules", imp.split("\nexercises\n").next().unwrap())]);
    let plain = folder.path().join("plain.rules");
    for language in ["imp", plain.to_str().unwrap()] {
        for goal in goals(&format!("{language} --uses While-True --count 2")) {
            assert!(rules(language, &goal).contains(&"While-True".to_owned()), "{goal}");
        }
    }
}

#[test]
fn an_extension_gets_exercises_on_its_own_rules() {
    assert!(goals("examples/extensions/expr-let.rules").iter().any(|it| it.contains("let ")));
}

#[test]
fn every_bundled_phrase_can_be_read_and_derived() {
    for name in Language::bundled_names() {
        let language = Language::load(name).unwrap();
        if !language.sources()[0].text().contains("\nexercises") {
            continue;
        }
        let mut wishes = ExerciseOptions::default();
        (wishes.count, wishes.chooses_size) = (8, true);
        for exercise in
            language.exercises(&wishes).unwrap_or_else(|it| panic!("{name}: {it}")).data().exercises
        {
            let derived =
                language.derive(&Source::new("goal", &exercise.goal), &DeriveOptions::default()).unwrap();
            assert!(derived.errors().next().is_none(), "{name}: {}", exercise.goal);
        }
    }
}

#[test]
fn a_wrong_phrase_is_a_located_error() {
    for (section, place, reason) in [
        ("exercises\n  program ::= \"$nothing\"", ":4:17", "no phrase `nothing`"),
        ("exercises bg\n  size 1..2", ":3:11", "no semantics `bg`"),
        ("exercises\n  digit ::= 9..2", ":4:13", "no range"),
        ("exercises\n  absent ::= ... | \"1\"", ":4:3", "nothing to stand for"),
        ("exercises\n  program ::= \"($program)\"", ":4:3", "ever ends"),
        ("exercises\n  program ::= \"$int\" | \"$int + + $int\"", ":4:25", "can be read"),
        ("exercises\n  program = 1", ":4:3", "a phrase is written"),
    ] {
        let done = with_rules(&format!("format 1\nextends expr\n{section}\n"), &["exercise"]);
        assert!(
            done.status == 2 && done.err.contains(place) && done.err.contains(reason),
            "{section}\n{}",
            done.err
        );
    }
}

#[test]
fn slips_are_of_several_kinds_and_seldom_at_the_root() {
    for (language, kinds) in [
        ("expr", &["wrong branch", "wrong way round", "not what its premises"][..]),
        ("imp", &["forgets a binding"]),
        ("lambda", &["no regard for a binder"]),
    ] {
        let folder = folder_of(&[]);
        let call = format!(
            "exercise -l {language} --kind mistake --count 12 -f outline --solutions key.txt --width none"
        );
        let sheet = succeed(folder.path(), &call);
        let key = std::fs::read_to_string(folder.path().join("key.txt")).unwrap();
        assert!(kinds.iter().all(|it| key.contains(it)), "{key}");
        let report = checked(language, &sheet, &[]);
        let errors = report["findings"].as_array().unwrap().iter().filter(|it| it["severity"] == "error");
        let lines: Vec<_> =
            errors.map(|it| sheet.lines().nth(it["line"].as_u64().unwrap() as usize - 1).unwrap()).collect();
        assert_eq!(lines.len(), 12, "{sheet}");
        assert!(lines.iter().filter(|it| !it.starts_with(' ')).count() <= 4, "{sheet}");
    }
}

#[test]
fn each_student_is_marked_against_a_sheet_of_their_own() {
    let folder = folder_of(&[("class.csv", "Name,Login\nAda King,ak7\nAda King,ak9\nBen/Ode,bode\n")]);
    let folder = folder.path();
    succeed(
        folder,
        "exercise -l expr --count 3 --roster class.csv -f outline -o sheets --solutions keys --assignment hw.toml",
    );
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    let keys = ["Ada King_ak7", "Ada King_ak9", "Ben_Ode"].map(|name| read(&format!("keys/{name}.proof")));
    let sizes =
        keys.each_ref().map(|key| key.split("\n\n").map(|it| it.matches(" by ").count()).collect::<Vec<_>>());
    assert!(
        sizes[0] == sizes[1] && sizes[1] == sizes[2] && BTreeSet::from_iter(&keys).len() == 3,
        "{keys:?}"
    );
    assert_eq!(read("sheets/Ben_Ode.proof").matches("by ?").count(), 3);
    add_file(folder, "in/hw_ak7.txt", &keys[0]);
    add_file(folder, "in/ak9.txt", &keys[0]);
    add_file(folder, "in/bode/a.txt", &keys[2]);
    add_file(folder, "in/stranger.txt", &keys[2]);
    let done = run_in(folder, &words("grade hw.toml in --roster class.csv"), "");
    let rows = "Ada King_ak7,10,10,10,30\nAda King_ak9,0,0,0,0\nBen/Ode,10,10,10,30\nstranger,0,0,0,0\n";
    assert!(
        done.out.ends_with(rows) && done.err.contains("no goal for this student"),
        "{}{}",
        done.out,
        done.err
    );
    assert!(succeed(folder, "grade hw.toml in").contains("\nhw_ak7,10,10,10,30\n"));
    assert!(
        succeed(folder, "grade hw.toml in/stranger.txt --single --student bode")
            .ends_with("bode,10,10,10,30\n")
    );
}

#[test]
fn a_named_type_in_a_legend_is_no_chain() {
    let proof = "\\[ \\frac{}{x{:}M_2 \\vdash x : M_2} \\]\n\\begin{align*}\n\\text{where} \\quad M_1 &= Bool \\to Bool \\\\\n\
        M_2 &= Bool \\to Bool \\to M_1\n\\end{align*}\n";
    assert_eq!(checked("stlc", proof, &[])["verdict"], "valid");
}
