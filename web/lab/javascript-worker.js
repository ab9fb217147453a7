// The Worker for JavaScript. The student's file stands before this script, and gets just enough of Node.js for the starter's loop.

import { format } from "node-inspect-extracted";
import { Failure } from "./failure.js";
import { deadline, runTrial } from "./trial.js";

/** @import { Order } from "./trial.js" */

const MOST_PRINTED_LETTERS = 10_000;
/** Looking at the clock takes longer than most turns of a loop. */
const TURNS_A_LOOK = 1024;

class TimeIsUp extends Error {}

let turns = 0;

/** Each turn of each of the student's loops begins with a call of this. */
function checkTime() {
  if (++turns % TURNS_A_LOOK !== 0 || performance.now() < deadline.time) return;
  // The student's code may catch this, so the next turn looks again.
  turns--;
  throw new TimeIsUp();
}

/** As in Node.js, the first four write to standard output, and the last five call `log`. @param {(text: string) => void} out @param {(text: string) => void} err */
function consoleOf(out, err) {
  /** @param {(text: string) => void} write */
  const printer =
    (write) =>
    (/** @type {unknown[]} */ ...parts) =>
      write(`${format(...parts)}\n`);
  const [log, error] = [printer(out), printer(err)];
  /** @param {unknown} holds @param {unknown[]} parts */
  const assert = (holds, ...parts) =>
    holds || error(parts.length > 0 ? `Assertion failed: ${format(...parts)}` : "Assertion failed");
  /** @param {unknown[]} parts */
  const viaLog = (...parts) => made.log(...parts);
  const made = { ...console, log, info: log, debug: log, dir: log, error, warn: error, trace: error, assert };
  return Object.assign(made, { table: viaLog, count: viaLog, group: viaLog, timeLog: viaLog, timeEnd: viaLog });
}

class Process {
  constructor() {
    /** @type {((data: string) => void)[] | undefined} There are none until the file has been run. */
    this.listeners = undefined;
    this.output = "";
    this.errors = "";
  }

  runFile() {
    /** @type {((data: string) => void)[]} */
    const listeners = [];
    /** @param {string} text */
    const out = (text) => {
      this.output += text;
    };
    /** @param {string} text */
    const err = (text) => {
      if (this.errors.length < MOST_PRINTED_LETTERS) this.errors += text;
    };
    /** @param {string} event @param {(data: string) => void} listener */
    const on = (event, listener) => void (event === "data" && listeners.push(listener));
    /** @param {string} name */
    const require = (name) => {
      throw new Error(`the page has no module “${name}”. Do without it, or use netknit lab in a shell`);
    };
    const process = { stdin: { on, setEncoding() {} }, stdout: { write: out }, stderr: { write: err } };
    globalThis.program(process, consoleOf(out, err), require, checkTime);
    return listeners;
  }

  /** @param {string} line */
  answer(line) {
    this.errors = "";
    try {
      this.listeners ??= this.runFile();
      for (const listener of this.listeners) listener(`${line}\n`);
    } catch (error) {
      throw new Failure(String(error), framesOf(error), error instanceof TimeIsUp);
    }
    const [, reply, rest] = /^\s*([^\n]+)\n(.*)$/s.exec(this.output) ?? [];
    if (reply === undefined) throw new Failure("no reply for an event. Keep the starter's loop, or leave the loop out");
    this.output = rest;
    return reply;
  }

  printed() {
    return this.errors;
  }
}

/** Chromium writes a frame as `at name (place:line:column)`, and the others as `name@place:line:column`. @param {unknown} error */
function framesOf(error) {
  const lines = error instanceof Error ? (error.stack ?? "").split("\n") : [];
  const frames = lines.flatMap((text) => {
    const [, line] = /:(\d+):\d+\)?$/.exec(text.slice(-20)) ?? [];
    const [, name = ""] = /^\s*(?:at )?([\w$]+)(?: \(|@)/.exec(text.slice(0, 100)) ?? [];
    return line ? [{ line: Number(line), name }] : [];
  });
  return frames.reverse();
}

/** @param {MessageEvent<Order>} event */
globalThis.onmessage = ({ data, ports: [reports] }) =>
  runTrial(data, reports, () => new Process()).catch((error) => reports.postMessage({ error: String(error) }));
