//! What each format looks like.

mod support;

use support::{PACKAGES, RECURSIVE, derive, output, run};

#[test]
fn textual_formats() {
    for format in ["text", "outline", "braces", "json", "dot", "summary", "markdown"] {
        insta::assert_snapshot!(format, derive("expr", "1 + 2", &["-f", format]));
    }
    for package in PACKAGES {
        insta::assert_snapshot!(package, derive("expr", "1 + 2", &["-f", "latex", "--package", package]));
    }
    let typst = derive("expr", "1 + 2", &["-f", "typst"]);
    insta::assert_snapshot!("typst", &typst[typst.find("\n$ ").unwrap()..]);
}

#[test]
fn conditions_are_shown_as_asked() {
    let shown = |options: &[&str]| {
        let text = derive("javascripty", "1 < 2", options);
        [text.contains("toNumber"), text.contains("≠")]
    };
    assert_eq!(shown(&[]), [true, false]);
    assert_eq!(shown(&["--conditions", "all"]), [true, true]);
    assert_eq!(shown(&["--conditions", "none"]), [false, false]);
    assert_eq!(shown(&["-f", "outline"]), [true, true]);
    assert_eq!(shown(&["-f", "json", "--conditions", "computed"]), [true, false]);
}

#[test]
fn leaving_out_conditions_does_not_hide_a_false_one() {
    let shown = |sum: &str| {
        let proof = format!("1 + 2 ⇓ 3 by Add\n  1 ⇓ 1\n  2 ⇓ 2\n  {sum} = 1 + 2");
        run(&["render", "-l", "expr", "--conditions", "none", "-"], &proof).out.contains(" = ")
    };
    assert!(!shown("3") && shown("4"));
}

#[test]
fn a_rule_sheet_has_its_rules_first_and_side_by_side() {
    let sheet = output(&["rules", "-l", "javascripty"]);
    let place = |text: &str| sheet.find(text).unwrap();
    assert!(place("EVALVAR") < place("::=") && place("::=") < place("toNumber(true) = 1"), "{sheet}");
    assert!(sheet.lines().any(|it| it.contains("EVALVAR") && it.contains("EVALVAL")), "{sheet}");
    assert!(sheet.contains("toNumber(true) = 1   toNumber(false) = 0"), "{sheet}");
}

#[test]
fn dot_marks_a_mistake_and_a_hole_and_spells_a_function_out_once() {
    let dot = run(&["render", "-l", "expr", "-f", "dot", "-"], "1 + 2 ⇓ 4 by Add\n  1 ⇓ 1\n  2 ⇓ 2 by ?").out;
    let node = |text: &str| dot.lines().find(|it| it.contains(text)).unwrap();
    assert!(node("1 + 2 ⇓ 4").contains("red") && node("1 + 2 ⇓ 4").contains("not 4"), "{dot}");
    assert!(node("2 ⇓ 2").contains("dashed") && !node("1 ⇓ 1").contains("fill"), "{dot}");
    assert_eq!(derive("javascripty", RECURSIVE, &["-f", "dot"]).matches("return").count(), 1);
}

/// The text of each line of an SVG.
fn lines_of(svg: &str) -> Vec<String> {
    let unescaped = |text: &str| {
        text.replace("&#60;", "<").replace("&#62;", ">").replace("&#34;", "\"").replace("&#38;", "&")
    };
    svg.split("<text ").skip(1).map(|it| unescaped(it.split(['>', '<']).nth(1).unwrap())).collect()
}

#[test]
fn an_svg_holds_each_judgment_as_text_and_only_the_glyphs_that_it_uses() {
    let svg = derive("javascripty", r#""<a&>" + 1"#, &["-f", "svg"]);
    assert!(
        lines_of(&svg).contains(&r#"· ⊢ "<a&>" + 1 ⇓ "<a&>1""#.to_owned()) && !svg.contains("<a&"),
        "{svg}"
    );
    assert_eq!(svg.matches("<text ").count(), svg.matches(r#"Glyphs" fill="none""#).count(), "it is unseen");
    assert_eq!(derive("expr", "11", &["-f", "svg"]).matches("<path id=").count(), "1⇓Num".chars().count());
}

#[test]
fn a_graph_is_drawn_with_a_box_for_each_term_and_an_arrow_for_each_step() {
    let svg = |language, program| output(&["graph", "-l", language, "-e", program, "-f", "svg"]);
    let arrows = |svg: &str| svg.matches("Z\" fill=\"#000000\"").count();
    let diamond = svg("el", "(1 + 2) * (3 + 4)");
    let terms: Vec<_> = lines_of(&diamond).into_iter().filter(|it| it != "op-apply").collect();
    assert_eq!(terms, ["(1 + 2) * (3 + 4)", "3 * (3 + 4)", "(1 + 2) * 7", "3 * 7", "21"]);
    assert_eq!(arrows(&diamond), 5);
    assert_eq!(arrows(&svg("lambda", "(λx. x x) (λx. x x)")), 1);
    assert_eq!(arrows(&svg("lambda", "(λx. (λy. x x) z) (λx. (λy. x x) z)")), 2);
}

#[cfg(feature = "pictures")]
#[test]
fn a_png_grows_with_its_tree() {
    let height = |program| {
        let folder = support::folder_with(&[]);
        let path = folder.path().join("tree.png");
        derive("expr", program, &["-o", path.to_str().unwrap()]);
        let bytes = std::fs::read(path).unwrap();
        assert_eq!(&bytes[..4], b"\x89PNG");
        u32::from_be_bytes(bytes[20..24].try_into().unwrap())
    };
    assert!(height("1") < height("1 + 2") && height("1 + 2") < height("1 + 2 + 3"));
}

#[test]
fn an_escape_in_a_written_rule_name_does_not_reach_the_terminal() {
    for format in ["text", "outline", "braces"] {
        let shown = run(&["render", "-l", "expr", "-f", format, "-"], "1 ⇓ 2 by A\x1bcB\n").out;
        assert!(shown.contains("A\u{FFFD}cB") && !shown.contains('\x1b'), "{shown:?}");
    }
}

#[test]
fn a_very_long_name_is_written_whole_in_latex() {
    let name = "x".repeat(100_000);
    let done =
        run(&["derive", "-l", "jsy", "-f", "latex", "--width", "none"], &format!("const {name} = 1; 2"));
    assert!(done.out.contains(&format!(r"\Id{{{name}}}")), "{}", done.err);
}
