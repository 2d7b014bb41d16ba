//! The search and strategies: what they find, and when they may say that there is nothing.

mod support;

use support::{Done, with_rules};

const NUMERALS: &str = "format 1\nsyntax\n  n ::= \"Z\" Zero | \"S(n)\" Succ\n";

/// Four towns, with one-way roads that go round the first three.
const ROADS: &str = r#"format 1
syntax
  a ::= "A" TownA | "B" TownB | "C" TownC | "D" TownD
semantics roads
  judgment "a1 to a2" output a2

  a1 to a2    a2 to a3
  --- Trans
  a1 to a3

  --- AB
  A to B

  --- BC
  B to C

  --- CA
  C to A

  --- DA
  D to A
"#;

#[track_caller]
fn assert_fails(done: &Done, status: i32, words: &str) {
    assert!(done.status == status && done.err.contains(words), "{}\n{}{}", done.status, done.out, done.err);
}

#[test]
fn left_recursion_ends_with_or_without_a_derivation() {
    let found = with_rules(ROADS, &["derive", "-f", "outline", "-e", "D to C"]);
    let axioms: Vec<_> =
        found.out.lines().filter_map(|it| it.rsplit(' ').next()).filter(|&it| it != "Trans").collect();
    assert_eq!(axioms, ["DA", "AB", "BC"], "{}", found.err);
    assert_fails(&with_rules(ROADS, &["eval", "-e", "A to D"]), 1, "there is no derivation");
}

#[test]
fn an_endless_rule_does_not_starve_a_later_one() {
    let rules = format!(
        "{NUMERALS}semantics s\n  judgment \"n ok\"\n\n  S(n) ok\n  --- Down\n  n ok\n\n  --- Two\n  S(S(Z)) ok\n\n  \
         n1 ok\n  --- Any, choosing n1\n  Z ok\n"
    );
    assert_eq!(with_rules(&rules, &["eval", "--max-nodes", "10000", "-e", "S(Z) ok"]).out, "true\n");
    assert_fails(&with_rules(&rules, &["eval", "--max-nodes", "10000", "-e", "S(S(S(Z))) ok"]), 4, "gave up");
}

#[test]
fn a_given_output_chooses_among_results() {
    let rules = format!(
        "{NUMERALS}semantics s\n  judgment \"n1 <= n2\" output n2\n\n  --- Same\n  n <= n\n\n  n1 <= n2\n  --- More\n  n1 <= S(n2)\n"
    );
    assert_eq!(with_rules(&rules, &["eval", "-e", "Z <= S(S(S(Z)))"]).out, "S(S(S(Z)))\n");
    assert_fails(&with_rules(&rules, &["eval", "-e", "S(S(Z)) <= S(Z)"]), 1, "S(Z)");
}

#[test]
fn the_kernel_checks_a_strategy() {
    let cheating = format!("{ROADS}\nstrategy roads, complete\n  --- AB\n  A to D\n");
    let done = with_rules(&cheating, &["eval", "-e", "A to D"]);
    assert!(done.status != 0 && done.out.is_empty() && done.err.contains("AB"), "{}{}", done.out, done.err);
}

#[test]
fn the_search_goes_on_where_a_strategy_finds_nothing() {
    let partial = format!("{ROADS}\nstrategy roads\n  remove Trans\n");
    assert_eq!(with_rules(&partial, &["eval", "-e", "A to C"]).out, "C\n");
}

#[test]
fn a_graph_goes_on_from_a_final_term() {
    let rules = format!(
        "{NUMERALS}semantics s\n  judgment \"n → n'\" output n'\n  final n\n\n  --- Drop\n  S(n) → n\n"
    );
    let graph: serde_json::Value =
        serde_json::from_str(&with_rules(&rules, &["graph", "-f", "json", "-e", "S(S(Z))"]).out).unwrap();
    assert_eq!(graph["terms"], serde_json::json!(["S(S(Z))", "S(Z)", "Z"]));
}
