// The panels, which show the run or a node's story, and the controls that move through it.

import { button, capitalised, element, grouped, say, typeset } from "#page/paint.js";
import { Stage } from "#page/stage.js";
import { currentReply, endingsOf, endNode, hasChoicesAhead, move, pick } from "../state/moves.js";
import { playIn } from "../state/plays.js";
import { FREE_PLAY, levelOf } from "../state/state.js";
import { reportOf, storyLength } from "../state/workbench.js";
import { enable, show } from "./dom.js";
import { lettersOf } from "./mail.js";

/** @import { Places, Run, View } from "#page/wire.js" */
/** @import { Dispatch, State } from "../state/state.js" */

const ENDINGS = {
  crash: ["Crash it", "C: between two steps, as in the model"],
  kill: ["Kill it now", "K: at this instant, and nobody is told"],
};

/** The run that the panels show, and where its nodes are. @param {State} state @returns {[Run, Places] | undefined} */
export function sceneOf(state) {
  return state.view ? [state.view.run, state.view.places] : (reportOf(state)?.story ?? undefined);
}

export class RunView {
  /** @param {Dispatch} dispatch */
  constructor(dispatch) {
    this.dispatch = dispatch;
    /** @type {Stage | null} */
    this.stage = null;
    /** @type {unknown[]} What the panels were last drawn from. */
    this.drawnFrom = [];
  }

  /** @param {State} state */
  draw(state) {
    const scene = sceneOf(state);
    show({ "network-panel": scene, middle: scene, "chart-panel": scene, findings: state.view && state.reply?.isGood });
    show({ caption: scene, buttons: scene });
    const from = [scene?.[0], state.reply, state.picked, state.storyAt, state.isNewcomer];
    if (scene && from.some((part, i) => part !== this.drawnFrom[i])) this.drawPanels(state, ...scene);
    this.drawnFrom = from;
    drawButtons(state, this.stage?.timeline.step ?? 0);
  }

  /** @param {State} state @param {Run} run @param {Places} places */
  drawPanels(state, run, places) {
    const { dispatch } = this;
    if (this.stage && this.stage.timeline.run !== run) this.stage.load(run, places);
    this.stage ??= new Stage(run, places, {
      goToStep: (toStep) => dispatch((now) => (toStep > (now.view?.introduced ?? -1) ? now : move(now, { toStep }))),
      clickNode: (node) => dispatch(pick, node),
    });
    const [{ view, picked, reply }, { timeline }] = [state, this.stage];
    if (!view) {
      timeline.seekTime(state.storyAt);
      return this.stage.draw({ followed: -1 });
    }
    const { byMessage } = playIn(state);
    if (byMessage) timeline.seekPresent();
    else timeline.seek(run.last);
    const partners = picked !== null && reply?.picked === picked ? view.partners : [];
    const suggested = picked === null ? view.suggestion : partners[0];
    const marks = {
      followed: picked ?? -1,
      partners,
      suggested: state.isNewcomer && reply?.isGood && levelOf(state)?.task.kind !== "rules" ? suggested : null,
      letters: byMessage ? lettersOf(state, dispatch) : undefined,
    };
    this.stage.draw(marks, advice(state, view, timeline.traffic?.heights.length ?? 0, dispatch));
  }
}

/** What to do next. Where there is no such advice, the panels say what has just happened. @param {State} state @param {View} view @param {number} events How many there have been. @param {Dispatch} dispatch */
function advice(state, { partners, status, introduced, run }, events, dispatch) {
  const [{ picked, reply }, { byMessage }] = [state, playIn(state)];
  if (reply?.complaint) return [typeset("span", "The run goes on once the error is mended.")];
  if (reply?.refusal && !reply.refusal.box)
    return [typeset("span", `${capitalised(reply.refusal.text)}.`, status.isOver ? "" : "bad")];
  if (picked !== null) {
    const rings = partners.length > 0 ? "A dashed ring means that a rule would fire." : "No rule would fire with any.";
    const next = status.isOver ? "the run is over, so it meets nobody." : "now click its partner.";
    const endings = endingsOf(state).map((how) =>
      Object.assign(
        button(ENDINGS[how][0], () => dispatch(endNode, how)),
        { title: ENDINGS[how][1] },
      ),
    );
    return [
      typeset("span", `Node ${picked}: ${next} ${reply?.picked === picked && !status.isOver ? rings : ""}`),
      ...endings,
    ];
  }
  if (run.death && run.death.events >= events)
    return [
      typeset("span", `Node ${run.death.node} has died. Nobody is told, and all that is sent to it will be lost.`),
    ];
  if (introduced > 0 || run.effective.length > 0 || status.isOver) return undefined;
  if (hasChoicesAhead(state)) return [typeset("span", "Press Forward to go through the choices that lie ahead.")];
  if (byMessage) return [typeset("span", "Click two nodes, and then each message to deliver it.")];
  return [
    typeset(
      "span",
      `Click two nodes to make them meet${levelOf(state)?.task.kind === "play" ? "" : ", or press Play"}.`,
    ),
  ];
}

/** @param {State} state @param {number} step The one that the panels show. */
function drawButtons(state, step) {
  const [{ view }, kind] = [state, levelOf(state)?.task.kind];
  const events = storyLength(state);
  const [moment, moments] = view ? [view.moment, view.moments] : [state.storyAt, events - 1];
  const hasSeed = !kind || kind === "rules";
  const canGoOn = (moment < moments || (hasSeed && !view?.status.isOver)) && !currentReply(state)?.complaint;
  // Before the first choice there is nothing to go back to.
  const hasBegun = moments > 0;
  show({
    first: hasBegun,
    back: hasBegun,
    track: hasBegun,
    play: hasSeed || (kind === "node" && hasBegun),
    next: hasSeed,
    forward: hasSeed || hasBegun,
  });
  show({ "bring-back": state.place === FREE_PLAY && state.earlierPlays.length > 0 });
  enable({ first: moment > 0, back: moment > 0, play: canGoOn || state.isPlaying, forward: canGoOn, next: canGoOn });
  say("play", state.isPlaying ? "Pause" : "Play");
  say("forward", moment < moments || !hasSeed ? "Forward" : playIn(state).byMessage ? "Next event" : "Step");
  say("position", view ? `step ${grouped(step)}` : `${moment + 1} of ${events}`);
  const scrubber = element("scrubber", HTMLInputElement);
  scrubber.max = String(moments);
  if (state.intents.length === 0) scrubber.value = String(moment);
}
