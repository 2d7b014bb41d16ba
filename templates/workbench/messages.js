// What the page says: the status, lists of messages, and passing notices.
import { button, element, select } from "../page/elements.js";

/** @typedef {import("./protocol.js").Message} Message */

/** An answer that takes longer than this, in milliseconds, is said to be on its way. */
const NOTICEABLE = 200;
const NOTICE_TIME = 5000;
const SIGNS = { error: "✗", hole: "?", note: "i" };

let slowTimer = 0;
let noticeTimer = 0;

/** @param {string} title @returns {Message} */
export const plainMessage = (title) => ({ severity: "error", title, detail: null, help: null, notes: [], range: null, elsewhere: null });

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Backquotes mark a term. @param {string} text */
export function prose(text) {
  const parts = text.split("`");
  return parts.length % 2 === 0 ? [text] : parts.map((it, index) => (index % 2 ? element("code", "", it) : it));
}

/** @param {"right" | "wrong" | "open" | "plain"} tone @param {string} word @param {string} [detail] */
export function showStatus(tone, word, detail = "") {
  clearTimeout(slowTimer);
  document.body.classList.remove("busy");
  const status = select("#status");
  // A screen reader would say it again.
  if (status.textContent === `${word} ${detail}`) return;
  status.replaceChildren(element("strong", tone, word), " ", element("span", "", ...prose(detail)));
}

/** The status is about an earlier text, and must not stay for long. */
export function awaitStatus() {
  clearTimeout(slowTimer);
  slowTimer = setTimeout(() => {
    showStatus("plain", "working…");
    document.body.classList.add("busy");
  }, NOTICEABLE);
}

/** @param {Message} message */
export function wordsOf({ title, detail, help }) {
  return Object.entries({ headline: title, detail, help }).flatMap(([kind, text]) => (text ? element("span", kind, ...prose(text)) : []));
}

/** @param {Element} list @param {Message[]} messages @param {(range: import("./protocol.js").Range) => void} onChoose */
export function showMessages(list, messages, onChoose) {
  const item = (/** @type {Message} */ message) => {
    const { severity, range, elsewhere, notes } = message;
    const sign = Object.assign(element("span", "sign", SIGNS[severity]), { role: "img", ariaLabel: severity });
    const place = range ? button(`line ${range[0].line + 1}`, () => onChoose(range)) : element("span", "quiet", elsewhere ?? "");
    // The page typesets a step's rule itself.
    const more = notes.filter(([heading]) => heading !== "rule").map(([, text]) => element("pre", "", text));
    return element("li", severity, sign, element("div", "", ...wordsOf(message), ...more), place);
  };
  list.replaceChildren(...messages.map(item));
}

/** One with an action stays until it is dismissed. @param {string} text @param {HTMLElement} [action] */
export function notify(text, action) {
  const notice = select("#notice");
  const close = () => notice.replaceChildren();
  clearTimeout(noticeTimer);
  notice.replaceChildren(element("span", "headline", ...prose(text)));
  if (action) {
    action.addEventListener("click", close);
    notice.append(action, button("×", close, "Dismiss"));
  } else {
    noticeTimer = setTimeout(close, NOTICE_TIME);
  }
}

/** @param {Message[]} messages */
export function notifyFailure([{ title, detail, help }]) {
  const text = [title, detail, help].filter(Boolean).join(": ");
  notify(`${text}.`);
}
