// A level: its place in the list, its goal and hints, and whether it is won.

import { button, capitalised, element, say, typeset } from "#page/paint.js";
import { currentView } from "../state/moves.js";
import { nextPlace } from "../state/places.js";
import { FREE_PLAY, levelOf } from "../state/state.js";
import { counterexampleOf, progressIn, standingOf, stepThroughCheck } from "../state/verdicts.js";
import { fill, show } from "./dom.js";

/** @import { Dispatch, State } from "../state/state.js" */

const PROGRESS = {
  won: " ✓",
  "edited since": " (won with an earlier text)",
  unproved: " ✓ (do it again to hand it in)",
  open: "",
};

/** @param {State} state @param {Dispatch} dispatch */
export function drawLevel(state, dispatch) {
  const [level, standing] = [levelOf(state), standingOf(state)];
  show({ levels: level, level, won: standing.is === "won", judged: level && standing.is !== "won" });
  if (!level) return;

  const { levels } = state.catalogue;
  const labels = levels.map((it, i) => `${i + 1}. ${it.chapter}: ${it.title}${PROGRESS[progressIn(state, it)]}`);
  fill("levels", labels, () => labels.map((label, i) => new Option(label, levels[i].name)));
  element("levels", HTMLSelectElement).value = level.name;

  const hints = level.hints.slice(0, state.hints);
  fill("goal", level.goal, () => [typeset("span", level.goal)]);
  fill("hints", hints, () => hints.map((hint) => typeset("li", hint)));
  show({ hint: hints.length < level.hints.length, hints: hints.length > 0 });

  const proof = standing.is === "won" && level.task.kind === "rules" && standing.why;
  const lesson = proof ? `${capitalised(proof)}. ${level.lesson}` : level.lesson;
  fill("lesson", lesson, () => [typeset("span", lesson)]);
  say("next-level", nextPlace(state) === FREE_PLAY ? "On to free play" : "Next level");
  drawShortfall(state, dispatch);
}

/** Why the level is not won. @param {State} state @param {Dispatch} dispatch */
function drawShortfall(state, dispatch) {
  const [standing, counterexample, view] = [standingOf(state), counterexampleOf(state), currentView(state)];
  const kind = levelOf(state)?.task.kind;
  const isStuck = kind === "play" && view !== null && (view.status.isOver || view.status.verdict.startsWith("stalled"));
  fill("judged", [standing, counterexample, isStuck], () => {
    if (standing.is === "checking") return ["Checking…"];
    if (standing.is === "out of date")
      return ["Your text has changed, so the earlier verdict is out of date. Press Check."];
    if (standing.is === "won before")
      return ["An earlier text won this level. That verdict is out of date. Press Check."];
    if (standing.is !== "not won") return [];
    // The editor shows the rest of an error, with the line that it quotes.
    const [why] = standing.why.split("\n");
    const heading = kind === "play" && !isStuck ? "Not won yet: " : "Not won: ";
    const advice = isStuck ? " This run can go no further. Press Back or Start." : " ";
    const step = button("Step through it", () => showCounterexample(dispatch), "link");
    return [
      typeset("strong", heading, kind === "play" && !isStuck ? "" : "bad"),
      typeset("span", `${why.replace(/\.?$/, ".")}${advice}`),
      ...(counterexample ? [step] : []),
    ];
  });
}

/** On a phone the network is below the editor. @param {Dispatch} dispatch */
function showCounterexample(dispatch) {
  dispatch(stepThroughCheck);
  element("network-panel", HTMLElement).scrollIntoView({ block: "nearest" });
  element("forward", HTMLElement).focus();
}
