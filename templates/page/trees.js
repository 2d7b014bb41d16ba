// A derivation as premises over bars, or as an outline.
import { element } from "./elements.js";
import { formula, nameOf } from "./formulas.js";

/**
 * @typedef {import("./formulas.js").Data} Data
 * @typedef {import("./formulas.js").Step} Step
 *
 * @typedef {object} Place One occurrence of a step, since equal ones are stored once.
 * @property {number} id
 * @property {?Place[]} premises Null while it is folded.
 *
 * @typedef {object} Reader What happens when a step is used.
 * @property {(step: Step) => void} onPoint
 * @property {(place: Place) => void} [onToggle] Without it, nothing folds.
 */

/** A browser cannot nest elements without end. */
const DEEPEST = 120;
/** As in the style sheet. */
const PREMISE_GAP = 20;

/** The element that each place's conclusion was last drawn as. @type {WeakMap<Place, HTMLElement>} */
export const drawnAs = new WeakMap();

/** @param {Data} data @param {Place} place */
export function toggle(data, place) {
  place.premises = place.premises ? null : data.steps[place.id].premises.map((id) => ({ id, premises: null }));
}

/** A tree with so many levels open. @param {Data} data @param {number} id @param {number} levels @param {number} most */
export function unfolded(data, id, levels, most) {
  /** @type {Place} */
  const root = { id, premises: null };
  let level = [root];
  for (let depth = 0; depth < Math.min(levels, DEEPEST) && most > 0 && level.length > 0; depth++) {
    level.forEach((place) => toggle(data, place));
    level = level.flatMap((place) => place.premises ?? []);
    most -= level.length;
  }
  return root;
}

/** @param {Data} data @param {Step} step */
function labelOf(data, { name, conditions }) {
  const beside = conditions === null ? [] : [formula(data, conditions)];
  return element("div", "label", nameOf(name), ...beside);
}

/** @param {Data} data @param {Place} place @param {?Reader} reader */
function conclusionOf(data, place, reader) {
  const step = data.steps[place.id];
  const lines = element("span", "lines", ...step.conclusion.map((line) => formula(data, line)));
  const made = element(reader ? "button" : "div", "conclusion", lines);
  if (step.mistake) made.append(element("span", "mistake", step.mistake));
  if (!reader) return made;
  drawnAs.set(place, made);
  made.onmouseenter = made.onfocus = () => reader.onPoint(step);
  const { onToggle } = reader;
  if (onToggle && step.premises.length > 0) {
    made.ariaExpanded = String(place.premises !== null);
    made.onclick = () => onToggle(place);
  }
  return made;
}

/** @param {Step} step */
const stateOf = (step) => (step.mistake ? " wrong" : step.is_hole ? " hole" : "");

/** It needs `arrange` once it is on the page. @param {Data} data @param {Place} place @param {?Reader} reader @returns {HTMLElement} */
export function treeOf(data, place, reader) {
  const step = data.steps[place.id];
  const dots = step.premises.length > 0 ? [element("div", "formula", "⋮")] : [];
  const above = place.premises?.map((premise) => treeOf(data, premise, reader)) ?? dots;
  const bar = step.has_bar ? element("div", "bar", labelOf(data, step)) : element("div", "");
  return element("div", `step${stateOf(step)}`, element("div", "premises", ...above), bar, conclusionOf(data, place, reader));
}

/**
 * Makes each bar span its premises' conclusions, as on paper. All is measured before anything is moved.
 * @param {Element[]} trees
 */
export function arrange(...trees) {
  /** @type {[HTMLElement, string, number][]} */
  const lengths = [];
  /** @param {Element} step @returns {{width: number, left: number, right: number}} */
  const measure = (step) => {
    const [premises, bar, conclusion] = /** @type {HTMLElement[]} */ ([...step.children]);
    const own = (conclusion ?? step).scrollWidth;
    if (!conclusion) return { width: own, left: 0, right: own };
    const above = [...premises.children].map(measure);
    const row = Math.max(0, above.reduce((sum, it) => sum + it.width + PREMISE_GAP, -PREMISE_GAP));
    const last = above.at(-1);
    const [from, to] = last ? [above[0].left, row - last.width + last.right] : [0, 0];
    const length = Math.max(to - from, own);
    const shift = Math.max(0, (length - from - to) / 2);
    const start = shift + (from + to - length) / 2;
    const left = start + (length - own) / 2;
    const width = Math.max(shift + row, start + length + (bar.firstElementChild?.scrollWidth ?? 0));
    lengths.push([premises, "margin-left", shift], [bar, "margin-left", start], [bar, "width", length]);
    lengths.push([conclusion, "margin-left", left], [/** @type {HTMLElement} */ (step), "width", width]);
    return { width, left, right: left + own };
  };
  trees.forEach(measure);
  lengths.forEach(([part, property, pixels]) => part.style.setProperty(property, `${pixels}px`));
}

/** @param {Data} data @param {Place} place @param {Reader} reader @returns {HTMLElement} */
export function outlineOf(data, place, reader) {
  const step = data.steps[place.id];
  const row = element("div", "row", conclusionOf(data, place, reader), labelOf(data, step));
  const premises = (place.premises ?? []).map((premise) => outlineOf(data, premise, reader));
  return element("li", stateOf(step), row, element("ul", "", ...premises));
}
