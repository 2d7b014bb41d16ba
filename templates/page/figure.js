// One tree or trace in its window, with zoom, folding, and the choice of an outline.
import { button, element } from "./elements.js";
import { arrange, drawnAs, outlineOf, toggle, treeOf, unfolded } from "./trees.js";

/** A browser cannot draw a huge tree at once, so unfolding stops after about this many steps. */
const AT_FIRST = 150;
const AT_MOST = 2000;
/** A tree that would be smaller than this opens with its upper levels folded. */
const LEAST_READABLE = 0.6;
const ZOOM_STEP = 1.25;

/**
 * The figure draws itself when `open` is called, once it is on the page.
 * @param {import("./formulas.js").Data} data
 * @param {number[]} roots
 * @param {(step: import("./formulas.js").Step) => void} onPoint
 */
export function figureOf(data, roots, onPoint) {
  const canvas = element("div", "canvas");
  const pane = element("div", "window", canvas);
  const position = element("span", "position");
  let current = 0;
  let isOutline = false;
  /** Null while the tree is fitted to the window. @type {?number} */
  let zoom = null;
  let root = unfolded(data, roots[0], 0, 0);

  const fitting = () => {
    canvas.style.zoom = "1";
    const highest = parseFloat(getComputedStyle(pane).maxHeight);
    return isOutline ? 1 : Math.min(1, (pane.offsetWidth - 4) / canvas.offsetWidth, (highest - 4) / canvas.offsetHeight);
  };
  const scale = () => (canvas.style.zoom = String(zoom ?? Math.max(fitting(), LEAST_READABLE / 2)));
  const showConclusion = () => {
    const [own, seen] = [drawnAs.get(root) ?? pane, pane].map((it) => it.getBoundingClientRect());
    pane.scrollBy(isOutline ? -pane.scrollLeft : (own.left + own.right - seen.left - seen.right) / 2, 0);
    pane.scrollTop = isOutline ? 0 : pane.scrollHeight;
  };
  /** @param {import("./trees.js").Place} place */
  const onToggle = (place) => {
    toggle(data, place);
    draw();
    drawnAs.get(place)?.focus();
  };
  function draw() {
    const reader = { onPoint, onToggle };
    canvas.style.zoom = "1";
    canvas.replaceChildren(isOutline ? element("ul", "outline", outlineOf(data, root, reader)) : treeOf(data, root, reader));
    if (!isOutline) arrange(canvas.children[0]);
    scale();
    outline.ariaPressed = String(isOutline);
  }
  /** @param {number} levels @param {number} most */
  const unfold = (levels, most) => {
    root = unfolded(data, roots[current], levels, most);
    draw();
    showConclusion();
  };
  const open = () => {
    // No mistake is folded away.
    const hasMistake = data.steps.some((step) => step.mistake);
    unfold(Infinity, hasMistake ? AT_MOST : AT_FIRST);
    for (let levels = 12; levels > 1 && !hasMistake && fitting() < LEAST_READABLE; levels--) unfold(levels, AT_FIRST);
    scale();
    showConclusion();
    position.textContent = roots.length > 1 ? `Step ${current + 1} of ${roots.length}` : "";
    back.disabled = current === 0;
    forth.disabled = current === roots.length - 1;
  };
  /** @param {number} by */
  const move = (by) => {
    current = Math.max(0, Math.min(roots.length - 1, current + by));
    open();
  };
  /** @param {?number} factor */
  const zoomBy = (factor) => {
    zoom = factor && Math.min(4, Math.max(0.05, Number(canvas.style.zoom) * factor));
    scale();
    showConclusion();
  };

  const back = button("← Previous", () => move(-1));
  const forth = button("Next →", () => move(1));
  const outline = button("Outline", () => {
    isOutline = !isOutline;
    zoom = null;
    unfold(Infinity, AT_FIRST);
    if (!isOutline) open();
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
  addEventListener("resize", scale);
  document.addEventListener("keydown", ({ key }) => {
    if (roots.length > 1 && (key === "ArrowLeft" || key === "ArrowRight")) move(key === "ArrowLeft" ? -1 : 1);
  });
  return { element: element("section", "figure", controls, pane), open };
}
