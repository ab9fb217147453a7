// The boxes that say what is played: the protocol's text, n, the parameters and the seed.

import { element, say } from "#page/paint.js";
import { NO_SCENE, SCENE } from "./address.js";
import { download } from "./ask.js";
import { Drafts, isSame } from "./drafts.js";

/** @import { Builtin, Complaint, Remark, Setup, View } from "#page/wire.js" */

/** Typing is sent off once it has paused for this many milliseconds. */
const TYPING_PAUSE = 150;
const LARGEST_FILE = 64 * 1024;
const BLANK = "start a\n(a, a, 0) -> (b, b, 1)\n";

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
    /** @type {Builtin[]} The texts of the levels, which need no keeping. */
    this.given = [];
    this.drafts = new Drafts(builtins);
    /** @type {Builtin[]} What the menu lists. */
    this.offered = [];
    this.text = element("text", HTMLTextAreaElement);
    this.timer = 0;
    this.listen();
  }

  listen() {
    this.text.addEventListener("input", () => {
      this.revise({ name: this.setup.name, text: this.text.value });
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
    menu.addEventListener("change", () => this.switchTo(this.offered[menu.selectedIndex]));
    const name = element("name", HTMLInputElement);
    name.addEventListener("change", () => {
      this.revise({ name: name.value.trim() || this.setup.name, text: this.setup.text });
      this.update({}, false);
    });
    const file = element("file", HTMLInputElement);
    file.addEventListener("change", () => this.openFile(file));
    element("open-file", HTMLElement).addEventListener("click", () => file.click());
    element("new", HTMLElement).addEventListener("click", () => this.begin("mine", BLANK));
    element("forget", HTMLElement).addEventListener("click", () => this.forget());
    element("download", HTMLElement).addEventListener("click", () =>
      download(`${this.setup.name}.net`, this.text.value),
    );
  }

  /** @param {Partial<Setup>} changes @param {boolean} isNewRun */
  update(changes, isNewRun) {
    this.show({ ...this.setup, ...changes });
    this.change(this.setup, isNewRun);
  }

  /** Keeps a change at once, before anything else can happen. @param {Builtin} draft */
  revise(draft) {
    this.setup = { ...this.setup, text: draft.text, name: this.drafts.keep(draft, this.setup) };
  }

  /** @param {Builtin} protocol */
  switchTo({ name, text }) {
    this.update({ name, text, params: [], target: null, start: "" }, true);
  }

  /** @param {string} name @param {string} text */
  begin(name, text) {
    this.switchTo({ name: this.drafts.keep({ name, text }, { name, text }), text });
  }

  /** @param {HTMLInputElement} input */
  async openFile(input) {
    const [file] = input.files ?? [];
    input.value = "";
    if (!file) return;
    if (file.size > LARGEST_FILE)
      return this.warn(`${file.name} is past the playground's limit of 64 KiB. Open a smaller file.`);
    const bytes = new Uint8Array(await file.arrayBuffer());
    const encoding = { 255: "utf-16le", 254: "utf-16be" }[bytes[0]] ?? "utf-8";
    this.begin(file.name.replace(/\.net$/, ""), new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n"));
  }

  forget() {
    if (!confirm(`Delete ${this.setup.name} from this browser?`)) return;
    this.drafts.forget(this.setup);
    this.setup = { ...this.setup, text: "" };
    this.switchTo(this.builtins[0]);
  }

  /** @param {string} text */
  warn(text) {
    say("draft-note", text);
    element("draft-note", HTMLElement).hidden = text === "";
  }

  /** @param {Setup} setup */
  show(setup) {
    // A text that came in a link, or from the command line, is kept as soon as it is left.
    const left = this.setup;
    const isKept = [...this.builtins, ...this.given, ...this.drafts.all()].some((it) => it.text === left.text);
    if (left.text && left.text !== setup.text && !isKept) this.drafts.keep(left);

    this.setup = setup;
    if (this.text.value !== setup.text) this.text.value = setup.text;
    for (const field of /** @type {const} */ (["name", "n", "seed", ...SCENE]))
      element(field, HTMLInputElement).value = setup[field];
    this.showMenu();
    this.warn(
      this.drafts.unstored ? "This browser does not let the page keep your text. Download it before you leave." : "",
    );
    document.title = `${setup.name} · netknit playground`;
  }

  showMenu() {
    const { setup, builtins } = this;
    const drafts = this.drafts.all();
    const own = [...builtins, ...drafts].some((it) => isSame(it, setup)) ? drafts : [setup, ...drafts];
    this.offered = [...own, ...builtins];
    const groups = Object.entries({ Yours: own, "Built in": builtins }).map(([label, protocols]) => {
      const group = Object.assign(document.createElement("optgroup"), { label, hidden: protocols.length === 0 });
      group.append(...protocols.map((it) => new Option(it.name, undefined, false, isSame(it, setup))));
      return group;
    });
    element("builtin", HTMLSelectElement).replaceChildren(...groups);
    element("forget", HTMLElement).hidden = !drafts.some((it) => isSame(it, setup));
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
    label.className = "row";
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
