// What the page and the server say to each other. This file is read by the type checker only.

/** @import { Places, Run } from "../page/types.js" */

/**
 * What is being played, as it was typed.
 * @typedef {object} Setup
 * @property {string} name
 * @property {string} text
 * @property {string} n
 * @property {string} seed
 * @property {[string, string][]} params Only those that are set. The others take their defaults.
 * @property {string | null} target In place of the text's own.
 * @property {string} start In place of its `start` line. This and the next three are empty if they are not set.
 * @property {string} startGraph
 * @property {string} interactionGraph
 * @property {string} crashes Such as "0@stable 3@100".
 */

/**
 * Where the page is. Its address holds all of this.
 * @typedef {object} Spot
 * @property {Setup} setup
 * @property {string} choices Such as "meet-0-2,step*12".
 * @property {number} moment How many of them have been made.
 * @property {boolean} byMessage
 * @property {Builtin} [level] The file of the level that is being played.
 */

/** @typedef {"stay" | "nextEffective" | "cut" | "start" | "anew" | {choose: string} | {forward: number} | {toStep: number}} Move */

/** @typedef {{name: string, text: string}} Builtin */

/** An error or a warning, and where in the text it points. @typedef {{text: string, spot: [number, number] | null}} Remark */

/** The answer if the setup has a fault. @typedef {{problem: Remark, paramNames: string[] | null}} Complaint */

/**
 * A packet on its way; or, with no id, one that is gone while its link still waits.
 * @typedef {object} Parcel
 * @property {number | null} id
 * @property {number | null} timer
 * @property {number} step
 * @property {number} from
 * @property {number} to
 * @property {string} label
 * @property {boolean} isAck
 */

/**
 * The answer to a move.
 * @typedef {object} View
 * @property {string} choices
 * @property {number} moment
 * @property {number} moments
 * @property {string | null} refusal Why the move could not go all the way.
 * @property {Run} run
 * @property {Places | null} places If they were asked for.
 * @property {[string, string][]} params Each with the value that it has.
 * @property {Remark[]} warnings
 * @property {{verdict: string, isOver: boolean, target: string, targetHolds: boolean | null, digest: string, runningTime: number}} status
 * @property {boolean} isWon
 * @property {number} introduced The last step that the scheduler has introduced.
 * @property {{step: number, u: number, v: number}[]} waiting The pairs that it is holding back.
 * @property {number | null} dead The node that has been killed.
 * @property {Parcel[]} packets
 * @property {number[]} partners Of the node that is picked.
 * @property {number | null} suggestion A good node to click first.
 * @property {{loss: number, duplicate: number, overlap: number, without: string[], holdsAcks: boolean}} settings
 */

/** @typedef {{verdict: "correct" | "stable" | "incorrect" | "undecided", text: string, choices?: string}} Verified */

/**
 * @typedef {object} Level
 * @property {string} name As in a link.
 * @property {string} chapter
 * @property {string} title
 * @property {string} goal
 * @property {string[]} hints
 * @property {string} lesson
 * @property {{kind: "play", setup: Setup, choices: string, can: string[]} | {kind: "rules", setup: Setup} | {kind: "node", stage: string, starter: string}} task
 * @property {Builtin} file
 */

/** The answer to Check, with any counterexample. @typedef {{isWon: boolean, text?: string, n?: number, choices?: string | null}} Judged */

/** @typedef {{check: (stage: string, signal: AbortSignal) => Promise<Judged>}} NodeLab */

/**
 * What the page gives the lab.
 * @typedef {object} LabHost
 * @property {string} code
 * @property {(code: string) => void} keep
 * @property {() => Promise<ArrayBuffer>} wasm
 * @property {(name: string, text: string) => void} download
 */

export {};
