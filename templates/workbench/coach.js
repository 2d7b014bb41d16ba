// The panel for the chosen step of a proof: its rule or its mistake, and what can be done there by clicking.
import { button, element, select } from "../page/elements.js";
import { addRules, explain, rulesOf } from "../page/sections.js";
import { prose, wordsOf } from "./messages.js";
import { offerSymbols } from "./symbols.js";

/**
 * @typedef {import("./protocol.js").Advice} Advice
 * @typedef {(change: import("./protocol.js").Change) => void} Act
 */

const panel = select("#coach");

/** @param {import("./protocol.js").Drawing} drawing */
const capitals = (drawing) => (drawing.small_capitals ? " small-capitals" : "");

/** A button for each rule. The rule that is pointed at is shown. @param {Advice} advice @param {Act} act */
function addPalette({ rules, named, drawing }, act) {
  const preview = element("div", `explanation${capitals(drawing)}`);
  const roots = rulesOf(drawing);
  /** @param {?string} name */
  const show = (name) => {
    preview.replaceChildren(name === null ? element("p", "", "Point at a rule to see it.") : "");
    addRules(preview, drawing, roots.filter((_, index) => rules[index] === name));
  };
  const choices = [...new Set(rules)].map((name) => {
    const choice = button(name, () => act({ kind: "rule", name }));
    choice.ariaPressed = String(name === named);
    choice.onmouseenter = choice.onfocus = () => show(name);
    return choice;
  });
  panel.append(Object.assign(element("div", `palette${capitals(drawing)}`, ...choices), { role: "group", ariaLabel: "Pick a rule" }), preview);
  show(named);
}

/** The judgment, with a box for each result. @param {Advice} advice @param {Act} act */
function blanksOf({ parts }, act) {
  const boxes = parts.filter((_, index) => index % 2 === 1).map((text, index, all) => {
    const box = Object.assign(document.createElement("input"), { value: text === "?" ? "" : text, placeholder: "?", spellcheck: false });
    Object.assign(box, { ariaLabel: all.length > 1 ? `Result ${index + 1}` : "Result", autocapitalize: "off" });
    const fit = () => (box.size = Math.max(6, box.value.length + 1));
    box.addEventListener("input", fit);
    fit();
    offerSymbols(box, () => true);
    return box;
  });
  const form = element("form", "blanks", ...parts.map((text, index) => (index % 2 ? boxes[(index - 1) / 2] : element("code", "", text))));
  if (boxes.length > 0) form.append(element("button", "primary", "Enter"));
  form.onsubmit = (event) => {
    event.preventDefault();
    act({ kind: "blanks", values: boxes.map((it) => it.value) });
  };
  return form;
}

/** A fix that would give the answer away comes only after the hints. @param {Advice} advice @param {boolean} isUnsolved @param {Act} act */
function helpOf({ hints, fixes, parts }, isUnsolved, act) {
  const said = Object.assign(element("div", "hints"), { ariaLive: "polite" });
  const offers = fixes.map(({ fix, title }) => {
    const offer = element("button", "", ...prose(title));
    offer.onclick = () => act({ kind: "fix", fix });
    offer.hidden = isUnsolved && fix !== "rule" && hints.length > 0;
    return offer;
  });
  const reveal = Object.assign(button("Write this step", () => act({ kind: "reveal" })), { hidden: true });
  const hint = button("Hint", () => {
    said.append(element("p", "", ...prose(hints[said.children.length])));
    hint.textContent = "Another hint";
    if (said.children.length < hints.length) return;
    offers.forEach((it) => (it.hidden = false));
    reveal.hidden = parts.length === 0;
    (reveal.hidden ? offers[0] : reveal)?.focus();
    hint.hidden = true;
  });
  hint.hidden = hints.length === 0;
  return element("div", "assistance", said, element("div", "tools", hint, reveal, ...offers));
}

/** @param {string} text */
export function showPrompt(text) {
  panel.replaceChildren(...(text ? [element("p", "quiet", text)] : []));
}

/** @param {import("./proof-trees.js").DrawnStep} drawn */
export function showRule({ drawing, step }) {
  panel.replaceChildren(element("div", `explanation${capitals(drawing)}`));
  explain(panel.children[0], drawing, step);
}

/** @param {Advice} advice @param {import("./protocol.js").Message[]} mistakes @param {boolean} isExercise @param {Act} act */
export function showAdvice(advice, mistakes, isExercise, act) {
  panel.replaceChildren(...mistakes.map((it) => element("p", "fault", ...wordsOf(it))));
  panel.append(element("div", "work", blanksOf(advice, act), helpOf(advice, isExercise || mistakes.length === 0, act)));
  panel.append(Object.assign(element("p", "fault refusal"), { ariaLive: "polite" }));
  if (advice.rules.length > 0) addPalette(advice, act);
}

/** Why a click changed nothing. @param {string} text */
export function showRefusal(text) {
  panel.querySelector(".refusal")?.replaceChildren(...prose(text));
}

/** Goes to what is due next: a rule where there is none, and else the result. @param {Advice} advice */
export function focusCoach({ named }) {
  const target = panel.querySelector(named ? "input" : ".palette button") ?? panel.querySelector("input, button");
  if (target instanceof HTMLElement) target.focus({ preventScroll: true });
}
