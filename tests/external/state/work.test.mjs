// The row of lights, and the work file as the page sees it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { goTo } from "../../../web/playground/state/places.js";
import { draftsOf, textOf } from "../../../web/playground/state/plays.js";
import { earlierTexts, edited, rename, switchTo, typed } from "../../../web/playground/state/texts.js";
import { progressIn, searched } from "../../../web/playground/state/verdicts.js";
import { fileOpened, hasUnsavedWork, nameStudent, workOf, workSaved } from "../../../web/playground/state/work.js";
import { checkAllStages, chooseLanguage, lightOf, shownTrialOf } from "../../../web/playground/state/workbench.js";
import { answer, opened } from "./fixtures.mjs";

/** @import { State } from "../../../web/playground/state/state.js" */

/** Checks every stage, with these outcomes. @param {State} start @param {boolean[]} passes */
function checked(start, ...passes) {
  let state = checkAllStages(start);
  for (const isWon of passes)
    state = state.search ? searched(state, state.search, { isWon, report: "", story: null }) : state;
  return state;
}

/** @param {State} state */
const earlier = (state) => earlierTexts(state).map(({ text }) => text);

test("the lights are those of the code as it is now, and the first failure is shown", () => {
  const state = checked(typed(opened("loss"), "first"), true, true, true, false, false);
  const lights = /** @type {const} */ (["loss", "overlap", "restart"]).map((stage) => lightOf(state, stage));
  assert.deepEqual([lights, shownTrialOf(state)], [["passed", "failed", "checking"], { stage: "overlap" }]);
  for (const other of [typed(state, "rewritten"), typed(chooseLanguage(state, "javascript"), "first")])
    assert.deepEqual(
      [lightOf(other, "loss"), progressIn(other, other.catalogue.levels[2])],
      ["not checked", "edited since"],
    );
});

test("a rewrite destroys no code that has passed, here or on another computer", () => {
  const rewritten = typed(checked(typed(opened("loss"), "first"), true), "rewritten");
  const elsewhere = fileOpened(opened("loss"), "", { kind: "work", work: workOf(rewritten), won: [] }, 1);
  for (const state of [rewritten, elsewhere])
    assert.deepEqual([textOf(state), earlier(state)], ["rewritten", ["first"]]);
});

test("a look at the other language does not change which code is handed in", () => {
  const looking = chooseLanguage(checked(typed(opened("loss"), "mine"), true, true, true), "javascript");
  assert.deepEqual([workOf(looking).language, progressIn(looking, looking.catalogue.levels[2])], ["python", "won"]);
});

test("there is a reminder from the first win until the work is saved, and again after a change", () => {
  const won = answer(opened("path"), "meet-0-1", { isWon: true, winningMoves: "meet-0-1" });
  const saved = workSaved(won, workOf(won));
  assert.deepEqual([opened("path"), won, saved, typed(goTo(saved, "star"), "x")].map(hasUnsavedWork), [
    false,
    true,
    false,
    true,
  ]);
});

test("opening a file, even twice, takes no text away, and only the wins that Rust finds count", () => {
  const mine = typed(goTo(typed(opened(), "my draft"), "star"), "my rules");
  const work = {
    ...workOf(opened()),
    moves: { path: "cheat" },
    rules: { star: "theirs" },
    protocols: { "my-tree": "their draft" },
  };
  const state = [1, 2].reduce((now, time) => fileOpened(now, "", { kind: "work", work, won: ["star"] }, time), mine);
  assert.deepEqual([textOf(state), earlier(state)], ["theirs", ["my rules"]]);
  assert.deepEqual(
    draftsOf(state).map(({ text }) => text),
    ["my draft", "their draft"],
  );
  assert.deepEqual(
    state.catalogue.levels.slice(0, 2).map((level) => progressIn(state, level)),
    ["open", "won"],
  );
  assert.ok(hasUnsavedWork(state) && state.notice.includes("do not win: path"));
});

test("a text that Reset or a file has replaced is in the next file that is saved", () => {
  const older = workOf(typed(opened("loss"), "older"));
  const state = fileOpened(typed(opened("loss"), "newer"), "", { kind: "work", work: older, won: [] }, 1);
  assert.deepEqual([hasUnsavedWork(state), workOf(state).earlier.map(({ text }) => text)], [true, ["newer"]]);
});

test("a draft's earlier texts outlive a new name, and go into the file", () => {
  const renamed = rename(edited(typed(opened(), "first line\nsecond line"), "oops", 1), "other");
  const elsewhere = fileOpened(opened(), "", { kind: "work", work: workOf(renamed), won: [] }, 5);
  for (const state of [renamed, switchTo(elsewhere, draftsOf(elsewhere)[0])])
    assert.deepEqual(earlier(state), ["first line\nsecond line"]);
});

test("the work of another student is not mixed in", () => {
  const [mine, theirs] = ["One", "Another"].map((name) => nameStudent(typed(opened("loss"), name), name));
  const state = fileOpened(mine, "", { kind: "work", work: workOf(theirs), won: [] }, 1);
  assert.deepEqual([state.kept, state.notice.includes("private window")], [mine.kept, true]);
});

test("a bare file goes to the editor that it belongs in, and nothing is run", () => {
  const code = fileOpened(opened("path"), "node.js", { kind: "code", language: "javascript", text: "js" }, 1);
  const rules = fileOpened(opened("path"), "star.net", { kind: "rules", name: "star", text: "net" }, 1);
  assert.deepEqual(
    [code, rules].map((it) => [it.place, textOf(it), it.search]),
    [
      ["loss", "js", null],
      ["star", "net", null],
    ],
  );
});
