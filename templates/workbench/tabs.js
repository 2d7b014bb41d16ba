// The three tabs. Only the one that is shown does any work.
import { select } from "../page/elements.js";
import { cancel } from "./engine.js";
import { change, state, watch } from "./state.js";

/**
 * @typedef {object} Tab
 * @property {(keyof import("./state.js").State)[]} fields What it shows depends on these, and on the language.
 * @property {() => void} update
 * @property {() => void} refit
 * @property {() => {subject: string, work: import("./protocol.js").Work}} exported
 */

/** @param {Record<string, Tab>} tabs By the id of their panels. */
export function startTabs(tabs) {
  const names = Object.keys(tabs);
  const name = () => (names.includes(state.tab) ? state.tab : names[0]);
  /** What the shown tab was last updated for. @type {unknown[]} */
  let shown = [];

  function update() {
    const tab = tabs[name()];
    const inputs = [name(), state.language, state.semantics, state.rules, ...tab.fields.map((it) => state[it])];
    if (inputs.every((it, index) => it === shown[index])) return;
    shown = inputs;
    for (const it of names) {
      select(`#${it}`).hidden = it !== name();
      Object.assign(select(`#${it}-tab`), { ariaSelected: String(it === name()), tabIndex: it === name() ? 0 : -1 });
    }
    cancel("derive", "graph", "check", "suggest", "advise", "edit", "rules");
    tab.update();
  }

  names.forEach((it, index) => {
    const control = select(`#${it}-tab`);
    control.onclick = () => change({ tab: it });
    control.onkeydown = ({ key }) => {
      const to = { ArrowRight: index + 1, ArrowLeft: index - 1, Home: 0, End: -1 }[key];
      if (to === undefined) return;
      change({ tab: names.at(to % names.length) });
      select(`#${name()}-tab`).focus();
    };
  });
  watch(null, update);
  update();
  return () => tabs[name()];
}
