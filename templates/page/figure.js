// One tree or trace in its window, with zoom, folding, and the choice of an outline.
import { button, element } from "./elements.js";
import { arrange, drawnAs, outlineOf, toggle, treeOf, unfolded } from "./trees.js";

/** A browser cannot draw a huge tree at once, so unfolding stops after about this many steps. */
const AT_FIRST = 150;
const AT_MOST = 2000;
/** A tree that would be smaller than this opens with its upper levels folded. */
const LEAST_READABLE = 0.6;
const FEWEST_LEVELS = 2;
const ZOOM_STEP = 1.25;

/** @param {import("./trees.js").Place} place @returns {number} */
const heightOf = (place) => 1 + Math.max(0, ...(place.premises ?? []).map(heightOf));

/**
 * @typedef {object} View How a figure is looked at. The next figure in its place can take it over.
 * @property {number} current Which step of a trace.
 * @property {boolean} isOutline
 * @property {?number} zoom Null while the tree is fitted to the window.
 * @property {number} [levels] How many were open, if the last tree had to be folded.
 *
 * @typedef {object} Host The page around a figure.
 * @property {(step: import("./formulas.js").Step) => void} onPoint
 * @property {(current: number) => void} [onMove]
 * @property {View} [view]
 * @property {number} [largest] The most that fitting may enlarge a tree.
 */

/**
 * The figure draws itself when `open` is called, once it is on the page.
 * @param {import("./formulas.js").Data} data
 * @param {number[]} roots
 * @param {Host} host
 */
export function figureOf(data, roots, { onPoint, onMove, largest = 1, view = { current: 0, isOutline: false, zoom: null } }) {
  const canvas = element("div", "canvas");
  const pane = element("div", "window", canvas);
  const position = element("span", "position");
  view.current = Math.min(view.current, roots.length - 1);
  let root = unfolded(data, roots[0], 0, 0);

  const fitting = () => {
    canvas.style.zoom = "1";
    const highest = parseFloat(getComputedStyle(pane).maxHeight);
    return view.isOutline ? 1 : Math.min(largest, (pane.offsetWidth - 4) / canvas.offsetWidth, (highest - 4) / canvas.offsetHeight);
  };
  const scale = () => (canvas.style.zoom = String(view.zoom ?? Math.max(fitting(), LEAST_READABLE / 2)));
  const showConclusion = () => {
    const [own, seen] = [drawnAs.get(root) ?? pane, pane].map((it) => it.getBoundingClientRect());
    pane.scrollBy(view.isOutline ? -pane.scrollLeft : (own.left + own.right - seen.left - seen.right) / 2, 0);
    pane.scrollTop = view.isOutline ? 0 : pane.scrollHeight;
  };
  /** @param {import("./trees.js").Place} place */
  const onToggle = (place) => {
    toggle(data, place);
    draw();
    drawnAs.get(place)?.focus();
  };
  function drawUnscaled() {
    const reader = { onPoint, onToggle };
    canvas.style.zoom = "1";
    canvas.replaceChildren(view.isOutline ? element("ul", "outline", outlineOf(data, root, reader)) : treeOf(data, root, reader));
    if (!view.isOutline) arrange(canvas.children[0]);
    outline.ariaPressed = String(view.isOutline);
  }
  function draw() {
    drawUnscaled();
    scale();
  }
  /** @param {number} levels @param {number} most */
  const unfold = (levels, most) => {
    root = unfolded(data, roots[view.current], levels, most);
    draw();
    showConclusion();
  };
  /** @param {number} levels */
  const isReadable = (levels) => {
    root = unfolded(data, roots[view.current], levels, AT_FIRST);
    drawUnscaled();
    return fitting() >= LEAST_READABLE;
  };
  /** Each try lays the tree out, so the levels are found by halving, after a try of those that fitted last. */
  const drawMostThatFits = () => {
    const all = heightOf(unfolded(data, roots[view.current], Infinity, AT_FIRST)) - 1;
    const guesses = view.levels ? [view.levels + 1, view.levels, all] : [all];
    let [enough, tooMany] = [Math.min(FEWEST_LEVELS, all), all + 1];
    let isDrawn = false;
    while (tooMany - enough > 1) {
      const levels = guesses.find((it) => enough < it && it < tooMany) ?? Math.floor((enough + tooMany) / 2);
      isDrawn = isReadable(levels);
      if (isDrawn) enough = levels;
      else tooMany = levels;
    }
    if (!isDrawn) isReadable(enough);
    view.levels = enough < all ? enough : undefined;
  };
  const open = () => {
    // No mistake is folded away.
    if (data.steps.some((step) => step.mistake)) unfold(Infinity, AT_MOST);
    else drawMostThatFits();
    scale();
    showConclusion();
    position.textContent = roots.length > 1 ? `Step ${view.current + 1} of ${roots.length}` : "";
    back.disabled = view.current === 0;
    forth.disabled = view.current === roots.length - 1;
    onMove?.(view.current);
  };
  /** @param {number} by */
  const move = (by) => {
    view.current = Math.max(0, Math.min(roots.length - 1, view.current + by));
    open();
  };
  /** @param {?number} factor */
  const zoomBy = (factor) => {
    view.zoom = factor && Math.min(4, Math.max(0.05, Number(canvas.style.zoom) * factor));
    scale();
    showConclusion();
  };

  const back = button("← Previous", () => move(-1));
  const forth = button("Next →", () => move(1));
  const outline = button("Outline", () => {
    view.isOutline = !view.isOutline;
    view.zoom = null;
    unfold(Infinity, AT_FIRST);
    if (!view.isOutline) open();
  });
  const controls = element("nav", "", ...(roots.length > 1 ? [back, forth] : []), position);
  controls.append(
    button("−", () => zoomBy(1 / ZOOM_STEP), "Zoom out"),
    button("+", () => zoomBy(ZOOM_STEP), "Zoom in"),
    button("Fit", () => zoomBy(null)),
    button("Unfold all", () => unfold(Infinity, AT_MOST)),
    button("Fold all", () => unfold(0, 0)),
    outline,
  );
  return { element: element("section", "figure", controls, pane), open, draw, scale, move, isTrace: roots.length > 1 };
}
