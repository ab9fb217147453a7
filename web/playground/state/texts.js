// What a person types. Each change is kept at once, and only typing or Delete ever takes a text away.

import { documentOf, LANGUAGE_NAMES, languageOf, protocolKey, textAt, versionKey, versionsOf, wonKey } from "./kept.js";
import { move } from "./moves.js";
import { draftsOf, freeName, halted, playIn, replacePlay, textOf, withPlay } from "./plays.js";
import { FREE_PLAY, levelOf } from "./state.js";
import { passersOf } from "./workbench.js";

/** @import { Builtin } from "#page/wire.js" */
/** @import { Kept } from "./kept.js" */
/** @import { State } from "./state.js" */

/** Where the text in the editor is kept. A built-in, or a text from a link, is kept only once it is edited. @param {State} state */
export function keyOf(state) {
  const [level, { isDraft, setup }] = [levelOf(state), playIn(state)];
  if (level) return documentOf(state, level)?.key;
  return isDraft ? protocolKey(setup.name) : undefined;
}

/** @param {State} state @param {string} text @returns {State} */
export function typed(state, text) {
  const key = keyOf(state);
  if (key) return { ...halted(state), kept: new Map(state.kept).set(key, text) };
  return levelOf(state) ? state : keepAs(halted(state), playIn(state).setup.name, text);
}

/** One edit that wipes out most of a text may be a slip, and Ctrl+Z lasts only while the text is open. So that text is kept. @param {State} state @param {string} text @param {number} time */
export function edited(state, text, time) {
  const lines = textOf(state).split("\n");
  const gone = lines.filter((line) => !text.includes(line));
  const isMostlyGone = gone.length > 1 && 2 * gone.join("").length > lines.join("").length;
  return isMostlyGone && keyOf(state) ? replaceText(state, text, "before you typed over it", time) : typed(state, text);
}

/** Makes a draft of the text in free play. @param {State} state @param {string} wanted @param {string} text @returns {State} */
function keepAs(state, wanted, text) {
  const name = freeName(state, wanted);
  const kept = new Map(state.kept).set(protocolKey(name), text);
  return withPlay({ ...state, kept }, { isDraft: true, setup: { ...playIn(state).setup, name, text } });
}

/** @param {State} state @param {string} wanted @returns {State} */
export function rename(state, wanted) {
  const [{ name, text }, key] = [playIn(state).setup, keyOf(state)];
  if (wanted.trim() === "" || wanted.trim() === name) return state;
  const renamed = keepAs(state, wanted.trim(), text);
  const given = playIn(renamed).setup.name;
  const notice = given === wanted.trim() ? "" : `The name ${wanted.trim()} was taken, so ${given} was used.`;
  if (!key) return { ...renamed, notice };
  const kept = new Map(renamed.kept).set(key, null);
  for (const version of versionsOf(kept, key)) {
    const moved = { ...version, key: protocolKey(given) };
    kept.set(versionKey(moved), moved).delete(versionKey(version));
  }
  return { ...renamed, notice, kept };
}

/** Plays a built-in or a draft, with the same n, seed, graphs and faults. @param {State} state @param {Builtin} protocol @returns {State} */
export function switchTo(state, { name, text }) {
  const play = playIn(state);
  const isDraft = draftsOf(state).some((draft) => draft.name === name && draft.text === text);
  const setup = { ...play.setup, name, text, params: [], target: null, start: "" };
  return move(replacePlay(state, { ...play, isDraft, setup }), "anew");
}

/** Begins a draft, from blank or from a file. The same one twice is kept once. @param {State} state @param {Builtin} protocol @returns {State} */
export function begin(state, protocol) {
  const switched = switchTo(state, protocol);
  return playIn(switched).isDraft ? switched : keepAs(switched, protocol.name, protocol.text);
}

/** @param {State} state @returns {State} */
export function deleteDraft(state) {
  const key = keyOf(state);
  if (!key || levelOf(state)) return state;
  const switched = switchTo(state, state.catalogue.builtins[0]);
  return { ...switched, kept: new Map(switched.kept).set(key, null) };
}

/** The other texts that the editor can go back to: those that were replaced, the latest first, and then those that won. @param {State} state */
export function earlierTexts(state) {
  const [key, now, winner] = [keyOf(state), textOf(state), textAt(state.kept, wonKey(state.place))];
  /** @type {{text: string, why: string, time?: number}[]} */
  const texts = key ? versionsOf(state.kept, key) : [];
  if (levelOf(state)?.task.kind === "node") texts.push(...passersOf(state, languageOf(state)));
  else if (key && winner !== undefined) texts.push({ text: winner, why: "that won this level" });
  // A text that won is listed for that reason, which is the more useful one.
  return texts.filter(({ text, time }) => text !== now && !(time && texts.some((it) => !it.time && it.text === text)));
}

/** Keeps another text under a key, and the one that was there as an earlier text. @param {State} state @param {string} key @param {string} text @param {string} why @param {number} time @returns {State} */
export function replaceAt(state, key, text, why, time) {
  const [{ levels, starters }, left] = [state.catalogue, textAt(state.kept, key)];
  const kept = new Map(state.kept).set(key, text);
  const ours = [...Object.values(starters), ...levels.map((level) => documentOf(state, level)?.starter)];
  if (left?.trim() && left !== text && !ours.includes(left)) {
    for (const version of versionsOf(kept, key)) if (version.text === left) kept.delete(versionKey(version));
    kept.set(versionKey({ key, text: left, why, time }), { key, text: left, why, time });
  }
  return { ...halted(state), kept };
}

/** The same, for the text in the editor. @param {State} state @param {string} text @param {string} why @param {number} time */
export function replaceText(state, text, why, time) {
  const key = keyOf(state);
  return key ? replaceAt(state, key, text, why, time) : state;
}

/** Whether Reset has nothing to do, and there is a text to go back to. @param {State} state */
export function canUndoReset(state) {
  const level = levelOf(state);
  return textOf(state) === (level && documentOf(state, level)?.starter) && earlierTexts(state).length > 0;
}

/** Brings the level's starter back; or, if that is in the editor, the text before it. @param {State} state @param {number} time */
export function reset(state, time) {
  const level = levelOf(state);
  const latest = versionsOf(state.kept, keyOf(state) ?? "").at(0) ?? earlierTexts(state).at(0);
  const text = canUndoReset(state) ? latest?.text : level && documentOf(state, level)?.starter;
  return text === undefined ? state : replaceText(state, text, "before Reset", time);
}

/** Takes in what the browser holds now. A draft that another tab has deleted stays on this screen. @param {State} state @param {Kept} kept @param {State["storageFault"]} storageFault @returns {State} */
export function storageRead(state, kept, storageFault) {
  const free = state.plays.get(FREE_PLAY);
  // The play takes the draft's latest text along, for the case that the draft has gone.
  const next = { ...(free ? withPlay(state, { isDraft: free.isDraft }, FREE_PLAY) : state), kept, storageFault };
  const hasSwitched = levelOf(state)?.task.kind === "node" && languageOf(next) !== languageOf(state);
  const notice = `Another tab has switched to ${LANGUAGE_NAMES[languageOf(next)]}. Each language keeps its own text.`;
  return hasSwitched ? { ...next, notice } : next;
}
