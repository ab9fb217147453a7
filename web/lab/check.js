// Trying a student's node. Our Rust lab runs it in a Worker, which the page ends if it falls silent.

import { askEngine, BLOCKED, engineWasm, startWorker, unpack } from "../single-file/engine.js";
import { PATIENCE_SECONDS, TOO_LATE } from "./failure.js";
import { syntaxErrorIn, workerScript } from "./javascript.js";

/** @import { Code, Trial, WholeProgram } from "#page/wire.js" */
/** @import { NodeChecked } from "../playground/state/state.js" */

/** The Worker stops most endless loops itself. One that it cannot stop is ended after so many milliseconds. */
const LONGEST_SILENCE = 2000 * PATIENCE_SECONDS;

/** @type {Worker | undefined} One in which Python has started, and which has no work. */
let idlePython;

/** @param {Trial} trial @param {Code} code @param {AbortSignal} signal @returns {Promise<NodeChecked>} */
export async function tryNode(trial, code, signal) {
  /** @type {WholeProgram} */
  const program = JSON.parse(await askEngine("program", JSON.stringify(code)));
  const order = { wasm: await engineWasm(), trial: JSON.stringify(trial), program, code: code.text };
  if (code.language === "javascript") {
    const mistake = syntaxErrorIn(code.text, program);
    if (mistake) return failure(`Line ${mistake.line}: ${mistake.message}`, mistake.line);
    const worker = isolatedWorker(workerScript(program), "classic");
    return outcomeOf(worker, order, signal)
      .then(({ checked }) => checked)
      .finally(() => worker.terminate());
  }

  const started = idlePython;
  idlePython = undefined;
  const python = started
    ? undefined
    : { interpreter: await unpack("python-interpreter"), library: await unpack("python-library") };
  const worker = started ?? isolatedWorker(new TextDecoder().decode(await unpack("python-worker")), "module");
  try {
    const { checked, isSound } = await outcomeOf(worker, { ...order, python }, signal);
    if (isSound) idlePython = worker;
    return checked;
  } finally {
    if (idlePython !== worker) worker.terminate();
  }
}

/** @param {string} report @param {number} [line] @returns {NodeChecked} */
function failure(report, line) {
  return { isWon: false, report, story: null, line };
}

/** A Worker from a data: address belongs to no site, so it has no storage. The page's policy denies it the network. @param {string} script @param {WorkerType} type */
function isolatedWorker(script, type) {
  // Escaping every sign would make Python's address longer than a browser allows.
  const escaped = script.toWellFormed().replace(/[^ -~]|[%#?]/gu, encodeURIComponent);
  return startWorker(`data:text/javascript;charset=utf-8,${escaped}`, type);
}

/**
 * A Worker is sound if the lab came to its end in it.
 * @param {Worker} worker
 * @param {object} order
 * @param {AbortSignal} signal
 * @returns {Promise<{checked: NodeChecked, isSound: boolean}>}
 */
async function outcomeOf(worker, order, signal) {
  signal.throwIfAborted();
  const { port1: reports, port2 } = new MessageChannel();
  let timer = 0;
  try {
    return await new Promise((resolve, reject) => {
      /** @param {string} report */
      const fail = (report) => resolve({ checked: failure(report), isSound: false });
      reports.onmessage = ({ data }) => {
        clearTimeout(timer);
        if (data === "alive") timer = window.setTimeout(fail, LONGEST_SILENCE, `FAILED: ${TOO_LATE}.`);
        else if ("error" in data)
          reject(new Error(`The check broke down (${data.error}). Your code is kept. Try again.`));
        else resolve({ checked: data, isSound: true });
      };
      worker.onerror = ({ message }) => (message ? fail(message) : reject(new Error(BLOCKED)));
      signal.addEventListener("abort", () => reject(signal.reason));
      worker.postMessage(order, [port2]);
    });
  } finally {
    clearTimeout(timer);
    reports.close();
  }
}
