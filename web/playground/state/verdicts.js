// Check and Verify. An answer is kept with what it judged, and counts only while that is on the screen.

import { codeKey, LANGUAGES, passedKey, textAt, wonKey } from "./kept.js";
import { currentView } from "./moves.js";
import { halted, playIn, replacePlay, textOf, withPlay } from "./plays.js";
import { isSame, levelOf } from "./state.js";
import { countingLanguage, lightOf, reportOf, tried, tryCode } from "./workbench.js";

/** @import { Judged, Level, Stage, Verified } from "#page/wire.js" */
/** @import { NodeChecked, Search, State } from "./state.js" */

/** Starts a Check in a level, and a Verify in free play; or cancels the one that goes on. @param {State} state @returns {State} */
export function toggleSearch(state) {
  const level = levelOf(state);
  if (state.search || level?.task.kind === "play") return { ...state, search: null };
  if (level?.task.kind === "node") return tryCode(state, [{ stage: level.task.stage }]);
  if (level) return { ...state, search: { check: level, text: textOf(state) } };
  return { ...state, search: { verify: playIn(state).setup }, verified: null };
}

/** @param {State} state @param {Search} search @param {Verified | Judged | NodeChecked} answer @returns {State} */
export function searched(state, search, answer) {
  if (search !== state.search) return state;
  const next = { ...state, search: null, trouble: "" };
  if ("verify" in search) return "verdict" in answer ? { ...next, verified: { setup: search.verify, answer } } : next;
  if ("trials" in search) return "report" in answer ? tried(next, search, answer) : next;
  if ("verdict" in answer || "report" in answer) return next;
  const { check, text } = search;
  const kept = answer.isWon ? new Map(state.kept).set(wonKey(check.name), text) : state.kept;
  return { ...next, kept, checks: new Map(state.checks).set(check.name, { text, answer }) };
}

/** @param {State} state @param {Search} search @param {string} trouble @returns {State} */
export function searchFailed(state, search, trouble) {
  return search === state.search ? { ...state, search: null, trouble } : state;
}

/** @typedef {{is: "won" | "not won", why: string} | {is: "open" | "checking" | "out of date" | "won before"}} Standing */

/** How the level stands, for the very moves or text that are on the screen. @param {State} state @returns {Standing} */
export function standingOf(state) {
  const level = levelOf(state);
  if (!level) return { is: "open" };
  if (level.task.kind === "node") return standingOfNode(state, level, level.task.stage);
  if (level.task.kind === "play") {
    const view = currentView(state);
    if (!view?.introduced) return { is: "open" };
    return view.isWon ? { is: "won", why: "" } : { is: "not won", why: view.whyNotWon ?? "" };
  }
  if (state.search) return { is: "checking" };
  const [check, text] = [state.checks.get(state.place), textOf(state)];
  if (check?.text === text) return { is: check.answer.isWon ? "won" : "not won", why: check.answer.text };
  const winner = textAt(state.kept, wonKey(state.place));
  if (winner === text) return { is: "won", why: "" };
  return { is: check ? "out of date" : winner === undefined ? "open" : "won before" };
}

/** What the list of levels says of one. A win is unproved if its answer was not kept. @param {State} state @param {Level} level @returns {"won" | "edited since" | "unproved" | "open"} */
export function progressIn(state, { name, task }) {
  const winner = state.kept.get(wonKey(name));
  if (task.kind === "node") {
    const passers = LANGUAGES.map((language) => textAt(state.kept, passedKey(task.stage, language)));
    const language = countingLanguage(state);
    if (language && passers[LANGUAGES.indexOf(language)] === state.kept.get(codeKey(language))) return "won";
    return winner || passers.some(Boolean) ? "edited since" : "open";
  }
  if (typeof winner !== "string") return winner ? "unproved" : "open";
  return task.kind === "play" || winner === textOf({ ...state, place: name }) ? "won" : "edited since";
}

/** @param {State} state @param {Level} level @param {Stage} stage @returns {Standing} */
function standingOfNode(state, level, stage) {
  const [light, report] = [lightOf(state, stage), reportOf(state, { stage })];
  if (light === "checking") return { is: "checking" };
  if (light !== "not checked")
    return { is: light === "passed" ? "won" : "not won", why: report?.report.split("\n")[0] ?? "" };
  return { is: report ? "out of date" : progressIn(state, level) === "edited since" ? "won before" : "open" };
}

/** The run that refutes the rules in the editor, if the last Check found one. @param {State} state */
export function counterexampleOf(state) {
  const check = state.checks.get(state.place);
  if (check?.text !== textOf(state)) return undefined;
  const { n, choices } = check.answer;
  return n === null || choices === null ? undefined : { n: String(n), choices };
}

/** @param {State} state @returns {State} */
export function stepThroughCheck(state) {
  const found = counterexampleOf(state);
  if (!found) return state;
  return withPlay(halted(state), { setup: { ...playIn(state).setup, n: found.n }, choices: found.choices, moment: 0 });
}

/** Verify's answer, while the setup that it judged is on the screen, or its counterexample is. @param {State} state */
export function verifiedOf(state) {
  const [{ verified }, { setup, choices }] = [state, playIn(state)];
  if (!verified || levelOf(state)) return undefined;
  const isItsCounterexample = choices === verified.answer.choices && isSame(setup, { ...verified.setup, crashes: "" });
  return isItsCounterexample || isSame(setup, verified.setup) ? verified.answer : undefined;
}

/** The counterexample has crashes of its own, so those of the scenario are left out. @param {State} state @returns {State} */
export function loadCounterexample(state) {
  const [choices, play] = [verifiedOf(state)?.choices, playIn(state)];
  if (choices === undefined) return state;
  return replacePlay(state, { ...play, setup: { ...play.setup, crashes: "" }, choices, moment: 0 });
}
