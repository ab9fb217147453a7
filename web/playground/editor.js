// The boxes that say what is played: the protocol's text, n, the parameters and the seed.

import { element, say } from "../page/paint.js";
import { NO_SCENE, SCENE } from "./address.js";
import { download } from "./server.js";

/** @import { Builtin, Complaint, Remark, Setup, View } from "./types.js" */

/** Typing is sent to the server once it has paused for this many milliseconds. */
const TYPING_PAUSE = 150;

export class Editor {
  /**
   * @param {Builtin[]} builtins
   * @param {(setup: Setup, isNewRun: boolean) => void} change An edit of the text or a parameter keeps the choices.
   */
  constructor(builtins, change) {
    this.builtins = builtins;
    this.change = change;
    /** @type {Setup} */
    this.setup = { name: "", text: "", n: "", seed: "", params: [], target: null, ...NO_SCENE };
    /** @type {Builtin | null} The last text that was no built-in's, so that picking one loses nothing. */
    this.own = null;
    this.text = element("text", HTMLTextAreaElement);
    this.timer = 0;
    this.listen();
  }

  listen() {
    this.text.addEventListener("input", () => {
      this.setup = { ...this.setup, text: this.text.value };
      this.underline([], "");
      clearTimeout(this.timer);
      this.timer = window.setTimeout(() => this.update({}, false), TYPING_PAUSE);
    });
    this.text.addEventListener("scroll", () => this.scrollUnderlines());
    for (const field of /** @type {const} */ (["n", "seed", ...SCENE])) {
      const box = element(field, HTMLInputElement);
      box.addEventListener("change", () => this.update({ [field]: box.value }, true));
    }
    const menu = element("builtin", HTMLSelectElement);
    menu.addEventListener("change", () => {
      const chosen = this.offered()[menu.selectedIndex];
      this.update({ ...chosen, params: [], target: null, start: "" }, true);
    });
    element("download", HTMLElement).addEventListener("click", () =>
      download(`${this.setup.name}.net`, this.text.value),
    );
  }

  /** @param {Partial<Setup>} changes @param {boolean} isNewRun */
  update(changes, isNewRun) {
    this.show({ ...this.setup, ...changes });
    this.change(this.setup, isNewRun);
  }

  offered() {
    return this.own ? [this.own, ...this.builtins] : this.builtins;
  }

  /** @param {Setup} setup */
  show(setup) {
    this.setup = setup;
    const { name, text } = setup;
    if (this.text.value !== text) this.text.value = text;
    for (const field of /** @type {const} */ (["n", "seed", ...SCENE]))
      element(field, HTMLInputElement).value = setup[field];
    const builtin = this.builtins.find((it) => it.name === name && it.text === text);
    if (!builtin) this.own = { name, text };
    const options = this.offered().map((it) => {
      const isEdited = it === this.own && this.builtins.some((other) => other.name === it.name);
      return new Option(isEdited ? `${it.name} (edited)` : it.name, undefined, false, it === (builtin ?? this.own));
    });
    element("builtin", HTMLSelectElement).replaceChildren(...options);
    document.title = `${name} · netknit playground`;
  }

  /** An empty box shows the default, and sets nothing. @param {[string, string][]} params */
  showParams(params) {
    const holder = element("params", HTMLElement);
    const names = JSON.stringify(params.map(([name]) => name));
    if (holder.dataset.names !== names) holder.replaceChildren(...params.map(([name]) => this.paramBox(name)));
    holder.dataset.names = names;
    holder.querySelectorAll("input").forEach((box, i) => {
      const [name, value] = params[i];
      box.placeholder = value;
      if (box !== document.activeElement) box.value = this.setup.params.find(([set]) => set === name)?.[1] ?? "";
    });
  }

  /** @param {string} name */
  paramBox(name) {
    const [label, box] = [document.createElement("label"), document.createElement("input")];
    box.addEventListener("change", () => {
      const others = this.setup.params.filter(([other]) => other !== name);
      this.update({ params: box.value.trim() ? [...others, [name, box.value]] : others }, false);
    });
    label.append(`${name} `, box);
    return label;
  }

  /** @param {View} view */
  accept({ params, warnings }) {
    this.showParams(params);
    this.remark(warnings, "warning");
  }

  /** @param {Complaint} complaint */
  reject({ problem, paramNames }) {
    if (paramNames) this.showParams(paramNames.map((name) => [name, ""]));
    this.remark([{ ...problem, text: `error: ${problem.text}` }], "error");
  }

  /** @param {Remark[]} remarks @param {string} kind */
  remark(remarks, kind) {
    say("remarks", remarks.map(({ text }) => text).join("\n\n") || "No errors, no warnings.");
    element("remarks", HTMLElement).className = kind === "error" ? "bad" : "";
    this.text.ariaInvalid = String(kind === "error");
    this.underline(
      remarks.flatMap(({ spot }) => (spot ? [spot] : [])),
      kind,
    );
  }

  /** @param {[number, number][]} spots @param {string} kind */
  underline(spots, kind) {
    const text = this.text.value;
    /** @type {(string | Node)[]} */
    const parts = [];
    let done = 0;
    for (const [from, to] of spots.sort((a, b) => a[0] - b[0]).filter(([from]) => from <= text.length)) {
      if (from < done) continue;
      const mark = document.createElement("mark");
      mark.className = kind;
      // Something that is missing at the end of a line has no text to underline.
      const isMissing = from >= text.length || text[from] === "\n";
      const end = isMissing ? from : Math.max(to, from + 1);
      mark.textContent = isMissing ? "  " : text.slice(from, end);
      parts.push(text.slice(done, from), mark);
      done = end;
    }
    element("underlines", HTMLElement).replaceChildren(...parts, text.slice(done), "\n\n\n");
    this.scrollUnderlines();
  }

  scrollUnderlines() {
    element("underlines", HTMLElement).scrollTo(this.text.scrollLeft, this.text.scrollTop);
  }
}
