// The Check tab. The text is the one source of truth: a click only rewrites it.
import { button, element, select } from "../page/elements.js";
import { focusCoach, showAdvice, showPrompt, showRefusal, showRule } from "./coach.js";
import { editorOf, reportIn, scrollWithin } from "./editor.js";
import { ask, cancel } from "./engine.js";
import { awaitStatus, counted, notifyFailure, showStatus } from "./messages.js";
import { drawProof } from "./proof-trees.js";
import { IS_NARROW, bind, change, languageWork, state, watch } from "./state.js";
import { offerSymbols } from "./symbols.js";

/**
 * @typedef {import("./protocol.js").Position} Position
 * @typedef {import("./protocol.js").Judged} Judged
 * @typedef {Pick<import("./state.js").State, "proof" | "goal" | "fileName" | "attachments" | "detects">} Version
 */

/** In milliseconds after the last keystroke, so that this slower work never delays a verdict. */
const ADVICE_PAUSE = 150;
const SUGGESTION_PAUSE = 900;
/** @type {Record<string, "right" | "open">} */
const TONES = { valid: "right", incomplete: "open" };

const sheet = select("#trees");
const editor = editorOf("#proof", "proof", () => (isAllReplaced ? { fileName: "" } : {}));

/** Of the text as it is, or null while that is being checked. @type {?Judged} */
let judged = null;
/** @type {Map<number, import("./proof-trees.js").DrawnStep>} */
let drawn = new Map();
/** @type {?number} */
let chosen = null;
let isOutline = IS_NARROW;
let isPlain = true;
let isAllReplaced = false;
/** Whether the last change was a click, after which the next thing to do is chosen. */
let isClicking = false;
/** What was there before each change that was not typed. @type {{before: Version, after: string}[]} */
const history = [];
let adviceTimer = 0;
let suggestionTimer = 0;

function work() {
  const { proof, fileName, attachments, goal, detects, names } = state;
  const own = languageWork();
  return { ...own, files: { ...attachments, ...own.files }, text: proof, name: fileName || undefined, goal: goal || null, detects, names };
}

/** Replaces the proof in a way that Undo takes back. @param {Partial<import("./state.js").State>} changes */
export function replaceProof(changes) {
  const { proof, goal, fileName, attachments, detects } = state;
  history.push({ before: { proof, goal, fileName, attachments, detects }, after: changes.proof ?? proof });
  select("#undo").toggleAttribute("disabled", false);
  change(changes);
}

function undo() {
  change(history.pop()?.before ?? {});
  select("#undo").toggleAttribute("disabled", history.length === 0);
}

/** @param {Position} one @param {Position} other */
const compare = (one, other) => one.line - other.line || one.character - other.character;

/** The step at a position, or else the nearest on its line. @param {Judged} judged @param {Position} position */
function stepAt({ steps }, position) {
  const distances = steps.map(({ range, state }) => {
    if (!range || state === "aside" || position.line < range[0].line || position.line > range[1].line) return Infinity;
    if (compare(position, range[0]) < 0) return range[0].character - position.character;
    return compare(position, range[1]) > 0 ? position.character - range[1].character : 0;
  });
  const least = distances.reduce((one, other) => Math.min(one, other), Infinity);
  return least === Infinity ? null : distances.indexOf(least);
}

/** The first step that is wrong or open and has no such step over it. @param {Judged} judged */
function nextToDo({ steps }) {
  /** @type {(?number)[]} */
  const first = [];
  for (let index = steps.length - 1; index >= 0; index--) {
    const own = ["wrong", "open"].includes(steps[index].state) ? index : null;
    first[index] = steps[index].premises.map((it) => first[it]).find((it) => it !== null) ?? own;
  }
  return first.find((it) => it !== null) ?? null;
}

/** @param {number} step @param {import("./protocol.js").Change} wanted */
async function edit(step, wanted) {
  // A step's index means nothing in a text that has changed since.
  const answer = judged && (await ask("edit", work(), { step, change: wanted }));
  if (answer?.failed) return showRefusal(answer.failed[0].title);
  if (!answer || answer.done === state.proof) return;
  isClicking = true;
  replaceProof({ proof: answer.done });
}

/** @param {Judged} judged @param {number} step @param {boolean} takesFocus */
async function advise(judged, step, takesFocus) {
  const answer = await ask("advise", work(), { step });
  if (!answer?.done) return;
  const mistakes = judged.messages.filter((it) => it.severity === "error" && it.range && stepAt(judged, it.range[0]) === step);
  showAdvice(answer.done, mistakes, state.goal !== "", (wanted) => edit(step, wanted));
  select("#coach").inert = false;
  if (takesFocus) focusCoach(answer.done);
}

function markChosen() {
  drawn.forEach((it, own) => (it.conclusion.ariaCurrent = own === chosen ? "true" : null));
  const shown = chosen === null ? undefined : drawn.get(chosen);
  if (shown) [shown.pane, sheet].forEach((it) => scrollWithin(it, shown.conclusion));
  return shown;
}

/** @param {?number} index @param {"text" | "tree" | "click"} from */
function choose(index, from) {
  if (!judged) return;
  const current = judged;
  clearTimeout(adviceTimer);
  cancel("advise");
  chosen = index;
  const step = index === null ? null : judged.steps[index];
  const shown = markChosen();
  editor.highlight(step?.range ?? null);
  if (step?.range && from !== "text") editor.reveal(step.range);
  if (index !== null && (step?.state === "wrong" || step?.state === "open")) {
    select("#coach").inert = true;
    adviceTimer = setTimeout(() => advise(current, index, from === "click"), from === "text" ? ADVICE_PAUSE : 0);
    return;
  }
  select("#coach").inert = false;
  if (step?.state === "unjudged") showPrompt("This step is judged once the steps around it are mended.");
  else if (shown?.step.rule != null) showRule(shown);
  else showPrompt(drawn.size > 0 ? "Click a step, here or in the text, to see its rule or to work on it." : "");
  if (from === "click") select(judged.trace_end === null ? "#exercise" : "#next-step").focus({ preventScroll: true });
}

function draw() {
  if (!judged) return;
  // A half-typed line may hide every tree, and then the last ones stay.
  const isHidden = judged.drawings.length === 0 && judged.steps.length === 0 && drawn.size > 0;
  sheet.classList.toggle("stale", isHidden);
  sheet.inert = isHidden;
  if (isHidden) return;
  drawn = drawProof(sheet, judged, isOutline, (index) => choose(index, "tree"));
  if (judged.drawings.length > 0) return;
  sheet.append(element("p", "empty", judged.verdict === "unreadable" ? "There is no derivation to draw yet." : "This proof is too large to draw."));
}

async function suggest() {
  const languages = (await ask("suggest", work()))?.done ?? [];
  if (languages.length === 0) return;
  const use = button("Read it so", () => change({ detects: true }));
  select("#suggestion").replaceChildren(element("span", "", `This reads better in ${languages.join(", ")}.`), use);
}

/** @param {import("./protocol.js").Message[]} messages */
function report(messages) {
  reportIn(editor, select("#check-messages"), messages, (range) => choose(judged && stepAt(judged, range[0]), "text"));
}

/** @param {Judged} judged */
function showVerdict({ verdict, errors, holes, languages }) {
  const details = [
    errors > 0 && counted(errors, "error"),
    holes > 0 && counted(holes, "open goal"),
    verdict === "valid" && (state.goal ? "the goal is proved" : "every step follows"),
    languages.length > 0 && `read in ${languages.join(", ")}`,
  ];
  showStatus(TONES[verdict] ?? "wrong", verdict, details.filter(Boolean).join(", "));
}

/** @param {string} text */
function showNoTree(text) {
  drawn = new Map();
  sheet.classList.remove("stale");
  sheet.replaceChildren(element("p", "empty", text));
  editor.highlight(null);
  showPrompt("");
}

async function update() {
  judged = null;
  clearTimeout(adviceTimer);
  clearTimeout(suggestionTimer);
  select("#coach").inert = true;
  select("#suggestion").replaceChildren();
  const wasClicked = isClicking;
  isClicking = false;
  if (!state.proof.trim()) {
    isPlain = true;
    report([]);
    select("#next-step").hidden = true;
    showNoTree("Your proof is drawn here as you write it. Or start a new exercise, and build one by clicking.");
    return showStatus("plain", "ready");
  }
  awaitStatus();
  const answer = await ask("check", work());
  if (!answer) return;
  report(answer.done?.messages ?? answer.failed ?? []);
  select("#next-step").hidden = answer.done?.trace_end == null;
  if (!answer.done) {
    showNoTree("There is no derivation to draw yet.");
    return showStatus("wrong", "unreadable", answer.failed[0].title);
  }
  judged = answer.done;
  isPlain = judged.is_plain;
  showVerdict(judged);
  draw();
  if (wasClicked) choose(nextToDo(judged), "click");
  else choose(document.activeElement === editor.box ? stepAt(judged, editor.caret()) : nextToDo(judged), "text");
  if (judged.errors > 0 && !state.detects) suggestionTimer = setTimeout(suggest, SUGGESTION_PAUSE);
}

async function newExercise() {
  awaitStatus();
  const answer = await ask("exercise", languageWork(), { seed: Math.floor(Math.random() * 2 ** 32) });
  if (!answer) return;
  const before = state.proof;
  isClicking = Boolean(answer.done);
  if (answer.done) replaceProof({ proof: `${answer.done.start}\n`, goal: answer.done.goal, fileName: "", attachments: {}, detects: false });
  else notifyFailure(answer.failed);
  if (state.proof === before && state.tab === "check") update();
}

/** The goal and the files, each with a button that drops it. */
function showChips() {
  /** @param {string} kind @param {string} text @param {Partial<import("./state.js").State>} without */
  const chip = (kind, text, without) =>
    element("span", "chip", element("span", "quiet", kind), element("code", "", text), button("×", () => replaceProof(without), `Drop ${text}`));
  const others = (/** @type {string} */ name) => Object.fromEntries(Object.entries(state.attachments).filter((it) => it[0] !== name));
  select("#chips").replaceChildren(
    ...(state.goal ? [chip("Goal", state.goal, { goal: "" })] : []),
    ...(state.fileName ? [chip("File", state.fileName, { fileName: "" })] : []),
    ...Object.keys(state.attachments).map((name) => chip("With", name, { attachments: others(name) })),
  );
}

/** The coach is left as it is, with its hints and whatever is half typed in it. */
function refit() {
  draw();
  markChosen();
  select("#show-outline").ariaPressed = String(isOutline);
  select("#show-tree").ariaPressed = String(!isOutline);
}

/** @param {boolean} wanted */
function chooseView(wanted) {
  isOutline = wanted;
  refit();
}

document.addEventListener("selectionchange", () => {
  const index = judged && document.activeElement === editor.box ? stepAt(judged, editor.caret()) : chosen;
  if (index !== chosen) choose(index, "text");
});
editor.box.addEventListener("beforeinput", () => (isAllReplaced = editor.box.selectionEnd - editor.box.selectionStart === editor.box.value.length));
editor.box.addEventListener("keydown", (event) => {
  // The browser's own undo knows only what was typed.
  if (!(event.ctrlKey || event.metaKey) || event.key !== "z" || history.at(-1)?.after !== state.proof) return;
  event.preventDefault();
  undo();
});
offerSymbols(editor.box, () => isPlain);
bind("#names", "names");
bind("#detects", "detects");
watch(["goal", "fileName", "attachments"], showChips);
showChips();
refit();
select("#undo").onclick = undo;
select("#exercise").onclick = newExercise;
select("#next-step").onclick = () => judged?.trace_end != null && edit(judged.trace_end, { kind: "continue" });
select("#show-tree").onclick = () => chooseView(false);
select("#show-outline").onclick = () => chooseView(true);

/** @type {import("./tabs.js").Tab} */
export const checkTab = {
  fields: ["proof", "fileName", "attachments", "goal", "detects", "names"],
  update,
  refit,
  exported: () => ({ subject: "proof", work: work() }),
};
