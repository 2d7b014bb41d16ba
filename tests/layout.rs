//! How a derivation is fitted to the page, and that it then reads back.

mod support;

use support::{AWKWARD, PACKAGES, RECURSIVE, assert_invalid, assert_valid, derive};

const FIBONACCI: &str = "const fib = function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2) }; fib(3)";
const EVERYTHING: [&str; 2] = ["--require", "names,order,conditions"];

fn latex(language: &str, program: &str, width: &str) -> String {
    derive(language, program, &["-f", "latex", "--width", width])
}

fn pieces(latex: &str) -> usize {
    latex.matches(r"\begin{prooftree}").count()
}

/// Text that keeps within so many columns, and reads back.
fn text(language: &str, program: &str, columns: usize) -> String {
    let text = derive(language, program, &["--width", &columns.to_string()]);
    assert!(text.lines().all(|line| line.chars().count() <= columns), "{text}");
    assert_valid(language, &text, &EVERYTHING);
    text
}

#[test]
fn homework_is_in_few_pieces() {
    assert_eq!(pieces(&latex("expr", "if 1 + 2 = 3 then 2 * 2 else 7", "345pt")), 1);
    assert!(pieces(&latex("javascripty", FIBONACCI, "letter")) <= 10);
}

#[test]
fn the_type_is_smaller_only_where_that_saves_a_cut() {
    let at = |width| {
        let latex = latex("expr", "if 1 + 2 = 3 then 2 * 2 else 7", width);
        (pieces(&latex), latex.contains(r"\fontsize{9}"))
    };
    assert_eq!([at("345pt"), at("300pt"), at("240pt")], [(1, false), (1, true), (2, false)]);
}

#[test]
fn the_program_comes_first_then_the_legend_then_the_parts() {
    let shown = text("javascripty", "const k = 1; const f = y => k + y; f(3)", 70);
    insta::assert_snapshot!("cut", shown);
}

#[test]
fn each_name_is_defined_before_another_uses_it_and_parts_follow_as_they_are_met() {
    let shown = text("javascripty", FIBONACCI, 100);
    let legend: Vec<_> =
        shown.split("\n\n").nth(1).unwrap().lines().map(|it| it[6..].split_once(" = ").unwrap()).collect();
    assert!(legend.len() > 3, "{shown}");
    for (index, (name, _)) in legend.iter().enumerate() {
        assert!(legend[..=index].iter().all(|(_, body)| !body.contains(name.trim())), "{shown}");
    }
    let titles: Vec<_> = shown.lines().filter_map(|it| it.strip_suffix(" =")).collect();
    assert_eq!(titles[..3], ["𝒟₁", "𝒟₂", "𝒟₃"]);
    for title in titles {
        let before = shown.split(&format!("\n{title} =\n")).next().unwrap();
        assert!(
            before.split_whitespace().any(|it| it == title),
            "{title} is not used before it is shown:\n{shown}"
        );
    }
}

#[test]
fn a_loop_is_named_whole_and_cut_at_a_turn() {
    let shown = text("imp", "x := 3; while 1 <= x do x := x - 1", 170);
    assert!(shown.contains("where M₁ = while 1 <= x do x := x - 1\n"), "{shown}");
    let part = shown.split("𝒟₁ =\n\n").nth(1).unwrap().split("\n\n").next().unwrap();
    assert!(part.lines().last().unwrap().trim().starts_with("⟨M₁, "), "{shown}");
}

#[test]
fn axioms_are_stacked_and_never_cut_out() {
    let tuple = "(10, 20, 30, 40, 50, 60, 70, 80, 90)";
    assert!(!text("el", tuple, 60).contains('𝒟'));
    assert_eq!(pieces(&latex("el", tuple, "345pt")), 1);
}

#[test]
fn a_judgment_is_broken_at_its_arrow_or_a_keyword_and_only_a_token_with_a_mark() {
    insta::assert_snapshot!(
        "broken",
        text("expr", "if false then 1111111 + 2222222 else 3333333 * 4444444", 40)
    );
    let string = text("javascripty", r#""a long string, with a \" in it and no end in sight" + 1234567"#, 40);
    assert!(string.contains("\"↩↩\n") && !string.contains(" ↩"), "{string}");
}

#[test]
fn every_device_reads_back_in_every_format() {
    let packages = PACKAGES.map(|it| ["-f", "latex", "--package", it]);
    let others = [&["-f", "markdown"][..], &["-f", "typst"], &["-f", "latex", "--bare"]];
    for format in packages.iter().map(|it| &it[..]).chain(others) {
        let narrow = [format, &["--width", "200pt"]].concat();
        for (language, program) in
            [("javascripty", RECURSIVE), ("javascripty", AWKWARD), ("el", "(1 + 1, 2, 3, 4, 5, 6, 7)")]
        {
            assert_valid(language, &derive(language, program, &narrow), &EVERYTHING);
        }
        let chain =
            derive("javascripty", RECURSIVE, &[&narrow[..], &["-s", "small", "--depth", "1"]].concat());
        assert_valid("javascripty", &chain, &["--require", "names"]);
        let unsplit = derive("el", "(1 + 1, 2, 3, 4, 5, 6, 7)", &[format, &["--width", "none"]].concat());
        assert_valid("el", &unsplit, &EVERYTHING);
    }
    assert_valid(
        "javascripty",
        &derive("javascripty", RECURSIVE, &["-s", "small", "--depth", "1", "--width", "50"]),
        &[],
    );
}

#[test]
fn a_condition_beside_a_name_and_a_line_that_goes_on_are_judged() {
    for format in ["latex", "markdown", "typst"] {
        let shown = derive("expr", "11 + 22", &["-f", format]);
        assert_invalid("expr", &shown.replace("33 = 11", "34 = 11"), &[], "side condition");
    }
    let step = |rest: &str| {
        format!(
            r"\[ \frac{{}}{{\begin{{aligned}} & 1 \Downarrow 1 \\ & \quad {{}} {rest} \end{{aligned}}}} \]"
        )
    };
    assert_invalid("expr", &step("+ 0"), &[], "");
    assert_invalid("expr", "───── Num\n1 ⇓ 1\n  + 0", &[], "Num");
    let power = r"\[ \frac{1 \Downarrow 1 \quad 23 \Downarrow 23}{1 + 23 \Downarrow 24} {}^{\text{Add}}_{24 = 1 + 2^3} \]";
    for proof in [power, r"\[ \frac{}{2{}^{\text{}}_{3} \Downarrow 23} \]"] {
        assert_eq!(support::checked("expr", proof, &[])["verdict"], "unreadable", "{proof}");
    }
}

#[test]
fn a_name_stands_for_its_store_in_a_required_condition() {
    let proof = "!l1 | μ1 → true | μ1 by E-DerefLoc\n  STORE(l1) = true\nwhere μ1 = [l1 ↦ true]\nwhere μ2 = [l1 ↦ true, l2 ↦ true]";
    assert_valid("tapl-ref", &proof.replace("STORE", "μ1"), &EVERYTHING);
    assert_invalid("tapl-ref", &proof.replace("STORE", "μ2"), &EVERYTHING, "leaves out");
}

#[test]
fn the_steps_of_a_trace_are_numbered() {
    let trace = |more: &[&str]| derive("expr", "1 + 2 + 3", &[&["-s", "small"], more].concat());
    assert!(trace(&[]).contains("\n(2)\n") && trace(&["--depth", "1"]).contains("(2)  S-Add"));
    assert!(trace(&["-f", "latex"]).contains(r"\tag{2}"));
}

#[test]
fn a_deep_step_of_an_outline_does_not_go_on_from_a_legend() {
    let proof = "where M = 1\nM + 2 ⇓ 3\n            M ⇓ 1\n            2 ⇓ 2";
    assert_valid("expr", proof, &[]);
}

#[test]
fn two_keywords_that_differ_only_in_case_are_the_languages_own_notation() {
    let report = support::checked("tapl-ref", &derive("tapl-ref", "ref (ref unit)", &[]), &[]);
    assert_eq!(report["findings"], serde_json::json!([]));
}

#[test]
fn a_conclusion_that_is_typed_over_two_lines_is_one_judgment() {
    let picture = |sum: &str| format!("1 ⇓ 1     2 ⇓ 2\n--------------- Add\n     1 + 2\n    ⇓ {sum}");
    assert_valid("expr", &picture("3"), &[]);
    assert_invalid("expr", &picture("4"), &[], "Add");
}
