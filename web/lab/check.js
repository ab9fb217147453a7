// Check, for a student's node: our Rust lab runs it in a Worker of its own.

import { parse } from "acorn";
import { element } from "#page/paint.js";
import { BLOCKED, engineWasm, startWorker } from "../single-file/engine.js";

/** @import { LevelFile } from "#page/wire.js" */
/** @import { NodeChecked } from "../playground/state/state.js" */

/** As long as `netknit lab` waits for a reply. */
const PATIENCE_SECONDS = 5;

/** @param {LevelFile} level @param {string} code @param {AbortSignal} signal */
export async function checkNode(level, code, signal) {
  return syntaxError(code) ?? runInWorker(code, level, await engineWasm(), signal);
}

/** @param {string} report @param {number} [line] @returns {NodeChecked} */
function failure(report, line) {
  return { isWon: false, report, story: null, line };
}

/** @param {string} code */
function syntaxError(code) {
  try {
    parse(code, { ecmaVersion: "latest" });
  } catch (error) {
    const { message, loc } = /** @type {SyntaxError & {loc: {line: number}}} */ (error);
    return failure(`Line ${loc.line}: ${message.replace(/ \(\d+:\d+\)$/, "")}`, loc.line);
  }
}

/**
 * A Worker from a data: address belongs to no site, so it has no storage. The page's policy denies it the network.
 * @param {string} code
 * @param {LevelFile} level
 * @param {ArrayBuffer} wasm
 * @param {AbortSignal} signal
 * @returns {Promise<NodeChecked>}
 */
async function runInWorker(code, level, wasm, signal) {
  signal.throwIfAborted();
  // The code begins on the first line, so that a traceback has the editor's line numbers.
  const program = `globalThis.program = (process, console, require) => {${code.replace(/^#!/, "//")}\n};`;
  const script = `${program}\n${element("lab-worker", HTMLScriptElement).text}\n//# sourceURL=node.js`;
  const worker = startWorker(`data:text/javascript;charset=utf-8,${encodeURIComponent(script.toWellFormed())}`);
  // The lab reports through a port that the student's code does not hold, so a stray postMessage is not taken for a verdict.
  const { port1: reports, port2 } = new MessageChannel();
  let timer = 0;
  try {
    return await new Promise((resolve, reject) => {
      const wait = () => {
        const report = `The program gave no reply within ${PATIENCE_SECONDS} seconds. Look for an endless loop.`;
        clearTimeout(timer);
        timer = window.setTimeout(() => resolve(failure(report)), 1000 * PATIENCE_SECONDS);
      };
      reports.onmessage = ({ data }) =>
        data === "alive" ? wait() : "error" in data ? reject(new Error(data.error)) : resolve(data);
      worker.onerror = ({ message, lineno }) =>
        message ? resolve(failure(message, lineno)) : reject(new Error(BLOCKED));
      signal.addEventListener("abort", () => reject(signal.reason));
      worker.postMessage({ wasm, level: JSON.stringify(level) }, [port2]);
    });
  } finally {
    clearTimeout(timer);
    worker.terminate();
    reports.close();
  }
}
