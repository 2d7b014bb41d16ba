// The choice of language, semantics and example.
import { select } from "../page/elements.js";
import { ask } from "./engine.js";
import { OWN_RULES, change, languageWork, setup, state, stateOf, watch } from "./state.js";

const LONGEST_LABEL = 70;

const [languages, semantics, examples] = ["#language", "#semantics", "#example"].map((it) => /** @type {HTMLSelectElement} */ (select(it)));
const ownOption = new Option(OWN_RULES, OWN_RULES);

/** Of the selected language, once that is known. @type {?import("./protocol.js").Description} */
let description = null;

/** @param {import("./protocol.js").Example} example */
const showExample = (example) => change({ program: example.program, semantics: example.semantics === description?.semantics[0] ? "" : example.semantics, isExample: true });

/** An example gives way to one that suits the language and the semantics. */
function suitExample() {
  const wanted = state.semantics || description?.semantics[0];
  const suitable = description?.examples.filter((it) => it.semantics === wanted) ?? [];
  if (state.isExample && !suitable.some((it) => it.program === state.program)) change({ program: suitable[0]?.program ?? "" });
}

function showChoices() {
  const { about = "", examples: all = [], semantics: names = [] } = description ?? {};
  select("#about").textContent = about.replaceAll("`", "");
  semantics.replaceChildren(new Option("automatic", ""), ...names.map((it) => new Option(it, it)));
  semantics.value = names.includes(state.semantics) ? state.semantics : "";
  const groups = names.map((name) => {
    const group = Object.assign(document.createElement("optgroup"), { label: name });
    all.forEach((it, index) => it.semantics === name && group.append(new Option(it.program.slice(0, LONGEST_LABEL), String(index))));
    return group;
  });
  examples.replaceChildren(new Option("Examples", ""), ...groups.filter((it) => it.children.length > 0));
  examples.hidden = all.length === 0;
}

async function describe() {
  if (state.rules.trim() || state.language === OWN_RULES) languages.prepend(ownOption);
  else ownOption.remove();
  languages.value = state.language;
  if (!languages.value) return change({ language: stateOf(null).language });
  description = null;
  const answer = await ask("describe", languageWork());
  if (!answer?.done) return;
  description = answer.done;
  showChoices();
  suitExample();
}

/** The selected language's own file. */
export const selectedSource = () => setup.files[state.language] ?? description?.source;

export function startLanguages() {
  languages.oninput = () => {
    const program = state.isExample ? "" : state.program;
    change({ language: languages.value, semantics: "", program, detects: false, goal: "" });
  };
  semantics.oninput = () => change({ semantics: semantics.value });
  examples.oninput = () => {
    const example = examples.value && description?.examples[Number(examples.value)];
    if (example) showExample(example);
  };
  watch(["language", "rules"], describe);
  watch(["semantics"], () => {
    semantics.value = state.semantics;
    if (description) suitExample();
  });
  watch(["isExample"], () => (examples.value = state.isExample ? examples.value : ""));
  showChoices();
  describe();
}
