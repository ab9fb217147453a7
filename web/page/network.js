// A network panel. Nodes keep their places, so the network grows into its shape.

import { LabelLayout } from "./label-layout.js";
import {
  along,
  barbs,
  FAINT,
  FIRED,
  FOLLOWED,
  INK,
  letter,
  PARTNER,
  plate,
  strokeLines,
  surface,
  WRONG,
  widthOf,
} from "./paint.js";

/** @import { Box } from "./label-layout.js" */
/** @import { Picture } from "./timeline.js" */
/** @import { Marks, Places, Run } from "./types.js" */

const MOST_ZOOM = 12;
/** A node of at least this radius, in pixels, has room for the name of its state. */
const LEAST_LABELLED = 6;

export class NetworkView {
  /** @param {string} id Of its canvas. */
  constructor(id) {
    this.id = id;
    /** @type {number[][]} Where each node was last drawn. */
    this.points = [];
    this.radius = 0;
    this.zoom = 1;
    /** The point in the middle of the panel, as shares of the layout's width and height. */
    this.centre = [0.5, 0.5];
    /** The layout's size on the screen. */
    this.span = [1, 1];
    /** What the last picture holds. */
    this.labels = new LabelLayout({ left: 0, top: 0, width: 0, height: 0 });
    /** @type {Box[]} Where each of the marks' letters was drawn. */
    this.letters = [];
    /** @type {Map<string, HTMLCanvasElement>} One picture for each state: stamping is far quicker than text. */
    this.stamps = new Map();
  }

  /** @param {Run["states"][number]} state @param {number} density */
  stamp({ name: ownName, colour, output, crashed }, density) {
    const name = crashed ? "✕" : ownName;
    const key = `${colour} ${output} ${name}`;
    const known = this.stamps.get(key);
    if (known) return known;
    const radius = this.radius * density;
    const canvas = document.createElement("canvas");
    canvas.width = canvas.height = Math.ceil(2.3 * radius);
    this.stamps.set(key, canvas);
    const pen = canvas.getContext("2d");
    if (!pen) return canvas;
    pen.translate(canvas.width / 2, canvas.height / 2);
    pen.arc(0, 0, radius, 0, 2 * Math.PI);
    pen.fillStyle = colour;
    pen.fill();
    pen.lineWidth = Math.max(0.6, radius / 14);
    pen.strokeStyle = INK;
    pen.setLineDash(output ? [] : [radius / 4, radius / 4]);
    pen.stroke();
    if (this.radius < LEAST_LABELLED) return canvas;

    const size = radius * Math.min(1.15, (1.7 * radius) / widthOf(pen, name, radius));
    pen.fillStyle = INK;
    pen.textBaseline = "middle";
    letter(pen, name, -widthOf(pen, name, size) / 2, 0, size);
    return canvas;
  }

  /** @param {Picture} picture @param {Places} places @param {Marks} marks */
  draw(picture, places, marks) {
    const { pen, width, height, density, rem } = surface(this.id);
    if (width === 0) return;
    const [across, down] = places.size;
    const scale = this.zoom * Math.min((width - rem) / across, (height - rem) / down, 9 * rem);
    const radius = Math.max(2.5, Math.min((picture.n > 150 ? 0.47 : 0.4) * scale, 2.2 * rem));
    if (radius !== this.radius) this.stamps.clear();
    this.radius = radius;
    this.span = [across * scale, down * scale];
    const [left, top] = [width / 2 - this.centre[0] * this.span[0], height / 2 - this.centre[1] * this.span[1]];
    this.points = places.positions.map(([x, y]) => [left + x * scale, top + y * scale]);
    this.labels = new LabelLayout({ left: 0, top: 0, width, height });
    this.labels.circles = this.points
      .filter(([x, y]) => x > -radius && x < width + radius && y > -radius && y < height + radius)
      .map((point) => [...point, radius]);

    this.drawEdges(pen, picture, marks, Math.max(0.8, Math.min(3, scale / 20)));
    this.points.forEach(([x, y], node) => {
      const stamp = this.stamp(picture.run.states[picture.states[node]], density);
      const size = stamp.width / density;
      pen.drawImage(stamp, x - size / 2, y - size / 2, size, size);
    });
    const ringed = this.drawRings(pen, marks);
    this.drawLetters(pen, marks.letters ?? [], rem);
    if (marks.pair) this.labels.lines.push([...this.points[marks.pair.u], ...this.points[marks.pair.v]]);
    for (const [node, colour] of ringed) this.drawId(pen, node, colour, rem, true);
    if (radius < 0.75 * rem) return;
    this.points.forEach(([x, y], node) => {
      const isInView = x > 0 && x < width && y > 0 && y < height;
      if (isInView && !ringed.has(node)) this.drawId(pen, node, FAINT, Math.min(rem, 0.75 * radius + 2), false);
    });
  }

  /** @param {CanvasRenderingContext2D} pen @param {Picture} picture @param {Marks} marks @param {number} weight */
  drawEdges(pen, picture, { followed, pair, witness = [] }, weight) {
    /** @param {number[]} edge */
    const line = ([u, v]) => [...this.points[u], ...this.points[v]];
    /** @param {number[]} edge */
    const isShown = (edge) => edge.every((node) => picture.isOutput(node));
    const edges = picture.activeEdges();
    strokeLines(pen, picture.run.meetings.map(line), "#e0e4ee", 3 * weight);
    strokeLines(pen, edges.filter(isShown).map(line), picture.n > 150 ? "#8a92a5" : "#5b6479", weight);
    strokeLines(pen, edges.filter((edge) => !isShown(edge)).map(line), "#aab1c2", weight, [2, 3]);
    strokeLines(pen, edges.filter((edge) => edge.includes(followed)).map(line), FOLLOWED, weight + 2);
    if (pair)
      strokeLines(
        pen,
        [line([pair.u, pair.v])],
        pair.isEffective ? FIRED : FAINT,
        weight + 2,
        pair.isJoined ? [] : [7, 6],
      );
    const atWitness = edges.filter((edge) => witness.length > 0 && witness.every((node) => edge.includes(node)));
    strokeLines(pen, atWitness.map(line), WRONG, weight + 2);
  }

  /** Rings the marked nodes, and returns the colour of each that must have its id shown. @param {CanvasRenderingContext2D} pen @param {Marks} marks */
  drawRings(pen, { followed, pair, witness = [], partners = [] }) {
    /** @type {Map<number, string>} */
    const ringed = new Map();
    /** @param {number} node @param {string} colour @param {number} gap @param {number[]} dashes */
    const ring = (node, colour, gap, dashes = []) => {
      pen.beginPath();
      pen.arc(this.points[node][0], this.points[node][1], this.radius + gap, 0, 2 * Math.PI);
      pen.strokeStyle = colour;
      pen.lineWidth = Math.min(3, this.radius / 2);
      pen.setLineDash(dashes);
      pen.stroke();
      pen.setLineDash([]);
      if (dashes.length === 0) ringed.set(node, colour);
    };
    for (const node of partners) ring(node, PARTNER, Math.min(5, this.radius / 3), [5, 3]);
    if (pair) for (const node of [pair.u, pair.v]) ring(node, pair.isEffective ? FIRED : FAINT, 2);
    if (followed >= 0) ring(followed, FOLLOWED, 6);
    for (const node of witness) for (const gap of [4, 9]) ring(node, WRONG, gap);
    return ringed;
  }

  /** Each message on its way is a plate on a dotted arrow. @param {CanvasRenderingContext2D} pen @param {NonNullable<Marks["letters"]>} letters @param {number} rem */
  drawLetters(pen, letters, rem) {
    const lines = letters.map(({ from, to }) => {
      const line = [...this.points[from], ...this.points[to]];
      const margin = Math.min(0.45, (this.radius + 4) / Math.hypot(line[2] - line[0], line[3] - line[1]));
      return [...along(line, margin), ...along(line, 1 - margin)];
    });
    strokeLines(pen, lines, FOLLOWED, 1.5, [2, 4]);
    strokeLines(
      pen,
      lines.flatMap((line) => barbs(line, 0.8 * rem)),
      FOLLOWED,
      2.5,
    );
    this.letters = letters.map(({ label }, i) => {
      const centres = [0, -1, 1, -2, 2, -3, 3].flatMap((rows) =>
        [0.5, 0.3, 0.7].map((share) => {
          const [x, y] = along(lines[i], share);
          return [x, y + 1.6 * rem * rows];
        }),
      );
      const box =
        this.labels.place(centres, widthOf(pen, label, 0.9 * rem) + rem, 1.5 * rem, true) ?? this.labels.bounds;
      strokeLines(pen, [[box.left + box.width / 2, box.top + box.height / 2, ...along(lines[i], 0.5)]], FOLLOWED, 1.5);
      plate(pen, label, box, { size: 0.9 * rem, ink: "#fff", ground: FOLLOWED });
      return box;
    });
  }

  /** Puts a node's id beside it, where it covers no state. @param {CanvasRenderingContext2D} pen @param {number} node @param {string} colour @param {number} size @param {boolean} isNeeded */
  drawId(pen, node, colour, size, isNeeded) {
    const [width, height] = [widthOf(pen, String(node), size) + 2, 0.9 * size];
    const [x, y] = this.points[node];
    const gaps = isNeeded ? [5, 12, 24] : [1.5];
    const centres = gaps.flatMap((gap) =>
      [-1, -3, 1, 3, -2, 0, 4, 2].map((eighths) => {
        const [dx, dy] = [Math.cos((eighths * Math.PI) / 4), Math.sin((eighths * Math.PI) / 4)];
        const reach = this.radius + gap;
        return [x + dx * reach + Math.round(dx) * (width / 2), y + dy * reach + Math.round(dy) * (height / 2)];
      }),
    );
    /** A label about as near to another node could be taken for that one's. @param {number[]} centre */
    const isClearlyOwn = ([cx, cy]) => {
      const reach = Math.hypot(cx - x, cy - y) + 0.4 * size;
      return this.labels.circles.filter(([ox, oy]) => Math.hypot(cx - ox, cy - oy) < reach).length <= 1;
    };
    const box = this.labels.place(isNeeded ? centres : centres.filter(isClearlyOwn), width, height, isNeeded);
    if (box) plate(pen, String(node), box, { size, ink: colour, ground: "#ffffffd9" });
  }

  /** The node at a point of the canvas, or -1. @param {number} x @param {number} y */
  nodeAt(x, y) {
    const distances = this.points.map((point) => Math.hypot(point[0] - x, point[1] - y));
    const least = Math.min(...distances);
    return least <= this.radius + 6 ? distances.indexOf(least) : -1;
  }

  /** Zooms so that a point of the canvas stays where it is. @param {number} factor @param {number[]} point */
  zoomBy(factor, [x, y]) {
    const { width, height } = this.labels.bounds;
    const zoom = Math.max(1, Math.min(MOST_ZOOM, this.zoom * factor));
    const change = zoom / this.zoom;
    this.zoom = zoom;
    this.span = this.span.map((length) => length * change);
    this.pan((1 - change) * (x - width / 2), (1 - change) * (y - height / 2));
  }

  /** Moves the picture by so many pixels. @param {number} dx @param {number} dy */
  pan(dx, dy) {
    const reach = 0.5 - 0.5 / this.zoom;
    this.centre = [dx, dy].map((move, i) =>
      Math.max(0.5 - reach, Math.min(0.5 + reach, this.centre[i] - move / this.span[i])),
    );
  }
}
