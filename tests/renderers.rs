//! TeX, Typst, KaTeX, MathJax, Graphviz and a PDF reader accept what is written for them.

mod support;

use support::{AWKWARD, PACKAGES, RECURSIVE, derive, folder_with, has, has_library, output, tool};

/// One document of each kind, and those with the widest parts.
fn samples(options: &[&str]) -> Vec<String> {
    let with = |more: &[&'static str]| [options, more].concat();
    let large = "123456789012345678901";
    vec![
        derive("javascripty", RECURSIVE, options),
        derive("javascripty", AWKWARD, options),
        derive("javascripty", RECURSIVE, &with(&["-s", "small", "--depth", "1"])),
        derive("el", "(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12)", options),
        derive("el", "(1 + 1, 2, 3, 4, 5, 6)", &with(&["--conditions", "all"])),
        derive("expr", &format!("{large} * {large} * {large} - -{large}"), options),
        derive("ruse", "((lambda größe größe) 1)", options),
        derive("arith", "iszero (pred (succ 0))", &with(&["-s", "small"])),
        derive("arith", &format!("{}0", "pred ".repeat(60)), options),
        derive("while", "x := 1; while ¬(x = 2) do x := x + 1", options),
        output(&[&["rules", "-l", "ruse"], options].concat()),
    ]
}

/// A document of this class that has the packages which a fragment names.
fn host(class: &str, fragment: &str, body: &str) -> String {
    let needed = fragment.lines().filter_map(|line| line.strip_prefix("% \\usepackage"));
    let preamble: String = needed.map(|name| format!("\\usepackage{name}\n")).collect();
    format!("\\documentclass{class}\n{preamble}\\begin{{document}}\n{body}\n\\end{{document}}\n")
}

/// The text of the PDF, with no spaces.
fn assert_fits_the_page(files: &[(&str, &str)]) -> String {
    let folder = folder_with(files);
    let log = tool(folder.path(), "pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "main.tex"]);
    assert!(log.contains("Output written") && !log.contains("Overfull"), "{log}");
    tool(folder.path(), "pdftotext", &["main.pdf", "-"]).split_whitespace().collect()
}

fn has_tex() -> bool {
    has("pdflatex") && has("pdftotext")
}

#[test]
fn fragments_fit_together_in_every_package_at_12pt() {
    for package in PACKAGES.into_iter().filter(|_| has_tex()) {
        let fragments = samples(&["-f", "latex", "--package", package, "--width", "390pt"]).concat();
        let main = host("[12pt]{article}", &fragments, r"\input{trees}\input{trees}");
        assert_fits_the_page(&[("main.tex", &main), ("trees.tex", &fragments)]);
    }
}

#[test]
fn a_standalone_document_fits_its_own_width() {
    for width in ["8cm", "column", "a4", "800pt"].into_iter().filter(|_| has_tex()) {
        let document = derive("javascripty", RECURSIVE, &["-f", "latex", "--standalone", "--width", width]);
        assert_fits_the_page(&[("main.tex", &document)]);
    }
}

#[test]
fn a_fragment_can_be_pasted_into_a_frame_under_babel() {
    for package in PACKAGES.into_iter().filter(|_| has_tex()) {
        let fragment = derive(
            "javascripty",
            r#""a#" + "u""#,
            &["-f", "latex", "--package", package, "--width", "slide"],
        );
        let class = r#"{beamer}\usepackage[english]{babel}\useshorthands{"}\defineshorthand{"u}{\undefined}"#;
        let main = host(class, &fragment, &format!("\\begin{{frame}}\n{fragment}\\end{{frame}}"));
        assert!(assert_fits_the_page(&[("main.tex", &main)]).contains(r#""u""#));
    }
}

#[test]
fn accented_letters_are_set_and_only_those_that_tex_lacks_are_codes() {
    let letters: Vec<_> = ('À'..='ž').map(|it| format!("\"{it}\"")).collect();
    let every = derive("javascripty", &letters.join(", "), &["-f", "latex"]);
    let some = derive("javascripty", r#""año ą""#, &["-f", "latex"])
        + &derive("ruse", "((lambda größe größe) 1)", &["-f", "latex"]);
    assert!(some.contains(r"\textit{größe}") && some.contains("año") && some.contains("U+0105"), "{some}");
    if has_tex() {
        assert_fits_the_page(&[("main.tex", &host("{article}", &some, &(every + &some)))]);
    }
}

#[test]
fn a_bare_tree_is_one_box() {
    for package in PACKAGES.into_iter().filter(|_| has_tex()) {
        let options = ["-f", "latex", "--package", package, "--bare"];
        let [small, large] = ["1 + 2", RECURSIVE].map(|it| derive("javascripty", it, &options));
        // A space around the box would make this line too long.
        let tight = format!("\\sbox0{{{small}}}\\hbox to\\wd0{{{small}}}");
        let places = format!(
            "{tight}\n\\begin{{figure}}\\resizebox{{5cm}}{{!}}{{{large}}}\\end{{figure}}\n\\begin{{tabular}}{{cc}}{small}&x\\end{{tabular}}"
        );
        assert_fits_the_page(&[("main.tex", &host(r"{article}\usepackage{graphicx}", &small, &places))]);
    }
}

#[test]
fn a_document_sets_the_fonts_by_its_own_macros() {
    if has_tex() {
        let fragment = derive("expr", "if true then 1 else 2", &["-f", "latex"]);
        let body = format!(
            "\\newcommand{{\\dvKeyword}}[1]{{\\texttt{{#1!}}}}\\newcommand{{\\dvRule}}[1]{{\\mbox{{(#1)}}}}\n{fragment}"
        );
        let text = assert_fits_the_page(&[("main.tex", &host("{article}", &fragment, &body))]);
        assert!(text.contains("then!") && text.contains("(If-True)"), "{text}");
    }
}

#[test]
fn katex_and_mathjax_typeset_markdown_and_mathjax_typesets_bussproofs() {
    if has_library(
        "KaTeX and MathJax",
        &["node", "-e", "require('katex'); require.resolve('mathjax-full/package.json')"],
    ) {
        let markdown = samples(&["-f", "markdown"]).join("\n");
        let latex = samples(&["-f", "latex"]).concat();
        let folder = folder_with(&[("trees.md", &markdown), ("trees.tex", &latex)]);
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/renderers/formulas.mjs");
        let count = markdown.matches("$$").count() / 2
            + ["\\(", "\\[\n", "\\begin{align*}"].map(|it| latex.matches(it).count()).iter().sum::<usize>();
        assert_eq!(
            tool(folder.path(), "node", &[script, "trees.md", "trees.tex"]),
            format!("{count} formulas\n")
        );
    }
}

#[test]
fn typst_sets_every_formula_within_the_width() {
    if has_library("Typst for Python", &["python3", "-c", "import typst"]) && has("pdftotext") {
        let measured = "#show math.equation.where(block: true): it => context { assert(measure(it).width <= 345pt); it }\n";
        let folder = folder_with(&[
            ("trees.typ", &(measured.to_owned() + &samples(&["-f", "typst"]).concat())),
            ("alone.typ", &derive("javascripty", RECURSIVE, &["-f", "typst", "--standalone", "--bare"])),
        ]);
        let compile =
            "import typst; typst.compile('trees.typ', output='trees.pdf'); typst.compile('alone.typ')";
        tool(folder.path(), "python3", &["-c", compile]);
        let text: String = tool(folder.path(), "pdftotext", &["trees.pdf", "-"]).split_whitespace().collect();
        assert!(text.contains("EvalCallRec") && text.contains("#$%&_{}"), "{text}");
    }
}

#[test]
fn graphviz_draws_a_string_as_it_was_written() {
    if has("dot") {
        let folder =
            folder_with(&[("tree.dot", &derive("javascripty", r#""<b>&amp;\\N" + "x""#, &["-f", "dot"]))]);
        let svg = tool(folder.path(), "dot", &["-Tsvg", "tree.dot"]);
        assert_eq!(svg.matches("class=\"edge\"").count(), 2, "a side condition is inside its node: {svg}");
        assert!(svg.contains(r"&lt;b&gt;&amp;amp;\\N") && svg.contains("toString"), "{svg}");
    }
}

#[cfg(feature = "pictures")]
#[test]
fn a_pdf_keeps_its_text_and_a_bare_one_is_cropped() {
    if has("pdftotext") {
        let folder = folder_with(&[]);
        let write = |name: &str, more: &[&str]| {
            derive(
                "expr",
                "if true then 1 + 2 else 0",
                &[&["-o", folder.path().join(name).to_str().unwrap()], more].concat(),
            );
            tool(folder.path(), "pdftotext", &["-bbox", name, "-"])
        };
        assert!(
            write("page.pdf", &["--width", "letter"])
                .contains(r#"<page width="612.000000" height="792.000000">"#)
        );
        assert!(write("bare.pdf", &["--bare"]).contains(r#"height="57.000000">"#));
        let text: String = tool(folder.path(), "pdftotext", &["page.pdf", "-"]).split_whitespace().collect();
        assert!(text.contains("iftruethen1+2else0⇓3") && text.contains("Add"), "{text}");
    }
}
