// What turns into a symbol as it is typed.

/** `|->` has become `⊢` by the time of its `>`. */
const SPELLINGS = new Map([
  ["==>", "⇓"],
  ["-->", "→"],
  ["|-", "⊢"],
  ["⊢>", "↦"],
  ["\\lambda", "λ"],
  ["\\Gamma", "Γ"],
  ["\\sigma", "σ"],
  ["\\tau", "τ"],
]);

/** The symbol for the end of a line, and how many characters it replaces. @param {string} line */
function symbolAtEnd(line) {
  const isInString = (line.replace(/\\./g, "").match(/"/g)?.length ?? 0) % 2 === 1;
  for (const [spelling, symbol] of SPELLINGS) {
    // As in `a ||-1`, a sign before it makes it part of something else.
    const isWhole = line.endsWith(spelling) && !line.endsWith(spelling[0] + spelling);
    if (isWhole && !isInString) return { symbol, length: spelling.length };
  }
  return null;
}

/** Undoing takes back only the symbol. @param {HTMLTextAreaElement | HTMLInputElement} box @param {() => boolean} isWanted */
export function offerSymbols(box, isWanted) {
  box.addEventListener("input", (event) => {
    const { inputType, data } = /** @type {InputEvent} */ (event);
    const end = box.selectionStart ?? 0;
    if (inputType !== "insertText" || data?.length !== 1 || !isWanted()) return;
    const found = symbolAtEnd(box.value.slice(box.value.lastIndexOf("\n", end - 1) + 1, end));
    if (!found) return;
    box.setSelectionRange(end - found.length, end);
    insert(box, found.symbol);
  });
}

/** Types over the selection. Only this old command keeps the browser's own undo. @param {HTMLTextAreaElement | HTMLInputElement} box @param {string} text */
export function insert(box, text) {
  if (document.execCommand("insertText", false, text)) return;
  box.setRangeText(text, box.selectionStart ?? 0, box.selectionEnd ?? 0, "end");
  box.dispatchEvent(new Event("input"));
}
