// Finding a place for a label where it hides nothing.

/** @typedef {{left: number, top: number, width: number, height: number}} Box */

export class LabelLayout {
  /** @param {Box} bounds No label may stick out of this. */
  constructor(bounds) {
    this.bounds = bounds;
    /** @type {number[][]} Each is x, y and a radius. */
    this.circles = [];
    /** @type {number[][]} Each is x1, y1, x2, y2. */
    this.lines = [];
    /** @type {Box[]} The labels that have been placed. */
    this.labels = [];
  }

  /**
   * Takes the first of these places that is free. If none is, the label is left out, unless it is
   * `needed`: then it takes the one that hides least.
   * @param {number[][]} centres
   * @param {number} width
   * @param {number} height
   * @param {boolean} isNeeded
   * @returns {Box | null}
   */
  place(centres, width, height, isNeeded) {
    /** @type {Box | null} */
    let best = null;
    let least = isNeeded ? Infinity : 1;
    for (const [x, y] of centres) {
      const box = this.inside({ left: x - width / 2, top: y - height / 2, width, height });
      const hidden = this.hiddenBy(box);
      if (hidden < least) [best, least] = [box, hidden];
      if (hidden === 0) break;
    }
    if (best) this.labels.push(best);
    return best;
  }

  /** @param {Box} box */
  inside({ left, top, width, height }) {
    const { bounds } = this;
    left = Math.max(bounds.left, Math.min(left, bounds.left + bounds.width - width));
    top = Math.max(bounds.top, Math.min(top, bounds.top + bounds.height - height));
    return { left, top, width, height };
  }

  /** How many things a label there would hide. @param {Box} box */
  hiddenBy(box) {
    const circles = this.circles.filter((circle) => coversCircle(box, circle));
    const lines = this.lines.filter((line) => coversLine(box, line));
    return circles.length + lines.length + this.labels.filter((other) => coversBox(box, other)).length;
  }
}

/** @param {Box} box @param {number[]} circle */
export function coversCircle({ left, top, width, height }, [x, y, radius]) {
  const nearest = [Math.max(left, Math.min(x, left + width)), Math.max(top, Math.min(y, top + height))];
  return Math.hypot(nearest[0] - x, nearest[1] - y) < radius;
}

/** @param {Box} a @param {Box} b */
export function coversBox(a, b) {
  return a.left < b.left + b.width && b.left < a.left + a.width && a.top < b.top + b.height && b.top < a.top + a.height;
}

/** Cuts the line down to the box's columns and then to its rows, and sees if any is left. @param {Box} box @param {number[]} line */
export function coversLine({ left, top, width, height }, [x1, y1, x2, y2]) {
  let [from, to] = [0, 1];
  for (const [start, change, low, high] of [
    [x1, x2 - x1, left, left + width],
    [y1, y2 - y1, top, top + height],
  ]) {
    if (change === 0 && (start < low || start > high)) return false;
    if (change === 0) continue;
    const crossings = [(low - start) / change, (high - start) / change];
    from = Math.max(from, Math.min(...crossings));
    to = Math.min(to, Math.max(...crossings));
  }
  return from <= to;
}
