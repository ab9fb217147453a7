// The editor, for rules or for a node, and what is said of its text.

import { element, say } from "#page/paint.js";
import { documentOf } from "../state/kept.js";
import { boxOf, currentReply } from "../state/moves.js";
import { playIn, textOf } from "../state/plays.js";
import { levelOf } from "../state/state.js";
import { canUndoReset, earlierTexts } from "../state/texts.js";
import { enable, errorLines, fill, setBox, show } from "./dom.js";

/** @import { Remark } from "#page/wire.js" */
/** @import { State } from "../state/state.js" */

/** @param {State} state */
export function isEditing(state) {
  const kind = levelOf(state)?.task.kind;
  return kind ? kind === "rules" || (kind === "node" && state.catalogue.languages.length > 0) : state.showsEditor;
}

/** @param {State} state */
export function drawEditor(state) {
  const [level, play] = [levelOf(state), playIn(state)];
  const isNode = level?.task.kind === "node";
  const hasCheck = level && isEditing(state);
  show({ "editor-panel": isEditing(state), editor: !isNode, remarks: !isNode });
  show({
    name: !level,
    new: !level,

    forget: !level && play.isDraft,
    check: hasCheck,
    reset: hasCheck,
  });
  setBox(element("name", HTMLInputElement), play.setup.name);
  say("check", state.search ? "Cancel" : "Check");
  say("reset", canUndoReset(state) ? "Undo Reset" : "Reset");
  enable({ reset: canUndoReset(state) || textOf(state) !== (level && documentOf(state, level)?.starter) });
  drawEarlierTexts(state);
  if (isNode) textAreaWith("", state.place);
  else drawRules(state);
}

/** @param {State} state */
function drawEarlierTexts(state) {
  const labels = earlierTexts(state).map(({ text, why, time }) => {
    const when = time ? `, ${new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "medium" })}` : "";
    const lines = text.trimEnd().split("\n").length;
    return `The text ${why} (${lines} ${lines === 1 ? "line" : "lines"}${when})`;
  });
  show({ earlier: labels.length > 0 });
  fill("earlier", labels, () => ["Earlier texts", ...labels].map((label) => new Option(label)));
  element("earlier", HTMLSelectElement).selectedIndex = 0;
}

/** @param {State} state */
function drawRules(state) {
  const [text, reply] = [textOf(state), currentReply(state)];
  const box = textAreaWith(text, state.place);
  const complaint = reply?.complaint && boxOf(state, reply.complaint) === "text" ? reply.complaint.problem : undefined;
  const remarks = complaint ? [complaint] : reply?.isGood ? (state.view?.warnings ?? []) : [];
  const kind = complaint ? "error" : "warning";
  fill("underlines", [text, remarks, kind], () => underlined(text, remarks, kind));
  element("underlines", HTMLElement).scrollTo(box.scrollLeft, box.scrollTop);
  box.ariaInvalid = String(Boolean(complaint));

  // Until the answer to a keystroke comes, the last one stays in its place, but faint.
  element("remarks", HTMLElement).className = `error ${complaint ? "bad" : ""} ${reply ? "" : "faint"}`;
  const told = complaint ? `error: ${complaint.text}` : remarks.map((it) => it.text).join("\n\n");
  const shown = told || (reply?.isGood ? "No errors, no warnings." : "");
  if (reply) fill("remarks", shown, () => errorLines(shown));
}

/** The place for which each text area was made. @type {WeakMap<HTMLTextAreaElement, string>} */
const placeOf = new WeakMap();

/** A text that was not typed here gets a new text area. In the old one, Ctrl+Z would undo the edits of another text. @param {string} text @param {string} place */
function textAreaWith(text, place) {
  const old = element("text", HTMLTextAreaElement);
  // A text area turns every line end into \n.
  if (old.value === text.replace(/\r\n?/g, "\n") && placeOf.get(old) === place) return old;
  const [box, hadFocus] = [/** @type {HTMLTextAreaElement} */ (old.cloneNode()), document.activeElement === old];
  const { selectionStart, selectionEnd, scrollLeft, scrollTop } = old;
  box.value = text;
  old.replaceWith(box);
  placeOf.set(box, place);
  if (hadFocus) box.focus();
  box.setSelectionRange(selectionStart, selectionEnd);
  box.scrollTo(scrollLeft, scrollTop);
  return box;
}

/** The text, with a mark at each remark's spot. @param {string} text @param {Remark[]} remarks @param {string} kind */
function underlined(text, remarks, kind) {
  const spots = remarks.flatMap(({ spot }) => (spot && spot[0] <= text.length ? [spot] : []));
  /** @type {(string | Node)[]} */
  const parts = [];
  let done = 0;
  for (const [from, to] of spots.sort((a, b) => a[0] - b[0])) {
    if (from < done) continue;
    const mark = document.createElement("mark");
    mark.className = kind;
    // Something that is missing at the end of a line has no text to underline.
    const isMissing = from >= text.length || text[from] === "\n";
    const end = isMissing ? from : Math.max(to, from + 1);
    mark.textContent = isMissing ? "  " : text.slice(from, end);
    parts.push(text.slice(done, from), mark);
    done = end;
  }
  return [...parts, text.slice(done), "\n\n\n"];
}
