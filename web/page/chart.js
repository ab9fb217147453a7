// The message sequence chart: the messages that the actors really exchanged, in the order recorded.

import { ChartGrid, drawJourneys, EDGE_MAP } from "#page/arrows.js";
import { DISCARDED, LOST, OBSERVER, REPEATED, REPORT, RESENT, SCHEDULER, SEEN } from "#page/codes.js";
import { coversCircle, LabelLayout } from "#page/label-layout.js";
import {
  along,
  COLOUR,
  countBefore,
  faded,
  font,
  grouped,
  plate,
  say,
  strokeLines,
  surface,
  widthOf,
} from "#page/paint.js";

/** @import { Timeline } from "#page/timeline.js" */
/** @import { Traffic } from "#page/traffic.js" */
/** @import { Handshake, Journey, Write } from "#page/types.js" */

/** Up to this many nodes each keeps its own lifeline. Beyond, only those in view have one. */
const FIXED_LIFELINES = 12;
/** The fewest events that the chart shows at once, between steps and between messages. */
const [LEAST_WINDOW, LIVE_WINDOW] = [40, 24];

export class ChartView {
  /** @param {Timeline} timeline @param {Traffic} traffic */
  constructor(timeline, traffic) {
    this.timeline = timeline;
    this.traffic = traffic;
    /** A student's messages are few and unknown, so each gets a label. */
    this.isStory = timeline.isStory;
    /** What the last picture holds. */
    this.labels = new LabelLayout({ left: 0, top: 0, width: 0, height: 0 });
    /** @type {Journey[]} */
    this.visible = [];
  }

  /** The other handshakes that are under way at some time during this one. @param {Handshake} handshake */
  overlapping({ step, began, ended }) {
    const others = this.handshakesOf(this.traffic.during(began, ended));
    return others.filter((it) => it.step !== step && it.began < ended && it.ended > began);
  }

  /** @param {Journey[]} journeys */
  handshakesOf(journeys) {
    const steps = new Set(journeys.filter((it) => it.kind < SEEN && !it.isAck).map((it) => it.step));
    return [...steps].flatMap((step) => this.traffic.handshake(step) ?? []);
  }

  /**
   * The stretch of the chart to show, as its top and its length, and the last time that has come.
   * @param {Handshake | undefined} focus
   * @param {number} lines How many lines of text the chart has room for.
   */
  window(focus, lines) {
    const { heights } = this.traffic;
    const { time } = this.timeline;
    const live = Math.min(LIVE_WINDOW, lines, this.isStory ? heights.length + 2 : Infinity);
    if (time >= 0) return { from: Math.max(0, heights[time] - 0.85 * live), length: live, now: time };
    if (!focus) return { from: 0, length: live, now: -1 };
    const [begin, end] = [heights[focus.began], heights[focus.ended]];
    const length = Math.max(LEAST_WINDOW, 1.25 * (end - begin));
    return { from: Math.max(0, (begin + end - length) / 2), length, now: Infinity };
  }

  /** @param {number} followed A node, or -1. */
  draw(followed) {
    const { pen, width, height, rem } = surface("chart");
    if (width === 0) return;
    const { timeline, traffic } = this;
    const current = traffic.handshake(timeline.step);
    const focus = current ?? (timeline.step === timeline.first ? traffic.handshakes.values().next().value : undefined);
    const shown = this.window(focus, Math.max(6, height / (1.25 * rem)));
    say("chart-note", this.note(current, shown.now >= 0));

    /** @param {number} level */
    const timeAt = (level) => countBefore(traffic.heights.length, (i) => traffic.heights[i] < level);
    const [since, until] = [timeAt(shown.from) - 1, Math.min(shown.now, timeAt(shown.from + shown.length))];
    this.visible = traffic.during(since, until);
    const handshakes = [...new Set([...this.handshakesOf(this.visible), ...(current ? [current] : [])])];
    const nodes = timeline.n <= FIXED_LIFELINES ? [...Array(timeline.n).keys()] : nodesInView(handshakes, focus);
    const top = 2.5 * rem;
    const grid = new ChartGrid(nodes, { left: 0, top, width, height: height - top }, rem, traffic.heights, shown);
    this.labels = new LabelLayout(grid.bounds);
    const accent = this.accent();

    strokeLines(
      pen,
      nodes.map((node) => [grid.x(node), top, grid.x(node), height]),
      grid.gap > 5 ? COLOUR.hair : faded(COLOUR.hair, 0.4),
      1,
    );
    strokeLines(
      pen,
      [SCHEDULER, OBSERVER].map((actor) => [grid.x(actor), top, grid.x(actor), height]),
      COLOUR.faint,
      2,
    );
    strokeLines(pen, [[grid.x(EDGE_MAP), top, grid.x(EDGE_MAP), height]], COLOUR.partner, 2);
    const marked = new Map(followed < 0 ? [] : [[followed, COLOUR.followed]]);
    for (const node of current ? [current.u, current.v] : []) marked.set(node, accent);
    this.drawHeads(pen, grid, marked);

    pen.save();
    pen.beginPath();
    pen.rect(0, top, width, height);
    pen.clip();
    this.drawBars(pen, grid, handshakes, current);
    const ofCurrent = this.visible.filter(
      (it) => it.step === timeline.step && !it.isAck && (it.kind < SEEN || timeline.time >= 0),
    );
    const ofFollowed = this.visible.filter(
      (it) => !it.isAck && followed >= 0 && (it.from === followed || it.to === followed),
    );
    const { divergence } = timeline.run;
    const ofOther = this.visible.filter((it) =>
      this.isStory
        ? it.step !== timeline.step
        : !it.isAck && it.step === divergence?.other_step && timeline.step === divergence.step,
    );
    const isCrowded = handshakes.length > 12;
    drawJourneys(
      pen,
      grid,
      this.visible.filter((it) => it.isAck),
      COLOUR.soft,
      0.8,
    );
    drawJourneys(
      pen,
      grid,
      this.visible.filter((it) => !it.isAck),
      isCrowded ? faded(COLOUR.faint, 0.3) : faded(COLOUR.faint, 0.7),
      isCrowded ? 0.8 : 1.2,
    );
    drawJourneys(pen, grid, [...ofFollowed, ...ofOther], COLOUR.followed, 1.8);
    drawJourneys(pen, grid, ofCurrent, accent, 2.4);
    this.labels.lines = [...ofCurrent, ...ofOther].map((it) => grid.line(it));
    this.drawWrites(
      pen,
      grid,
      traffic.writesUpTo(until).filter((it) => it.time > since),
      ofCurrent,
    );
    for (const journey of ofCurrent.slice(-(this.isStory ? LIVE_WINDOW : 10)))
      this.drawLabel(pen, grid, journey, accent);
    for (const journey of ofOther.slice(0, this.isStory ? LIVE_WINDOW : 5))
      this.drawLabel(pen, grid, journey, COLOUR.followed);
    pen.restore();
  }

  /** @param {Handshake | undefined} current @param {boolean} hasMessages */
  note(current, hasMessages) {
    if (!hasMessages) return this.traffic.journeys.length > 0 ? "none to show for this step" : "none yet";
    if (!current || this.timeline.time >= 0) return "time runs down";
    const others = this.overlapping(current).length;
    return `step ${grouped(current.step)} overlaps ${others} other handshake${others === 1 ? "" : "s"}`;
  }

  accent() {
    const { timeline } = this;
    if (timeline.step === timeline.run.divergence?.step) return COLOUR.wrong;
    return (timeline.meeting()?.rule ?? -1) >= 0 ? COLOUR.fired : COLOUR.ink;
  }

  /**
   * Names the lifelines: all of them if they fit, and always those that are marked.
   * @param {CanvasRenderingContext2D} pen
   * @param {ChartGrid} grid
   * @param {Map<number, string>} marked The colour of each node that stands out.
   */
  drawHeads(pen, grid, marked) {
    const { rem, nodes, gap } = grid;
    pen.font = font(0.85 * rem, 600);
    pen.fillStyle = COLOUR.ink;
    pen.textAlign = "left";
    pen.fillText("scheduler", 0, 0.55 * rem);
    pen.textAlign = "right";
    pen.fillText("observer", grid.bounds.width, 0.55 * rem);
    pen.textAlign = "center";
    if (grid.bounds.width > 17 * rem) pen.fillText("nodes", (grid.x(SCHEDULER) + grid.x(EDGE_MAP)) / 2, 0.55 * rem);
    pen.fillStyle = COLOUR.partner;
    pen.fillText("edges", grid.x(EDGE_MAP), 1.8 * rem);
    const fits = gap > 0.62 * rem * String(this.timeline.n - 1).length + 4;
    let free = 0;
    for (const node of nodes.filter((it) => fits || marked.has(it))) {
      const half = pen.measureText(String(node)).width / 2;
      const centre = Math.max(grid.x(node), free + half);
      free = centre + half + (fits ? 0 : 6);
      pen.fillStyle = marked.get(node) ?? COLOUR.faint;
      pen.fillText(String(node), centre, 1.8 * rem);
    }
  }

  /**
   * A bar marks the time for which a handshake holds a node. Bars side by side are concurrency.
   * @param {CanvasRenderingContext2D} pen
   * @param {ChartGrid} grid
   * @param {Handshake[]} handshakes
   * @param {Handshake | undefined} current
   */
  drawBars(pen, grid, handshakes, current) {
    /** @param {Handshake} it */
    const bars = (it) =>
      [it.u, it.v].map((node) => [grid.x(node), grid.y(it.began), grid.x(node), grid.y(it.released)]);
    const thickness = Math.max(1.5, Math.min(0.6 * grid.rem, 0.6 * grid.gap));
    strokeLines(pen, handshakes.flatMap(bars), faded(COLOUR.followed, 0.25), thickness);
    if (current)
      strokeLines(
        pen,
        bars(current),
        this.accent() === COLOUR.ink ? COLOUR.soft : faded(COLOUR.fired, 0.4),
        Math.max(4, thickness),
      );
  }

  /**
   * Marks each write to the edge map, and names those of the current step.
   * @param {CanvasRenderingContext2D} pen
   * @param {ChartGrid} grid
   * @param {Write[]} writes
   * @param {Journey[]} ofCurrent
   */
  drawWrites(pen, grid, writes, ofCurrent) {
    for (const { time, node, partner, edge } of writes.filter((it) => it.edge >= 0)) {
      const line = [grid.x(node), grid.y(time), grid.x(EDGE_MAP), grid.y(time)];
      const isCurrent = ofCurrent.some((it) => it.began === time);
      strokeLines(pen, [line], isCurrent ? COLOUR.partner : faded(COLOUR.partner, 0.3), isCurrent ? 1.8 : 1, [2, 2]);
      strokeLines(pen, [[line[2] - 4, line[3], line[2] + 4, line[3]]], COLOUR.partner, 6);
      if (!isCurrent) continue;
      this.labels.lines.push(line);
      this.label(
        pen,
        grid,
        `${Math.min(node, partner)}–${Math.max(node, partner)} ${edge ? "on" : "off"}`,
        line,
        [1, 0.8, 0.6],
        COLOUR.partner,
      );
    }
  }

  /** @param {CanvasRenderingContext2D} pen @param {ChartGrid} grid @param {Journey} journey @param {string} colour */
  drawLabel(pen, grid, journey, colour) {
    const line = grid.line(journey);
    const hasEnded = journey.ended <= grid.now;
    const remarks = [
      { [RESENT]: "again", [REPEATED]: "copy" }[journey.beginning],
      hasEnded && { [DISCARDED]: "dropped", [LOST]: "lost" }[journey.end],
    ].filter(Boolean);
    const text = journey.kind === REPORT ? journey.label.split(" ")[0] : journey.label;
    const isInView = line[3] > grid.bounds.top && line[1] < grid.bounds.top + grid.bounds.height;
    const shares = this.isStory ? [0.5, 0.35, 0.65] : [0.5, 0.3, 0.7, 0, 1];
    if (isInView) this.label(pen, grid, [text, ...remarks].join(", "), line, shares, colour);
  }

  /**
   * Puts a text as near to a line as it can go without covering an arrow of the current step.
   * @param {CanvasRenderingContext2D} pen
   * @param {ChartGrid} grid
   * @param {string} text
   * @param {number[]} line
   * @param {number[]} shares Where along the line it should be, the best first.
   * @param {string} colour
   */
  label(pen, { rem }, text, line, shares, colour) {
    const size = 0.85 * rem;
    const [width, height] = [widthOf(pen, text, size) + 6, 1.15 * rem];
    const [beside, over] = [width / 2 + 7, height / 2 + 4];
    const offsets = [1, 1.6, 2.4, 3.4].flatMap((far) => [
      [0, -far * over],
      [0, far * over],
      [beside, (1 - far) * over],
      [-beside, (1 - far) * over],
      [beside, far * over],
      [-beside, far * over],
    ]);
    const centres = offsets.flatMap(([dx, dy]) =>
      shares.map((share) => along(line, share)).map(([x, y]) => [x + dx, y + dy]),
    );
    const box = this.labels.place(centres, width, height, false);
    if (!box) return;
    // A label that had to go far is tied to its line.
    const centre = [box.left + width / 2, box.top + height / 2];
    const ties = shares.map((share) => [...centre, ...along(line, share)]);
    const [tie] = ties.sort((a, b) => Math.hypot(a[2] - a[0], a[3] - a[1]) - Math.hypot(b[2] - b[0], b[3] - b[1]));
    if (!coversCircle(box, [tie[2], tie[3], 1.2 * rem])) strokeLines(pen, [tie], colour, 0.7);
    plate(pen, text, box, { size, ink: colour, ground: faded(COLOUR.panel, 0.93) });
  }
}

/**
 * The nodes of some handshakes, with the pair in focus set apart so that its arrows have room for labels.
 * @param {Handshake[]} handshakes
 * @param {Handshake | undefined} focus
 */
function nodesInView(handshakes, focus) {
  const all = [...new Set(handshakes.flatMap((it) => [it.u, it.v]))];
  if (!focus) return all;
  const others = all.filter((node) => node !== focus.u && node !== focus.v);
  const third = 2 * Math.round(others.length / 6);
  return [...others.slice(0, third), focus.u, ...others.slice(third, 2 * third), focus.v, ...others.slice(2 * third)];
}
