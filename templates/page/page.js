// The page of one document: its sections, the rule of the step that is pointed at, and its buttons.
import { select } from "./elements.js";
import { addSection, explain } from "./sections.js";
import { switchTheme } from "./theme.js";

/** @type {import("./formulas.js").Data} */
const data = JSON.parse(select("#data").textContent ?? "");

/** @type {import("./figure.js").Host} */
const host = { onPoint: (step) => explain(select("aside"), data, step) };

select("aside").hidden = !data.sections.some((section) => section.kind === "figure");
const figures = data.sections.flatMap((section) => addSection(select("main"), data, section, host) ?? []);

addEventListener("resize", () => figures.forEach((it) => it.scale()));
document.addEventListener("keydown", ({ key }) => {
  if (key !== "ArrowLeft" && key !== "ArrowRight") return;
  figures.filter((it) => it.isTrace).forEach((it) => it.move(key === "ArrowLeft" ? -1 : 1));
});
select("#theme").onclick = switchTheme;
select("#copy").onclick = async () => {
  const latex = /** @type {HTMLTextAreaElement} */ (select("#latex"));
  try {
    await navigator.clipboard.writeText(latex.value);
    select("#copy").textContent = "Copied";
  } catch {
    // Without access to the clipboard, the text is shown selected.
    latex.hidden = false;
    latex.select();
  }
};
