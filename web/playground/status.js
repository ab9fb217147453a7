// The line that says how the run stands, and the sentence that says what to do.

import { button, capitalised, element, say, typeset } from "#page/paint.js";

/** @import { View } from "#page/wire.js" */

/** What the actors have done, by what their run is to the model. */
const AGREEMENT = {
  seed: "agree with the model",
  legal: "took another legal order",
  illegal: "left the model",
  unknown: "left the order of the steps",
};

/** Each part shows only once it has something to say. @param {View} view @param {boolean} byMessage */
export function drawStatus({ status, run }, byMessage) {
  /** @param {string} id @param {string} text @param {boolean | null} isGood @param {boolean} isShown */
  const tell = (id, text, isGood, isShown) => {
    const part = element(id, HTMLElement);
    say(id, text);
    part.className = isGood === null ? "" : isGood ? "good" : "bad";
    part.parentElement?.toggleAttribute("hidden", !isShown);
  };
  const hasLeft = run.divergence !== null;
  const agreement = AGREEMENT[run.legality] + (run.divergence ? ` at ${run.divergence.place}` : "");
  const target = status.isOver ? status.target : status.target.replace(/: missed so far$/, "");
  tell("target", target, status.isOver ? status.targetHolds : null, status.targetHolds !== null);
  tell("verdict", status.verdict, hasLeft ? false : status.isOver || null, status.verdict !== "none yet");
  tell("agreement", agreement, run.legality === "seed" || run.legality === "legal", byMessage || hasLeft);
  say("digest", status.digest);
}

/**
 * The panels have written what last happened. What to do next comes before that.
 * @param {View} view
 * @param {number} picked A node, or -1.
 * @param {boolean} byMessage
 * @param {(how: "crash" | "kill") => void} end Ends the node that is picked.
 */
export function drawAdvice({ refusal, partners, moment, moments, status, introduced, run }, picked, byMessage, end) {
  const caption = element("caption", HTMLElement);
  if (refusal) {
    caption.replaceChildren(typeset("span", `${capitalised(refusal)}.`, "bad"));
  } else if (picked >= 0) {
    const rings = partners.length > 0 ? "A dashed ring means that a rule would fire." : "No rule would fire with any.";
    const advice = status.isOver ? "the run is over, so it meets nobody." : `now click its partner. ${rings}`;
    const [crash, kill] = [
      button("Crash it", () => end("crash"), "crash"),
      button("Kill it now", () => end("kill"), "kill"),
    ];
    crash.title = "C: between two steps, as in the model";
    kill.title = "K: at this instant, and nobody is told";
    caption.replaceChildren(typeset("span", `Node ${picked}: ${advice}`), crash, ...(byMessage ? [kill] : []));
  } else if (introduced === 0 && run.effective.length === 0 && !status.isOver) {
    const first = byMessage
      ? "Click two nodes, and then each message to deliver it."
      : `Click two nodes to make them meet${document.body.dataset.level === "play" ? "" : ", or press Play"}.`;
    caption.replaceChildren(
      typeset("span", moment < moments ? "Press Forward to go through the choices that lie ahead." : first),
    );
  }
}
