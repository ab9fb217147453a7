// The playground. It knows where it is, asks what a move comes to, and has that drawn.

import { bindBox, bindControls, Clock, link, noSuchNode, revealed, showMore } from "#page/controls.js";
import { element, grouped, say } from "#page/paint.js";
import { MOST_LETTERS, Stage } from "#page/stage.js";
import { NO_SCENE, readAddress, SCENE, spotOf, writeAddress } from "./address.js";
import { ask, download } from "./ask.js";
import { Course } from "./course.js";
import { Editor } from "./editor.js";
import { Mail } from "./mail.js";
import { drawAdvice, drawStatus } from "./status.js";
import { Verification } from "./verify.js";

/** @import { Control } from "#page/controls.js" */
/** @import { Owner } from "#page/stage.js" */
/** @import { Spot } from "./types.js" */
/** @import { Builtin, Complaint, Move, Parcel, Setup, View } from "#page/wire.js" */

/** The layout follows the edges by itself up to so many nodes; or up to the second, once the person has chosen a pair. */
const [ALWAYS_FOLLOWED, MOST_FOLLOWED] = [12, 100];
const PLAY_SPEEDS = [0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000];

class Playground {
  constructor() {
    /** @type {Builtin[]} */
    this.builtins = [];
    /** @type {Spot} */
    this.spot = {
      setup: { name: "", text: "", n: "", seed: "", params: [], target: null, ...NO_SCENE },
      choices: "",
      moment: 0,
      byMessage: false,
    };
    /** @type {View | null} The last answer. */
    this.view = null;
    /** @type {Stage | null} */
    this.stage = null;
    /** The node that was clicked and waits for a partner, or -1. */
    this.picked = -1;
    /** @type {"start" | "now" | null} How the nodes are to be placed anew, if they are. */
    this.arrange = "start";
    /** Moves are made one after another, each from where the last one ended. */
    this.queue = Promise.resolve();
    this.pending = 0;
    /** A pointer shows where to click, until the first choice is made. */
    this.isNewcomer = true;
    this.clock = new Clock(PLAY_SPEEDS, 2);
    this.editor = new Editor(this.builtins, (setup, isNewRun) => this.changeSetup(setup, isNewRun));
    this.mail = new Mail((choice) => this.choose(choice));
    this.verification = new Verification((choices) =>
      this.go("stay", () => Object.assign(this.spot, { choices, moment: 0 })),
    );
    this.course = new Course(
      () => this.editor.setup.text,
      (n, choices) =>
        this.go("stay", () => {
          this.editor.show({ ...this.editor.setup, n: String(n) });
          Object.assign(this.spot, { setup: this.editor.setup, choices, moment: 0 });
        }),
    );
  }

  async start() {
    const first = /** @type {{setup: Setup, builtins: Builtin[]} | null} */ (await ask("start"));
    if (!first) return;
    this.builtins.push(...first.builtins);
    await this.course.start();
    this.editor.given = this.course.levels.flatMap(({ task }) => (task.kind === "node" ? [] : [task.setup]));
    window.addEventListener("hashchange", () => this.followAddress(first.setup));
    new ResizeObserver(() => requestAnimationFrame(() => this.point())).observe(element("network", HTMLElement));
    this.listen();
    await this.followAddress(first.setup);
  }

  /** @param {Setup} first What the server was started with. */
  async followAddress(first) {
    await this.go("stay", () => {
      const [left, level] = [this.course.level, this.course.followAddress()];
      this.spot = (level && spotOf(level, this.editor.drafts.all())) ?? readAddress(first, this.builtins);
      if (level || left) {
        showMore(false);
        this.showEditor(level?.task.kind === "rules");
      }
      this.arrange = "start";
      this.editor.show(this.spot.setup);
      this.verification.reset();
    });
    if (this.course.level) return;
    // A link that has faults in it does not hide them.
    const hasFaults = /loss|duplicate|overlap|off-|acks/.test(this.spot.choices);
    if (hasFaults) revealed("faults");
    if (SCENE.some((part) => this.spot.setup[part])) revealed("scene");
  }

  listen() {
    /** @param {(moment: number) => number} change */
    const seek = (change) =>
      this.go("stay", () => (this.spot.moment = Math.max(this.firstMoment(), change(this.spot.moment))));
    /** @type {Control[]} */
    const ofFreePlay = [
      ["by-message", ["m"], () => this.go("stay", () => (this.spot.byMessage = !this.spot.byMessage))],
      ["", ["f"], () => revealed("faults").querySelector("summary")?.focus()],
      ["", ["s"], () => revealed("scene").querySelector("summary")?.focus()],
      ["", ["c"], () => this.end("crash")],
      ["edit", ["e"], () => this.showEditor(!document.body.classList.contains("editing"))],
      ["verify", ["v"], () => this.verification.toggle(this.editor.setup)],
      ["save-schedule", [], () => this.save("schedule", "schedule")],
      ["save-replay", [], () => this.save("replay", "html")],
      ["link", ["l"], () => this.copyLink()],
    ];
    bindControls([
      ...ofFreePlay.map(
        ([id, keys, action]) => /** @type {Control} */ ([id, keys, () => this.course.level || action()]),
      ),
      ["play", [" "], () => (this.clock.isPlaying ? this.go("stay") : this.play())],
      ["forward", ["arrowright", "pagedown"], () => this.go({ forward: 1 })],
      ["back", ["arrowleft", "pageup"], () => seek((moment) => moment - 1)],
      ["next", ["n"], () => this.go("nextEffective")],
      ["first", ["home"], () => this.go("start")],
      ["", ["end"], () => seek(() => this.view?.moments ?? 0)],
      ["cut", ["delete"], () => this.go("cut")],
      ["faster", ["+", "=", "arrowup"], () => this.changeSpeed(1)],
      ["slower", ["-", "arrowdown"], () => this.changeSpeed(-1)],
      ["arrange", ["a"], () => this.go("stay", () => (this.arrange = "now"))],
      ["", ["k"], () => this.end("kill")],
      ["open", ["i"], () => this.spot.byMessage && this.choose("open")],
      ["", ["d"], () => element("mail", HTMLElement).querySelector("button")?.focus()],
      ["", ["escape"], () => this.pick(-1)],
      ["", ["g"], () => revealed("to-step").focus()],
      ["", ["o"], () => revealed("to-node").focus()],
      ...Stage.controls(() => this.stage),
    ]);
    bindBox("to-step", (toStep) => void this.go({ toStep: Math.min(toStep, 1e9) }));
    bindBox("to-node", (node) => noSuchNode(node, this.stage?.timeline.n ?? 0) ?? void this.pick(node));
    const scrubber = element("scrubber", HTMLInputElement);
    // While it is dragged, only its latest place is worth asking for.
    scrubber.addEventListener("input", () => this.pending < 2 && seek(() => Number(scrubber.value)));
  }

  /** There is no going back to before a level's own settings. */
  firstMoment() {
    const task = this.course.level?.task;
    return task?.kind === "play" ? task.choices.split(",").filter(Boolean).length : 0;
  }

  /** Stops playing, and makes a move. @param {Move} move @param {() => unknown} prepare Runs when the earlier moves are done. */
  go(move, prepare = () => {}) {
    this.clock.pause();
    return this.enqueue(() => {
      this.picked = -1;
      prepare();
      return move;
    });
  }

  /** @param {string} choice */
  choose(choice) {
    return this.go({ choose: choice });
  }

  /** The first click picks a node, and the second its partner. @param {number} node */
  pick(node) {
    this.clock.pause();
    return this.enqueue(() => {
      const first = this.picked;
      this.picked = first < 0 ? node : -1;
      if (first < 0 || node < 0 || node === first) return "stay";
      return { choose: `${this.spot.byMessage ? "open" : "meet"}-${first}-${node}` };
    });
  }

  /** Ends the node that is picked. @param {"crash" | "kill"} how */
  end(how) {
    this.clock.pause();
    return this.enqueue(() => {
      const node = this.picked;
      this.picked = -1;
      return node < 0 ? "stay" : { choose: `${how === "crash" && this.spot.byMessage ? "open-crash" : how}-${node}` };
    });
  }

  /** @param {Setup} setup @param {boolean} isNewRun */
  changeSetup(setup, isNewRun) {
    this.verification.reset();
    this.go(isNewRun ? "anew" : "stay", () => {
      this.spot.setup = setup;
      if (isNewRun) this.arrange = "start";
    });
  }

  /** A browser gives its clipboard only at the click itself, so this waits for no answer. */
  copyLink() {
    writeAddress({ ...this.spot, setup: this.editor.setup }, this.builtins);
    link.copy();
  }

  /** Many nodes start where the seed's run will want them, so they need to move only if the person leaves it. @param {Move} move */
  followsEdges(move) {
    const n = Number(this.spot.setup.n);
    const hasChosen = /(meet|open|crash)-/.test(this.spot.choices + JSON.stringify(move));
    return n <= (hasChosen ? MOST_FOLLOWED : ALWAYS_FOLLOWED);
  }

  play() {
    this.picked = -1;
    this.clock.play((moves) => this.enqueue(() => ({ forward: moves })));
  }

  /** @param {() => Move} decide */
  enqueue(decide) {
    this.pending++;
    this.queue = this.queue
      .then(() => this.make(decide()))
      .catch(console.error)
      .finally(() => this.pending--);
    return this.queue;
  }

  /** @param {Move} move */
  async make(move) {
    const { spot, picked } = this;
    const arrange = this.followsEdges(move) && move !== "anew" ? "now" : this.arrange;
    const answer = /** @type {View | Complaint | null} */ (
      await ask("view", { ...spot, move, arrange, picked: picked < 0 ? null : picked })
    );
    const isGood = answer !== null && !("problem" in answer);
    if (!isGood || answer.refusal || answer.status.isOver) this.clock.pause();
    document.body.classList.toggle("stale", !isGood);
    if (isGood) this.accept(answer);
    else if (answer) this.reject(answer);
    this.drawControls();
    if (!this.clock.isPlaying && !this.course.level)
      writeAddress({ ...this.spot, setup: this.editor.setup }, this.builtins);
  }

  /** @param {Complaint} complaint */
  reject(complaint) {
    this.editor.reject(complaint);
    say("caption", "The run goes on once the error is mended.");
    this.showEditor(true);
    // An error that is not in the text is in one of the boxes.
    if (!complaint.problem.spot) revealed("n");
  }

  /** @param {View} view */
  accept(view) {
    const { run, choices, moment, packets, partners, dead } = view;
    this.view = view;
    Object.assign(this.spot, { choices, moment });
    this.isNewcomer &&= view.moments === 0;
    const places = view.places ?? this.stage?.places;
    if (!places) return;
    this.arrange = null;
    const { byMessage } = this.spot;
    document.body.classList.toggle("fresh", view.introduced === 0 && view.moments === view.settings.without.length);
    document.body.classList.toggle("has-future", moment < view.moments);
    if (this.spot.level) this.course.judge(view.isWon);
    document.body.classList.toggle("by-message", byMessage);
    element("mail-panel", HTMLElement).hidden = !byMessage;
    this.editor.accept(view);
    this.mail.show(view);
    this.verification.tell(view.settings.without);
    drawStatus(view, byMessage);

    if (this.stage) this.stage.load(run, places);
    else this.stage = new Stage(run, places, this.clicks());
    if (byMessage) this.stage.timeline.seekPresent();
    else this.stage.timeline.seek(run.last);
    this.stage.draw({ followed: this.picked, partners, dead, letters: byMessage ? this.letters(packets) : undefined });
    drawAdvice(view, this.picked, byMessage, (how) => this.end(how));
    this.point();
  }

  /** The packets that are drawn on the network. @param {Parcel[]} packets */
  letters(packets) {
    const task = this.course.level?.task;
    const canDrop = task?.kind !== "play" || task.can.includes("drop");
    return packets.slice(0, MOST_LETTERS).flatMap(({ id, ...packet }) => {
      const fates = {
        deliver: () => this.choose(`deliver-${id}`),
        drop: canDrop ? () => this.choose(`drop-${id}`) : undefined,
      };
      return id === null ? [] : [{ ...packet, ...fates, id }];
    });
  }

  /** @returns {Owner} */
  clicks() {
    return {
      goToStep: (toStep) => this.go(toStep > (this.view?.introduced ?? 0) ? "stay" : { toStep }),
      clickNode: (node) => this.pick(node),
    };
  }

  drawControls() {
    const { byMessage } = this.spot;
    const { moment = 0, moments = 0 } = this.view ?? {};
    const scrubber = element("scrubber", HTMLInputElement);
    scrubber.max = String(moments);
    if (this.pending <= 1) scrubber.value = String(moment);
    say("position", `step ${grouped(this.stage?.timeline.step ?? 0)}`);
    say("play-label", this.clock.isPlaying ? "Pause" : "Play");
    say("forward-label", moment < moments ? "Forward" : byMessage ? "Next event" : "Step");
    say("speed", `${grouped(this.clock.rate)} ${byMessage ? "events" : "steps"}/s`);
    say("link-label", "Copy link");
    element("cut", HTMLElement).hidden = moment === moments;
    element("by-message", HTMLElement).ariaPressed = String(byMessage);
  }

  /** Shows a newcomer what to click. */
  point() {
    const { view, stage } = this;
    const node = this.picked < 0 ? view?.suggestion : view?.partners[0];
    const point = this.isNewcomer && typeof node === "number" ? stage?.network.points[node] : undefined;
    const pointer = /** @type {SVGElement} */ (document.querySelector("#pointer"));
    pointer.toggleAttribute("hidden", !point);
    if (!point || !stage) return;
    const { left, top } = element("network", HTMLElement).getBoundingClientRect();
    pointer.style.left = `${left + point[0] + 0.3 * stage.network.radius}px`;
    pointer.style.top = `${top + point[1] + 0.4 * stage.network.radius}px`;
  }

  /** @param {number} change */
  changeSpeed(change) {
    this.clock.changeSpeed(change);
    this.drawControls();
  }

  /** @param {boolean} isEditing */
  showEditor(isEditing) {
    document.body.classList.toggle("editing", isEditing);
    element("editor-panel", HTMLElement).hidden = !isEditing;
    element("edit", HTMLElement).ariaPressed = String(isEditing);
  }

  /** @param {string} route @param {string} extension */
  async save(route, extension) {
    await this.go("stay");
    const answer = /** @type {{file: string} | Complaint | null} */ (await ask(route, this.spot));
    if (answer && "file" in answer) download(`${this.spot.setup.name}.${extension}`, answer.file);
  }
}

export const playground = new Playground();
playground.start();
