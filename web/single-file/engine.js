// The single file's stand-in for the server: our Rust as WebAssembly, in a Worker so that the page never freezes.

import { element } from "#page/paint.js";

/** A learning platform may show the file in a frame that forbids Workers or WebAssembly. */
export const BLOCKED =
  "netknit cannot run here. If another site is showing it, download this file and open it, in a browser of 2024 or later.";

/** @type {Promise<ArrayBuffer> | undefined} */
let unpacking;

/** The Workers that are free. A question takes one, or starts one, so a search never holds up a click. @type {Worker[]} */
const freeWorkers = [];

/** A file that is in the page, zipped and in base 64. @param {string} id */
export async function unpack(id) {
  // Python stands after the scripts, so that the first level need not wait until the browser has read it.
  const isRead = document.readyState !== "loading" || document.getElementById(id)?.nextElementSibling;
  if (!isRead) await new Promise((resolve) => document.addEventListener("DOMContentLoaded", resolve));
  if (!document.getElementById("end") && document.readyState !== "loading")
    throw new Error("This file has been cut short. Download it again.");
  const letters = atob(element(id, HTMLScriptElement).text);
  const zipped = new Uint8Array(letters.length);
  for (let place = 0; place < letters.length; place++) zipped[place] = letters.charCodeAt(place);
  return new Response(new Blob([zipped]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

export function engineWasm() {
  unpacking ??= unpack("wasm").catch(() => Promise.reject(new Error(BLOCKED)));
  return unpacking;
}

/** @param {string} address @param {WorkerType} type */
export function startWorker(address, type = "classic") {
  try {
    return new Worker(address, { type });
  } catch {
    throw new Error(BLOCKED);
  }
}

/**
 * WebAssembly cannot be interrupted, so a question is cancelled by ending its Worker.
 * @param {string} route
 * @param {string} question
 * @param {AbortSignal} [signal]
 * @returns {Promise<string>}
 */
export async function askEngine(route, question, signal) {
  const wasm = await engineWasm();
  signal?.throwIfAborted();
  const free = freeWorkers.pop();
  const script = () => new Blob([element("worker", HTMLScriptElement).text], { type: "text/javascript" });
  const worker = free ?? startWorker(URL.createObjectURL(script()));
  /** With neither an answer nor an error, the Worker or its WebAssembly could not start. @type {{answer?: string, error?: string}} */
  const { answer, error } = await new Promise((resolve) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = () => resolve({});
    signal?.addEventListener("abort", () => resolve({ error: "cancelled" }));
    worker.postMessage({ wasm: free ? undefined : wasm, route, question });
  });
  // After an error its memory may be in any state, and after a search that is large and is never given back.
  if (answer === undefined || signal) worker.terminate();
  else freeWorkers.push(worker);
  if (answer !== undefined) return answer;
  throw new Error(error ? `netknit broke down (${error}). Go back, or try a smaller n.` : BLOCKED);
}
