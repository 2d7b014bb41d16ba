// Copying and downloading.
import { select } from "../page/elements.js";
import { ask } from "./engine.js";
import { notify, notifyFailure } from "./messages.js";
import { bind, state } from "./state.js";

/** @type {Record<string, string>} */
const EXTENSIONS = { latex: "tex", typst: "typ", markdown: "md", text: "txt", outline: "proof" };
const USUAL_WIDTH = "345pt";

/** @param {string} text @param {string} notice */
export async function copy(text, notice) {
  try {
    await navigator.clipboard.writeText(text);
    notify(notice);
  } catch {
    const box = /** @type {HTMLTextAreaElement} */ (select("#manual-copy textarea"));
    box.value = text;
    /** @type {HTMLDialogElement} */ (select("#manual-copy")).showModal();
    box.select();
  }
}

/** @param {string} name @param {string} text */
export function download(name, text) {
  // With a type of text, a browser may add `.txt` to the name.
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {() => import("./tabs.js").Tab} shownTab */
export function startExports(shownTab) {
  /** @param {string} format @param {"copy" | "download"} action */
  async function give(format, action) {
    const { subject, work } = shownTab().exported();
    const width = state.width.trim() || USUAL_WIDTH;
    const answer = await ask("export", work, { subject, format, width, package: state.package, standalone: state.standalone });
    if (answer?.failed) notifyFailure(answer.failed);
    else if (answer && action === "copy") copy(answer.done, "Copied.");
    else if (answer) download(`${subject}.${EXTENSIONS[format] ?? format}`, answer.done);
  }
  for (const action of /** @type {const} */ (["copy", "download"])) {
    select(`#${action}-latex`).onclick = () => give("latex", action);
    select(`#${action}`).onclick = () => give(state.format, action);
  }
  for (const field of /** @type {const} */ (["format", "package", "width", "standalone"])) bind(`#${field}`, field);

  const menu = /** @type {HTMLDetailsElement} */ (select("#export"));
  document.addEventListener("pointerdown", ({ target }) => (menu.open &&= target instanceof Node && menu.contains(target)));
  menu.onkeydown = ({ key }) => {
    if (key !== "Escape") return;
    menu.open = false;
    select("#export summary").focus();
  };
}
