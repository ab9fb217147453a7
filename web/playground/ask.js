// Asking the server, and saving what it gives.

import { element, say } from "../page/paint.js";

/**
 * Returns the answer, or null if there is none. The page then says why, and keeps all that it has.
 * @param {string} route
 * @param {object} [question]
 * @param {AbortSignal} [signal]
 * @returns {Promise<unknown>}
 */
export async function ask(route, question, signal) {
  const sending = question && {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(question),
  };
  let trouble = "";
  let answer = null;
  try {
    const response = await fetch(route, { ...sending, signal });
    if (response.ok) answer = await response.json();
    else if (response.status === 413) trouble = "The text is far too large for the playground. Shorten it.";
    else trouble = `The server refused: ${await response.text()}`;
  } catch {
    if (signal?.aborted) return null;
    trouble =
      "The server has gone. Your text and your choices are kept, here and in the address. Start netknit play again, and go on.";
  }
  say("gone", trouble);
  element("gone", HTMLElement).hidden = trouble === "";
  return answer;
}

/** Has the browser save a text as a file. @param {string} name @param {string} text */
export function download(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
