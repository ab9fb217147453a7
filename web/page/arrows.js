// The geometry of the message chart, and its arrows.

import { ARRIVED, DISCARDED, LOST, OBSERVER, REPEATED, RESENT, SCHEDULER, SEEN } from "#page/codes.js";
import { barbs, COLOUR, strokeLines } from "#page/paint.js";

/** @import { Box } from "#page/label-layout.js" */
/** @import { Journey } from "#page/types.js" */

/** The edge map is no actor, but it has a lifeline too. */
export const EDGE_MAP = Math.min(SCHEDULER, OBSERVER) - 1;
/** How far a packet gets that is lost, or that is still on its way. */
const PART_WAY = 0.6;

/** Where each lifeline and each time is on the canvas. */
export class ChartGrid {
  /**
   * @param {number[]} nodes
   * @param {Box} bounds
   * @param {number} rem
   * @param {number[]} heights
   * @param {{from: number, length: number, now: number}} shown
   */
  constructor(nodes, bounds, rem, heights, { from, length, now }) {
    this.nodes = nodes;
    this.bounds = bounds;
    this.rem = rem;
    this.heights = heights;
    this.from = from;
    this.length = length;
    this.now = now;
    const [scheduler, edges, observer] = [0.6 * rem, bounds.width - 3.2 * rem, bounds.width - 0.6 * rem];
    const last = edges - 2.3 * rem;
    this.gap = (last - scheduler) / Math.max(1, nodes.length);
    this.columns = new Map([
      [SCHEDULER, scheduler],
      [EDGE_MAP, edges],
      [OBSERVER, observer],
    ]);
    for (const [i, node] of nodes.entries()) this.columns.set(node, scheduler + (i + 1) * this.gap);
  }

  /** @param {number} actor */
  x(actor) {
    return this.columns.get(actor) ?? 0;
  }

  /** What has not happened yet is drawn just below the present. @param {number} time */
  y(time) {
    const present = this.heights[Math.min(this.now, this.heights.length - 1)];
    const level = time > this.now || time === Infinity ? present + 1.5 : this.heights[time];
    return this.bounds.top + ((level - this.from) / this.length) * this.bounds.height;
  }

  /** @param {Journey} journey */
  line({ from, to, began, end, ended }) {
    const arrives = end >= 0 && end !== LOST && ended <= this.now;
    return [
      this.x(from),
      this.y(began),
      this.x(from) + (arrives ? 1 : PART_WAY) * (this.x(to) - this.x(from)),
      this.y(ended),
    ];
  }
}

/**
 * Draws arrows. A cross ends one that is lost, a bar one that is dropped as a repeat, and a dot one
 * that is still on its way. A ring begins one that is sent again, and a square a copy.
 * @param {CanvasRenderingContext2D} pen
 * @param {ChartGrid} grid
 * @param {Journey[]} all
 * @param {string} colour
 * @param {number} weight
 */
export function drawJourneys(pen, grid, all, colour, weight) {
  const journeys = all.filter((it) => grid.columns.has(it.from) && grid.columns.has(it.to));
  /** @param {(journey: Journey) => boolean} test */
  const lines = (test) => journeys.filter(test).map((it) => grid.line(it));
  /** @param {number} end */
  const endingIn = (end) => lines((it) => (it.ended <= grid.now ? it.end : -1) === end);
  const size = 2 + 1.6 * weight;
  strokeLines(
    pen,
    lines((it) => it.isAck),
    colour,
    weight,
    [1, 3],
  );
  strokeLines(
    pen,
    lines((it) => !it.isAck && it.kind === SEEN),
    colour,
    0.8 * weight,
    [4, 4],
  );
  strokeLines(
    pen,
    lines((it) => !it.isAck && it.kind !== SEEN),
    colour,
    weight,
  );
  strokeLines(
    pen,
    endingIn(ARRIVED).flatMap((line) => barbs(line, 2 + 3 * weight)),
    colour,
    weight,
  );
  strokeLines(
    pen,
    endingIn(DISCARDED).map(([, , x, y]) => [x, y - 1.3 * size, x, y + 1.3 * size]),
    colour,
    2 * weight,
  );
  const crosses = endingIn(LOST).flatMap(([, , x, y]) =>
    [-size, size].map((side) => [x - size, y - side, x + size, y + side]),
  );
  strokeLines(pen, crosses, COLOUR.wrong, Math.max(1, weight));

  /** @param {number} x @param {number} y @param {number} rounding @param {string} ground */
  const token = (x, y, rounding, ground) => {
    pen.beginPath();
    pen.roundRect(x - size, y - size, 2 * size, 2 * size, rounding);
    [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = [ground, colour, Math.min(weight, 1.6)];
    pen.fill();
    pen.stroke();
  };
  for (const [x, y] of lines((it) => it.beginning === RESENT)) token(x, y, size, COLOUR.panel);
  for (const [x, y] of lines((it) => it.beginning === REPEATED)) token(x, y, 0, COLOUR.panel);
  for (const [, , x, y] of endingIn(-1)) token(x, y, size, colour);
}
