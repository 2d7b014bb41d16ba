//! The commands of LaTeX's packages. Each is tried in a right proof and in a wrong one.

mod support;

use support::{assert_valid, assert_verdict, checked, run_in};

const SUM: &str = r"\[ \frac{2 \Downarrow 2 \quad 3 \Downarrow 3}{2 + 3 \Downarrow RESULT} \]";

#[track_caller]
fn assert_is(verdict: &str, language: &str, proof: &str) {
    let report = checked(language, proof, &[]);
    assert_eq!(report["verdict"], verdict, "{proof}\n{report:#}");
}

/// Each proof has this verdict with `right` for its `RESULT`, and is invalid with `wrong`.
#[track_caller]
fn assert_judged(verdict: &str, language: &str, [right, wrong]: [&str; 2], proofs: &[&str]) {
    for proof in proofs {
        assert_is(verdict, language, &proof.replace("RESULT", right));
        assert_is("invalid", language, &proof.replace("RESULT", wrong));
    }
}

#[track_caller]
fn assert_sums(proofs: &[&str]) {
    assert_judged("valid", "expr", ["5", "6"], proofs);
}

/// The sum, with its result written in each of these ways.
#[track_caller]
fn assert_results(preamble: &str, results: &[&str]) {
    for result in results {
        assert_sums(&[&format!("{preamble}\n{}", SUM.replace("RESULT", result))]);
    }
}

fn in_tree(steps: &str) -> String {
    format!("\\begin{{prooftree}} {steps} \\end{{prooftree}}")
}

#[test]
fn bussproofs_has_lines_and_layout() {
    let leaves = r"\AxiomC{$2 \Downarrow 2$} \AxiomC{$3 \Downarrow 3$}";
    let root = r"\BinaryInfC{$2 + 3 \Downarrow RESULT$}";
    assert_sums(&[
        &in_tree(&format!(
            r"\alwaysRootAtTop \alwaysDashedLine {leaves} \kernHyps{{-1em}} \doubleLine {root}"
        )),
        r"\def\fCenter{\Downarrow} \AX$2 \fCenter 2$ \AX$3 \fCenter 3$ \BI$2 + 3 \fCenter RESULT$ \DP \[ \vdash \]",
        &format!(r"\begin{{bprooftree}} {leaves} {root} \end{{bprooftree}}"),
        &format!(
            r"\newenvironment{{boxed}}{{\leavevmode\hbox\bgroup}}{{\DisplayProof\egroup}}
            \[ \begin{{boxed}} {leaves} {root} \end{{boxed}} \]"
        ),
    ]);
    let rest = r"\AxiomC{$4 \Downarrow 4$} \singleLine \BinaryInfC{$1 * 1 + 4 \Downarrow RESULT$}";
    assert_judged(
        "incomplete",
        "expr",
        ["5", "6"],
        &[
            &in_tree(&format!(r"\alwaysNoLine \AxiomC{{}} \UnaryInfC{{$1 * 1 \Downarrow 1$}} {rest}")),
            &in_tree(&format!(
                r"\AxiomC{{}} \RightLineLabel{{$\pi$}} \branchDeduce \DeduceC{{$1 * 1 \Downarrow 1$}} {rest}"
            )),
        ],
    );
}

#[test]
fn ebproof_draws_around_its_trees() {
    let proof = |between: &str| {
        format!(
            r"\ebproofset{{separation=1em}} \begin{{prooftree*}} \hypo{{2 &\Downarrow 2}} \infer0{{3 &\Downarrow 3}}
            {between} \infer[rule style=double]2{{2 + 3 &\Downarrow RESULT}} \end{{prooftree*}}"
        )
    };
    assert_sums(&[
        &proof(r"\rewrite{\color{blue}\box\treebox}"),
        &proof(r"\delims{\left[}{\right]}"),
        &proof(r"\overlay").replace("]2{", "]1{"),
    ]);
    assert_is(
        "unreadable",
        "expr",
        &proof(r"\rewrite{\box\treebox $1 \Downarrow 2$}").replace("RESULT", "5"),
    );
}

#[test]
fn other_packages_have_their_fonts_and_settings() {
    assert_sums(&[
        r"\begin{mathpar} \mprset{flushleft} \inferrule*[vskip=1ex, right=\RefTirName{Add}]
            {2 \Downarrow 2 \\\\ 3 \Downarrow 3}{2 + 3 \Downarrow RESULT} \and \inferrule{ }{1 \Downarrow 1} \end{mathpar}",
        r"\typicallabel{Add} \infrule[\rn{Add}]{2 \Downarrow 2 \andalso 3 \Downarrow 3}{2 + 3 \Downarrow RESULT}",
        r"\[ \prfinterspace=1em \prftree{\prfStackPremises{2 \Downarrow 2}{\prfboundedassumption<a>{3 \Downarrow 3}}}
            {2 + 3 \Downarrow RESULT} \]",
        r"\prfMakeInferenceRule{Sum}{Add} \[ \Sum{2 \Downarrow 2}{3 \Downarrow 3}{2 + 3 \Downarrow RESULT} \] \[ \vdash \]",
    ]);
}

#[test]
fn taylor_s_steps_nest() {
    assert_sums(&[
        &in_tree(
            r"\[ \justifies 2 \Downarrow 2 \] \[ \justifies 3 \Downarrow 3 \] \justifies 2 + 3 \Downarrow RESULT",
        ),
        r"\[ \prooftree 2 \Downarrow 2 \quad \prooftree \justifies 3 \Downarrow 3 \endprooftree
            \using \mathrm{Add} \thickness=0.1em \justifies 2 + 3 \Downarrow RESULT \endprooftree \]",
    ]);
    assert_is(
        "invalid",
        "expr",
        &in_tree(r"2 \Downarrow 2 \quad 3 \Downarrow 3 \justifies 2 + 3 \Downarrow 5 \using Mul"),
    );
    let dots =
        in_tree(r"\[ \leadsto 1 * 1 \Downarrow 1 \] 4 \Downarrow 4 \justifies 1 * 1 + 4 \Downarrow RESULT");
    assert_judged("incomplete", "expr", ["5", "6"], &[&dots]);
    assert_is("unreadable", "expr", &in_tree(r"\justifies 1 \Downarrow 2 \justifies 1 \Downarrow 1"));
}

#[test]
fn ligatures_are_carried_out_in_mathematics() {
    assert_sums(&[
        r"\usepackage{semantic} \mathlig{!!}{\Downarrow} \inference[\textsc{Add}]{2 !! 2 & 3 !! 3}{2 + 3 !! RESULT}",
        r"\mathlig{=}{\Downarrow} \mathlig{==}{=} So 1 = 2. $$ \frac{2 = 2 \quad 3 = 3 \quad 5 == 2 + 3}{2 + 3 = RESULT} $$",
    ]);
    assert_judged(
        "valid",
        "arith",
        ["0", "true"],
        &[
            r"\usepackage{semantic} \reservestyle{\word}{\mathbf} \word{pred, zero[0]} \[ \inference{}{\<pred>\ \<zero> --> RESULT} \]",
        ],
    );
    assert_is("unreadable", "expr", r"\mathlig{!!}{\Downarrow} \[ \frac{}{1 \text{!!} 1 \Downarrow 1} \]");
}

#[test]
fn a_frame_is_read_as_its_last_slide() {
    for result in [
        r"\uncover<2->{RESULT}",
        r"\only<1>{?}\only<2>{RESULT}",
        r"\only<+>{?}\only<+->{\alert<.>{RESULT}}",
        r"\alt<3>{RESULT}{7}",
        r"\alt<1>{7}{RESULT} \pause",
        r"\temporal<2>{7}{8}{RESULT} \onslide<3->",
        r"\textcolor<2>{red}{RESULT} \only<handout>{7}",
        r"\visible<2-| handout:0>{RESULT}",
    ] {
        let sum = SUM.replace("RESULT", result);
        assert_sums(&[&format!(
            r"\begin{{frame}} \begin{{itemize}} \item<1-> {sum} \end{{itemize}} \end{{frame}}"
        )]);
    }
    assert_verdict("valid", "expr", &SUM.replace("RESULT", r"\alt<2>{5}{6}"), &[], "only the last slide");
    assert_is("invalid", "expr", &format!(r"\uncover<1>{{{}}} \pause", SUM.replace("RESULT", "6")));
}

#[test]
fn macros_may_choose_and_have_options() {
    assert_results(r"\def\first(#1,#2){#1}", &[r"\first(RESULT,7)", r"\first (RESULT,7)"]);
    assert_results(r"\def\same/{RESULT}", &[r"\same/"]);
    assert_results(r"\newcommandx{\pick}[3][1=7, 3=RESULT]{#3}", &[r"\pick{8}"]);
    assert_results(r"\newcommandx{\pick}[2][2=7]{#2}", &[r"\pick{8}[RESULT]"]);
    assert_results(
        r"\DeclarePairedDelimiter{\round}{\lparen}{\rparen}",
        &[r"\round{RESULT}", r"\round*{RESULT}", r"\round[\big]{RESULT}"],
    );
    for test in
        [r"\ifthenelse{\equal{#1}{}}{#2}{#1}", r"\ifstrempty{#1}{#2}{#1}", r"\ifx\relax#1\relax#2\else#1\fi"]
    {
        assert_results(
            &format!(r"\newcommand{{\either}}[2]{{{test}}}"),
            &[r"\either{}{RESULT}", r"\either{RESULT}{7}"],
        );
    }
    assert_results(
        r"\NewDocumentCommand{\pick}{s m o}{\IfBooleanT{#1}{0 + }\IfNoValueTF{#3}{#2}{#3}}",
        &[r"\pick{RESULT}", r"\pick{7}[RESULT]"],
    );
    assert_is("unreadable", "expr", &SUM.replace("RESULT", r"\ifthenelse{\isodd{\thepage}}{5}{6}"));
}

#[test]
fn a_class_in_the_folder_gives_its_macros() {
    let folder = tempfile::tempdir().unwrap();
    let class = r"\LoadClass{article} \RequirePackage{signs} \def\section{\@startsection{a}} \if@twoside \fi
        \newcommand{\sums}[1]{2 + 3 \gives #1}";
    std::fs::write(folder.path().join("sheet.cls"), class).unwrap();
    std::fs::write(folder.path().join("signs.sty"), r"\newcommand{\gives}{\Downarrow}").unwrap();
    for (result, status) in [(5, 0), (6, 1)] {
        let proof = format!(
            r"\documentclass{{sheet}} \begin{{document}} \section{{One}}
            \[ \frac{{2 \gives 2 \quad 3 \gives 3}}{{\sums{{{result}}}}} \] \end{{document}}"
        );
        std::fs::write(folder.path().join("proof.tex"), proof).unwrap();
        let done = run_in(folder.path(), &["check", "-l", "expr", "proof.tex"], "");
        assert_eq!(done.status, status, "{}{}", done.out, done.err);
    }
}

#[test]
fn code_and_other_names_of_symbols_are_read() {
    assert_results(
        "",
        &[
            r"\lstinline[language=C]{RESULT}",
            r"\mintinline{c}{RESULT}",
            r"\mintinline[a=b]{c}|RESULT|",
            r"\verb*|RESULT|",
        ],
    );
    assert_sums(&[&SUM.replace("Downarrow", "dArr")]);
    assert_is(
        "invalid",
        "expr",
        &format!("{}\n\n\\ensuremath{{1 \\Downarrow 2}}", SUM.replace("RESULT", "5")),
    );
    assert_judged(
        "valid",
        "arith",
        ["0", "true"],
        &[r"\[ \frac{}{pred\ 0 \to 0} \] \[ pred\ 0 \twoheadrightarrow RESULT \]"],
    );
    for hidden in [r"\[ 1 + 1 \triangleright 3 \]", r"\[ \frac{}{1 \Vdash 2} \]"] {
        assert_is("unreadable", "expr", &format!("{} {hidden}", SUM.replace("RESULT", "5")));
    }
}

#[test]
fn a_subscript_joins_its_name() {
    let step = |name: &str| {
        format!(r"\[ \frac{{}}{{\mathtt{{if\ true\ then}}\ {name}\ \mathtt{{else}}\ 0 \to RESULT}} \]")
    };
    assert_judged(
        "valid",
        "arith",
        ["t_2", "t_3"],
        &[&step(r"\text{t\textsubscript{2}}"), &step(r"\text{t$_2$}")],
    );
    assert_is("unreadable", "expr", r"\[ \frac{}{23 \Downarrow 2\textsuperscript{3}} \]");
    for (written, name) in
        [(r"t_\mathrm{a}", "t_a"), ("t_{1,2}", "t_1_2"), ("t_{x=1}", "t_x_eq_1"), ("t_{i+1}", "t_i_plus_1")]
    {
        assert_judged("valid", "arith", [&format!(r"\verb|{name}|"), "t_{1,3}"], &[&step(written)]);
    }
}

#[test]
fn a_superscript_gives_a_bound_variable_its_type() {
    assert_judged(
        "valid",
        "tapl",
        ["Bool", "Nat"],
        &[r"\[ \frac{x : Bool \vdash true : Bool}{\vdash \lambda x^{RESULT}.\, true : Bool \to Bool} \]"],
    );
}

#[test]
fn a_brace_is_a_remark_or_a_name() {
    assert_results("", &[r"\underbrace{RESULT}_{\text{the sum}}", r"\overbrace{RESULT}^{n}"]);
    assert_sums(&[
        r"\[ \frac{2 \Downarrow 2 \quad 3 \Downarrow 3}{\underbrace{2 + 3}_{E_1} \Downarrow 5} \] \[ E_1 \Downarrow RESULT \]",
    ]);
    for work in [r"1 \Downarrow 2", r"\frac{}{1 \Downarrow 1}", r"\eval{1}{2}"] {
        assert_is("unreadable", "expr", &SUM.replace("RESULT", &format!(r"\underbrace{{5}}_{{{work}}}")));
    }
}

#[test]
fn a_name_over_a_bar_is_its_premise_or_its_derivation() {
    let lemma = SUM.replace(r"\frac", r"\mathcal{D}_1 = \frac");
    let user = r"\[ \frac{\frac{\mathcal{D}_1}{2 + 3 \Downarrow RESULT} \quad 0 \Downarrow 0}{(2 + 3) * 0 \Downarrow 0} \]";
    assert_sums(&[&format!("{lemma} {user}"), &format!("{user} {lemma}")]);
    assert_judged(
        "incomplete",
        "expr",
        ["5", "6"],
        &[user, &user.replace(r"\frac{\mathcal", r"\overset{\mathcal")],
    );
    assert_valid(
        "arith",
        r"\[ D_1 = \frac{}{pred\ 0 \to 0} \] \[ \frac{D_1}{succ\ (pred\ 0) \to succ\ 0} \]",
        &[],
    );
}
