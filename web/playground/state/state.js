// The page's one state. Nothing changes it in place: each module of this folder has pure functions that give the next.

/** @import { Builtin, Code, Complaint, Judged, Language, Level, Move, NodeJudged, Opening, Places, Position, Setup, Trial, Verified, View } from "#page/wire.js" */
/** @import { Kept } from "./kept.js" */

/**
 * What this page offers. It never changes.
 * @typedef {object} Catalogue
 * @property {Setup} first What free play opens on.
 * @property {Builtin[]} builtins
 * @property {Level[]} levels
 * @property {boolean} isSingleFile It then opens on a level.
 * @property {Language[]} languages Those in which it can run a node.
 * @property {Opening["starters"]} starters
 */

/**
 * What is played in one place, and how far.
 * @typedef {object} Play
 * @property {Setup} setup
 * @property {boolean} isDraft The text is then the one that is kept under the setup's name, as long as there is one.
 * @property {string} choices Such as "meet-0-2,step*12".
 * @property {number} moment How many of them have been made.
 * @property {boolean} byMessage
 * @property {number} since When it was opened from a link, or 0. That tells it from the plays of other links.
 */

/**
 * A move that waits for its turn. `seek` goes to a moment, and `back` to the one before wherever it finds the run.
 * A move that was typed names its box, and a refusal is then shown there.
 * @typedef {{move: Move, box?: string} | {seek: number} | {back: true}} Intent
 */

/**
 * How the last question about the run was answered.
 * @typedef {object} Reply
 * @property {Position} position What it is true of.
 * @property {number | null} picked
 * @property {Complaint | null} complaint
 * @property {boolean} isGood Whether it brought the view.
 * @property {{text: string, box?: string} | null} refusal
 */

/** A question that takes long, and can be cancelled. @typedef {{verify: Setup} | {check: Level, text: string} | NodeSearch} Search */

/** The lab makes the trials one after another. @typedef {{trials: Trial[], code: Code}} NodeSearch */

/** The lab's answer, and the line at which the code went wrong if it did. @typedef {NodeJudged & {line?: number}} NodeChecked */

/**
 * @typedef {object} State
 * @property {Catalogue} catalogue
 * @property {Kept} kept What the browser keeps, as this tab last saw it.
 * @property {"full" | "denied" | null} storageFault Why some of that is not stored.
 * @property {string} place The name of the level that is open, or FREE_PLAY.
 * @property {Map<string, Play>} plays For each place that has been visited.
 * @property {Play[]} earlierPlays Those of free play whose choices were replaced, the latest last.
 * @property {Intent[]} intents
 * @property {number | null} picked The node that was clicked, and waits for a partner.
 * @property {"start" | "now" | null} arrange How the nodes are to be placed anew, if they are.
 * @property {Reply | null} reply
 * @property {(View & {places: Places}) | null} view The last one that came, in this place.
 * @property {boolean} isPlaying
 * @property {number} speed A place in SPEEDS.
 * @property {Search | null} search
 * @property {{setup: Setup, answer: Verified} | null} verified
 * @property {Map<string, {text: string, answer: Judged}>} checks Each level's last, with the rules that it judged.
 * @property {Map<string, {text: string, answer: NodeChecked}>} trials The last of each kind, with the code that it judged.
 * @property {Trial | null} shownTrial
 * @property {number} storyAt The event of a node's story that is shown.
 * @property {number} hints How many are shown.
 * @property {boolean} showsMore
 * @property {boolean} showsWork
 * @property {boolean} showsEditor In free play.
 * @property {boolean} isNewcomer A pointer shows where to click, until the first choice is made.
 * @property {string} notice Something that the person should know, until they close it.
 * @property {string} trouble Why the last question got no answer.
 */

/** @typedef {<A extends unknown[]>(change: (state: State, ...args: A) => State, ...args: A) => void} Dispatch */

export const FREE_PLAY = "";
/** Moves a second. */
export const SPEEDS = [0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000];
/** A moment that is past the end of any list of choices. */
export const THE_END = 1e9;

/** @param {Catalogue} catalogue @param {Map<string, Play>} plays Those that this tab had before it was reloaded. @returns {State} */
export function initial(catalogue, plays = new Map()) {
  return {
    catalogue,
    kept: new Map(),
    storageFault: null,
    place: FREE_PLAY,
    plays,
    earlierPlays: [],
    intents: [],
    picked: null,
    arrange: "start",
    reply: null,
    view: null,
    isPlaying: false,
    speed: SPEEDS.indexOf(2),
    search: null,
    verified: null,
    checks: new Map(),
    trials: new Map(),
    shownTrial: null,
    storyAt: 0,
    hints: 0,
    showsMore: false,
    showsWork: false,
    showsEditor: false,
    isNewcomer: true,
    notice: "",
    trouble: "",
  };
}

/** For a change that follows no rule, such as opening a panel. @param {State} state @param {Partial<State>} fields @returns {State} */
export function set(state, fields) {
  return { ...state, ...fields };
}

/** There is none in free play. @param {State} state */
export function levelOf({ catalogue, place }) {
  return catalogue.levels.find((level) => level.name === place);
}

/** Whether two values have the same JSON. @param {unknown} a @param {unknown} b */
export function isSame(a, b) {
  return JSON.stringify(a) === JSON.stringify(b);
}
