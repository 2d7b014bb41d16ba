// The Derive tab.
import { element, select } from "../page/elements.js";
import { tableOf } from "../page/formulas.js";
import { addSection, explain } from "../page/sections.js";
import { editorOf, reportIn, scrollWithin } from "./editor.js";
import { ask } from "./engine.js";
import { awaitStatus, showStatus } from "./messages.js";
import { IS_NARROW, languageWork, state } from "./state.js";
import { offerSymbols } from "./symbols.js";

/** @typedef {import("./protocol.js").Drawing} Drawing */

const LARGEST_ZOOM = 1.3;

const editor = editorOf("#program", "program", () => ({ isExample: false }));
const sheet = select("#derivation");
const explanation = select("#derive-rule");

/** @type {import("../page/figure.js").View} */
const view = { current: 0, isOutline: IS_NARROW, zoom: null };
let showsGraph = false;
let hasGraph = false;
/** @type {{draw: () => void}[]} */
let figures = [];

const work = () => ({ ...languageWork(), text: state.program });

/** The terms of a trace beside the tree of one step. Choosing a term shows the step that leaves it.
 * @param {Drawing} drawing @param {import("../page/formulas.js").Table} chain */
function addChain(drawing, chain) {
  const table = tableOf(drawing, chain);
  const pane = Object.assign(element("div", "chain", table), { tabIndex: 0, role: "group", ariaLabel: "The terms of the trace" });
  const place = element("div", "stepper");
  sheet.append(element("div", "trace", pane, place));
  /** @param {number} current */
  const onMove = (current) => {
    [...table.children].forEach((row, index) => (row.ariaCurrent = index === current ? "step" : null));
    scrollWithin(pane, table.children[current]);
  };
  return { pane, table, place, onMove };
}

/** @param {Drawing} drawing */
function draw(drawing) {
  figures = [];
  sheet.replaceChildren();
  sheet.parentElement?.classList.toggle("small-capitals", drawing.small_capitals);
  explanation.replaceChildren(element("p", "", "Point at a step to see its rule. Click it to fold it."));
  /** @type {?ReturnType<typeof addChain>} */
  let chain = null;
  for (const section of drawing.sections) {
    if (section.kind === "table" && section.is_chain) {
      chain = addChain(drawing, section);
      continue;
    }
    const own = figures.length > 0 ? { ...view } : view;
    const host = { view: own, largest: LARGEST_ZOOM, onMove: chain?.onMove, onPoint: (/** @type {import("../page/formulas.js").Step} */ step) => explain(explanation, drawing, step) };
    const figure = addSection(chain && section.kind === "figure" ? chain.place : sheet, drawing, section, host);
    if (!figure) continue;
    figures.push(figure);
    if (!chain) continue;
    [...chain.table.children].forEach((row, index) => row.addEventListener("click", () => figure.move(index - own.current)));
    chain.pane.onkeydown = (event) => {
      if (event.key !== "ArrowUp" && event.key !== "ArrowDown") return;
      event.preventDefault();
      figure.move(event.key === "ArrowUp" ? -1 : 1);
    };
    chain = null;
  }
  explanation.hidden = figures.length === 0;
}

/** @param {import("./protocol.js").Message[]} messages */
function report(messages) {
  reportIn(editor, select("#derive-messages"), messages);
}

/** @param {string} text */
function showInstead(text) {
  figures = [];
  sheet.replaceChildren(element("p", "empty", text));
  explanation.hidden = true;
}

async function drawGraph() {
  const answer = await ask("graph", work());
  if (answer?.done) draw(answer.done.drawing);
  else if (answer) showInstead(`There is no graph: ${answer.failed[0].title}.`);
}

async function update() {
  if (!state.program.trim()) {
    report([]);
    showInstead("Type a program, or pick an example. Its derivation follows each keystroke.");
    return showStatus("plain", "ready");
  }
  awaitStatus();
  const answer = await ask("derive", work());
  if (!answer) return;
  // While a program is half typed, its last tree stays.
  sheet.classList.toggle("stale", !answer.done);
  report(answer.done?.messages ?? answer.failed ?? []);
  if (!answer.done) return showStatus("wrong", "not derived", answer.failed[0].title);
  const { results, messages, semantics, has_graph, is_cut, drawing } = answer.done;
  if (messages.length > 0) showStatus("wrong", "no result", messages[0].title);
  else showStatus("right", "result", `${results.map((it) => `\`${it}\``).join(", ")} by the semantics ${semantics}`);
  hasGraph = has_graph;
  select("#views").hidden = !hasGraph;
  if (hasGraph && showsGraph) return drawGraph();
  if (drawing.sections.length === 0) return showInstead("There is no derivation to draw.");
  draw(drawing);
  if (is_cut) sheet.append(element("p", "quiet", "The tree is too large to draw whole, so its upper levels are left out."));
}

/** @param {boolean} isGraph */
function chooseView(isGraph) {
  showsGraph = isGraph;
  select("#show-graph").ariaPressed = String(isGraph);
  select("#show-trace").ariaPressed = String(!isGraph);
  update();
}

select("#show-trace").onclick = () => chooseView(false);
select("#show-graph").onclick = () => chooseView(true);
offerSymbols(editor.box, () => true);

/** @type {import("./tabs.js").Tab} */
export const deriveTab = {
  fields: ["program"],
  update,
  refit: () => figures.forEach((it) => it.draw()),
  exported: () => ({ subject: hasGraph && showsGraph ? "graph" : "derivation", work: work() }),
};
