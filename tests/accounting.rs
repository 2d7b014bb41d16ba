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

/// As [`assert_codes`], for some Markdown after a right tree.
#[track_caller]
fn assert_in_markdown(markdown: &str, verdict: &str, codes: &[&str]) {
    assert_codes("expr", &format!("# Notes\n\n```\n{SUM}```\n\n{markdown}\n"), verdict, codes);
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
    assert_after_tree("\\begin{verbatim}\n3 + ⇓ 4\n\\end{verbatim}", "unreadable", &["syntax"]);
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
    assert_after_tree(&format!(r"\begin{{itemize}} \item Is {wrong}? \end{{itemize}}"), "valid", &[]);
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
    assert_after_tree(r"\[ 2 * 3 \xrightarrow{\text{Mul}} 5 \]", "invalid", &["false-judgment"]);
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

#[test]
fn work_after_the_document_is_reported() {
    let file = |leftovers: &str| {
        let preamble = r"\documentclass{article} \newcommand{\ev}[2]{#1 \Downarrow #2}";
        format!("{preamble}\n\\begin{{document}}\n{TREE}\n\\end{{document}}\n{leftovers}\n")
    };
    for work in [
        TREE,
        r"\[ \ev{3}{4} \]",
        r"{ old \[ 3 \Downarrow 4 \]",
        r"\end{document} \AxiomC{} \UnaryInfC{$3 \Downarrow 4$}",
        "3 ⇓ 4 by Num",
        "\\begin{verbatim}\n3 ==> 4\n\\end{verbatim}",
    ] {
        assert_verdict("unreadable", "expr", &file(work), &[], "TeX stops at");
    }
    for leftovers in [
        r"Ask about $3 \Downarrow 4$. } { \input{gone} \[ x^2 = 4 \]",
        &format!("% {TREE}"),
        &format!(r"\iffalse {TREE} \fi"),
    ] {
        assert_codes("expr", &file(leftovers), "valid", &[]);
    }
}

#[test]
fn an_undefined_macro_hides_no_judgment() {
    for hidden in [
        r"\[ \eval{4+5}{8} \]",
        r"\[ \text{So } \eval{4+5}{8} \quad \text{(Add)} \]",
        r"\[ \mathcal{D}_1 = \eval{\True}{\False} \]",
        r"\[ \axiom{\eval{3}{4}} \]",
        r"\[ \axiom{3, 4} \quad \text{(Num)} \]",
        r"\[ \Yes \Downarrow \No \]",
        r"\[ 1 + 2 : \Truth \]",
        r"\[ \mytree[3 \Downarrow 4]{x} \]",
        r"\begin{align*} 4+5 &\evalsto 8 \end{align*}",
        r"$\eval{4+5}{8}$",
        r"So $\frac{8 = 4 + 5}{\eval{4+5}{8}}$ holds.",
        r"So $\overline{\eval{4+5}{8}}$ holds.",
    ] {
        assert_after_tree(hidden, "unreadable", &["unknown-macro"]);
    }
    for mathematics in [
        r"We write $\eval{4+5}{8}$ for it. \[ \eval{e}{v} \]",
        r"\[ \sum_{k=1}^{4} \binom{4}{k} \] \[ \dbinom{4}{2} \] \[ \sqrt[3]{8} \] \[ \mathcal{P}(3) \]",
        r"\[ 5 \bmod 2 = 1 \] \[ 3 \nmid 7 \] \[ \overset{1}{2} \]",
        r"\[ \pair{1}{2} = p \] \[ \frac{1}{\abs{x + 1}} \] \[ \set{1, 2} \] \[ f : \N \to \N \]",
    ] {
        assert_after_tree(mathematics, "valid", &[]);
    }
}

#[test]
fn a_tree_is_found_wherever_tex_would_set_it() {
    assert_after_tree(r"So $3 \over 4$ and $\over 3 \Downarrow 4$ hold.", "invalid", &["wrong-result"]);
    assert_after_tree(r"We add a \note[$\frac{}{3 \Downarrow 4}$]{this}.", "invalid", &["wrong-result"]);
    assert_codes(
        "jsy",
        "\\[ \\frac{}{[] \\vdash 1 \\Downarrow 1} \\]\n\\begin{verbatim}[] ⊢ 3 ⇓ 4\n\\end{verbatim}",
        "invalid",
        &["false-judgment"],
    );
}

#[test]
fn a_line_that_sets_out_a_step_is_judged_or_reported() {
    let within = |environment: &str, rows: &str| {
        let columns = if environment == "tabbing" { "" } else { "{lll}" };
        format!(r"\begin{{{environment}}}{columns} {rows} \end{{{environment}}}")
    };
    for step in [
        within("tabbing", r"xx \= \kill \> $4 + 5 \Downarrow 9$ \` of course"),
        within("tabbing", r"Goal \= 4 + 5 \> $\Downarrow$ \> 8"),
        within("tabular", r"3 & $4 + 5 \Downarrow 9$ & Add 1,1"),
        within("tabular", r"Rule & Judgment \\ Add & $4 + 5 \Downarrow 8$"),
        within("longtable", r"$4 + 5 \Downarrow 8$ & by Add from lines 1 and 2"),
        within("enumerate", r"\item $4 + 5 \Downarrow 8$ by Add from 1, 2"),
    ] {
        assert_after_tree(&step, "unreadable", &["unread"]);
    }
    for claim in [
        &within("tabular", r"Step & Judgment \\ 1 & $4 + 5 \Downarrow 8$"),
        r"My derivation:\\ $4 + 5 \Downarrow 8$ by Add",
        r"\texttt{4 + 5} $\Downarrow$ \texttt{8}",
        r"\begin{figure}[h] $4 + 5 \Downarrow 8$ \end{figure}",
    ] {
        assert_after_tree(claim, "invalid", &["false-judgment"]);
    }
    for other in [
        &within("tabbing", r"Name: \= A Student \\ Form: \> $e \Downarrow v$"),
        &within("tabular", r"Judgment & Rule \\ $4 \Downarrow 4$ & Num \\ $5 \Downarrow 5$ & Num"),
        &within("tabular", r"$2 \Downarrow 3$ & is false \\ Num & $n \Downarrow n$ for numbers"),
        r"If $1 \Downarrow 2$ then we cannot get $4 + 5 \Downarrow 8$ by Add.",
        r"$4 + 5 \Downarrow 8$ by Add is what a careless student would write.",
    ] {
        assert_after_tree(other, "valid", &[]);
    }
}

#[test]
fn markdown_hides_no_step_in_code_or_a_heading() {
    for step in [
        "```3 ⇓ 4 by Num```",
        "Answer: ```3 ⇓ 4 by Num```",
        "- `3 ⇓ 4 by Num`",
        "## 3 ⇓ 4 by Num",
        "## Problem 2: `3 ⇓ 4` by Num",
        "Answer: 3 ⇓ 4 by Num.",
        "- a\n  - b\n    ```\n    3 ⇓ 4 by Num\n    ```",
    ] {
        assert_in_markdown(step, "invalid", &["wrong-result"]);
    }
    assert_in_markdown(r"## $3 \Downarrow 4$ by Num", "invalid", &["false-judgment"]);
    assert_in_markdown(
        r"$\def\alpha{\frac{}{3 \Downarrow 4}}$ So $\alpha$ holds.",
        "invalid",
        &["wrong-result"],
    );
    assert_in_markdown("- `3 ⇓ 3`\n  - `4 ⇓ 4`", "invalid", &["extra-premise"]);
    assert_in_markdown("And so we finally have 3 ⇓ 4 by Num", "unreadable", &["syntax"]);
    assert_in_markdown("```\n``` 3 ⇓ 4", "unreadable", &["syntax"]);
    assert_in_markdown(r"| 3 | $4 + 5 \Downarrow 9$ | Add 1,1 |", "unreadable", &["unread"]);
    for other in [
        "## Problem 1: 4 + 5 ⇓ 9 by Add",
        "## Why 3 ⇓ 4 is wrong",
        "We cannot get 3 ⇓ 4 by Num.",
        "The sign ⇓ is first used by Num",
        "In this case we get e ⇓ v by Num",
        "```cargo test```",
        "- Is `2 * 3 ⇓ 5`?\n- `x => x`",
    ] {
        assert_in_markdown(other, "valid", &[]);
    }
}

#[test]
fn html_hides_no_step() {
    for tree in [
        "<u>7 ⇓ 7</u> Add<br>\n4 + 5 ⇓ 9",
        r"<u>&nbsp;</u><br>$4 + 5 \Downarrow 9$",
        "<table><tr><td colspan=\"2\"><code>4 + 5 ==&gt; 9</code></td></tr></table>",
        "<div style=\"border-top: 1px solid\">4 + 5 &#8659; 9</div>",
    ] {
        assert_eq!(
            checked("expr", &format!("```\n{SUM}```\n\n{tree}\n"), &[])["verdict"],
            "unreadable",
            "{tree}"
        );
    }
    assert_in_markdown("<p align=\"center\">3 &dArr; 4</p>", "invalid", &["false-judgment"]);
    assert_in_markdown(r"<center>$3 \Downarrow 4$</center>", "invalid", &["false-judgment"]);
    assert_in_markdown("23 ⇓ 2<sup>3</sup>", "unreadable", &["syntax"]);
    for other in [
        "Note that <u>2 ⇓ 3</u> does not hold, and\nnor does the claim $3 \\Downarrow 4$.",
        &format!("<u>Problem 2</u>\n{SUM}"),
        r"<table><tr><td>Form</td><td>e ⇓ v</td><td>$\frac{}{3 \Downarrow 3}$</td></tr></table>",
    ] {
        assert_in_markdown(other, "valid", &[]);
    }
}

#[test]
fn a_trace_rests_on_the_best_of_two_equal_steps() {
    let report = checked("expr", "1 + 2 → 3 by Nothing\n1 + 2 → 3\n1 + 2 →* 3\n", &[]);
    let verdicts: Vec<_> =
        report["derivations"].as_array().unwrap().iter().map(|it| &it["verdict"]).collect();
    assert_eq!(verdicts, ["invalid", "valid", "valid"]);
}

#[test]
fn a_trace_may_be_a_hole() {
    assert_codes("expr", "1 + 2 → 3\n1 + 2 →* 3 by ?", "incomplete", &["hole"]);
    assert_codes("expr", "1 + 2 →* 3 by ?", "incomplete", &["hole"]);
    assert_codes("expr", "1 + 2 →* 4 by ?", "invalid", &["false-judgment"]);
}
