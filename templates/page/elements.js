// Building the page. Text goes in only as text.

/** @param {string} tag @param {string} className @param {(Node | string)[]} children */
export function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/** @param {string} text @param {() => void} onclick @param {string} [name] For a screen reader. */
export function button(text, onclick, name) {
  const made = Object.assign(document.createElement("button"), { textContent: text, onclick });
  if (name) made.ariaLabel = made.title = name;
  return made;
}

/** @param {string} selector */
export const select = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));
