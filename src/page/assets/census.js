// The census panel: nodes by state over the whole run, stacked, with the future dimmed.

class CensusView {
  /** @param {Timeline} timeline */
  constructor(timeline) {
    this.timeline = timeline;
    this.left = 0;
    this.span = 1;
    const samples = Math.max(1, Math.min(timeline.lastKept, 400));
    /** One outline for each state, in a unit square whose top is all n nodes. */
    this.bands = timeline.run.states.map(() => new Path2D("M0,0"));
    for (let i = 0; i <= samples; i++) {
      timeline.seek((timeline.lastKept * i) / samples);
      let below = 0;
      timeline.counts().forEach((count, state) => {
        below += count / timeline.n;
        this.bands[state].lineTo(i / samples, below);
        this.bands[state].lineTo(Math.min(1, (i + 1) / samples), below);
      });
    }
    for (const band of this.bands) band.lineTo(1, 0);
    timeline.seek(0);
  }

  draw() {
    const { pen, width, height, rem } = surface("census");
    const { n, step, lastKept, run } = this.timeline;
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

    const now = this.left + this.span * Math.min(1, step / Math.max(1, lastKept));
    pen.fillStyle = "#ffffffa8";
    pen.fillRect(now, top, width - now, bottom - top);
    strokeLines(pen, [[now, top, now, bottom]], INK, 2);
    pen.font = font(0.85 * rem);
    pen.fillStyle = FAINT;
    pen.textAlign = "right";
    pen.fillText(String(n), this.left - 4, top);
    pen.fillText("0", this.left - 4, bottom);
    pen.fillText((lastKept / n).toLocaleString("en-US", { maximumFractionDigits: 1 }), width, height - 0.6 * rem);
    pen.textAlign = "center";
    pen.fillText("parallel time (steps / n)", this.left + this.span / 2, height - 0.6 * rem);
  }

  /** The step under a point of the canvas. @param {number} x */
  stepAt(x) {
    return ((x - this.left) / this.span) * this.timeline.lastKept;
  }
}
