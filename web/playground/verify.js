// The Verify button. While a search goes on, it is the button that cancels it.

import { button, capitalised, element, say, typeset } from "../page/paint.js";
import { ask } from "./server.js";

/** @import { Setup, Verified } from "./types.js" */

export class Verification {
  /** @param {(choices: string) => void} load Puts a counterexample ahead, to be stepped through. */
  constructor(load) {
    this.load = load;
    /** @type {AbortController | null} */
    this.search = null;
  }

  /** @param {Setup} setup */
  async toggle(setup) {
    if (this.search) return this.reset();
    const search = new AbortController();
    this.search = search;
    say("verify", "Cancel");
    this.show(typeset("span", "Searching every execution…"));
    const answer = /** @type {Verified | null} */ (await ask("verify", setup, search.signal));
    if (this.search !== search) return;
    this.reset();
    if (!answer) return;
    const { verdict, text, choices } = answer;
    const ruling = typeset(
      "strong",
      `The verifier says: ${verdict}. `,
      { correct: "good", stable: "", incorrect: "bad", undecided: "" }[verdict],
    );
    const offer =
      choices === undefined ? [] : [button("Load the counterexample", () => this.load(choices), "link"), " · "];
    this.show(
      ruling,
      typeset("span", `${capitalised(text)}. `),
      ...offer,
      button("Close", () => this.reset(), "link"),
    );
  }

  /** Cancels any search, and takes any answer away. */
  reset() {
    this.search?.abort();
    this.search = null;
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
