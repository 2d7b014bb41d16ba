// `node benches/keystrokes.mjs ADDRESS|FOLDER`: from a keystroke in the workbench to the frame with its answer.
import { launch } from "../tests/browser/visit.mjs";

const KEYSTROKES = 40;
const FACTORIAL = "const f = function f(n) { return n <= 1 ? 1 : n * f(n - 1) }; f(2)";
const JOBS = [
  { language: "expr", program: "if 2 * 3 = 6 then 4 + 1 else 0" },
  { language: "tapl", program: "(λf:Nat → Nat. λn:Nat. f (f n)) (λk:Nat. succ k) 0" },
  { language: "javascripty", program: FACTORIAL },
];

/** Runs in the page. An answer has come when the panel's messages are replaced. */
function timeNextAnswer(box) {
  const panel = box.closest("section");
  globalThis.elapsed = new Promise((resolve) => {
    box.addEventListener("keydown", ({ timeStamp }) => {
      const observer = new globalThis.MutationObserver(() => {
        observer.disconnect();
        globalThis.requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
      });
      panel.querySelectorAll(".sheet, .messages").forEach((it) => observer.observe(it, { childList: true }));
    }, { once: true });
  });
}

/** Types a character that spoils the text, and takes it back, over and over. */
async function measure(page, box, what) {
  const times = [];
  for (let count = 0; count < KEYSTROKES; count++) {
    await page.waitForTimeout(300);
    await box.evaluate(timeNextAnswer);
    await page.keyboard.press(count % 2 ? "Backspace" : "+");
    times.push(await page.evaluate("elapsed"));
  }
  const summary = (parity) => {
    const own = times.filter((_, count) => count % 2 === parity).sort((one, other) => one - other);
    return `median ${own[KEYSTROKES / 4].toFixed(0)} ms, slowest ${own.at(-1).toFixed(0)} ms`;
  };
  console.log(`${what}: to the error, ${summary(0)}; to the whole tree, ${summary(1)}`);
}

const { visit, close } = await launch(process.argv[2]);
for (const { language, program } of JOBS) {
  const { page, tab, choose, box, says, press } = await visit();
  await choose("Language", language);
  await box("Program").fill(program);
  await says(/result/);
  await measure(page, box("Program"), `${language}, derive`);
  await page.getByText("More formats").click();
  await choose("Format", "outline");
  await press("Copy");
  await page.getByText("Copied.").waitFor();
  const outline = await page.evaluate("navigator.clipboard.readText()");
  await tab("Check");
  await box("Proof").fill(outline);
  await says(/\bvalid/);
  await box("Proof").evaluate((it) => it.setSelectionRange(it.value.indexOf("  by"), it.value.indexOf("  by")));
  await measure(page, box("Proof"), `${language}, check ${outline.split(" by ").length - 1} steps`);
  await page.context().close();
}
await close();
