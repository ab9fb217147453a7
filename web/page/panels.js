// Everything in the panels that is text: the header, the rules, the legend, a node's history and the caption.

import { CRASH, MIRRORED_RULE } from "#page/codes.js";
import { button, capitalised, countBefore, element, grouped, say, typeset } from "#page/paint.js";

/** @import { Timeline } from "#page/timeline.js" */
/** @import { Meeting } from "#page/types.js" */

/** A longer history is shown only around the current step. */
const MOST_HISTORY = 60;
/** What a run is to the model. */
const LEGALITY = {
  seed: "The seed's run",
  legal: "A legal run, in another order",
  illegal: "Not a run of the model",
  unknown: "Not the seed's run",
};

export class Panels {
  /** @param {Timeline} timeline @param {(step: number) => void} goToStep */
  constructor(timeline, goToStep) {
    this.timeline = timeline;
    this.goToStep = goToStep;
    const { title, facts, rules, notes, traffic } = timeline.run;
    say("title", title);
    say("facts", facts.join(" · "));
    say("notes", notes.map((note) => `${capitalised(note)}.`).join(" "));
    element("notes", HTMLElement).hidden = notes.length === 0;
    element("link-key", HTMLElement).hidden = !timeline.traffic?.hasLink && !timeline.isStory;
    say("traffic", traffic);
    this.alerts();
    this.rules = rules.map(({ text }) => {
      const [, rule, guard] = /^(.*?→ \([^()]*\)) (.+)$/.exec(text) ?? ["", text, ""];
      const item = typeset("li", `${rule} `);
      item.append(typeset("span", guard, "guard"));
      return item;
    });
    element("rules", HTMLElement).replaceChildren(...this.rules);
    this.lit = -1;
  }

  /** Says where the actors left the model, and why the target is missed, with a way to each step. */
  alerts() {
    const { divergence, legality, miss } = this.timeline.run;
    /** @param {number | null} step @param {string} text */
    const way = (step, text) =>
      step === null ? [] : [" ", button(`${text} ${grouped(step)}`, () => this.goToStep(step), "link")];
    /** @param {string} text */
    const withoutStep = (text) => text.replace(/^step \d+: /, "");

    const wrong = element("divergence", HTMLElement);
    wrong.hidden = !divergence;
    wrong.classList.toggle("harmless", legality === "legal");
    if (divergence) {
      const { place, step, other_step, actor, sequential, cause } = divergence;
      wrong.replaceChildren(
        typeset("strong", `${LEGALITY[legality]}: the actors leave the seed's run at ${place}. `),
        typeset("span", cause ? `${capitalised(cause)}.` : ""),
        ...way(step, "Go to step"),
        ...way(other_step, "Go to step"),
        typeset("div", `Model: ${withoutStep(sequential)}. Actors: ${withoutStep(actor)}.`),
      );
    }
    const { mistake } = this.timeline.run;
    if (mistake) wrong.replaceChildren(typeset("strong", mistake));
    wrong.hidden &&= !mistake;
    document.body.classList.toggle("story", this.timeline.isStory);
    const missed = element("miss", HTMLElement);
    missed.hidden = !miss;
    if (miss)
      missed.replaceChildren(
        typeset("span", `The target is missed at the end: ${miss.text}.`),
        // A crash comes before a step, which is never taken if the run ends there.
        ...((miss.step ?? 0) > this.timeline.last
          ? [" The cause is the last crash."]
          : way(miss.step, "See the cause, step")),
      );
  }

  /** @param {number} followed A node, or -1. @param {Node[]} [caption] In place of its own. */
  draw(followed, caption) {
    const { timeline } = this;
    const stop = timeline.time >= 0 ? timeline.traffic?.stopAt(timeline.time) : undefined;
    const meeting = timeline.meeting();
    const crashes = timeline.latestCrashes();
    const rule = crashes.find((it) => it.rule >= 0)?.rule ?? meeting?.rule;
    this.light((stop ? timeline.traffic?.writeAt(stop.time)?.rule : rule) ?? -1);
    const [first, second] =
      (stop && timeline.traffic?.tell(stop)) ??
      (crashes.length > 0 ? this.crashCaption(crashes, meeting) : this.caption(meeting));
    element("caption", HTMLElement).replaceChildren(
      ...(caption ?? [typeset("span", first), typeset("span", second, this.lit >= 0 ? "fired" : "")]),
    );
    const size = timeline.run.hasEdges
      ? `${grouped(timeline.edges.size)} edge${timeline.edges.size === 1 ? "" : "s"}`
      : `${timeline.n} nodes`;
    say("network-note", `${size}${this.about(followed)}`);
    this.legend();
    if (timeline.isStory) this.story();
    else this.history(followed);
  }

  /** The event of a student's node at this time, what the node printed and replied, and what each node then remembers. */
  story() {
    const { traffic, time, n } = this.timeline;
    const past = traffic?.lines.slice(0, time + 1) ?? [];
    const memories = new Map(past.flatMap(({ memory }) => (memory ? [memory] : [])));
    const { event = [], prints = [], reply = [] } = past.at(-1) ?? {};
    const parts = [
      fieldList(
        "It prints",
        prints.map((line) => ["", line]),
        "printed",
      ),
      fieldList("The event", event),
      fieldList("The reply, in full", reply),
      fieldList(
        "Each node then remembers",
        [...Array(n).keys()].map((node) => [`node ${node}`, memories.get(node) ?? "null"]),
      ),
    ];
    element("history-panel", HTMLElement).hidden = false;
    say("history-title", "At this moment");
    element("history", HTMLElement).replaceChildren(...parts.flat());
  }

  /** @param {number} node */
  about(node) {
    if (node < 0) return "";
    if (this.timeline.run.states[this.timeline.states[node]].crashed) return ` · node ${node} has crashed`;
    if (!this.timeline.run.hasEdges) return ` · node ${node} is ${this.timeline.nameOf(node)}`;
    const neighbours = this.timeline.neighbours()[node];
    const joined = neighbours.length > 6 ? `${neighbours.length} nodes` : neighbours.join(", ");
    return ` · node ${node} is ${this.timeline.nameOf(node)}, joined to ${joined || "none"}`;
  }

  legend() {
    const { states } = this.timeline.run;
    const counts = this.timeline.counts();
    const listed = [...counts.keys()].filter((state) => counts[state] > 0 || counts.length <= 12);
    element("legend", HTMLElement).replaceChildren(
      ...listed.slice(0, 60).map((state) => {
        const item = typeset("li", `${states[state].name}: ${counts[state]}`, counts[state] ? "" : "empty");
        const swatch = document.createElement("i");
        swatch.style.background = states[state].colour;
        item.prepend(swatch);
        return item;
      }),
    );
  }

  /** Lists the effective steps of a node, each as a way to that step. @param {number} node */
  history(node) {
    element("history-panel", HTMLElement).hidden = node < 0;
    if (node < 0) return;
    const { meetings, step, run } = this.timeline;
    const own = meetings.filter(({ u, v, kind }) => u === node || (v === node && kind !== CRASH));
    const past = countBefore(own.length, (i) => own[i].step <= step);
    const from = Math.max(0, Math.min(past - MOST_HISTORY / 2, own.length - MOST_HISTORY));
    const items = own.slice(from, from + MOST_HISTORY).map(({ step: at, u, v, before, after, kind }, i) => {
      const [was, is] = [before, after].map((side) => run.states[side[node === u ? 0 : 1]].name);
      const edge = before[2] === after[2] ? "" : `, edge ${after[2] ? "on" : "off"}`;
      const item = typeset("li", "", from + i < past ? "" : "future");
      item.append(button(`step ${grouped(at)}`, () => this.goToStep(at), "link"));
      const cause = kind === CRASH ? `, as ${v} crashes` : ` with ${u + v - node}`;
      item.append(
        typeset("span", u === v ? ": crashes" : `${cause}: ${was === is ? `stays ${is}` : `${was} → ${is}`}${edge}`),
      );
      return item;
    });
    say("history-title", `History of node ${node}`);
    const list = element("history", HTMLElement);
    list.replaceChildren(...(items.length ? items : [typeset("li", "No step changes it.", "future")]));
    list.scrollTop = (items[past - from - 1]?.offsetTop ?? 0) - list.clientHeight / 2;
  }

  /** @param {number} rule */
  light(rule) {
    if (rule === this.lit) return;
    this.rules[this.lit]?.classList.remove("lit");
    this.lit = rule;
    const [item, list] = [this.rules[rule], element("rules", HTMLElement)];
    if (!item) return;
    item.classList.add("lit");
    list.scrollTop = Math.min(
      item.offsetTop,
      Math.max(list.scrollTop, item.offsetTop + item.offsetHeight - list.clientHeight),
    );
  }

  /** Two lines on the crashes just before a step, and on that step if it has been taken. @param {Meeting[]} crashes @param {Meeting | null} meeting */
  crashCaption(crashes, meeting) {
    const [ends, losses] = [true, false].map((isEnd) => crashes.filter(({ u, v }) => (u === v) === isEnd));
    const who = ends.length === 1 ? `node ${ends[0].u} crashes` : `${ends.length} nodes crash`;
    const edges =
      losses.length === 0 ? "" : `, and ${losses.length === 1 ? "1 edge vanishes" : `${losses.length} edges vanish`}`;
    const notified = losses.filter(({ before, after }) => before[0] !== after[0]).length;
    const first = `Before step ${grouped(crashes[0].step)}, ${who}${edges}.`;
    const second =
      notified > 0
        ? `${notified} ${notified === 1 ? "notification changes" : "notifications change"} a state.`
        : "No neighbour changes its state.";
    const { step, last, run } = this.timeline;
    const end = step === last && run.verdict ? ` The run ends: ${run.verdict}.` : "";
    return [first + end, meeting ? `Then ${meeting.u} meets ${meeting.v}: ${this.caption(meeting)[1]}` : second];
  }

  /** Two lines on the current step. @param {Meeting | null} meeting */
  caption(meeting) {
    const { step, first, last, lastKept, run } = this.timeline;
    const end = step === last && run.verdict ? ` The run ends: ${run.verdict}.` : "";
    if (step === first)
      return [
        step === 0 ? "Step 0: the start." : `Step ${grouped(step)}: the page begins here.`,
        end || "Press Play, or → for one step.",
      ];
    if (!meeting || step > lastKept)
      return [`Step ${grouped(step)}.${end}`, step > lastKept ? "The final network." : "No effect."];
    const { u, v, before, after, rule, kind } = meeting;
    if (step === run.divergence?.step)
      return [
        `Step ${grouped(step)}: node ${u} meets node ${v}.${end}`,
        "This is where the actors and the model part.",
      ];
    /** @param {number} state */
    const name = (state) => run.states[state].name;
    /** The states stand in the order of the two nodes, whichever way the rule is written. @param {number[]} side */
    const show = ([a, b, edge]) => `(${name(a)}, ${name(b)}${run.rules[rule]?.edgeless ? "" : `, ${edge}`})`;
    const what =
      rule < 0
        ? `${show(before)} has no effect`
        : `${show(before)} → ${show(after)}${kind === MIRRORED_RULE ? ", the rule mirrored" : ""}`;
    return [`Step ${grouped(step)}: node ${u} (${name(before[0])}) meets node ${v} (${name(before[1])}).${end}`, what];
  }
}

/** Values are a student's own text, so their underscores are no indices. @param {string} heading @param {string[][]} fields */
function fieldList(heading, fields, style = "") {
  if (fields.length === 0) return [];
  const item = typeset("li", "", `fields ${style}`);
  item.append(typeset("strong", heading));
  for (const [name, value] of fields)
    item.append(typeset("span", name), Object.assign(document.createElement("code"), { textContent: value }));
  return [item];
}
