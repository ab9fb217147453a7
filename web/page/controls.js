// Buttons, keys, boxes and the clock for playing, as every page has them.

import { element, say } from "#page/paint.js";

/** A button's id, if it has a button; its keys; and what it does. @typedef {[id: string, keys: string[], action: () => void]} Control */

/** @param {Control[]} controls */
export function bindControls(controls) {
  for (const [id, , action] of controls.filter(([id]) => id))
    element(id, HTMLButtonElement).addEventListener("click", action);
  document.addEventListener("keydown", (event) => {
    const { target, key } = event;
    if (target instanceof HTMLElement && takesKeys(target)) return key === "Escape" && target.blur();
    if (key === " " && target instanceof HTMLInputElement && target.type === "checkbox") return;
    const control = controls.find(([, keys]) => keys.includes(key.toLowerCase()));
    if (!control || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    control[2]();
  });
  // Once a choice is made in a menu or a box, the keys are the page's again.
  document.addEventListener("change", ({ target }) => target instanceof HTMLSelectElement && target.blur());
  document.addEventListener("keyup", ({ key, target }) => {
    if (key === "Enter" && target instanceof HTMLInputElement && takesKeys(target) && target.validity.valid)
      target.blur();
  });
  // Space plays and pauses; it must not also press whichever button has the focus.
  document.addEventListener(
    "keyup",
    (event) => event.key === " " && event.target instanceof HTMLButtonElement && event.preventDefault(),
  );
}

/** Whether keys are for this element, and not for the page. @param {HTMLElement} target */
function takesKeys(target) {
  return target.matches("textarea, select, [contenteditable], input:not([type=range], [type=checkbox])");
}

/**
 * Makes Enter in a box act on the whole number in it.
 * @param {string} id
 * @param {(value: number) => string | void} action Returns what is wrong with the number, if anything is.
 */
export function bindBox(id, action) {
  const box = element(id, HTMLInputElement);
  box.addEventListener("input", () => box.setCustomValidity(""));
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    const text = box.value.replace(/[,_ ]/g, "");
    const complaint = /^\d+$/.test(text) ? action(Number(text)) : "Type a whole number.";
    box.setCustomValidity(complaint ?? "");
    if (!box.reportValidity()) return;
    box.value = "";
    box.blur();
  });
}

/** @param {number} node @param {number} n */
export function noSuchNode(node, n) {
  return node < n ? undefined : `The nodes are numbered from 0 to ${n - 1}.`;
}

/** Opens or closes the panel of further controls. @param {boolean} isShown */
export function showMore(isShown) {
  element("more", HTMLElement).hidden = !isShown;
  element("show-more", HTMLElement).ariaPressed = String(isShown);
  document.body.classList.toggle("with-more", isShown);
}

/** Brings one of the further controls into view, and returns it. @param {string} id */
export function revealed(id) {
  const control = element(id, HTMLElement);
  showMore(true);
  control.closest("details")?.setAttribute("open", "");
  control.scrollIntoView({ block: "nearest" });
  return control;
}

/** A browser ignores or refuses a page that changes its address more often than once in so many milliseconds. */
const ADDRESS_PAUSE = 400;

/** The link to what is on the screen. The address bar may be a moment behind it. */
class Link {
  constructor() {
    this.hash = "";
    this.timer = 0;
    window.addEventListener("hashchange", () => (this.hash = location.hash));
  }

  /** @param {string} hash */
  set(hash) {
    this.hash = hash;
    // A page that stands inside another has no address of its own.
    if (location.protocol === "about:") return;
    if (this.timer === 0) this.show();
  }

  show() {
    this.timer = 0;
    if (location.hash === this.hash) return;
    this.timer = window.setTimeout(() => this.show(), ADDRESS_PAUSE);
    try {
      history.replaceState(null, "", this.hash);
    } catch {
      // The timer tries again.
    }
  }

  /** Copies it, and says so on the button. Without a clipboard, the person is given it to copy. */
  async copy() {
    const address = new URL(this.hash, location.href).href;
    try {
      await navigator.clipboard.writeText(address);
      revealed("link");
      say("link-label", "Copied");
    } catch {
      prompt("Copy this link:", address);
    }
  }
}

export const link = new Link();

/** Plays at a speed: it works out how many moves are due, and has them made. */
export class Clock {
  /** @param {number[]} speeds Moves a second. @param {number} speed The place of the first among them. */
  constructor(speeds, speed) {
    this.speeds = speeds;
    this.speed = speed;
    this.isPlaying = false;
    /** Counts the starts, so that the loop of an earlier one knows to end. */
    this.turn = 0;
  }

  get rate() {
    return this.speeds[this.speed];
  }

  /** @param {number} change */
  changeSpeed(change) {
    this.speed = Math.max(0, Math.min(this.speeds.length - 1, this.speed + change));
  }

  /** @param {(moves: number) => void | Promise<void>} advance */
  async play(advance) {
    const turn = ++this.turn;
    this.isPlaying = true;
    let [then, owed] = [performance.now(), 1];
    while (this.isPlaying && this.turn === turn) {
      const moves = Math.floor(owed);
      owed -= moves;
      if (moves > 0) await advance(moves);
      const now = await new Promise(requestAnimationFrame);
      owed += (Math.max(0, Math.min(250, now - then)) / 1000) * this.rate;
      then = now;
    }
  }

  pause() {
    this.isPlaying = false;
  }
}
