// A small course, and answers as Rust would give them, for testing the page's state without a browser.

import assert from "node:assert/strict";
import { answered, nextQuestion } from "../../../web/playground/state/moves.js";
import { goTo } from "../../../web/playground/state/places.js";
import { initial } from "../../../web/playground/state/state.js";

/** @import { Level, Setup, Task, View } from "../../../web/page/wire.js" */
/** @import { State } from "../../../web/playground/state/state.js" */

export const BUILTINS = [
  { name: "tree", text: "tree rules" },
  { name: "line", text: "line rules" },
];
/** @type {Setup} */
const FIRST = {
  ...BUILTINS[0],
  n: "6",
  seed: "1",
  params: [],
  target: null,
  start: "",
  startGraph: "",
  interactionGraph: "",
  crashes: "",
};

/** @param {string} name @param {Task} task @returns {Level} */
function level(name, task) {
  return { name, chapter: "", title: name, goal: "", hints: [], lesson: "", task, file: { name, text: name } };
}

const LEVELS = [
  level("path", { kind: "play", setup: FIRST, choices: "", can: [] }),
  level("star", { kind: "rules", setup: { ...FIRST, name: "level-star", text: "starter" } }),
  level("loss", { kind: "node", stage: "loss", starter: "code" }),
  level("overlap", { kind: "node", stage: "overlap", starter: "code" }),
];

/** Each state is frozen, so a function that changed one in place would throw. @param {string} place */
export function opened(place = "") {
  return Object.freeze(
    goTo(
      initial({
        first: FIRST,
        builtins: BUILTINS,
        levels: LEVELS,
        isSingleFile: true,
        languages: ["python", "javascript"],
        starters: { python: "code", javascript: "other code" },
      }),
      place,
    ),
  );
}

/** @param {Partial<View>} parts @param {boolean} isOver */
export function view(parts = {}, isOver = false) {
  const places = { positions: Array(6).fill([0, 0]), size: [1, 1] };
  const calm = {
    choices: "",
    moment: 0,
    moments: 0,
    refusal: null,
    isWon: false,
    winningMoves: null,
    introduced: 0,
    places,
  };
  return /** @type {View} */ ({ ...calm, status: { isOver }, ...parts });
}

/** @param {State} state */
export function questionOf(state) {
  const question = nextQuestion(state);
  assert.ok(question, "the state has a question");
  return question;
}

/** Answers the next question with a run that has these choices. @param {State} state @param {string} choices @param {Partial<View>} parts */
export function answer(state, choices = "", parts = {}) {
  const moments = choices ? choices.split(",").length : 0;
  const given = view({ choices, moment: moments, moments, introduced: moments, ...parts });
  return Object.freeze(answered(state, questionOf(state), given));
}
