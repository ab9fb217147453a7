// A verdict belongs to what it judged, and an address to a place.

import assert from "node:assert/strict";
import { test } from "node:test";
import { changeSetup, choose, intend } from "../../../web/playground/state/moves.js";
import { addressOf, followAddress, goTo } from "../../../web/playground/state/places.js";
import { playIn, textOf } from "../../../web/playground/state/plays.js";
import { earlierTexts, typed } from "../../../web/playground/state/texts.js";
import * as verdicts from "../../../web/playground/state/verdicts.js";
import { answer, opened } from "./fixtures.mjs";

/** @import { State } from "../../../web/playground/state/state.js" */

const WON = { isWon: true, text: "right", n: null, choices: null };

/** @param {State} state @param {Parameters<typeof verdicts.searched>[2]} result @param {(state: State) => State} meanwhile */
function search(state, result, meanwhile = (same) => same) {
  const searching = verdicts.toggleSearch(state);
  assert.ok(searching.search);
  return verdicts.searched(meanwhile(searching), searching.search, result);
}

/** @param {State} state */
const standing = (state) => verdicts.standingOf(state).is;

test("a win is out of date once the text changes, and the text that won can be had back", () => {
  const won = search(typed(opened("star"), "right"), WON);
  const edited = typed(won, "wrong");
  assert.deepEqual([won, edited, typed(edited, "right")].map(standing), ["won", "out of date", "won"]);
  assert.equal(verdicts.progressIn(edited, edited.catalogue.levels[1]), "edited since");
  assert.deepEqual(
    earlierTexts(edited).map(({ text }) => text),
    ["right"],
  );
});

test("an answer is of the text that was checked, and of no other level", () => {
  assert.equal(standing(search(opened("star"), WON, (state) => typed(state, "typed meanwhile"))), "out of date");
  assert.equal(standing(search(opened("star"), WON, verdicts.toggleSearch)), "open");
  const passed = { isWon: true, report: "passed", story: null };
  assert.equal(standing(goTo(search(opened("loss"), passed), "overlap")), "open");
  assert.equal(standing(search(opened("loss"), passed, (state) => goTo(state, "overlap"))), "open");
});

test("a win by playing holds at its own moment alone, and is remembered", () => {
  const won = answer(choose(opened("path"), "meet-0-1"), "meet-0-1,meet-1-2", {
    isWon: true,
    winningMoves: "meet-0-1,meet-1-2",
  });
  const before = answer(intend(won, { back: true }), "meet-0-1,meet-1-2", { moment: 1, whyNotWon: "node 2 is alone" });
  assert.deepEqual([standing(won), verdicts.standingOf(before)], ["won", { is: "not won", why: "node 2 is alone" }]);
  assert.equal(verdicts.progressIn(before, before.catalogue.levels[0]), "won");
});

test("a counterexample is loaded without the scenario's crashes, and keeps its verdict", () => {
  const crashing = answer(changeSetup(opened(), { crashes: "0@2" }));
  const verified = search(crashing, { verdict: "incorrect", text: "", choices: "meet-0-1,crash-1" });
  const loaded = verdicts.loadCounterexample(verified);
  assert.deepEqual([playIn(loaded).setup.crashes, playIn(loaded).choices], ["", "meet-0-1,crash-1"]);
  assert.equal(verdicts.verifiedOf(loaded)?.verdict, "incorrect");
  assert.equal(verdicts.verifiedOf(typed(verified, "other rules")), undefined);
});

test("an address leads back to the play that it was written from", () => {
  const hash =
    "#protocol=mine&n=9&seed=4&param.k=3&target=ring&crashes=0%402&view=messages&choices=step*3,open&at=2&text=a+b";
  assert.equal(addressOf(followAddress(opened(), hash, 1)), hash);
});

test("free play is as it was left, after a level, and a draft in the history is never an old copy", () => {
  const prepared = answer(typed(opened(), "old"), "meet-0-1");
  const visiting = goTo(typed(prepared, "new"), "path");
  for (const back of [goTo(visiting, ""), followAddress(visiting, addressOf(prepared), 1, playIn(prepared))])
    assert.deepEqual([playIn(back).choices, textOf(back)], ["meet-0-1", "new"]);
});

test("Back leads to the play that a link became, after the same link has been opened again", () => {
  const played = answer(followAddress(opened(), "#n=4", 1), "meet-0-1");
  const back = followAddress(followAddress(played, "#n=4", 2), addressOf(played), 3, playIn(played));
  assert.equal(playIn(back).choices, "meet-0-1");
});

test("with no link the single file opens its first level, and says so if a level is unknown", () => {
  const [plain, unknown] = ["", "#level=constructor"].map((hash) => followAddress(opened(), hash, 1));
  assert.deepEqual([plain.place, plain.notice, unknown.place], ["path", "", "path"]);
  assert.match(unknown.notice, /no level “constructor”/);
});
