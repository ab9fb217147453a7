// Going from place to place, and the address of each. It lives after the #, so it never leaves the browser by itself.

import { draftsOf, halted, playIn, playOf, replacePlay } from "./plays.js";
import { FREE_PLAY, levelOf, THE_END } from "./state.js";
import { progressIn } from "./verdicts.js";

/** @import { Play, State } from "./state.js" */

/** The parts of a setup that only some runs have. Each has a box and a field of the address under its name. */
export const SCENE = /** @type {const} */ (["start", "startGraph", "interactionGraph", "crashes"]);

/** What was being played in the place that is left stays as it is. @param {State} state @param {string} place @returns {State} */
export function goTo(state, place) {
  if (place === state.place) return state;
  const forgotten = {
    reply: null,
    view: null,
    search: null,
    hints: 0,
    shownTrial: null,
    storyAt: 0,
    showsMore: false,
    showsWork: false,
    notice: "",
  };
  return { ...halted(state), ...forgotten, place, arrange: "start" };
}

/** From a level to free play, or from there to the first level that is not won. @param {State} state */
export function toggleCourse(state) {
  const { levels } = state.catalogue;
  const unwon = levels.find((level) => progressIn(state, level) === "open") ?? levels[0];
  return goTo(state, levelOf(state) ? FREE_PLAY : unwon.name);
}

/** After the last level comes free play. @param {State} state */
export function nextPlace({ catalogue: { levels }, place }) {
  return levels[levels.findIndex(({ name }) => name === place) + 1]?.name ?? FREE_PLAY;
}

/**
 * Opens what an address names.
 * @param {State} state
 * @param {string} hash
 * @param {number} time
 * @param {Play} [remembered] What free play held when this tab wrote the address. It names a draft, and not a copy of its text.
 * @returns {State}
 */
export function followAddress(state, hash, time, remembered) {
  const { levels, isSingleFile } = state.catalogue;
  const fields = new URLSearchParams(hash.slice(1));
  const name = fields.get("level") ?? (isSingleFile && fields.size === 0 ? levels[0].name : null);
  if (name !== null) {
    if (levels.some((level) => level.name === name)) return goTo(state, name);
    return { ...goTo(state, levels[0].name), notice: `This page has no level “${name}”. Here is its first.` };
  }
  const free = goTo(state, FREE_PLAY);
  const isThePlayInHand = remembered ? remembered.since === playIn(free).since : ["", "#", "#free"].includes(hash);
  if (isThePlayInHand) return free;
  const play = remembered ?? { ...readLink(free, fields), since: time };
  const isUnknown = !remembered && !fields.has("text") && play.setup.text === "";
  const notice = `This page has no protocol “${play.setup.name}”, and the link holds no text. Pick one from the menu.`;
  return { ...replacePlay(free, play), ...(isUnknown && { notice }) };
}

/** @param {State} state @param {URLSearchParams} fields @returns {Play} */
function readLink(state, fields) {
  const { first, builtins } = state.catalogue;
  const name = fields.get("protocol");
  const text = fields.get("text") ?? builtins.find((builtin) => builtin.name === name)?.text;
  const setup = { ...first, n: fields.get("n") ?? first.n, seed: fields.get("seed") ?? first.seed };
  const namesAProtocol = name !== null || text !== undefined;
  if (namesAProtocol) {
    [setup.name, setup.text, setup.target] = [name ?? "mine", text ?? "", fields.get("target")];
    setup.params = [...fields].flatMap(([field, value]) =>
      field.startsWith("param.") ? [/** @type {[string, string]} */ ([field.slice("param.".length), value])] : [],
    );
  }
  for (const part of SCENE) setup[part] = fields.get(part) ?? (namesAProtocol ? "" : first[part]);
  const moment = Number(fields.get("at") ?? NaN);
  return {
    ...playOf(setup),
    isDraft: draftsOf(state).some((draft) => draft.name === setup.name && draft.text === setup.text),
    choices: fields.get("choices") ?? "",
    // With no moment named, every choice has been made.
    moment: Number.isSafeInteger(moment) && moment >= 0 ? Math.min(moment, THE_END) : THE_END,
    byMessage: fields.get("view") === "messages",
  };
}

/** A level goes by its name alone, and so does a built-in that has not been edited. @param {State} state */
export function addressOf(state) {
  if (levelOf(state)) return `#${new URLSearchParams({ level: state.place })}`;
  const { setup, choices, moment, byMessage } = playIn(state);
  const fields = new URLSearchParams({ protocol: setup.name, n: setup.n, seed: setup.seed });
  for (const [name, value] of setup.params) fields.append(`param.${name}`, value);
  if (setup.target !== null) fields.append("target", setup.target);
  for (const part of SCENE) if (setup[part]) fields.append(part, setup[part]);
  if (byMessage) fields.append("view", "messages");
  if (choices) fields.append("choices", choices);
  if (choices) fields.append("at", String(moment));
  const isBuiltIn = state.catalogue.builtins.some(({ name, text }) => name === setup.name && text === setup.text);
  if (!isBuiltIn) fields.append("text", setup.text);
  return `#${fields.toString().replaceAll("%2C", ",")}`;
}
