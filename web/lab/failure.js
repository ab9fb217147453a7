// A student's program has given no reply, and how to tell them why, in the line numbers of their editor.

/** As long as `netknit lab` waits for a reply. */
export const PATIENCE_SECONDS = 5;
export const TOO_LATE = `the program gave no reply within ${PATIENCE_SECONDS} seconds. Look for an endless loop`;
const MOST_FRAMES = 6;

/** A call that had not returned. Its line is counted in the whole file. @typedef {{line: number, name: string}} Frame */

export class Failure extends Error {
  /** @param {string} message @param {Frame[]} frames The innermost last. @param {boolean} isLate */
  constructor(message, frames = [], isLate = false) {
    super(message);
    this.frames = frames;
    this.isLate = isLate;
  }
}

/**
 * A sentence, then a traceback of the student's own lines; and the innermost of those.
 * @param {Failure} failure
 * @param {number} linesBefore So many lines of the file come before the student's code.
 * @param {string} code
 */
export function tell({ message, frames, isLate }, linesBefore, code) {
  const lines = code.split("\n");
  const own = frames
    .map((it) => ({ ...it, line: it.line - linesBefore }))
    .filter(({ line }) => line >= 1 && line <= lines.length);
  const traceback = own
    .slice(-MOST_FRAMES)
    .map(({ line, name }) => `line ${line}${name ? `, in ${name}` : ""}:  ${lines[line - 1].trim()}`);
  const [first, ...rest] = (isLate ? TOO_LATE : `the program stopped with ${message}`).split("\n");
  return { text: [first.replace(/[.?]$/, ""), ...traceback, ...rest].join("\n"), line: own.at(-1)?.line };
}
