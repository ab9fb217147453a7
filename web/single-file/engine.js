// The single file's stand-in for the server: our Rust as WebAssembly, in a Worker so that the page never freezes.

import { element } from "#page/paint.js";

/** @type {Promise<ArrayBuffer> | undefined} */
let unpacking;

/** The WebAssembly is in the page, zipped and in base 64. */
function unpackWasm() {
  const zipped = Uint8Array.from(atob(element("wasm", HTMLScriptElement).text), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([zipped]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

/** The Workers that are free. A question takes one, or starts one, so a search never holds up a click. @type {Worker[]} */
const freeWorkers = [];

function startWorker() {
  const script = new Blob([element("worker", HTMLScriptElement).text], { type: "text/javascript" });
  return new Worker(URL.createObjectURL(script));
}

export function engineWasm() {
  unpacking ??= unpackWasm();
  return unpacking;
}

/** Whether this page is the single file. */
export function hasEngine() {
  return document.getElementById("wasm") !== null;
}

/**
 * WebAssembly cannot be interrupted, so a question is cancelled by ending its Worker.
 * @param {string} route
 * @param {string} question
 * @param {AbortSignal} [signal]
 * @returns {Promise<unknown>}
 */
export async function askEngine(route, question, signal) {
  const wasm = await engineWasm();
  signal?.throwIfAborted();
  const free = freeWorkers.pop();
  const worker = free ?? startWorker();
  /** @type {{answer?: string, error?: string}} */
  const { answer, error } = await new Promise((resolve) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => resolve({ error: message });
    signal?.addEventListener("abort", () => resolve({ error: "cancelled" }));
    worker.postMessage({ wasm: free ? undefined : wasm, route, question });
  });
  // After an error its memory may be in any state, and after a search that is large and is never given back.
  if (answer === undefined || signal) worker.terminate();
  else freeWorkers.push(worker);
  if (answer === undefined) throw new Error(`netknit broke down (${error}). Go back, or try a smaller n.`);
  return JSON.parse(answer);
}
