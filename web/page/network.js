// A network panel. Nodes keep their places, so the network grows into its shape.

import { OBSERVER, SCHEDULER } from "#page/codes.js";
import { LabelLayout } from "#page/label-layout.js";
import { along, barbs, COLOUR, faded, letter, plate, strokeLines, surface, widthOf } from "#page/paint.js";
import { actorName } from "#page/traffic.js";

/** @import { Box } from "#page/label-layout.js" */
/** @import { Picture } from "#page/timeline.js" */
/** @import { Letter, Marks, PlacedLetter } from "#page/types.js" */
/** @import { Places, Run } from "#page/wire.js" */

/** Every state's colour is light, in both schemes. */
const ON_A_NODE = "#1b2130";
/** Up to this many nodes, there is room to keep the ids off the edges too. */
const MOST_WITH_ROOM = 16;
const MOST_ZOOM = 12;
/** A node of at least this radius, in pixels, has room for the name of its state. */
const LEAST_LABELLED = 6;

export class NetworkView {
  /** @param {string} id Of its canvas. @param {keyof typeof COLOUR} ground What lies behind that. */
  constructor(id, ground) {
    this.id = id;
    this.ground = ground;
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
    /** @type {PlacedLetter[]} */
    this.letters = [];
    /** @type {Map<number, Box>} The scheduler and the observer. */
    this.actors = new Map();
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
    pen.strokeStyle = ON_A_NODE;
    pen.setLineDash(output ? [] : [radius / 4, radius / 4]);
    pen.stroke();
    if (this.radius < LEAST_LABELLED) return canvas;

    const size = radius * Math.min(1.15, (1.7 * radius) / widthOf(pen, name, radius));
    pen.fillStyle = ON_A_NODE;
    pen.textBaseline = "middle";
    letter(pen, name, -widthOf(pen, name, size) / 2, 0, size);
    return canvas;
  }

  /** @param {Picture} picture @param {Places} places @param {Marks} marks */
  draw(picture, places, marks) {
    const { pen, width, height, density, rem } = surface(this.id);
    if (width === 0) return;
    const [across, down] = places.size;
    const sky = marks.letters ? 3.5 * rem : 0;
    const scale = this.zoom * Math.min((width - rem) / across, (height - rem - sky) / down, 10 * rem);
    const radius = Math.max(2.5, Math.min((picture.n > 150 ? 0.47 : marks.letters ? 0.33 : 0.4) * scale, 2.6 * rem));
    if (radius !== this.radius) this.stamps.clear();
    this.radius = radius;
    this.span = [across * scale, down * scale];
    const [left, top] = [width / 2 - this.centre[0] * this.span[0], (height + sky) / 2 - this.centre[1] * this.span[1]];
    this.points = places.positions.map(([x, y]) => [left + x * scale, top + y * scale]);
    this.labels = new LabelLayout({ left: 0, top: 0, width, height });
    this.labels.circles = this.points
      .filter(([x, y]) => x > -radius && x < width + radius && y > -radius && y < height + radius)
      .map((point) => [...point, radius]);

    this.drawEdges(pen, picture, marks, Math.max(0.8, Math.min(0.25 * rem, scale / 20)));
    this.points.forEach(([x, y], node) => {
      const stamp = this.stamp(picture.run.states[picture.states[node]], density);
      const size = stamp.width / density;
      pen.drawImage(stamp, x - size / 2, y - size / 2, size, size);
    });
    const ringed = this.drawRings(pen, marks);
    if (typeof marks.dead === "number") this.drawCross(pen, this.points[marks.dead]);
    if (marks.letters) this.drawActors(pen, rem);
    this.letters = this.placeLetters(pen, marks.letters ?? [], rem);
    if (picture.n <= MOST_WITH_ROOM)
      this.labels.lines = picture.activeEdges().map(([u, v]) => [...this.points[u], ...this.points[v]]);
    if (marks.pair) this.labels.lines.push([...this.points[marks.pair.u], ...this.points[marks.pair.v]]);
    for (const [node, colour] of ringed) this.drawId(pen, node, colour, rem, true);
    if (radius < 0.75 * rem) return;
    this.points.forEach(([x, y], node) => {
      const isInView = x > 0 && x < width && y > 0 && y < height;
      if (isInView && !ringed.has(node)) this.drawId(pen, node, COLOUR.faint, Math.min(rem, 0.75 * radius + 2), false);
    });
  }

  /** @param {CanvasRenderingContext2D} pen @param {Picture} picture @param {Marks} marks @param {number} weight */
  drawEdges(pen, picture, { followed, pair, otherPairs = [], witness = [] }, weight) {
    /** @param {number[][]} edges @param {string} colour @param {number} width @param {number[]} [dashes] */
    const stroke = (edges, colour, width, dashes) =>
      strokeLines(
        pen,
        edges.map((edge) => this.wayOf(edge)),
        colour,
        width,
        dashes,
      );
    /** @param {number[]} edge */
    const isShown = (edge) => edge.every((node) => picture.isOutput(node));
    const edges = picture.activeEdges();
    stroke(picture.run.meetings, COLOUR.hair, 3 * weight);
    stroke(otherPairs, COLOUR.soft, weight, [7, 6]);
    stroke(edges.filter(isShown), faded(COLOUR.faint, picture.n > 150 ? 0.6 : 0.9), weight);
    stroke(
      edges.filter((edge) => !isShown(edge)),
      COLOUR.soft,
      weight,
      [2, 3],
    );
    stroke(
      edges.filter((edge) => edge.includes(followed)),
      COLOUR.followed,
      weight + 2,
    );
    if (pair)
      stroke(
        [[pair.u, pair.v]],
        pair.isEffective ? COLOUR.fired : COLOUR.faint,
        weight + 2,
        pair.isJoined ? [] : [7, 6],
      );
    stroke(
      edges.filter((edge) => witness.length > 0 && witness.every((node) => edge.includes(node))),
      COLOUR.wrong,
      weight + 2,
    );
  }

  /** The line of an edge. One that would run through another node bends round it, or a ring could look like a path. @param {number[]} edge */
  wayOf([u, v]) {
    const line = [...this.points[u], ...this.points[v]];
    if (this.points.length > MOST_WITH_ROOM) return line;
    const [x1, y1, x2, y2] = line;
    const length = Math.hypot(x2 - x1, y2 - y1);
    const [dx, dy] = [(x2 - x1) / length, (y2 - y1) / length];
    const isInTheWay = this.points.some(([x, y], node) => {
      const [ahead, aside] = [(x - x1) * dx + (y - y1) * dy, (x - x1) * dy - (y - y1) * dx];
      return node !== u && node !== v && ahead > 0 && ahead < length && Math.abs(aside) < 0.7 * this.radius;
    });
    const [[x, y], bend] = [along(line, 0.5), 4 * this.radius];
    return isInTheWay ? [...line, x + bend * dy, y - bend * dx] : line;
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
    for (const node of partners) ring(node, COLOUR.partner, Math.min(5, this.radius / 3), [5, 3]);
    if (pair) for (const node of [pair.u, pair.v]) ring(node, pair.isEffective ? COLOUR.fired : COLOUR.faint, 2);
    if (followed >= 0) ring(followed, COLOUR.followed, 6);
    for (const node of witness) for (const gap of [4, 9]) ring(node, COLOUR.wrong, gap);
    return ringed;
  }

  /** The scheduler and the observer stand in the top corners. @param {CanvasRenderingContext2D} pen @param {number} rem */
  drawActors(pen, rem) {
    for (const actor of [SCHEDULER, OBSERVER]) {
      const width = widthOf(pen, actorName(actor), rem) + 1.4 * rem;
      const box = {
        left: actor === SCHEDULER ? 2 : this.labels.bounds.width - width - 2,
        top: 2,
        width,
        height: 2.2 * rem,
      };
      plate(pen, actorName(actor), box, { size: rem, ink: COLOUR.ink, ground: COLOUR.panel, rim: COLOUR.soft });
      this.labels.labels.push(box);
      this.actors.set(actor, box);
    }
  }

  /** Where a message leaves an actor, or reaches it. @param {number} actor @param {number} other Its other end. */
  doorOf(actor, other) {
    const box = this.actors.get(actor);
    if (!box) return this.points[actor];
    if (other >= 0) return [box.left + box.width / 2, box.top + box.height];
    return [box.left + (actor === SCHEDULER ? box.width : 0), box.top + box.height / 2];
  }

  /** Draws the way of each message as a dotted arrow, and finds it a place to wait. @param {CanvasRenderingContext2D} pen @param {Letter[]} letters @param {number} rem */
  placeLetters(pen, letters, rem) {
    return letters.map((message) => {
      const whole = [...this.doorOf(message.from, message.to), ...this.doorOf(message.to, message.from)];
      const length = Math.hypot(whole[2] - whole[0], whole[3] - whole[1]);
      /** @param {number} actor */
      const margin = (actor) => Math.min(0.45, (actor < 0 ? 2 : this.radius + 5) / length);
      const line = [...along(whole, margin(message.from)), ...along(whole, 1 - margin(message.to))];
      const centres = [0, 1, -1, 2, -2, 3, -3].flatMap((far) =>
        [0.5, 0.3, 0.7].flatMap((share) => {
          const [x, y] = along(line, share);
          return [
            [x + 3.2 * rem * far, y],
            [x, y + 2.1 * rem * far],
          ];
        }),
      );
      const width = widthOf(pen, message.label, 0.95 * rem) + (message.drop ? 3.4 : 1.4) * rem;
      /** A letter must leave both ends of its arrow in sight. @param {number[]} centre */
      const isClear = ([x, y]) =>
        [0, 2].every((at) => Math.abs(line[at] - x) > width / 2 + rem || Math.abs(line[at + 1] - y) > 2.2 * rem);
      const box = this.labels.place(centres.filter(isClear), width, 2 * rem, true) ?? this.labels.bounds;
      const centre = [box.left + box.width / 2, box.top + box.height / 2];
      // The way bends to pass through the letter, so that it is clear whose it is.
      const ends = [
        [message.from, 0],
        [message.to, 2],
      ].map(([actor, at]) => {
        const ray = [whole[at], whole[at + 1], ...centre];
        return along(
          ray,
          Math.min(1, (actor < 0 ? 2 : this.radius + 5) / Math.hypot(ray[2] - ray[0], ray[3] - ray[1])),
        );
      });
      strokeLines(
        pen,
        ends.map((end) => [...centre, ...end]),
        COLOUR.followed,
        2,
        [2, 5],
      );
      strokeLines(pen, barbs([...centre, ...ends[1]], 0.8 * rem), COLOUR.followed, 2.5);
      return { letter: message, box, way: whole };
    });
  }

  /** A node that has died keeps its state, under a cross. @param {CanvasRenderingContext2D} pen @param {number[]} point */
  drawCross(pen, [x, y]) {
    const arm = 0.9 * this.radius;
    strokeLines(
      pen,
      [-arm, arm].map((side) => [x - arm, y - side, x + arm, y + side]),
      COLOUR.wrong,
      Math.max(2, arm / 7),
    );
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
    if (box) plate(pen, String(node), box, { size, ink: colour, ground: faded(COLOUR[this.ground], 0.85) });
  }

  /** The node at a point of the canvas, or -1. @param {number[]} point */
  nodeAt([x, y]) {
    const distances = this.points.map((point) => Math.hypot(point[0] - x, point[1] - y));
    const least = Math.min(...distances);
    // A finger is less exact than a mouse.
    return least <= Math.max(22, this.radius + 6) ? distances.indexOf(least) : -1;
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
