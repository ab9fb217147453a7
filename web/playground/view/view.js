// Draws the whole page from the state. Nothing here decides anything, and nothing reads back what was drawn.

import { element } from "#page/paint.js";
import { nextQuestion } from "../state/moves.js";
import { playIn } from "../state/plays.js";
import { levelOf } from "../state/state.js";
import { standingOf } from "../state/verdicts.js";
import { shownTrialOf } from "../state/workbench.js";
import { isInView } from "./dom.js";
import { drawEditor, isEditing } from "./editor.js";
import { drawHeader } from "./header.js";
import { drawLevel } from "./level.js";
import { drawMail } from "./mail.js";
import { drawMore } from "./more.js";
import { RunView, sceneOf } from "./run.js";
import { drawWork } from "./work.js";
import { drawWorkbench } from "./workbench.js";

/** @import { CodeEditor } from "../app.js" */
/** @import { Dispatch, State } from "../state/state.js" */

export class PageView {
  /** @param {Dispatch} dispatch @param {CodeEditor} [codeEditor] */
  constructor(dispatch, codeEditor) {
    this.dispatch = dispatch;
    this.codeEditor = codeEditor;
    this.run = new RunView(dispatch);
  }

  /** @param {State} state @param {State} before */
  draw(state, before) {
    const [{ dispatch }, focused] = [this, document.activeElement];
    const wasInTheMail = Boolean(focused?.closest("#mail, .letter"));
    drawLayout(state);
    drawHeader(state, dispatch);
    drawLevel(state, dispatch);
    drawEditor(state);
    drawWorkbench(state, dispatch, this.codeEditor);
    drawWork(state);
    drawMail(state, dispatch);
    drawMore(state);
    this.run.draw(state);

    const isTyping = focused?.closest("textarea, input, select, #code");
    if (hasJustWon(state, before) && !isTyping) element("won", HTMLElement).focus();
    else if (focused && !isInView(focused) && [focused, document.body].includes(document.activeElement ?? focused))
      placeFocus(wasInTheMail);
    if (state.place !== before.place) for (const part of document.querySelectorAll("header, main")) part.scrollTop = 0;
  }
}

/** The style sheet has a grid for each of these. @param {State} state */
function drawLayout(state) {
  const [level, { byMessage, setup }] = [levelOf(state), playIn(state)];
  const kind = level?.task.kind ?? "free";
  document.title = `${level?.title ?? setup.name} · netknit`;
  document.body.dataset.task = kind;
  const looks = {
    starting: false,
    editing: isEditing(state),
    "by-message": byMessage && kind !== "node",
    "with-more": state.showsMore || state.showsWork,
    "with-story": kind === "node" && sceneOf(state) !== undefined,
    watching: "watch" in shownTrialOf(state),
    fresh: state.view?.moments === 0,
    stale: state.reply?.isGood === false,
  };
  for (const [look, isOn] of Object.entries(looks)) document.body.classList.toggle(look, isOn);
  document.querySelector("main")?.setAttribute("aria-busy", String(nextQuestion(state) !== null));
  // A screen reader could not keep up with Play.
  element("caption", HTMLElement).ariaLive = state.isPlaying ? "off" : "polite";
}

/** @param {State} state @param {State} before */
function hasJustWon(state, before) {
  const wasAtWork = state.place === before.place && (before.search !== null || before.intents.length > 0);
  return wasAtWork && standingOf(state).is === "won" && standingOf(before).is !== "won";
}

/** What had the focus has gone, and the keyboard should not lose its place. @param {boolean} wasInTheMail */
function placeFocus(wasInTheMail) {
  const wanted = wasInTheMail ? ["#mail button", "#nodes button"] : ["#goal", "#nodes button", "#course"];
  const found = wanted.map((it) => document.querySelector(it)).find((it) => it && isInView(it));
  if (found instanceof HTMLElement) found.focus({ preventScroll: true });
}
