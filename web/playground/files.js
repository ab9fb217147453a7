// Opening and saving files. The browser does both, and no server sees a path.

import { playIn, positionOf, textOf } from "./state/plays.js";
import { levelOf, set } from "./state/state.js";
import { fileOpened, workOf, workSaved } from "./state/work.js";
import { codeOf } from "./state/workbench.js";

/** @import { App } from "./app.js" */

const LARGEST_FILE = 8 << 20;
const NODE_FILES = { python: "node.py", javascript: "node.js" };

/** A node gets the lines round it that make it a program. @param {App} app */
export function saveText(app) {
  const { state } = app;
  if (levelOf(state)?.task.kind !== "node") return download(`${playIn(state).setup.name}.net`, textOf(state));
  const code = codeOf(state);
  return app.attempt(async () => download(NODE_FILES[code.language], (await app.ask("program", code)).file));
}

/** @param {App} app */
export function saveWork(app) {
  return app.attempt(async () => {
    const work = workOf(app.state);
    const name = work.student.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
    download(`${["netknit-work", ...name].join("-")}.toml`, (await app.ask("save", work)).file);
    app.dispatch(workSaved, work);
    const nameless =
      "The file is saved, but it has no name in it. Before you hand it in, type your name and save again.";
    app.dispatch(set, { notice: name.length > 0 ? "" : nameless });
  });
}

/** @param {App} app @param {"schedule" | "replay"} route @param {string} extension */
export function saveRun(app, route, extension) {
  return app.attempt(async () => {
    app.dispatch(set, { isPlaying: false });
    await app.asking;
    const position = positionOf(app.state);
    const answer = position && (await app.ask(route, position));
    if (!answer || !("file" in answer)) throw new Error("There is no run to save until the error is mended.");
    download(`${position.setup.name}.${extension}`, answer.file);
  });
}

/** Rust says what the file is. @param {App} app @param {File[]} files */
export function openFiles(app, files) {
  return app.attempt(async () => {
    if (files.length > 1) throw new Error("Open one file at a time.");
    for (const file of files) {
      const levels = app.state.catalogue.levels.map((level) => level.file);
      const opened = await app.ask("open", { name: file.name, text: await readText(file), levels });
      app.dispatch(fileOpened, file.name, opened, Date.now());
    }
  });
}

/** Has the browser save a text as a file. @param {string} name @param {string} text */
function download(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** The text of a file, in UTF-8 or UTF-16. @param {File} file */
async function readText(file) {
  if (file.size > LARGEST_FILE)
    throw new Error(`${file.name} is past the page's limit of 8 MiB, so it is none of netknit's. Open another.`);
  const contents = await file.arrayBuffer().catch(() => null);
  if (!contents) throw new Error(`${file.name} cannot be read. Open a file, and not a folder.`);
  const bytes = new Uint8Array(contents);
  return new TextDecoder({ 255: "utf-16le", 254: "utf-16be" }[bytes[0]] ?? "utf-8").decode(bytes);
}
