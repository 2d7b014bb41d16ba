//! What becomes of each part of a file: it is judged, reported, or prose.

mod support;

use support::{assert_invalid, assert_valid, assert_verdict, checked, output, run, run_in};

/// A right tree, for a file that needs one besides the part that is tested.
const TREE: &str = r"\[ \frac{4 \Downarrow 4 \quad 5 \Downarrow 5}{4 + 5 \Downarrow 9} \]";
const SUM: &str = "4 + 5 ⇓ 9\n  4 ⇓ 4\n  5 ⇓ 5\n";

/// The file has this verdict, and these codes in this order.
#[track_caller]
fn assert_codes(language: &str, proof: &str, verdict: &str, codes: &[&str]) {
    let report = checked(language, proof, &[]);
    let found: Vec<_> =
        report["findings"].as_array().unwrap().iter().map(|it| it["code"].as_str().unwrap()).collect();
    assert_eq!((report["verdict"].as_str().unwrap(), &found[..]), (verdict, codes), "{proof}\n{report:#}");
}

/// As [`assert_codes`], for some LaTeX after a right tree.
#[track_caller]
fn assert_after_tree(latex: &str, verdict: &str, codes: &[&str]) {
    assert_codes("expr", &format!("{TREE}\n\n{latex}\n"), verdict, codes);
}

#[test]
fn a_trace_is_no_premise() {
    assert_codes("expr", "8 ⇓ 8\n  2 * 2 →* 5\n    3 ⇓ 3", "invalid", &["misplaced-trace"]);
    assert_after_tree(
        r"\[ \frac{\frac{}{2 * 2 \to^* 4}\,\text{Mul}}{8 \Downarrow 8} \]",
        "invalid",
        &["misplaced-trace"],
    );
}

#[test]
fn a_leaf_may_cite_either_of_two_equal_lemmas() {
    for name in ["D1", "D2"] {
        assert_valid(
            "expr",
            &format!("D1:\n{SUM}D2:\n{SUM}(4 + 5) - 1 ⇓ 8\n  4 + 5 ⇓ 9 by {name}\n  1 ⇓ 1"),
            &[],
        );
    }
}

#[test]
fn a_proved_trace_has_its_star_on_the_right_arrow() {
    let program = r"(\g:Bool -> Bool. g false) (\y:Bool. y)";
    let trace = output(&["derive", "-l", "stlc", "-s", "small", "-f", "outline", "-e", program]);
    let proved = &checked("stlc", &trace, &[])["proved"][0];
    assert_eq!(proved, "(λg:Bool → Bool. g false) (λy:Bool. y) →* false, in 2 steps");
}

#[test]
fn conditionals_are_as_tex_has_them() {
    let wrong = r"\[ \frac{}{3 \Downarrow 4} \]";
    assert_after_tree(&format!(r"\iffalse \filbreak {wrong} \fi"), "valid", &[]);
    assert_after_tree(&format!(r"\iffalse \ifx ab \fi {wrong} \fi"), "valid", &[]);
    assert_after_tree(&format!(r"\iffalse old \else {wrong} \fi"), "invalid", &["wrong-result"]);
    assert_after_tree(&format!(r"\iftrue new \else {wrong} \fi"), "valid", &[]);
}

#[test]
fn latex_is_read_as_it_would_be_typeset() {
    assert_after_tree(r"\[ \frac{}{15 \Downarrow 1^5} \]", "unreadable", &["unread"]);
    assert_after_tree(r"\[ \frac{}{15 \Downarrow 1_5} \]", "unreadable", &["unread"]);
    let quotient = |result| format!(r"\[ \frac{{}}{{\frac{{6}}{{3}} \to {result}}} \]");
    assert_valid("el", &quotient(2), &[]);
    assert_verdict("invalid", "el", r"\[ \frac{}{\frac{9 - 6}{3} \to 9 - 2} \]", &[], "no rule");
}

#[test]
fn every_label_counts() {
    let leaves = r"4 \Downarrow 4 \quad 5 \Downarrow 5";
    let sum = r"4 + 5 \Downarrow 9";
    for (label, verdict, codes) in [
        ("$9 = 4 + 5$", "valid", &[][..]),
        ("(b)", "valid", &[]),
        ("$8 = 4 + 5$", "invalid", &["false-condition"]),
        ("Sub", "invalid", &["rule-does-not-apply"]),
    ] {
        for tree in [
            format!(r"\[ \inferrule*[left={label}, right=Add]{{{leaves}}}{{{sum}}} \]"),
            format!(r"\[ \inference[Add]{{{leaves}}}{{{sum}}}[{label}] \]"),
            format!(r"\[ \prftree[r][l]{{Add}}{{{label}}}{{4 \Downarrow 4}}{{5 \Downarrow 5}}{{{sum}}} \]"),
            format!(r"\[ \frac{{{leaves}}}{{{sum}}}\ \text{{Add}} \quad \text{{{label}}} \]"),
            format!(
                r"\begin{{prooftree}} \hypo{{4 \Downarrow 4}} \hypo{{5 \Downarrow 5}}
                  \infer[left label={{{label}}}]2[Add]{{{sum}}} \end{{prooftree}}"
            ),
        ] {
            assert_codes("expr", &tree, verdict, codes);
        }
    }
}

#[test]
fn a_displayed_judgment_is_a_claim() {
    assert_after_tree(r"\[ 2 * 3 \Downarrow 5 \]", "invalid", &["false-judgment"]);
    assert_after_tree(r"\[ 2 * 3 \Downarrow 6 \]", "valid", &["unproved-claim"]);
    assert_after_tree(r"\[ 4 + 5 \Downarrow 9 \]", "valid", &[]);
    assert_after_tree(r"\[ \sum_{k=1}^{n} k = \frac{n(n+1)}{2} \] So $e \Downarrow v$ holds.", "valid", &[]);
    assert_codes("expr", r"\[ 2 * 3 \Downarrow 6 \]", "unreadable", &["no-work", "unproved-claim"]);
}

#[test]
fn work_that_is_not_read_is_reported() {
    assert_after_tree(r"\[ \mytree{3 \Downarrow 3}{3 \Downarrow 4} \]", "unreadable", &["unknown-macro"]);
    assert_after_tree(
        "\\begin{lstlisting}[mathescape]\n3 $\\Downarrow$ 4\n\\end{lstlisting}",
        "unreadable",
        &["syntax"],
    );
    assert_after_tree("--- 3 ⇓ 4 by Num", "unreadable", &["unread"]);
    assert_after_tree("3 ⇓ 4 by Num", "unreadable", &["unread"]);
    assert_after_tree(
        r"\begin{tabular}{c} \\ \hline $3 \Downarrow 4$ \end{tabular}",
        "invalid",
        &["wrong-result"],
    );
    assert_after_tree("\\begin{verbatim}\n3 ==> 4\n\\end{verbatim}", "invalid", &["false-judgment"]);
}

#[test]
fn a_missing_file_matters_only_in_the_document() {
    let file = |preamble: &str, body: &str| {
        format!("{preamble}\n\\begin{{document}}\n{TREE}\n{body}\n\\end{{document}}")
    };
    assert_codes("expr", &file(r"\input{gone}", ""), "valid", &["missing-file"]);
    assert_codes("expr", &file("", r"\include{gone}"), "unreadable", &["missing-file"]);
}

#[test]
fn markdown_is_accounted_for() {
    let notes = |rest: &str| format!("# Notes\n\n```\n{SUM}```\n\n{rest}\n");
    assert_codes("expr", &notes("It took 100% of the evening."), "valid", &[]);
    assert_codes("expr", &notes("```python\nf = lambda x: x\n```"), "valid", &[]);
    assert_codes("expr", &notes(r"50% sure: $\frac{}{3 \Downarrow 4}$"), "invalid", &["wrong-result"]);
    assert_codes("expr", &notes(&format!("{SUM}\n  8 = 4 + 5")), "invalid", &["false-condition"]);
    assert_codes("expr", &notes("- `3 ⇓ 3` by Num\n  - `4 ⇓ 4` by Num"), "invalid", &["extra-premise"]);
    assert_codes("expr", &notes("    3 ⇓ 4 by Num"), "invalid", &["wrong-result"]);
    assert_codes("expr", &notes("```\n3 + ⇓ 4\n```"), "unreadable", &["syntax"]);
}

#[test]
fn a_picture_loses_no_text() {
    let picture = |bar: &str, conclusion: &str| format!("4 ⇓ 4   5 ⇓ 5\n─────────────{bar}\n{conclusion}\n");
    assert_codes("expr", &picture(" Add", "4 + 5 ⇓ 9"), "valid", &[]);
    assert_codes("expr", &picture(" Add      8 = 4 + 5", "4 + 5 ⇓ 9"), "invalid", &["false-condition"]);
    assert_codes("expr", &picture("", "4 + 5 ⇓ 9          + 1"), "unreadable", &["unread"]);
    let with_outline = picture(" Add", "4 + 5 ⇓ 9\n\n7 ⇓ 7\n  8 ⇓ 8");
    assert_codes("expr", &with_outline, "invalid", &["extra-premise"]);
}

#[test]
fn a_name_never_captures_a_variable() {
    assert_codes("jsy", "where y = 8\n[y ↦ 2] ⊢ y ⇓ 8", "unreadable", &["bad-definition"]);
    assert_codes("expr", &format!("where M = 1\n{SUM}"), "valid", &["unused-definition"]);
}

#[test]
fn a_step_over_a_metavariable_holds_even_if_a_bound_name_is_free_in_it() {
    let folder = tempfile::tempdir().unwrap();
    let rules = folder.path().join("lambda.rules");
    let text = r#"format 1
syntax
  T ::= x | "λx. T" Abs binds x in T | "T1 T2" App left 90
  x ::= name [a-z] [a-z]
semantics small
  judgment "T → T'" output T'

  ─── Apply
  (λx. T1) T2 → T1[x ↦ T2]
"#;
    std::fs::write(&rules, text).unwrap();
    let rules = rules.to_str().unwrap();
    assert_valid(rules, "(λa. a) T3 → T3", &[]);
    assert_invalid(rules, "(λa. λb. a) T3 → λb. T3 by Apply", &[], "does not follow");
}

#[test]
fn a_condition_has_one_reading() {
    let and =
        |condition: &str| format!("true and false ⇓ false\n  true ⇓ true\n  false ⇓ false\n  {condition}");
    assert_valid("expr", &and("false = true and false"), &[]);
    assert_invalid("expr", &and("true = true and false"), &[], "does not hold");
    assert_valid(
        "imp",
        "[] ⊢ not true ⇓ false\n  [] ⊢ true ⇓ true\n  false = ¬true",
        &["--require", "conditions"],
    );
    assert_valid("expr", &format!("{SUM}  i = 4 + 5 = 9"), &["--require", "conditions"]);
    assert_invalid("expr", &format!("{SUM}  9 = 3 * 3"), &["--require", "conditions"], "not its rule's");
}

#[test]
fn a_closure_decides_for_lexical_scope() {
    for format in ["text", "outline", "braces", "latex"] {
        let program = "const a = 1; const f = x => a; const a = 2; f(0)";
        let proof = output(&["derive", "-l", "jsy", "-s", "lexical", "-f", format, "-e", program]);
        assert_valid("jsy", &proof, &[]);
        assert_eq!(checked("jsy", &proof, &["-s", "big"])["verdict"], "invalid");
    }
}

#[test]
fn each_derivation_has_its_own_verdict() {
    let proof =
        format!("{SUM}\n3 ⇓ 4\n\n3 * 3 ⇓ 9 by ?\n\n3 * ⇓ 9\n\n(3 * 3) + 0 ⇓ 9\n  3 * 3 ⇓ 9\n  0 ⇓ 0\n");
    insta::assert_snapshot!(run(&["check", "-l", "expr", "-"], &proof).out, @r"
    -: unreadable, 2 errors, 1 hole
      proved 4 + 5 ⇓ 9
      line 1   valid       4 + 5 ⇓ 9
      line 5   invalid     3 ⇓ 4
      line 7   incomplete  3 * 3 ⇓ 9
      line 9   unreadable
      line 11  incomplete  3 * 3 + 0 ⇓ 9
      5 derivations: 1 valid, 2 incomplete, 1 invalid, 1 unreadable
    ");
}

#[test]
fn a_finding_in_an_included_file_names_that_file_and_the_wrong_part() {
    let folder = tempfile::tempdir().unwrap();
    let line = r"\[ \frac{}{\mathbf{30} \Downarrow \mathbf{31}} \]";
    std::fs::write(folder.path().join("main.tex"), format!("{TREE}\n\\input{{part}}")).unwrap();
    std::fs::write(folder.path().join("part.tex"), line).unwrap();
    let done = run_in(folder.path(), &["check", "-l", "expr", "--json", "main.tex"], "");
    let checks: derivant::json::Checks = serde_json::from_str(&done.out).unwrap();
    let finding = &checks.files[0].findings[0];
    assert!(finding.file.as_ref().unwrap().ends_with("part.tex"));
    assert_eq!(&line[finding.range.column - 1..finding.range.end_column - 1], "31");
}

#[test]
fn a_formula_that_stands_apart_is_a_claim_and_one_in_a_sentence_is_not() {
    let wrong = r"$2 * 3 \Downarrow 5$";
    assert_after_tree(&format!("It is not true that {wrong}."), "valid", &[]);
    assert_after_tree(&format!(r"\begin{{itemize}} \item {wrong} \end{{itemize}}"), "valid", &[]);
    assert_after_tree(&format!(r"\begin{{center}} {wrong} \end{{center}}"), "invalid", &["false-judgment"]);
    assert_after_tree(
        &format!(r"\begin{{itemize}} \item {wrong} (Mul) \end{{itemize}}"),
        "invalid",
        &["false-judgment"],
    );
    assert_after_tree(&format!(r"\underline{{$2 \Downarrow 2$}} \\ {wrong}"), "unreadable", &["unread"]);
    let notes = |rest: &str| format!("```\n{SUM}```\n\n{rest}\n");
    assert_codes("expr", &notes(&format!("Is {wrong}? No.")), "valid", &[]);
    assert_codes("expr", &notes(&format!("- {wrong} (Mul)")), "invalid", &["false-judgment"]);
    assert_codes("expr", &notes("1. **2 * 3 ⇓ 6**"), "valid", &["unproved-claim"]);
    assert_codes("expr", &notes("> $$\n> \\frac{}{2 \\Downarrow 2}\n> $$"), "valid", &[]);
    assert_codes("expr", &notes("Part b. 2 ⇓ 3 by Num"), "unreadable", &["syntax"]);
    assert_codes("expr", &notes("```\nstep :: Term -> Maybe Term\n```"), "valid", &[]);
}

#[test]
fn a_display_may_hold_several_claims_or_other_mathematics() {
    assert_after_tree(
        r"\[ \text{Hence } 6 \Downarrow 6, \quad \text{and} \quad 7 \Downarrow 7. \]",
        "valid",
        &[],
    );
    assert_after_tree(r"\[ 6 \Downarrow 7, \quad 7 \Downarrow 7 \]", "invalid", &["false-judgment"]);
    assert_after_tree(r"\[ g : X \to Y \] \[ 6 * \mathtt{false} \not\Downarrow \]", "valid", &[]);
    assert_after_tree(r"\[ \text{if } e \Downarrow v \text{ then } e \to^* v \]", "valid", &["passed-over"]);
    assert_after_tree(r"\[ 2 * 3 \xrightarrow{\text{Mul}} 5 \]", "unreadable", &["unread"]);
    let false_trace = r"\[ \frac{}{1 + 2 \to 3} \] \[ -3 + 4 \to^* 2 \]";
    assert_codes("jsy", false_trace, "invalid", &["false-judgment"]);
}

#[test]
fn a_label_outside_the_formula_is_still_the_step_s() {
    let tree = r"\frac{4 \Downarrow 4 \quad 5 \Downarrow 5}{4 + 5 \Downarrow 9}";
    for layout in [
        r"(NAME) $TREE$",
        r"$TREE$ \textsc{NAME}",
        r"\[ TREE \] (NAME)",
        r"\[ TREE \quad \text{by the NAME rule} \]",
    ] {
        let layout = layout.replace("TREE", tree);
        assert_codes("expr", &layout.replace("NAME", "Add"), "valid", &[]);
        assert_codes("expr", &layout.replace("NAME", "Sub"), "invalid", &["rule-does-not-apply"]);
    }
    assert_codes("expr", &format!(r"\[ {tree} \quad \text{{if }} 9 = 4 + 5 \]"), "valid", &[]);
    assert_codes(
        "expr",
        &format!(r"\[ {tree} \quad \text{{where }} 8 = 4 + 5 \]"),
        "invalid",
        &["false-condition"],
    );
    for stray in ["by Sub", "\nwhere 8 = 4 + 5"] {
        assert_codes(
            "expr",
            &format!("4 ⇓ 4   5 ⇓ 5\n-------------\n4 + 5 ⇓ 9\n{stray}\n"),
            "unreadable",
            &["unread"],
        );
    }
}

#[test]
fn a_redefinition_ends_with_its_group() {
    let file = |change: &str| format!(r"\def\n{{7}} {change} \[ \frac{{}}{{6 \Downarrow \n}} \]");
    assert_codes("expr", &file(r"{\def\n{6}}"), "invalid", &["wrong-result"]);
    assert_codes(
        "expr",
        &file(r"\begin{center}\renewcommand{\n}{6}\end{center}"),
        "invalid",
        &["wrong-result"],
    );
    assert_codes("expr", &file(r"{\gdef\n{6}}"), "valid", &[]);
    assert_codes("expr", &file(r"{\global\def\n{6}}"), "valid", &[]);
}

#[test]
fn a_lemma_excuses_no_wrong_label() {
    let step = "(7, 2 * 2) → (7, 4) by eval-tuple";
    let proof = |instance: &str| format!("{step} (2,2)\n  2 * 2 → 4\n{step} {instance}\n");
    assert_valid("el", &proof("(2,2)"), &[]);
    assert_eq!(checked("el", &proof("(2,1)"), &[])["verdict"], "invalid");
}

#[test]
fn only_a_leaf_in_a_circle_is_blamed_for_it() {
    let proof = "(4 + 5) * 1 ⇓ 9\n  4 + 5 ⇓ 9 by Add\n  1 ⇓ 1\n4 + 5 ⇓ 9\n4 + 5 ⇓ 9\n";
    assert_codes("expr", proof, "incomplete", &["circle"]);
    assert_eq!(checked("expr", proof, &[])["findings"][0]["line"], 4);
}

#[test]
fn a_name_with_two_definitions_proves_nothing() {
    let report = checked("jsy", "where S = \"x y\"\nwhere S = \"xy\"\n[] ⊢ S ⇓ \"xy\"", &[]);
    assert_eq!((&report["verdict"], &report["proved"]), (&"unreadable".into(), &serde_json::json!([])));
    assert_valid("expr", "where M = 1+2\nwhere M = (1 + 2)\nM ⇓ 3\n  1 ⇓ 1\n  2 ⇓ 2", &[]);
}

#[test]
fn a_chain_is_read_by_the_operator_that_the_rule_applies() {
    let product = |condition: &str| format!("[] ⊢ 2 * 5 ⇓ 10\n  [] ⊢ 2 ⇓ 2\n  [] ⊢ 5 ⇓ 5\n  {condition}");
    assert_valid("jsy", &product("10 = 2 * 5 = 10"), &[]);
    assert_invalid("jsy", &product("7 = 2 * 5 = false"), &[], "does not hold");
}
