// What the browser keeps: one entry for each text, each win and each earlier version. docs/playground.md lists the keys.

/** @import { Builtin, Language, Level, Stage } from "#page/wire.js" */
/** @import { State } from "./state.js" */

/** A text that was replaced by something other than typing. @typedef {{key: string, text: string, why: string, time: number}} Version */

/** A protocol that has been deleted is null. @typedef {Map<string, string | boolean | Version | null>} Kept */

const [PROTOCOL, WON, VERSION] = ["protocol.", "won.", "version."];
/** @type {Record<Language, string>} */
export const LANGUAGE_NAMES = { python: "Python", javascript: "JavaScript" };
export const LANGUAGES = /** @type {Language[]} */ (Object.keys(LANGUAGE_NAMES));
/** @type {Stage[]} */
export const STAGES = ["handshake", "repeats", "loss", "overlap", "together", "restart"];

/** @param {Language} language */
export function codeKey(language) {
  return `node.${language}`;
}

/** Its entry is the last code that passed. @param {Stage} stage @param {Language} language */
export function passedKey(stage, language) {
  return `passed.${stage}.${language}`;
}

/** Whether the entry is a text that a person types. @param {string} key */
export function isTyped(key) {
  return key.startsWith(PROTOCOL) || LANGUAGES.some((language) => key === codeKey(language));
}

/** The one that the student chose, or else one in which they have code, or else the page's first. @param {State} state @returns {Language} */
export function languageOf({ kept, catalogue: { languages } }) {
  const chosen = languages.find((language) => language === kept.get("language"));
  return chosen ?? languages.find((language) => kept.has(codeKey(language))) ?? languages[0] ?? "python";
}

/** @param {string} name */
export function protocolKey(name) {
  return PROTOCOL + name;
}

/** Its entry is the moves or the rules that won, or true if an earlier version of the page did not keep them. @param {string} level */
export function wonKey(level) {
  return WON + level;
}

/** @param {Kept} kept @param {string} key */
export function textAt(kept, key) {
  const value = kept.get(key);
  return typeof value === "string" ? value : undefined;
}

/** The text that a level asks for: where it is kept, and what it is at first. @param {State} state @param {Level} level */
export function documentOf(state, { task }) {
  if (task.kind === "play") return undefined;
  if (task.kind === "node")
    return { key: codeKey(languageOf(state)), starter: state.catalogue.starters[languageOf(state)] ?? "" };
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
  if (typeof code === "string") kept.set(codeKey("javascript"), code);
  return kept;
}
