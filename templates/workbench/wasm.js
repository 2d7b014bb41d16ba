// The engine in a worker, which takes one request at a time.

/**
 * @typedef {object} Job
 * @property {Uint8Array} body
 * @property {(answer: string) => void} resolve
 * @property {(error: Error) => void} reject
 * @property {boolean} isCancelled
 */

/**
 * Nothing can interrupt WebAssembly but ending its worker, and a new one has to load its languages
 * again. So a cancelled job gets this many milliseconds from its start to end by itself.
 */
const PATIENCE = 250;

/** @type {Job[]} */
let waiting = [];
/** @type {?{job: Job, start: number}} */
let running = null;
/** @type {?Worker} */
let worker = null;
/** @type {?WebAssembly.Module} */
let compiled = null;
/** @type {?Promise<void>} */
let loading = null;

async function load() {
  // Not every host knows the media type that compiling from a stream needs.
  const response = await fetch("engine.wasm");
  if (!response.ok) throw new Error(`the host does not give engine.wasm (status ${response.status})`);
  compiled = await WebAssembly.compile(await response.arrayBuffer());
}

/** @param {(job: Job) => void} settle */
function finish(settle) {
  if (running) settle(running.job);
  running = null;
  runNext();
}

/** @param {string} why */
function abandon(why) {
  worker?.terminate();
  worker = null;
  finish((job) => job.reject(new Error(why)));
}

function startWorker() {
  const started = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  started.onmessage = ({ data }) => {
    if (started !== worker) return;
    if (data.failure) abandon(data.failure);
    else finish((job) => job.resolve(data.answer));
  };
  started.onerror = () => started === worker && abandon("the engine did not start in this browser");
  started.postMessage(compiled);
  return started;
}

function runNext() {
  waiting = waiting.filter((it) => !it.isCancelled);
  const job = running ? undefined : waiting.shift();
  if (!job) return;
  worker ??= startWorker();
  running = { job, start: performance.now() };
  worker.postMessage(job.body);
}

/** @param {Uint8Array} body @param {AbortSignal} signal @returns {Promise<string>} */
export async function askWorker(body, signal) {
  await (loading ??= load());
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const job = { body, resolve, reject, isCancelled: false };
    signal.onabort = () => {
      job.isCancelled = true;
      reject(new Error("cancelled"));
      if (running?.job !== job) return;
      setTimeout(() => running?.job === job && abandon("cancelled"), running.start + PATIENCE - performance.now());
    };
    waiting.push(job);
    runNext();
  });
}
