// The messages of a run: what was on its way at each time, and what to say of it.

import {
  ANSWER,
  ARRIVED,
  DISCARDED,
  INTRODUCE,
  LOST,
  MISSED,
  NOTED,
  NOTICE,
  OBSERVER,
  OFFER,
  REPEATED,
  REPORT,
  RESENT,
  SCHEDULER,
  SEEN,
} from "#page/codes.js";
import { countBefore, grouped } from "#page/paint.js";

/** @import { Handshake, Journey, Write } from "#page/types.js" */
/** @import { Run } from "#page/wire.js" */

/** In the chart, an event of an acknowledgement takes this share of the height of another. */
const ACK_HEIGHT = 0.25;

/** An event that is worth stopping at. @typedef {{time: number, journey: Journey, what: number}} Stop */

/** @param {number} actor */
export function actorName(actor) {
  if (actor === SCHEDULER) return "scheduler";
  return actor === OBSERVER ? "observer" : `node ${actor}`;
}

export class Traffic {
  /** @param {NonNullable<Run["messages"]>} messages */
  constructor({ journeys, labels, writes, lines }) {
    /** @type {Journey[]} In the order in which they began. */
    this.journeys = [];
    for (let i = 0; i < journeys.length; i += 10) {
      const [kind, isAck, step, from, to, label, beginning, began, end, ended] = journeys.slice(i, i + 10);
      this.journeys.push({
        kind,
        isAck: isAck === 1,
        step,
        from,
        to,
        label: labels[label],
        beginning,
        began,
        end,
        ended: end < 0 ? Infinity : ended,
      });
    }
    /** The story of a student's node, with a line for each time. It is empty for netknit's own actors. */
    this.lines = lines;
    const told = lines.map(({ journey }, time) => ({ time, journey: this.journeys[journey], what: ARRIVED }));
    this.journeys.sort((a, b) => a.began - b.began);
    /** @type {Write[]} */
    this.writes = [];
    for (let i = 0; i < writes.length; i += 6) {
      const [time, node, state, partner, edge, rule] = writes.slice(i, i + 6);
      this.writes.push({ time, node, state, partner, edge, rule });
    }
    this.hasLink = this.journeys.some((it) => it.isAck || it.end === LOST);
    this.unfinished = this.journeys.filter((it) => it.end < 0);
    this.longest = this.journeys.reduce((most, it) => (it.end < 0 ? most : Math.max(most, it.ended - it.began)), 0);
    this.handshakes = handshakesOf(this.journeys);
    this.stops = told.length > 0 ? told : stopsOf(this.journeys);
    /** How far down the chart each event is. */
    this.heights = heightsOf(this.journeys);
  }

  /** The journeys that are under way at some time between two others. @param {number} from @param {number} to */
  during(from, to) {
    /** @param {number} time */
    const begunBy = (time) => countBefore(this.journeys.length, (i) => this.journeys[i].began <= time);
    const finished = this.journeys
      .slice(begunBy(from - this.longest - 1), begunBy(to))
      .filter((it) => it.end >= 0 && it.ended > from);
    return [...finished, ...this.unfinished.filter((it) => it.began <= to)];
  }

  /** @param {number} step @returns {Handshake | undefined} */
  handshake(step) {
    return this.handshakes.get(step);
  }

  /** The last stop at or before a time. @param {number} time @returns {Stop | undefined} */
  stopAt(time) {
    return this.stops[this.stopsUpTo(time) - 1];
  }

  /** @param {number} time */
  stopsUpTo(time) {
    return countBefore(this.stops.length, (i) => this.stops[i].time <= time);
  }

  /** @param {number} time */
  writesUpTo(time) {
    return this.writes.slice(
      0,
      countBefore(this.writes.length, (i) => this.writes[i].time <= time),
    );
  }

  /** @param {number} time @returns {Write | undefined} */
  writeAt(time) {
    const write = this.writes[countBefore(this.writes.length, (i) => this.writes[i].time < time)];
    return write?.time === time ? write : undefined;
  }

  /** Two lines on an event: what happened, and what that means. @param {Stop} stop */
  tell({ time, journey, what }) {
    if (this.lines.length > 0) return this.lines[time].sentences;
    const { kind, step, from, to, label } = journey;
    const when = kind === NOTICE || kind === NOTED ? `Before step ${grouped(step + 1)}` : `Step ${grouped(step)}`;
    const route = `${when}: ${actorName(from)} → ${actorName(to)}: ${label}`;
    if (what === LOST)
      return [`${route} is lost.`, "Nobody is told. Only a timeout can show that something is missing."];
    if (what === RESENT) return [`${route} is sent again.`, "The sender's link has had no acknowledgement in time."];
    if (what === REPEATED) return [`${route} is repeated.`, "The network has made a copy, so it will arrive twice."];
    if (what === DISCARDED) return [`${route} arrives again.`, "The receiver's link knows its number, and drops it."];
    if (what === ARRIVED && kind === NOTED)
      return [`${route} arrives.`, "The observer has heard what the crash did to this node."];
    if (what === ARRIVED && kind !== SEEN) return [`${route} arrives.`, "The observer has heard of this step."];
    if (what === ARRIVED)
      return [`${route} arrives.`, `The scheduler hears that the run has got to step ${grouped(step)}.`];

    const write = this.writeAt(time);
    const edge = ["has switched the edge off", "has switched the edge on"][write?.edge ?? -1];
    const meaning = {
      [INTRODUCE]: "The scheduler introduces the pair. It knows neither state.",
      [OFFER]: `Node ${from} has been introduced, and offers its state.`,
      [ANSWER]: write
        ? `Node ${from} has applied δ${edge ? ` and ${edge}` : ""}. Node ${to} has not heard yet.`
        : `Node ${from} has applied δ, which changes nothing.`,
      [REPORT]: `Node ${from} has taken the state in the Answer, and tells the observer.`,
      [SEEN]: "The observer tells the scheduler how far the run has got.",
      [NOTICE]: "A crash comes between two steps. The node itself is told first, and then each of its neighbours.",
      [NOTED]:
        write?.edge === 0
          ? `Node ${from} has switched its edge to node ${write.partner} off, and taken the state that \`notify\` gives.`
          : `Node ${from} has crashed. This is its last message.`,
      [MISSED]: "The step draws a node that has crashed, so there is no handshake.",
    }[kind];
    return [`${route}.`, meaning ?? ""];
  }
}

/** @param {Journey[]} journeys */
function handshakesOf(journeys) {
  /** @type {Map<number, Handshake>} */
  const handshakes = new Map();
  for (const journey of journeys.filter((it) => it.kind < SEEN)) {
    const { kind, isAck, step, to, began, label } = journey;
    if (kind === INTRODUCE && !isAck && !handshakes.has(step)) {
      const v = Number(label.split(" ").pop());
      handshakes.set(step, { step, u: to, v, began, released: Infinity, ended: began, journeys: [] });
    }
    handshakes.get(step)?.journeys.push(journey);
  }
  for (const handshake of handshakes.values()) {
    const messages = handshake.journeys.filter((it) => !it.isAck);
    const reports = messages.filter((it) => it.kind === REPORT);
    const arrivals = reports.filter((it) => it.end === ARRIVED).map((it) => it.ended);
    handshake.released = reports[0]?.began ?? Infinity;
    handshake.ended = Math.max(
      ...(arrivals.length ? arrivals : messages.map((it) => (it.end < 0 ? it.began : it.ended))),
    );
  }
  return handshakes;
}

/** A node answers a letter at once, so the arrival of a letter needs no stop of its own. @param {Journey[]} journeys */
function stopsOf(journeys) {
  /** @type {Stop[]} */
  const stops = [];
  for (const journey of journeys) {
    const { kind, isAck, beginning, began, end, ended } = journey;
    if (!isAck) stops.push({ time: began, journey, what: beginning });
    const isNews = end === DISCARDED || (end === ARRIVED && kind >= REPORT && kind !== NOTICE);
    if (end === LOST || (isNews && !isAck)) stops.push({ time: ended, journey, what: end });
  }
  return stops.sort((a, b) => a.time - b.time);
}

/** @param {Journey[]} journeys */
function heightsOf(journeys) {
  /** @type {number[]} */
  const heights = [];
  for (const { isAck, began, end, ended } of journeys) {
    heights[began] = isAck ? ACK_HEIGHT : 1;
    // A loss follows its sending at once, and is given room so that its arrow slopes too.
    if (end >= 0) heights[ended] = isAck && end !== LOST ? ACK_HEIGHT : 1;
  }
  let below = 0;
  return Array.from(heights, (height) => (below += height ?? 0));
}
