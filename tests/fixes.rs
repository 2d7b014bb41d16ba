//! Fixes, in each format that a proof can be written in.

mod support;

use derivant::{CheckOptions, Fix, FixKind, Language, Source, Verdict};
use support::{folder_with, has, tool};

fn applied(text: &str, fix: &Fix) -> String {
    let byte = |line: usize, column: usize| {
        let start: usize = text.split_inclusive('\n').take(line - 1).map(str::len).sum();
        start + text[start..].chars().take(column - 1).map(char::len_utf8).sum::<usize>()
    };
    let mut edited = text.to_owned();
    for edit in fix.edits.iter().rev() {
        let range = edit.range;
        edited.replace_range(
            byte(range.line, range.column)..byte(range.end_line, range.end_column),
            &edit.text,
        );
    }
    edited
}

fn fixes_with(language: &str, proof: &str, options: &CheckOptions) -> Vec<Fix> {
    let report = Language::load(language).unwrap().check(&Source::new("proof", proof), options).unwrap();
    (0..report.steps().len()).flat_map(|step| report.fixes(step)).collect()
}

/// The proof after its last fix of this kind, which must make it valid.
#[track_caller]
fn mended(language: &str, proof: &str, kind: FixKind) -> String {
    let fixes = fixes_with(language, proof, &CheckOptions::default());
    let fix = fixes.iter().rfind(|it| it.kind == kind).unwrap_or_else(|| panic!("{proof}\n{fixes:?}"));
    let edited = applied(proof, fix);
    let report =
        Language::load(language).unwrap().check(&Source::new("proof", &*edited), &CheckOptions::default());
    assert_eq!(report.unwrap().verdict(), Verdict::Valid, "{edited}");
    edited
}

#[test]
fn the_right_result_replaces_only_the_result() {
    let cases = [
        ("expr", "(1+2) ==> # by Add // mine\n  1 ==> 1\n  2 ==> 2\n", "4", "3"),
        ("expr", "1 + 2 evalto # by Add { 1 evalto 1 by Num {}; 2 evalto 2 by Num {} }", "?", "3"),
        ("expr", "1 ⇓ 1   2 ⇓ 2\n───────────── Add\n  1 + 2 ⇓ #\n", "true", "3"),
        ("stlc", "|- \\x:Bool. x : #\n  x:Bool |- x : Bool\n", "Bool", "Bool -> Bool"),
        ("expr", r"\[ \frac{1 \Downarrow 1 \quad 2 \Downarrow 2}{1 + 2 \Downarrow \mathbf{#}} \]", "4", "3"),
        (
            "expr",
            r"\[ \frac{1 \Downarrow 1 \quad 1 \Downarrow 1}{1 = 1 \Downarrow #} \]",
            r"\texttt{1}",
            r"\mathsf{true}",
        ),
        (
            "expr",
            r"\[ \frac{1 \Downarrow 1 \quad 1 \Downarrow 1}{1 = 1 \Downarrow#} \]",
            "1",
            r" \mathsf{true}",
        ),
        (
            "stlc",
            r"\[ \frac{x : \textsf{Bool} \vdash x : \textsf{Bool}}{\vdash \lambda x : \textsf{Bool}. x : #} \]",
            r"\textsf{Bool}",
            r"\mathsf{Bool} \to \mathsf{Bool}",
        ),
        (
            "expr",
            "#let a = 1\n$ frac(1 arrow.b.double 1 quad 1 arrow.b.double 1, 1 = 1 arrow.b.double #) $",
            "2",
            "sans(\"true\")",
        ),
    ];
    for (language, proof, wrong, right) in cases {
        let (before, after) = proof.rsplit_once('#').unwrap();
        let with = |result: &str| format!("{before}{result}{after}");
        assert_eq!(mended(language, &with(wrong), FixKind::Result), with(right));
    }
}

#[test]
fn a_false_result_is_never_offered() {
    // Its premises would give 6, and only the second premise is wrong.
    let fixes = fixes_with("expr", "1 + 2 ⇓ 3\n  1 ⇓ 1\n  2 ⇓ 5\n", &CheckOptions::default());
    assert_eq!(fixes.iter().map(|it| &*it.title).collect::<Vec<_>>(), ["Change the result to `2`"]);
}

#[test]
fn the_rule_that_fits_replaces_the_name() {
    let proofs = [
        "1 + 2 ⇓ 3 by #\n  1 ⇓ 1\n  2 ⇓ 2\n",
        r"\[ \inferrule*[right=\textsc{#}]{1 \Downarrow 1 \\ 2 \Downarrow 2}{1 + 2 \Downarrow 3} \]",
    ];
    for proof in proofs {
        assert_eq!(mended("expr", &proof.replace('#', "Mul"), FixKind::Rule), proof.replace('#', "Add"));
    }
    let scripted = r"\[ \inferrule*[right=#]{1 \Downarrow 1 \\ 2 \Downarrow 2}{1 + 2 \Downarrow 3} \]";
    assert_eq!(
        mended("expr", &scripted.replace('#', "M$_{ul}$"), FixKind::Rule),
        scripted.replace('#', r"\ensuremath{\text{Add}}")
    );
    let mut options = CheckOptions::default();
    options.require_names = true;
    let proof = "1 ⇓ 1 // a leaf\n";
    assert_eq!(applied(proof, &fixes_with("expr", proof, &options)[0]), "1 ⇓ 1   by Num // a leaf\n");
}

#[test]
fn a_hole_is_filled_in_an_outline_and_in_braces() {
    let outline = "not (1=2) ⇓ true\n    1=2 ⇓ ?   by ?  // later\n\n7 ⇓ 7\n";
    let filled = "not (1=2) ⇓ true\n    1=2 ⇓ false   by Eq  // later\n      1 ⇓ 1         by Num\n      2 ⇓ 2         by Num\n\n7 ⇓ 7\n";
    assert_eq!(mended("expr", outline, FixKind::Fill), filled);
    assert!(!mended("expr", "1 + 2 ⇓ 3\n  ...\n", FixKind::Fill).contains("..."));
    let braces = "S(Z) plus Z is S(Z) by P-Succ {\n  Z plus Z is Z ?;\n}\n";
    assert_eq!(mended("copl-nat", braces, FixKind::Fill), braces.replace('?', "by P-Zero {}"));
}

#[test]
fn a_hole_is_filled_with_the_commands_of_its_package_and_compiles() {
    const HOLE: &str = r"\mathsf{not}\ \mathsf{true} \Downarrow \mathsf{false}";
    const ROOT: &str = r"\mathsf{not}\ \mathsf{not}\ \mathsf{true} \Downarrow \mathsf{true}";
    let cases = [
        (
            "bussproofs",
            r"\begin{prooftree} \AxiomC{$HOLE$} \UnaryInfC{$ROOT$} \end{prooftree}",
            r"\RightLabel",
        ),
        (
            "bussproofs",
            r"\begin{prooftree} \AxiomC{$\vdots$} \RightLabel{?} \UnaryInfC{$HOLE$} \UnaryInfC{$ROOT$} \end{prooftree}",
            r"\AxiomC{}",
        ),
        ("ebproof", r"\[ \begin{prooftree} \hypo{HOLE} \infer1{ROOT} \end{prooftree} \]", r"\infer{0}"),
        ("mathpartir", r"\[ \inferrule{HOLE}{ROOT} \]", r"\inferrule*"),
        ("proof", r"\[ \infer{ROOT}{HOLE} \]", r"\infer["),
        ("proof", r"\[ \infer{ROOT}{\infer*{HOLE}{}} \]", r"\infer["),
        ("amssymb", r"\[ \frac{HOLE}{ROOT} \]", r"\dfrac"),
    ];
    for (package, tree, command) in cases {
        let tree = tree.replace("HOLE", HOLE).replace("ROOT", ROOT);
        let document = format!(
            "\\documentclass{{article}}\\usepackage{{amsmath,{package}}}\n\\begin{{document}}\n{tree}\n\\end{{document}}\n"
        );
        let filled = mended("expr", &document, FixKind::Fill);
        assert!(filled.contains(command) && filled.contains(ROOT), "{filled}");
        if has("pdflatex") {
            tool(
                folder_with(&[("filled.tex", &filled)]).path(),
                "pdflatex",
                &["-halt-on-error", "filled.tex"],
            );
        }
    }
}
