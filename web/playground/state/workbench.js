// The student's node: its language, the stages that the code passes as it is now, and the run that is being looked at.

import { codeKey, LANGUAGE_NAMES, LANGUAGES, languageOf, passedKey, STAGES, textAt } from "./kept.js";
import { levelOf } from "./state.js";

/** @import { Code, Language, Stage, Trial } from "#page/wire.js" */
/** @import { NodeChecked, NodeSearch, State } from "./state.js" */

/** The code in the editor. @param {State} state @returns {Code} */
export function codeOf(state) {
  const language = languageOf(state);
  return { language, text: textAt(state.kept, codeKey(language)) ?? state.catalogue.starters[language] ?? "" };
}

/** Each language keeps its own text. @param {State} state @param {Language} language @returns {State} */
export function chooseLanguage(state, language) {
  const both = `You have code in both languages. The one that counts is the one that is chosen: now ${LANGUAGE_NAMES[language]}.`;
  const notice = writtenLanguages(state).length > 1 ? both : state.notice;
  return {
    ...state,
    kept: new Map(state.kept).set("language", language),
    notice,
    search: null,
    isPlaying: false,
    storyAt: 0,
  };
}

/** @param {State} state */
function writtenLanguages({ kept, catalogue: { starters } }) {
  return LANGUAGES.filter((language) => (kept.get(codeKey(language)) ?? starters[language]) !== starters[language]);
}

/** The language of the node that is handed in. A look at the other one's starter does not change it. @param {State} state */
export function countingLanguage(state) {
  const written = writtenLanguages(state);
  return written.length > 1 ? languageOf(state) : written.at(0);
}

/** @param {Language} language @param {Trial} trial */
function keyOfTrial(language, trial) {
  return `${language} ${"stage" in trial ? trial.stage : "watch"}`;
}

/** Has the lab try the code, on one thing after another. @param {State} state @param {Trial[]} trials @returns {State} */
export function tryCode(state, trials) {
  return { ...state, search: { trials, code: codeOf(state) }, shownTrial: trials[0], storyAt: 0, isPlaying: false };
}

/** @param {State} state */
export function checkAllStages(state) {
  return tryCode(
    state,
    STAGES.map((stage) => ({ stage })),
  );
}

/** Takes the answer to the first trial. The report that is shown is that of the first to fail. @param {State} state @param {NodeSearch} search @param {NodeChecked} answer @returns {State} */
export function tried(state, { trials: [trial, ...others], code }, answer) {
  const hasPassed = answer.isWon && "stage" in trial;
  const showsAFailure = reportOf(state)?.isWon === false && reportOf(state)?.text === code.text;
  const isShown = !showsAFailure || keyOfTrial(code.language, trial) === keyOfTrial(code.language, shownTrialOf(state));
  return {
    ...state,
    ...(isShown && { shownTrial: trial, storyAt: 0 }),
    search: others.length > 0 ? { trials: others, code } : null,
    kept: hasPassed ? new Map(state.kept).set(passedKey(trial.stage, code.language), code.text) : state.kept,
    trials: new Map(state.trials).set(keyOfTrial(code.language, trial), { text: code.text, answer }),
  };
}

/** The last answer to a trial in this language, and whether the code is still as it was then. @param {State} state @param {Trial} trial */
export function reportOf(state, trial = shownTrialOf(state)) {
  const { language, text } = codeOf(state);
  const found = levelOf(state)?.task.kind === "node" ? state.trials.get(keyOfTrial(language, trial)) : undefined;
  return found && { ...found.answer, text: found.text, isCurrent: found.text === text };
}

/** It is the level's own stage, unless the student has asked for another. @param {State} state @returns {Trial} */
export function shownTrialOf(state) {
  const task = levelOf(state)?.task;
  return state.shownTrial ?? { stage: task?.kind === "node" ? task.stage : STAGES[0] };
}

/** How a stage stands, for the code as it is now. @param {State} state @param {Stage} stage @returns {"passed" | "failed" | "checking" | "not checked"} */
export function lightOf(state, stage) {
  const [{ search }, { language, text }, report] = [state, codeOf(state), reportOf(state, { stage })];
  const isWaiting = search && "trials" in search && search.trials.some((it) => "stage" in it && it.stage === stage);
  if (isWaiting && search.code.text === text) return "checking";
  if (report?.isCurrent) return report.isWon ? "passed" : "failed";
  return textAt(state.kept, passedKey(stage, language)) === text ? "passed" : "not checked";
}

/** A click on a light shows its report, and checks the stage first if there is none for this code. @param {State} state @param {Stage} stage @returns {State} */
export function showStage(state, stage) {
  const isKnown = reportOf(state, { stage })?.isCurrent || lightOf(state, stage) === "checking";
  return isKnown ? { ...state, shownTrial: { stage }, storyAt: 0, isPlaying: false } : tryCode(state, [{ stage }]);
}

/** The last code that passed each stage, in one language. A text that passed several is listed once. @param {State} state @param {Language} language */
export function passersOf({ kept }, language) {
  const texts = STAGES.map((stage) => textAt(kept, passedKey(stage, language)));
  return [...new Set(texts)].flatMap((text) =>
    text === undefined ? [] : [{ text, why: `that passed ${STAGES.filter((_, i) => texts[i] === text).join(", ")}` }],
  );
}

/** @param {State} state */
export function storyLength(state) {
  return reportOf(state)?.story?.[0].messages?.lines.length ?? 0;
}

/** Play stops at the last event. @param {State} state @param {number} event @param {boolean} isPlaying @returns {State} */
export function seekStory(state, event, isPlaying = false) {
  const last = storyLength(state) - 1;
  return { ...state, storyAt: Math.max(0, Math.min(last, event)), isPlaying: isPlaying && event < last };
}
