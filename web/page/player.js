// The replay page's controls. The address always ends in #step=..., so it is a link to what is on the screen.

import { bindBox, bindControls, Clock, focusOn, noSuchNode } from "#page/controls.js";
import { Link } from "#page/link.js";
import { element, grouped, say } from "#page/paint.js";
import { Stage } from "#page/stage.js";

/** @import { Places, Run } from "#page/wire.js" */

const SPEEDS = [0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 1e5, 1e6];

class Player {
  /** @param {Run} run @param {Places} places */
  constructor(run, places) {
    this.stage = new Stage(run, places, {
      goToStep: (step) => this.go(step),
      clickNode: (node) => this.follow(node === this.followed ? -1 : node),
    });
    const { timeline } = this.stage;
    this.timeline = timeline;
    this.scrubber = element("scrubber", HTMLInputElement);
    this.followed = -1;
    this.link = new Link();
    this.isStory = timeline.isStory;
    /** The arrows and Play move from message to message, and not from step to step. */
    this.byMessage = false;
    const steps = timeline.lastKept - timeline.first;
    /** Playing visits effective steps only. That suits a run which is mostly idle. */
    this.skipsIdle = steps > 30 * timeline.meetings.length;
    // The whole run takes about half a minute at first.
    const length = this.skipsIdle ? timeline.meetings.length : steps;
    this.clock = new Clock(
      SPEEDS,
      Math.min(SPEEDS.length - 1, Math.max(1, SPEEDS.filter((speed) => speed * 40 < length).length)),
    );
    element("by-message", HTMLElement).hidden = !timeline.traffic?.stops.length;
    this.listen();
    this.readAddress();
  }

  listen() {
    const { timeline } = this;
    const twentieth = () => Math.ceil((Number(this.scrubber.max) - Number(this.scrubber.min)) / 20);
    bindControls([
      ["play", [" "], () => (this.clock.isPlaying ? this.pause() : this.play())],
      ["forward", ["arrowright"], () => this.move(1)],
      ["back", ["arrowleft"], () => this.move(-1)],
      ["next", ["n"], () => this.go(timeline.effectiveStep(1, this.followed))],
      ["previous", ["p"], () => this.go(timeline.effectiveStep(-1, this.followed))],
      ["first", ["home"], () => this.move(-Infinity)],
      ["last", ["end"], () => (this.isStory ? this.move(Infinity) : this.go(timeline.last))],
      ["", ["pagedown"], () => this.move(twentieth())],
      ["", ["pageup"], () => this.move(-twentieth())],
      ["by-message", ["m"], () => this.toggleMessages()],
      ["faster", ["+", "=", "arrowup"], () => this.changeSpeed(1)],
      ["slower", ["-", "arrowdown"], () => this.changeSpeed(-1)],
      ["idle", ["i"], () => this.toggleIdle()],
      ["follow", ["f"], () => this.follow(this.followed < 0 ? (timeline.meeting()?.u ?? 0) : -1)],
      ["", ["escape"], () => this.escape()],
      ["show-more", ["?"], () => this.showMore(element("more", HTMLElement).hidden)],
      ["", ["g"], () => this.showMore(true, "to-step")],
      ["", ["o"], () => this.showMore(true, "to-node")],
      ["link", ["l"], () => this.copyLink()],
      ...Stage.controls(() => this.stage),
    ]);
    bindBox("to-step", (step) => {
      const isKept = (step >= timeline.first && step <= timeline.lastKept) || step === timeline.last;
      return isKept ? this.go(step) : `The page has steps ${timeline.first} to ${timeline.lastKept}.`;
    });
    bindBox("to-node", (node) => noSuchNode(node, timeline.n) ?? this.follow(node, true));
    this.scrubber.addEventListener("input", () => this.move(Number(this.scrubber.value) - this.position()));
    window.addEventListener("hashchange", () => this.readAddress());
  }

  /** @param {boolean} isShown @param {string} [control] It then gets the focus. */
  showMore(isShown, control) {
    element("more", HTMLElement).hidden = !isShown;
    element("show-more", HTMLElement).ariaExpanded = String(isShown);
    if (control) focusOn(control);
  }

  escape() {
    if (element("more", HTMLElement).hidden) this.follow(-1);
    else this.showMore(false, "show-more");
  }

  /** With no step in the address, a run that left the model opens where it did. */
  readAddress() {
    const fields = new URLSearchParams(location.hash.slice(1));
    const node = Number(fields.get("node") ?? -1);
    this.followed = Number.isInteger(node) && node < this.timeline.n ? Math.max(node, -1) : -1;
    this.byMessage = (fields.has("message") || this.isStory) && Boolean(this.timeline.traffic?.stops.length);
    if (this.byMessage) this.seekPosition(Number(fields.get("message") ?? 1) || 0);
    else this.timeline.seek(Number(fields.get("step") ?? this.timeline.run.divergence?.step));
    this.pause();
  }

  writeAddress() {
    const message = this.byMessage ? `&message=${this.position()}` : "";
    this.link.set(`#step=${this.timeline.step}${message}${this.followed < 0 ? "" : `&node=${this.followed}`}`);
  }

  copyLink() {
    this.writeAddress();
    this.showMore(true);
    Link.copy(this.link.hash);
  }

  /** The current step, or how many events of messages have happened. */
  position() {
    const { step, time, traffic } = this.timeline;
    return this.byMessage && traffic ? traffic.stopsUpTo(time) : step;
  }

  /** @param {number} position */
  seekPosition(position) {
    const { timeline } = this;
    const stops = timeline.traffic?.stops ?? [];
    if (this.byMessage) timeline.seekTime(stops[Math.min(stops.length, Math.round(position)) - 1]?.time ?? -1);
    else timeline.seek(Math.min(timeline.last, position));
  }

  /** Moves by so many steps or messages, and pauses. @param {number} change */
  move(change) {
    this.seekPosition(Math.max(0, this.position() + change));
    this.pause();
  }

  /** Pauses at a step. Between messages, that is where its handshake begins. @param {number} step */
  go(step) {
    const { timeline } = this;
    const handshake = timeline.traffic?.handshake(step);
    if (!this.isStory && (step === timeline.last || (!handshake && step > timeline.first))) this.byMessage = false;
    if (this.byMessage) timeline.seekTime(handshake?.began ?? -1);
    else timeline.seek(step);
    this.pause();
  }

  /** Goes to the first message from this step on, or back to whole steps. */
  toggleMessages() {
    if (this.isStory) return;
    const { timeline } = this;
    const handshakes = [...(timeline.traffic?.handshakes.values() ?? [])];
    const next = handshakes.find((it) => it.step >= timeline.step) ?? handshakes.at(-1);
    this.byMessage = !this.byMessage && next !== undefined;
    if (this.byMessage) timeline.seekTime(next?.began ?? -1);
    else timeline.seek(timeline.step);
    this.pause();
  }

  /** @param {number} node @param {boolean} reveals */
  follow(node, reveals = false) {
    this.followed = node;
    if (reveals) this.stage.reveal(node);
    this.writeAddress();
    this.draw();
  }

  /** @param {number} change */
  changeSpeed(change) {
    this.clock.changeSpeed(change);
    this.draw();
  }

  toggleIdle() {
    this.skipsIdle = !this.skipsIdle;
    this.draw();
  }

  play() {
    const { timeline } = this;
    const isAtEnd = () => this.position() === Number(this.scrubber.max);
    if (isAtEnd()) this.seekPosition(0);
    this.clock.play((moves) => {
      this.seekPosition(
        this.skipsIdle && !this.byMessage ? timeline.effectiveStep(moves, -1) : this.position() + moves,
      );
      if (isAtEnd()) this.pause();
      else this.draw();
    });
  }

  pause() {
    this.clock.pause();
    this.writeAddress();
    this.draw();
  }

  draw() {
    const { step, first, last, traffic } = this.timeline;
    const events = traffic?.stops.length ?? 0;
    [this.scrubber.min, this.scrubber.max] = (this.byMessage ? [0, events] : [first, last]).map(String);
    this.scrubber.value = String(this.position());
    say("position", `step ${grouped(step)} of ${grouped(last)}`);
    // A screen reader could not keep up with Play.
    element("caption", HTMLElement).ariaLive = this.clock.isPlaying ? "off" : "polite";
    say("play-label", this.clock.isPlaying ? "Pause" : "Play");
    const steps = this.skipsIdle ? "effective" : "steps";
    say("speed", `${grouped(this.clock.rate)} ${this.byMessage ? "events" : steps}/s`);
    say("follow-label", this.followed < 0 ? "Follow" : `Node ${this.followed}`);
    element("by-message", HTMLElement).ariaPressed = String(this.byMessage);
    element("idle", HTMLElement).ariaPressed = String(this.skipsIdle);
    element("follow", HTMLElement).ariaPressed = String(this.followed >= 0);
    this.stage.draw({ followed: this.followed });
  }
}

/** The tests of the drawing import it. */
export const player = new Player(.../** @type {[Run, Places]} */ (JSON.parse(element("data", HTMLScriptElement).text)));
