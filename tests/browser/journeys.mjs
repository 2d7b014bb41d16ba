// What people do in the workbench: `node journeys.mjs ADDRESS|FOLDER`.
// The page must have been given examples/extensions/expr-let.rules.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, test } from "node:test";
import { launch } from "./visit.mjs";

const { visit, close } = await launch(process.argv[2]);
after(close);

const SUM = "1 + 2 ⇓ 3   by Add\n  1 ⇓ 1\n  2 ⇓ 2\n";

function journey(name, steps, options) {
  test(name, async () => {
    const user = await visit(options);
    await steps(user);
    assert.deepEqual(user.troubles, []);
    await user.page.context().close();
  });
}

async function downloaded({ page, press }, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(button)]);
  return { name: download.suggestedFilename(), text: await readFile(await download.path(), "utf8") };
}

const step = (page, text) => page.locator("button.conclusion:visible").filter({ hasText: text }).first();
const textsOf = (page, selector) => page.locator(selector).allTextContents();

async function checking({ tab, choose, box }, language, text) {
  await tab("Check");
  await choose("Language", language);
  await box("Proof").fill(text);
}

journey("the course's rule file is selected, with the examples of what it extends", async ({ page, box, says }) => {
  assert.match(await page.getByLabel("Language", { exact: true }).inputValue(), /expr-let\.rules$/);
  await says(/result 5/);
  await box("Program").fill("let x = 20 in x + 22");
  await says(/result 42/);
});

journey("an example that arrives in an empty box gives way to what is then typed", async ({ page, choose, box, says }) => {
  await says(/result 5/);
  await box("Program").focus();
  await choose("Language", "lambda");
  await says(/result z/);
  await page.keyboard.type("done");
  assert.equal(await box("Program").inputValue(), "done");
});

journey("a tree folds, explains its steps, and is written in each format", async (user) => {
  const { page, choose, box, says, press } = user;
  await choose("Language", "expr");
  await box("Program").fill("6 * (3 + 4)");
  await says(/42/);
  await step(page, "3 + 4 ⇓ 7").click();
  assert.deepEqual(await textsOf(page, "#derive-rule .bindings > *"), ["e1 = 3", "e2 = 4", "i1 = 3", "i2 = 4", "i = 7"]);
  assert.equal(await page.locator("#derivation .conclusion").count(), 3);
  await press("Copy LaTeX");
  await page.getByText("Copied.").waitFor();
  assert.match(await page.evaluate("navigator.clipboard.readText()"), /\\BinaryInfC/);
  await page.getByText("More formats").click();
  await choose("Package", "ebproof");
  await page.getByLabel("Width").fill("12cm");
  await page.getByLabel("A whole document").check();
  assert.match((await downloaded(user, "Download LaTeX")).text, /\\documentclass[^]*341\.4[^]*\\infer\{2\}/);
  await page.getByText("More formats").click();
  for (const [format, name, start] of [["typst", "typ", /dv-tree/], ["dot", "dot", /digraph/], ["svg", "svg", /<svg/]]) {
    await choose("Format", format);
    const file = await downloaded(user, "Download");
    assert.equal(file.name, `derivation.${name}`);
    assert.match(file.text, start);
  }
});

journey("a trace is stepped through with its redex marked, and has a graph", async ({ page, choose, box, says, press }) => {
  await choose("Language", "el");
  await choose("Semantics", "small");
  await box("Program").fill("(1 + 1) * (2 + 3)");
  await says(/result 10/);
  await press("Next →");
  assert.deepEqual(await textsOf(page, ".chain [aria-current] .redex"), ["2 + 3"]);
  await page.locator(".chain tr").nth(2).click();
  assert.deepEqual(await textsOf(page, ".position"), ["Step 3 of 3"]);
  await press("Reduction graph");
  assert.match(decodeURIComponent(await page.locator("img.picture").getAttribute("src")), /\(1 \+ 1\) . 5/);
});

journey("an endless program gives way to the next keystroke, and deep input is survived", async ({ choose, box, says }) => {
  await choose("Language", "lambda");
  await box("Program").fill("(λx. x x x) (λx. x x x)");
  await says(/working|no result/);
  await box("Program").fill("(λx. x) done");
  await says(/result done/);
  await choose("Language", "expr");
  await box("Program").fill(`${"(".repeat(20_000)}1${")".repeat(20_000)}`);
  await says(/brackets nest past the limit/);
  await box("Program").fill(`${"not ".repeat(9_000)}true`);
  await says(/result true|nests too deeply/);
  await box("Program").fill("1 ".repeat(1 << 20));
  await says(/limit of 2 MiB/);
  await box("Program").fill("40 + 2");
  await says(/result 42/);
});

journey("a proof is typed, with its symbols, and a half-typed line leaves the rest drawn", async (user) => {
  const { page, box, says } = user;
  await checking(user, "stlc", "");
  await box("Proof").pressSequentially("|- \\lambdax:Bool. x : Bool -> Bool\n  x:Bool |- (");
  await says(/unreadable/);
  await step(page, /Bool → Bool, unjudged/).waitFor();
  await page.keyboard.press("Backspace");
  await page.keyboard.type("x : Bool\n");
  await says(/\bvalid/);
  assert.equal(await box("Proof").inputValue(), "⊢ λx:Bool. x : Bool -> Bool\n  x:Bool ⊢ x : Bool\n  ");
  await checking(user, "expr", "\\[ \\frac{}{1 \\Downarrow 1} \\] % ");
  await page.locator("#trees .right").filter({ hasText: "1 ⇓ 1" }).waitFor();
  await box("Proof").pressSequentially("\\lambda");
  assert.match(await box("Proof").inputValue(), /\\lambda$/);
});

journey("a wrong part is underlined, the text and the tree find each other, and a fix mends it", async (user) => {
  const { page, box, says, press } = user;
  await checking(user, "expr", SUM.replace("3", "41"));
  await says(/invalid 1 error/);
  assert.deepEqual(await textsOf(page, "#check .copy .error"), ["41"]);
  await step(page, "2 ⇓ 2, right").click();
  assert.equal(await box("Proof").evaluate((it) => it.value.slice(it.selectionStart, it.selectionEnd)), "2 ⇓ 2");
  await box("Proof").click({ position: { x: 70, y: 20 } });
  await page.locator("#trees [aria-current]").filter({ hasText: "41, wrong" }).waitFor();
  await press("Change the result to 3");
  await says(/\bvalid/);
  await press("Undo");
  await says(/invalid/);
});

journey("a proof is built by clicking, and a hint names the rule first", async (user) => {
  const { page, box, says, press } = user;
  await checking(user, "expr", "1 + 2 ⇓ ?\n");
  await step(page, "open").click();
  await press("Mul");
  await page.getByText("Mul is only for").waitFor();
  await press("Hint");
  assert.deepEqual(await textsOf(page, ".hints p"), ["The rule is Add."]);
  await press("Add");
  for (const [goal, result] of [["1", "1"], ["2", "2"], ["1 + 2", "3"]]) {
    await page.locator("#coach:not([inert]) .blanks").filter({ has: page.getByText(`${goal} ⇓`, { exact: true }) }).getByLabel("Result").fill(result);
    await page.keyboard.press("Enter");
  }
  await says(/\bvalid/);
  assert.equal(await box("Proof").inputValue(), SUM);
});

journey("a new exercise sets a goal that only its own proof meets", async (user) => {
  const { box, says, press } = user;
  await checking(user, "expr", "");
  await press("New exercise");
  await says(/incomplete 1 open goal/);
  await press("Hint");
  // Drawing the tree anew keeps the hints that were given.
  for (const button of ["Outline", "Tree", "Another hint", "Fill this hole"]) await press(button);
  await says(/\bvalid the goal is proved/);
  await box("Proof").fill("1 ⇓ 1");
  await says(/invalid/);
});

journey("files are dropped however they were saved, and pasted work finds its language", async (user) => {
  const { page, says, press } = user;
  await user.tab("Check");
  await page.evaluate(`{
    const dataTransfer = new DataTransfer();
    const wide = Uint16Array.from("\\uFEFF\\\\input{defs} \\\\[ \\\\frac{}{1 \\\\gives 1} \\\\]", (it) => it.charCodeAt(0));
    dataTransfer.items.add(new File([wide], "hw.tex"));
    dataTransfer.items.add(new File(["\\\\def\\\\gives{\\\\Downarrow}"], "defs.tex"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }`);
  await says(/\bvalid/);
  await page.locator("#files").setInputFiles({ name: "hw.typ", mimeType: "text/plain", buffer: Buffer.from("$ frac(, 1 arrow.b.double 2) $") });
  await says(/invalid/);
  await page.locator("#files").setInputFiles({ name: "hw.pdf", mimeType: "application/pdf", buffer: Buffer.from("%PDF-1.5") });
  await page.getByText("is a PDF, not plain text").waitFor();
  await checking(user, "expr", "⊢ λx:Bool. x : Bool → Bool\n  x:Bool ⊢ x : Bool");
  await press("Read it so");
  await says(/\bvalid.*read in stlc/);
});

journey("rules are searched and edited, and the other tabs use the edited file", async ({ page, tab, choose, box, says, press }) => {
  await choose("Language", "expr");
  await tab("Rules");
  await says(/14 rules of expr/);
  await page.getByRole("searchbox").fill("iftrue");
  assert.deepEqual(await textsOf(page, "#sheet .name"), ["If-True"]);
  await press("Extend");
  const start = await box("Your rule file").inputValue();
  await box("Your rule file").fill(`${start}  --- Odd, replaces Num\n  i ⇓ 7 @\n`);
  await says(/1 mistake/);
  assert.deepEqual(await textsOf(page, "#rules .copy .error"), ["@"]);
  await box("Your rule file").fill(`${start}  --- Odd, replaces Num\n  i ⇓ 7\n`);
  await says(/14 rules of edited/);
  await tab("Derive");
  await box("Program").fill("1 + 2");
  await says(/result 14/);
});

journey("work survives a reload, a link holds it whole, and its text stays text", async (user) => {
  const { page, box, says, press } = user;
  const proof = '· ⊢ "<img src=x>" ⇓ "</script><b>"';
  await box("Program").fill("7 * 3");
  await checking(user, "javascripty", proof);
  await page.reload();
  await says(/invalid/);
  await press("Copy link");
  await page.getByText("The link is copied").waitFor();
  const link = await page.evaluate("navigator.clipboard.readText()");
  const friend = await visit({}, link);
  await friend.says(/invalid/);
  assert.equal(await friend.box("Proof").inputValue(), proof);
  assert.equal(await friend.page.locator("img[src=x], b").count(), 0);
  await friend.tab("Derive");
  await friend.says(/result 21/);

  await box("Proof").fill("· ⊢ 1 ⇓ 1");
  await page.waitForURL((it) => it.href !== link);
  await page.goto(link);
  await says(/invalid/);
  await press("Bring mine back");
  await says(/\bvalid/);
  await page.goto(link.slice(0, -20));
  await page.getByText("This link is damaged").waitFor();
  assert.deepEqual(friend.troubles, []);
});

journey("on a phone every tab fits, and the keyboard reaches each", async ({ page, says }) => {
  await says(/result/);
  await page.getByRole("tab", { name: "Derive" }).focus();
  for (const words of [/ready/, /loaded/, /result/]) {
    await page.keyboard.press("ArrowRight");
    await says(words);
    assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 360);
  }
}, { viewport: { width: 360, height: 700 } });
