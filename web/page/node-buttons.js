// The network as text. A clear button lies on each node, so that a keyboard reaches it and a screen reader names it.

import { element } from "#page/paint.js";

/** @import { NetworkView } from "#page/network.js" */
/** @import { Picture } from "#page/timeline.js" */
/** @import { Marks } from "#page/types.js" */

/** Tab stops at so many nodes. The others are reached by their number, so that Tab soon gets past a large network. */
const MOST_TAB_STOPS = 30;

/** @param {Picture} picture @param {NetworkView} network Where it was last drawn. @param {Marks} marks */
export function drawNodeButtons(picture, { points, radius }, marks) {
  const holder = element("nodes", HTMLElement);
  while (holder.children.length > picture.n) holder.lastElementChild?.remove();
  while (holder.children.length < picture.n) {
    const node = holder.children.length;
    const tabIndex = node < MOST_TAB_STOPS ? 0 : -1;
    holder.append(Object.assign(document.createElement("button"), { value: String(node), tabIndex }));
  }
  holder.style.setProperty("--radius", `${radius}px`);
  const neighbours = picture.neighbours();
  holder.querySelectorAll("button").forEach((button, node) => {
    const label = describe(picture, node, neighbours[node], marks);
    if (button.ariaLabel !== label) button.ariaLabel = label;
    const [x, y] = points[node] ?? [0, 0];
    button.style.translate = `${x - radius}px ${y - radius}px`;
    button.ariaPressed = String(node === marks.followed);
    button.classList.toggle("suggested", node === marks.suggested);
  });
}

/** All that the canvas shows of a node. @param {Picture} picture @param {number} node @param {number[]} joined @param {Marks} marks */
function describe(picture, node, joined, { dead, partners = [], witness = [] }) {
  const remarks = [
    node === dead && "It has died.",
    partners.includes(node) && "A rule would fire with it.",
    witness.includes(node) && "It shows why the target is missed.",
  ];
  const edges = joined.length > 0 ? `joined to ${joined.join(", ")}` : "no edge";
  return [`Node ${node}: ${picture.nameOf(node)}, ${edges}.`, ...remarks.filter(Boolean)].join(" ");
}
