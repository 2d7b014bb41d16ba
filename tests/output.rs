//! What each format looks like, and that TeX, Graphviz, a PDF reader and a browser accept it.

mod support;

use std::path::Path;
use std::process::Command;

use support::{has, output};

const PACKAGES: [&str; 5] = ["bussproofs", "ebproof", "mathpartir", "proof", "frac"];
const RECURSIVE: &str = "const f = function f(n) { return n <= 1 ? 1 : n * f(n - 1) }; f(2)";
const AWKWARD: &str = r#""a  #$%&_{}^~\\ ] !` <b> λ 日" + "\"""#;

fn derive(language: &str, program: &str, options: &[&str]) -> String {
    output(&[&["derive", "-l", language, "-e", program], options].concat())
}

/// The standard output of an outside tool, which must succeed.
fn tool(folder: &Path, name: &str, arguments: &[&str]) -> String {
    let done = Command::new(name).current_dir(folder).args(arguments).output().unwrap();
    let out = String::from_utf8_lossy(&done.stdout).into_owned();
    assert!(done.status.success(), "{name}: {out}{}", String::from_utf8_lossy(&done.stderr));
    out
}

fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    folder
}

#[test]
fn textual_formats() {
    for format in ["text", "outline", "braces", "json", "dot", "summary"] {
        insta::assert_snapshot!(format, derive("expr", "1 + 2", &["-f", format]));
    }
    for package in PACKAGES {
        insta::assert_snapshot!(package, derive("expr", "1 + 2", &["-f", "latex", "--package", package]));
    }
}

#[test]
fn a_wide_tree_is_cut_to_the_width() {
    let text = derive("expr", "(1 + 2) * (3 + 4) + 5 * 6", &["--width", "40"]);
    assert!(text.lines().all(|line| line.chars().count() <= 40), "{text}");
    insta::assert_snapshot!("cut", text);
}

fn assert_fits_the_page(files: &[(&str, &str)]) {
    let folder = folder_with(files);
    let log = tool(folder.path(), "pdflatex", &["-interaction=nonstopmode", "-halt-on-error", files[0].0]);
    assert!(log.contains("Output written") && !log.contains("Overfull"), "{log}");
}

#[test]
fn fragments_compile_together_in_every_package() {
    if !has("pdflatex") {
        return;
    }
    for package in PACKAGES {
        let latex = ["-f", "latex", "--package", package];
        let fragments = [
            derive("javascripty", RECURSIVE, &latex),
            derive("javascripty", AWKWARD, &latex),
            derive("el", "(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12)", &latex),
            derive("arith", "iszero (pred (succ 0))", &[&latex[..], &["-s", "small"]].concat()),
            output(&[&["rules", "-l", "ruse"], &latex[..]].concat()),
        ];
        let needed = fragments[0].lines().filter_map(|line| line.strip_prefix("% \\usepackage"));
        let preamble: String = needed.map(|name| format!("\\usepackage{name}\n")).collect();
        let body = r"\begin{document}\input{trees}\input{trees}\end{document}";
        let main = format!("\\documentclass{{article}}\n{preamble}{body}");
        assert_fits_the_page(&[("main.tex", &main), ("trees.tex", &fragments.concat())]);
    }
}

#[test]
fn a_standalone_document_compiles_at_its_own_width() {
    if has("pdflatex") {
        let document = derive("javascripty", RECURSIVE, &["-f", "latex", "--standalone", "--width", "8cm"]);
        assert_fits_the_page(&[("main.tex", &document)]);
    }
}

#[test]
fn graphviz_draws_a_string_as_it_was_written() {
    if has("dot") {
        let folder =
            folder_with(&[("tree.dot", &derive("javascripty", r#""<b>&amp;\\N" + "x""#, &["-f", "dot"]))]);
        let svg = tool(folder.path(), "dot", &["-Tsvg", "tree.dot"]);
        assert_eq!(svg.matches("class=\"edge\"").count(), 3, "two premises and a side condition: {svg}");
        assert!(svg.contains(r"&lt;b&gt;&amp;amp;\\N"), "{svg}");
    }
}

#[cfg(feature = "pictures")]
#[test]
fn a_pdf_keeps_its_text() {
    if has("pdftotext") {
        let folder = folder_with(&[]);
        derive("expr", "1 + 2", &["-o", folder.path().join("tree.pdf").to_str().unwrap()]);
        let text: String = tool(folder.path(), "pdftotext", &["tree.pdf", "-"]).split_whitespace().collect();
        assert!(text.contains("1+2⇓3") && text.contains("Add"), "{text}");
    }
}

#[test]
fn an_svg_holds_each_judgment_as_text() {
    let svg = derive("javascripty", r#""<a&>" + 1"#, &["-f", "svg"]);
    let text: String = svg.split('<').filter_map(|element| element.split_once('>')).map(|it| it.1).collect();
    let text = text.replace("&#60;", "<").replace("&#38;", "&").replace("&#62;", ">").replace("&#34;", "\"");
    let text: String = text.split_whitespace().collect();
    assert!(text.contains(r#""<a&>"+1⇓"<a&>1""#) && !svg.contains("<a&"), "{}", &text[text.len() - 400..]);
}

#[cfg(feature = "pictures")]
#[test]
fn a_png_grows_with_its_tree() {
    let height = |program| {
        let folder = folder_with(&[]);
        let path = folder.path().join("tree.png");
        derive("expr", program, &["-o", path.to_str().unwrap()]);
        let bytes = std::fs::read(path).unwrap();
        assert_eq!(&bytes[..4], b"\x89PNG");
        u32::from_be_bytes(bytes[20..24].try_into().unwrap())
    };
    assert!(height("1") < height("1 + 2") && height("1 + 2") < height("1 + 2 + 3"));
}

#[test]
fn a_long_judgment_is_broken_so_that_it_reads_back() {
    let program = r#""a long string, with a \" in it and no end in sight" + 1234567"#;
    let text = derive("javascripty", program, &["--width", "40"]);
    assert!(text.lines().all(|line| line.chars().count() <= 40), "{text}");
    assert_eq!(support::run(&["check", "-l", "jsy", "-"], &text).status, 0, "{text}");
    insta::assert_snapshot!("broken", text);
}

/// Uses the page as a reader would, and leaves what it saw in place of the body.
const VISIT: &str = r#"<script>
const one = (selector) => document.querySelector(selector);
const shown = () => [...document.querySelectorAll("main .conclusion")].map((it) => it.textContent).join(" | ");
const seen = [`first: ${shown()}`];
one("main [aria-expanded]").click();
seen.push(`folded: ${shown()}`);
one("main [aria-expanded]").click();
seen.push(`unfolded: ${shown()}`);
one("main .conclusion").dispatchEvent(new FocusEvent("focus"));
seen.push(`rule: ${one("aside .figure > .step > .label").textContent}`);
one(".forth").click();
seen.push(`${one(".position").textContent}: ${shown()}`);
document.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft" }));
seen.push(one(".position").textContent);
document.body.textContent = `\n${seen.join("\n")}\n`;
</script></body>"#;

#[cfg(unix)]
#[test]
fn the_page_folds_explains_and_steps_in_a_browser() {
    use std::os::unix::fs::MetadataExt;

    if !has("chromium") {
        return;
    }
    let page = derive("expr", "1 + 2 + 3", &["-s", "small", "-f", "html"]).replace("</body>", VISIT);
    let folder = folder_with(&[("page.html", &page)]);
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
        --disable-component-update --disable-sync --user-data-dir=profile --dump-dom";
    let address = format!("file://{}/page.html", folder.path().display());
    let mut arguments: Vec<_> = flags.split(' ').chain([address.as_str()]).collect();
    // Chromium's sandbox cannot start as root.
    arguments.extend((folder.path().metadata().unwrap().uid() == 0).then_some("--no-sandbox"));
    let dom = tool(folder.path(), "chromium", &arguments);
    let seen: Vec<_> = dom.lines().skip_while(|line| !line.starts_with("first: ")).take(6).collect();
    let expected = [
        "first: 1 + 2 → 3 | 1 + 2 + 3 → 3 + 3",
        "folded: 1 + 2 + 3 → 3 + 3",
        "unfolded: 1 + 2 → 3 | 1 + 2 + 3 → 3 + 3",
        "rule: S-Add",
        "Step 2 of 2: 3 + 3 → 6",
        "Step 1 of 2",
    ];
    assert_eq!(seen, expected, "{dom}");
}
