// Buttons, keys, boxes and the clock for playing, as every page has them.

import { element } from "#page/paint.js";

/** A button's id, if it has a button; its keys; and what it does. @typedef {[id: string, keys: string[], action: () => void]} Control */

/** An editor, a box, a menu or a text that scrolls. While one has the focus, its keys are its own. */
const TAKES_KEYS =
  "textarea, select, input:not([type=range], [type=checkbox]), :is(pre, ol, ul, section)[tabindex], #code";
/** Space presses these. */
const PRESSED = "button, summary, [type=checkbox]";

/** A control that has a button works only while that could be pressed. @param {Control[]} controls */
export function bindControls(controls) {
  /** @param {Control} control */
  const perform = ([id, , action]) => {
    if (!id || (!element(id, HTMLElement).hidden && element(id, HTMLElement).ariaDisabled !== "true")) action();
  };
  for (const control of controls.filter(([id]) => id))
    element(control[0], HTMLButtonElement).addEventListener("click", () => perform(control));
  document.addEventListener("keydown", (event) => {
    const control = controls.find(([, keys]) => keys.includes(event.key?.toLowerCase()));
    if (!control || !isForThePage(event)) return;
    event.preventDefault();
    perform(control);
  });
  document.addEventListener("click", ignoreSecondClick, true);
  document.addEventListener("mousedown", keepTextUnselected, true);
}

/** @param {KeyboardEvent} event */
function isForThePage({ target, key, ctrlKey, metaKey, altKey }) {
  if (ctrlKey || metaKey || altKey || !(target instanceof Element)) return false;
  if (key === "Escape") return !target.closest("#code");
  return !target.closest(TAKES_KEYS) && !(key === " " && target.matches(PRESSED));
}

let firstClickWasOnAButton = false;

/** A button may be gone by its second click, which would then select the text that has taken its place. @param {MouseEvent} event */
function keepTextUnselected(event) {
  if (event.detail <= 1) firstClickWasOnAButton = event.target instanceof HTMLButtonElement;
  else if (firstClickWasOnAButton) event.preventDefault();
}

/** A double click means what one click does, except on a button such as Step. Two quick taps are meant as two. @param {PointerEvent} event */
function ignoreSecondClick(event) {
  const { target, detail, pointerType } = event;
  const isSecond = detail === 2 && pointerType !== "touch";
  if (isSecond && target instanceof Element && target.closest("button:not([data-repeats]), canvas"))
    event.stopPropagation();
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

/** Brings a control into view, within its section, and gives it the focus. @param {string} id */
export function focusOn(id) {
  const control = element(id, HTMLElement);
  control.closest("details")?.setAttribute("open", "");
  (control.querySelector("summary") ?? control).focus();
}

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
