// The panel of further controls: the boxes of the setup and of the faults, and any error beside its box.

import { element, grouped, say } from "#page/paint.js";
import { boxOf, currentReply, hasChoicesAhead } from "../state/moves.js";
import { SCENE } from "../state/places.js";
import { playIn } from "../state/plays.js";
import { levelOf, SPEEDS } from "../state/state.js";
import { errorLines, fill, setBox, show } from "./dom.js";

/** @import { Safeguard } from "#page/wire.js" */
/** @import { State } from "../state/state.js" */

/** @type {Safeguard[]} */
export const SAFEGUARDS = ["retries", "dedup", "waiting", "ordering"];
export const NUMBER_SETTINGS = /** @type {const} */ (["loss", "duplicate", "overlap"]);
export const SETUP_BOXES = /** @type {const} */ (["n", "seed", "target", ...SCENE]);

/** @param {State} state */
export function drawMore(state) {
  const [kind, { setup, byMessage }, { view }] = [levelOf(state)?.task.kind, playIn(state), state];
  const [isFree, hasSeed] = [!kind, !kind || kind === "rules"];
  show({ more: state.showsMore, "show-more": kind !== "node", seeded: hasSeed, slower: hasSeed, faster: hasSeed });
  show({ params: isFree, faults: isFree, scene: isFree, keep: isFree, verify: isFree, link: isFree });
  show({ cut: isFree && hasChoicesAhead(state) });
  say("speed", `${grouped(SPEEDS[state.speed])} ${byMessage ? "events" : "steps"}/s`);
  for (const box of SETUP_BOXES) setBox(element(box, HTMLInputElement), setup[box] ?? "");
  drawParams(state);
  // A setting is known only when its answer comes. Until then its box stays as the person left it.
  if (view && state.intents.length === 0) {
    for (const box of NUMBER_SETTINGS) setBox(element(box, HTMLInputElement), String(view.settings[box]));
    for (const box of SAFEGUARDS) element(box, HTMLInputElement).checked = !view.settings.without.includes(box);
    element("holds-acks", HTMLInputElement).checked = view.settings.holdsAcks;
  }
  drawError(state);
}

/** An empty box shows the default, and sets nothing. @param {State} state */
function drawParams(state) {
  const [values, { params }] = [new Map(state.view?.params), playIn(state).setup];
  const complaint = state.reply?.complaint;
  const names = complaint?.paramNames ?? [...values.keys()];
  fill("params", names, () =>
    names.map((name) => {
      const label = Object.assign(document.createElement("label"), { className: "row" });
      label.append(`${name} `, Object.assign(document.createElement("input"), { name }));
      return label;
    }),
  );
  for (const box of element("params", HTMLElement).querySelectorAll("input")) {
    box.placeholder = complaint ? "" : (values.get(box.name) ?? "");
    setBox(box, params.find(([name]) => name === box.name)?.[1] ?? "");
  }
}

/** @param {State} state */
function drawError(state) {
  const { complaint, refusal } = currentReply(state) ?? {};
  const [id, text] = complaint ? [boxOf(state, complaint), complaint.problem.text] : [refusal?.box, refusal?.text];
  const culprit = id && id !== "text" ? element(id, HTMLElement) : null;
  for (const box of element("more", HTMLElement).querySelectorAll("input")) {
    const isWrong = culprit?.contains(box) ?? false;
    box.ariaInvalid = String(isWrong);
    if (isWrong) box.setAttribute("aria-describedby", "box-error");
    else box.removeAttribute("aria-describedby");
  }
  const error = element("box-error", HTMLElement);
  const wasShown = !error.hidden;
  show({ "box-error": culprit });
  const isNew = fill("box-error", [id, text], () => errorLines(text ?? ""));
  if (!culprit || (wasShown && !isNew)) return;
  (culprit.closest("label") ?? culprit).after(error);
  culprit.closest("details")?.setAttribute("open", "");
  error.scrollIntoView({ block: "nearest" });
}
