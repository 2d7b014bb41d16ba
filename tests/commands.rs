//! The commands as a user meets them: input, traces, graphs, messages, limits and files.

mod support;

use std::fs;

use support::{output, run, run_in};

/// Runs a command that must fail with this status, and say each of these things.
fn fails(arguments: &[&str], input: &str, status: i32, said: &[&str]) {
    let done = run(arguments, input);
    assert_eq!(done.status, status, "{arguments:?}\n{}", done.err);
    assert!(
        said.iter().all(|it| done.err.contains(it)) && done.err.len() < 3000,
        "{arguments:?}\n{}",
        done.err
    );
}

#[test]
fn the_readme_shows_what_its_first_command_prints() {
    let shown = output(&["derive", "-l", "ruse", "-e", "(if (< 1 2) (+ 1 2) 0)"]);
    assert!(shown.contains("IF-TRUE") && include_str!("../README.md").contains(&shown), "{shown}");
}

#[test]
fn a_judgment_picks_its_semantics_and_pins_its_result() {
    assert_eq!(output(&["eval", "-l", "expr", "-e", "2 = 3 : ?"]), "bool\n");
    assert_eq!(output(&["eval", "-l", "jsy", "-e", "[y ↦ -4] ⊢ y * y ⇓ ?"]), "16\n");
    assert_eq!(output(&["eval", "-l", "el", "-e", "(1 + 1, 2 + 2) → (1 + 1, 4)"]), "(1 + 1, 4)\n");
    fails(&["eval", "-l", "expr", "-e", "2 * 3 ⇓ 5"], "", 1, &["2 * 3 ⇓ 6"]);
}

#[test]
fn syntax_errors_are_in_the_languages_words() {
    fails(&["eval", "-l", "expr"], "4 -\n (5 and )", 2, &["<stdin>:2:9", "expected an expression"]);
    fails(&["eval", "-l", "jsy"], "var n = 2", 2, &["write `const`"]);
    fails(&["eval", "-l", "ruse"], "(list (lambda a a)\n a)", 2, &["<stdin>:2:2", "`a` is unbound"]);
    fails(&["eval", "-l", "el", "-s", "smal"], "1", 2, &["did you mean `small`"]);
    fails(&["derive", "-l", "el", "-f", "latx"], "1", 2, &["did you mean `latex`"]);
}

#[test]
fn the_innermost_failure_is_shown_where_it_is() {
    fails(
        &["eval", "-l", "arith", "-s", "small"],
        "succ (if 2 then 0 else 0)",
        1,
        &["<stdin>:1:7", "is stuck"],
    );
    fails(
        &["eval", "-l", "expr", "-s", "types"],
        "1 +\n(2 * true)",
        1,
        &["<stdin>:2:2", "`true : int`", "`true : bool`"],
    );
    fails(&["eval", "-l", "jsy"], "function g(x) { return x };\ng(0)", 1, &["<stdin>:2:1", "const g ="]);
}

#[test]
fn a_premise_that_rules_share_runs_once() {
    let nested = (0..60).fold("true".to_owned(), |inner, _| format!("1 + ({inner})"));
    assert_eq!(output(&["eval", "-l", "copl-evalml1err", "-e", &nested]), "error\n");
    assert_eq!(output(&["eval", "-l", "jsy", "-e", "console.log(7) ? 1 : 2"]), "7\n2\n");
}

#[test]
fn a_compact_trace_marks_the_redex_that_changes() {
    let shown = output(&["derive", "-l", "expr", "-s", "small", "--depth", "1", "-e", "(1 + 1) * (1 + 1)"]);
    let terms: Vec<_> = shown.lines().map(|line| line.split("   ").next().unwrap()).collect();
    assert_eq!(terms, ["  (⟦1 + 1⟧) * (1 + 1)", "→ 2 * (⟦1 + 1⟧)", "→ ⟦2 * 2⟧", "→ 4"]);
    let stopped = output(&["derive", "-l", "expr", "-s", "small", "--steps", "1", "-e", "1 + 2 + 3"]);
    assert!(stopped.contains("Stopped after 1 step") && !stopped.contains('6'), "{stopped}");
}

#[test]
fn a_trace_takes_the_leftmost_step_even_beside_an_error() {
    let steps =
        |program| output(&["derive", "-l", "el-error", "-s", "small", "-f", "summary", "-e", program]);
    assert!(steps("(1 / 0, 1 + 1)").contains("steps: 1\n"));
    assert!(steps("(1 + 1, 1 / 0)").contains("steps: 2\n"));
}

#[test]
fn a_graph_has_each_term_once() {
    let graph: serde_json::Value =
        serde_json::from_str(&output(&["graph", "-l", "el", "-f", "json", "-e", "(1+2)-(3*4)"])).unwrap();
    assert_eq!(
        graph["terms"],
        serde_json::json!(["1 + 2 - 3 * 4", "3 - 3 * 4", "1 + 2 - 12", "3 - 12", "-9"])
    );
    assert_eq!(graph["edges"].as_array().unwrap().len(), 5);
    fails(&["graph", "-l", "el", "--max-terms", "3"], "(1+2)-(3*4)", 4, &["limit of 3 terms"]);
}

#[test]
fn max_nodes_counts_the_tree_exactly() {
    assert_eq!(output(&["eval", "-l", "expr", "--max-nodes", "5", "-e", "1 + 2 + 3"]), "6\n");
    fails(&["eval", "-l", "expr", "--max-nodes", "4"], "1 + 2 + 3", 4, &["limit of 4 nodes"]);
}

#[test]
fn what_never_ends_or_explodes_is_named() {
    fails(&["eval", "-l", "ruse"], "(define spin spin)", 4, &["infinite", "(define spin spin)"]);
    fails(&["eval", "-l", "imp", "-s", "small"], "while true do skip", 4, &["endless"]);
    fails(
        &["eval", "-l", "imp", "--max-nodes", "5000"],
        "n := 0; while true do n := n - 1",
        4,
        &["While-True"],
    );
    fails(&["eval", "-l", "jsy"], "(function g(s) { return g(s + s + s + s) })('ab')", 4, &["string"]);
    let doubled = "(((define d (lambda n (lambda l (if (eq? n 0) l ((d (- n 1)) (list l l)))))) 50) 0)";
    fails(&["eval", "-l", "ruse"], doubled, 4, &["million characters"]);
    fails(&["eval", "-l", "expr"], &"(".repeat(20_000), 4, &["brackets nest"]);
    fails(
        &["check", "-l", "expr", "-"],
        r"\newcommand{\x}{\x y} \[ \frac{\x}{1 \Downarrow 1} \]",
        4,
        &["macros"],
    );
}

#[test]
fn deep_and_long_programs_need_no_deep_stack() {
    let eval = |language, program: String| run(&["eval", "-l", language], &program).out;
    assert_eq!(
        eval("jsy", "(function g(n) { return n < 1 ? 0 : 2 + g(n - 1) })(30000)".to_owned()),
        "60000\n"
    );
    assert_eq!(eval("expr", "2 - ".repeat(20_000) + "2"), "-39998\n");
    assert_eq!(eval("imp", format!("a := {}7{}", "(".repeat(600), ")".repeat(600))), "[a ↦ 7]\n");
}

#[test]
fn a_file_is_written_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let (status, read) = (
        |arguments: &[&str]| run_in(folder.path(), arguments, "").status,
        |name| fs::read_to_string(folder.path().join(name)).unwrap(),
    );
    fs::write(folder.path().join("p.expr"), "6 * 7").unwrap();
    assert_eq!(status(&["derive", "p.expr", "-o", "tree.tex"]), 0);
    let written = read("tree.tex");
    assert!(written.contains(r"\BinaryInfC") || written.contains(r"\TrinaryInfC"), "{written}");
    assert_eq!(status(&["derive", "-l", "expr", "-e", "not 1", "-o", "tree.tex"]), 1);
    assert_eq!(status(&["derive", "p.expr", "-o", "./p.expr"]), 2);
    assert_eq!((read("tree.tex"), read("p.expr")), (written, "6 * 7".to_owned()));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn a_result_is_the_value_rather_than_the_store_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    let rules = "format 1\nsyntax\n  e ::= n | \"keep n\" Keep\n  n ::= integer\n  μ ::= map \"n1 ↦ n2\"\n\
        semantics big\n  judgment \"e | μ ⇓ n | μ'\" output n μ'\n  --- Keep\n  keep n | μ ⇓ n | μ[0 ↦ n]\n";
    fs::write(folder.path().join("store.rules"), rules).unwrap();
    assert_eq!(run_in(folder.path(), &["eval", "-l", "store.rules"], "keep 8").out, "8\n");
    assert_eq!(output(&["eval", "-l", "imp", "-s", "small", "-e", "k := 8"]), "[k ↦ 8]\n");
}
