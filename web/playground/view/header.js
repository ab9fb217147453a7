// The top of the page: where the person is, what is being played, how the run stands, and what they should know.

import { button, capitalised, element, say, typeset } from "#page/paint.js";
import { currentView } from "../state/moves.js";
import { draftsOf, playIn } from "../state/plays.js";
import { isSame, levelOf, set } from "../state/state.js";
import { loadCounterexample, toggleSearch, verifiedOf } from "../state/verdicts.js";
import { fill, show } from "./dom.js";

/** @import { Builtin, Settings } from "#page/wire.js" */
/** @import { Dispatch, State } from "../state/state.js" */

/** What the actors have done, by what their run is to the model. */
const AGREEMENT = {
  seed: "agree with the model",
  legal: "took another legal order",
  illegal: "left the model",
  unknown: "left the order of the steps",
};
const STORAGE_FAULTS = {
  denied: "This browser does not let the page keep anything. Download what you write before you leave.",
  full: "The browser's storage is full, so your latest changes are not kept. Download your text before you leave.",
};

/** @param {State} state @param {Dispatch} dispatch */
export function drawHeader(state, dispatch) {
  const isFree = !levelOf(state);
  show({ builtin: isFree, edit: isFree, "by-message": isFree, played: isFree, status: isFree });
  say("course", isFree ? "Levels" : "Free play");
  element("edit", HTMLElement).ariaPressed = String(state.showsEditor);
  element("by-message", HTMLElement).ariaPressed = String(playIn(state).byMessage);
  element("show-more", HTMLElement).ariaExpanded = String(state.showsMore);
  drawMenu(state);
  say("played", describePlay(state));
  drawStatus(state);
  drawVerified(state, dispatch);

  const { trouble, storageFault, notice } = state;
  show({ trouble, "storage-fault": storageFault, notice });
  say("trouble", trouble);
  say("storage-fault", storageFault ? STORAGE_FAULTS[storageFault] : "");
  fill("notice", notice, () => [`${notice} `, button("Close", () => dispatch(set, { notice: "" }), "link")]);
}

/** The protocols in the menu, in its order: the person's own, with any that came in a link, and then ours. @param {State} state */
export function offered(state) {
  const [{ name, text }, drafts, { builtins }] = [playIn(state).setup, draftsOf(state), state.catalogue];
  const isListed = [...drafts, ...builtins].some((it) => isSame(it, { name, text }));
  return { Yours: isListed ? drafts : [{ name, text }, ...drafts], "Built in": builtins };
}

/** @param {State} state */
function drawMenu(state) {
  const [groups, { name, text }] = [Object.entries(offered(state)), playIn(state).setup];
  const kept = [...draftsOf(state), ...state.catalogue.builtins];
  /** A text from a link may have the name of another. @param {Builtin} protocol */
  const labelOf = (protocol) =>
    kept.some((it) => isSame(it, protocol)) ? protocol.name : `${protocol.name} (as it came)`;
  const names = groups.map(([, protocols]) => protocols.map(labelOf));
  fill("builtin", names, () =>
    groups.map(([label, protocols]) => {
      const group = Object.assign(document.createElement("optgroup"), { label, hidden: protocols.length === 0 });
      group.append(...protocols.map((it) => new Option(labelOf(it))));
      return group;
    }),
  );
  const all = groups.flatMap(([, protocols]) => protocols);
  element("builtin", HTMLSelectElement).selectedIndex = all.findIndex((it) => isSame(it, { name, text }));
}

/** All that is set under More, so that nothing which shapes the run is out of sight. @param {State} state */
function describePlay(state) {
  const [{ setup }, view] = [playIn(state), state.reply?.complaint ? null : state.view];
  const scene = {
    target: setup.target,
    start: setup.start,
    "start graph": setup.startGraph,
    "interaction graph": setup.interactionGraph,
    crashes: setup.crashes,
  };
  /** @param {string} text */
  const shortened = (text) => (text.length > 40 ? `${text.slice(0, 39)}…` : text);
  return [
    `n = ${setup.n}`,
    `seed ${setup.seed}`,
    ...(view?.params ?? setup.params).map(([name, value]) => `${name} = ${value}`),
    ...Object.entries(scene).flatMap(([name, value]) => (value?.trim() ? [`${name} ${shortened(value)}`] : [])),
    ...(view ? describeFaults(view.settings) : []),
  ].join(" · ");
}

/** @param {Settings} settings */
function describeFaults({ loss, duplicate, overlap, holdsAcks, without }) {
  const faults = [
    loss > 0 && `${loss}% lost`,
    duplicate > 0 && `${duplicate}% repeated`,
    overlap > 1 && `overlap ${overlap}`,
    holdsAcks && "Acks held",
    ...without.map((safeguard) => `without ${safeguard}`),
  ];
  return faults.filter(Boolean);
}

/** Each part shows only once it has something to say. @param {State} state */
function drawStatus(state) {
  const [view, { byMessage }] = [currentView(state), playIn(state)];
  /** @type {[name: string, text: string, isGood: boolean | null][]} */
  const parts = [];
  if (view) {
    const { status, run } = view;
    const target = status.isOver ? status.target : status.target.replace(/: missed so far$/, "");
    if (status.targetHolds !== null) parts.push(["Target", target, status.isOver ? status.targetHolds : null]);
    if (status.verdict !== "none yet")
      parts.push(["Verdict", status.verdict, !run.divergence && (status.isOver || null)]);
    if (status.isOver && !run.divergence) parts.push(["Time", status.times.join("; "), null]);
    const agreement = AGREEMENT[run.legality] + (run.divergence ? ` at ${run.divergence.place}` : "");
    if (byMessage || run.divergence) parts.push(["Actors", agreement, ["seed", "legal"].includes(run.legality)]);
  }
  fill("standing", parts, () =>
    parts.map(([name, text, isGood]) => {
      const part = typeset("span", `${name}: `);
      part.append(typeset("strong", text, isGood === null ? "" : isGood ? "good" : "bad"));
      return part;
    }),
  );
  say("digest", view ? `digest ${view.status.digest}` : "");
}

/** The verifier knows nothing of messages, so its word is no comfort while a safeguard is off. @param {State} state @param {Dispatch} dispatch */
function drawVerified(state, dispatch) {
  const [answer, isSearching] = [verifiedOf(state), state.search !== null && "verify" in state.search];
  const without = state.view?.settings.without ?? [];
  show({ verified: answer || isSearching });
  say("verify", isSearching ? "Cancel" : "Verify");
  fill("verified", [answer, isSearching, without], () => {
    if (isSearching) return ["Searching every execution… ", button("Cancel", () => dispatch(toggleSearch), "link")];
    if (!answer) return [];
    const { verdict, text, choices } = answer;
    const tone = verdict === "incorrect" ? "bad" : verdict === "correct" && without.length === 0 ? "good" : "";
    const warning = `That says nothing of these actors, which run without ${without.join(" or ")}. `;
    const offer = [button("Load the counterexample", () => dispatch(loadCounterexample), "link"), " · "];
    return [
      typeset("strong", `The rules alone, with atomic steps: ${verdict}. `, tone),
      typeset("span", `${capitalised(text)}. `),
      typeset("span", without.length > 0 ? warning : "", "bad"),
      ...(choices === undefined ? [] : offer),
      button("Close", () => dispatch(set, { verified: null }), "link"),
    ];
  });
}
