// What runs in a Worker of the single file: it passes each question to the WebAssembly of `web/engine`.

/**
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {(length: number) => number} buffer
 * @property {(seed: number) => number} answer
 */

/** Returns the function that answers. @param {BufferSource} wasm */
export async function load(wasm) {
  const { instance } = await WebAssembly.instantiate(wasm);
  const { memory, buffer, answer } = /** @type {Exports} */ (instance.exports);
  /** The memory may move as it grows, so it is looked at after the call. @param {number} length */
  const bytes = (length) => {
    const address = buffer(length) >>> 0;
    return new Uint8Array(memory.buffer, address, length);
  };
  return (/** @type {string} */ route, question = "") => {
    const request = new TextEncoder().encode(`${route}\n${question}`);
    bytes(request.length).set(request);
    const length = answer(Math.floor(Math.random() * 65536));
    const text = new TextDecoder().decode(bytes(Math.abs(length)));
    if (length < 0) throw new Error(text);
    return text;
  };
}

/** @type {ReturnType<typeof load> | undefined} */
let loading;

/** @param {MessageEvent<{wasm: ArrayBuffer, route: string, question: string}>} event */
globalThis.onmessage = async ({ data: { wasm, route, question } }) => {
  try {
    loading ??= load(wasm);
    postMessage({ answer: (await loading)(route, question) });
  } catch (error) {
    postMessage({ error: String(error) });
  }
};
