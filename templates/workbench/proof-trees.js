// The trees of a proof, with each step marked as right, wrong or open.
import { element } from "../page/elements.js";
import { addSection } from "../page/sections.js";
import { arrange, drawnAs, outlineOf, treeOf, unfolded } from "../page/trees.js";

/**
 * @typedef {object} DrawnStep
 * @property {HTMLElement} conclusion
 * @property {HTMLElement} pane
 * @property {import("./protocol.js").Drawing} drawing
 * @property {import("../page/formulas.js").Step} step
 */

/** A wider tree scrolls. */
const LEAST_ZOOM = 0.7;
const LARGEST_ZOOM = 1.2;

/**
 * It gives each drawn step, by its index in the proof.
 * @param {HTMLElement} sheet
 * @param {import("./protocol.js").Judged} judged
 * @param {boolean} isOutline
 * @param {(index: number) => void} onChoose
 */
export function drawProof(sheet, judged, isOutline, onChoose) {
  /** @type {Map<number, DrawnStep>} */
  const drawn = new Map();
  /** @type {HTMLElement[]} */
  const canvases = [];

  /** @param {import("./protocol.js").Drawing} drawing @param {import("../page/trees.js").Place} place @param {HTMLElement} pane */
  function mark(drawing, place, pane) {
    const step = drawing.steps[place.id];
    const conclusion = drawnAs.get(place);
    const index = step.written;
    if (conclusion && index !== null) {
      const { state } = judged.steps[index];
      conclusion.closest(".step, li")?.classList.add(state);
      conclusion.append(element("span", "spoken", `, ${state}`));
      conclusion.onclick = () => onChoose(index);
      drawn.set(index, { conclusion, pane, drawing, step });
    }
    place.premises?.forEach((it) => mark(drawing, it, pane));
  }

  /** @param {HTMLElement} parent @param {import("./protocol.js").Drawing} drawing @param {number} root */
  function addTree(parent, drawing, root) {
    const place = unfolded(drawing, root, Infinity, Infinity);
    const reader = { onPoint() {} };
    const tree = isOutline ? element("ul", "outline", outlineOf(drawing, place, reader)) : treeOf(drawing, place, reader);
    const canvas = element("div", "canvas", tree);
    mark(drawing, place, parent.appendChild(element("div", "pane", canvas)));
    canvases.push(canvas);
  }

  sheet.replaceChildren();
  for (const drawing of judged.drawings) {
    const own = sheet.appendChild(element("div", drawing.small_capitals ? "small-capitals" : ""));
    for (const section of drawing.sections) {
      if (section.kind === "figure") section.roots.forEach((root) => addTree(own, drawing, root));
      else addSection(own, drawing, section);
    }
  }
  if (isOutline) return drawn;
  arrange(...canvases.map((it) => it.children[0]));
  const zooms = canvases.map((it) => Math.min(LARGEST_ZOOM, Math.max(LEAST_ZOOM, ((it.parentElement?.clientWidth ?? 0) - 2) / it.offsetWidth)));
  canvases.forEach((it, index) => (it.style.zoom = String(zooms[index])));
  return drawn;
}
