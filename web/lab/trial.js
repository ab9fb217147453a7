// What runs in the lab's Worker, whatever the language: our Rust lab, which calls the student's program line by line.

import { load } from "../single-file/wasm.js";
import { Failure, PATIENCE_SECONDS, tell } from "./failure.js";

/** @import { NodeJudged, WholeProgram } from "#page/wire.js" */

/**
 * One process of the student's program. Each of its functions may throw a Failure.
 * @typedef {object} Process
 * @property {(line: string) => string} answer
 * @property {() => string} printed What it wrote to standard error during the last answer.
 */

/** What the page sends. @typedef {{wasm: ArrayBuffer, trial: string, program: WholeProgram, code: string}} Order */

/** The page is told this often, in milliseconds, that the program still replies. */
const PULSE = 250;

/** When the reply is due. A language's runner looks at it while the program works, and stops an endless loop. */
export const deadline = { time: Infinity };

/**
 * The lab reports through a port that the student's code does not hold, so a stray postMessage is not taken for a verdict.
 * @param {Order} order
 * @param {MessagePort} reports
 * @param {() => Process} startProcess
 */
export async function runTrial({ wasm, trial, program, code }, reports, startProcess) {
  /** @type {Process | undefined} */
  let running;
  /** @type {{line?: number, isLate: boolean, printed: string} | undefined} How the last line failed, if it did. */
  let failed;
  let lastPulse = -Infinity;
  const ask = await load(wasm, {
    answer(line) {
      const now = performance.now();
      if (now > lastPulse + PULSE) {
        lastPulse = now;
        reports.postMessage("alive");
      }
      [deadline.time, failed] = [now + 1000 * PATIENCE_SECONDS, undefined];
      try {
        running ??= startProcess();
        return running.answer(line);
      } catch (error) {
        const failure = error instanceof Failure ? error : new Failure(String(error));
        const { text, line } = tell(failure, program.linesBefore, code);
        deadline.time = Infinity;
        [failed, running] = [{ line, isLate: failure.isLate, printed: running?.printed() ?? "" }, undefined];
        throw new Error(text);
      } finally {
        deadline.time = Infinity;
      }
    },
    wasLate: () => failed?.isLate ?? false,
    printed: () => failed?.printed ?? running?.printed() ?? "",
    startAfresh: () => (running = undefined),
  });
  /** @type {NodeJudged} */
  const judged = JSON.parse(ask("lab", trial));
  // The run that is told is the last to be played, so its failure is the last one.
  reports.postMessage({ ...judged, line: judged.isWon ? undefined : failed?.line });
}
