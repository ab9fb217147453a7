// The configuration at any step, or between any two messages.

import { CRASH, RULE } from "#page/codes.js";
import { countBefore } from "#page/paint.js";
import { Traffic } from "#page/traffic.js";

/** @import { Meeting } from "#page/types.js" */
/** @import { Run, Frame } from "#page/wire.js" */

/** The state of every node and every edge at one instant. */
export class Picture {
  /** @param {Run} run @param {Frame} snapshot */
  constructor(run, snapshot) {
    this.run = run;
    this.n = snapshot.states.length;
    /** @type {number[]} */
    this.states = [];
    /** @type {Set<number>} Active edges, by `key`. */
    this.edges = new Set();
    this.show(snapshot);
  }

  /** @param {Frame} snapshot */
  show({ states, edges }) {
    this.states = states.slice();
    this.edges = new Set(edges.map(([u, v]) => this.key(u, v)));
  }

  /** @param {number} u @param {number} v */
  key(u, v) {
    return Math.min(u, v) * this.n + Math.max(u, v);
  }

  /** @param {number} u @param {number} v */
  read(u, v) {
    return [this.states[u], this.states[v], Number(this.edges.has(this.key(u, v)))];
  }

  /** @param {number} u @param {number} v @param {number} edge */
  setEdge(u, v, edge) {
    if (edge) this.edges.add(this.key(u, v));
    else this.edges.delete(this.key(u, v));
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

  /** For each node, those to which it has an active edge, in rising order. */
  neighbours() {
    /** @type {number[][]} */
    const lists = this.states.map(() => []);
    for (const [u, v] of this.activeEdges()) {
      lists[u].push(v);
      lists[v].push(u);
    }
    return lists.map((list) => list.sort((a, b) => a - b));
  }

  /** @param {number} node */
  isOutput(node) {
    return this.run.states[this.states[node]].output;
  }

  /** @param {number} node */
  nameOf(node) {
    return this.run.states[this.states[node]].name;
  }
}

/** A picture that moves through a run, by applying or undoing what the run did. */
export class Timeline extends Picture {
  /** @param {Run} run */
  constructor(run) {
    super(run, run.start);
    this.first = run.first;
    this.lastKept = run.lastKept;
    this.last = run.last;
    this.traffic = run.messages && new Traffic(run.messages);
    /** A run of a student's node has no whole steps to show, as the model does not say what its nodes hold. */
    this.isStory = (run.messages?.lines.length ?? 0) > 0;
    this.step = this.first;
    /** Between steps -1. Between messages, the time of the last event that has happened. */
    this.time = -1;
    /** How many effective steps have been applied. */
    this.applied = 0;
    /** The picture is not that after `applied` steps, so the next move has to start afresh. */
    this.hasJumped = false;
    /** @type {Meeting[]} */
    this.meetings = [];
    for (let i = 0; i < run.effective.length; i += 8) {
      const [step, u, v, a, b, edge, rule, kind] = run.effective.slice(i, i + 8);
      const meeting = { step, u, v, before: this.read(u, v), after: [a, b, edge], rule, kind };
      this.meetings.push(meeting);
      this.write(meeting, meeting.after);
    }
    this.show(run.start);
  }

  /** @param {Meeting} meeting @param {number[]} side */
  write({ u, v }, [a, b, edge]) {
    this.states[u] = a;
    this.states[v] = b;
    this.setEdge(u, v, edge);
  }

  /** Goes to the end of a step. @param {number} wanted */
  seek(wanted) {
    let step = Math.max(this.first, Math.min(this.last, Math.round(wanted) || 0));
    if (step > this.lastKept) step = step < this.step ? this.lastKept : this.last;
    const target = countBefore(this.meetings.length, (i) => this.meetings[i].step <= step);
    [this.step, this.time] = [step, -1];
    if (this.run.ending && step === this.last) return this.jump(this.run.ending);
    if (this.hasJumped) {
      this.show(this.run.start);
      [this.applied, this.hasJumped] = [0, false];
    }
    for (; this.applied < target; this.applied++)
      this.write(this.meetings[this.applied], this.meetings[this.applied].after);
    while (this.applied > target) this.write(this.meetings[--this.applied], this.meetings[this.applied].before);
  }

  /** Goes to just after an event, and shows what each node itself holds then. @param {number} wanted */
  seekTime(wanted) {
    const stop = this.traffic?.stopAt(wanted);
    if (!this.traffic || !stop) return this.seek(this.first);
    [this.step, this.time] = [stop.journey.step, stop.time];
    this.jump(this.run.start);
    for (const { node, state, partner, edge } of this.traffic.writesUpTo(stop.time)) {
      this.states[node] = state;
      if (edge >= 0) this.setEdge(node, partner, edge);
    }
  }

  /** Goes to just after the very last event, of a run that is still going on. */
  seekPresent() {
    this.seek(this.last);
    const stop = this.traffic?.stops.at(-1);
    if (!this.traffic || !stop || !this.run.ending) return;
    [this.step, this.time] = [stop.journey.step, this.traffic.heights.length - 1];
    this.jump(this.run.ending);
  }

  /** @param {Frame} snapshot */
  jump(snapshot) {
    this.show(snapshot);
    this.applied = countBefore(this.meetings.length, (i) => this.meetings[i].step <= this.step);
    this.hasJumped = true;
  }

  /** The node that has been killed by now, if any. */
  dead() {
    const { run, traffic, time } = this;
    if (!run.death || !traffic) return null;
    const isPast =
      time < 0 ? this.step === this.last : traffic.stopsUpTo(time) >= traffic.stopsUpTo(run.death.events - 1);
    return isPast ? run.death.node : null;
  }

  /** @returns {Meeting | null} What happened at the current step, if the page knows. */
  meeting() {
    const { step, run } = this;
    const latest = this.meetings[this.applied - 1];
    // An idle pair, or that of the step before, would only distract from a crash.
    const crash = this.time < 0 ? this.latestCrashes()[0] : undefined;
    if (crash && (crash.step > step || latest.kind === CRASH)) return null;
    if (latest?.step === step && latest.kind !== CRASH) return latest;
    const place = 2 * (step - run.firstPair);
    if (place < 0 || place >= run.pairs.length) return null;
    const [u, v] = run.pairs.slice(place, place + 2);
    return { step, u, v, before: this.read(u, v), after: this.read(u, v), rule: -1, kind: RULE };
  }

  /** What the crashes of the current step did. The playground shows one before the step after it has been taken. */
  latestCrashes() {
    const ahead = this.step === this.last ? this.crashesBefore(this.step + 1) : [];
    return ahead.length > 0 ? ahead : this.crashesBefore(this.step);
  }

  /** What crashes do just before a step. @param {number} step */
  crashesBefore(step) {
    /** @param {number} end */
    const countUpTo = (end) => countBefore(this.meetings.length, (i) => this.meetings[i].step <= end);
    return this.meetings.slice(countUpTo(step - 1), countUpTo(step)).filter((it) => it.kind === CRASH);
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
    return direction > 0 ? this.last : this.first;
  }
}
