// The page of one document: its sections, the rule of the step that is pointed at, and its buttons.
import { element, select } from "./elements.js";
import { figureOf } from "./figure.js";
import { formula, tableOf } from "./formulas.js";
import { arrange, treeOf, unfolded } from "./trees.js";

/** @type {import("./formulas.js").Data} */
const data = JSON.parse(select("#data").textContent ?? "");

/** @param {Element} parent @param {number} id */
function addRule(parent, id) {
  arrange(parent.appendChild(treeOf(data, unfolded(data, id, Infinity, Infinity), null)));
}

/** @param {import("./formulas.js").Step} step */
function explain(step) {
  const aside = select("aside");
  aside.replaceChildren();
  if (step.rule === null) return aside.append(element("p", "", step.mistake ?? "This step uses no rule."));
  addRule(aside, step.rule);
  const binding = (/** @type {[number, number]} */ [name, value]) =>
    element("span", "formula", ...formula(data, name).childNodes, " = ", ...formula(data, value).childNodes);
  aside.append(element("div", "bindings", ...step.bindings.map((it) => element("div", "", binding(it)))));
}

/** @param {import("./formulas.js").Section} section */
function addSection(section) {
  const main = select("main");
  switch (section.kind) {
    case "heading":
    case "paragraph":
      return main.append(element(section.kind === "heading" ? "h2" : "p", "", section.text));
    case "table":
      return main.append(tableOf(data, section));
    case "picture": {
      const src = `data:image/svg+xml,${encodeURIComponent(section.svg)}`;
      return main.append(Object.assign(new Image(), { src, alt: "The terms, with an arrow for each step" }));
    }
    case "rules": {
      const rules = main.appendChild(element("div", "rules"));
      return section.roots.forEach((id) => addRule(rules, id));
    }
    case "figure": {
      const figure = figureOf(data, section.roots, explain);
      main.append(figure.element);
      return figure.open();
    }
  }
}

select("aside").hidden = !data.sections.some((section) => section.kind === "figure");
data.sections.forEach(addSection);

select("#theme").onclick = () => {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
};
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
