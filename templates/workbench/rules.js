// The Rules tab: the rule sheet, and the editor of one's own rule file.
import { button, element, select } from "../page/elements.js";
import { plainText } from "../page/formulas.js";
import { addSection, rulesOf } from "../page/sections.js";
import { editorOf, reportIn } from "./editor.js";
import { ask } from "./engine.js";
import { download } from "./exports.js";
import { selectedSource } from "./languages.js";
import { awaitStatus, counted, notify, showStatus } from "./messages.js";
import { OWN_RULES, change, languageWork, state, stateOf } from "./state.js";

/** @typedef {import("./protocol.js").Drawing} Drawing */

const sheet = select("#sheet");
const search = /** @type {HTMLInputElement} */ (select("#search"));
const editor = editorOf("#rule-file", "rules", () => ({ language: editor.box.value.trim() ? OWN_RULES : stateOf(null).language, detects: false }));

/** @type {?Drawing} */
let drawn = null;

const work = () => (state.language === OWN_RULES ? { ...languageWork(), text: state.rules, name: OWN_RULES } : languageWork());

/** Case, spaces and the hyphens of names do not count. @param {string} text */
const folded = (text) => text.toLowerCase().replace(/\s|(?<=\p{L})[-_](?=\p{L})/gu, "");

/** @param {Drawing} drawing @param {number} id @returns {string} */
function textOf(drawing, id) {
  const { name, conclusion, premises } = drawing.steps[id];
  const own = [name.map(([text]) => text).join(""), ...conclusion.map((line) => plainText(drawing, line))];
  return [...own.map(folded), ...premises.map((it) => textOf(drawing, it))].join("\n");
}

function draw() {
  const drawing = drawn;
  if (!drawing) return;
  const query = folded(search.value);
  const roots = rulesOf(drawing).filter((it) => textOf(drawing, it).includes(query));
  select("#found").textContent = query ? `${counted(roots.length, "rule")} found` : "";
  sheet.replaceChildren();
  sheet.classList.toggle("small-capitals", drawing.small_capitals);
  if (!query) drawing.sections.forEach((it) => addSection(sheet, drawing, it));
  else if (roots.length > 0) addSection(sheet, drawing, { kind: "rules", roots });
  else sheet.append(element("p", "empty", "No rule of this semantics has that in it."));
}

async function update() {
  awaitStatus();
  const answer = await ask("rules", work());
  if (!answer) return;
  const messages = answer.failed ?? [];
  reportIn(editor, select("#rules-messages"), messages);
  sheet.classList.toggle("stale", !answer.done);
  if (!answer.done) return showStatus("wrong", "not loaded", `${counted(messages.length, "mistake")} in the rule file`);
  drawn = answer.done.drawing;
  showStatus("right", "loaded", `${counted(rulesOf(drawn).length, "rule")} of ${state.language}`);
  draw();
}

/** What was in the editor can be brought back. @param {string} rules */
export function replaceRules(rules) {
  const earlier = state.rules;
  change({ rules, language: OWN_RULES, detects: false, tab: "rules" });
  if (earlier.trim() && earlier !== rules) notify("Your rule file is replaced.", button("Undo", () => change({ rules: earlier })));
}

function extension() {
  const semantics = state.semantics || /** @type {HTMLSelectElement} */ (select("#semantics")).options[1]?.value;
  const advice = "// Rules go here: premises, then `--- Name`, then the conclusion.";
  return `format 1\nextends "${state.language}"\n\nsemantics ${semantics}\n  ${advice}\n`;
}

/** @param {() => string | undefined} makeText */
function startFromSelected(makeText) {
  if (state.language === OWN_RULES) return notify("First select the language to start from.");
  const text = makeText();
  if (text) replaceRules(text);
}

search.oninput = draw;
select("#extend").onclick = () => startFromSelected(extension);
select("#copy-rules").onclick = () => startFromSelected(selectedSource);
select("#save-rules").onclick = () => (state.rules.trim() ? download(OWN_RULES, state.rules) : notify("There is no rule file to save yet."));

/** @type {import("./tabs.js").Tab} */
export const rulesTab = { fields: [], update, refit: draw, exported: () => ({ subject: "rules", work: work() }) };
