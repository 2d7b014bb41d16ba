// The data that the page is given, and its lines and tables.
import { element } from "./elements.js";

/**
 * @typedef {[string, string]} Run Some text, and the class that sets it.
 *
 * @typedef {object} Token
 * @property {Run[]} runs
 * @property {?number} meaning The line that a name stands for.
 *
 * @typedef {object} Line
 * @property {[number, number][]} atoms A token, and the gap before it in eighteenths of an em.
 * @property {?[number, number]} redex
 *
 * @typedef {object} Step
 * @property {number[]} conclusion
 * @property {Run[]} name
 * @property {boolean} has_bar
 * @property {boolean} is_hole
 * @property {?number} conditions
 * @property {number[]} premises Each comes before the step.
 * @property {?string} mistake
 * @property {?number} written Which step of a hand-written proof it is.
 * @property {?number} rule The step that shows its rule.
 * @property {[number, number][]} bindings
 *
 * @typedef {{lead: number, sign: number, body: number[], rule: Run[], words: ?string}} Row
 * @typedef {{kind: "table", is_legend: boolean, is_chain: boolean, rows: Row[]}} Table
 * @typedef {{kind: "heading" | "paragraph", text: string}} Prose
 * @typedef {{kind: "figure" | "rules", roots: number[]}} Trees
 * @typedef {Table | Prose | Trees | {kind: "picture", svg: string}} Section
 * @typedef {{small_capitals: boolean, tokens: Token[], lines: Line[], steps: Step[], sections: Section[]}} Data
 */

/** @type {Record<string, string>} */
const SIGNS = { "-": "−", "*": "∗", "'": "′" };
const SPACE = 4.5;

/** @param {Data} data @param {number} id */
export function plainText(data, id) {
  const text = (/** @type {number} */ token) => data.tokens[token].runs.map(([words]) => words).join("");
  return data.lines[id].atoms.map(([token, gap]) => (gap ? " " : "") + text(token)).join("");
}

/** @param {Run} run */
function runOf([text, className]) {
  if (className !== "sign") return element("span", className, text);
  const isLetter = /^[A-Za-zα-ω]/u.test(text);
  return element("span", isLetter ? "italic" : "", text.replace(/[-*']/g, (sign) => SIGNS[sign]));
}

/** @param {Run[]} runs */
export const nameOf = (runs) => element("div", "name", ...runs.map(runOf));

/** A name shows its meaning when it is pointed at. @param {Data} data @param {number} id */
export function formula(data, id) {
  const { atoms, redex } = data.lines[id];
  const whole = element("span", "formula");
  const marked = element("span", "redex");
  atoms.forEach(([token, gap], index) => {
    const { runs, meaning } = data.tokens[token];
    const isMarked = redex !== null && redex[0] <= index && index < redex[1];
    const startsRedex = index === redex?.[0];
    if (gap) {
      const space = element("span", "", " ");
      space.style.wordSpacing = `${(gap - SPACE) / 18}em`;
      (isMarked && !startsRedex ? marked : whole).append(space);
    }
    if (startsRedex) whole.append(marked);
    const own = runs.map(runOf);
    const named = meaning === null ? own : [Object.assign(element("abbr", "", ...own), { title: plainText(data, meaning) })];
    (isMarked ? marked : whole).append(...named);
  });
  return whole;
}

/** @param {Data} data @param {Table} table */
export function tableOf(data, { is_legend, rows }) {
  const made = element("table", "table");
  rows.forEach(({ lead, sign, body, rule, words }, index) => {
    const cells = [
      [is_legend && index === 0 ? "where\u2003" : ""],
      [formula(data, lead)],
      [formula(data, sign)],
      body.map((line) => formula(data, line)),
      [words ?? ""],
      [nameOf(rule)],
    ];
    made.append(element("tr", "", ...cells.map((cell) => element("td", "", ...cell))));
  });
  return made;
}
