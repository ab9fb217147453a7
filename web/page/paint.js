// What the canvases and the text panels share.

/** @import { Box } from "#page/label-layout.js" */

/** The style sheet's colours, for the canvases. */
export const COLOUR = {
  stage: "",
  panel: "",
  hair: "",
  soft: "",
  faint: "",
  ink: "",
  followed: "",
  fired: "",
  wrong: "",
  partner: "",
};

/** Takes the colours of the scheme that is in force, light or dark. */
export function readColours() {
  const probe = document.body.appendChild(document.createElement("span"));
  for (const name of /** @type {(keyof typeof COLOUR)[]} */ (Object.keys(COLOUR))) {
    probe.style.color = `var(--${name})`;
    COLOUR[name] = getComputedStyle(probe).color;
  }
  probe.remove();
}

/** @param {string} colour One of `COLOUR`. @param {number} opacity */
export function faded(colour, opacity) {
  return colour.replace("rgb(", "rgba(").replace(")", `, ${opacity})`);
}

export function prefersStillness() {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}

/**
 * How many of `length` items come before the first that fails a test which then keeps failing.
 * @param {number} length
 * @param {(index: number) => boolean} isBefore
 */
export function countBefore(length, isBefore) {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no #${id}`);
  return found;
}

/** Text always goes in as text, never as markup. @param {string} id @param {string} text */
export function say(id, text) {
  const target = element(id, HTMLElement);
  if (target.textContent !== text) target.textContent = text;
}

/** @param {number} value */
export function grouped(value) {
  return value.toLocaleString("en-US");
}

/** Clears a canvas, sharp at the screen's density, and returns its sizes, and that of its font, in CSS pixels. @param {string} id */
export function surface(id) {
  const canvas = element(id, HTMLCanvasElement);
  const [width, height, density] = [canvas.clientWidth, canvas.clientHeight, window.devicePixelRatio];
  const [across, down] = [Math.round(width * density), Math.round(height * density)];
  if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
  const pen = canvas.getContext("2d");
  if (!pen) throw new Error("this browser has no canvas");
  pen.setTransform(density, 0, 0, density, 0, 0);
  pen.clearRect(0, 0, width, height);
  pen.textBaseline = "middle";
  return { pen, width, height, density, rem: parseFloat(getComputedStyle(canvas).fontSize) };
}

/** @param {number} size @param {number} weight */
export function font(size, weight = 400) {
  return `${weight} ${size}px system-ui, sans-serif`;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number[][]} lines Each is x1, y1, x2, y2, and then perhaps a point towards which it bends.
 * @param {string} colour
 * @param {number} width
 * @param {number[]} dashes
 */
export function strokeLines(pen, lines, colour, width, dashes = []) {
  pen.beginPath();
  for (const [x1, y1, x2, y2, x, y] of lines) {
    pen.moveTo(x1, y1);
    if (x === undefined) pen.lineTo(x2, y2);
    else pen.quadraticCurveTo(x, y, x2, y2);
  }
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.setLineDash(dashes);
  pen.stroke();
  pen.setLineDash([]);
}

/** Cuts text at its indices: the odd parts are the subscripts. @param {string} text */
function subscripted(text) {
  const parts = text.split(/(?<=[^\s(,])_(\{[^{}]*\}|[A-Za-z0-9]+)/);
  return parts.map((part, i) => (i % 2 ? part.replace(/^\{|\}$/g, "") : part));
}

/** An element of text with its indices lowered. @param {string} tag @param {string} text @param {string} style */
export function typeset(tag, text, style = "") {
  const made = document.createElement(tag);
  made.className = style;
  subscripted(text).forEach((part, i) => {
    const holder = i % 2 ? made.appendChild(document.createElement("sub")) : made;
    holder.append(part);
  });
  return made;
}

/** @param {string} text @param {() => void} action @param {string} style */
export function button(text, action, style = "") {
  const made = typeset("button", text, style);
  made.addEventListener("click", action);
  return made;
}

/** @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** The width of a text with its indices lowered. @param {CanvasRenderingContext2D} pen @param {string} text @param {number} size */
export function widthOf(pen, text, size) {
  return subscripted(text).reduce((sum, part, i) => {
    pen.font = font(i % 2 ? 0.76 * size : size, 600);
    return sum + pen.measureText(part).width;
  }, 0);
}

/**
 * Draws a text with its indices lowered.
 * @param {CanvasRenderingContext2D} pen
 * @param {string} text
 * @param {number} left
 * @param {number} middle
 * @param {number} size
 */
export function letter(pen, text, left, middle, size) {
  pen.textAlign = "left";
  subscripted(text).forEach((part, i) => {
    pen.font = font(i % 2 ? 0.76 * size : size, 600);
    pen.fillText(part, left, middle + (i % 2 ? 0.26 * size : 0));
    left += pen.measureText(part).width;
  });
}

/**
 * Draws a text in a rounded box.
 * @param {CanvasRenderingContext2D} pen
 * @param {string} text
 * @param {Box} box
 * @param {{size: number, ink: string, ground: string, rim?: string}} style
 */
export function plate(pen, text, { left, top, width, height }, { size, ink, ground, rim }) {
  pen.beginPath();
  pen.roundRect(left, top, width, height, height / 3);
  pen.fillStyle = ground;
  pen.fill();
  pen.strokeStyle = rim ?? "transparent";
  pen.lineWidth = 1.2;
  pen.stroke();
  pen.fillStyle = ink;
  letter(pen, text, left + (width - widthOf(pen, text, size)) / 2, top + height / 2, size);
}

/** The two strokes of an arrowhead. @param {number[]} line @param {number} size */
export function barbs([x1, y1, x2, y2], size) {
  const angle = Math.atan2(y2 - y1, x2 - x1);
  return [-0.45, 0.45].map((turn) => [x2, y2, x2 - size * Math.cos(angle + turn), y2 - size * Math.sin(angle + turn)]);
}

/** The point that is this share of the way along a line. @param {number[]} line @param {number} share */
export function along([x1, y1, x2, y2], share) {
  return [x1 + share * (x2 - x1), y1 + share * (y2 - y1)];
}
