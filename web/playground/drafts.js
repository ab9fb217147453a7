// The protocols that a person has typed. The browser keeps them, and no text ever replaces another.

/** @import { Builtin } from "#page/wire.js" */

const DRAFTS_KEY = "netknit.drafts";

export class Drafts {
  /** @param {Builtin[]} builtins Their names are taken. */
  constructor(builtins) {
    this.builtins = builtins;
    /** @type {Builtin[] | null} The drafts, for as long as the browser refuses to store them. */
    this.unstored = null;
  }

  /** They are read anew each time, as another tab may have added one. @returns {Builtin[]} */
  all() {
    try {
      const stored = this.unstored ?? JSON.parse(localStorage.getItem(DRAFTS_KEY) ?? "[]");
      return stored.filter((/** @type {Builtin} */ it) => typeof it.name === "string" && typeof it.text === "string");
    } catch {
      return [];
    }
  }

  /**
   * Keeps a draft in place of its earlier version, and returns its name. That differs if the name is another text's.
   * @param {Builtin} draft
   * @param {Builtin} [earlier]
   */
  keep({ name, text }, earlier) {
    const others = this.without(earlier);
    const stem = this.builtins.some((it) => it.name === name) ? `my-${name}` : name;
    let free = stem;
    for (let number = 2; others.some((it) => it.name === free); number++) free = `${stem}-${number}`;
    this.store([{ name: free, text }, ...others]);
    return free;
  }

  /** @param {Builtin} draft */
  forget(draft) {
    this.store(this.without(draft));
  }

  /** @param {Builtin} [draft] */
  without(draft) {
    return this.all().filter((it) => !draft || !isSame(it, draft));
  }

  /** @param {Builtin[]} drafts */
  store(drafts) {
    try {
      localStorage.setItem(DRAFTS_KEY, JSON.stringify(drafts));
      this.unstored = null;
    } catch {
      this.unstored = drafts;
    }
  }
}

/** @param {Builtin} a @param {Builtin} b */
export function isSame(a, b) {
  return a.name === b.name && a.text === b.text;
}
