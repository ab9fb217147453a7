// What is played in the place that is open, and how one play takes the place of another.

import { documentOf, protocolKey, protocolsIn, textAt, wonKey } from "./kept.js";
import { FREE_PLAY, levelOf, THE_END } from "./state.js";

/** @import { Builtin, Position, Setup } from "#page/wire.js" */
/** @import { Play, State } from "./state.js" */

const MOST_EARLIER_PLAYS = 20;
/** The choices that move a run on. The others only set its faults. */
const A_MOVE = /(^|,)(step|meet|open|crash|kill|next)/;

/** @param {Setup} setup @returns {Play} */
export function playOf(setup) {
  return { setup, isDraft: false, choices: "", moment: 0, byMessage: false, since: 0 };
}

/** The play in a place, with the text as it is now. @param {State} state @param {string} place @returns {Play} */
export function playIn(state, place = state.place) {
  const [level, play] = [levelOf({ ...state, place }), state.plays.get(place)];
  if (!level || level.task.kind === "node") {
    const free = state.plays.get(FREE_PLAY) ?? playOf(state.catalogue.first);
    const text = free.isDraft ? textAt(state.kept, protocolKey(free.setup.name)) : undefined;
    return { ...free, isDraft: text !== undefined, setup: { ...free.setup, text: text ?? free.setup.text } };
  }
  const { task } = level;
  if (task.kind === "play") {
    // A level that has been won opens on the moves that won it.
    const choices = textAt(state.kept, wonKey(place)) ?? "";
    const first = { ...playOf(task.setup), choices, moment: choices ? THE_END : 0 };
    return { ...(play ?? first), setup: task.setup, byMessage: task.can.length > 0 };
  }
  const { n, seed } = play?.setup ?? task.setup;
  return { ...(play ?? playOf(task.setup)), setup: { ...task.setup, n, seed, text: textOf(state) } };
}

/** The text in the editor, whether it is rules or code. @param {State} state @returns {string} */
export function textOf(state) {
  const level = levelOf(state);
  const document = level && documentOf(state, level);
  return document ? (textAt(state.kept, document.key) ?? document.starter) : playIn(state).setup.text;
}

/** Where the page is, as Rust is told it. A level of the node has no run. @param {State} state @returns {Position | null} */
export function positionOf(state) {
  const [level, { setup, choices, moment, byMessage }] = [levelOf(state), playIn(state)];
  return level?.task.kind === "node" ? null : { setup, choices, moment, byMessage, level: level?.file ?? null };
}

/** @param {State} state @param {Partial<Play>} changes @returns {State} */
export function withPlay(state, changes, place = state.place) {
  return { ...state, plays: new Map(state.plays).set(place, { ...playIn(state, place), ...changes }) };
}

/** Nothing is picked, playing or waiting for its turn. @param {State} state @returns {State} */
export function halted(state) {
  return { ...state, intents: [], picked: null, isPlaying: false };
}

/** Remembers the play of free play, as its choices are about to go. @param {State} state @returns {State} */
export function setAside(state) {
  const play = playIn(state, FREE_PLAY);
  if (state.place !== FREE_PLAY || !A_MOVE.test(play.choices)) return state;
  // Choices outlast a setup that is refused, so these may have been set aside already.
  if (state.reply?.complaint && state.earlierPlays.at(-1)?.choices === play.choices) return state;
  return { ...state, earlierPlays: [...state.earlierPlays, play].slice(-MOST_EARLIER_PLAYS) };
}

/** Replaces the play of free play. A text that came in a link is kept as it is left. @param {State} state @param {Play} play @returns {State} */
export function replacePlay(state, play) {
  const left = playIn(state, FREE_PLAY).setup;
  const known = [play.setup, ...state.catalogue.builtins, ...protocolsIn(state.kept)];
  const needsKeeping = state.plays.has(FREE_PLAY) && left.text !== "" && !known.some(({ text }) => text === left.text);
  const kept = needsKeeping ? new Map(state.kept).set(protocolKey(freeName(state, left.name)), left.text) : state.kept;
  return withPlay({ ...halted(setAside(state)), kept, arrange: "start" }, play, FREE_PLAY);
}

/** Goes back to the latest play that was set aside. The present one can be had again, after all the others. @param {State} state @returns {State} */
export function bringBackPlay(state) {
  const [others, wanted] = [state.earlierPlays.slice(0, -1), state.earlierPlays.at(-1)];
  if (!wanted) return state;
  const next = replacePlay({ ...state, earlierPlays: [] }, wanted);
  return { ...next, earlierPlays: [...next.earlierPlays, ...others] };
}

/** The person's own protocols. The answer to a level belongs to that level. @param {State} state @returns {Builtin[]} */
export function draftsOf(state) {
  const { kept, catalogue } = state;
  const ofLevels = catalogue.levels.map((level) => documentOf(state, level)?.key);
  return protocolsIn(kept).filter(({ name }) => !ofLevels.includes(protocolKey(name)));
}

/** A name like the wanted one, which no other text has. @param {State} state @param {string} wanted */
export function freeName(state, wanted) {
  const { kept, catalogue } = state;
  const isOurs =
    catalogue.builtins.some(({ name }) => name === wanted) ||
    catalogue.levels.some((level) => documentOf(state, level)?.key === protocolKey(wanted));
  const stem = isOurs ? `my-${wanted}` : wanted;
  let name = stem;
  for (let number = 2; textAt(kept, protocolKey(name)) !== undefined; number++) name = `${stem}-${number}`;
  return name;
}
