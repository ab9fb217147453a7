// Making a Worker of a student's JavaScript. The page's policy forbids `eval`, so the code is part of the Worker's script.

import { parse } from "acorn";
import { simple } from "acorn-walk";
import { element } from "#page/paint.js";

/** @import { WholeProgram } from "#page/wire.js" */

/** @type {import("acorn").Options} As Node.js reads a file. */
const AS_A_FILE = { ecmaVersion: "latest", allowReturnOutsideFunction: true };

/** The student's code is read alone first, so that a missing bracket is not found in our lines. @param {string} code @param {WholeProgram} program */
export function syntaxErrorIn(code, { file, linesBefore }) {
  const line = code.split("\n").findIndex((text) => /^async function handle\b/.test(text)) + 1;
  if (line > 0 && linesBefore > 0) return { message: "handle must return its reply at once, so leave out async", line };
  for (const [text, before] of /** @type {const} */ ([
    [code, 0],
    [file, linesBefore],
  ])) {
    try {
      parse(text, AS_A_FILE);
    } catch (error) {
      const { message, loc } = /** @type {SyntaxError & {loc: {line: number}}} */ (error);
      return { message: `SyntaxError: ${message.replace(/ \(\d+:\d+\)$/, "")}`, line: loc.line - before };
    }
  }
}

/** The file begins on the script's first line, so that a traceback has its line numbers. @param {WholeProgram} program */
export function workerScript({ file }) {
  const body = withTimeChecks(file).replace(/^#!/, "//");
  const program = `globalThis.program = (process, console, require, _checkTime) => { (() => {${body}\n})() };`;
  return `${program}\n${element("javascript-worker", HTMLScriptElement).text}\n//# sourceURL=node.js`;
}

/** A Worker cannot be interrupted, so each loop looks at the clock itself. No line moves. @param {string} file */
function withTimeChecks(file) {
  /** @type {[place: number, text: string][]} */
  const insertions = [];
  /** @param {{body: import("acorn").Node}} loop */
  const check = ({ body }) => void insertions.push([body.start, "{_checkTime();"], [body.end, "}"]);
  const loops = { WhileStatement: check, DoWhileStatement: check, ForStatement: check, ForOfStatement: check };
  simple(parse(file, AS_A_FILE), loops);
  insertions.sort((a, b) => b[0] - a[0]);
  return insertions.reduce((text, [place, added]) => text.slice(0, place) + added + text.slice(place), file);
}
