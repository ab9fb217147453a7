// A node for netknit's lab. Check it with:  netknit lab handshake -- node node.js
//
// One process plays every node. So keep nothing in a global variable: what a node must
// remember goes in `memory`. To debug, use console.error(...).

/**
 * The reply to one event. The first message of a step goes to u:
 *     {type: "introduce", step: 7, partner: 5}
 *
 * A reply may have a new `state`, `edges` (the whole list) and `memory`, and `send`, a list of:
 *     {to: 5, message: anything}
 *     {to: event.me, after: 3, message: anything}           a timer
 *     {to: "observer", message: {type: "done", step: 7}}    ends a step
 *
 * @param {{me: number, state: string, edges: number[], memory: any, from: any, message: any}} event
 */
function handle(event) {
  // u locks both nodes, the lower first. It fetches v's state, applies δ, and has v commit.
  const { me, message } = event;
  const { type, step } = message;
  const memory = event.memory ?? { lock: null, jobs: [], committed: [] };
  const reply = { memory, state: event.state, edges: event.edges, send: [] };
  const send = (to, message) => reply.send.push({ to, message });
  const later = (step) => reply.send.push({ to: me, after: 2, message: { type: "timer", step } });
  const job = memory.jobs.find((it) => it.step === step);

  if (type === "introduce") memory.jobs.push({ step, v: message.partner });
  if (type === "fetch" && !memory.committed.includes(step) && (memory.lock ?? step) === step) {
    memory.lock = step;
    send(event.from, { type: "state", step, state: event.state });
  }
  if (type === "state" && job && !job.theirs) job.theirs = message.state;
  if (type === "commit") {
    if (memory.lock === step) [reply.state, memory.lock] = [message.state, null];
    if (!memory.committed.includes(step)) memory.committed.push(step);
    send(event.from, { type: "committed", step });
  }
  if (type === "committed" && job) {
    memory.jobs = memory.jobs.filter((it) => it !== job);
    send("observer", { type: "done", step });
  }

  for (const it of memory.jobs) {
    const wantsLock = !it.result && (me < it.v || it.theirs);
    if (wantsLock && memory.lock === null) memory.lock = it.step;
    if (it.theirs && !it.result && memory.lock === it.step) {
      const [own, theirs, edge] = delta(reply.state, it.theirs, reply.edges.includes(it.v));
      [reply.state, it.result, memory.lock] = [own, theirs, null];
      reply.edges = [...reply.edges.filter((node) => node !== it.v), ...(edge ? [it.v] : [])];
      send(it.v, { type: "commit", step: it.step, state: it.result });
    } else if (it.step === step && (type === "introduce" || type === "timer")) {
      if (it.result) send(it.v, { type: "commit", step, state: it.result });
      else if (!it.theirs && (me > it.v || memory.lock === step)) send(it.v, { type: "fetch", step });
    }
  }
  if (type === "introduce" || (type === "timer" && job)) later(step);
  return reply;
}

/** @type {Map<string, [string, string, number]>} */
const rules = new Map();

/**
 * u's new state, v's new state and the new edge. u is the node that was introduced.
 * @param {string} a @param {string} b @param {number} edge
 * @returns {[string, string, number]}
 */
function delta(a, b, edge) {
  return rules.get(JSON.stringify([a, b, Number(edge)])) ?? [a, b, Number(edge)];
}

let unread = "";
process.stdin.on("data", (data) => {
  const lines = (unread + data).split("\n");
  unread = lines.pop() ?? "";
  for (const event of lines.map((line) => JSON.parse(line))) {
    if (event.rules) {
      rules.clear();
      for (const rule of event.rules) rules.set(JSON.stringify(rule.slice(0, 3)), rule.slice(3));
    }
    process.stdout.write(`${JSON.stringify(event.rules ? {} : (handle(event) ?? null))}\n`);
  }
});
