// Writing to the page only where it differs, so that a caret, a focus or a click in progress is never disturbed.

import { element } from "#page/paint.js";

/** What was last drawn into each element. @type {WeakMap<Element, string>} */
const drawn = new WeakMap();

/** @param {Record<string, unknown>} parts For each id, whether its element is shown. */
export function show(parts) {
  for (const [id, isShown] of Object.entries(parts)) element(id, HTMLElement).hidden = !isShown;
}

/** A button that is off keeps the focus, if it has it. @param {Record<string, unknown>} buttons For each id, whether it can be pressed. */
export function enable(buttons) {
  for (const [id, isOn] of Object.entries(buttons)) element(id, HTMLElement).ariaDisabled = String(!isOn);
}

/**
 * Builds an element's contents anew, if what they depend on has changed. Returns whether it has.
 * @param {string} id
 * @param {unknown} data
 * @param {() => (Node | string)[]} build
 */
export function fill(id, data, build) {
  const [target, key] = [element(id, HTMLElement), JSON.stringify(data) ?? ""];
  if (drawn.get(target) === key) return false;
  target.replaceChildren(...build());
  drawn.set(target, key);
  return true;
}

/** A box counts when it is left, or Enter is pressed. Until then, what is being typed in it stays. @param {HTMLInputElement} box @param {string} value */
export function setBox(box, value) {
  if (drawn.get(box) !== value || box !== document.activeElement) box.value = value;
  drawn.set(box, value);
}

/** @param {Element} target */
export function isInView(target) {
  return target.isConnected && target.getClientRects().length > 0 && !target.closest("[inert]");
}

/** Shows an error. Its sentences wrap, and the lines that it quotes do not, so that a caret stays under its spot. @param {string} text */
export function errorLines(text) {
  return text.split("\n").map((line) => {
    const isQuoted = /^\s*\d*\s*[|│]/.test(line);
    return Object.assign(document.createElement("span"), {
      className: isQuoted ? "quoted" : "",
      textContent: `${line}\n`,
    });
  });
}
