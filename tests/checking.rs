//! `check` and `render`: their options and their output, and the reason for each rejection.

mod support;

use serde_json::{Value, json};
use support::{assert_invalid, assert_valid, checked, output, run};

const SUM: &str = "1 + 2 ⇓ 3 by Add\n  1 ⇓ 1\n  2 ⇓ 2\n";

#[test]
fn order_is_free_unless_it_is_required() {
    let swapped = "5 - 3 ⇓ 2\n  3 ⇓ 3\n  5 ⇓ 5";
    assert_valid("expr", swapped, &[]);
    assert_invalid("expr", swapped, &["--require", "order"], "not in the order of Sub");
    assert_valid("expr", SUM, &["--require", "order"]);
}

#[test]
fn conditions_are_optional_unless_they_are_required() {
    let required = ["--require", "conditions"];
    assert_invalid("expr", SUM, &required, "leaves out a side condition: Add needs `3 = 1 + 2`");
    assert_valid("expr", &format!("{SUM}  3 = 1 + 2"), &required);
    assert_valid("expr", &format!("{SUM}  (1 + 2 = 3)"), &required);
    assert_valid("jsy", "1 + 2 → 3\n  3 = 1 + 2", &required);
    assert_invalid("expr", &format!("{SUM}  3 = 1 + 1"), &[], "`3 = 1 + 1` does not hold");
}

#[test]
fn names_are_judged_unless_they_are_ignored() {
    let renamed = SUM.replace("Add", "Plus");
    assert_invalid("expr", &renamed, &[], "there is no rule `Plus`");
    assert_valid("expr", &renamed, &["--ignore-names"]);
    assert_invalid("expr", &renamed.replace("⇓ 3", "⇓ 4"), &["--ignore-names"], "3 = 1 + 2, not 4");
    assert_invalid("expr", SUM, &["--require", "names"], "does not name its rule");
}

#[test]
fn an_optional_premise_may_be_left_out_only_if_it_can_be_derived() {
    assert_valid("jsy", "· ⊢ 7(1) ⇓ typeerror by EvalTypeErrorCall", &[]);
    assert_invalid("jsy", "· ⊢ y(1) ⇓ typeerror by EvalTypeErrorCall", &[], "a premise is missing");
    let function = "· ⊢ (x => x)(1) ⇓ typeerror by EvalTypeErrorCall";
    assert_invalid("jsy", function, &[], "a premise is missing");
    // The handout's short form is only for a callee that is a value already.
    assert_invalid("jsy", "· ⊢ (3 + 4)(1) ⇓ typeerror by EvalTypeErrorCall", &[], "a premise is missing");
    let late =
        "· ⊢ 5 + 1(2) ⇓ typeerror by EvalPropagateBinary2\n  · ⊢ 1(2) ⇓ typeerror by EvalTypeErrorCall";
    assert_valid("jsy", late, &[]);
    assert_invalid("jsy", &late.replace('5', "y"), &[], "EVALPROPAGATEBINARY2 needs");
}

#[test]
fn minus_one_reads_as_the_goal_has_it() {
    assert_valid("jsy", "· ⊢ -2 ⇓ -2 by EvalVal", &[]);
    assert_invalid("jsy", "· ⊢ -2 ⇓ -2 by EvalVal", &["--goal", "· ⊢ -2 ⇓ ?"], "EVALVAL is only for");
    let program = "const a = (const b = -(4); b); a";
    let trace = output(&["derive", "-l", "jsy", "-s", "small", "-f", "outline", "-e", program]);
    assert_valid("jsy", &trace, &["--goal", &format!("{program} ->* ?")]);
    let goal = ["--goal", "-2 * 3 ->* -6"];
    assert_valid("jsy", "-2 * 3 → -2 * 3\n  -2 → -2\n-2 * 3 → -6", &goal);
    assert_invalid("jsy", "-2 * 3 → -6 by DoArith", &goal, "DOARITH is only for");
}

#[test]
fn conditions_may_be_worded_as_a_handout_has_them() {
    let error = "(cdr ()) ⇓ error \"cdr on empty list\"\n  () ⇓ ()\n  ℰ = \"cdr on empty list\"";
    assert_valid("ruse", error, &[]);
    assert_invalid(
        "ruse",
        "(cons 2 ()) ⇓ [2]\n  2 ⇓ 2\n  [] ⇓ []\n  vs = [3]",
        &[],
        "`vs = (list 3)` does not hold",
    );
    assert_valid("expr", "4 = 5 ⇓ false\n  4 ⇓ 4\n  5 ⇓ 5\n  (false is true iff 4 is the same as 5)", &[]);
    assert_valid("jsy", "(x => x)(1) → 1\n  function (x) x = function (x) x", &[]);
}

#[test]
fn no_negative_condition_rests_on_a_metavariable() {
    let call = "[k ↦ n] ⊢ k(1) ⇓ typeerror by EvalTypeErrorCall\n  [k ↦ n] ⊢ k ⇓ n";
    assert_valid("jsy", call, &[]);
    assert_invalid("jsy", &call.replace(" n", " v"), &[], "`v is not a function` does not hold");
    assert_invalid("expr", "1 ⇓ int by Num", &[], "Num gives `1` here, not `int`");
}

#[test]
fn a_semicolon_inside_a_term_does_not_end_a_step_in_braces() {
    let proof = "const a = 2 * 2; const b = a; b → const a = 4; const b = a; b by SearchConst { 2 * 2 → 4; }";
    assert_valid("jsy", proof, &[]);
    assert_valid("expr", "1 + 2 ⇓ 3 by Add { 1 ⇓ 1; 2 ⇓ 2; 3 = 1 + 2 }", &[]);
}

#[test]
fn substitution_never_captures_and_bound_names_do_not_count() {
    let step = |result| format!(r"(\f:Bool. \y:Bool. f) (\z:Bool. y) → {result} by E-AppAbs");
    assert_valid("stlc", &step(r"\w:Bool. \z:Bool. y"), &[]);
    assert_valid("stlc", &step(r"\z:Bool. \z:Bool. y"), &[]);
    assert_invalid("stlc", &step(r"\y:Bool. \z:Bool. y"), &[], "gives `λy1:Bool. λz:Bool. y`");
    // Under dynamic scope a parameter's name is part of a function's meaning.
    assert_invalid("jsy", "· ⊢ x => x ⇓ y => y by EvalVal", &[], "gives `function (x) { return x }`");
}

#[test]
fn unification_finds_types_and_refuses_one_that_contains_itself() {
    let infer = |program| run(&["eval", "-l", "copl-typingml4"], program);
    assert_eq!(infer("fun f -> fun x -> f (f x) < 1").status, 0);
    assert_eq!(infer("fun f -> fun x -> if f x then x else 1").out, "(int -> bool) -> int -> int\n");
    assert!(infer("fun x -> x x").err.contains("none may contain itself"));
}

#[test]
fn macros_expand_as_in_tex() {
    let preamble = r"\def\pair#1,#2;{#2 + #1} \newcommand{\is}[2][7]{#2 \Downarrow #1} \let\gives\is
        \newenvironment{step}[1]{\[ \text{#1}}{\]} \providecommand{\is}{wrong} \renewcommand{\quad}{\qquad}";
    let tree = r"\begin{step}{Add} \frac{\is[4]{4} \quad \is[3]3}{\gives{\pair 3,4;}} \end{step}";
    assert_eq!(checked("expr", &format!("{preamble}\n{tree}"), &[])["proved"], json!(["4 + 3 ⇓ 7"]));
}

#[test]
fn json_has_each_finding_with_its_line() {
    let report = checked("expr", "2 * 2 + 1 ⇓ 6\n  2 * 2 ⇓ 4 by ?\n  1 ⇓ 1\n", &[]);
    insta::assert_snapshot!("json", serde_json::to_string_pretty(&report).unwrap());
}

#[test]
fn what_is_proved_is_said_once() {
    let proved = |proof: &str| checked("expr", proof, &[])["proved"].clone();
    assert_eq!(proved(&format!("{SUM}(1 + 2) * 2 ⇓ 6\n  1 + 2 ⇓ 3\n  2 ⇓ 2")), json!(["(1 + 2) * 2 ⇓ 6"]));
    assert_eq!(proved("1 + 2 + 3 → 3 + 3\n  1 + 2 → 3\n3 + 3 → 6"), json!(["1 + 2 + 3 →* 6, in 2 steps"]));
    assert_eq!(proved("1 ⇓ 2 by Num\n2 ⇓ 2"), json!(["2 ⇓ 2"]));
    assert_eq!(run(&["check", "-l", "expr", "-"], SUM).out, "-: valid\n  proved 1 + 2 ⇓ 3\n");
}

#[test]
fn render_fills_in_names_and_corrects_nothing() {
    let done = run(&["render", "-l", "expr", "-"], "2 * 2 + 1 ⇓ 6\n  2 * 2 ⇓ 4\n  1 ⇓ 1\n");
    assert_eq!(done.status, 1);
    insta::assert_snapshot!("rendered", done.out);
    let json: Value =
        serde_json::from_str(&output(&["render", "tests/proofs/valid-lemma.proof", "-f", "json"])).unwrap();
    assert_eq!(json["runs"][0]["nodes"][2]["rule"], "B-IsZeroZero");
}

#[test]
fn a_goal_that_the_first_release_starred_in_the_wrong_place_is_still_a_trace() {
    let proof = output(&["derive", "-l", "stlc", "-s", "small", "-e", "(λy:Bool. if y then y else y) true"]);
    let goal = ["--goal", "(λy:*Bool. if y then y else y) true → ?"];
    assert_valid("stlc", &proof, &goal);
    let first_step = proof.split("(2)").next().unwrap();
    assert_invalid("stlc", first_step, &goal, "no step here goes on");
}

#[test]
fn a_step_that_cites_its_own_derivation_names_the_rule_of_that() {
    let citing = |name: &str| format!("(1 + 2) * 3 ⇓ 9\n  1 + 2 ⇓ 3 by {name}\n    (*)\n  3 ⇓ 3\n\n{SUM}");
    assert_valid("expr", &citing("Add"), &[]);
    assert_invalid("expr", &citing("Mul"), &[], "does not follow by Mul");
    assert_invalid("expr", &citing("Nonesuch"), &[], "there is no rule `Nonesuch`");
    assert_valid("expr", &citing("Mul"), &["--ignore-names"]);
}

#[test]
fn the_premises_of_a_trace_may_come_in_any_order() {
    assert_valid("jsy", "1 + 2 →* 3\n  1 + 2 →* 1 + 2\n  1 + 2 → 3", &[]);
    assert_valid("jsy", "1 + 2 →* 3\n  1 + 2 → 3\n  1 + 2 →* 1 + 2", &[]);
    assert_invalid("jsy", "1 + 2 →* 3\n  1 + 2 → 3\n  4 →* 4", &[], "do not make this trace");
}

#[test]
fn among_many_definitions_each_tree_has_its_nearest() {
    let others: String =
        (0..60).map(|it| format!("let E{it} = [z ↦ {it}]\n\nE{it} ⊢ z ⇓ {it}\n\n")).collect();
    let with = |last: &str| {
        format!(
            "let Base = [y ↦ 1]\n\nBase ⊢ y ⇓ 1\n\n{others}let Base = [y ↦ 2]\nlet Ext = Base[z ↦ 0]\n\nExt ⊢ y ⇓ {last}\n"
        )
    };
    assert_valid("jsy", &with("2"), &[]);
    assert_invalid("jsy", &with("1"), &[], "2");
}

#[test]
fn a_premise_in_a_context_must_stand_where_the_context_can_have_its_hole() {
    let step = |conclusion: &str| format!("{conclusion} by Ctx\n  (λx. x) (λy. y) → λy. y by Beta\n");
    let options = ["-s", "by-value"];
    assert_valid("lambda", &step("(λf. f) ((λx. x) (λy. y)) → (λf. f) (λy. y)"), &options);
    assert_invalid("lambda", &step("λf. (λx. x) (λy. y) → λf. λy. y"), &options, "Ctx");
}

#[test]
fn a_type_variable_is_free_in_a_context_of_many_names_only_outside_its_binder() {
    let context: String = (0..40).map(|it| format!("g{it} : ∀'a{it}. 'a{it}, ")).collect();
    let gen_over = |variable: &str| {
        format!("{context}y : 'b ⊢ y : ∀{variable}. 'b by Gen\n  {context}y : 'b ⊢ y : 'b by Var\n")
    };
    assert_valid("hm", &gen_over("'a39"), &[]);
    assert_invalid("hm", &gen_over("'b"), &[], "ftv");
}
