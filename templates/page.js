"use strict";

/**
 * @typedef {object} Step
 * @property {string} conclusion
 * @property {?string} label
 * @property {boolean} bar
 * @property {number[]} premises
 * @property {string[]} conditions
 * @property {?string} mistake
 * @property {?number} rule The step that shows its rule.
 * @property {[string, string][]} bindings
 *
 * @typedef {object} Block
 * @property {number[]} roots
 * @property {boolean} trace
 * @property {string} text
 */

/** @param {string} selector */
const select = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/** @type { {steps: Step[], blocks: Block[]} } */
const { steps, blocks } = JSON.parse(select("#data").textContent ?? "");

/** A browser cannot draw a huge tree at once, so unfolding stops after about this many steps. */
const AT_FIRST = 25;
const AT_MOST = 2000;
const DEEPEST = 150;

/** The steps whose premises are shown. @type {Set<number>} */
const unfolded = new Set();

/** @param {string} tag @param {string} className @param {(Node | string)[]} children */
function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/** Unfolds from the root up, level by level. @param {number} root @param {number} budget */
function unfold(root, budget) {
  let level = [root];
  for (let depth = 0; depth < DEEPEST && budget > 0 && level.length > 0; depth++) {
    level.forEach((id) => unfolded.add(id));
    level = level.flatMap((id) => steps[id].premises);
    budget -= level.length;
  }
}

/** @param {Step} step */
function explain(step) {
  const rule = step.rule === null ? [] : [element("div", "figure", draw(step.rule, true))];
  const lines = step.bindings.map(([name, value]) => `${name} = ${value}`);
  select("aside").replaceChildren(...rule, element("pre", "", lines.join("\n") || step.mistake || step.conclusion));
}

/** @param {number} id @param {boolean} isRule @returns {HTMLElement} */
function draw(id, isRule = false) {
  const step = steps[id];
  const isOpen = isRule || unfolded.has(id) || step.premises.length === 0;
  const conditions = step.conditions.map((text) => element("span", "condition", text));
  const above = isOpen ? [...step.premises.map((premise) => draw(premise, isRule)), ...conditions] : ["⋮"];
  const conclusion = element(isRule ? "span" : "button", "conclusion", step.conclusion);
  const classes = `step${step.bar ? " bar" : ""}${step.mistake ? " wrong" : ""}`;
  const whole = element("div", classes, element("div", "premises", ...above), element("span", "label", step.label ?? ""), conclusion);
  if (step.mistake) whole.append(element("div", "mistake", step.mistake));
  if (isRule) return whole;
  conclusion.id = `step-${id}`;
  conclusion.onmouseenter = conclusion.onfocus = () => explain(step);
  if (step.premises.length > 0) {
    conclusion.setAttribute("aria-expanded", String(isOpen));
    conclusion.onclick = () => {
      if (!unfolded.delete(id)) unfolded.add(id);
      whole.replaceWith(draw(id));
      select(`#step-${id}`).focus();
    };
  }
  return whole;
}

/** Adds a block to the page, and gives the function that draws it again. @param {Block} block */
function show(block) {
  const [figures, position] = [element("div", ""), element("span", "position")];
  const [back, forth] = [element("button", "back", "← Previous"), element("button", "forth", "Next →")];
  const isStepped = block.trace && block.roots.length > 1;
  let current = 0;
  const redraw = () => {
    const roots = isStepped ? [block.roots[current]] : block.roots;
    figures.replaceChildren(...roots.map((root) => element("div", "figure", draw(root))));
    position.textContent = `Step ${current + 1} of ${block.roots.length}`;
  };
  /** @param {number} by */
  const move = (by) => {
    current = Math.max(0, Math.min(block.roots.length - 1, current + by));
    redraw();
  };
  back.onclick = () => move(-1);
  forth.onclick = () => move(1);
  if (isStepped) {
    select("main").append(element("nav", "", back, forth, position));
    document.addEventListener("keydown", ({ key }) => {
      if (key === "ArrowLeft" || key === "ArrowRight") move(key === "ArrowLeft" ? -1 : 1);
    });
  }
  select("main").append(figures, ...(block.text ? [element("pre", "", block.text)] : []));
  return redraw;
}

const redraws = blocks.map(show);

/** @param {number} budget */
function unfoldAll(budget) {
  unfolded.clear();
  blocks.flatMap((block) => block.roots).forEach((root) => unfold(root, budget));
  redraws.forEach((redraw) => redraw());
}

select("#unfold").onclick = () => unfoldAll(AT_MOST);
select("#fold").onclick = () => unfoldAll(0);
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
unfoldAll(steps.some((step) => step.mistake) ? AT_MOST : AT_FIRST);
