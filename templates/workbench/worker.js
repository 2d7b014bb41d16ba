// The worker. Its first message is the compiled engine, and each later one is a request.

/** @type {{memory: WebAssembly.Memory, resize: (length: number) => number, answer: () => number}} */
let engine;

/** The engine's buffer. Its memory may move whenever it runs. @param {number} length */
function buffer(length) {
  const address = engine.resize(length) >>> 0;
  return new Uint8Array(engine.memory.buffer, address, length);
}

/** @param {unknown} error */
function failureOf(error) {
  const isTooDeep = /call stack|recursion|out of bounds/i.test(String(error));
  return isTooDeep ? "this nests too deeply for a browser: the command takes more" : "this is too much for a browser: the command takes more";
}

onmessage = ({ data }) => {
  if (data instanceof WebAssembly.Module) {
    engine = /** @type {typeof engine} */ (new WebAssembly.Instance(data).exports);
    return;
  }
  try {
    buffer(data.length).set(data);
    postMessage({ answer: new TextDecoder().decode(buffer(engine.answer())) });
  } catch (error) {
    // The engine stopped halfway, so the page starts another.
    postMessage({ failure: failureOf(error) });
  }
};

export {};
