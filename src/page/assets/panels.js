// Everything on the page that is text: the header, the rules, the legend and the caption.

class Panels {
  /** @param {Timeline} timeline */
  constructor(timeline) {
    this.timeline = timeline;
    const { title, result, rules, notes } = timeline.run;
    const { mode, messages, peak_in_flight, causal_depth } = result.execution;
    const { target } = result;
    say("title", title);
    const facts = [`n = ${result.n}`, `seed ${result.seed_text}`, `${mode} mode`, result.scheduler, result.verdict];
    facts.push(`running time ${grouped(result.running_time)} steps`);
    if (target) facts.push(`${target.name}: ${target.holds ? "yes" : `no, ${target.witness}`}`);
    say("facts", facts.join(" · "));
    say("notes", notes.map((note) => `${note[0].toUpperCase()}${note.slice(1)}.`).join(" "));
    element("notes", HTMLElement).hidden = notes.length === 0;
    if (messages !== undefined) {
      const legend = "A bar is a node that is in a handshake. A dashed arrow is the observer telling the scheduler how far the run has got.";
      const totals = `${grouped(messages)} messages, with up to ${peak_in_flight} handshakes at once.`;
      say("traffic", `${legend} ${totals} With a processor for each node, the run would take ${causal_depth} rounds.`);
    }
    this.rules = rules.map(({ text }) => {
      const [, rule, guard] = /^(.*?→ \([^()]*\)) (.+)$/.exec(text) ?? ["", text, ""];
      const item = typeset("li", `${rule} `);
      item.append(typeset("span", guard, "guard"));
      return element("rules", HTMLElement).appendChild(item);
    });
    this.lit = -1;
  }

  /** @param {number} followed A node, or -1. */
  draw(followed) {
    const { step, last, n, run, edges } = this.timeline;
    const meeting = this.timeline.meeting();
    this.light(meeting?.rule ?? -1);
    const [first, second] = this.caption(meeting);
    element("caption", HTMLElement).replaceChildren(typeset("span", first), typeset("span", second, this.lit >= 0 ? "fired" : ""));
    say("position", `step ${grouped(step)} of ${grouped(last)} · parallel time ${(step / n).toFixed(2)}`);

    let note = "click a node to follow it";
    if (followed >= 0) {
      const neighbours = this.timeline.activeEdges().filter((edge) => edge.includes(followed)).map(([u, v]) => u + v - followed);
      const joined = neighbours.length > 6 ? `${neighbours.length} nodes` : neighbours.sort((a, b) => a - b).join(", ");
      note = `node ${followed} is ${run.states[this.timeline.states[followed]].name}, joined to ${joined || "none"}`;
    }
    say("network-note", `${grouped(edges.size)} edge${edges.size === 1 ? "" : "s"} · ${note}`);

    const counts = this.timeline.counts();
    const listed = [...counts.keys()].filter((state) => counts[state] > 0 || counts.length <= 12);
    element("legend", HTMLElement).replaceChildren(...listed.slice(0, 60).map((state) => {
      const item = typeset("li", `${run.states[state].name}: ${counts[state]}`, counts[state] ? "" : "empty");
      const swatch = document.createElement("i");
      swatch.style.background = run.states[state].colour;
      item.prepend(swatch);
      return item;
    }));
  }

  /** @param {number} rule */
  light(rule) {
    if (rule === this.lit) return;
    this.rules[this.lit]?.classList.remove("lit");
    this.lit = rule;
    const [item, list] = [this.rules[rule], element("rules", HTMLElement)];
    if (!item) return;
    item.classList.add("lit");
    list.scrollTop = Math.min(item.offsetTop, Math.max(list.scrollTop, item.offsetTop + item.offsetHeight - list.clientHeight));
  }

  /** Two lines on the current step. @param {Meeting | null} meeting */
  caption(meeting) {
    const { step, last, run } = this.timeline;
    const end = step === last ? ` The run ends: ${run.result.verdict}.` : "";
    if (step === 0) return ["Step 0: no edges yet.", end || "Press Space to play, or → for one step."];
    if (!meeting) return [`Step ${grouped(step)}.${end}`, step > this.timeline.lastKept ? "The final network." : "No effect."];
    const { u, v, before, after, rule, mirrored } = meeting;
    /** @param {number} state */
    const name = (state) => run.states[state].name;
    /** The states stand in the order of the two nodes, whichever way the rule is written. @param {number[]} side */
    const show = ([a, b, edge]) => `(${name(a)}, ${name(b)}${run.rules[rule]?.edgeless ? "" : `, ${edge}`})`;
    const what = rule < 0 ? `${show(before)} has no effect` : `${show(before)} → ${show(after)}${mirrored ? ", the rule mirrored" : ""}`;
    return [`Step ${grouped(step)}: node ${u} (${name(before[0])}) meets node ${v} (${name(before[1])}).${end}`, what];
  }
}
