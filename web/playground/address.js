// The page's address is a link to the moment on the screen. It lives after the #, so it never leaves the browser by itself.

import { link } from "#page/controls.js";

/** @import { Spot } from "./types.js" */
/** @import { Builtin, Level, Setup } from "#page/wire.js" */

/** The parts of a setup that only some runs have. Each has a box and a field of the address under its name. */
export const SCENE = /** @type {const} */ (["start", "startGraph", "interactionGraph", "crashes"]);
export const NO_SCENE = { start: "", startGraph: "", interactionGraph: "", crashes: "" };

/**
 * @param {Setup} first What the server was started with.
 * @param {Builtin[]} builtins
 * @returns {Spot}
 */
export function readAddress(first, builtins) {
  const fields = new URLSearchParams(location.hash.slice(1));
  const name = fields.get("protocol");
  const text = fields.get("text") ?? builtins.find((builtin) => builtin.name === name)?.text;
  /** @type {[string, string][]} */
  const params = [...fields]
    .filter(([field]) => field.startsWith("param."))
    .map(([field, value]) => [field.slice("param.".length), value]);
  const linked = { name: name ?? "mine", text: text ?? "", params, target: fields.get("target"), ...NO_SCENE };
  const setup = {
    ...(name === null && text === undefined ? first : linked),
    n: fields.get("n") ?? first.n,
    seed: fields.get("seed") ?? first.seed,
  };
  for (const part of SCENE) setup[part] = fields.get(part) ?? setup[part];
  const moment = Number(fields.get("at") ?? NaN);
  return {
    setup,
    choices: fields.get("choices") ?? "",
    // With no moment named, every choice has been made.
    moment: Number.isSafeInteger(moment) && moment >= 0 ? Math.min(moment, 1e9) : 1e9,
    byMessage: fields.get("view") === "messages",
  };
}

/** A built-in that has not been edited goes by its name alone. @param {Spot} spot @param {Builtin[]} builtins */
export function writeAddress({ setup, choices, moment, byMessage }, builtins) {
  const fields = new URLSearchParams({ protocol: setup.name, n: setup.n, seed: setup.seed });
  for (const [name, value] of setup.params) fields.append(`param.${name}`, value);
  if (setup.target !== null) fields.append("target", setup.target);
  for (const part of SCENE) if (setup[part]) fields.append(part, setup[part]);
  if (byMessage) fields.append("view", "messages");
  if (choices) fields.append("choices", choices);
  if (choices) fields.append("at", String(moment));
  if (!builtins.some(({ name, text }) => name === setup.name && text === setup.text)) fields.append("text", setup.text);
  link.set(`#${fields.toString().replaceAll("%2C", ",")}`);
}

/** Where a level begins. Its link has its name alone. @param {Level} level @param {Builtin[]} drafts @returns {Spot | undefined} */
export function spotOf({ task, file }, drafts) {
  if (task.kind === "node") return undefined;
  if (task.kind === "play")
    return { setup: task.setup, choices: task.choices, moment: 1e9, byMessage: task.can.length > 0, level: file };
  const typed = drafts.find(({ name }) => name === task.setup.name);
  return { setup: { ...task.setup, ...typed }, choices: "", moment: 0, byMessage: false };
}
