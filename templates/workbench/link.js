// The address holds the whole work after its `#`, which a browser sends to no server.
import { button, select } from "../page/elements.js";
import { copy } from "./exports.js";
import { notify } from "./messages.js";
import { change, keep, recall, setup, state, stateOf, watch } from "./state.js";

/** Browsers refuse to change the address many times a second. */
const PAUSE = 300;

/** @param {string} text */
async function packed(text) {
  const stream = new Blob([text]).stream().pipeThrough(new CompressionStream("deflate-raw"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (it) => String.fromCharCode(it)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** @param {string} code */
async function unpacked(code) {
  const bytes = Uint8Array.from(atob(code.replaceAll("-", "+").replaceAll("_", "/")), (it) => it.charCodeAt(0));
  let size = 0;
  // A short link can unpack to more than a browser holds.
  const limit = new TransformStream({
    transform(chunk, out) {
      size += chunk.length;
      if (size > 4 * setup.largest_request) throw new RangeError("the link is too large");
      out.enqueue(chunk);
    },
  });
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate-raw")).pipeThrough(limit)).text();
}

async function updateAddress() {
  const hash = `#${await packed(JSON.stringify(state))}`;
  history.replaceState(null, "", hash);
  keep("sessionStorage", "hash", hash);
  return location.href;
}

/** The work that was here is kept, to be brought back. */
async function followLink() {
  if (location.hash.length < 2 || location.hash === recall("sessionStorage", "hash")) return;
  let linked;
  try {
    linked = stateOf(JSON.parse(await unpacked(location.hash.slice(1))));
  } catch {
    return notify("This link is damaged, or was cut short.");
  }
  const earlier = { ...state };
  const isLost = (/** @type {"program" | "proof" | "rules"} */ it) =>
    earlier[it].trim() !== "" && earlier[it] !== linked[it] && !(it === "program" && earlier.isExample);
  change(linked);
  if (isLost("program") || isLost("proof") || isLost("rules")) {
    notify("This is the link's work.", button("Bring mine back", () => change(earlier)));
  }
}

export async function startLinks() {
  select("#link").onclick = async () => copy(await updateAddress(), "The link is copied. It holds all of your work.");
  addEventListener("hashchange", followLink);
  await followLink();
  let timer = 0;
  watch(null, () => {
    clearTimeout(timer);
    timer = setTimeout(updateAddress, PAUSE);
  });
}
