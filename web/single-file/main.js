// The page as one file. `web/build` bundles this module with all that it imports.

import { tryNode } from "../lab/check.js";
import { codeEditor } from "../lab/editor.js";
import { start } from "../playground/app.js";
import { askEngine } from "./engine.js";

/** A lecturer's own levels are in the page, already described. */
const ownLevels = document.getElementById("own-levels")?.textContent;

start({
  ask: async (route, question, signal) =>
    JSON.parse(route === "levels" && ownLevels ? ownLevels : await askEngine(route, question, signal)),
  lab: {
    languages: document.getElementById("has-python") ? ["python", "javascript"] : ["javascript"],
    editor: codeEditor,
    tryNode,
  },
});
