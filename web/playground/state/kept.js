// What the browser keeps: one entry for each text, each win and each earlier version. docs/playground.md lists the keys.

/** @import { Builtin, Level } from "#page/wire.js" */

/** A text that was replaced by something other than typing. @typedef {{key: string, text: string, why: string, time: number}} Version */

/** A protocol that has been deleted is null. @typedef {Map<string, string | boolean | Version | null>} Kept */

const [PROTOCOL, WON, VERSION] = ["protocol.", "won.", "version."];
export const NODE_KEY = "node.javascript";

/** @param {string} name */
export function protocolKey(name) {
  return PROTOCOL + name;
}

/** Its entry is the text that won, or true if that is not known or there is none. @param {string} level */
export function wonKey(level) {
  return WON + level;
}

/** @param {Kept} kept @param {string} key */
export function textAt(kept, key) {
  const value = kept.get(key);
  return typeof value === "string" ? value : undefined;
}

/** The text that a level asks for: where it is kept, and what it is at first. @param {Level} level */
export function documentOf({ task }) {
  if (task.kind === "play") return undefined;
  if (task.kind === "node") return { key: NODE_KEY, starter: task.starter };
  return { key: protocolKey(task.setup.name), starter: task.setup.text };
}

/** Every protocol that is kept, by name. @param {Kept} kept @returns {Builtin[]} */
export function protocolsIn(kept) {
  const protocols = [...kept].flatMap(([key, text]) =>
    key.startsWith(PROTOCOL) && typeof text === "string" ? [{ name: key.slice(PROTOCOL.length), text }] : [],
  );
  return protocols.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
}

/** @param {Version} version */
export function versionKey({ key, time }) {
  return `${VERSION}${time}.${key}`;
}

/** The earlier versions of one text, the latest first. @param {Kept} kept @param {string} key */
export function versionsOf(kept, key) {
  const versions = [...kept.values()].flatMap((it) => (typeof it === "object" && it?.key === key ? [it] : []));
  return versions.sort((a, b) => b.time - a.time);
}

/**
 * The entries that the first version of the storage amounts to. Its two items are only read, so an older copy of the
 * page still finds them.
 * @param {unknown} drafts The item netknit.drafts.
 * @param {unknown} progress The item netknit.progress.
 * @returns {Kept}
 */
export function ofFirstVersion(drafts, progress) {
  /** @type {Kept} */
  const kept = new Map();
  for (const draft of Array.isArray(drafts) ? drafts : [])
    if (typeof draft?.name === "string" && typeof draft.text === "string")
      kept.set(protocolKey(draft.name), draft.text);
  const { won, code } = /** @type {{won?: unknown, code?: unknown}} */ (progress ?? {});
  for (const level of Array.isArray(won) ? won : []) kept.set(wonKey(level), true);
  if (typeof code === "string") kept.set(NODE_KEY, code);
  return kept;
}
