// What the three canvases and the text panels share.

const INK = "#1b2130";
const FAINT = "#4a5368";
const FIRED = "#c44e00";
const FOLLOWED = "#004488";

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no #${id}`);
  return found;
}

/** Text always goes in as text, never as markup. @param {string} id @param {string} text */
function say(id, text) {
  const target = element(id, HTMLElement);
  if (target.textContent !== text) target.textContent = text;
}

/** @param {number} value */
function grouped(value) {
  return value.toLocaleString("en-US");
}

/** Clears a canvas, sharp at the screen's density, and returns its sizes in CSS pixels. @param {string} id */
function surface(id) {
  const canvas = element(id, HTMLCanvasElement);
  const [width, height, density] = [canvas.clientWidth, canvas.clientHeight, window.devicePixelRatio];
  const [across, down] = [Math.round(width * density), Math.round(height * density)];
  if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
  const pen = canvas.getContext("2d");
  if (!pen) throw new Error("this browser has no canvas");
  pen.setTransform(density, 0, 0, density, 0, 0);
  pen.clearRect(0, 0, width, height);
  pen.textBaseline = "middle";
  return { pen, width, height, density, rem: parseFloat(getComputedStyle(document.documentElement).fontSize) };
}

/** @param {number} size @param {number} weight */
function font(size, weight = 400) {
  return `${weight} ${size}px system-ui, sans-serif`;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number[][]} lines Each is x1, y1, x2, y2.
 * @param {string} colour
 * @param {number} width
 * @param {number[]} dashes
 */
function strokeLines(pen, lines, colour, width, dashes = []) {
  pen.beginPath();
  for (const [x1, y1, x2, y2] of lines) {
    pen.moveTo(x1, y1);
    pen.lineTo(x2, y2);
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
function typeset(tag, text, style = "") {
  const made = document.createElement(tag);
  made.className = style;
  subscripted(text).forEach((part, i) => {
    const holder = i % 2 ? made.appendChild(document.createElement("sub")) : made;
    holder.append(part);
  });
  return made;
}
