//! The interactive page, in a browser.
#![cfg(unix)]

mod support;

use support::{RECURSIVE, derive, folder_with, has, run, tool};

/// What a script leaves in `seen` after it has used the page as a reader would.
fn visit(page: &str, script: &str) -> Option<Vec<String>> {
    use std::os::unix::fs::MetadataExt;

    const HELPERS: &str = r#"const one = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];
const shown = () => all("main .conclusion").map((it) => it.textContent).join(" | ");
const press = (name) => all("button").find((it) => (it.ariaLabel ?? it.textContent) === name).click();
const seen = [];"#;
    if !has("chromium") {
        return None;
    }
    let report = "document.body.textContent = seen.map((it) => `\\nseen: ${it}\\n`).join('');";
    let page = page
        .replace("</body>", &format!("<script type=\"module\">{HELPERS}{script}{report}</script></body>"));
    let folder = folder_with(&[("page.html", &page)]);
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
        --disable-component-update --disable-sync --user-data-dir=profile --window-size=1000,800 --dump-dom";
    let address = format!("file://{}/page.html", folder.path().display());
    let mut arguments: Vec<_> = flags.split(' ').chain([address.as_str()]).collect();
    // Chromium's sandbox cannot start as root.
    arguments.extend((folder.path().metadata().unwrap().uid() == 0).then_some("--no-sandbox"));
    let dom = tool(folder.path(), "chromium", &arguments);
    Some(dom.lines().filter_map(|line| line.strip_prefix("seen: ")).map(str::to_owned).collect())
}

#[test]
fn it_folds_explains_and_steps() {
    let script = r#"seen.push(shown());
one("main [aria-expanded]").click();
seen.push(shown());
one("main [aria-expanded]").click();
seen.push(shown());
one("main .conclusion").dispatchEvent(new FocusEvent("focus"));
seen.push(`${one("aside .name").textContent}: ${one("aside .bindings > *").textContent}`);
press("Next →");
seen.push(`${one(".position").textContent}: ${shown()}`);
document.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft" }));
seen.push(one(".position").textContent);"#;
    let Some(seen) = visit(&derive("expr", "1 + 2 + 3", &["-s", "small", "-f", "html"]), script) else {
        return;
    };
    let whole = "1 + 2 → 3 | 1 + 2 + 3 → 3 + 3";
    assert_eq!(
        seen,
        [whole, "1 + 2 + 3 → 3 + 3", whole, "S-Add: i1 = 1", "Step 2 of 2: 3 + 3 → 6", "Step 1 of 2"]
    );
}

#[test]
fn a_large_tree_opens_fitted_on_its_conclusion_and_has_zoom_an_outline_and_meanings() {
    let script = r#"const isInView = (it) => {
  const { left, right, top, bottom } = it.getBoundingClientRect();
  return left >= 0 && right <= innerWidth && top >= 0 && bottom <= innerHeight;
};
const width = () => one(".canvas").getBoundingClientRect().width;
seen.push(all("main .conclusion, main .label").every(isInView));
seen.push(all("main .conclusion").at(-1).querySelector("abbr").title);
const fitted = width();
press("Zoom in");
seen.push((width() / fitted).toFixed(2));
press("Outline");
seen.push(`${all(".outline li").length} steps, from ${one(".outline .name").textContent}`);"#;
    let Some(seen) = visit(&derive("javascripty", RECURSIVE, &["-f", "html"]), script) else { return };
    assert_eq!(seen, ["true", "function f(n) { return M1 }", "1.25", "21 steps, from EvalConst"]);
}

#[test]
fn it_shows_a_mistake_under_its_step_and_keeps_text_as_text() {
    let proof = "· ⊢ \"</script><b>\" ⇓ 2 by EvalVal";
    let page = run(&["render", "-l", "javascripty", "-f", "html", "-"], proof).out;
    let script = r#"seen.push(one(".wrong .lines").textContent.includes("<\/script><b>"), all("b").length, all(".wrong .mistake").length);"#;
    let Some(seen) = visit(&page, script) else { return };
    assert_eq!(seen, ["true", "0", "1"]);
}

#[test]
fn it_grows_in_line_with_nested_closures() {
    let size = |count: usize| {
        let program: String = (0..count).map(|it| format!("const f{it} = x => x + {it}; ")).collect();
        derive("javascripty", &format!("{program}f0(1)"), &["-s", "lexical", "-f", "html"]).len()
    };
    assert!(size(40) < 3 * size(20));
}
