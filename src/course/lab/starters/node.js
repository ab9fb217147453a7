// A node for netknit's lab. Check it with:  netknit lab handshake -- node node.js
//
// One process plays every node. So keep nothing in a global variable: what a
// node must remember goes in `memory`. To debug, use console.error(...).

/**
 * The reply to one event. The first message of a step goes to u:
 *     {type: "introduce", step: 7, partner: 5}
 *
 * A reply may have a new `state`, `edges` (the whole list), `memory` and `disk`.
 * It may also have `send`, a list of:
 *     {to: 5, message: anything}
 *     {to: event.me, after: 3, message: anything}           a timer
 *     {to: event.me, after: [1, 20], message: anything}     one with a random time
 *     {to: "observer", message: {type: "done", step: 7}}    ends a step
 *
 * @param {{me: number, state: string, edges: number[],
 *   memory: any, disk: any, from: any, message: any}} event
 */
function handle(event) {
  // Your handshake goes here.
  return {};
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
