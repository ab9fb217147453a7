// Asking our Rust, whether a server or the page itself runs it, and saving what it gives.

import { element, say } from "#page/paint.js";
import { askEngine, hasEngine } from "../single-file/engine.js";

/**
 * Returns the answer, or null if there is none. The page then says why, and keeps all that it has.
 * @param {string} route
 * @param {object} [question]
 * @param {AbortSignal} [signal]
 * @returns {Promise<unknown>}
 */
export async function ask(route, question, signal) {
  let trouble = "";
  let answer = null;
  try {
    answer = await (hasEngine() ? askEngine : askServer)(route, JSON.stringify(question) ?? "", signal);
  } catch (error) {
    if (signal?.aborted) return null;
    trouble = error instanceof Error ? error.message : String(error);
  }
  say("gone", trouble);
  element("gone", HTMLElement).hidden = trouble === "";
  return answer;
}

/** @param {string} route @param {string} body @param {AbortSignal} [signal] @returns {Promise<unknown>} */
async function askServer(route, body, signal) {
  const sending = body ? { method: "POST", headers: { "Content-Type": "application/json" }, body } : {};
  const response = await fetch(route, { ...sending, signal }).catch(() => {
    throw new Error(
      "The server has gone. Your text and your choices are kept, here and in the address. Start netknit play again, and go on.",
    );
  });
  if (response.ok) return response.json();
  if (response.status === 413) throw new Error("The text is far too large for the playground. Shorten it.");
  throw new Error(`The server refused: ${await response.text()}`);
}

/** Has the browser save a text as a file. @param {string} name @param {string} text */
export function download(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
