// Moving through a run, and getting one back.

import assert from "node:assert/strict";
import { test } from "node:test";
import * as moves from "../../../web/playground/state/moves.js";
import { goTo } from "../../../web/playground/state/places.js";
import { bringBackPlay, playIn } from "../../../web/playground/state/plays.js";
import { typed } from "../../../web/playground/state/texts.js";
import { answer, opened, questionOf, view } from "./fixtures.mjs";

test("two clicks are one meeting, and an answered state asks nothing", () => {
  const asking = moves.pick(moves.pick(answer(opened()), 0), 2);
  assert.deepEqual(questionOf(asking).move, { choose: "meet-0-2" });
  assert.equal(moves.nextQuestion(answer(asking, "meet-0-2")), null);
});

test("each move starts from where the one before it ended", () => {
  const state = moves.intend(moves.move(answer(opened()), { forward: 3 }), { back: true });
  assert.equal(questionOf(answer(state, "step,step,step")).moment, 2);
});

test("an answer that comes after an edit, or in another place, is dropped", () => {
  const state = opened();
  for (const changed of [typed(state, "other"), goTo(state, "path")])
    assert.equal(moves.answered(changed, questionOf(state), view({ isWon: true })), changed);
});

test("a view does not outlive the text that it was made from", () => {
  const state = answer(opened());
  assert.deepEqual([moves.currentView(state) !== null, moves.currentView(typed(state, "other"))], [true, null]);
});

test("a packet that is pressed twice is delivered once, and Step twice is two steps", () => {
  const twice = moves.choose(moves.choose(opened(), "deliver-1"), "deliver-1");
  const steps = moves.move(moves.move(opened(), { forward: 1 }), { forward: 1 });
  assert.deepEqual([twice.intents.length, steps.intents.length], [1, 2]);
});

test("playing to the end of a run stops, and is no refusal", () => {
  const playing = moves.tick(moves.togglePlaying(answer(opened())), 50);
  const ended = moves.answered(playing, questionOf(playing), view({ refusal: "the run is over" }, true));
  assert.deepEqual([ended.isPlaying, ended.reply?.refusal], [false, null]);
});

test("a fault that is refused is told at its box", () => {
  const state = answer(opened());
  assert.equal(moves.changeFault(state, "loss", "some").reply?.refusal?.box, "loss");
  const refused = answer(moves.changeFault(state, "loss", "200 %"), "", { refusal: "too large" });
  assert.deepEqual(refused.reply?.refusal, { text: "too large", box: "loss" });
});

test("a question that gets no answer is not asked again until something changes", () => {
  const state = moves.unanswered(opened(), questionOf(opened()), "gone");
  assert.deepEqual([moves.nextQuestion(state), state.trouble], [null, "gone"]);
  assert.equal(answer(moves.move(state, "stay")).trouble, "");
});

test("choices that another choice, a new seed or Forget replaces can be had back, and so can what replaced them", () => {
  const prepared = answer(opened(), "meet-0-1,meet-0-2", { moment: 0 });
  for (const [replaced, choices] of /** @type {const} */ ([
    [moves.choose(prepared, "meet-0-3"), "meet-0-3"],
    [moves.changeSetup(prepared, { seed: "2" }), ""],
    [moves.move(prepared, "cut"), ""],
  ])) {
    const back = bringBackPlay(answer(replaced, choices));
    assert.deepEqual(playIn(back), playIn(prepared));
    if (choices) assert.equal(playIn(bringBackPlay(back)).choices, choices);
  }
});

test("a level that is won by playing has its own setup, and lets nobody crash", () => {
  const state = answer(opened("path"));
  assert.equal(questionOf(moves.changeSetup(state, { n: "2" })).setup.n, "6");
  assert.deepEqual(moves.endNode(moves.pick(state, 0), "crash").intents, []);
});
