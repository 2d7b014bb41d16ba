//! Proofs in Typst, in Jupyter notebooks and in Org.

mod support;

use serde_json::{Value, json};
use support::{assert_valid, assert_verdict, checked, run, run_in};

const FIRST: &str = "#import \"@preview/curryst:0.5.1\": rule, prooftree\n";
const LAST: &str = "#import \"@preview/curryst:0.6.0\": *\n";
/// A right tree, so that a file is not refused only for having no work.
const RIGHT: &str = "#prooftree(rule(name: [Num], $7 ⇓ 7$))\n\n";
const WRONG: &str = "rule(name: [Add], $1 ⇓ 1$, $2 ⇓ 2$, $1 + 2 ⇓ 4$)";
const OUTLINE: &str = "1 + 2 ⇓ SUM by Add\n  1 ⇓ 1\n  2 ⇓ 2\n";
const FRACTION: &str = r"\frac{1 \ev 1 \quad 2 \ev 2}{1 + 2 \ev SUM}";

/// The proof is valid where `SUM` is 3, and invalid where it is 4.
#[track_caller]
fn assert_judged(proof: &str) {
    assert_valid("expr", &proof.replace("SUM", "3"), &[]);
    let report = checked("expr", &proof.replace("SUM", "4"), &[]);
    assert_eq!(report["verdict"], "invalid", "{proof}\n{report:#}");
}

#[track_caller]
fn assert_unread(typst: &str, reason: &str) {
    assert_verdict("unreadable", "expr", &format!("{LAST}{RIGHT}{typst}"), &[], reason);
}

/// What `check --json` says of the first of these files.
fn checked_files(files: &[(&str, &str)]) -> Value {
    let folder = support::folder_with(files);
    let done = run_in(folder.path(), &["check", "--json", "-l", "expr", files[0].0], "");
    serde_json::from_str::<Value>(&done.out).unwrap_or_else(|_| panic!("{}", done.err))["files"][0].clone()
}

#[track_caller]
fn assert_first_finding_at(proof: &str, written: &str) {
    let report = checked("expr", proof, &[]);
    let before = &proof[..proof.find(written).unwrap()];
    let place = [before.matches('\n').count() + 1, before.rsplit('\n').next().unwrap().chars().count() + 1];
    let finding = &report["findings"][0];
    assert_eq!(json!([finding["line"], finding["column"]]), json!(place), "{proof}\n{report:#}");
}

#[test]
fn the_version_of_curryst_tells_where_the_conclusion_is() {
    let first =
        "#prooftree(rule(name: [Add], $1 + 2 arrow.b.double SUM$, $1 ⇓ 1$, rule(label: \"Num\", $2 ⇓ 2$)))";
    assert_judged(&format!("{FIRST}{first}"));
    assert_judged(&format!("{LAST}#rule-set(prooftree(rule($1 ⇓ 1$, $2 ⇓ 2$, $1 + 2 ⇓ SUM$)))"));
    assert_verdict(
        "unreadable",
        "expr",
        &format!("{LAST}{}", first.replace("SUM", "3")),
        &[],
        "cannot hold a tree",
    );
    assert_verdict("unreadable", "expr", &first.replace("SUM", "3"), &[], "not imported from curryst");
}

#[test]
fn curryst_may_have_other_names() {
    let arguments = "$1 + 2 ⇓ SUM$, $1 ⇓ 1$, $2 ⇓ 2$";
    for (import, tree, rule) in [
        ("", "curryst.proof-tree", "curryst.rule"),
        (" as c", "c.proof-tree", "c.rule"),
        (": rule as by, proof-tree as draw", "draw", "by"),
    ] {
        assert_judged(&format!("#import \"@preview/curryst:0.3.0\"{import}\n#{tree}({rule}({arguments}))"));
    }
}

#[test]
fn both_labels_of_a_rule_count() {
    let tree = |labels: &str| format!("{LAST}#prooftree(rule({labels}, $1 ⇓ 1$, $2 ⇓ 2$, $1 + 2 ⇓ 3$))");
    assert_valid("expr", &tree("name: smallcaps[(Add)], label: $3 = 1 + 2$"), &[]);
    for labels in ["name: [Add], label: $4 = 1 + 2$", "label: [Num]", "name: [Num], label: [Add]"] {
        assert_eq!(checked("expr", &tree(labels), &[])["verdict"], "invalid", "{labels}");
    }
}

#[test]
fn the_authors_names_and_functions_are_followed() {
    let definitions = "#let ev = sym.arrow.b.double\n#let gives(e, v) = $#e ev #v$\n\
        #let num(n, name: [Num]) = rule(name: name, gives(n, n))\n#let add = rule.with(name: \"Add\")\n";
    for tree in [
        "#prooftree(add(num(1), num(2), $gives(1 + 2, SUM)$))",
        "#let above = (1, 2).map(num)\n#prooftree(add(..above, gives($1 + 2$, SUM)))",
        "#let step(below, ..above) = { let all = above.pos(); all.push(below); return prooftree(add(..all)) }\n\
         #step($1 + 2 ev SUM$, num(1), num(2))",
        "#let answer(title: none, body) = [#if title != none [*#title*] #body]\n\
         #answer(title: [One])[$ #prooftree(add(num(1), num(2), $1 + 2 ev SUM$)) $]",
        "#let sum(n) = if n == 0 { 0 } else { n + sum(n - 1) }\n\
         #prooftree(add(num(1), num(2), gives($1 + 2$, sum(2) + SUM - 3)))",
    ] {
        assert_judged(&format!("{LAST}{definitions}{tree}"));
    }
}

#[test]
fn a_tree_is_read_through_what_only_lays_it_out() {
    for wrapper in [
        "#align(center)[#TREE]",
        "#figure(TREE, caption: [The sum.])",
        "#box(text(red, size: 8pt, scale(80%, TREE)))",
        "#grid(columns: 2, [a)], TREE)",
        "#table(columns: (1fr, 1fr), [Term], [Tree], $1 + 2$, table.cell(TREE))",
        "#set page(margin: 1cm)\n#show: course.with(title: [Sums])\n= One\n+ Here it is: #TREE /* done */",
        "#import \"@preview/boxes:1.0.0\": solution\n#solution(title: \"One\")[So: #context TREE]",
    ] {
        let tree = "prooftree(rule([$1$ #sym.arrow.b.double `1`], $bold(2) ⇓ 2$, $lr((1 + 2)) & ⇓ SUM$))";
        assert_judged(&format!("{LAST}{}", wrapper.replace("TREE", tree)));
    }
}

#[test]
fn fractions_and_raw_blocks_are_steps() {
    assert_judged("$ frac(1 ⇓ 1 quad 2 ⇓ 2, 1 + 2 ⇓ SUM) \"Add\" $");
    assert_judged("#set text(9pt)\n$ (overline(1 ⇓ 1) #h(2em) ()/(2 ⇓ 2))/(1 + 2 ⇓ SUM) $");
    assert_judged(&format!("#set text(9pt)\n```\n{OUTLINE}```"));
    assert_judged(&format!("{LAST}{RIGHT}$ 1 + 2 ⇓ SUM $"));
}

#[test]
fn a_denied_step_is_an_error_where_it_holds() {
    assert_valid("expr", &format!("{LAST}{RIGHT}$ 3 arrow.r.not $"), &[]);
    assert_verdict("invalid", "expr", &format!("{LAST}{RIGHT}$ 1 + 2 arrow.r.not $"), &[], "");
}

#[test]
fn a_typing_derivation_has_words_scripts_and_definitions() {
    let proof = format!(
        "{FIRST}#let Bool = math.sans(\"Bool\")\nLet $Gamma_1 = b : Bool$.\n\
         #prooftree(rule(name: [T-Abs], $emptyset tack.r lambda b : Bool. thin b : Bool -> Bool$,\n\
         rule(name: [T-Var], $Gamma_1 tack b : Bool$)))"
    );
    assert_valid("stlc", &proof, &[]);
}

#[test]
fn typst_that_is_not_read_is_reported() {
    for (typst, reason) in [
        ("#for n in (1, 2) { prooftree(WRONG) }", "`for`"),
        ("#if sys.inputs.key == \"yes\" [#prooftree(WRONG)]", "`if`"),
        ("#if false [#prooftree(WRONG)]", "never shown"),
        ("#let forgotten = WRONG", "never shown"),
        ("#hide(prooftree(WRONG))", "never shown"),
        ("#let all = ()\n#for n in (1,) { all.push(WRONG) }\n#prooftree(all.first())", "never run"),
        ("#range(2).map(n => prooftree(WRONG)).join()", "never run"),
        ("#prooftree(WRONG", "cannot read this Typst"),
        ("#prooftree(rule($1 ⇓ 1$ $1 + 2 ⇓ 3$))", "cannot read this Typst"),
        ("#import \"@preview/trees:1.0.0\": *\n#infer($ 1 ⇓ 1 $, $ 1 + 2 ⇓ 3 $)", "`infer`"),
        ("#import \"@preview/trees:1.0.0\": rule\n#rule($1 ⇓ 1$)", "not imported from curryst"),
        ("#stack($ 1 ⇓ 1 $, line(), $ 1 + 2 ⇓ 3 $)", "not read as a step's bar"),
        ("#prooftree(rule($1 evalsto 1$))", "`evalsto` is unknown"),
        ("#prooftree(rule($2^3 ⇓ 23$))", "not read"),
        ("#prooftree(rule($sqrt(4) ⇓ 4$))", "not read"),
        ("#prooftree(rule($cancel(1) 2 ⇓ 12$))", "`cancel`"),
        ("#include \"answers.typ\"", "not in the proof's own folder"),
    ] {
        assert_unread(&typst.replace("WRONG", WRONG), reason);
    }
    let report = checked("expr", &format!("{LAST}#prooftree(rule($1 evalsto 1$))"), &[]);
    assert!(!report.to_string().contains("newcommand"), "{report:#}");
}

#[test]
fn typst_follows_the_files_of_its_own_folder() {
    let library = format!("{LAST}#let add = rule.with(name: [Add])\n#let unused = {WRONG}");
    let part = "#import \"../lib.typ\": *\n#prooftree(add($1 ⇓ 1$, $2 ⇓ 2$, $1 + 2 ⇓ SUM$))";
    for (sum, verdict) in [("3", "valid"), ("4", "invalid")] {
        let part = part.replace("SUM", sum);
        let files =
            [("main.typ", "#include \"parts/one.typ\""), ("parts/one.typ", &part), ("lib.typ", &library)];
        assert_eq!(checked_files(&files)["verdict"], verdict);
        assert_eq!(checked_files(&[files[1]])["verdict"], "unreadable");
    }
    let circle = format!("{LAST}{RIGHT}#import \"main.typ\": *\n#include \"main.typ\"");
    assert_eq!(checked_files(&[("main.typ", &circle)])["verdict"], "unreadable");
}

#[test]
fn a_finding_is_at_its_place_in_the_typst() {
    let proof = format!("{LAST}#let ev = $⇓$\n#let d = rule(name: [Num],\n  $5 ev nonesuch$)\n#prooftree(d)");
    assert_first_finding_at(&proof, "nonesuch");
    let wrong = checked("expr", &proof.replace("nonesuch", "6"), &[]);
    assert_eq!(wrong["findings"][0]["line"], 4, "{wrong:#}");
}

#[test]
fn typst_that_never_ends_or_nests_deeply_is_refused() {
    for typst in [
        "#let f(x) = f(x)\n#f(1)".to_owned(),
        "#let f(x, n) = if n == 0 { x } else { f(x + x, n - 1) }\n#f([ab], 70)".to_owned(),
        "#let f(n) = if n > 0 { f(n - 1); f(n - 1) }\n#f(70)".to_owned(),
        format!("#let a = ()\n{}", "#let a = (a,)\n".repeat(5_000)),
        format!("#let f() = 1\n{}", "#let g = f\n#let f() = g\n".repeat(5_000)),
        format!("$ {}1 $", "1/".repeat(100_000)),
        format!("$ 1{} $", "!".repeat(100_000)),
        format!("#{}", "(".repeat(100_000)),
        format!("#({}1)", "1+".repeat(100_000)),
    ] {
        let report = checked("expr", &format!("{LAST}{RIGHT}{typst}"), &[]);
        assert_eq!(report["verdict"], "unreadable", "{}", &typst[..20]);
    }
}

fn notebook(cells: &[(&str, &str)]) -> Value {
    let cell = |&(kind, text): &(&str, &str)| {
        let lines: Vec<_> = text.split_inclusive('\n').collect();
        json!({"cell_type": kind, "source": lines, "outputs": [{"text": ["1 ⇓ 2 by Num"]}]})
    };
    let cells: Vec<_> = cells.iter().map(cell).collect();
    json!({"cells": cells, "metadata": {"kernelspec": {"language": "python"}}, "language": "c", "nbformat": 4})
}

#[test]
fn the_cells_of_a_notebook_are_one_document() {
    let (fenced, display) = (format!("```\n{OUTLINE}```"), format!("$${FRACTION}$$"));
    let macros = ("markdown", r"$\newcommand{\ev}{\Downarrow}$");
    for cells in [
        &[("markdown", fenced.as_str())][..],
        &[macros, ("code", "f = lambda x: x\ns = '''\n~~~\n```\n'''"), ("markdown", &display)],
        &[macros, ("markdown", "```python\nx = 1"), ("markdown", &display)],
        &[macros, ("markdown", "<!-- to do"), ("markdown", &display), ("markdown", "<!-- done -->")],
        &[macros, ("code", &format!("%%latex\n{display}"))],
    ] {
        assert_judged(&notebook(cells).to_string());
        assert_judged(&format!("{:#}", notebook(cells)));
    }
    assert_judged(&json!({"cells": [{"cell_type": "markdown", "source": fenced}]}).to_string());
}

#[test]
fn a_finding_is_at_its_place_in_the_notebook() {
    let book =
        notebook(&[("markdown", "# \"Sums\" 𝒟"), ("markdown", "So:\n$$\\frac{}{5 \\Downarrow \\oops}$$")]);
    for text in [book.to_string(), format!("{book:#}"), book.to_string().replace('𝒟', r"\ud835\udc9f")] {
        assert_first_finding_at(&text, r"\\oops");
    }
    assert_verdict("unreadable", "expr", "{\"cells\": [{\"cell_type\": ", &[], "cannot read this JSON");
}

#[test]
fn org_has_blocks_fixed_lines_and_latex() {
    let fixed: String = OUTLINE.lines().map(|it| format!(": {it}\n")).collect();
    let macros = "#+LATEX_HEADER: \\def\\ev{\\Downarrow}\n";
    for body in [
        format!("* One\n#+BEGIN_SRC text :eval no\n{OUTLINE}#+END_SRC"),
        format!("- One\n     #+begin_example\n{OUTLINE}     #+end_example"),
        format!("** One\n{fixed}"),
        "- =1 + 2 ⇓ SUM= by Add\n  - ~1 ⇓ 1~\n  - ~2 ⇓ 2~".to_owned(),
        format!("{macros}\nWe have\n\\[ {FRACTION} \\]"),
        format!("{macros}#+begin_export latex\n${FRACTION}$\n#+end_export"),
        format!("{macros}#+begin_center\n\\begin{{equation}}\n{FRACTION}\n\\end{{equation}}\n#+end_center"),
        format!("#+begin_comment\n{fixed}"),
    ] {
        let asides = "# 1 ⇓ 2 by Num\n#+begin_comment\n1 ⇓ 2 by Num\n#+end_comment\n\
            #+begin_src ocaml\nlet f = fun x -> x\n#+end_src\n";
        assert_judged(&format!("#+TITLE: Sums\n{asides}{body}\n"));
    }
    assert_first_finding_at("#+title: Sums\n* Één\n\\[ \\frac{}{5 \\Downarrow \\oops} \\]", "\\oops");
    assert_verdict("unreadable", "expr", "#+title: Sums\n: 1 ⇓ 1\n#+include: \"a.org\"", &[], "includes");
}

#[test]
fn each_format_may_name_its_language() {
    let outline = OUTLINE.replace("SUM", "3");
    for proof in [
        format!("// language: expr\n{LAST}{RIGHT}"),
        format!("#+LANGUAGE: en\n# language: expr\n#+begin_example\n{outline}#+end_example"),
        notebook(&[("markdown", "language: expr"), ("markdown", &outline)]).to_string(),
    ] {
        let done = run(&["check", "-"], &proof);
        assert_eq!(done.status, 0, "{proof}\n{}{}", done.out, done.err);
    }
}

#[test]
fn marks_that_are_repeated_or_never_closed_hide_no_work() {
    let step = format!(r"\[ {} \]", FRACTION.replace(r"\ev", r"\Downarrow"));
    for filler in ["\\begin{verbatim} words\n", "about 5% of "] {
        assert_judged(&format!("{}{step}", filler.repeat(10_000)));
    }
    assert_judged(&format!("# Title\n\n{}-->\n\n{step}", "<!-- words\n".repeat(10_000)));
}

#[test]
fn front_matter_may_have_another_tools_language() {
    let status = |matter: &str, sum| {
        let outline = OUTLINE.replace("SUM", sum);
        run(&["check", "-"], &format!("---\n{matter}\n---\n\n```\n{outline}```\n")).status
    };
    for matter in ["language: en", "kernel:\n  language: OCaml", "language: expr"] {
        assert_eq!((status(matter, "3"), status(matter, "4")), (0, 1), "{matter}");
    }
    assert_eq!(status("language: stlc", "3"), 2);
    assert_eq!(status("title: x\n---\nlanguage: exrp", "3"), 2);
}

#[test]
fn a_tree_in_a_fence_of_code_is_never_passed_over_in_silence() {
    let fence = |inside| format!("```\n1 ⇓ 1\n```\n\n```haskell\n{inside}\n```\n");
    assert_verdict("valid", "expr", &fence("------\n[x:?] |- x :: ??"), &[], "passed over as code");
    assert_eq!(checked("expr", &fence("------\nmain = pure ()"), &[])["findings"], json!([]));
}

#[test]
fn typst_steps_may_be_listed_with_their_premises_first() {
    let package = "#let prooftree(line-stroke: 1pt, ..all) = context {}\n\
                   #let axiom(label: none, body) = ()\n#let rule(n: 1, label: none, root) = ()\n";
    let verdict = |steps: &str| {
        let proof = format!("#import \"trees.typ\": *\n#prooftree(axiom(label: [Num], $9 ⇓ 9$))\n\n{steps}");
        checked_files(&[("hw.typ", &proof), ("trees.typ", package)])["verdict"].clone()
    };
    let tree = "#prooftree(axiom($1 ⇓ 1$), axiom(\"\"), rule(label: [Num], $2 ⇓ 2$), \
                rule(n: 2, label: [Add], $1 + 2 ⇓ 3$))";
    assert_eq!(verdict(tree), "valid");
    assert_eq!(verdict(&tree.replace('3', "4")), "invalid");
    assert_eq!(verdict(&tree.replace("n: 2", "n: 1")), "invalid");
    assert_eq!(verdict(&tree.replace("n: 2", "n: 3")), "unreadable");
    assert_eq!(verdict("#rule(label: [Num], $2 ⇓ 3$)"), "unreadable");
}

#[test]
fn typst_in_a_folder_above_gives_definitions_and_no_work() {
    let common = format!("{LAST}#let num = rule.with(name: [Num])\n{RIGHT}");
    let verdict =
        |proof: &str| checked_files(&[("hw/a.typ", proof), ("common.typ", &common)])["verdict"].clone();
    assert_eq!(verdict("#import \"../common.typ\": *\n#prooftree(num($1 ⇓ 1$))"), "valid");
    assert_eq!(verdict("#import \"../common.typ\": *\n#prooftree(num($1 ⇓ 2$))"), "invalid");
    assert_eq!(verdict("#import \"../common.typ\": *\n#include \"../common.typ\""), "unreadable");
}
