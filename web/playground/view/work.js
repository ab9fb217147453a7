// The panel My work: the student's name, and what a file that is saved now would count for.

import { element, say, typeset } from "#page/paint.js";
import { LANGUAGE_NAMES, STAGES, textAt } from "../state/kept.js";
import { draftsOf } from "../state/plays.js";
import { levelOf } from "../state/state.js";
import { progressIn } from "../state/verdicts.js";
import { hasUnsavedWork, workOf } from "../state/work.js";
import { chooseLanguage, lightOf } from "../state/workbench.js";
import { fill, setBox, show } from "./dom.js";

/** @import { State } from "../state/state.js" */

/** @param {State} state */
export function drawWork(state) {
  const isUnsaved = hasUnsavedWork(state);
  show({ "show-work": levelOf(state) || draftsOf(state).length > 0, work: state.showsWork, unsaved: isUnsaved });
  element("show-work", HTMLElement).ariaExpanded = String(state.showsWork);
  if (!state.showsWork) return;
  setBox(element("student", HTMLInputElement), textAt(state.kept, "student") ?? "");
  say("reminder", isUnsaved ? "You have work that no saved file has." : "You have no work that needs saving.");
  const sentences = summary(state);
  fill("work-summary", sentences, () => sentences.map((sentence) => typeset("li", sentence)));
}

/** @param {State} state */
function summary(state) {
  const levels = state.catalogue.levels.filter(({ task }) => task.kind !== "node");
  /** @param {ReturnType<typeof progressIn>} progress */
  const titles = (progress) =>
    levels.filter((level) => progressIn(state, level) === progress).map(({ title }) => title);
  const [won, edited, unproved] = [titles("won"), titles("edited since"), titles("unproved")];
  const sentences = [
    `Your moves and rules win ${won.length} of their ${levels.length} levels.`,
    edited.length > 0 &&
      `These were won with an earlier text, but it is the present text that counts: ${edited.join("; ")}.`,
    unproved.length > 0 &&
      `These were won before the page kept your answers. Do them again to hand them in: ${unproved.join("; ")}.`,
    describeCode(state),
  ];
  return sentences.filter((sentence) => typeof sentence === "string");
}

/** @param {State} state */
function describeCode(state) {
  const { language } = workOf(state);
  if (!language) return false;
  const asHandedIn = chooseLanguage(state, language);
  const lights = state.catalogue.languages.includes(language) ? STAGES.map((stage) => lightOf(asHandedIn, stage)) : [];
  /** @param {string} heading @param {(light: string | undefined) => boolean} test */
  const list = (heading, test) => {
    const stages = STAGES.filter((_, place) => test(lights[place]));
    return stages.length > 0 ? ` ${heading}: ${stages.join(", ")}.` : "";
  };
  return [
    `The node that counts is your ${LANGUAGE_NAMES[language]} one, as it is now.`,
    list("It passes", (light) => light === "passed"),
    list("It fails", (light) => light === "failed"),
    list("Not checked", (light) => light !== "passed" && light !== "failed"),
  ].join("");
}
