// The Verify button. While a search goes on, it is the button that cancels it.

import { button, capitalised, element, say, typeset } from "#page/paint.js";
import { ask } from "./ask.js";

/** @import { Setup, Verified } from "#page/wire.js" */

const LONGEST_SEARCH_SECONDS = 30;

export class Verification {
  /** @param {(choices: string) => void} load Puts a counterexample ahead, to be stepped through. */
  constructor(load) {
    this.load = load;
    /** @type {AbortController | null} */
    this.search = null;
    /** @type {Verified | null} */
    this.answer = null;
    /** @type {string[]} The safeguards that are off. */
    this.without = [];
  }

  /** @param {Setup} setup */
  async toggle(setup) {
    if (this.search) return this.reset();
    const search = new AbortController();
    this.search = search;
    say("verify", "Cancel");
    this.answer = null;
    this.show(
      typeset("span", "Searching every execution… "),
      button("Cancel", () => this.reset(), "link"),
    );
    const timeUp = AbortSignal.timeout(1000 * LONGEST_SEARCH_SECONDS);
    const answer = /** @type {Verified | null} */ (
      await ask("verify", setup, AbortSignal.any([search.signal, timeUp]))
    );
    if (this.search !== search) return;
    this.reset();
    const text = `the search was stopped after ${LONGEST_SEARCH_SECONDS} s. Use a smaller n`;
    this.answer = answer ?? (timeUp.aborted ? { verdict: "undecided", text } : null);
    this.tell(this.without);
  }

  /** The verifier knows nothing of messages, so its word is no comfort while a safeguard is off. @param {string[]} without */
  tell(without) {
    this.without = without;
    if (!this.answer) return;
    const { verdict, text, choices } = this.answer;
    const tone = verdict === "incorrect" ? "bad" : verdict === "correct" && without.length === 0 ? "good" : "";
    const warning =
      without.length > 0 ? `That says nothing of these actors, which run without ${without.join(" or ")}. ` : "";
    const offer =
      choices === undefined ? [] : [button("Load the counterexample", () => this.load(choices), "link"), " · "];
    this.show(
      typeset("strong", `The rules alone, with atomic steps: ${verdict}. `, tone),
      typeset("span", `${capitalised(text)}. `),
      typeset("span", warning, "bad"),
      ...offer,
      button("Close", () => this.reset(), "link"),
    );
  }

  /** Cancels any search, and takes any answer away. */
  reset() {
    this.search?.abort();
    [this.search, this.answer] = [null, null];
    say("verify", "Verify");
    this.show();
  }

  /** @param {(string | Node)[]} parts */
  show(...parts) {
    const line = element("verified", HTMLElement);
    line.replaceChildren(...parts);
    line.hidden = parts.length === 0;
  }
}
