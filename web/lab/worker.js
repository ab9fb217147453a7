// What runs beside the student's code: our Rust lab, and just enough of Node.js for the starter's loop.

import { load } from "../single-file/wasm.js";

/** @import { NodeJudged } from "#page/wire.js" */

/** The page is told this often, in milliseconds, that the code still replies. */
const PULSE = 250;
const MOST_LOGGED = 20;

/** One process of the student's program, until it throws. */
class Process {
  constructor() {
    /** @type {((data: string) => void)[]} */
    this.listeners = [];
    this.output = "";
    /** @type {string[]} What it has printed to standard error since its last event. */
    this.errors = [];
    /** @param {unknown[]} parts */
    const joined = (parts) => parts.map((it) => (typeof it === "string" ? it : JSON.stringify(it))).join(" ");
    /** @param {unknown[]} parts */
    const error = (...parts) => void (this.errors.length < MOST_LOGGED && this.errors.push(joined(parts)));
    /** @param {string} text */
    const write = (text) => {
      this.output += text;
    };
    /** @param {string} event @param {(data: string) => void} listener */
    const on = (event, listener) => void (event === "data" && this.listeners.push(listener));
    globalThis.program(
      { stdin: { on }, stdout: { write }, stderr: { write: error } },
      { log: (/** @type {unknown[]} */ ...parts) => write(`${joined(parts)}\n`), error, warn: error },
      () => {
        throw new Error("the page has no require. Keep the starter's loop, or use netknit lab");
      },
    );
  }

  /** @param {string} line */
  answer(line) {
    this.errors = [];
    for (const listener of this.listeners) listener(`${line}\n`);
    const end = this.output.indexOf("\n");
    if (end < 0) throw new Error("it printed no line for an event. Keep the starter's loop");
    const reply = this.output.slice(0, end);
    this.output = this.output.slice(end + 1);
    return reply;
  }
}

/** @param {MessageEvent<{wasm: ArrayBuffer, level: string}>} event */
globalThis.onmessage = async ({ data: { wasm, level }, ports: [reports] }) => {
  /** @type {Process | undefined} */
  let running;
  /** @type {number | undefined} */
  let line;
  /** @type {string[]} */
  let logged = [];
  let lastPulse = -Infinity;
  const ask = await load(wasm, (event) => {
    if (performance.now() > lastPulse + PULSE) {
      lastPulse = performance.now();
      reports.postMessage("alive");
    }
    try {
      running ??= new Process();
      return running.answer(event);
    } catch (error) {
      line = lineOf(error);
      running = undefined;
      throw new Error(
        `the program ended with exit status 1 before it had replied\n${line ? `line ${line}: ` : ""}${error}`,
      );
    } finally {
      logged = [...logged, ...(running?.errors ?? [])].slice(-MOST_LOGGED);
    }
  });
  try {
    /** @type {NodeJudged} */
    const judged = JSON.parse(ask("lab", level));
    const log = logged.length > 0 ? `\n\nThe last lines of console.error:\n${logged.join("\n")}` : "";
    reports.postMessage({ ...judged, report: judged.report + log, line: judged.isWon ? undefined : line });
  } catch (error) {
    reports.postMessage({ error: `The check broke down: ${error}` });
  }
};

/** The innermost line of a traceback that is the student's. @param {unknown} error */
function lineOf(error) {
  const lines = [...String(error instanceof Error && error.stack).matchAll(/:(\d+):\d+\)?$/gm)].map(([, line]) =>
    Number(line),
  );
  return lines.find((line) => line < String(globalThis.program).split("\n").length);
}
