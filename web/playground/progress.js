// What the browser keeps of the course: the levels that are won, and the student's node.

const PROGRESS_KEY = "netknit.progress";

/** @typedef {{won: string[], code: string | null}} Kept */

export class Progress {
  constructor() {
    /** @type {Kept | null} All of it, for as long as the browser refuses to store it. */
    this.unstored = null;
    this.change({});
  }

  /** It is read anew each time, as another tab may have changed it. @returns {Kept} */
  get() {
    try {
      return this.unstored ?? { won: [], code: null, ...JSON.parse(localStorage.getItem(PROGRESS_KEY) ?? "{}") };
    } catch {
      return { won: [], code: null };
    }
  }

  /** @param {Partial<Kept>} changes */
  change(changes) {
    const kept = { ...this.get(), ...changes };
    try {
      localStorage.setItem(PROGRESS_KEY, JSON.stringify(kept));
      this.unstored = null;
    } catch {
      this.unstored = kept;
    }
  }
}
