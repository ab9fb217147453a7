// The levels: which one is open, its goal and hints, and its lesson once our Rust says that it is won.

import { button, capitalised, element, say, typeset } from "#page/paint.js";
import { ask, download } from "./ask.js";
import { engineWasm, hasEngine } from "../single-file/engine.js";
import { Progress } from "./progress.js";

/** @import { NodeLab } from "./types.js" */
/** @import { Judged, Level } from "#page/wire.js" */

export class Course {
  /** @param {() => string} typed The rules in the editor. @param {(n: number, choices: string) => void} load Puts a counterexample ahead. */
  constructor(typed, load) {
    this.typed = typed;
    this.load = load;
    /** @type {Level[]} */
    this.levels = [];
    /** @type {Level | null} None in free play. */
    this.level = null;
    this.progress = new Progress();
    /** @type {NodeLab | undefined} Only the single file has it. */
    this.lab = undefined;
    /** @type {AbortController | null} */
    this.checking = null;
  }

  async start() {
    const own = document.getElementById("own-levels")?.textContent;
    this.levels = /** @type {Level[] | null} */ (own ? JSON.parse(own) : await ask("levels")) ?? [];
    const menu = element("levels", HTMLSelectElement);
    menu.addEventListener("change", () => this.goTo(this.levels[menu.selectedIndex]));
    const unwon = () => this.levels.find(({ name }) => !this.progress.get().won.includes(name)) ?? this.levels[0];
    element("course", HTMLElement).addEventListener("click", () => this.goTo(this.level ? undefined : unwon()));
    element("hint", HTMLElement).addEventListener("click", () => this.hint());
    element("check", HTMLElement).addEventListener("click", () => this.check());
    element("next-level", HTMLElement).addEventListener("click", () => this.goTo(this.levels[this.place() + 1]));
  }

  place() {
    return this.level ? this.levels.indexOf(this.level) : -1;
  }

  /** @param {Level} [level] With none, to free play. */
  goTo(level) {
    location.hash = level ? new URLSearchParams({ level: level.name }).toString() : "free";
  }

  /** Opens the level that the address names, and returns it. With no link at all, the single file opens its first. */
  followAddress() {
    const name = new URLSearchParams(location.hash.slice(1)).get("level");
    const named = this.levels.find((it) => it.name === name);
    const level = named ?? (name !== null || (hasEngine() && !location.hash) ? (this.levels[0] ?? null) : null);
    this.level = level;
    this.stop();
    const { dataset } = document.body;
    if (level) dataset.level = level.task.kind;
    else delete dataset.level;
    dataset.can = level?.task.kind === "play" ? level.task.can.join(" ") : "";
    say("course", level ? "Free play" : "Levels");
    element("hints", HTMLElement).replaceChildren();
    element("won", HTMLElement).hidden = true;
    if (!level) return null;

    element("goal", HTMLElement).replaceChildren(typeset("span", level.goal));
    element("hint", HTMLElement).hidden = level.hints.length === 0;
    element("check", HTMLElement).hidden = level.task.kind === "play";
    if (name !== null && !named) this.tell(typeset("span", `This page has no level “${name}”. Here is its first.`));
    if (level.task.kind === "node") this.openLab(level.task);
    this.showProgress();
    return level;
  }

  /** @param {{stage: string, starter: string}} task */
  openLab({ stage, starter }) {
    this.lab ??= globalThis.mountNodeLab?.({
      code: this.progress.get().code ?? starter,
      keep: (code) => this.progress.change({ code }),
      wasm: engineWasm,
      download,
    });
    element("check", HTMLElement).hidden = !this.lab;
    element("save-node", HTMLElement).hidden = !this.lab;
    const inShell = `This level is done in a shell:\n\n  netknit lab new node.js\n  netknit lab ${stage} -- node node.js`;
    say("report", this.lab ? "Fill in `handle`, and press Check. The same code goes on to the next levels." : inShell);
  }

  showProgress() {
    const { won } = this.progress.get();
    const options = this.levels.map((it, place) => {
      const label = `${place + 1}. ${it.chapter}: ${it.title}${won.includes(it.name) ? " ✓" : ""}`;
      return new Option(label, it.name, false, it === this.level);
    });
    element("levels", HTMLSelectElement).replaceChildren(...options);
    element("no-storage", HTMLElement).hidden = !this.progress.unstored;
  }

  hint() {
    const [hints, list] = [this.level?.hints ?? [], element("hints", HTMLElement)];
    list.append(typeset("li", hints[list.children.length] ?? ""));
    element("hint", HTMLElement).hidden = list.children.length >= hints.length;
  }

  /** @param {boolean} isWon */
  judge(isWon) {
    element("won", HTMLElement).hidden = !isWon;
    if (!isWon || !this.level) return;
    this.progress.change({ won: [...new Set([...this.progress.get().won, this.level.name])] });
    element("lesson", HTMLElement).replaceChildren(typeset("span", this.level.lesson));
    say("next-level", this.place() + 1 < this.levels.length ? "Next level" : "Free play");
    this.showProgress();
  }

  /** While a check goes on, its button cancels it. */
  async check() {
    const { level } = this;
    if (this.checking || !level) return this.stop();
    const checking = new AbortController();
    this.checking = checking;
    say("check", "Cancel");
    this.judge(false);
    const { task, file } = level;
    const judged = /** @type {Partial<Judged> | null | undefined} */ (
      task.kind === "node"
        ? await this.lab?.check(task.stage, checking.signal)
        : await ask("check", { level: file, text: this.typed() }, checking.signal)
    );
    if (this.checking !== checking) return;
    this.stop();
    this.judge(judged?.isWon ?? false);
    if (!judged?.text) return;
    const { isWon, text, n, choices } = judged;
    const offer =
      n && typeof choices === "string" ? [button("Step through it", () => this.load(n, choices), "link")] : [];
    this.tell(typeset("span", `${isWon ? capitalised(text) : `Not yet: ${text}`}. `), ...offer);
  }

  /** Cancels any check, and takes its answer away. */
  stop() {
    this.checking?.abort();
    this.checking = null;
    say("check", "Check");
    this.tell();
  }

  /** @param {Node[]} parts */
  tell(...parts) {
    element("judged", HTMLElement).replaceChildren(...parts);
  }
}
