// The link to what is on the screen, in the address bar and on the clipboard.

import { say } from "#page/paint.js";

/**
 * A browser refuses a page that changes its address too often. So after a burst of this many changes there is one
 * for each pause of so many milliseconds, and the address bar may be a moment behind.
 */
const [BURST, PAUSE] = [20, 400];

export class Link {
  constructor() {
    this.hash = "";
    /** @type {unknown} What the browser's history keeps with the address. */
    this.entry = null;
    this.isBehind = false;
    this.recentChanges = 0;
    window.addEventListener("popstate", () => (this.isBehind = false));
  }

  /** Replaces the address. @param {string} hash @param {unknown} entry */
  set(hash, entry = null) {
    [this.hash, this.entry, this.isBehind] = [hash, entry, true];
    if (this.recentChanges < BURST) this.catchUp();
  }

  /** Goes on to another address, from which the browser's Back returns. @param {string} hash @param {unknown} entry */
  push(hash, entry) {
    this.catchUp();
    [this.hash, this.entry] = [hash, entry];
    this.write("pushState");
  }

  catchUp() {
    if (this.isBehind) this.write("replaceState");
  }

  /** @param {"pushState" | "replaceState"} how */
  write(how) {
    this.isBehind = false;
    try {
      history[how](this.entry, "", this.hash);
    } catch {
      // A page that stands inside another may have no address of its own.
    }
    if (++this.recentChanges === 1) this.countDown();
  }

  countDown() {
    window.setTimeout(() => {
      if (--this.recentChanges > 0) this.countDown();
      this.catchUp();
    }, PAUSE);
  }

  /** Says on its button that it has been copied. Without a clipboard, the person is given it to copy. @param {string} hash */
  static async copy(hash) {
    const address = location.href.replace(/#.*|$/, () => hash);
    try {
      await navigator.clipboard.writeText(address);
      say("link-label", "Copied");
      window.setTimeout(() => say("link-label", "Copy link"), 5 * PAUSE);
    } catch {
      prompt("Copy this link:", address);
    }
  }
}
