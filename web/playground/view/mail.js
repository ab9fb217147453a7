// Being the network: the packets on their way, and what may be done with each.

import { button, grouped, typeset } from "#page/paint.js";
import { MOST_LETTERS } from "#page/stage.js";
import { actorName } from "#page/traffic.js";
import { choose } from "../state/moves.js";
import { playIn } from "../state/plays.js";
import { levelOf } from "../state/state.js";
import { fill, show } from "./dom.js";

/** @import { Letter } from "#page/types.js" */
/** @import { Parcel, Power } from "#page/wire.js" */
/** @import { Dispatch, State } from "../state/state.js" */

/** @param {State} state @returns {Power[]} */
function powersOf(state) {
  const task = levelOf(state)?.task;
  return task?.kind === "play" ? task.can : ["deliver", "drop", "repeat", "timeout"];
}

/** @param {State} state @param {Dispatch} dispatch */
export function drawMail(state, dispatch) {
  const view = playIn(state).byMessage ? state.view : null;
  show({ "mail-panel": view, open: view && !levelOf(state) });
  if (!view) return;
  const [{ packets, waiting }, { isOver }, powers] = [view, view.status, powersOf(state)];
  fill("mail", [packets, waiting, isOver, powers], () => {
    const namesStep = packets.some((it) => it.step !== packets[0].step);
    const items = packets.map((packet) => card(packet, namesStep, powers, dispatch));
    for (const { step, u, v } of isOver ? [] : waiting) {
      const text = `Step ${step}: the scheduler holds ${u} and ${v} back until the earlier steps let it go on.`;
      items.push(typeset("li", text, "idle"));
    }
    return items.length > 0 ? items : [typeset("li", isOver ? "Nothing. The run is over." : "Nothing.", "idle")];
  });
}

/** @param {Parcel} packet @param {boolean} namesStep @param {Power[]} powers @param {Dispatch} dispatch */
function card({ id, timer, step, from, to, label, isAck }, namesStep, powers, dispatch) {
  const item = typeset("li", "", id === null ? "missing" : isAck ? "ack" : "");
  const heading = typeset(
    "span",
    `${namesStep ? `step ${grouped(step)}: ` : ""}${actorName(from)} → ${actorName(to)}: `,
  );
  heading.append(typeset("strong", label));
  item.append(heading);
  /** @param {string} text @param {Power} fate @param {number | null} packet @param {string} style */
  const offer = (text, fate, packet, style = "") => {
    if (packet !== null && (fate === "deliver" || powers.includes(fate)))
      item.append(button(text, () => dispatch(choose, `${fate}-${packet}`), style));
  };
  if (id === null) item.append(typeset("span", "No Ack has come. "));
  offer("Deliver", "deliver", id, "main");
  offer("Drop", "drop", id);
  offer("Repeat", "repeat", id);
  offer("Time out", "timeout", timer, id === null ? "main" : "");
  return item;
}

/** The packets that are drawn on the network. @param {State} state @param {Dispatch} dispatch @returns {Letter[]} */
export function lettersOf(state, dispatch) {
  const canDrop = powersOf(state).includes("drop");
  return (state.view?.packets ?? []).slice(0, MOST_LETTERS).flatMap(({ id, ...packet }) => {
    const deliver = () => dispatch(choose, `deliver-${id}`);
    const drop = canDrop ? () => dispatch(choose, `drop-${id}`) : undefined;
    return id === null ? [] : [{ ...packet, id, deliver, drop }];
  });
}
