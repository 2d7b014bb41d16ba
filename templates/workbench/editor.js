// A text box with line numbers and underlines. They are drawn on an unseen copy of the text, behind it.
import { element, select } from "../page/elements.js";
import { showMessages } from "./messages.js";
import { change, state, watch } from "./state.js";
import { insert } from "./symbols.js";

/**
 * @typedef {import("./protocol.js").Range} Range
 * @typedef {import("./protocol.js").Position} Position
 * @typedef {{from: number, to: number, className: string}} Stretch Of one line.
 */

const INDENT = "  ";

/** @param {string} text @param {Stretch[]} stretches */
function lineOf(text, stretches) {
  const cuts = [...new Set([0, text.length, ...stretches.flatMap((it) => [it.from, it.to])])].sort((a, b) => a - b);
  // A mistake may be at the end of a line, where there is nothing to underline.
  const padded = text.padEnd(cuts.at(-1) ?? 0, "\u00A0");
  const parts = cuts.slice(1).map((to, index) => {
    const classes = stretches.filter((it) => it.from < to && it.to > cuts[index]).map((it) => it.className);
    const part = padded.slice(cuts[index], to);
    return classes.length > 0 ? element("span", classes.join(" "), part) : part;
  });
  return element("div", stretches.map((it) => `has-${it.className}`).join(" "), ...parts);
}

/** Enter keeps the indentation. Tab is left to move on, so Ctrl with a bracket indents. @param {HTMLTextAreaElement} box @param {KeyboardEvent} event */
function indent(box, event) {
  const { value, selectionStart, selectionEnd } = box;
  const start = value.slice(0, selectionStart).lastIndexOf("\n") + 1;
  const isCommand = event.ctrlKey && !event.altKey || event.metaKey;
  if (event.key === "Enter" && !event.isComposing && !isCommand) {
    event.preventDefault();
    insert(box, `\n${/^[ \t]*/.exec(value.slice(start, selectionStart))?.[0]}`);
  } else if (isCommand && (event.key === "]" || event.key === "[")) {
    event.preventDefault();
    const end = `${value}\n`.indexOf("\n", Math.max(selectionStart, selectionEnd - 1));
    const lines = value.slice(start, end);
    const moved = event.key === "]" ? lines.replace(/^/gm, INDENT) : lines.replace(/^( {1,2}|\t)/gm, "");
    if (moved === lines) return;
    box.setSelectionRange(start, end);
    insert(box, moved);
    const caret = Math.max(start, selectionEnd + moved.length - lines.length);
    box.setSelectionRange(selectionStart === selectionEnd ? caret : start, caret);
  }
}

/**
 * @param {string} selector
 * @param {"program" | "proof" | "rules"} field
 * @param {() => Partial<import("./state.js").State>} [onTyped] What else changes with the text.
 */
export function editorOf(selector, field, onTyped = () => ({})) {
  const box = /** @type {HTMLTextAreaElement} */ (select(selector));
  const copy = Object.assign(element("div", "copy"), { ariaHidden: "true" });
  const stack = element("div", "stack", copy);
  box.replaceWith(stack);
  stack.append(box);
  Object.assign(box, { spellcheck: false, autocapitalize: "off", autocomplete: "off" });
  box.setAttribute("autocorrect", "off");

  /** @type {{range: Range, className: string}[]} */
  let marks = [];
  /** @type {?Range} */
  let chosen = null;
  /** What each line was last drawn from. @type {string[]} */
  let drawn = [];

  /** Only the lines between the first and the last that changed are made again. */
  function draw() {
    const lines = box.value.split("\n").map((text) => ({ text, stretches: /** @type {Stretch[]} */ ([]) }));
    for (const { range: [start, end], className } of chosen ? [...marks, { range: chosen, className: "chosen" }] : marks) {
      lines.slice(start.line, end.line + 1).forEach(({ text, stretches }, index) => {
        const from = index === 0 ? Math.min(start.character, text.length) : text.length - text.trimStart().length;
        const to = start.line + index === end.line ? Math.min(end.character, text.length) : text.length;
        stretches.push({ from, to: Math.max(to, from + 1), className });
      });
    }
    const keys = lines.map((it) => (it.stretches.length > 0 ? `\n${JSON.stringify(it)}` : it.text));
    const shorter = Math.min(keys.length, drawn.length);
    let first = 0;
    while (first < shorter && keys[first] === drawn[first]) first++;
    let kept = 0;
    while (first + kept < shorter && keys.at(-1 - kept) === drawn.at(-1 - kept)) kept++;
    [...copy.children].slice(first, drawn.length - kept).forEach((it) => it.remove());
    const made = new DocumentFragment();
    lines.slice(first, lines.length - kept).forEach((it) => made.append(lineOf(it.text, it.stretches)));
    copy.insertBefore(made, copy.children[first] ?? null);
    drawn = keys;
    box.scrollTo(0, 0);
  }

  /** @param {Position} position */
  const offsetOf = ({ line, character }) => box.value.split("\n", line).reduce((sum, it) => sum + it.length + 1, character);

  function show() {
    if (box.value !== state[field]) {
      // An example may arrive just before a keystroke that was meant to start the text.
      const isAboutToBeReplaced = document.activeElement === box && box.selectionEnd - box.selectionStart === box.value.length;
      box.value = state[field];
      if (isAboutToBeReplaced) box.select();
    }
    // The marks stay until the new ones come, unless they would be on other lines.
    if (state[field].split("\n").length !== drawn.length) [marks, chosen] = [[], null];
    draw();
  }

  box.addEventListener("input", () => change({ ...onTyped(), [field]: box.value }));
  box.addEventListener("keydown", (event) => indent(box, event));
  watch([field], show);
  show();

  return {
    box,
    /** @param {import("./protocol.js").Message[]} messages */
    underline(messages) {
      marks = messages.flatMap(({ range, severity }) => (range && severity !== "note" ? { range, className: severity } : []));
      box.ariaInvalid = String(marks.some((it) => it.className === "error"));
      draw();
    },
    /** @param {?Range} range */
    highlight(range) {
      chosen = range;
      draw();
    },
    /** Selects a range, and scrolls the box to it but not the page. @param {Range} range */
    reveal(range) {
      box.setSelectionRange(offsetOf(range[0]), offsetOf(range[1]));
      const line = copy.children[range[0].line];
      if (line && stack.parentElement) scrollWithin(stack.parentElement, line.querySelector(".chosen, .error") ?? line);
    },
    /** @returns {Position} */
    caret() {
      const lines = box.value.slice(0, box.selectionStart).split("\n");
      return { line: lines.length - 1, character: lines[lines.length - 1].length };
    },
  };
}

/**
 * Underlines messages, and lists them. Choosing one goes to its place.
 * @param {ReturnType<typeof editorOf>} editor
 * @param {Element} list
 * @param {import("./protocol.js").Message[]} messages
 * @param {(range: Range) => void} [onChoose]
 */
export function reportIn(editor, list, messages, onChoose) {
  editor.underline(messages);
  showMessages(list, messages, (range) => {
    editor.box.focus();
    onChoose?.(range);
    editor.reveal(range);
  });
}

/** Brings a part to the middle of a pane, unless it can be seen. @param {Element} pane @param {Element} part */
export function scrollWithin(pane, part) {
  const [outer, inner] = [pane, part].map((it) => it.getBoundingClientRect());
  if (inner.top < outer.top || inner.bottom > outer.bottom) pane.scrollTop += (inner.top + inner.bottom - outer.top - outer.bottom) / 2;
  if (inner.left < outer.left || inner.right > outer.right) pane.scrollLeft += inner.left - outer.left - Math.max(0, outer.width - inner.width) / 2;
}
