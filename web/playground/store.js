// The one way to the browser's storage. Other tabs write to it too, so it never replaces a text that this tab has not seen.

import { isTyped, ofFirstVersion, versionKey } from "./state/kept.js";

/** @import { Kept, Version } from "./state/kept.js" */

const PREFIX = "netknit.2.";

export class Store {
  /** @param {() => Storage} storage Even asking for it may be refused. */
  constructor(storage) {
    this.storage = storage;
    /** @type {Map<string, {seen: unknown, value: ReturnType<Kept["get"]>}>} Changes that the browser has yet to take. */
    this.unstored = new Map();
    /** @type {"full" | "denied" | null} */
    this.fault = null;
  }

  /** All that is stored now, with this tab's changes that could not be. @returns {Kept} */
  read() {
    const kept = this.stored();
    for (const [key, { value }] of this.unstored) {
      if (value === undefined) kept.delete(key);
      else kept.set(key, value);
    }
    return kept;
  }

  /** @returns {Kept} */
  stored() {
    try {
      const storage = this.storage();
      const kept = ofFirstVersion(parsed(storage, "netknit.drafts"), parsed(storage, "netknit.progress"));
      for (let place = 0; place < storage.length; place++) {
        const item = storage.key(place) ?? "";
        if (item.startsWith(PREFIX)) kept.set(item.slice(PREFIX.length), parsed(storage, item));
      }
      return kept;
    } catch {
      this.fault = "denied";
      return new Map();
    }
  }

  /**
   * Stores the entries that differ between two states. Returns whether another tab's text was in the way. That is then
   * kept as an earlier version.
   * @param {Kept} before
   * @param {Kept} after
   * @param {number} time
   */
  write(before, after, time) {
    for (const key of new Set([...after.keys(), ...before.keys()])) {
      const seen = this.unstored.has(key) ? this.unstored.get(key)?.seen : before.get(key);
      if (before.get(key) !== after.get(key)) this.unstored.set(key, { seen, value: after.get(key) });
    }
    const stored = this.stored();
    let hasMetAnother = false;
    for (const [key, change] of [...this.unstored]) {
      const text = stored.get(key);
      if (!isTyped(key) || typeof text !== "string" || text === change.seen || text === change.value) continue;
      /** @type {Version} */
      const version = { key, text, why: "from another tab", time };
      this.unstored.set(versionKey(version), { seen: undefined, value: version });
      [change.seen, hasMetAnother] = [text, true];
    }
    this.flush();
    return hasMetAnother;
  }

  /** Whether leaving the page now would lose something that was typed. */
  holdsUnstoredText() {
    return [...this.unstored.keys()].some(isTyped);
  }

  /** Earlier versions go first, and removals last. So a storage that is full never loses a text to its replacement. */
  flush() {
    /** @param {unknown} value */
    const rank = (value) => (value === undefined ? 2 : value && typeof value === "object" ? 0 : 1);
    const changes = [...this.unstored].sort(([, a], [, b]) => rank(a.value) - rank(b.value));
    const [failed, mustWait] = [new Set(), new Set()];
    for (const [key, { value }] of changes) {
      if (mustWait.has(key) || (value === undefined && failed.size > 0)) continue;
      try {
        if (value === undefined) this.storage().removeItem(PREFIX + key);
        else this.storage().setItem(PREFIX + key, JSON.stringify(value));
        this.unstored.delete(key);
      } catch (error) {
        failed.add(error instanceof DOMException && error.name === "QuotaExceededError" ? "full" : "denied");
        if (value && typeof value === "object") mustWait.add(value.key);
      }
    }
    this.fault = failed.has("denied") ? "denied" : failed.has("full") ? "full" : null;
  }
}

/** An item that is damaged counts as none, and costs no other. @param {Storage} storage @param {string} item */
function parsed(storage, item) {
  try {
    return JSON.parse(storage.getItem(item) ?? "null");
  } catch {
    return null;
  }
}
