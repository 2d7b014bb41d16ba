// The parts of a document, and the rule of one step. Each is added to an element that is on the page.
import { element } from "./elements.js";
import { figureOf } from "./figure.js";
import { formula, tableOf } from "./formulas.js";
import { arrange, treeOf, unfolded } from "./trees.js";

/** The step that shows each rule. @param {import("./formulas.js").Data} data */
export const rulesOf = (data) => data.sections.flatMap((it) => (it.kind === "rules" ? it.roots : []));

/** @param {Element} parent @param {import("./formulas.js").Data} data @param {number[]} ids */
export function addRules(parent, data, ids) {
  const trees = ids.map((id) => treeOf(data, unfolded(data, id, Infinity, Infinity), null));
  parent.append(...trees);
  arrange(...trees);
  return trees;
}

/**
 * A step's rule, and what each metavariable stands for.
 * @param {Element} parent @param {import("./formulas.js").Data} data @param {import("./formulas.js").Step} step
 */
export function explain(parent, data, step) {
  parent.replaceChildren();
  if (step.rule === null) return parent.append(element("p", "", step.mistake ?? "This step uses no rule."));
  addRules(parent, data, [step.rule]);
  const binding = (/** @type {[number, number]} */ [name, value]) =>
    element("span", "formula", ...formula(data, name).childNodes, " = ", ...formula(data, value).childNodes);
  parent.append(element("div", "bindings", ...step.bindings.map((it) => element("div", "", binding(it)))));
}

/**
 * It gives the figure, if the section is one.
 * @param {Element} parent
 * @param {import("./formulas.js").Data} data
 * @param {import("./formulas.js").Section} section
 * @param {import("./figure.js").Host} [host]
 */
export function addSection(parent, data, section, host = { onPoint() {} }) {
  switch (section.kind) {
    case "heading":
    case "paragraph":
      parent.append(element(section.kind === "heading" ? "h2" : "p", "", section.text));
      return null;
    case "table":
      parent.append(tableOf(data, section));
      return null;
    case "picture": {
      const src = `data:image/svg+xml,${encodeURIComponent(section.svg)}`;
      parent.append(Object.assign(new Image(), { src, className: "picture", alt: "The terms, with an arrow for each step" }));
      return null;
    }
    case "rules":
      addRules(parent.appendChild(element("div", "rules")), data, section.roots);
      return null;
    case "figure": {
      const figure = figureOf(data, section.roots, host);
      parent.append(figure.element);
      figure.open();
      return figure;
    }
  }
}
