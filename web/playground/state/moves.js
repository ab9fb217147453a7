// Moving through a run. A move waits for its turn, becomes a question to Rust, and is made when the answer comes.

import { textAt, wonKey } from "./kept.js";
import { halted, playIn, positionOf, setAside, withPlay } from "./plays.js";
import { isSame, levelOf, SPEEDS } from "./state.js";
import { seekStory } from "./workbench.js";

/** @import { Complaint, Move, Request, Setup, View } from "#page/wire.js" */
/** @import { Intent, Reply, State } from "./state.js" */

/** The layout follows the edges by itself up to so many nodes; or up to the second, once the person has chosen a pair. */
const [ALWAYS_FOLLOWED, MOST_FOLLOWED] = [12, 100];

/** Stops playing, and has a move made after those that wait. @param {State} state @param {Intent} intent @returns {State} */
export function intend(state, intent) {
  const last = state.intents.at(-1);
  // Only the latest place of the slider is worth asking for, and a packet meets its fate only once.
  const replacesLast = last && (("seek" in intent && "seek" in last) || (choiceOf(intent) && isSame(intent, last)));
  const intents = [...(replacesLast ? state.intents.slice(0, -1) : state.intents), intent];
  return { ...state, intents, picked: null, isPlaying: false };
}

/** @param {State} state @param {Move} wanted */
export function move(state, wanted) {
  return intend(wanted === "cut" ? setAside(state) : state, { move: wanted });
}

/** @param {State} state @param {string} choice @param {string} [box] The one in which it was made. */
export function choose(state, choice, box) {
  return intend(state, { move: { choose: choice }, box });
}

/** @param {State} state @param {"loss" | "duplicate" | "overlap"} box @param {string} text @returns {State} */
export function changeFault(state, box, text) {
  const number = text.replace("%", "").trim();
  if (/^\d{1,3}$/.test(number)) return choose(state, `${box}-${number}`, box);
  const refusal = { text: "type a whole number, such as 20", box };
  return { ...state, reply: state.reply && { ...state.reply, refusal } };
}

/** The first click picks a node, and the second its partner. @param {State} state @param {number} node It is -1 beside all nodes. @returns {State} */
export function pick(state, node) {
  const { picked } = state;
  if (!positionOf(state)) return state;
  if (node < 0 || node === picked) return { ...state, picked: null };
  if (picked === null) return { ...state, picked: node, isPlaying: false };
  return choose(state, `${playIn(state).byMessage ? "open" : "meet"}-${picked}-${node}`);
}

/** The ways in which a node may be ended here. @param {State} state @returns {("crash" | "kill")[]} */
export function endingsOf(state) {
  const task = levelOf(state)?.task;
  if (task) return task.kind === "play" && task.can.includes("kill") ? ["kill"] : [];
  return playIn(state).byMessage ? ["crash", "kill"] : ["crash"];
}

/** Ends the node that is picked. @param {State} state @param {"crash" | "kill"} how */
export function endNode(state, how) {
  if (state.picked === null || !endingsOf(state).includes(how)) return state;
  return choose(state, `${how === "crash" && playIn(state).byMessage ? "open-crash" : how}-${state.picked}`);
}

/** Begins another run, with the same faults. @param {State} state @param {Partial<Setup>} changes @returns {State} */
export function changeSetup(state, changes) {
  const setup = { ...playIn(state).setup, ...changes };
  return move(withPlay({ ...halted(setAside(state)), arrange: "start" }, { setup }), "anew");
}

/** The choices are played again with the new value. An empty one leaves the default. @param {State} state @param {string} name @param {string} value */
export function changeParam(state, name, value) {
  const { setup } = playIn(state);
  const params = setup.params.filter(([other]) => other !== name);
  if (value.trim()) params.push([name, value]);
  return withPlay(halted(state), { setup: { ...setup, params } });
}

/** @param {State} state */
export function toggleMessages(state) {
  return withPlay(halted(state), { byMessage: !playIn(state).byMessage });
}

/** @param {State} state @returns {State} */
export function togglePlaying(state) {
  return { ...state, picked: null, isPlaying: !state.isPlaying };
}

/** The clock says that so many moves are due. @param {State} state @param {number} forward @returns {State} */
export function tick(state, forward) {
  if (!positionOf(state)) return state.isPlaying ? seekStory(state, state.storyAt + forward, true) : state;
  return state.isPlaying && state.intents.length === 0 ? { ...state, intents: [{ move: { forward } }] } : state;
}

/** @param {State} state @param {number} change @returns {State} */
export function changeSpeed(state, change) {
  return { ...state, speed: Math.max(0, Math.min(SPEEDS.length - 1, state.speed + change)) };
}

/** The last reply, unless the page has moved or been edited since. @param {State} state */
export function currentReply(state) {
  return isSame(state.reply?.position, positionOf(state)) ? state.reply : null;
}

/** The last view, if it is true of what is on the screen. No verdict is read from any other. @param {State} state */
export function currentView(state) {
  return currentReply(state)?.isGood ? state.view : null;
}

/** What Rust has to be asked next, if anything. @param {State} state @returns {Request | null} */
export function nextQuestion(state) {
  const [position, intent, { picked }] = [positionOf(state), state.intents.at(0), state];
  if (!position || (!intent && currentReply(state)?.picked === picked)) return null;
  const wanted = intent && "move" in intent ? intent.move : "stay";
  let { moment } = position;
  if (intent && "seek" in intent) moment = intent.seek;
  if (intent && "back" in intent) moment = Math.max(0, moment - 1);

  // Many nodes start where the seed's run will want them, so they need to move only if the person leaves it.
  const hasChosen = /(meet|open|crash)-/.test(position.choices + JSON.stringify(wanted));
  const followsEdges = Number(position.setup.n) <= (hasChosen ? MOST_FOLLOWED : ALWAYS_FOLLOWED) && wanted !== "anew";
  const fitsTheRun = state.view?.places.positions.length === Number(position.setup.n);
  const arrange = followsEdges ? "now" : (state.arrange ?? (fitsTheRun ? null : "start"));
  return { ...position, moment, move: wanted, picked, arrange };
}

/** An answer to a question that is no longer the next is of no use. @param {State} state @param {Request} question @param {View | Complaint} answer @returns {State} */
export function answered(state, question, answer) {
  if (!isSame(question, nextQuestion(state))) return state;
  if ("problem" in answer) {
    const shown = boxOf(state, answer) === "text" ? { showsEditor: true } : { showsMore: true, showsWork: false };
    return withReply({ ...halted(state), ...shown, trouble: "" }, { complaint: answer });
  }
  const [intent, ...intents] = state.intents;
  const { choices, moment, moments, refusal, status, winningMoves } = answer;
  const isANewWin = winningMoves && textAt(state.kept, wonKey(state.place)) !== winningMoves;
  const places = answer.places ?? state.view?.places;
  if (!places) return state;
  const hasDroppedChoices =
    choiceOf(intent) && choices !== question.choices && moment === moments && hasChoicesAhead(state);
  const next = {
    ...withPlay(hasDroppedChoices ? setAside(state) : state, { choices, moment }),
    intents,
    view: { ...answer, places },
    arrange: null,
    isPlaying: state.isPlaying && !refusal && !(status.isOver && moment === moments),
    isNewcomer: state.isNewcomer && moments === 0,
    kept: isANewWin ? new Map(state.kept).set(wonKey(state.place), winningMoves) : state.kept,
    trouble: "",
  };
  // To go forward until the run is over is no mistake.
  const hasOnlyEnded = status.isOver && intent && "move" in intent && !choiceOf(intent);
  const box = intent && "box" in intent ? intent.box : undefined;
  return withReply(next, { isGood: true, refusal: refusal && !hasOnlyEnded ? { text: refusal, box } : null });
}

/** The box beside which an error is shown. A level has few, so most of its errors stand under the text. @param {State} state @param {Complaint} complaint */
export function boxOf(state, { field }) {
  return levelOf(state) && field !== "n" && field !== "seed" ? "text" : field;
}

/** The question is not asked again until the person does something. @param {State} state @param {Request} question @param {string} trouble */
export function unanswered(state, question, trouble) {
  return isSame(question, nextQuestion(state)) ? withReply({ ...halted(state), trouble }, {}) : state;
}

/** @param {State} state @param {Partial<Reply>} parts @returns {State} */
function withReply(state, parts) {
  const position = positionOf(state);
  const reply = position && { position, picked: state.picked, complaint: null, isGood: false, refusal: null, ...parts };
  return { ...state, reply };
}

/** @param {State} state */
export function hasChoicesAhead({ view }) {
  return view !== null && view.moment < view.moments;
}

/** @param {Intent | undefined} intent */
function choiceOf(intent) {
  return intent && "move" in intent && typeof intent.move === "object" && "choose" in intent.move
    ? intent.move.choose
    : undefined;
}
