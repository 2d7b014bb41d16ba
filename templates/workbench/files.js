// Files that are dropped on the page, or opened. The engine decodes them, as the command would.
import { select } from "../page/elements.js";
import { replaceProof } from "./check.js";
import { ask } from "./engine.js";
import { notify, notifyFailure } from "./messages.js";
import { replaceRules } from "./rules.js";
import { OWN_RULES, change, languageWork, setup, state } from "./state.js";

/** @typedef {{name: string, text: string}} Opened */

const PROOFS = /\.(tex|md|typ|proof|ipynb|org|json)$/i;
const MACROS = /\.(sty|cls)$/i;

/** @param {File} file @returns {Promise<?Opened>} */
async function opened(file) {
  const { name } = file;
  if (file.size > setup.largest_request) {
    notify(`${name} is past the workbench's limit of ${setup.largest_request >> 20} MiB.`);
    return null;
  }
  const bytes = Array.from(new Uint8Array(await file.arrayBuffer()), (it) => String.fromCharCode(it)).join("");
  const answer = await ask("decode", languageWork(), { name, bytes });
  if (answer?.failed) notifyFailure(answer.failed);
  return answer && !answer.failed ? { name, text: answer.done } : null;
}

/** The one that is checked is the whole document, or else the one that no other names. @param {Opened[]} files */
function openProof(files) {
  const candidates = files.filter((it) => !MACROS.test(it.name));
  const isNamed = (/** @type {Opened} */ file) => files.some((it) => it !== file && it.text.includes(file.name.replace(/\.tex$/, "")));
  const main = candidates.find((it) => it.text.includes("\\begin{document}")) ?? candidates.find((it) => !isNamed(it)) ?? candidates[0];
  const attachments = Object.fromEntries(files.filter((it) => it !== main).map((it) => [it.name, it.text]));
  if (!main) return replaceProof({ tab: "check", attachments: { ...state.attachments, ...attachments } });
  const hasCourse = setup.language !== null || state.language === OWN_RULES;
  replaceProof({ tab: "check", proof: main.text, fileName: main.name, attachments, goal: "", detects: !hasCourse });
}

/** @param {File[]} given */
async function open(given) {
  /** @type {Opened[]} */
  const files = [];
  for (const file of given) {
    const own = await opened(file);
    if (own) files.push(own);
  }
  const rules = files.find((it) => it.name.endsWith(".rules"));
  const others = files.filter((it) => it !== rules);
  if (rules) replaceRules(rules.text);
  if (others.length === 1 && state.tab === "derive" && !PROOFS.test(others[0].name)) change({ program: others[0].text, isExample: false });
  else if (others.length > 0) openProof(others);
}

export function startFiles() {
  const chooser = /** @type {HTMLInputElement} */ (select("#files"));
  select("#open-proof").onclick = select("#open-rules").onclick = () => chooser.click();
  chooser.onchange = () => {
    open([...(chooser.files ?? [])]);
    chooser.value = "";
  };
  /** @param {DragEvent} event */
  const onDrag = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", event.type === "dragover");
    if (event.type === "drop") open([...event.dataTransfer.files]);
  };
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) document.addEventListener(type, onDrag);
}
