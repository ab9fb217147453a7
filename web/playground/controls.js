// What each button, key, box and menu does: nearly always, one change of the state.

import { bindBox, bindControls, focusOn, noSuchNode } from "#page/controls.js";
import { element } from "#page/paint.js";
import { Stage } from "#page/stage.js";
import { openFiles, saveRun, saveText, saveWork } from "./files.js";
import * as moves from "./state/moves.js";
import { goTo, nextPlace, toggleCourse } from "./state/places.js";
import { bringBackPlay, playIn } from "./state/plays.js";
import { levelOf, set, THE_END } from "./state/state.js";
import * as texts from "./state/texts.js";
import { toggleSearch } from "./state/verdicts.js";
import { nameStudent } from "./state/work.js";
import { checkAllStages, chooseLanguage, seekStory, tryCode } from "./state/workbench.js";
import { offered } from "./view/header.js";
import { NUMBER_SETTINGS, SAFEGUARDS, SETUP_BOXES } from "./view/more.js";

/** @import { Language } from "#page/wire.js" */
/** @import { App } from "./app.js" */
/** @import { Intent } from "./state/state.js" */

const BLANK = "start a\n(a, a, 0) -> (b, b, 1)\n";

/** @param {App} app */
export function bindAll(app) {
  bindPlaces(app);
  bindRun(app);
  bindMore(app);
  bindEditor(app);
  bindWorkbench(app);
  bindFiles(app);
}

/** @template {HTMLElement} T @param {string} id @param {new () => T} kind @param {(control: T) => void} action */
function onChange(id, kind, action) {
  const control = element(id, kind);
  control.addEventListener("change", () => action(control));
}

/** @param {App} app */
function bindPlaces({ dispatch }) {
  onChange("levels", HTMLSelectElement, ({ value }) => dispatch(goTo, value));
  onChange("builtin", HTMLSelectElement, ({ selectedIndex }) =>
    dispatch((state) => texts.switchTo(state, Object.values(offered(state)).flat()[selectedIndex])),
  );
  bindControls([
    ["course", [], () => dispatch(toggleCourse)],
    ["next-level", [], () => dispatch((state) => goTo(state, nextPlace(state)))],
    ["hint", [], () => dispatch((state) => set(state, { hints: state.hints + 1 }))],
    ["check", [], () => dispatch(toggleSearch)],
  ]);
}

/** @param {App} app */
function bindRun(app) {
  const { dispatch } = app;
  /** The same controls move through a run and through a node's story. @param {Intent} intent @param {(at: number) => number} event */
  const go = (intent, event) =>
    dispatch((state) =>
      levelOf(state)?.task.kind === "node" ? seekStory(state, event(state.storyAt)) : moves.intend(state, intent),
    );
  bindControls([
    ["play", [" "], () => dispatch(moves.togglePlaying)],
    ["forward", ["arrowright", "pagedown"], () => go({ move: { forward: 1 } }, (at) => at + 1)],
    ["back", ["arrowleft", "pageup"], () => go({ back: true }, (at) => at - 1)],
    ["first", ["home"], () => go({ move: "start" }, () => 0)],
    ["", ["end"], () => go({ seek: THE_END }, () => THE_END)],
    ["next", ["n"], () => dispatch(moves.move, "nextEffective")],
    ["bring-back", [], () => dispatch(bringBackPlay)],
    ["by-message", ["m"], () => dispatch(moves.toggleMessages)],
    ["open", ["i"], () => dispatch(moves.choose, "open")],
    ["", ["c"], () => dispatch(moves.endNode, "crash")],
    ["", ["k"], () => dispatch(moves.endNode, "kill")],
    ["", ["d"], () => element("mail", HTMLElement).querySelector("button")?.focus()],
  ]);
  const scrubber = element("scrubber", HTMLInputElement);
  scrubber.addEventListener("input", () => go({ seek: scrubber.valueAsNumber }, () => scrubber.valueAsNumber));
}

/** @param {App} app */
function bindMore(app) {
  const { dispatch } = app;
  /** Opens the panel at a control, if this place has it. @param {string} id */
  const reveal = (id) => {
    if (element("show-more", HTMLElement).hidden || element(id, HTMLElement).closest("[hidden]:not(#more)")) return;
    dispatch(set, { showsMore: true, showsWork: false });
    focusOn(id);
  };
  bindControls([
    ["show-more", ["?"], () => dispatch((state) => set(state, { showsMore: !state.showsMore, showsWork: false }))],
    ["", ["escape"], () => backOut(app)],
    ["", ["f"], () => reveal("faults")],
    ["", ["s"], () => reveal("scene")],
    ["", ["g"], () => reveal("to-step")],
    ["", ["o"], () => reveal("to-node")],
    ["verify", ["v"], () => dispatch(toggleSearch)],
    ["cut", ["delete"], () => dispatch(moves.move, "cut")],
    ["faster", ["+", "=", "arrowup"], () => dispatch(moves.changeSpeed, 1)],
    ["slower", ["-", "arrowdown"], () => dispatch(moves.changeSpeed, -1)],
    ["arrange", ["a"], () => dispatch((state) => moves.move(set(state, { arrange: "now" }), "stay"))],
    ["link", ["l"], () => app.copyLink().then(() => reveal("link"))],
    ...Stage.controls(() => app.view.run.stage),
  ]);
  bindBox("to-step", (toStep) => dispatch(moves.move, { toStep: Math.min(toStep, THE_END) }));
  bindBox(
    "to-node",
    (node) => noSuchNode(node, app.state.view?.run.start.states.length ?? 0) ?? dispatch(moves.pick, node),
  );

  for (const box of SETUP_BOXES)
    onChange(box, HTMLInputElement, ({ value }) =>
      dispatch(moves.changeSetup, { [box]: box === "target" ? value.trim() || null : value }),
    );
  element("params", HTMLElement).addEventListener("change", ({ target }) => {
    if (target instanceof HTMLInputElement) dispatch(moves.changeParam, target.name, target.value);
  });
  for (const box of NUMBER_SETTINGS)
    onChange(box, HTMLInputElement, ({ value }) => dispatch(moves.changeFault, box, value));
  for (const box of SAFEGUARDS)
    onChange(box, HTMLInputElement, ({ checked }) => dispatch(moves.choose, `${checked ? "on" : "off"}-${box}`, box));
  onChange("holds-acks", HTMLInputElement, ({ checked, id }) =>
    dispatch(moves.choose, checked ? "acks-held" : "acks-prompt", id),
  );
}

/** Escape undoes one thing: it leaves the text, lets go of the node that is picked, or closes a panel. @param {App} app */
function backOut({ state, dispatch }) {
  if (document.activeElement instanceof HTMLTextAreaElement) document.activeElement.blur();
  else if (state.picked !== null) dispatch(moves.pick, -1);
  else if (state.showsMore || state.showsWork) {
    element(state.showsMore ? "show-more" : "show-work", HTMLElement).focus();
    dispatch(set, { showsMore: false, showsWork: false });
  }
}

/** @param {App} app */
function bindEditor(app) {
  const { dispatch } = app;
  // The text area is replaced from time to time, so its holder listens.
  const [holder, text] = [element("editor", HTMLElement), () => element("text", HTMLTextAreaElement)];
  holder.addEventListener("input", () => dispatch(texts.edited, text().value, Date.now()));
  window.addEventListener("beforeinput", keepUndoToTheFocus, true);
  holder.addEventListener(
    "scroll",
    () => element("underlines", HTMLElement).scrollTo(text().scrollLeft, text().scrollTop),
    true,
  );
  onChange("name", HTMLInputElement, ({ value }) => dispatch(texts.rename, value));
  onChange("earlier", HTMLSelectElement, ({ selectedIndex }) =>
    dispatch((state) => {
      const wanted = texts.earlierTexts(state)[selectedIndex - 1];
      return wanted ? texts.replaceText(state, wanted.text, "before you went back to another", Date.now()) : state;
    }),
  );
  const mayDelete = () => confirm(`Delete ${playIn(app.state).setup.name} from this browser?`);
  bindControls([
    ["edit", ["e"], () => dispatch((state) => set(state, { showsEditor: !state.showsEditor }))],
    ["new", [], () => dispatch(texts.begin, { name: "mine", text: BLANK })],
    ["forget", [], () => mayDelete() && dispatch(texts.deleteDraft)],
    ["reset", [], () => dispatch(texts.reset, Date.now())],
  ]);
}

/** @param {App} app */
function bindWorkbench({ dispatch }) {
  onChange("language", HTMLSelectElement, ({ value }) => dispatch(chooseLanguage, /** @type {Language} */ (value)));
  onChange("watch", HTMLSelectElement, ({ value }) => dispatch(tryCode, [{ watch: value }]));
  bindControls([["check-all", [], () => dispatch(checkAllStages)]]);
}

/** @param {App} app */
function bindFiles(app) {
  const [{ dispatch }, chooser, student] = [
    app,
    element("file", HTMLInputElement),
    element("student", HTMLInputElement),
  ];
  student.addEventListener("input", () => dispatch(nameStudent, student.value));
  onChange("file", HTMLInputElement, () => {
    openFiles(app, [...(chooser.files ?? [])]);
    chooser.value = "";
  });
  // This comes before an editor can take the file for text to insert.
  for (const type of /** @type {const} */ (["dragover", "drop"]))
    window.addEventListener(
      type,
      (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        event.stopPropagation();
        if (type === "drop") openFiles(app, [...event.dataTransfer.files]);
      },
      true,
    );
  bindControls([
    ["show-work", [], () => dispatch((state) => set(state, { showsWork: !state.showsWork, showsMore: false }))],
    ["open-file", [], () => chooser.click()],
    ["open-work", [], () => chooser.click()],
    ["download", [], () => saveText(app)],
    ["save-work", [], () => saveWork(app)],
    ["save-schedule", [], () => saveRun(app, "schedule", "schedule")],
    ["save-replay", [], () => saveRun(app, "replay", "html")],
  ]);
}

/** A browser has one undo history for the whole page, so Ctrl+Z could change a text that is not even in view. @param {InputEvent} event */
function keepUndoToTheFocus(event) {
  if (!event.inputType.startsWith("history") || event.target === document.activeElement) return;
  event.preventDefault();
  event.stopPropagation();
}
