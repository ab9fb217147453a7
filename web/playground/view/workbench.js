// The workbench of a node level: the language, the row of lights, the report, and the code with its mistake.

import { button, element, say } from "#page/paint.js";
import { LANGUAGE_NAMES, STAGES } from "../state/kept.js";
import { levelOf } from "../state/state.js";
import { codeOf, lightOf, reportOf, shownTrialOf, showStage } from "../state/workbench.js";
import { fill, show } from "./dom.js";

/** @import { CodeEditor } from "../app.js" */
/** @import { Dispatch, State } from "../state/state.js" */

const SIGNS = { passed: "✓", failed: "✕", checking: "…", "not checked": "○" };

/** @param {State} state @param {Dispatch} dispatch @param {CodeEditor | undefined} codeEditor Only the single file has one. */
export function drawWorkbench(state, dispatch, codeEditor) {
  const task = levelOf(state)?.task;
  const isOpen = task?.kind === "node" && codeEditor;
  show({ elsewhere: task?.kind === "node" && !codeEditor, "report-panel": isOpen, stages: isOpen, code: isOpen });
  show({ language: isOpen && state.catalogue.languages.length > 1 });
  if (task?.kind !== "node") return;
  say("shell-commands", `netknit lab new node.py\nnetknit lab ${task.stage} -- python3 node.py`);
  if (!codeEditor) return;

  const [code, report, trial, { languages }] = [codeOf(state), reportOf(state), shownTrialOf(state), state.catalogue];
  fill("language", languages, () => languages.map((it) => new Option(LANGUAGE_NAMES[it], it)));
  element("language", HTMLSelectElement).value = code.language;
  element("watch", HTMLSelectElement).selectedIndex = 0;
  drawLights(state, dispatch);

  const subject = "stage" in trial ? `Report on ${trial.stage}` : "Watching";
  say("report-title", report && !report.isCurrent ? `${subject}: out of date, as the code has changed` : subject);
  const first = "Fill in handle, and press Check. The same code goes on to the next levels.";
  const wait = `The lab is at work.${code.language === "python" ? " The first time, Python takes some seconds to start." : ""}`;
  const text =
    report?.report ??
    (state.search
      ? wait
      : code.text === state.catalogue.starters[code.language]
        ? first
        : "Press Check for a report on this code.");
  if (fill("report", text, () => [text])) element("report-panel", HTMLElement).scrollTop = 0;
  codeEditor.show(
    code,
    report?.isCurrent && report.line ? { line: report.line, message: report.report.split("\n")[0] } : undefined,
  );
}

/** The buttons are made once, so that one keeps the focus while its light changes. @param {State} state @param {Dispatch} dispatch */
function drawLights(state, dispatch) {
  fill("lights", STAGES, () => STAGES.map((stage) => button("", () => dispatch(showStage, stage))));
  const trial = shownTrialOf(state);
  element("lights", HTMLElement)
    .querySelectorAll("button")
    .forEach((light, place) => {
      const [stage, standing] = [STAGES[place], lightOf(state, STAGES[place])];
      const text = `${SIGNS[standing]} ${stage}`;
      if (light.textContent !== text) light.textContent = text;
      light.ariaLabel = light.title = `${stage}: ${standing}`;
      light.ariaCurrent = String("stage" in trial && trial.stage === stage);
      light.className = standing === "passed" ? "good" : standing === "failed" ? "bad" : "";
    });
}
