// The controls. The address always ends in #step=..., so it is a link to what is on the screen.

const SPEEDS = [0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 1e5, 1e6];

class Player {
  /** @param {Run} run */
  constructor(run) {
    const timeline = (this.timeline = new Timeline(run));
    this.network = new NetworkView(timeline);
    this.census = new CensusView(timeline);
    this.chart = run.messages && new ChartView(timeline, run.messages);
    this.panels = new Panels(timeline);
    document.querySelector("main")?.classList.toggle("no-chart", !this.chart);
    this.scrubber = element("scrubber", HTMLInputElement);
    this.scrubber.max = String(timeline.last);
    this.followed = -1;
    this.isPlaying = false;
    /** The animation frame that is asked for, while playing. */
    this.frame = 0;
    /** Playing visits effective steps only. That suits a run which is mostly idle. */
    this.skipsIdle = timeline.last > 30 * timeline.meetings.length;
    // The whole run takes about half a minute at first.
    const length = this.skipsIdle ? timeline.meetings.length : timeline.last;
    this.speed = Math.min(SPEEDS.length - 1, Math.max(1, SPEEDS.filter((speed) => speed * 40 < length).length));
    this.listen();
    this.readAddress();
  }

  listen() {
    const { timeline } = this;
    /** @type {[id: string, keys: string[], action: () => void][]} */
    const controls = [
      ["play", [" "], () => this.setPlaying(!this.isPlaying)],
      ["forward", ["arrowright"], () => this.go(timeline.step + 1)],
      ["back", ["arrowleft"], () => this.go(timeline.step - 1)],
      ["next", ["n"], () => this.go(timeline.effectiveStep(1, this.followed))],
      ["previous", ["p"], () => this.go(timeline.effectiveStep(-1, this.followed))],
      ["first", ["home"], () => this.go(0)],
      ["last", ["end"], () => this.go(timeline.last)],
      ["", ["pagedown"], () => this.go(timeline.step + Math.ceil(timeline.last / 20))],
      ["", ["pageup"], () => this.go(timeline.step - Math.ceil(timeline.last / 20))],
      ["faster", ["+", "=", "arrowup"], () => this.changeSpeed(1)],
      ["slower", ["-", "arrowdown"], () => this.changeSpeed(-1)],
      ["idle", ["i"], () => this.toggleIdle()],
      ["follow", ["f"], () => this.follow(this.followed < 0 ? (timeline.meeting()?.u ?? 0) : -1)],
      ["", ["escape"], () => this.follow(-1)],
      ["link", ["l"], () => this.copyLink()],
    ];
    for (const [id, , action] of controls.filter(([id]) => id)) element(id, HTMLButtonElement).addEventListener("click", action);
    document.addEventListener("keydown", (event) => {
      const control = controls.find(([, keys]) => keys.includes(event.key.toLowerCase()));
      if (!control || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      control[2]();
    });
    // Space plays and pauses; it must not also press whichever button has the focus.
    document.addEventListener("keyup", (event) => event.key === " " && event.preventDefault());
    this.scrubber.addEventListener("input", () => this.go(Number(this.scrubber.value)));
    element("network", HTMLCanvasElement).addEventListener("click", ({ offsetX, offsetY }) => {
      const node = this.network.nodeAt(offsetX, offsetY);
      this.follow(node === this.followed ? -1 : node);
    });
    element("census", HTMLCanvasElement).addEventListener("click", ({ offsetX }) => this.go(this.census.stepAt(offsetX)));
    window.addEventListener("hashchange", () => this.readAddress());
    const resized = new ResizeObserver(() => this.drawPictures());
    document.querySelectorAll(".frame").forEach((frame) => resized.observe(frame));
  }

  readAddress() {
    const fields = new URLSearchParams(location.hash.slice(1));
    const node = Number(fields.get("node") ?? -1);
    this.followed = Number.isInteger(node) && node < this.timeline.n ? Math.max(node, -1) : -1;
    this.go(Number(fields.get("step")));
  }

  writeAddress() {
    history.replaceState(null, "", `#step=${this.timeline.step}${this.followed < 0 ? "" : `&node=${this.followed}`}`);
  }

  copyLink() {
    this.writeAddress();
    const copying = navigator.clipboard?.writeText(location.href) ?? Promise.reject();
    copying.then(() => "Copied", () => "In address bar").then((label) => say("link-label", label));
  }

  /** Pauses at a step. @param {number} step */
  go(step) {
    this.timeline.seek(step);
    this.setPlaying(false);
  }

  /** @param {number} node */
  follow(node) {
    this.followed = node;
    this.writeAddress();
    this.draw();
  }

  /** @param {number} change */
  changeSpeed(change) {
    this.speed = Math.max(0, Math.min(SPEEDS.length - 1, this.speed + change));
    this.draw();
  }

  toggleIdle() {
    this.skipsIdle = !this.skipsIdle;
    this.draw();
  }

  /** @param {boolean} isPlaying */
  setPlaying(isPlaying) {
    const { timeline } = this;
    this.isPlaying = isPlaying;
    cancelAnimationFrame(this.frame);
    if (isPlaying && timeline.step === timeline.last) timeline.seek(0);
    let [then, owed] = [performance.now(), 1];
    /** @param {number} now */
    const tick = (now) => {
      owed += (Math.max(0, Math.min(250, now - then)) / 1000) * SPEEDS[this.speed];
      then = now;
      const steps = Math.floor(owed);
      owed -= steps;
      if (steps > 0) timeline.seek(this.skipsIdle ? timeline.effectiveStep(steps, -1) : timeline.step + steps);
      if (timeline.step === timeline.last) return this.setPlaying(false);
      if (steps > 0) this.draw();
      this.frame = requestAnimationFrame(tick);
    };
    if (isPlaying) this.frame = requestAnimationFrame(tick);
    else this.writeAddress();
    this.draw();
  }

  draw() {
    this.scrubber.value = String(this.timeline.step);
    say("play-label", this.isPlaying ? "Pause" : "Play");
    say("speed", `${grouped(SPEEDS[this.speed])} ${this.skipsIdle ? "effective" : "steps"}/s`);
    say("follow-label", this.followed < 0 ? "Follow" : `Node ${this.followed}`);
    say("link-label", "Copy link");
    element("idle", HTMLElement).ariaPressed = String(this.skipsIdle);
    element("follow", HTMLElement).ariaPressed = String(this.followed >= 0);
    this.panels.draw(this.followed);
    this.drawPictures();
  }

  drawPictures() {
    this.network.draw(this.followed);
    this.census.draw();
    this.chart?.draw(this.followed);
  }
}

const player = new Player(JSON.parse(element("data", HTMLScriptElement).text));
