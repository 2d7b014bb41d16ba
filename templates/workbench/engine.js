// Asking the engine, which is either the server or WebAssembly in a worker.
import { plainMessage } from "./messages.js";
import { setup } from "./state.js";
import { askWorker } from "./wasm.js";

/** The request of each kind that is under way. @type {Map<string, AbortController>} */
const pending = new Map();

/** @param {Uint8Array<ArrayBuffer>} body @param {AbortSignal} signal */
async function askServer(body, signal) {
  const response = await fetch("answer", { method: "POST", body, signal }).catch(() => {
    throw new Error("the server does not answer: is `derivant serve` still running?");
  });
  if (!response.ok) throw new Error(await response.text());
  return response.text();
}

/** Stops the requests of these kinds. @param {string[]} kinds */
export function cancel(...kinds) {
  kinds.forEach((it) => pending.get(it)?.abort());
}

/**
 * A later request of the same kind cancels this one, which then gives null.
 * @template {keyof import("./protocol.js").Answers} Kind
 * @param {Kind} kind
 * @param {import("./protocol.js").Work} work
 * @param {object} [details]
 * @returns {Promise<?import("./protocol.js").Answer<import("./protocol.js").Answers[Kind]>>}
 */
export async function ask(kind, work, details) {
  cancel(kind);
  const controller = new AbortController();
  pending.set(kind, controller);
  // Half of a surrogate pair is no text to the engine.
  const whole = (/** @type {string} */ _, /** @type {unknown} */ it) => (typeof it === "string" ? it.replace(/\p{Cs}/gu, "\uFFFD") : it);
  const body = new TextEncoder().encode(JSON.stringify({ job: { kind, ...details }, work }, whole));
  try {
    if (body.length > setup.largest_request) {
      throw new Error(`this is past the workbench's limit of ${setup.largest_request >> 20} MiB: the command takes more`);
    }
    const answer = await (setup.has_engine ? askWorker : askServer)(body, controller.signal);
    return controller.signal.aborted ? null : JSON.parse(answer);
  } catch (error) {
    return controller.signal.aborted ? null : { failed: [plainMessage(/** @type {Error} */ (error).message)] };
  }
}
