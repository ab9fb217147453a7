// The data that data.rs puts in the page. This file is read by the type checker only.

/**
 * @typedef {object} Run
 * @property {string} title
 * @property {RunResult} result What `run --json` prints.
 * @property {{name: string, output: boolean, colour: string}[]} states
 * @property {{text: string, edgeless: boolean}[]} rules
 * @property {number[]} initial Each node's state at step 0.
 * @property {[number, number][]} positions
 * @property {[number, number]} size
 * @property {number[]} effective Eight numbers a step: step, u, v, new a, new b, new edge, rule, mirrored.
 * @property {number[]} pairs u and v of each of the first steps, effective or not.
 * @property {{states: number[], edges: [number, number][]} | null} ending The last frame, if steps were left out.
 * @property {number[] | null} messages Six numbers a message: kind, step, from, to, sent, arrived.
 * @property {string[]} notes What was left out.
 */

/**
 * @typedef {object} RunResult
 * @property {number} n
 * @property {string} seed_text
 * @property {string} scheduler
 * @property {string} verdict
 * @property {number} steps
 * @property {number} running_time
 * @property {number} parallel_time
 * @property {{name: string, holds: boolean, witness: string | null} | null} target
 * @property {{mode: string, messages?: number, peak_in_flight?: number, causal_depth?: number}} execution
 */

/**
 * One step. `before` and `after` are the states of u and v, then the edge.
 * @typedef {object} Meeting
 * @property {number} step
 * @property {number} u
 * @property {number} v
 * @property {number[]} before
 * @property {number[]} after
 * @property {number} rule The rule that fired, or -1.
 * @property {boolean} mirrored
 */

/**
 * @typedef {object} Envelope
 * @property {number} kind Its index in MESSAGE_KINDS.
 * @property {number} step
 * @property {number} from
 * @property {number} to
 * @property {number} sent
 * @property {number} arrived
 */
