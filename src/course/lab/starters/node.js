// A node for netknit's lab. Check it with:  netknit lab handshake -- node node.js

// What you print goes to standard error, so that it is never taken for a reply.
console.log = console.info = console.debug = console.dir = console.error;

/** @type {Map<string, [string, string, number]>} */
const _rules = new Map();

/**
 * u's new state, v's new state and the new edge, 0 or 1. u is the node that was introduced.
 * @param {string} a @param {string} b @param {number} edge
 * @returns {[string, string, number]}
 */
function delta(a, b, edge) {
  return _rules.get(JSON.stringify([a, b, Number(edge)])) ?? [a, b, Number(edge)];
}

// ---- Your code begins here.
/**
 * The reply to one event. A step begins when u gets:
 *   {type: "introduce", step: 7, partner: 5}
 *
 * A reply may have a new state, edges, memory and disk,
 * and send, which is a list of such items:
 *   {to: 5, message: anything}
 *   {to: event.me, after: 3, message: anything}
 *   {to: "observer", message: {type: "done", step: 7}}
 *
 * This function plays every node, so use no global
 * variable. You may call delta(a, b, edge) and console.log.
 *
 * @param {{me: number, state: string, edges: number[],
 *   memory: any, disk: any, from: any, message: any}} event
 */
function handle(event) {
  // Your handshake goes here.
  return {};
}
// ---- Your code ends here. The rest speaks to the lab.

let _unread = "";
process.stdin.on("data", (data) => {
  const lines = (_unread + data).split("\n");
  _unread = lines.pop() ?? "";
  for (const event of lines.map((line) => JSON.parse(line))) {
    if (event.rules) {
      _rules.clear();
      for (const rule of event.rules) _rules.set(JSON.stringify(rule.slice(0, 3)), rule.slice(3));
    }
    process.stdout.write(`${JSON.stringify(event.rules ? {} : (handle(event) ?? null))}\n`);
  }
});
