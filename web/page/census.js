// The census panel: nodes by state over the whole run, stacked, with the future dimmed.

import { COLOUR, faded, font, strokeLines, surface } from "#page/paint.js";

/** @import { Timeline } from "#page/timeline.js" */

export class CensusView {
  /** @param {Timeline} timeline */
  constructor(timeline) {
    this.timeline = timeline;
    this.left = 0;
    this.span = 1;
    const { first, lastKept } = timeline;
    const samples = Math.max(1, Math.min(lastKept - first, 400));
    /** One outline for each state, in a unit square whose top is all n nodes. */
    this.bands = timeline.run.states.map(() => new Path2D("M0,0"));
    for (let i = 0; i <= samples; i++) {
      timeline.seek(first + ((lastKept - first) * i) / samples);
      let below = 0;
      timeline.counts().forEach((count, state) => {
        below += count / timeline.n;
        this.bands[state].lineTo(i / (samples + 1), below);
        this.bands[state].lineTo((i + 1) / (samples + 1), below);
      });
    }
    for (const band of this.bands) band.lineTo(1, 0);
    timeline.seek(first);
  }

  draw() {
    const { pen, width, height, rem } = surface("census");
    const { n, step, first, lastKept, run } = this.timeline;
    const [top, bottom] = [0.5 * rem, height - 1.4 * rem];
    this.left = (0.55 * String(n).length + 0.5) * rem;
    this.span = width - this.left - 2;
    pen.save();
    pen.transform(this.span, 0, 0, top - bottom, this.left, bottom);
    for (let state = this.bands.length - 1; state >= 0; state--) {
      pen.fillStyle = run.states[state].colour;
      pen.fill(this.bands[state]);
    }
    pen.restore();

    const now = this.left + this.span * Math.min(1, (step - first + 1) / (lastKept - first + 1));
    pen.fillStyle = faded(COLOUR.panel, 0.66);
    pen.fillRect(now, top, width - now, bottom - top);
    strokeLines(pen, [[now, top, now, bottom]], COLOUR.ink, 2);
    pen.font = font(0.85 * rem);
    pen.fillStyle = COLOUR.faint;
    pen.textAlign = "right";
    pen.fillText(String(n), this.left - 4, top);
    pen.fillText("0", this.left - 4, bottom);
    /** @param {number} step */
    const parallel = (step) => (step / n).toLocaleString("en-US", { maximumFractionDigits: 1 });
    pen.fillText(parallel(lastKept), width, height - 0.6 * rem);
    pen.textAlign = "left";
    if (first > 0) pen.fillText(parallel(first), this.left, height - 0.6 * rem);
    pen.textAlign = "center";
    const axis = this.span > 20 * rem ? "parallel time (steps / n)" : "parallel time";
    pen.fillText(axis, this.left + this.span / 2, height - 0.6 * rem);
  }

  /** The step under a point of the canvas. @param {number} x */
  stepAt(x) {
    const { first, lastKept } = this.timeline;
    return Math.min(lastKept, Math.floor(first + Math.max(0, (x - this.left) / this.span) * (lastKept - first + 1)));
  }
}
