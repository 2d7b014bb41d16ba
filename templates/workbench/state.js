// The user's work, which survives a reload.
import { select } from "../page/elements.js";

/** @type {{has_engine: boolean, largest_request: number, language: ?string, files: Record<string, string>}} */
export const setup = JSON.parse(select("#setup").textContent ?? "");

/** What the rule file in the editor is called. */
export const OWN_RULES = "edited.rules";

/** A phone has no room for a tree, so it starts with outlines. */
export const IS_NARROW = innerWidth < 600;

const BLANK = {
  tab: "derive",
  language: setup.language ?? "expr",
  semantics: "",
  program: "",
  /** Whether the program is an example, which gives way to one of another language. */
  isExample: true,
  proof: "",
  /** The file that the proof came from, whose extension may tell its format. */
  fileName: "",
  /** What the proof includes, by name. @type {Record<string, string>} */
  attachments: {},
  goal: "",
  detects: false,
  names: "optional",
  rules: "",
  format: "latex",
  package: "bussproofs",
  width: "",
  standalone: false,
};

/** @typedef {typeof BLANK} State */

/** Two courses on one host keep their work apart. */
const KEY = `derivant ${location.pathname} ${setup.language ?? ""}`;

/** Storage may be forbidden or full. @param {"localStorage" | "sessionStorage"} store @param {string} name */
export function recall(store, name) {
  try {
    return JSON.parse(window[store].getItem(`${KEY} ${name}`) ?? "null");
  } catch {
    return null;
  }
}

/** @param {"localStorage" | "sessionStorage"} store @param {string} name @param {unknown} value */
export function keep(store, name, value) {
  try {
    window[store].setItem(`${KEY} ${name}`, JSON.stringify(value));
  } catch {
    // The address still holds the work.
  }
}

/** A link may hold anything, so only what has the right type is taken. @param {any} found @returns {State} */
export function stateOf(found) {
  const field = (/** @type {[string, unknown]} */ [name, usual]) => [name, typeof found?.[name] === typeof usual ? found[name] : usual];
  const taken = /** @type {State} */ (Object.fromEntries(Object.entries(BLANK).map(field)));
  const attachments = Object.entries(taken.attachments ?? {}).filter(([, text]) => typeof text === "string");
  const names = ["required", "ignored"].includes(taken.names) ? taken.names : BLANK.names;
  return { ...taken, names, attachments: Object.fromEntries(attachments) };
}

/** Each browser tab has its own work, and a new one starts with the latest. */
export const state = stateOf(recall("sessionStorage", "work") ?? recall("localStorage", "work"));

/** @type {((changed: Partial<State>) => void)[]} */
const watchers = [];

/** Calls a function whenever one of these fields changes. @param {(keyof State)[] | null} fields @param {() => void} watcher */
export function watch(fields, watcher) {
  watchers.push((changed) => (fields?.some((it) => it in changed) ?? true) && watcher());
}

/** @param {Partial<State>} changes */
export function change(changes) {
  const entries = Object.entries(changes).filter(([name, value]) => state[/** @type {keyof State} */ (name)] !== value);
  if (entries.length === 0) return;
  Object.assign(state, changes);
  keep("sessionStorage", "work", state);
  keep("localStorage", "work", state);
  watchers.forEach((it) => it(Object.fromEntries(entries)));
}

/** Keeps a control and a field the same. @param {string} selector @param {keyof State} field */
export function bind(selector, field) {
  const control = /** @type {HTMLInputElement} */ (select(selector));
  const property = control.type === "checkbox" ? "checked" : "value";
  const show = () => Object.assign(control, { [property]: state[field] });
  control.addEventListener("input", () => change({ [field]: control[property] }));
  watch([field], show);
  show();
}

/** What every request is about. @returns {import("./protocol.js").Work} */
export function languageWork() {
  const files = state.language === OWN_RULES ? { ...setup.files, [OWN_RULES]: state.rules } : setup.files;
  return { language: state.language, semantics: state.semantics || null, files };
}
