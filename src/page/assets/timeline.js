// The configuration at any step, reached by applying or undoing effective steps.

/**
 * How many of `length` items come before the first that fails a test which then keeps failing.
 * @param {number} length
 * @param {(index: number) => boolean} isBefore
 */
function countBefore(length, isBefore) {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

class Timeline {
  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    this.n = run.result.n;
    this.last = run.result.steps;
    this.step = 0;
    /** How many effective steps have been applied. */
    this.applied = 0;
    this.states = run.initial.slice();
    /** @type {Set<number>} Active edges, by `key`. */
    this.edges = new Set();
    /** @type {Meeting[]} */
    this.meetings = [];
    for (let i = 0; i < run.effective.length; i += 8) {
      const [step, u, v, a, b, edge, rule, mirrored] = run.effective.slice(i, i + 8);
      const meeting = { step, u, v, before: this.read(u, v), after: [a, b, edge], rule, mirrored: mirrored === 1 };
      this.meetings.push(meeting);
      this.write(meeting, meeting.after);
    }
    this.rewind();
  }

  rewind() {
    this.states = this.run.initial.slice();
    this.edges = new Set();
    this.step = this.applied = 0;
  }

  /** @param {number} u @param {number} v */
  key(u, v) {
    return Math.min(u, v) * this.n + Math.max(u, v);
  }

  /** @param {number} u @param {number} v */
  read(u, v) {
    return [this.states[u], this.states[v], Number(this.edges.has(this.key(u, v)))];
  }

  /** @param {Meeting} meeting @param {number[]} side */
  write({ u, v }, [a, b, edge]) {
    this.states[u] = a;
    this.states[v] = b;
    if (edge) this.edges.add(this.key(u, v));
    else this.edges.delete(this.key(u, v));
  }

  /** The last step before those that the page had to leave out. */
  get lastKept() {
    return this.run.ending ? this.meetings[this.meetings.length - 1].step : this.last;
  }

  /** @param {number} wanted */
  seek(wanted) {
    let step = Math.max(0, Math.min(this.last, Math.round(wanted) || 0));
    if (step > this.lastKept) step = step < this.step ? this.lastKept : this.last;
    if (this.step > this.lastKept) this.rewind();
    this.step = step;
    if (this.run.ending && step > this.lastKept) {
      this.states = this.run.ending.states.slice();
      this.edges = new Set(this.run.ending.edges.map(([u, v]) => this.key(u, v)));
      this.applied = this.meetings.length;
      return;
    }
    const target = countBefore(this.meetings.length, (i) => this.meetings[i].step <= step);
    for (; this.applied < target; this.applied++) this.write(this.meetings[this.applied], this.meetings[this.applied].after);
    while (this.applied > target) this.write(this.meetings[--this.applied], this.meetings[this.applied].before);
  }

  /** @returns {Meeting | null} What happened at the current step, if the page knows. */
  meeting() {
    const { step, run } = this;
    const latest = this.meetings[this.applied - 1];
    if (latest?.step === step) return latest;
    if (step === 0 || 2 * step > run.pairs.length) return null;
    const [u, v] = run.pairs.slice(2 * step - 2, 2 * step);
    return { step, u, v, before: this.read(u, v), after: this.read(u, v), rule: -1, mirrored: false };
  }

  /**
   * The step of the `count`-th effective step from here, or the end of the run in that direction.
   * @param {number} count Negative to go back.
   * @param {number} node Only steps of this node count, unless it is -1.
   */
  effectiveStep(count, node) {
    const direction = Math.sign(count);
    let left = Math.abs(count);
    for (let i = this.applied - Number(direction < 0); this.meetings[i]; i += direction) {
      const { step, u, v } = this.meetings[i];
      if (step !== this.step && (node < 0 || node === u || node === v) && --left === 0) return step;
    }
    return direction > 0 ? this.last : 0;
  }

  /** How many nodes are in each state. */
  counts() {
    const counts = this.run.states.map(() => 0);
    for (const state of this.states) counts[state]++;
    return counts;
  }

  /** @returns {[number, number][]} The active edges, each with its lower end first. */
  activeEdges() {
    return Array.from(this.edges, (key) => [Math.floor(key / this.n), key % this.n]);
  }

  /** @param {number} node */
  isOutput(node) {
    return this.run.states[this.states[node]].output;
  }
}
