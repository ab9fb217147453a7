// What runs in a Worker of the single file: it passes each question to the WebAssembly of `web/engine`.

import { load } from "./wasm.js";

/** @type {ReturnType<typeof load> | undefined} */
let loading;

/** @param {MessageEvent<{wasm: ArrayBuffer, route: string, question: string}>} event */
globalThis.onmessage = async ({ data: { wasm, route, question } }) => {
  loading ??= load(wasm);
  const ask = await loading.catch(() => null);
  try {
    postMessage({ answer: ask?.(route, question) });
  } catch (error) {
    postMessage({ error: String(error) });
  }
};
