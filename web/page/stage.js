// The set of panels. It draws whatever run it is given, and tells its owner what is clicked.

import { CensusView } from "#page/census.js";
import { ChartView } from "#page/chart.js";
import { Letters } from "#page/letters.js";
import { NetworkView } from "#page/network.js";
import { drawNodeButtons } from "#page/node-buttons.js";
import { element, prefersStillness, readColours } from "#page/paint.js";
import { Panels } from "#page/panels.js";
import { Picture, Timeline } from "#page/timeline.js";

/** @import { Control } from "#page/controls.js" */
/** @import { Marks } from "#page/types.js" */
/** @import { Places, Run } from "#page/wire.js" */

/**
 * @typedef {object} Owner
 * @property {(step: number) => void} goToStep
 * @property {(node: number) => void} clickNode The node is -1 for a click beside all nodes.
 */

/** A pointer that moves further than this, in pixels, drags and does not click. */
const DRAG = 5;
/** Nodes take this many milliseconds to reach new places. */
const GLIDE = 900;
/** Of more messages than this, the stage shows only some. */
export const MOST_LETTERS = 8;

export class Stage {
  /** @param {Run} run @param {Places} places @param {Owner} owner */
  constructor(run, places, owner) {
    readColours();
    this.owner = owner;
    this.places = places;
    /** @type {{from: Places, since: number} | null} While the nodes are on their way to their places. */
    this.glide = null;
    this.network = new NetworkView("network", "stage");
    this.modelNetwork = new NetworkView("model", "panel");
    this.letters = new Letters();
    /** @type {Marks} */
    this.marks = { followed: -1 };
    this.timeline = new Timeline(run);
    this.views = this.viewsOf(this.timeline);
    this.listen();
  }

  /** Shows another run from now on. @param {Run} run @param {Places} places */
  load(run, places) {
    if (JSON.stringify(places) !== JSON.stringify(this.places)) this.moveTo(places);
    this.timeline = new Timeline(run);
    this.views = this.viewsOf(this.timeline);
  }

  /** @param {Places} places */
  moveTo(places) {
    const from = this.placesNow();
    const glide = { from, since: performance.now() };
    this.places = places;
    this.glide = from.positions.length === places.positions.length && !prefersStillness() ? glide : null;
    const frame = () => {
      if (this.glide !== glide) return;
      if (performance.now() > glide.since + GLIDE) this.glide = null;
      this.drawNetworks();
      requestAnimationFrame(frame);
    };
    requestAnimationFrame(frame);
  }

  /** @returns {Places} */
  placesNow() {
    if (!this.glide) return this.places;
    const { from, since } = this.glide;
    const share = (1 - Math.cos(Math.PI * Math.min(1, (performance.now() - since) / GLIDE))) / 2;
    /** @param {number[]} a @param {number[]} b @returns {[number, number]} */
    const between = (a, b) => [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
    return {
      positions: this.places.positions.map((to, node) => between(from.positions[node], to)),
      size: between(from.size, this.places.size),
    };
  }

  /** @param {Timeline} timeline */
  viewsOf(timeline) {
    const { traffic, run } = timeline;
    document.body.classList.toggle("no-chart", !traffic);
    element("model-panel", HTMLElement).hidden = !run.model;
    return {
      census: new CensusView(timeline),
      chart: traffic && new ChartView(timeline, traffic),
      panels: new Panels(timeline, (step) => this.owner.goToStep(step)),
    };
  }

  listen() {
    const { network, owner } = this;
    const frame = element("stage", HTMLElement);
    /** @param {MouseEvent} event */
    const pointOf = ({ clientX, clientY }) => {
      const { left, top } = frame.getBoundingClientRect();
      return [clientX - left, clientY - top];
    };
    let dragged = 0;
    frame.addEventListener("pointerdown", () => (dragged = 0));
    frame.addEventListener("pointermove", ({ buttons, movementX, movementY }) => {
      if (buttons === 0 || network.zoom === 1) return;
      dragged += Math.hypot(movementX, movementY);
      network.pan(movementX, movementY);
      this.drawPictures();
    });
    frame.addEventListener("click", (event) => {
      const { target, detail } = event;
      if (dragged > DRAG && detail > 0) return;
      if (target instanceof HTMLCanvasElement) owner.clickNode(network.nodeAt(pointOf(event)));
      else if (target instanceof HTMLButtonElement && target.matches("#nodes *")) owner.clickNode(Number(target.value));
    });
    element("nodes", HTMLElement).addEventListener("focusin", ({ target }) => {
      if (!(target instanceof HTMLButtonElement && target.matches(":focus-visible"))) return;
      this.reveal(Number(target.value));
      this.drawPictures();
    });
    frame.addEventListener(
      "wheel",
      (event) => {
        if (network.zoom === 1 && event.deltaY >= 0) return;
        event.preventDefault();
        network.zoomBy(Math.exp(-event.deltaY / 400), pointOf(event));
        this.drawPictures();
      },
      { passive: false },
    );
    element("census", HTMLCanvasElement).addEventListener("click", ({ offsetX }) =>
      owner.goToStep(this.views.census.stepAt(offsetX)),
    );
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.recolour());
    const resized = new ResizeObserver(() => this.drawPictures());
    for (const holder of document.querySelectorAll(".frame")) resized.observe(holder);
  }

  /** The controls that every page has for the panels. @param {() => Stage | null} stage @returns {Control[]} */
  static controls(stage) {
    return [
      ["zoom-in", ["z"], () => stage()?.zoom(1.6)],
      ["zoom-out", ["x"], () => stage()?.zoom(1 / 1.6)],
      ["theme", ["t"], () => stage()?.switchScheme()],
    ];
  }

  /** The page follows the system's scheme, until this is called. */
  switchScheme() {
    const { style } = document.documentElement;
    const isDark = style.colorScheme
      ? style.colorScheme === "dark"
      : matchMedia("(prefers-color-scheme: dark)").matches;
    style.colorScheme = isDark ? "light" : "dark";
    this.recolour();
  }

  recolour() {
    readColours();
    this.drawPictures();
  }

  /** Zooms towards the followed node, or else the middle. @param {number} factor */
  zoom(factor) {
    const { width, height } = this.network.labels.bounds;
    this.network.zoomBy(factor, this.network.points[this.marks.followed] ?? [width / 2, height / 2]);
    this.drawPictures();
  }

  /** Brings a node to the middle of a network that is zoomed in. @param {number} node */
  reveal(node) {
    const { width, height } = this.network.labels.bounds;
    const point = this.network.points[node];
    if (point) this.network.pan(width / 2 - point[0], height / 2 - point[1]);
  }

  /**
   * Draws the timeline's present.
   * @param {Marks} marks They are added to those that the run itself gives.
   * @param {Node[]} [caption] In place of the sentences on what has just happened.
   */
  draw(marks, caption) {
    const { timeline } = this;
    const { step, time, last, traffic, run } = timeline;
    const meeting = timeline.meeting();
    const pair = (time >= 0 ? traffic?.handshake(step) : meeting) ?? null;
    const onTheirWay = time >= 0 && traffic ? traffic.during(time, time) : [];
    const letters = onTheirWay.filter((it) => !it.isAck && it.from !== it.to);
    const open = letters
      .flatMap((it) => traffic?.handshake(it.step) ?? [])
      .filter((it) => it.step !== step && it.released > time);
    this.marks = {
      otherPairs: [...new Set(open)].map(({ u, v }) => [u, v]),
      pair: pair && {
        u: pair.u,
        v: pair.v,
        isEffective: time < 0 && (meeting?.rule ?? -1) >= 0,
        isJoined: timeline.read(pair.u, pair.v)[2] === 1,
      },
      witness: run.miss && time < 0 && (step === last || step === run.miss.step) ? run.miss.nodes : [],
      letters: time < 0 ? undefined : letters.slice(-MOST_LETTERS).map((it) => ({ ...it, id: it.began })),
      dead: timeline.dead(),
      ...marks,
    };
    this.views.panels.draw(marks.followed, caption);
    this.drawPictures();
  }

  drawNetworks() {
    const [{ timeline, marks }, places] = [this, this.placesNow()];
    this.network.draw(timeline, places, marks);
    drawNodeButtons(timeline, this.network, marks);
    this.letters.show(this.network.letters, timeline);
    element("stage", HTMLElement).classList.toggle("zoomed", this.network.zoom > 1);
    if (timeline.run.model)
      this.modelNetwork.draw(new Picture(timeline.run, timeline.run.model), places, { followed: marks.followed });
  }

  drawPictures() {
    this.drawNetworks();
    this.views.census.draw();
    this.views.chart?.draw(this.marks.followed);
  }
}
