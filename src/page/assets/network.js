// The network panel. Nodes stay where the final network has them, so it grows into its shape.

class NetworkView {
  /** @param {Timeline} timeline */
  constructor(timeline) {
    this.timeline = timeline;
    /** @type {number[][]} Where each node was last drawn. */
    this.points = [];
    this.radius = 0;
    /** @type {Map<number, HTMLCanvasElement>} One picture for each state: stamping is far quicker than text. */
    this.stamps = new Map();
  }

  /** @param {number} state @param {number} density */
  stamp(state, density) {
    const known = this.stamps.get(state);
    if (known) return known;
    const { name, colour, output } = this.timeline.run.states[state];
    const radius = this.radius * density;
    const canvas = document.createElement("canvas");
    canvas.width = canvas.height = Math.ceil(2.3 * radius);
    this.stamps.set(state, canvas);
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
    if (this.radius < 5) return canvas;

    const parts = subscripted(name);
    /** @param {number} i @param {number} size */
    const measure = (i, size) => {
      pen.font = font(i % 2 ? 0.74 * size : size, 600);
      return pen.measureText(parts[i]).width;
    };
    const natural = parts.reduce((sum, _, i) => sum + measure(i, radius), 0);
    const size = radius * Math.min(1.1, (1.65 * radius) / natural);
    let x = (-natural * size) / radius / 2;
    pen.fillStyle = INK;
    pen.textBaseline = "middle";
    parts.forEach((part, i) => {
      const width = measure(i, size);
      pen.fillText(part, x, i % 2 ? 0.28 * size : 0);
      x += width;
    });
    return canvas;
  }

  /** @param {number} followed A node, or -1. */
  draw(followed) {
    const { pen, width, height, density, rem } = surface("network");
    const { timeline } = this;
    const [across, down] = timeline.run.size;
    const scale = Math.min((width - rem) / across, (height - rem) / down, 5.5 * rem);
    const radius = Math.max(2.5, 0.4 * scale);
    if (radius !== this.radius) this.stamps.clear();
    this.radius = radius;
    const [left, top] = [(width - across * scale) / 2, (height - down * scale) / 2];
    const points = (this.points = timeline.run.positions.map(([x, y]) => [left + x * scale, top + y * scale]));

    /** @param {number[]} edge */
    const line = ([u, v]) => [...points[u], ...points[v]];
    /** @param {number[]} edge */
    const isShown = (edge) => edge.every((node) => timeline.isOutput(node));
    const edges = timeline.activeEdges();
    const weight = Math.max(0.8, Math.min(3, scale / 20));
    strokeLines(pen, edges.filter(isShown).map(line), timeline.n > 150 ? "#8a92a5" : "#5b6479", weight);
    strokeLines(pen, edges.filter((edge) => !isShown(edge)).map(line), "#aab1c2", weight, [2, 3]);
    strokeLines(pen, edges.filter((edge) => edge.includes(followed)).map(line), FOLLOWED, weight + 2);
    const meeting = timeline.meeting();
    const accent = meeting && meeting.rule >= 0 ? FIRED : FAINT;
    if (meeting) strokeLines(pen, [line([meeting.u, meeting.v])], accent, weight + 2, meeting.after[2] ? [] : [7, 6]);

    points.forEach(([x, y], node) => {
      const stamp = this.stamp(timeline.states[node], density);
      const size = stamp.width / density;
      pen.drawImage(stamp, x - size / 2, y - size / 2, size, size);
    });
    /** @param {number} node @param {string} colour @param {number} size */
    const number = (node, colour, size) => {
      const x = Math.min(width - 1.8 * size, points[node][0] + 0.85 * radius + 2);
      const y = Math.max(size / 2, points[node][1] - radius - 0.15 * size);
      pen.font = font(size, 600);
      pen.strokeStyle = "#fff";
      pen.lineWidth = 4;
      pen.lineJoin = "round";
      pen.strokeText(String(node), x, y);
      pen.fillStyle = colour;
      pen.fillText(String(node), x, y);
    };
    /** @param {number} node @param {string} colour @param {number} gap */
    const ring = (node, colour, gap) => {
      pen.beginPath();
      pen.arc(points[node][0], points[node][1], radius + gap, 0, 2 * Math.PI);
      pen.strokeStyle = colour;
      pen.lineWidth = 3;
      pen.stroke();
      number(node, colour, rem);
    };
    if (radius > rem) points.forEach((_, node) => number(node, FAINT, rem));
    if (followed >= 0) ring(followed, FOLLOWED, 6);
    for (const node of meeting ? [meeting.u, meeting.v] : []) ring(node, accent, 2);
  }

  /** The node at a point of the canvas, or -1. @param {number} x @param {number} y */
  nodeAt(x, y) {
    const distances = this.points.map((point) => Math.hypot(point[0] - x, point[1] - y));
    const least = Math.min(...distances);
    return least <= this.radius + 6 ? distances.indexOf(least) : -1;
  }
}
