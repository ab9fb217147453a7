// The message sequence chart: the messages that the actors really exchanged, in the order recorded.

const MESSAGE_KINDS = ["Introduce", "Offer", "Answer", "Report", "Seen"];
const [INTRODUCE, OFFER, ANSWER, REPORT, SEEN] = MESSAGE_KINDS.keys();
const [SCHEDULER, OBSERVER] = [-1, -2];
/** Up to this many nodes each keeps its own lifeline. Beyond, only those in view have one. */
const FIXED_LIFELINES = 12;
/** The fewest events that the chart shows at once. */
const LEAST_WINDOW = 44;

class ChartView {
  /** @param {Timeline} timeline @param {number[]} numbers */
  constructor(timeline, numbers) {
    this.timeline = timeline;
    /** @type {Map<number, Envelope[]>} The four messages of each step, by kind. */
    const bySteps = new Map();
    /** @type {Envelope[]} */
    this.seen = [];
    for (let i = 0; i < numbers.length; i += 6) {
      const [kind, step, from, to, sent, arrived] = numbers.slice(i, i + 6);
      if (kind === INTRODUCE) bySteps.set(step, []);
      (kind === SEEN ? this.seen : bySteps.get(step))?.push({ kind, step, from, to, sent, arrived });
    }
    /** In step order, which is also the order in which they began. */
    this.handshakes = [...bySteps.values()].filter((messages) => messages.length === 4);
    this.longest = this.handshakes.reduce((most, it) => Math.max(most, it[REPORT].arrived - it[INTRODUCE].sent), 0);
  }

  /** The handshakes that are under way at some time between two events. @param {number} from @param {number} to */
  during(from, to) {
    /** @param {number} time */
    const begunBefore = (time) => countBefore(this.handshakes.length, (i) => this.handshakes[i][INTRODUCE].sent < time);
    return this.handshakes.slice(begunBefore(from - this.longest), begunBefore(to)).filter((it) => it[REPORT].arrived > from);
  }

  /** @param {number} followed A node, or -1. */
  draw(followed) {
    const { pen, width, height, rem } = surface("chart");
    const { step, n } = this.timeline;
    const reached = countBefore(this.handshakes.length, (i) => this.handshakes[i][INTRODUCE].step <= step);
    const focus = this.handshakes[Math.max(0, reached - 1)];
    const isCurrent = focus?.[INTRODUCE].step === step;
    if (!focus || (reached === this.handshakes.length && !isCurrent)) {
      return say("chart-note", "none were kept for this step");
    }
    const [begin, end] = [focus[INTRODUCE].sent, focus[REPORT].arrived];
    const length = Math.max(LEAST_WINDOW, 1.25 * (end - begin));
    const from = Math.max(-1, (begin + end - length) / 2);
    const visible = this.during(from, from + length);
    const others = this.during(begin, end).length - 1;
    say("chart-note", isCurrent ? `step ${grouped(step)} overlaps ${others} other handshake${others === 1 ? "" : "s"}` : "time runs down");

    const lanes = [SCHEDULER, ...(n <= FIXED_LIFELINES ? Array(n).keys() : nodesInView(visible, focus)), OBSERVER];
    const top = 2.3 * rem;
    const gap = (width - 2.4 * rem) / (lanes.length - 1);
    const columns = new Map(lanes.map((actor, i) => [actor, 1.2 * rem + i * gap]));
    /** @param {number} actor */
    const x = (actor) => columns.get(actor) ?? 0;
    /** @param {number} time */
    const y = (time) => top + ((time - from) / length) * (height - top);
    const current = isCurrent ? focus : [];
    const accent = (this.timeline.meeting()?.rule ?? -1) >= 0 ? FIRED : INK;

    strokeLines(pen, lanes.slice(1, -1).map((node) => [x(node), top, x(node), height]), gap > 5 ? "#e1e4ec" : "#f3f4f8", 1);
    strokeLines(pen, [SCHEDULER, OBSERVER].map((actor) => [x(actor), top, x(actor), height]), FAINT, 2);
    this.heads(pen, lanes, x, rem, gap, new Map([[followed, FOLLOWED], ...current.slice(1, 3).map((it) => /** @type {const} */ ([it.from, accent]))]));

    pen.save();
    pen.beginPath();
    pen.rect(0, top, width, height);
    pen.clip();
    /** @param {Envelope[]} messages @param {string} colour @param {number} weight @param {number[]} dashes */
    const arrows = (messages, colour, weight, dashes = []) => {
      const lines = messages.map((it) => [x(it.from), y(it.sent), x(it.to), y(it.arrived)]);
      strokeLines(pen, lines, colour, weight, dashes);
      strokeLines(pen, lines.flatMap((line) => barbs(line, 2 + 3 * weight)), colour, weight);
    };
    // A bar marks the time for which a handshake holds a node. Bars side by side are concurrency.
    /** @param {Envelope[]} it */
    const bars = (it) => [it[OFFER].from, it[OFFER].to].map((node) => [x(node), y(it[INTRODUCE].sent), x(node), y(it[REPORT].sent)]);
    const thickness = Math.max(1.5, Math.min(0.6 * rem, 0.6 * gap));
    strokeLines(pen, visible.flatMap(bars), "#b9d3ee", thickness);
    const isCrowded = visible.length > 12;
    arrows(this.seen.filter((it) => it.arrived > from && it.sent < from + length), "#8a92a5", 1, [4, 4]);
    arrows(visible.flat(), isCrowded ? "#5b647955" : "#7d869b", isCrowded ? 0.8 : 1.2);
    arrows(visible.filter((it) => it[OFFER].from === followed || it[OFFER].to === followed).flat(), FOLLOWED, 1.8);
    if (isCurrent) strokeLines(pen, bars(focus), accent === FIRED ? "#ffc477" : "#8fa3bd", Math.max(4, thickness));
    arrows(current, accent, 2.6);
    let free = top;
    for (const message of current) {
      const text = this.label(message);
      pen.font = font(0.9 * rem, 600);
      const room = pen.measureText(text).width + 8;
      const [near, far] = [x(message.from), x(message.to)].sort((a, b) => a - b);
      // A label goes above a long arrow, and beside a short one, which it would hide.
      const isAbove = far - near > room;
      const beside = far + room + 8 < width ? far + 8 : near - room - 8;
      const left = Math.max(0, isAbove ? (near + far - room) / 2 : beside);
      const level = Math.max(free + 0.55 * rem, y((message.sent + message.arrived) / 2) - (isAbove ? 0.75 * rem : 0));
      free = level + 0.6 * rem;
      pen.fillStyle = "#ffffffd9";
      pen.fillRect(left, level - 0.55 * rem, room, 1.1 * rem);
      pen.fillStyle = accent;
      pen.textAlign = "left";
      pen.fillText(text, left + 4, level);
    }
    pen.restore();
  }

  /**
   * Names the lifelines: all of them if they fit, and always those that are marked.
   * @param {CanvasRenderingContext2D} pen
   * @param {number[]} lanes
   * @param {(actor: number) => number} x
   * @param {number} rem
   * @param {number} gap
   * @param {Map<number, string>} marked The colour of each node that stands out.
   */
  heads(pen, lanes, x, rem, gap, marked) {
    pen.font = font(0.85 * rem, 600);
    pen.fillStyle = INK;
    pen.textAlign = "left";
    pen.fillText("scheduler", 0, 0.55 * rem);
    pen.textAlign = "right";
    pen.fillText("observer", x(OBSERVER) + 1.2 * rem, 0.55 * rem);
    pen.textAlign = "center";
    pen.fillText("nodes", (x(SCHEDULER) + x(OBSERVER)) / 2, 0.55 * rem);
    const fits = gap > 0.62 * rem * String(this.timeline.n - 1).length + 4;
    const named = lanes.slice(1, -1).filter((node) => fits || marked.has(node));
    let free = 0;
    for (const node of named) {
      const half = pen.measureText(String(node)).width / 2;
      const centre = Math.max(x(node), free + half);
      free = centre + half + (fits ? 0 : 6);
      pen.fillStyle = marked.get(node) ?? FAINT;
      pen.fillText(String(node), centre, 1.7 * rem);
    }
  }

  /** @param {Envelope} message One of the current step's. */
  label({ kind }) {
    const meeting = this.timeline.meeting();
    if (!meeting) return MESSAGE_KINDS[kind];
    /** @param {number} state */
    const name = (state) => this.timeline.run.states[state].name;
    const contents = { [INTRODUCE]: `node ${meeting.v}`, [OFFER]: name(meeting.before[0]), [ANSWER]: name(meeting.after[0]) };
    return `${MESSAGE_KINDS[kind]} ${contents[kind] ?? ""}`.trim();
  }
}

/**
 * The nodes of some handshakes, with the pair in focus set apart so that its arrows have room for labels.
 * @param {Envelope[][]} handshakes
 * @param {Envelope[]} focus
 */
function nodesInView(handshakes, focus) {
  const { from, to } = focus[OFFER];
  const all = new Set(handshakes.flatMap((it) => [it[OFFER].from, it[OFFER].to]));
  const others = [...all].filter((node) => node !== from && node !== to);
  const third = 2 * Math.round(others.length / 6);
  return [...others.slice(0, third), from, ...others.slice(third, 2 * third), to, ...others.slice(2 * third)];
}

/** The two strokes of an arrowhead. @param {number[]} line @param {number} size */
function barbs([x1, y1, x2, y2], size) {
  const angle = Math.atan2(y2 - y1, x2 - x1);
  return [-0.45, 0.45].map((turn) => [x2, y2, x2 - size * Math.cos(angle + turn), y2 - size * Math.sin(angle + turn)]);
}
