// The messages on the stage. Each travels from its sender, waits, and then reaches its recipient or dies.

import { LOST } from "#page/codes.js";
import { button, element, prefersStillness, typeset } from "#page/paint.js";
import { actorName } from "#page/traffic.js";

/** @import { Timeline } from "#page/timeline.js" */
/** @import { Letter, PlacedLetter } from "#page/types.js" */

/** In milliseconds. */
const [TRAVELLING, DYING] = [350, 1100];
/** A journey that has just ended is among this many of the latest events. */
const RECENT_EVENTS = 12;

export class Letters {
  constructor() {
    /** @type {Map<string, {placed: PlacedLetter, tag: HTMLElement}>} */
    this.shown = new Map();
  }

  /** @param {PlacedLetter[]} letters @param {Timeline} timeline */
  show(letters, timeline) {
    const gone = this.shown;
    this.shown = new Map();
    for (const placed of letters) {
      const { id, from, to, label, drop } = placed.letter;
      const key = `${id} ${from} ${to} ${label} ${Boolean(drop)}`;
      const tag = gone.get(key)?.tag ?? send(placed);
      for (const [side, pixels] of Object.entries(placed.box)) tag.style.setProperty(side, `${pixels}px`);
      this.shown.set(key, { placed, tag });
      gone.delete(key);
    }
    for (const { placed, tag } of gone.values()) takeAway(tag, placed, endOf(placed.letter, timeline));
  }
}

/** @param {PlacedLetter} placed */
function send(placed) {
  const { label, from, to, isAck, deliver, drop } = placed.letter;
  const tag = typeset("div", "", isAck ? "letter ack" : "letter");
  if (deliver) {
    const delivers = tag.appendChild(button(label, deliver));
    delivers.title = `Deliver it to ${actorName(to)}`;
  } else tag.append(typeset("span", label));
  if (drop) tag.appendChild(button("✕", drop, "drop")).ariaLabel = `Drop ${label} from ${actorName(from)}`;
  element("stage", HTMLElement).append(tag);
  if (!prefersStillness())
    tag.animate([shrunkAt(placed, 0), { translate: "0 0", scale: 1 }], { duration: TRAVELLING, easing: "ease-out" });
  return tag;
}

/** @param {HTMLElement} tag @param {PlacedLetter} placed @param {number | undefined} end */
function takeAway(tag, placed, end) {
  tag.inert = true;
  if (end === LOST) {
    tag.classList.add("dying");
    const fallen = prefersStillness() ? {} : { translate: "0 4rem", rotate: "25deg" };
    tag.animate({ ...fallen, opacity: 0 }, { duration: DYING, easing: "ease-in" }).onfinish = () => tag.remove();
  } else if (end === undefined || prefersStillness()) tag.remove();
  else tag.animate(shrunkAt(placed, 2), { duration: TRAVELLING, easing: "ease-in" }).onfinish = () => tag.remove();
}

/** The look of a letter at one end of its way. @param {PlacedLetter} placed @param {0 | 2} end */
function shrunkAt({ box, way }, end) {
  const [dx, dy] = [way[end] - box.left - box.width / 2, way[end + 1] - box.top - box.height / 2];
  return { translate: `${dx}px ${dy}px`, scale: 0.3 };
}

/** How a letter's journey has just ended. It has not, if the page has gone back or jumped. @param {Letter} letter @param {Timeline} timeline */
function endOf({ step, from, to, label }, { traffic, time }) {
  const ended = traffic?.during(time - RECENT_EVENTS, time).filter((it) => it.ended <= time) ?? [];
  const same = ended.filter((it) => it.step === step && it.from === from && it.to === to && it.label === label);
  return same.sort((a, b) => a.ended - b.ended).at(-1)?.end;
}
