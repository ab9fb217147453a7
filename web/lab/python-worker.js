// The Worker for Python: CPython as WebAssembly, from Pyodide. It takes seconds to start, so it serves one Check after another.

import { loadPyodide } from "pyodide";
import createPyodideModule from "pyodide/pyodide.asm.mjs";
import lock from "pyodide/pyodide-lock.json" with { type: "json" };
import { Failure } from "./failure.js";
import PROCESS from "./process.py";
import { deadline, runTrial } from "./trial.js";

/** @import { WholeProgram } from "#page/wire.js" */
/** @import { Order, Process } from "./trial.js" */

/** Pyodide's own two files. @typedef {{interpreter: ArrayBuffer, library: ArrayBuffer}} PythonFiles */

const SIGINT = 2;
/** After an interruption, the program has so many milliseconds to unwind before the next. */
const TIME_TO_UNWIND = 1000;
/** Looking at the clock takes longer than the work between two reads of the signal. */
const READS_A_LOOK = 16;
/** Pyodide asks for its files at this address. Nothing is there: the page holds them. */
const NOWHERE = "https://python.invalid/";

let wasInterrupted = false;
let reads = 0;

/** Python reads this now and then, where another thread would write a signal. There is none, so it is worked out. */
const signal = {
  get 0() {
    if (++reads % READS_A_LOOK !== 0 || performance.now() < deadline.time) return 0;
    [wasInterrupted, deadline.time] = [true, performance.now() + TIME_TO_UNWIND];
    return SIGINT;
  },
  set 0(_cleared) {},
};

/** Returns the class of `process.py`. @param {PythonFiles} files @returns {Promise<(file: string) => Process>} */
async function startPython({ interpreter, library }) {
  const headers = { "Content-Type": "application/wasm" };
  globalThis.fetch = async (address) =>
    new Response(String(address).endsWith(".wasm") ? interpreter : library, { headers });
  const lockFileContents = JSON.stringify({ info: lock.info, packages: {} });
  const options = { indexURL: NOWHERE, packageBaseUrl: NOWHERE, lockFileContents, env: { PYTHONHASHSEED: "0" } };
  const python = await loadPyodide({ ...options, createPyodideModule });
  globalThis.fetch = () => Promise.reject(new TypeError("a node has no network"));
  python.setInterruptBuffer(/** @type {Int32Array} */ (/** @type {unknown} */ (signal)));
  return python.runPython(`${PROCESS}\nProcess`);
}

/** @param {Process} python The object in Python. @param {WholeProgram} program @returns {Process} */
function adapted(python, { linesBefore }) {
  // Each use of a method would make a new proxy for it.
  const { answer, printed } = python;
  return {
    printed,
    answer(line) {
      wasInterrupted = false;
      const reply = answer(line);
      if (!reply.startsWith("\n") && !wasInterrupted) return reply;
      if (!reply.startsWith("\n")) throw new Failure("", [], true);
      const { message, frames, isSyntax } = JSON.parse(reply);
      /** A syntax error may name another line. @param {string} _whole @param {string} number */
      const inTheEditor = (_whole, number) => `line ${Number(number) - linesBefore}`;
      throw new Failure(isSyntax ? message.replace(/line (\d+)/g, inTheEditor) : message, frames, wasInterrupted);
    },
  };
}

/** @type {ReturnType<typeof startPython> | undefined} */
let starting;

/** @param {MessageEvent<Order & {python: PythonFiles}>} event */
globalThis.onmessage = async ({ data, ports: [reports] }) => {
  try {
    starting ??= startPython(data.python);
    const newProcess = await starting;
    await runTrial(data, reports, () => adapted(newProcess(data.program.file), data.program));
  } catch (error) {
    reports.postMessage({ error: String(error) });
  }
};
