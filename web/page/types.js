// What the panels make of a run. The run itself is described in wire.d.ts. This file is read by the type checker only.

/** @import { Box } from "#page/label-layout.js" */

/**
 * One step, or what the crash of v just before it does to u, which may be v itself.
 * `before` and `after` are the states of u and v, then the edge.
 * @typedef {object} Meeting
 * @property {number} step
 * @property {number} u
 * @property {number} v
 * @property {number[]} before
 * @property {number[]} after
 * @property {number} rule The rule that fired, or -1.
 * @property {number} kind RULE, MIRRORED_RULE or CRASH.
 */

/**
 * One packet's way through the network. Times are places in the order of all events.
 * @typedef {object} Journey
 * @property {number} kind INTRODUCE, OFFER and so on.
 * @property {boolean} isAck
 * @property {number} step
 * @property {number} from A node, SCHEDULER or OBSERVER.
 * @property {number} to
 * @property {string} label
 * @property {number} beginning SENT, RESENT or REPEATED.
 * @property {number} began
 * @property {number} end ARRIVED, DISCARDED or LOST; -1 if it is still on its way.
 * @property {number} ended Infinity if it is still on its way.
 */

/**
 * A node taking a state.
 * @typedef {object} Write
 * @property {number} time
 * @property {number} node
 * @property {number} state
 * @property {number} partner
 * @property {number} edge What it wrote to the edge map, or -1.
 * @property {number} rule The rule that it applied, or -1.
 */

/**
 * The journeys of one step.
 * @typedef {object} Handshake
 * @property {number} step
 * @property {number} u
 * @property {number} v
 * @property {number} began When it was introduced.
 * @property {number} released When u sent its Report, or Infinity.
 * @property {number} ended When the observer had that Report, or else the last that was heard of it.
 * @property {Journey[]} journeys Without the observer's Seen.
 */

/**
 * What stands out on the network.
 * @typedef {object} Marks
 * @property {number} followed A node, or -1.
 * @property {{u: number, v: number, isEffective: boolean, isJoined: boolean} | null} [pair] The nodes that meet.
 * @property {number[][]} [otherPairs] Those of the other handshakes that are open.
 * @property {number[]} [witness] The nodes that show why the target is missed.
 * @property {number[]} [partners] The nodes that have an effective rule with the followed one.
 * @property {number | null} [suggested] The node that a newcomer should click.
 * @property {number | null} [dead] The node that has died without a word.
 * @property {Letter[]} [letters] The messages on their way, if messages are shown.
 */

/**
 * A message on its way.
 * @typedef {object} Letter
 * @property {number} id It tells the message from a copy.
 * @property {number} step
 * @property {number} from
 * @property {number} to
 * @property {string} label
 * @property {boolean} isAck
 * @property {() => void} [deliver] If a person may choose its fate.
 * @property {() => void} [drop]
 */

/** Where it waits, and the line from its sender to its recipient. @typedef {{letter: Letter, box: Box, way: number[]}} PlacedLetter */

export {};
