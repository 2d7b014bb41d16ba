//! Proofs as students write them: in a course's notation, with its names, among rules and prose.

mod support;

use serde_json::Value;
use support::{assert_invalid, assert_valid, assert_verdict, checked, run, run_in};

/// What `check --json` says with no language.
fn guessed(proof: &str, options: &[&str]) -> Value {
    let done = run(&[&["check", "--json", "-"], options].concat(), proof);
    serde_json::from_str::<Value>(&done.out).unwrap_or_else(|_| panic!("{}", done.err))["files"][0].clone()
}

/// Each derivation's language and verdict.
fn verdicts(report: &Value) -> Vec<String> {
    let describe =
        |it: &Value| format!("{} {}", it["language"].as_str().unwrap(), it["verdict"].as_str().unwrap());
    report["derivations"].as_array().unwrap().iter().map(describe).collect()
}

/// The line and message of each error.
fn errors(report: &Value) -> Vec<(u64, &str)> {
    let all = report["findings"].as_array().unwrap().iter().filter(|it| it["severity"] == "error");
    all.map(|it| (it["line"].as_u64().unwrap(), it["message"].as_str().unwrap())).collect()
}

/// The proof is valid with `right` for each `@`, and invalid with `wrong`.
#[track_caller]
fn assert_tells_apart(language: &str, proof: &str, right: &str, wrong: &str) {
    assert_valid(language, &proof.replace('@', right), &[]);
    assert_invalid(language, &proof.replace('@', wrong), &[], "");
}

#[test]
fn other_wordings_of_a_judgment() {
    for proof in [
        "⟨y := 7, []⟩ → [y ↦ @]\n  ⟨7, []⟩ → 7",
        "(y := 7, σ) ⇒ σ[@/y]\n  (7, σ) ⇒ 7",
        "s, y := 7 ⇓_c s[y := @]\n  s, 7 ⇓ₐ 7",
        "ρ ⊢ y ← 7 => ρ{y -> @}\n  ρ ⊢ 7 => 7",
        "⟨y := 7, (x ↦ 1)⟩ ⇓ (x ↦ 1, y ↦ @)\n  ⟨7, s⟩ ⇓ 7\nwhere s = (x ↦ 1)",
        "·, x ↦ 1 ; y := 7 → ·, x ↦ 1, y ↦ @ ; skip\n  ·, x ↦ 1 ; 7 ⇓ 7",
        "<y = 7, {}> ==> {(y, @)}\n  <7, {}> ==> <7, {}>",
    ] {
        assert_tells_apart("imp", proof, "7", "8");
    }
    assert_tells_apart("while", "⟨y := 1 + 1, s⟩ → ⟨y := @, s⟩\n  ⟨1 + 1, s⟩ → @", "2", "3");
    assert_tells_apart("while", "⟨y := 4; skip, s⟩ ↦ ⟨skip, s[y ↦ @]⟩\n  ⟨y := 4, s⟩ ⇒ s[y ↦ @]", "4", "5");
    assert_tells_apart("expr", "2 * 3 ↦ @\n  2 ↦ 2\n  3 ↦ 3", "6", "5");
}

#[test]
fn an_arrow_of_the_language_keeps_its_meaning() {
    assert_invalid("expr", "2 * 3 → 6\n  2 → 2\n  3 → 3", &[], "");
    assert_invalid("expr", "(1 + 1) * 3 ⇓ 2 * 3\n  1 + 1 ⇓ 2", &[], "");
    assert_ne!(checked("jsy", "1 + 2 ⇓ 3", &[])["verdict"], "valid");
    assert_invalid("imp", "⟨y := 7, []⟩ ⇓ [y ↦ 7]\n  ⟨7, [y ↦ 1]⟩ ⇓ 7", &[], "needs the premise");
}

#[test]
fn other_spellings_of_contexts_and_terms() {
    for proof in [
        "{p:Bool} ⊳ λq:Nat. p : Nat → @\n  {p:Bool, q:Nat} ⊳ p : @\n    p:Bool ∈ {p:Bool, q:Nat}",
        "Γ ⊢_s fn q:Nat => True : Nat ⇒ @\n  Γ; q:Nat ⊢_s True : @",
        "f:Nat → @ ⊢ f : Nat → Bool.\n  (f:Nat → @)(f) = Nat → @",
        "iszero 0 : @\n  0 : Nat ✓",
    ] {
        assert_tells_apart("tapl", proof, "Bool", "Nat");
    }
    assert_tells_apart("stlc-plus", "⊢ 1 : @", "number", "boolean");
    assert_tells_apart("lambda", "(λp. p q) r →_β [p ↦ @](p q)", "r", "q");
    assert_tells_apart("lambda", "(λpq.pq) r →β λq.@", "rq", "qr");
    // A name that is bound and used is one variable.
    assert_valid("lambda", "(λpq. pq) r → r", &[]);
}

#[test]
fn a_result_that_is_worked_out() {
    assert_tells_apart("expr", "9 - 2 ⇓ @ = 7\n  9 ⇓ 9\n  2 ⇓ 2", "9 - 2", "9 - 3");
    assert_tells_apart("imp", "[k ↦ 2, j ↦ 3] ⊢ k ⇓ [k ↦ 2, j ↦ 3](@)", "k", "j");
    assert_tells_apart("expr", "9 - 2 ⇓ i\n  9 ⇓ 9\n  2 ⇓ 2\n  i = @", "9 - 2", "9 + 2");
    assert_invalid("expr", "9 - 2 ⇓ 9 - 2\n  9 ⇓ 9\n  2 ⇓ 2", &[], "");
}

#[test]
fn a_course_with_its_own_names() {
    let proof = "3 + 4 ⇓ 7 by Sum\n  3 ⇓ 3 by Literal\n  4 ⇓ 4 by @";
    assert_tells_apart("expr", proof, "Literal", "Mul");
    assert_invalid("expr", &proof.replace('@', "Literal"), &["--require", "names"], "no rule `Sum`");
    assert_invalid("expr", "3 + 4 ⇓ 7 by Sum\n  3 ⇓ 3 by Num\n  4 ⇓ 4", &[], "no rule `Sum`");
    let signs = r"\[ \frac{\frac{}{p : Bool \vdash p : Bool}\,(ax)}{\vdash \lambda p : Bool. p : Bool \to Bool}\,(\to I) \]";
    assert_valid("stlc", signs, &[]);
}

#[test]
fn rules_are_set_aside_only_beside_derivations() {
    let rule = "e1 - e2 ⇓ i\n  e1 ⇓ i1\n  e2 ⇓ i2\n\n";
    let report = checked("expr", &format!("{rule}repeat e1 ⇓ v\n  e1 ⇓ v\n\n5 ⇓ 5"), &[]);
    assert_eq!(verdicts(&report), ["expr rule", "expr rule", "expr valid"]);
    assert_eq!(report["verdict"], "valid");
    let notes = report["findings"].to_string();
    assert!(notes.contains("the form of Sub") && notes.contains("was not checked"), "{notes}");
    assert_invalid("expr", rule, &[], "");
    assert_invalid("expr", &format!("{rule}5 ⇓ 5"), &["--goal", "7 - 2 ⇓ ?"], "not proved");
}

#[test]
fn a_wrong_step_about_a_program_is_no_rule() {
    for (language, right, wrong) in [
        ("stlc", "⊢ true : Bool", "Γ ⊢ λx:Bool. x : Bool\n  Γ, x:Bool ⊢ x : Bool"),
        ("tapl", "⊢ true : Bool", "Γ ⊢ x x : B\n  Γ ⊢ x : A → B\n  Γ ⊢ x : B"),
        ("imp", "σ ⊢ 2 ⇓ 2", "⟨n := 1, σ⟩ ⇓ σ[n ↦ 0]\n  σ ⊢ 1 ⇓ 1"),
        ("imp", "σ ⊢ 2 ⇓ 2", "[a ↦ 1] ⊢ a ⇓ 0"),
        ("lambda", "(λx. x) y → y", "(λx. x) a → b"),
        (
            "arith",
            "if iszero 0 then t2 else t3 → if true then t2 else t3\n  iszero 0 → true",
            "if true then t2 else t3 → t3 by E-IfTrue",
        ),
    ] {
        assert_invalid(language, &format!("{right}\n{wrong}"), &[], "");
    }
}

#[test]
fn definitions_need_no_where() {
    let tree = r"\[ \frac{}{s_1 \vdash k \Downarrow 4} \]";
    for definition in [
        r"Take $s_1 = [k \mapsto @]$.",
        r"\begin{align*} s_0 &= [j \mapsto 0] & s_1 &= s_0[k \mapsto @] \end{align*}",
        r"Suppose $s_1(k) = @$ and $s_1(j) = 0$, and that $k = 9$.",
    ] {
        assert_tells_apart("imp", &format!("{definition}\n{tree}"), "4", "5");
        assert_tells_apart("imp", &format!("{tree}\n{definition}"), "4", "5");
    }
    assert_tells_apart("stlc", "Δ = p:Bool ⊢ λq:Bool. @ : Bool → Bool\n  Δ, q:Bool ⊢ @ : Bool", "p", "r");
    assert_verdict(
        "unreadable",
        "imp",
        &format!(r"Let $s_1 = [k \mapsto \half{{8}}]$. {tree}"),
        &[],
        "definition",
    );
}

#[test]
fn a_variable_may_be_named_like_a_state() {
    let tree = r"\[ \frac{}{E_1 \vdash s \Downarrow 4} \]";
    for legend in [
        r"where $E_1 = s = 4, s = @$",
        r"where $E_0 = s = 4$ and $E_1 = E_0, s = @$",
        r"where \[ E_1 = s = 4, \quad s = @ \]",
        r"where \begin{align*} E_1 &= k = 1, \quad s = @ \end{align*}",
    ] {
        assert_tells_apart("copl-evalml3", &format!("{tree} {legend}"), "4", "5");
    }
    assert_tells_apart("copl-evalml3", "E1 |- s evalto 4 by E-Var1\nwhere E1 = s = 4, s = @", "4", "5");
    let tree = r"\[ \frac{}{s_1 \vdash s \Downarrow 4} \]";
    assert_tells_apart("imp", &format!(r"{tree} where \[ s_1 = [k = 2, \quad s = @] \]"), "4", "5");
    assert_tells_apart("imp", "s2 ⊢ k ⇓ 4\nwhere s0 = [k ↦ @], s1 = s0, s2 = s1[j ↦ 1]", "4", "5");
}

#[test]
fn each_derivation_has_its_own_definition() {
    let [one, two] = [1, 2].map(|it| format!("σ1 ⊢ k ⇓ {it}\n"));
    let [first, second] = [1, 2].map(|it| format!("where σ1 = [k ↦ {it}]\n"));
    assert_valid("imp", &format!("{first}{one}{second}{two}"), &[]);
    assert_valid("imp", &format!("{one}{first}{two}{second}"), &[]);
    assert_invalid("imp", &format!("{first}{two}{second}{one}"), &[], "");
}

#[test]
fn an_undefined_environment_is_what_the_steps_force() {
    let proof = "⟨j := 1; k := j, []⟩ ⇓ [j ↦ 1, k ↦ 1]\n  ⟨j := 1, []⟩ ⇓ σ1\n    [] ⊢ 1 ⇓ 1\n  ⟨k := j, σ1⟩ ⇓ σ2\n    @ ⊢ j ⇓ 1";
    assert_tells_apart("imp", proof, "σ1", "σ2");
    let notes = checked("imp", &proof.replace('@', "…"), &[])["findings"].to_string();
    assert!(notes.contains("`σ1` is taken for `[j ↦ 1]`") && notes.contains("`…` is taken for"), "{notes}");
    assert_invalid("imp", "⟨j := 1, []⟩ ⇓ σ1\n  [] ⊢ 1 ⇓ 1", &[], "");
    assert_verdict("incomplete", "stlc", "… ⊢ p : Bool", &[], "not derived");
}

#[test]
fn each_link_of_a_chain_is_one_step() {
    for chain in [
        "succ (pred (pred 0)) → succ (pred 0) → @",
        "succ (pred (pred 0))\n  -> succ (pred 0)   (E-Succ, E-Pred, E-PredZero)\n  -> @   by E-PredZero",
        "succ (pred (pred 0)) --> (E-Succ)\nsucc (pred 0) -->\n@",
        r"\[ succ\ (pred\ (pred\ 0)) \xrightarrow{\text{E-Succ}} succ\ (pred\ 0) \to @ \]",
        "$succ\\ (pred\\ (pred\\ 0))$ \\\\ $\\rightarrow succ\\ (pred\\ 0)$ \\\\ $\\rightarrow @$",
    ] {
        assert_tells_apart("arith", chain, "succ 0", "0");
        assert_valid("arith", &chain.replace('@', "succ 0"), &["--goal", "succ (pred (pred 0)) ->* ?"]);
        assert_verdict(
            "incomplete",
            "arith",
            &chain.replace('@', "succ 0"),
            &["--require", "trees"],
            "not derived",
        );
    }
    let report = checked("arith", "pred (pred (pred 0)) → pred (pred 0) → 0", &[]);
    assert_eq!(
        (&report["findings"][0]["column"], verdicts(&report)),
        (&38.into(), vec!["arith invalid".to_owned()])
    );
    assert_invalid("arith", "succ (pred 0)\n→ succ 0  (E-Pred)", &[], "does not follow by `E-Pred`");
    assert_tells_apart(
        "stlc",
        "(λf:Bool → Bool. f true) (λp:Bool. p) → (λp:Bool. p) true → @",
        "true",
        "false",
    );
}

/// At a cost that grows with the square of its length, this takes minutes.
#[test]
fn a_long_chain_is_read_to_its_end() {
    let omega = "(λx. x x) (λx. x x)";
    let rows = format!("→ {omega}    (by beta reduction)\n").repeat(5_000);
    assert_tells_apart("lambda", &format!("{omega}\n{rows}→ @"), omega, "λx. x x");
}

#[test]
fn a_link_may_rewrite_a_term_or_sum_up_steps() {
    assert_tells_apart("lambda", "(λp. p p) q\n→ (p p)[q/p]\n= @", "q q", "q");
    let chain = "pred (pred (pred 0))\n→ pred (pred 0)\n→* @";
    assert_tells_apart("arith", chain, "0", "true");
    assert_invalid(
        "arith",
        &chain.replace('@', "0"),
        &["--goal", "pred (pred (pred 0)) ->* 0"],
        "not proved",
    );
}

#[test]
fn a_tree_of_many_steps() {
    let tree = "pred (pred 0) →* @ by Step\n  pred (pred 0) → pred 0\n    pred 0 → 0\n  pred 0 →* 0 by Step\n    pred 0 → 0\n    0 →* 0 by Refl";
    assert_tells_apart("arith", tree, "0", "pred 0");
    assert_invalid("arith", "pred 0 →* true\n  pred 0 →* true", &[], "");
    assert_invalid("arith", "pred 0 →* true\n  pred 0 → true", &[], "");
    assert_tells_apart("imp", "where C1 = ⟨skip; skip, σ⟩\nC1 → ⟨@, σ⟩", "skip", "skip; skip");
}

#[test]
fn its_own_chains_are_read_back() {
    for format in ["text", "latex"] {
        let chain = support::output(&[
            "derive",
            "-l",
            "while",
            "-s",
            "structural",
            "-e",
            "j := 1; k := j + 1",
            "--depth",
            "1",
            "-f",
            format,
        ]);
        assert_valid("while", &chain, &["-s", "structural"]);
        assert_invalid(
            "while",
            &chain.replacen("2", "3", usize::MAX).replace("sos^3", "sos^2").replace("13", "12"),
            &["-s", "structural"],
            "",
        );
    }
}

#[test]
fn numbered_lines_cite_earlier_ones() {
    assert_tells_apart("expr", "1. 6 ⇓ 6\n2. 7 ⇓ 7\n3. 6 * 6 ⇓ 36  by Mul from 1, @", "1", "2");
    assert_tells_apart(
        "expr",
        "(1) 6 ⇓ 6\n(2) 6 + 6 ⇓ @   Add 1, 1\n(3) (6 + 6) - (6 + 6) ⇓ 0   Sub 2, 2",
        "12",
        "13",
    );
    assert_verdict("unreadable", "expr", "1. 6 ⇓ 6\n2. 6 * 6 ⇓ 36  by Mul from 1, 2", &[], "no line before");
}

#[test]
fn a_mark_stands_for_a_derivation_elsewhere() {
    let lemma = "2 * 3 ⇓ @\n  2 ⇓ 2\n  3 ⇓ 3\n\n";
    for user in ["2 * 3 + 1 ⇓ 7\n  (*)\n  1 ⇓ 1", "2 * 3 + 1 ⇓ 7\n  2 * 3 ⇓ 6\n    [tree 1]\n  1 ⇓ 1"]
    {
        assert_tells_apart("expr", &format!("{lemma}{user}"), "6", "5");
        assert_ne!(checked("expr", user, &[])["verdict"], "valid");
    }
}

#[test]
fn untidy_outlines() {
    for proof in [
        "Sheet 4\nJo Bloggs\n=======\n\nExercise 2: 8 - 1 ⇓ @  [Sub]\n  8 ⇓ 8\n  1 ⇓ 1\nThat is all there is.",
        "* 8 - 1 ⇓ @\n    * 8 ⇓ 8\n\t* 1 ⇓ 1",
        "a) 8 - 1 ⇓ @\n     8 ⇓ 8\n      1 ⇓ 1",
        "8 - 1 ⇓ @\n  because 8 ⇓ 8\n  and 1 ⇓ 1",
        "let f x = x\n(* 8 ⇓ 8   1 ⇓ 1\n   -------------\n   8 - 1 ⇓ @ *)",
        "2 evalto 2 by Num {}\n\n8 - 1 ⇓ @\n  8 ⇓ 8\n  1 ⇓ 1\n\n-----\n3 ⇓ 3",
    ] {
        assert_tells_apart("expr", proof, "7", "9");
    }
    // A line with premises under it is a step, even if it has lost its arrow.
    assert_verdict("unreadable", "expr", "8 - 1   9\n  8 ⇓ 8\n  1 ⇓ 1", &[], "cannot read");
    assert_verdict("unreadable", "arith", "0 : Nat\ntrue : Bol", &[], "Bol");
}

#[test]
fn only_the_comments_of_a_program_are_read() {
    let folder = tempfile::tempdir().unwrap();
    for (result, status) in [(7, 0), (9, 1)] {
        let program = format!("f :: Int -> Int\nf x = x\n\n-- 8 - 1 ⇓ {result}\n--   8 ⇓ 8\n--   1 ⇓ 1\n");
        std::fs::write(folder.path().join("Sheet.hs"), program).unwrap();
        assert_eq!(run_in(folder.path(), &["check", "Sheet.hs"], "").status, status);
    }
}

#[test]
fn each_derivation_gets_a_language() {
    let proof = "⊢ λk:Nat. {a=k} : Nat → {a:Nat}\n  k:Nat ⊢ {a=k} : {a:Nat}\n    k:Nat ⊢ k : Nat\n\n(λp p. p) q → p\n\n⟨skip, s⟩ → s by skip_ns\n\nσ ⊢ 1 < 2 ⇓ true\n  σ ⊢ 1 ⇓ 1\n  σ ⊢ 2 ⇓ 2";
    assert_eq!(
        verdicts(&guessed(proof, &[])),
        ["tapl valid", "lambda invalid", "while valid", "imp-plus valid"]
    );
    // The smaller language, unless the neighbours have another.
    assert_eq!(verdicts(&guessed("p:Bool ⊢ p : Bool", &[])), ["stlc valid"]);
    assert_eq!(
        verdicts(&guessed("p:Bool ⊢ p : Bool\nk:Nat ⊢ succ k : Nat\n  k:Nat ⊢ k : Nat", &[]))[0],
        "tapl valid"
    );
    assert_eq!(verdicts(&guessed("2 * 3 → 6\n  2 → 2\n  3 → 3", &[])), ["expr valid"]);
    assert_eq!(guessed("Nothing here.", &[])["verdict"], "unreadable");
    assert_eq!(guessed("2 ⇓ 2", &["--goal", "3 ⇓ ?"])["verdict"], "invalid");
}

#[test]
fn one_strange_step_does_not_choose_the_language_that_passes_it() {
    let report = guessed("⟨k := 1, σ⟩ ⇓ σ[k ↦ 1] by Assign", &[]);
    assert_eq!(verdicts(&report), ["imp invalid"]);
    let report = guessed("-----\n⟨k := 1, σ⟩ ⇓ σ[k ↦ 1]", &[]);
    assert_eq!(verdicts(&report), ["imp invalid"]);
    assert!(report["findings"].to_string().contains("while reads it too"), "{report:#}");
}

#[test]
fn a_message_names_the_first_thing_that_is_wrong() {
    let report = checked("stlc", "⊢ λk:Nat. k : Nat → Nat\n  k:Nat ⊢ k : Nat", &[]);
    assert_eq!(errors(&report), [(1, "`Nat` is no type of stlc")]);
    assert!(report["findings"][0]["help"].as_str().unwrap().contains("-l tapl"), "{report:#}");

    let report = checked("el", "(1 + 6) * 3 → 7 * 3\n  1 + 6 → 7", &[]);
    assert!(errors(&report)[0].1.starts_with("a step by eval-tuple is left out"), "{report:#}");

    let forgetful = "⊢ λp:Bool. if p then p else p : Bool → Bool\n  ⊢ if p then p else p : Bool\n    ⊢ p : Bool\n    ⊢ p : Bool\n    ⊢ p : Bool";
    assert_eq!(errors(&checked("stlc", forgetful, &[])).len(), 1);
    // Another slip over it is still told.
    assert_eq!(
        errors(&checked(
            "stlc",
            &forgetful.replace("else p", "else q").replacen("    ⊢ p", "    ⊢ q", 1),
            &[]
        ))
        .len(),
        2
    );

    let report = checked("imp", "(k := 1 +, []) → []", &[]);
    assert_eq!(report["findings"][0]["column"], 10, "{report:#}");
}

#[test]
fn a_preamble_gives_macros_and_no_work() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("course.tex"),
        r"\newcommand{\gives}{\Downarrow} \[ \frac{}{1 \gives 2} \]",
    )
    .unwrap();
    for (result, status) in [(4, 0), (5, 1)] {
        let proof = format!(r"\[ \frac{{}}{{4 \gives {result}}} \]");
        assert_eq!(
            run_in(folder.path(), &["check", "-l", "expr", "--preamble", "course.tex", "-"], &proof).status,
            status
        );
    }
    let assignment = "[[problem]]\nid = \"p\"\nlanguage = \"expr\"\ngoal = \"4 ⇓ ?\"\npoints = 2\npreamble = \"course.tex\"\n";
    std::fs::write(folder.path().join("hw.toml"), assignment).unwrap();
    std::fs::create_dir(folder.path().join("in")).unwrap();
    std::fs::write(folder.path().join("in/kim.tex"), r"\[ \frac{}{4 \gives 4} \]").unwrap();
    assert!(run_in(folder.path(), &["grade", "hw.toml", "in"], "").out.contains("kim,2,2"));
}

#[test]
fn filling_derives_what_is_left_out_and_mends_nothing() {
    let fill =
        |language: &str, proof: &str| run(&["render", "-l", language, "--fill", "-f", "outline", "-"], proof);
    for (language, proof, lines) in [
        ("expr", "(1 + 2) * 4 ⇓ 12\n  1 + 2 ⇓ ? by ?\n  4 ⇓ 4", 5),
        ("expr", "(1 + 2) * 4 ⇓ 12\n  4 ⇓ 4", 5),
        ("arith", "iszero (pred 0) → iszero 0 → true", 3),
    ] {
        let done = fill(language, proof);
        assert_eq!((done.status, done.out.matches(" by ").count()), (0, lines), "{}{}", done.out, done.err);
        assert_valid(language, &done.out, &["--require", "names,trees"]);
    }
    assert_eq!(fill("expr", "(1 + 2) * 4 ⇓ 13\n  4 ⇓ 4").status, 1);
}

#[test]
fn a_title_or_a_slip_does_not_turn_a_root_into_prose() {
    assert_tells_apart("expr", "Task 4: 6 - 2 ⇓ @\n  6 ⇓ 6\n  2 ⇓ 2", "4", "3");
    assert_tells_apart("arith", "0 : Nat\n\nPart c: false : @", "Bool", "Nat");
    for root in ["Task 4: 6 - 2 = 3", "6 - 2 = 3 by Sub"] {
        assert_verdict("unreadable", "expr", &format!("{root}\n  6 ⇓ 6\n  2 ⇓ 2"), &[], "");
    }
}

#[test]
fn a_wrong_step_over_letters_is_no_statement_of_a_rule() {
    for (language, proof) in [
        ("stlc", "⊢ false : Bool\n\nΓ ⊢ y y : T\n  Γ ⊢ y : T → T\n  Γ ⊢ y : T"),
        ("stlc", "⊢ false : Bool\n\n⊢ g c : Bool by T-App\n  ⊢ g : Bool\n  ⊢ c : Bool"),
        ("lambda", "(λp. p) q → q\n\n(λp. p) b → c"),
        ("imp", "σ = [b ↦ 1, c ↦ 2]\nσ ⊢ 1 ⇓ 1\n\nσ ⊢ b <= c ⇓ false\n  σ ⊢ b ⇓ 1\n  σ ⊢ c ⇓ 2"),
    ] {
        assert_invalid(language, proof, &[], "");
    }
}

#[test]
fn a_row_that_lost_its_arrow_is_reported() {
    assert_verdict("unreadable", "expr", "(6 - 2) * 3\n→ 4 * 3\n13", &[], "has no arrow");
    assert_verdict("unreadable", "expr", "(6 - 2) * 3\n→ 4 * 3\n5 * 3\n→ 15", &[], "has no arrow");
}

#[test]
fn what_an_arrow_or_its_margin_claims_is_judged() {
    assert_tells_apart("expr", "(6 - 2) * 3\n→ 4 * 3  by 6 - 2 → @\n→ 12", "4", "5");
    assert_tells_apart("lambda", "(λp. p) r\n→α @\n→β r", "(λq. q) r", "r");
    assert_invalid("lambda", "(λp. p) r →α r", &[], "only renames");
}

/// So that a file with only a claim has work.
const SEVEN: &str = "\\[\\frac{}{7 \\Downarrow 7}\\]\n\n";

#[test]
fn a_count_of_steps_must_be_right() {
    assert_tells_apart("expr", "(6 - 2) * 3\n→^@ 12", "2", "5");
    assert_tells_apart("expr", "(6 - 2) * 3\n→^+ @", "4 * 3", "(6 - 2) * 3");
    assert_tells_apart("expr", &format!(r"{SEVEN}\[ (6 - 2) * 3 \to^{{@}} 12 \]"), "2", "3");
    assert_tells_apart("expr", &format!(r"{SEVEN}\[ @ \to^{{+}} 12 \]"), "4 * 3", "12");
    assert_valid("lambda", "(λp. p p) (λp. p p)\n→^4 (λp. p p) (λp. p p)", &[]);
    assert_verdict("incomplete", "lambda", "(λp. p p) (λp. p p)\n→^999999999 (λp. p p) (λp. p p)", &[], "");
}

#[test]
fn a_denied_judgment_must_not_hold() {
    assert_tells_apart("expr", "(6 - 2) * 3\n→ 4 * 3@ ↛", "\n→ 12", "");
    assert_tells_apart("expr", "6 - 2 → 4\n\n6 - 2 -/-> @", "5", "4");
    for (claim, right, wrong) in [
        (r"6 - 2 \not\Downarrow @", "5", "4"),
        (r"6 - @ \not\Downarrow", "true", "2"),
        (r"@ \nrightarrow", "4", "6 - 2"),
        (r"(6 - 2) * 3 \not\to^* @", "13", "12"),
    ] {
        assert_tells_apart("expr", &format!(r"{SEVEN}\[ {claim} \]"), right, wrong);
    }
    assert_tells_apart(
        "stlc",
        r"\[ \frac{}{\vdash true : Bool} \] \[ \nvdash true : @ \]",
        "Bool \\to Bool",
        "Bool",
    );
    // It is no premise, and derives nothing.
    assert_verdict("unreadable", "expr", "(6 - 2) * 3 → 4 * 3\n  6 - 2 ↛ 4", &[], "");
    assert_verdict("unreadable", "expr", "12 ↛", &[], "no derivation");
}

#[test]
fn a_judgment_that_is_a_whole_item_is_a_claim() {
    for list in [
        "\\begin{itemize}\\item $6 - 2 \\Downarrow @$. \\item So much for that.\\end{itemize}",
        "(a) $6 - 2 \\Downarrow @$\n\n(b) The same.",
        "# Answers\n\n- $6 - 2 \\Downarrow @$\n- The same.",
        "# Answers\n\n1. `6 - 2 ⇓ @`\n2. The same.",
        "# Answers\n\n(a) $6 - 2 \\Downarrow @$",
    ] {
        assert_tells_apart("expr", &format!("{SEVEN}{list}"), "4", "5");
    }
    for problem in [
        "\\begin{itemize}\\item $6 - 2 \\Downarrow 5$\n\nNo rule gives this.\\end{itemize}",
        "# Answers\n\n- $6 - 2 \\Downarrow 5$\n\n  No rule gives this.",
    ] {
        assert_valid("expr", &format!("{SEVEN}{problem}"), &[]);
    }
}

#[test]
fn typed_terms_do_not_reduce_under_a_binder_for_the_sake_of_one_link() {
    let report = guessed("λq:Bool. if false then q else true\n→ λq:Bool. true", &[]);
    assert_eq!(report["verdict"], "invalid");
}

#[test]
fn rows_with_no_arrows_are_a_reduction() {
    assert_tells_apart("lambda", "(λp. λq. p) r s\n(λq. r) s\n@", "r", "s");
    assert_tells_apart("lambda", "(λpq.qp)(λr.r)q\n(λq1.q1(λr.r))q\n(@(λr.r))", "q", "r");
    assert_tells_apart("lambda", "```\n```\n1. (λp. p p) r\n   - @", "r r", "r");
    assert_tells_apart("tapl", "(λq:Nat. succ q) 0 {β}\n(succ q){q := 0} {subst}\n@", "succ 0", "0");
    let problems = "(λp. p) r → r\n\n(λp. p p) s\n(λq. r) s";
    assert_eq!(checked("lambda", problems, &[])["derivations"].as_array().unwrap().len(), 1);
    assert_verdict(
        "unreadable",
        "lambda",
        "```\n```\n1. `λ(p.p)(λq.q)r`\n   `(λq.q)r`\n   `r`",
        &[],
        "cannot read",
    );
}

#[test]
fn a_link_may_end_its_row() {
    assert_tells_apart("lambda", "Term: (\\p. \\q. p) r s t =\n(\\q. r) s t =\n(r) t =\n@ t", "r", "s");
    assert_tells_apart("lambda", "(\\p. \\q. q p)\n(r r)\n(\\s. s)\n=\n@", "r r", "s");
    let rows =
        r"\[\begin{array}{ll} (\lambda p. p)\ r & \equiv \\ (\lambda q. q)\ r & \to \\ @ \end{array}\]";
    assert_tells_apart("lambda", rows, "r", "q");
    assert_tells_apart(
        "lambda",
        r"\begin{align*} \lambda p. p\ r &\equiv_\alpha \lambda @. @\ r \end{align*}",
        "q",
        "r",
    );
}

#[test]
fn a_substitution_that_stands_apart_is_for_the_whole_term() {
    assert_tells_apart("lambda", "(λp. p (p s)) r\n->b p (p s) [p := r]\n= @ (r s)", "r", "p");
}

#[test]
fn a_step_that_stops_short_of_its_result_is_a_hole() {
    for open in ["2 ⇓", "2 ⇓ ?"] {
        assert_verdict("incomplete", "expr", &format!("1 + 2 ⇓ 3\n  1 ⇓ 1\n  {open}\n"), &[], "not derived");
        assert_verdict("invalid", "expr", &format!("1 + 2 ⇓ 4\n  1 ⇓ 1\n  {open}\n"), &[], "1 + 2 ⇓ 3");
    }
    assert_verdict(
        "incomplete",
        "expr",
        "\\[ \\frac{6 \\Downarrow 6 \\quad 2 \\Downarrow}{6 - 2 \\Downarrow} \\]",
        &[],
        "",
    );
    assert_verdict("incomplete", "stlc", "⊢ λq:Bool. q : Bool → Bool\n  q:Bool ⊢ q :", &[], "");
}

#[test]
fn side_conditions_in_words_and_other_letters() {
    assert_tells_apart("expr", "6 - 2 ⇓ 4\n  6 ⇓ 6\n  2 ⇓ 2\n  @ is 6 - 2", "4", "5");
    assert_tells_apart("expr", "6 - 2 ⇓ 4\n  6 ⇓ 6\n  2 ⇓ 2\n  6 - 2 is @", "4", "5");
    assert_tells_apart("expr", "6 ⇓ 6\n  @ ∈ ℕ", "6", "-6");
    assert_tells_apart("imp", "[k ↦ 6] ⊢ k ⇓ 6\n  @ ∈ Domain([k ↦ 6])", "k", "j");
    assert_tells_apart("imp", "σ[k ↦ 6] ⊢ k ⇓ 6\n  @ dom(σ[k ↦ 6])", "k ∈", "j ∉");
    assert_tells_apart("imp", "[k ↦ 6] ⊢ k ⇓ 6 by Var, not (@ ∈ dom([k ↦ 6]))", "j", "k");
    for test in ["⟦k < 1⟧[k ↦ 6] = @", "ℬ[k < 1][k ↦ 6] = @"] {
        assert_tells_apart(
            "while",
            &format!("⟨while k < 1 do skip, [k ↦ 6]⟩ → [k ↦ 6]\n  {test}"),
            "ff",
            "tt",
        );
    }
    assert_tells_apart("arith", "pred (succ O) → @", "O", "succ O");
    assert_tells_apart("tapl", r"\[ \frac{}{\vdash 0 : \mathbb{@}} \]", "N", "B");
    assert_tells_apart(
        "expr",
        "6 - 2 ==> @ (minus rule)\n  6 ==> 6 (whole number rule)\n  2 ==> 2",
        "4",
        "5",
    );
}

#[test]
fn a_let_in_an_environment_and_a_loop_that_steps_to_its_body() {
    let binding = "A; let k = 6 in k => @\n  A; 6 => 6\n  A, k: 6; k => @";
    assert_eq!(verdicts(&guessed(&binding.replace('@', "6"), &[])), ["closures valid"]);
    assert_eq!(verdicts(&guessed(&binding.replace('@', "7"), &[])), ["closures invalid"]);
    assert_tells_apart("closures", "[j := 1] ; \\k -> j ==> <@, k, j>", "[j := 1]", "[]");
    let turns = "⟨while k < 1 do k := 1, [k ↦ 0]⟩\n→ ⟨k := 1; while k < 1 do k := 1, [k ↦ 0]⟩\n\
        → ⟨while k < 1 do k := 1, [k ↦ 1]⟩\n→ [k ↦ 1]";
    assert_eq!(verdicts(&guessed(turns, &[])), ["while valid"]);
}

#[test]
fn an_undefined_macro_may_plainly_be_a_font_or_a_word() {
    let step = r"\[ \frac{}{\kw{if}\ \True\ \fancy{then}\ \num{0}\ \kw{else}\ \false \to @} \]";
    assert_tells_apart("arith", step, "0", r"\false");
    assert_verdict(
        "valid",
        "arith",
        &step.replace('@', "0"),
        &[],
        r"`\kw` is not defined, and is taken for a font",
    );
    assert_verdict("unreadable", "expr", r"\[ \frac{}{\twice{3} \Downarrow 3} \]", &[], "unknown macro");
}

#[test]
fn latex_is_read_as_tex_and_markdown_leave_it() {
    let names = r"\[ \begin{array}{r@{\;=\;}l} s_0 & [k \mapsto 1] \\ s_1 & [k \mapsto 2] \end{array} \]
        \[ \frac{}{\langle k := 2, s_0 \rangle \to s_1}\ \mathcal{A}[2]_{s_0} = 2 \]";
    assert_valid("while", names, &[]);
    assert_invalid("while", &names.replace("mapsto 2", "mapsto 3"), &[], "");
    let nested =
        r"\def\fn#1#2{\ensuremath{\lambda #1. #2}} \[ \frac{}{(\fn{p}\fn{q}{p})\ r \to \fn{q}{@}} \]";
    assert_tells_apart("lambda", nested, "r", "q");
    assert_tells_apart("expr", "# One\n\n$$\\frac{}{7 \\\\: \\Downarrow \\\\; @}$$", "7", "8");
    for (command, verdict) in [(r"\impintro{1}", "valid"), (r"\andintro", "invalid")] {
        let tree = format!(
            r"\usepackage{{prooftree}} \[ \prooftree p \vdash p \shiftleft 1em {command} \vdash p \to p \endprooftree \]"
        );
        assert_eq!(checked("logic", &tree, &[])["verdict"], verdict);
    }
}

#[test]
fn a_file_in_a_folder_above_gives_macros_and_no_work() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let status = |proof: &str| {
        write("kim/hw.tex", proof);
        run_in(folder.path(), &["check", "-l", "expr", "kim/hw.tex"], "").status
    };
    std::fs::create_dir(folder.path().join("kim")).unwrap();
    let macros = r"\newcommand{\gives}{\Downarrow} \[ \frac{}{1 \gives 2} \]";
    write("course.tex", macros);
    write("course.txt", macros);
    write("whole.tex", &format!("{macros}\n\\begin{{document}}"));
    let using = |file: &str, result: u8| {
        format!(r"\input{{../{file}}} \begin{{document}} \[ \frac{{}}{{4 \gives {result}}} \]")
    };
    assert_eq!([status(&using("course", 4)), status(&using("course", 5))], [0, 1]);
    assert_eq!([status(&using("course.txt", 4)), status(&using("whole", 4))], [2, 2]);
    assert_eq!(status(r"\begin{document} \input{../course} \[ \frac{}{4 \gives 4} \]"), 2);

    write("hw.toml", "[[problem]]\nid = \"p\"\nlanguage = \"expr\"\ngoal = \"4 ⇓ ?\"\npoints = 2\n");
    write("kim/hw.tex", &using("course", 4));
    assert!(run_in(folder.path(), &["grade", "hw.toml", "--single", "kim"], "").out.contains(",0,0"));
}

#[test]
fn a_picture_among_prose_is_read_from_its_top() {
    let picture = "```\n```\nk:Int |- k :: Int   k:Int |- 2 :: @\n-----------------------------------\nk:Int |- k + 2 :: Int";
    assert_tells_apart("stlc-plus", picture, "Int", "Bool");
}

#[test]
fn a_context_in_braces_is_a_set() {
    let proof = "{p:Bool} ⊢ λq:Nat. p : Nat → Bool\n  @ ⊢ p : Bool";
    assert_tells_apart("tapl", proof, "{q:Nat, p:Bool}", "q:Nat, p:Bool");
    assert_tells_apart("tapl", proof, "[q:Nat, p:Bool]", "{q:Bool, p:Bool}");
    let hiding = "{p:Bool} ⊢ λp:Nat. p : Nat → Nat\n  {@} ⊢ p : Nat";
    assert_tells_apart("tapl", hiding, "p:Bool, p:Nat", "p:Nat, p:Bool");
}

#[test]
fn other_courses_commands_and_operators() {
    assert_tells_apart("imp", "⟨k := 6, σ⟩ ⇓ ⟨skip, σ[k ↦ @]⟩\n  ⟨6, σ⟩ ⇓ ⟨6⟩", "6", "7");
    assert_tells_apart(
        "imp-plus",
        "⟨while (false) { k = 1; }, []⟩ ⇓ @\n  [] ⊢ false ⇓ false",
        "[]",
        "[k ↦ 1]",
    );
    assert_tells_apart("while-plus", "⟨while (k ≠ @) { skip; }, [k ↦ 6]⟩ → [k ↦ 6] by while_ns^ff", "6", "7");
    let reading = "⟨k := !k / 2, {k ↦ 6}⟩\n→ ⟨k := 6 / 2, {k ↦ 6}⟩\n→ ⟨k := 3, {k ↦ 6}⟩";
    assert_eq!(verdicts(&guessed(reading, &[])), ["while-plus valid"]);
    assert_ne!(checked("while", "⟨1 + 1, s⟩ ⇓ ⟨2, s⟩", &[])["verdict"], "valid");
    assert_tells_apart("stlc-plus", "not (1 ≥ 2) && true\n→* @", "true", "false");
}

#[test]
fn rewriting_words_is_no_reduction() {
    assert_valid("lambda", "```\n(λp. p) r → r\n```\n\nabab → baab → bb", &[]);
    assert_valid("stlc-plus", "```\n1 + 1 → 2\n```\n\nfun k -> k + 1", &[]);
}

#[test]
fn equations_that_reduce_a_redex_are_a_chain() {
    assert_tells_apart("lambda", "(λp. λq. p) r s = @", "r", "s");
    assert_tells_apart("lambda", "(\\p. \\q. p) r s\n= (\\q. r) s\n= @", "r", "s");
}

#[test]
fn an_equation_in_the_prose_is_not_about_a_bound_variable() {
    let proof = "g = λy. y\n\nK = λg. λh. g\n\nK r\n→ λh. @";
    assert_tells_apart("lambda", proof, "r", "h");
}

#[test]
fn dots_are_no_answer() {
    assert_verdict("incomplete", "expr", "6 - 2 ⇓ ...\n  6 ⇓ 6\n  2 ⇓ 2", &[], "");
}

#[test]
fn a_definition_in_a_sentence_is_not_solved_for() {
    assert_tells_apart("stlc", "⊢ λp:Bool. p : Bool → Bool\n  Γ ⊢ p : Bool\n\nHere Γ = @:Bool.", "p", "q");
}

#[test]
fn a_worked_condition_may_name_the_result() {
    assert_tells_apart("expr", "5 * 2 ⇓ 10\n  5 ⇓ 5\n  2 ⇓ 2\n  n = 5 * 2 = @", "10", "11");
    assert_tells_apart("expr", "5 * 2 ⇓ i\n  5 ⇓ 5\n  2 ⇓ 2\n  i = 5 * 2 = @", "10", "11");
}

#[test]
fn a_drawing_that_is_no_derivation_is_one_error() {
    let report = checked("stlc", "λp:Bool → Bool. p true\n  | (Abs)\n  p true\n    | (App)", &[]);
    assert_eq!(errors(&report).len(), 1, "{report:#}");
}

#[test]
fn an_axiom_over_letters_is_a_rule_where_they_could_be_variables() {
    let report = checked("stlc-plus", "------ Lit\nn ⇓ n\n\n------\n4 ⇓ 4", &[]);
    assert_eq!(verdicts(&report), ["stlc-plus rule", "stlc-plus valid"]);
}

#[test]
fn rules_over_letters_without_indices_are_set_aside() {
    for (language, rule, work) in [
        ("while", "-----\n⟨n + m, σ⟩ → ⟨p, σ⟩", "-----\n⟨k := 2, []⟩ → [k ↦ 2]"),
        ("tapl", "-----\n(λx:T. t) v → [x ↦ v]t", "-----\n⊢ true : Bool"),
    ] {
        let report = checked(language, &format!("{rule}\n\n{work}"), &[]);
        assert_eq!(verdicts(&report)[0], format!("{language} rule"), "{report:#}");
    }
}

#[test]
fn working_out_a_substitution_is_no_step() {
    let chain = "(λp:Bool. p) false\n→ [p ↦ false]p\n@ false";
    assert_valid("tapl", &chain.replace('@', "="), &[]);
    assert_invalid("tapl", &chain.replace('@', "→"), &[], "the same term");
}

#[test]
fn a_label_is_not_cut_into_letters() {
    let proof = "where G = e:{left:Nat}\nG ⊢ e.left : Nat\n  G ⊢ e : {left:Nat}";
    assert_valid("tapl", proof, &[]);
}

#[test]
fn a_mark_that_cites_nothing_is_a_hole() {
    for mark in ["(1)", "TODO", "(*)"] {
        let proof = format!("6 - 2 ⇓ 4\n  6 ⇓ 6\n  {mark}");
        assert_verdict("incomplete", "expr", &proof, &[], "not derived");
        assert_valid("expr", &format!("{proof}\n\n2 ⇓ 2 by Num"), &[]);
    }
}

#[test]
fn a_trace_rests_on_a_small_step_that_is_derived_over_another_trace() {
    let proof = "pred (succ 0) →* 0\n  pred (succ 0) → 0\n\n\
                 pred (succ 0) →* END\n  pred (succ 0) →* END\n  END →* END\n";
    assert_valid("arith", &proof.replace("END", "0"), &[]);
    assert_invalid("arith", &proof.replace("END", "succ 0"), &[], "do not make this trace");
}

#[test]
fn a_chapter_takes_the_macros_of_the_document_that_includes_it() {
    let status = |main: &str, including: &str, result: &str| {
        let document = format!(
            "\\documentclass{{article}}\\input{{signs}}\n\\begin{{document}}\n{including}\n\\end{{document}}"
        );
        let signs = std::path::Path::new(main).with_file_name("signs.tex");
        let folder = support::folder_with(&[
            (main, &document),
            (signs.to_str().unwrap(), r"\newcommand{\gives}[2]{#1 \Downarrow #2}"),
            ("parts/one.tex", &format!(r"\[ \frac{{}}{{\gives{{4}}{{{result}}}}} \]")),
        ]);
        run_in(folder.path(), &["check", "-l", "expr", "parts/one.tex"], "").status
    };
    for (main, including) in [
        ("parts/main.tex", r"\input{one}"),
        ("parts/main.tex", r"\input one.tex"),
        ("main.tex", r"\include{./parts/one}"),
    ] {
        assert_eq!((status(main, including, "4"), status(main, including, "5")), (0, 1), "{including}");
    }
    let own_macro = [
        ("main.tex", r"\def\is{\Downarrow} \begin{document} \chap{one}"),
        ("one/one.tex", r"\[ \frac{}{4 \is 4} \]"),
    ];
    assert_eq!(run_in(support::folder_with(&own_macro).path(), &["check", "one/one.tex"], "").status, 0);
    for other in [r"% \input{parts/one}", r"\input{one}", r"\input{parts/one1}"] {
        assert_eq!(status("main.tex", other, "4"), 2, "{other}");
    }
}

#[test]
fn a_displayed_configuration_is_no_step() {
    let proof = r"\[ \frac{}{\langle y, (y \mapsto 1) \rangle \to \langle 1, (y \mapsto 1) \rangle} \]
        So we have \[ \langle skip, (x \mapsto 3, y \mapsto 1) \rangle \]";
    assert_valid("while", proof, &[]);
    assert_invalid("expr", r"\[ \frac{}{1 \Downarrow 1} \] \[ (1 + 2) \mapsto 4 \]", &[], "");
}

#[test]
fn a_macro_may_look_at_what_follows_it() {
    let proof = r"\makeatletter
        \def\sumof#1{#1\@ifnextchar\bgroup{+\sumof}{}} \def\gives{\@ifstar{\Downarrow}{\to}}
        \makeatother
        \[ \frac{1 \gives* 1 \quad 2 \gives* 2}{\sumof{1}{2} \gives* RESULT} \]";
    assert_valid("expr", &proof.replace("RESULT", "3"), &[]);
    assert_invalid("expr", &proof.replace("RESULT", "4"), &[], "3 = 1 + 2, not 4");
}

#[test]
fn arrows_in_a_sentence_or_in_a_state_are_no_steps() {
    let tree = r"\[ \frac{}{\vdash 1 : int} \]";
    let sentence = r"Both relations $\to_a$ and $\to_b$ always end, while $\to_c$ need not.";
    assert_valid("stlc-plus", &format!("{tree}\n\n{sentence}"), &[]);
    assert_valid("stlc-plus", &format!("{tree}\n\n\\[ s = [t \\to 0, x \\to 5] \\]"), &[]);
}

#[test]
fn a_long_name_in_json_is_one_variable() {
    let json = support::derive("lambda", "λxlist. (λy. f y) x", &["-f", "json"]);
    assert_valid("lambda", &json, &[]);
}

/// Several notations start with `[`, so trying each in turn at every level would reach the parser's limit.
#[test]
fn many_open_brackets_are_a_mistake_of_syntax() {
    for language in ["javascripty", "ruse", "imp", "while"] {
        let brackets = "[".repeat(60);
        let report = checked(language, &format!("{brackets} ⊢ a ⇓ 1\n  3 = a{brackets}b"), &[]);
        assert_eq!(report["findings"][0]["code"], "syntax", "{report:#}");
    }
}

#[test]
fn deep_calls_in_a_side_condition_are_read() {
    let nested = format!("{}1{}", "toNumber(".repeat(60), ")".repeat(60));
    let proof = format!("· ⊢ -1 ⇓ -1\n  · ⊢ 1 ⇓ 1\n  -1 = -{nested} * @");
    assert_tells_apart("javascripty", &proof, "1", "2");
}

#[test]
fn a_script_of_an_arrow_may_be_closed_by_the_wrong_bracket() {
    assert_verdict("unreadable", "while", "⟨skip, s⟩ →_{⟩} s by ?", &[], "cannot read");
}

#[test]
fn a_program_with_many_open_brackets_is_a_mistake_of_syntax() {
    for opening in ["{", "f(", "const x = f(", "function (x) {", "((x) => {"] {
        let done = run(&["derive", "-l", "javascripty", "-e", &opening.repeat(60)], "");
        assert!(done.status == 2 && done.err.contains("cannot read"), "{}", done.err);
    }
}
